"""The score of a state-space model, by differentiating the filter."""

from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd

from tslit.core.arrays import Data, Floats
from tslit.core.errors import InputError
from tslit.core.jit import interruptible
from tslit.model.data import ModelData
from tslit.optimize.parameters import read_parameters
from tslit.process.lyapunov import by_doubling
from tslit.statespace.data import read_data
from tslit.statespace.fitted import filter_data
from tslit.statespace.model import StateSpace, require_model
from tslit.statespace.parametric import Build
from tslit.statespace.proper_start import proper_start
from tslit.statespace.system import Gaussian, workspace
from tslit.statespace.tangent import Tangent, score

_STEP = 1e-5


def kalman_score(build: Build, y: Data, params: Mapping[str, float], *, regressors: Data = None) -> pd.Series:
    """The derivative of the log-likelihood with respect to each parameter.

    The filter's recursions are differentiated exactly. The derivatives of the model's matrices come from
    differences of ``build``, which are exact but for rounding if its entries are linear or quadratic
    in each parameter. On the edge of what ``build`` allows, the derivative is the one from inside.

    Parameters
    ----------
    build
        Takes the parameters by name and returns a :class:`StateSpace`.
    y, regressors
        As for :func:`kalman_loglik`.
    params
        The value of each parameter.

    Examples
    --------
    >>> import tslit as ts
    >>> params = {"obs_var": 10_000, "level_var": 1000}
    >>> ts.kalman_score(ts.StateSpace.local_level, ts.datasets.nile(), params).round(5).to_dict()
    {'obs_var': 0.00212, 'level_var': 0.00376}
    """
    parameters = read_parameters(build, "build", params, None)
    values, data = parameters.named(parameters.start), read_data(y, regressors)
    model = require_model(build(**values), "What build returns")
    output = filter_data(model, data)  # refuses data that have no likelihood
    with np.errstate(all="ignore"):
        start, L = proper_start(model._system, model._start, model._net(data), output)
        slopes = [_along(model, _differentiate(build, values, name), data, start, L) for name in values]
    return pd.Series(slopes, list(values), name="score")


def _parts(model: StateSpace) -> list[Floats]:
    """F, H, Q, R, c and d with a first axis for time; then D, and the first state's moments if they were given."""
    (F, c, G, H, d, C), (m, A, _) = model._system, model._start
    first = [np.zeros_like(m), np.zeros_like(A)] if model._stationary.size else [m, A @ A.T]
    Q, R = model.state_cov.reshape(G.shape), np.nan_to_num(model.obs_cov).reshape(C.shape)
    return [F, H, Q, R, c, d, model.coefficients, *first]


def _differentiate(build: Build, values: dict[str, float], name: str) -> list[Floats]:
    """The derivative of each part of the model, over a step that is not lost in the rounding of its entries."""
    centre, h, found = _parts(build(**values)), _STEP * (abs(values[name]) or 1), None

    def change(step: float) -> list[Floats] | None:
        try:
            parts = _parts(require_model(build(**values | {name: values[name] + step})))
        except (InputError, ArithmeticError):
            return None
        same_shapes = all(a.shape == b.shape for a, b in zip(parts, centre, strict=True))
        return [a - b for a, b in zip(parts, centre, strict=True)] if same_shapes else None

    for _ in range(12):
        slopes = _three_points(change, h)
        if slopes is None and found is not None:
            break
        if slopes is None:
            h /= 100
            continue
        found = slopes
        if h >= _STEP or any(
            (np.abs(a) * h > 1e-8 * np.abs(b)).any() for a, b in zip(slopes, centre, strict=True)
        ):
            break
        h = min(1000 * h, _STEP)
    if found is None:
        raise InputError(
            f"build rejects values on both sides of {name} = {values[name]:g}, so it has no score."
        )
    return found


def _three_points(change: Callable[[float], list[Floats] | None], h: float) -> list[Floats] | None:
    """The slope of the parabola through the centre and two more points: on both sides if they are allowed."""
    for a, b in ((h, -h), (h, 2 * h), (-h, -2 * h)):
        first, second = change(a), change(b)
        if first is not None and second is not None:
            return [(p / a * b - q / b * a) / (b - a) for p, q in zip(first, second, strict=True)]
    return None


def _along(
    model: StateSpace, derivatives: list[Floats], data: ModelData, start: Gaussian, L: Floats
) -> float:
    dF, dH, dQ, dR, dc, dd, dD, dx, dP = derivatives
    system, (T, n), r = model._system, data.columns.shape, len(dx)
    if model._stationary.size:
        dx, dP = _stationary_derivatives(model, dF[0], dc[0], dQ[0])
    if data.regressors:
        dd = dd[:T] + np.nan_to_num(np.column_stack(list(data.regressors.values()))) @ dD.T
    below = ((0, 0), (0, r), (0, 0))
    M = np.pad(system.H, below) + np.eye(n + r, r, -n)
    dR = np.pad(dR, ((0, 0), (0, r), (0, r)))
    tangent = Tangent(M, np.pad(dH, below), np.pad(dd, below[:2]), dR, dF, dc, dQ)
    y, work = model._net(data), workspace(system, start)
    columns = np.ascontiguousarray(np.stack([L.T, np.zeros_like(L.T)], axis=1))
    return interruptible(score, system, tangent, y, work, dx, dP, columns, operations=system.operations(T))


def _stationary_derivatives(model: StateSpace, dF: Floats, dc: Floats, dQ: Floats) -> tuple[Floats, Floats]:
    """Differentiate x = F x + c and P = F P F' + Q, and solve for the derivatives of x and P."""
    (x, A, _), states = model._start, model._stationary
    F, block = model._system.F[0], np.ix_(states, states)
    dx, dP, cross = np.zeros(len(x)), np.zeros_like(F), dF @ A @ A.T @ F.T
    dx[states] = np.linalg.solve(np.eye(len(states)) - F[block], (dF @ x + dc)[states])
    dP[block] = by_doubling(F[block], (cross + cross.T + dQ)[block])
    return dx, dP
