"""Whether a plan can be paid for, and which changes have been tried and found to help."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np

from debtrec.analysis.costs import NOTICEABLE, Costs, Outlay, outlay, steady_costs
from debtrec.analysis.situation import Situation
from debtrec.model.chances import WORTH_A_MENTION
from debtrec.model.costs import forced_sale_chance, historical_gaps
from debtrec.model.tiles import Workers
from debtrec.scenario.changes import Changes
from debtrec.scenario.household import dated_values
from debtrec.scenario.keys import PARAMETERS
from debtrec.scenario.scenario import Scenario

if TYPE_CHECKING:  # it brings the reader of files, which most commands never need
    from debtrec.model.history import History

_TRIAL_PATHS = 2_048
_HELPS_BELOW = 0.95  # as a share of what it was

Mend = Literal["loan_payments", "payment", "loan_term_years", "extra_loan"]  # the key to change


class Replays(NamedTuple):
    """How many starts there are, and how many of them lacked cash, and had to sell shares."""

    starts: int
    short: int
    sold: int


class Alarm(NamedTuple):
    """A sign that the plan cannot be paid for within so many `quarters`."""

    situation: Situation
    quarters: int
    missing: Outlay | None  # what the payment and savings lack; of replays, the most in any
    forced_sale: float  # its chance on random paths; 0 if that is not worth a mention
    mends: list[Mend]
    replays: Replays | None = None


def may_raise_alarm(situation: Situation) -> bool:
    """Whether more can fall due than the home loan's first interest, which has its own caution."""
    scenario = situation.scenario
    return situation.traits.holds_shares or bool(scenario.changes or scenario.investment_loan)


def alarm_in(situation: Situation, costs: Costs, forced_sale: float) -> Alarm | None:
    """Return any alarm about the steady costs, or about this chance of a forced sale."""
    quarters, missing = costs.quarters, costs.missing
    forced_sale *= forced_sale >= WORTH_A_MENTION
    if not (may_raise_alarm(situation) and (missing or forced_sale)):
        return None

    def troubles(trial: Scenario) -> list[float]:
        """Return each figure that the alarm gives: the first gap, the largest, and the chance."""
        gap, few = steady_costs(trial, quarters).missing, min(trial.paths, _TRIAL_PATHS)
        first = gap.first if gap and missing and gap.start <= missing.start else 0
        sale = forced_sale and forced_sale_chance(trial.replace(paths=few), quarters, Workers(1))
        return [first, gap.most if gap else 0, sale]

    return Alarm(situation, quarters, missing, forced_sale, _mends(situation.scenario, troubles))


def alarm_in_history(situation: Situation, history: "History", quarters: int) -> Alarm | None:
    """Return any alarm about the first so many quarters from each start."""
    if not may_raise_alarm(situation):
        return None
    missing, sales = historical_gaps(situation.scenario, history, quarters)
    short, sold = (missing >= NOTICEABLE).any(axis=0).sum(), sales.any(axis=0).sum()
    if not (short or sold):
        return None

    def troubles(trial: Scenario) -> list[float]:
        missing, sales = historical_gaps(trial, history, quarters)
        return [missing[1].max(), missing.max(), sales.any(axis=0).sum()]

    mends, replays = _mends(situation.scenario, troubles), Replays(sales.shape[1], short, sold)
    return Alarm(situation, quarters, outlay(missing.max(axis=1)), 0, mends, replays)


def _mends(scenario: Scenario, troubles: Callable[[Scenario], list[float]]) -> list[Mend]:
    """Try a large change to each key, and return those that lessen a trouble and add to none."""
    term, longest = scenario.loan_term_years, PARAMETERS["loan_term_years"].high
    highest = max(dated_values(scenario, "payment").values())
    trials: dict[Mend, object] = {
        "loan_payments": "extra",
        "payment": min(highest + scenario.house_value / 40, 1e30),
        "loan_term_years": term and min(2 * term, longest),
        "extra_loan": 0,
    }

    before = np.array(troubles(scenario))

    def helps(key: Mend) -> bool:
        others = Changes.gather(change for change in scenario.changes.listed() if change.key != key)
        trial = scenario.replace(**{key: trials[key], "changes": others})
        after = before if trial == scenario else np.array(troubles(trial))
        return bool((after < _HELPS_BELOW * before).any() and (after <= before + 1e-6).all())

    return list(filter(helps, trials))
