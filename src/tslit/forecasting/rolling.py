"""Forecast from each of many past dates, using only what was known then."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from tslit.core.arrays import Data, Floats
from tslit.core.checks import MAX_HORIZON, fraction, whole_number
from tslit.core.data.regressors import past_regressors
from tslit.core.data.series import observe
from tslit.core.dates.labels import place
from tslit.core.errors import InputError
from tslit.core.results.forecast import Forecast
from tslit.forecasting.scores import measures, naive_error


@dataclass(frozen=True, eq=False, repr=False)
class Backtest:
    """What :func:`backtest` returns."""

    _table: pd.DataFrame
    _scale: Floats

    @property
    def forecasts(self) -> pd.DataFrame:
        """A row for each ``origin`` and ``step``, with its ``time``, ``actual``, ``mean``, ``lower`` and ``upper``."""
        return self._table.copy()

    @property
    def accuracy(self) -> pd.Series:
        """The measures of :func:`accuracy` over all the forecasts. Each origin's own past scales its MASE."""
        return self._measures(np.ones(len(self._table), bool))

    @property
    def accuracy_by_step(self) -> pd.DataFrame:
        """The same, with a row for each number of steps ahead."""
        steps = self._table["step"].to_numpy()
        return pd.DataFrame({h: self._measures(steps == h) for h in np.unique(steps)}).T.rename_axis("step")

    def _measures(self, rows: np.ndarray) -> pd.Series:
        point, actual, lower, upper = self._table[["mean", "actual", "lower", "upper"]].to_numpy()[rows].T
        return measures(point, actual, lower, upper, self._scale[rows])

    def __repr__(self) -> str:
        return f"Backtest from {self._table['origin'].nunique()} origins\n{self.accuracy_by_step.round(3)!r}"


def backtest(
    y: Data,
    model: Callable[..., Any],
    h: int,
    *,
    first: int | None = None,
    every: int = 1,
    window: int | None = None,
    refit: bool = True,
    regressors: Data = None,
    period: int | None = None,
    level: float = 0.95,
) -> Backtest:
    """Fit and forecast h steps from a rolling origin, and compare with what happened.

    Parameters
    ----------
    y
        The series.
    model
        A function from the data so far to a fit, such as ``ts.auto_arima`` or
        ``lambda y: ts.fit_arima(y, (0, 1, 1))``.
    h
        How many steps to forecast. The last origin leaves h values after it.
    first
        How many values the first fit sees. By default two thirds of y, or ``window`` if that is given.
    every
        The steps from one origin to the next.
    window
        Fit to only this many of the latest values. By default the sample grows.
    refit
        ``False`` fits once, and then calls ``update`` with each new stretch of data.
    regressors
        Passed to the model as ``regressors=``. Their future values are taken as known.
    period, level
        As in :func:`accuracy`. The period is not passed to the model.

    Examples
    --------
    >>> import tslit as ts
    >>> result = ts.backtest(ts.datasets.nile(), lambda y: ts.fit_arima(y, (0, 1, 0)), 2, first=97)
    >>> result.accuracy_by_step["mae"].tolist()
    [102.5, 113.5]
    """
    series, h = observe(y), whole_number(h, "The horizon h", least=1, most=MAX_HORIZON)
    data, table = series.like(series.values), pd.DataFrame(past_regressors(regressors, series))
    period = series.calendar.season(period)
    origins = _origins(len(data), h, first, every, window)
    if not callable(model):
        raise InputError("model must be a function that fits, such as lambda y: ts.fit_arima(y, (0, 1, 1)).")
    fraction(level)

    def known(start: int, stop: int) -> dict[str, pd.DataFrame]:
        return (
            {}
            if regressors is None
            else {"regressors": table.iloc[start:stop].set_axis(data.index[start:stop])}
        )

    fit, bounds, scales = None, [], []
    for end in origins:
        start = max(0, end - (window or end))
        try:
            if fit is None or refit:
                fit = model(data.iloc[start:end].copy(), **known(start, end))
            else:
                fit = fit.update(data.iloc[end - every : end], **known(end - every, end))
            bounds.append(_forecast(fit, h, table.iloc[end : end + h], level))
        except InputError as error:
            raise InputError(f"At the origin {place(data.index, end - 1)}: {error}") from error
        scales.append(naive_error(series.values[start:end], period))

    steps = np.tile(np.arange(1, h + 1), len(origins))
    last = np.repeat(origins, h) - 1
    columns = {"origin": data.index[last], "step": steps, "time": data.index[last + steps]}
    results = dict(zip(("mean", "lower", "upper"), np.concatenate(bounds).T, strict=True))
    return Backtest(
        pd.DataFrame(columns | {"actual": series.values[last + steps]} | results), np.repeat(scales, h)
    )


def _origins(n: int, h: int, first: int | None, every: int, window: int | None) -> range:
    if n <= h:
        raise InputError(f"Too few observations: y has {n}, which leaves none to fit before {h} to forecast.")
    if window is not None:
        whole_number(window, "window", least=1, most=n - h)
    first = (
        window or min(2 * n // 3, n - h)
        if first is None
        else whole_number(first, "first", least=1, most=n - h)
    )
    return range(first, n - h + 1, whole_number(every, "every", least=1))


def _forecast(fit: Any, h: int, future: pd.DataFrame, level: float) -> Floats:
    if not hasattr(fit, "forecast"):
        raise InputError(f"model must return a fit with a forecast method, not {type(fit).__name__}.")
    # By position, since the fit cannot know which of the coming days are holidays.
    forecast = fit.forecast(h, future.set_axis(range(-h, 0))) if len(future.columns) else fit.forecast(h)
    if not isinstance(forecast, Forecast):
        raise InputError(f"The fit's forecast must be that of one series, not {type(forecast).__name__}.")
    return np.column_stack([forecast.mean, forecast.interval(level)])
