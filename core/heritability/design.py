"""Which effects a mating and its tanks can tell apart."""

import numpy as np

from core.base.errors import InputError
from core.base.frozen import frozen
from core.base.rows import Array
from core.heritability.cells import Cells, crossed
from core.heritability.matings import COMPONENTS, SIRES_WITHIN_DAMS, Mating, are_few, compared
from core.heritability.mixed.elimination import distinct_keys


@frozen(kw_only=True)
class Design:
    name: str  # of the mating
    terms: dict[str, Array]  # each random effect's level, for each cell
    tank: Array  # the fixed effect's level; all 0 if there is none
    cautions: tuple[str, ...]
    overstated: tuple[str, ...]  # those of the cautions that say h2 is likely too high


def levels(codes: Array) -> int:
    return int(codes.max()) + 1


def determines(fine: Array, coarse: Array) -> bool:
    """Whether each level of `fine` lies within one level of `coarse`."""
    seen = np.empty(levels(fine), dtype=coarse.dtype)
    seen[fine] = coarse
    return bool((seen[fine] == coarse).all())


def same_groups(one: Array, other: Array) -> bool:
    return levels(one) == levels(other) and determines(one, other)


def _nearly_same(one: Array, other: Array) -> bool:
    groups = levels(crossed(one, other))
    return are_few(groups - min(levels(one), levels(other)), groups)


def own_tanks(group: Array, tank: Array) -> Array:
    """For each group, how many tanks it has to itself; 0 if it shares any."""
    width = levels(tank)
    group, tank = np.divmod(distinct_keys(group * width + tank, levels(group) * width)[0], width)
    shares = np.bincount(group, np.bincount(tank)[tank] > 1) > 0
    return np.where(shares, 0, np.bincount(group))


def _fixed_tanks(mating: Mating, tank: Array) -> Array:
    """Tanks are no fixed effect if most parents have their own, as it would swallow the parents' effects."""
    parents = [parent.codes for parent in (mating.sire, mating.dam) if parent.names]
    apart = any(np.mean(own_tanks(parent, tank) > 0) > 0.5 for parent in parents)
    return np.zeros_like(tank) if apart else tank


def _candidates(mating: Mating, tank: Array) -> dict[str, Array]:
    """Of two that group the fish alike, the earlier is kept."""
    sire, dam = mating.sire.codes, mating.dam.codes
    sire_tank = {"sire_tank": crossed(sire, tank)}
    if not mating.dam.names:
        return {"sire": sire} | sire_tank
    parents = {"sire": sire, "dam": dam, "sire_dam": crossed(sire, dam)}
    dam_tank = {"dam_tank": crossed(dam, tank)}
    return parents | (sire_tank | dam_tank if mating.name == SIRES_WITHIN_DAMS else dam_tank | sire_tank)


def _separable(candidates: dict[str, Array], fixed: Array, fish: Array) -> dict[str, Array]:
    terms: dict[str, Array] = {}
    for term, codes in candidates.items():
        alike = same_groups if term in ("sire", "dam") else _nearly_same
        replicated = np.bincount(codes, fish).max() > 1
        if (
            replicated
            and not same_groups(codes, fixed)
            and not any(alike(codes, kept) for kept in terms.values())
        ):
            terms[term] = codes
    return {term: terms[term] for term in COMPONENTS if term in terms}


def _unreplicated(group: Array, tank: Array, who: str) -> str:
    """The start of a sentence, if most of these groups were each tested alone in one tank."""
    alone = own_tanks(group, tank) == 1
    if levels(tank) == 1 or alone.mean() <= 0.5:
        return ""
    if alone.all():
        return f"Each {who} has a tank of its own"
    return f"In {alone.sum()} of {len(alone)} cases a {who} has a tank of its own"


def find_design(cells: Cells, mating: Mating) -> Design:
    tank = np.maximum(cells.tank.codes, 0)
    fixed = _fixed_tanks(mating, tank)
    terms = _separable(_candidates(mating, tank), fixed, cells.fish)
    who = compared(mating.name)[0]
    if "sire" not in terms:
        raise InputError(f"Each {who} has only one fish. Heritability needs several from each {who}.", "data")
    overstated, cautions = mating.overstated, mating.cautions
    if alone := _unreplicated(mating.sire.codes, tank, who):
        overstated += (f"{alone}, so tank effects count as genetic and h² may be far too high.",)
    elif alone := _unreplicated(crossed(mating.sire.codes, mating.dam.codes), tank, "family"):
        cautions += (f"{alone}, so tank effects count as family effects.",)
    return Design(
        name=mating.name, terms=terms, tank=fixed, cautions=overstated + cautions, overstated=overstated
    )
