"""Kaplan-Meier curves with Greenwood's variance, and the log-rank test, as R's survival package gives them."""

import math

import numpy as np

from core.base.estimate import Z_95, Estimate
from core.base.frozen import frozen
from core.base.rows import Array
from core.base.special import chdtrc
from core.trial.fates import Fates

_TOLERANCE = 1e-8


@frozen()
class Curve:
    """Survival from each of `time` until the next."""

    time: Array
    survival: Array
    log_variance: Array  # of log(survival); NaN if the number of fish is not known
    at_risk: Array  # the fish in the test just before each time

    def limits(self) -> tuple[Array, Array]:
        with np.errstate(invalid="ignore", over="ignore"):
            spread = np.exp(Z_95 * np.sqrt(self.log_variance))
            alive = np.where(self.survival > 0, self.survival, np.nan)
            return alive / spread, np.minimum(1, alive * spread)

    def _index(self, times: Array | float) -> Array:
        return np.asarray(np.searchsorted(self.time, times, "right") - 1)

    def dead_at(self, time: float) -> Estimate:
        """The share dead; NaN after the last check, unless all had died."""
        if time > self.time[-1] and self.survival[-1] > 0:
            return Estimate(math.nan)
        index, (lower, upper) = self._index(time), self.limits()
        return Estimate(float(1 - self.survival[index]), float(1 - upper[index]), float(1 - lower[index]))

    def at_risk_at(self, times: Array) -> Array:
        """The fish that had neither died nor left before each time."""
        return np.append(self.at_risk, 0)[np.searchsorted(self.time, times)]

    def time_to(self, share_dead: float) -> Estimate:
        """When mortality first reaches the share, with Brookmeyer and Crowley's interval."""
        return Estimate(*(self._crossing(curve, 1 - share_dead) for curve in (self.survival, *self.limits())))

    def _crossing(self, survival: Array, level: float) -> float:
        reached, passed = (
            np.flatnonzero(survival < level + _TOLERANCE),
            np.flatnonzero(survival < level - _TOLERANCE),
        )
        if not len(reached):
            return math.nan
        return float(self.time[reached[0]] + self.time[passed[0] if len(passed) else reached[0]]) / 2

    def corrected(self, control: "Curve") -> "Curve":
        """Abbott's (p - c)/(1 - c), which is survival over the control's survival."""
        time = np.union1d(self.time, control.time)
        time = time[time <= min(self.time[-1], control.time[-1])]
        time = time[(control.survival[control._index(time)] > 0) | (time == 0)]
        own, other = self._index(time), control._index(time)
        ratio = self.survival[own] / np.maximum(control.survival[other], 1e-300)
        variance = self.log_variance[own] + control.log_variance[other]
        return Curve(time, np.minimum(1, ratio), variance, self.at_risk_at(time))


def _tallies(deaths: Fates, times: Array) -> tuple[Array, Array]:
    """Deaths at each time, and the fish at risk just before it."""
    place = np.searchsorted(times, deaths.time, "right") - 1
    leaving = np.bincount(place, deaths.fish, len(times))
    return np.bincount(place, deaths.fish * deaths.died, len(times)), np.cumsum(leaving[::-1])[::-1]


def kaplan_meier(deaths: Fates) -> Curve:
    """S(t) = prod(1 - d/n) over the times up to t, and var log S = sum d/(n(n - d)).

    Kaplan and Meier (1958); Greenwood (1926).
    """
    times = np.union1d(deaths.time, [0.0])
    dead, at_risk = _tallies(deaths, times)
    left = np.maximum(at_risk - dead, 0)
    with np.errstate(divide="ignore"):
        variance = np.cumsum(dead / (at_risk * left))
    variance = variance if deaths.counts_known else np.full(len(times), np.nan)
    return Curve(times, np.cumprod(left / at_risk), variance, at_risk)


@frozen(eq=True)
class LogRank:
    chi2: float
    df: int
    p: float
    stratified: bool = False  # by block


def _excess_deaths(groups: list[Fates]) -> tuple[Array, Array]:
    """Each group's deaths less those expected, and their hypergeometric covariance."""
    times = np.unique(np.concatenate([[0.0], *(group.time[group.died] for group in groups)]))
    dead, at_risk = np.array([_tallies(group, times) for group in groups]).transpose(1, 0, 2)
    all_dead, all_at_risk = dead.sum(axis=0), at_risk.sum(axis=0)
    share = at_risk / all_at_risk
    weight = all_dead * (all_at_risk - all_dead) / np.maximum(all_at_risk - 1, 1)
    return dead.sum(axis=1) - share @ all_dead, np.diag(share @ weight) - (share * weight) @ share.T


def log_rank(fates: Fates, group: Array, block: Array) -> LogRank | None:
    """chi2 = U'V^-U, with the excess deaths U and their covariance V summed over blocks (Mantel 1966).

    `group` and `block` are codes for each entry. None if no deaths can be compared.
    """
    count, blocks = int(group.max()) + 1, np.unique(block)
    excess, covariance = np.zeros(count), np.zeros((count, count))
    for code in blocks:
        own, own_group = fates[block == code], group[block == code]
        present = np.unique(own_group)
        part = _excess_deaths([own[own_group == member] for member in present])
        excess[present] += part[0]
        covariance[np.ix_(present, present)] += part[1]
    values, vectors = np.linalg.eigh(covariance)
    used = values > 1e-9 * max(values.max(), 1e-3)
    if not used.any():
        return None
    chi2 = round(float(np.sum((excess @ vectors[:, used]) ** 2 / values[used])), 12)
    return LogRank(chi2, int(used.sum()), float(chdtrc(used.sum(), chi2)), stratified=len(blocks) > 1)
