"""A diagram's curves: against 120-digit values, the slow solvers, and counts of cells."""

import math
import pickle
from functools import cache

import numpy as np
import oracle
import pytest
import slow_ledger as slow
from running import slow_except

import debtrec
from debtrec.analysis.phase import geometry_of, up_to_horizon
from debtrec.model.steady import hits

STRONG, WEAK, DEFAULT, PERMANENT, UNRESOLVED = debtrec.Outcome


@cache
def diagram_of(name, **changes):
    return debtrec.phase(debtrec.load(name, **changes))


def between(diagram, *outcomes):
    return [curve for curve in diagram.boundaries if set(curve.outcomes) == set(outcomes)]


@pytest.mark.parametrize(
    ("first", "second", "axis", "at", "other", "times"),
    [
        (DEFAULT, WEAK, "x", 0.2, -0.0111798206, (19.80, 257.13)),
        (DEFAULT, WEAK, "x", 0.4, -0.0128771022, (28.14, 155.25)),
        (DEFAULT, STRONG, "x", 0.8, -0.0266526607, (40.68, 62.85)),
        (WEAK, PERMANENT, "y", 0.001, 0.4868066173, (311.31, math.inf)),
        (WEAK, PERMANENT, "y", 0.01, 0.4967723695, (173.22, math.inf)),
        (WEAK, PERMANENT, "y", 0.04, 0.4998687314, (125.97, math.inf)),
    ],
)
def test_reference_points_and_their_times(first, second, axis, at, other, times):
    ((curve, index),) = [
        (curve, index)
        for curve in between(diagram_of("reference"), first, second)
        for index in np.flatnonzero(getattr(curve, axis) == at)
    ]
    assert curve.kind == "jump"
    assert getattr(curve, "y" if axis == "x" else "x")[index] == pytest.approx(other, abs=1e-10)
    found = dict(zip(curve.outcomes, curve.quarters[:, index], strict=True))
    assert (found[first], found[second]) == pytest.approx(times, abs=0.005)


@pytest.mark.parametrize(
    ("name", "areas"),
    [
        ("reference", (0.404223, 0.075109, 0.271945, 0.248724)),
        ("case2a", (0.352303, 0.022610, 0.375232, 0.249855)),
    ],
)
def test_reference_areas(name, areas):
    expected = dict(zip((STRONG, WEAK, DEFAULT, PERMANENT), areas, strict=True))
    assert diagram_of(name).areas == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("points", [2, 5, 100, 801])
def test_the_references_curves_and_junctions_on_any_grid(points):
    diagram = diagram_of("reference", points=points)
    assert [(*curve.outcomes, curve.kind) for curve in diagram.boundaries] == [
        (STRONG, WEAK, "smooth"),
        (STRONG, DEFAULT, "jump"),
        (WEAK, DEFAULT, "jump"),
        (WEAK, PERMANENT, "jump"),
        (WEAK, PERMANENT, "divergence"),
    ]
    triple, critical = diagram.junctions
    assert triple.outcomes == (STRONG, WEAK, DEFAULT) and critical.outcomes == (WEAK, PERMANENT)
    assert triple.x == pytest.approx(0.5, abs=1e-6)
    assert triple.y == pytest.approx(-0.0147629339, abs=0.08e-6)
    assert (critical.x, critical.y) == pytest.approx((0.482, 0), abs=1 / (points - 1))
    for curve in diagram.boundaries:
        steps = np.hypot(np.diff(curve.x), np.diff(curve.y) / 0.08)
        assert steps.max() < 1.5 / (points - 1) and curve.quarters.shape == (2, len(curve.x))


def slow_outcome(scenario):
    if debtrec.first_hit(scenario).eigenvalues is not None:
        wall, time = oracle.first_hit(scenario)
        sooner = time < oracle.time_without_recycling(scenario) * (1 - 1e-12)
        return {"repaid": STRONG if sooner else WEAK}.get(wall, wall)
    markets = slow.steady(scenario, round(4 * scenario.horizon_years))
    own, (twin, _) = (
        slow.walls(scenario, slow.run(scenario, strategy, markets), interpolate=True)
        for strategy in (scenario.strategy, "repay")
    )
    return slow.outcome(*own, twin)


PAPER_AXES = "p", "s", "ltv", "mu", "payment", "mortgage_rate", "equity", "mortgage", "q"
LEDGER_AXES = "asset_return=-10%..12%", "s=-3%..2%", "payment", "mortgage_rate", "extra_loan"


