"""Split a series into trend, season and remainder, and measure how strong the season is."""

from typing import Literal

import numpy as np
import pandas as pd

from tslit.core.arrays import EPSILON, Data, Floats
from tslit.core.checks import one_of
from tslit.core.data.series import Observed, observe, trimmed
from tslit.core.dates.labels import place
from tslit.core.dates.seasons import SeasonalSteps, seasonal_steps
from tslit.core.errors import InputError
from tslit.sample.loess import stl


def decompose(
    y: Data, *, period: int | None = None, method: Literal["stl", "classical"] = "stl"
) -> pd.DataFrame:
    """The columns ``trend``, ``seasonal`` and ``remainder``, which add up to y.

    For a season that grows with the level, decompose the logarithm.

    Parameters
    ----------
    y
        The series, of more than two seasons. At a gap the remainder is NaN.
    period
        The steps in a season. By default it comes from the dates.
    method
        ``"classical"`` takes a centred moving average, which is NaN for half a season at each end,
        and a fixed pattern. ``"stl"`` uses local regressions, and lets the pattern change over
        about eleven seasons.

    Examples
    --------
    >>> import tslit as ts
    >>> ts.decompose(ts.datasets.co2()).loc["1990-05"].round(1).to_dict()
    {'trend': 353.8, 'seasonal': 3.3, 'remainder': -0.1}
    """
    series = observe(y)
    period, values, steps = _season(series, period)
    split = classical if one_of(method, "method", ["stl", "classical"]) == "classical" else stl_across_gaps
    rows, (trend, season) = trimmed(values), np.full((2, len(values)), np.nan)
    trend[rows], season[rows] = split(values[rows], period)
    if steps:
        trend, season = steps.gather(trend), steps.gather(season)
    parts = {"trend": trend, "seasonal": season, "remainder": series.values - trend - season}
    return pd.DataFrame(parts, series.calendar.index.copy())


def seasonal_strength(y: Data, *, period: int | None = None) -> float:
    """The share of the detrended series' variance that its season explains, from 0 to 1, by STL.

    Examples
    --------
    >>> import tslit as ts
    >>> round(ts.seasonal_strength(ts.datasets.us_accidental_deaths()), 2)
    0.95
    """
    period, values, _ = _season(observe(y), period)
    return strength(values[trimmed(values)], period)


def strength(y: Floats, period: int) -> float:
    seen = ~np.isnan(y)
    y = y / (np.abs(y[seen]).max() or 1.0)
    if np.ptp(y[seen]) <= 64 * EPSILON:
        raise InputError("y is constant, so it has no variance for a season to explain.")
    trend, season = stl_across_gaps(y - y[seen].mean(), period)
    detrended = (y - trend)[seen]
    if detrended.std() <= 64 * EPSILON:
        return 0.0
    return float(max(0.0, 1 - (detrended - season[seen]).var() / detrended.var()))


def classical(y: Floats, period: int) -> tuple[Floats, Floats]:
    """The trend and the season of the classical decomposition."""
    trend = centred_average(y, period)
    pattern = monthly_means(y - trend, period)
    season = np.resize(pattern - pattern.mean(), len(y))  # repeated year after year
    return trend, season


def centred_average(y: Floats, s: int) -> Floats:
    """The moving average over one season of s steps. It is NaN near the ends."""
    weights = np.ones(s) if s % 2 == 1 else np.r_[0.5, np.ones(s - 1), 0.5]
    average = np.convolve(y, weights / s, "valid")
    return np.pad(average, s // 2, constant_values=np.nan)


def monthly_means(detrended: Floats, period: int) -> Floats:
    """The mean of the known values at each point of the season."""
    month, known = np.arange(len(detrended)) % period, np.isfinite(detrended)
    counts = np.bincount(month[known], minlength=period)
    if not counts.all():
        raise InputError("The gaps in y leave too little of the moving average. Use method='stl'.")
    return np.asarray(np.bincount(month[known], detrended[known]) / counts)


def stl_across_gaps(y: Floats, period: int) -> tuple[Floats, Floats]:
    """Bridge each gap with the season so far plus a straight line, and decompose again."""
    seen, t, season = ~np.isnan(y), np.arange(len(y)), np.zeros(len(y))
    if seen.all():
        return stl(y, period)
    for _ in range(20):
        trend, season = stl(season + np.interp(t, t[seen], (y - season)[seen]), period)
    return trend, season


def _season(series: Observed, period: int | None) -> tuple[int, Floats, SeasonalSteps | None]:
    """The period, and the values on steps that keep it in place across holidays and changes of the clocks."""
    period = series.calendar.season(period)
    if period == 1:
        raise InputError("A season needs a period of 2 or more. Pass period=, such as 12 for months.")
    values, index = series.values, series.calendar.index
    if steps := seasonal_steps(series.calendar, period):
        steps.warn_of_strays(index, values)
        values = steps.spread(values)
    count = int(np.isfinite(values).sum())
    if count <= 2 * period:
        raise InputError(
            f"Too few observations: a period of {period} needs over {2 * period}, and y has {count}."
        )
    unseen = np.setdiff1d(np.arange(period), np.flatnonzero(np.isfinite(values)) % period)
    if len(unseen):
        row = int(np.argmax(steps.of_label % period == unseen[0]) if steps else unseen[0])
        raise InputError(
            f"y is missing at {place(index, row)} and at that point of every "
            "other season, so nothing is known of it. Supply such a value."
        )
    return period, values, steps
