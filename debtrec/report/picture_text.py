"""The words on pictures: headings, notes, outcome names and the sentences of legends."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from debtrec.analysis.first_hit import FirstHit
from debtrec.analysis.phase import PhaseDiagram
from debtrec.analysis.simulate import SD_AGREES_WITHIN, Simulation
from debtrec.model.equation import QUADRANTS, SPREAD_ONLY, horizon
from debtrec.model.outcome import SUCCESSES, Outcome
from debtrec.report.map_text import wording_of
from debtrec.report.measures import axis_measure, differences, field_measure, stated
from debtrec.report.wording import Wording
from debtrec.report.words import (
    WORTH_A_MENTION,
    amount,
    capital,
    counted,
    listed,
    percent,
    years,
)
from debtrec.scenario.keys import PARAMETERS
from debtrec.scenario.scenario import Scenario
from debtrec.scenario.units import Unit
from debtrec.text import quoted

if TYPE_CHECKING:  # a command loads only the analysis that it runs
    from debtrec.analysis.backtest import Backtest
    from debtrec.analysis.bands import BandMap
    from debtrec.analysis.calibrate import Calibration
    from debtrec.analysis.risk import RiskMap
    from debtrec.analysis.slices import Slice
    from debtrec.analysis.solve import Solution

OUTCOME_NAMES = {
    Outcome.STRONG_SUCCESS: "Strong success",
    Outcome.WEAK_SUCCESS: "Weak success",
    Outcome.DEFAULT: "Default (no equity left)",
    Outcome.PERMANENT: "Permanent re-mortgaging",
    Outcome.UNRESOLVED: "Still owing at the horizon",
}
THIS_SCENARIO = "This scenario"
EIGENVALUE_LINE, BREAK_EVEN_LINE = "An eigenvalue is 1", "Investment breaks even"
BOUNDARY, TIME_CONTOUR = "Phase boundary", "Equal time, in years"
LIMIT, DIVERGES = "Limit at a jump", "Time grows without limit"
DEFAULT_CHANCE, ZERO_EVERYWHERE = "Chance of default", "None, anywhere"
SAMPLE_PATHS, SAMPLE_MEAN, LEFT_MEAN = "Sample paths", "Sample mean", "Sample mean, in (a)"
SAMPLE_BAND, EXACT_BAND = "Sample mean ± 1 SD", "Exact mean ± 1 SD"
BOTH_BANDS = "Mean ± 1 SD: sample in (a), exact in (b)"
RELATIVE_BALANCES = {"equity": "Equity, E / E₀", "mortgage": "Mortgage, M / M₀"}
PAST_THE_END, NO_DEFAULTS = "Past the end", "None of the paths, either way"
RANDOM_CURVE, MEETS_GOAL = "Random paths", "Meets the goal"
REFITS, INTERVALS = "Block-bootstrap refits", "95% intervals"
UNRESOLVED_RUN = "Unresolved: still owing after this long"
BEHIND, TOO_RECENT = "Behind", "Too recent to tell"
HITTING_TIME, FROM_LIMIT = "Hitting time t*, quarters", "|t* − its limit|, quarters"
DISTANCE = "Distance, as a share of the axis"
TRIPLE_POINT, CHANGE_OF_KIND = "Three phases meet", "The kind changes"
KIND_NAMES = {
    "jump": "The time jumps",
    "divergence": "The time diverges",
    "smooth": "The time is smooth",
    "horizon": "The time reaches the horizon",
}
TRANSITION_TITLES = (
    "The boundaries, by kind",
    "Nearing each numbered point",
    "Nearing the limit at a jump",
    "Nearing the change of kind, along s = 0",
)
STEADY_BOUNDARY = "Steady markets: phase boundary"
SHARE_OF_MAP = "Share of the map"
PHASE_RANGE_TITLES = "Phase boundaries", "Area of each phase"
_MOST_CHANGES_NOTED = 1


class Header(NamedTuple):
    """The words above a picture."""

    heading: str  # what it shows, after the scenario's title
    notes: list[str]  # the pieces of the subtitle


def time_map_header(diagram: PhaseDiagram) -> Header:
    wording = wording_of(diagram)
    return Header(_steady_heading(wording), scenario_notes(wording, steady=True))


def strength_map_header(diagram: PhaseDiagram) -> Header:
    wording = wording_of(diagram)
    subject = "" if wording.holds_shares else "is the house "
    heading = f"{subject}{wording.repaid} sooner than {wording.twin}?"
    return Header(heading, [*scenario_notes(wording, steady=True), *_twin_notes(wording)])


def slice_header(result: "Slice") -> Header:
    wording = Wording(result.scenario, [result.name])
    notes = [*scenario_notes(wording, steady=True), *_twin_notes(wording)]
    return Header(_steady_heading(wording), notes)


def risk_header(result: "RiskMap") -> Header:
    wording, notes = wording_of(result), _risk_notes(result)
    if not (result.probability[Outcome.DEFAULT].any() or result.default_without_recycling.any()):
        notes.append("no path loses all its equity")
    elif result.probability[Outcome.DEFAULT].max() < WORTH_A_MENTION:
        notes.append(f"the chance of no equity is under {WORTH_A_MENTION:.1%} everywhere")
    if wording.holds_shares:
        notes.append("steps come from rounded times")
    if wording.steady_is_mean:
        return Header("the chances behind the average", notes)
    return Header("the chance of each ending", notes)


def default_chance_header(result: "RiskMap") -> Header:
    return Header("the chance of default", _risk_notes(result))


def _risk_notes(result: "RiskMap") -> list[str]:
    wording, paths = wording_of(result), counted(result.scenario.risk_paths, "path")
    return [*scenario_notes(wording), f"{paths} a cell, followed for {wording.horizon}"]


def band_header(result: "BandMap") -> Header:
    followed = f"bands followed for up to {result.scenario.horizon_years:g} years"
    return Header(
        "", [*scenario_notes(wording_of(result.diagram)), f"{followed}, in whole quarters"]
    )


def followup_header(diagram: PhaseDiagram) -> Header:
    """Note the household, and the case's rates as the follow-up paper quotes them."""
    from debtrec.analysis.followup import FOLLOWUP_CASES

    scenario, shield = diagram.scenario, Unit.PERCENT.show
    case = FOLLOWUP_CASES[scenario.title]
    household = ("equity", "mortgage", "payment", "q", "ltv", "mu")
    notes = [
        *(_value_note(scenario, name) for name in household),
        "left: equations 18 and 19 of von der Osten et al. (arXiv 2511.18614v1)",
        "right: all interest is charged to the equity",
        f"both follow the average household for {horizon(scenario)} quarters",
        "rates are yearly, with their tax shields in brackets",
        f"mortgage {case.mortgage_rate:.2%} ({shield(case.mortgage_shield)}), "
        f"loan {case.loan_rate:.2%} ({shield(case.loan_shield)})",
    ]
    return Header("", notes)


