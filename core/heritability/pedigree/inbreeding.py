"""A pedigree in numbers: its size, its depth, and how fast inbreeding is rising."""

import math

import numpy as np

from core.base.estimate import Estimate
from core.base.frozen import frozen
from core.base.rows import Array
from core.base.wording import counted, percent
from core.heritability.pedigree.lineage import FEMALE, MALE, UNKNOWN, Pedigree

CLOSE_INBREEDING = 0.125  # as of the offspring of half sibs
_LEAST_DEPTH = 2  # generations of known ancestors, before which no fish can be seen to be inbred


@frozen(kw_only=True)
class Periods:
    """Years if the pedigree has them, and otherwise generations."""

    name: str
    values: Array
    code: Array  # for each fish; UNKNOWN if it has no year
    counts: Array

    def means(self, per_fish: Array) -> Array:
        return self.totals(per_fish) / self.counts

    def totals(self, per_fish: Array) -> Array:
        return np.bincount(self.code + 1, per_fish, len(self.values) + 1)[1:]


def periods(pedigree: Pedigree) -> Periods:
    known = ~np.isnan(pedigree.year)
    by_year = len(np.unique(pedigree.year[known])) > 1
    known, when = (
        (known, pedigree.year) if by_year else (np.ones(len(pedigree), dtype=bool), pedigree.generation)
    )
    code = np.full(len(pedigree), UNKNOWN)
    values, code[known], counts = np.unique(when[known].astype(int), return_inverse=True, return_counts=True)
    return Periods(name="Year" if by_year else "Generation", values=values, code=code, counts=counts)


def _distinct(parents: Array) -> int:
    return len(np.unique(parents[parents != UNKNOWN]))


def counts(pedigree: Pedigree) -> dict[str, int]:
    return {
        "fish": len(pedigree),
        "founders": int(np.sum(pedigree.generation == 0)),
        "sires": _distinct(pedigree.sire),
        "dams": _distinct(pedigree.dam),
        "families": len(pedigree.one_of_each_family),
        "generations": int(pedigree.generation.max()),
    }


def described(pedigree: Pedigree) -> str:
    """Such as "1,309 fish: 225 founders and 8 generations of offspring, of 158 sires and 429 dams"."""
    found, years = counts(pedigree), pedigree.year[~np.isnan(pedigree.year)]
    parts = [
        f"{counted(found['fish'], 'fish', 'fish')}: {counted(found['founders'], 'founder')} and "
        f"{counted(found['generations'], 'generation')} of offspring, of {counted(found['sires'], 'sire')} and "
        f"{counted(found['dams'], 'dam')}"
    ]
    if one_parent := int(np.sum((pedigree.sire == UNKNOWN) != (pedigree.dam == UNKNOWN))):
        parts.append(f"{one_parent:,} with one parent unknown")
    if len(years):
        parts.append(f"{years.min():.0f} to {years.max():.0f}" if np.ptp(years) else f"{years[0]:.0f}")
    if pedigree.marked is not None:
        males, females = (np.sum(pedigree.marked & (pedigree.sex == sex)) for sex in (MALE, FEMALE))
        parts.append(f"{counted(pedigree.marked.sum(), 'candidate')}, {males:,} male and {females:,} female")
    return "; ".join(parts) + "."


def _depth(pedigree: Pedigree) -> Array:
    """Equivalent complete generations: the sum of (1/2)^n over known ancestors n generations back."""
    depth = np.append(np.zeros(len(pedigree)), -1.0)
    for generation in range(1, pedigree.generation.max() + 1):
        fish = np.flatnonzero(pedigree.generation == generation)
        depth[fish] = 1 + (depth[pedigree.sire[fish]] + depth[pedigree.dam[fish]]) / 2
    return depth[:-1]


@frozen(kw_only=True)
class Inbreeding:
    pedigree: Pedigree
    periods: Periods
    mean: Array  # in each period
    highest: Array
    rate: Estimate | None  # a generation, in the latest period; None if the pedigree is too shallow
    cautions: tuple[str, ...]

    @property
    def effective_number(self) -> float:
        """Ne = 1 / (2 x rate)."""
        return 1 / (2 * self.rate.estimate) if self.rate and self.rate.estimate > 0 else math.nan


def _rate(pedigree: Pedigree, latest: Array) -> Estimate | None:
    """The mean of 1 - (1 - F)^(1 / (depth - 1)), with its standard error among families."""
    depth = _depth(pedigree)
    fish = np.flatnonzero(latest & (depth >= _LEAST_DEPTH))
    if len(fish) < latest.sum() / 2:
        return None
    rates = 1 - (1 - pedigree.inbreeding[fish]) ** (1 / (depth[fish] - 1))
    pulls = np.bincount(pedigree.family[fish] + 1, rates - rates.mean())
    return Estimate(float(rates.mean()), se=float(np.sqrt(pulls @ pulls)) / len(fish))


def inbreeding_of(pedigree: Pedigree) -> Inbreeding:
    by_period, inbreeding = periods(pedigree), pedigree.inbreeding
    highest = np.zeros(len(by_period.values) + 1)
    np.maximum.at(highest, by_period.code, inbreeding)
    latest, cautions = by_period.code == len(by_period.values) - 1, list(pedigree.cautions)
    if close := int(np.sum(inbreeding >= CLOSE_INBREEDING)):
        cautions.append(
            f"{counted(close, 'fish is', 'fish are')} inbred by {percent(CLOSE_INBREEDING)} or more, as the "
            "offspring of half sibs are."
        )
    if not (rate := _rate(pedigree, latest)):
        cautions.append("Most of the youngest fish lack a known grandparent, so inbreeding is understated.")
    return Inbreeding(
        pedigree=pedigree,
        periods=by_period,
        mean=by_period.means(inbreeding),
        highest=highest[:-1],
        rate=rate,
        cautions=tuple(cautions),
    )
