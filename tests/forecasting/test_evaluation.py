from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from families import TWO
from numpy.testing import assert_allclose

import tslit as ts

AIRLINE = ts.datasets.airline()


def walk(y, **more):
    return ts.fit_arima(y, (0, 1, 0), **more)


def test_the_measures_by_hand_however_the_outcomes_are_given():
    past, later = AIRLINE[:-12], AIRLINE[-12:]
    forecast, error = walk(past).forecast(12), (later - past.iloc[-1]).abs()
    expected = [
        error.mean(),
        np.sqrt((error**2).mean()),
        error.mean() / past.diff(12).abs().mean(),
        (200 * error / (later + past.iloc[-1])).mean(),
        (error < 0.6744898 * np.sqrt((past.diff() ** 2).mean() * np.arange(1, 13))).mean(),
    ]
    for actual in (later, AIRLINE, later.to_list(), later.to_timestamp()[::-1], later.reset_index(drop=True)):
        assert_allclose(ts.accuracy(forecast, actual, past, level=0.5), expected)


def test_unknown_outcomes_are_left_out_and_zeros_are_no_error():
    assert_allclose(ts.accuracy([0, 1, 9], [0, 3, None]), [1, 2**0.5, np.nan, 50, np.nan])
    with pytest.warns(ts.DegenerateWarning, match="MASE"):
        assert np.isnan(ts.accuracy([1], [2], [3, 3, 3])["mase"])


@pytest.mark.parametrize("refit", [True, False])
@pytest.mark.parametrize("y", [AIRLINE, AIRLINE.to_numpy(), ts.datasets.wti()["2017-10":"2018-03"]])
def test_a_backtest_of_a_random_walk_repeats_each_origin(y, refit):
    result, values = ts.backtest(y, walk, 3, first=60, every=7, refit=refit, period=1), np.asarray(y)
    origins = np.arange(59, len(y) - 3, 7)
    assert_allclose(result.forecasts["mean"], np.repeat(values[origins], 3))
    errors = abs(values[origins + 2] - values[origins])
    scales = [abs(np.diff(values[: t + 1])).mean() for t in origins]
    assert_allclose(
        result.accuracy_by_step.loc[2, ["mae", "mase"]], [errors.mean(), np.mean(errors / scales)]
    )


def test_a_model_sees_only_its_window_and_regressors_line_up():
    seen, x = [], pd.DataFrame({"x": AIRLINE + np.sin(np.arange(144))})

    def model(y, regressors):
        seen.append((len(y), y.index[-1]))
        return ts.fit_arima(y, (0, 0, 0), regressors=regressors)

    result = ts.backtest(AIRLINE, model, 2, window=50, every=40, regressors=x)
    assert seen == [(50, origin) for origin in result.forecasts.origin.unique()]
    assert result.accuracy["mae"] < 1


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ts.accuracy([1, 2], [1]), "1 values"),
        (lambda: ts.accuracy(walk(AIRLINE).forecast(2), AIRLINE[:2]), "none of the forecast's dates"),
        (lambda: ts.backtest(AIRLINE, walk(AIRLINE), 2), "function"),
        (lambda: ts.backtest(AIRLINE, walk, 200), "Too few"),
        (lambda: ts.backtest(AIRLINE, walk, 2, first=1), "At the origin 1949-01"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ts.InputError, match=message):
        call()


@pytest.mark.parametrize("unit", [1e-200, 1e200])
def test_the_rmse_survives_extreme_units(unit):
    assert_allclose(ts.accuracy([0, 0], [unit, 7 * unit])["rmse"], 5 * unit)


def test_a_history_shorter_than_its_season_is_not_called_constant():
    with pytest.warns(ts.DegenerateWarning, match="no two values at a distance of 12"):
        assert np.isnan(ts.accuracy([1.0], [2.0], AIRLINE[:10])["mase"])


