"""The derivative of the filter with respect to one parameter. A leading d marks a derivative."""

from typing import NamedTuple

import numpy as np

from tslit.core.arrays import Floats
from tslit.core.jit import in_place, kernel
from tslit.statespace.algebra import dot
from tslit.statespace.diffuse import cleaned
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
def column_derivative(m: Floats, dm: Floats, dV: Floats, i: int, S: float, K: Floats) -> float:
    """The same for a column of loadings, whose data are zero. Returns the derivative of -u^2 / 2S."""
    u, du, dS = -float(m[i]), -float(dm[i]), float(dV[i, i])
    for j in range(i + 1, len(m)):
        m[j] += K[j] * u
        dm[j] += (dV[j, i] - K[j] * dS) / S * u + K[j] * du
    return (dS / S * u * u / S - 2 * u * du / S) / 2


@kernel
def transform(F: Floats, dF: Floats, columns: Floats) -> Floats:
    """F x and its derivative, for each pair (x, dx). Those that have died out become zero."""
    new = np.zeros((len(columns), 2, len(F)))
    for c in range(len(columns)):
        x, dx = columns[c, 0, -F.shape[1] :], columns[c, 1, -F.shape[1] :]
        for i in range(len(F)):
            new[c, 0, i] = cleaned(dot(F[i], x), 0.0)
            new[c, 1, i] = cleaned(dot(dF[i], x) + dot(F[i], dx), 0.0)
    return new


@kernel
def score(
    system: System, tangent: Tangent, y: Floats, work: Work, dx: Floats, dP: Floats, columns: Floats
) -> float:
    """The derivative of the log-likelihood, given those of the first state's mean and covariance.

    It is averaged over first means x + L z, where z is standard normal. ``columns`` pairs those of L with zeros.
    """
    (x, A, _), joint, n, total = work.state, work.joint, y.shape[1], 0.0
    for t in range(len(y)):
        M, dM = at(tangent.M, t), at(tangent.dM, t)
        dm = mean_derivative(M, dM, at(tangent.dd, t), x, dx)
        dV = cov_derivative(M, dM, at(tangent.dR, t), A, dP)
        columns = transform(M, dM, columns)
        step(system, t, y[t], work)
        for i in range(n):
            if work.sd[i] > 0:
                S, K = work.sd[i] ** 2, work.K[i]
                for c in range(len(columns)):
                    total += column_derivative(columns[c, 0], columns[c, 1], dV, i, S, K)
                total += update_derivative(dm, dV, i, work.u[i], S, K)
        F, dF = at(system.F, t), at(tangent.dF, t)
        dx = mean_derivative(F, dF, at(tangent.dc, t), joint.m[n:], dm[n:])
        dP = cov_derivative(F, dF, at(tangent.dQ, t), joint.A[n:], dV[n:, n:].copy())
        columns = transform(F, dF, columns)
    return total
