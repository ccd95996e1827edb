"""Other processes, threads and a cluster give what one process gives."""

import logging
import os
import subprocess
import sys
import threading
import time
import warnings
from contextlib import contextmanager
from types import SimpleNamespace

import joblib
import numpy as np
import pandas as pd
import pytest
import threadpoolctl
from pandas.testing import assert_frame_equal

import tslit as ts
from tslit.forecasting import pools

pytestmark = pytest.mark.filterwarnings("ignore::tslit.TslitWarning")


@pytest.fixture(scope="module")
def frame():
    """Forty series, of which one fails and every third has a hole."""
    values = np.random.default_rng(0).normal(size=(40, 30)).cumsum(axis=1)
    values[7] = np.nan
    index = pd.MultiIndex.from_product([range(40), pd.period_range("2020", periods=30, freq="Q")])
    table = pd.DataFrame({"y": values.ravel()}, index.set_names(["unique_id", "ds"])).reset_index()
    return table.drop(range(10, 1200, 90))


def run(frame, **options):
    return ts.forecast_many(frame, 4, model=lambda y: ts.fit_arima(y, (1, 1, 1)), **options)


def processes(frame, **options):
    """Where the fits ran, which a model can tell by failing."""

    def model(y):
        raise ts.InputError(str(os.getpid()))

    return set(ts.forecast_many(frame, 1, model=model, **options)["error"].astype(int))


@pytest.mark.parametrize("backend", ["loky", "multiprocessing", "threading"])
def test_two_workers_give_the_same_to_the_last_bit(frame, backend):
    expected, filters = run(frame), list(warnings.filters)
    assert (expected["error"] != "").sum() == 4
    assert expected["warning"].str.contains("skips").sum() == 14 * 4
    with joblib.parallel_config(backend=backend):
        assert_frame_equal(run(frame, n_jobs=2), expected, check_exact=True)
        assert (os.getpid() in processes(frame, n_jobs=2)) == (backend == "threading")
    assert warnings.filters == filters


@contextmanager
def dask_cluster(folder, **options):
    from distributed import Client, LocalCluster

    cluster = LocalCluster(
        processes=True,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},  # also its health page
        local_directory=str(folder),
        silence_logs=logging.CRITICAL,
        **options,
    )
    with cluster, Client(cluster) as client, joblib.parallel_config(backend="dask"):
        yield client


def check_that_a_death_costs_one_series(frame, folder, **options):
    """Series 33 ends its process, and each fit leaves a mark."""

    def model(y):
        if y.name == 33:
            os._exit(1)
        with open(folder / f"{y.name}.fits", "a") as marks:
            marks.write("x")
        return SimpleNamespace(forecast=lambda h: ts.Forecast.from_normal([y.iloc[-1]] * h, 1))

    result = ts.forecast_many(frame, 1, model=model, **options).set_index("unique_id")
    assert "worker process died" in result.loc[33, "error"]
    assert result.loc[33, "ds"] == pd.Period("2027Q3")
    assert result["mean"].dropna().to_dict() == frame.groupby("unique_id")["y"].last().drop([7, 33]).to_dict()
    # The finished ones are kept. Only those under way at a death are fitted again.
    assert sum(path.read_text() == "x" for path in folder.glob("*.fits")) >= 15


def check_that_a_model_that_cannot_travel_is_refused(frame, **options):
    class Unopenable:
        def __call__(self, y):
            pass

        def __reduce__(self):
            return int, ("not a number",)

    lock = threading.Lock()
    for model, message in [(lambda y: lock, "cannot be sent"), (Unopenable(), "cannot be opened")]:
        with pytest.raises(ts.InputError, match=f"{message}.*n_jobs=1"):
            ts.forecast_many(frame, 1, model=model, **options)


def test_a_dask_cluster_gives_the_same_and_survives_trouble(frame, tmp_path):
    expected = run(frame)
    with dask_cluster(tmp_path, n_workers=2, threads_per_worker=2) as client:
        check_that_a_model_that_cannot_travel_is_refused(frame)
        assert_frame_equal(run(frame, n_jobs=-1), expected, check_exact=True)
        assert processes(frame, n_jobs=-1) == set(client.run(os.getpid).values())
        assert os.getpid() not in processes(frame)
        check_that_a_death_costs_one_series(frame, tmp_path)


def test_a_cluster_that_loses_all_its_workers_returns_what_was_finished(frame, tmp_path, monkeypatch):
    def model(y):
        if y.name == 39:
            (tmp_path / "reached").touch()
            time.sleep(600)
        raise ts.InputError("finished")

    def retire():
        while not (tmp_path / "reached").exists():
            time.sleep(0.05)
        client.cluster.scale(0)

    monkeypatch.setattr(pools, "_RESTART_SECONDS", 2)
    with dask_cluster(tmp_path, n_workers=1, threads_per_worker=1) as client:
        threading.Thread(target=retire, daemon=True).start()
        with joblib.parallel_config(backend="dask", wait_for_workers_timeout=1):
            errors = ts.forecast_many(frame, 1, model=model)["error"]
    assert errors[0] == "finished"
    assert "lost all its workers" in errors[39]


def test_a_dead_process_costs_one_series(frame, tmp_path):
    with joblib.parallel_config(backend="multiprocessing"):  # whose own pool would hang
        check_that_a_death_costs_one_series(frame, tmp_path, n_jobs=2)


@pytest.mark.parametrize(("killers", "untried"), [({0, 1, 17, 39}, 0), (set(range(40)), 30)])
def test_a_model_that_exits_is_given_up_only_if_it_always_does(frame, killers, untried):
    def model(y):
        if y.name in killers:
            sys.exit()
        raise ts.InputError("finished")

    errors = ts.forecast_many(frame, 1, model=model, n_jobs=2)["error"]
    assert set(errors.index[errors != "finished"]) == killers
    assert errors.str.startswith("Not tried").sum() == untried


def test_a_fit_has_one_thread_and_the_limit_is_lifted_afterwards(frame):
    def threads():
        return {pool["num_threads"] for pool in threadpoolctl.threadpool_info()}

    def model(y):
        raise ts.InputError(str(threads()))

    run(frame[:5])  # loads every BLAS
    with threadpoolctl.threadpool_limits(2):
        before = threads()
        assert set(ts.forecast_many(frame[:60], 1, model=model)["error"]) == {"{1}"}
        assert threads() == before


def test_a_model_that_cannot_travel_is_refused(frame):
    check_that_a_model_that_cannot_travel_is_refused(frame, n_jobs=2)


COLD = """
import os, pathlib, time
import numba

@numba.njit(cache=True)
def double(x):
    return 2 * x

def model(y):
    pathlib.Path(f"{os.getpid()}.ready").touch()
    for _ in range(6000):  # until both workers are about to compile
        if len(list(pathlib.Path().glob("*.ready"))) == 2:
            break
        time.sleep(0.01)
    double(1.0)
    raise ValueError(len(double.stats.cache_misses))
"""


def test_only_one_worker_compiles_on_a_cold_cache(tmp_path):
    (tmp_path / "cold.py").write_text(COLD)
    code = (
        "import cold, pandas, sys, tslit; sys.stderr = None;"  # as in a program without a console
        "frame = pandas.DataFrame({'unique_id': [1, 2], 'ds': 1, 'y': 1.0});"
        "print(sorted(tslit.forecast_many(frame, 1, model=cold.model, n_jobs=2).error))"
    )
    result = subprocess.run(
        [sys.executable, "-c", code], cwd=tmp_path, capture_output=True, text=True, check=True
    )
    assert result.stdout.strip() == "['ValueError: 0', 'ValueError: 1']"
