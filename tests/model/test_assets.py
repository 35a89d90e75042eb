"""Several assets, against reference values, separate draws for each asset, and a lone asset."""

import math
from statistics import NormalDist

import numpy as np
import pytest
import slow_rules as slow
from running import slow_except

import debtrec
from debtrec import InputError, Scenario, load
from debtrec.analysis.risk import share_unlike_steady
from debtrec.kernels import rules as kernel
from debtrec.model import paths
from debtrec.model.assets import sigma_at, sigma_moments, thresholds, winner_chances
from debtrec.model.markets import joint_typical_return, joint_volatility
from debtrec.scenario.keys import MOST_ASSETS

# As in test_rules.py, by the number of assets and their correlation.
REFERENCE = {
    (2, 0): (0.561, 0.125, 0.487),
    (10, 0): (0.417, 0.027, 0.976),
    (10, 0.3): (0.485, 0.065, 0.708),
}


@pytest.mark.parametrize("portfolio", slow_except(REFERENCE, (10, 0.3)), ids=str)
@pytest.mark.slow
def test_reference_values(portfolio):
    scenario = load("reference", assets=portfolio[0], asset_correlation=portfolio[1])
    points = {"p": np.array([0.4, 0.8, 0.45]), "s": np.array([-0.01, -0.02, 0.005])}
    chances = paths.endings(scenario, points, 200_000, paths.Workers()).probability
    found = *chances["default"][:2], chances["unresolved"][2]
    assert found == pytest.approx(REFERENCE[portfolio], abs=0.005)
    hit = debtrec.first_hit(scenario.replace(p=0.4, s=-0.01))
    assert hit.quarters == pytest.approx(192.8191, abs=5e-5) and hit.quadrant == "III"


@pytest.mark.parametrize(
    ("p", "assets", "correlation"), [(0.4, 2, 0), (0.8, 10, 0.3), (0.03, 100, 0.9), (0.55, 100, 0)]
)
def test_the_winners_are_as_when_each_asset_is_drawn(p, assets, correlation):
    generator, draws = np.random.default_rng(0), 100_000
    shared, own = generator.normal(size=(draws, 1)), generator.normal(size=(draws, assets))
    luck = math.sqrt(correlation) * shared + math.sqrt(1 - correlation) * own
    drawn = (luck > -NormalDist().inv_cdf(p)).sum(axis=1)
    ours = np.searchsorted(thresholds(p, assets, correlation), generator.normal(size=draws))
    expected = winner_chances(p, assets, correlation).cumsum()
    for winners in (drawn, ours):
        at_most = np.bincount(winners, minlength=assets + 1).cumsum() / draws
        assert np.abs(at_most - expected).max() < 1.95 / math.sqrt(draws)  # Kolmogorov's 0.1%


@pytest.mark.slow
def test_the_winners_chances_are_those_of_a_fine_integral():
    generator = np.random.default_rng(1)
    for correlation in (0, 1e-9, 1e-3, 0.1, 0.5, 0.9, 0.999):
        for assets in (2, 7, MOST_ASSETS):
            keys = generator.uniform(0.001, 0.999), assets, correlation
            assert winner_chances(*keys) == pytest.approx(slow.winner_chances(*keys), abs=1e-10)


@pytest.mark.parametrize("p", [0, 1e-30, 0.5, 1 - 1e-16, 1])
@pytest.mark.parametrize("correlation", [0, 1e-30, 0.5, 1 - 1e-16])
def test_the_winners_keep_their_mean_at_the_extremes(p, correlation):
    chances, levels = winner_chances(p, 100, correlation), thresholds(p, 100, correlation)
    assert (chances.sum(), chances @ np.linspace(0, 1, 101)) == pytest.approx((1, p), abs=1e-12)
    assert (levels[1:] >= levels[:-1]).all()


def test_two_assets_at_even_odds_agree_by_the_arcsine_law():
    both = 1 / 4 + math.asin(0.6) / (2 * math.pi)
    assert winner_chances(0.5, 2, 0.6) == pytest.approx([both, 1 - 2 * both, both], abs=1e-13)


@pytest.mark.parametrize("keys", [{}, {"asset_shocks": "normal"}, {"ltv_rule": "ltv / 2"}])
def test_one_asset_or_shared_luck_gives_the_lone_assets_paths(keys):
    plain = Scenario(p=0.55, s=-0.012, correlation=0.4, paths=640, risk_paths=640, **keys)
    lone = debtrec.simulate(plain)
    for portfolio in ({"assets": 49, "asset_correlation": 1}, {"asset_correlation": 0.3}):
        run = debtrec.simulate(plain.replace(**portfolio))
        assert np.array_equal(run.ended_by, lone.ended_by)
        assert run.equity.examples[:5] == pytest.approx(lone.equity.examples[:5], rel=1e-12)
    axes = {"x": "assets=1..100", "y": "asset_correlation", "risk_points": 3}
    default = debtrec.risk(plain.replace(**axes)).probability["default"]
    assert {*default[:, 0], *default[-1]} == {lone.probability["default"]}
    assert default[0, -1] < lone.probability["default"]


