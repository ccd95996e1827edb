"""The record that a forecast of several series comes back as."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from tslit.core.arrays import Floats, read_only
from tslit.core.errors import InputError, listing
from tslit.core.results.distributions import Normal
from tslit.core.results.forecast import Forecast, central_quantiles, normal_quantile


@dataclass(frozen=True, eq=False, repr=False, init=False)
class VectorForecast:
    """The joint normal distribution of several series at each of their next steps.

    A fitted model's ``forecast`` method returns one; it is not built directly. It has the verbs of a
    :class:`Forecast`, with a column for each series. ``forecast[name]`` is the ``Forecast`` of one of them.
    """

    _mean: Floats
    _index: pd.Index
    names: tuple[Hashable, ...]
    """The series. One without a name goes by its position."""
    cov: Floats
    """The mean squared error matrices, as (step, series, series)."""

    def __init__(self, mean: Floats, cov: Floats, index: pd.Index, names: Sequence[Hashable]) -> None:
        object.__setattr__(self, "_mean", read_only(mean))
        object.__setattr__(self, "cov", read_only(cov))
        object.__setattr__(self, "_index", index)
        object.__setattr__(self, "names", tuple(j if name is None else name for j, name in enumerate(names)))

    @property
    def mean(self) -> pd.DataFrame:
        """The expected values: the forecasts with the least mean squared error."""
        return self._frame(self._mean)

    @property
    def median(self) -> pd.DataFrame:
        """The forecasts with the least mean absolute error, which for a normal distribution are the means."""
        return self.mean

    @property
    def stderr(self) -> pd.DataFrame:
        """The standard deviations of the forecast errors."""
        return self._frame(self._spread)

    def interval(self, level: float = 0.95) -> pd.DataFrame:
        """Prediction intervals for each series alone. ``["lower"]`` and ``["upper"]`` are shaped like ``mean``."""
        ends = (self._mean + normal_quantile(tail) * self._spread for tail in central_quantiles(level))
        return pd.concat(map(self._frame, ends), axis=1, keys=["lower", "upper"])

    def to_frame(self, level: float = 0.95) -> pd.DataFrame:
        """A table with a column for each series under ``mean``, ``median``, ``stderr``, ``lower`` and ``upper``."""
        points = pd.concat({"mean": self.mean, "median": self.median, "stderr": self.stderr}, axis=1)
        return pd.concat([points, self.interval(level)], axis=1)

    def __getitem__(self, name: Hashable) -> Forecast:
        if not isinstance(name, Hashable) or self.names.count(name) != 1:
            raise InputError(f"{name!r} does not pick out one of the series {listing(self.names, most=20)}.")
        j = self.names.index(name)
        return Forecast(Normal(self._mean[:, j], self._spread[:, j]), self._index, name)

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self.names)

    @property
    def _spread(self) -> Floats:
        # Rounding can leave the variance of a series that is known exactly just below zero.
        return np.asarray(np.sqrt(np.maximum(np.diagonal(self.cov, axis1=1, axis2=2), 0)))

    def _frame(self, values: Floats) -> pd.DataFrame:
        return pd.DataFrame(values, self._index.copy(), pd.Index(self.names, tupleize_cols=False), copy=True)

    def _brief(self) -> pd.DataFrame:
        return pd.concat({"mean": self.mean, "stderr": self.stderr}, axis=1)

    def __repr__(self) -> str:
        return f"Forecast of {len(self.names)} series\n{self._brief()!r}"

    def _repr_html_(self) -> str:
        return f"<p>Forecast of {len(self.names)} series</p>{self._brief().to_html(max_rows=60, border=0)}"
