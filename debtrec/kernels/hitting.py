"""The exact first hitting time of the average process, in continuous time.

With G(x, y) = (x^t - y^t) / (x - y), mean equity and mean mortgage both have the form

    f(t) = start l2^t + inflow G(l2, 1) + coupling G(l1, l2)

That is two exponentials and a constant, so f turns at most once. The turning point and the
sign at infinity decide whether a root exists and bracket it; no horizon is needed.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from debtrec.kernels.jit import helper, kernel

Floats = NDArray[np.float64]

STRONG, WEAK, DEFAULT, PERMANENT = range(4)

# A difference this small beside its parts is rounding error. Round inputs, such as an
# interest-only payment, cancel exactly, and the leftover must not decide the outcome.
_ROUNDING = 2e-14
_TIE = 1e-12
_SIGN_IS_SURE = 1e4  # quarters


class Spectrum(NamedTuple):
    """The eigenvalues l1 and l2, in forms that stay accurate near l1 = l2 and l2 = 1."""

    growth: float  # l2 - 1
    gap: float  # l1 - l2
    log1: float  # log(l1)
    log2: float  # log(l2)
    log_gap: float  # log(l1 / l2)
    slope21: float  # of G(l2, 1) at t = 0
    slope12: float  # of G(l1, l2) at t = 0


@helper
def _log_ratio(x: float) -> float:
    """Return log(1 + x) / x, which is 1 at x = 0."""
    shifted = 1.0 + x
    # Dividing by the x that survived rounding cancels the error (Kahan), and beats log1p.
    return 1.0 if shifted == 1.0 else math.log(shifted) / (shifted - 1.0)


@helper
def _exp_ratio(x: float) -> float:
    """Return (exp(x) - 1) / x by its series, for |x| < 0.05."""
    tail = 1 / 120 + x * (1 / 720 + x * (1 / 5040 + x * (1 / 40320)))
    return 1.0 + x * (1 / 2 + x * (1 / 6 + x * (1 / 24 + x * tail)))


@helper
def _exact_sum(first: float, second: float) -> float:
    """Return the sum, or exactly 0 if only rounding error would be left."""
    total = first + second
    return 0.0 if abs(total) <= _ROUNDING * abs(first) else total


@helper
def _spectrum(s: float, growth: float) -> Spectrum:
    gap, l2 = s - growth, 1.0 + growth
    slope21, slope12 = _log_ratio(growth), _log_ratio(gap / l2) / l2
    log1, log2 = s * _log_ratio(s), growth * slope21
    return Spectrum(growth, gap, log1, log2, gap * slope12, slope21, slope12)


@helper
def _time_to_reach(level: float, rate: float, slope: float) -> float:
    """Return the t > 0 at which (exp(rate slope t) - 1) / rate is `level`, or else infinity."""
    if not (0.0 < level < math.inf and rate * level > _ROUNDING - 1.0):
        return math.inf
    return level * _log_ratio(rate * level) / slope


@helper
def _basis(t: float, eigen: Spectrum) -> tuple[float, float, float, float]:
    """Return l2^t, G(l2, 1), G(l1, l2) and 1, all scaled down alike if they would overflow."""
    shift = max(max(eigen.log1, eigen.log2) * t - 300.0, 0.0)
    one = 1.0 if shift == 0.0 else math.exp(-shift)
    power1, power2 = math.exp(eigen.log1 * t - shift), math.exp(eigen.log2 * t - shift)
    if abs(eigen.log2 * t) < 0.05:
        g21 = one * t * eigen.slope21 * _exp_ratio(eigen.log2 * t)
    else:
        g21 = (power2 - one) / eigen.growth
    if abs(eigen.log_gap * t) < 0.05:
        g12 = power2 * t * eigen.slope12 * _exp_ratio(eigen.log_gap * t)
    else:
        g12 = (power1 - power2) / eigen.gap
    return power2, g21, g12, one


@helper
def _first_root(
    start: float, inflow: float, coupling: float, eigen: Spectrum, until: float
) -> float:
    """Return the first root of f, or infinity. Roots past `until` may be reported as infinity."""
    # With only one exponential left, the root is a logarithm.
    if coupling == 0.0 or eigen.log1 == 0.0:
        net = _exact_sum(inflow, coupling)
        return _time_to_reach(
            -start / _exact_sum(net, start * eigen.growth), eigen.growth, eigen.slope21
        )
    if inflow == 0.0:
        return _time_to_reach(-start / coupling, eigen.gap, eigen.slope12)
    if (
        eigen.growth > 0.0 > eigen.gap
        and _exact_sum(start + inflow / eigen.growth, -coupling / eigen.gap) == 0.0
    ):
        return _time_to_reach(-start * eigen.gap / (coupling * eigen.log1), eigen.log1, 1.0)

    # f' = slope l2^t + bend G(l1, l2)
    slope = start * eigen.log2 + inflow * eigen.slope21 + coupling * eigen.slope12
    bend = coupling * eigen.log1
    if slope >= 0.0 and bend > 0.0:
        return math.inf
    turn = 0.0 if slope == 0.0 else _time_to_reach(-slope / bend, eigen.gap, eigen.slope12)
    low, high = 0.0, until
    if slope >= 0.0:
        low = turn
    else:
        high = min(turn, until)
    if low >= high:
        return math.inf
    if high == math.inf and max(eigen.log1, eigen.log2) < 0.0 and inflow > 0.0:
        return math.inf  # it settles at a positive level
    while high < math.inf:
        power2, g21, g12, _ = _basis(high, eigen)
        if not start * power2 + inflow * g21 + coupling * g12 > 0.0:
            break
        # At a very distant turn, rounding can hide the sign. An earlier time then shows it.
        high /= 16.0
        if high < max(low, _SIGN_IS_SURE):
            return math.inf
    return _refine(start, inflow, coupling, eigen, slope, low, high)


@helper
def _refine(
    start: float,
    inflow: float,
    coupling: float,
    eigen: Spectrum,
    slope: float,
    low: float,
    high: float,
) -> float:
    """Return the root between `low` and `high`, over which f falls. `slope` is f'(0).

    Each step goes to the root of the single exponential that matches f, f' and f''. That
    converges cubically, like Halley's method, and also strides along exponential tails.
    """
    bend, fastest = coupling * eigen.log1, max(abs(eigen.log1), abs(eigen.log2))
    t, power2, g21, g12 = 0.0, 1.0, 0.0, 0.0
    for tries in range(300):
        value = start * power2 + inflow * g21 + coupling * g12
        first = slope * power2 + bend * g12
        second = (slope * eigen.log2 + bend * eigen.slope12) * power2 + bend * eigen.log1 * g12
        if value > 0.0:
            low = max(low, t)
        else:
            high = t
        newton, rate = -value / first, second / first
        x = newton * rate
        if abs(x) < 0.1:
            step = newton * (1.0 - x * (1 / 2 - x * (1 / 3 - x * (1 / 4))))
        else:
            step = math.log(1.0 + x) / rate if x > -1.0 else newton * 2.0
        if first < 0.0 and abs(step) * max(fastest, abs(rate)) < 3e-5:
            return t + step
        if high - low <= 1e-15 * low:
            break
        t += step
        # With l1 close to l2 a distant root is many strides away, so slow searches also bisect.
        if not (first < 0.0 and low < t < high) or (tries > 6 and tries % 2 == 1):
            wider = 2.0 * low + 1.0 / fastest
            t = min(0.5 * (low + high), max(wider, math.sqrt(low * min(high, 64.0 * low))))
        power2, g21, g12, _ = _basis(t, eigen)
    return high


@helper
def _follow_stage(
    equity: float, mortgage: float, payment: float, s: float, rho: float, drift: float, until: float
) -> tuple[float, bool, float, float, float]:
    """Follow one set of coefficients, up to the quarter `until` at which the lender stops.

    Return the hitting time and whether it is a default. If the time is infinite, also return the
    equity, mortgage and payment at `until`, all scaled alike.
    """
    house = equity + mortgage
    into_equity, into_mortgage = _exact_sum(s, -rho) * house, -drift * house
    growth, inflow = _exact_sum(drift, rho), payment
    if _exact_sum(1.0, growth) <= 0.0:
        # In the limit l2 -> 0, both curves jump at once and then follow l1 alone.
        into_equity, into_mortgage = into_equity / (1.0 + s), into_mortgage / (1.0 + s)
        equity, mortgage = payment + into_equity, into_mortgage - payment
        if min(equity, mortgage) <= 0.0:
            return 0.0, equity <= 0.0, 0.0, 0.0, 0.0
        into_equity, into_mortgage, growth, inflow = s * into_equity, s * into_mortgage, 0.0, 0.0

    eigen = _spectrum(s, growth)
    default = _first_root(equity, inflow, into_equity, eigen, until)
    repaid = _first_root(mortgage, -inflow, into_mortgage, eigen, min(default, until))
    if min(default, repaid) <= until:
        return min(default, repaid), default < repaid, 0.0, 0.0, 0.0
    power2, g21, g12, one = _basis(until, eigen)
    equity = equity * power2 + inflow * g21 + into_equity * g12
    mortgage = mortgage * power2 - inflow * g21 + into_mortgage * g12
    return math.inf, False, max(equity, 1e-300), max(mortgage, 1e-300), payment * one


@kernel
def first_hits(cells: Floats) -> tuple[NDArray[np.int8], Floats, Floats]:
    """Return each cell's outcome code, hitting time, and time without recycling, in quarters.

    `cells` has shape (8, n): equity, mortgage, mean payment, s, rho, drift (the mean net gain
    per unit of equity), the last quarter of credit, and the payment to compare with.
    """
    count = cells.shape[1]
    outcomes, times, twin_times = np.empty(count, np.int8), np.empty(count), np.empty(count)
    for cell in range(count):
        equity, mortgage, payment = cells[0, cell], cells[1, cell], cells[2, cell]
        s, rho, drift, cutoff = cells[3, cell], cells[4, cell], cells[5, cell], cells[6, cell]
        net = _exact_sum(cells[7, cell], -rho * mortgage)
        twin_time = _time_to_reach(mortgage / net, rho, _log_ratio(rho))

        if cutoff == 0.0 or drift == 0.0:
            drift, cutoff = 0.0, math.inf
        time, default, equity, mortgage, payment = _follow_stage(
            equity, mortgage, payment, s, rho, drift, cutoff
        )
        if time == math.inf and cutoff < math.inf:
            time, default, _, _, _ = _follow_stage(equity, mortgage, payment, s, rho, 0.0, math.inf)
            time += cutoff

        if time == math.inf:
            outcomes[cell] = PERMANENT
        elif default:
            outcomes[cell] = DEFAULT
        else:
            outcomes[cell] = STRONG if time < twin_time * (1.0 - _TIE) else WEAK
        times[cell], twin_times[cell] = time, twin_time
    return outcomes, times, twin_times
