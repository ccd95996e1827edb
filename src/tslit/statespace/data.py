"""The observations and regressors of a state-space model."""

from dataclasses import replace

import numpy as np
import pandas as pd

from tslit.core.arrays import Data, Floats
from tslit.core.data.names import numbered
from tslit.core.data.table import observe_table
from tslit.core.errors import InputError
from tslit.model.data import ModelData


def read_data(y: Data, regressors: Data) -> ModelData:
    table = observe_table(y)
    if np.isnan(table.values).all():
        raise InputError(f"y has no observations: all {table.values.size:,} values are missing.")
    data = ModelData.of_table(table, regressors)
    if len(data.names) == 1:
        return replace(data, values=data.values[:, 0])
    return (
        replace(data, names=numbered(len(data.names))) if all(name is None for name in data.names) else data
    )


def plain_values(y: Data) -> Floats | None:
    """The values, if y holds floats in rows that plainly follow one another.

    For a short series, the general reader takes longer than the likelihood.
    """
    if isinstance(y, pd.Series | pd.DataFrame) and _consecutive(y.index):
        y = y.to_numpy()
    if type(y) is not np.ndarray or y.dtype != float or y.ndim not in (1, 2) or y.size == 0:
        return None
    return np.require(y.reshape(len(y), -1), requirements=["C", "W", "A"])


def _consecutive(index: pd.Index) -> bool:
    if isinstance(index, pd.RangeIndex):
        return index.step == 1
    if isinstance(index, pd.PeriodIndex):
        return bool((np.diff(index.asi8) == 1).all()) and not index.hasnans
    return isinstance(index, pd.DatetimeIndex) and index.freq is not None and index.freq.n > 0
