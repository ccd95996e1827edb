"""A BFGS search that runs wholly in compiled code, for objectives that are themselves kernels.

The objective is called as f(x, data, with_gradient), and returns its value and gradient; the value is infinite
at a point that it rejects. It should be scaled like minus a log-likelihood per observation, in
coordinates where a step of one is a long way.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from tslit.core.arrays import Floats
from tslit.core.jit import inlined, inner, kernel

Objective = Callable[[Floats, Any, bool], tuple[float, Floats]]

# Gains in log-likelihood too small to pursue: for a search that is losing, for ranking, and for the answer.
ROUGH, SAME_MINIMUM, FINE = 2e-3, 1e-4, 1e-9


class Stopping(NamedTuple):
    """A search stops when a step gains less than the tolerance and the slope predicts no more."""

    unit: float  # one point of log-likelihood
    tolerance: float  # in that unit
    steps: int
    cancelled: Floats  # another thread may set its one entry, to end every search at once


@inlined
def minimize_each(
    f: Objective, starts: Floats, data: Any, best: float, stopping: Stopping
) -> tuple[Floats, Floats, Floats]:
    """Search from each row. Returns the points reached, their values, and 1 for each search that converged.

    With no steps it only evaluates, which spares compiling the objective a second time for that.
    """
    ends, values, converged = starts.copy(), np.zeros(len(starts)), np.zeros(len(starts))
    for i in range(len(starts)):
        values[i], converged[i] = minimize(f, ends[i], data, best, stopping)
        best = min(best, values[i] - SAME_MINIMUM * stopping.unit)
    return ends, values, converged


@inlined
def minimize(f: Objective, x: Floats, data: Any, best: float, stopping: Stopping) -> tuple[float, bool]:
    """Move x to a local minimum. Returns its value, and whether the search converged.

    A search that is still well above the value ``best`` stops at a rough tolerance.
    """
    k, (unit, tolerance, steps, cancelled) = len(x), stopping
    trial, d, g, A = x.copy(), np.zeros(k), np.zeros(k), np.zeros((k, k))
    for i in range(k):
        A[i, i] = 1.0
    value, slope, t, progress, earlier, converged = np.inf, 0.0, 0.0, np.inf, np.inf, False
    for _ in range(steps + 1):
        if cancelled[0]:
            break
        new, new_g = f(trial, data, steps * k > 0)
        if new < np.inf and new <= value + 1e-4 * t * slope:
            for i in range(k):
                d[i], x[i] = trial[i] - x[i], trial[i]
            bfgs_update(A, d, new_g, g)
            slope, longest = search_direction(A, new_g, d)
            progress, earlier = max(value - new, -slope), progress
            value, g, converged = new, new_g, slope == 0.0 or progress < unit * ROUGH
            # No run of such steps lands exactly on the edge at one.
            t = 0.3 / longest if longest > 0.3 else 1.0
            threshold = unit * (tolerance if value < best + unit else ROUGH)
            if slope == 0.0 or max(progress, 0.01 * earlier) < max(threshold, 1e-13):
                break
        elif -t * slope > 1e-15:
            t *= max(0.1, 0.5 / (1 - (new - value) / (t * slope)))  # to the bottom of the parabola that fits
        else:  # rounding error allows no further descent
            converged = value < np.inf and -slope < 30 * unit * ROUGH
            break
        for i in range(k):
            trial[i] = x[i] + t * d[i]
    return value, converged


@kernel
def bfgs_update(A: Floats, s: Floats, g: Floats, previous: Floats) -> None:
    """Correct the inverse Hessian A so that it maps the last change y in the gradient to the last step s."""
    k = len(s)
    sy, yAy, Ay = 0.0, 0.0, np.zeros(k)
    for i in range(k):
        for j in range(k):
            Ay[i] += A[i, j] * (g[j] - previous[j])
        sy += s[i] * (g[i] - previous[i])
        yAy += Ay[i] * (g[i] - previous[i])
    for i in range(k):
        for j in range(k):
            if sy > 0.0:
                A[i, j] += ((1 + yAy / sy) * s[i] * s[j] - s[i] * Ay[j] - Ay[i] * s[j]) / sy
            elif sy < 0.0:  # the slope is steepening, which no positive definite A can fit: take longer steps
                A[i, j] *= 2.0


@inner
def search_direction(A: Floats, g: Floats, d: Floats) -> tuple[float, float]:
    """Set d to -A g. Returns the slope along it, and its largest entry."""
    slope, longest = 0.0, 0.0
    for i in range(len(g)):
        d[i] = 0.0
        for j in range(len(g)):
            d[i] -= A[i, j] * g[j]
        slope, longest = slope + d[i] * g[i], max(longest, abs(d[i]))
    return slope, longest
