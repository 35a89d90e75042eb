"""How far a chance that comes from random paths can be trusted."""

import math

WORTH_A_MENTION = 0.005  # as the chance of a mishap
_Z95 = 1.959963984540054


def wilson_interval(share: float, paths: int, errors: float = _Z95) -> tuple[float, float]:
    """Return Wilson's interval of a probability, which has a width even at 0 and 1.

    It reaches so many standard `errors` each way, and is the 95% interval unless they are given.
    """
    weight = errors**2 / paths
    centre = (share + weight / 2) / (1 + weight)
    half = math.sqrt(weight * share * (1 - share) + weight**2 / 4) / (1 + weight)
    return max(min(centre - half, share), 0.0), min(max(centre + half, share), 1.0)
