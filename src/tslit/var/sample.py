"""Check the data of a VAR, and take out their units."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from tslit.core.arrays import Data, Floats
from tslit.core.data.names import Names, distinct, index, symbol
from tslit.core.data.table import observe_table
from tslit.core.dates.calendar import Calendar
from tslit.core.dates.labels import describe
from tslit.core.errors import InputError, listing
from tslit.sample.least_squares import triangular_factor
from tslit.var.least_squares import regression_matrix

_ROUNDING = 1e-13  # of a series' size, mean included
_SAME_SHOCK = 1e-6  # a shock that others explain to this share of its size would make Sigma singular
_RANGE = 1e70  # a covariance of coefficients holds the square of a ratio of two scales


@dataclass(frozen=True, eq=False)
class Sample:
    """The data from the first complete row on, as centre + scale * z."""

    z: Floats
    centre: Floats
    scale: Floats
    names: Names
    calendar: Calendar

    def frame(self, values: Floats) -> pd.DataFrame:
        """Values for the latest dates as a table over all the dates."""
        padding = np.full((len(self.calendar.index) - len(values), len(self.names)), np.nan)
        return pd.DataFrame(np.vstack([padding, values]), self.calendar.index.copy(), index(self.names))

    def regressors(self, p: int) -> list[str]:
        return ["intercept", *(f"{symbol(name)}(t-{i})" for i in range(1, p + 1) for name in self.names)]

    def factor(self, p: int) -> Floats:
        """The triangular factor of the regression on p lags, provided that no column repeats those before it."""
        R, n = triangular_factor(regression_matrix(self.z, p)), len(self.names)
        sizes = np.sqrt(len(self.z)) * np.append(0, np.tile(1 + np.abs(self.centre) / self.scale, p + 1))
        least = _ROUNDING * sizes
        least[-n:] += _SAME_SHOCK * np.linalg.norm(R[-n:, -n:], axis=0)
        if (np.diag(R) <= least).any():
            raise InputError(self._dependence(R, int((np.diag(R) <= least).argmax()), p))
        return R

    def _dependence(self, R: Floats, j: int, p: int) -> str:
        terms = [*self.regressors(p), *(f"{symbol(name)}(t)" for name in self.names)]
        parts = np.abs(np.linalg.solve(R[:j, :j], R[:j, j]))[1:] * np.linalg.norm(R[1:, 1:j], axis=0)
        others = [terms[1 + i] for i in np.flatnonzero(parts > 1e-4 * parts.max(initial=0) + 1e-10)]
        if not others:
            return f"{terms[j]} is constant over the dates of the regression. Drop that series, or use fewer lags."
        return (
            f"The series are collinear: {terms[j]} is an exact linear function of {listing(others, most=10)}. "
            "Drop a series that the others, or its own past, determine."
        )


def read_sample(y: Data) -> Sample:
    table = observe_table(y)
    names, missing = distinct(table.names), np.isnan(table.values)
    first = int(missing.any(axis=1).argmin())  # differences and series that start late leave NaN at the top
    values = table.values[first:]
    for name, column, gaps in zip(names, values.T, missing[first:].T, strict=True):
        if gaps.any():
            raise InputError(
                f"A VAR needs series without gaps, but {name!r} is missing at "
                f"{describe(table.calendar.index[first:][gaps])}. Fill them, or use a stretch without any."
            )
        if len(column) > 1 and (column == column[0]).all():
            raise InputError(f"The series {name!r} is constant, so it repeats the intercept. Drop it.")
        if len(column) > 1 and not 1 / _RANGE < np.abs(column).max() < _RANGE:
            raise InputError(
                f"The series {name!r} reaches {np.abs(column).max():.3g}. Express it in other units."
            )
    centre, scale = values.mean(axis=0), values.std(axis=0) if len(values) > 1 else np.ones(len(names))
    return Sample(np.ascontiguousarray((values - centre) / scale), centre, scale, names, table.calendar)
