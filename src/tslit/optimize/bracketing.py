"""Searches along a line that shrink an interval around the only peak."""

import math
from collections.abc import Sequence

from tslit.core.arrays import Data
from tslit.core.data.columns import coefficients
from tslit.core.errors import InputError
from tslit.optimize.search import OUT_OF_STEPS, Function, Search, Tracker, interval, steps


def binary_search(function: Function, grid: Data) -> Search:
    """The highest point of an increasing grid on which a function has one peak. Each step discards half of it.

    Examples
    --------
    >>> import tslit as ts
    >>> ts.optimize.binary_search(lambda x: -((x - 37) ** 2), range(100)).x
    37.0
    """
    f, x = Tracker(function), coefficients(grid, "grid")
    if len(x) == 0 or (x[1:] <= x[:-1]).any():
        raise InputError("grid must be a list of increasing numbers.")
    low, high = 0, len(x) - 1
    while low < high:
        middle = (low + high) // 2
        here, beyond = f(x[middle]), f(x[middle + 1])
        f.visit(x[middle + (beyond > here)], max(here, beyond))
        # Either branch drops a point, so the loop ends even on two or three.
        low, high = (middle + 1, high) if beyond > here else (low, middle)
    f.visit(x[low], f(x[low]))
    return f.stop("one point is left")


def golden_section(
    function: Function, bounds: Sequence[float], *, tolerance: float = 1e-8, max_steps: int = 200
) -> Search:
    """The peak of a function between two bounds. Each evaluation shrinks the interval to 0.618 of its length.

    Examples
    --------
    >>> import math, tslit as ts
    >>> round(ts.optimize.golden_section(math.sin, (0, 3)).x, 6)
    1.570796
    """
    f, (a, b) = Tracker(function), interval(bounds)
    ratio = (math.sqrt(5) - 1) / 2
    left, right = b - ratio * (b - a), a + ratio * (b - a)
    f_left, f_right = f(left), f(right)
    for _ in steps(max_steps, tolerance):
        f.visit(left if f_left >= f_right else right, max(f_left, f_right))
        if b - a <= tolerance * max(1, abs(a)):
            return f.stop("the interval is shorter than the tolerance")
        if f_left >= f_right:
            b, right, f_right = right, left, f_left
            left = b - ratio * (b - a)
            f_left = f(left)
        else:
            a, left, f_left = left, right, f_right
            right = a + ratio * (b - a)
            f_right = f(right)
    return f.stop(OUT_OF_STEPS, converged=False)
