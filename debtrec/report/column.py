"""One strategy of one comparison, with its figures as people read them."""

import math
from typing import NamedTuple

from debtrec.analysis.compare import Comparison, Outlook
from debtrec.report import words
from debtrec.report.voice import Voice
from debtrec.scenario.keys import Scenario
from debtrec.scenario.strategies import TWIN

# The percentiles that stand for them.
BAD, TYPICAL, GOOD = CASES = "10", "50", "90"


class Column(NamedTuple):
    result: Comparison
    name: str

    @property
    def outlook(self) -> Outlook:
        return self.result.strategies[self.name]

    @property
    def scenario(self) -> Scenario:
        return self.outlook.scenario

    @property
    def twin(self) -> "Column":
        return Column(self.result, TWIN)

    @property
    def home_loan_gone(self) -> float:
        """With no shares to sell, that is when it is debt-free, which is known more finely."""
        own = self.outlook
        if Voice(self.scenario).holds_shares or own.debt_free_quarters == math.inf:
            return own.home_loan_gone_quarters
        return own.debt_free_quarters

    def todays(self, value: float) -> float:
        """A sum at the comparison's end, in today's money."""
        return float(words.todays(value, self.scenario, self.result.years))

    def standing(self, lead: float) -> str:
        return words.standing(self.todays(lead))

    def standings(self) -> list[str]:
        """In the bad, the typical and the good case."""
        return [self.standing(self.outlook.lead_percentiles[case]) for case in CASES]

    def wealth(self, case: str) -> str:
        return words.money(self.todays(self.outlook.wealth_percentiles[case]), 3)
