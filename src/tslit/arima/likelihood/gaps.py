"""Exact one-step prediction of an ARIMA series with missing values. Forecasts are gaps at the end.

The gains are those of the complete series, from ``chandrasekhar``. A missing value leaves its
prediction error unknown, and that error enters the state along a known vector. Such vectors
are the rows of ``factor``, a square root of the state's extra covariance. Later observations
shrink them, and there are never many more than the state is long. A step
therefore costs O(r) for each recent gap, and O(r^2) at worst.

A state vector is the r + 1 entries of the ARMA filter, then d + 1 that undo the differencing
y(t) = w(t) + delta1 y(t-1) + ... + deltad y(t-d). The first d values start the recursion.
Nothing at all is known of one that is missing: it is diffuse, until an observation fixes it.
"""

import numpy as np

from tslit.arima.likelihood.chandrasekhar import LEAST_S, first_gain, next_gain
from tslit.core.arrays import Floats
from tslit.core.jit import inner, interruptible, kernel

_NEGLIGIBLE = 1e-11  # a row this small, in shocks, changes no variance by a unit in the last place


def predict(ar: Floats, theta: Floats, delta: Floats, y: Floats) -> tuple[Floats, Floats]:
    """The prediction of each row of y from its past, and its standard deviation for unit shocks.

    NaN in the first row marks a gap in all rows. The deviation is infinite where the past does not
    determine a prediction, and is NaN at the last step if the model is rejected.
    """
    operations = y.size * (len(ar) + len(theta) + len(delta)) ** 2
    return interruptible(_filter, ar, theta, delta, y, operations=operations)


@kernel
def _filter(ar: Floats, theta: Floats, delta: Floats, y: Floats) -> tuple[Floats, Floats]:
    phi, K, gamma = first_gain(ar, theta)
    L, S, quiet = K.copy(), gamma[0], 0
    rows, n = y.shape
    size = len(K) + len(delta) + 1
    mean, deviation = np.zeros((rows, n)), np.full(n, np.inf)
    states, diffuse, gaps = _start_up(y, delta, size)
    factor, pivot = np.zeros((min(gaps, 2 * size), size)), np.zeros((1, size))
    active, unknown = 0 * gaps, len(diffuse)  # how many rows of factor and diffuse are in use
    loads, diffuse_loads = np.zeros(len(factor)), np.zeros(unknown)

    for t in range(len(delta), n):
        if not S > LEAST_S:
            deviation[n - 1] = np.nan
            break
        for k in range(rows):
            mean[k, t] = _advance(states, k, phi, delta)
        for j in range(active):
            loads[j] = _advance(factor, j, phi, delta)
        largest = _advance_diffuse(diffuse, unknown, diffuse_loads, phi, delta) if unknown else -1

        # The pivot is what this step's own innovation does to the state; spread is what it does to y.
        spread = np.sqrt(S)
        _innovation_loadings(pivot, K, delta, spread)
        if np.isnan(y[0, t]) or largest >= 0:
            _copy(factor, active, pivot, 0)
            loads[active] = spread
            active += 1

        if np.isnan(y[0, t]):
            if largest < 0:
                deviation[t] = _length(loads, active)
        else:
            if largest >= 0:
                spread = _resolve(diffuse, unknown, diffuse_loads, largest, factor, active, loads, pivot)
                unknown -= 1
            else:
                for j in range(active):
                    spread = _rotate(pivot, 0, spread, factor, j, loads[j])
                deviation[t] = spread
            for k in range(rows):
                _add(states, k, (y[k, t] - mean[k, t]) / spread, pivot, 0)

        if active == 2 * size:
            active = _compress(factor)
        if active and t % 16 == 0:
            active = _drop_negligible(factor, active)
        S, quiet = next_gain(phi, K, L, S, quiet)
    return mean, deviation


@kernel
def whiten_with_gaps(ar: Floats, theta: Floats, delta: Floats, y: Floats) -> tuple[Floats, float]:
    """What ``whiten`` returns, for undifferenced rows with gaps. A step without a prediction error gives 0."""
    z, deviation = _filter(ar, theta, delta, y)
    log_det = 0.0
    for t in range(len(deviation)):
        counts = deviation[t] != np.inf and not np.isnan(y[0, t])
        if counts:
            log_det += 2 * np.log(deviation[t])
        for k in range(len(y)):
            z[k, t] = (y[k, t] - z[k, t]) / deviation[t] if counts else 0.0
    return z, np.nan if np.isnan(deviation[-1]) else log_det


