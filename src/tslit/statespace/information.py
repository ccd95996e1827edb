"""What the data say of the diffuse shocks delta, as the triangular factor of a least-squares problem.

The data so far weight delta by exp(-|U delta - q|^2 / 2). A shock is *revealed* once its entry on the diagonal of
U is not zero. The rows and columns of the others are zero.
"""

import math
from typing import NamedTuple

import numpy as np

from tslit.core.arrays import Floats
from tslit.core.jit import in_place


class Information(NamedTuple):
    U: Floats  # [U q], above a spare row for the next observation
    error: Floats  # the variance of the rounding error in each entry of U, in units of the machine's epsilon
    inverse: Floats  # of U, above a spare row; written by condition_number


def no_information(k: int) -> Information:
    return Information(np.zeros((k + 1, k + 1)), np.zeros((k + 1, k)), np.zeros((k + 1, k)))


@in_place
def rank(U: Floats) -> int:
    """How many shocks are revealed."""
    count = 0
    for j in range(len(U) - 1):
        count += U[j, j] != 0
    return count


@in_place
def rotate_rows(information: Information, a: int, b: int) -> None:
    """The Givens rotation of rows a and b that makes U[b, a] zero."""
    U, error, _ = information
    length = math.hypot(U[a, a], U[b, a])
    cos, sin = U[a, a] / length, U[b, a] / length
    for j in range(a, len(U)):
        U[a, j], U[b, j] = cos * U[a, j] + sin * U[b, j], cos * U[b, j] - sin * U[a, j]
    U[b, a] = 0.0
    for j in range(error.shape[1]):
        upper, lower = error[a, j], error[b, j]
        error[a, j] = cos * cos * upper + sin * sin * lower + U[a, j] ** 2
        error[b, j] = cos * cos * lower + sin * sin * upper


@in_place
def add_row(information: Information) -> float:
    """Rotate the spare row into the triangle. Returns what is left of it: the recursive residual."""
    U, k = information.U, len(information.U) - 1
    for j in range(k):
        if U[k, j] != 0:
            rotate_rows(information, j, k)
    return float(U[k, k])


@in_place
def rotate_columns(information: Information, a: int, b: int, cos: float, sin: float) -> None:
    """Follow a rotation of two revealed shocks with none between them, and make U triangular again."""
    U, error, _ = information
    for i in range(len(U) - 1):
        U[i, a], U[i, b] = cos * U[i, a] - sin * U[i, b], cos * U[i, b] + sin * U[i, a]
        left, right = error[i, a], error[i, b]
        error[i, a] = cos * cos * left + sin * sin * right
        error[i, b] = cos * cos * right + sin * sin * left
    rotate_rows(information, a, b)


@in_place
def eliminate(information: Information, j: int, value: float) -> float:
    """Set the last revealed shock j to a value. Returns the residual of the row that this frees."""
    U, error, _ = information
    k = len(U) - 1
    for i in range(k):
        U[i, k] -= U[i, j] * value
        U[i, j] = error[i, j] = error[j, i] = 0.0
    residual, U[j, k] = U[j, k], 0.0
    return float(residual)


@in_place
def condition_number(information: Information) -> tuple[float, int]:
    """By how much rounding errors are magnified in det U, and the row that contributes most.

    Unlike the ratio of singular values, this does not change with the units of a shock or the weight of a row.
    """
    U, error, inverse = information
    k, total, most, weakest = len(U) - 1, 0.0, 0.0, 0
    for i in range(k):
        share = 0.0
        for j in range(k - 1, -1, -1):  # column i of the inverse, by back substitution
            entry = 0.0
            if j <= i and U[i, i] != 0 and U[j, j] != 0:
                entry = 1.0 if j == i else 0.0
                for later in range(j + 1, i + 1):
                    entry -= U[j, later] * inverse[later, i]
                entry /= U[j, j]
            inverse[j, i] = entry
            share += entry * error[i, j] * entry
        total += share
        if share > most:
            most, weakest = share, i
    return math.sqrt(total), weakest
