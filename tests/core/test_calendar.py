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


def bare(index):
    """The same dates without a freq, as they come from a file."""
    return pd.DatetimeIndex(index, freq=None)


def at_hours(days, hours, zone=None):
    return pd.DatetimeIndex([day + pd.Timedelta(hours=h) for day in days for h in hours]).tz_localize(zone)


def retail_months(weeks):
    """Years that end on the Saturday nearest the end of January, with any 53rd week in the last month."""
    year = pd.offsets.FY5253(weekday=5, startingMonth=1, variation="nearest")
    ends, within = pd.date_range("2010", periods=16, freq=year), np.cumsum(weeks * 4)[:-1]
    return ends.union(pd.DatetimeIndex([end + pd.Timedelta(weeks=w) for end in ends[:-1] for w in within]))


def by_offset(offset):
    return pd.date_range("2005-01-01", periods=90, freq=offset)


WEEKDAYS = pd.bdate_range("2021-03-01", periods=40)
SATURDAYS = pd.date_range("2021-03-06", periods=8, freq="7D")
UNEVEN = {
    "first and fifteenth": (by_offset("SMS"), 24),
    "fifteenth and last": (by_offset("SME"), 24),
    "paydays": (by_offset("SME").map(pd.offsets.BDay().rollback), 24),
    "third Fridays": (by_offset("WOM-3FRI"), 12),
    "first Mondays": (by_offset("WOM-1MON"), 12),
    "last Thursdays": (by_offset("LWOM-THU"), 12),
    "quarterly expiries": (by_offset("WOM-3FRI")[2::3], 4),
    "four weeks": (by_offset("28D"), 13),
    "fiscal quarters, long first": (by_offset("REQ-N-JAN-SAT-1"), 4),
    "fiscal quarters, long last": (by_offset("REQ-L-SEP-SAT-4"), 4),
    "first days of fiscal quarters": (by_offset("REQ-N-DEC-SUN-4") + pd.Timedelta(days=1), 4),
    "fiscal years": (by_offset("RE-N-AUG-FRI"), 1),
    "4-4-5 months": (retail_months([4, 4, 5]), 12),
    "4-5-4 months": (retail_months([4, 5, 4]), 12),
    "wall clock": (at_hours(pd.date_range("2021-03-20", periods=20), [0, 6, 12, 18], "Europe/Paris"), 4),
    "wall clock at two": (at_hours(pd.date_range("2021-03-20", periods=20), range(0, 24, 4), "CET"), 6),
    "office hours": (by_offset("bh"), 8),
    "market hours": (at_hours(WEEKDAYS, np.arange(9.5, 16, 0.5), "America/New_York"), 13),
    "a lunch break": (at_hours(pd.date_range("2021-03-01", periods=9), [9, 10, 11, 14, 15]), 5),
    "whole weekdays": (at_hours(WEEKDAYS, range(24)), 24),
    "short Saturdays": (at_hours(WEEKDAYS, range(9, 17)).union(at_hours(SATURDAYS, range(9, 12))), 43),
}


@pytest.mark.parametrize("name", UNEVEN)
def test_uneven_calendars_keep_their_dates_and_their_season(name):
    index, period = UNEVEN[name]
    known = 3 * len(index) // 4
    for labels in (index[:known], bare(index[:known])):
        calendar = observe(on(labels)).calendar
        assert (calendar.period, calendar.index.tolist()) == (period, labels.tolist())
        assert calendar.future(len(index) - known).tolist() == index[known:].tolist()


@pytest.mark.parametrize("name", UNEVEN)
def test_a_date_that_an_uneven_calendar_skips_is_missing(name):
    index = UNEVEN[name][0]
    with pytest.warns(ts.CalendarWarning, match="skips"):
        series = observe(on(index).drop(index[11]))
    assert series.calendar.index.tolist() == index.tolist()
    assert np.flatnonzero(np.isnan(series.values)).tolist() == [11]


def test_an_expiry_that_good_friday_moved_does_not_change_the_rule():
    fridays = pd.date_range("2018-01-01", periods=40, freq="WOM-3FRI")
    moved = fridays[:36].where(fridays[:36] != "2019-04-19", pd.Timestamp("2019-04-18"))
    assert observe(on(moved)).calendar.future(4).tolist() == fridays[36:].tolist()


def test_holidays_and_early_closes_are_no_gaps_in_opening_hours():
    hours = at_hours(WEEKDAYS.delete(9), range(9, 17)).delete([29, 30, 31])
    assert observe(on(hours)).calendar.index.tolist() == hours.tolist()


@pytest.mark.parametrize("which", [2, -1])
def test_one_working_saturday_opens_no_others(which):
    days = WEEKDAYS.union(SATURDAYS[[which]])
    calendar = observe(on(days)).calendar
    assert (calendar.period, calendar.index.tolist()) == (5, days.tolist())
    assert calendar.future(7).tolist() == pd.bdate_range("2021-04-26", periods=7).tolist()


def test_saturdays_that_have_become_the_rule_are_open():
    days = pd.bdate_range("2020-01-01", "2021-04-23").union(SATURDAYS[:-1])
    assert observe(on(days)).calendar.future(1)[0] == SATURDAYS[-1]


@pytest.mark.parametrize(
    "index",
    [
        pd.date_range("2021-01-01", periods=7, freq="15D"),
        pd.date_range("2021-01-20", periods=12, freq="30D"),
        pd.date_range("2023-03-31", periods=8, freq="BQE"),  # the first five are also last Fridays
    ],
)
def test_a_short_series_takes_the_plainer_calendar(index):
    assert observe(on(bare(index[:-3]))).calendar.future(3).tolist() == index[-3:].tolist()
