"""What a scenario says, in its own keys and in everyday terms."""

from collections.abc import Collection

from debtrec.analysis.situation import Idleness, Situation
from debtrec.report import words
from debtrec.report.blocks import GLUE, Block, Heading
from debtrec.report.changes import changes_text, rate_range
from debtrec.report.costs import cost_in_brief
from debtrec.report.measures import stated
from debtrec.report.wording import Wording, security_of
from debtrec.scenario.household import keys_that_rules_use
from debtrec.scenario.keys import DEFAULTS, MODEL_KEYS, PAPER_KEYS, RULES, UNTAXED_KEYS
from debtrec.scenario.scenario import inactive_keys, is_given
from debtrec.scenario.strategies import RECYCLE
from debtrec.scenario.units import Unit

_MOST_CHANGES_TOLD = 2
_WHY_NOTHING: dict[Idleness, str] = {
    "strategy": "under strategy {strategy}, {meaning}",
    "no_mortgage": "there is no mortgage. To borrow to invest, {mends}",
    "no_share": "invested_share is 0",
    "no_cash": "there is no spare cash. Give lump_sum or savings",
    "no_loan": "there is no extra_loan. Give one",
    "no_ltv": "ltv is 0",
    "no_credit": "the lender allows no borrowing",
}


def summary(situation: Situation) -> list[Block]:
    """Return the values used, but for those that an axis or historical data replace."""
    sentences = [*household(situation), *changes_text(situation), what_it_does(situation)]
    sentences += [*Wording(situation).tax_doubts, *_borrowing(situation), *_margin(situation)]
    sentences += markets(situation)
    lines = (f"  {line}" for line in (key_values(situation), *formulas(situation), *sentences))
    return [Heading(f"Assumed for {situation.scenario.title}"), *lines]


def formulas(situation: Situation) -> list[str]:
    """Return a line for each rule, as a file has it."""
    return [f"{key}: {formula}" for key, formula in situation.rules.items()]


def telling_keys(situation: Situation) -> list[str]:
    """Return the keys that describe the scenario: the paper's, and any other that it uses."""
    scenario, varied = situation.scenario, situation.varied
    hidden = {*varied, *inactive_keys(scenario, *varied), *situation.ignored_keys}
    hidden |= {"strategy", "changes", *RULES}  # these get lines of their own
    if situation.is_tax_free:
        hidden |= {*UNTAXED_KEYS}
    if not situation.pays_on_top:
        hidden.add("loan_payments")
    if situation.has_no_mortgage:
        hidden |= {
            "ltv",
            "term_years",
            *(key for key in ("payment", "q") if not situation.has(key)),
        }
        hidden |= set() if is_given(scenario, "mortgage_rate") else {"mortgage_rate"}
    shown = [name for name in MODEL_KEYS if name not in hidden]
    always = {*PAPER_KEYS, *keys_that_rules_use(scenario, scenario.strategy)}
    return [key for key in shown if key in always or getattr(scenario, key) != DEFAULTS[key]]


def key_values(situation: Situation, hidden: Collection[str] = (), mark: str = "*") -> str:
    """List the keys with their values. Those left to their default get the `mark`."""
    scenario, names = (
        situation.scenario,
        [key for key in telling_keys(situation) if key not in hidden],
    )
    marks = {name: "" if is_given(scenario, name) else mark for name in names}
    values = [f"{name}{GLUE}{stated(name, scenario)}{marks[name]}" for name in names]
    return ", ".join(values) + (f" ({mark}{GLUE}default)" if any(marks.values()) else "")


