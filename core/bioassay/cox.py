"""Cox's regression on groups, as R's coxph and cox.zph give it.

With groups as the only covariates, everything follows from the deaths and the fish at risk in each group at
each time, so a count of like fish costs no more than one fish.
"""

import numpy as np

from core.base.frozen import frozen
from core.base.progress import checkpoint
from core.base.rows import Array
from core.base.special import chdtrc
from core.bioassay.kaplan_meier import kaplan_meier
from core.trial.fates import Fates

_MOST_TERMS = 400_000  # of Efron's sum. Beyond it, each term stands for several deaths
_MOST_STEPS = 60


@frozen()
class RiskSets:
    """A row for each time of death in each stratum, and a column for each group."""

    time: Array
    at_risk: Array
    dead: Array
    first: Array  # for each entry of the fates, its stratum's first row
    stop: Array  # and the row after the last at which it was at risk


def risk_sets(fates: Fates, group: Array, stratum: Array) -> RiskSets:
    count = int(group.max()) + 1
    first, stop = np.zeros(len(group), dtype=int), np.zeros(len(group), dtype=int)
    times, at_risk, dead = [], [], []
    offset = 0
    for code in np.unique(stratum):
        own = stratum == code
        entries, own_times = fates[own], np.unique(fates.time[own & fates.died])
        passed = np.searchsorted(own_times, entries.time, "right")
        cell, size = passed * count + group[own], (len(own_times) + 1) * count
        leaving = np.bincount(cell, entries.fish, size).reshape(-1, count)[1:]
        times.append(own_times)
        at_risk.append(np.cumsum(leaving[::-1], axis=0)[::-1])
        dead.append(np.bincount(cell, entries.fish * entries.died, size).reshape(-1, count)[1:])
        first[own], stop[own] = offset, offset + passed
        offset += len(own_times)
    return RiskSets(np.concatenate(times), np.vstack(at_risk), np.vstack(dead), first, stop)


def comparable_with(sets: RiskSets, reference: int) -> tuple[Array, Array]:
    """Which groups have a hazard ratio above zero, and which have one below infinity.

    A ratio is finite only if each of the two lost fish while the other had some, directly or through others.
    """
    reaches = ((sets.dead > 0).T.astype(float) @ (sets.at_risk > 0) > 0) | np.eye(
        sets.dead.shape[1], dtype=bool
    )
    for _ in range(len(reaches).bit_length()):
        reaches = reaches.astype(float) @ reaches > 0
    return reaches[:, reference], reaches[reference]


class _Efron:
    """The partial likelihood at some log hazard ratios. The k-th of d tied deaths has k/d of them removed."""

    def __init__(self, sets: RiskSets, log_ratio: Array) -> None:
        self.sets, self.ratio = sets, np.exp(log_ratio)
        self.risk, self.lost = sets.at_risk * self.ratio, sets.dead * self.ratio
        deaths = sets.dead.sum(axis=1)
        terms = np.maximum(np.ceil(deaths * min(1, _MOST_TERMS / deaths.sum()) - 1e-6), 1).astype(int)
        row = np.repeat(np.arange(len(terms)), terms)
        weight = (deaths / terms)[row]
        place = np.arange(len(row)) - (np.cumsum(terms) - terms)[row]
        removed = np.maximum((place + 0.5) * weight - 0.5, 0) / deaths[row]
        total = self.risk.sum(axis=1)[row] - removed * self.lost.sum(axis=1)[row]
        self.log_likelihood = float(sets.dead.sum(axis=0) @ log_ratio - weight @ np.log(total))
        # Sums over each time's deaths of removed^k / total, and of removed^k / total².
        self.once = [np.bincount(row, weight * removed**k / total)[:, None] for k in range(2)]
        self.twice = [np.bincount(row, weight * removed**k / total**2)[:, None] for k in range(3)]
        self.expected = self.risk * self.once[0] - self.lost * self.once[1]

    def score(self, weight: Array | float = 1.0) -> Array:
        return np.asarray(np.sum(weight * (self.sets.dead - self.expected), axis=0))

    def information(self, weight: Array | float = 1.0) -> Array:
        risk, lost, twice = self.risk, self.lost, [weight * own for own in self.twice]
        mixed = risk.T @ (twice[1] * lost)
        squares = risk.T @ (twice[0] * risk) - mixed - mixed.T + lost.T @ (twice[2] * lost)
        return np.asarray(np.diag(np.sum(weight * self.expected, axis=0)) - squares)

    def residuals(self, fates: Fates, group: Array, tank: Array) -> Array:
        """The score residuals, summed over each tank's fish."""
        sets, once, twice = self.sets, self.once, self.twice
        mean_hazard = self.risk * twice[0] - self.lost * twice[1]
        mean_spared = self.risk * twice[1] - self.lost * twice[2]  # of the hazard, for one of the tied deaths
        mean = self.expected / sets.dead.sum(axis=1, keepdims=True)
        ratio, last = self.ratio[group], np.maximum(sets.stop - 1, 0)

        def while_at_risk(values: Array) -> Array:
            running = np.append(0, np.cumsum(values))
            return np.asarray(running[sets.stop] - running[sets.first])

        own = fates.died * (1 + ratio * once[1][last, 0]) - ratio * while_at_risk(once[0])
        columns = []
        for code in range(len(self.ratio)):
            at_death = mean[last, code] + ratio * mean_spared[last, code]
            residual = (
                own * (group == code) + ratio * while_at_risk(mean_hazard[:, code]) - fates.died * at_death
            )
            columns.append(np.bincount(tank, fates.fish * residual))
        return np.column_stack(columns)


