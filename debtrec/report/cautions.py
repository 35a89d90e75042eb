"""Warnings about input that is allowed, but is probably not what was meant."""

from collections.abc import Collection, Iterable

from debtrec.model.equation import SPREAD_ONLY, terms
from debtrec.report.words import amount, listed
from debtrec.scenario.keys import Scenario, stated

# Beyond these, a number was more likely typed in another unit.
_USUAL_RATES = {"mortgage_rate": 0.25, "loan_spread": 0.09}
_USUAL_GROWTH = 0.04


def inheritance_warnings(scenario: Scenario, varied: Collection[str]) -> list[str]:
    """The paper's defaults are no real market's, and a user's file must not lean on them unseen."""
    known = {*stated(scenario), *varied}
    invests = scenario.ltv > 0 or "ltv" in varied
    matters = {"p": invests and (scenario.mu > 0 or "mu" in varied), "mu": invests, "s": True}
    warnings = []
    if names := [name for name in matters if matters[name] and name not in known]:
        values = [f"{name} {amount(name, getattr(scenario, name))}" for name in names]
        warnings.append(
            f"{scenario.title} leaves {listed(names)} to the paper's default: {listed(values)}. "
            "That is no real market. Give your own, or fit them with 'debtrec calibrate'."
        )
    if "mortgage_rate" not in known:
        warnings.append(
            f"{scenario.title} has no mortgage_rate, so no interest is charged. "
            "Give your loan's rate, or write 'mortgage_rate: 0'."
        )
    return warnings


def unit_warnings(scenario: Scenario, varied: Collection[str]) -> list[str]:
    """Values that look monthly where they are quarterly, and the like."""
    warnings = [
        f"{name} is {amount(name, value)}. If you meant {value:g}%, write the per cent sign."
        for name, most in _USUAL_RATES.items()
        if name not in varied and (value := getattr(scenario, name)) > most
    ]
    if "s" not in varied and abs(scenario.s) > _USUAL_GROWTH:
        shown = f"{100 * scenario.s:g}%"
        warnings.append(f"s is {shown} each quarter. If you meant each year, write {shown}/year.")
    interest = terms(scenario).rho * scenario.mortgage
    if not {"payment", "mortgage", "mortgage_rate"} & set(varied) and scenario.payment < interest:
        warnings.append(
            f"The payment, {amount('payment', scenario.payment)}, does not cover interest of "
            f"{interest:,.0f}. If it is monthly, write {scenario.payment:,.0f}/month."
        )
    return warnings


def idle_axis_warnings(names: Iterable[str]) -> list[str]:
    """For an analysis of the average process."""
    return [
        f"{name} spreads the paths and leaves the average alone, so nothing changes along it. "
        "Use 'debtrec risk', or 'debtrec solve' with --confidence."
        for name in names
        if name in SPREAD_ONLY
    ]
