"""A series through time, and the fan of its forecast."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter

from tslit.core.arrays import Data, Floats
from tslit.core.checks import fraction
from tslit.core.data.columns import coefficients
from tslit.core.data.series import Observed, observe
from tslit.core.data.table import observe_table
from tslit.core.dates.labels import DATES, is_row_numbers
from tslit.core.errors import InputError
from tslit.core.results.forecast import Forecast
from tslit.plot.canvas import canvas, plain, positions


def series(y: Data, *, label: str | None = None, ax: Axes | None = None) -> Axes:
    """Draw a series, or each column of a table, against time. A gap breaks the line.

    Parameters
    ----------
    y
        The data.
    label
        The legend's entry for a single series, for when several calls share the axes.
    ax
        The axes to draw on.

    Examples
    --------
    >>> import tslit as ts
    >>> ts.plot.series(ts.datasets.airline()).get_ylabel()
    'passengers'
    """
    table = observe_table(y)
    if label is not None and len(table.names) > 1:
        raise InputError(
            f"label names one series, but y has {len(table.names)} columns. Rename those instead."
        )
    names = [label] if len(table.names) == 1 else table.names
    x, axis = positions(table.calendar.index)

    with canvas(ax) as ax:
        for name, values in zip(names, table.values.T, strict=True):
            _line(ax, x, values, plain(name))
        ax.set_xlabel(axis)
        if len(names) == 1 and not ax.get_ylabel():
            ax.set_ylabel(plain(table.names[0]))
        if any(map(plain, names)):
            ax.legend()
    return ax


def forecast(
    forecast: Forecast,
    history: Data = None,
    *,
    levels: Sequence[float] = (0.8, 0.95),
    ax: Axes | None = None,
) -> Axes:
    """Draw the mean of a forecast inside a fan of prediction intervals.

    Parameters
    ----------
    forecast
        What a fit's ``forecast`` method returned, for one series.
    history
        Observations to draw with it. They may run on past its start.
    levels
        The probability of each interval.
    ax
        The axes to draw on.

    Examples
    --------
    >>> import tslit as ts
    >>> y = ts.datasets.nile()
    >>> ax = ts.plot.forecast(ts.fit_arima(y, (0, 1, 1)).forecast(10), y)
    >>> [text.get_text() for text in ax.get_legend().get_texts()]
    ['observed', 'forecast', '80% interval', '95% interval']
    """
    if not isinstance(forecast, Forecast):
        raise InputError(f"Pass the forecast of one series, fit.forecast(h), not {type(forecast).__name__}.")
    ordered = sorted(fraction(level, "Each level") for level in coefficients(levels, "levels"))
    mean, observed = forecast.mean, None if history is None else observe(history, "history")
    # A forecast of the user's own that has no labels follows on from the history.
    future = observed.calendar.future(len(mean)) if observed and is_row_numbers(mean.index) else mean.index
    x, axis = positions(future)
    past = None if observed is None else _history(observed, future)

    with canvas(ax) as ax:
        if past is not None:
            _line(ax, *past, "observed")
        (line,) = ax.plot(x, mean.to_numpy(), marker="o" if len(x) == 1 else "", label="forecast")
        for i, level in enumerate(ordered):
            lower, upper = forecast.interval(level).to_numpy().T
            shade: dict[str, Any] = {"color": line.get_color(), "alpha": 0.3 / (1 + i / 2)}
            shade["label"] = f"{100 * level:g}% interval"
            if len(x) == 1:
                ax.vlines(x, lower, upper, linewidth=8, **shade)
            else:
                ax.fill_between(x, lower, upper, linewidth=0, **shade)
        ax.set(xlabel=axis, ylabel=plain(mean.name))
        ax.legend()
    return ax


def _history(past: Observed, future: pd.Index) -> tuple[Any, Floats]:
    index = past.calendar.index
    if isinstance(future, DATES) and not isinstance(index, DATES):
        raise InputError("The forecast has dates and history has none. Pass the series that was fitted.")
    if isinstance(index, DATES) and not isinstance(future, DATES):  # irregular dates: the steps are numbered
        index = pd.RangeIndex(len(index))
    return positions(index)[0], past.values


def _line(ax: Axes, x: Any, values: Floats, label: str) -> None:
    """A line, with a dot for each value that has gaps on both sides and would otherwise be invisible."""
    missing = np.concatenate([[True], np.isnan(values), [True]])
    alone = np.flatnonzero(missing[:-2] & ~missing[1:-1] & missing[2:])
    width = 0.6 if len(values) > 2000 else None
    ax.plot(
        x, values, marker="o" if alone.size else "", markevery=alone.tolist(), linewidth=width, label=label
    )
    if x.dtype.kind == "M" and ax.get_position().width * ax.figure.bbox.width / ax.figure.dpi < 4.5:  # inches
        locator = AutoDateLocator(minticks=3, maxticks=7)  # type: ignore[no-untyped-call]
        ax.xaxis.set_major_locator(locator)
        ax.xaxis.set_major_formatter(ConciseDateFormatter(locator))  # type: ignore[no-untyped-call]
