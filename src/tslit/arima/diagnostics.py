"""What a fit can say about itself beyond its estimates."""

import numpy as np
import pandas as pd

from tslit.arima.likelihood.coordinates import factor
from tslit.arima.prediction import ARIMAModel
from tslit.core.errors import InputError
from tslit.core.results.hypothesis_test import HypothesisTest
from tslit.process import asymptotic
from tslit.sample.differencing import difference
from tslit.sample.portmanteau import ljung_box


def residual_test(model: ARIMAModel, lags: int | None) -> HypothesisTest:
    if model.solution.sigma == 0:
        raise InputError("The model reproduces y without error, so there are no residuals to test.")
    mean, deviation = model.one_step
    errors, spec = (model.history.modelled - mean) / deviation, model.spec
    fitted = int(np.isnan(spec.held(spec.arma_names)).sum())
    if lags is None:
        T = int(np.isfinite(errors).sum())
        if fitted + 2 > T:
            raise InputError(f"Too few observations: {T} residuals cannot test {fitted} fitted coefficients.")
        usual = min(max(10, 2 * spec.period), T // 5)
        lags = min(max(usual, fitted + 3), T - 1)
    return ljung_box(errors, lags, fitted=fitted)


def r_squared(model: ARIMAModel, differenced: bool) -> float:
    y = model.history.modelled
    errors = y - model.one_step[0]
    for lag in model.spec.difference_lags if differenced else []:
        y = difference(y, lag).to_numpy()
    both = np.isfinite(y + errors)
    if not both.any() or np.ptp(y[both]) <= 32 * model.history.rounding:
        raise InputError("The series to be explained is constant, so it has no variance to share out.")
    return float(1 - np.mean(errors[both] ** 2) / np.var(y[both]))


def asymptotic_cov(model: ARIMAModel) -> pd.DataFrame:
    spec, factors = model.spec, []
    for block, size in enumerate(spec.sizes):
        spacing = spec.period if block > 1 else 1
        factors.append(
            (
                factor(model.solution.arma, spec.edges, block, spacing),
                range(spacing, size * spacing + 1, spacing),
            )
        )
    free = np.isnan(spec.held(spec.arma_names))
    names = [name for name in spec.arma_names if name not in spec.fixed]
    information = asymptotic.information(factors)[np.ix_(free, free)]
    return pd.DataFrame(asymptotic.inverse(information) / model.solution.nobs, names, names)
