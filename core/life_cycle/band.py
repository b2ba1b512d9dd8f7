"""A probability band: lower, middle and upper curves, with a truncated distribution between them."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from core.base.frozen import frozen
from core.base.rows import Array, Rows
from core.base.special import ndtr

_TINY = 1e-300


class Spread(NamedTuple):
    chances: Array  # as [band, class]
    widths: Array  # the number of classes that each band reaches into


def spread_over(edges: Array, lower: Array, middle: Array, upper: Array, bound_sd: float) -> Spread:
    """The chance below, between and above the edges, which are in order.

    Each half of a band has its own spread, and half of the probability. The chance below an edge is
    F = (Φ(k d) - Φ(-k)) / (1 - 2 Φ(-k)), where d is the distance from the middle as a share of that to the
    bound, and the bounds lie at k standard deviations (Brox 1976).
    """
    # A half of no width holds its probability at the middle, which belongs to the class that starts there.
    past_middle = edges.searchsorted(middle, side="right")
    first = np.minimum(edges.searchsorted(lower, side="right"), past_middle)
    end = np.maximum(edges.searchsorted(upper), past_middle)
    chances = np.zeros((len(middle), len(edges) + 1))
    flat, row_starts = chances.ravel(), chances.shape[1] * np.arange(len(middle))
    starts, counts = (
        np.concatenate([first, past_middle]),
        np.concatenate([past_middle - first, end - past_middle]),
    )
    # Most edges lie outside a band, so only those inside its halves are worked out, end to end.
    column = np.arange(counts.sum()) + (starts - counts.cumsum() + counts).repeat(counts)
    offset = edges[column] - np.concatenate([middle, middle]).repeat(counts)
    reach = np.concatenate([middle - lower, upper - middle]).repeat(counts)
    inside, tail = column + np.concatenate([row_starts, row_starts]).repeat(counts), ndtr(-bound_sd)
    below = (ndtr(bound_sd * offset / reach) - tail) / (1 - 2 * tail)
    flat[row_starts + end], flat[inside] = 1, below
    flat[inside + 1] -= below
    return Spread(chances, end - first + 1)


@frozen()
class Band:
    name: str
    input: Array
    curves: Array  # [lower | middle | upper, point]
    table_rows: tuple[int, ...]
    lognormal: bool
    bound_sd: float

    @cached_property
    def _from_origin(self) -> Array:
        """As [input | lower | middle | upper, point]."""
        points = np.vstack([self.input, self.curves])
        return np.hstack([np.zeros((len(points), 1)), points]) if self.input[0] > 0 else points

    def at(self, inputs: Array) -> Array:
        """The three curves.

        Below its first point a band runs to the origin, and beyond its last it is level.
        """
        known, *curves = self._from_origin
        return np.array([np.interp(inputs, known, curve) for curve in curves])

    def spread(self, edges: Array, inputs: Array, multiple: float = 1.0) -> Spread:
        curves = self.at(inputs) * multiple
        if self.lognormal:
            edges, curves = np.log(np.maximum(edges, _TINY)), np.log(np.maximum(curves, _TINY))
        return spread_over(edges, curves[0], curves[1], curves[2], self.bound_sd)

    def mean(self, inputs: Array) -> Array:
        (lower, middle, upper), k = self.at(inputs), self.bound_sd
        half = ndtr(k) - 0.5
        if not self.lognormal:
            return middle + (upper + lower - 2 * middle) / k * (1 - np.exp(-k * k / 2)) / np.sqrt(2 * np.pi) / (
                2 * half
            )
        spreads = np.log(np.maximum([lower, upper], _TINY) / np.maximum(middle, _TINY)) / k
        return (
            middle * np.sum(np.exp(spreads**2 / 2) * (ndtr(k - spreads) - ndtr(-spreads)), axis=0) / (2 * half)
        )


def read_band(name: str, rows: Rows, *, lognormal: bool, bound_sd: float) -> Band:
    rows = rows.where(np.argsort(rows["input"], kind="stable"))
    rows.forbid_repeats(rows["input"], "input", f"The band for {name} already has a point for this number.")
    lower, middle, upper = rows["lower"], rows["middle"], rows["upper"]
    rows.forbid(
        lower > middle, "lower", f"The band for {name} is crossed: its lower curve is above its middle."
    )
    rows.forbid(
        middle > upper, "upper", f"The band for {name} is crossed: its upper curve is below its middle."
    )
    rows.forbid(
        (rows["input"] == 0) & (upper > 0), "upper", "With 0 entering, this must be 0: no fish come from none."
    )
    if lognormal:
        rows.forbid(
            (lower < 1e-6 * middle) | (middle < 1e-6 * upper),
            "lower",
            "A lognormal band cannot reach down to 0. Raise it, or use the normal distribution.",
        )
    if rows["input"].max() == 0:
        raise rows.error(f"The band for {name} needs a point with more than 0 entering.", 0, "input")
    return Band(
        name,
        input=rows["input"],
        curves=np.array([lower, middle, upper]),
        table_rows=tuple(rows.index.tolist()),
        lognormal=lognormal,
        bound_sd=bound_sd,
    )
