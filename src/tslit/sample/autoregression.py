"""Two estimators of an autoregression: by moments and by least squares."""

import numpy as np

from tslit.core.arrays import Data
from tslit.core.errors import InputError
from tslit.process.arma import ARMA
from tslit.process.levinson import ar_from_partials, partials_from_autocovariances
from tslit.sample.arma_estimate import ARMAEstimate, estimate_of, order, standardized
from tslit.sample.correlation import lagged_products
from tslit.sample.least_squares import lagged, least_squares


def yule_walker(y: Data, p: int) -> ARMAEstimate:
    """The AR(p) whose first p + 1 autocovariances are those of the sample. It is always causal.

    Examples
    --------
    >>> import tslit as ts
    >>> ts.yule_walker(ts.datasets.lake_huron(), 2).params.round(3).to_dict()
    {'ar1': 1.054, 'ar2': -0.267, 'mean': 579.004}
    """
    w, mean, size = standardized(y, "Yule-Walker", order(p, "p") + 2)
    T, lag = len(w), np.arange(p)
    gamma = lagged_products(w, p) / T
    phi = ar_from_partials(partials_from_autocovariances(gamma))
    v = gamma[0] - phi @ gamma[1:]
    cov = v * np.linalg.inv(gamma[abs(lag[:, None] - lag)]) / T
    return estimate_of("Yule-Walker", ARMA(phi, (), v * size**2, mean), cov, T)


def ar_least_squares(y: Data, p: int) -> ARMAEstimate:
    """The regression of y on a constant and p of its own lags. It need not be causal.

    The mean is the intercept over 1 - phi1 - ... - phip, and ``process.intercept`` gives the
    intercept back. The variance divides by the T - p rows of the regression.

    Examples
    --------
    >>> import tslit as ts
    >>> fit = ts.ar_least_squares([1, -0.5, 0.3, 2, 1.1, -0.7], 1)
    >>> round(fit.process.intercept, 4), fit.process.ar.round(4).tolist()
    (0.5147, [-0.0958])
    """
    w, centre, size = standardized(y, "least squares", 2 * order(p, "p") + 2)
    b, e, inverse = least_squares(np.column_stack([lagged(w, p, p), np.ones(len(w) - p)]), w[p:])
    phi, c, v = b[:p], b[p], float(e @ e) / len(e)
    if abs(1 - phi.sum()) < 1e-12:
        raise InputError("The regression has an exact unit root, so there is no mean. Difference y first.")
    mu = c / (1 - phi.sum())

    J = np.eye(p + 1)  # the derivatives of (phi, mean) with respect to (phi, c)
    J[p] = size * np.append(np.full(p, mu), 1.0) / (1 - phi.sum())
    return estimate_of(
        "least squares", ARMA(phi, (), v * size**2, centre + size * mu), v * J @ inverse @ J.T, len(e)
    )
