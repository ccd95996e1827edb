import dense
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from strategies import seeds

import tslit as ts
from tslit.arima.estimation import estimator
from tslit.arima.estimation.standardize import standardize
from tslit.arima.likelihood.exact import objective
from tslit.arima.specification import specify


@given(seeds, st.tuples(*[st.integers(0, 2)] * 4), st.sampled_from([0.0, 0.6]), st.booleans())
def test_the_backward_pass_gives_the_numerical_gradient(seed, sizes, reach, hold):
    rng, (p, q, P, Q) = np.random.default_rng(seed), sizes
    spec = specify((p + 1, 0, q), (P, 0, Q), 3, True, ["x"], {"ar1": 0.2} if hold else None)
    design = spec.design({"x": rng.normal(size=120)}, 0, 120)
    problem = standardize(spec, rng.normal(size=120), design, 1e-16).problem
    u = (
        reach * rng.uniform(-0.6, 0.6, len(problem.fixed))
        + np.isin(np.arange(len(problem.fixed)), p + 1) * 2 * reach
    )
    expected = ts.optimize.gradient(lambda point: objective(point, problem, False)[0], u)
    assert_allclose(objective(u, problem, True)[1], expected, atol=1e-6)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("gap", [False, True])
def test_a_new_term_never_lowers_the_likelihood(seed, gap):
    y = np.random.default_rng(seed).standard_t(3, 45)
    y[20] = np.nan if gap else y[20]
    shape = (3, 3, 2, 1) if gap else (4, 4, 2, 2)
    table = [ts.fit_arima(y, (p, 0, q), (P, 0, Q), period=4).loglik for p, q, P, Q in np.ndindex(shape)]
    for axis in range(4):
        assert np.diff(np.reshape(table, shape), axis=axis).min(initial=0) > -2e-4


def test_the_default_finds_a_maximum_that_one_start_misses():
    y = np.random.default_rng(3).normal(size=80)
    single, default, many = (ts.fit_arima(y, (2, 0, 2), starts=starts) for starts in (1, None, 200))
    assert default.loglik > single.loglik + 1
    assert_allclose(default.loglik, many.loglik, atol=0.01)
    assert_allclose(default.loglik, dense.loglik(default.process, y), atol=1e-4)

    maxima = default.maxima
    assert maxima.loglik.is_monotonic_decreasing
    assert_allclose(maxima.iloc[0], [default.loglik, *default.params[:4]])
    assert (maxima.loglik - single.loglik).abs().min() < 0.02


@pytest.mark.parametrize("name", ["lake_huron", "lh", "nile", "lynx", "sunspots"])
def test_a_search_does_not_come_to_rest_on_the_unit_circle_below_the_top(name):
    y = getattr(ts.datasets, name)()
    on_a_grid = max(
        ts.fit_arima(y, (0, 0, 1), fixed={"ma1": theta}).loglik for theta in np.linspace(-1, 1, 41)
    )
    assert ts.fit_arima(y, (0, 0, 1), starts=1).loglik > on_a_grid - 1e-6


def test_the_summary_points_out_roots_that_nearly_cancel():
    y = ts.ARMA([0.95], [-0.9]).simulate(3000, seed=0)
    assert "nearly cancels" in repr(ts.fit_arima(y, (1, 0, 1)))
    assert "Note" not in repr(ts.fit_arima(ts.datasets.lake_huron(), (1, 0, 1)))


def test_a_long_series_is_rehearsed_on_its_opening_stretch():
    y = ts.ARMA([1.6, -0.9], [-1.5, 0.8]).simulate(40_000, seed=0)
    assert_allclose(ts.fit_arima(y, (2, 0, 2)).params[:4], [1.6, -0.9, -1.5, 0.8], atol=0.03)


def test_a_search_that_does_not_converge_warns(monkeypatch):
    maximize = estimator.maximize
    monkeypatch.setattr(estimator, "maximize", lambda *given: [maximize(*given)[0]._replace(converged=False)])
    with pytest.warns(ts.ConvergenceWarning):
        fit = ts.fit_arima(ts.datasets.lh(), (1, 0, 0))
    assert not fit.converged
    assert "did not converge" in repr(fit)


def test_a_singular_information_matrix_names_the_parameters():
    y = np.tile([1.0, np.nan], 60) * np.random.default_rng(0).normal(size=120)  # lag 1 is never seen
    fit = ts.fit_arima(y, (0, 0, 1))
    with pytest.warns(ts.DegenerateWarning, match="for ma1\\."):
        assert fit.stderr.isna().tolist() == [True, False]
