"""Fit a VAR by least squares."""

from typing import Literal

import numpy as np
import pandas as pd

from tslit.core.arrays import Data
from tslit.core.checks import one_of, whole_number
from tslit.core.data.names import symbol
from tslit.core.errors import InputError, StabilityWarning, warn
from tslit.core.results.criteria import CRITERIA
from tslit.var import order
from tslit.var.fit import VARFit
from tslit.var.least_squares import Regression, loglik, regress
from tslit.var.linear import MAX_STATES
from tslit.var.process import VAR
from tslit.var.sample import Sample, read_sample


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
        A table with a column for each series. The sample starts at the first row in which all are
        observed, and can have no gap after that. The order of the columns is that of the orthogonal shocks.
    p
        The number of lags. By default it is chosen by ``criterion`` from 0, ..., ``max_p``, all
        compared on the same dates, and then fitted to all the dates.
    max_p
        The largest order to try. By default it is 12 (T / 100)^(1/4), or less if the series are many.
    criterion
        The information criterion that chooses p.

    Warns
    -----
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
    sample = read_sample(y)
    search = _search(sample, max_p) if p is None else None
    p = _checked(p, "p", sample) if search is None else int(search[criterion].to_numpy().argmin())
    fit = _fit(sample, p, search, "" if search is None else f" chosen by {CRITERIA[criterion]}")
    if not fit.process.is_stable:
        warn(
            f"The estimated VAR is not stable: it has an inverse root of modulus {fit.process._radius:.4f}. "
            "Its responses do not die out, and the usual tests fail. Difference the series that trend.",
            StabilityWarning,
        )
    return fit


def _checked(value: object, name: str, sample: Sample) -> int:
    T, n = sample.z.shape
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


def _search(sample: Sample, max_p: int | None) -> pd.DataFrame:
    T, n = sample.z.shape
    most = _checked(order.usual_order(T, n) if max_p is None else max_p, "max_p", sample)
    table = order.compare_orders(sample.factor(most), n, most, T - most)
    units = (T - most) * np.log(sample.scale).sum()
    return table.add([-units if name == "loglik" else 2 * units for name in table])


def _fit(sample: Sample, p: int, search: pd.DataFrame | None, choice: str) -> VARFit:
    R, N, n = sample.factor(p), len(sample.z) - p, len(sample.names)
    regression = regress(R, n, N)
    process = _in_units(regression, sample)
    return VARFit(
        _names=tuple(f"{symbol(name)}:{term}" for name in sample.names for term in sample.regressors(p)),
        _values=np.column_stack([process.intercept, *process.coefficients]).ravel(),
        _estimated=order.parameter_count(n, p),
        _sample=sample,
        _R=R,
        _regression=regression,
        _search=search,
        _choice=choice,
        process=process,
        nobs=N,
        converged=True,
        loglik=loglik(R, n, p, N) - N * float(np.log(sample.scale).sum()),
    )


def _in_units(regression: Regression, sample: Sample) -> VAR:
    scale = sample.scale[:, None]
    Phi, C = regression.Phi * scale / sample.scale, regression.C * scale
    intercept = sample.centre + sample.scale * regression.B[0] - Phi.sum(axis=0) @ sample.centre
    return VAR(Phi, C @ C.T, intercept, names=sample.names)
