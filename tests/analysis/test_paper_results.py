"""What the paper reports: its numbers, its qualitative results, and those that we do not find."""

from functools import cache

import numpy as np
import oracle
import pytest

import debtrec
from debtrec import Outcome
from debtrec.analysis.bands import band_map
from debtrec.plots.paper import REGIMES, draw_figures
from debtrec.scenario.files import bundled

CASES = [name for name in bundled() if name.startswith(("case", "reference"))]


@cache
def plane(case="reference", **changes):
    """The diagram, and each cell's p and s."""
    diagram = debtrec.phase(debtrec.load(case, points=101, **changes))
    return diagram, *np.meshgrid(diagram.x, diagram.y)


@pytest.mark.parametrize(
    ("p", "s", "outcome", "quarters"), [(0.8, 0.02, "success", 11.4), (0.2, -0.03, "default", 3.2)]
)
def test_published_times(p, s, outcome, quarters):
    hit = debtrec.first_hit(debtrec.load(p=p, s=s))
    assert hit.outcome.endswith(outcome)
    assert hit.quarters == pytest.approx(quarters, abs=0.1)


@pytest.mark.parametrize(
    ("case", "p", "percent"),
    [
        ("reference", 0.4, -1.28),
        ("case1a", 0.49, -2.28),
        ("case1b", 0.49, -0.67),
        ("case4a", 0.6, -0.51),
        ("case4b", 0.6, -1.99),
    ],
)
def test_published_thresholds(case, p, percent):
    transition = debtrec.slice(debtrec.load(case, p=p), "s").transitions[0]
    assert (transition.before, transition.after.endswith("success")) == ("default", True)
    assert transition.at * 100 == pytest.approx(percent, abs=0.01)


@pytest.mark.parametrize("case", CASES)
def test_quadrant_one_is_always_strong_success(case):
    diagram, p, s = plane(case)
    assert set(diagram.outcome[(p > 0.5) & (s > 0)]) == {"strong_success"}


@pytest.mark.parametrize("case", CASES)
def test_permanent_remortgaging_needs_rising_prices_and_a_losing_investment(case):
    diagram, p, s = plane(case)
    permanent = diagram.outcome == "permanent"
    assert s[permanent].min() >= 0
    assert p[permanent].max() < 0.5


@pytest.mark.parametrize(
    ("safer", "riskier"), [("1a", "1b"), ("2a", "2b"), ("1a", "2a"), ("3a", "2a")]
)
def test_the_default_region_grows(safer, riskier):
    less, more = (plane(f"case{name}")[0].shares["default"] for name in (safer, riskier))
    assert 0 < less < more


@pytest.mark.parametrize("case", ["case4", "case5"])
def test_a_larger_stake_shrinks_default_within_quadrant_four(case):
    small, large = (
        (diagram.outcome[(p > 0.5) & (s < 0)] == "default").mean()
        for diagram, p, s in (plane(f"{case}a"), plane(f"{case}b"))
    )
    assert 0 < large < small


@pytest.mark.parametrize("panel", REGIMES, ids=lambda panel: panel.label)
def test_each_regime_is_drawn_at_a_point_inside_it(panel):
    hit = debtrec.first_hit(panel.scenario())
    place, outcome = panel.label.split(": ")
    assert place.split(",")[0] == f"Quadrant {hit.quadrant}"
    assert outcome.removesuffix(" re-mortgaging") == hit.outcome.replace("_", " ")


def test_there_are_seven_regimes():
    hits = [debtrec.first_hit(panel.scenario()) for panel in REGIMES]
    assert len({(hit.quadrant, hit.outcome) for hit in hits}) == 7


def average_course(scenario, quarters):
    """Equity and mortgage at each quarter, stepped one at a time and not stopped at a wall."""
    means = (1 - scenario.q) * scenario.payment, (2 * scenario.p - 1) * scenario.mu, scenario.s
    states = [(scenario.equity, scenario.mortgage)]
    for quarter in range(1, quarters + 1):
        states.append(oracle.step(scenario, quarter, *states[-1], *means))
    return np.transpose(states)


