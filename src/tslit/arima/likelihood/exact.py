"""The exact likelihood of a complete series as a function of the ARMA coefficients alone.

The variance and the regression coefficients have closed forms given the rest, so they are concentrated out.
"""

import numpy as np

from tslit.arima.likelihood.adjoint import filter_adjoint, start_adjoint
from tslit.arima.likelihood.chandrasekhar import first_gain, log_determinant, whiten
from tslit.arima.likelihood.coordinates import coefficients_at, multiply_out, pull_back
from tslit.arima.likelihood.problem import Problem
from tslit.core.arrays import Floats
from tslit.core.jit import inlined, inner, kernel
from tslit.optimize.quasi_newton import Stopping, minimize_each
from tslit.sample.least_squares import gram_schmidt


@inner
def concentrated(length: float, log_det: float, n: int) -> float:
    """Minus the log-likelihood per observation, less its constant, from the length of the whitened residual."""
    value = (np.log(length * length / n) + log_det / n) / 2
    return float(value) if abs(value) < np.inf else np.inf


@inlined
def objective(u: Floats, problem: Problem, with_gradient: bool) -> tuple[float, Floats]:
    """The value to minimise at the search point u, and its gradient. It is infinite where u is rejected."""
    c = coefficients_at(u, problem.edges, problem.fixed)
    ar, theta = multiply_out(c, problem.edges, problem.period)
    phi, K, gamma = first_gain(ar, theta)
    L = K.copy()
    z, S, heads = whiten(phi, K, L, gamma[0], problem.rows)
    R = gram_schmidt(z)
    value = concentrated(R[-1, -1], log_determinant(S), problem.nobs)
    if value == np.inf or not with_gradient:
        return value, c

    # The regression is at its best, so to first order it can be held still.
    d_phi, d_K, d_S = filter_adjoint(phi, K, L, S, heads, regression_errors(problem.rows, R), z[-1])
    d_ar, d_theta = start_adjoint(ar, theta, gamma, d_phi, d_K, d_S)
    return value, pull_back(d_ar, d_theta, c, u, problem.edges, problem.period, problem.fixed)


@inner
def regression_errors(rows: Floats, R: Floats) -> Floats:
    """The last row less its regression on the others, with the coefficients that R implies."""
    errors, beta = rows[-1].copy(), np.zeros(len(rows))
    for i in range(len(rows) - 2, -1, -1):
        beta[i] = R[i, -1] / R[i, i]
        for j in range(i + 1, len(rows) - 1):
            beta[i] -= R[i, j] * beta[j] / R[i, i]
        for t in range(len(errors)):
            errors[t] -= beta[i] * rows[i, t]
    return errors  # type: ignore[no-any-return]


@kernel
def minimize_from(
    starts: Floats, problem: Problem, best: float, stopping: Stopping
) -> tuple[Floats, Floats, Floats]:
    """A search from each row: the points reached, the objective there, and whether each converged."""
    return minimize_each(objective, starts, problem, best, stopping)
