"""Least squares from the QR factorisation of [X Y], and matrices of lags to use as X.

Leading axes of the arrays are separate samples, so that a bootstrap fits many in one call.
"""

import numpy as np

from tslit.core.arrays import Floats
from tslit.core.checks import whole_number
from tslit.core.errors import InputError
from tslit.core.jit import kernel

_COLLINEAR = 1e-11  # the share of a column's length that earlier columns must leave unexplained
_BLOCK = 20_000_000  # values


def lagged(x: Floats, lags: int, first: int, out: Floats | None = None) -> Floats:
    """x[t-1], ..., x[t-lags] side by side, with a row for each t from ``first`` on. x is a series or a table."""
    rows = x[None] if x.ndim == 1 else x.mT
    *samples, n, T = rows.shape
    if out is None:
        whole_number(x.size * lags, "The length of y times the number of lags")
        out = np.empty((*samples, n * lags, max(T - first, 0))).mT  # LAPACK works down columns
    for i in range(lags if first < T else 0):
        out.mT[..., n * i : n * (i + 1), :] = rows[..., first - 1 - i : T - 1 - i]
    return out


def triangular_factor(Z: Floats) -> Floats:
    """The upper triangular R with R'R = Z'Z and no negative diagonal entry, found without forming Z'Z."""
    if Z.ndim == 2 and Z.size > _BLOCK and len(Z) > 8 * Z.shape[1]:
        # LAPACK works on two copies. Blocks of rows can stand in by their own factors.
        Z = np.vstack([np.linalg.qr(block, mode="r") for block in np.array_split(Z, 8)])
    R = np.linalg.qr(Z, mode="r")
    return np.asarray(R * np.copysign(1.0, np.diagonal(R, axis1=-2, axis2=-1))[..., None])


def regression_coefficients(R: Floats, m: int) -> Floats:
    """B = R11^-1 R12, from the triangular factor R of [X Y], where X has m columns."""
    return np.asarray(np.linalg.solve(R[..., :m, :m], R[..., :m, m:]))


def least_squares(X: Floats, y: Floats) -> tuple[Floats, Floats, Floats]:
    """The coefficients, the residuals, and the inverse of X'X."""
    m, R = X.shape[1], triangular_factor(np.column_stack([X, y]))
    if _redundant(X, R).any():
        raise InputError(
            "The lags of y are collinear: it follows an exact pattern, with no noise to learn from."
        )
    b, root = regression_coefficients(R, m)[:, 0], np.linalg.inv(R[:m, :m])
    return b, y - X @ b, root @ root.T


def independent_columns(X: Floats) -> list[int]:
    """The positions of the columns that are not linear combinations of earlier ones."""
    kept = list(range(X.shape[1]))
    while (redundant := _redundant(X[:, kept], triangular_factor(X[:, kept]))).any():
        del kept[int(redundant.argmax())]  # one at a time, since R is arbitrary beyond the first
    return kept


def _redundant(X: Floats, R: Floats) -> np.ndarray:
    unexplained = np.append(np.diag(R), np.zeros(X.shape[1]))[: X.shape[1]]  # X may have too few rows
    return np.asarray(unexplained <= _COLLINEAR * np.linalg.norm(X, axis=0))


@kernel
def gram_schmidt(z: Floats) -> Floats:
    """``triangular_factor(z.T)`` for kernels, where LAPACK would double the time to compile. Overwrites z.

    With the regressors first and y last, the last row becomes the residual, and R[-1, -1] its length.
    """
    k, n = z.shape
    R = np.zeros((k, k))
    for i in range(k):
        for j in range(i, k):
            product = 0.0
            for t in range(n):
                product += z[i, t] * z[j, t]
            if j == i:
                R[i, i] = np.sqrt(product)
            elif R[i, i] > 0.0:
                R[i, j] = product / R[i, i]
                slope = R[i, j] / R[i, i]
                for t in range(n):
                    z[j, t] -= slope * z[i, t]
    return R
