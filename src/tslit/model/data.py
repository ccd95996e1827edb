"""The data behind a fit: one series or several, their regressors and their transform."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from tslit.core.arrays import EPSILON, Data, Floats
from tslit.core.checks import MAX_HORIZON, real_number, whole_number
from tslit.core.data import names as naming
from tslit.core.data.columns import all_columns, is_number
from tslit.core.data.regressors import future_regressors, new_regressors, past_regressors
from tslit.core.data.series import Observed, observe
from tslit.core.data.table import Table
from tslit.core.dates.calendar import Calendar
from tslit.core.dates.continuation import continued_calendar
from tslit.core.errors import InputError
from tslit.sample.box_cox import BoxCox, require_in_range


class Future(NamedTuple):
    """The steps to forecast: their labels, and the regressors' values there."""

    labels: pd.Index
    regressors: Mapping[str, Floats]

    @property
    def h(self) -> int:
        return len(self.labels)


@dataclass(frozen=True, eq=False)
class ModelData:
    """``values`` has a row for each step of the calendar. It is flat for one series, and results follow its shape."""

    values: Floats
    calendar: Calendar
    names: naming.Names
    regressors: Mapping[str, Floats] = field(default_factory=dict)
    transform: BoxCox | None = None

    @classmethod
    def of_series(cls, y: Data, regressors: Data = None) -> "ModelData":
        series = observe(y)
        return cls(series.values, series.calendar, (series.name,), past_regressors(regressors, series))

    @classmethod
    def of_table(cls, table: Table, regressors: Data = None) -> "ModelData":
        """A regressor may be missing only at a date when every series is."""
        if regressors is None:
            return cls(table.values, table.calendar, table.names)
        any_series = Observed(np.fmax.reduce(table.values, axis=1), table.calendar, None)
        return cls(table.values, table.calendar, table.names, past_regressors(regressors, any_series))

    def __len__(self) -> int:
        return len(self.values)

    @property
    def columns(self) -> Floats:
        """The values as a table, even for one series."""
        return self.values.reshape(len(self), -1)

    @cached_property
    def modelled(self) -> Floats:
        """The values on the scale of the model."""
        return self.transform.forward(self.values) if self.transform else self.values

    @cached_property
    def rounding(self) -> float:
        """The rounding error in one modelled value."""
        largest = float(np.fmax.reduce(np.abs(self.modelled), axis=None))
        size = max(largest, self.transform.gain if self.transform else 0)
        if not (size == 0 or 1e-140 < size < 1e140):
            raise InputError(
                f"The values to be modelled reach {size:.0e}, too extreme to square. Change the units of y."
            )
        return EPSILON * size

    def like(self, values: Floats) -> Data:
        """Other values under these dates and names: a Series for one series, and otherwise a DataFrame."""
        values, index = values.reshape(self.values.shape), self.calendar.index.copy()
        if values.ndim == 1:
            return pd.Series(values, index, name=self.names[0], copy=True)
        return pd.DataFrame(values, index, naming.index(self.names), copy=True)

    def transformed(self, power: object, absorbs_level: bool) -> "ModelData":
        """With a Box-Cox transform, if there is a power.

        Pivoting on the data keeps more digits but adds a constant, so the model must be one that absorbs it.
        """
        if power is None:
            return self
        power = real_number(power, "box_cox")
        self._require_in_range(power)
        positive = self.values[self.values > 0]
        pivot = float(np.median(positive)) if absorbs_level and positive.size else 1.0
        return replace(self, transform=BoxCox(power, pivot))

    def head(self, length: int) -> "ModelData":
        """The first values alone, for estimation; the calendar is not cut to match."""
        regressors = {name: values[:length] for name, values in self.regressors.items()}
        return replace(self, values=self.values[:length], regressors=regressors)

    def future(self, h: int, regressors: Data) -> Future:
        labels = self.calendar.future(whole_number(h, "The horizon h", least=1, most=MAX_HORIZON))
        return Future(labels, future_regressors(regressors, list(self.regressors), labels))

    def extended(self, new: Data, regressors: Data) -> "ModelData":
        """These data with more observations at their end."""
        labels, _, rows = all_columns(
            _as_rows(new, self.names), "new", self.names, any_name=self.values.ndim == 1
        )
        if len(rows) == 0:
            return self
        calendar = continued_calendar(self.calendar, labels, len(rows))
        longer = replace(
            self,
            values=calendar.arrange(np.concatenate([self.values, rows.reshape(-1, *self.values.shape[1:])])),
            calendar=calendar,
        )
        if self.transform:
            longer._require_in_range(self.transform.power)
        observed = np.asarray(~np.isnan(longer.columns[len(self) :]).all(axis=1))
        later = new_regressors(regressors, list(self.regressors), calendar.index[len(self) :], observed)
        return replace(
            longer, regressors={name: np.append(x, later[name]) for name, x in self.regressors.items()}
        )

    def _require_in_range(self, power: float) -> None:
        for name, values in zip(self.names, self.columns.T, strict=True):
            require_in_range(Observed(values, self.calendar, name), power)


def _as_rows(new: Data, names: naming.Names) -> Data:
    """One row may come as a number, a list, a dict by name, or a Series such as ``frame.iloc[-1]``."""
    by_name = len(names) > 1 or isinstance(names[0], str)  # a lone number could as well be a row's label
    if (
        by_name
        and isinstance(new, Mapping)
        and all(name in new and np.ndim(new[name]) == 0 for name in names)
    ):
        return {name: [new[name]] for name in names}
    if by_name and isinstance(new, pd.Series) and all(name in list(new.index) for name in names):
        return pd.DataFrame([new.tolist()], None if new.name is None else pd.Index([new.name]), new.index)
    if np.isscalar(new) or is_number(new):
        return [new]
    if len(names) > 1 and isinstance(new, list | tuple | np.ndarray) and all(np.ndim(x) == 0 for x in new):
        return [list(new)] if len(new) else np.zeros((0, len(names)))
    return new
