"""The average return on shares, and the lower rate at which a typical run of them compounds.

Returns and volatilities are yearly, and each may be an array. `shocks` is `asset_shocks`.
Powers use `np.power`, since `**` can round a lone number otherwise than the same one in an array.
"""

from functools import cache
from statistics import NormalDist
from typing import Any

import numpy as np
from numpy.typing import NDArray

_QUANTILES = 400  # that stand for the normal distribution
_TABLE_POINTS = 2_049
_HALVINGS = 52  # which leave only rounding error


def quarterly(yearly_return: Any) -> Any:
    # Square roots are rounded exactly, so every machine derives the same digits.
    return np.sqrt(np.sqrt(np.maximum(1 + yearly_return, 0))) - 1


def win_chance(mean: Any, mu: Any) -> Any:
    """Return the p at which a win or a loss of `mu` has this mean."""
    return np.clip((1 + mean / np.maximum(mu, 1e-300)) / 2, 0, 1)


def typical_return(average: Any, volatility: Any, shocks: str) -> Any:
    return np.power(_typical_growth(quarterly(average), volatility / 2, shocks), 4) - 1


def average_return(typical: Any, volatility: Any, shocks: str) -> Any:
    """Undo `typical_return`. Where no average is enough, return one far past the key's range."""
    wanted, step = 1 + quarterly(typical), 0.25
    mean = 0 * wanted
    for _ in range(_HALVINGS):
        mean = mean + np.where(_typical_growth(mean, volatility / 2, shocks) < wanted, step, -step)
        step /= 2
    return np.power(1 + mean, 4) - 1


def _typical_growth(mean: Any, sd: Any, shocks: str) -> Any:
    """Return the geometric mean of 1 plus a quarter's return, which has this mean and spread."""
    if shocks == "normal":
        return (1 + mean) * np.interp(
            (sd / np.maximum(1 + mean, 1e-30)) ** 2, *_normal_table(), right=0
        )
    mu = np.minimum(np.hypot(mean, sd), 1)
    p = win_chance(mean, mu)
    return np.power(1 + mu, p) * np.power(1 - mu, 1 - p)


@cache
def _normal_table() -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Return variances, and the geometric mean of a normal with each, whose own mean is 1.

    They end where the lowest quantile would lose everything.
    """
    levels = (np.arange(_QUANTILES // 2) + 0.5) / _QUANTILES  # the other half mirrors these
    normals = np.array(list(map(NormalDist().inv_cdf, levels)))
    spreads = np.linspace(0, -1 / normals[0], _TABLE_POINTS, endpoint=False)
    return spreads**2, np.exp(np.log1p(-(np.outer(spreads, normals) ** 2)).sum(axis=1) / _QUANTILES)
