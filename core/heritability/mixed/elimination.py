"""Solving sparse, symmetric, positive definite equations again and again as their values change.

Unknowns that share no equation are absorbed together, round after round, and the few that remain are solved
densely. In a pedigree the first round absorbs every fish with no offspring,
which is the reduced animal model. Going back through the rounds gives the inverse wherever the matrix has an
entry (the Takahashi equations). Gradients and accuracies need that, and scipy's sparse LU lacks it.
"""

from copy import copy
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from core.base.errors import InputError
from core.base.frozen import frozen
from core.base.progress import checkpoint
from core.base.rows import Array

MAX_DENSE = 5_000  # unknowns left for the dense step: 200 MB, and a few seconds
MAX_PRODUCTS = 16_000_000  # in all the rounds: about 400 MB

# What the work costs in nanoseconds, roughly. It decides only when to turn to the dense step.
_ROUND_NS, _PRODUCT_NS, _ENTRY_NS, _CUBE_NS = 120_000, 5, 4, 0.1
_LOT = 100_000
_FEW = 3_000  # entries, for which calling scipy takes longer than the product
_GOLDEN = 0.6180339887498949


def too_large() -> InputError:
    return InputError(
        "There are too many fish, or too many parents linked by descent or shared mates, to fit at once. Keep "
        "the latest generations, use fewer effects, or analyse the data in parts.",
        "data",
    )


def distinct_keys(keys: Array, bound: int) -> tuple[Array, Array]:
    """As np.unique with its inverse, but with no sort where a table of every possible key is small."""
    if bound > 8 * len(keys):
        distinct, place = np.unique(keys, return_inverse=True)
        return distinct, place
    seen = np.zeros(bound, dtype=bool)
    seen[keys] = True
    distinct = np.flatnonzero(seen)
    place = np.empty(bound, dtype=np.intp)
    place[distinct] = np.arange(len(distinct))
    return distinct, place[keys]


@frozen()
class _Entries:
    """The upper triangle of a matrix, in sorted order."""

    size: int
    row: Array
    column: Array


class _Places:
    """Where a sparse matrix has its entries, column by column. Its values come with each product."""

    def __init__(self, rows: Array, starts: Array, height: int) -> None:
        self.rows, self._starts, self._shape = rows, starts, (height, len(starts) - 1)

    @cached_property
    def _columns(self) -> Array:
        return np.arange(self._shape[1]).repeat(np.diff(self._starts))

    @cached_property
    def _matrices(self) -> tuple[Any, Any]:
        from scipy.sparse import csc_array

        matrix = csc_array((np.broadcast_to(1.0, len(self.rows)), self.rows, self._starts), self._shape)
        return matrix, matrix.T

    def times(self, values: Array, right: Array, *, turned: bool = False) -> Array:
        if right.ndim == 1 and len(values) < _FEW:
            into, taken = (self._columns, self.rows) if turned else (self.rows, self._columns)
            return np.bincount(into, values * right[taken], self._shape[turned])
        matrix = copy(self._matrices[turned])  # checking a new one would cost more than using it
        matrix.data = values
        return matrix @ right


class _Lot(NamedTuple):
    """The products among some pivots' links, few enough to stay in the processor's cache.

    Each product lies in the column of its first link, counted from the lot's start.
    """

    links: slice
    second: _Places  # in the row of its second link
    target: _Places  # in the row of the entry of the remaining matrix that it adds to


