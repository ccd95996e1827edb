"""Forecast every series of a long table, on as many cores or machines as there are."""

import os
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from tslit.arima.selection.automatic import auto_arima
from tslit.core.arrays import Data
from tslit.core.checks import MAX_HORIZON, fraction, whole_number, within_memory
from tslit.core.errors import FailedSeriesWarning, InputError, SeriesWarning, listing, warn
from tslit.forecasting.chunk import Model, Outcomes
from tslit.forecasting.dispatch import Dispatcher
from tslit.forecasting.long_table import column_names, is_table
from tslit.forecasting.panel import Panel, read_panel
from tslit.forecasting.pools import active_pool
from tslit.forecasting.workers import standard_streams

MAX_JOBS = 1024
MAX_ROWS = 20_000_000

_ADDED = ("step", "mean", "lower", "upper", "error", "warning", "median")
_QUIET_SECONDS = 3


def forecast_many(
    frame: Data,
    h: int,
    *,
    id: Hashable | Sequence[Hashable] = "unique_id",
    time: Hashable = "ds",
    value: Hashable = "y",
    regressors: Data = None,
    model: Model = auto_arima,
    level: float = 0.95,
    n_jobs: int = 1,
    progress: bool = True,
) -> pd.DataFrame:
    """Fit a model to each series of a long table, and forecast h steps from the end of each.

    Parameters
    ----------
    frame
        A pandas or Polars table with a row for each series and time, in any order.
    h
        How many steps to forecast.
    id, time, value
        The names of its columns. Times are dates, periods or whole numbers. ``id`` may be a list of columns,
        such as a shop and a product.
    regressors
        A list of further columns of ``frame``; the rows after a series' last value then hold their future.
        Or a table of their past and future, with the time column and those id columns that they depend on.
        They reach the model as ``regressors=``. One that is constant in a series is treated as in
        :func:`backtest`.
    model
        A function from one series to a fit, such as ``ts.average_arima`` or
        ``lambda y: ts.fit_arima(y, (0, 1, 1))``. The series is named after its id, or a tuple of its ids.
    level
        The probability inside each interval.
    n_jobs
        How many processes to use; -1 is one for each core. The result does not depend on it.
        Inside ``joblib.parallel_config(backend="dask")`` the work goes to that cluster.
    progress
        Show a bar once a run has lasted three seconds.

    Returns
    -------
    DataFrame
        h rows for every series, sorted by id, with the id and time columns, ``step``, ``mean``, ``lower``,
        ``upper``, ``error``, ``warning`` and ``median``. The two texts are empty unless the series failed or
        gave warnings. A failed series has NaN for its forecasts. A series too sparse to show a calendar
        follows that of the table, and the time is missing if there is none.

    Warns
    -----
    FailedSeriesWarning
        Once, with the number of series that failed. One that kills its worker is among them.
    SeriesWarning
        Once, with the number of series that were forecast but gave warnings.

    Examples
    --------
    >>> import tslit as ts
    >>> long = ts.datasets.seatbelts()[["front", "rear"]].reset_index().melt("date")
    >>> result = ts.forecast_many(long, 1, id="variable", time="date", value="value")
    >>> result[["variable", "date", "step"]]
      variable     date  step
    0    front  1985-01     1
    1     rear  1985-01     1
    """
    h, level = whole_number(h, "The horizon h", least=1, most=MAX_HORIZON), fraction(level)
    if whole_number(n_jobs, "n_jobs", least=-MAX_JOBS, most=MAX_JOBS) == 0:
        raise InputError("n_jobs cannot be 0. Pass 1 to stay in this process, or -1 to use every core.")
    if not callable(model):
        raise InputError("model must be a function that fits, such as lambda y: ts.fit_arima(y, (0, 1, 1)).")
    keys, panel = read_panel(frame, _id_columns(id, time, value, frame), time, value, regressors, h)
    within_memory(len(panel) * h, "The number of rows in the result, h for each series,", MAX_ROWS)
    outcomes = _run(panel, model, h, level, int(n_jobs), progress)
    _warn_of_failures(panel.names, outcomes)
    return _table(keys, outcomes, h, time)


def _id_columns(id: Any, time: Hashable, value: Hashable, frame: Data) -> list[Hashable]:
    one_name = isinstance(id, tuple) and is_table(frame) and id in column_names(frame)
    ids = list(id) if isinstance(id, list | tuple | pd.Index) and not one_name else [id]
    names = [*ids, time, value]
    if not ids or not all(isinstance(name, Hashable) for name in names):
        raise InputError("time and value must each name a column, and id a column or a list of them.")
    if len(set(names)) < len(names) or any(name in _ADDED for name in names[:-1]):
        raise InputError(
            f"id, time and value must be different columns, and the first two cannot be called "
            f"{listing(_ADDED, most=7)}, which the result adds. Rename them."
        )
    return ids


def _run(panel: Panel, model: Model, h: int, level: float, n_jobs: int, progress: bool) -> Outcomes:
    from tqdm import tqdm

    hidden = not progress or bool(os.environ.get("TSLIT_QUIET"))
    with (
        standard_streams(),
        tqdm(total=len(panel), unit=" series", delay=_QUIET_SECONDS, disable=hidden) as bar,
    ):
        parts = Dispatcher(panel, model, h, level, active_pool(n_jobs), bar.update).run()
    return Outcomes(
        parts[0].times.append([part.times for part in parts[1:]]),
        np.concatenate([part.numbers for part in parts]),
        [text for part in parts for text in part.errors],
        [text for part in parts for text in part.warnings],
    )


def _warn_of_failures(ids: list[Hashable], outcomes: Outcomes) -> None:
    """Two warnings at most, however many series had trouble."""
    failed = [i for i, text in enumerate(outcomes.errors) if text]
    warned = [i for i, text in enumerate(outcomes.warnings) if text and not outcomes.errors[i]]
    for which, verb, column, texts, category in (
        (failed, "failed", "error", outcomes.errors, FailedSeriesWarning),
        (warned, "gave warnings", "warning", outcomes.warnings, SeriesWarning),
    ):
        if which:
            warn(
                f"{len(which):,} of {len(ids):,} series {verb}: {listing([ids[i] for i in which[:5]], len(which))}. "
                f"See the column {column!r}, which for {ids[which[0]]} says: {texts[which[0]]}",
                category,
            )


def _table(keys: pd.DataFrame, outcomes: Outcomes, h: int, time: Hashable) -> pd.DataFrame:
    times = outcomes.times
    if times.dtype.kind == "i" and not times.hasnans:
        times = times.astype(np.int64)
    mean, lower, upper, median = outcomes.numbers.T
    errors, warnings = (pd.Index(each).repeat(h) for each in (outcomes.errors, outcomes.warnings))
    added = [np.tile(np.arange(1, h + 1), len(keys)), mean, lower, upper, errors, warnings, median]
    ids = {name: pd.Index(keys[name], tupleize_cols=False).repeat(h) for name in keys}
    return pd.DataFrame(ids | {time: times} | dict(zip(_ADDED, added, strict=True)), copy=False)
