"""Forecast every series of a long table, on as many cores or machines as there are."""

import math
import os
from collections.abc import Hashable
from pickle import PicklingError

import numpy as np
import pandas as pd

from tslit.arima.selection.automatic import auto_arima
from tslit.core.arrays import Data
from tslit.core.checks import MAX_HORIZON, MAX_LENGTH, fraction, whole_number
from tslit.core.errors import FailedSeriesWarning, InputError, SeriesWarning, listing, warn
from tslit.forecasting.chunk import Model, Outcomes, forecast_chunk
from tslit.forecasting.panel import Panel, read_panel

MAX_JOBS = 1024

_ADDED = ("step", "mean", "lower", "upper", "error", "warning")
_LARGEST_CHUNK = 100  # enough to hide the cost of sending one, and few enough to keep the bar moving
_QUIET_SECONDS = 3


def forecast_many(
    frame: Data,
    h: int,
    *,
    id: Hashable = "unique_id",
    time: Hashable = "ds",
    value: Hashable = "y",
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
        The names of its columns. Times are dates, periods or whole numbers. Other columns are not used.
    model
        A function from one series to a fit, such as ``ts.average_arima`` or
        ``lambda y: ts.fit_arima(y, (0, 1, 1))``. The series is named after its id.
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
        ``upper``, ``error`` and ``warning``. The last two are empty text unless the series failed or
        gave warnings. A failed series has NaN for its forecasts. The time is missing where the dates
        follow no calendar.

    Warns
    -----
    FailedSeriesWarning
        Once, with the number of series that failed.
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
    if id in (time, value) or time == value or id in _ADDED or time in _ADDED:
        raise InputError(
            f"id, time and value must be three different columns, and the first two cannot be called "
            f"{listing(_ADDED, most=6)}, which the result adds. Rename them."
        )
    panel = read_panel(frame, id, time, value)
    if len(panel.ids) * h > MAX_LENGTH:
        raise InputError(f"The result would have over {MAX_LENGTH:,} rows. Lower h, or pass fewer series.")
    outcomes = _run(panel, model, h, level, int(n_jobs), progress)
    _warn_of_failures(panel.ids, outcomes)
    return _table(panel.ids, outcomes, h, id, time)


def _run(panel: Panel, model: Model, h: int, level: float, n_jobs: int, progress: bool) -> Outcomes:
    from joblib import Parallel, delayed, effective_n_jobs
    from tqdm import tqdm

    # Several chunks a worker, so that none is left with all the slow series.
    size = min(_LARGEST_CHUNK, math.ceil(len(panel.ids) / (8 * max(1, effective_n_jobs(n_jobs)))))
    tasks = (delayed(forecast_chunk)(chunk, model, h, level) for chunk in panel.chunks(size))
    hidden, parts = not progress or bool(os.environ.get("TSLIT_QUIET")), []
    with tqdm(total=len(panel.ids), unit=" series", delay=_QUIET_SECONDS, disable=hidden) as bar:
        try:
            for part in Parallel(n_jobs, return_as="generator", batch_size=1, max_nbytes=None)(tasks):
                parts.append(part)
                bar.update(len(part.errors))
        except PicklingError as error:
            raise InputError(
                "model cannot be sent to other processes, perhaps because it holds an open file or a lock. "
                "Create that inside it, or pass n_jobs=1."
            ) from error
    return Outcomes(
        parts[0].times.append([part.times for part in parts[1:]]),
        np.concatenate([part.numbers for part in parts]),
        [text for part in parts for text in part.errors],
        [text for part in parts for text in part.warnings],
    )


def _warn_of_failures(ids: pd.Index, outcomes: Outcomes) -> None:
    """Two warnings at most, however many series had trouble."""
    failed = [i for i, text in enumerate(outcomes.errors) if text]
    warned = [i for i, text in enumerate(outcomes.warnings) if text and not outcomes.errors[i]]
    for which, verb, column, texts, category in (
        (failed, "failed", "error", outcomes.errors, FailedSeriesWarning),
        (warned, "gave warnings", "warning", outcomes.warnings, SeriesWarning),
    ):
        if which:
            warn(
                f"{len(which):,} of {len(ids):,} series {verb}: {listing(list(ids[which[:5]]), len(which))}. "
                f"See the column {column!r}, which for {ids[which[0]]} says: {texts[which[0]]}",
                category,
            )


def _table(ids: pd.Index, outcomes: Outcomes, h: int, id: Hashable, time: Hashable) -> pd.DataFrame:
    times = outcomes.times
    if times.dtype.kind == "i" and not times.hasnans:
        times = times.astype(np.int64)
    texts = (pd.Index(each).repeat(h) for each in (outcomes.errors, outcomes.warnings))
    added = [np.tile(np.arange(1, h + 1), len(ids)), *outcomes.numbers.T, *texts]
    return pd.DataFrame(dict(zip((id, time, *_ADDED), (ids.repeat(h), times, *added), strict=True)))
