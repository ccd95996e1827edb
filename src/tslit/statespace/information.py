"""What the data say of the diffuse shocks delta, as the triangular factor of a least-squares problem.

The data so far weight delta by exp(-|R delta - q|^2 / 2). A shock is *revealed* once its entry on the diagonal of
R is not zero. The rows and columns of the others are zero.
"""

import math
from typing import NamedTuple

import numpy as np

from tslit.core.arrays import Floats
from tslit.core.jit import in_place


class Information(NamedTuple):
    R: Floats  # [R q], above a spare row for the next observation
    error: Floats  # the variance of the rounding error in each entry of R, in units of the machine's epsilon
    inverse: Floats  # of R, above a spare row; written by condition_number


def no_information(k: int) -> Information:
    return Information(np.zeros((k + 1, k + 1)), np.zeros((k + 1, k)), np.zeros((k + 1, k)))


@in_place
def rank(R: Floats) -> int:
    """How many shocks are revealed."""
    count = 0
    for j in range(len(R) - 1):
        count += R[j, j] != 0
    return count


@in_place
def rotate_rows(information: Information, a: int, b: int) -> None:
    """The Givens rotation of rows a and b that makes R[b, a] zero."""
    R, error, _ = information
    length = math.hypot(R[a, a], R[b, a])
    cos, sin = R[a, a] / length, R[b, a] / length
    for j in range(a, len(R)):
        R[a, j], R[b, j] = cos * R[a, j] + sin * R[b, j], cos * R[b, j] - sin * R[a, j]
    R[b, a] = 0.0
    for j in range(error.shape[1]):
        upper, lower = error[a, j], error[b, j]
        error[a, j] = cos * cos * upper + sin * sin * lower + R[a, j] ** 2
        error[b, j] = cos * cos * lower + sin * sin * upper


@in_place
def add_row(information: Information) -> float:
    """Rotate the spare row into the triangle. Returns what is left of it: the recursive residual."""
    R, k = information.R, len(information.R) - 1
    for j in range(k):
        if R[k, j] != 0:
            rotate_rows(information, j, k)
    return float(R[k, k])


@in_place
def rotate_columns(information: Information, a: int, b: int, cos: float, sin: float) -> None:
    """Follow a rotation of two revealed shocks with none between them, and make R triangular again."""
    R, error, _ = information
    for i in range(len(R) - 1):
        R[i, a], R[i, b] = cos * R[i, a] - sin * R[i, b], cos * R[i, b] + sin * R[i, a]
        left, right = error[i, a], error[i, b]
        error[i, a] = cos * cos * left + sin * sin * right
        error[i, b] = cos * cos * right + sin * sin * left
    rotate_rows(information, a, b)


@in_place
def eliminate(information: Information, j: int, value: float) -> float:
    """Set the last revealed shock j to a value. Returns the residual of the row that this frees."""
    R, error, _ = information
    k = len(R) - 1
    for i in range(k):
        R[i, k] -= R[i, j] * value
        R[i, j] = error[i, j] = error[j, i] = 0.0
    residual, R[j, k] = R[j, k], 0.0
    return float(residual)


@in_place
def condition_number(information: Information) -> tuple[float, int]:
    """By how much rounding errors are magnified in det R, and the row that contributes most.

    Unlike the ratio of singular values, this does not change with the units of a shock or the weight of a row.
    """
    R, error, inverse = information
    k, total, most, weakest = len(R) - 1, 0.0, 0.0, 0
    for i in range(k):
        share = 0.0
        for j in range(k - 1, -1, -1):  # column i of the inverse, by back substitution
            entry = 0.0
            if j <= i and R[i, i] != 0 and R[j, j] != 0:
                entry = 1.0 if j == i else 0.0
                for later in range(j + 1, i + 1):
                    entry -= R[j, later] * inverse[later, i]
                entry /= R[j, j]
            inverse[j, i] = entry
            share += entry * error[i, j] * entry
        total += share
        if share > most:
            most, weakest = share, i
    return math.sqrt(total), weakest
