"""What the user asked for: orders, constant, regressors' names and fixed values, checked once."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import Any

import numpy as np
import pandas as pd

from tslit.arima.likelihood.problem import METHODS
from tslit.core.arrays import Floats, Integers
from tslit.core.checks import one_of, real_number, whole_number
from tslit.core.errors import InputError, listing

Order = tuple[int, int, int]

MAX_ORDER = 100  # of each of p, q, P and Q
MAX_DIFFERENCES = 5  # d + D
MAX_SPAN = 20_000  # the longest lag in a polynomial, seasons multiplied out


@dataclass(frozen=True)
class Specification:
    order: Order
    seasonal: Order
    period: int
    constant: bool
    regressors: tuple[str, ...]
    fixed: Mapping[str, float]
    method: str = "exact"
    shocks: str = "normal"

    @property
    def differences(self) -> int:
        return self.order[1] + self.seasonal[1]

    @property
    def absorbs_level(self) -> bool:
        """Whether adding a constant to y would change nothing but the estimate of the mean."""
        return self.differences > 0 or (self.constant and "mean" not in self.fixed)

    @property
    def free_arma_count(self) -> int:
        return sum(name not in self.fixed for name in self.arma_names)

    @property
    def sizes(self) -> tuple[int, int, int, int]:
        """How many AR, MA, seasonal AR and seasonal MA coefficients there are."""
        return self.order[0], self.order[2], self.seasonal[0], self.seasonal[2]

    @cached_property
    def edges(self) -> Integers:
        return np.array([0, *accumulate(self.sizes)], dtype=np.int64)

    @cached_property
    def arma_names(self) -> tuple[str, ...]:
        blocks = zip(("ar", "ma", "sar", "sma"), self.sizes, strict=True)
        return tuple(f"{prefix}{i + 1}" for prefix, size in blocks for i in range(size))

    @property
    def constant_names(self) -> tuple[str, ...]:
        if not self.constant:
            return ()
        return ("drift",) if self.differences else ("mean",)

    @property
    def regression_names(self) -> tuple[str, ...]:
        return self.constant_names + self.regressors

    @property
    def names(self) -> tuple[str, ...]:
        return self.arma_names + self.regression_names + (("nu",) if self.shocks == "t" else ())

    @property
    def free_count(self) -> int:
        return len(self.names) - len(self.fixed)

    @property
    def given(self) -> int:
        """How many of the first differences the likelihood takes as given."""
        return self.order[0] + self.period * self.seasonal[0] if self.method == "conditional" else 0

    @cached_property
    def delta(self) -> Floats:
        """The differencing, as y(t) = w(t) + delta1 y(t-1) + delta2 y(t-2) + ..."""
        polynomial = np.zeros(sum(self.difference_lags) + 1)
        polynomial[0] = 1.0
        for lag in self.difference_lags:
            polynomial[lag:] = polynomial[lag:] - polynomial[:-lag]
        return -polynomial[1:]

    @property
    def difference_lags(self) -> list[int]:
        return [1] * self.order[1] + [self.period] * self.seasonal[1]

    def held(self, names: Sequence[str]) -> Floats:
        """The fixed value of each of these coefficients, NaN if it is free."""
        return np.array([self.fixed.get(name, np.nan) for name in names], dtype=float)

    def design(self, regressors: Mapping[str, Floats], first: int, count: int) -> Floats:
        """A row for each regression coefficient, over ``count`` steps from step ``first``."""
        steps = np.arange(first + 1.0, first + count + 1.0)
        rows = [steps**self.differences] if self.constant else []
        rows += [regressors[name] for name in self.regressors]
        return np.array(rows, dtype=float).reshape(len(rows), count)

    def __str__(self) -> str:
        label = "ARIMA({},{},{})".format(*self.order)
        return label + "({},{},{})[{}]".format(*self.seasonal, self.period) if any(self.seasonal) else label


def specify(
    order: Any,
    seasonal: Any,
    period: Any,
    constant: Any,
    regressors: Sequence[str],
    fixed: Any = None,
    method: Any = "exact",
    shocks: Any = "normal",
) -> Specification:
    """Check the arguments of ``fit_arima`` against one another."""
    one_of(method, "method", METHODS)
    if one_of(shocks, "shocks", ["normal", "t"]) == "t" and not method.startswith("conditional"):
        raise InputError("Student t shocks have no exact likelihood. Pass method='conditional' with them.")
    order, seasonal = _order(order, "order", "pdq"), _order(seasonal, "seasonal order", "PDQ")
    period = whole_number(period, "period", least=1)
    if any(seasonal) and period == 1:
        raise InputError("A seasonal order needs a period of 2 or more. Pass period=, such as 12 for months.")
    span = max(short + period * long for short, long in zip(order, seasonal, strict=True))
    whole_number(span, "The longest lag, order + period * seasonal order,", most=MAX_SPAN)

    differences = whole_number(
        order[1] + seasonal[1], "The order of differencing, d + D,", most=MAX_DIFFERENCES
    )
    if constant is not None and not isinstance(constant, bool | np.bool_):
        raise InputError(f"constant must be True, False or None, not {constant!r}.")
    if constant and differences > 1:
        raise InputError(
            f"With d + D = {differences}, a constant would be a polynomial trend of that degree. "
            "Leave constant out, or difference less."
        )
    constant = differences == 0 if constant is None else bool(constant)

    spec = Specification(order, seasonal, period, constant, tuple(regressors), _fixed(fixed), method, shocks)
    _check_names(spec)
    return spec


def _order(value: Any, name: str, letters: str) -> Order:
    if not isinstance(value, tuple | list | np.ndarray) or getattr(value, "ndim", 1) != 1 or len(value) != 3:
        hint = " The period is a separate argument." if letters.isupper() else ""
        raise InputError(f"The {name} must be three numbers ({', '.join(letters)}), not {value!r}.{hint}")
    p, d, q = (
        whole_number(n, f"The {name} {x}", most=MAX_ORDER) for n, x in zip(value, letters, strict=True)
    )
    return p, d, q


def _fixed(fixed: Any) -> dict[str, float]:
    if fixed is None:
        return {}
    if not isinstance(fixed, Mapping | pd.Series):
        raise InputError(f"fixed must map names to values, as in {{'ar1': 0.5}}, not be {fixed!r}.")
    return {str(name): real_number(value, f"fixed[{name!r}]") for name, value in fixed.items()}


def _check_names(spec: Specification) -> None:
    for name in spec.regressors:
        if spec.names.count(name) > 1:
            raise InputError(
                f"The regressor {name!r} has the name of one of the model's coefficients. Rename it."
            )
    for name in spec.fixed:
        if name not in spec.names:
            has = listing(spec.names, most=20) or "none"
            raise InputError(f"fixed names {name!r}, which is not among the model's coefficients: {has}.")
