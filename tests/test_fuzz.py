"""Whatever a reader or a command is given, the answer is a sound result or a short InputError."""

import json
import math
import re
import shlex
from datetime import date, datetime, time, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest
import running
from hypothesis import given, settings
from hypothesis import strategies as st
from series.test_samples import PRICES, ROWS, lines, read, xlsx
from series.test_workbooks import ods, parts_of, xml_rows, xml_workbook, zipped

import debtrec
from debtrec import InputError, Scenario
from debtrec.scenario.changes import Change, Changes, as_text
from debtrec.scenario.export import as_typed, spell, to_yaml
from debtrec.scenario.keys import CHANGEABLE_KEYS, PARAMETERS, SETTINGS
from debtrec.scenario.settings import Choice
from debtrec.scenario.strategies import STRATEGIES
from debtrec.series import files, workbook_worker


def joined(*scraps, most=7):
    return st.lists(st.sampled_from(scraps), max_size=most).map("".join)


NUMBERS = joined(
    *"01590159.,_' -+e%km$€/−²٣½", "000", "e99", "e-999", "..", "/week", "/year", " p.a.", "never"
)
AXES = st.builds("{}={}..{}".format, st.sampled_from(list(PARAMETERS)), NUMBERS, NUMBERS)
SCALARS = st.none() | st.booleans() | st.integers() | st.floats() | st.fractions() | st.decimals()
VALUES = NUMBERS | AXES | st.text() | SCALARS | st.binary() | st.lists(NUMBERS | SCALARS)
KEYS = st.sampled_from(list(SETTINGS))
YAML = joined(
    *"\n\t\r\0\x85\u2028\"'[]{},#?|>%@`\\!",
    *(": ", "- ", "  ", "---\n", "...\n", "&a ", "*a", "!!set ", "<<: ", "%YAML 9.9", "%TAG ! "),
    *('"\\U00110000"', '"\\ud800"', "!<%ff> ", "title", "p", "x", "contour_years", "1", "é"),
)
ENCODINGS = st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])


def attempt(reader, *arguments, **options):
    try:
        return reader(*arguments, **options)
    except InputError as error:
        assert not re.search(r"[\x00-\t\v-\x1f\x7f-\x9f]", str(error))
        assert len(str(error)) < 1_000
        return None


def load(data):
    with TemporaryDirectory() as folder:
        (path := Path(folder, "Scenario.yaml")).write_bytes(data)
        return debtrec.load(path)


@settings(max_examples=settings().max_examples * 2)
@given(st.tuples(KEYS, VALUES) | st.tuples(KEYS, NUMBERS) | st.tuples(st.just("x"), AXES))
def test_values(entry):
    key, value = entry
    if scenario := attempt(Scenario, **{key: value}):
        assert Scenario(**{key: spell(key, getattr(scenario, key))}) == scenario


@st.composite
def mistyped(draw, text, scraps):
    for _ in range(draw(st.integers(0, 3))):
        start = draw(st.integers(0, len(text)))
        text = text[:start] + draw(scraps) + text[start + draw(st.integers(0, 5)) :]
    return text


@st.composite
def damaged(draw, text, scraps):
    return draw(mistyped(text, scraps)).encode(draw(ENCODINGS), "replace")


@st.composite
def scenario_files(draw):
    entries = draw(st.lists(st.tuples(KEYS, NUMBERS | YAML), max_size=2))
    text = "".join(f"{key}: {value}\n" for key, value in entries)
    return draw(damaged(f"equity: 1\nmortgage: 2\npayment: 3\n{text}", YAML))


@given(scenario_files() | YAML.map(str.encode) | st.binary())
def test_scenario_files(data):
    if scenario := attempt(load, data):
        assert load(to_yaml(scenario, []).encode()) == scenario


