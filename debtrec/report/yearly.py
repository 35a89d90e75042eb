"""A comparison year by year, as tables."""

from collections.abc import Callable

from debtrec.analysis.compare import Comparison, plans_of
from debtrec.analysis.outlook import Plan
from debtrec.analysis.yearly import Year, yearly
from debtrec.report import words
from debtrec.report.blocks import Block, Heading, Table
from debtrec.report.compare_tables import ONE_IN, signed
from debtrec.report.wording import Wording
from debtrec.scenario.units import Unit

_Columns = dict[str, Callable[[Year], str]]  # by their headers


def _sum(amount: float) -> str:
    return words.money(amount, 3)


def _rate(rate: float | None) -> str:
    return "-" if rate is None else Unit.INTEREST.show(rate, 3)


_BALANCES: _Columns = {
    "Home\nloan": lambda year: _sum(year.home_loan),
    "Its\nrate": lambda year: _rate(year.mortgage_rate),
    "Investment\nloan": lambda year: _sum(year.investment_loan),
    "Its\nrate ": lambda year: _rate(year.loan_rate),  # the space makes it another key
    "Its cost\na month": lambda year: words.a_months(year.loan_payment),
    "Shares": lambda year: _sum(year.portfolio),
    "Dividends": lambda year: _sum(year.dividends),
    "Tax\nrefund": lambda year: _sum(year.refund),
}
_LEADS: _Columns = {
    "Typical\nlead": lambda year: signed(year.lead_50),
    "Bad\ncase": lambda year: signed(year.lead_10),
    "Good\ncase": lambda year: signed(year.lead_90),
    "Steady\nmarkets": lambda year: signed(year.steady_lead),
}


def yearly_blocks(result: Comparison) -> list[Block]:
    """Return the household's own years, those of any other plan, and then the lead."""
    plan = plans_of(result).featured
    wording, years = Wording(plan.situation), yearly(plan, leads_in_todays_money=True)
    blocks = _balances(wording.subject.rstrip(","), plan)
    if not plan.is_twin:
        twins = {year.year: year for year in yearly(plan.twin, leads_in_todays_money=True)}
        beside: _Columns = {"Both put in,\na month": lambda year: words.a_months(year.cash_in)}
        if plan.situation.other:
            blocks += _balances(wording.baseline.name, plan.twin)
            beside["Extra\nfor you"] = lambda year: words.a_months(year.extra_payment)
            beside["Extra for\nthe other"] = lambda year: words.a_months(
                twins[year.year].extra_payment
            )
        elif not plan.situation.has_no_mortgage:
            beside[f"Home loan by\n{wording.baseline.noun}"] = lambda year: _sum(
                twins[year.year].home_loan
            )
        blocks += [
            Heading(f"Lead over {wording.baseline.name}"),
            _table(years, _LEADS | beside),
            "",
        ]
    notes = [
        "Balances, monthly sums and rates are as at each year's end, and dividends (before tax) "
        "and refunds are the year's totals. None is adjusted for inflation."
    ]
    if plan.situation.other:
        notes.append("The extra is the part of what both put in that evens their cash.")
    if not plan.is_twin:
        basis = words.money_basis(result.scenario).replace("Sums", "Leads")
        notes.append(
            f"{basis} {ONE_IN} is worse than the bad case, and {ONE_IN} better than the good."
        )
    return [*blocks, " ".join(notes)]


def _balances(name: str, plan: Plan) -> list[Block]:
    heading = Heading(f"{words.capital(name)}, year by year, in steady markets")
    return [heading, _table(yearly(plan, leads_in_todays_money=True), _BALANCES), ""]


def _table(years: list[Year], columns: _Columns) -> Table:
    rows = [(f"{year.year:g}", *(show(year) for show in columns.values())) for year in years]
    return Table(rows, "<" + ">" * len(columns), ("Year", *map(str.strip, columns)))
