"""Collapse the augmented filter: put the distribution of the revealed shocks into the state's mean and covariance."""

import math

from tslit.core.arrays import Floats
from tslit.core.jit import in_place
from tslit.statespace.algebra import add, assign, clear, dot
from tslit.statespace.diffuse import isolate
from tslit.statespace.information import Information, condition_number, eliminate, rank
from tslit.statespace.steps import compress
from tslit.statespace.system import Gaussian

# Condition numbers. The ordinary filter loses about that factor in accuracy after a collapse.
_SAFE = 1e4
_SAFE_IN_PART = 1e2  # the losses of several collapses can multiply
_SINGULAR = 1e11  # beyond this, the weakest direction cannot be told from rounding error


@in_place
def collapse(state: Gaussian, information: Information, wide: Floats, size: Floats) -> float:
    """Substitute delta = U^-1 (q + new standard shocks). Returns -log det U, the integral over delta.

    The inverse must be up to date. ``wide`` and ``size`` are as for ``compress``.
    """
    (m, A, B), (U, error, inverse) = state, information
    r, k, log_det = len(size), B.shape[1], 0.0
    for j in range(len(m)):
        assign(wide[j], A[j, :r])
        terms = dot(A[j], A[j])
        for shock in range(k):
            if U[shock, shock] != 0:
                add(wide[j, r:], B[j, shock], inverse[shock])
                terms += B[j, shock] * dot(inverse[shock], inverse[shock]) * B[j, shock]
                B[j, shock] = 0.0
        for shock in range(k):
            m[j] += wide[j, r + shock] * U[shock, k]
        if j < r:
            size[j] = math.sqrt(terms)
    compress(wide, size, A)
    for shock in range(k):
        log_det += math.log(abs(U[shock, shock])) if U[shock, shock] != 0 else 0.0
    clear(U)
    clear(error)
    return -log_det


@in_place
def collapse_if_safe(
    state: Gaussian, information: Information, wide: Floats, size: Floats, before: int
) -> float:
    """Collapse if U is well conditioned. ``before`` is its rank a date ago."""
    U, B, complete = information.U, state.B, True
    for shock in range(B.shape[1]):
        for j in range(len(size)):
            complete = complete and (U[shock, shock] != 0 or B[j, shock] == 0)
    if rank(U) == 0 or (rank(U) > before and not complete):
        return 0.0
    if condition_number(information)[0] < (_SAFE if complete else _SAFE_IN_PART):
        return collapse(state, information, wide, size)
    return 0.0


@in_place
def collapse_all(state: Gaussian, information: Information, wide: Floats, size: Floats) -> float:
    """Collapse whatever the conditioning. Returns the rest of the log-likelihood.

    A direction in which U is singular but for rounding counts as not revealed.
    """
    k, total = state.B.shape[1], 0.0
    direction = information.inverse[k]
    for _ in range(rank(information.U)):
        number, weakest = condition_number(information)
        if not number > _SINGULAR:
            return total + collapse(state, information, wide, size)
        for shock in range(k):
            direction[shock] = information.inverse[shock, weakest]
        total -= eliminate(information, isolate(direction, state.B, information, True, k), 0.0) ** 2 / 2
    return total
