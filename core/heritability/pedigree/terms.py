"""The animal model's effects for a trait, and their equations."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from core.base.errors import InputError
from core.base.frozen import frozen
from core.base.rows import Array, Factor, combined
from core.base.wording import quoted
from core.heritability.design import own_tanks
from core.heritability.effects import free_name, in_order
from core.heritability.inputs import HeritabilityInputs
from core.heritability.mixed.fixed import FixedPart, Slots
from core.heritability.pedigree.likelihood import AnimalLikelihood, Block, likelihood_of
from core.heritability.pedigree.lineage import UNKNOWN, Pedigree
from core.heritability.pedigree.records import Trait
from core.heritability.pedigree.search import RESIDUAL

ADDITIVE = "additive"
_SHARED_NAMES = {"family": "Full-sib family", "dam": "Mother"}


@frozen(kw_only=True)
class Terms:
    trait: Trait
    fixed: FixedPart
    factors: dict[str, Factor]  # the fixed ones
    random: dict[str, Factor]
    spread: float  # of the trait about its fixed effects. The model works in this unit

    @property
    def response(self) -> Array:
        return (self.trait.value - self.trait.value.mean()) / self.spread


def _shared_by(kind: str, pedigree: Pedigree, animal: Array) -> Factor:
    """A fish whose mother or family is not known has a level to itself."""
    group = (pedigree.family if kind == "family" else pedigree.dam)[animal]
    groups, first, codes = np.unique(
        np.where(group == UNKNOWN, len(pedigree) + animal, group), return_index=True, return_inverse=True
    )
    fish = animal[first]
    sires, dams = pedigree.names_of(pedigree.sire[fish]), pedigree.names_of(pedigree.dam[fish])
    names = [f"{sire} × {dam}" for sire, dam in zip(sires, dams, strict=True)] if kind == "family" else dams
    names = [
        name if group < len(pedigree) else f"Unknown, of {pedigree.names[own] or f'fish {own + 1}'}"
        for name, group, own in zip(names, groups.tolist(), fish.tolist(), strict=True)
    ]
    if len(set(names)) < len(names):  # two dams may have one label
        names = [f"{name} ({group + 1})" for name, group in zip(names, groups.tolist(), strict=True)]
    return Factor(codes, tuple(names))


def _tanks_are_shared(trait: Trait, pedigree: Pedigree) -> bool:
    """If most parents have tanks to themselves, a fixed effect would swallow the parents' own."""
    for parent in (pedigree.sire[trait.animal], pedigree.dam[trait.animal]):
        known = parent != UNKNOWN
        if known.any() and np.mean(own_tanks(combined(parent[known]), trait.tank.codes[known]) > 0) > 0.5:
            return False
    return True


def _spread(trait: Trait, fixed: Slots) -> float:
    centred = trait.value - trait.value.mean()
    residuals = centred - fixed.times(np.linalg.solve(fixed.crossproducts(), fixed.totals(centred)))
    if len(centred) < fixed.size + 3 or residuals.std() < 1e-7 * centred.std():
        raise InputError(
            f"Too little variation in {quoted(trait.measure)} is left to analyse: "
            "there are too few fish, or the "
            "fixed effects explain it all.",
            "data",
        )
    return float(np.sqrt(residuals @ residuals / (len(centred) - fixed.size)))


def terms_of(trait: Trait, pedigree: Pedigree, inputs: HeritabilityInputs) -> Terms:
    effects = trait.effects
    factors, random = dict(effects.fixed), dict(effects.random)
    taken = [*factors, *random, *effects.covariates]
    if len(trait.tank.names) > 1:
        tank = {free_name("Tank", taken): in_order(trait.tank)}
        if inputs.model.tank_effect == "auto" and _tanks_are_shared(trait, pedigree):
            factors = tank | factors
        else:
            random |= tank
    if (shared := inputs.animal.shared) != "none":
        random[free_name(_SHARED_NAMES[shared], taken)] = _shared_by(shared, pedigree, trait.animal)
    fixed = FixedPart(np.zeros(len(trait.value), dtype=int), factors, effects.covariates)
    return Terms(trait=trait, fixed=fixed, factors=factors, random=random, spread=_spread(trait, fixed.slots))