def test_in_quadrant_iv_the_mortgage_rises_only_after_default():
    scenario = REGIMES[-1].scenario()
    equity, mortgage = average_course(scenario, 48)
    assert equity[7] > 0 > equity[8] and round(mortgage[8], -2) == 269_500
    assert mortgage.argmin() == 23 and equity[22] > -59_400 > equity[23]
    ((_, figure, _),) = draw_figures(["table1_seven_regimes"])
    dotted, solid = (line.get_ydata() for line in figure.axes[-1].lines[:2])
    assert dotted == pytest.approx(mortgage) and dotted[-1] > dotted[0]
    assert solid == pytest.approx(mortgage[:9], abs=10)

    diagram, p, s = plane()
    defaults = (diagram.outcome == "default") & (p > 0.5) & (s < 0)
    assert defaults.sum() > 500
    for cell in np.argwhere(defaults)[::10]:
        there = scenario.replace(p=p[*cell], s=s[*cell])
        _, mortgage = average_course(there, int(diagram.quarters[*cell]) + 1)
        assert (np.diff(mortgage) < 0).all()


@pytest.mark.usefixtures("small_samples")
@pytest.mark.parametrize(
    "name", ["fig05_favourable_trajectories", "fig06_unfavourable_trajectories"]
)
def test_trajectories_are_in_units_of_their_start_and_fill_their_panels(name):
    ((_, figure, (scenario,)),) = draw_figures([name])
    assert [ax.get_ylabel() for ax in figure.axes] == ["Equity, E / E₀", "Mortgage, M / M₀"]
    courses = average_course(scenario, int(figure.axes[0].get_xlim()[1]))
    for ax, course in zip(figure.axes, courses, strict=True):
        assert ax.lines[0].get_ydata() == pytest.approx(course / course[0])
        curves = [line.get_ydata() for line in ax.lines if len(line.get_ydata()) > 2]
        assert np.array(curves)[:, 0] == pytest.approx(1)
        assert np.ptp(np.clip(curves, *ax.get_ylim())) > 0.8 * np.ptp(ax.get_ylim())


def test_a_band_reaches_the_other_wall_first_in_a_third_of_the_successes():
    bands = band_map(debtrec.load(points=101))
    share = bands.share(Outcome.STRONG_SUCCESS, Outcome.WEAK_SUCCESS)
    assert share == pytest.approx(1 / 3, abs=0.02)


@pytest.mark.slow
def test_the_band_overstates_danger_in_a_third_of_the_successes_that_it_flags():
    scenario = debtrec.load(points=101, risk_paths=4_096)
    bands = band_map(scenario)
    flagged = bands.crosses & np.isin(bands.diagram.outcome, ["strong_success", "weak_success"])
    defaults = debtrec.risk(scenario).probability["default"][flagged]
    assert (defaults < 0.01).mean() == pytest.approx(0.35, abs=0.01)


def test_successes_on_average_that_often_default():
    at_risk = debtrec.risk(debtrec.load(risk_points=51, risk_paths=1_024)).success_at_risk
    assert at_risk == pytest.approx({0.1: 0.19, 0.5: 0.08}, abs=0.005)


LOW_VALUE = {"equity": 15_000, "mortgage": 150_000, "ltv": 0.1, "mu": 0.1}
HIGH_VALUE = {"equity": 150_000, "mortgage": 1_500_000, "ltv": 0.1, "mu": 0.1}


@pytest.mark.parametrize("changes", [{}, LOW_VALUE, HIGH_VALUE])
def test_like_for_like_a_success_is_strong_exactly_above_one_half(changes):
    diagram, p, _ = plane(**changes)
    assert p[diagram.outcome == "weak_success"].max() == 0.5
    assert p[diagram.outcome == "strong_success"].min() == 0.51


def test_weak_success_above_one_half_comes_from_comparing_with_scheduled_payments():
    diagram, p, _ = plane(compare_with="scheduled", **LOW_VALUE)
    assert p[diagram.outcome == "weak_success"].max() > 0.5
    assert (diagram.quarters == plane(**LOW_VALUE)[0].quarters).all()
    assert (diagram.quarters_without_recycling == 50).all()


def test_strong_success_below_one_half_comes_only_from_capping_times():
    diagram, p, _ = plane(compare_with="scheduled", **HIGH_VALUE)
    assert p[diagram.outcome == "strong_success"].min() > 0.5
    # Capped at 400 quarters, each of these would seem to beat the 500 without recycling.
    assert diagram.quarters[(diagram.outcome == "weak_success") & (p < 0.5)].min() > 500
    assert (diagram.quarters_without_recycling == 500).all()
