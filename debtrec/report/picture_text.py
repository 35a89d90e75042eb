"""The words on pictures: headings, notes, outcome names and the sentences of legends."""

from collections.abc import Sequence
from itertools import starmap
from typing import TYPE_CHECKING, NamedTuple

from debtrec.analysis.phase import PhaseDiagram
from debtrec.analysis.result import Result, situation_of
from debtrec.analysis.simulate import SD_AGREES_WITHIN, Simulation
from debtrec.analysis.situation import Situation
from debtrec.model.chances import WORTH_A_MENTION
from debtrec.model.equation import QUADRANTS
from debtrec.model.outcome import SUCCESSES, Outcome
from debtrec.report.changes import rate_range
from debtrec.report.measures import axis_measure, differences, field_measure, stated
from debtrec.report.summary import telling_keys
from debtrec.report.wording import Wording
from debtrec.report.words import amount, capital, counted
from debtrec.scenario.everyday import RETURN
from debtrec.scenario.keys import PARAMETERS, RULES, SETTINGS
from debtrec.scenario.scenario import Scenario
from debtrec.scenario.units import Unit

if TYPE_CHECKING:  # most commands need none of these
    from debtrec.analysis.backtest import Backtest
    from debtrec.analysis.risk import RiskMap
    from debtrec.analysis.solve import Solution

OUTCOME_NAMES = {
    Outcome.STRONG_SUCCESS: "Strong success",
    Outcome.WEAK_SUCCESS: "Weak success",
    Outcome.DEFAULT: "Default (no equity left)",
    Outcome.PERMANENT: "Permanent re-mortgaging",
    Outcome.UNRESOLVED: "Still owing at the horizon",
}
THIS_SCENARIO, EIGENVALUE_LINE = "This scenario", "An eigenvalue is 1"
SAMPLE_PATHS, HITTING_TIME = "Sample paths", "Hitting time t*, quarters"
_MOST_CHANGES_NOTED = 1


class Header(NamedTuple):
    """The words above a picture."""

    heading: str  # what it shows, after the scenario's title
    notes: list[str]  # the pieces of the subtitle


def time_map_header(diagram: PhaseDiagram) -> Header:
    return Header(Wording(diagram).debt.steady_heading, scenario_notes(diagram))


def strength_map_header(diagram: PhaseDiagram) -> Header:
    return Header(Wording(diagram).debt.sooner_heading, _notes_with_twin(diagram))


def slice_header(line: Result) -> Header:
    return Header(Wording(line).debt.steady_heading, _notes_with_twin(line))


def risk_header(result: "RiskMap") -> Header:
    wording, notes = Wording(result), default_chance_header(result).notes
    if not (result.probability[Outcome.DEFAULT].any() or result.default_without_recycling.any()):
        notes.append(f"no path {wording.security.path_does}")
    elif result.probability[Outcome.DEFAULT].max() < WORTH_A_MENTION:
        notes.append(f"the {wording.security.chance} is under {WORTH_A_MENTION:.1%} everywhere")
    if wording.situation.traits.holds_shares:
        notes.append("steps come from rounded times")
    return Header(wording.steady.risk_heading, notes)


def default_chance_header(result: "RiskMap") -> Header:
    sample = f"{counted(result.scenario.risk_paths, 'path')} a cell"
    notes = [
        *scenario_notes(result, spread=True),
        f"{sample}, followed for {Wording(result).horizon}",
    ]
    return Header(f"the {Wording(result).security.chance}", notes)


def first_hit_header(hit: Result) -> Header:
    heading = "the average household" if situation_of(hit).is_exact else "in steady markets"
    return Header(heading, scenario_notes(hit))


def simulation_header(run: Simulation) -> Header:
    notes, debt = scenario_notes(run, spread=True), Wording(run).debt
    wall = "a sale" if situation_of(run).has_collateral else "zero"
    notes.append(f"{counted(run.scenario.paths, 'path')}; courses are not stopped at {wall}")
    if run.scenario.inflation:
        notes.append("sums not adjusted for inflation")
    if run.heavy_tailed:
        notes.append(
            f"the sample's SD is over {SD_AGREES_WITHIN:.0%} off: heavy tails or few paths"
        )
    return Header(f"{debt.equity} and {debt.mortgage} over time", notes)


def solution_header(result: "Solution") -> Header:
    heading = f"what it takes to be {Wording(result).repaid} within {counted(result.years, 'year')}"
    if result.confidence is None:
        return Header(heading, scenario_notes(result))
    paths = counted(result.scenario.paths, "path")
    return Header(heading, [*scenario_notes(result, spread=True), paths])


def backtest_header(result: "Backtest") -> Header:
    history, notes = result.history, scenario_notes(result, spread=True)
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
        values = ", ".join(starmap(_note, next(keys[title]).items()))
        texts.append(": ".join(filter(None, [title * (len(keys) > 1), values])) or title)
    return texts