@pytest.mark.parametrize(("assets", "shared", "link"), [(2, 0, 0), (10, 0.3, -0.8), (100, 0, 0.9)])
@pytest.mark.slow
def test_the_exact_variances_are_those_of_the_paths(assets, shared, link):
    scenario = Scenario(p=0.7, assets=assets, asset_correlation=shared, correlation=link)
    scenario = scenario.replace(horizon_years=2, paths=200_000, phi=0.002, q=0.1)
    run, lone = (debtrec.simulate(one) for one in (scenario, scenario.replace(assets=1, paths=64)))
    for name in ("equity", "mortgage"):
        curve = getattr(run, name)
        assert curve.sample_sd == pytest.approx(curve.sd, rel=0.01)
        assert np.array_equal(curve.mean, getattr(lone, name).mean)
        assert (curve.sd[1:] < 0.9 * getattr(lone, name).sd[1:]).all()


@pytest.mark.parametrize("shocks", ["two-point", "normal"])
@pytest.mark.slow
def test_the_stated_volatility_and_typical_return_are_the_paths(shocks):
    scenario = Scenario(p=0.6, mu=0.2, assets=5, asset_correlation=0.3, asset_shocks=shocks)
    normals = np.random.default_rng(0).normal(size=(100_000, 4))
    gains = np.array([gain for gain, *_ in slow.from_shocks(scenario, normals)])
    assert joint_volatility(scenario) == pytest.approx(2 * gains.std(), rel=0.01)
    assert joint_typical_return(scenario) == pytest.approx(
        np.expm1(4 * np.log1p(gains).mean()), abs=5e-3
    )


def test_sigmas_moments_are_those_of_its_quantiles():
    scenario = Scenario(p=0.3, assets=7, asset_correlation=0.2)
    luck = np.linspace(-8, 8, 400_001)
    moments = np.cov(sigma_at(scenario, luck), luck, aweights=np.exp(-(luck**2) / 2), ddof=0)
    assert sigma_moments(scenario) == pytest.approx(moments[0], abs=1e-4)


def test_the_kernel_has_room_for_the_most_assets():
    assert kernel.FIRST_FORMULA_FIELD - kernel.FIRST_THRESHOLD == MOST_ASSETS


@pytest.mark.parametrize("points", [2, 101])
def test_an_axis_takes_each_whole_number_once(points):
    scenario = Scenario(y="assets=3..9", points=points, risk_points=points, risk_paths=1)
    for values in (debtrec.phase(scenario).y, debtrec.risk(scenario).y):
        assert values.tolist() == [3, 4, 5, 6, 7, 8, 9]


def test_solve_finds_the_fewest_assets_that_meet_a_goal():
    scenario = Scenario(p=0.8, s=-0.02, paths=2_000)
    solution = debtrec.solve(scenario, "assets", years=100, confidence=0.95)
    assert solution.values.tolist() == list(range(1, 101)) and solution.value % 1 == 0
    for assets, meets in ((solution.value - 1, False), (solution.value, True)):
        default = debtrec.simulate(scenario.replace(assets=assets)).probability["default"]
        assert (default <= 0.05) == meets


def test_a_rule_reads_a_whole_number_of_assets():
    scenario = Scenario(p=0.3, s=-0.012, ltv_rule="1 if assets == 4 else 0")
    line = debtrec.slice(scenario, "assets=1..6")
    assert [change.at for change in line.transitions] == pytest.approx([3.5, 4.5])
    with pytest.raises(InputError, match=r"assets\[1\]: 2.5 is not a whole number"):
        debtrec.sweep(scenario, assets=[1, 2.5, 4])


def test_paths_that_would_overflow_are_refused():
    with pytest.raises(InputError, match="horizon_years"):
        debtrec.simulate(Scenario(assets=2, p=0.1, s=0.25, horizon_years=1_000))


def test_many_assets_follow_the_average_only_if_house_prices_do():
    def unlike(**keys):
        plane = {"y": "s=-4%..2%", "risk_points": 20, "risk_paths": 128}
        return share_unlike_steady(debtrec.risk(load("reference", **plane, **keys)))

    assert unlike() > unlike(assets=100) > 0.07
    assert unlike(phi=0) > unlike(phi=0, assets=10) > 0.02 > unlike(phi=0, assets=100)
    assert unlike(phi=0, q=0, mu=0) == 0  # nothing is left to chance
