"""Whole trajectories, by the model's equation as it is written."""

import numpy as np
from numpy.typing import NDArray

from debtrec.kernels.jit import kernel

Floats = NDArray[np.float64]


@kernel
def walk(equity: float, mortgage: float, drivers: Floats) -> Floats:
    """Equity and mortgage, of shape (2, quarters + 1, paths), not stopped at the walls.

    `drivers` has shape (4, quarters, paths): the payment made, the investment's net gain per
    unit of equity, the net mortgage interest, and house growth.
    """
    paid, gain, rho, growth = drivers[0], drivers[1], drivers[2], drivers[3]
    quarters, paths = paid.shape
    state = np.empty((2, quarters + 1, paths))
    for i in range(paths):
        state[0, 0, i], state[1, 0, i] = equity, mortgage
    for t in range(quarters):
        for i in range(paths):
            e, m = state[0, t, i], state[1, t, i]
            flow = paid[t, i] + e * gain[t, i] - rho[t, i] * m
            state[0, t + 1, i] = e + flow + growth[t, i] * (e + m)
            state[1, t + 1, i] = m - flow
    return state
