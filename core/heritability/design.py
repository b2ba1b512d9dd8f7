"""Which effects a mating design can tell apart."""

from dataclasses import dataclass

import numpy as np

from core.base.errors import InputError, Remedy
from core.base.rows import Array, combined, first_of_each
from core.base.wording import quoted
from core.heritability.cells import Cells

COMPONENTS = {
    "sire": "Sires",
    "dam": "Dams",
    "sire_dam": "Sires × dams",
    "sire_tank": "Sires × tanks",
    "dam_tank": "Dams × tanks",
    "residual": "Within families",
}


@dataclass(frozen=True, eq=False)
class Design:
    name: str  # nested, factorial or sire-only
    terms: dict[str, Array]  # each random effect's level, for each cell
    tank: Array  # the fixed effect's level; all 0 if there is none
    cautions: tuple[str, ...]


def levels(codes: Array) -> int:
    return int(codes.max()) + 1


def determines(fine: Array, coarse: Array) -> bool:
    """Whether each level of `fine` lies within one level of `coarse`."""
    seen = np.empty(levels(fine), dtype=coarse.dtype)
    seen[fine] = coarse
    return bool((seen[fine] == coarse).all())


def _same(one: Array, other: Array) -> bool:
    return levels(one) == levels(other) and determines(one, other)


def _mating(cells: Cells, asked: str) -> str:
    if not cells.dam.names:
        return "sire-only"
    if determines(cells.dam.codes, cells.sire.codes):
        return "nested"
    if asked == "auto":
        families = first_of_each(combined(cells.sire.codes, cells.dam.codes))
        shared = cells.dam.names[int(np.argmax(np.bincount(cells.dam.codes[families])))]
        raise InputError(
            f"Dam {quoted(shared)} appears under several sires. Is it the same female each time (a factorial "
            "mating), or are the dams numbered afresh under each sire (a nested mating)? The two give "
            "different answers.",
            "model.design",
            remedies=(
                Remedy("Different females: nested", "model.design", "nested"),
                Remedy("The same females: factorial", "model.design", "factorial"),
            ),
        )
    return asked


def find_design(cells: Cells, asked: str) -> Design:
    name = _mating(cells, asked)
    sire, tank = cells.sire.codes, np.maximum(cells.tank.codes, 0)
    family = combined(sire, cells.dam.codes)
    dam = cells.dam.codes if name == "factorial" else family
    has_tanks = levels(tank) > 1
    # A fixed effect for tanks that each hold one parent's offspring would swallow that parent's effect.
    shared_tanks = has_tanks and not determines(tank, sire) and not determines(tank, dam)
    fixed = tank if shared_tanks else np.zeros_like(tank)
    candidates = {"sire": sire}
    if name != "sire-only":
        candidates |= {"dam": dam, "sire_dam": family, "dam_tank": combined(dam, tank)}
    candidates["sire_tank"] = combined(sire, tank)
    terms: dict[str, Array] = {}
    for term, codes in candidates.items():
        replicated = np.bincount(codes, cells.fish).max() > 1
        if replicated and not any(_same(codes, other) for other in (fixed, *terms.values())):
            terms[term] = codes
    if "sire" not in terms:
        raise InputError(
            "Each sire has only one fish. Heritability needs several offspring of each sire.", "data"
        )
    cautions = []
    if name != "sire-only" and _same(dam, sire):
        cautions.append(
            "Each sire has one dam, so families are full sibs: the sire estimate is at least twice the true h²."
        )
    if has_tanks and _same(tank, sire):
        cautions.append(
            "Each sire has a tank of its own, so tank effects count as genetic and h² may be far too high."
        )
    elif has_tanks and _same(tank, family):
        cautions.append("Each family has a tank of its own, so tank effects count as family effects.")
    return Design(name, {term: terms[term] for term in COMPONENTS if term in terms}, fixed, tuple(cautions))
