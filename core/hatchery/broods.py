"""The brood table: how much of each release came back, at what ages, and how that has varied."""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

from core.base.errors import NoData
from core.base.estimate import Estimate
from core.base.fields import validate
from core.base.frozen import frozen
from core.base.rows import Array
from core.base.special import stdtrit
from core.base.wording import listed
from core.hatchery.inputs import HatcheryInputs
from core.hatchery.programme_inputs import is_programme
from core.hatchery.returns import Returns, assumed_ages, read_releases, read_runs, with_ages_filled

FEWEST_FOR_SPREAD = 5  # complete broods
_FEWEST_FOR_CORRELATION = 8  # pairs of successive broods
_NEGLIGIBLE = 0.01  # of the return: a brood that lacks only so rare an age is complete
_ODD = 4  # times, or parts of, the median


@frozen(kw_only=True)
class BroodTable:
    """Arrays by brood. NaN is not known. Survival is the smolt-to-adult return, jacks included."""

    broods: Array
    ages: Array
    counts: Array  # [brood, age]
    released: Array
    age_shares: Array
    has_own_ages: bool  # if not, the ages are assumed
    is_complete: Array
    doubts: tuple[str, ...] = ()  # those of the cautions that are about the releases
    cautions: tuple[str, ...] = ()

    @property
    def returned(self) -> Array:
        """So far."""
        return np.where(self.share_seen > 0, np.nansum(self.counts, axis=1), np.nan)

    @property
    def share_seen(self) -> Array:
        """The share of a brood's return that its known ages usually make."""
        return np.isfinite(self.counts) @ self.age_shares

    @property
    def expanded(self) -> Array:
        """The whole return: Σ R(b, a) / Σ p(a), both over the known ages."""
        return self.returned / np.where(self.is_complete | (self.share_seen == 0), 1, self.share_seen)

    @property
    def survival(self) -> Array:
        return self.expanded / np.where(self.released > 0, self.released, np.nan)

    @property
    def is_measured(self) -> Array:
        """Complete, and with a release: only these broods enter averages."""
        return self.is_complete & (self.released > 0)

    @property
    def log_survival(self) -> Array:
        """Half a fish is added, so that a brood of which none returned has a logarithm."""
        return np.log((self.expanded + 0.5) / np.where(self.released > 0, self.released, np.nan))

    @property
    def pooled_survival(self) -> Estimate:
        """Σ returned / Σ released, with the ratio estimator's t interval, taking broods as independent."""
        returned, released = self.returned[self.is_measured], self.released[self.is_measured]
        if not (broods := len(returned)):
            return Estimate(math.nan)
        pooled = float(returned.sum() / released.sum())
        if broods < 3:
            return Estimate(pooled)
        se = float(np.std(returned - pooled * released, ddof=1) / math.sqrt(broods) / released.mean())
        reach = float(stdtrit(broods - 1, 0.975)) * se
        return Estimate(pooled, max(0, pooled - reach), pooled + reach, se)

    @property
    def overall_survival(self) -> float:
        """The survival that accounts for every fish counted: Σ returned / Σ (released × share seen).

        An incomplete brood counts as far as it has come back. NaN until one brood is complete.
        """
        used = (self.released > 0) & (self.share_seen > 0)
        exposed = self.released * np.where(self.is_complete, 1, self.share_seen)
        return float(self.returned[used].sum() / exposed[used].sum()) if self.is_measured.any() else math.nan

    @property
    def spread(self) -> float:
        """The standard deviation of log survival. NaN with too few broods."""
        logs = self.log_survival[self.is_measured]
        return float(np.std(logs, ddof=1)) if len(logs) >= FEWEST_FOR_SPREAD else math.nan

    @property
    def autocorrelation(self) -> float:
        """Of log survival at a lag of one brood, as R's `acf` has it. NaN with too few successive broods."""
        measured = self.is_measured
        pairs = measured[1:] & measured[:-1]
        if pairs.sum() < _FEWEST_FOR_CORRELATION:
            return math.nan
        off = self.log_survival - self.log_survival[measured].mean()
        squares = np.sum(off[measured] ** 2)
        return float(np.sum((off[1:] * off[:-1])[pairs]) / squares) if squares > 1e-12 else 0.0

    @property
    def trend(self) -> Estimate:
        """The change in survival from one brood to the next, as a share: exp(slope of log survival) - 1.

        Successive broods are alike, so the n broods count as n (1 - r) / (1 + r), where r is the lag-one
        correlation of the residuals, if that is positive.
        """
        years, logs = self.broods[self.is_measured], self.log_survival[self.is_measured]
        if len(years) < FEWEST_FOR_SPREAD:
            return Estimate(math.nan)
        years, logs = years - years.mean(), logs - logs.mean()
        slope = years @ logs / (years @ years)
        residuals = logs - slope * years
        squares = residuals @ residuals
        alike = max(0, residuals[1:] @ residuals[:-1] / squares) if squares > 1e-12 else 0
        freedom = max(2, len(years) * (1 - alike) / (1 + alike) - 2)
        se = math.sqrt(squares / freedom / (years @ years))
        reach = stdtrit(freedom, 0.975) * se
        return Estimate(math.expm1(slope), math.expm1(slope - reach), math.expm1(slope + reach), se)

    @property
    def trend_line(self) -> Array:
        """Survival along that trend, for the broods that were measured."""
        years, logs = self.broods[self.is_measured], self.log_survival[self.is_measured]
        return np.asarray(np.exp(logs.mean() + math.log1p(self.trend.estimate) * (years - years.mean())))


