"""The shocks that drive simulated paths."""

import math
from dataclasses import dataclass

import numpy as np

from tslit.core.arrays import Floats
from tslit.sample.least_squares import independent_columns, least_squares


@dataclass(frozen=True, eq=False)
class Shocks:
    """Independent shocks with mean zero and variance one, for each of n series."""

    rng: np.random.Generator
    n: int
    pool: Floats | None = None  # for the bootstrap: a row of residuals for each date, NaN where missing

    def draw(self, steps: int, paths: int, nu: float | None = None) -> Floats:
        """An array of (step, path, series): residuals drawn with replacement, or else normal or t shocks."""
        if self.pool is not None:
            return self._filled(self.rng.choice(self.pool, (steps, paths)), self.pool)
        shape = (steps, paths, self.n)
        if nu is not None:
            return self.rng.standard_t(nu, shape) * math.sqrt(1 - 2 / nu)
        return self.rng.standard_normal(shape)

    def _filled(self, drawn: Floats, pool: Floats) -> Floats:
        """Whole rows keep any dependence between series. Where one lacks a series, another of its residuals serves."""
        for j, residuals in enumerate(pool.T):
            if (missing := np.isnan(drawn[..., j])).any():
                drawn[missing, j] = self.rng.choice(residuals[~np.isnan(residuals)], missing.sum())
        return drawn


def bootstrap_pool(standardized: Floats) -> Floats:
    """The rows that hold any residual, with mean zero, variance one and uncorrelated columns.

    So the bootstrap changes the shape of a forecast's distribution, and not its mean or covariance.
    """
    pool = standardized[~np.isnan(standardized).all(axis=1)]
    pool = pool if len(pool) else np.zeros((1, standardized.shape[1]))
    pool[:, np.isnan(pool).all(axis=0)] = 0.0  # a series that is predicted exactly
    for j, column in enumerate(pool.T):
        seen = ~np.isnan(column)
        X = np.column_stack([np.ones(len(pool)), np.nan_to_num(pool[:, :j])])[seen]
        e = least_squares(X[:, independent_columns(X)], column[seen])[1]
        column[seen] = e / e.std() if e.std() > 1e-10 else 0.0
    return pool
