"""The filter, smoother and forecasts against dense conditioning, closed forms and statsmodels."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import linalg
from statespace_cases import condition, random_case

import tslit as ts

pytestmark = pytest.mark.filterwarnings("ignore::tslit.DegenerateWarning")
NILE = ts.StateSpace.local_level(15099, 1469.1)
Y6 = [1, -0.5, 0.3, 2, 1.1, -0.7]


def assert_dense(model, y, initial, rtol=1e-8, atol=1e-9):
    result, dense = ts.kalman_smoother(model, y), condition(model, y, initial)
    assert_allclose([result.loglik, ts.kalman_loglik(model, y)], dense.loglik, rtol=rtol, atol=1e-9)
    for kind in ("predicted", "filtered", "smoothed"):
        mean, cov = getattr(result, f"{kind}_mean"), getattr(result, f"{kind}_cov")
        assert_allclose(mean, getattr(dense, kind)[0], rtol=rtol, atol=atol)
        assert_allclose(cov, getattr(dense, kind)[1], rtol=rtol, atol=atol)
        assert (cov == cov.mT).all()
        assert (np.diagonal(cov, axis1=1, axis2=2) >= 0).all()
    assert_allclose(result.innovation_cov, dense.expected[1], rtol=rtol, atol=atol)
    return result, dense


# In the last four, a diffuse update fixes a state exactly, and leaves only rounding error behind.
@pytest.mark.parametrize("seed", [*range(120), 1143, 1400, 1503, 1510])
def test_random_models_with_random_gaps(seed):
    model, y, initial = random_case(seed)
    result, dense = assert_dense(model, y, initial)
    u = np.array(result.innovations).reshape(y.shape)
    assert_allclose(u, y - dense.expected[0], atol=1e-8)
    revision = (result.gain @ np.nan_to_num(u)[..., None])[..., 0]
    finite = np.isfinite(result.predicted_cov).all(axis=(1, 2))
    assert_allclose((result.predicted_mean + revision)[finite], result.filtered_mean[finite], atol=1e-7)


@given(st.integers(0, 10_000), st.integers(0, 10_000))
def test_units_do_not_matter(seed, other):
    model, y, initial = random_case(seed)
    rng, (n, r) = np.random.default_rng(other), model.design.shape[-2:]
    a, b = 10.0 ** rng.uniform(-30, 30, r), 10.0 ** rng.uniform(-30, 30, n)
    scaled = ts.StateSpace(
        a[:, None] * model.transition / a,
        b[:, None] * model.design / a,
        model.state_cov * np.outer(a, a),
        model.obs_cov * np.outer(b, b),
        initial=(a * initial[0], initial[1] * np.outer(a, a)) if isinstance(initial, tuple) else initial,
        state_intercept=np.atleast_2d(a * model.state_intercept),
        obs_intercept=np.atleast_2d(b * model.obs_intercept),
    )
    plain, result = ts.kalman_smoother(model, y), ts.kalman_smoother(scaled, y * b)
    assert_allclose(result.smoothed_mean / a, plain.smoothed_mean, rtol=1e-6, atol=1e-7)
    assert_allclose(result.standardized_innovations, plain.standardized_innovations, atol=1e-6)
    finite = np.isfinite(plain.smoothed_cov).all(axis=(1, 2))
    assert_allclose((result.smoothed_cov / np.outer(a, a))[finite], plain.smoothed_cov[finite], 1e-6, 1e-7)


@pytest.mark.parametrize("form", ["row", "column"])
@pytest.mark.parametrize(
    ("ar", "ma", "loglik"),
    [([0.6], [], -9.661716292222), ([], [0.5], -9.128064360986), ([0.6], [0.4], -9.751305915407)],
)
def test_arma_likelihoods(form, ar, ma, loglik):
    model = ts.StateSpace.from_arma(ts.ARMA(ar, ma, sigma2=2, mean=3), form)
    assert ts.kalman_loglik(model, np.add(Y6, 3)) == pytest.approx(loglik, abs=1e-11)


@pytest.mark.parametrize("form", ["row", "column"])
def test_smoothing_without_noise_is_stable(form):
    """The predicted covariance becomes singular, and the textbook smoother inverts it."""
    model = ts.StateSpace.from_arma(ts.ARMA([0.5], [0.125]), form)
    assert_dense(model, model.simulate(25, seed=0), "stationary", atol=1e-12)


def test_tiny_noise_keeps_its_relative_accuracy():
    model = ts.StateSpace.local_linear_trend(1e-14, 1e-9, 1e-4)
    result, dense = assert_dense(model, 1e3 + model.simulate(12, seed=0), "diffuse")
    assert_allclose(result.smoothed_cov[:, 0, 0], dense.smoothed[1][:, 0, 0], rtol=1e-8)


def test_a_huge_finite_variance_approaches_the_diffuse_start():
    y, vague = ts.datasets.nile(), ts.StateSpace(1, 1, 1469.1, 15099, initial=(0, 1e20))
    assert_allclose(ts.kalman_smoother(vague, y).smoothed_cov, ts.kalman_smoother(NILE, y).smoothed_cov)
    assert ts.kalman_loglik(vague, y) + np.log(1e20) / 2 == pytest.approx(-633.4646, abs=5e-5)


def test_a_long_gap_does_not_merge_diffuse_states():
    model = ts.StateSpace([[1.125, -0.125], [1, 0]], [1, 0], np.diag([1.0, 0]), 1, initial="diffuse")
    assert_dense(model, [np.nan] * 13 + Y6, "diffuse")


@pytest.mark.parametrize("varying", [False, True])
def test_rounding_in_a_sine_reveals_no_diffuse_state(varying):
    y, angle = np.array([1, np.nan, -2, np.nan, 0.5, 1, 2, 3]), np.pi / 2
    cos, sin = np.cos(angle), np.sin(angle)
    waves = np.stack([np.cos(angle * np.arange(8)), np.sin(angle * np.arange(8))], axis=1)[:, None]
    F, H = (np.eye(2), waves) if varying else (np.array([[cos, sin], [-sin, cos]]), np.eye(1, 2))
    rough, clean = (ts.StateSpace(f(F), f(H), np.eye(2), 1, initial="diffuse") for f in (np.array, np.round))
    assert ts.kalman_loglik(rough, y) == pytest.approx(ts.kalman_loglik(clean, y))


def test_diffuse_constant_states_are_least_squares():
    rng = np.random.default_rng(0)
    X = np.column_stack([np.ones(50), 1e12 * rng.normal(size=50), 1900.0 + np.arange(50)])
    y, scale = rng.normal(size=50), np.abs(X).max(axis=0)
    model = ts.StateSpace(np.eye(3), X[:, None], np.zeros((3, 3)), 1, initial="diffuse")
    expected = np.linalg.lstsq(X / scale, y)[0] / scale
    assert_allclose(ts.kalman_smoother(model, y).smoothed_mean, np.tile(expected, (50, 1)), rtol=1e-8)


def test_stationary_start_near_a_repeated_unit_root():
    x = ts.ARMA(-np.poly([0.99] * 3)[1:])
    # The variance is 2e9 times that of the shocks, so both sides lose about that much to rounding.
    assert_allclose(ts.StateSpace.from_arma(x, "row").initial_cov[0], x.autocovariance(2), rtol=1e-6)


def test_a_seasonal_model_agrees_with_statsmodels():
    expected = json.loads((Path(__file__).parents[1] / "reference/statespace.json").read_text())
    season = np.vstack([-np.ones(11), np.eye(10, 11)])
    F, Q = linalg.block_diag([[1, 1], [0, 1]], season), np.diag([7e-4, 1e-6, 6e-5] + [0] * 10)
    model = ts.StateSpace(F, [1, 0, 1] + [0] * 10, Q, 1e-4, initial="diffuse")
    result = ts.kalman_smoother(model, expected["y"])
    assert result.loglik == pytest.approx(expected["loglik"])
    assert_allclose(result.smoothed_mean["x1"], expected["smoothed_level"])
    assert_allclose(result.smoothed_cov[:, 0, 0], expected["smoothed_level_var"])
    assert_allclose(result.forecast(6).mean, expected["forecast"])
    assert_allclose(result.forecast(6).stderr, expected["stderr"])


def stable_model(seed, r, n, **more):
    rng = np.random.default_rng(seed)
    F, G, C = rng.normal(size=(r, r)), rng.normal(size=(r, r)), rng.normal(size=(n, n))
    F *= 0.9 / np.abs(np.linalg.eigvals(F)).max()
    return ts.StateSpace(F, rng.normal(size=(n, r)), G @ G.T, C @ C.T, **more)


@given(st.integers(0, 1000), st.integers(1, 12), st.integers(1, 4))
def test_the_steady_state_changes_no_likelihood(seed, r, n):
    rng = np.random.default_rng(seed)
    shifts = {"state_intercept": rng.normal(size=(900, r)), "obs_intercept": rng.normal(size=(900, n))}
    model = stable_model(seed, r, n, **shifts)
    y = np.array(model.simulate(900, seed=seed)).reshape(900, n)
    y[300], y[600, -1], y[-1, 0] = np.nan, np.nan, np.nan
    assert ts.kalman_loglik(model, y) == pytest.approx(ts.kalman_filter(model, y).loglik, rel=1e-11)


def test_a_gain_that_pauses_is_not_taken_as_steady():
    model = ts.StateSpace.from_arma(ts.ARMA(ma=[0] * 11 + [0.8]))
    y = model.simulate(200, seed=0)
    assert ts.kalman_loglik(model, y) == pytest.approx(ts.kalman_filter(model, y).loglik, rel=1e-11)


def test_the_steady_state_solves_the_riccati_equation():
    model = stable_model(0, 5, 3)
    F, H, steady = model.transition, model.design, model.steady_state()
    P = linalg.solve_discrete_are(F.T, H.T, model.state_cov, model.obs_cov)
    S = H @ P @ H.T + model.obs_cov
    assert_allclose(steady.predicted_cov, P)
    assert_allclose(steady.innovation_cov, S)
    assert_allclose(steady.gain, P @ H.T @ np.linalg.inv(S))
    assert_allclose(steady.filtered_cov, P - steady.gain @ H @ P)
    twin = ts.StateSpace.from_arma(ts.ARMA(ma=[2.0])).steady_state()
    assert twin.innovation_cov.item() == pytest.approx(4)


@pytest.mark.parametrize("seed", range(30))
def test_forecasts_are_dense_predictions(seed):
    model, y, initial = random_case(seed)
    y = np.array(model.simulate(8, seed=0)).reshape(y.shape)
    y[1], y[6:] = np.nan, np.nan
    result, dense = ts.kalman_filter(model, y[:6]), condition(model, y, initial)
    for method, (mean, cov) in ((result.forecast, dense.expected), (result.forecast_state, dense.predicted)):
        if np.isnan(mean[6:]).any():
            with pytest.raises(ts.InputError, match="infinite variance"):
                method(2)
            continue
        forecast = method(2)
        assert_allclose(np.ravel(forecast.mean), mean[6:].ravel(), atol=1e-8)
        found = forecast.cov if mean.shape[1] > 1 else forecast.stderr**2
        assert_allclose(np.ravel(found), cov[6:].ravel(), atol=1e-8)


def test_regressors_act_as_an_intercept_that_varies():
    rng = np.random.default_rng(0)
    z = pd.DataFrame(rng.normal(size=(23, 2)), pd.period_range("2000Q1", periods=23), ["price", "rain"])
    D = rng.normal(size=(3, 2))
    model, twin = stable_model(0, 2, 3, coefficients=D), stable_model(0, 2, 3, obs_intercept=z @ D.T)
    y = model.simulate(20, seed=1, regressors=z[:20].to_numpy())
    assert_allclose(y, twin.simulate(20, seed=1))
    y.index = z.index[:20]
    result, expected = ts.kalman_smoother(model, y, regressors=z), ts.kalman_smoother(twin, y)
    assert ts.kalman_loglik(model, y, regressors=z) == pytest.approx(expected.loglik)
    assert_allclose(result.innovations, expected.innovations)
    assert_allclose(result.smoothed_mean, expected.smoothed_mean)
    pd.testing.assert_frame_equal(result.forecast(3, z[["rain", "price"]]).mean, expected.forecast(3).mean)


def test_simulations_have_the_models_moments():
    model = stable_model(1, 2, 2, state_intercept=[1, 2])
    y, x = model.simulate(200_000, seed=0, states=True)
    # About four standard errors of each sample moment.
    assert_allclose(x.mean(), model.initial_mean, atol=0.1)
    assert_allclose(x.cov(), model.initial_cov, rtol=0.05)
    assert_allclose(np.cov((y.to_numpy() - x.to_numpy() @ model.design.T).T), model.obs_cov, atol=0.01)
    assert_allclose(ts.kalman_filter(model, y).standardized_innovations.cov(), np.eye(2), atol=0.013)


def test_a_simulation_starts_from_the_initial_distribution():
    model = ts.StateSpace(0.9, 1, 1, 1, state_intercept=2)  # the state has mean 20 and variance 1 / 0.19
    firsts = [model.simulate(1, seed=seed, states=True)[1].iloc[0, 0] for seed in range(1500)]
    # Three standard errors: sqrt(variance / 1500) for the mean, and sqrt(2 / 1500) of the variance.
    assert np.mean(firsts) == pytest.approx(20, abs=0.18)
    assert np.var(firsts) == pytest.approx(1 / 0.19, rel=0.11)
