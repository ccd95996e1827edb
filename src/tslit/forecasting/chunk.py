"""Forecast the series of one chunk, and record each one's error and warnings apart."""

from collections.abc import Callable, Hashable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from tslit.core.arrays import Floats
from tslit.core.dates.comparison import comparable
from tslit.core.dates.labels import DATES, is_row_numbers, place, require_distinct
from tslit.core.errors import DegenerateWarning, InputError, TslitError, counted, listing, warn
from tslit.core.interrupts import unwrapped
from tslit.core.results.forecast import Forecast
from tslit.forecasting import workers
from tslit.forecasting.estimable import with_estimable, without
from tslit.forecasting.panel import Panel
from tslit.forecasting.protocol import forecasts_from, mean_and_interval
from tslit.forecasting.table_calendar import Placed, place_series

Model = Callable[..., Any]


class Outcomes(NamedTuple):
    """For each series, h times and h rows of mean, lower, upper and median; an error and a warning, perhaps empty."""

    times: pd.Index
    numbers: Floats
    errors: list[str]
    warnings: list[str]


def forecast_chunk(model: Model, chunk: Panel, h: int, level: float) -> Outcomes:
    unknown = pd.Index(chunk.times.array.take(np.full(h, -1), allow_fill=True))
    times, errors, warnings = [unknown] * len(chunk), [], []
    numbers = np.full((len(chunk), h, 4), np.nan)
    with workers.worker_settings() as recorded:
        for i, (y, regressors) in enumerate(zip(chunk, chunk.regressors, strict=True)):
            try:
                placed = place_series(_checked(y), chunk.steps, h)
                times[i] = _dated(placed.future, unknown)
                if regressors is None:
                    forecast = _only(forecasts_from(model(placed.y), h))
                else:
                    past, future = _split(regressors, placed)
                    times[i] = _dated(future.index, unknown)
                    forecast = _regression_forecast(model, placed, past, future)
                numbers[i] = _summary(forecast, level)
                if _has_own_dates(forecast._index, placed):
                    times[i] = _dated(forecast._index, unknown)
                errors.append("")
            except Exception as error:  # the model may be anyone's, and may raise anything
                errors.append(_message(error))
            warnings.append("\n".join(dict.fromkeys(recorded)))
            recorded.clear()
    return Outcomes(times[0].append(times[1:]), numbers.reshape(-1, 4), errors, warnings)


def _message(error: Exception) -> str:
    if isinstance(unwrapped(error), KeyboardInterrupt):
        raise unwrapped(error) from None
    return str(error) if isinstance(error, TslitError) else f"{type(error).__name__}: {error}"


def _checked(y: pd.Series) -> pd.Series:
    parts: Any = y.name if isinstance(y.name, tuple) else [y.name]
    if any(pd.isna(part) is True for part in parts):
        raise InputError(f"{len(y):,} rows have no id. Give them one, or drop them.")
    if y.index.hasnans:
        raise InputError("y has a row without a time. Give it one, or drop it.")
    if not isinstance(y.index, DATES):
        y.index = y.index.astype(np.int64)
    require_distinct(y.index, "y")
    return y


def _dated(labels: pd.Index, unknown: pd.Index) -> pd.Index:
    """The labels in the type of the time column. Steps after irregular dates have no date."""
    return (
        labels.astype(unknown.dtype) if isinstance(labels, DATES) == isinstance(unknown, DATES) else unknown
    )


def _has_own_dates(labels: pd.Index, placed: Placed) -> bool:
    """Whether the model chose its dates, as by dropping the last rows. Given bare values it can only count."""
    n = len(placed.y)
    numbered = is_row_numbers(labels) or labels.equals(pd.RangeIndex(n, n + len(labels)))
    return labels.dtype == placed.y.index.dtype and not numbered and not labels.equals(placed.own_future)


def _split(regressors: pd.DataFrame, placed: Placed) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The regressors at the rows of y, and at the steps to forecast."""
    if len(regressors) == 0:
        raise InputError(
            "regressors has no rows for this id. Add them, or check that the ids are of one type."
        )
    y, h, rows = placed.y, len(placed.future), regressors.reset_index(drop=True)
    dated = placed.future.dtype == y.index.dtype
    wanted = y.index.append(placed.future) if dated else y.index
    pair = comparable(regressors.index, wanted, None, "regressors", "y", strict=False)
    if pair is None:
        raise InputError(f"regressors has times of type {regressors.index.dtype}, and frame {y.index.dtype}.")
    require_distinct(pair[0], "regressors")
    found = pair[0].get_indexer(pair[1])
    past, ahead = rows.reindex(found[: len(y)]).set_axis(y.index), found[len(y) :]
    if dated and (ahead >= 0).all():
        return past, rows.iloc[ahead].set_axis(placed.future)
    # The next rows may skip a holiday, or follow irregular dates. The fit judges their labels.
    later = regressors.iloc[found[: len(y)].max() + 1 :][:h] if (found[: len(y)] >= 0).any() else rows[:0]
    if len(later) < h or later.index.dtype.kind != y.index.dtype.kind:
        raise InputError(
            f"The regressors do not cover the {counted(h, 'step')} after {place(y.index, len(y) - 1)}. "
            "Add a row for each, with y missing if it is in frame."
        )
    return past, later


def _regression_forecast(model: Model, placed: Placed, past: pd.DataFrame, future: pd.DataFrame) -> Forecast:
    if not placed.future.equals(placed.own_future):  # the fit could not place the table's dates
        future = future.reset_index(drop=True)

    def attempt(omitted: list[Hashable]) -> Forecast:
        fit = model(placed.y.copy(), regressors=without(past, omitted))
        forecast = _only(forecasts_from(fit, len(future), without(future, omitted)))
        if omitted:
            warn(
                f"Fitted without {listing([repr(name) for name in omitted])}. A regressor that is constant in a "
                "series, or a combination of the others, has no estimate there, so the forecast ignores it.",
                DegenerateWarning,
            )
        return forecast

    return with_estimable(attempt, past[placed.y.notna()])


def _only(forecasts: dict[Hashable, Forecast]) -> Forecast:
    forecast, *others = forecasts.values()
    if others:
        raise InputError(f"The fit's forecast must be that of one series, not of {len(others) + 1}.")
    return forecast


def _summary(forecast: Forecast, level: float) -> Floats:
    numbers = np.column_stack([mean_and_interval(forecast, level), forecast._distribution.quantile(0.5)])
    if np.isnan(numbers).any():
        raise InputError("The model's forecast is not a number. Fit this series alone to see why.")
    return numbers
