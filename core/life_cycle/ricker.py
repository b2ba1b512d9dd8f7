"""The Ricker curve, by least squares of ln(R/S) = a - bS."""

import math
from typing import Any

import numpy as np

from core.base.estimate import Z_95, Estimate
from core.base.frozen import frozen
from core.base.rows import Array
from core.base.special import stdtrit, wrightomega


@frozen(eq=True)
class Ricker:
    a: Estimate
    b: Estimate
    sigma: float
    correlation: float  # between the errors of a and b

    @property
    def _mean_a(self) -> float:
        # exp(a - bS) is the median; bands give the mean, so the two are compared as means.
        return self.a.estimate + self.sigma**2 / 2

    def mean_recruits(self, spawners: Array) -> Array:
        return spawners * np.exp(self._mean_a - self.b.estimate * spawners)

    @property
    def best_escapement(self) -> float:
        """The escapement of greatest mean catch; NaN if the curve has none."""
        return (
            float(_best(self._mean_a, self.b.estimate))
            if self.b.estimate > 0 and self._mean_a > 0
            else math.nan
        )

    @property
    def greatest_catch(self) -> float:
        return float(self.mean_recruits(np.array(self.best_escapement))) - self.best_escapement

    @property
    def cautions(self) -> tuple[str, ...]:
        if self.b.lower > 0:
            return ()
        return (
            "These broods do not show clearly that survival falls with crowding, "
            "so the escapement of greatest catch is poorly known.",
        )

    def best_interval(self) -> Estimate:
        """From seeded draws of a and b. There is no upper limit if b may be zero."""
        first, second = np.random.default_rng(0).standard_normal((2, 4_000))
        a = self._mean_a + (self.a.upper - self.a.estimate) / Z_95 * first
        b = self.b.estimate + (self.b.upper - self.b.estimate) / Z_95 * (
            self.correlation * first + math.sqrt(1 - self.correlation**2) * second
        )
        draws = np.sort(np.where(b > 0, _best(np.maximum(a, 1e-9), np.maximum(b, 1e-30)), np.nan))
        return Estimate(self.best_escapement, float(draws[100]), float(draws[-101]))


def _best(a: Any, b: Any) -> Any:
    """Where the curve's slope is 1 (Scheuerell 2016). Wright's omega of x is Lambert's W of exp(x)."""
    return (1 - wrightomega(1 - a)) / b


def fit_ricker(spawners: Array, recruits: Array) -> Ricker:
    """Ordinary least squares of ln(R/S) = a - bS, with t intervals on n - 2 degrees of freedom."""
    productivity, offset, df = np.log(recruits / spawners), spawners - spawners.mean(), len(spawners) - 2
    slope = float(offset @ productivity / (offset @ offset))
    a = float(productivity.mean() - slope * spawners.mean())
    sigma = math.sqrt(np.sum((productivity - a - slope * spawners) ** 2) / df)

    def with_interval(value: float, se: float) -> Estimate:
        margin = float(stdtrit(df, 0.975)) * se
        return Estimate(value, value - margin, value + margin, se)

    slope_se = sigma / math.sqrt(offset @ offset)
    return Ricker(
        with_interval(a, slope_se * math.sqrt(np.mean(spawners**2))),
        with_interval(-slope, slope_se),
        sigma,
        min(1.0, float(spawners.mean() / math.sqrt(np.mean(spawners**2)))),
    )
