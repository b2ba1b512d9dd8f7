"""The search for two traits, where a random effect may vanish from both.

Its correlation then means nothing, and if that is near 1 or -1, rounding spoils the steps of every parameter.
So such an effect is held at nothing, and is let back only in a direction in which the deviance falls.
"""

import numpy as np

from core.base.rows import Array
from core.heritability.pedigree.likelihood import AnimalLikelihood, Parameter, Point
from core.heritability.pedigree.search import LEAST_VARIANCE, MOST_CORRELATION, RESIDUAL, Found, maximise

_VANISHED, _RETURNING = 1e-4, 0.01  # variances
_MOST_RETURNS = 4


def vanished(point: Point, held: int | None = None) -> list[list[int]]:
    """For each such effect, the places of its first variance, its correlation and its second variance.

    One whose correlation is `held` is left out.
    """
    parameters = point.model.parameters
    effects = (
        [parameters.index(Parameter(own.component, traits)) for traits in ((0, 0), (0, 1), (1, 1))]
        for own in parameters
        if not own.is_variance and own.component != RESIDUAL
    )
    return [effect for effect in effects if held not in effect and point.values[effect[::2]].max() < _VANISHED]


def _let_back(point: Point, effects: list[list[int]]) -> Array:
    """Each starts along the axis of the deviance's slope in its covariance matrix, if that is downhill."""
    values = point.values.copy()
    for effect in effects:
        first, shared, second = point.gradient[effect] / (1, 2 * LEAST_VARIANCE, 1)
        slopes, axes = np.linalg.eigh([[first, shared], [shared, second]])
        if slopes[0] < 0:
            values[effect[::2]] = np.maximum(_RETURNING * axes[:, 0] ** 2, LEAST_VARIANCE)
            values[effect[1]] = np.copysign(MOST_CORRELATION, axes[:, 0].prod())
    return values


def maximise_for_two(
    model: AnimalLikelihood, start: Array, *, tolerance: float, held: int | None = None
) -> Found:
    """`held` is the place of a correlation that keeps its value."""

    def search(values: Array, absent: list[list[int]]) -> Found:
        values, is_free = values.copy(), np.arange(len(start)) != held
        for effect in absent:
            values[effect], is_free[effect] = (LEAST_VARIANCE, 0, LEAST_VARIANCE), False
        found = maximise(model, values, np.eye(len(start))[:, is_free], tolerance=tolerance)
        now_absent = vanished(found.point, held)
        return found if now_absent == absent else search(found.point.values, now_absent)

    best = search(start, [])
    for _ in range(_MOST_RETURNS):
        absent = vanished(best.point, held)
        values = _let_back(best.point, absent)
        still_absent = [effect for effect in absent if not values[effect[1]]]
        if (
            still_absent == absent
            or (found := search(values, still_absent)).deviance > best.deviance - tolerance
        ):
            break
        best = found
    return best
