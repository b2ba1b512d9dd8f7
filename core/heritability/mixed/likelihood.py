"""Maximum likelihood and profile intervals, for REML and the threshold model alike."""

import math
from collections.abc import Callable
from functools import cache, partial
from typing import Protocol

import numpy as np

from core.base.estimate import Z_95, Estimate
from core.base.frozen import frozen
from core.base.progress import checkpoint
from core.base.rows import Array
from core.base.special import chdtrc
from core.heritability.mixed.layout import Layout

Objective = Callable[[Array], tuple[float, Array]]

_MOST_SEARCHES, _FAR = 4, 10
_CLOSE = 0.1  # of the way back to the estimate


class Likelihood(Protocol):
    """Parameters are each term's variance over the residual's, then any that are free in sign."""

    layout: Layout
    largest_ratio: float
    start: Array
    scale: Array  # roughly each parameter's standard error, which conditions the search

    def scale_at(self, parameters: Array) -> Array:
        """`scale`, for a search about these parameters."""

    def deviance(self, parameters: Array) -> tuple[float, Array]:
        """Minus twice the log likelihood, and its gradient."""

    def linearised(self, parameters: Array) -> tuple[Array, Array, float]:
        """Each row's response and weight in the equivalent linear model, and the residual variance."""


def _minimise(
    objective: Objective, start: Array, scale: Array, bounds: list[tuple[float, float]], tolerance: float
) -> tuple[Array, float, bool]:
    from scipy.optimize import minimize  # slow to import, and the window opens without it

    def scaled(x: Array) -> tuple[float, Array]:
        checkpoint()
        value, gradient = objective(x * scale)
        return value, gradient * scale

    if not len(start):
        return start, objective(start)[0], True
    limits = np.array(bounds) / scale[:, None]
    found = minimize(
        scaled,
        start / scale,
        jac=True,
        method="L-BFGS-B",
        bounds=limits,
        options={"ftol": 1e-14, "gtol": tolerance, "maxiter": 300},
    )
    slope = np.clip(found.x - found.jac, *limits.T) - found.x
    return found.x * scale, float(found.fun), bool(np.abs(slope).max() < 0.02)


@frozen()
class Optimum:
    model: Likelihood
    terms: tuple[str, ...]
    parameters: Array
    deviance: float
    converged: bool

    @property
    def ratios(self) -> Array:
        return self.parameters[: len(self.terms)]

    def h2(self, multiple: int, members: tuple[str, ...]) -> float:
        return float(
            multiple * sum(self.ratios[self.terms.index(term)] for term in members) / (1 + self.ratios.sum())
        )


def _bounds(model: Likelihood, ratios: int, total: int) -> list[tuple[float, float]]:
    # A probit of 8 is certainty.
    return [(0.0, model.largest_ratio)] * ratios + [(-8.0, 8.0)] * (total - ratios)


def maximise(model: Likelihood, terms: tuple[str, ...]) -> Optimum:
    """A search that ends far above its start was badly scaled, and is repeated from there."""
    start, count = model.start, len(terms)
    scaled_at = np.maximum(start[:count], 0.02)
    for _ in range(_MOST_SEARCHES):
        best = Optimum(
            model,
            terms,
            *_minimise(model.deviance, start, model.scale, _bounds(model, count, len(start)), 1e-5),
        )
        if (best.ratios < _FAR * scaled_at).all():
            break
        start, scaled_at = best.parameters, np.maximum(best.ratios, scaled_at)
        model.scale = model.scale_at(np.append(scaled_at, start[count:]))
    return best


def boundary_p(rise: float) -> float:
    """For a variance whose removal raises the deviance so much. It is halved, as no variance is negative."""
    return float(chdtrc(1, rise) / 2) if rise > 1e-6 else 1.0


def p_of_term(best: Optimum, term: str) -> float:
    """The likelihood ratio test of a random effect."""
    bounds, start = _bounds(best.model, len(best.terms), len(best.parameters)), best.parameters.copy()
    index = best.terms.index(term)
    bounds[index], start[index] = (0.0, 0.0), 0.0
    return boundary_p(_minimise(best.model.deviance, start, best.model.scale, bounds, 1e-3)[1] - best.deviance)


