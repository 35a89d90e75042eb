"""The phrases that a household's situation picks, for sentences and pictures alike."""

import math
import re
from typing import NamedTuple

from debtrec.analysis.result import Result, situation_of
from debtrec.analysis.situation import Baseline, Situation
from debtrec.model.outcome import Outcome
from debtrec.report.other_plan import what_differs
from debtrec.report.words import capital, counted, years
from debtrec.scenario.scenario import Scenario
from debtrec.scenario.strategies import STRATEGIES, TWIN
from debtrec.scenario.units import Unit


class BaselinePhrases(NamedTuple):
    """What strategy `repay` amounts to for one kind of household; or the other plan."""

    name: str  # as in "by just repaying"
    in_full: str  # as in "ahead of just repaying the home loan"
    # Only for a way of repaying, and not for another plan.
    gist: str = ""
    meaning: str = ""

    @property
    def noun(self) -> str:
        """As in "lead over repaying"."""
        return self.name.removeprefix("just ")


_BASELINES: dict[Baseline, BaselinePhrases] = {
    "repaying": BaselinePhrases(
        "just repaying",
        "just repaying the home loan",
        STRATEGIES[TWIN].gist,
        STRATEGIES[TWIN].meaning,
    ),
    "not_borrowing": BaselinePhrases(
        "not borrowing",
        "not borrowing",
        "do not borrow",
        "nothing is borrowed, and spare cash buys shares",
    ),
    "full_offset": BaselinePhrases(
        "keeping the offset full",
        "keeping the offset full and investing the rest",
        "keep the offset full",
        "cash keeps the offset full, so the home loan costs no interest, and the rest buys shares",
    ),
    "selling_up": BaselinePhrases(
        "selling up",
        "selling up: selling the shares to repay their loan",
        "sell the shares, repay",
        "the shares are sold to repay their loan; spare cash pays any home loan, and then buys "
        "shares",
    ),
}
_SUBJECTS = {
    "baseline": "{baseline}",
    "as_named": "{strategy}",
    "borrows": "borrowing to invest",
    "borrows_and_recycles": "borrowing and recycling",
    "keeps_shares": "keeping your shares",
    "keeps": "keeping your loan",
    "keeps_and_borrows": "keeping your loan and borrowing more",
    "keeps_and_more": "keeping your loan, with {strategy},",
}


class SecurityPhrases(NamedTuple):
    """How what backs the debt is spoken of, and its loss: the outcome `default`."""

    name: str  # as in "the house's value"
    loan: str
    paid_off: str  # as in "is the house repaid sooner?"
    prices: str
    loss: str  # as in "the equity is wiped out after 3 years"
    households_loss: str  # the same, with a {} for whose it is
    meaning: str  # as in "default (equity wiped out)"
    state: str  # as in "Default (no equity left)"
    label: str  # of a region or a colour bar
    chance: str  # as in "Chance of default"
    path_does: str  # as in "no path loses all its equity"
    paths_do: str  # as in "too many paths lose all their equity"
    paths_state: str  # as in "Paths with no equity"
    renames: tuple[
        tuple[str, str], ...
    ] = ()  # words in the keys' labels and in the strategies' meanings

    def renamed(self, label: str) -> str:
        for old, new in self.renames:
            for case in (str, capital):
                label = re.sub(rf"\b{case(old)}\b", case(new), label)
        return label


_HOUSE = SecurityPhrases(
    name="house",
    loan="mortgage",
    paid_off="house",
    prices="House prices",
    loss="the equity is wiped out",
    households_loss="{}'s equity is wiped out",
    meaning="equity wiped out",
    state="no equity left",
    label="Default",
    chance="chance of default",
    path_does="loses all its equity",
    paths_do="lose all their equity",
    paths_state="with no equity",
)
_COLLATERAL = SecurityPhrases(
    name="collateral",
    loan="loan",
    paid_off="loan",
    prices="The collateral's prices",
    loss="the lender sells the collateral",
    households_loss="the lender sells {}'s collateral",
    meaning="the lender sells",
    state="the lender sells",
    label="Lender sells",
    chance="chance of a sale",
    path_does="ends in a sale",
    paths_do="end in a sale",
    paths_state="ended by a sale",
    renames=(
        ("house", "collateral"),
        ("home loan", "loan"),
        ("home", "loan"),
        ("mortgage", "loan"),
    ),
)


def security_of(source: Scenario | Situation) -> SecurityPhrases:
    situation = source if isinstance(source, Situation) else Situation(source)
    return _COLLATERAL if situation.has_collateral else _HOUSE


class DebtPhrases(NamedTuple):
    """How the end of the debt is spoken of. A bare {} takes the baseline's name."""

    success: str
    repays: str
    repaid: str
    twin: str
    equity: str
    mortgage: str
    steady_heading: str
    sooner_heading: str
    added_risk: str
    sooner_chance: str


_REPAYING = DebtPhrases(
    success="the {security.loan} is repaid",
    repays="repays the {security.loan}",
    repaid="repaid",
    twin="without recycling",
    equity="equity",
    mortgage="{security.loan}",
    steady_heading="{ending}, and when",
    sooner_heading="is the {security.paid_off} repaid sooner than without recycling?",
    added_risk="Change due to recycling",
    sooner_chance="Chance of repaying sooner",
)
_HOLDING_SHARES = DebtPhrases(
    success="selling the shares would clear all debt",
    repays="could clear all debt",
    repaid="debt-free",
    twin="by {}",
    equity="wealth",
    mortgage="net debt",
    steady_heading="time to be debt-free, in steady markets",
    sooner_heading="debt-free sooner than by {}?",
    added_risk="Change from {}",
    sooner_chance="Chance to be debt-free sooner",
)


