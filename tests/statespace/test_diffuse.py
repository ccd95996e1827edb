"""The diffuse start against dense generalised least squares, on designs whose first rows are all but collinear."""

from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import linalg

import tslit as ts

H_AHEAD = 10


def waves(seasons, level_var=0.0, wave_var=0.0, obs_var=1.0, slope=False):
    """A level and trigonometric seasons, given as the number of harmonics by period."""
    angles = [2 * np.pi * j / period for period, count in seasons.items() for j in range(1, count + 1)]
    rotations = [[[np.cos(a), np.sin(a)], [-np.sin(a), np.cos(a)]] for a in angles]
    F = linalg.block_diag([[1, 1], [0, 1]] if slope else 1, *rotations)
    Q = np.diag([level_var] + [0] * slope + [wave_var] * 2 * len(angles))
    return ts.StateSpace(F, [1] + [0] * slope + [1, 0] * len(angles), Q, obs_var, initial="diffuse")


def regression(X, first_var=0.0, obs_var=1.0):
    """Diffuse coefficients, of which the first may drift."""
    k = X.shape[1]
    return ts.StateSpace(np.eye(k), X[:, None], np.diag(np.eye(k)[0] * first_var), obs_var, initial="diffuse")


def design(model, T):
    """X and V of y = X x(1) + errors of covariance V, for one series and constant F and Q."""
    F, r = model.transition, len(model.transition)
    H = np.broadcast_to(model.design[:T] if model.design.ndim > 2 else model.design, (T, 1, r))[:, 0]
    X, V, power, P, cross = np.zeros((T, r)), np.zeros((T, T)), np.eye(r), np.zeros((r, r)), np.zeros((r, T))
    for t in range(T):
        X[t], cross[:, t] = H[t] @ power, P @ H[t]
        V[t, : t + 1] = V[: t + 1, t] = H[t] @ cross[:, : t + 1]
        power, P, cross = F @ power, F @ P @ F.T + model.state_cov, F @ cross
    return X, V + model.obs_cov * np.eye(T)


def gls(model, y, h=0):
    X, V = design(model, len(y) + h)
    seen, ahead = np.flatnonzero(~np.isnan(y)), slice(len(y), None)
    # Variance along X changes nothing, and makes V invertible where there is no noise.
    units = np.linalg.norm(X[seen], axis=0)
    added = np.diag(1 / units**2) * (model.obs_cov < 1e-6)
    V += X @ added @ X.T
    L = np.linalg.cholesky(V[np.ix_(seen, seen)])
    white_X, white_y, white_cross = (
        linalg.solve_triangular(L, each, lower=True) for each in (X[seen], y[seen], V[seen, ahead])
    )
    Q, R = np.linalg.qr(white_X)
    b, e = linalg.solve_triangular(R, Q.T @ white_y), white_y - Q @ (Q.T @ white_y)
    log_dets = np.log(np.diag(L)).sum() + np.log(np.abs(np.diag(R))).sum()
    W = linalg.solve_triangular(R, np.eye(len(R)))
    from_b = (X[ahead] - white_cross.T @ white_X) @ W
    return SimpleNamespace(
        loglik=-(len(seen) * np.log(2 * np.pi) + e @ e) / 2 - log_dets,
        first=b,
        first_sd=np.sqrt(np.maximum(np.diag(W @ W.T - added), 0)),
        forecast=X[ahead] @ b + white_cross.T @ e,
        stderr=np.sqrt(np.diag(V[ahead, ahead] - white_cross.T @ white_cross + from_b @ from_b.T)),
    )


def draw(model, T, missing=0.0, seed=0):
    rng = np.random.default_rng(seed)
    X = design(model, T)[0]
    y = model.simulate(T, seed=rng).to_numpy() + X / np.abs(X).max(axis=0) @ rng.normal(0, 5, X.shape[1])
    return np.where(rng.random(T) < missing, np.nan, y)


def assert_gls(model, y, tolerance):
    """Errors are measured in standard deviations."""
    result, dense = ts.kalman_smoother(model, y), gls(model, y, H_AHEAD)
    assert_allclose([result.loglik, ts.kalman_loglik(model, y)], dense.loglik, rtol=0, atol=tolerance)
    forecast = result.forecast(H_AHEAD)
    assert_allclose((forecast.mean - dense.forecast) / dense.stderr, 0, atol=tolerance)
    assert_allclose(forecast.stderr, dense.stderr, rtol=tolerance)
    assert_allclose((result.smoothed_mean.iloc[0] - dense.first) / dense.first_sd, 0, atol=tolerance)
    assert_allclose(np.sqrt(np.diag(result.smoothed_cov[0])), dense.first_sd, rtol=tolerance)


