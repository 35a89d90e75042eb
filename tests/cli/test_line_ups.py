"""Several maps at once, and a diagram's curves, from the command line."""

import csv
import re
import shlex
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageSequence
from running import answer, debtrec, files_here

import debtrec as library
from debtrec import load

pytestmark = pytest.mark.usefixtures("empty_folder", "small_samples")


def rows_of(path):
    with Path(path).open(newline="") as file:
        return list(csv.DictReader(file))


def test_the_boundaries_file_and_json_hold_the_diagrams_curves():
    document, diagram = answer("phase case2a --boundaries lines.csv"), library.phase("case2a")
    rows = rows_of("lines.csv")
    assert " ".join(rows[0]) == "boundary kind outcome_a outcome_b p s quarters_a quarters_b"
    assert len(rows) == sum(len(curve.x) for curve in diagram.boundaries) > 100
    for number, curve in enumerate(diagram.boundaries):
        own = [list(row.values()) for row in rows if row["boundary"] == str(number)]
        assert {tuple(row[1:4]) for row in own} == {(curve.kind, *curve.outcomes)}
        numbers = np.array([[float(cell or "inf") for cell in row[4:]] for row in own])
        assert ([curve.x, curve.y, *curve.quarters] == numbers.T).all()
    assert set(document) == {"shares", "areas", "junctions", "scenario", "files", "warnings"}
    assert document["areas"] == diagram.areas and document["files"] == ["lines.csv"]
    assert document["junctions"] == [
        {"x": one.x, "y": one.y, "outcomes": list(one.outcomes)} for one in diagram.junctions
    ]


def test_boundaries_of_one_phase_of_several_scenarios_and_over_a_file_of_ones_own():
    answer("phase --x p=0.9..1 --y s=1%..2% --boundaries lines.csv")
    assert Path("lines.csv").read_text().count("\n") == 1
    answer("phase --vary ltv=0.1,0.9 --boundaries lines.csv")
    assert {row["scenario"] for row in rows_of("lines.csv")} == {"ltv 0.1", "ltv 0.9"}
    answer("phase case2a --boundaries lines.npz")
    with np.load("lines.npz") as arrays:
        assert set(arrays["kind"]) == {"jump", "divergence", "smooth"}
    Path("mine.csv").write_text("a,b\n")
    assert "--force" in debtrec("phase --boundaries mine.csv").err
    assert Path("mine.csv").read_text() == "a,b\n"


@pytest.mark.parametrize(
    ("flags", "sentence"),
    [
        (
            "",
            "From success to default, the time to the end jumps. From success to permanent, it "
            "jumps or diverges. From strong to weak success, it is smooth.",
        ),
        ("--x p=0.9..1 --y s=1%..2%", "One phase fills the map, so there is no transition."),
        ("--max-lvr 99% --x p=0..0.3 --y s=-1%..0", "unresolved, the time to the end reaches the"),
    ],
)
def test_phase_says_what_kinds_of_transition_it_has(flags, sentence):
    assert sentence in debtrec(f"phase {flags} --format none").words


@pytest.mark.parametrize("command", ["phase", "risk"])
def test_each_of_a_line_up_has_the_json_and_data_that_it_has_alone(command):
    documents = answer(f"{command} case2a --vary ltv=0.1,0.9 --vary mu=0.2,0.4 --data all.csv")
    assert len(documents) == 2
    for document, (ltv, mu) in zip(documents, [(0.1, 0.2), (0.9, 0.4)], strict=True):
        alone = answer(f"{command} case2a --ltv {ltv} --mu {mu} --data one.csv")
        assert document | {"files": []} == alone | {"files": []}
        own = [row for row in rows_of("all.csv") if row.pop("scenario") == f"ltv {ltv}, mu {mu}"]
        assert own == rows_of("one.csv")


@pytest.mark.parametrize("command", ["phase", "risk"])
@pytest.mark.slow
def test_several_scenarios_get_a_figure_each_unless_together(command):
    line = f"{command} case1a case2a --format png --dpi 30"
    apart, together = ([one["files"] for one in answer(line + end)] for end in ("", " --together"))
    assert apart == [[f"outputs/case1a_{command}.png"], [f"outputs/case2a_{command}.png"]]
    assert together == [[f"outputs/case1a+case2a_{command}.png"]] * 2


def test_maps_with_different_axes_share_one_data_file():
    answer("risk reference australia --points 3 --data both.csv")
    rows = rows_of("both.csv")
    assert list(rows[0])[:5] == ["scenario", "p", "s", "asset_return", "mortgage_rate"]
    assert [row["p"] for row in rows[:3]] == ["0", "0.5", "1"] and len(rows) == 18


@pytest.mark.slow
def test_the_table_has_a_column_for_each_and_all_are_on_one_footing():
    line = "phase --vary max_lvr=100%,99.999%"
    text = debtrec(f"{line} --format none").out
    (row,) = [row for row in text.splitlines() if "(still owing)" in row]
    exact = library.phase(load("reference", points=801))
    assert "permanent" not in text
    for cell in row.split()[-2:]:
        assert float(cell[:-1]) == pytest.approx(100 * (exact.quarters > 400).mean(), abs=0.15)
    assert answer(line)[0]["areas"]["permanent"] == pytest.approx(0.2487, abs=1e-3)


