"""Measures of how good a forecast was."""

import numpy as np
import pandas as pd

from tslit.core.arrays import Data, Floats
from tslit.core.checks import fraction
from tslit.core.data.columns import one_column
from tslit.core.data.series import observe
from tslit.core.dates.labels import DATES, describe, look_up
from tslit.core.errors import DegenerateWarning, InputError, warn
from tslit.core.results.forecast import Forecast


def accuracy(
    forecast: Forecast | Data,
    actual: Data,
    history: Data = None,
    *,
    period: int | None = None,
    level: float = 0.95,
) -> pd.Series:
    """``mae``, ``rmse``, ``mase``, ``smape`` and ``coverage``, over the steps whose outcome is known.

    sMAPE is in percent, from 0 to 200. Coverage is the share of outcomes inside the interval.

    Parameters
    ----------
    forecast
        A :class:`Forecast`, whose mean is scored; or bare point forecasts, for which coverage is NaN.
    actual
        What happened. It is matched by label if both have labels that meet, and otherwise by position.
    history
        The data that the forecast was made from. MASE is the MAE over that of repeating the value
        of one period ago in those data, and is NaN without them.
    period
        For MASE. By default it comes from the dates of ``history``.
    level
        The probability of the interval.

    Examples
    --------
    >>> import tslit as ts
    >>> ts.accuracy([5, 5], [6, 2], history=[1, 3, 7]).round(2).to_dict()
    {'mae': 2.0, 'rmse': 2.24, 'mase': 0.67, 'smape': 51.95, 'coverage': nan}
    """
    fraction(level)
    labels: pd.Index | None
    if isinstance(forecast, Forecast):
        labels, point, (lower, upper) = (
            forecast.mean.index,
            forecast.mean.to_numpy(),
            forecast.interval(level).to_numpy().T,
        )
    else:
        labels, _, point = one_column(forecast, "forecast")
        lower = upper = np.full(len(point), np.nan)
    outcome = _matched(actual, labels, len(point))
    if not np.isfinite(outcome - point).any():
        raise InputError("No step has both a forecast and an outcome.")
    scale = np.nan
    if history is not None:
        past = observe(history, "history")
        scale = naive_error(past.values, past.calendar.season(period))
    return measures(point, outcome, lower, upper, np.full(len(point), scale))


def measures(point: Floats, actual: Floats, lower: Floats, upper: Floats, scale: Floats) -> pd.Series:
    """The five measures, over the steps that have both a forecast and an outcome."""
    known = ~np.isnan(actual - point)
    point, actual, lower, upper, scale = (x[known] for x in (point, actual, lower, upper, scale))
    error, size = np.abs(actual - point), np.abs(actual) + np.abs(point)
    inside = np.where(np.isnan(lower), np.nan, (lower <= actual) & (actual <= upper))
    unit = error[np.isfinite(error)].max(initial=0.0) or 1.0  # so that no square overflows or vanishes
    with np.errstate(invalid="ignore"):
        terms = {
            "mae": error,
            "rmse": (error / unit) ** 2,
            "mase": error / scale,
            "smape": np.where(size > 0, 200 * error / size, 0.0),
            "coverage": inside,
        }
        means = {name: np.sum(values) / np.float64(len(values)) for name, values in terms.items()}
    return pd.Series(means | {"rmse": unit * np.sqrt(means["rmse"])}, name="accuracy")


def naive_error(y: Floats, period: int) -> float:
    """The mean absolute error of repeating the value of one period ago."""
    errors = np.abs(y[period:] - y[:-period])
    if not (errors > 0).any():
        lack = "shows no change over" if np.isfinite(errors).any() else "has no two values at a distance of"
        warn(f"The history {lack} {period} steps, so MASE has no scale and is NaN.", DegenerateWarning)
        return np.nan
    return float(np.nanmean(errors))


def _matched(actual: Data, index: pd.Index | None, h: int) -> Floats:
    labels, _, values = one_column(actual, "actual")
    if labels is not None and index is not None:
        # Row numbers that start again at zero are no labels.
        renumbered = len(values) == h and labels.equals(pd.RangeIndex(h))
        found = None if renumbered else look_up(labels, index, "actual", partly=True)
        if found is not None and (found >= 0).any():
            return np.asarray(np.append(values, np.nan)[found])
        if isinstance(labels, DATES) and isinstance(index, DATES):
            raise InputError(f"actual has none of the forecast's dates: {describe(index)}.")
    if len(values) != h:
        raise InputError(f"actual has {len(values)} values, and the forecast {h}.")
    return values
