"""When `compare` and `worth` measure wealth, and in which money they save it."""

import csv
import json
from pathlib import Path

import pytest
from running import MARKETS, answer, debtrec

import debtrec as library
from debtrec.report import words
from debtrec.scenario.export import to_yaml

pytestmark = pytest.mark.usefixtures("empty_folder")

QUICK = {"compare": "--paths 64", "worth": "--paths 64 --points 3"}
each_command = pytest.mark.parametrize("command", QUICK)


@pytest.fixture
def ten():
    """A file that asks about ten years."""
    Path("ten.yaml").write_text(to_yaml(library.load("australia", years=10), []))
    return "ten.yaml"


def rows(path):
    with Path(path).open(newline="") as file:
        return list(csv.DictReader(file))


@each_command
def test_a_files_years_hold_unless_the_flag_is_given(command, ten):
    def ask(line):
        return answer(f"{command} {line} {QUICK[command]}")

    assert ask(ten) == ask("australia --years 10") and ask(ten)["years"] == 10
    assert ask(f"{ten} --years 20") == ask("australia") and ask("australia")["years"] == 20


@each_command
def test_a_files_years_hold_unless_the_argument_is_given(command, ten):
    ask, scenario = getattr(library, command), library.load(ten, paths=9, risk_paths=9)
    assert (ask(scenario).years, ask(scenario, years=20).years) == (10, 20)
    assert ask(scenario.replace(years=7.3)).years == 7.25


@each_command
def test_the_scenario_in_json_reopens_to_the_same_answer(command):
    first = answer(f"{command} australia --years 7.5 {QUICK[command]}")
    Path("saved.json").write_text(json.dumps(first["scenario"]))
    assert answer(f"{command} saved.json") == first


@pytest.mark.slow
def test_a_figure_for_other_years_than_the_files_has_another_name(ten):
    line = f"compare {ten} --paths 9 --format svg"
    names = [Path(answer(f"{line} {flag}")["files"][0]).stem for flag in ("", "--years 20")]
    assert names == ["ten_compare_paths9", "ten_compare_years20_paths9"]


@pytest.mark.parametrize(
    "line", ["simulate {} --paths 9", "solve {} --for payment --years 15", "backtest {} " + MARKETS]
)
def test_other_commands_ignore_the_key(line, ten):
    with_key, without = (answer(line.format(name)) for name in (ten, "australia"))
    assert with_key.pop("scenario") | {"years": 20} == without.pop("scenario")
    assert with_key == without


@pytest.mark.parametrize(
    "line",
    [
        "compare --vary years=10,20",
        "worth --x years",
        "phase --y Years=5..10",
        "slice --vary years",
        "solve --for years --years 5",
    ],
)
def test_years_cannot_be_varied(line):
    done = debtrec(line)
    assert done.code == 2 and "cannot be varied or be an axis" in " ".join(done.err.split())
    assert "term_years" not in done.err


def test_a_command_with_no_use_for_years_refuses_the_flag():
    assert debtrec("simulate --years 10").code == 2


def test_sums_of_different_dates_are_not_lined_up(ten):
    done = debtrec(f"compare {ten} canada")
    assert done.code == 2 and "ten after 10 and canada after 20" in " ".join(done.err.split())
    assert [one["years"] for one in answer(f"compare {ten} canada --years 5 --paths 9")] == [5, 5]


def test_todays_money_in_compare():
    line = "compare usa --years 10 --paths 200"
    nominal = answer(f"{line} --data nominal.csv")
    todays = answer(f"{line} --data todays.csv --todays-money")
    assert (nominal["todays_money"], todays["todays_money"]) == (False, True)
    then, now = (document["strategies"]["borrow"] for document in (nominal, todays))
    assert now["steady_wealth"] == pytest.approx(then["steady_wealth"] / 1.025**10)
    assert now["stress"]["rates_up"] == pytest.approx(then["stress"]["rates_up"] / 1.025**10)
    assert (now["behind"], now["peak_debt"]) == (then["behind"], then["peak_debt"])
    on_screen = debtrec(f"{line} --format none").words
    assert f"typically leaves you {words.standing(now['lead_percentiles']['50'])}" in on_screen
    for old, new in zip(rows("nominal.csv"), rows("todays.csv"), strict=True):
        assert (list(new), new.pop("strategy")) == (list(old), old.pop("strategy"))
        prices = 1.025 ** (int(new.pop("quarter")) / 4)
        assert {name: float(cell) * prices for name, cell in new.items()} == pytest.approx(
            {name: float(old[name]) for name in new}
        )


def test_todays_money_in_worth_takes_each_cells_inflation():
    line = "worth australia --y inflation=0..4% --points 3 --paths 64"
    then = answer(f"{line} --data nominal.csv")["household"]
    now = answer(f"{line} --data todays.csv --todays-money")["household"]
    assert now["steady_lead"] == pytest.approx(then["steady_lead"] / 1.025**20)
    for old, new in zip(rows("nominal.csv"), rows("todays.csv"), strict=True):
        prices = (1 + float(old["inflation"])) ** 20
        for name in old:
            factor = prices if "lead" in name else 1
            assert float(new[name]) * factor == pytest.approx(float(old[name]))


@each_command
@pytest.mark.parametrize(
    ("flags", "said"),
    [
        ("", "not adjusted for inflation. For today's money, add --todays-money."),
        ("--todays-money", "in today's money."),
        ("--todays-money --inflation 0", "not adjusted for inflation, which is 0 here."),
    ],
)
def test_the_command_says_which_money_a_file_holds(command, flags, said):
    done = debtrec(f"{command} canada {QUICK[command]} --format none --data sums.csv {flags}")
    assert f"The sums in sums.csv are {said}" in done.words
