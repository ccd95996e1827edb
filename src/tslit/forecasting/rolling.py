"""Forecast from each of many past dates, using only what was known then."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from tslit.core.arrays import Data, Floats
from tslit.core.checks import MAX_HORIZON, fraction, whole_number
from tslit.core.data.columns import split
from tslit.core.data.names import Names, distinct, index, match, product
from tslit.core.data.table import observe_table
from tslit.core.dates.labels import DATES, describe, place
from tslit.core.dates.seasons import SeasonalSteps, seasonal_steps
from tslit.core.errors import DegenerateWarning, InputError, counted, listing, warn
from tslit.core.results.forecast import Forecast
from tslit.forecasting.estimable import with_estimable, without
from tslit.forecasting.protocol import forecasts_from, mean_and_interval
from tslit.forecasting.scores import measures, naive_error
from tslit.model.data import ModelData
from tslit.model.fit import FittedModel


@dataclass(frozen=True, eq=False, repr=False)
class Backtest:
    """What :func:`backtest` returns."""

    _table: pd.DataFrame
    _scale: Floats

    @property
    def forecasts(self) -> pd.DataFrame:
        """A row for each ``origin`` and ``step``, with its ``time``, ``actual``, ``mean``, ``lower`` and ``upper``.

        With several series there is such a row for each, named in the column ``series``.
        """
        return self._table.copy()

    @property
    def accuracy(self) -> Data:
        """The measures of :func:`accuracy` over all the forecasts; with several series, a row for each.

        Each origin's own past scales its MASE.
        """
        if "series" not in self._table:
            return self._measures(np.ones(len(self._table), bool))
        codes, names = pd.factorize(self._table["series"])
        return pd.DataFrame(
            [self._measures(codes == j) for j in range(len(names))], index(list(names), "series")
        )

    @property
    def accuracy_by_step(self) -> pd.DataFrame:
        """The same, with a row for each number of steps ahead. Several series have a column under each measure."""
        steps = self._table["step"].to_numpy()
        found = [
            Backtest(self._table[steps == h], self._scale[steps == h]).accuracy for h in np.unique(steps)
        ]
        first = found[0]
        columns = first.index if first.ndim == 1 else product(measure=first.columns, series=first.index)
        return pd.DataFrame(
            [each.to_numpy().T.ravel() for each in found], pd.Index(np.unique(steps), name="step"), columns
        )

    def _measures(self, rows: np.ndarray) -> pd.Series:
        point, actual, lower, upper = self._table[["mean", "actual", "lower", "upper"]].to_numpy()[rows].T
        return measures(point, actual, lower, upper, self._scale[rows])

    def __repr__(self) -> str:
        table = self.accuracy if "series" in self._table else self.accuracy_by_step
        return f"Backtest from {self._table['origin'].nunique()} origins\n{table.round(3)!r}"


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
        The series, or a table with a column for each of several.
    model
        A function from the data so far to a fit, such as ``ts.auto_arima`` or
        ``lambda y: ts.fit_arima(y, (0, 1, 1))``. The fit may be your own: its ``forecast(h)`` must return
        a :class:`Forecast`, or for several series a dict of them by name.
    h
        How many steps to forecast. The last origin leaves h values after it.
    first
        How many values the first fit sees. By default two thirds of y, or ``window`` if that is given.
    every
        The steps from one origin to the next.
    window
        Fit to only this many of the latest values. By default the sample grows. Without refits, ``window``
        limits the one sample that the parameters come from, and each origin's scale for the MASE. The updates
        then add to that sample, and drop nothing from it.
    refit
        ``False`` fits once, and then calls ``update`` with each new stretch of data.
    regressors
        Passed to the model as ``regressors=``. Their future values are taken as known. If the model refuses
        a sample in which one is constant, such as a dummy that has yet to switch on, it is fitted there without
        that one, or with ``regressors=None`` if no other is left. One warning names those origins.
    period, level
        As in :func:`accuracy`. The period is not passed to the model.

    Examples
    --------
    >>> import tslit as ts
    >>> result = ts.backtest(ts.datasets.nile(), lambda y: ts.fit_arima(y, (0, 1, 0)), 2, first=97)
    >>> result.accuracy_by_step["mae"].tolist()
    [102.5, 113.5]
    """
    data, h = _read(y, regressors), whole_number(h, "The horizon h", least=1, most=MAX_HORIZON)
    period, origins = data.calendar.season(period), _origins(len(data), h, first, every, window)
    if not callable(model):
        raise InputError("model must be a function that fits, such as lambda y: ts.fit_arima(y, (0, 1, 1)).")
    fraction(level)
    rolling, rows = _Rolling(data, model, h, regressors is not None), []
    steps = seasonal_steps(data.calendar, period)
    fitted: _Fitted | None = None
    omitted: dict[int, list[Hashable]] = {}
    for end in origins:
        start, last = max(0, end - (window or end)), None if refit else fitted
        try:
            fitted = rolling.update(last, end - every, end) if last else rolling.fit(start, end)
        except InputError as error:
            raise InputError(f"At the origin {place(data.calendar.index, end - 1)}: {error}") from error
        if fitted.omitted:
            omitted[end - 1] = fitted.omitted
        for j, forecast in fitted.forecasts.items():
            bounds = mean_and_interval(forecast, level)
            rows.append(
                _Scored(j, end - 1, bounds, naive_error(_past(data.columns[:, j], start, end, steps), period))
            )
    if omitted:
        _warn_of_omitted(omitted, data.calendar.index, len(origins), refit)
    return _assemble(data, rows, h)


class _Fitted(NamedTuple):
    """A fit at one origin, its forecasts by column of y, and the regressors that it does without."""

    fit: Any
    forecasts: dict[int, Forecast]
    omitted: list[Hashable]


