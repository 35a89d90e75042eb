"""Scenarios going out: as a commented file, as plain data, and as a JSON Schema."""

import math
import textwrap
from collections.abc import Iterable
from typing import Any

import yaml

from debtrec.scenario.keys import REQUIRED, SETTINGS, Scenario, stated
from debtrec.scenario.parameters import NEVER, Choice, Number, NumberList, Setting
from debtrec.scenario.units import Unit
from debtrec.text import printable


def describe(name: str) -> str:
    """One key's meaning and range, in a line."""
    setting = SETTINGS[name]
    if isinstance(setting, Choice):
        return f"{setting.help}: {' or '.join(setting.options)}"
    return f"{setting.help}; {setting.range_text}" if isinstance(setting, Number) else setting.help


def spell(name: str, value: Any) -> str:
    """A value as text that reads back unchanged."""
    setting = SETTINGS[name]
    if isinstance(setting, NumberList):
        return ", ".join(map(setting.unit.spell, value)) or "none"
    return setting.unit.spell(value) if isinstance(setting, Number) else str(value)


def to_yaml(scenario: Scenario, remarks: Iterable[str]) -> str:
    """A scenario file that explains every key. Keys left to their default are commented out."""
    lines = [f"# {line}" for remark in remarks for line in _wrap(printable(remark))]
    for name, setting in SETTINGS.items():
        text = spell(name, getattr(scenario, name))
        if type(setting) is Setting:
            text = yaml.safe_dump(text, default_style='"', allow_unicode=True, width=math.inf)
        if name == "payment" and scenario.payment % 3 == 0 and scenario.payment < 1e12:
            text = f"{scenario.payment / 3:.0f}/month"  # as people know it
        active = name in stated(scenario) or name in REQUIRED
        lines += ["", f"# {describe(name)}", f"{'' if active else '# '}{name}: {text.strip()}"]
    return "\n".join(lines) + "\n"


def _wrap(text: str) -> list[str]:
    return textwrap.wrap(text, 88, break_on_hyphens=False, break_long_words=False)


def to_dict(scenario: Scenario) -> dict[str, Any]:
    """Every value, ready for JSON: never is None."""
    values = {name: getattr(scenario, name) for name in SETTINGS}
    return {name: None if value == math.inf else value for name, value in values.items()}


def json_schema() -> dict[str, Any]:
    """A schema for editors. It checks plain numbers, and lets spellings such as 2% through."""
    defaults = to_dict(Scenario())
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "debtrec scenario",
        "type": "object",
        "required": list(REQUIRED),
        "additionalProperties": False,
        "properties": {
            name: {"description": describe(name), "default": defaults[name], **_allowed(setting)}
            for name, setting in SETTINGS.items()
        },
    }


def _allowed(setting: Setting) -> dict[str, Any]:
    if isinstance(setting, Choice):
        return {"enum": list(setting.options)}
    if not isinstance(setting, Number):
        return {"type": "string"}
    allowed: dict[str, Any] = {
        "type": ["integer" if setting.unit is Unit.COUNT else "number", "string"],
        "pattern": "[0-9]",
        "exclusiveMinimum" if setting.above_low else "minimum": setting.low,
    }
    if setting.high < math.inf:
        allowed["maximum"] = setting.high
    if setting.may_be_never or isinstance(setting, NumberList):
        allowed["type"].append("null")
        allowed["pattern"] += f"|^({'|'.join(NEVER)})$"
    if isinstance(setting, NumberList):
        return {"anyOf": [allowed, {"type": "array", "items": allowed}]}
    return allowed
