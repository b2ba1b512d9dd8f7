"""What the fish that have come back so far say about the survival of each brood, and of those to come."""

import numpy as np

from core.base.frozen import frozen
from core.base.rows import Array
from core.hatchery.broods import FEWEST_FOR_SPREAD, BroodTable

_FURTHEST = 4  # standard deviations: a brood that failed says no more of the next than a very poor one
_EXACT = 1e-6  # the variance of a complete brood's log survival


@frozen()
class SurvivalOutlook:
    """The logarithm of each brood's survival, as a multiple of the average, is jointly normal."""

    mean: Array
    covariance: Array

    @property
    def expected(self) -> Array:
        return np.exp(self.mean + np.diag(self.covariance) / 2)

    def draws(self, noise: Array) -> Array:
        """Multiples from standard normal noise, both as [brood, run]."""
        factor = np.linalg.cholesky(self.covariance + 1e-12 * np.eye(len(self.mean)))
        return np.exp(self.mean[:, None] + factor @ noise)


def expansion_variances(table: BroodTable) -> Array:
    """By brood: how far off the logarithm of its expanded return may be.

    It is the mean squared error of expanding the complete broods from the same ages. With too few of those, a
    variance of 0.1 (1 - P) / P is assumed, where P is the share seen.
    """
    complete = np.nan_to_num(table.counts[table.is_complete])
    variances = np.full(len(table.broods), _EXACT)
    for brood in np.flatnonzero(~table.is_complete & (table.share_seen > 0)):
        seen, share = np.isfinite(table.counts[brood]), table.share_seen[brood]
        errors = np.log((complete @ seen / share + 0.5) / (complete.sum(axis=1) + 0.5))
        is_known = len(complete) >= FEWEST_FOR_SPREAD
        variances[brood] += np.mean(errors**2) if is_known else 0.1 * (1 - share) / share
    return variances


def survival_outlook(
    log_multiples: Array, variances: Array, *, spread: float, autocorrelation: float
) -> SurvivalOutlook:
    """A stationary AR(1) series with a mean multiple of 1, given noisy sightings y (NaN where none).

    With K(i, j) = σ² r^|i - j|, m = -σ² / 2 and the sightings' variances V, the normal conditional is

        mean = m + K (K + V)⁻¹ (y - m),    covariance = K - K (K + V)⁻¹ K
    """
    broods, seen = np.arange(len(log_multiples)), np.isfinite(log_multiples)
    prior = spread**2 * float(autocorrelation) ** np.abs(broods[:, None] - broods)
    usual = -(spread**2) / 2
    surprise = np.clip(log_multiples[seen] - usual, -_FURTHEST * spread, _FURTHEST * spread)
    gain = np.linalg.solve(prior[np.ix_(seen, seen)] + np.diag(variances[seen]), prior[seen]).T
    return SurvivalOutlook(usual + gain @ surprise, prior - gain @ prior[seen])
