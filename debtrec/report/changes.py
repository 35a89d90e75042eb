"""A scenario's dated changes, in words."""

from collections.abc import Mapping
from typing import Any

from debtrec.analysis.situation import Situation
from debtrec.report import words
from debtrec.scenario.keys import CHANGEABLE_KEYS, PARAMETERS
from debtrec.scenario.units import Unit

_MOST_DATES_TOLD = 6


def changes_text(situation: Situation) -> list[str]:
    """Say what happens on each date, as one paragraph."""
    kept = situation.changes
    dates, sentences = list(kept), []
    for years in dates[:_MOST_DATES_TOLD]:
        sentence = f"After {words.counted(years, 'year')}, {what_happens(kept[years])}"
        rate = situation.later_loan_rates.get(years)
        if rate is not None and rate != kept[years].get("loan_rate"):
            sentence += f", so the investment loan costs {Unit.PERCENT.show(rate)}"
        sentences.append(f"{sentence}.")
    if later := dates[_MOST_DATES_TOLD:]:
        more = words.counted(len(later), "more date")
        rates = f", and the investment loan {rate_range(situation)}" * bool(
            situation.later_loan_rates
        )
        sentences.append(f"Changes follow on {more}, up to year {later[-1]:g}{rates}.")
    end = situation.scenario.loan_fixed_years
    if end in situation.later_loan_rates and end not in dates:
        then, cost = words.counted(end, "year"), Unit.PERCENT.show(situation.later_loan_rates[end])
        sentences.append(f"When its fix ends after {then}, the investment loan costs {cost}.")
    return [" ".join(sentences)] if sentences else []


def rate_range(situation: Situation) -> str:
    """Such as "costs from 6% to 9.5%", for a loan whose rate changes."""
    rates = situation.loan_rates.values()
    return f"costs from {Unit.PERCENT.show(min(rates))} to {Unit.PERCENT.show(max(rates))}"


def what_happens(values: Mapping[str, Any]) -> str:
    """Such as "the mortgage rate is 4.5% and you ask to borrow 50,000 more"."""
    return words.listed([_clause(key, value) for key, value in values.items()])


def _clause(key: str, value: Any) -> str:
    dated, text = CHANGEABLE_KEYS[key], value
    if key in PARAMETERS:
        unit = PARAMETERS[key].unit
        text = words.monthly(value) if unit is Unit.PAYMENT else unit.show(value)
    return dict(dated.special_clauses).get(value, dated.clause).format(text)
