"""Maximising the animal model's likelihood by Newton steps that keep within bounds."""

import numpy as np

from core.base.frozen import frozen
from core.base.rows import Array
from core.heritability.pedigree.likelihood import AnimalLikelihood, Point

RESIDUAL = "residual"
# Traits are scaled to a variance of 1. The equations need an inverse, so these limits stand for 0 and for 1.
LEAST_VARIANCE, LEAST_RESIDUAL, MOST_CORRELATION = 1e-6, 1e-4, 0.9999
EXACT = 1e-8  # a fall in deviance
_MOST_VARIANCE = 1e4
_MOST_STEPS, _MOST_HALVINGS = 100, 12
_GOOD_ENOUGH = 1e-3  # a fall in deviance that no one would act on, if rounding stops the search short of it
# Far from the best, a full step overshoots to a bound, and the way back is slow. So where the deviance is
# to fall by over _FAR, a variance loses at most this share of itself, and a correlation moves at most so much.
_FAR, _TRUSTED_FALL, _TRUSTED_TURN = 3.0, 0.7, 0.5


@frozen()
class Found:
    point: Point
    deviance: float  # less what one more step is expected to gain
    converged: bool


def bounds(model: AnimalLikelihood) -> tuple[Array, Array]:
    lower = [
        (LEAST_RESIDUAL if own.component == RESIDUAL else LEAST_VARIANCE)
        if own.is_variance
        else -MOST_CORRELATION
        for own in model.parameters
    ]
    upper = [_MOST_VARIANCE if own.is_variance else MOST_CORRELATION for own in model.parameters]
    return np.array(lower), np.array(upper)


def _step(gradient: Array, curvature: Array, lower: Array, upper: Array) -> Array:
    """The minimum of the quadratic model, between these limits."""
    # With no information on a parameter, the step is as long as the limits allow.
    scale = 1 / np.sqrt(np.maximum(curvature.diagonal(), 1e-12))
    roots, axes = np.linalg.eigh(curvature * np.outer(scale, scale))
    roots = np.sqrt(np.maximum(roots, 1e-8))
    target = -(axes.T @ (gradient * scale)) / roots
    limits = (lower / scale, upper / scale)
    if ((free := axes @ (target / roots)) >= limits[0]).all() and (free <= limits[1]).all():
        return scale * free
    from scipy.optimize import lsq_linear

    return scale * lsq_linear(roots[:, None] * axes.T, target, bounds=limits, method="bvls", tol=1e-14).x


def _gain(gradient: Array, curvature: Array, step: Array) -> float:
    """The fall in deviance that the quadratic model expects."""
    return -float(gradient @ step + step @ curvature @ step / 2)


def _corrected(curvature: Array, step: Array, change: Array) -> Array:
    """Average information only approximates the curvature. BFGS's update makes it exact along the last step."""
    along = curvature @ step
    if not 0 < 0.05 * (step @ along) < step @ change:
        return curvature
    return curvature - np.outer(along, along) / (step @ along) + np.outer(change, change) / (step @ change)


def maximise(
    model: AnimalLikelihood, start: Array, moves: Array | None = None, *, tolerance: float = EXACT
) -> Found:
    """Each column of `moves` is a way in which the parameters may change. By default each is free.

    A column's last entry of 1 marks the parameter whose limits it keeps to.
    """
    moves = np.eye(len(start)) if moves is None else moves
    own = len(start) - 1 - np.argmax(moves[::-1] == 1, axis=0)
    lower, upper = (limit[own] for limit in bounds(model))
    is_variance = np.array([parameter.is_variance for parameter in model.parameters])[own]
    point = model.at(start)
    last: tuple[Array, Array] | None = None
    for _ in range(_MOST_STEPS):
        gradient, curvature, at = moves.T @ point.gradient, moves.T @ point.curvature @ moves, point.values[own]
        step = _step(gradient, curvature, lower - at, upper - at)
        if last:
            corrected = _corrected(curvature, last[0], gradient - last[1])
            closer = _step(gradient, corrected, lower - at, upper - at)
            # Beside a bound the correction can be wild, and would then pass for having arrived.
            if _gain(gradient, corrected, closer) > 0.01 * _gain(gradient, curvature, step):
                curvature, step = corrected, closer
        if (gain := _gain(gradient, curvature, step)) < tolerance:
            return Found(point, point.deviance - max(0.0, gain), converged=True)
        if gain > _FAR:
            down = np.maximum(lower - at, np.where(is_variance, -_TRUSTED_FALL * at, -_TRUSTED_TURN))
            up = np.minimum(upper - at, np.where(is_variance, np.inf, _TRUSTED_TURN))
            if ((step < down) | (step > up)).any():
                step = _step(gradient, curvature, down, up)
        if not (better := _along(point, moves @ step, _gain(gradient, curvature, step))):
            break
        last = (better.values[own] - at, gradient) if gain < 1 else None
        point = better
    return Found(point, point.deviance, converged=gain < _GOOD_ENOUGH)


def _along(point: Point, step: Array, gain: float) -> Point | None:
    """The step, or a part of it, that lowers the deviance."""
    for halvings in range(_MOST_HALVINGS if gain > 1e-5 else 2):
        share = 0.5**halvings
        tried = point.model.at(point.values + share * step)
        try:
            if tried.deviance < point.deviance - 0.05 * share * gain:
                return tried
        except np.linalg.LinAlgError:
            continue
    return None