class SteadyPhrases(NamedTuple):
    """How steady markets are spoken of. Only in the paper's equation do they give the mean."""

    adverb: str
    line: str  # as in "Average: phase boundary"
    household: str
    curve: str  # as in "Steady wealth"
    risk_heading: str
    ending: str


_AVERAGE = SteadyPhrases(
    "on average",
    "Average",
    "Average household",
    "Exact mean",
    "the chances behind the average",
    "how the average household ends",
)
_STEADY = SteadyPhrases(
    "in steady markets",
    "Steady markets",
    "Steady markets",
    "Steady",
    "the chance of each ending",
    "how it ends in steady markets",
)


def _subject(situation: Situation) -> str:
    baseline, strategy = _BASELINES[situation.baseline].noun, situation.traits.subject
    return _SUBJECTS[situation.activity].format(baseline=baseline, strategy=strategy)


def _two_plans(situation: Situation, other: Situation) -> tuple[BaselinePhrases, str]:
    """Name the other plan by what differs, and then the household's own."""
    apart, has_own_strategy = what_differs(situation), "strategy" in situation.differences
    if not has_own_strategy:
        in_full = f"the same plan with {apart}" if apart else "the same plan"
        return BaselinePhrases("the other plan", in_full), "your plan"
    ours, theirs = _subject(situation), _subject(other).rstrip(",")
    if ours.rstrip(",") == theirs:
        ours, theirs = situation.traits.subject, other.traits.subject
    if other.activity == "baseline":
        theirs = _BASELINES[other.baseline].name
    in_full = f"{theirs}, with {apart}" if apart else theirs
    return BaselinePhrases("the other plan" if apart else theirs, in_full), ours


class Wording:
    """How to speak of one result, or of one household in it."""

    def __init__(self, source: Result | Situation) -> None:
        self.situation = situation = situation_of(source) if isinstance(source, Result) else source
        self.scenario, traits = situation.scenario, situation.traits
        self._repaying = _BASELINES[situation.baseline]
        self.baseline, self.subject = self._repaying, _subject(situation)  # of any lead
        if situation.other:
            self.baseline, self.subject = _two_plans(situation, situation.other)
        row = _HOLDING_SHARES if traits.holds_shares else _REPAYING
        self.steady = _AVERAGE if situation.is_exact else _STEADY
        self.security = security_of(situation)
        blanks = {"ending": self.steady.ending, "security": self.security}
        self.debt = DebtPhrases(*(phrase.format(self.baseline.name, **blanks) for phrase in row))
        self.repaid, self.twin = self.debt.repaid, self.debt.twin
        self.strategy = "recycling" if traits.bets else self.subject  # as the paper calls its own
        self.horizon = counted(self.scenario.horizon_years, "year")
        has_both = situation.has_loan and not (traits.bets or situation.has_no_mortgage)
        self.loans = "the loans" if has_both else "the loan"

    @property
    def gist(self) -> str:
        """A few words on the strategy, for a chart."""
        situation, traits = self.situation, self.situation.traits
        if situation.activity == "baseline":
            return self._repaying.gist
        if traits.keeps_holdings and situation.activity in ("keeps", "keeps_and_more"):
            return "keep shares and loan"
        if situation.has_no_mortgage and traits.invests_cash:
            return "borrow and buy" if traits.recycles else "keep the shares"
        if situation.activity == "keeps_shares":
            return "keep the shares"
        return traits.gist

    @property
    def meaning(self) -> str:
        """What the strategy does, as a clause."""
        situation, traits, share = (
            self.situation,
            self.situation.traits,
            self.scenario.invested_share,
        )
        if situation.activity == "baseline":
            return self.security.renamed(self._repaying.meaning)
        meaning = traits.meaning
        if situation.has_no_mortgage and (traits.invests_cash or traits.bets):
            meaning = "spare cash buys shares"
            if traits.recycles:
                meaning = "any extra loan against the house buys shares, and so does spare cash"
        elif traits.invests_cash and situation.uses("invested_share") and share < 1:
            meaning += (
                f"; that is for {Unit.PERCENT.show(share)} of the cash, and the rest just repays"
            )
        if situation.baseline == "selling_up":
            kept = "kept" if situation.keeps_loan else "sold and repaid"
            return f"your shares and their loan are {kept}; {meaning}"
        return self.security.renamed(meaning)

    @property
    def tax_doubts(self) -> list[str]:
        """The strategy's doubt about tax, if the household claims that deduction at all."""
        claims = self.situation.deducts_loan and not self.situation.has_no_mortgage
        return [doubt] if (doubt := self.situation.traits.caution) and claims else []

    def time(self, quarters: float) -> str:
        """Return a steady time in years. It is "never" only where that can be proved."""
        if quarters < math.inf:
            return years(quarters)
        return "never" if self.situation.is_exact else f"over {self.horizon}"

    def name_of(self, outcome: Outcome) -> str:
        if outcome is Outcome.WEAK_SUCCESS and self.situation.idleness:
            return "nothing recycled"
        return outcome.replace("_", " ")

    def explained(self, outcome: Outcome) -> str:
        """Return the outcome's name with its meaning, as "default (equity wiped out)"."""
        no_sooner = "repaid" if self.situation.idleness else f"{self.repaid}, no sooner"
        meanings = {
            Outcome.STRONG_SUCCESS: f"{self.repaid} sooner",
            Outcome.WEAK_SUCCESS: no_sooner,
            Outcome.DEFAULT: self.security.meaning,
            Outcome.PERMANENT: "never repaid",
            Outcome.UNRESOLVED: "still owing",
        }
        return f"{self.name_of(outcome)} ({meanings[outcome]})"
