"""The pedigree table, checked and turned into a pedigree."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from core.base.frozen import frozen
from core.base.rows import Array, Rows, first_of_each, read_rows
from core.base.table import Table
from core.base.wording import counted, listed, quoted
from core.heritability.inputs import HeritabilityInputs, is_zero_label
from core.heritability.pedigree.checks import check_one_sex, checked_generations, doubts, sex_by_parenthood
from core.heritability.pedigree.lineage import UNKNOWN, Pedigree
from core.heritability.pedigree.register import Register, without_unknown
from core.heritability.pedigree.sexes import read_sex

_NONE = np.zeros(0, dtype=int)


@frozen()
class Listed:
    pedigree: Pedigree
    register: Register
    with_rows: int = 0  # the rest are parents that have no row of their own


NOT_LISTED = Listed(
    Pedigree(names=(), sire=_NONE, dam=_NONE, generation=_NONE, sex=_NONE, year=np.zeros(0), marked=None),
    Register(),
)


def per_fish(values: Array, animal: Array, count: int, blank: float) -> Array:
    """From a value for each row."""
    spread = np.full(count, blank, dtype=values.dtype)
    spread[animal] = values
    return spread


def _check_repeats(rows: Rows, animal: Array, names: list[str], columns: dict[str, Array]) -> tuple[str, ...]:
    first = first_of_each(animal)[animal]
    for role, values in columns.items():
        if len(differing := np.flatnonzero(values != values[first])):
            row = int(differing[0])
            raise rows.error(
                f"{quoted(names[animal[row]])} has an earlier row that conflicts with this one, in the column "
                f"{quoted(rows.title(role))}. Remove one, or give two fish different tags.",
                row,
                role,
            )
    repeats = int(np.sum(first != np.arange(len(rows))))
    return (f"{counted(repeats, 'row')} of the pedigree only repeated an earlier one.",) if repeats else ()


def _bare(tag: str) -> str:
    return "".join(filter(str.isalnum, tag.removesuffix(".0"))).lstrip("0").casefold()


def lookalike(tags: list[str], known: list[str]) -> str:
    """A sentence on the first tag that differs from a known one only by zeros, spaces or punctuation."""
    if not tags:
        return ""
    by_bare = {_bare(name): name for name in known}
    tag = next((tag for tag in tags if by_bare.get(_bare(tag), tag) != tag), "")
    return (
        tag and f"{quoted(tag)} is not taken to be {quoted(by_bare[_bare(tag)])}. If it is, write them alike."
    )


def _unlisted_caution(names: list[str], with_rows: int) -> tuple[str, ...]:
    if not (unlisted := names[with_rows:]):
        return ()
    caution = (
        f"{counted(len(unlisted), 'parent has', 'parents have')} no row in the pedigree, and "
        f"{'is taken as a founder' if len(unlisted) == 1 else 'are taken as unrelated founders'}: "
        f"{listed(map(quoted, unlisted), 3)}."
    )
    return (f"{caution} {lookalike(unlisted, names[:with_rows])}".strip(),)


def _zero_caution(rows: Rows, *, zero_is_animal: bool) -> tuple[str, ...]:
    if zero_is_animal or not any(map(is_zero_label, rows.labels("animal").names)):
        return ()
    return ('A fish is tagged 0, but a parent of 0 is taken as unknown. "A parent of 0 is" changes that.',)


@lru_cache(maxsize=2)
def _read(table: Table, zero_is_animal: bool) -> Listed:
    rows, register = read_rows(HeritabilityInputs(pedigree=table), "pedigree"), Register()
    tags = without_unknown(rows.labels("animal"), zero_is_animal=True)
    rows.forbid(tags.codes == UNKNOWN, "animal", "This marks a missing tag, and the row needs one.")
    animal, with_rows = register.enter(tags), len(register)
    sires, dams = (
        register.enter(without_unknown(rows.labels(role), zero_is_animal=zero_is_animal))
        for role in ("sire", "dam")
    )
    names, count, is_marked = register.names, len(register), rows["candidate"] == 1
    stated = {"sex": rows.labels("sex").codes, "year": np.nan_to_num(rows["year"]), "candidate": is_marked}
    repeats = _check_repeats(rows, animal, names, {"sire": sires, "dam": dams} | stated)
    sire, dam = (per_fish(parents, animal, count, UNKNOWN) for parents in (sires, dams))
    generation = checked_generations(rows, names, sire=sire, dam=dam, animal=animal)
    check_one_sex(rows, names, sire=sires, dam=dams, earlier=NOT_LISTED.pedigree)
    as_parent = sex_by_parenthood(sire, dam)
    written = per_fish(read_sex(rows.labels("sex"), as_parent[animal]), animal, count, UNKNOWN)
    pedigree = Pedigree(
        names=tuple(names),
        sire=sire,
        dam=dam,
        generation=generation,
        sex=np.where(as_parent == UNKNOWN, written, as_parent),
        year=per_fish(rows["year"], animal, count, np.nan),
        marked=per_fish(is_marked, animal, count, False) if rows.has("candidate") else None,
    )
    cautions = (
        repeats + _unlisted_caution(names, with_rows) + _zero_caution(rows, zero_is_animal=zero_is_animal)
    )
    return Listed(replace(pedigree, cautions=cautions + doubts(pedigree, written)), register, with_rows)


def read_pedigree(inputs: HeritabilityInputs) -> Listed:
    return _read(inputs.pedigree, inputs.model.zero_parent == "animal")