def first_hit_header(hit: FirstHit) -> Header:
    return Header("the average household", scenario_notes(Wording(hit.scenario), steady=True))


def simulation_header(result: Simulation) -> Header:
    scenario, wording = result.scenario, Wording(result.scenario)
    notes = scenario_notes(wording)
    notes.append(f"{counted(scenario.paths, 'path')}; courses are not stopped at zero")
    if scenario.inflation:
        notes.append("sums not adjusted for inflation")
    if result.heavy_tailed:
        notes.append(
            f"the sample's SD is over {SD_AGREES_WITHIN:.0%} off: heavy tails or few paths"
        )
    balances = (balance_name(balance, wording) for balance in ("equity", "mortgage"))
    return Header(f"{' and '.join(balances)} over time", notes)


def solution_header(result: "Solution") -> Header:
    wording = Wording(result.scenario, [result.name])
    heading = f"what it takes to be {wording.repaid} within {counted(result.years, 'year')}"
    if result.confidence is None:
        return Header(heading, scenario_notes(wording, steady=True))
    return Header(heading, [*scenario_notes(wording), counted(result.scenario.paths, "path")])


def calibration_header(fit: "Calibration", diagram: PhaseDiagram) -> Header:
    heading = f"markets of {fit.first_quarter} to {fit.last_quarter}"
    if fit.scenario.mortgage == 0:
        heading += ", for the paper's household"
    return Header(heading, time_map_header(diagram).notes)


def backtest_header(result: "Backtest", wording: Wording) -> Header:
    history, notes = result.history, scenario_notes(wording)
    notes.append(f"historical returns, {history.quarters[0]} to {history.quarters[-1]}")
    notes.append(f"dividend yield = {Unit.INTEREST.show(history.dividend_yield)}/year")
    if history.rates is not None:
        notes.append("historical interest rates")
    if result.behind is not None and result.scenario.inflation:
        notes.append("leads less the scenario's inflation")
    return Header("replayed from every start quarter", notes)


