"""Check the data of a VAR, and take out their units."""

from bisect import bisect_left
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from tslit.core.arrays import Floats
from tslit.core.data.names import Names, symbol
from tslit.core.dates.calendar import restored_calendar
from tslit.core.dates.labels import describe, place
from tslit.core.errors import CalendarWarning, InputError, listing, warn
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


def without_ragged_edge(data: ModelData) -> ModelData:
    """The data up to their last complete row. A series that is published late leaves NaN below it."""
    missing, index = np.isnan(data.values), data.calendar.index
    stop = len(data) - int(missing[::-1].any(axis=1).argmin())
    if stop == len(data):
        return data
    late = [repr(name) for name, gaps in zip(data.names, missing[stop:].T, strict=True) if gaps.any()]
    warn(
        f"The last rows, at {describe(index[stop:])}, lack a value of {listing(late)} and are left out. "
        f"The sample ends at {place(index, stop - 1)}, and forecasts start from there.",
        CalendarWarning,
    )
    return replace(
        data, values=data.values[:stop], calendar=restored_calendar(index[:stop], data.calendar.labelled)
    )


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
    R, j = _factor(y, scaling, p)
    if j is not None:
        terms = [*regressor_names(names, p), *(f"{symbol(name)}(t)" for name in names)]
        raise InputError(_dependence(R, j, terms))
    return R


def estimable_order(y: Floats, scaling: Scaling, most: int) -> int:
    """The largest order up to ``most`` whose lags are not collinear, as those of a series that starts late are.

    It is ``most`` if the fault is in the series themselves, so that ``checked_factor`` names them.
    """
    if _factor(y, scaling, most)[1] is None:
        return most
    first = bisect_left(range(most), True, key=lambda p: _factor(y, scaling, p)[1] is not None)
    R, j = _factor(y, scaling, first)
    assert j is not None
    determined = j >= len(R) - y.shape[1] and len(_explaining(R, j)) > 0
    return most if first == 0 or determined else first - 1


def _factor(y: Floats, scaling: Scaling, p: int) -> tuple[Floats, int | None]:
    """The triangular factor, and its first redundant column if it has one."""
    R, n = triangular_factor(regression_matrix(scaling.standardize(y), p)), y.shape[1]
    sizes = np.sqrt(len(y)) * np.append(0, np.tile(1 + np.abs(scaling.centre) / scaling.scale, p + 1))
    least = _ROUNDING * sizes
    least[-n:] += _SAME_SHOCK * np.linalg.norm(R[-n:, -n:], axis=0)
    redundant = np.diag(R) <= least
    return R, int(redundant.argmax()) if redundant.any() else None


def _explaining(R: Floats, j: int) -> np.ndarray:
    """The earlier columns, other than the intercept, of which column j is a linear function."""
    parts = np.abs(np.linalg.solve(R[:j, :j], R[:j, j]))[1:] * np.linalg.norm(R[1:, 1:j], axis=0)
    return 1 + np.flatnonzero(parts > 1e-4 * parts.max(initial=0) + 1e-10)


def _dependence(R: Floats, j: int, terms: list[str]) -> str:
    others = [terms[i] for i in _explaining(R, j)]
    if not others:
        return (
            f"{terms[j]} is constant over the dates of the regression. Drop that series, or use fewer lags."
        )
    return (
        f"The series are collinear: {terms[j]} is an exact linear function of {listing(others, most=10)}. "
        "Drop a series that the others, or its own past, determine."
    )
