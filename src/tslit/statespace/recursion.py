"""The Kalman filter's loop over dates, which the likelihood, smoother, forecasts and score all run."""

import math

from tslit.core.arrays import Floats
from tslit.core.jit import in_place, inlined
from tslit.statespace.algebra import FIRST, add, affine, assign, dot, magnitude, negligible
from tslit.statespace.diffuse import any_diffuse, predict_diffuse, separate, update_diffuse
from tslit.statespace.steps import compress, predict, update
from tslit.statespace.system import System, Work, at

LOG_2PI = math.log(2 * math.pi)
_SETTLED = 1e-12  # the change in P at one date, as a correlation
_MISMATCH = 1e-8  # the relative error allowed in a value that the model fixes exactly


@inlined
def observe(system: System, t: int, y: Floats, work: Work, diffuse: bool) -> float:
    """Stack y on the predicted state and condition on its entries in turn. Returns their log-density."""
    H, d, C = at(system.H, t), at(system.d, t), at(system.C, t)
    (x, state_A, state_B), (m, A, B), K = work.state, work.joint, work.K
    n, logdensity = len(y), 0.0
    predict(H, d, C, x, state_A, m, A)
    for j in range(len(x)):
        m[n + j] = x[j]
        assign(A[n + j], state_A[j])
        assign(B[n + j], state_B[j])
    if diffuse:
        predict_diffuse(H, work.H_scale, state_B, B)

    for i in range(n):
        u, S, sd = y[i] - m[i], dot(A[i], A[i]), 0.0
        size = magnitude(H[i], work.spread) + math.sqrt(dot(C[i], C[i]))
        if math.isnan(y[i]):
            pass
        elif diffuse and any_diffuse(B[i : i + 1]):
            sd = -update_diffuse(m, A, B, i, u, K[i], work.left[i])
            logdensity -= LOG_2PI / 2 + math.log(-sd)
            for j in range(len(work.spread)):  # the state takes over this entry's rounding error too
                work.spread[j] += abs(K[i, n + j]) * size
        elif not negligible(S, size):
            update(m, A, i, u, K[i])
            sd = math.sqrt(S)
            logdensity -= (LOG_2PI + math.log(S) + u * u / S) / 2
        elif abs(u) > _MISMATCH * (abs(y[i]) + magnitude(x, H[i]) + size):
            logdensity = -math.inf
        work.u[i], work.sd[i] = u, sd
    return logdensity


@inlined
def advance(system: System, t: int, work: Work, diffuse: bool) -> None:
    """Turn the filtered state of date t into the predicted state of date t + 1."""
    F, c, G = at(system.F, t), at(system.c, t), at(system.G, t)
    (x, A, B), joint, n, r = work.state, work.joint, len(work.u), len(F)
    predict(F, c, G, joint.m[n:], joint.A[n:], x, work.wide)
    for j in range(r, len(x)):
        x[j] = joint.m[n + j]
        assign(work.wide[j], joint.A[n + j])
        assign(B[j], joint.B[n + j])
    if diffuse:
        predict_diffuse(F, work.F_scale, joint.B[n:], B)
        separate(B, r)
    for j in range(r):
        work.size[j] = magnitude(F[j], work.spread) + math.sqrt(dot(G[j], G[j]))
        assign(work.before[j], A[j])
    compress(work.wide, work.size, A)


@inlined
def step(system: System, t: int, y: Floats, work: Work) -> float:
    """One date of the filter. Returns the log-density of y given the past."""
    A, r = work.state.A, len(work.spread)
    for j in range(r):
        work.spread[j] = math.sqrt(dot(A[j], A[j]))
    diffuse = any_diffuse(work.state.B[:r])
    logdensity = observe(system, t, y, work, diffuse)
    advance(system, t, work, diffuse)
    return logdensity


@in_place
def settled(A: Floats, before: Floats, spread: Floats) -> bool:
    """Whether the last step left the covariance A A' as it was."""
    for i in range(len(before)):
        for j in range(i + 1):
            change = dot(A[i], A[j]) - dot(before[i], before[j])
            if not abs(change) <= _SETTLED * spread[i] * spread[j]:
                return False
    return True


@in_place
def steady_state_loglik(system: System, first: int, y: Floats, work: Work) -> tuple[int, float]:
    """Filter with the gains fixed, up to the next gap. Returns its date and the log-likelihood so far."""
    F, H, x, m, K, sd = system.F[0], system.H[0], work.state.m, work.joint.m, work.K, work.sd
    n, filtered = len(H), m[len(H) :]
    constant = total = 0.0
    for i in range(n):
        constant += LOG_2PI + 2 * math.log(sd[i])
    for t in range(first, len(y)):
        affine(H, x, at(system.d, t), m)
        for j in range(len(x)):
            filtered[j] = x[j]
        squares = 0.0
        for i in range(n):
            u = y[t, i] - m[i]
            add(m, u, K[i])
            squares += (u / sd[i]) ** 2
        if math.isnan(squares):
            return t, total
        affine(F, filtered, at(system.c, t), x)
        total -= (constant + squares) / 2
    return len(y), total


@in_place
def log_likelihood(system: System, y: Floats, work: Work) -> float:
    """The sum of the log-densities, by the steady state wherever the filter has reached it."""
    constant = len(system.F) + len(system.G) + len(system.H) + len(system.C) == 4
    t, total = FIRST, 0.0
    while t < len(y):
        steady = constant and not any_diffuse(work.state.B)
        total += step(system, t, y[t], work)
        t += 1
        for i in range(len(work.sd)):
            steady = steady and work.sd[i] > 0
        if steady and settled(work.state.A, work.before, work.spread):
            t, more = steady_state_loglik(system, t, y, work)
            total += more
    return total
