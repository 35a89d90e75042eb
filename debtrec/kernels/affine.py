"""Stepping equity and mortgage by an affine map, until one of them reaches zero."""

import numpy as np
from numpy.typing import NDArray

from debtrec.kernels.jit import kernel

Floats = NDArray[np.float64]


@kernel
def wall_times(steps: Floats, equity: float, mortgage: float, horizon: int) -> Floats:
    """Return when each cell defaults and when it is repaid, interpolated inside the quarter.

    `steps` is indexed [equity or mortgage, its terms in E, in M and in neither, cell].
    """
    times = np.full((2, steps.shape[2]), np.inf)
    for cell in range(steps.shape[2]):
        (ee, em, e0), (me, mm, m0) = steps[0, :, cell], steps[1, :, cell]
        old_e, old_m = equity, mortgage
        for quarter in range(horizon):
            new_e, new_m = ee * old_e + em * old_m + e0, me * old_e + mm * old_m + m0
            if new_e <= 0:
                times[0, cell] = quarter + old_e / (old_e - new_e)
            if new_m <= 0:
                times[1, cell] = quarter + old_m / (old_m - new_m)
            if new_e <= 0 or new_m <= 0:
                break
            old_e, old_m = new_e, new_m
    return times
