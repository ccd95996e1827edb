"""The observations and regressors of a state-space model."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from tslit.core.arrays import Data, Floats
from tslit.core.data.regressors import past_regressors
from tslit.core.data.series import Observed
from tslit.core.data.table import observe_table
from tslit.core.dates.calendar import Calendar
from tslit.core.errors import InputError

if TYPE_CHECKING:
    from tslit.statespace.model import StateSpace


@dataclass(frozen=True, eq=False)
class Sample:
    values: Floats
    calendar: Calendar
    names: tuple[Hashable, ...]
    regressors: dict[str, Floats]

    def effects(self, model: "StateSpace", regressors: dict[str, Floats] | None = None) -> Floats:
        """D z at each date, for these regressors or the sample's own."""
        z, D = self.regressors if regressors is None else regressors, model.coefficients
        if len(z) != D.shape[1]:
            raise InputError(
                f"The model has coefficients for {D.shape[1]} regressors, but {len(z)} were given. "
                "Pass regressors= with a column for each column of coefficients."
            )
        return np.column_stack(list(z.values())) @ D.T if z else np.zeros(len(D))

    def net(self, model: "StateSpace") -> Floats:
        """The observations less the effects of the regressors, once they are seen to suit the model."""
        require_match(model, self.values)
        if model._dates is not None and self.calendar.slots is not None:
            raise InputError(
                "Matrices that vary in time go by position, but y has dates that are skipped or out of order. "
                "Sort y and add rows of NaN for the skipped dates."
            )
        effects = self.effects(model)
        return self.values - effects if self.regressors else self.values

    def like(self, values: Floats) -> Data:
        """Other values under the sample's dates and names: a Series if there is one column."""
        if len(self.names) == 1:
            return pd.Series(values[:, 0], self.calendar.index.copy(), name=self.names[0], copy=True)
        return pd.DataFrame(values, self.calendar.index.copy(), list(self.names), copy=True)


def read_sample(y: Data, regressors: Data) -> Sample:
    table = observe_table(y)
    values, calendar = np.ascontiguousarray(table.values), table.calendar
    if np.isnan(values).all():
        raise InputError(f"y has no observations: all {values.size:,} values are missing.")
    unnamed = len(table.names) > 1 and all(name is None for name in table.names)
    names = tuple(f"y{i + 1}" for i in range(values.shape[1])) if unnamed else table.names
    if regressors is None:
        return Sample(values, calendar, names, {})
    any_series = Observed(np.fmax.reduce(values, axis=1), calendar, None)
    return Sample(values, calendar, names, past_regressors(regressors, any_series))


def plain_values(y: Data) -> Floats | None:
    """The values, if y holds floats in rows that plainly follow one another.

    For a short series, the general reader takes longer than the likelihood.
    """
    if isinstance(y, pd.Series | pd.DataFrame) and _consecutive(y.index):
        y = y.to_numpy()
    if type(y) is not np.ndarray or y.dtype != float or y.ndim not in (1, 2) or y.size == 0:
        return None
    return np.require(y.reshape(len(y), -1), requirements=["C", "W", "A"])


def require_match(model: "StateSpace", values: Floats) -> None:
    n = model.design.shape[-2]
    if values.shape[1] != n:
        raise InputError(
            f"The model's design has {n} rows, one for each series, but y has {values.shape[1]} columns. "
            "Pass y with a row for each date and a column for each series."
        )
    model._require_dates(len(values), "y")


def _consecutive(index: pd.Index) -> bool:
    if isinstance(index, pd.RangeIndex):
        return index.step == 1
    if isinstance(index, pd.PeriodIndex):
        return bool((np.diff(index.asi8) == 1).all()) and not index.hasnans
    return isinstance(index, pd.DatetimeIndex) and index.freq is not None and index.freq.n > 0
