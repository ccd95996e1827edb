"""Decide how hard to look for the highest maximum of the likelihood."""

from collections.abc import Sequence

import numpy as np

from tslit.arima.estimation.nested import NestedModels, has_one_maximum
from tslit.arima.estimation.objective import Minimum, coefficients, minimize_from, objective_values, refine
from tslit.arima.estimation.starts import spread, white_noise
from tslit.arima.likelihood.coordinates import MA, SEASONAL_MA, factor, is_free
from tslit.arima.likelihood.problem import EXACT, GAPS, Problem
from tslit.core.arrays import Floats
from tslit.core.errors import InputError
from tslit.process.roots import flip

MAX_STARTS = 10_000
MOST_NESTED = 150
_FALLBACK_STARTS = 8
_EXCERPT = 10_000


def maximize(problem: Problem, starts: int | None, more_starts: Sequence[Floats] = ()) -> list[Minimum]:
    """Where each search ended, best first. ``more_starts`` are further points to start from."""
    found = (
        minimize_from([white_noise(problem)], problem)
        if starts == 1
        else _multistart(problem, (starts or 1) - 1)
    )
    found = minimize_from(more_starts, problem, found)
    if found[0].value == np.inf:
        raise InputError(
            "The fixed coefficients put an AR root so near the unit circle, or make the MA part so large, "
            "that the likelihood cannot be computed. Use more moderate values, or difference instead."
        )
    return [_invertible(minimum, problem) for minimum in found] if (problem.fixed < np.inf).any() else found


def _multistart(problem: Problem, more: int) -> list[Minimum]:
    nested = NestedModels(problem)
    length = max(_EXCERPT, 20 * problem.period * (1 + max(nested.sizes[2:])))
    if problem.rows.shape[1] > 2 * length and not has_one_maximum(nested.sizes):
        # A long series is explored on its opening stretch, and only the point that best fits the whole goes on.
        rows = problem.rows[-1:, :length].copy()
        preliminary = _multistart(
            problem._replace(rows=rows, nobs=max(1, int(np.isfinite(rows).sum()))), more
        )
        points = np.array([white_noise(problem), *(each.u for each in preliminary)])
        return minimize_from([points[objective_values(points, problem).argmin()]], problem)

    too_many = len(nested) > MOST_NESTED
    found = minimize_from([white_noise(problem)], problem) if too_many else nested.search(nested.sizes)[1]
    if not has_one_maximum(nested.sizes):
        found = [refine(found[0], problem), *found[1:]]
    partly_fixed = 0 < np.isnan(problem.fixed).sum() < len(problem.fixed)
    if (too_many or partly_fixed) and not has_one_maximum(nested.sizes):
        more += _FALLBACK_STARTS
    return minimize_from(list(spread(problem, more)), problem, found) if more else found


def _invertible(minimum: Minimum, problem: Problem) -> Minimum:
    """The twin of an MA block that was searched directly, unless flipping would move a fixed value."""
    c, u, edges = coefficients(minimum.u, problem), minimum.u.copy(), problem.edges
    for block in (MA, SEASONAL_MA):
        part = slice(edges[block], edges[block + 1])
        if problem.method in (EXACT, GAPS) and not is_free(problem.fixed, part.start, part.stop):
            flipped = flip(factor(c, edges, block))[0][1:]
            if not (np.abs(flipped - problem.fixed[part]) > 1e-10).any():
                u[part] = flipped
    return minimum._replace(u=u)
