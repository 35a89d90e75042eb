"""Households are ranked by wealth only where that is fair."""

import pytest

import debtrec
from debtrec.analysis.compare import plans_of
from debtrec.analysis.ranking import ranking, unfair_differences


def plans(shared, *variants):
    scenarios = (debtrec.load("australia", paths=200, **shared | keys) for keys in variants)
    results = (debtrec.compare(scenario, only="recycle") for scenario in scenarios)
    return {str(place): plans_of(result).featured for place, result in enumerate(results)}


@pytest.mark.parametrize(
    ("shared", "change", "differences"),
    [
        ({}, {"lump_sum": "150k"}, ["wealth"]),
        ({}, {"house_value": "1m"}, ["wealth"]),
        ({"holdings": "90k"}, {"holdings_cost": "10k"}, ["wealth"]),
        ({}, {"savings": "2000/month"}, ["cash"]),
        ({}, {"term_years": 30}, ["cash"]),
        ({}, {"mortgage_rate": "5%"}, ["cash"]),
        ({}, {"q": "10%"}, ["cash"]),
        ({"mortgage": 0, "extra_loan": "200k"}, {"loan_rate": "7%"}, ["cash"]),
        ({}, {"inflation": 0}, ["inflation"]),
        ({}, {"extra_loan": "50k"}, []),
        ({"holdings": "90k", "account": "tax-free"}, {"holdings_cost": "10k"}, []),
        ({}, {"loan_rate": "7%"}, []),
        ({"payment": "4k/month"}, {"mortgage_rate": "5%"}, []),
        ({"payment": "4k/month"}, {"payment": "5k/month", "savings": 0}, []),
    ],
)
def test_what_makes_a_ranking_unfair(shared, change, differences):
    assert unfair_differences(plans(shared, {}, change)) == differences


def test_the_richer_is_found_path_by_path():
    ranked = ranking(plans({}, {"asset_return": "6%"}, {"asset_return": "8%"}))
    assert (ranked.best, ranked.rival, ranked.richer, ranked.same_markets) == ("1", "0", 1, False)
    level = ranking(plans({}, {}, {"ltv": 0.1}))
    assert (level.typical_gap, level.richer, level.poorer, level.same_markets) == (0, 0, 0, True)
    assert ranking(plans({}, {}, {"seed": 1})) is None
