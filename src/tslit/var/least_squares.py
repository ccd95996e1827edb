"""Least squares for every equation of a VAR, from one triangular factorisation.

Leading axes of the arrays are separate samples, so the bootstrap fits many with the same code.
"""

import math
from typing import NamedTuple

import numpy as np

from tslit.core.arrays import Floats
from tslit.sample.least_squares import lagged, regression_coefficients, triangular_factor


class Regression(NamedTuple):
    B: Floats  # a row for each regressor, a column for each equation
    Phi: Floats
    C: Floats  # the lower triangular root of the shocks' covariance


def regression_matrix(y: Floats, p: int) -> Floats:
    """[X Y], whose row for date t is (1, y(t-1), ..., y(t-p), y(t))."""
    *samples, T, n = y.shape
    Z = np.empty((*samples, 1 + n * p + n, T - p)).mT
    Z[..., 0], Z[..., -n:] = 1.0, y[..., p:, :]
    lagged(y, p, p, out=Z[..., 1:-n])
    return Z


def regress(R: Floats, n: int, N: int) -> Regression:
    """The estimates from the triangular factor of [X Y], which has N rows."""
    m = R.shape[-1] - n
    B = regression_coefficients(R, m)
    Phi = B[..., 1:, :].reshape(*R.shape[:-2], (m - 1) // n, n, n).mT
    return Regression(B, Phi.copy(), R[..., m:, m:].mT / math.sqrt(N - m))


def loglik(R: Floats, n: int, p: int, N: int) -> float:
    """The maximised log-likelihood with p lags, from a triangular factor that has p or more."""
    left = triangular_factor(R[1 + n * p :, -n:])  # what the first p lags leave unexplained
    log_determinant = 2 * np.log(np.diag(left)).sum() - n * math.log(N)
    return float(-N / 2 * (n * math.log(2 * math.pi) + log_determinant + n))
