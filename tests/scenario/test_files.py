"""Scenario files: as they get saved, as they go wrong, and the bundled ones."""

import codecs
import dataclasses
import math

import pytest

import debtrec
from debtrec import InputError, Scenario
from debtrec.scenario.export import to_yaml
from debtrec.scenario.files import bundled

MONEY = "equity: 90000\nmortgage: 900000\npayment: 7500\n"
CLEAN = f"title: Zoë’s café\n{MONEY}s: -0.03\nmortgage_rate: 0.06\ncontour_years: [5, 10]\n"
EXPECTED = Scenario(
    title="Zoë’s café",
    equity=90_000,
    mortgage=900_000,
    payment=7_500,
    s=-0.03,
    mortgage_rate=0.06,
    contour_years=(5, 10),
)


@pytest.fixture
def load(tmp_path):
    def load(content, **overrides):
        path = tmp_path / "home.yaml"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return debtrec.load(path, **overrides)

    return load


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_and_line_ends(load, encoding, line_end):
    assert load(CLEAN.replace("\n", line_end).encode(encoding)) == EXPECTED


RETYPED = {
    "big-endian mark": codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
    "two encodings": CLEAN.encode() + "# déjà vu\n".encode("cp1252"),
    "capitals": CLEAN.replace("equity", "EQUITY").replace("mortgage_rate", "Mortgage_Rate"),
    "hyphen": CLEAN.replace("mortgage_rate", "mortgage-rate"),
    "space": CLEAN.replace("mortgage_rate", "Mortgage rate"),
    "money": CLEAN.replace("900000", "$900,000").replace("90000", "90k"),
    "periods": CLEAN.replace("7500", "2500/month").replace("0.06", "6% p.a."),
    "bare point": CLEAN.replace("-0.03", "-.03"),
    "typographic minus": CLEAN.replace("-0.03", "−3%"),
    "decimal comma": CLEAN.replace("0.0", "0,0"),
    "exponent": CLEAN.replace("900000", "9e5"),
    "quotes": CLEAN.replace("7500", '"7500"').replace("equity", "'equity'"),
    "tabs": CLEAN.replace(": ", ":\t"),
    "no-break spaces": CLEAN.replace(": ", ":\u00a0"),
    "comments": CLEAN.replace("\n", "  # why\n\n"),
    "document marks": f"---\n{CLEAN}---\n",
    "code fence": f"```yaml\n{CLEAN}```\n",
    "plain list": CLEAN.replace("[5, 10]", "5, 10"),
    "block list": CLEAN.replace(" [5, 10]", "\n  - 5\n  - 10"),
    "JSON": '{"title": "Zo\\u00eb’s café", "equity": 9e4, "mortgage": 900000, "payment": 7500,\n'
    '"s": -0.03, "mortgage_rate": 0.06, "contour_years": [5, 10], "credit_years": null}',
}


@pytest.mark.parametrize("name", RETYPED)
def test_retyped(load, name):
    assert load(RETYPED[name]) == EXPECTED


@pytest.mark.parametrize(
    ("title", "encoding"),
    [("no", "utf-8"), ("2024", "utf-8"), ("住宅ローン", "utf-8"), ("Ипотека", "utf-16")]
    + [(title, "cp1252") for title in ("Pää", "“Été à Besançon” – 300 000 €")],
)
def test_titles(load, title, encoding):
    assert load(f"title: {title}\n{MONEY}".encode(encoding)).title == title


def test_a_title_in_json_escapes(load):
    assert load(MONEY + 'title: "Home \\ud83c\\udfe0"').title == "Home 🏠"


def test_an_alias_of_one_value(load):
    assert load(MONEY + "ltv: &share 0.3\nmu: *share\n").mu == 0.3