def premise(situation: Situation, briefly: bool = False, subject: str = "That") -> str:
    """State the loans and the cash, since a flag for one sum leaves the others in place.

    If it is said `briefly`, a long list of changes is only counted, and one sum at most is monthly.
    """
    scenario, traits, percent = situation.scenario, situation.traits, Unit.PERCENT.show
    home = f"a home loan of {scenario.mortgage:,.0f} at {percent(scenario.mortgage_rate)}"
    if traits.opens_loan and scenario.rate_premium:
        home += f" ({percent(scenario.mortgage_rate + scenario.rate_premium)} once it is split)"
    payment = words.monthly(scenario.payment)
    if briefly and scenario.savings:
        payment = f"{4 * scenario.payment:,.0f} a year"
    if not scenario.mortgage:
        home = f"a home of {scenario.house_value:,.0f} that is paid off"
        home += f", paying in {payment}" if scenario.payment else ""
    elif briefly and scenario.term_years:
        home += f" over {words.counted(scenario.term_years, 'year')}"
    else:
        home += f", paid at {payment}"
    sentences = [f"{subject} is for {home}, with {_spare_cash(situation) or 'no spare cash'}."]
    if traits.invests_cash and scenario.invested_share < 1 and scenario.mortgage:
        share = percent(scenario.invested_share)
        sentences.append(f"Of the spare cash, {share} is invested, and the rest repays.")
    if scenario.extra_loan and traits.opens_loan:
        sentences.append(_extra_loan(situation))
    if briefly and (count := len(scenario.changes.listed())) > _MOST_CHANGES_TOLD:
        rates = f", under which the investment loan {rate_range(situation)}"
        return " ".join(
            [*sentences, f"It has {count} dated changes{rates * bool(situation.later_loan_rates)}."]
        )
    return " ".join([*sentences, *changes_text(situation)])


def _extra_loan(situation: Situation) -> str:
    scenario, rate = situation.scenario, Unit.INTEREST.show(situation.loan_rates[0])
    asked, rate = (
        f"{scenario.extra_loan:,.0f}",
        rate + " at first" * bool(situation.later_loan_rates),
    )
    if scenario.loan_term_years:
        rate += f" over {words.counted(scenario.loan_term_years, 'year')}"
    if drawn := [loan.drawn for loan in situation.cut_loans if not loan.years]:
        return f"The lender allows {drawn[0]:,.0f} of the {asked} that you ask for, at {rate}."
    more = " more" if scenario.mortgage or scenario.investment_loan else ""
    return f"You borrow {asked}{more}, at {rate}."


def monthly_sums_in_premise(situation: Situation) -> int:
    """Return how many the brief premise has."""
    scenario = situation.scenario
    return bool(scenario.savings or (scenario.payment and not scenario.term_years))


def household(situation: Situation) -> list[str]:
    """Say what is paid on the home loan, and what cash is spare."""
    scenario, sentences = situation.scenario, []
    has_own_loan = situation.uses("mortgage", "mortgage_rate")
    if situation.has_no_mortgage and not scenario.payment:
        sentences.append("Has no mortgage.")
    elif scenario.payment_rule:
        sentences.append("Pays what payment_rule says each quarter, with or without recycling.")
    elif situation.uses("payment") and (scenario.term_years is None or has_own_loan):
        pays = f"Pays {scenario.payment / 3:,.0f} a month"
        if has_own_loan and (interest := scenario.mortgage * scenario.mortgage_rate / 12):
            pays += f"; interest starts at {interest:,.0f} a month"
        sentences.append(f"{pays}.")
    return [*sentences, f"Has {spare}."] if (spare := _spare_cash(situation)) else sentences


def _spare_cash(situation: Situation) -> str:
    """Return a phrase such as "100,000 in cash and 1,000 a month to spare", or else ""."""
    scenario = situation.scenario
    has_loan = scenario.investment_loan and situation.uses("investment_loan")
    owed = f" (with {scenario.investment_loan:,.0f} owed on them)" if has_loan else ""
    spare = {
        "holdings": f"{scenario.holdings:,.0f} in shares{owed}",
        "lump_sum": f"{scenario.lump_sum:,.0f} in cash",
        "savings": f"{scenario.savings / 3:,.0f} a month to spare",
    }
    parts = [text for key, text in spare.items() if getattr(scenario, key) and situation.uses(key)]
    return words.listed(parts) if parts else ""


def shares(situation: Situation) -> list[str]:
    """Say what the investment does in a year, if the strategy has one."""
    scenario, traits = situation.scenario, situation.traits
    if not (situation.uses("asset_return") and (traits.holds_shares or traits.bets)):
        return []
    average = (
        f"averages {scenario.asset_return:+.1%} a year, with volatility "
        f"{scenario.asset_volatility:.1%}"
    )
    typical = f"so a typical run compounds at {situation.joint_typical_return:+.1%}"
    if scenario.assets == 1 and situation.uses("assets"):
        return [f"The investment {average}, {typical}."]
    if not situation.uses("assets", "asset_correlation"):
        return [f"Each asset {average}."]
    return [
        f"Each of the {scenario.assets} assets {average}. Together their volatility is "
        f"{situation.joint_volatility:.1%}, {typical}."
    ]


