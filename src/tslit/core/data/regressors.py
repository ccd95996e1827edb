"""Line regressors up with a series' past or future: by label where they have labels, else by position."""

from collections import Counter
from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from tslit.core.arrays import Data, Floats
from tslit.core.data.columns import Column, numbers, split
from tslit.core.data.series import Observed
from tslit.core.dates.labels import describe, look_up
from tslit.core.errors import InputError, listing


def past_regressors(regressors: Data, y: Observed) -> dict[str, Floats]:
    """Each regressor at every step of y. It may be missing only where y is."""
    if regressors is None:
        return {}
    labels, columns = split(regressors, "regressors")
    calendar = y.calendar
    table = _align(labels, _by_name(columns), calendar.index, calendar.rows, calendar.arrange)
    for name, values in table.items():
        lacking = np.isnan(values) & ~np.isnan(y.values)
        if lacking.any():
            raise InputError(
                f"The regressor {name!r} is missing at {describe(calendar.index[lacking])}, where y is "
                "observed. Supply it, or set y to NaN there."
            )
    return table


def future_regressors(regressors: Data, names: Sequence[str], index: pd.Index) -> dict[str, Floats]:
    """The named regressors at every label of ``index``."""
    return new_regressors(regressors, names, index, np.ones(len(index), bool), "forecast")


def new_regressors(
    regressors: Data, names: Sequence[str], index: pd.Index, needed: np.ndarray, use: str = "update"
) -> dict[str, Floats]:
    """The named regressors at the labels of ``index``. They may be missing where they are not needed."""
    if regressors is None:
        if names:
            raise InputError(
                f"The {use} needs future values of {listing(names)}. Pass regressors= with {len(index)} rows."
            )
        return {}
    if not names:
        raise InputError(f"The model was fitted without regressors, so its {use} takes none.")

    labels, columns = split(regressors, "regressors")
    table = _align(labels, _select(columns, names), index, len(index), lambda values: values)
    for name, values in table.items():
        if (lacking := np.isnan(values) & needed).any():
            raise InputError(
                f"The future regressor {name!r} is missing at {describe(index[lacking])}. "
                f"Supply a value for every step of the {use}."
            )
    return table


def _by_name(columns: list[Column]) -> dict[str, Data]:
    names = [f"x{i}" if name is None else str(name) for i, (name, _) in enumerate(columns, 1)]
    repeated = [name for name, count in Counter(names).items() if count > 1]
    if repeated:
        raise InputError(f"Two regressors are named {repeated[0]!r}. Give each its own name.")
    return {name: column for name, (_, column) in zip(names, columns, strict=True)}


def _select(columns: list[Column], names: Sequence[str]) -> dict[str, Data]:
    if all(name is None for name, _ in columns):
        if len(columns) != len(names):
            raise InputError(
                f"regressors has {len(columns)} columns, but the model has {len(names)}: {listing(names)}."
            )
        return {name: column for name, (_, column) in zip(names, columns, strict=True)}
    given = _by_name(columns)
    lacking = [name for name in names if name not in given]
    if lacking:
        raise InputError(f"The future regressors lack {listing(lacking)}. They have {listing(list(given))}.")
    return {name: given[name] for name in names}


def _align(
    labels: pd.Index | None,
    columns: dict[str, Data],
    index: pd.Index,
    rows: int,
    arrange: Callable[[Floats], Floats],
) -> dict[str, Floats]:
    table = {name: numbers(column, f"The regressor {name!r}", labels) for name, column in columns.items()}
    found = None if labels is None else look_up(labels, index, "regressors")
    if found is not None:
        return {name: np.append(values, np.nan)[found] for name, values in table.items()}  # -1 finds the NaN
    for name, values in table.items():
        if len(values) != rows:
            raise InputError(f"The regressor {name!r} has {len(values)} rows, but {rows} are needed.")
    return {name: arrange(values) for name, values in table.items()}
