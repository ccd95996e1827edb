"""Places to start a search from."""

from collections.abc import Iterator

import numpy as np

from tslit.arima.likelihood.coordinates import coefficients_at, is_free
from tslit.arima.likelihood.problem import Problem
from tslit.core.arrays import Floats, Integers
from tslit.core.errors import InputError
from tslit.core.jit import kernel
from tslit.process.levinson import ar_from_partials, partials_from_ar, step_down


def white_noise(problem: Problem) -> Floats:
    """White noise, or as near to it as the fixed coefficients allow."""
    u, edges = np.zeros(len(problem.fixed)), problem.edges
    for block in (0, 2) if (problem.fixed < np.inf).any() else ():
        if not is_free(problem.fixed, edges[block], edges[block + 1]):
            part = slice(edges[block], edges[block + 1])
            u[part] = _causal_completion(problem.fixed[part], seasonal=bool(block))
    return u


def spread(problem: Problem, count: int) -> Iterator[Floats]:
    """Points whose partial autocorrelations fill (-1, 1) evenly and without chance."""
    k, ratio = len(problem.fixed), 2.0
    for _ in range(30):  # multiples of this number's powers, modulo one, spread out in any dimension
        ratio = (1 + ratio) ** (1 / (k + 1))
    for i in range(1, count + 1):
        alpha = -0.98 * np.cos(np.pi * ((0.5 + i * ratio ** -np.arange(1.0, k + 1)) % 1))
        parts = np.split(alpha, problem.edges[1:-1])
        c = np.concatenate([(-1) ** block * ar_from_partials(part) for block, part in enumerate(parts)])
        yield point_for(c, problem)


def point_for(c: Floats, problem: Problem) -> Floats:
    """The search point with these coefficients, moved a little off the unit circle if they are on it."""
    u, edges = c.copy(), problem.edges
    for block in range(4):
        part = slice(edges[block], edges[block + 1])
        if is_free(problem.fixed, part.start, part.stop):
            shrink = 0.999 ** np.arange(1, len(c[part]) + 1) if block % 2 else 1.0
            alpha = np.clip(partials_from_ar((-1) ** block * shrink * c[part]), -1 + 1e-9, 1 - 1e-9)
            u[part] = alpha if block % 2 else np.arctanh(alpha)
    return u


@kernel
def with_pairs(u: Floats, edges: Integers, fixed: Floats, factors: Floats) -> Floats:
    """Points of a larger model: that at u, with its AR part times factors[i, 0] and its MA times factors[i, 1]."""
    c, extra = coefficients_at(u, edges, fixed), factors.shape[2] - 1
    points = np.zeros((len(factors), len(u) + 2 * extra))
    for i in range(len(factors)):
        for j in range(edges[2], len(u)):
            points[i, j + 2 * extra] = u[j]
        for side in range(2):
            first, size = edges[side], edges[side + 1] - edges[side]
            phi = points[i, first + side * extra : first + side * extra + size + extra]
            for j in range(size + 1):
                # An MA root exactly on the circle has no partial autocorrelations, so it is moved off.
                term = 1.0 if j == 0 else c[first + j - 1] * (0.995**j if side else -1.0)
                for k in range(j == 0, extra + 1):
                    phi[j + k - 1] -= term * factors[i, side, k]
            for m in range(len(phi) - 1, -1, -1):
                step_down(phi, m)
                alpha = min(max(phi[m], -0.999999), 0.999999)
                phi[m] = alpha if side else np.arctanh(alpha)
    return points


def _causal_completion(held: Floats, seasonal: bool) -> Floats:
    """A causal AR block with these fixed values: zeros for the rest, if they will do."""

    def completed(free: Floats) -> Floats:
        phi = held.copy()
        phi[np.isnan(held)] = free
        return phi

    def largest_inverse_root(free: Floats) -> float:
        return float(np.abs(np.roots(np.append(1.0, -completed(free)))).max())

    free = np.zeros(np.isnan(held).sum())
    if free.size and largest_inverse_root(free) > 0.999:
        from scipy.optimize import minimize  # slow to import, and seldom needed

        simplex = np.vstack([free, -0.5 * np.eye(free.size)])
        free = minimize(
            largest_inverse_root, free, method="Nelder-Mead", options={"initial_simplex": simplex}
        ).x
    if largest_inverse_root(free) >= 1:
        raise InputError(
            f"The fixed {'seasonal AR' if seasonal else 'AR'} coefficients leave no causal model: a root lies on or "
            "inside the unit circle. Change them, or ask for a unit root by differencing."
        )
    return completed(free)
