"""The restricted likelihood of the animal model, for one trait or two, with its average information.

The records and each random effect are written alike, as blocks of independent rows e = y - B u with a small
covariance S among the traits. For a random effect y is 0; for the additive one B = (I - H) / sqrt(Mendelian
variance), so that B'B = inv(A). Then, with C = sum of B' inv(S) B, and q rows in a block,

    -2 log L = log|C| + sum of (q log|S| + trace(inv(S) e'e)) + a constant.

The average information, the mean of the observed and the expected, stands in for the curvature.
"""

from collections.abc import Callable, Mapping
from copy import copy
from dataclasses import field, replace
from functools import cached_property, lru_cache, partial, reduce
from itertools import combinations_with_replacement
from typing import Any, NamedTuple

import numpy as np

from core.base.frozen import frozen
from core.base.progress import checkpoint
from core.base.rows import Array
from core.heritability.mixed.elimination import Factored, Pattern

_MOST_REMEMBERED = 50_000  # entries of a design


class Parameter(NamedTuple):
    """A component's variance in one trait, or its correlation between two."""

    component: str
    traits: tuple[int, int]

    @property
    def is_variance(self) -> bool:
        return self.traits[0] == self.traits[1]


@frozen(kw_only=True)
class Block:
    component: str
    traits: tuple[int, ...]
    designs: tuple[Any, ...]  # a sparse matrix for each trait

    @property
    def pairs(self) -> list[tuple[int, int]]:
        return list(combinations_with_replacement(range(len(self.traits)), 2))

    def parameter(self, one: int, other: int) -> Parameter:
        return Parameter(self.component, (self.traits[one], self.traits[other]))

    def times(self, solved: Array) -> Array:
        return np.array([design @ solved for design in self.designs])

    @cached_property
    def _transposed(self) -> tuple[Any, ...]:
        return tuple(design.T for design in self.designs)

    def totals(self, per_row: Array) -> Array:
        """B'x, for x as [trait, row]."""
        return reduce(np.add, (design @ own for design, own in zip(self._transposed, per_row, strict=True)))


class _Part(NamedTuple):
    """What one entry of a block's inv(S) multiplies in C."""

    place: Array
    value: Array
    in_trace: Array  # the value, counted for both triangles


class _Triangle(NamedTuple):
    row: Array
    col: Array
    data: Array


def _crossproduct(block: Block, one: int, other: int) -> _Triangle:
    """Its upper triangle."""
    checkpoint()
    product = block.designs[one].T.tocsr() @ block.designs[other]
    product = product if one == other else product + product.T
    row = np.repeat(np.arange(product.shape[0]), np.diff(product.indptr))
    upper = row <= product.indices
    return _Triangle(row[upper], product.indices[upper], product.data[upper])


class Information(NamedTuple):
    parameters: list[Parameter]
    curvature: Array


class AnimalLikelihood:
    """`blocks` gives each block's y, as [trait, row].

    The last `fixed` unknowns are the fixed effects. `also` are pairs whose error covariance is wanted.
    """

    def __init__(self, blocks: Mapping[Block, Array], *, fixed: int, also: tuple[Array, Array]) -> None:
        self.blocks, self.responses = list(blocks), list(blocks.values())
        self.parameters = list(
            dict.fromkeys(block.parameter(*pair) for block in blocks for pair in block.pairs)
        )
        products = {(b, pair): _crossproduct(b, *pair) for b in blocks for pair in b.pairs}
        self.pattern = Pattern(
            self.blocks[0].designs[0].shape[1],
            np.concatenate([*(product.row for product in products.values()), also[0]]),
            np.concatenate([*(product.col for product in products.values()), also[1]]),
            dense=fixed,
        )
        places = np.split(self.pattern.place, np.cumsum([len(product.data) for product in products.values()]))
        self.parts = {
            key: _Part(place, product.data, np.where(product.row == product.col, 1, 2) * product.data)
            for (key, product), place in zip(products.items(), places[:-1], strict=True)
        }
        self._on_noise: dict[bytes, Array] = {}

    def at(self, values: Array) -> "Point":
        checkpoint()
        return Point(self, values, self.responses)

    def on_noise(self, values: Array) -> Information:
        """With random records, which shows what the design alone can separate."""
        if (key := values.tobytes()) not in self._on_noise:
            generator = np.random.default_rng(0)
            noise: list[Any] = [
                generator.normal(size=own.shape) if own.any() else own for own in self.responses
            ]
            self._on_noise[key] = replace(self.at(values), responses=noise).curvature
        return Information(self.parameters, self._on_noise[key])


@frozen(eq=True)
class _Design:
    """Equal if all but the records' values are."""

    key: tuple[object, ...]
    build: Callable[[], AnimalLikelihood] = field(compare=False)


