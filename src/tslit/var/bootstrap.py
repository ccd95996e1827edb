"""The residual bootstrap of impulse responses."""

import numpy as np

from tslit.core.arrays import Floats
from tslit.sample.least_squares import triangular_factor
from tslit.var.least_squares import Regression, regress, regression_matrix
from tslit.var.recursion import ma_weights, recur

_BATCH = 100_000  # numbers in the samples that are fitted together: few enough to stay in the cache


def bootstrap_responses(
    fit: Regression,
    start: Floats,
    e: Floats,
    steps: int,
    orthogonal: bool,
    draws: int,
    rng: np.random.Generator,
) -> Floats:
    """The responses of VARs fitted to samples that are rebuilt from ``start`` and the residuals e."""
    (N, n), (p, m) = e.shape, (len(start), len(fit.B))
    pool = fit.B[0] + e * np.sqrt(N / (N - m))  # residuals are smaller than shocks
    responses, batch = np.empty((draws, steps + 1, n, n)), max(_BATCH // (N * (m + n)), 1)
    for first in range(0, draws, batch):
        y = np.empty((min(batch, draws - first), p + N, n))
        y[:, :p], y[:, p:] = start, pool.take(rng.integers(N, size=(len(y), N)), axis=0)
        for sample in y:
            recur(fit.Phi, sample)
        _, Phi, C = regress(triangular_factor(regression_matrix(y, p)), n, N)
        impact = C.copy() if orthogonal else np.tile(np.eye(n), (len(y), 1, 1))
        for i in range(len(y)):
            responses[first + i] = ma_weights(Phi[i], impact[i], steps)
    return responses
