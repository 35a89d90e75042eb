"""The paper's figures, as data over the analyses and pictures that every command uses."""

import inspect
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache, partial
from typing import Any

from matplotlib.figure import Figure

from debtrec.analysis.approaches import approaches
from debtrec.analysis.bands import band_map
from debtrec.analysis.first_hit import first_hit
from debtrec.analysis.followup import FOLLOWUP_CASES, balanced_phase, published_phase
from debtrec.analysis.optimise import optimise
from debtrec.analysis.phase import phase
from debtrec.analysis.risk import risk, risk_slice, rule_effect
from debtrec.analysis.simulate import simulate
from debtrec.analysis.slices import slice
from debtrec.plots.files import render
from debtrec.plots.look import USUAL_LOOK, Look
from debtrec.plots.optimise import RuleAndEndings
from debtrec.plots.paper_pictures import (
    BandCrossings,
    EigenvaluePlane,
    EquityFan,
    Fluctuations,
    FollowupMaps,
    PromiseAndSale,
    Regimes,
    RelativeTrajectories,
)
from debtrec.plots.phase import StrengthMap, TimeMap
from debtrec.plots.picture import Picture, lay_out
from debtrec.plots.risk import DefaultChances, MixedEndings, RiskMaps, RuleEffects
from debtrec.plots.slices import SliceCurve
from debtrec.plots.transitions import Transitions
from debtrec.report.words import counted
from debtrec.scenario.files import bundled, load
from debtrec.scenario.scenario import Scenario


@dataclass(frozen=True)
class Subfigure:
    """One household of a figure: a bundled case, with some values changed."""

    changes: dict[str, object] = field(default_factory=dict)
    label: str = ""
    case: str = "reference"
    analysis: Callable[..., Any] | None = None  # in place of the figure's own

    def scenario(self) -> Scenario:
        # The paper's no-recycling lines assume that no payment is skipped.
        return load(bundled()[self.case], **{"compare_with": "scheduled", **self.changes})


@dataclass(frozen=True)
class PaperFigure:
    title: str  # if empty, the scenario's title and the picture's heading
    analysis: Callable[..., Any]
    picture: Callable[[list[Any]], Picture[Any]]
    subfigures: tuple[Subfigure, ...] = (Subfigure(),)
    columns: int = 1

    def questions(self) -> list[tuple[Callable[..., Any], Scenario]]:
        """Return each subfigure's analysis, and the scenario to run it on."""
        return [(part.analysis or self.analysis, part.scenario()) for part in self.subfigures]


def draw_figures(
    names: Iterable[str], threads: int | None = None, look: Look = USUAL_LOOK
) -> Iterator[tuple[str, Figure, list[Scenario]]]:
    """Yield each name, with its figure and the scenarios that it shows."""

    @cache  # several figures show the same result
    def analyse(analysis: Callable[..., Any], scenario: Scenario) -> Any:
        threaded = "threads" in inspect.signature(analysis).parameters
        return analysis(scenario, threads=threads) if threaded else analysis(scenario)

    for name in names:
        recipe = FIGURES[name]
        questions = recipe.questions()
        scenarios = [scenario for _, scenario in questions]
        picture = recipe.picture([analyse(*question) for question in questions])
        captions = []
        if len(scenarios) > 1 and not picture.overlaid:
            captions = [part.label or part.scenario().title for part in recipe.subfigures]
        yield name, lay_out(picture, recipe.title, captions, recipe.columns, look=look), scenarios


def render_figures(
    names: Iterable[str],
    kinds: Collection[str],
    dpi: int,
    threads: int,
    look: Look = USUAL_LOOK,
    flags: str = "",
) -> dict[str, dict[str, bytes]]:
    """Return the files of each figure, by name and kind. `flags` ask the command for the same."""
    return {
        name: render(figure, kinds, dpi, scenarios, f"# debtrec figures {name} {flags}".strip())
        for name, figure, scenarios in draw_figures(names, threads, look)
    }