def allowed(name):
    """Return a key's values as text: its extremes, and some that a household might have."""
    key = SETTINGS[name]
    if isinstance(key, Choice):
        return st.sampled_from(key.options)
    high = min(key.high, 1e30)
    usual = st.integers(1, 1_000).map(lambda step: min(high, 1e6) * step / 1_000)
    numbers = usual | st.sampled_from([key.low, high, 0, 1e-30, 0.3]).filter(key.allows)
    return numbers.map(key.unit.spell)


def entries_of(*names):
    return st.sampled_from(names).flatmap(lambda name: st.tuples(st.just(name), allowed(name)))


DATES = st.sampled_from(["0.25", "0.5", "1", "2", "7.3", "19.75", "20", "20.25", "100", "1000"])
SOUND_CHANGES = st.lists(
    st.builds(lambda years, entry: Change(years, *entry), DATES, entries_of(*CHANGEABLE_KEYS)),
    max_size=5,
    unique_by=lambda change: change[:2],
)
CHANGE_SCRAPS = NUMBERS | joined(*":=;,\n {}", "none", "year ", "2", "savings", "extra", most=3)


CHANGE_TEXTS = SOUND_CHANGES.map(as_text).flatmap(lambda text: mistyped(text, CHANGE_SCRAPS))
CHANGE_DICTS = st.dictionaries(
    DATES | NUMBERS | st.integers() | st.floats() | st.fractions() | st.none() | st.dates(),
    st.dictionaries(st.sampled_from([*CHANGEABLE_KEYS]) | KEYS | st.integers(), VALUES, max_size=2)
    | VALUES,
    max_size=2,
)
HOME = "house_value: 900k\nmortgage: 600k\nmortgage_rate: 6%\nterm_years: 25\n"
CHANGE_LINES = ["  {}: {{{}: {}}}\n", "  {}:\n    {}: {}\n", "- {}: {{{}: {}}}\n"]


def changes_file(changes, line):
    return f"{HOME}changes:\n" + "".join(line.format(*change) for change in changes)


