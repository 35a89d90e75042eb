"""A formula means what Python would take it for, and anything else is refused at its place."""

import builtins
import json
import math
import operator
import re

import jsonschema
import numpy as np
import pytest
import slow_rules as slow
from hypothesis import given
from hypothesis import strategies as st
from running import debtrec as command

import debtrec
from debtrec import InputError, Scenario
from debtrec.scenario import formula
from debtrec.scenario.export import as_typed, json_schema, to_dict, to_yaml
from debtrec.scenario.values import split_formulas

OPERATIONS = slow.FUNCTIONS | {
    **{"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv},
    **{"<": operator.lt, "<=": operator.le, "==": operator.eq, "!=": operator.ne},
    **{"**": operator.pow, "choose": lambda test, a, b: a if test else b},
}


def value_of(text, **names):
    steps, result = formula.parse(formula.tidied(text))
    values = []
    for operation, operands, content in steps:
        with np.errstate(all="ignore"):
            value = OPERATIONS[operation](*(values[at] for at in operands)) if operands else content
        values.append(np.float64(names.get(value, value)))
    return values[result]


@pytest.mark.slow
def test_random_formulas_mean_what_they_do_in_python():
    generator, names, finite = np.random.default_rng(0), {"p": 0.3, "s": -2, "rested": math.inf}, 0
    for _ in range(1_000):
        text = slow.random_formula(generator, ["p", "s", "-s", "rested", "0", "2", "1.5", "20%"])
        expected = slow.evaluate(text, names)
        assert value_of(text, **names) == pytest.approx(expected, rel=1e-15, nan_ok=True), text
        finite += math.isfinite(expected)
    assert finite > 500


@pytest.mark.parametrize(
    ("text", "value"),
    {
        **{"20%": 0.2, "7 %": 0.07, "50k": 5e4, "1.5M": 1.5e6, ".5": 0.5, "1e-3": 1e-3},
        **{"3_500": 3500, "-2**2": -4, "2**-1": 0.5, "2**3**2": 512, "8/4/2": 1, "20%-1": -0.8},
        **{"1 < 2 < 2": 0, "not 1 == 2": 1, "0 or 3": 3, "2 and 3": 3, "(1 < 2) + (2 > 1)": 2},
        **{"1 / 0": math.inf, "9**9**9**9": math.inf, "log(0)": -math.inf, "MIN(1, 2)": 1},
        **{"2 × 3 − 1 ≥ 5": 1, "3²": 9, "max(0,1)": 1, "min(2,0.5,1)": 0.5},
        "+".join(250 * "1"): 250,
    }.items(),
    ids=lambda case: str(case)[:20],
)
def test_values(text, value):
    assert value_of(text) == value
    assert Scenario(ltv_rule=text).ltv_rule == formula.tidied(text)


@pytest.mark.parametrize(
    ("text", "message"),
    {
        "ltv.real": "at character 4, after 'ltv': '.' cannot stand here. A formula has no attrib",
        "ltv[0]": "character 4.*no subscripts",
        "__import__('os').system('ls')": "at its start: '__import__' is not a name",
        "import os": "'import' is not a name",
        "(lambda: 1)()": "character 2.*'lambda' is not a name",
        "'ltv'": "needs a number, a name",
        "ltv if restd > 3 else 0": "character 8, after 'ltv if'.*Did you mean 'rested'",
        "sqr(p)": "Did you mean 'sqrt'",
        "seed": "a key, but not a number of the model",
        "ltv if p > 0": "the formula ends, but needs 'else'",
        "max(payment, 3,500)": "character 14.*Write 3500 for one number, or 3, 500 for several",
        "min(ltv, 0,5)": "Write 0.5 for one number",
        "0,5": "For a decimal, write a point",
        "max(payment)": "two values or more",
        "abs(p, s)": "one value",
        "1000/month": "counts in quarters",
        "$3000": "no currency",
        "p ^ 2": r"Write \*\*",
        "p = 1": "Write ==",
        "quarter % 4": "no remainder",
        "2 (p + 1)": r"Write \*",
        "2 knob": "needs an operator",
        "p + not s": "'not' cannot stand here",
        "(p": "closing bracket",
        "p)": "closes no bracket",
        "": "the formula ends",
        "(" * 500: "nested over 60 deep",
        "(" * 249 + "1" + ")" * 249: "nested over 60 deep",
        "(" * 500 + "1" + ")" * 500: "1,001 characters, and may have 500",
        "-" * 499 + "1": "nested over 60 deep",
    }.items(),
    ids=lambda case: case[:20],
)
def test_refusals(text, message):
    with pytest.raises(InputError, match=f"^ltv_rule: .*{message}"):
        Scenario(ltv_rule=text)


@pytest.mark.parametrize("value", [min, True, ["ltv"], b"ltv"])
def test_only_text_or_a_number_is_a_formula(value):
    with pytest.raises(InputError, match="expected a formula as text"):
        Scenario(payment_rule=value)
    assert Scenario(ltv_rule=0).ltv_rule == "0" and Scenario(ltv_rule="None").ltv_rule is None


def test_python_never_sees_a_formula(monkeypatch):
    debtrec.first_hit("policy-tightening")  # imports do need these
    for name in ("eval", "exec", "compile"):
        monkeypatch.setattr(builtins, name, None)
    hit = debtrec.first_hit(Scenario(ltv_rule="ltv * exp(-rounds / 1234)"))
    monkeypatch.undo()
    assert hit.outcome == "strong_success"


SCRAPS = [
    *"()()(),,+-*/<>=!%.[]'\"\\$#:;_ \0\n\x1b²٣½1203",
    *("**", "<=", " if ", " else ", " and ", " or ", "not ", "min(", "abs(", "log(", "e999", "k"),
    *("ltv", "knob", "rested", "equity", "1.5", "lambda", "import ", "__class__"),
]


@given(st.lists(st.sampled_from(SCRAPS), max_size=12).map("".join) | st.text())
def test_any_text_is_a_formula_or_a_short_error(text):
    try:
        scenario = Scenario(ltv_rule=text, horizon_years=2)
        debtrec.first_hit(scenario)
    except InputError as error:
        assert len(str(error)) < 400 and not re.search(r"[\x00-\x1f\x7f-\x9f]", str(error))
    else:
        assert Scenario(**as_typed(scenario)) == scenario


@pytest.mark.slow
def test_a_damaged_formula_is_refused_or_still_means_what_python_says():
    generator, names, accepted = np.random.default_rng(1), {"p": 0.3, "s": -2.0}, 0
    for _ in range(3_000):
        parts = slow.random_formula(generator, ["p", "s", "2", "1.5"], depth=2).split(" ")
        first, second = generator.integers(len(parts), size=2)
        parts[first] = generator.choice([parts[second], "", "(", ")", "-", "not", "**"])
        try:
            text = Scenario(ltv_rule=" ".join(parts)).ltv_rule
        except InputError:
            continue
        try:
            expected = slow.evaluate(text, names)
        except TypeError:  # NumPy does not negate or subtract truths
            continue
        accepted += 1
        assert value_of(text, **names) == pytest.approx(expected, rel=1e-15, nan_ok=True), text
    assert accepted > 300


@pytest.mark.usefixtures("empty_folder")
def test_rules_survive_every_way_of_saving_them():
    rules = {"ltv_rule": "-knob if not p > 20% else 0", "payment_rule": "max(payment, 4k)"}
    scenario = debtrec.load("reference", knob=-1234.5, **rules)
    jsonschema.validate(json.loads(json.dumps(to_dict(scenario))), json_schema())
    for text in (to_yaml(scenario, []), json.dumps(to_dict(scenario))):
        with open("saved.yaml", "w", encoding="utf-8") as file:  # noqa: PTH123
            file.write(text)
        assert debtrec.load("saved.yaml") == scenario
    assert command("init copy.yaml --template policy-stress-test").code == 0
    assert debtrec.load("copy.yaml", title="Stress test") == debtrec.load("policy-stress-test")


def test_a_list_of_formulas_is_not_split_inside_brackets():
    assert split_formulas("min(ltv, max(p,0.2)),none, 0.1;p") == [
        "min(ltv, max(p,0.2))",
        *("none", "0.1", "p"),
    ]
    with pytest.raises(InputError, match="ambiguous"):
        split_formulas("3,500")
