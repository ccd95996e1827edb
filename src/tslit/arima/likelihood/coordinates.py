"""From a point u of the search to lag polynomials, and gradients back again.

The coefficients come in four blocks, and block b is ``edges[b]:edges[b + 1]``. ``fixed`` has the
value of each coefficient that is held, and NaN for the rest. u has an entry for every coefficient.
"""

import numpy as np

from tslit.core.arrays import Floats, Integers
from tslit.core.jit import inner, kernel
from tslit.process.levinson import step_up

AR, MA, SEASONAL_AR, SEASONAL_MA = range(4)


@inner
def partial_at(u: float, block: int) -> tuple[float, float]:
    """The partial autocorrelation for one coordinate, and its derivative.

    An AR one is tanh(u), which never reaches the unit circle. An MA one is u itself, reflected
    at -1 and 1. The likelihood is level as an MA root crosses the circle, so reflecting makes a
    maximum there an ordinary smooth one.
    """
    if block % 2 == 0:
        alpha = np.tanh(u)
        return alpha, 1.0 - alpha * alpha
    phase = (u + 1.0) % 4.0
    return (phase - 1.0, 1.0) if phase < 2.0 else (3.0 - phase, -1.0)


@kernel
def is_free(fixed: Floats, first: int, last: int) -> bool:
    """Whether no coefficient of a block is held. Partial autocorrelations cannot hold one still."""
    free = True
    for i in range(first, last):
        free &= np.isnan(fixed[i])
    return free


@kernel
def coefficients_at(u: Floats, edges: Integers, fixed: Floats) -> Floats:
    """The ARMA coefficients at u: causal and invertible, except in a block that must be searched directly."""
    c = np.empty(len(u))
    for block in range(4):
        first, last = edges[block], edges[block + 1]
        if is_free(fixed, first, last):
            for m in range(last - first):
                step_up(c[first:last], m, partial_at(u[first + m], block)[0])
            for i in range(first, last):
                c[i] *= -1.0 if block % 2 else 1.0  # theta(L) has plus signs
        else:
            for i in range(first, last):
                c[i] = u[i] if np.isnan(fixed[i]) else fixed[i]
    return c


@kernel
def multiply_out(c: Floats, edges: Integers, period: int) -> tuple[Floats, Floats]:
    """phi1, phi2, ... and 1, theta1, theta2, ... with the seasonal factors multiplied in."""
    ar = np.zeros(edges[1] + period * (edges[3] - edges[2]))
    theta = np.zeros(edges[2] - edges[1] + period * (edges[4] - edges[3]) + 1)
    for block in (AR, MA):
        for i in range(edges[block + 1] - edges[block] + 1):
            for j in range(edges[block + 3] - edges[block + 2] + 1):
                product = _term(c, edges, block, i) * _term(c, edges, block + 2, j)
                if block == MA:
                    theta[i + period * j] += product
                elif i + j > 0:
                    ar[i + period * j - 1] -= product
    return ar, theta


@inner
def pull_back(
    d_ar: Floats, d_theta: Floats, c: Floats, u: Floats, edges: Integers, period: int, fixed: Floats
) -> Floats:
    """The gradient in u, from that in the results of ``multiply_out``."""
    g, phi = np.zeros(len(u)), np.empty(len(u))
    for block in (AR, MA):
        for i in range(edges[block + 1] - edges[block] + 1):
            for j in range(i == 0, edges[block + 3] - edges[block + 2] + 1):
                d = d_theta[i + period * j] if block == MA else d_ar[i + period * j - 1]
                if i > 0:
                    g[edges[block] + i - 1] += d * _term(c, edges, block + 2, j)
                if j > 0:
                    g[edges[block + 2] + j - 1] += d * _term(c, edges, block, i)

    for block in range(4):
        first, last = edges[block], edges[block + 1]
        if not is_free(fixed, first, last):
            for i in range(first, last):
                g[i] = g[i] if np.isnan(fixed[i]) else 0.0
            continue
        for m in range(last - first - 1, -1, -1):
            for k in range(m):  # the predictor on m lags, which step m started from
                step_up(phi, k, partial_at(u[first + k], block)[0])
            alpha, slope = partial_at(u[first + m], block)
            d = g[first + m]
            for j in range(m):
                d -= g[first + j] * phi[m - 1 - j]
            step_up(g[first:last], m, alpha)  # the step is its own transpose
            g[first + m] = d * slope * (-1.0 if block % 2 else 1.0)
    return g


@inner
def _term(c: Floats, edges: Integers, block: int, i: int) -> float:
    """The coefficient of the i-th power in one block's polynomial."""
    return 1.0 if i == 0 else float(c[edges[block] + i - 1]) * (1.0 if block % 2 else -1.0)


def factor(c: Floats, edges: Integers, block: int, spacing: int = 1) -> Floats:
    """One block of the coefficients as a polynomial in L^spacing."""
    a = np.zeros((edges[block + 1] - edges[block]) * spacing + 1)
    a[0], a[spacing::spacing] = 1.0, c[edges[block] : edges[block + 1]] * (1 if block % 2 else -1)
    return a
