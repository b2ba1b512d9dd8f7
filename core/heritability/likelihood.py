"""Maximum likelihood and profile intervals, for REML and the threshold model alike."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Protocol

import numpy as np

from core.base.estimate import Z_95, Estimate
from core.base.progress import checkpoint
from core.base.rows import Array
from core.heritability.blocks import Stack, diagonal

Objective = Callable[[Array], tuple[float, Array]]


class Likelihood(Protocol):
    """Parameters are each term's variance over the residual's, then any that are free in sign."""

    stacks: list[Stack]
    largest_ratio: float
    start: Array
    scale: Array  # roughly each parameter's standard error, which conditions the search

    def deviance(self, parameters: Array) -> tuple[float, Array]:
        """Minus twice the log likelihood, and its gradient."""

    def linearised(self, parameters: Array) -> tuple[Array, Array, float]:
        """Each cell's response and weight in the equivalent linear model, and the residual variance."""


def ratio_scales(stacks: list[Stack], ratios: Array, weight: Array) -> Array:
    information = np.zeros(len(ratios))
    for stack in stacks:
        product = np.linalg.inv(stack.covariance(ratios) + diagonal(1 / stack.gather(weight, 1))) @ stack.shares
        information += np.einsum("kbij,kbji->k", product, product)
    return 1 / np.sqrt(information)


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


@dataclass(frozen=True, eq=False)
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
    return Optimum(
        model,
        terms,
        *_minimise(
            model.deviance, model.start, model.scale, _bounds(model, len(terms), len(model.start)), 1e-5
        ),
    )


def profile_interval(best: Optimum, multiple: int, members: tuple[str, ...]) -> Estimate:
    """The values of h2 whose best deviance is within 3.84 of the optimum. It holds at a variance of zero."""
    from scipy.optimize import brentq

    count, size = len(best.terms), len(best.parameters)
    inside = [best.terms.index(term) for term in members]
    free = [index for index in range(size) if index not in inside]
    is_ratio = np.array(free, dtype=int) < count
    start, scale, bounds = (
        best.parameters[free],
        best.model.scale[free],
        _bounds(best.model, int(is_ratio.sum()), len(free)),
    )
    if len(inside) == 2:  # the first member's share of their sum is one more free parameter
        first, second = best.parameters[inside]
        start, scale = (
            np.append(start, first / (first + second) if first + second else 0.5),
            np.append(scale, 0.2),
        )
        bounds.append((0, 1))

    estimate = best.h2(multiple, members)

    @cache
    def excess(h2: float) -> float:
        if h2 == estimate:
            return -Z_95
        odds = h2 / (multiple - h2)

        def objective(x: Array) -> tuple[float, Array]:
            split = np.array([x[-1], 1 - x[-1]] if len(inside) == 2 else [1.0])
            summed = odds * (1 + x[: len(free)][is_ratio].sum())
            parameters = np.empty(size)
            parameters[free], parameters[inside] = x[: len(free)], summed * split
            value, gradient = best.model.deviance(parameters)
            slope = gradient[free] + is_ratio * odds * (gradient[inside] @ split)
            return value, np.append(slope, summed * (gradient[inside] @ [1, -1])) if len(inside) == 2 else slope

        return math.sqrt(max(0.0, _minimise(objective, start, scale, bounds, 1e-2)[1] - best.deviance)) - Z_95

    step = max(1e-4, 3 * multiple * float(best.model.scale[inside].max()) / (1 + best.ratios.sum()))
    ceiling = 1.0 if estimate < 1 else max(estimate, 0.99 * multiple)
    tolerance = min(1e-4, step / 200)
    lower = 0.0 if estimate == 0 or excess(0.0) <= 0 else brentq(excess, 0.0, estimate, xtol=tolerance)
    below, above = estimate, min(ceiling, estimate + step)
    while excess(above) < 0 and above < ceiling:
        below, above = above, min(ceiling, estimate + 2 * (above - estimate))
    upper = above if excess(above) <= 0 else brentq(excess, below, above, xtol=tolerance)
    return Estimate(estimate, lower, upper, (upper - lower) / (2 * Z_95))
