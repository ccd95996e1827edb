"""The data behind a fit: the series, its regressors and its transform."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from tslit.core.arrays import EPSILON, Data, Floats
from tslit.core.checks import real_number
from tslit.core.data.continuation import continue_series
from tslit.core.data.regressors import new_regressors
from tslit.core.data.series import Observed
from tslit.core.errors import InputError
from tslit.sample.box_cox import BoxCox, require_in_range


@dataclass(frozen=True, eq=False)
class History:
    series: Observed
    regressors: Mapping[str, Floats]
    transform: BoxCox | None

    def __len__(self) -> int:
        return len(self.series.values)

    @cached_property
    def modelled(self) -> Floats:
        """The series on the scale of the model."""
        return self.transform.forward(self.series.values) if self.transform else self.series.values

    @cached_property
    def rounding(self) -> float:
        """The rounding error in one modelled value."""
        size = max(float(np.fmax.reduce(np.abs(self.modelled))), self.transform.gain if self.transform else 0)
        if not (size == 0 or 1e-140 < size < 1e140):
            raise InputError(
                f"The values to be modelled reach {size:.0e}, too extreme to square. Change the units of y."
            )
        return EPSILON * size

    def head(self, length: int) -> "History":
        """The first values alone, for estimation; the calendar is not cut to match."""
        series = replace(self.series, values=self.series.values[:length])
        return History(
            series, {name: values[:length] for name, values in self.regressors.items()}, self.transform
        )

    def extended(self, new: Data, regressors: Data) -> "History":
        """This history with more observations at its end."""
        series = continue_series(self.series, new)
        if self.transform:
            require_in_range(series, self.transform.power)
        later: pd.Index = series.calendar.index[len(self) :]
        table = new_regressors(
            regressors, list(self.regressors), later, ~np.isnan(series.values[len(self) :])
        )
        joined = {name: np.append(values, table[name]) for name, values in self.regressors.items()}
        return History(series, joined, self.transform)


def choose_transform(series: Observed, power: object, pivoted: bool) -> BoxCox | None:
    """Pivot on the data only if the model is blind to the constant that this adds."""
    if power is None:
        return None
    power = real_number(power, "box_cox")
    require_in_range(series, power)
    positive = series.values[series.values > 0]
    return BoxCox(power, float(np.median(positive)) if pivoted and positive.size else 1.0)
