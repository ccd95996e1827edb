"""The long-run variance: T times the variance of a sample mean."""

from typing import Literal

import numpy as np

from tslit.core.arrays import Data, Floats
from tslit.core.checks import whole_number
from tslit.core.data.series import observe
from tslit.core.errors import InputError
from tslit.sample.correlation import scaled_autocovariances


def long_run_variance(y: Data, lags: int | Literal["auto"] = "auto") -> float:
    """Newey and West's estimate of the sum of all the autocovariances of y.

    The standard error of the sample mean is the root of this over the number of observations,
    with or without gaps.

    Parameters
    ----------
    y
        The series.
    lags
        The last lag q. Lag k has the weight 1 - k / (q + 1), which keeps the estimate from being
        negative. ``"auto"`` takes more lags the longer and the more persistent the series is.

    Examples
    --------
    >>> import tslit as ts
    >>> round(ts.long_run_variance([1, 2, 3, 4], lags=1), 4)
    1.5625
    """
    values = observe(y).values
    if isinstance(lags, str) and lags == "auto":
        centred = np.nan_to_num(values - np.nanmean(values))
        lags = automatic_lags(centred[:, None])
    gamma, scale = scaled_autocovariances(values, lags)
    if scale > 1e150:
        raise InputError("The variance of y overflows. Express y in larger units.")
    return max(float(2 * bartlett_weights(lags) @ gamma - gamma[0]), 0.0) * scale**2


def bartlett_weights(q: int) -> Floats:
    """1 - k / (q + 1), for k = 0, ..., q."""
    return 1 - np.arange(q + 1) / (q + 1)


def newey_west(g: Floats, q: int) -> Floats:
    """The long-run covariance matrix of the columns of g, about zero."""
    T = len(g)
    S = g.T @ g / T
    for v, weight in enumerate(bartlett_weights(whole_number(q, "lags", most=T - 1))[1:], 1):
        Gamma = g[v:].T @ g[:-v] / T
        S += weight * (Gamma + Gamma.T)
    return S


def automatic_lags(g: Floats) -> int:
    """Andrews's rule: the q with the least mean squared error if each column of g were an AR(1).

    Each column counts equally, so that its units do not matter.
    """
    g = g[:, g.any(axis=0)]
    if g.size == 0:
        return 0
    g = g / np.abs(g).max(axis=0)
    rho = np.clip((g[1:] * g[:-1]).sum(axis=0) / (g * g).sum(axis=0), -0.97, 0.97)
    bias = np.mean((2 * rho / (1 - rho**2)) ** 2)
    bandwidth = (1.5 * bias * len(g)) ** (1 / 3)
    return int(min(bandwidth, len(g) - 1))
