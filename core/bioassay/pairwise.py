"""Log-rank tests of every pair of groups, adjusted for their number."""

import numpy as np

from core.base.frozen import frozen
from core.base.progress import steps
from core.base.rows import Array
from core.base.special import chdtrc
from core.bioassay.cox import RiskSets


@frozen(eq=True)
class PairTest:
    first: str
    second: str
    chi2: float
    unadjusted_p: float
    p: float  # Holm's


def holm(p: Array) -> Array:
    """The k-th smallest of m is multiplied by m - k + 1, and they are kept in order, as in R's p.adjust."""
    order, adjusted = np.argsort(p), np.empty(len(p))
    adjusted[order] = np.minimum(1, np.maximum.accumulate(p[order] * np.arange(len(p), 0, -1)))
    return adjusted


def pairwise_log_rank(sets: RiskSets, names: tuple[str, ...]) -> tuple[PairTest, ...]:
    """chi2 = (Σ deaths - expected)² / Σ hypergeometric variance, for each pair that has deaths to compare."""
    found = []
    for first in steps(range(len(names) - 1)):
        dead = sets.dead[:, [first]] + sets.dead[:, first + 1 :]
        at_risk = np.maximum(sets.at_risk[:, [first]] + sets.at_risk[:, first + 1 :], 1e-300)
        share = sets.at_risk[:, [first]] / at_risk
        excess = np.sum(sets.dead[:, [first]] - dead * share, axis=0)
        variance = np.sum(share * (1 - share) * dead * (at_risk - dead) / np.maximum(at_risk - 1, 1), axis=0)
        found += [
            (names[first], names[first + 1 + later], round(float(excess[later] ** 2 / variance[later]), 12))
            for later in np.flatnonzero(variance > 1e-12)
        ]
    p = chdtrc(1, np.array([chi2 for _, _, chi2 in found]))
    return tuple(PairTest(*pair, *ps) for pair, *ps in zip(found, p.tolist(), holm(p).tolist(), strict=True))