def batches(names: Iterable[str]) -> list[list[str]]:
    """Return the figures in groups that show the same results, the slowest first."""
    groups: list[list[str]] = []
    first_shown_in: dict[object, list[str]] = {}
    for name in names:
        shown = FIGURES[name].questions()
        group = next((first_shown_in[key] for key in shown if key in first_shown_in), [])
        if not group:
            groups.append(group)
        group.append(name)
        for key in shown:
            first_shown_in.setdefault(key, group)
    return sorted(groups, key=_effort, reverse=True)


def _effort(names: list[str]) -> tuple[int, int]:
    """Count the figures' risk maps, which take far the longest, and then all their subfigures."""
    recipes = [FIGURES[name] for name in names]
    analyses = [recipe.analysis for recipe in recipes for _ in recipe.subfigures]
    return analyses.count(risk) + analyses.count(rule_effect), len(analyses)


def _cases(*names: str, **changes: object) -> tuple[Subfigure, ...]:
    return tuple(Subfigure(changes, case=name) for name in names)


_CASES = [f"case{name}" for name in ("1a", "1b", "2a", "2b", "3a", "4a", "4b", "5a", "5b")]
# These show a few years and no chances, so following their paths to the end would be wasted.
_FAVOURABLE = _cases("reference", p=0.8, s=0.02, horizon_years=5)
_UNFAVOURABLE = _cases("reference", p=0.2, s=-0.03, horizon_years=5)
_ALONG_S = partial(slice, vary="s")
_CAPS = {1: "No cap", 0.95: "Cap at 95%", 0.9: "Cap at 90%"}
_CAUTIOUS: dict[str, object] = {"ltv": 0.1, "mu": 0.1}

REGIMES = (
    Subfigure({"p": 0.8, "s": 0.02}, "Quadrant I: strong success"),
    Subfigure({"p": 0.4, "s": 0.002, **_CAUTIOUS}, "Quadrant II, low ℓμ: weak success"),
    Subfigure({"p": 0.4, "s": 0.005}, "Quadrant II, high ℓμ: permanent re-mortgaging"),
    Subfigure({"p": 0.4, "s": -0.012}, "Quadrant III, high s: weak success"),
    Subfigure({"p": 0.4, "s": -0.015}, "Quadrant III, low s: default"),
    Subfigure({"p": 0.7, "s": -0.01}, "Quadrant IV: strong success"),
    Subfigure({"p": 0.6, "s": -0.025}, "Quadrant IV: default"),
)

_FOLLOWUP = tuple(
    Subfigure(
        {"title": name, "y": "s=-6%..6%", **case.scenario_keys()},
        f"{name}: {side}",
        analysis=analysis,
    )
    for name, case in FOLLOWUP_CASES.items()
    for side, analysis in (("as published", published_phase), ("books balanced", balanced_phase))
)

_RISKY_PLANE = "s=-4%..2%"  # above that, no path of the reference household defaults
_POLICY_NAMES = ("falling-prices", "cooling-off", "tightening", "stress-test", "minimum-payment")
_POLICIES = (
    *_cases(*(f"policy-{name}" for name in _POLICY_NAMES), y=_RISKY_PLANE),
    Subfigure({"ltv_rule": "ltv / 4", "y": _RISKY_PLANE}, "A flat limit, to compare"),
)

_SEVERAL_ASSETS = tuple(
    Subfigure(
        {"assets": count, "phi": phi, "y": _RISKY_PLANE, "risk_paths": 512},
        f"{counted(count, 'asset')}, φ = {phi:.0%}",
    )
    for count in (1, 10, 100)
    for phi in (0.01, 0)
)
_COINS = tuple(
    Subfigure({"phi": phi, "x": "ltv=0..0.75", "points": 61, "paths": 16_384}, case="crypto")
    for phi in (0.15, 0.25, 0.35, 0.5)
)