class Last:
    """A user's own model, which knows nothing of dates."""

    def __init__(self, y):
        self.value = np.asarray(y)[-1]

    def forecast(self, h):
        return ts.Forecast.from_normal(np.full(h, self.value), 30 * np.sqrt(np.arange(1, h + 1)))

    def update(self, new):
        return Last(new)


@pytest.mark.parametrize("refit", [True, False])
def test_a_users_own_model_goes_through_a_backtest(refit):
    result, changes = ts.backtest(AIRLINE, Last, 1, first=100, refit=refit), AIRLINE.diff()[100:].abs()
    assert_allclose(result.accuracy[["mae", "coverage"]], [changes.mean(), (changes < 1.96 * 30).mean()])


def test_a_forecast_without_labels_is_never_matched_on_its_row_numbers():
    forecast, years = Last([5]).forecast(2), pd.Series([6, 9], [1, 2])
    assert ts.accuracy(forecast, years)["mae"] == 2.5
    with pytest.raises(ts.InputError, match="3 values"):
        ts.accuracy(forecast, pd.Series([5, 6, 9]))
    long = pd.DataFrame({"unique_id": "a", "ds": [2001, 2002], "y": [6, 9]})
    assert ts.forecast_many(long, 2, model=Last)["ds"].tolist() == [2003, 2004]


def test_the_accuracy_of_several_series_is_that_of_each():
    forecast = ts.fit_var(TWO[:-6], 1).forecast(6)
    expected = [ts.accuracy(forecast[name], TWO[name], TWO[name][:-6]) for name in TWO]
    for given, actual in (
        (forecast, TWO[["rear", "front"]]),
        ({name: forecast[name] for name in TWO}, TWO[-6:].to_numpy()),
    ):
        table = ts.accuracy(given, actual, TWO[:-6])
        assert list(table.index) == ["front", "rear"]
        assert_allclose(table, expected)
    assert_allclose(ts.accuracy(forecast.mean, TWO)["rmse"], table["rmse"])


@pytest.mark.parametrize("refit", [True, False])
def test_a_backtest_of_several_series_by_hand(refit):
    result = ts.backtest(
        TWO, lambda y: ts.fit_var(y[["rear", "front"]], 0), 2, first=60, every=5, refit=refit
    )
    errors = pd.DataFrame(
        [TWO.iloc[end + 1] - TWO[: end if refit else 60].mean() for end in (60, 65, 70)]
    ).abs()
    scales = pd.DataFrame([TWO[:end].diff(12).abs().mean() for end in (60, 65, 70)])
    assert_allclose(result.accuracy_by_step["mae"].loc[2, ["front", "rear"]], errors.mean())
    assert_allclose(result.accuracy_by_step["mase"].loc[2, ["front", "rear"]], (errors / scales).mean())
    assert_allclose(result.accuracy["mae"], result.accuracy_by_step["mae"].mean())
    assert result.forecasts.query("series == 'rear'")["actual"].iloc[-1] == TWO["rear"].iloc[-1]


def test_a_model_may_forecast_one_of_several_series():
    alone = ts.backtest(TWO["rear"], walk, 2, first=60, refit=False)
    among = ts.backtest(TWO, lambda y: walk(y["rear"]), 2, first=60, refit=False)
    assert_allclose(among.accuracy.loc["rear"], alone.accuracy)


@pytest.mark.parametrize(
    ("y", "forecast", "message"),
    [
        (AIRLINE, lambda h: np.ones(h), "from_normal"),
        (AIRLINE, lambda h: Last([1]).forecast(h + 1), "asked for 2 steps"),
        (AIRLINE, Last([1]).forecast, "refit=False needs"),
        (TWO, lambda h: {"side": Last([1]).forecast(h)}, "side, which are not among"),
    ],
)
def test_what_a_users_model_lacks_is_named(y, forecast, message):
    with pytest.raises(ts.InputError, match=message):
        ts.backtest(y, lambda y: SimpleNamespace(forecast=forecast), 2, refit=False)


def test_a_forecast_of_dates_that_have_passed_is_not_scored():
    with pytest.raises(ts.InputError, match="starts at 1960-11, which is not after"):
        ts.backtest(AIRLINE, lambda y: walk(y[:-1]), 1, first=143)


