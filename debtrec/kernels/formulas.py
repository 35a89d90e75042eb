"""Formulas that several kernels share with each other, and with NumPy code.

They are plain Python, which each kernel file compiles with its own options. This is the only file
whose code they may share, since kernels/jit.py renews their caches when it changes.
"""

from typing import Any

import numpy as np


def independence(correlation: Any) -> Any:
    """Return the weight of the investment's own shock in its `luck`."""
    return np.sqrt(1.0 - correlation**2)


def luck(correlation: Any, independence: Any, house_shock: Any, asset_shock: Any) -> Any:
    """Return the standard normal that decides the investment, and moves with the house's."""
    return correlation * house_shock + independence * asset_shock


def asset_return(luck: float, win: float, win_above: float, asset_sd: float) -> float:
    """Return a quarter's return, from the terms that model/markets.py gives. It is -1 at worst."""
    return max((win if luck > win_above else -win) + asset_sd * luck, -1.0)


def zero_at(quarter: float, before: float, after: float) -> float:
    """Return when a value reaches 0, if it moves evenly from `before` to `after` in the quarter.

    One that stops just short of 0, by rounding, reaches it at the quarter's end.
    """
    return quarter - 1.0 + min(before / (before - after), 1.0) if quarter else 0.0
