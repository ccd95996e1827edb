"""Exact one-step prediction of a stationary ARMA series in O(r) operations a step.

The Kalman filter for an ARMA model changes its r-by-r covariance matrix by a matrix of rank one
at each step, so one vector L can stand in for it (the Chandrasekhar recursions). With
r = max(p, q) and shocks of variance one, the filter is

    v = w - a[0]                                    the prediction error, of variance S
    a[i] <- a[i+1] + phi[i] a[0] + K[i] v / S       for i < r, where a[r] is always 0
"""

import numpy as np

from tslit.core.arrays import Floats
from tslit.core.jit import inlined, kernel
from tslit.process.autocovariance import arma_autocovariances, by_levinson, ma_autocovariances

# S falls from the variance of the series to one by cancellation, so that variance bounds the digits kept.
_MOST_VARIANCE = 1e11
LEAST_S = 1 - 1e-4  # no predictor beats the shock's own variance; one that seems to is rounding error
_SETTLED = 1e-17


@kernel
def first_gain(ar: Floats, theta: Floats) -> tuple[Floats, Floats, Floats]:
    """phi padded to length r, the first K, and the autocovariances. gamma[0], the first S, is NaN if rejected."""
    p, r = len(ar), max(len(ar), len(theta) - 1, 1)
    g, c = by_levinson(ar), ma_autocovariances(theta)
    gamma = arma_autocovariances(ar, g, c, r)
    if not g[0] * c[0] < _MOST_VARIANCE:
        gamma[0] = np.nan

    phi, K = np.zeros(r), np.zeros(r + 1)
    for i in range(r):
        K[i] = gamma[i + 1]
    for j in range(p):
        if ar[j] != 0.0:
            phi[j] = ar[j]
            for i in range(j + 1, r):
                K[i] -= ar[j] * gamma[i - j]
    return phi, K, gamma


@inlined
def next_gain(phi: Floats, K: Floats, L: Floats, S: float, quiet: int) -> tuple[float, int]:
    """Advance K and L in place. Returns the next S, and for how many steps running nothing has changed.

    Each step moves L up one place, so after r quiet steps it is all zero and the gain has settled.
    """
    if quiet > len(phi):
        return S, quiet
    head = L[0]
    alpha = head / S  # the partial autocorrelation at this lag
    for i in range(len(phi)):
        moved = L[i + 1] + phi[i] * head
        L[i] = moved - alpha * K[i]
        K[i] -= alpha * moved
    return S - alpha * head, quiet + 1 if alpha * alpha < _SETTLED else 0


@kernel
def whiten(phi: Floats, K: Floats, L: Floats, S: float, w: Floats) -> tuple[Floats, Floats, Floats]:
    """The prediction errors of each row of w over their standard deviations, each S, and each L[0].

    K and L start equal, and are advanced in place.
    """
    rows, n = w.shape
    a, z, variances, heads = np.zeros((rows, len(K))), np.empty((rows, n)), np.empty(n), np.empty(n)
    quiet = 0
    for t in range(n):
        variances[t], heads[t] = S, L[0] if quiet <= len(phi) else 0.0
        precision = 1.0 / S
        for k in range(rows):
            head = a[k, 0]
            v = w[k, t] - head
            z[k, t] = v * np.sqrt(precision)
            for i in range(len(phi)):
                a[k, i] = a[k, i + 1] + phi[i] * head + K[i] * (v * precision)
        S, quiet = next_gain(phi, K, L, S, quiet)
    return z, variances, heads


@kernel
def log_determinant(variances: Floats) -> float:
    """The sum of log S, with one logarithm for many steps. NaN if the model is rejected."""
    total, product = 0.0, 1.0
    for S in variances:
        product *= S if S > LEAST_S else np.nan
        if product > 1e200:
            total, product = total + np.log(product), 1.0
    return float(total + np.log(product))
