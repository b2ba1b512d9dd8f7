"""Lognormal, log-logistic and Weibull times to death, by interval-censored likelihood.

log(time) = location + scale x W, with W normal, logistic or smallest-extreme-value, as in R's survreg.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from core.base.estimate import Z_95, Estimate
from core.base.frozen import frozen
from core.base.rows import Array
from core.base.special import log_expit, log_ndtr, logit, ndtri
from core.trial.fates import Fates


class _Family(NamedTuple):
    log_survival: Callable[[Array], Array]
    log_density: Callable[[Array], Array]
    quantile: Callable[[float], float]


_FAMILIES = {
    "lognormal": _Family(lambda w: log_ndtr(-w), lambda w: -0.5 * w**2 - 0.5 * math.log(2 * math.pi), ndtri),
    "log-logistic": _Family(lambda w: log_expit(-w), lambda w: log_expit(w) + log_expit(-w), logit),
    "weibull": _Family(lambda w: -np.exp(w), lambda w: w - np.exp(w), lambda p: math.log(-math.log1p(-p))),
}


@frozen()
class FittedCurve:
    family: str
    location: float
    scale: float
    covariance: Array  # of location and log(scale)
    log_likelihood: float

    def time_to(self, share_dead: float) -> Estimate:
        offset = self.scale * _FAMILIES[self.family].quantile(share_dead)
        slope = np.array([1, offset])
        reach = Z_95 * math.sqrt(slope @ self.covariance @ slope)
        return Estimate(*(math.exp(min(700, self.location + offset + step)) for step in (0, -reach, reach)))

    def dead_by(self, times: Array) -> Array:
        standard = (np.log(np.maximum(times, 1e-300)) - self.location) / self.scale
        return -np.expm1(_FAMILIES[self.family].log_survival(np.minimum(standard, 50)))


def _cost(shape: _Family, *, since: Array, time: Array, died: Array, share: Array) -> Callable[[Array], float]:
    """Minus the mean log-likelihood, as a function of the location and log(scale)."""
    log_since, log_time, exact = np.log(np.maximum(since, 1e-300)), np.log(time), died & (since == time)

    def cost(x: Array) -> float:
        early, late = (log_since - x[0]) / np.exp(x[1]), (log_time - x[0]) / np.exp(x[1])
        before, after = shape.log_survival(early), shape.log_survival(late)
        within = before + np.log(np.maximum(-np.expm1(after - before), 1e-300))
        total = -share @ np.where(
            exact, shape.log_density(late) - x[1] - log_time, np.where(died, within, after)
        )
        return float(total) if np.isfinite(total) else 1e30

    return cost


def _curvature(cost: Callable[[Array], float], x: Array) -> Array:
    """By central differences."""

    def second_derivative(u: Array, v: Array) -> float:
        corners = sum(a * b * cost(x + a * u + b * v) for a in (1, -1) for b in (1, -1))
        return float(corners / (4 * u.sum() * v.sum()))

    steps = np.diag([1e-3 * np.exp(x[1]), 1e-3])
    return np.array([[second_derivative(u, v) for v in steps] for u in steps])


def fit_curve(deaths: Fates, family: str) -> FittedCurve | None:
    """None where the deaths cannot fix both a middle and a spread. Deaths at time 0 precede the exposure."""
    from scipy.optimize import minimize  # slow to import

    deaths = deaths[deaths.time > 0]
    if len(np.unique(deaths.time[deaths.died])) < 2:
        return None
    distinct, entry = np.unique([deaths.since, deaths.time, deaths.died], axis=1, return_inverse=True)
    fish = np.bincount(entry.ravel(), deaths.fish)
    since, time, died = distinct[0], distinct[1], distinct[2] == 1
    exact = died & (since == time)
    # With every death in two touching intervals and none alive after, any spread near zero fits perfectly.
    if not exact.any() and np.where(died, since, time).max() <= time[died].min():
        return None
    cost = _cost(_FAMILIES[family], since=since, time=time, died=died, share=fish / fish.sum())
    middle = np.average(np.log(time), weights=fish)
    spread = max(0.1, math.sqrt(np.average((np.log(time) - middle) ** 2, weights=fish)))
    start = [middle, math.log(spread)]
    simplex = np.add(start, np.array([[0, 0], [spread, 0], [0, 0.5]]))
    with np.errstate(all="ignore"):
        found = minimize(
            cost,
            start,
            method="Nelder-Mead",
            options={"xatol": 1e-6, "fatol": 1e-12, "initial_simplex": simplex},
        )
        hessian = _curvature(cost, found.x) * fish.sum()
    if not found.success or not np.isfinite(hessian).all() or np.linalg.eigvalsh(hessian).min() <= 0:
        return None
    covariance = np.linalg.inv(hessian) if deaths.counts_known else np.full((2, 2), np.nan)
    return FittedCurve(
        family, float(found.x[0]), math.exp(found.x[1]), covariance, -float(found.fun * fish.sum())
    )