def test_the_risk_table_counts_the_cells_over_each_chance_beside_not_recycling():
    lines = debtrec("risk --vary max_lvr=100%,95% --format none").out.splitlines()
    first = next(index for index, line in enumerate(lines) if "over 10%" in line)
    maps = [library.risk(load("reference", max_lvr=cap)) for cap in (1, 0.95)]
    own = [f"{(each.probability['default'] > 0.1).mean():.1%}" for each in maps]
    twins = [f"{(each.default_without_recycling > 0.1).mean():.1%}" for each in maps]
    assert [line.split()[-2:] for line in lines[first : first + 2]] == [own, twins]


@pytest.mark.slow
def test_a_range_has_25_values_that_are_even_in_the_unit_typed():
    documents = answer("phase australia --vary s=0..12%/year --points 3")
    yearly = [(1 + document["scenario"]["s"]) ** 4 - 1 for document in documents]
    assert yearly == pytest.approx(np.linspace(0, 0.12, 25))


def test_a_first_value_that_recycles_nothing_does_not_name_the_others_outcomes():
    words = debtrec("phase --vary ltv=0,0.5 --format none").words
    assert "weak success" in words and "nothing recycled" not in words


def test_an_axis_whose_range_follows_the_varied_key_is_the_same_in_all():
    documents = answer("phase --x equity --vary mortgage=100k,500k --y payment --points 3")
    assert len({(one["scenario"]["x"], one["scenario"]["y"]) for one in documents}) == 1


def test_strategies_whose_usual_axes_differ_are_lined_up_on_one_plane():
    paper, repay = answer("phase --vary strategy=paper,repay --points 5")
    alone = answer("phase --strategy repay --x p --y s --points 5")
    assert paper["areas"] != repay["areas"] == alone["areas"]


def test_where_an_axis_is_varied_the_other_gives_way_to_it():
    documents = answer("phase australia --vary x=asset_return,mortgage_rate --points 3")
    ups = [document["scenario"]["y"].partition("=")[0] for document in documents]
    assert ups == ["mortgage_rate", "asset_return"]


def test_a_varied_key_that_cannot_change_the_map_is_warned_of_once():
    assert debtrec("phase --vary phi=1%,5% --points 3 --format none").err.count("phi") == 1


@pytest.mark.parametrize("command", ["phase", pytest.param("risk", marks=pytest.mark.slow)])
@pytest.mark.slow
def test_a_gif_has_a_frame_for_each_value_and_nothing_moves_outside_its_map(command):
    (path,) = answer(f"{command} case2a --vary ltv=0.05..1 --format gif --dpi 50")[0]["files"]
    with Image.open(path) as gif:
        frames = np.array([np.asarray(one.convert("RGB")) for one in ImageSequence.Iterator(gif)])
        assert b"--vary ltv=0.05..1" in gif.info["comment"]
    moves = (frames != frames[0]).any(axis=(0, 3))
    height, width = moves.shape
    assert len(frames) == 25 and moves.mean() > 0.05
    # The colour bars, and the legend.
    assert not moves[:, int(0.87 * width) :].any() and not moves[int(0.92 * height) :].any()


@pytest.mark.parametrize(
    "line",
    [
        "phase case1a case2a --together --vary ltv=0.2,0.8 --view strength --width 140mm",
        pytest.param("risk --vary mu=0.1..0.5 --points 5 --paths 64", marks=pytest.mark.slow),
    ],
)
@pytest.mark.slow
def test_a_line_ups_metadata_redraws_it(line):
    first = Path(answer(f"{line} --format png --dpi 40 --out first")[0]["files"][0])
    with Image.open(first) as image:
        comment, *scenarios = image.text["Comment"].splitlines()
    _, _, *words = shlex.split(comment)
    for name, text in zip(words[1:], scenarios, strict=False):
        Path(name).write_text(text, "utf-8")
    (again,) = answer(f"{shlex.join(words)} --format png")[0]["files"]
    assert Path(again).read_bytes() == first.read_bytes()


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (f"phase --vary mu={','.join(str(n / 20) for n in range(1, 14))}", "1 to 12 values"),
        ("risk case1a case2a case3a --together --vary mu=.1,.2,.3,.4,.5", "15 panels"),
        ("phase --vary p=0.1,0.2", "p is already an axis"),
        ("phase australia --x payment --vary term_years=10,20", "term_years is set by payment"),
        ("risk australia --vary p=0.5,0.6", "p is set by asset_return"),
        ("phase --vary ltv=0..1 --vary mu=0.1,0.2", "a range is of one key"),
        ("phase --vary points=11..21", "list the values"),
        ("phase --vary ltv=0..2", "out of range"),
        ("phase case1a case2a --together --vary ltv=0..1", "a range fills a figure"),
        ("phase --format gif", "a gif needs several frames"),
        ("phase reference australia --together --format gif", "the same axes"),
        ("simulate --format gif", "Only phase and risk make a gif"),
        ("compare --vary extra_loan=0..100k", "is a range"),
        ("risk --vary years=10,20", "years"),
        ("phase --boundaries lines.txt", "must end in .csv or .npz"),
        ("phase --boundaries a.csv --data a.csv", "both name"),
    ],
)
def test_what_cannot_be_lined_up_is_refused_before_any_work(line, cause):
    done = debtrec(line)
    assert done.code == 2 and cause in " ".join(done.err.split()) and files_here() == []


def test_a_line_up_states_the_strategy_and_changes_that_its_maps_share():
    line = "phase australia --change 2:savings=0 --points 5 --format none --vary"
    assert re.search("Strategy recycle: .* After 2 years", debtrec(f"{line} tax_rate=0,39%").words)
    assert "Strategy recycle" not in debtrec(f"{line} strategy=recycle,invest").words
