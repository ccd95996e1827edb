"""The record that every forecast comes back as."""

from collections.abc import Hashable
from dataclasses import dataclass
from statistics import NormalDist

import pandas as pd

from tslit.core.arrays import Floats
from tslit.core.checks import fraction
from tslit.core.results.distributions import Distribution


@dataclass(frozen=True, eq=False, repr=False)
class Forecast:
    """The distribution of a series over its next steps, in the units of the data.

    A fitted model's ``forecast`` method returns one; it is not built directly.

    Examples
    --------
    >>> import tslit as ts
    >>> forecast = ts.fit_arima(ts.datasets.nile(), (0, 1, 1)).forecast(2)
    >>> forecast.interval(0.8).round(0)
          lower  upper
    date
    1971  613.0  983.0
    1972  607.0  990.0
    """

    _distribution: Distribution
    _index: pd.Index
    _name: Hashable

    @property
    def mean(self) -> pd.Series:
        """The expected value: the forecast with the least mean squared error."""
        return self._series(self._distribution.mean())

    @property
    def median(self) -> pd.Series:
        """The forecast with the least mean absolute error. It is the mean unless the data were transformed."""
        return self._series(self._distribution.quantile(0.5))

    @property
    def stderr(self) -> pd.Series:
        """The standard deviation of the forecast error."""
        return self._series(self._distribution.stderr())

    def interval(self, level: float = 0.95) -> pd.DataFrame:
        """The prediction interval with equal tails, in the columns ``lower`` and ``upper``."""
        lower, upper = map(self._distribution.quantile, central_quantiles(level))
        return pd.DataFrame({"lower": lower, "upper": upper}, self._index.copy())

    def to_frame(self, level: float = 0.95) -> pd.DataFrame:
        """A table with the columns ``mean``, ``median``, ``stderr``, ``lower`` and ``upper``."""
        points = pd.DataFrame({"mean": self.mean, "median": self.median, "stderr": self.stderr})
        return pd.concat([points, self.interval(level)], axis=1)

    def _series(self, values: Floats) -> pd.Series:
        return pd.Series(values, self._index.copy(), name=self._name, copy=True)

    def __repr__(self) -> str:
        return f"Forecast with 95% intervals\n{self.to_frame()!r}"

    def _repr_html_(self) -> str:
        return f"<p>Forecast with 95% intervals</p>{self.to_frame().to_html(max_rows=60, border=0)}"


def central_quantiles(level: float) -> tuple[float, float]:
    """The probabilities at the two ends of an interval with equal tails."""
    tail = max((1 - fraction(level)) / 2, 2**-53)  # any smaller and 1 - tail would round to 1
    return tail, 1 - tail


def normal_quantile(probability: float) -> float:
    return NormalDist().inv_cdf(probability)
