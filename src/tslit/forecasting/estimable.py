"""Fit without the regressors whose coefficients one sample cannot determine."""

from collections.abc import Callable, Hashable
from contextlib import suppress
from typing import TypeVar

import numpy as np
import pandas as pd

from tslit.core.errors import InputError
from tslit.sample.least_squares import independent_columns

Result = TypeVar("Result")


def with_estimable(
    attempt: Callable[[list[Hashable]], Result], sample: pd.DataFrame, whole: pd.DataFrame | None = None
) -> Result:
    """The first attempt that succeeds, given the names of the regressors to leave out.

    ``sample`` holds the regressors where y is observed. They are all tried first, since the model may cope.
    Whether it has a constant is unknown, so those that only repeat a constant are the last to go.
    One that not even the ``whole`` of the data determines is a mistake, and stays for the model to report.
    """
    try:
        return attempt([])
    except InputError:
        tried: list[Hashable] = []
        for constant in (False, True):
            mistaken = [] if whole is None else _redundant(whole, constant)
            omitted = [name for name in _redundant(sample, constant) if name not in mistaken]
            if omitted != tried:
                tried = omitted
                with suppress(InputError, KeyError):  # the model may ask for the column by name
                    return attempt(omitted)
        raise


def _redundant(sample: pd.DataFrame, constant: bool) -> list[Hashable]:
    """The columns that are zero or hold one category, or are combinations of earlier ones and perhaps a constant."""
    numeric = sample.select_dtypes(["number", "bool"], exclude=["timedelta", "complex"])
    X = numeric.to_numpy(float, na_value=np.nan)
    X = X[np.isfinite(X).all(axis=1)]
    single = [name for name in sample if name not in numeric and sample[name].astype(str).nunique() == 1]
    if X.size == 0:
        return single
    X = X / np.maximum(np.abs(X).max(axis=0), np.finfo(float).tiny)
    kept = independent_columns(np.column_stack([np.ones((len(X), int(constant))), X]))
    return single + [name for j, name in enumerate(numeric, int(constant)) if j not in kept]


def without(regressors: pd.DataFrame, omitted: list[Hashable]) -> pd.DataFrame | None:
    """A copy of the other columns, or None if there are none."""
    others = regressors.drop(columns=omitted)
    return others.copy() if len(others.columns) else None
