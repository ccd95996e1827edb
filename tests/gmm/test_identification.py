import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import tslit as ts
from tslit.gmm.identification import identification, summed_long_run_cov
from tslit.sample.long_run import newey_west


def endogenous(T, strength, seed=0):
    """y, x, four instruments and a control. The first-stage F is about 1 + ``strength``."""
    rng = np.random.default_rng(seed)
    z, (u, v, control) = rng.normal(size=(T, 4)), rng.normal(size=(3, T))
    x = control + z.sum(axis=1) * np.sqrt(strength / T) + 0.8 * u + 0.6 * v
    return x + control + u, x, z, control


def fit(y, x, z, control, **options):
    Z = np.column_stack([np.ones(len(y)), z, control])
    start = {"a": 0, "b": 0, "c": 0}
    return ts.fit_gmm(lambda a, b, c: (y - a - b * x - c * control)[:, None] * Z, start, **options)


def test_the_effective_f_is_the_first_stage_f_in_a_long_sample():
    y, x, z, control = endogenous(5000, 20)
    full, restricted = (
        np.linalg.lstsq(np.column_stack([np.ones(5000), *X]), x)[1].item() for X in ([z, control], [control])
    )
    F = (restricted - full) / 4 / (full / 4994)
    assert_allclose(
        fit(y, x, z, control).effective_f, F, rtol=0.05
    )  # one is robust, and they agree in the limit


@pytest.mark.parametrize("weighting", ["two_step", "identity"])
def test_weak_instruments_are_pointed_out(weighting):
    with pytest.warns(ts.InferenceWarning, match="identify b.* only weakly"):
        weak = fit(*endogenous(200, 1), weighting=weighting)
    assert "only weakly" in repr(weak)
    assert "weak" not in repr(fit(*endogenous(200, 50), weighting=weighting))


def test_instruments_that_the_weight_leaves_out_do_not_count():
    y, x, z, control = endogenous(300, 0)
    z[:, 0] = x + z[:, 0] / 3
    with pytest.warns(ts.InferenceWarning):
        fit(y, x, z, control, weighting=np.diag([1, 0, 1, 1, 1, 1]))


def test_two_regressors_that_share_one_instrument_are_weakly_identified():
    z, v, (u,) = np.split(np.random.default_rng(0).normal(size=(7, 400)), [4, 6])
    x = z[0] + v + u  # each has a strong first stage, but their difference has none
    y = x.sum(axis=0) + u
    with pytest.warns(ts.InferenceWarning, match="a, b only weakly"):
        ts.fit_gmm(lambda a, b: ((y - [a, b] @ x) * z).T, {"a": 0, "b": 0})


@pytest.mark.parametrize("x", [1.0 * (np.arange(60) < 3), np.random.default_rng(0).lognormal(0, 2, 60)])
def test_least_squares_is_never_weak(x):
    y = x + (1 + x) * np.random.default_rng(1).normal(size=60)
    found = ts.fit_gmm(lambda a, b: ts.instrument(y - a - b * x, x), {"a": 0, "b": 0})
    assert found.effective_f < 10
    assert "weak" not in repr(found)


@pytest.mark.parametrize(("center", "words"), [(True, "moments centred"), (False, "moments not centred")])
def test_a_mean_is_identified_perfectly_and_the_summary_tells_of_centring(center, words):
    y = np.random.default_rng(0).normal(size=20)
    found = ts.fit_gmm(lambda mu: y - mu, {"mu": 1}, center=center)
    assert found.effective_f == np.inf
    assert words in repr(found)


@settings(max_examples=20)
@given(st.integers(0, 2**32), st.integers(0, 4))
def test_strength_does_not_depend_on_the_coordinates(seed, q):
    rng = np.random.default_rng(seed)
    J = rng.normal(size=(40, 4, 2)) + rng.normal(size=(4, 2))
    assert_allclose(summed_long_run_cov(J, q), sum(newey_west(J[:, j], q) for j in range(4)), atol=1e-12)
    turned = np.linalg.qr(rng.normal(size=(4, 4)))[0] @ J @ rng.normal(size=(2, 2))
    assert_allclose(identification(turned, q).strength, identification(J, q).strength, rtol=1e-6)