def powers(x, degree):
    return np.vander(x, degree + 1, increasing=True)


DAYS = np.arange(740)
ANNUAL = np.column_stack([f(2 * np.pi * j * DAYS / 365.25) for j in (1, 2, 3, 4) for f in (np.cos, np.sin)])
DESIGNS = {
    "3 annual harmonics": (waves({365.25: 3}), 730),
    "10 annual harmonics": (waves({365.25: 10}), 730),
    "20 annual harmonics and a drifting level": (waves({365.25: 20}, 0.01), 500),
    "weeks, years and a slope, all drifting": (waves({7: 3, 365.25: 4}, 0.01, 1e-4, slope=True), 730),
    "hours of the day and the week": (waves({24: 4, 168: 6}, 0.01), 500),
    "weeks of the year": (waves({52.18: 12}, 0.1, 1e-3), 200),
    "no noise in y": (waves({365.25: 4}, 1.0, obs_var=0), 730),
    "hardly any noise in y": (waves({365.25: 4}, 1.0, obs_var=1e-24), 730),
    "waves as regressors": (regression(np.column_stack([DAYS >= 0, ANNUAL]), 0.01), 730),
    "waves and a late step": (regression(np.column_stack([DAYS >= 0, DAYS > 600, ANNUAL]), 0.01), 730),
    "a quadratic in years": (regression(powers(1990 + DAYS / 4, 2)), 120),
    "a quadratic in years, by days": (regression(powers(1990 + DAYS / 365, 2)[:, ::-1]), 730),
    "a cubic in years with a drifting constant": (regression(powers(1900.0 + DAYS, 3), 0.1), 120),
    "a polynomial of degree 8": (regression(powers(DAYS / 300 - 1, 8)), 600),
    "a regressor that starts tiny": (
        regression(np.column_stack([DAYS >= 0, np.r_[1e-11, -1e-12, DAYS[2:] % 7]])),
        90,
    ),
}


@pytest.mark.parametrize("missing", [0, 0.3])
@pytest.mark.parametrize("name", DESIGNS)
def test_ordinary_designs(name, missing):
    model, T = DESIGNS[name]
    # Powers of the year have a condition number of up to 1e8, which both sides lose to rounding.
    assert_gls(model, draw(model, T, missing), 1e-5 if "in years" in name else 1e-7)


@settings(max_examples=25)
@given(
    st.floats(30, 300),
    st.integers(1, 8),
    st.sampled_from([0, 1e-3, 1]),
    st.sampled_from([0, 1e-3]),
    st.booleans(),
)
def test_any_long_season(period, harmonics, level_var, wave_var, slope):
    model = waves({period: harmonics}, level_var, wave_var, slope=slope)
    assert_gls(model, draw(model, 300, 0.1), 1e-7)


def test_each_date_has_the_moments_of_the_sample_so_far():
    model = waves({365.25: 3}, 0.01)
    y = draw(model, 400)
    result = ts.kalman_filter(model, y)
    # Sixty days of an annual season have a condition number near 1e7.
    for t in (60, 100, 150, 250):
        dense = gls(model, y[:t], 1)
        assert result.logdensities[:t].sum() == pytest.approx(dense.loglik, abs=1e-6)
        assert result.fitted[t] == pytest.approx(dense.forecast[0], abs=1e-6)
        assert result.innovation_cov[t].item() == pytest.approx(dense.stderr[0] ** 2, rel=1e-6)
    z = result.standardized_innovations
    assert z[:6].isna().all()  # the seventh is collinear with these to within rounding error
    assert z[30:].notna().all()
    assert z[:60].abs().max() < 4


def test_a_repeated_wave_is_not_revealed_by_rounding_error():
    plain = waves({365.25: 3}, 0.01)
    again = [*range(7), 1, 2]
    F = linalg.block_diag(plain.transition, plain.transition[1:3, 1:3])
    model = ts.StateSpace(F, plain.design[0, again], np.diag([0.01] + [0] * 8), 1, initial="diffuse")
    y = draw(plain, 730)
    with pytest.warns(ts.DegenerateWarning, match="determine x2, x3, x8, x9 at"):
        result = ts.kalman_smoother(model, y)
    expected = ts.kalman_smoother(plain, y)
    # The sum of two diffuse states has twice the variance of one, and there are two such sums.
    assert_allclose([result.loglik, ts.kalman_loglik(model, y)], expected.loglik - np.log(2), atol=1e-7)
    assert_allclose(result.smoothed_mean["x1"], expected.smoothed_mean["x1"], atol=1e-7)
    assert_allclose(result.forecast(5).mean, expected.forecast(5).mean, atol=1e-7)
    assert_allclose(result.standardized_innovations[200:], expected.standardized_innovations[200:], atol=1e-6)


