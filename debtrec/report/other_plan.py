"""The other plan in words: what sets it apart."""

from debtrec.analysis.situation import Situation
from debtrec.report import words
from debtrec.report.changes import what_happens
from debtrec.scenario.keys import CHANGEABLE_KEYS, PARAMETERS
from debtrec.scenario.scenario import Scenario
from debtrec.scenario.units import Unit

_MOST_NAMED = 3


def what_differs(situation: Situation, in_full: bool = False) -> str:
    """Such as "the extra loan at 50,000 and a tax-free account". The strategy is left out."""
    assert situation.other
    keys = [key for key in situation.differences if key != "strategy"]
    phrases = [_phrase(key, situation.other.scenario) for key in keys]
    if len(phrases) > _MOST_NAMED and not in_full:
        rest = len(phrases) - _MOST_NAMED + 1
        phrases[-rest:] = [f"{rest} more differences"]
    return words.listed(phrases) if phrases else ""


def _phrase(key: str, scenario: Scenario) -> str:
    value = getattr(scenario, key)
    if key == "changes":
        if len(value) == 1:
            ((years, new),) = value.items()
            return f"a change after {words.counted(years, 'year')} ({what_happens(new)})"
        return words.counted(len(value.listed()), "dated change") if value else "no dated changes"
    if key == "account":
        return f"a {value} account"
    if key == "loan_payments":
        dated = CHANGEABLE_KEYS[key]
        return dict(dated.special_clauses).get(value, dated.clause).replace(" is ", " ")
    if key not in PARAMETERS:
        return f"{key.replace('_', ' ')} {value}"
    unit, label = PARAMETERS[key].unit, PARAMETERS[key].label.removesuffix(" in years")
    label = label[0].lower() + label[1:]
    if value is None:
        return "an interest-only loan" if key == "loan_term_years" else f"the {label} not set"
    if unit.is_money and not value:
        return f"no {label}"
    if label.startswith("years"):
        return f"{value:g} {label}".replace("inf ", "unlimited ")
    if unit is Unit.PAYMENT:
        return f"the {label} at {words.monthly(value)}"
    if unit is Unit.YEARS:
        return f"the {label} at {words.counted(value, 'year')}"
    text = unit.show(value) if unit is Unit.INTEREST else words.amount(key, value)
    return f"the {label} at {text.replace('/', ' a ')}"
