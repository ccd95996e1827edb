"""The distributions that a forecast can have at each of its steps."""

import math
from dataclasses import dataclass
from statistics import NormalDist
from typing import Protocol

import numpy as np

from tslit.core.arrays import Floats


class Distribution(Protocol):
    """The distribution of a series at each future step. A new kind of forecast supplies one of these."""

    def mean(self) -> Floats: ...

    def stderr(self) -> Floats: ...

    def quantile(self, probability: float) -> Floats: ...


@dataclass(frozen=True, eq=False)
class Normal:
    centre: Floats
    spread: Floats

    def mean(self) -> Floats:
        return self.centre

    def stderr(self) -> Floats:
        return self.spread

    def quantile(self, probability: float) -> Floats:
        return self.centre + NormalDist().inv_cdf(probability) * self.spread


@dataclass(frozen=True, eq=False)
class Student(Normal):
    """The same mean and standard deviation, with the tails of a t distribution."""

    nu: float

    def quantile(self, probability: float) -> Floats:
        from scipy.special import stdtrit  # slow to import

        return self.centre + float(stdtrit(self.nu, probability)) * math.sqrt(1 - 2 / self.nu) * self.spread


@dataclass(frozen=True, eq=False)
class Empirical:
    """The distribution of simulated paths, which are the columns."""

    paths: Floats

    def mean(self) -> Floats:
        return np.asarray(self.paths.mean(axis=1))

    def stderr(self) -> Floats:
        return np.asarray(self.paths.std(axis=1))

    def quantile(self, probability: float) -> Floats:
        return np.quantile(self.paths, probability, axis=1)
