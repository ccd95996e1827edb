"""Fit a VAR by least squares."""

from typing import Literal

import numpy as np
import pandas as pd

from tslit.core.arrays import Data, Floats
from tslit.core.checks import one_of, whole_number
from tslit.core.data.names import Names, distinct
from tslit.core.data.table import observe_table
from tslit.core.errors import DegenerateWarning, InputError, StabilityWarning, warn
from tslit.core.results.criteria import CRITERIA
from tslit.model.data import ModelData
from tslit.var import order
from tslit.var.fit import VARFit
from tslit.var.linear import MAX_STATES
from tslit.var.standardize import (
    Scaling,
    checked_factor,
    complete_rows,
    estimable_order,
    find_scaling,
    without_ragged_edge,
)


def fit_var(
    y: Data,
    p: int | None = None,
    *,
    max_p: int | None = None,
    criterion: Literal["aicc", "aic", "bic", "hqic"] = "aicc",
) -> VARFit:
    """Fit y(t) = c + Phi_1 y(t-1) + ... + Phi_p y(t-p) + e(t) by least squares.

    That is Gaussian maximum likelihood, given the first p dates.

    Parameters
    ----------
    y
        A table with a column for each series. The sample runs from the first row in which all are
        observed to the last, and can have no gap. The order of the columns is that of the orthogonal shocks.
    p
        The number of lags. By default it is chosen by ``criterion`` from 0, ..., ``max_p``, all
        compared on the same dates, and then fitted to all the dates.
    max_p
        The largest order to try. By default it is 12 (T / 100)^(1/4), or less if the series are many.
        If the data cannot bear that order, the search stops at about half of the largest that they can.
        ``fit.search`` lists the orders tried.
    criterion
        The information criterion that chooses p.

    Warns
    -----
    CalendarWarning
        If incomplete last rows are left out, so that forecasts start earlier than the table ends.
    DegenerateWarning
        If the search stops short of a ``max_p`` that was given.
    StabilityWarning
        If the estimated process is not stable.

    Examples
    --------
    >>> import numpy as np, tslit as ts
    >>> fit = ts.fit_var(100 * np.log(ts.datasets.west_german_macro()).diff(), 2)
    >>> round(float(fit.params["consumption:income(t-1)"]), 2)
    0.29
    >>> fit.granger("income", "consumption").pvalue < 0.01
    True
    >>> fit.forecast(4).mean.shape
    (4, 3)
    """
    one_of(criterion, "criterion", CRITERIA)
    if p is not None and max_p is not None:
        raise InputError("Give p to fix the order or max_p to limit the search for it, not both.")
    table = observe_table(y)
    data = without_ragged_edge(ModelData(table.values, table.calendar, distinct(table.names)))
    values = complete_rows(data)
    scaling = find_scaling(values, data.names)
    search = _search(values, scaling, data.names, max_p) if p is None else None
    p = _checked(p, "p", *values.shape) if search is None else int(search[criterion].to_numpy().argmin())
    R = checked_factor(values, scaling, data.names, p)
    fit = VARFit._assemble(data, scaling, R, len(values) - p, search, criterion)
    if not fit.process.is_stable:
        warn(
            f"The estimated VAR is not stable: it has an inverse root of modulus {fit.process._radius:.4f}. "
            "Its responses do not die out, and the usual tests fail. Difference the series that trend.",
            StabilityWarning,
        )
    return fit


def _checked(value: object, name: str, T: int, n: int) -> int:
    p, most = whole_number(value, name), order.possible_order(T, n)
    if p > most:
        remedy = (
            f"Use {name}={most} or less, or fewer series."
            if most >= 0
            else "Pass a row for each date and a column for each series."
        )
        raise InputError(
            f"A VAR({p}) of {n:,} series needs {(n + 1) * (p + 1):,} complete observations, but y has {T:,}. {remedy}"
        )
    whole_number(n * max(p, 1), "The series times the lags", most=MAX_STATES)
    return p


def _search(values: Floats, scaling: Scaling, names: Names, max_p: int | None) -> pd.DataFrame:
    T, n = values.shape
    wanted = order.usual_order(T, n) if max_p is None else whole_number(max_p, "max_p")
    most = wanted if wanted <= order.possible_order(T, n) else order.half_order(T, n)
    estimable = estimable_order(values, scaling, _checked(most, "max_p", T, n))
    if (
        estimable < most
    ):  # near that order the lags fit their few dates exactly, which every criterion rewards
        most = (estimable + 1) // 2
    table = order.compare_orders(checked_factor(values, scaling, names, most), n, most, T - most)
    if max_p is not None and most < wanted:
        warn(
            f"The data cannot determine a VAR({wanted}), so only the orders up to {most} were compared. "
            f"Pass max_p={most}.",
            DegenerateWarning,
        )
    units = (T - most) * np.log(scaling.scale).sum()
    return table.add([-units if name == "loglik" else 2 * units for name in table])