class _Round:
    """Absorbing some pivots. A link is an entry between a pivot and an unknown that is kept."""

    def __init__(self, entries: _Entries, is_pivot: Array) -> None:
        self.size = entries.size
        self.pivots, self.kept = np.flatnonzero(is_pivot), np.flatnonzero(~is_pivot)
        renumbered = np.where(is_pivot, np.cumsum(is_pivot), np.cumsum(~is_pivot)) - 1
        row, column = renumbered[entries.row], renumbered[entries.column]
        in_row, in_column = is_pivot[entries.row], is_pivot[entries.column]
        self.entry_count = len(row)
        self.diagonal = np.flatnonzero(in_row & in_column)
        self.rest = np.flatnonzero(~(in_row | in_column))
        links = np.flatnonzero(in_row != in_column)
        pivot = np.where(in_row, row, column)[links]
        order = np.argsort(pivot, kind="stable")  # which leaves each pivot's neighbours in rising order
        self.links, self.pivot = links[order], pivot[order]
        self.neighbour = np.where(in_row, column, row)[self.links]

        self._find_products(row[self.rest] * len(self.kept) + column[self.rest])

    def _find_products(self, rest_keys: Array) -> None:
        """Each link is multiplied by itself, and by the later links of its pivot."""
        link, size, resting = np.arange(len(self.links)), len(self.kept), len(rest_keys)
        partners = np.cumsum(np.bincount(self.pivot))[self.pivot] - link
        starts = np.append(0, np.cumsum(partners))
        self.products = int(starts[-1])
        second = np.repeat(link - starts[:-1], partners)
        second += np.arange(self.products)
        keys = np.concatenate([rest_keys, np.repeat(self.neighbour * size, partners)])
        keys[resting:] += self.neighbour[second]  # in place, as these are the largest arrays of a fit
        keys, place = distinct_keys(keys, size**2)
        self.rest_target, target = place[:resting].copy(), place[resting:]
        self.own_target = target[starts[:-1]]
        self.remaining = _Entries(size, *np.divmod(keys, size))
        in_lot = (
            np.searchsorted(starts, np.arange(0, self.products, max(_LOT, 2 * len(keys))), side="right") - 1
        )
        edges = [*np.unique(np.searchsorted(self.pivot, self.pivot[in_lot])).tolist(), len(link)]
        self._lots = []
        for start, end in pairwise(edges):
            own = slice(starts[start], starts[end])
            columns = starts[start : end + 1] - starts[start]
            by_second = _Places(second[own] - start, columns, end - start)
            # Given a view, scipy would copy it, and both would be kept.
            by_target = _Places(target[own].copy(), columns, len(keys))
            self._lots.append(_Lot(slice(start, end), by_second, by_target))

    def absorb(self, values: Array) -> tuple[Array, Array, Array]:
        """The pivots, each link over its pivot, and the values of the matrix that remains."""
        pivots, links = values[self.diagonal], values[self.links]
        ratios = links / pivots[self.pivot]
        remaining = np.zeros(len(self.remaining.row))
        remaining[self.rest_target] = values[self.rest]
        for lot in self._lots:
            remaining -= lot.target.times(links[lot.links].take(lot.second.rows), ratios[lot.links])
        return pivots, ratios, remaining

    @cached_property
    def _by_neighbour(self) -> _Places:
        starts = np.searchsorted(self.pivot, np.arange(len(self.pivots) + 1))
        return _Places(self.neighbour, starts, len(self.kept))

    def passed_on(self, ratios: Array, at_pivots: Array) -> Array:
        """What absorbing the pivots takes from the right sides of the others. Each column is one right side."""
        return self._by_neighbour.times(ratios, at_pivots)

    def substitute(self, ratios: Array, kept: Array, own: Array | float) -> Array:
        """All the unknowns, from those that were kept and each pivot's own part."""
        whole = np.empty(self.size)
        whole[self.kept] = kept
        whole[self.pivots] = own - self._by_neighbour.times(ratios, kept, turned=True)
        return whole

    def inverse(self, pivots: Array, ratios: Array, remaining: Array) -> Array:
        """The inverse at this round's entries, from the inverse of the matrix that remained."""
        links = remaining[self.own_target] * ratios
        for lot in self._lots:
            shared, own = remaining.take(lot.target.rows), ratios[lot.links]
            links[lot.links] -= lot.second.times(shared, own, turned=True) + lot.second.times(shared, own)
        inverse = np.empty(self.entry_count)
        inverse[self.rest] = remaining[self.rest_target]
        inverse[self.links] = links
        inverse[self.diagonal] = 1 / pivots - np.bincount(self.pivot, ratios * links, len(pivots))
        return inverse


def _choose_pivots(entries: _Entries, dense: int, budget: int) -> Array | None:
    """Each unknown with fewer links than all its neighbours. None if the dense step would be quicker."""
    size, apart = entries.size, entries.row != entries.column
    row, column = entries.row[apart], entries.column[apart]
    links = np.bincount(row, minlength=size) + np.bincount(column, minlength=size)
    rank = links + np.arange(size) * _GOLDEN % 1  # ties are broken evenly, and alike on every run
    rank[size - dense :] = np.inf
    is_pivot = rank < max(30, size / 25)
    is_pivot[np.where(rank[row] > rank[column], row, column)] = False
    is_pivot[-1] = False
    products = int(links[is_pivot] @ (links[is_pivot] + 1)) // 2
    saved = _CUBE_NS * (size**3 - (size - int(is_pivot.sum())) ** 3)
    cost = _ROUND_NS + _PRODUCT_NS * products + _ENTRY_NS * len(row)
    return is_pivot if saved > cost and products <= budget else None


