"""Forecast the series of one chunk, and record each one's error and warnings apart."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from tslit.core.arrays import Floats
from tslit.core.dates.calendar import read_calendar
from tslit.core.dates.labels import DATES, is_row_numbers, require_distinct
from tslit.core.errors import InputError, TslitError
from tslit.core.interrupts import unwrapped
from tslit.forecasting import workers
from tslit.forecasting.panel import Panel
from tslit.forecasting.protocol import forecasts_from, mean_and_interval

Model = Callable[[pd.Series], Any]


class Outcomes(NamedTuple):
    """h times and h rows of mean, lower and upper for each series; and one error and warning, perhaps empty."""

    times: pd.Index
    numbers: Floats
    errors: list[str]
    warnings: list[str]


def forecast_chunk(chunk: Panel, model: Model, h: int, level: float) -> Outcomes:
    unknown = pd.Index(chunk.times.array.take(np.full(h, -1), allow_fill=True))
    times, errors, warnings = [unknown] * len(chunk.ids), [], []
    numbers = np.full((len(chunk.ids), h, 3), np.nan)
    with workers.worker_settings() as recorded:
        for i, y in enumerate(chunk):
            try:
                y = _checked(y)
                times[i] = _dated(read_calendar(y.index, len(y), "y", quiet=True).future(h), unknown)
                numbers[i], own = _forecast(y, model, h, level)
                # A model that was handed bare values can only number its steps.
                numbered = is_row_numbers(own) or own.equals(pd.RangeIndex(len(y), len(y) + h))
                if own.dtype == y.index.dtype and not numbered:
                    times[i] = _dated(own, unknown)
                errors.append("")
            except Exception as error:  # the model may be anyone's, and may raise anything
                if isinstance(unwrapped(error), KeyboardInterrupt):
                    raise unwrapped(error) from None
                errors.append(
                    str(error) if isinstance(error, TslitError) else f"{type(error).__name__}: {error}"
                )
            warnings.append("\n".join(dict.fromkeys(recorded)))
            recorded.clear()
    return Outcomes(times[0].append(times[1:]), numbers.reshape(-1, 3), errors, warnings)


def _checked(y: pd.Series) -> pd.Series:
    name: Any = y.name
    if pd.isna(name) is True:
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


def _forecast(y: pd.Series, model: Model, h: int, level: float) -> tuple[Floats, pd.Index]:
    forecast, *others = forecasts_from(model(y), h).values()
    if others:
        raise InputError(f"The fit's forecast must be that of one series, not of {len(others) + 1}.")
    numbers = mean_and_interval(forecast, level)
    if np.isnan(numbers).any():
        raise InputError("The model's forecast is not a number. Fit this series alone to see why.")
    return numbers, forecast._index
