"""A map of where it is worth it, in words: where the household stands, and how far it can move."""

import math

from debtrec.analysis.worth import (
    Crossings,
    Leeway,
    Standing,
    WorthMap,
    in_todays_money,
    level_cells,
)
from debtrec.model.arrays import Floats
from debtrec.report import compare, costs, summary, words
from debtrec.report.against import terms_of
from debtrec.report.blocks import Block
from debtrec.report.chances import Chance
from debtrec.report.commands import Asked
from debtrec.report.map_text import Cells, Remark, household_place, remark
from debtrec.report.measures import Measure, axis_measure
from debtrec.report.picture_text import Header, short_notes
from debtrec.report.wording import Wording
from debtrec.scenario.keys import PARAMETERS
from debtrec.scenario.strategies import RECYCLE
from debtrec.scenario.units import Unit

BEHIND_TITLE = "Chance of being behind"
FLATTERED = "a steady projection promises a gain that most futures miss"
_EXACT_PLACES = 5


def header(result: WorthMap) -> Header:
    wording, years = Wording(result), words.counted(result.years, "year")
    notes = [*short_notes(wording.situation), words.counted(result.scenario.risk_paths, "path")]
    if wording.situation.other:
        notes.insert(0, f"against {wording.baseline.in_full}, on the same cash")
    return Header(f"is {wording.subject} worth it after {years}?", notes)


def verdict(result: WorthMap, standing: Standing, asked: Asked) -> list[Block]:
    """Return any alarm, where the household stands, and how far each key can move."""
    blocks = compare.with_alarms(standing.plan, compare.verdict(standing.plan, asked))
    if standing.plan.is_twin:
        mend = f"Choose another strategy, such as {RECYCLE}."
        return [*blocks, f"Leads are measured against that. {mend}"]
    if level_cells(result).all():
        return blocks
    return [*blocks, *(_leeway(result, leeway) for leeway in standing.leeways)]


def background(result: WorthMap, standing: Standing, asked: Asked) -> list[Block]:
    """Return what the loan costs, what the verdict rests on, and how the map divides."""
    situation, cost = standing.plan.situation, costs.cost_in_brief(standing.plan.costs)
    paths, own_paths = (
        words.counted(result.scenario.risk_paths, "random path"),
        situation.scenario.paths,
    )
    sample = f"The map and the break-evens rest on {paths}, and your own figures on {own_paths:,}."
    if own_paths == result.scenario.risk_paths:
        sample = f"The map and your own figures rest on {paths}; fewer make them rougher."
    return [
        *filter(None, [terms_of(standing.plan, asked)]),
        " ".join([summary.premise(situation, briefly=True), *summary.shares(situation), *cost]),
        *Wording(situation).tax_doubts,
        f"{_shares(result, standing)} {_how_keys_move(result)} {sample}",
    ]


def _how_keys_move(result: WorthMap) -> str:
    if household_place(result):
        return "Each break-even is along a line through you on the map, with the other axis held."
    return "You are off the map, so each break-even starts from your own figures, and not from it."


def _value(measure: Measure, value: float, places: int = 3) -> str:
    return f"{_number(measure, value, places)} {measure.per.replace('per', 'a')}".strip()


def _number(measure: Measure, value: float, places: int = 3) -> str:
    """Return a key's value in its axis's unit. A sample can tell only a few decimal `places`."""
    unit, value = measure.unit, measure.number(value)
    if unit is Unit.GROWTH and measure.period != "year":
        places += 1  # for the smaller numbers of a shorter period
    if unit is Unit.YEARS:
        return words.counted(round(value, places - 2), "year")
    return words.money(value, places) if unit.is_money else unit.show(round(value, places), places)


def _beyond(measure: Measure, crossings: Crossings) -> str:
    """Such as "below about 5.9% a year", or "" if there is no crossing."""
    sides = {"below": crossings.below, "above": crossings.above}
    return " or ".join(
        f"{side} about {_value(measure, at)}" for side, at in sides.items() if at is not None
    )


def _leeway(result: WorthMap, leeway: Leeway) -> str:
    name, value = leeway.name, getattr(result.scenario, leeway.name)
    measure = axis_measure(name, result.scenario)
    is_set = value not in (None, math.inf)
    now = f"yours is {_value(measure, value, _EXACT_PLACES)}" if is_set else "not set"
    other_side = "ahead" if leeway.typical.starts_negative else "behind"
    span = f"from {_number(measure, leeway.low)} to {_value(measure, leeway.high)}"
    if typical := _beyond(measure, leeway.typical):
        text = f"{typical}, you are typically {other_side}."
    elif leeway.matters:
        text = f"no value {span} leaves you typically {other_side}."
    else:
        text = f"{span}, it makes no difference to the typical lead."
    sentences = [f"{PARAMETERS[name].label} ({now}): {text}"]
    ends = leeway.steady.below, leeway.steady.above
    if steady := [_value(measure, at) for at in ends if at is not None]:
        sentences.append(f"Steady markets break even at {words.listed(steady)}.")
    if where := _beyond(measure, leeway.cash):
        cover = "do cover" if leeway.cash.starts_negative else "no longer cover"
        loans = Wording(result).loans
        sentences.append(f"{words.capital(where)}, your payment and savings {cover} {loans}.")
    if (drawn := leeway.most_drawn) is not None:
        sentences.append(f"The lender allows {words.money(drawn, 3)}, so no more is drawn.")
    return " ".join(sentences)


def _shares(result: WorthMap, standing: Standing) -> str:
    if level_cells(result).all():
        return "The whole map is level."
    sentence = f"You are typically ahead on {words.percent(standing.ahead, 0)} of the map."
    flattered = f" On another {words.percent(standing.flattered, 0)}, {FLATTERED}."
    return sentence + flattered * bool(standing.flattered)


def worth_remarks(result: WorthMap, cells: Cells) -> list[Remark]:
    """Return what the page says of each cell."""

    def standings(subject: str, sums: Floats) -> Remark:
        leads = in_todays_money(result, sums)[cells]
        return remark(leads, lambda lead: f"{subject}{words.standing(lead)}")

    def behind(share: float) -> str:
        return f"{BEHIND_TITLE}: {Chance(share, result.scenario.risk_paths).phrase()}"

    bad, typical, good = result.lead_percentiles.values()
    return [
        standings("Typically ", typical),
        standings("Bad case: ", bad),
        standings("Good case: ", good),
        remark(result.behind[cells], behind),
        standings("Steady markets: ", result.steady_lead),
    ]