class _Rolling:
    """Hands a model each stretch of the data, and forecasts from its end."""

    def __init__(self, data: ModelData, model: Callable[..., Any], h: int, has_regressors: bool) -> None:
        self.names, self.model, self.h, self.has_regressors = data.names, model, h, has_regressors
        self.y, self.seen = data.like(data.values), np.asarray(~np.isnan(data.columns).all(axis=1))
        self.regressors = pd.DataFrame(dict(data.regressors), data.calendar.index)
        self.whole = self.regressors[self.seen]

    def fit(self, start: int, end: int) -> _Fitted:
        def attempt(omitted: list[Hashable]) -> _Fitted:
            known = without(self.regressors.iloc[start:end], omitted)
            options = {"regressors": known} if self.has_regressors else {}
            return self._forecast(self.model(self.y.iloc[start:end].copy(), **options), end, omitted)

        return with_estimable(attempt, self.regressors.iloc[start:end][self.seen[start:end]], self.whole)

    def update(self, last: _Fitted, start: int, end: int) -> _Fitted:
        known = without(self.regressors.iloc[start:end], last.omitted)
        options = {} if known is None else {"regressors": known}
        return self._forecast(_updated(last.fit, self.y.iloc[start:end].copy(), options), end, last.omitted)

    def _forecast(self, fit: Any, end: int, omitted: list[Hashable]) -> _Fitted:
        # By position, since the fit cannot know which of the coming days are holidays.
        future = without(self.regressors.iloc[end : end + self.h].reset_index(drop=True), omitted)
        origin, dates = self.y.index[end - 1 : end], self.y.index[end : end + self.h]
        told = fit._followed_by(origin, dates) if isinstance(fit, FittedModel) else fit
        forecasts = _by_column(forecasts_from(told, self.h, future), self.names)
        _require_future(forecasts.values(), origin)
        return _Fitted(fit, forecasts, omitted)


def _past(y: Floats, start: int, end: int, steps: SeasonalSteps | None) -> Floats:
    """The values that an origin knows, with those a period apart at the same point of the season."""
    if steps is None:
        return y[start:end]
    return replace(steps, of_label=steps.of_label[start:end], in_season=steps.in_season[start:end]).spread(
        y[start:end]
    )


def _warn_of_omitted(omitted: dict[int, list[Hashable]], dates: pd.Index, origins: int, refit: bool) -> None:
    names = list(dict.fromkeys(repr(name) for each in omitted.values() for name in each))
    remedy = "" if refit else " With refit=False no later data can bring it in: refit, or raise first."
    warn(
        f"At {len(omitted):,} of {counted(origins, 'origin')} ({describe(dates[list(omitted)])}) the model was "
        f"fitted without {listing(names)}. A regressor that is constant in a sample, or a combination of the "
        f"others, has no estimate there, so the forecast ignores it.{remedy}",
        DegenerateWarning,
    )


class _Scored(NamedTuple):
    """The forecast of one series from one origin."""

    column: int
    origin: int
    bounds: Floats  # a row for each step: the mean, and the ends of the interval
    scale: float


def _read(y: Data, regressors: Data) -> ModelData:
    if len(split(y, "y")[1]) == 1:
        return ModelData.of_series(y, regressors)
    table = observe_table(y)
    return ModelData.of_table(replace(table, names=distinct(table.names)), regressors)


def _updated(fit: Any, new: Data, regressors: dict[str, pd.DataFrame]) -> Any:
    updated = fit.update(new, **regressors) if hasattr(fit, "update") else None
    if updated is None:
        raise InputError(
            f"refit=False needs a fit whose update method returns the updated fit, and {type(fit).__name__} "
            "has none. Give it one, or pass refit=True."
        )
    return updated


def _by_column(forecasts: dict[Hashable, Forecast], names: Names) -> dict[int, Forecast]:
    """The forecasts by the position of their series in y. A model need not forecast them all."""
    if len(forecasts) == len(names) == 1:
        return dict(enumerate(forecasts.values()))
    try:
        return dict(zip(match(names, tuple(forecasts), "y"), forecasts.values(), strict=True))
    except InputError:
        raise InputError(
            f"The fit forecasts {listing(list(forecasts), most=20)}, which are not among the series of y: "
            f"{listing(names, most=20)}. Name each forecast after its column."
        ) from None


def _require_future(forecasts: Iterable[Forecast], origin: pd.Index) -> None:
    """Steps are scored by position, which would be wrong for a forecast whose own dates have passed."""
    for dates in (forecast._index for forecast in forecasts):
        if isinstance(dates, DATES) and dates.dtype == origin.dtype and dates[0] <= origin[0]:
            raise InputError(
                f"The forecast starts at {place(dates, 0)}, which is not after the origin. Fit to all of the data, "
                "missing values included; in a forecast of your own, use future dates or none."
            )


def _assemble(data: ModelData, rows: list[_Scored], h: int) -> Backtest:
    j, last = np.repeat([row.column for row in rows], h), np.repeat([row.origin for row in rows], h)
    dates, steps = data.calendar.index, np.tile(np.arange(1, h + 1), len(rows))
    series: dict[str, Any] = {"series": index(data.names)[j]} if data.values.ndim > 1 else {}
    when = {"origin": dates[last], "step": steps, "time": dates[last + steps]}
    results = dict(
        zip(("mean", "lower", "upper"), np.concatenate([row.bounds for row in rows]).T, strict=True)
    )
    table = pd.DataFrame(series | when | {"actual": data.columns[last + steps, j]} | results)
    return Backtest(table, np.repeat([row.scale for row in rows], h))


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
