"""The arrays that the compiled filter reads, works in and writes."""

from typing import NamedTuple

import numpy as np

from tslit.core.arrays import Floats
from tslit.core.jit import inlined
from tslit.statespace.algebra import padded
from tslit.statespace.information import Information, no_information


class System(NamedTuple):
    """A model, with Q = G G' and R = C C'. The first axis is time, of length one for a constant."""

    F: Floats
    c: Floats
    G: Floats
    H: Floats
    d: Floats
    C: Floats

    def operations(self, dates: int) -> int:
        """A rough count for filtering so many dates."""
        return dates * (10 + sum(self.H.shape[1:])) ** 3

    def after(self, t: int) -> "System":
        return System(*(each[t:] if len(each) > 1 else each for each in self))


class Gaussian(NamedTuple):
    """The vector m + A z + B delta, where z is standard normal and delta had infinite variance at the start."""

    m: Floats
    A: Floats
    B: Floats


class Work(NamedTuple):
    """The filter's work arrays. Any rows below the state's are conditioned on the same data."""

    state: Gaussian  # the predicted state
    joint: Gaussian  # the observations stacked on the state, updated in place
    wide: Floats  # the next state's loadings before they are compressed
    information: Information  # on delta
    collapsed: Floats  # as wide, when the revealed part of delta joins z
    before: Floats  # the state's loadings a date ago
    K: Floats  # the gain of each observation, on every row of joint
    u: Floats  # each observation's innovation, given those before it
    sd: Floats  # its standard deviation; minus its diffuse loading if that is infinite; zero if it was not used
    spread: Floats  # the standard deviations of the predicted state
    size: Floats
    F_scale: Floats
    H_scale: Floats
    augmented: (
        bool  # if not, each observation solves for a diffuse shock at once, and rounding errors can grow
    )


@inlined
def at(matrices: Floats, t: int) -> Floats:
    """The matrix or vector of date t."""
    return matrices[min(t, len(matrices) - 1)]  # type: ignore[no-any-return]


def zero_loadings(rows: int, shocks: int) -> Floats:
    """Zeros. Long rows begin on the processor's cache lines, which saves a quarter of the filter's time."""
    width = padded(shocks)
    if width < 16:
        return np.zeros((rows, width))
    spare = np.zeros(rows * width + 8)
    first = -spare.ctypes.data % 64 // 8
    return spare[first : first + rows * width].reshape(rows, width)


def zero_gaussian(rows: int, shocks: int, diffuse: int) -> Gaussian:
    return Gaussian(np.zeros(rows), zero_loadings(rows, shocks), np.zeros((rows, diffuse)))


def workspace(system: System, start: Gaussian, extra_rows: int = 0, augmented: bool = True) -> Work:
    """The work arrays of a filter at this start."""
    n, r = system.H.shape[1:]
    rows, k = r + extra_rows, start.B.shape[1]
    state, joint = zero_gaussian(rows, r, k), zero_gaussian(n + rows, r + n, k)
    state.m[:r], state.A[:r, :r], state.B[:r] = start
    wide = zero_loadings(rows, joint.A.shape[1] + r)
    collapsed = np.zeros((rows, r + k))
    before, K = state.A[:r].copy(), np.zeros((n, n + rows))
    u, sd = np.zeros((2, n))
    spread, size = np.zeros((2, r))
    scales = rounding_scales(system)
    return Work(
        state, joint, wide, no_information(k), collapsed, before, K, u, sd, spread, size, *scales, augmented
    )


def rounding_scales(system: System) -> tuple[Floats, Floats]:
    """Seasonal models hold entries like cos(pi / 2), which is 6e-17 and must not reveal a diffuse state.

    Only two scales for an entry are free of units: one, on the diagonal of F, and its size at other dates.
    """
    return np.eye(system.F.shape[1]), np.abs(system.H[:400]).max(axis=0)
