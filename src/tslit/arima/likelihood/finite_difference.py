"""The search for a series with gaps, and for the approximate likelihoods, with gradients by differences.

They are compiled apart from the exact likelihood, so that a first fit need not wait for them.
"""

import numpy as np

from tslit.arima.likelihood.chandrasekhar import first_gain, log_determinant, whiten
from tslit.arima.likelihood.conditional import backcast_shocks, conditional_shocks
from tslit.arima.likelihood.coordinates import coefficients_at, is_free, multiply_out
from tslit.arima.likelihood.exact import concentrated
from tslit.arima.likelihood.gaps import whiten_with_gaps
from tslit.arima.likelihood.problem import CONDITIONAL, GAPS, UNCONDITIONAL, Problem
from tslit.core.arrays import Floats
from tslit.core.jit import inlined, inner, kernel
from tslit.optimize.quasi_newton import Stopping, minimize_each
from tslit.sample.least_squares import gram_schmidt

_STEP = 1e-7
MOST_VARIANCE = 1e8


@kernel
def smooth_at_circle(u: Floats, problem: Problem) -> Floats:
    """The coefficients at u. An approximate likelihood is not level at the unit circle, so a sine levels it."""
    v = u.copy()
    for block in (1, 3):
        first, last = problem.edges[block], problem.edges[block + 1]
        if problem.method != GAPS and is_free(problem.fixed, first, last):
            for i in range(first, last):
                v[i] = np.sin(u[i])
    return coefficients_at(v, problem.edges, problem.fixed)


@kernel
def prediction_errors(ar: Floats, theta: Floats, problem: Problem) -> tuple[Floats, float]:
    """Rows whose squares this method sums, and the log-determinant that it adds; NaN if rejected."""
    rows = problem.rows
    if problem.method == GAPS:
        return whiten_with_gaps(ar, theta, problem.delta, rows)
    # Residuals and forecasts always come from the exact filter, so reject what it cannot follow.
    phi, K, gamma = first_gain(ar, theta)
    whole = problem.method == UNCONDITIONAL
    z, S, _ = whiten(phi, K, K.copy(), gamma[0], rows if whole else np.zeros((0, 4 * len(phi) + 20)))
    log_det = 0.0 * log_determinant(S) if gamma[0] < MOST_VARIANCE else np.nan
    if whole:
        return z, log_det
    for k in range(len(rows)):
        if problem.method == CONDITIONAL:
            e = conditional_shocks(ar, theta, rows[k], problem.given)
        else:
            e = backcast_shocks(ar, theta, rows[k])
        z = z if k else np.zeros((len(rows), len(e)))
        for t in range(len(e)):
            z[k, t] = e[t]
    return z, log_det


@inlined
def objective(u: Floats, problem: Problem, with_gradient: bool) -> tuple[float, Floats]:
    """As ``likelihood.objective``. A forward difference is taken backward if it is rejected."""
    value, g, trial = _value(u, problem), np.zeros(len(u)), u.copy()
    for i in range(len(u) if with_gradient and value < np.inf else 0):
        for h in (_STEP, -_STEP):
            trial[i] = u[i] + h
            slope = (_value(trial, problem) - value) / h if np.isnan(problem.fixed[i]) else 0.0
            if abs(slope) < np.inf:
                g[i] = slope
                break
        trial[i] = u[i]
    return value, g


@inner
def _value(u: Floats, problem: Problem) -> float:
    ar, theta = multiply_out(smooth_at_circle(u, problem), problem.edges, problem.period)
    z, log_det = prediction_errors(ar, theta, problem)
    return concentrated(gram_schmidt(z)[-1, -1], log_det, problem.nobs)


@kernel
def minimize_from(
    starts: Floats, problem: Problem, best: float, stopping: Stopping
) -> tuple[Floats, Floats, Floats]:
    """A search from each row: the points reached, the objective there, and whether each converged."""
    return minimize_each(objective, starts, problem, best, stopping)
