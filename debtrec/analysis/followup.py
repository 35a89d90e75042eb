"""The follow-up paper's five cases, as published and with the books balanced."""

from functools import partial
from typing import NamedTuple

from debtrec.analysis.phase import PhaseDiagram, phase, phase_by, up_to_horizon
from debtrec.model.followup import published_hits
from debtrec.scenario.scenario import Scenario


class FollowupCase(NamedTuple):
    """One country and use of the house. Rates are yearly and compounded, and growth quarterly."""

    loan_rate: float
    mortgage_rate: float
    loan_shield: float  # tb
    mortgage_shield: float  # tm
    growth_2025: float
    growth_2008: float

    @property
    def stars(self) -> dict[int, tuple[float, float]]:
        """The p and s of 2008's fourth quarter and of 2025's second, by year."""
        return {2008: (0.46, self.growth_2008), 2025: (0.61, self.growth_2025)}

    def scenario_keys(self) -> dict[str, object]:
        """Return the values that turn the reference household into this case."""
        tax_rate = max(self.loan_shield, self.mortgage_shield)
        return {
            "mortgage_rate": _nominal(self.mortgage_rate),
            "loan_rate": _nominal(self.loan_rate),
            "tax_rate": tax_rate,
            "deductible_loan": self.loan_shield / tax_rate if tax_rate else 0,
            "deductible_mortgage": self.mortgage_shield / tax_rate if tax_rate else 0,
            "taxable_gains": 0,
        }


FOLLOWUP_CASES = {
    "Australia, lived in": FollowupCase(0.0835, 0.0607, 0.32, 0, 0.0141, -0.008),
    "Australia, rented out": FollowupCase(0.0835, 0.0628, 0.32, 0.32, 0.0141, -0.008),
    "Germany, lived in": FollowupCase(0.0534, 0.0369, 0, 0, 0.011, -0.025),
    "Germany, rented out": FollowupCase(0.0534, 0.0369, 0, 0.375, 0.011, -0.025),
    "Switzerland": FollowupCase(0.0162, 0.0162, 0.201, 0.201, 0.0083, 0.011),
}


def _nominal(compounded: float) -> float:
    """Return four times the quarterly rate, since a scenario divides its yearly rates by four."""
    return float(4 * ((1 + compounded) ** 0.25 - 1))


def published_phase(scenario: Scenario) -> PhaseDiagram:
    """Return the diagram of the published equations, for a scenario whose x is p and y is s."""
    return phase_by(partial(published_hits, scenario), scenario)


def balanced_phase(scenario: Scenario, *, threads: int | None = None) -> PhaseDiagram:
    """Return our diagram, cut off at the horizon as the published one is, so that they compare."""
    return up_to_horizon(phase(scenario, threads=threads))
