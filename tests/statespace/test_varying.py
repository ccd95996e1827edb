"""The forms that a matrix which varies in time may take."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import tslit as ts

RNG = np.random.default_rng(0)
X = pd.DataFrame({"one": 1.0, "x": RNG.normal(size=33)}, pd.period_range("2000Q1", periods=33, freq="Q"))
Y = (X @ [1, 2] + RNG.normal(size=33))[:30]


def regression(design, obs_var=1.0, **more):
    return ts.StateSpace(np.eye(2), design, np.zeros((2, 2)), obs_var, initial="diffuse", **more)


def test_a_table_is_a_design_and_a_list_is_a_variance():
    variances = np.linspace(1, 9, 33)
    weights = variances[:30] ** -0.5
    b = np.linalg.lstsq(X[:30].mul(weights, axis=0), Y * weights)[0]
    assert_allclose(ts.kalman_filter(regression(X), Y).filtered_mean.iloc[-1], np.linalg.lstsq(X[:30], Y)[0])
    result = ts.kalman_filter(regression(X.to_numpy()[:, None], variances), Y)
    assert_allclose(result.forecast(3).mean, X[30:] @ b)
    slope = ts.kalman_filter(ts.StateSpace(1, X.x, 0, 1, initial="diffuse"), Y).filtered_mean.iloc[-1, 0]
    assert slope == pytest.approx((X.x * Y).sum() / (X.x[:30] ** 2).sum())


@pytest.mark.parametrize("run", [ts.kalman_loglik, ts.kalman_filter])
def test_a_table_must_have_the_dates_of_y(run):
    with pytest.raises(ts.InputError, match=r"design must start where y does.* 2000Q3"):
        run(regression(X), Y[2:])


@pytest.mark.parametrize("part", ["design", "obs_var", "obs_intercept"])
def test_an_equation_may_be_missing_where_y_is(part):
    parts = {"design": X.to_numpy().copy(), "obs_var": np.ones((33, 1, 1)), "obs_intercept": np.zeros(33)}
    whole, y = regression(**parts), Y.where(np.arange(30) != 3)
    parts[part][[3, 32]] = np.nan
    model = regression(**parts)
    result, expected = ts.kalman_smoother(model, y), ts.kalman_smoother(whole, y)
    assert ts.kalman_loglik(model, y) == pytest.approx(expected.loglik)
    assert_allclose(result.fitted, expected.fitted.where(y.notna()))
    assert np.isnan(result.innovation_cov[3]).all()
    assert_allclose(result.forecast(2).stderr, expected.forecast(2).stderr)
    assert np.flatnonzero(model.simulate(33, seed=0).isna()).tolist() == [3, 32]
    with pytest.raises(ts.InputError, match="NaN at 2008Q1, which the forecast needs"):
        result.forecast(3)
    with pytest.raises(ts.InputError, match="NaN at 2000Q4, where y is observed"):
        ts.kalman_loglik(model, Y)


def test_a_missing_equation_is_saved_and_has_a_score(tmp_path):
    y, design = Y.where(np.arange(30) != 3), X.where(X.x != X.x.iloc[3])
    ts.kalman_filter(regression(design), y).save(tmp_path / "fit.json")
    assert_allclose(ts.load(tmp_path / "fit.json").model.design[:, 0], design)
    found, expected = (ts.kalman_score(lambda v, H=H: regression(H, v), y, {"v": 2}) for H in (design, X))
    assert_allclose(found, expected)


def test_one_of_two_series_may_lack_its_equation():
    H, R = np.ones((4, 2, 1)), np.tile([[1, 0.5], [0.5, 1]], (4, 1, 1))
    y = np.array([[1, 2], [3, np.nan], [0, 1], [2, 2]])
    expected = ts.kalman_loglik(ts.StateSpace(0.5, H, 1, R), y)
    H[1, 1] = R[1, 1] = R[1, :, 1] = np.nan
    assert ts.kalman_loglik(ts.StateSpace(0.5, H, 1, R), y) == pytest.approx(expected)
    R[2, 0, 1] = np.nan
    with pytest.raises(ts.InputError, match=r"obs_cov is nan at \[2, 0, 1\]"):
        ts.StateSpace(0.5, H, 1, R)
