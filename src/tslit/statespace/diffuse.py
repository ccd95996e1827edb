"""The exact diffuse start: loadings B on shocks whose variance is infinite.

Whether an entry of B is zero decides which update applies. Each entry is therefore compared with the terms
that were summed to make it, a test that no change of units can upset.
"""

import math

from tslit.core.arrays import Floats
from tslit.core.jit import in_place, kernel
from tslit.statespace.algebra import FIRST, add, dot

CANCELLED = 1e-10


@kernel
def cleaned(total: float, size: float) -> float:
    """A sum, or zero if it is only the rounding error of terms of this size."""
    return 0.0 if abs(total) < CANCELLED * size else total


@in_place
def any_diffuse(B: Floats) -> bool:
    """Whether any of these rows has infinite variance."""
    for i in range(len(B)):
        for k in range(B.shape[1]):
            if B[i, k] != 0:
                return True
    return False


@in_place
def predict_diffuse(F: Floats, scale: Floats, B: Floats, new_B: Floats) -> None:
    """The loadings F B. An entry of F that is tiny beside its ``scale`` counts as zero."""
    for i in range(len(F)):
        for k in range(B.shape[1]):
            total = size = 0.0
            for j in range(F.shape[1]):
                total += F[i, j] * B[j, k]
                size += (abs(F[i, j]) + scale[i, j]) * abs(B[j, k])
            new_B[i, k] = cleaned(total, size)


@in_place
def isolate(B: Floats, i: int, first: int) -> None:
    """Rotate the diffuse shocks from ``first`` on, until entry i loads on none of them but the first."""
    for k in range(first + 1, B.shape[1]):
        if B[i, k] != 0:
            length = math.hypot(B[i, first], B[i, k])
            cos, sin = B[i, first] / length, B[i, k] / length
            for j in range(i, len(B)):
                a, b = B[j, first], B[j, k]
                B[j, first] = cleaned(cos * a + sin * b, abs(cos * a) + abs(sin * b))
                B[j, k] = cleaned(cos * b - sin * a, abs(cos * b) + abs(sin * a))


@in_place
def separate(B: Floats, r: int) -> None:
    """Make the first r rows triangular. Over a long gap, powers of F would leave the columns all but parallel."""
    first = FIRST
    for i in range(r):
        isolate(B, i, first)
        if first < B.shape[1] and B[i, first] != 0:
            first += 1


@in_place
def update_diffuse(m: Floats, A: Floats, B: Floats, i: int, u: float, K: Floats, left: Floats) -> float:
    """The update on an entry of infinite variance, which uses up one diffuse shock. Returns its loading.

    ``left`` gets the covariance that remains between each new error and the finite part of u.
    """
    isolate(B, i, FIRST)
    for j in range(i + 1, len(m)):
        K[j] = B[j, 0] / B[i, 0]
        m[j] += K[j] * u
        add(A[j], -K[j], A[i])
        B[j, 0] = 0.0
        left[j] = dot(A[j], A[i])
    return math.fabs(B[i, 0])