# fmt: off
PAPERS_FIGURES = {
    "fig01_eigenvalue_plane": PaperFigure(
        "The eigenvalue plane, and this household's outcomes in each quadrant",
        phase, EigenvaluePlane, _cases("reference", points=201)),
    "fig02_equity_for_rising_s": PaperFigure(
        "Average equity in quadrant III, as house growth rises", first_hit, EquityFan,
        tuple(Subfigure({"p": 0.4, "s": s, "horizon_years": 40})
              for s in (-0.03, -0.02, -0.015, -0.0125, -0.01, -0.005))),
    "table1_seven_regimes": PaperFigure(
        "The seven regimes of the average process", first_hit, Regimes, REGIMES),
    "fig03_reference_phase": PaperFigure("", phase, TimeMap),
    "fig04_reference_strength": PaperFigure("", phase, StrengthMap),
    "fig05_favourable_trajectories": PaperFigure(
        "Favourable markets: the mortgage is repaid", simulate, RelativeTrajectories, _FAVOURABLE),
    "fig06_unfavourable_trajectories": PaperFigure(
        "Unfavourable markets: the equity is wiped out", simulate, RelativeTrajectories,
        _UNFAVOURABLE),
    "fig07_cases_1a_to_3a": PaperFigure(
        "Phase diagrams for different households", phase, TimeMap, _cases(*_CASES[:5]), 2),
    "fig08_cases_4a_to_5b": PaperFigure(
        "Phase diagrams for different borrowing and risk", phase, TimeMap, _cases(*_CASES[5:]), 2),
    "fig09_slice_reference": PaperFigure(
        "Hitting time against house growth", _ALONG_S, SliceCurve, _cases("reference", p=0.4)),
    "fig10_slices_1a_1b": PaperFigure(
        "Hitting time for a low-value and a high-value house", _ALONG_S, SliceCurve,
        _cases("case1a", "case1b", p=0.49), 2),
    "fig11_slices_4a_4b": PaperFigure(
        "Hitting time for a small and a large stake", _ALONG_S, SliceCurve,
        _cases("case4a", "case4b", p=0.6), 2),
    "fig12_slice_3a": PaperFigure(
        "Case 3a: hitting time against the chance of a winning quarter",
        partial(slice, vary="p"), SliceCurve, _cases("case3a", s=-0.01)),
    "fig13_edge_cases": PaperFigure(
        "Strong and weak success in the two edge cases", phase, StrengthMap,
        tuple(Subfigure({"equity": equity, "mortgage": 10 * equity, **_CAUTIOUS}, label)
              for equity, label in ((15e3, "Low-value house"), (150e3, "High-value house"))), 2),
    "fig14_equity_fluctuations": PaperFigure(
        "Fluctuations of equity: sample against theory", simulate,
        partial(Fluctuations, balance="equity"), _FAVOURABLE),
    "fig15_mortgage_fluctuations": PaperFigure(
        "Fluctuations of the mortgage: sample against theory", simulate,
        partial(Fluctuations, balance="mortgage"), _FAVOURABLE),
    "fig16_band_crossings": PaperFigure(
        "Where a band of one standard deviation reaches the other wall first",
        band_map, BandCrossings, _cases("reference", points=601)),
    **{f"{case}_phase": PaperFigure("", phase, TimeMap, _cases(case)) for case in _CASES},
}
FIGURES = {
    **PAPERS_FIGURES,
    "followup": PaperFigure(
        "The follow-up paper's five cases, as published and with the books balanced",
        balanced_phase, FollowupMaps, _FOLLOWUP, 2),
    "reference_best_rule": PaperFigure(
        "", optimise, RuleAndEndings, _cases("reference", p=0.55, s=0)),
    "reference_transitions": PaperFigure(
        "Our own figure, not the paper's: the kinds of transition", approaches, Transitions,
        _cases("reference", compare_with="expected")),
    "reference_risk": PaperFigure("", risk, RiskMaps),
    "reference_lending_caps": PaperFigure(
        "Our own figure, not the paper's: capping a debt that starts at 91% of the house",
        risk, DefaultChances,
        tuple(Subfigure({"max_lvr": cap}, label) for cap, label in _CAPS.items()), 3),
    "policies": PaperFigure(
        "Our own figure, not the paper's: what its policies change, against no rule",
        rule_effect, RuleEffects, _POLICIES, 3),
    "several_assets": PaperFigure(
        "Our own figure, not the paper's: with more assets, paths end as the average does",
        risk, MixedEndings, _SEVERAL_ASSETS, 2),
    "volatile_collateral": PaperFigure(
        "Our own figure, not the paper's: what steady markets promise a loan backed by coins",
        risk_slice, PromiseAndSale, _COINS),
}
# fmt: on
