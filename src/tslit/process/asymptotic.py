"""The large-sample covariance of maximum-likelihood estimates of ARMA coefficients."""

from collections.abc import Sequence

import numpy as np

from tslit.core.arrays import Floats
from tslit.core.errors import InputError
from tslit.process.autocovariance import by_levinson, continued


def information(factors: Sequence[tuple[Floats, Sequence[int]]]) -> Floats:
    """The information in one observation, given each polynomial of the model and the lags of its coefficients.

    The derivative of the shock with respect to the coefficient at lag i of a polynomial a(L) is
    minus the autoregression e / a(L) at lag i. The information is the covariance matrix of those.
    """
    return np.block([[cross_covariances(a, i, b, j) for b, j in factors] for a, i in factors])


def cross_covariances(a: Floats, i: Sequence[int], b: Floats, j: Sequence[int]) -> Floats:
    """The covariances of e / a(L) at lags i with e / b(L) at lags j, for shocks of variance one.

    With x = e / (a(L) b(L)) the first is b(L) x and the second a(L) x.
    """
    same = a is b  # then x = e / a(L) will do, and its roots are not doubled
    phi = -(a if same else np.convolve(a, b))[1:]
    g = by_levinson(phi)
    if not g[0] < 1e12:
        raise InputError(
            "The formula needs a causal and invertible model with no root next to the unit circle."
        )
    weights = np.ones(1) if same else np.convolve(b, a[::-1])
    offsets = np.arange(len(weights)) - (0 if same else len(a) - 1)
    gaps = np.subtract.outer(np.array(i, int), np.array(j, int))
    distinct = np.unique(gaps)  # a covariance depends only on i - j
    distance = np.abs(distinct[:, None] + offsets)
    by_gap = continued(phi, g, int(distance.max(initial=0)))[distance] @ weights
    return np.asarray(by_gap[np.searchsorted(distinct, gaps)])


def inverse(information: Floats) -> Floats:
    if information.size and np.linalg.cond(information) > 1e12:
        raise InputError("The AR and MA parts share a factor, so their coefficients are not identified.")
    return np.linalg.inv(information).astype(float)
