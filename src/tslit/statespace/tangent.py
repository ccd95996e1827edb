"""The derivative of the filter with respect to one parameter. A leading d marks a derivative."""

from typing import NamedTuple

import numpy as np

from tslit.core.arrays import Floats
from tslit.core.jit import in_place, kernel
from tslit.statespace.algebra import dot
from tslit.statespace.diffuse import any_diffuse
from tslit.statespace.recursion import step
from tslit.statespace.system import System, Work, at


class Tangent(NamedTuple):
    """The derivatives of a model, in which the observations are stacked on the state: M = [H; I]."""

    M: Floats
    dM: Floats
    dd: Floats
    dR: Floats
    dF: Floats
    dc: Floats
    dQ: Floats


@kernel
def mean_derivative(F: Floats, dF: Floats, dc: Floats, x: Floats, dx: Floats) -> Floats:
    """The derivative of F x + c."""
    new = np.zeros(len(F))
    for i in range(len(F)):
        new[i] = dot(dF[i], x) + dot(F[i], dx) + dc[i]
    return new


@kernel
def cov_derivative(F: Floats, dF: Floats, dQ: Floats, A: Floats, dP: Floats) -> Floats:
    """The derivative of F P F' + Q, where P = A A'. It is W F' + F W' + dQ, with W = dF P + F dP / 2."""
    W, P_row, new = np.zeros(F.shape), np.zeros(len(A)), np.zeros(dQ.shape)
    for j in range(len(A)):
        for k in range(len(A)):
            P_row[k] = dot(A[j], A[k])
        for i in range(len(F)):
            W[i, j] = dot(dF[i], P_row) + dot(F[i], dP[j]) / 2
    for i in range(len(F)):
        for j in range(len(F)):
            new[i, j] = dot(W[i], F[j]) + dot(F[i], W[j]) + dQ[i, j]
    return new


@in_place
def update_derivative(dm: Floats, dV: Floats, i: int, u: float, S: float, K: Floats) -> float:
    """Differentiate the update on entry i of a vector with covariance V. Returns that of its log-density."""
    du, dS = -float(dm[i]), float(dV[i, i])
    for j in range(i + 1, len(dm)):
        dK = (dV[j, i] - K[j] * dS) / S
        dm[j] += dK * u + K[j] * du
        for k in range(i + 1, len(dm)):
            dV[j, k] -= dK * S * K[k] + K[j] * dV[k, i]
    return -(dS / S * (1 - u * u / S) + 2 * u * du / S) / 2


@in_place
def diffuse_derivative(dm: Floats, dV: Floats, dV_inf: Floats, i: int, work: Work) -> float:
    """The same for a diffuse update, whose gain comes from the infinite part of V."""
    u, S, K, left = work.u[i], work.sd[i] ** 2, work.K[i], work.left[i]
    for j in range(i + 1, len(dm)):
        dK = (dV_inf[j, i] - K[j] * dV_inf[i, i]) / S
        for k in range(i + 1, len(dm)):
            half = K[j] * (dV[k, i] - K[k] * dV[i, i] / 2) + dK * left[k]
            dV[j, k] -= half
            dV[k, j] -= half
    update_derivative(dm, dV_inf, i, u, S, K)
    return float(-dV_inf[i, i] / S / 2)


@kernel
def score(system: System, tangent: Tangent, y: Floats, work: Work, dx: Floats, dP: Floats) -> float:
    """The derivative of the log-likelihood, given those of the first state's mean and covariance."""
    (x, A, B), joint, n, total = work.state, work.joint, y.shape[1], 0.0
    dP_inf = np.zeros(dP.shape)  # P_inf = B B'
    no_R, no_Q = np.zeros(tangent.dR[0].shape), np.zeros(dP.shape)
    for t in range(len(y)):
        M, dM, diffuse = at(tangent.M, t), at(tangent.dM, t), any_diffuse(B)
        dm = mean_derivative(M, dM, at(tangent.dd, t), x, dx)
        dV = cov_derivative(M, dM, at(tangent.dR, t), A, dP)
        dV_inf = cov_derivative(M, dM, no_R, B, dP_inf) if diffuse else no_R
        step(system, t, y[t], work)
        for i in range(n):
            if work.sd[i] > 0:
                total += update_derivative(dm, dV, i, work.u[i], work.sd[i] ** 2, work.K[i])
            elif work.sd[i] < 0:
                total += diffuse_derivative(dm, dV, dV_inf, i, work)
        F, dF = at(system.F, t), at(tangent.dF, t)
        dx = mean_derivative(F, dF, at(tangent.dc, t), joint.m[n:], dm[n:])
        dP = cov_derivative(F, dF, at(tangent.dQ, t), joint.A[n:], dV[n:, n:].copy())
        if diffuse:
            dP_inf = cov_derivative(F, dF, no_Q, joint.B[n:], dV_inf[n:, n:].copy())
    return total
