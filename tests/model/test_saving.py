import errno
import io
import json
import os
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from families import FAMILIES
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from statespace_cases import random_case

import tslit as ts
from tslit.model import saved_format

SAVED = Path(__file__).with_name("saved")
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
def test_every_kind_of_arima_fit_survives(options):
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
    fit = ts.load(SAVED / "v1.json")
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


@pytest.mark.parametrize("name", FAMILIES)
def test_a_fit_saved_in_version_2_opens_whole(name):
    """Each sample is of the first 66 dates. expected.json holds what the fits gave before they were saved."""
    expected = json.loads((SAVED / "v2/expected.json").read_text())[name]
    fit, (y, x, _) = ts.load(SAVED / f"v2/{name}.json"), FAMILIES[name]
    assert_allclose(fit.update(y[66:68], x).forecast(2, x).to_frame(), expected["forecast"], rtol=1e-7)
    assert_allclose(fit.residual_test(12).pvalue, expected["pvalue"], rtol=1e-6)
    if "stderr" in expected:
        assert_allclose(fit.stderr, expected["stderr"], rtol=1e-7)


def test_a_saved_season_and_categories_open_whole():
    """The sample is of 50 + 20 on Fridays + 5 if wet, with noise of 0.1, up to Thursday 1 April 2021."""
    future = pd.DataFrame(
        {"sky": ["wet", "dry", "dry", "dry", "wet"]}, pd.bdate_range("2021-04-05", periods=5)
    )
    mean = ts.load(SAVED / "v2/arima_weekly.json").forecast(5, future).mean
    assert_allclose(mean, [55, 50, 50, 50, 75], atol=0.3)


def test_labels_that_were_saved_in_their_given_order_are_not_sorted_on_opening():
    fit = ts.fit_arima(Y, (1, 0, 0))
    document = json.loads(fit.to_json())
    labels = pd.date_range("2020", periods=60).strftime("%Y/%m/%d")[::-1].tolist()
    document["fit"]["data"] |= {
        "unlabelled": False,
        "index": {"name": None, "kind": "labels", "labels": labels},
    }
    restored = ts.ARIMAFit.from_json(resealed(document))
    assert restored.fitted.index.tolist() == labels
    assert_allclose(restored.forecast(2).mean, fit.forecast(2).mean)


@pytest.mark.parametrize("seed", range(30))
def test_any_state_space_model_survives_as_its_matrices(seed):
    model, y, _ = random_case(seed)
    run = ts.kalman_filter(model, y)
    restored = ts.Filtered.from_json(run.to_json())
    assert restored.loglik == run.loglik
    np.testing.assert_array_equal(restored.predicted_cov, run.predicted_cov)


def test_a_loaded_state_space_fit_has_everything_but_its_profile():
    y, _, model = FAMILIES["state_space"]
    fit = model(y)
    restored = ts.load(io.StringIO(fit.to_json()))
    for name in ("cov", "searches", "smoothed_mean"):
        pd.testing.assert_frame_equal(getattr(restored, name), getattr(fit, name))
    assert restored.aicc == fit.aicc
    with pytest.raises(ts.InputError, match="holds no code"):
        restored.profile_interval("level_var")


def test_a_class_refuses_a_fit_of_another_kind():
    with pytest.raises(ts.InputError, match=r"ts\.VARFit\.from_json"):
        ts.ARIMAFit.from_json((SAVED / "v2/var.json").read_text())


def resealed(document):
    return json.dumps(document | {"sha256": saved_format._checksum(document["fit"])})


def test_loading_imports_and_unpickles_nothing(tmp_path):
    class Trap:
        def __reduce__(self):
            return os.mkdir, (str(tmp_path / "ran"),)

    (tmp_path / "fit.pickle").write_bytes(pickle.dumps(Trap()))
    with pytest.raises(ts.InputError, match="pickle"):
        ts.load(tmp_path / "fit.pickle")
    assert not (tmp_path / "ran").exists()
    document = json.loads((SAVED / "v2/var.json").read_text())
    document["fit"]["kind"] = "os.system"
    with pytest.raises(ts.InputError, match="does not know"):
        ts.load(io.StringIO(resealed(document)))


@settings(max_examples=400)
@given(
    st.sampled_from(list(FAMILIES)),
    st.randoms(),
    st.sampled_from([None, [], {}, -1, 0, 3, 1e300, "x", [1], [[1, 2]]]),
)
def test_altered_content_is_refused_or_gives_a_fit(name, random, value):
    document = json.loads((SAVED / f"v2/{name}.json").read_text())
    parent, key = document, "fit"
    while (
        isinstance(node := parent[key], dict | list)
        and node
        and (parent is document or random.random() < 0.85)
    ):
        parent, key = node, random.choice(list(node) if isinstance(node, dict) else range(len(node)))
    parent[key] = value
    try:
        fit = ts.load(io.StringIO(resealed(document)))
    except ts.InputError:
        return
    assert type(fit).__name__ == document["fit"]["kind"]


@pytest.mark.parametrize("failure", [OSError(errno.ENOSPC, "No space left on device"), KeyboardInterrupt()])
def test_a_save_that_fails_leaves_the_earlier_file_and_no_other(tmp_path, monkeypatch, failure):
    def fail(_):
        raise failure

    path = tmp_path / "fit.json"
    path.write_text("earlier")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(ts.InputError if isinstance(failure, OSError) else KeyboardInterrupt):
        ts.fit_arima(Y, (1, 0, 0)).save(path)
    assert {each.name: each.read_text() for each in tmp_path.iterdir()} == {"fit.json": "earlier"}


@pytest.mark.skipif(os.name == "nt", reason="links and modes are those of POSIX")
def test_a_save_keeps_a_files_link_and_permissions(tmp_path):
    real, link = tmp_path / "real.json", tmp_path / "latest.json"
    real.touch(0o600)
    link.symlink_to(real)
    ts.fit_arima(Y, (1, 0, 0)).save(link)
    assert (link.is_symlink(), real.stat().st_mode & 0o777, ts.load(real).order) == (True, 0o600, (1, 0, 0))


def test_bad_paths_are_named(tmp_path):
    fit = ts.fit_arima(Y, (1, 0, 0))
    for path, message in (
        (tmp_path, "folder|cannot be read"),
        (tmp_path / "no/fit.json", "No such"),
        (3, "name of a file"),
    ):
        for call in (fit.save, ts.load):
            with pytest.raises(ts.InputError, match=message):
                call(path)
    with pytest.raises(ts.InputError, match="JSON, not a path"):
        ts.load(fit.to_json())
