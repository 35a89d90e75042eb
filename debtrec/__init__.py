"""When does debt recycling repay the house sooner, and when does it wipe out the equity?

The names in `__all__` are the supported interface; submodules are private. They load on
first use, so that the command line starts quickly.
"""

import importlib
from typing import TYPE_CHECKING

from debtrec.version import __version__

if TYPE_CHECKING:
    from debtrec.analysis.backtest import Backtest, backtest
    from debtrec.analysis.calibrate import Calibration, calibrate
    from debtrec.analysis.compare import Comparison, compare
    from debtrec.analysis.first_hit import FirstHit, first_hit
    from debtrec.analysis.optimise import optimise
    from debtrec.analysis.phase import PhaseDiagram, phase
    from debtrec.analysis.risk import RiskMap, risk
    from debtrec.analysis.simulate import Simulation, simulate
    from debtrec.analysis.slices import Slice, slice
    from debtrec.analysis.solve import Solution, solve
    from debtrec.analysis.sweep import Sweep, sweep
    from debtrec.analysis.worth import WorthMap, worth
    from debtrec.errors import InputError
    from debtrec.model.outcome import Outcome
    from debtrec.plots.plot import plot
    from debtrec.scenario.files import load
    from debtrec.scenario.scenario import Scenario

__all__ = [
    "Backtest",
    "Calibration",
    "Comparison",
    "FirstHit",
    "InputError",
    "Outcome",
    "PhaseDiagram",
    "RiskMap",
    "Scenario",
    "Simulation",
    "Slice",
    "Solution",
    "Sweep",
    "WorthMap",
    "__version__",
    "backtest",
    "calibrate",
    "compare",
    "first_hit",
    "load",
    "optimise",
    "phase",
    "plot",
    "risk",
    "simulate",
    "slice",
    "solve",
    "sweep",
    "worth",
]

_MODULES = {
    "analysis.first_hit": ("FirstHit", "first_hit"),
    "analysis.backtest": ("Backtest", "backtest"),
    "analysis.calibrate": ("Calibration", "calibrate"),
    "analysis.compare": ("Comparison", "compare"),
    "analysis.optimise": ("optimise",),
    "model.outcome": ("Outcome",),
    "analysis.phase": ("PhaseDiagram", "phase"),
    "analysis.risk": ("RiskMap", "risk"),
    "analysis.simulate": ("Simulation", "simulate"),
    "analysis.slices": ("Slice", "slice"),
    "analysis.solve": ("Solution", "solve"),
    "analysis.sweep": ("Sweep", "sweep"),
    "analysis.worth": ("WorthMap", "worth"),
    "errors": ("InputError",),
    "plots.plot": ("plot",),
    "scenario.files": ("load",),
    "scenario.scenario": ("Scenario",),
}

if not TYPE_CHECKING:  # or type checkers would accept any misspelt name

    def __getattr__(name: str) -> object:
        for module, names in _MODULES.items():
            if name in names:
                return getattr(importlib.import_module(f"{__name__}.{module}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