class _Profile:
    """The best deviance at a given h2. With two members, the first's share of their sum is one more unknown."""

    def __init__(self, best: Optimum, multiple: int, members: tuple[str, ...]) -> None:
        self._best, self._multiple = best, multiple
        self._inside = [best.terms.index(term) for term in members]
        self._free = [index for index in range(len(best.parameters)) if index not in self._inside]
        self._is_ratio = np.array(self._free, dtype=int) < len(best.terms)
        self._bounds = _bounds(best.model, int(self._is_ratio.sum()), len(self._free))
        start, self._scale = best.parameters[self._free], best.model.scale[self._free]
        if len(members) == 2:
            first, second = best.parameters[self._inside]
            start = np.append(start, first / (first + second) if first + second else 0.5)
            self._scale = np.append(self._scale, 0.2)
            self._bounds.append((0, 1))
        self._estimate = best.h2(multiple, members)
        self._solved = {self._estimate: start}

    def _objective(self, x: Array, odds: float) -> tuple[float, Array]:
        inside, free, is_split = self._inside, self._free, len(self._inside) == 2
        split = np.array([x[-1], 1 - x[-1]] if is_split else [1.0])
        summed = odds * (1 + x[: len(free)][self._is_ratio].sum())
        parameters = np.empty(len(self._best.parameters))
        parameters[free], parameters[inside] = x[: len(free)], summed * split
        value, gradient = self._best.model.deviance(parameters)
        slope = gradient[free] + self._is_ratio * odds * (gradient[inside] @ split)
        return value, np.append(slope, summed * (gradient[inside] @ [1, -1])) if is_split else slope

    def _start(self, h2: float) -> Array:
        """A solution close by, or else the optimum. One from far off may lie in another valley."""
        nearest = min(self._solved, key=lambda tried: abs(tried - h2))
        return self._solved[
            nearest if abs(nearest - h2) < _CLOSE * abs(h2 - self._estimate) else self._estimate
        ]

    def rise(self, h2: float) -> float:
        objective = partial(self._objective, odds=h2 / (self._multiple - h2))
        self._solved[h2], deviance, _ = _minimise(objective, self._start(h2), self._scale, self._bounds, 1e-2)
        return deviance - self._best.deviance


def profile_limits(
    rise: Callable[[float], float], estimate: float, *, step: float, floor: float, ceiling: float
) -> tuple[float, float]:
    """Where the deviance has risen by 3.84, on either side. `step` is a guess at how far away that is."""
    from scipy.optimize import brentq

    @cache
    def excess(value: float) -> float:
        return -Z_95 if value == estimate else math.sqrt(max(0.0, rise(value))) - Z_95

    def limit(end: float) -> float:
        near, distance = estimate, step
        while True:
            far = end if distance >= abs(end - estimate) else estimate + math.copysign(distance, end - estimate)
            if excess(far) > 0:
                return float(brentq(excess, near, far, xtol=min(1e-4, step / 200)))
            if far == end:
                return end
            near, distance = far, 2 * distance

    return limit(floor), limit(ceiling)


def profile_interval(best: Optimum, multiple: int, members: tuple[str, ...]) -> Estimate:
    """The values of h2 whose best deviance is within 3.84 of the optimum. It holds at a variance of zero."""
    estimate = best.h2(multiple, members)
    scale = max(best.model.scale[best.terms.index(term)] for term in members)
    lower, upper = profile_limits(
        _Profile(best, multiple, members).rise,
        estimate,
        step=max(1e-4, 3 * multiple * float(scale) / (1 + best.ratios.sum())),
        floor=0.0,
        ceiling=1.0 if estimate < 1 else max(estimate, 0.99 * multiple),
    )
    return Estimate(estimate, lower, upper, (upper - lower) / (2 * Z_95))
