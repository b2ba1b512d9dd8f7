"""Who descends from whom, and how closely any two fish are related."""

from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from core.base.frozen import frozen
from core.base.progress import checkpoint
from core.base.rows import Array, combined

MAX_GENERATIONS = 200
UNKNOWN = -1
MALE, FEMALE = 0, 1
_COLUMNS_AT_ONCE = 128


def generations(sire: Array, dam: Array) -> Array:
    """0 for a founder, and otherwise one more than the later parent's. -1 in a loop, or past the limit."""
    generation = np.append(np.full(len(sire), -1), 0)  # the last stands for an unknown parent
    waiting = np.arange(len(sire))
    for number in range(MAX_GENERATIONS + 1):
        is_ready = (generation[sire[waiting]] >= 0) & (generation[dam[waiting]] >= 0)
        if not is_ready.any():
            break
        generation[waiting[is_ready]] = number
        waiting = waiting[~is_ready]
    return generation[:-1]


def parent_halves(sire: Array, dam: Array) -> Any:
    """H: a sparse matrix with a half under each known parent."""
    from scipy.sparse import csr_matrix

    parent, offspring = np.concatenate([sire, dam]), np.tile(np.arange(len(sire)), 2)
    known = parent != UNKNOWN
    return csr_matrix((np.full(known.sum(), 0.5), (offspring[known], parent[known])), shape=(len(sire),) * 2)


@frozen(kw_only=True)
class Pedigree:
    """An entry for each fish. Parents are places in the same arrays, or UNKNOWN."""

    names: tuple[str, ...]  # empty for a fish that has no tag
    sire: Array
    dam: Array
    generation: Array
    sex: Array  # MALE, FEMALE or UNKNOWN
    year: Array  # NaN if unknown
    marked: Array | None  # as a candidate, if the table says which are
    cautions: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.names)

    def names_of(self, animals: Array) -> list[str]:
        return [self.names[animal] if animal != UNKNOWN else "" for animal in animals.tolist()]

    @cached_property
    def is_named(self) -> Array:
        return np.fromiter(map(bool, self.names), bool, len(self))

    @cached_property
    def is_parent(self) -> Array:
        return np.bincount(np.concatenate([self.sire, self.dam]) + 1, minlength=len(self) + 1)[1:] > 0

    @cached_property
    def family(self) -> Array:
        """A code that full sibs share. UNKNOWN unless both parents are known."""
        known = (self.sire != UNKNOWN) & (self.dam != UNKNOWN)
        family = np.full(len(self), UNKNOWN)
        family[known] = combined(self.sire[known] * len(self) + self.dam[known])
        return family

    @cached_property
    def one_of_each_family(self) -> Array:
        member = np.zeros(self.family.max() + 2, dtype=int)
        member[self.family] = np.arange(len(self))
        return member[:-1]

    @cached_property
    def inbreeding(self) -> Array:
        """F, half the relationship of a fish's parents, worked out a generation at a time."""
        inbreeding, members = np.zeros(len(self)), self.one_of_each_family
        ancestry = _Ancestry(self, np.flatnonzero(self.is_parent))
        of_family = np.zeros(len(members) + 1)
        for generation in range(2, self.generation.max() + 1):
            families = np.flatnonzero(self.generation[members] == generation)
            sires, sire = np.unique(self.sire[members[families]], return_inverse=True)
            dam = ancestry.place[self.dam[members[families]]]
            mendelian = self._mendelian(inbreeding, ancestry.members)
            for start, columns in ancestry.relationships(sires, mendelian, before=generation):
                own = (start <= sire) & (sire < start + columns.shape[1])
                of_family[families[own]] = columns[dam[own], sire[own] - start] / 2
            inbreeding = of_family[self.family]
        return inbreeding

    def _mendelian(self, inbreeding: Array, animals: Array) -> Array:
        padded = np.append(inbreeding, -1.0)
        return 0.5 - (padded[self.sire[animals]] + padded[self.dam[animals]]) / 4

    @cached_property
    def mendelian(self) -> Array:
        """The share of the additive variance that parents do not predict: 1/2 - (F_sire + F_dam)/4.

        An unknown parent counts as F = -1, as in Quaas's rules for inv(A).
        """
        return self._mendelian(self.inbreeding, np.arange(len(self)))

    def kinships(self, animals: Array) -> Array:
        """Among these fish. A pair's kinship is half its relationship, and is its offspring's inbreeding."""
        ancestry = _Ancestry(self, animals)
        parts = ancestry.relationships(animals, self.mendelian[ancestry.members])
        return np.hstack([columns[ancestry.place[animals]] for _, columns in parts]) / 2

    def mean_kinship(self, animals: Array) -> float:
        """Over every pair of two different fish among these."""
        ancestry, count = _Ancestry(self, animals), len(animals)
        chosen = np.zeros(len(ancestry.members))
        chosen[ancestry.place[animals]] = 1
        total = ancestry.times(chosen, self.mendelian[ancestry.members])[ancestry.place[animals]].sum()
        return float(total - np.sum(1 + self.inbreeding[animals])) / (2 * max(1, count * (count - 1)))


class _Ancestry:
    """Some fish and all their ancestors, oldest first."""

    def __init__(self, pedigree: Pedigree, animals: Array) -> None:
        wanted = np.zeros(len(pedigree) + 1, dtype=bool)
        wanted[UNKNOWN] = True
        while len(animals := np.unique(animals[~wanted[animals]])):
            wanted[animals] = True
            animals = np.concatenate([pedigree.sire[animals], pedigree.dam[animals]])
        members = np.flatnonzero(wanted[:-1])
        self.members = members = members[np.argsort(pedigree.generation[members], kind="stable")]
        self.place = np.full(len(pedigree) + 1, UNKNOWN)
        self.place[members] = np.arange(len(members))
        parents = parent_halves(self.place[pedigree.sire[members]], self.place[pedigree.dam[members]])
        offspring = parents.T.tocsr()
        ends = np.cumsum(np.bincount(pedigree.generation[members]))
        spans = [slice(start, end) for start, end in pairwise([0, *ends])]
        self._generations = [(span, parents[span], offspring[span]) for span in spans]

    def times(self, vectors: Array, mendelian: Array, before: int | None = None) -> Array:
        """A x = T D T' x, with T = inv(I - H) and D the Mendelian variances (Colleau's method)."""
        for span, _, offspring in reversed(self._generations[:before]):
            vectors[span] += offspring @ vectors
        vectors *= mendelian if vectors.ndim == 1 else mendelian[:, None]
        for span, parents, _ in self._generations[:before]:
            vectors[span] += parents @ vectors
        return vectors

    def relationships(
        self, animals: Array, mendelian: Array, before: int | None = None
    ) -> Iterator[tuple[int, Array]]:
        """These fish's columns of A, a few at a time, each lot with its first place among them."""
        for start in range(0, len(animals), _COLUMNS_AT_ONCE):
            checkpoint()
            places = self.place[animals[start : start + _COLUMNS_AT_ONCE]]
            units = np.zeros((len(self.members), len(places)))
            units[places, np.arange(len(places))] = 1
            yield start, self.times(units, mendelian, before)
