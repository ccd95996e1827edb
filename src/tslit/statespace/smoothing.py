"""The smoother of Rauch, Tung and Striebel, applied to the state's standardised shocks.

Write the predicted state as x = m + A z + B delta, and let s stack z on delta. Given the past, z has the
identity as its covariance, so the regression of one date's s on the next needs no inverse, and no error grows
on the way back. That regression comes from running the filter for one date with s stacked below the state.
"""

from typing import NamedTuple

import numpy as np

from tslit.core.arrays import Floats
from tslit.core.jit import in_place, inlined, interruptible
from tslit.statespace.algebra import assign
from tslit.statespace.diffuse import any_diffuse, predict_diffuse
from tslit.statespace.output import Moments, store, zero_moments
from tslit.statespace.recursion import step
from tslit.statespace.steps import compress, predict
from tslit.statespace.system import Gaussian, System, Work, workspace, zero_gaussian


class SmootherWork(NamedTuple):
    """What the backward pass works in."""

    s: Gaussian
    new: Gaussian
    J: Floats
    zeros: Floats
    no_noise: Floats


@inlined
def restart(state: Gaussian, predicted: Gaussian, t: int) -> None:
    """Put the filter back at date t, with s beneath the state."""
    r, k = predicted.B.shape[1:]
    for j in range(r):
        state.m[j] = predicted.m[t, j]
        assign(state.A[j], predicted.A[t, j])
        assign(state.B[j], predicted.B[t, j])
    for j in range(r + k):
        state.m[r + j] = 0.0
        for i in range(r):
            state.A[r + j, i] = i == j
        for i in range(k):
            state.B[r + j, i] = r + i == j


@in_place
def side_by_side(A: Floats, B: Floats, into: Floats) -> None:
    r = into.shape[1] - B.shape[1]
    for i in range(len(into)):
        assign(into[i, :r], A[i])
        assign(into[i, r:], B[i])


@in_place
def backward(
    system: System, y: Floats, predicted: Gaussian, work: Work, buffers: SmootherWork, out: Moments
) -> None:
    """From the last date to the first, turn s into its distribution given all the data, and store the state's."""
    r, state, (s, new, J, zeros, no_noise) = len(work.spread), work.state, buffers
    for t in range(len(y) - 1, -1, -1):
        restart(state, predicted, t)
        step(system, t, y[t], work)
        diffuse = any_diffuse(predicted.B[t])

        # s(t) = its filtered mean + J s(t+1) + a residual of which later data say nothing.
        side_by_side(state.A[r:], state.B[r:], J)
        predict(J, state.m[r:], work.wide[r:], s.m, s.A, new.m, new.A)
        assign(s.m, new.m)
        compress(new.A, zeros[0], s.A)
        if diffuse:
            predict_diffuse(J, zeros, s.B, new.B)
            for j in range(len(J)):
                assign(s.B[j], new.B[j])

        # x(t) = its predicted mean + [A B] s(t).
        side_by_side(predicted.A[t], predicted.B[t], J[:r])
        predict(J[:r], predicted.m[t], no_noise, s.m, s.A, new.m, new.A)
        if diffuse:
            predict_diffuse(J[:r], zeros, s.B, new.B)
        store(new.m, new.A, new.B, out, t)


def smooth(system: System, start: Gaussian, y: Floats, predicted: Gaussian) -> Moments:
    """The state at each date given all of y, from the filter's predictions of it."""
    r, k = start.B.shape
    work, s = workspace(system, start, extra_rows=r + k), zero_gaussian(r + k, r + k, k)
    s.A[:r, :r], s.B[r:] = np.eye(r), np.eye(k)  # the data say nothing of the shocks after the last date
    new = zero_gaussian(r + k, s.A.shape[1] + work.wide.shape[1], k)
    buffers = SmootherWork(s, new, np.zeros((r + k, r + k)), np.zeros((r + k, r + k)), np.zeros((r, 0)))
    smoothed = zero_moments(len(y), r, k)
    interruptible(
        backward, system, y, predicted, work, buffers, smoothed, operations=system.operations(len(y))
    )
    return smoothed
