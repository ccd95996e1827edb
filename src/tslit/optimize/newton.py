"""Newton's method, for a root and for a maximum, and the quasi-Newton method that learns the Hessian."""

import math

import numpy as np

from tslit.core.arrays import Data
from tslit.core.checks import real_number
from tslit.optimize.derivatives import default_steps, first_differences, second_differences
from tslit.optimize.line_search import step_length
from tslit.optimize.quasi_newton import bfgs_update
from tslit.optimize.search import OUT_OF_STEPS, Function, Search, Tracker, point, steps

_FLAT = "the gradient is zero to within the tolerance"
_NO_ASCENT = "no step uphill could be found"


def newton_root(function: Function, start: float, *, tolerance: float = 1e-10, max_steps: int = 50) -> Search:
    """A zero of a function, by following each tangent to the axis.

    Examples
    --------
    >>> import tslit as ts
    >>> ts.optimize.newton_root(lambda x: x * x - 2, 1).path[:4].round(6).tolist()
    [1.0, 1.5, 1.416667, 1.414216]
    """
    f, x = Tracker(function, rejected=math.nan), real_number(start, "start")
    for _ in steps(max_steps, tolerance):
        value = f(x)
        f.visit(x, value)
        h = float(default_steps(np.array(x), 1))
        slope = (f(x + h) - f(x - h)) / (2 * h)
        if abs(value) <= tolerance * abs(slope) * max(1, abs(x)) and (slope or not value):
            return f.stop("the next step is shorter than the tolerance")
        if not abs(slope) > 0:
            return f.stop("the tangent is flat or undefined", converged=False)
        x -= value / slope
    return f.stop(OUT_OF_STEPS, converged=False)


def newton_raphson(
    function: Function,
    start: Data,
    *,
    line_search: bool = True,
    tolerance: float = 1e-5,
    max_steps: int = 100,
) -> Search:
    """A maximum of a function, by stepping to the top of the quadratic that matches it at each point.

    With ``line_search`` every step goes uphill. Without it this is the bare method, which heads
    for any point where the gradient is zero, and may overshoot it.

    Examples
    --------
    >>> import numpy as np, tslit as ts
    >>> ts.optimize.newton_raphson(lambda x: np.log(x[0]) - x[0] / 3, [1]).x.round(3)
    array([3.])
    """
    f, x = Tracker(function), point(start)
    f.visit(x, value := f(x))
    for _ in steps(max_steps, tolerance):
        g, H = first_differences(f, x), second_differences(f, x, default_steps(x, 2))
        if not np.isfinite(H).all() or not H.any():
            return f.stop("the Hessian is zero or undefined", converged=False)
        curvatures, axes = np.linalg.eigh(-H)
        if np.abs(g).max() <= tolerance:
            top = bool(curvatures[0] > 0)  # at a maximum the Hessian is negative definite
            return f.stop(_FLAT if top else "the gradient is zero, but not at a maximum", top)
        if line_search:  # wrong curvature would send the step downhill
            curvatures = np.maximum(np.abs(curvatures), 1e-8 * np.abs(curvatures).max())
        d = axes @ np.linalg.lstsq(np.diag(curvatures), axes.T @ g)[0]
        moved, value = step_length(f, x, value, g, d) if line_search else (x + d, f(x + d))
        if moved is x or value == -math.inf:
            return f.stop(_NO_ASCENT if line_search else "the step led to a rejected point", converged=False)
        f.visit(x := moved, value)
    return f.stop(OUT_OF_STEPS, converged=False)


def bfgs(function: Function, start: Data, *, tolerance: float = 1e-5, max_steps: int = 200) -> Search:
    """A maximum of a function from gradients alone. Each step's change in the gradient corrects a guess at the Hessian.

    Examples
    --------
    >>> import tslit as ts
    >>> ts.optimize.bfgs(lambda x: -((1 - x[0]) ** 2) - 100 * (x[1] - x[0] ** 2) ** 2, [-1.2, 1]).x.round(3)
    array([1., 1.])
    """
    f, x = Tracker(function), point(start)
    f.visit(x, value := f(x))
    g, A = first_differences(f, x), np.eye(len(x))  # A stands in for the inverse of minus the Hessian
    for _ in steps(max_steps, tolerance):
        if np.abs(g).max() <= tolerance:
            return f.stop(_FLAT)
        moved, value = step_length(f, x, value, g, A @ g)
        if moved is x:
            return f.stop(_NO_ASCENT, converged=False)
        previous, g = g, first_differences(f, moved)
        bfgs_update(A, moved - x, -g, -previous)
        f.visit(x := moved, value)
    return f.stop(OUT_OF_STEPS, converged=False)