@inner
def _start_up(y: Floats, delta: Floats, size: int) -> tuple[Floats, Floats, int]:
    """The states after the first d values, a diffuse vector for each that is missing, and the gaps in y."""
    d, gaps, unknown = len(delta), 0, 0
    for t in range(y.shape[1]):
        if np.isnan(y[0, t]):
            gaps += 1
            unknown += t < d
    states, diffuse = np.zeros((len(y), size)), np.zeros((unknown, size))
    for t in range(min(d, y.shape[1])):
        missing = np.isnan(y[0, t])
        unknown -= missing
        for i in range(t + 1):  # y[t] is d + i - t steps behind y[d + i]
            if missing:
                diffuse[unknown, size - 1 - d + i] = delta[d + i - t - 1]
            else:
                for k in range(len(y)):
                    states[k, size - 1 - d + i] += delta[d + i - t - 1] * y[k, t]
    return states, diffuse, gaps


@inner
def _advance(x: Floats, j: int, phi: Floats, delta: Floats) -> float:
    """Move the state vector x[j] one step on, and return the y that it implied."""
    lower = len(phi) + 1
    w = x[j, 0]
    y = w + x[j, lower]
    for i in range(len(phi)):
        x[j, i] = x[j, i + 1] + phi[i] * w
    for i in range(len(delta)):
        x[j, lower + i] = x[j, lower + i + 1] + delta[i] * y
    return float(y)


@inner
def _innovation_loadings(pivot: Floats, K: Floats, delta: Floats, spread: float) -> None:
    for i in range(len(K)):
        pivot[0, i] = K[i] / spread
    for i in range(len(delta)):
        pivot[0, len(K) + i] = delta[i] * spread


@inner
def _advance_diffuse(diffuse: Floats, unknown: int, loads: Floats, phi: Floats, delta: Floats) -> int:
    """Advance the diffuse vectors, and return the one that moves y most; -1 if none moves it."""
    largest, most = -1, 0.0
    for j in range(unknown):
        loads[j] = _advance(diffuse, j, phi, delta)
        if abs(loads[j]) > max(most, 1e-9 * _size(diffuse, j)):
            largest, most = j, abs(loads[j])
    return largest


@inner
def _resolve(
    diffuse: Floats,
    unknown: int,
    diffuse_loads: Floats,
    largest: int,
    factor: Floats,
    active: int,
    loads: Floats,
    pivot: Floats,
) -> float:
    """Use an observation to fix one diffuse value: it becomes the pivot, and is eliminated from the rest."""
    load = diffuse_loads[largest]
    _copy(pivot, 0, diffuse, largest)
    for j in range(active):
        _add(factor, j, -loads[j] / load, pivot, 0)
    for j in range(unknown):
        _add(diffuse, j, -diffuse_loads[j] / load, pivot, 0)
    _copy(diffuse, largest, diffuse, unknown - 1)
    return float(load)


@inner
def _rotate(x: Floats, j: int, a: float, other: Floats, k: int, b: float) -> float:
    """Turn x[j] and other[k] together so that their loads (a, b) become (length, 0). Returns the length."""
    length = np.sqrt(a * a + b * b)
    if b != 0.0 and length > 0.0:
        cos, sin = a / length, b / length
        for i in range(x.shape[1]):
            first, second = x[j, i], other[k, i]
            x[j, i], other[k, i] = cos * first + sin * second, cos * second - sin * first
    return float(length)


@inner
def _compress(factor: Floats) -> int:
    """Rotate the factor to triangular form, which has the same covariance in fewer rows. Returns how many."""
    size = factor.shape[1]
    for i in range(size):
        for j in range(i + 1, len(factor)):
            if abs(factor[j, i]) > 1e-100:
                _rotate(factor, i, factor[i, i], factor, j, factor[j, i])
    return int(size)


@inner
def _drop_negligible(factor: Floats, active: int) -> int:
    """Drop the rows that have shrunk to nothing. Returns how many are left."""
    for j in range(active - 1, -1, -1):
        if _size(factor, j) < _NEGLIGIBLE:
            active -= 1
            _copy(factor, j, factor, active)
    return active


@inner
def _add(x: Floats, j: int, weight: float, other: Floats, k: int) -> None:
    for i in range(x.shape[1]):
        x[j, i] += weight * other[k, i]


@inner
def _copy(x: Floats, j: int, other: Floats, k: int) -> None:
    for i in range(x.shape[1]):
        x[j, i] = other[k, i]


@inner
def _size(x: Floats, j: int) -> float:
    total = 0.0
    for i in range(x.shape[1]):
        total += abs(x[j, i])
    return total


@inner
def _length(x: Floats, count: int) -> float:
    total = 0.0
    for i in range(count):
        total += x[i] * x[i]
    return float(np.sqrt(total))
