"""The gradient of the exact likelihood, by the chain rule applied from the last step back to the first.

d_x is the derivative of the objective with respect to x. One backward pass gives it for every
coefficient at about the cost of one likelihood, where finite differences cost one for each.
"""

import numpy as np

from tslit.core.arrays import Floats
from tslit.core.jit import inner
from tslit.process.autocovariance import by_levinson, continued, ma_autocovariances
from tslit.process.levinson import step_down


@inner
def filter_adjoint(
    phi: Floats, K: Floats, last_L: Floats, S: Floats, heads: Floats, w: Floats, z: Floats
) -> tuple[Floats, Floats, float]:
    """Derivatives with respect to phi and the first K and S, of (log(z'z) + mean(log S)) / 2.

    ``whiten`` turned w into z and ended with this K and L. Its steps can be undone, so no earlier
    gain was stored. A vector that moved one place a step is a sliding window here.
    """
    n, r = len(w), len(phi)
    squares, d_S, moving = 0.0, 0.0, 0
    for t in range(n):
        squares += z[t] * z[t]
        moving = t + 1 if heads[t] != 0.0 else moving  # after that the gain had settled
    L, d_L, d_a = np.zeros(moving + r), np.zeros(moving + r), np.zeros(n + r)
    d_K, d_phi = np.zeros(r), np.zeros(r)
    for i in range(r):
        L[moving + i] = last_L[i]

    for t in range(n - 1, -1, -1):
        precision, ahead = 1.0 / S[t], np.uint64(t + 1)  # unsigned, or each index is checked for a minus sign
        if t < moving:
            head, alpha = heads[t], heads[t] * precision
            undo, d_alpha, d_head = 1.0 / (1.0 - alpha * alpha), 0.0, 0.0
            for i in range(np.uint64(r)):
                moved, gain = (L[ahead + i] + alpha * K[i]) * undo, (K[i] + alpha * L[ahead + i]) * undo
                d_moved = d_L[ahead + i] - alpha * d_K[i]
                d_alpha -= d_L[ahead + i] * gain + d_K[i] * moved
                d_head += d_moved * phi[i]
                d_phi[i] += d_moved * head
                d_K[i] -= alpha * d_L[ahead + i]
                K[i], L[ahead + i], d_L[ahead + i] = gain, moved - phi[i] * head, d_moved
            d_alpha -= d_S * head
            L[t], d_L[t] = head, d_head - d_S * alpha + d_alpha * precision
            d_S -= d_alpha * alpha * precision

        weight = z[t] * np.sqrt(precision)  # v / S
        predicted, d_weight, d_predicted = w[t] - weight * S[t], 0.0, 0.0
        for i in range(np.uint64(r)):
            d_weight += d_a[ahead + i] * K[i]
            d_predicted += d_a[ahead + i] * phi[i]
            d_K[i] += d_a[ahead + i] * weight
            d_phi[i] += d_a[ahead + i] * predicted
        d_a[t] = d_predicted - d_weight * precision - weight * (1.0 / squares)
        d_S += (0.5 / n - d_weight * weight) * precision - weight * weight * (0.5 / squares)

    for i in range(r):
        d_K[i] += d_L[i]  # L began as a copy of K
    return d_phi, d_K, d_S


@inner
def start_adjoint(
    ar: Floats, theta: Floats, gamma: Floats, d_phi: Floats, d_K: Floats, d_S: float
) -> tuple[Floats, Floats]:
    """Carry those derivatives back through ``first_gain`` and the autocovariances, to ar and theta."""
    p, q, r = len(ar), len(theta) - 1, len(d_K)
    c, g = ma_autocovariances(theta), continued(ar, by_levinson(ar), r + q)
    d_g, d_gamma, d_theta, d_ar = np.zeros(len(g)), np.zeros(r + 1), np.zeros(q + 1), np.zeros(p)

    d_gamma[0] = d_S
    for i in range(r):
        d_gamma[i + 1] += d_K[i]
    for j in range(p):
        d_ar[j] = d_phi[j]
        for i in range(j + 1, r):
            d_gamma[i - j] -= ar[j] * d_K[i]
            d_ar[j] -= gamma[i - j] * d_K[i]

    for j in range(q + 1):  # lags j and -j together
        d_c, half = 0.0, 0.5 if j == 0 else 1.0
        for k in range(r + 1):
            d_c += half * d_gamma[k] * (g[abs(k - j)] + g[k + j])
        for k in range(r + 1 if c[j] != 0.0 else 0):
            d_g[abs(k - j)] += half * d_gamma[k] * c[j]
            d_g[k + j] += half * d_gamma[k] * c[j]
        for i in range(q + 1 - j):
            d_theta[i] += d_c * theta[i + j]
            d_theta[i + j] += d_c * theta[i]

    for k in range(len(g) - 1, p, -1):
        for j in range(p):
            d_g[k - 1 - j] += ar[j] * d_g[k]
    transposed_yule_walker(ar, d_g)
    for k in range(len(g)):  # d_g[k] is now the multiplier of the k-th Yule-Walker equation
        for j in range(p):
            d_ar[j] += d_g[k] * g[abs(k - 1 - j)]
    return d_ar, d_theta


@inner
def transposed_yule_walker(ar: Floats, b: Floats) -> None:
    """Overwrite b[0], ..., b[p] with the solution of A'x = b, where A is the Yule-Walker system's matrix."""
    phi = ar.copy()
    for m in range(len(ar), 0, -1):
        step_down(phi, m - 1)
        for i in range(1, m):
            b[m - i] += b[m] * phi[i - 1]
    for m in range(1, len(ar) + 1):
        alpha = phi[m - 1]
        for j in range(m // 2 + 1 if alpha != 0.0 else 0):
            near, far = b[j], b[m - j]
            b[j], b[m - j] = (
                (near + alpha * far) / (1.0 - alpha * alpha),
                (far + alpha * near) / (1.0 - alpha * alpha),
            )