BOMB = "".join(f"a{i}: &a{i} [{f'*a{i - 1}, ' * 9}]\n" for i in range(1, 30))
REFUSED = {
    "empty": ("", "the file is empty"),
    "only comments": ("# nothing\n---\n", "the file is empty"),
    "only a mark": (codecs.BOM_UTF16_LE, "the file is empty"),
    "incomplete": ("equity: 1\n", "mortgage and payment missing"),
    "misspelt": (MONEY + "morgage_rate: 0", r"line 4: 'morgage_rate' .* mean mortgage_rate\?"),
    "symbol": ("E0: 1", r"line 1: 'E0' is not a key. Did you mean equity\?"),
    "unknown": ("zzzz: 1", "line 1: 'zzzz' is not a key. Use house_value, equity"),
    "duplicate": (MONEY + "Equity: 90000", "line 4: equity is already given on line 1"),
    "no value": (MONEY + "p:", "line 4: p has no value"),
    "out of range": (MONEY + "p: 101", "line 4: p: 101 is out of range: it must be 0 to 1"),
    "per cent": (MONEY + "s: 2", r"line 4: s: .* Did you mean 2%\?"),
    "thousands": ("mortgage: 300.000", r"line 1: mortgage: .* Did you mean 300,000\?"),
    "nan": (MONEY + "p: .nan", "line 4: p: .* not a finite number"),
    "overflow": ("equity: 1e999", "line 1: equity: .* finite number"),
    "boolean": (MONEY + "q: no", "line 4: q: 'no' is not a finite number"),
    "list": ("payment: [3,000]", "line 1: payment: expected one number"),
    "same axes": (MONEY + "x: s", "x and y are both s"),
    "nested": ("household:\n  equity: 1", "line 2: household cannot hold nested values"),
    "deep lists": ("p: " + "[" * 100_000, "line 1: p cannot hold nested values"),
    "deep maps": ("p: " + "{a: " * 100_000, "line 1: p cannot hold nested values"),
    "alias bomb": ("contour_years: &a0 [1, 2]\n" + BOMB, "line 2: a1 cannot hold an alias"),
    "self-reference": ("contour_years: &a [*a]", "cannot hold an alias"),
    "long list": ("contour_years: [" + "1, " * 100_000, "line 1: .* too long a list"),
    "oversized": (MONEY + "#" * 1_000_000, "larger than the limit of 1 MB"),
    "Python tag": ("p: !!python/object/apply:abs [1]", "line 1: p: expected one number"),
    "two documents": (f"{MONEY}---\np: 0.5", "second '---' document"),
    "not a mapping": ("equity = 1", "line 1: this is not a scenario"),
    "no space": (MONEY + "p:0.5\ns: 0", "line 4: not valid YAML"),
    "open quote": (MONEY + 'title: "Home\n\n', "line 4: not valid YAML"),
    "binary": (b"\x89PNG\r\n\x1a\n\x01\x02", "not text"),
    **{
        encoding: (f"{MONEY}title: {title}".encode(encoding), "line 4: title .* Save it as UTF-8")
        for encoding, title in [
            ("cp1251", "Mortgage plan Ипотека"),
            ("gbk", "喝睫八甲"),  # some pairs of these bytes happen to be valid UTF-8
            ("cp932", "グスシカ"),  # every second byte is an ASCII letter
            ("cp949", "뒈왝걔 맛릉"),
        ]
    },
}


@pytest.mark.parametrize("name", REFUSED)
def test_refusals(load, name):
    content, cause = REFUSED[name]
    with pytest.raises(InputError, match=rf"home\.yaml.*{cause}") as refusal:
        load(content)
    assert str(refusal.value).isprintable()


@pytest.mark.slow
def test_a_file_at_the_size_limit(load):
    assert load(CLEAN.encode().ljust(1_000_000, b"#")) == EXPECTED


def test_no_such_file(tmp_path):
    with pytest.raises(InputError, match=r"case9z: no such file.* case1a, case1b"):
        debtrec.load("case9z")
    with pytest.raises(InputError, match="this is a folder"):
        debtrec.load(tmp_path)


def test_overrides_beat_the_file_which_beats_the_defaults(load):
    scenario = load(MONEY + "p: 0.6\ns: 1%", p="70%")
    assert (scenario.p, scenario.s, scenario.mu, scenario.title) == (0.7, 0.01, 0.5, "home")


def test_bundled_names_work_anywhere_but_yield_to_a_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert debtrec.load("Case2A") == debtrec.load("configs/case2a.yaml")
    assert debtrec.load().replace(title="Scenario") == Scenario()
    (tmp_path / "case2a").write_text(MONEY)
    assert debtrec.load("case2a").payment == 7_500


@pytest.mark.parametrize(
    ("case", "equity", "mortgage", "payment", "ltv", "mu"),
    [
        ("1a", 300_000, 300_000, 3_000, 0.5, 0.5),
        ("1b", 800_000, 800_000, 3_000, 0.5, 0.5),
        ("2a", 90_000, 900_000, 3_000, 0.5, 0.5),
        ("2b", 150_000, 1_500_000, 3_000, 0.5, 0.5),
        ("3a", 90_000, 900_000, 10_000, 0.5, 0.5),
        ("4a", 90_000, 900_000, 3_000, 0.1, 0.1),
        ("4b", 90_000, 900_000, 3_000, 0.9, 0.9),
        ("5a", 90_000, 900_000, 3_000, 0.5, 0.1),
        ("5b", 90_000, 900_000, 3_000, 0.5, 0.9),
    ],
)
def test_the_papers_cases(case, equity, mortgage, payment, ltv, mu):
    assert debtrec.load(f"case{case}") == Scenario(
        title=f"Case {case}", equity=equity, mortgage=mortgage, payment=payment, q=0, ltv=ltv, mu=mu
    )


AWKWARD = Scenario(
    title='no: "$300k" # 20% \\ 🏠',
    equity=123.456,
    mortgage=1e22 / 3,
    payment="2500.01/week",
    s="6%/year",
    phi=1e-20,
    p=0.1 + 0.2,
    credit_years=7.125,
    correlation=-1 / 3,
    x="payment=1.2345..1,234.567",
    y="s=-3%/year..6%/year",
    contour_years=(0.125, math.pi, 100),
    seed=2**70 + 1,
)


@pytest.mark.parametrize(
    "scenario", [*map(debtrec.load, bundled().values()), AWKWARD, AWKWARD.replace(contour_years=())]
)
def test_a_written_scenario_reads_back_exactly(load, scenario):
    assert load(to_yaml(scenario, ["A remark\np: 0"])) == scenario
    in_full = Scenario(**dataclasses.asdict(scenario))
    assert load(to_yaml(in_full, [])) == scenario
