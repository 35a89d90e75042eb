"""The follow-up paper's five cases, by its own equations and with the books balanced."""

from functools import cache

import numpy as np
import pytest

import debtrec
from debtrec import Outcome
from debtrec.analysis import followup
from debtrec.analysis.followup import FOLLOWUP_CASES
from debtrec.model.followup import published_hits, published_step
from debtrec.model.outcome import STEADY_OUTCOMES, SUCCESSES
from debtrec.model.steady import course
from debtrec.plots.paper import FIGURES

AUSTRALIAN_HOME, AUSTRALIAN_RENTAL, GERMAN_HOME, GERMAN_RENTAL, SWISS = FOLLOWUP_CASES
HOMES, RENTALS = [AUSTRALIAN_HOME, GERMAN_HOME, SWISS], [AUSTRALIAN_RENTAL, GERMAN_RENTAL, SWISS]
RISING, FALLING = (0.6, 0.015), (0.4, -0.015)  # p and s
# Quarters as published and in ours, for two markets.
TIMES = {
    #                   repaid in RISING  default in FALLING
    AUSTRALIAN_HOME:   ((27.10, 35.65),   (10.78, 4.05)),
    AUSTRALIAN_RENTAL: ((25.85, 31.55),   (23.22, 5.02)),
    GERMAN_HOME:       ((25.86, 30.42),   (11.48, 5.43)),
    GERMAN_RENTAL:     ((25.01, 28.26),   (20.59, 6.86)),
    SWISS:             ((24.20, 25.35),   (14.30, 8.73)),
}  # fmt: skip
STAR_TIMES = {
    AUSTRALIAN_HOME: {2025: (25.8, 33.8), 2008: (55.1, 6.5)},
    AUSTRALIAN_RENTAL: {2025: (24.6, 30.0), 2008: (131.6, 9.5)},
    GERMAN_HOME: {2025: (25.9, 30.8), 2008: (5.5, 3.6)},
    GERMAN_RENTAL: {2025: (24.9, 28.4), 2008: (6.9, 4.2)},
    SWISS: {2025: (25.2, 26.6), 2008: (np.inf, np.inf)},
}
each_case = pytest.mark.parametrize("case", FOLLOWUP_CASES)


@cache
def household(case):
    """The scenario that the figure draws."""
    return next(each for _, each in FIGURES["followup"].questions() if each.title == case)


def published(case, p, s):
    code, quarters, _ = published_hits(household(case), p, s)
    return STEADY_OUTCOMES[code.item()], quarters.item()


def balanced(case, p, s):
    hit = debtrec.first_hit(household(case).replace(p=p, s=s))
    return hit.outcome, hit.quarters


def soonest_first(model, cases, markets):
    return sorted(cases, key=lambda case: model(case, *markets)[1])


def times_on_both_sides(case, markets, digits):
    return tuple(round(model(case, *markets)[1], digits) for model in (published, balanced))


each_model = pytest.mark.parametrize("model", [published, balanced])


@each_case
def test_the_times(case):
    assert tuple(times_on_both_sides(case, at, 2) for at in (RISING, FALLING)) == TIMES[case]
    for model in (published, balanced):
        assert model(case, *RISING)[0] in SUCCESSES
        assert model(case, *FALLING)[0] is Outcome.DEFAULT


@each_model
@pytest.mark.parametrize("cases", [HOMES, RENTALS])
def test_switzerland_repays_first_and_australia_last(model, cases):
    assert soonest_first(model, cases, RISING) == cases[::-1]


@each_model
@pytest.mark.parametrize(("home", "rental"), list(zip(HOMES[:2], RENTALS[:2], strict=True)))
def test_a_rental_repays_sooner_and_defaults_later_than_a_home(model, home, rental):
    assert soonest_first(model, [home, rental], RISING) == [rental, home]
    assert soonest_first(model, [rental, home], FALLING) == [home, rental]


@each_model
def test_among_homes_australia_defaults_first_and_switzerland_last(model):
    assert soonest_first(model, HOMES[::-1], FALLING) == HOMES


def test_among_rentals_switzerland_defaults_first_as_published_and_last_in_ours():
    assert soonest_first(published, RENTALS, FALLING) == RENTALS[::-1]
    assert soonest_first(balanced, RENTALS[::-1], FALLING) == RENTALS


def test_charging_mortgage_interest_to_the_equity_is_enough_to_reverse_that(monkeypatch):
    def charged(scenario, p, s, equity, mortgage):
        next_equity, next_mortgage = published_step(scenario, p, s, equity, mortgage)
        return next_equity - scenario.mortgage_rate / 4 * mortgage, next_mortgage

    monkeypatch.setattr("debtrec.model.followup.published_step", charged)
    assert soonest_first(published, RENTALS[::-1], FALLING) == RENTALS


@each_case
def test_the_stars(case):
    stars = FOLLOWUP_CASES[case].stars
    assert {year: times_on_both_sides(case, stars[year], 1) for year in stars} == STAR_TIMES[case]
    assert published(case, *stars[2025])[0] in SUCCESSES
    assert balanced(case, *stars[2025])[0] in SUCCESSES
    # The follow-up calls it permanent when nothing ends by its horizon. Our solver proves it.
    expected = (Outcome.UNRESOLVED, Outcome.PERMANENT) if case == SWISS else (Outcome.DEFAULT,) * 2
    assert (published(case, *stars[2008])[0], balanced(case, *stars[2008])[0]) == expected


@each_case
def test_the_published_house_gains_interest_and_ours_follows_its_price(case):
    scenario, quoted, (p, s) = household(case), FOLLOWUP_CASES[case], RISING
    rm, rb = ((1 + rate) ** 0.25 - 1 for rate in (quoted.mortgage_rate, quoted.loan_rate))
    equity, mortgage = scenario.equity, scenario.mortgage
    house = equity + mortgage
    gain = sum(published_step(scenario, p, s, equity, mortgage)) - (1 + s) * house
    loan_interest = (1 - quoted.loan_shield) * rb * scenario.ltv * equity
    assert gain > 0
    assert gain == pytest.approx((1 + quoted.mortgage_shield) * rm * mortgage - loan_interest)

    ours = course(scenario.replace(p=p, s=s), 20)
    assert ours.wealth + ours.net_debt == pytest.approx(house * (1 + s) ** np.arange(21), rel=1e-12)


def test_without_interest_the_two_diagrams_are_the_same():
    scenario = debtrec.load("reference", y="s=-6%..6%", points=40)
    theirs, ours = followup.published_phase(scenario), followup.balanced_phase(scenario)
    assert np.array_equal(theirs.codes, ours.codes) and len(np.unique(ours.codes)) == 4
    # They interpolate differently inside a quarter, so only the quarter is the same.
    assert np.array_equal(np.ceil(theirs.quarters), np.ceil(ours.quarters))


def test_ours_is_cut_off_at_400_quarters_too():
    shares_cut_off = []
    for case in FOLLOWUP_CASES:
        scenario = household(case).replace(points=201)
        whole, shown = debtrec.phase(scenario), followup.balanced_phase(scenario)
        in_time = whole.quarters <= 400
        assert np.array_equal(shown.outcome, np.where(in_time, whole.outcome, Outcome.UNRESOLVED))
        assert np.array_equal(shown.quarters, np.where(in_time, whole.quarters, np.inf))
        shares_cut_off.append(np.mean(np.isfinite(whole.quarters) & ~in_time))
    assert round(max(shares_cut_off), 2) == 0.04
