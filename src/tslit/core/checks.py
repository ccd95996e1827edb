"""Checks on single arguments. Each returns the clean value or raises InputError."""

import math
from collections.abc import Collection
from numbers import Integral, Real

import numpy as np

from tslit.core.arrays import Seed
from tslit.core.errors import InputError

# Far above real use: these turn a slip of the keyboard into an error instead of a frozen machine.
MAX_LENGTH = 100_000_000
MAX_HORIZON = 1_000_000
MAX_LAGS = 10_000_000
MAX_DEGREE = 100_000
_BYTES_AT_LIMIT = 3_900_000_000


def whole_number(value: object, name: str, least: int = 0, most: int = MAX_LENGTH) -> int:
    """An integer from ``least`` to ``most``."""
    if type(value) is int and least <= value <= most:  # the usual case, without the slow test below
        return value
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise InputError(f"{name} must be a whole number, not {value!r}.")
    if not least <= int(value) <= most:
        raise InputError(f"{name} must be from {least} to {most:,}, not {value}.")
    return int(value)


def within_memory(count: int, name: str, most: int = MAX_LENGTH) -> int:
    """A size of which ``most`` fits in 4 GB. Up to 16 times that is allowed if there is memory in proportion."""
    if whole_number(count, name, most=16 * most) > most:
        try:
            np.empty(count * _BYTES_AT_LIMIT // most, np.uint8)  # only reserved, so it costs nothing
        except (MemoryError, ValueError):
            raise InputError(
                f"{name} must be at most {most:,}, not {count:,}. There is not the memory for so many."
            ) from None
    return count


def real_number(value: object, name: str) -> float:
    """A finite number."""
    if isinstance(value, bool) or not isinstance(value, Real) or not abs(float(value)) < math.inf:
        raise InputError(f"{name} must be a finite number, not {value!r}.")
    return float(value)


def non_negative(value: object, name: str) -> float:
    """A finite number, zero or more."""
    number = real_number(value, name)
    if number < 0:
        raise InputError(f"{name} cannot be negative, but is {number:g}.")
    return number


def fraction(value: object, name: str = "level") -> float:
    """A probability strictly between 0 and 1."""
    number = real_number(value, name)
    if not 0 < number < 1:
        hint = f" For {number:g}%, pass {number / 100:g}." if 1 < number < 100 else ""
        raise InputError(f"{name} must be a fraction between 0 and 1, not {number:g}.{hint}")
    return number


def one_of(value: object, name: str, choices: Collection[str]) -> str:
    """One of a few words."""
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} must be {' or '.join(map(repr, choices))}, not {value!r}.")
    return value


def generator(seed: Seed) -> np.random.Generator:
    """The source of randomness that ``seed=`` stands for."""
    if seed is None or isinstance(seed, np.random.Generator):
        return np.random.default_rng(seed)
    if isinstance(seed, bool) or not isinstance(seed, int | np.integer) or seed < 0:
        raise InputError(f"seed must be a whole number from 0 up or a numpy Generator, not {seed!r}.")
    return np.random.default_rng(seed)
