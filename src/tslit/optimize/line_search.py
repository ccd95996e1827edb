"""Choose the length of a step along a direction in which a function rises."""

import math
from collections.abc import Callable

import numpy as np

from tslit.core.arrays import Floats


def backtrack(
    f: Callable[[float], float],
    value: float,
    slope: float,
    t: float = 1.0,
    share: float = 1e-4,
    tries: int = 60,
) -> tuple[float, float]:
    """Halve t until f(t) exceeds ``value`` by a share of t * slope (Armijo's condition). t is 0 if it never does."""
    for _ in range(tries):
        new = f(t)
        if new - value > share * t * slope:
            return t, new
        t /= 2
    return 0.0, value


def step_length(
    f: Callable[[Floats], float], x: Floats, value: float, g: Floats, d: Floats
) -> tuple[Floats, float]:
    """A higher point along the direction d, and f there. Returns x itself if there is none."""
    with np.errstate(all="ignore"):
        slope = float(g @ d)
        if not 0 < slope < math.inf:
            return x, value
        t, new = backtrack(lambda t: f(x + t * d), value, slope)
        # A full step over which f is still nearly straight was too short.
        while 1 <= t < 1e9 and new - value > 0.9 * t * slope and (further := f(x + 2 * t * d)) > new:
            t, new = 2 * t, further
        return (x + t * d if t else x), new
