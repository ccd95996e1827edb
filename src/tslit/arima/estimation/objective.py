"""The objective of every method, minus the log-likelihood per observation, and the search for its minimum."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tslit.arima.likelihood import exact, finite_difference
from tslit.arima.likelihood.chandrasekhar import first_gain, log_determinant, whiten
from tslit.arima.likelihood.coordinates import coefficients_at, multiply_out
from tslit.arima.likelihood.problem import EXACT, GAPS, Problem
from tslit.core.arrays import Floats
from tslit.core.jit import interruptible
from tslit.optimize.quasi_newton import FINE, SAME_MINIMUM, Stopping
from tslit.sample.least_squares import gram_schmidt


class Minimum(NamedTuple):
    u: Floats
    value: float
    converged: bool


def minimize_from(
    starts: Sequence[Floats], problem: Problem, found: Sequence[Minimum] = (), tolerance: float = FINE
) -> list[Minimum]:
    """Add a search from each start to those found, with the best first.

    A search goes first only if it is clearly the best, so that rounding error decides nothing.
    """
    found, margin = list(found), SAME_MINIMUM / problem.nobs
    if len(starts):
        best, steps = found[0].value - margin if found else np.inf, 200 + 30 * len(problem.fixed)
        ends, values, converged = _run(np.array(starts), problem, best, tolerance, steps)
        for u, value, flag in zip(ends, values.tolist(), converged.tolist(), strict=True):
            found.insert(
                0 if found and value < found[0].value - margin else len(found), Minimum(u, value, flag > 0)
            )
    return found


def refine(minimum: Minimum, problem: Problem) -> Minimum:
    """Continue a rough search to the fine tolerance."""
    finished = minimize_from([minimum.u], problem)[0]
    return finished._replace(converged=finished.converged or minimum.converged)


def objective_values(points: Floats, problem: Problem) -> Floats:
    """The objective at each row: minus the log-likelihood per observation, less its constant."""
    return _run(points, problem, np.inf, FINE, 0)[1]


def objective_value(u: Floats, problem: Problem) -> float:
    return float(objective_values(u[None], problem)[0])


def _run(
    starts: Floats, problem: Problem, best: float, tolerance: float, steps: int
) -> tuple[Floats, Floats, Floats]:
    """The compiled searches, which Ctrl-C ends at their next evaluation."""
    search = exact.minimize_from if problem.method == EXACT else finite_difference.minimize_from
    stopping = Stopping(1.0 / problem.nobs, tolerance, steps, cancelled=np.zeros(1))
    try:
        return interruptible(
            search,
            starts,
            problem,
            best,
            stopping,
            operations=len(starts) * (steps + 1) * _operations(problem),
        )
    finally:
        stopping.cancelled[0] = 1.0


def _operations(problem: Problem) -> int:
    """A rough bound on the cost of the objective and its gradient."""
    plain, k = int(problem.edges[2]), len(problem.fixed)
    states = 10 + plain + problem.period * (k - plain)
    if problem.method == EXACT:
        return (problem.rows.size + states) * states
    return problem.rows.size * (states + len(problem.delta)) ** 2 * (k + 1)


def coefficients(u: Floats, problem: Problem) -> Floats:
    if problem.method in (EXACT, GAPS):
        return coefficients_at(u, problem.edges, problem.fixed)
    return finite_difference.smooth_at_circle(u, problem)


def whitened_factor(c: Floats, problem: Problem) -> tuple[Floats, float]:
    """R for the whitened rows at the coefficients c, and the log-determinant of their covariance."""
    ar, theta = multiply_out(c, problem.edges, problem.period)
    if problem.method == EXACT:
        phi, K, gamma = first_gain(ar, theta)
        z, S, _ = whiten(phi, K, K.copy(), gamma[0], problem.rows)
        log_det = log_determinant(S)
    else:
        z, log_det = interruptible(
            finite_difference.prediction_errors, ar, theta, problem, operations=_operations(problem)
        )
    return gram_schmidt(z), log_det
