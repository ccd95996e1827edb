"""The compiled filters against dense Gaussian algebra."""

import dense
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from strategies import processes, seeds

import tslit as ts
from tslit.arima.likelihood.chandrasekhar import first_gain


def held_at(x):
    """Fixing every coefficient leaves only the variance to estimate."""
    return {f"{part}{i}": value for part in ("ar", "ma") for i, value in enumerate(getattr(x, part), 1)}


@given(processes(4, 4, ma_high=1.5), seeds, st.sampled_from([0, 0.1, 0.5]))
def test_stationary_likelihood_is_the_multivariate_normal(x, seed, share_missing):
    y = x.simulate(60, seed=seed).to_numpy(copy=True)
    y[np.random.default_rng(seed).random(60) < share_missing] = np.nan
    fit = ts.fit_arima(y, (len(x.ar), 0, len(x.ma)), fixed=held_at(x))
    assert fit.nobs == np.isfinite(y).sum()
    assert_allclose(fit.loglik, dense.loglik(fit.process, y), rtol=1e-8)


@given(
    processes(2, 2),
    seeds,
    st.sampled_from([(1, 0), (2, 0), (0, 1), (1, 1)]),
    st.sampled_from([0, 0.1, 0.35]),
    st.booleans(),
)
def test_integrated_likelihood_and_forecast_are_dense_conditioning(x, seed, differences, share, early_gaps):
    (d, D), rng = differences, np.random.default_rng(seed)
    y = rng.normal(size=70).cumsum()
    y[:-5][rng.random(65) < share] = np.nan
    y[1:4] = np.nan if early_gaps else y[1:4]
    fit = ts.fit_arima(y, (len(x.ar), d, len(x.ma)), (0, D, 0), period=4, fixed=held_at(x))

    loglik, mean, variance = dense.integrated(
        fit.process, dense.differencing(d, D, 4), np.r_[y, [np.nan] * 6]
    )
    assert_allclose(fit.loglik, loglik, rtol=1e-6)  # the oracle's matrices have condition numbers up to 1e10
    assert_allclose(fit.forecast(6).mean, mean[-6:], atol=1e-4)
    assert_allclose(fit.forecast(6).stderr ** 2, variance[-6:], rtol=1e-4)


def test_a_gap_far_longer_than_the_state():
    x = ts.ARMA([0.9, -0.2], [0.5])
    y = x.simulate(200, seed=1).cumsum().to_numpy(copy=True)
    y[50:150] = np.nan
    fit = ts.fit_arima(y, (2, 1, 1))
    assert_allclose(fit.loglik, dense.integrated(fit.process, dense.differencing(1), y)[0], rtol=1e-9)


@pytest.mark.parametrize("theta", [-1.0, -0.999, 1.0])
def test_an_ma_root_on_the_circle(theta):
    y = np.random.default_rng(0).normal(size=300)
    fit = ts.fit_arima(y, (0, 0, 1), fixed={"ma1": theta})
    assert_allclose(fit.loglik, dense.loglik(fit.process, y), rtol=1e-10)


def test_the_gain_does_not_freeze_between_seasonal_lags():
    y = ts.ARMA(ma=np.r_[np.zeros(11), 0.8]).simulate(100, seed=0)
    fit = ts.fit_arima(y, (0, 0, 0), (1, 0, 1), period=12)
    assert_allclose(fit.loglik, dense.loglik(fit.process, y), rtol=1e-10)


@pytest.mark.parametrize("ar", [[1.0], [1.5], [0.5, 0.6], [np.nan]])
def test_a_bad_trial_point_is_rejected_not_raised(ar):
    assert np.isnan(first_gain(np.array(ar), np.ones(1))[2][0])
