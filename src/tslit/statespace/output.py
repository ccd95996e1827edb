"""Run the filter and keep what it finds at each date."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from tslit.core.arrays import Floats
from tslit.core.errors import InputError
from tslit.core.jit import in_place, inlined, interruptible
from tslit.statespace.algebra import assign, clear, copy, dot
from tslit.statespace.collapse import collapse_all
from tslit.statespace.diffuse import CANCELLED, CANCELLED_IN_REPORT, any_diffuse, drop_false_loadings
from tslit.statespace.recursion import is_diffuse, step
from tslit.statespace.system import Gaussian, System, Work, at, rounding_scales, workspace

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
    information: Floats  # U and its errors; see run_augmented
    diffuse_dates: int  # how many come before the collapse

    def predicted_state(self, t: int) -> Gaussian:
        return Gaussian(*(each[t] for each in self.predicted))


@inlined
def store(m: Floats, A: Floats, B: Floats, into: Moments, t: int) -> None:
    for i in range(into.m.shape[1]):
        into.m[t, i] = m[i]
        assign(into.B[t, i], B[i])
        for j in range(i + 1):
            into.P[t, i, j] = into.P[t, j, i] = dot(A[i], A[j])


@inlined
def filter_dates(system: System, y: Floats, work: Work, output: FilterOutput, first: int, end: int) -> None:
    """Filter from date ``first`` up to ``end``, and keep each result for the dates that its array has room for."""
    (x, A, B), joint, predicted, n = work.state, work.joint, output.predicted, y.shape[1]
    for t in range(first, end):
        diffuse = any_diffuse(B)
        for j in range(len(x)):
            predicted.m[t, j] = x[j]
            assign(predicted.A[t, j], A[j])
            if diffuse:
                assign(predicted.B[t, j], B[j])
        if t < len(output.information):
            copy(output.information[t, 0], work.information.U)
            copy(output.information[t, 1], work.information.error)
        if t < len(y):
            output.logdensities[t] = step(system, t, y[t], work)
        if t < len(output.u):
            store(joint.m[n:], joint.A[n:], joint.B[n:], output.filtered, t)
            assign(output.u[t], work.u)
            assign(output.sd[t], work.sd)
            for i in range(n):
                if work.sd[i] != 0:
                    assign(output.K[t, i], work.K[i])


@inlined
def collapse_copy(system: System, t: int, work: Work, limit: Work) -> float:
    """Give ``limit`` the state of ``work``, collapsed. Returns the part of the log-likelihood that was held back."""
    (m, A, B), information = limit.state, limit.information
    assign(m, work.state.m)
    copy(A, work.state.A)
    copy(B, work.state.B)
    copy(information.U, work.information.U)
    copy(information.error, work.information.error)
    held_back = collapse_all(limit.state, information, limit.collapsed, limit.size)
    drop_false_loadings(B, A, at(system.H, t), work.H_scale, at(system.C, t), CANCELLED_IN_REPORT)
    return held_back


@in_place
def run(system: System, y: Floats, work: Work, limit: Work, output: FilterOutput) -> int:
    """Filter, and return the number of dates before the collapse.

    Until then the filter's moments are given delta. Unless ``limit`` is augmented too, those that are kept come
    from a copy collapsed at each date, whose rounding errors go no further.
    """
    logdensities, end = output.logdensities, len(output.predicted.m)
    for t in range(end):
        twice = not limit.augmented and is_diffuse(work)
        held_back, kept = collapse_copy(system, t, work, limit) if twice else 0.0, 0.0
        if t > 0:
            logdensities[t - 1] += held_back
        for turn in range(1 + twice):  # a loop, since a second call would double the time to compile
            clear(output.predicted.B[t])
            filter_dates(system, y, limit if turn else work, output, t, t + 1 if twice else end)
            if not twice:
                return t
            if t < len(y) and turn == 0:
                kept = logdensities[t] - held_back
                clear(output.K[t])
        if t < len(y):
            logdensities[t] = kept
    return end


def run_filter(system: System, start: Gaussian, y: Floats) -> FilterOutput:
    (T, n), (r, k) = y.shape, start.B.shape
    with room_for(T, n, r):
        output, work = _zero_output(n, r, k, T + 1, T, 0), workspace(system, start)
    limit = workspace(system, start, augmented=False) if k else work
    dates = interruptible(run, system, y, work, limit, output, operations=system.operations(T))
    return output._replace(diffuse_dates=dates)


@contextmanager
def room_for(T: int, n: int, r: int) -> Iterator[None]:
    """Refuse what is beyond the limit, or beyond this machine's memory."""
    too_many = InputError(
        f"The covariances of {r} states and {n} series at {T:,} dates are too many to store. "
        "Use fewer dates, or kalman_loglik, which stores none."
    )
    if T * (n + r) ** 2 > _MOST_NUMBERS:
        raise too_many
    try:
        yield
    except MemoryError:
        raise too_many from None


def run_augmented(system: System, start: Gaussian, y: Floats, dates: int) -> FilterOutput:
    """The predicted states given delta, and the information on it, at the first dates. Nothing else is kept."""
    (r, k), work = start.B.shape, workspace(system, start)
    output = _zero_output(y.shape[1], r, k, dates, 0, dates)
    interruptible(run, system, y, work, work, output, operations=system.operations(dates))
    return output


def _zero_output(n: int, r: int, k: int, predicted: int, filtered: int, augmented: int) -> FilterOutput:
    """Room for each group of results at so many dates."""
    states = Gaussian(np.zeros((predicted, r)), np.zeros((predicted, r, r)), np.zeros((predicted, r, k)))
    K, (u, sd) = np.zeros((filtered, n, n + r)), np.zeros((2, filtered, n))
    information = np.zeros((augmented, 2, k, k + 1))
    return FilterOutput(
        states, zero_moments(filtered, r, k), K, u, sd, np.zeros(filtered or predicted), information, 0
    )


def zero_moments(T: int, r: int, k: int) -> Moments:
    return Moments(np.zeros((T, r)), np.zeros((T, r, r)), np.zeros((T, r, k)))


def predicted_states(output: FilterOutput) -> Moments:
    x, A, B = (each[:-1] for each in output.predicted)
    return Moments(x, _squared(A), B)


def predicted_observations(system: System, output: FilterOutput) -> Moments:
    x, A, B = (each[:-1] for each in output.predicted)
    H, d, C = (each[: len(x)] for each in (system.H, system.d, system.C))
    error = (CANCELLED_IN_REPORT * np.abs(H) + CANCELLED * rounding_scales(system)[1]) @ np.abs(B)
    loadings = np.where(np.abs(H @ B) < error, 0.0, H @ B)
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
        infinite = np.abs(product) > CANCELLED_IN_REPORT * _squared(np.abs(rows))
        cov[dates] = np.where(infinite, np.copysign(np.inf, product), cov[dates])
    return cov


def _squared(A: Floats) -> Floats:
    P = A @ A.mT
    return np.asarray((P + P.mT) / 2)