def captions(scenarios: Sequence[Scenario]) -> list[str]:
    """Say what sets each scenario apart: its title, or the keys in which its namesakes differ."""
    titles = [scenario.title for scenario in scenarios]
    keys = {
        title: iter(differences([one for one in scenarios if one.title == title]))
        for title in dict.fromkeys(titles)
    }
    texts = []
    for title in titles:
        pairs = [f"{short_name(key)} = {text}" for key, text in next(keys[title]).items()]
        values = ", ".join(pairs).replace("= -", "= −")
        texts.append(": ".join(filter(None, [title * (len(keys) > 1), values])) or title)
    return texts


def short_notes(wording: Wording) -> list[str]:
    """Return the few figures that a household's answer turns on. The metadata has them all."""
    scenario = wording.scenario

    def note(name: str, phrase: str) -> str:
        """Return the phrase with the key's value in its {}, or "" for a key at 0 or on an axis."""
        value = getattr(scenario, name)
        if not (value and wording.uses(name)):
            return ""
        if name == "savings":
            measure = field_measure(name, scenario)
            return phrase.format(f"{measure.number(value):,.0f} a {measure.period}")
        return phrase.format(value_text(name, value, 4))

    home_loan = note("mortgage", "{} owed")
    borrowing = [note("investment_loan", "{} owed on shares"), note("extra_loan", "borrowing {}")]
    invested = Unit.PERCENT.show(scenario.invested_share)
    holds_back = scenario.invested_share < 1 and wording.uses("invested_share")
    bets = wording.traits.bets and wording.uses("ltv")
    average = value_text("asset_return", scenario.asset_return, 3)
    holds_return = {"asset_return", "p", "mu"}.isdisjoint(wording.varied)
    notes = [
        "no mortgage" if wording.has_no_mortgage else "",
        home_loan + note("mortgage_rate", " at {}") if home_loan else "",
        "" if wording.uses("mortgage") else note("mortgage_rate", "mortgage at {}"),
        note("lump_sum", "{} in cash"),
        note("savings", "{} to spare"),
        f"{invested} of cash invested" if holds_back else "",
        note("holdings", "{} in shares"),
        *borrowing,
        note("loan_rate", "loan at {}") if any(borrowing) and wording.uses("mortgage_rate") else "",
        note("loan_term_years", "loan over {} years"),
        f"{Unit.PERCENT.show(scenario.ltv)} of equity bet" if bets else "",
        f"shares average {average} a year" if holds_return else "",
        note("tax_rate", "tax {}"),
    ]
    return [*filter(None, notes), *_change_notes(scenario)]


def _change_notes(scenario: Scenario) -> list[str]:
    changes = scenario.changes.listed()
    if len(changes) > _MOST_CHANGES_NOTED:
        return [counted(len(changes), "dated change")]
    return [
        f"year {years:g}: {key.replace('_', ' ')} {amount(key, new)}" for years, key, new in changes
    ]


def scenario_notes(wording: Wording, steady: bool = False) -> list[str]:
    """Return the values that describe the scenario, or only those that bear on steady markets."""
    scenario = wording.scenario
    if wording.is_household:
        return [f"strategy {scenario.strategy}", *short_notes(wording)]
    names = [name for name in wording.parameters() if not (steady and name in SPREAD_ONLY)]
    return [_value_note(scenario, name) for name in names] + _change_notes(scenario)


def short_name(name: str) -> str:
    """Return what a picture calls a key: the paper's symbol, but words for a sum of money."""
    parameter = PARAMETERS.get(name)
    symbol = parameter.symbol if parameter and not parameter.unit.is_money else ""
    return symbol or name.replace("_", " ")


def _value_note(scenario: Scenario, name: str) -> str:
    return f"{short_name(name)} = {_amount(scenario, name)}"


def _amount(scenario: Scenario, name: str) -> str:
    return stated(name, scenario).replace("-", "−")


def _twin_notes(wording: Wording) -> list[str]:
    """Say which payments set the twin's time, unless a household that skips none would not care."""
    if wording.is_household and not wording.scenario.q and wording.uses("q"):
        return []
    return [f"time {wording.twin} from {wording.scenario.compare_with} payments"]


def _steady_heading(wording: Wording) -> str:
    if wording.holds_shares:
        return "time to be debt-free, in steady markets"
    return "how the average household ends, and when"


def value_text(name: str, value: float, digits: int) -> str:
    """Return a parameter's value, with a typographic minus."""
    return PARAMETERS[name].unit.show(value, digits).replace("-", "−")


def axis_value(name: str, value: float, scenario: Scenario, digits: int) -> str:
    """Return a value to mark on the key's axis, in the axis's own unit."""
    measure = axis_measure(name, scenario)
    text = value_text(name, measure.number(value), digits)
    return f"{text} a {measure.period}" if measure.is_converted else text


