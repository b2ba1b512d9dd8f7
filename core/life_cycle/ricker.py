"""The Ricker curve, by least squares of ln(R/S) = a - bS."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import lambertw, stdtrit

from core.base.estimate import Estimate
from core.base.rows import Array


@dataclass(frozen=True)
class Ricker:
    a: Estimate
    b: Estimate
    sigma: float

    @property
    def _mean_a(self) -> float:
        # exp(a - bS) is the median; bands give the mean, so the two are compared as means.
        return self.a.estimate + self.sigma**2 / 2

    def mean_recruits(self, spawners: Array) -> Array:
        return spawners * np.exp(self._mean_a - self.b.estimate * spawners)

    @property
    def best_escapement(self) -> float:
        """The escapement of greatest mean catch (Scheuerell 2016); NaN if the curve has none."""
        if self.b.estimate <= 0 or self._mean_a <= 0:
            return math.nan
        return float((1 - lambertw(math.exp(1 - self._mean_a)).real) / self.b.estimate)


def fit_ricker(spawners: Array, recruits: Array) -> Ricker:
    productivity, offset, df = np.log(recruits / spawners), spawners - spawners.mean(), len(spawners) - 2
    slope = float(offset @ productivity / (offset @ offset))
    a = float(productivity.mean() - slope * spawners.mean())
    sigma = math.sqrt(np.sum((productivity - a - slope * spawners) ** 2) / df)

    def with_interval(value: float, se: float) -> Estimate:
        margin = float(stdtrit(df, 0.975)) * se
        return Estimate(value, value - margin, value + margin, se)

    slope_se = sigma / math.sqrt(offset @ offset)
    return Ricker(
        with_interval(a, slope_se * math.sqrt(np.mean(spawners**2))), with_interval(-slope, slope_se), sigma
    )
