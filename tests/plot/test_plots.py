import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import tslit as ts

NILE = ts.datasets.nile()
DRAW = {
    "series": lambda **ax: ts.plot.series(ts.datasets.west_german_macro(), **ax),
    "acf": lambda **ax: ts.plot.acf(NILE, band="bartlett", **ax),
    "pacf": lambda **ax: ts.plot.pacf(ts.ARMA([0.5]), **ax),
    "roots": lambda **ax: ts.plot.roots(ts.fit_arima(NILE, (1, 0, 1)), **ax),
    "forecast": lambda **ax: ts.plot.forecast(ts.fit_arima(NILE, (0, 1, 1)).forecast(1), NILE, **ax),
}


@pytest.mark.parametrize("name", DRAW)
def test_each_draws_on_given_or_new_axes_and_leaves_the_settings_alone(name):
    settings = dict(plt.rcParams)
    _, ax = plt.subplots()
    assert DRAW[name](ax=ax) is ax
    assert len(plt.get_fignums()) == 1
    new = DRAW[name]()
    new.figure.canvas.draw()
    assert new is not ax
    assert new.get_xlabel()
    assert dict(plt.rcParams) == settings


def test_the_pictures_hold_the_numbers():
    assert_allclose(ts.plot.acf(NILE, 5).lines[0].get_ydata(), ts.acf(NILE, 5)[1:])
    assert_allclose(
        ts.plot.roots(ts.ARMA([0, -0.25])).lines[1].get_xydata(), [[0, 0.5], [0, -0.5]], atol=1e-15
    )
    forecast = ts.fit_arima(NILE, (0, 1, 1)).forecast(5)
    outline = ts.plot.forecast(forecast, levels=[0.9]).collections[0].get_paths()[0].vertices[:, 1]
    assert_allclose([outline.min(), outline.max()], forecast.interval(0.9).iloc[-1])


def test_the_diagnostic_figure_shows_the_residual_tests():
    fit = ts.fit_arima(NILE, (1, 1, 1))
    lags, pvalues = ts.plot.diagnostics(fit)[1, 1].lines[0].get_data()
    assert lags.tolist() == list(range(3, 11))
    assert_allclose(pvalues[-1], fit.residual_test().pvalue)


def test_a_value_between_gaps_is_visible_and_dollars_are_not_mathematics():
    ax = ts.plot.series(pd.Series([1, 2, np.nan, 4, np.nan, 6, 7], name=r"$\ in$"))
    ax.figure.canvas.draw()
    assert ax.lines[0].get_markevery() == [3]


@pytest.mark.parametrize(
    "call",
    [
        lambda: ts.plot.series([]),
        lambda: ts.plot.series(NILE, ax="left"),
        lambda: ts.plot.roots([0.5]),
        lambda: ts.plot.forecast(NILE),
        lambda: ts.plot.forecast(ts.fit_arima(NILE, (0, 1, 1)).forecast(2), NILE.to_numpy()),
    ],
)
def test_bad_input_leaves_no_empty_figure(call):
    with pytest.raises(ts.InputError):
        call()
    assert not plt.get_fignums()


@pytest.mark.parametrize(
    ("model", "expected"),
    [
        (lambda: ts.VAR([[0.5, 0], [1, -0.25]]), [0.5, -0.25]),
        (lambda: ts.fit_var(NILE, 1), [np.polyfit(NILE[:-1], NILE[1:], 1)[0]]),
        (lambda: ts.yule_walker(NILE, 1), [ts.acf(NILE, 1)[1]]),
        (lambda: ts.kalman_filter(ts.StateSpace.local_linear_trend(1, 1, 1), NILE), [1, 1]),
    ],
)
def test_the_roots_of_any_model_that_has_them(model, expected):
    assert_allclose(ts.plot.roots(model()).lines[1].get_xdata(), expected)


def test_a_forecast_without_labels_is_drawn_after_the_history():
    past, future = ts.plot.forecast(ts.Forecast.from_normal([1, 2], 1), NILE).lines
    assert future.get_xdata()[0] > past.get_xdata()[-1]
