"""The test that a model has left nothing predictable in its residuals."""

from dataclasses import replace

import numpy as np

from tslit.core.arrays import Floats
from tslit.core.checks import whole_number
from tslit.core.errors import InputError
from tslit.core.results.hypothesis_test import HypothesisTest, chi_square_test
from tslit.sample.portmanteau import hosking_statistic, ljung_box


def whiteness_test(z: Floats, lags: int | None, fitted: int, period: int) -> HypothesisTest:
    """z holds the standardised residuals. Each of the ``fitted`` coefficients costs a degree of freedom."""
    if not np.isfinite(z).any():
        raise InputError(
            "There are no residuals to test: the model reproduces y without error, or needs all of it to start."
        )
    if np.isfinite(z.reshape(len(z), -1)).any(axis=1).sum() == 1:
        raise InputError("Too few observations: there are residuals at only one date.")
    if np.nanmax(z) - np.nanmin(z) < 1e-12:
        raise InputError("The residuals are all the same, so they have no autocorrelations to test.")
    return _of_one_series(z, lags, fitted, period) if z.ndim == 1 else _of_several(z, lags, fitted)


def _of_one_series(z: Floats, lags: int | None, fitted: int, period: int) -> HypothesisTest:
    if lags is None:
        T = int(np.isfinite(z).sum())
        if fitted + 2 > T:
            raise InputError(f"Too few observations: {T} residuals cannot test {fitted} fitted coefficients.")
        usual = min(max(10, 2 * period), T // 5)
        lags = min(max(usual, fitted + 3), T - 1)
    return ljung_box(z, lags, fitted=fitted)


def _of_several(z: Floats, lags: int | None, fitted: int) -> HypothesisTest:
    z = z[:, np.isfinite(z).any(axis=0)]
    T, p = int(np.isfinite(z).any(axis=1).sum()), fitted // z.shape[1] ** 2  # p is the order of a VAR
    if lags is None:
        lags = max(min(p + 10, T // 5), p + 1)
    lags = whole_number(lags, f"With {fitted} fitted coefficients and {T} dates, lags", p + 1, T - 1)
    statistic, terms = hosking_statistic(z, lags)
    if terms <= fitted:
        raise InputError(
            f"The gaps leave {terms} correlations, too few for {fitted} coefficients. Use more lags."
        )
    null = f"the residuals are white noise up to lag {lags}"
    return replace(chi_square_test("Portmanteau test", null, statistic, terms - fitted), lags=lags)
