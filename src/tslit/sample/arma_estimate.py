"""What the moment and least-squares estimators of an ARMA process share."""

import math
from dataclasses import dataclass

import numpy as np

from tslit.core.arrays import EPSILON, Data, Floats
from tslit.core.checks import whole_number
from tslit.core.data.series import observe, without_gaps
from tslit.core.errors import DegenerateWarning, InputError, warn
from tslit.core.results.estimate import Estimate
from tslit.core.results.summary import Summary, digits
from tslit.process.arma import ARMA

MAX_ORDER = 1_000


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ARMAEstimate(Estimate):
    """What the four closed-form estimators return. ``params`` lists ar1.., ma1.. and the mean."""

    process: ARMA
    """The estimated process."""
    _method: str
    _matrix: Floats

    @property
    def sigma2(self) -> float:
        """The estimated variance of the shocks."""
        return self.process.sigma2

    def _covariance(self) -> Floats:
        return self._matrix

    def _summary(self) -> Summary:
        orders, _, equation = repr(self.process).rpartition(", sigma2")[0].partition(": ")
        figures = [
            {
                "observations": f"{self.nobs:,}",
                "intercept": f"{self.process.intercept:z.4g}",
                "sigma2": digits(self.sigma2),
            }
        ]
        return Summary(
            f"{orders} by {self._method}", equation, self._table(), figures, _caveats(self.process)
        )


def estimate_of(method: str, x: ARMA, cov: Floats, nobs: int) -> ARMAEstimate:
    """``cov`` is that of the ARMA coefficients, and perhaps of the mean, which is otherwise the sample mean."""
    k = len(x.ar) + len(x.ma)
    if len(cov) == k:
        cov = np.pad(cov, (0, 1))
        with np.errstate(divide="ignore"):
            cov[k, k] = x.sigma2 * ((1 + x.ma.sum()) / (1 - x.ar.sum())) ** 2 / nobs
    for caveat in _caveats(x):
        warn(f"With {method}, {caveat}", DegenerateWarning)
    names = (*(f"ar{i + 1}" for i in range(len(x.ar))), *(f"ma{j + 1}" for j in range(len(x.ma))), "mean")
    values = np.concatenate([x.ar, x.ma, [x.mean]])
    return ARMAEstimate(
        _names=names, _values=values, _matrix=cov, _method=method, process=x, nobs=nobs, converged=True
    )


def _caveats(x: ARMA) -> list[str]:
    holds = {"causal": x.is_causal, "invertible": x.is_invertible}
    return [
        f"the estimate is not {name}, so its standard errors do not hold."
        for name in holds
        if not holds[name]
    ]


def standardized(y: Data, method: str, needed: int) -> tuple[Floats, float, float]:
    """The series with mean zero and size one, that mean, and that size."""
    values = without_gaps(observe(y), method, "Use fit_arima, which allows them.")
    if len(values) < needed:
        raise InputError(
            f"Too few observations: {method} needs {needed} at these orders, and y has {len(values)}."
        )
    mean = float(values.mean())
    size = float(np.abs(values - mean).max())
    if size <= 4 * EPSILON * abs(mean):
        raise InputError("y is constant, so it says nothing of any coefficient.")
    if not abs(math.log10(size)) < 140:
        raise InputError(f"y varies by {size:.0e}, too extreme to square. Change its units.")
    return (values - mean) / size, mean, size


def order(value: object, name: str) -> int:
    return whole_number(value, name, most=MAX_ORDER)
