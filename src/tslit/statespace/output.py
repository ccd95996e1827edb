"""Run the filter and keep what it finds at each date."""

from typing import NamedTuple

import numpy as np

from tslit.core.arrays import Floats
from tslit.core.errors import InputError
from tslit.core.jit import in_place, inlined, interruptible
from tslit.statespace.algebra import assign, dot
from tslit.statespace.diffuse import CANCELLED, any_diffuse
from tslit.statespace.recursion import step
from tslit.statespace.system import Gaussian, System, Work, workspace

_MOST_NUMBERS = 1e9


class Moments(NamedTuple):
    """For each date a mean, the finite part of its covariance, and its diffuse loadings."""

    m: Floats
    P: Floats
    B: Floats

    def mean(self) -> Floats:
        """NaN where the variance is infinite."""
        return np.where(self.B.any(axis=2), np.nan, self.m)

    def cov(self) -> Floats:
        return covariances(self.P, self.B)


class FilterOutput(NamedTuple):
    predicted: Gaussian  # for one date more than the rest
    filtered: Moments
    K: Floats
    u: Floats
    sd: Floats
    logdensities: Floats

    def predicted_state(self, t: int) -> Gaussian:
        return Gaussian(*(each[t] for each in self.predicted))


@inlined
def store(m: Floats, A: Floats, B: Floats, into: Moments, t: int) -> None:
    for i in range(into.m.shape[1]):
        into.m[t, i] = m[i]
        assign(into.B[t, i], B[i])
        for j in range(i + 1):
            into.P[t, i, j] = into.P[t, j, i] = dot(A[i], A[j])


@in_place
def run(system: System, y: Floats, work: Work, output: FilterOutput) -> None:
    (x, A, B), joint, predicted, n = work.state, work.joint, output.predicted, y.shape[1]
    for t in range(len(y) + 1):
        diffuse = any_diffuse(B)
        for j in range(len(x)):
            predicted.m[t, j] = x[j]
            assign(predicted.A[t, j], A[j])
            if diffuse:
                assign(predicted.B[t, j], B[j])
        if t < len(y):
            output.logdensities[t] = step(system, t, y[t], work)
            store(joint.m[n:], joint.A[n:], joint.B[n:], output.filtered, t)
            assign(output.u[t], work.u)
            assign(output.sd[t], work.sd)
            for i in range(n):
                if work.sd[i] != 0:
                    assign(output.K[t, i], work.K[i])


def run_filter(system: System, start: Gaussian, y: Floats) -> FilterOutput:
    (T, n), (r, k) = y.shape, start.B.shape
    if T * (n + r) ** 2 > _MOST_NUMBERS:
        raise InputError(
            f"The covariances of {r} states and {n} series at {T:,} dates are too many to store. "
            "Use fewer dates, or kalman_loglik, which stores none."
        )
    predicted = Gaussian(np.zeros((T + 1, r)), np.zeros((T + 1, r, r)), np.zeros((T + 1, r, k)))
    u, sd = np.zeros((2, T, n))
    output = FilterOutput(predicted, zero_moments(T, r, k), np.zeros((T, n, n + r)), u, sd, np.zeros(T))
    interruptible(run, system, y, workspace(system, start), output, operations=system.operations(T))
    return output


def zero_moments(T: int, r: int, k: int) -> Moments:
    return Moments(np.zeros((T, r)), np.zeros((T, r, r)), np.zeros((T, r, k)))


def predicted_states(output: FilterOutput) -> Moments:
    x, A, B = (each[:-1] for each in output.predicted)
    return Moments(x, _squared(A), B)


def predicted_observations(system: System, start: Gaussian, output: FilterOutput) -> Moments:
    x, A, B = (each[:-1] for each in output.predicted)
    H, d, C = (each[: len(x)] for each in (system.H, system.d, system.C))
    size = (np.abs(H) + workspace(system, start).H_scale) @ np.abs(B)
    loadings = np.where(np.abs(H @ B) < CANCELLED * size, 0.0, H @ B)
    return Moments((H @ x[..., None])[..., 0] + d, _squared(H @ A) + _squared(C), loadings)


def gains(output: FilterOutput) -> Floats:
    """The gain on the whole vector of innovations, from the gains on its entries taken in turn."""
    n = output.K.shape[1]
    K = output.K[:, :, n:].copy()
    for i in reversed(range(n - 1)):  # an entry also acts by revising the predictions of those after it
        K[:, i] -= (output.K[:, i, i + 1 : n, None] * K[:, i + 1 :]).sum(axis=1)
    return K.mT


def covariances(P: Floats, B: Floats) -> Floats:
    """The limit of P + kappa B B' for each date, as kappa grows."""
    cov, dates = P.copy(), np.flatnonzero(B.any(axis=(1, 2)))
    if dates.size:
        largest = np.abs(B[dates]).max(axis=2, keepdims=True)
        rows = B[dates] / np.where(largest > 0, largest, 1)
        product = rows @ rows.mT
        infinite = np.abs(product) > CANCELLED * _squared(np.abs(rows))
        cov[dates] = np.where(infinite, np.copysign(np.inf, product), cov[dates])
    return cov


def _squared(A: Floats) -> Floats:
    P = A @ A.mT
    return np.asarray((P + P.mT) / 2)
