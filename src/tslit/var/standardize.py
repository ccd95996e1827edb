"""Check the data of a VAR, and take out their units."""

from typing import NamedTuple

import numpy as np

from tslit.core.arrays import Floats
from tslit.core.data.names import Names, symbol
from tslit.core.dates.labels import describe
from tslit.core.errors import InputError, listing
from tslit.model.data import ModelData
from tslit.sample.least_squares import triangular_factor
from tslit.var.least_squares import regression_matrix

_ROUNDING = 1e-13  # of a series' size, mean included
_SAME_SHOCK = 1e-6  # a shock that others explain to this share of its size would make Sigma singular
_RANGE = 1e70  # a covariance of coefficients holds the square of a ratio of two scales


class Scaling(NamedTuple):
    """y = centre + scale * z, where z is the standardised series."""

    centre: Floats
    scale: Floats

    def standardize(self, y: Floats) -> Floats:
        return np.ascontiguousarray((y - self.centre) / self.scale)


def complete_rows(data: ModelData) -> Floats:
    """The values from the first complete row on. Differences and series that start late leave NaN above it."""
    missing = np.isnan(data.values)
    first = int(missing.any(axis=1).argmin())
    for name, gaps in zip(data.names, missing[first:].T, strict=True):
        if gaps.any():
            raise InputError(
                f"A VAR needs series without gaps, but {name!r} is missing at "
                f"{describe(data.calendar.index[first:][gaps])}. Fill them, or use a stretch without any."
            )
    return data.values[first:]


def find_scaling(y: Floats, names: Names) -> Scaling:
    if len(y) == 1:
        return Scaling(y[0], np.ones(len(names)))
    for name, column in zip(names, y.T, strict=True):
        if (column == column[0]).all():
            raise InputError(f"The series {name!r} is constant, so it repeats the intercept. Drop it.")
        if not 1 / _RANGE < np.abs(column).max() < _RANGE:
            raise InputError(
                f"The series {name!r} reaches {np.abs(column).max():.3g}. Express it in other units."
            )
    return Scaling(y.mean(axis=0), y.std(axis=0))


def regressor_names(names: Names, p: int) -> list[str]:
    return ["intercept", *(f"{symbol(name)}(t-{i})" for i in range(1, p + 1) for name in names)]


def checked_factor(y: Floats, scaling: Scaling, names: Names, p: int) -> Floats:
    """The triangular factor of the standardised regression on p lags, provided that no column is redundant."""
    R, n = triangular_factor(regression_matrix(scaling.standardize(y), p)), len(names)
    sizes = np.sqrt(len(y)) * np.append(0, np.tile(1 + np.abs(scaling.centre) / scaling.scale, p + 1))
    least = _ROUNDING * sizes
    least[-n:] += _SAME_SHOCK * np.linalg.norm(R[-n:, -n:], axis=0)
    if (np.diag(R) <= least).any():
        terms = [*regressor_names(names, p), *(f"{symbol(name)}(t)" for name in names)]
        raise InputError(_dependence(R, int((np.diag(R) <= least).argmax()), terms))
    return R


def _dependence(R: Floats, j: int, terms: list[str]) -> str:
    parts = np.abs(np.linalg.solve(R[:j, :j], R[:j, j]))[1:] * np.linalg.norm(R[1:, 1:j], axis=0)
    others = [terms[1 + i] for i in np.flatnonzero(parts > 1e-4 * parts.max(initial=0) + 1e-10)]
    if not others:
        return (
            f"{terms[j]} is constant over the dates of the regression. Drop that series, or use fewer lags."
        )
    return (
        f"The series are collinear: {terms[j]} is an exact linear function of {listing(others, most=10)}. "
        "Drop a series that the others, or its own past, determine."
    )
