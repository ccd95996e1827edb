import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import tslit as ts

Y = ts.datasets.lake_huron().to_numpy()[:60]
HOLIDAYS = pd.offsets.CustomBusinessDay(holidays=["2020-01-20", "2020-03-27"])
INDEXES = {
    "none": None,
    "years": pd.Index(np.arange(1900, 2020, 2), name="year"),
    "fiscal quarters": pd.period_range("2000Q1", periods=60, freq="Q-JUN"),
    "month ends": pd.date_range("2000-01-31", periods=60, freq="ME", name="when"),
    "hours in a zone": pd.date_range("2021-03-27", periods=60, freq="h", tz="Europe/Paris", unit="ns"),
    "a fixed offset": pd.date_range("2021-03-27T09:00+05:30", periods=60),
    "trading days": ts.datasets.wti().index[-60:],
    "named holidays": pd.date_range("2020-01-01", periods=60, freq=HOLIDAYS),
    "durations": pd.timedelta_range(0, periods=60, freq="10min"),
    "words": pd.Index([f"run {i}" for i in range(60)]),
}


def assert_same(fit, restored, regressors=None):
    assert repr(restored) == repr(fit)
    for name in ("residuals", "params"):
        pd.testing.assert_series_equal(getattr(restored, name), getattr(fit, name), check_freq=False)
    pd.testing.assert_frame_equal(restored.cov, fit.cov)
    pd.testing.assert_frame_equal(restored.maxima, fit.maxima)
    pd.testing.assert_frame_equal(*(each.forecast(3, regressors).to_frame() for each in (restored, fit)))
    assert restored.to_json() == fit.to_json()


@pytest.mark.parametrize("name", INDEXES)
def test_dates_and_names_survive(name):
    fit = ts.fit_arima(pd.Series(Y, INDEXES[name], name=("lake", 1)), (1, 0, 1))
    restored = ts.ARIMAFit.from_json(fit.to_json())
    assert_same(fit, restored)
    assert_same(fit.update([579, None]), restored.update([579, None]))


@pytest.mark.parametrize(
    "options",
    [
        {"order": (0, 1, 0)},
        {"order": (2, 0, 0), "fixed": {"ar2": 0}, "box_cox": -1},
        {"order": (1, 0, 0), "method": "conditional", "shocks": "t", "fixed": {"nu": 6}},
        {"order": (1, 1, 0), "method": "backcast", "constant": True},
    ],
)
def test_every_kind_of_fit_survives(options):
    fit = ts.fit_arima(Y, **options)
    assert_same(fit, ts.ARIMAFit.from_json(fit.to_json().encode()))


def test_an_infinite_likelihood_is_still_standard_json():
    with pytest.warns(ts.DegenerateWarning):
        text = ts.auto_arima([3.0] * 20).to_json()
    json.loads(text, parse_constant=pytest.fail)
    assert ts.ARIMAFit.from_json(text).search.loglik.max() == np.inf


def test_reformatting_does_no_harm():
    fit = ts.fit_arima(Y.round(), (1, 0, 0), regressors={"z": np.arange(60), "a": np.sin(np.arange(60))})
    whole = json.loads(
        fit.to_json(), parse_float=lambda x: int(float(x)) if float(x).is_integer() else float(x)
    )
    assert_same(fit, ts.ARIMAFit.from_json(json.dumps(whole, indent=2, sort_keys=True)), np.ones((3, 2)))


def test_a_fit_saved_in_version_1_opens_whole():
    fit = ts.ARIMAFit.from_json(Path(__file__).with_name("saved_fit_v1.json").read_text())
    roads = ts.datasets.seatbelts()
    y, law = roads.drivers.mask(roads.index == "1975-03"), roads[["law"]]
    same = ts.fit_arima(y[:-6], fit.order, fit.seasonal, regressors=law, box_cox=0, fixed=fit.params)
    pd.testing.assert_series_equal(fit.residuals, same.residuals)
    assert_allclose([fit.loglik, fit.sigma2], [same.loglik, same.sigma2])
    assert_allclose(
        fit.update(y[-6:-3], law).forecast(3, law).median, same.update(y[-6:-3], law).forecast(3, law).median
    )
    assert fit.search.query("rejected == ''").aicc.min() == fit.aicc
    assert fit.stderr.gt(0).all()


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda text: text[:-40], "not JSON"),
        (lambda text: "[1, 2]", "not a saved fit"),
        (lambda text: text.replace("580.38", "580.83"), "damaged"),
        (lambda text: text.replace('"version":2', '"version":3'), "Upgrade"),
        (lambda text: None, "not JSON"),
    ],
)
def test_damage_and_newer_versions_are_named(damage, message):
    with pytest.raises(ts.InputError, match=message):
        ts.ARIMAFit.from_json(damage(ts.fit_arima(Y, (1, 0, 0)).to_json()))
