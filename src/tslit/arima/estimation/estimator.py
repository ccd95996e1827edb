"""From a checked specification and its data to the estimates."""

from dataclasses import replace

import numpy as np

from tslit.arima.estimation.objective import Minimum
from tslit.arima.estimation.search import MAX_STARTS, maximize
from tslit.arima.estimation.solution import Solution, solve
from tslit.arima.estimation.standardize import Standardized, standardize
from tslit.arima.estimation.starts import point_for, white_noise
from tslit.arima.estimation.student import with_student_shocks
from tslit.arima.history import History
from tslit.arima.likelihood.problem import Problem
from tslit.arima.specification import Specification
from tslit.core.arrays import Floats
from tslit.core.checks import whole_number


def estimate(
    spec: Specification, history: History, starts: int | None, start: Floats | None = None
) -> Solution:
    """``start`` is a set of ARMA coefficients to start one more search from."""
    if starts is not None:
        whole_number(starts, "starts", least=1, most=MAX_STARTS)
    if spec.shocks == "t":
        fixed = {name: value for name, value in spec.fixed.items() if name != "nu"}
        gaussian = estimate(replace(spec, shocks="normal", fixed=fixed), history, starts, start)
        return with_student_shocks(spec, history, gaussian)
    data = prepare(spec, history)
    if data.scale == 0:
        return solve(data, [exact_fit(data.problem)])
    return solve(
        data, maximize(data.problem, starts, [] if start is None else [point_for(start, data.problem)])
    )


def prepare(spec: Specification, history: History) -> Standardized:
    return standardize(
        spec, history.modelled, spec.design(history.regressors, 0, len(history)), history.rounding
    )


def exact_fit(problem: Problem) -> Minimum:
    """Data without noise leave nothing to search for."""
    return Minimum(white_noise(problem), -np.inf, converged=True)