def test_a_named_forecast_is_not_scored_against_another_series():
    forecast = ts.fit_var(TWO[["front"]][:-2], 1).forecast(2)
    for given in (forecast, {"front": forecast["front"]}):
        with pytest.raises(ts.InputError, match="series front, but has rear"):
            ts.accuracy(given, TWO[["rear"]])


STEP = 1.0 * (np.arange(40) >= 30)
SHIFTED = 5 + 3 * STEP + np.random.default_rng(0).normal(size=40)


@pytest.mark.parametrize(
    ("regressors", "constant"),
    [
        ({"step": STEP}, True),
        ({"before": 1 - STEP}, True),
        ({"before": 1 - STEP, "after": STEP}, False),
        ({"ones": np.ones(40), "before": 1 - STEP}, False),
    ],
)
def test_a_dummy_is_left_out_until_it_switches(regressors, constant):
    def model(y, regressors):
        if regressors is not None and not constant:  # the same model, however its levels are written
            X = regressors.to_numpy()
            if np.linalg.matrix_rank(X) < X.shape[1]:
                raise ts.InputError("collinear")
            b = np.linalg.lstsq(X, y)[0]
            return SimpleNamespace(forecast=lambda h, X: ts.Forecast.from_normal(X.to_numpy() @ b, 1))
        return ts.fit_arima(y, (0, 0, 0), regressors=regressors)

    with pytest.warns(ts.DegenerateWarning, match="At 3 of 12 origins") as caught:
        result = ts.backtest(SHIFTED, model, 1, first=28, regressors=regressors)
    expected = [SHIFTED[30 if end > 30 else 0 : end].mean() for end in range(28, 40)]
    if "after" in regressors:
        expected[2] = 0  # the first date of the new regime, whose coefficient has no estimate yet
    assert len(caught) == 1
    assert_allclose(result.forecasts["mean"], expected, atol=1e-6)


def regression(y, regressors):
    return ts.fit_arima(y, (0, 0, 0), regressors=regressors)


def test_a_dummy_is_left_out_again_once_the_window_has_passed_it():
    with pytest.warns(ts.DegenerateWarning, match="without 'step'"):
        result = ts.backtest(SHIFTED, regression, 1, window=6, regressors={"step": STEP})
    assert_allclose(result.forecasts["mean"].iloc[-1], SHIFTED[33:39].mean())


def test_without_refits_a_dummy_that_was_left_out_stays_out():
    x = {"step": STEP, "t": np.arange(40.0)}
    with pytest.warns(ts.DegenerateWarning, match="12 of 12 origins.*refit=False"):
        result = ts.backtest(SHIFTED, regression, 1, first=28, refit=False, regressors=x)
    assert_allclose(
        result.forecasts["mean"], np.polyval(np.polyfit(range(28), SHIFTED[:28], 1), range(28, 40))
    )


def test_a_regressor_that_never_varies_is_still_refused():
    with pytest.raises(ts.InputError, match="'flat' is constant"):
        ts.backtest(SHIFTED, regression, 1, regressors={"flat": np.zeros(40)})


def test_without_refits_the_window_is_the_one_sample_of_the_estimates():
    result = ts.backtest(SHIFTED, lambda y: regression(y, None), 1, first=20, window=8, refit=False)
    assert_allclose(result.forecasts["mean"], SHIFTED[12:20].mean())


def test_a_state_space_fit_is_updated_without_refits():
    def model(y):
        start = {"obs_var": 1e4, "level_var": 1e3}
        bounds = dict.fromkeys(start, (0, None))
        return ts.fit_state_space(ts.StateSpace.local_level, y, start, bounds=bounds, starts=1)

    y = ts.datasets.nile()
    result = ts.backtest(y, model, 1, first=95, refit=False)
    assert_allclose(result.forecasts["mean"], ts.kalman_filter(model(y[:95]).model, y).fitted[95:])
