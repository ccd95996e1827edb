"""Deterministic terms: powers of time, and waves."""

import numpy as np
import pandas as pd

from tslit.core.arrays import EPSILON, Data, Floats
from tslit.core.checks import MAX_HORIZON, real_number, whole_number
from tslit.core.data.series import observe
from tslit.core.dates.seasons import seasonal_steps
from tslit.core.errors import InputError
from tslit.sample.least_squares import independent_columns, least_squares

TERMS = {"none": 0, "constant": 1, "trend": 2}


def powers_of_time(n: int, terms: int) -> Floats:
    return np.linspace(-1, 1, n)[:, None] ** np.arange(terms)


def unexplained(y: Floats, X: Floats) -> Floats | None:
    """The residual of y from the columns of X, scaled to size one; None if it is mere rounding error."""
    seen = ~np.isnan(y)
    y = y / (np.abs(y[seen]).max() or 1.0)
    lengths = np.abs(X[seen]).max(axis=0)
    X = X / np.where(lengths > 0, lengths, 1.0)
    X = X[:, independent_columns(X[seen])]
    e = y - X @ least_squares(X[seen], y[seen])[0]
    size = np.abs(e[seen]).max()
    return np.asarray(e / size) if size > 64 * EPSILON else None


def detrended(y: Floats, terms: int) -> Floats:
    """The residual from the first powers of time, for a test that needs noise."""
    e = unexplained(y, powers_of_time(len(y), terms))
    if e is None:
        raise InputError(
            f"y is exactly {('zero', 'constant', 'a straight line')[terms]}. It has no noise, so a test "
            "would report rounding error."
        )
    return e


def fourier_terms(y: Data, harmonics: int, *, period: float | None = None, h: int = 0) -> pd.DataFrame:
    """Sines and cosines to use as regressors for a smooth season, at the steps of y and h more.

    The one table serves both ``fit_arima`` and ``forecast``, which pick out their rows by label.
    The waves start at the first step of y, so tables made from different starts do not mix.

    Parameters
    ----------
    y
        The series, of which only the labels matter.
    harmonics
        How many pairs: waves with 1, 2, ... cycles in a period. At most half the period.
    period
        The steps in a season, which need not be whole. By default it comes from the dates.
    h
        How many future steps to add.

    Examples
    --------
    >>> import tslit as ts
    >>> terms = ts.fourier_terms(ts.datasets.co2(), 2, h=12)
    >>> list(terms.columns), str(terms.index[-1])
    (['cos1_12', 'sin1_12', 'cos2_12', 'sin2_12'], '1998-12')
    """
    calendar = observe(y).calendar
    period = calendar.period if period is None else real_number(period, "period")
    if period < 2:
        raise InputError(
            "Fourier terms need a period of 2 or more. Pass period=, such as 365.25 for days in a year."
        )
    whole_number(harmonics, f"For a period of {period:g}, harmonics", least=1, most=min(int(period / 2), 500))
    later = calendar.future(h) if whole_number(h, "h", most=MAX_HORIZON) else None
    index = calendar.index if later is None else calendar.index.append(later)
    steps = seasonal_steps(
        calendar, period, later
    )  # a holiday or a change of the clocks must not shift the waves
    t = steps.of_label if steps else np.arange(len(index))
    columns = {}
    for k in range(1, harmonics + 1):
        angle = 2 * np.pi * (k * t % period) / period
        columns[f"cos{k}_{period:g}"] = np.cos(angle)
        if 2 * k != period:  # that sine is zero at every step
            columns[f"sin{k}_{period:g}"] = np.sin(angle)
    return pd.DataFrame(columns, index)
