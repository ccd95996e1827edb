"""Nelder and Mead's downhill simplex, as a search for a maximum."""

import numpy as np

from tslit.core.arrays import Data
from tslit.core.checks import real_number
from tslit.core.errors import InputError
from tslit.optimize.search import OUT_OF_STEPS, Function, Search, Tracker, point, steps


def downhill_simplex(
    function: Function, start: Data, *, size: float = 0.1, tolerance: float = 1e-7, max_steps: int = 2000
) -> Search:
    """A maximum of a function without derivatives: of k + 1 points, the worst is moved through the others.

    The first simplex has edges of length ``size``. The path follows the best point.

    Examples
    --------
    >>> import tslit as ts
    >>> ts.optimize.downhill_simplex(lambda x: -abs(x[0] - 1) - abs(x[1] + 2), [0, 0]).x.round(4)
    array([ 1., -2.])
    """
    f, x = Tracker(function), point(start)
    if real_number(size, "size") == 0:
        raise InputError("size cannot be zero, or the simplex would be a single point.")
    corners = [(f(corner), corner) for corner in (x, *(x + size * np.eye(len(x))))]
    f.visit(x, corners[0][0])
    for _ in steps(max_steps, tolerance):
        corners.sort(key=lambda corner: -corner[0])
        (highest, best), (lowest, worst) = corners[0], corners[-1]
        f.visit(best, highest)
        if max(np.abs(corner - best).max() for _, corner in corners) <= tolerance:
            return f.stop("the simplex is smaller than the tolerance")
        centre = np.mean([corner for _, corner in corners[:-1]], axis=0)
        reflected = f(mirror := 2 * centre - worst)
        if reflected > highest:
            expanded = f(far := 3 * centre - 2 * worst)
            corners[-1] = (expanded, far) if expanded > reflected else (reflected, mirror)
        elif reflected > corners[-2][0]:
            corners[-1] = reflected, mirror
        else:
            contracted = f(near := (centre + (mirror if reflected > lowest else worst)) / 2)
            if contracted > max(reflected, lowest):
                corners[-1] = contracted, near
            else:  # shrink toward the best
                corners[1:] = [(f((best + corner) / 2), (best + corner) / 2) for _, corner in corners[1:]]
    return f.stop(OUT_OF_STEPS, converged=False)