def _by_traits(keys: Sequence[Array | None]) -> Iterator[tuple[tuple[int, ...], list[Array]]]:
    """The fish or levels that have both traits, and those that have one, with their places in each trait."""
    held = {trait: own for trait, own in enumerate(keys) if own is not None}
    paired = {trait: np.zeros(0, dtype=int) for trait in held}
    if len(held) == 2:
        paired = dict(enumerate(np.intersect1d(held[0], held[1], return_indices=True)[1:]))
        if len(paired[0]):
            yield (0, 1), list(paired.values())
    for trait, own in held.items():
        if len(alone := np.delete(np.arange(len(own)), paired[trait])):
            yield (trait,), [alone]


class Unknowns:
    """Where each effect lies in the equations: every fish for each trait, random effects, then fixed ones."""

    def __init__(self, pedigree: Pedigree, traits: Sequence[Terms]) -> None:
        self._pedigree, self._traits = pedigree, traits
        sizes = {(ADDITIVE, trait): len(pedigree) for trait in range(len(traits))}
        for trait, terms in enumerate(traits):
            sizes |= {(name, trait): len(factor.names) for name, factor in terms.random.items()}
        sizes |= {("", trait): terms.fixed.slots.size for trait, terms in enumerate(traits)}
        ends = np.cumsum(list(sizes.values()))
        self._spans = {
            key: np.arange(end - size, end) for (key, size), end in zip(sizes.items(), ends, strict=True)
        }
        self.size = int(ends[-1])

    def of(self, component: str, trait: int = 0) -> Array:
        return self._spans[component, trait]

    def fixed(self, trait: int = 0) -> Array:
        return self._spans["", trait]

    def _matrix(self, column: Array, value: Array) -> Any:
        from scipy.sparse import csr_matrix

        slots, rows = column.shape
        starts = np.arange(0, slots * rows + 1, slots)
        matrix = csr_matrix((value.T.ravel(), column.T.ravel(), starts), shape=(rows, self.size))
        matrix.eliminate_zeros()
        return matrix

    def _picking(self, places: Array) -> Any:
        return self._matrix(places[None], np.ones((1, len(places))))

    def _design(self, trait: int, rows: Array) -> Any:
        terms = self._traits[trait]
        random = [self.of(ADDITIVE, trait)[terms.trait.animal[rows]]]
        random += [self.of(name, trait)[factor.codes[rows]] for name, factor in terms.random.items()]
        column = np.vstack([random, self.fixed(trait)[terms.fixed.slots.column[:, rows]]])
        return self._matrix(
            column, np.vstack([np.ones((len(random), len(rows))), terms.fixed.slots.value[:, rows]])
        )

    def _inheritance(self, trait: int) -> Any:
        """(I - H) / sqrt(Mendelian variance): each fish, less half of each known parent."""
        pedigree = self._pedigree
        family = np.array([np.arange(len(pedigree)), pedigree.sire, pedigree.dam])
        weights = np.array([[1], [-0.5], [-0.5]]) * (family != UNKNOWN) * pedigree.mendelian**-0.5
        return self._matrix(self.of(ADDITIVE, trait)[family], weights)

    def _blocks(self) -> Iterator[tuple[Block, Array]]:
        """Each with its response, as [trait, row]."""
        pedigree, every = self._pedigree, tuple(range(len(self._traits)))
        designs = tuple(map(self._inheritance, every))
        yield Block(component=ADDITIVE, traits=every, designs=designs), np.zeros((len(every), len(pedigree)))
        for name in dict.fromkeys(name for terms in self._traits for name in terms.random):
            keys = [
                np.array(terms.random[name].names) if name in terms.random else None for terms in self._traits
            ]
            for traits, places in _by_traits(keys):
                pairs = zip(traits, places, strict=True)
                designs = tuple(self._picking(self.of(name, trait)[own]) for trait, own in pairs)
                yield Block(component=name, traits=traits, designs=designs), np.zeros(np.shape(places))
        for traits, places in _by_traits([terms.trait.animal for terms in self._traits]):
            rows = dict(zip(traits, places, strict=True))
            designs = tuple(self._design(trait, own) for trait, own in rows.items())
            response = np.array([self._traits[trait].response[own] for trait, own in rows.items()])
            yield Block(component=RESIDUAL, traits=traits, designs=designs), response

    def likelihood(self) -> AnimalLikelihood:
        pedigree, fixed = self._pedigree, sum(terms.fixed.slots.size for terms in self._traits)
        mates = pedigree.sire[pedigree.one_of_each_family], pedigree.dam[pedigree.one_of_each_family]
        return likelihood_of(dict(self._blocks()), fixed=fixed, also=mates)