def _cells(returns: Returns, assumed: dict[int, float]) -> tuple[Array, dict[int, Array], list[str]]:
    """The ages, each brood's counts at them, and what had to be assumed."""
    if len(returns.ages):
        ages, shares, counts = returns.ages, returns.age_shares, with_ages_filled(returns)
        filled = returns.years[np.isfinite(counts).any(axis=1) & np.isnan(returns.counts).all(axis=1)]
        note = f"The fish of {listed(filled, 4)} have no ages, so the mean ages of the other years are assumed."
        cautions = [note] if len(filled) else []
    elif assumed:
        ages, shares = np.array(list(assumed)), np.array(list(assumed.values()))
        counts = returns.totals[:, None] * shares
        note = (
            "The fish have no ages, so each year's are put to broods by the assumed ages at return. That blurs "
            "good and bad broods together, and understates how much survival varies."
        )
        cautions = [note] if len(ages) > 1 and len(returns.years) else []
    else:
        raise NoData(
            "These fish have no ages. Choose the species, so that they can be put to broods.",
            "programme.species",
        )
    by_brood = {brood: total * shares for brood, total in returns.brood_totals.items()}
    for year, age in np.argwhere(np.isfinite(counts)):
        brood = int(returns.years[year] - ages[age])
        if brood not in returns.brood_totals:
            by_brood.setdefault(brood, np.full(len(ages), np.nan))[age] = counts[year, age]
    if returns.brood_totals:
        cautions.append("A brood's total with no ages is taken as complete. Leave out broods still at sea.")
    return ages, by_brood, cautions


def _age_shares(counts: Array) -> tuple[Array, Array]:
    """p(a) = Σ R(b, a) / Σ Σ R over complete broods, or by mean counts if there are none; and those broods."""
    means = np.nanmean(counts, axis=0)
    by_means = means / means.sum() if means.sum() else np.full(len(means), 1 / len(means))
    is_complete = np.isnan(counts) @ by_means < _NEGLIGIBLE
    sums = np.nansum(counts[is_complete], axis=0)
    return (sums / sums.sum() if sums.sum() else by_means), is_complete


def _odd_releases(table: BroodTable) -> list[str]:
    """Cautions where the returns cannot well have come from the releases."""
    known = np.isfinite(table.survival)
    if (impossible := table.returned > table.released).any():
        return [
            f"More fish came back than were released from brood {listed(table.broods[impossible], 4)}. Either "
            "the returns include wild fish, or the releases are wrong or are given in thousands."
        ]
    if known.sum() < FEWEST_FOR_SPREAD:
        return []
    small = table.released < np.median(table.released[known]) / _ODD
    odd = small & (table.survival > _ODD * np.median(table.survival[known]))
    if not odd.any():
        return []
    return [
        f"Brood {listed(table.broods[odd], 4)} had a very small release and a usual return. If the returns "
        "include wild fish, this is not a true smolt-to-adult return. If a release is incomplete, clear it."
    ]


def _released(inputs: HatcheryInputs, releases: dict[int, float], broods: Array) -> tuple[Array, list[str]]:
    goal = inputs.programme.release_goal if is_programme(inputs) else None
    if releases or not goal:
        return np.array([releases.get(brood, np.nan) for brood in broods.tolist()]), []
    return np.full(len(broods), float(goal)), [
        f"There are no records of releases, so every past brood is assumed to have been {goal:,.0f} fish."
    ]


@lru_cache(maxsize=16)
def brood_table(inputs: HatcheryInputs) -> BroodTable:
    """The returns and the releases, joined by brood year."""
    validate(inputs, "programme.release_goal")
    returns, releases = read_runs(inputs), read_releases(inputs)
    assumed = {} if len(returns.ages) else assumed_ages(inputs)
    ages, by_brood, cautions = _cells(returns, assumed)
    broods = np.arange(min(by_brood), max(*by_brood, *releases, 0) + 1)
    counts = np.array([by_brood.get(brood, np.full(len(ages), np.nan)) for brood in broods.tolist()])
    shares, is_complete = _age_shares(counts)
    released, unrecorded = _released(inputs, releases, broods)
    table = BroodTable(
        broods=broods,
        ages=ages,
        counts=counts,
        released=released,
        age_shares=np.array(list(assumed.values())) if assumed else shares,
        has_own_ages=not assumed,
        is_complete=is_complete,
    )
    doubts = (*_odd_releases(table), *unrecorded)
    return replace(table, doubts=doubts, cautions=(*doubts, *returns.cautions, *cautions))