class Pattern:
    """Where a symmetric matrix has entries, and the order in which to absorb its unknowns.

    `row` and `column` may repeat, and may lie in either triangle: `place` says which entry each became. The
    last `dense` unknowns are never absorbed, so that their whole covariance is known.
    """

    def __init__(self, size: int, row: Array, column: Array, *, dense: int = 0) -> None:
        own = np.arange(size) * (size + 1)
        given = np.minimum(row, column).astype(np.int64) * size + np.maximum(row, column)
        self._keys, place = distinct_keys(np.concatenate([own, given]), size**2)
        self.size, self.dense, self.count = size, dense, len(self._keys)
        self.diagonal, self.place = place[:size], place[size:]
        self.rounds: list[_Round] = []
        entries, budget = _Entries(size, *np.divmod(self._keys, size)), MAX_PRODUCTS
        while (is_pivot := _choose_pivots(entries, dense, budget)) is not None:
            checkpoint()
            self.rounds.append(_Round(entries, is_pivot))
            entries = self.rounds[-1].remaining
            budget -= self.rounds[-1].products + len(entries.row)
        if entries.size > MAX_DENSE:
            raise too_large()
        self.core_size = entries.size
        self.core_place = entries.row * entries.size + entries.column

    def find(self, row: Array, column: Array) -> Array:
        """The places of entries that the matrix has."""
        return np.searchsorted(self._keys, np.minimum(row, column) * self.size + np.maximum(row, column))


class Factored:
    """The matrix with these values at its pattern's entries. Raises LinAlgError unless positive definite."""

    def __init__(self, pattern: Pattern, values: Array) -> None:
        from scipy.linalg.lapack import dpotrf

        self._pattern, self._steps = pattern, []
        for step in pattern.rounds:
            pivots, ratios, values = step.absorb(values)
            self._steps.append((step, pivots, ratios))
        core = np.zeros(pattern.core_size**2)
        core[pattern.core_place] = values
        self._core, failed = dpotrf(core.reshape(pattern.core_size, -1).T, lower=1, clean=0, overwrite_a=1)
        if failed:
            raise np.linalg.LinAlgError("the equations are not positive definite")

    @property
    def log_determinant(self) -> float:
        pivots = np.concatenate([self._core.diagonal() ** 2, *(pivots for _, pivots, _ in self._steps)])
        if not pivots.min() > 0:
            raise np.linalg.LinAlgError("the equations are not positive definite")
        return float(np.log(pivots).sum())

    def _forward(self, right: Array) -> tuple[list[Array], Array]:
        """The right side at each round's pivots, and what is left of it for the dense step."""
        absorbed = []
        for step, _, ratios in self._steps:
            absorbed.append(right[step.pivots])
            right = right[step.kept] - step.passed_on(ratios, absorbed[-1])
        return absorbed, right

    def inverse_form(self, rows: Array) -> Array:
        """R inv(C) R'. With C = L D L' it is Z' inv(D) Z for L Z = R', which needs only half of each solve."""
        from scipy.linalg.lapack import dtrtrs

        right, form = rows.T, np.zeros((len(rows), len(rows)))
        for step, pivots, ratios in self._steps:
            own = right.take(step.pivots, axis=0)
            form += own.T @ (own / pivots[:, None])
            right = right.take(step.kept, axis=0) - step.passed_on(ratios, own)
        dense = dtrtrs(self._core, right, lower=1)[0]
        return np.asarray(form + dense.T @ dense)

    def solve(self, right: Array) -> Array:
        from scipy.linalg.lapack import dpotrs

        absorbed, right = self._forward(right)
        solved = dpotrs(self._core, right, lower=1)[0]
        for step, pivots, ratios in reversed(self._steps):
            solved = step.substitute(ratios, solved, absorbed.pop() / pivots)
        return solved

    @cached_property
    def inverse(self) -> Array:
        """The inverse, at the pattern's entries."""
        from scipy.linalg.lapack import dpotri

        values = dpotri(self._core, lower=1)[0].T.ravel()[self._pattern.core_place]
        for step, pivots, ratios in reversed(self._steps):
            values = step.inverse(pivots, ratios, values)
        return values

    def dense_root(self) -> Array:
        """The last columns of inv(L'), where L L' is the matrix: one for each unknown that was kept dense."""
        from scipy.linalg.lapack import dtrtrs

        size, count = self._pattern.core_size, self._pattern.dense
        columns = list(dtrtrs(self._core, np.eye(size, count, count - size), lower=1, trans=1)[0].T)
        for step, _, ratios in reversed(self._steps):
            columns = [step.substitute(ratios, column, 0.0) for column in columns]
        return np.array(columns).T

    def dense_inverse(self) -> Array:
        """The whole of the inverse's block for the unknowns that were kept dense."""
        from scipy.linalg import cho_solve

        count = self._pattern.dense
        return cho_solve((self._core[-count:, -count:], True), np.eye(count))
