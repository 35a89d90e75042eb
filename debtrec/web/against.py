"""What the page compares with: the address's entry, and the choices that its control offers.

The entry lists the keys in which the other plan differs, as KEY=VALUE;KEY=VALUE. After `_PINNED`,
it lists the whole of that plan instead, so that no later edit moves it.
"""

from debtrec.analysis.situation import Situation
from debtrec.errors import InputError
from debtrec.report import words
from debtrec.report.wording import Wording
from debtrec.scenario.against import OtherPlan, as_keys, other_plan, read_keys
from debtrec.scenario.export import as_typed
from debtrec.scenario.keys import MODEL_KEYS
from debtrec.scenario.scenario import Scenario
from debtrec.scenario.strategies import STRATEGIES, TWIN
from debtrec.web.figures import Json

AGAINST, LABEL = "against", "Compare with"
_PINNED = "pinned=yes;"


def read_against(text: str, scenario: Scenario) -> OtherPlan:
    keys = read_keys(text.removeprefix(_PINNED))
    if not text.startswith(_PINNED):
        return other_plan(scenario, keys)
    try:
        pinned = Scenario(**keys | {"title": scenario.title})
    except InputError as error:
        raise InputError(f"{AGAINST}: {error}") from None
    return other_plan(scenario, pinned)


def as_options(text: str, scenario: Scenario) -> list[str]:
    """Return what --against would be given for the same plan."""
    keys = read_keys(text.removeprefix(_PINNED))
    if text.startswith(_PINNED):
        keys = as_keys(scenario, read_against(text, scenario).scenario)
    return list(map("=".join, keys.items()))


def against_control(text: str, scenario: Scenario) -> Json:
    """Return the choices, each an entry with its label. The first that equals `text` is chosen."""
    twin = Wording(Situation(scenario)).baseline.name
    choices = [("", words.capital(twin))]
    choices += [
        (f"strategy={name}", f"{name}: {strategy.gist}")
        for name, strategy in STRATEGIES.items()
        if name != TWIN and (name != scenario.strategy or text == f"strategy={name}")
    ]
    if text not in dict(choices):
        is_pinned = text.startswith(_PINNED)
        choices.append((text, "The figures that you pinned" if is_pinned else "The keys below"))
    figures = (f"{key}={value}" for key, value in as_typed(scenario).items() if key in MODEL_KEYS)
    return {
        "label": LABEL,
        "help": "To set two plans side by side, choose the figures as they are now, and then "
        "change them. Both plans are given the same cash.",
        "choices": [*choices, (_PINNED + ";".join(figures), "The figures as they are now")],
        "value": text,
        "keys": "" if text.startswith(_PINNED) else text,
    }
