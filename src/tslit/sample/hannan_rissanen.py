"""ARMA estimates by two or three regressions."""

import math

import numpy as np

from tslit.core.arrays import Data, Floats
from tslit.core.checks import whole_number
from tslit.core.errors import InputError
from tslit.process.arma import ARMA
from tslit.process.recursion import recur
from tslit.sample.arma_estimate import MAX_ORDER, ARMAEstimate, estimate_of, order, standardized
from tslit.sample.least_squares import lagged, least_squares


def hannan_rissanen(y: Data, p: int, q: int, *, m: int | None = None, refine: bool = False) -> ARMAEstimate:
    """Estimate the shocks by a long autoregression, then regress y on its lags and theirs.

    The standard errors allow for the shocks being estimates, which those of the regression do not.

    Parameters
    ----------
    y
        The series.
    p, q
        The orders.
    m
        The order of the long autoregression. The default is log(T)^2 / 2, and at least p + q.
    refine
        Add a third regression, one Gauss-Newton step, which in large samples is as good as
        maximum likelihood.

    Examples
    --------
    >>> import tslit as ts
    >>> ts.hannan_rissanen(ts.datasets.lake_huron(), 1, 1).params.round(2).to_dict()
    {'ar1': 0.68, 'ma1': 0.4, 'mean': 579.0}
    """
    k = order(p, "p") + order(q, "q")
    w, mean, size = standardized(y, "Hannan-Rissanen", 2 * k + q + 2)
    most = min((len(w) - q - 2) // 2, 2 * MAX_ORDER)
    m = max(k, min(int(math.log(len(w)) ** 2 / 2), most)) if m is None else whole_number(m, "m", k, most)
    b, v, cov = two_regressions(w, p, q, m if q else p)
    if refine:
        b, v, cov = third_regression(w, p, q, b)
    return estimate_of("Hannan-Rissanen", ARMA(b[:p], b[p:], v * size**2, mean), cov, len(w))


def two_regressions(w: Floats, p: int, q: int, m: int) -> tuple[Floats, float, Floats]:
    """The coefficients, the variance of the shocks, and the covariance of the coefficients."""
    X = lagged(w, m, m)
    _, shocks, first_inverse = least_squares(X, w[m:])
    Z = np.column_stack([lagged(w, p, m + q), lagged(shocks, q, q)])
    b, e, inverse = least_squares(Z, w[m + q :])
    v = float(e @ e) / len(e)

    # Each shock acts through its own row of Z, and through the error that it puts in the long autoregression.
    moved = sum((b[p + j - 1] * X[q - j : len(X) - j].T @ Z for j in range(1, q + 1)), np.zeros((m, p + q)))
    W = np.pad(Z, ((q, 0), (0, 0))) + X @ first_inverse @ moved
    return b, v, v * inverse @ W.T @ W @ inverse


def third_regression(w: Floats, p: int, q: int, b: Floats) -> tuple[Floats, float, Floats]:
    """Regress the shocks that b implies on their derivatives, and correct b by the result."""
    x, first = ARMA(b[:p], b[p:]), max(p, q)
    if not (x.is_causal and x.is_invertible):
        raise InputError(
            "The second regression is not causal and invertible, so it cannot be refined. Use fit_arima."
        )
    shocks = recur(-b[p:], np.append(np.zeros(p), w[p:] - lagged(w, p, p) @ b[:p]), 0)
    over_phi, over_theta = recur(b[:p], shocks, 0), recur(-b[p:], shocks, 0)
    Z = np.column_stack([lagged(over_phi, p, first), lagged(over_theta, q, first)])
    step, e, inverse = least_squares(Z, shocks[first:])
    v = float(e @ e) / len(e)
    return b + step, v, v * inverse