@settings(max_examples=settings().max_examples // 10)
@given(SOUND_CHANGES, st.sampled_from(CHANGE_LINES))
def test_changes_mean_the_same_in_a_file_a_dict_and_a_text(changes, line):
    from_file = load(changes_file(changes, line).encode()).changes
    assert len(from_file.listed()) == len(changes)
    assert from_file == Scenario(changes=as_text(changes)).changes
    assert from_file == Scenario(changes=dict(Changes.gather(changes))).changes


@settings(max_examples=settings().max_examples // 4)
@given(CHANGE_TEXTS | CHANGE_DICTS)
def test_changes_as_text_or_dict(changes):
    if scenario := attempt(Scenario, changes=changes):
        assert Scenario(**as_typed(scenario)) == scenario


@settings(max_examples=settings().max_examples // 8)
@given(SOUND_CHANGES, st.sampled_from(CHANGE_LINES), st.data())
def test_changes_in_a_damaged_file(changes, line, data):
    block = changes_file(changes, line).removeprefix(HOME)
    text = HOME + data.draw(mistyped(block, YAML | CHANGE_SCRAPS))
    if scenario := attempt(load, text.encode()):
        assert load(to_yaml(scenario, []).encode()) == scenario


LOAN_KEYS = (
    *("invested_share", "loan_rate", "loan_term_years", "loan_payments", "investment_loan"),
    *("asset_shocks", "extra_loan", "loan_spread"),
)
# A start, some of the loan's keys, a few of any others, and changes; all as text.
HOUSEHOLDS = st.builds(
    lambda start, loan, others, changes: start | dict([*loan, *others]) | {"changes": changes},
    st.fixed_dictionaries(
        {"holdings": st.just("200k") | allowed("holdings")},
        optional={"mortgage": st.just("0"), "strategy": st.sampled_from(list(STRATEGIES))},
    ),
    st.lists(entries_of(*LOAN_KEYS), max_size=4),
    st.lists(entries_of(*PARAMETERS), max_size=2),
    SOUND_CHANGES.map(as_text),
)
STARTS = st.sampled_from(["australia", "usa", "reference"])
YEARS = st.sampled_from(["0.25", "2", "20", "100"])
LOAN_AXES = st.sampled_from([name for name in LOAN_KEYS if name in PARAMETERS] + ["mortgage"])
COMMANDS = st.one_of(
    st.builds("compare --paths 8 --years {} {}".format, YEARS, st.sampled_from(["", "--explain"])),
    st.builds("worth --points 3 --paths 8 --years {} --x {}".format, YEARS, LOAN_AXES),
    st.just("simulate --paths 8"),
)
NOT_FINITE = re.compile(r"\b(nan|inf|infinity)\b", re.IGNORECASE)


def check_command(line):
    done = running.debtrec(f"{line} --format none")
    if done.code:
        assert done.code == 2 and "Error: " in done.err and len(done.err) < 2_000
    else:
        assert done.out and not NOT_FINITE.search(done.out + done.err)


@pytest.mark.filterwarnings("error::RuntimeWarning")
@settings(max_examples=settings().max_examples // 16)
@given(COMMANDS, STARTS, HOUSEHOLDS, st.sampled_from(["", "--json"]))
def test_any_loan_is_answered_or_refused(command, start, household, output):
    flags = (f"--{key.replace('_', '-')}={text}" for key, text in household.items())
    check_command(f"{command} {start} {shlex.join(flags)} {output}")


def numbers_for(name):
    key = PARAMETERS[name]
    return st.floats(key.low, min(key.high, 1e30)) | st.integers(0, 1) | st.fractions(0, 1)


LOAN_NUMBERS = {name: numbers_for(name) for name in LOAN_KEYS if name in PARAMETERS}


@pytest.mark.filterwarnings("error::RuntimeWarning")
@settings(max_examples=settings().max_examples // 20)
@given(st.fixed_dictionaries({}, optional=LOAN_NUMBERS | {"mortgage": st.just(0)}))
def test_any_loan_in_numbers(numbers):
    if scenario := attempt(debtrec.load, "australia", holdings=200_000, paths=8, **numbers):
        for outlook in debtrec.compare(scenario).strategies.values():
            sums = outlook.steady_lead, outlook.peak_loan_payment, outlook.shortfall
            assert all(
                map(math.isfinite, [*sums, *outlook.stress.values(), *outlook.wealth_sample])
            )


@settings(max_examples=settings().max_examples // 20)
@given(st.lists(CHANGE_TEXTS, min_size=1, max_size=2))
def test_any_change_flags(texts):
    check_command(f"compare --paths 1 {shlex.join(f'--change={text}' for text in texts)}")


CELLS = joined(
    *',;\t\n" -/.:%()$019Q²٣\0',
    *("2003", "0001", "9999", "13", "Sep", "e308", "e-320", "nan", "T00:00", "+10:00", "Close"),
    most=4,
)
OPTIONS = st.fixed_dictionaries(
    {},
    optional={
        "kind": st.just("rate"),
        "column": st.just("Price") | CELLS,
        "date_order": st.sampled_from(["day-first", "month-first"]),
    },
)


def check_series(data, options):
    if series := attempt(read, data, **options):
        assert list(series.levels) == sorted(series.levels) != []
        assert all(
            math.isfinite(level) and (level > 0 or "kind" in options)
            for level in series.levels.values()
        )


@st.composite
def series_files(draw):
    """Damage to one place, or the same oddity in every row, which gets past the layout checks."""
    dates = draw(
        st.sampled_from(["{day}", "{day:%d/%m/%y}", "{day:%b-%Y}", "{day:%Y}Q{q}", "{serial}"])
    )
    value = draw(st.sampled_from(["{price}", '"{euros}"', "{n}%"]))
    parts = [dates, separator := draw(st.sampled_from(",;\t")), value]
    parts.insert(draw(st.integers(0, 3)), draw(st.just("") | CELLS))
    return draw(damaged(f"Date{separator}Price\n{lines(''.join(parts))}", CELLS))


@st.composite
def calendars(draw):
    """Well-formed rows at any spacing, up to the very ends of the calendar."""
    first = draw(st.dates() | st.sampled_from([date.min, date.max - timedelta(40)])).toordinal()
    gap = draw(st.sampled_from([1, 7, 30, 91, 365]))
    days = range(first, min(first + gap * draw(st.integers(1, 60)), date.max.toordinal() + 1), gap)
    prices = draw(st.just(PRICES) | st.lists(st.floats(), min_size=1, max_size=3))
    rows = (f"{date.fromordinal(day)},{prices[day % len(prices)]}\n" for day in days)
    return "Date,Price\n" + "".join(rows)


@given(series_files() | calendars(), OPTIONS)
def test_series_files(data, options):
    check_series(data, options)


ODD_CELLS = st.sampled_from(
    [None, True, 0, -1, 1e308, 5e-324, "#N/A", "=A1", time(1), timedelta(9), datetime.max, date.min]
)


# Each workbook is read in a process of its own, so there are few of these.
@settings(max_examples=settings().max_examples // 60)
@given(st.dictionaries(st.tuples(st.integers(0, 8), st.integers(0, 1)), ODD_CELLS), OPTIONS)
def test_workbooks(changes, options):
    rows = [[changes.get((i, j), cell) for j, cell in enumerate(r)] for i, r in enumerate(ROWS)]
    check_series(xlsx({"Data": rows}), options)


XML_SCRAPS = joined(
    *'<>&"/\0\x0b-9é',
    *("<![CDATA[", "]]>", "<!--", "-->", "<?", "&#0;", "&#xD800;", "&#99999999;", "&e;", "</Row>"),
    *("<Row>", "<Cell/>", "</Worksheet>", ' ss:Index="0"', ' ss:Span="-9"', ' ss:MergeAcross="-9"'),
    most=3,
)
XML_VALUES = CELLS | st.sampled_from(
    ["", "0", "-1", "70000", "1e999", "NaN", "9" * 30, "Number", "DateTime", "Boolean", "Error"]
)
XML_VALUE = re.compile(r'(?<==")[^"]*(?=")|(?<=>)[^<>]+(?=<)')


@st.composite
def damaged_xml(draw, text):
    """Other values in sound markup, or broken markup, or a download that was cut short."""
    for _ in range(draw(st.integers(0, 3))):
        start, end = draw(st.sampled_from([value.span() for value in XML_VALUE.finditer(text)]))
        text = text[:start] + draw(XML_VALUES) + text[end:]
    cut = st.integers(0, len(text)).map(lambda length: text[:length])
    return draw(st.just(text) | mistyped(text, XML_SCRAPS) | cut)


FLAT_XML = xml_workbook(
    {"Data": xml_rows(ROWS).replace("<Row>", '<Row ss:Index="2" ss:Span="0">', 1)}
).replace("<Cell >", '<Cell ss:Index="1" ss:MergeAcross="0">', 1)


@settings(max_examples=settings().max_examples // 4)
@given(damaged_xml(FLAT_XML), ENCODINGS, OPTIONS)
def test_flat_xml_workbooks(text, encoding, options):
    def in_this_process(file, data, seconds):
        return json.loads(json.dumps(workbook_worker._answer(data)))

    # Only calamine needs a process of its own, and starting one takes most of the time.
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(files, "_run_worker", in_this_process)
        check_series(text.encode(encoding, "replace"), options)


@settings(max_examples=settings().max_examples // 50)
@given(st.sampled_from([parts_of(xlsx({"Data": ROWS})), parts_of(ods(ROWS))]), st.data())
def test_zipped_xml_workbooks(parts, data):
    read_parts = [name for name in parts if re.search("sheet|book|styles|Strings|content", name)]
    name = data.draw(st.sampled_from(read_parts))
    check_series(zipped(parts | {name: data.draw(damaged_xml(parts[name]))}), {})