@frozen(eq=True)
class Proportionality:
    """Whether hazard ratios drift with time. It treats the fish as independent."""

    chi2: float
    df: int
    p: float


@frozen(kw_only=True)
class CoxFit:
    """An entry for each group. The reference's are 0."""

    log_ratio: Array
    naive_se: Array
    clustered_se: Array
    proportionality: Proportionality | None  # None with too few times of death


def _maximised(sets: RiskSets, free: Array) -> tuple[Array, _Efron]:
    log_ratio = np.zeros(len(free))
    current = _Efron(sets, log_ratio)
    for _ in range(_MOST_STEPS):
        checkpoint()
        step = np.zeros(len(free))
        step[free] = np.linalg.solve(current.information()[np.ix_(free, free)], current.score()[free])
        if np.abs(step).max() < 1e-9:
            break
        step /= max(1, np.abs(step).max() / 3)
        while (tried := _Efron(sets, log_ratio + step)).log_likelihood < current.log_likelihood - 1e-7:
            step /= 2
        log_ratio, current = log_ratio + step, tried
    return log_ratio, current


def _proportionality(fit: _Efron, fates: Fates, free: Array) -> Proportionality | None:
    """The score test for adding group × the share dead before each time (R's cox.zph)."""
    curve = kaplan_meier(fates)
    before = 1 - np.append(1, curve.survival)[np.searchsorted(curve.time, fit.sets.time)]
    g = (before - np.average(before, weights=fit.sets.dead.sum(axis=1)))[:, None]
    plain, mixed, drift = (fit.information(g**k)[np.ix_(free, free)] for k in range(3))
    values, vectors = np.linalg.eigh(drift - mixed @ np.linalg.solve(plain, mixed))
    if not (used := values > 1e-9 * np.trace(plain)).any():
        return None
    chi2 = float(np.sum((fit.score(g)[free] @ vectors[:, used]) ** 2 / values[used]))
    return Proportionality(chi2, int(used.sum()), float(chdtrc(used.sum(), chi2)))


def fit_cox(fates: Fates, group: Array, *, reference: int, tank: Array, stratum: Array) -> CoxFit:
    """h(t) = h0(t) exp(b[group]), with Efron's ties. Codes are for each entry of the fates.

    The clustered variance is I⁻¹ (Σ UU') I⁻¹, where U sums the score residuals in a tank.
    Every group must be comparable with the reference.
    """
    free = np.arange(int(group.max()) + 1) != reference
    log_ratio, fit = _maximised(risk_sets(fates, group, stratum), free)
    inverse = np.linalg.inv(fit.information()[np.ix_(free, free)])
    influence = fit.residuals(fates, group, tank)[:, free] @ inverse
    return CoxFit(
        log_ratio=log_ratio,
        naive_se=np.insert(np.sqrt(np.diag(inverse)), reference, 0),
        clustered_se=np.insert(np.sqrt(np.sum(influence**2, axis=0)), reference, 0),
        proportionality=_proportionality(fit, fates, free),
    )