def test_an_exact_observation_may_come_while_the_others_say_little():
    """A second series shows the level once, without noise. Subtracting it leaves a model without a level."""
    full = waves({365.25: 3})
    y = np.column_stack([draw(full, 500), np.where(np.arange(500) == 20, 3.0, np.nan)])
    H = np.vstack([full.design, np.eye(1, 7)])
    model = ts.StateSpace(full.transition, H, full.state_cov, np.diag([1.0, 0]), initial="diffuse")
    rest = ts.StateSpace(full.transition[1:, 1:], full.design[:, 1:], np.zeros((6, 6)), 1, initial="diffuse")
    result, dense = ts.kalman_smoother(model, y), gls(rest, y[:, 0] - 3)
    assert result.loglik == pytest.approx(dense.loglik - np.log(2 * np.pi) / 2, abs=1e-7)
    assert_allclose(result.smoothed_mean.iloc[0], [3, *dense.first], atol=1e-8)


@pytest.mark.parametrize("obs_var", [1.0, 0.0])
def test_the_score_of_a_long_season(obs_var):
    def build(obs_var, level_var, wave_var, period):
        return waves({period: 4}, level_var, wave_var, obs_var)

    params = {"obs_var": obs_var, "level_var": 0.5, "wave_var": 1e-3, "period": 365.25}
    y, score = draw(build(**params), 500), []
    for name, value in params.items():  # a one-sided difference of second order, since a variance may be zero
        step = 1e-5 * (value or 1)
        a, b, c = (gls(build(**params | {name: value + j * step}), y).loglik for j in range(3))
        score.append((4 * b - 3 * a - c) / (2 * step))
    assert_allclose(ts.kalman_score(build, y, params), score, rtol=1e-4)


def test_the_score_of_a_regression_on_powers_of_the_year():
    X = powers(1990 + np.arange(120) / 4, 3)
    y = draw(regression(X), 120)
    residuals = y - np.polynomial.Polynomial.fit(X[:, 1], y, 3)(X[:, 1])
    score = ts.kalman_score(lambda v: regression(X, obs_var=v), y, {"v": 2.0})
    assert score["v"] == pytest.approx(residuals @ residuals / 8 - (120 - 4) / 4, rel=1e-6)


def test_the_steady_state_of_a_long_season():
    model = waves({365.25: 3}, 0.1, 1e-3)
    P = linalg.solve_discrete_are(model.transition.T, model.design.T, model.state_cov, model.obs_cov)
    assert_allclose(model.steady_state().predicted_cov, P, rtol=1e-6, atol=1e-8)


@pytest.mark.parametrize("seed", range(6))
def test_the_dummy_variable_trap_among_waves(seed):
    """Only the constant and the dummies are undetermined, whatever the units and the order of the columns."""
    rng = np.random.default_rng(seed)
    X = np.column_stack([DAYS >= 0, DAYS[:, None] % 3 == range(3), ANNUAL, 1990 + DAYS / 365])
    y, order = draw(regression(X[:, 1:], 0.0), 730, 0.1, seed), rng.permutation(X.shape[1])
    units = 10.0 ** rng.integers(-2 * seed, 2 * seed + 1, X.shape[1])
    with pytest.warns(ts.DegenerateWarning):
        result = ts.kalman_smoother(regression((X * units)[:, order]), y)
    found = result.smoothed_mean.to_numpy()[:, np.argsort(order)] * units
    dense = gls(regression(X[:, 1:]), y, 5)
    assert np.isnan(found[:, :4]).all()
    assert_allclose(found[:, 4:], np.tile(dense.first[3:], (730, 1)), atol=1e-7)
    assert_allclose(result.forecast(5).mean, dense.forecast, atol=1e-7)


@given(st.integers(0, 10_000), st.sampled_from([3, 10, 30]))
def test_units_and_order_of_nearly_collinear_regressors(seed, digits):
    X = np.column_stack([DAYS[:, None] % 7 == range(6), powers(1990 + DAYS / 30, 2), ANNUAL])[:300]
    rng, k = np.random.default_rng(seed), X.shape[1]
    y, units = rng.normal(size=300), 10.0 ** rng.uniform(-digits, digits, k)
    y[rng.random(300) < 0.1] = np.nan
    Q, R = np.linalg.qr(X[~np.isnan(y)])
    seen = y[~np.isnan(y)]
    squares = np.sum((seen - Q @ (Q.T @ seen)) ** 2)
    expected = -(len(seen) * np.log(2 * np.pi) + squares) / 2 - np.log(np.abs(np.diag(R)) * units).sum()
    # The condition number is near 1e8.
    assert ts.kalman_loglik(regression(rng.permutation(X * units, axis=1)), y) == pytest.approx(
        expected, abs=1e-4
    )
