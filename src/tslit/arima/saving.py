"""The state of an ARIMA fit as plain data, and back. docs/saved-fits.md describes it."""

from dataclasses import asdict, replace
from typing import Any

import numpy as np

from tslit.arima.estimation.solution import Solution, stored
from tslit.arima.prediction import ARIMAModel
from tslit.arima.selection.log import Candidate, SearchLog
from tslit.arima.specification import specify
from tslit.core.checks import non_negative, real_number
from tslit.core.errors import InputError
from tslit.model.data import ModelData
from tslit.model.saved_format import floats, saved_count

State = dict[str, Any]


def write_model(model: ARIMAModel) -> State:
    """What forecasts need."""
    names = ("arma", "beta", "sigma", "nu", "loglik", "nobs", "converged")
    return {"model": asdict(model.spec), "estimates": {name: getattr(model.solution, name) for name in names}}


def read_model(state: State, data: ModelData) -> ARIMAModel:
    spec, saved = specify(**state["model"]), state["estimates"]
    if data.values.ndim != 1 or spec.regressors != tuple(data.regressors):
        raise InputError("its model and its data do not match.")
    solution = Solution(
        arma=floats(saved["arma"], len(spec.arma_names)),
        beta=floats(saved["beta"], int(np.isnan(spec.held(spec.regression_names)).sum())),
        sigma=non_negative(saved["sigma"], "sigma"),
        nu=real_number(saved["nu"], "nu") if spec.shocks == "t" else None,
        loglik=float(floats(saved["loglik"])),
        nobs=saved_count(saved["nobs"], "nobs", 1, len(data)),
        converged=bool(saved["converged"]),
        covariance=stored(np.full((spec.free_count, spec.free_count), np.nan)),
        maxima=stored(np.zeros((0, len(spec.arma_names) + 1))),
    )
    return ARIMAModel(spec, data, solution)


def write_fit(model: ARIMAModel, length: int, search_log: SearchLog | None) -> State:
    state, solution = write_model(model), model.solution
    state["estimates"] |= {"length": length, "cov": solution.covariance(), "maxima": solution.maxima()}
    return state | {"search": search_log and asdict(search_log)}


def read_fit(state: State, data: ModelData) -> tuple[ARIMAModel, int, SearchLog | None]:
    model, saved, search = read_model(state, data), state["estimates"], state["search"]
    solution = replace(
        model.solution,
        covariance=stored(floats(saved["cov"], model.spec.free_count, model.spec.free_count)),
        maxima=stored(floats(saved["maxima"], -1, len(model.spec.arma_names) + 1)),
    )
    search_log = search and SearchLog(
        search["criterion"],
        tuple(search["differencing"]),
        tuple(
            Candidate._make([*row[:7], *floats(row[7:12], 5).tolist(), row[12]])
            for row in search["candidates"]
        ),
    )
    return replace(model, solution=solution), saved_count(saved["length"], "length", 1, len(data)), search_log