@lru_cache(maxsize=3)  # two traits, and both together
def _remembered(design: _Design) -> AnimalLikelihood:
    return design.build()


def likelihood_of(blocks: Mapping[Block, Array], *, fixed: int, also: tuple[Array, Array]) -> AnimalLikelihood:
    """Correcting a measurement, or turning to another trait, leaves the design alone. A small one is kept."""
    build = partial(AnimalLikelihood, blocks, fixed=fixed, also=also)
    designs = [design for block in blocks for design in block.designs]
    if sum(design.nnz for design in designs) > _MOST_REMEMBERED:
        return build()
    arrays = (*also, *(array for own in designs for array in (own.indptr, own.indices, own.data)))
    names = ((block.component, block.traits) for block in blocks)
    key = (fixed, designs[0].shape, *names, *(array.tobytes() for array in arrays))
    likelihood = copy(_remembered(_Design(key, build)))
    likelihood.responses = list(blocks.values())
    return likelihood


@frozen()
class Point:
    """The model at some values of its parameters. Each part is worked out when it is wanted."""

    model: AnimalLikelihood
    values: Array
    responses: list[Array]

    def _covariance(self, block: Block) -> tuple[Array, dict[int, Array]]:
        """S, and its derivative in each parameter that it depends on."""
        index = [self.model.parameters.index(block.parameter(*pair)) for pair in block.pairs]
        if len(index) == 1:
            return self.values[index][None], {index[0]: np.ones((1, 1))}
        first, correlation, second = self.values[index]
        root = np.sqrt(first * second)
        shared = correlation * root
        slopes = (
            [[1, shared / (2 * first)], [shared / (2 * first), 0]],
            [[0, root], [root, 0]],
            [[0, shared / (2 * second)], [shared / (2 * second), 1]],
        )
        return np.array([[first, shared], [shared, second]]), dict(zip(index, np.array(slopes), strict=True))

    @cached_property
    def _covariances(self) -> dict[Block, tuple[Array, dict[int, Array]]]:
        return {block: self._covariance(block) for block in self.model.blocks}

    @cached_property
    def _precisions(self) -> dict[Block, Array]:
        return {block: np.linalg.inv(covariance) for block, (covariance, _) in self._covariances.items()}

    @cached_property
    def factored(self) -> Factored:
        entries = np.zeros(self.model.pattern.count)
        for (block, pair), part in self.model.parts.items():
            entries[part.place] += self._precisions[block][pair] * part.value
        return Factored(self.model.pattern, entries)

    @cached_property
    def solved(self) -> Array:
        pairs = zip(self.model.blocks, self.responses, strict=True)
        totals = [block.totals(self._precisions[block] @ own) for block, own in pairs if own.any()]
        return self.factored.solve(np.sum(totals, axis=0))

    @cached_property
    def _residuals(self) -> dict[Block, Array]:
        pairs = zip(self.model.blocks, self.responses, strict=True)
        return {block: own - block.times(self.solved) for block, own in pairs}

    @cached_property
    def deviance(self) -> float:
        return self.factored.log_determinant + sum(
            float(np.sum(self._precisions[block] * (residuals @ residuals.T)))
            - residuals.shape[1] * float(np.linalg.slogdet(self._precisions[block])[1])
            for block, residuals in self._residuals.items()
        )

    @cached_property
    def gradient(self) -> Array:
        gradient = np.zeros(len(self.values))
        for block, residuals in self._residuals.items():
            squares, precision = residuals @ residuals.T, self._precisions[block]
            for one, other in block.pairs:
                part = self.model.parts[block, (one, other)]
                trace = self.factored.inverse[part.place] @ part.in_trace
                squares[one, other] += trace / 2
                squares[other, one] += trace / 2
            along = residuals.shape[1] * precision - precision @ squares @ precision
            for index, slope in self._covariances[block][1].items():
                gradient[index] += np.sum(along * slope)
        return gradient

    @cached_property
    def curvature(self) -> Array:
        """Of the deviance: twice the average information, f'Pf for the working variates f = dS inv(S) e."""
        count = len(self.values)
        curvature, totals = np.zeros((count, count)), np.zeros((count, self.model.pattern.size))
        for block, residuals in self._residuals.items():
            precision = self._precisions[block]
            variates = {i: slope @ precision @ residuals for i, slope in self._covariances[block][1].items()}
            for index, variate in variates.items():
                weighted = precision @ variate
                totals[index] += block.totals(weighted)
                curvature[index, list(variates)] += [np.vdot(weighted, other) for other in variates.values()]
        curvature -= self.factored.inverse_form(totals)
        return (curvature + curvature.T) / 2
