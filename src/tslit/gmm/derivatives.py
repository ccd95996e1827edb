"""Differences of the moment conditions, over steps that suit each parameter whatever its units."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tslit.core.arrays import Floats
from tslit.gmm.conditions import Conditions, sizes
from tslit.gmm.weights import whitening_matrix

# A step should change the rows of g by this share of their size, unless they bend by this share first.
_CHANGE, _BEND = 1e-4, 1e-7
_FLAT = 1e-7  # about the accuracy of such a difference


class Stencil(NamedTuple):
    below: Floats
    above: Floats
    span: float  # between those two points
    length: float  # 1 is ideal
    straight: bool = False


@dataclass(frozen=True, eq=False)
class Derivatives:
    """The conditions on either side of a point, for each parameter."""

    stencils: list[Stencil]
    jumps: list[int]  # parameters in which g is not continuous
    whitening: Floats

    @property
    def spans(self) -> Floats:
        return np.array([stencil.span for stencil in self.stencils])

    def differences(self, f: Callable[[Floats], Floats]) -> Floats:
        """The Jacobian of f(g), with each parameter measured in its own span."""
        return np.column_stack([f(stencil.above) - f(stencil.below) for stencil in self.stencils])

    @property
    def G(self) -> Floats:
        """The Jacobian of gbar, measured likewise."""
        return np.column_stack([(each.above - each.below).mean(axis=0) for each in self.stencils])

    def by_date(self) -> Floats:
        """The Jacobian of each date's conditions, measured likewise, as (date, condition, parameter)."""
        return np.stack([each.above - each.below for each in self.stencils], axis=2)

    def directions(self, free: np.ndarray) -> tuple[Floats, np.ndarray]:
        """Columns that span the moves of the free parameters that change gbar; and who is in the other moves."""
        rows = [(each.above - each.below) @ self.whitening.T for each in self.stencils]
        size = np.array([np.linalg.norm(row) / math.sqrt(len(row)) or 1.0 for row in rows])
        _, values, Vt = np.linalg.svd((self.whitening @ self.G / size)[:, free], full_matrices=False)
        basis, lost = np.zeros((len(free), len(values))), np.zeros(len(free), dtype=bool)
        basis[free] = Vt.T / size[free, None]
        lost[free] = (np.abs(Vt[values <= _FLAT]) > 1e-3).any(axis=0)
        return basis[:, values > _FLAT], lost


def differentiate(conditions: Conditions, x: Floats, g: Floats, hint: Floats | None = None) -> Derivatives:
    """The derivatives at x, where the conditions are g. ``hint`` is the spans at a point nearby."""
    guesses = _CHANGE * np.where(x == 0, 1, np.abs(x)) if hint is None else hint / 2
    found = [_fit_step(conditions, x, g, i, float(h)) for i, h in enumerate(guesses)]
    return Derivatives(
        [each for each, _ in found], [i for i, (_, jump) in enumerate(found) if jump], whitening_matrix(g)
    )


def _fit_step(conditions: Conditions, x: Floats, g: Floats, i: int, h: float) -> tuple[Stencil, bool]:
    """A stencil of about the ideal length, or else the longest that is too short; and whether g jumps."""
    shortest = 1e-11 * abs(x[i])  # any less would be lost in rounding
    best, short, long, beyond = Stencil(g, g, h, 0.0), 0.0, math.inf, None
    for _ in range(0 if conditions.parameters.lower[i] == conditions.parameters.upper[i] else 60):
        h = max(h, shortest)
        stencil = _stencil(conditions, x, g, i, h)
        if stencil and (0.1 < stencil.length < 3 or (stencil.length > 1 and h == shortest)):
            return stencil, False
        if stencil and stencil.length < 1:
            best, short = stencil, h
        else:
            beyond, long = stencil, h
        if long < 1.5 * max(short, shortest):
            return (best, False) if beyond is None else _across_jumps(conditions, x, g, i, 1e6 * long, best)
        guess = h / min(max(stencil.length, 1e-4), 1e8) if stencil else h / 100
        h = guess if 1.2 * short < guess < long / 1.2 else math.sqrt(short) * math.sqrt(long)
    return (best if best.length else Stencil(g, g, abs(x[i]) or 1.0, 0.0)), False


def _across_jumps(
    conditions: Conditions, x: Floats, g: Floats, i: int, h: float, best: Stencil
) -> tuple[Stencil, bool]:
    """If g is straight over a far longer step, its jumps were only rounding: the data have no noise to hide it."""
    stencil = _stencil(conditions, x, g, i, h)
    return (stencil, False) if stencil and stencil.straight else (best, True)


def _stencil(conditions: Conditions, x: Floats, g: Floats, i: int, h: float) -> Stencil | None:
    """Three points h apart: around x if the conditions exist there, and otherwise to one side."""
    unit, size = np.arange(len(x)) == i, sizes(g)
    for first in (-1, 0, -2):
        points = [np.where(unit, x + (first + j) * h, x) for j in range(3)]
        below, middle, above = (g if first + j == 0 else conditions(point) for j, point in enumerate(points))
        if below is not None and middle is not None and above is not None:
            change, bend = (
                np.linalg.norm(d / size) / math.sqrt(len(g))
                for d in (above - below, above - 2 * middle + below)
            )
            length = max(change / _CHANGE, math.sqrt(bend / _BEND))
            return Stencil(
                below, above, float(points[2][i] - points[0][i]), float(length), bool(bend < 1e-3 * change)
            )
    return None
