"""Minimise a GMM criterion by Gauss-Newton steps within bounds.

The criterion is the squared length of a residual such as C gbar. A Gauss-Newton step does not
depend on the parameters' units, and solves a linear model at once.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from tslit.core.arrays import EPSILON, Floats
from tslit.gmm.conditions import Conditions
from tslit.gmm.derivatives import Derivatives, differentiate
from tslit.optimize.bounded import maximize_within
from tslit.optimize.line_search import backtrack
from tslit.optimize.parameters import Parameters

Residual = Callable[[Floats], Floats]

SETTLED = 1e-5  # in standard errors
_NEARLY_SETTLED = 0.05  # accepted if rounding error, or a kink such as that of abs, allows no further descent
_STEPS = 100


class Point(NamedTuple):
    x: Floats
    g: Floats
    converged: bool = False
    derivatives: Derivatives | None = None  # from the last point at which they were measured


def minimize(conditions: Conditions, residual: Residual, start: Point) -> Point:
    """A local minimum. BFGS takes over if the Gauss-Newton steps stall or find a flat direction."""
    found, flat = _gauss_newton(conditions, residual, start)
    if found.converged and not flat:
        return found
    origin = found if found.converged else start  # a search that failed may have run far astray
    noise = np.sum(residual(origin.g) ** 2) / 10 or 1.0

    def objective(x: Floats) -> float:
        g = conditions(x)
        return -math.inf if g is None else -_criterion(residual, g) / noise

    x = maximize_within(objective, replace(conditions.parameters, start=origin.x)).x
    if objective(x) == -math.inf:
        return found
    other, _ = _gauss_newton(conditions, residual, Point(x, conditions.at(x)))
    margin = 1 + 1e-6 if other.converged and not found.converged else 1 - 1e-6
    better = _criterion(residual, other.g) < margin * _criterion(residual, found.g)
    return other if better and (not found.converged or distance(found, other.g) > SETTLED) else found


def distance(point: Point, g: Floats) -> float:
    """How far the mean of g is from that at a point which a search reached, in standard errors."""
    assert point.derivatives is not None
    return math.sqrt(len(g)) * float(np.linalg.norm(point.derivatives.whitening @ (g - point.g).mean(axis=0)))


def is_root(point: Point, tolerance: float = SETTLED) -> bool:
    """Whether the mean of every condition is zero."""
    return distance(point, np.zeros(point.g.shape)) < tolerance


def _gauss_newton(conditions: Conditions, residual: Residual, point: Point) -> tuple[Point, bool]:
    """Where the steps end, and whether the criterion is flat there in some direction."""
    x, g, fresh, derivatives = point  # a search that converged measured the derivatives where it stopped
    for count in range(_STEPS):
        if derivatives is None or count or not fresh:
            derivatives = differentiate(conditions, x, g, derivatives.spans if derivatives else None)
        e, J = residual(g), derivatives.differences(residual)
        if not np.isfinite(J).all() or not np.isfinite(derivatives.whitening).all():
            break
        move, flat = _direction(e, J, derivatives, x, conditions.parameters)
        step = move * derivatives.spans
        size = math.sqrt(len(g)) * np.linalg.norm(derivatives.whitening @ derivatives.G @ move)
        last = size < SETTLED or np.abs(move).max() < 1e-4  # the second, for data without noise
        lower = _line_search(
            conditions, residual, x, step, float(e @ e), np.sum((J @ move) ** 2), 1 if last else 60
        )
        if last or lower is None:
            x, g = lower or (x, g)
            converged = bool(last or size < _NEARLY_SETTLED) and not derivatives.jumps
            return Point(x, g, converged, derivatives), flat
        x, g = lower
    return Point(x, g, False, derivatives), False


def _direction(
    e: Floats, J: Floats, derivatives: Derivatives, x: Floats, bounds: Parameters
) -> tuple[Floats, bool]:
    """The move that minimises the length of e + J move, holding any parameter that presses on a bound."""
    low, high, move = x == bounds.lower, x == bounds.upper, -J.T @ e
    free = ~((low & high) | (low & (move < 0)) | (high & (move > 0)))
    while True:
        basis, lost = derivatives.directions(free)
        move = -basis @ np.linalg.lstsq(J @ basis, e, rcond=1e-15)[0]
        pressing = (low & (move < 0)) | (high & (move > 0))
        if not pressing.any():
            return move, bool(lost.any())
        free &= ~pressing


def _line_search(
    conditions: Conditions, residual: Residual, x: Floats, step: Floats, value: float, fall: float, tries: int
) -> tuple[Floats, Floats] | None:
    """A point along the step, within the bounds, that gives a fair part of the predicted fall; and g there."""
    bound = np.where(step < 0, conditions.parameters.lower, conditions.parameters.upper)
    room = np.where(step == 0, math.inf, (bound - x) / step)
    trial, g = x, None

    def minus_criterion(t: float) -> float:
        nonlocal trial, g
        g = conditions(trial := np.where(room <= t, bound, x + t * step))
        rounding = 8 * EPSILON * value if t >= room.min() else 0.0  # must not keep a parameter off its bound
        return -math.inf if g is None else rounding - _criterion(residual, g)

    t, _ = backtrack(minus_criterion, -value, fall, min(1.0, room.min()), share=0.4, tries=tries)
    return (trial, g) if t and g is not None else None


def _criterion(residual: Residual, g: Floats) -> float:
    value = float(np.sum(residual(g) ** 2))
    return value if math.isfinite(value) else math.inf