def outcome_name(outcome: Outcome, wording: Wording) -> str:
    if outcome in SUCCESSES and (wording.holds_shares or wording.recycles_nothing):
        return capital(wording.explained(outcome))
    return OUTCOME_NAMES[outcome]


def ending_name(outcome: Outcome, wording: Wording) -> str:
    """Return a short name for a region, in which both kinds of success are one."""
    if outcome in SUCCESSES:
        return capital(wording.repaid)
    return "Still owing" if outcome is Outcome.UNRESOLVED else capital(outcome)


def risk_range_titles(level: float, is_reached: bool) -> tuple[str, str]:
    lines = "Where the chance is" if is_reached else "Nowhere is the chance"
    return f"{lines} {level:.0%}", "Area at risk"


def default_over(level: float, wording: Wording) -> tuple[str, str]:
    return f"Chance over {level:.0%}", f"Chance over {level:.0%}, {wording.twin}"


def quadrant_name(quadrant: str, fills_map: bool = False) -> str:
    first, second = (">" if sign > 0 else "<" for sign in QUADRANTS[quadrant])
    name = f"{quadrant}: λ₁ {first} 1, λ₂ {second} 1"
    return f"All in quadrant {name}" if fills_map else name


def too_slow(quarters: int) -> str:
    return f"Takes over {counted(quarters / 4, 'year')} to repay"


def no_end_within(quarters: int) -> str:
    return f"No end within {quarters} quarters: “permanent re-mortgaging”"


def ends_after(contour_years: float) -> str:
    return f"Ends after {counted(contour_years, 'year')}"


def markets_of(year: int) -> str:
    return f"Markets of {year}"


def as_fast(wording: Wording) -> str:
    return f"As fast as {wording.twin}"


def success_region(outcome: Outcome, wording: Wording) -> str:
    return f"{'Sooner' if outcome is Outcome.STRONG_SUCCESS else 'No sooner'} than\n{wording.twin}"


def risk_titles(wording: Wording) -> tuple[str, str]:
    """Return the titles of the maps of added default, and of finishing sooner."""
    if wording.holds_shares:
        return f"Change from {wording.baseline.name}", "Chance to be debt-free sooner"
    return "Change due to recycling", "Chance of repaying sooner"


def ahead(wording: Wording) -> str:
    return f"Ahead of {wording.baseline.name}"


def steady_line_names(wording: Wording) -> tuple[str, str]:
    """Return a risk map's names for the phase boundary, and for the line of equal times."""
    markets = "Average" if wording.steady_is_mean else "Steady markets"
    return f"{markets}: phase boundary", f"{markets}: as fast as {wording.twin}"


def chance_contours(levels: Iterable[float]) -> str:
    return f"Chance of {listed([f'{level:.0%}' for level in sorted(levels)])}"


def band_regions(repaid: bool, share: float) -> tuple[str, str]:
    """Return the names of a phase, and of the `share` of it whose band meets the other wall."""
    phase, other = ("Repaid", "equity") if repaid else ("Default", "mortgage")
    return f"{phase} on average", f"… but the {other} band hits 0 first ({percent(share)} of them)"


def balance_name(balance: str, wording: Wording) -> str:
    """Return what this household calls its "equity" or its "mortgage"."""
    if not wording.holds_shares:
        return balance
    return "wealth" if balance == "equity" else "net debt"


def steady_times(wording: Wording) -> str:
    return "Average household" if wording.steady_is_mean else "Steady markets"


def steady_curve(balance: str, wording: Wording) -> str:
    return (
        f"{'Exact mean' if wording.steady_is_mean else 'Steady'} {balance_name(balance, wording)}"
    )


def hitting_time(defaults: bool, wording: Wording) -> str:
    event = "no equity left" if defaults else wording.repaid
    return f"{capital(event)}, {wording.steady}" if wording.is_household else f"t*: {event}"


def hitting_time_tag(quarters: float, wording: Wording) -> str:
    return years(quarters) if wording.is_household else f"t* = {quarters:.1f}"


def limit_tag(quarters: float, wording: Wording) -> str:
    return years(quarters) if wording.is_household else f"{quarters:,.0f}"


def ended_paths(defaults: bool, wording: Wording) -> str:
    return f"Paths {'with no equity' if defaults else wording.repaid}"


def finished_by(level: str, quarters: float) -> str:
    return f"{level}% by {years(quarters)}"


def missing_font(characters: str) -> str:
    return (
        f"No installed font has {quoted(characters)}, so the figure's title shows boxes. "
        "Install one, such as the Noto Sans for that script, or change the title."
    )
