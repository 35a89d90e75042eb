"""The least that any such program does: call one cached kernel, and save an empty figure."""

import numba
from matplotlib.figure import Figure


@numba.njit(cache=True)
def double(x):
    return 2 * x


double(1.0)
figure = Figure()
figure.savefig("floor.png")
figure.savefig("floor.pdf")
