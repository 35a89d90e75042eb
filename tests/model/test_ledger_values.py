"""The ledger's reference values, and figures that people have worked by hand."""

import pytest

import debtrec
from debtrec import Scenario

HOME = Scenario(
    **{"house_value": 900_000, "mortgage": 600_000, "payment": 11_400, "q": 0, "savings": 3_000},
    **{"lump_sum": 100_000, "mortgage_rate": 0.06, "loan_spread": 0.002, "tax_rate": 0.39},
    **{"taxable_gains": 0.5, "dividends": 0.03, "franking": 0.5, "max_lvr": 0.8, "ltv": 0.5},
    **{"asset_return": 0.08, "asset_volatility": 0.16, "s": 0.01, "phi": 0.03, "paths": 1},
)
# For repay, invest, recycle, smith and paper: how to read it, the values, and half a last digit.
REFERENCE = {
    "home loan": (
        lambda outlook: outlook.ledger["home_loan"][4],
        [471_772.77, 590_181.83, 473_425.66, 466_463.36, 466_389.27],
        0.005,
    ),
    "portfolio": (
        lambda outlook: outlook.ledger["portfolio"][4],
        [0, 119_496.64, 122_132.77, 131_904.22, 0],
        0.005,
    ),
    "debt-free": (
        lambda outlook: outlook.debt_free_quarters,
        [49.412255, 48.564152, 43.827052, 41.479286, 39.842903],
        5e-7,
    ),
    "home loan gone": (lambda outlook: outlook.home_loan_gone_quarters, [50, 105, 53, 38, 40], 0),
    "wealth": (
        lambda outlook: outlook.steady_wealth,
        [2_552_864.17, 2_600_061.64, 2_816_524.93, 2_952_986.29, 2_791_268.66],
        0.005,
    ),
    "break-even": (
        lambda outlook: outlook.break_even_return,
        [None, 0.074634, 0.050312, 0.046287, 0.047816],
        5e-7,
    ),
    **{
        stress: (lambda outlook, stress=stress: outlook.stress[stress], [0, *leads], 0.5)
        for stress, leads in {
            "early_crash": [-105_235, 103_425, 230_495, -38_232],
            "worst_crash": [-224_142, -63_468, -46_041, -99_492],
            "lost_decade": [-229_086, -47_309, 8_182, -194_310],
            "rates_up": [-379_173, 32_738, 243_604, 125_930],
        }.items()
    },
    # These two are from a million paths. The room is four standard errors of ours, and rounding.
    "median": (
        lambda outlook: outlook.lead_percentiles["50"],
        [0, -56_000, 140_000, 235_000, 232_000],
        8_000,
    ),
    "behind": (lambda outlook: outlook.behind, [0, 0.572, 0.326, 0.289, 0.208], 0.007),
}


@pytest.fixture(scope="module")
def compared():
    return debtrec.compare(HOME.replace(paths=100_000))


@pytest.mark.parametrize("name", REFERENCE)
def test_reference_values(compared, name):
    read, expected, room = REFERENCE[name]
    assert list(map(read, compared.strategies.values())) == pytest.approx(expected, abs=room)


@pytest.mark.parametrize(
    ("changes", "recycle", "smith"),
    [
        ({"extra_loan": 150_000}, 474_876.32, 561_455.20),
        ({"holdings": 150_000, "holdings_cost": 100_000}, 406_568.83, 505_304.86),
        (
            {"taxable_gains": 1, "inflation": 0.025, "indexed_cost": 1, "min_gains_tax": 0.3},
            251_490.67,
            384_298.63,
        ),
        ({"tax_change_years": 15, "later_tax_rate": 0.16}, 308_784.90, 462_683.99),
        ({"rate_premium": 0.003, "loan_fee": 395}, 219_136.04, 339_747.62),
        ({"credit_years": 3}, 177_010.28, 228_070.47),
    ],
)
def test_one_change(changes, recycle, smith):
    outlooks = debtrec.compare(HOME.replace(**changes), only="recycle,smith").strategies
    leads = outlooks["recycle"].steady_lead, outlooks["smith"].steady_lead
    assert leads == pytest.approx((recycle, smith), abs=0.005)


def test_a_terms_payment_follows_the_rate():
    household = HOME.replace(term_years=25)
    outlooks = debtrec.compare(household).strategies
    leads = [outlooks[name].stress["rates_up"] for name in ("recycle", "smith")]
    assert [household.payment, *leads] == pytest.approx(
        [11_622.34, 70_605.26, 183_012.02], abs=0.005
    )


@pytest.mark.parametrize(
    ("cap", "default", "room"), [(1, 0.68, 0.016), (0.95, 0.19, 0.014), (0.9, 0.023, 0.004)]
)
@pytest.mark.slow
def test_a_lending_cap_cuts_the_chance_of_default(cap, default, room):
    household = debtrec.load(p=0.4, s=-0.01, max_lvr=cap, paths=30_000)
    assert debtrec.simulate(household).probability["default"] == pytest.approx(default, abs=room)


def recycled(years, strategy="recycle", **values):
    plain = {"house_value": 1e6, "mortgage": 500_000, "payment": 0, "q": 0, "p": 1, "paths": 1}
    household = Scenario(**plain | {"lump_sum": 100_000} | values)
    return debtrec.compare(household, years, only=[strategy]).strategies[strategy]


def test_the_first_quarters_lead():
    values = {"mortgage_rate": 0.063, "tax_rate": 0.32, "taxable_gains": 0.5, "dividends": 0.02}
    assert 4 * recycled(0.25, mu=0.0175, **values).steady_lead == pytest.approx(1_276, abs=0.5)


def test_franked_dividends_and_the_refund():
    rows = recycled(0.25, mortgage_rate=0.06, tax_rate=0.39, dividends=0.04, franking=1).ledger
    assert 4 * (rows["dividends"][1] - rows["tax"][1]) == pytest.approx(5_825.71, abs=0.005)


def test_selling_what_is_held():
    values = {"holdings": 150_000, "holdings_cost": 100_000, "tax_rate": 0.39, "taxable_gains": 0.5}
    assert recycled(1, lump_sum=0, **values).ledger["portfolio"][0] == pytest.approx(140_250)


def test_an_indexed_gain():
    values = {"mu": 2 ** (1 / 40) - 1, "inflation": 0.03, "indexed_cost": 1, "tax_rate": 0.5}
    rows = recycled(10, "invest", **values).ledger
    assert rows["tax_on_sale"][40] / 0.5 == pytest.approx(65_608, abs=0.5)


def test_the_growth_that_breaks_even_before_tax_on_gains():
    values = {"mortgage_rate": 0.0619, "tax_rate": 0.39, "dividends": 0.02, "taxable_gains": 0}
    total = recycled(0.25, mu=0.01, **values).break_even_return
    assert 4 * ((1 + total) ** 0.25 - 1) - 0.02 == pytest.approx(0.0256, abs=5e-5)


def test_the_docs_example_of_a_quarterly_payment():
    household = Scenario(mortgage=600_000, mortgage_rate=0.06, term_years=30)
    assert household.payment / 3 == pytest.approx(3_604, abs=0.5)