def short_notes(situation: Situation) -> list[str]:
    """Return the few figures that a household's answer turns on. The metadata has them all."""
    scenario = situation.scenario

    def note(name: str, phrase: str) -> str:
        """Return the phrase with the key's value in its {}, or "" for a key at 0 or on an axis."""
        value = getattr(scenario, name)
        if not (value and situation.uses(name)):
            return ""
        if name == "savings":
            measure = field_measure(name, scenario)
            return phrase.format(f"{measure.number(value):,.0f} a {measure.period}")
        return phrase.format(value_text(name, value, 4))

    home_loan = note("mortgage", "{} owed")
    borrowing = [note("investment_loan", "{} owed on shares"), note("extra_loan", "borrowing {}")]
    has_one_rate = any(borrowing) and situation.has_loan and not situation.later_loan_rates
    has_one_rate = has_one_rate and situation.uses("mortgage_rate", "loan_rate", "rate_premium")
    invested = Unit.PERCENT.show(scenario.invested_share)
    holds_back = scenario.invested_share < 1 and situation.uses("invested_share")
    bets = situation.traits.bets and situation.uses("ltv") and not scenario.ltv_rule
    returns = f"average {value_text('asset_return', scenario.asset_return, 3)}"
    holds_return = set(RETURN.names).isdisjoint(situation.varied)
    if situation.states_typical_return:
        returns = f"compound at {value_text('typical_return', scenario.typical_return, 3)}"
    notes = [
        "no mortgage" if situation.has_no_mortgage else "",
        home_loan + note("mortgage_rate", " at {}") if home_loan else "",
        "" if situation.uses("mortgage") else note("mortgage_rate", "mortgage at {}"),
        note("lump_sum", "{} in cash"),
        note("savings", "{} to spare"),
        f"{invested} of cash invested" if holds_back else "",
        note("holdings", "{} in shares"),
        *borrowing,
        f"loan at {Unit.PERCENT.show(situation.loan_rates[0])}" if has_one_rate else "",
        note("loan_term_years", "loan over {} years"),
        f"{Unit.PERCENT.show(scenario.ltv)} of equity bet" if bets else "",
        f"shares {returns} a year" if holds_return else "",
        "tax-free account" if situation.is_tax_free else note("tax_rate", "tax {}"),
    ]
    return [*filter(None, notes), *_change_notes(situation)]


def _change_notes(situation: Situation) -> list[str]:
    changes = situation.changes.listed()
    notes = [
        f"after {counted(at, 'year')}: {key.replace('_', ' ')} {amount(key, new)}"
        for at, key, new in changes
    ]
    if len(changes) > _MOST_CHANGES_NOTED:
        notes = [counted(len(changes), "dated change")]
    return [*notes, f"the loan {rate_range(situation)}"] if situation.later_loan_rates else notes


def scenario_notes(result: Result, spread: bool = False) -> list[str]:
    """Return the values that bear on steady markets, and perhaps those that `spread` the paths."""
    scenario, situation = result.scenario, situation_of(result)
    rules = list(starmap(_note, situation.rules.items()))
    if situation.is_household:
        knob = [value_note(scenario, "knob")] * ("knob" in telling_keys(situation))
        return [f"strategy {scenario.strategy}", *short_notes(situation), *rules, *knob]
    names = [name for name in telling_keys(situation) if spread or not SETTINGS[name].spread_only]
    return [value_note(scenario, name) for name in names] + rules + _change_notes(situation)


def short_name(name: str) -> str:
    """Return what a picture calls a key: the paper's symbol, but words for a sum of money."""
    parameter = PARAMETERS.get(name)
    symbol = parameter.symbol if parameter and not parameter.unit.is_money else ""
    return symbol or name.replace("_", " ")


def value_note(scenario: Scenario, name: str) -> str:
    return _note(name, stated(name, scenario))


def _note(name: str, text: str) -> str:
    """Return a key with its value. A formula stays as it was typed, so that it can be copied."""
    if name in RULES:
        return f"{short_name(name)}: {text}"
    return f"{short_name(name)} = {text.replace('-', '−') if name in PARAMETERS else text}"


def _notes_with_twin(result: Result) -> list[str]:
    """Say which payments set the twin's time, unless a household that skips none would not care."""
    situation, notes = situation_of(result), scenario_notes(result)
    if situation.is_household and not situation.has("q"):
        return notes
    return [*notes, f"time {Wording(result).twin} from {result.scenario.compare_with} payments"]


def value_text(name: str, value: float, digits: int) -> str:
    """Return a parameter's value, with a typographic minus."""
    return PARAMETERS[name].unit.show(value, digits).replace("-", "−")


def axis_value(name: str, value: float, scenario: Scenario, digits: int) -> str:
    """Return a value to mark on the key's axis, in the axis's own unit."""
    measure = axis_measure(name, scenario)
    text = value_text(name, measure.number(value), digits)
    return f"{text} a {measure.period}" if measure.is_converted else text


def outcome_name(outcome: Outcome, wording: Wording) -> str:
    if outcome in SUCCESSES and (
        wording.situation.traits.holds_shares or wording.situation.idleness
    ):
        return capital(wording.explained(outcome))
    if outcome is Outcome.DEFAULT:
        return f"Default ({wording.security.state})"
    return OUTCOME_NAMES[outcome]


def quadrant_name(quadrant: str, fills_map: bool = False) -> str:
    first, second = (">" if sign > 0 else "<" for sign in QUADRANTS[quadrant])
    name = f"{quadrant}: λ₁ {first} 1, λ₂ {second} 1"
    return f"All in quadrant {name}" if fills_map else name


def as_fast(wording: Wording) -> str:
    return f"As fast as {wording.twin}"


def success_region(outcome: Outcome, wording: Wording) -> str:
    return f"{'Sooner' if outcome is Outcome.STRONG_SUCCESS else 'No sooner'} than\n{wording.twin}"