def random_diagram(seed):
    """Odd seeds are the ledger's. Maps of a single phase are passed over."""
    rng = np.random.default_rng(seed)
    while True:
        if seed % 2:
            name, axes = rng.choice(["australia", "usa", "uk"]), LEDGER_AXES
            keys = {"asset_return": rng.uniform(-0.05, 0.1), "s": rng.uniform(-0.025, 0.01)}
            keys |= {"extra_loan": rng.uniform(0, 1e5), "horizon_years": 40}
        else:
            name, axes = rng.choice(["reference", "case1a", "case3a", "rental"]), PAPER_AXES
            keys = {"p": rng.uniform(0.3, 0.7), "s": rng.uniform(-0.02, 0.01)}
            keys |= {"ltv": rng.uniform(0.1, 0.9), "mu": rng.uniform(0.05, 0.6)}
        x, y = map(str, rng.choice(axes, 2, replace=False))
        diagram = debtrec.phase(debtrec.load(str(name), x=x, y=y, points=101, **keys))
        if max(diagram.shares.values()) < 0.9:
            return diagram


SEEDS = slow_except(range(24), 0, 1, 2, 3)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_slow_solver_finds_the_two_outcomes_on_the_two_sides(seed):
    diagram, checked = random_diagram(seed), 0
    start, span = np.array([[values[0], np.ptp(values)] for values in (diagram.x, diagram.y)]).T
    curves = [(np.c_[curve.x, curve.y] - start) / span for curve in diagram.boundaries]
    step = 1e-8 if seed % 2 else 1e-9
    for curve, points in zip(diagram.boundaries, curves, strict=True):
        others = np.concatenate([np.full((1, 2), 9), *(c for c in curves if c is not points)])
        for index in range(2, len(points) - 2, max(len(points) // 3, 1)):
            point, (along_x, along_y) = points[index], points[index + 1] - points[index - 1]
            if min(*point, *(1 - point), np.hypot(*(others - point).T).min()) < 2 * step:
                continue  # one side is off the map, or thinner than the step
            left = np.array([-along_y, along_x]) / math.hypot(along_x, along_y)
            for side, outcome in zip((left, -left), curve.outcomes, strict=True):
                x, y = (start + (point + step * side) * span).tolist()
                here = diagram.scenario.replace(**{diagram.x_name: x, diagram.y_name: y})
                assert slow_outcome(here) == outcome, (curve, x, y)
            checked += 1
    assert checked


@pytest.mark.parametrize("seed", SEEDS)
def test_areas_agree_with_a_count_of_far_finer_cells(seed):
    diagram = random_diagram(seed)
    # One random point in each of 600 x 600 cells, since a regular grid has a bias.
    cells = np.indices((600, 600)) + np.random.default_rng(0).random((2, 600, 600))
    x, y = (
        values[0] + np.ptp(values) * places / 600
        for values, places in zip((diagram.x, diagram.y), cells, strict=True)
    )
    codes = hits(diagram.scenario, **{diagram.x_name: x, diagram.y_name: y}).codes
    counted = {outcome: (codes == code).mean() for code, outcome in enumerate(debtrec.Outcome)}
    assert diagram.areas == pytest.approx({key: counted[key] for key in diagram.areas}, abs=2e-4)
    assert sum(diagram.areas.values()) == pytest.approx(1, abs=1e-12)


def test_a_map_of_one_phase():
    diagram = diagram_of("reference", x="p=0.6..1", y="s=0..4%", points=11)
    assert (diagram.boundaries, diagram.junctions) == ((), ())
    assert diagram.areas == {STRONG: 1, WEAK: 0, DEFAULT: 0, PERMANENT: 0}


def test_a_boundary_along_the_frame():
    diagram = diagram_of("reference", y="s=-4%..0", points=101)
    (curve,) = between(diagram, WEAK, PERMANENT)
    assert curve.kind == "divergence" and not curve.y.any()
    assert (curve.x.min(), curve.x.max()) == pytest.approx((0, 0.482))
    assert diagram.areas[PERMANENT] < 1e-12 < diagram.shares[PERMANENT]


@pytest.mark.parametrize("points", [40, 801])
def test_a_phase_far_thinner_than_a_cell_has_both_its_boundaries(points):
    diagram = diagram_of("case2b", points=points)
    left, right = (between(diagram, WEAK, other)[0] for other in (PERMANENT, STRONG))
    assert (left.kind, right.kind, left.y[0], right.y[0]) == ("jump", "smooth", 0.04, 0.04)
    assert right.x[0] - left.x[0] == pytest.approx(4e-12, abs=1e-12)
    assert not between(diagram, STRONG, PERMANENT)
    assert [len(junction.outcomes) for junction in diagram.junctions].count(3) == 1


def test_a_path_that_grazes_default_in_its_last_quarter_is_no_divergence():
    # A rule that changes nothing is stepped, where the exact solver finds one jump.
    (curve,) = between(diagram_of("reference", ltv_rule="ltv"), STRONG, DEFAULT)
    assert curve.kind == "jump" and np.isfinite(curve.quarters).all()


def test_the_kind_follows_the_times_and_not_the_outcomes():
    stopped = between(diagram_of("reference", y="credit_years", points=101), STRONG, WEAK)
    assert [curve.kind for curve in stopped] == ["smooth", "jump"]
    assert set(stopped[1].y) == {0.125}  # where no quarter of credit is rounded to one
    (curve,) = between(diagram_of("owner-occupier"), DEFAULT, PERMANENT)
    assert curve.kind == "divergence" and np.isinf(curve.quarters).all()
    assert set(curve.y) == {0.015}


@pytest.mark.parametrize("points", [100, 101])
def test_an_outcome_that_holds_only_on_a_line_is_no_phase(points):
    diagram = diagram_of("owner-occupier", points=points)
    assert debtrec.first_hit(diagram.scenario.replace(p=0.2, s=0)).outcome == PERMANENT
    (curve,) = [curve for curve in between(diagram, WEAK, DEFAULT) if curve.kind == "divergence"]
    assert curve.x.min() == 0 and np.median(curve.y) == 0
    assert min(curve.y.min() for curve in between(diagram, WEAK, PERMANENT)) > 0.0149


@pytest.mark.parametrize("name", ["case2b", "case4b", "case5b"])
def test_a_limit_that_floats_cannot_reach_changes_the_kind_once(name):
    kinds = [curve.kind for curve in between(diagram_of(name), STRONG, DEFAULT)]
    assert kinds == ["jump", "divergence"]


def test_a_kind_does_not_flicker_where_both_sides_diverge_alike():
    (curve,) = diagram_of("owner-occupier", x="payment", y="equity").boundaries
    assert (*curve.outcomes, curve.kind) == (STRONG, DEFAULT, "divergence")


@pytest.mark.slow
def test_a_phase_that_thins_to_rounding_error_leaves_one_junction():
    diagram = diagram_of("case2a", x="max_lvr", y="mortgage_rate")
    assert [len(junction.outcomes) for junction in diagram.junctions].count(3) == 1
    assert min(len(curve.x) for curve in diagram.boundaries) > 100


@pytest.mark.parametrize(
    ("name", "keys"),
    [
        ("case5b", {"x": "mortgage_rate", "y": "loan_rate", "p": 0.7, "s": -0.0057}),
        ("case2a", {"x": "mortgage_rate", "y": "q", "p": 0.79, "s": 0.0147}),
        ("case4b", {"x": "payment", "y": "mortgage", "p": 0.71, "s": -0.0161}),
    ],
)
def test_a_sliver_that_only_one_axis_resolves_does_not_break_up_a_boundary(name, keys):
    """A permanent phase about 1e-12 wide lies along each of these, at a slant."""
    diagram = diagram_of(name, points=201, **keys)
    kinds = [curve.kind for curve in between(diagram, STRONG, DEFAULT)]
    assert 1 <= len(kinds) == len(set(kinds))
    assert [len(junction.outcomes) for junction in diagram.junctions].count(3) <= 1


def test_an_outcome_that_holds_only_in_a_corner_makes_no_junction():
    diagram = diagram_of("case2a", x="tax_rate", y="payment", p=0.77, s=0, points=41)
    assert diagram.outcome[0, -1] == PERMANENT  # nothing is paid, and all gains are taxed away
    assert not diagram.junctions


def test_a_horizon_is_no_transition_and_both_solvers_agree_up_to_it():
    exact = up_to_horizon(diagram_of("reference", points=101))
    stepped = diagram_of("reference", points=101, tax_change_years=1e3, later_tax_rate=0)
    assert not stepped.is_linear and stepped.areas == pytest.approx(exact.areas, abs=1e-4)
    for diagram in (exact, stepped):
        jump, horizon = between(diagram, WEAK, UNRESOLVED)
        assert (jump.kind, horizon.kind) == ("jump", "horizon")
        assert horizon.quarters[0] == pytest.approx(400) and np.isinf(horizon.quarters[1]).all()


def test_a_distant_turning_point_does_not_hide_the_repayment():
    """Both eigenvalues are within 1e-10 of each other, and the mortgage turns in 1e11 quarters."""
    household = debtrec.load("owner-occupier", s=0.015)
    chances = 85 / 144 - np.logspace(-14, -8, 200)
    _, time = oracle.first_hit(household.replace(p=chances[100]))
    assert hits(household, p=chances).quarters == pytest.approx(time, rel=1e-6)


@pytest.mark.parametrize(
    "name", ["reference", "case1b", "case4a", "case4b", "case5b", "lender-cutoff", "australia"]
)
@pytest.mark.mostly_slow
def test_contours_are_true_and_end_at_a_boundary_or_the_frame(name):
    diagram = diagram_of(name)
    start, span = np.array([[values[0], np.ptp(values)] for values in (diagram.x, diagram.y)]).T
    walls = [np.c_[curve.x, curve.y] for curve in diagram.boundaries if curve.kind != "smooth"]
    walls = (np.concatenate([np.full((1, 2), 9), *walls]) - start) / span
    assert geometry_of(diagram).contours
    for years, _, line in geometry_of(diagram).contours:
        for end in (line[[0, -1]] - start) / span:
            assert min(*end, *(1 - end), np.hypot(*(walls - end).T).min()) < 1 / 800
        x, y = line[1:-1].T
        times = hits(diagram.scenario, **{diagram.x_name: x, diagram.y_name: y}).quarters
        assert times == pytest.approx(4 * years, rel=0.005)


def test_case_4bs_slow_contour_runs_on_to_the_frame():
    (end,) = [
        end
        for years, _, line in geometry_of(diagram_of("case4b")).contours
        for end in line[[0, -1]]
        if years == 15 and end[1] == 0.04
    ]
    assert end[0] == pytest.approx(0.502, abs=0.0005)


def test_a_diagram_with_its_curves_is_frozen_and_can_be_pickled():
    diagram = up_to_horizon(diagram_of("reference", points=11))
    curve = diagram.boundaries[0]
    assert not (curve.x.flags.writeable or curve.quarters.flags.writeable)
    assert pickle.loads(pickle.dumps(diagram)).areas == diagram.areas


def test_a_slices_transitions_have_their_kinds_and_limits():
    jump, *_ = debtrec.slice(debtrec.load("case4b", p=0.6), "s").transitions
    assert jump.kind == "jump" and jump.quarters == pytest.approx((94, 119), abs=1)
    _, critical = debtrec.slice(debtrec.load("case1a", p=0.49), "s").transitions
    assert (critical.at, critical.kind, critical.quarters) == (0, "divergence", (math.inf,) * 2)
    along_p = debtrec.slice(debtrec.load("case2b", s=0.04), "p").transitions
    assert [change.kind for change in along_p] == ["jump", "smooth"]
    capped = debtrec.slice(debtrec.load("reference", p=0.2, max_lvr=0.95), "s").transitions
    assert [change.kind for change in capped] == ["jump", "horizon"]


# The four results of docs/paper.md.


@pytest.mark.parametrize("p", [0.2, 0.4, 0.8])
def test_at_a_jump_one_side_nears_its_limit_as_a_square_root(p):
    household = debtrec.load("reference", p=p)
    jump = debtrec.slice(household, "s").transitions[0]
    distances = np.array([1e-8, 1e-10])
    touching = jump.quarters[0] - hits(household, s=jump.at - distances).quarters
    crossing = jump.quarters[1] - hits(household, s=jump.at + distances).quarters
    assert touching[0] / touching[1] == pytest.approx(10, rel=0.03)
    assert crossing[0] / crossing[1] == pytest.approx(100, rel=0.03)


@pytest.mark.parametrize("p", [0.1, 0.4])
def test_towards_flat_prices_the_time_diverges_as_one_over_s(p):
    expected = math.log(330_000 * 0.25 * (1 - 2 * p) / 2_970)
    time = debtrec.first_hit(debtrec.load("reference", p=p, s=-1e-9)).quarters
    assert time * 1e-9 == pytest.approx(expected, rel=1e-6)
    assert p != 0.4 or round(expected, 4) == 1.7148


def test_where_the_kinds_meet_the_time_diverges_as_a_logarithm():
    critical = (1 - 2_970 / 330_000 / 0.25) / 2
    assert diagram_of("reference").junctions[1].x == pytest.approx(critical, abs=1e-9)
    times = hits(debtrec.load("reference", s=0), p=critical + np.array([1e-5, 1e-7, 1e-9])).quarters
    assert np.diff(times) == pytest.approx(math.log(100) / -math.log(1 - 0.009), rel=0.01)


@pytest.mark.slow
def test_the_permanent_phase_is_permanent_only_on_average():
    household = debtrec.load("reference", p=0.2, s=0.003, paths=10_000)
    assert debtrec.first_hit(household).outcome == PERMANENT
    chances = [
        debtrec.simulate(household.replace(horizon_years=years)).probability[DEFAULT]
        for years in (25, 100, 400)
    ]
    assert chances == pytest.approx([0.03, 0.81, 1], abs=0.015)