def markets(situation: Situation) -> list[str]:
    """Say what shares and house prices do in a year."""
    scenario, sentences = situation.scenario, shares(situation)
    if situation.uses("s"):
        swing = f", with volatility {2 * scenario.phi:.1%}" if situation.uses("phi") else ""
        if swing and situation.has_collateral:
            swing += f", so a typical run compounds at {situation.typical_growth:+.1%}"
        prices = security_of(situation).prices
        sentences.append(f"{prices} average {(1 + scenario.s) ** 4 - 1:+.1%} a year{swing}.")
    return sentences


def _margin(situation: Situation) -> list[str]:
    """Say when the lender sells."""
    if not situation.has_collateral:
        return []
    margin, is_known = situation.scenario.margin_lvr, situation.uses("margin_lvr")
    share = Unit.PERCENT.show(margin) if margin and is_known else "margin_lvr"
    sentences = [
        f"The lender sells the collateral as soon as all debt reaches {share} of its value, even "
        "between quarters."
    ]
    if not situation.varied and 0 < (fall := situation.fall_to_sale) < 1:
        sentences.append(f"At the start, a fall of {fall:.0%} would do that.")
    return [" ".join([*sentences, "What is left after a sale is not followed."])]


def what_it_does(situation: Situation) -> str:
    traits, strategy, meaning = (
        situation.traits,
        situation.scenario.strategy,
        Wording(situation).meaning,
    )
    if situation.idleness:
        mends = ["give extra_loan"] * (not situation.has("extra_loan"))
        mends += [f"use strategy {RECYCLE}"] * (not traits.opens_loan)
        why = _WHY_NOTHING[situation.idleness]
        why = why.format(strategy=strategy, meaning=meaning, mends=" and ".join(mends))
        return f"Nothing is recycled: {why}."
    if traits.bets:
        key = "ltv_rule" if "ltv_rule" in situation.rules else "ltv"
        return f"Borrows a share of the equity ({key}) to invest each quarter."
    return f"Strategy {strategy}: {meaning}."


def _borrowing(situation: Situation) -> list[str]:
    """Say how much is borrowed, and what that costs."""
    # Where an axis replaces a mere default, the scenario has no course of its own to tell of.
    if situation.has_loan and all(is_given(situation.scenario, key) for key in situation.varied):
        return [_peaks(situation)]
    if situation.pays_on_top and situation.uses("extra_loan", "investment_loan"):
        where = "At the scenario's own rates: " * bool(situation.varied)
        return [where + " ".join(cost)] if (cost := cost_in_brief(situation.costs)) else []
    bets = situation.has_loan and situation.traits.bets
    if bets and not situation.rules and situation.uses("ltv", "equity", "mortgage", "max_lvr"):
        return [
            f"That loan starts at {situation.borrowing.first_loan:,.0f}, and follows the equity."
        ]
    return []


def _peaks(situation: Situation) -> str:
    first_loan, peaks, _, cut_short_by = situation.borrowing
    where = "In steady markets" + " at the scenario's own values" * bool(situation.varied)
    if peaks.borrowed == 0:
        causes = ["ltv_rule"] * ("ltv_rule" in situation.rules) + ["max_lvr", "credit_years"]
        return f"{where}, nothing is borrowed to invest: see {words.listed(causes)}."
    reach, all_reach, security = "peaks at", "peaks at", security_of(situation)
    if cut_short_by:
        limits = {
            "default": f"by the time that {security.loss}",
            "horizon": f"within {Wording(situation).horizon}",
        }
        reach, all_reach = f"{limits[cut_short_by]} reaches", "reaches"
    peak = words.money(peaks.borrowed, 3)
    sentences = [
        f"{where}, the investment loan starts at {first_loan:,.0f} and {reach} {peak}.",
        f"All debt {all_reach} {peaks.share:.1%} of the {security.name}'s value.",
    ]
    return " ".join([*sentences, *cost_in_brief(situation.costs)])
