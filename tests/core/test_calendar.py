import numpy as np
import pandas as pd
import polars as pl
import pytest

import tslit as ts
from tslit.core.data.series import observe

REGULAR = {
    "months": (pd.period_range("2001-01", periods=63, freq="M"), 12),
    "quarters": (pd.period_range("2001Q1", periods=63, freq="Q"), 4),
    "years": (pd.period_range("1900", periods=63, freq="Y"), 1),
    "month starts": (pd.date_range("2001-01-01", periods=63, freq="MS"), 12),
    "month ends": (pd.date_range("2001-01-31", periods=63, freq="ME"), 12),
    "business month ends": (pd.date_range("2001-01-31", periods=63, freq="BME"), 12),
    "quarter ends": (pd.date_range("2001-03-31", periods=63, freq="QE"), 4),
    "year starts": (pd.date_range("1950-01-01", periods=63, freq="YS"), 1),
    "weeks": (pd.date_range("2001-01-05", periods=63, freq="W-FRI"), 52),
    "days": (pd.date_range("2001-01-01", periods=63), 7),
    "days over a clock change": (pd.date_range("2021-03-01", periods=63, tz="Europe/Paris"), 7),
    "hours over a clock change": (pd.date_range("2021-03-27", periods=63, freq="h", tz="Europe/Paris"), 24),
    "half hours": (pd.date_range("2001-01-01", periods=63, freq="30min"), 48),
    "whole numbers": (pd.Index(np.arange(1900, 2215, 5)), 1),
}


def on(index):
    return pd.Series(np.arange(len(index), dtype=float), index)


@pytest.mark.parametrize("name", REGULAR)
def test_a_skipped_date_is_missing_and_the_calendar_runs_on(name):
    index, period = REGULAR[name]
    with pytest.warns(ts.CalendarWarning, match="skips"):
        series = observe(on(index[:60]).drop(index[20]))
    assert np.flatnonzero(np.isnan(series.values)).tolist() == [20]
    assert series.calendar.period == period
    assert series.calendar.index.tolist() == index[:60].tolist()
    assert series.calendar.future(3).tolist() == index[60:].tolist()


def test_trading_days_are_consecutive():
    series = observe(ts.datasets.wti()["2010":])
    assert not np.isnan(series.values).any()
    assert series.calendar.future(2).strftime("%F").tolist() == ["2019-01-04", "2019-01-07"]


def test_dates_out_of_order_are_sorted():
    y = on(REGULAR["months"][0])
    with pytest.warns(ts.CalendarWarning, match="out of order"):
        assert observe(y.sample(frac=1, random_state=0)).values.tolist() == y.tolist()


def test_irregular_dates_are_numbered():
    index = pd.Timestamp("2020") + pd.to_timedelta(
        np.random.default_rng(0).integers(9, 999, 30).cumsum(), "h"
    )
    with pytest.warns(ts.CalendarWarning, match="no regular calendar"):
        assert observe(on(index)).calendar.future(1).tolist() == [30]


def test_dates_as_text_or_in_a_polars_column_are_read():
    assert observe(on(["2020-11", "2020-12"])).calendar.future(1)[0] == pd.Period("2021-01")
    frame = pl.DataFrame({"day": pd.date_range("2020-01-01", periods=3).to_numpy(), "y": [1, None, 3]})
    assert observe(frame).calendar.future(1)[0] == pd.Timestamp("2020-01-04")


@pytest.mark.parametrize(
    ("index", "message"),
    [
        (pd.PeriodIndex(["2020-01", "2020-02", "2020-02"], freq="M"), "duplicate dates: 2020-02"),
        (pd.DatetimeIndex(["2020-01-01", None, "2020-01-03"]), "no date at position 1"),
        (pd.PeriodIndex(["2020-01", "2020-02", "2200-03"], freq="M"), "stray date"),
        (pd.MultiIndex.from_product([["a"], [1, 2, 3]]), "several levels"),
    ],
)
def test_bad_dates_are_named(index, message):
    with pytest.raises(ts.InputError, match=message):
        observe(on(index))


def test_a_warning_points_at_the_caller():
    with pytest.warns(ts.CalendarWarning) as record:
        ts.acf(on(REGULAR["months"][0])[::-1], 1)
    assert record[0].filename == __file__
