"""Finding each record's fish in the pedigree, which the records' own sires and dams may make or extend."""

from dataclasses import replace

import numpy as np

from core.base.errors import InputError, NoData, Remedy
from core.base.frozen import frozen
from core.base.rows import Array, Factor, Rows, combined, first_of_each
from core.base.wording import counted, folded, listed, quoted
from core.heritability.effects import held_roles
from core.heritability.inputs import HeritabilityInputs
from core.heritability.parents import forbid_heading_labels, no_labels
from core.heritability.pedigree.checks import check_one_sex, checked_generations, sex_by_parenthood
from core.heritability.pedigree.lineage import UNKNOWN, Pedigree
from core.heritability.pedigree.register import Register, without_unknown
from core.heritability.pedigree.sexes import read_sex
from core.heritability.pedigree.table import NOT_LISTED, Listed, lookalike, read_pedigree
from core.heritability.pedigree.trial_parents import are_numbered_apart, parents_in_a_trial
from core.tables.cells import header_words
from core.trial.columns import holds

_OWN_NUMBERS = Remedy("Fish, sires and dams are numbered separately", "animal.parent_labels", "own")


@frozen()
class Joined:
    pedigree: Pedigree
    animal: Array  # each row's fish, or UNKNOWN if the row is left out


@frozen(kw_only=True)
class _Placed:
    """Each row's fish and its parents, as places in the register."""

    register: Register
    animal: Array
    sire: Array
    dam: Array
    cautions: tuple[str, ...] = ()


def _with_untagged(register: Register, animal: Array, wanted: Array) -> Array:
    untagged = wanted & (animal == UNKNOWN)
    animal[untagged] = register.add([""] * int(untagged.sum()))
    return animal


def _only(labels: Factor, wanted: Array) -> Factor:
    if wanted.all():
        return labels
    return Factor(np.where(wanted, labels.codes, UNKNOWN), labels.names)[:]


def _from_the_records(inputs: HeritabilityInputs, rows: Rows, tags: Factor, parents: list[Factor]) -> _Placed:
    sire, dam = parents
    if not (sire.names or dam.names or rows.has("family")):
        raise NoData(
            "The records do not name the fish's parents. Import the pedigree: a row for each fish, "
            "with its tag, "
            "its sire and its dam.",
            "pedigree",
        )
    register, tagged = Register(), tags.codes != UNKNOWN
    families = combined(tags.codes, sire.codes, dam.codes, rows.labels("family").codes)[tagged]
    if len(np.unique(families)) >= 1.5 * len(tags.names):  # numbered afresh in each family
        tags = no_labels(len(rows))
    animal = _with_untagged(register, register.enter(tags), np.ones(len(rows), dtype=bool))
    are_tags = inputs.animal.parent_labels == "tags" and any((register.find(own) >= 0).any() for own in parents)
    if are_tags:
        return _Placed(register=register, animal=animal, sire=register.enter(sire), dam=register.enter(dam))
    is_apart = inputs.animal.parent_labels == "own" or are_numbered_apart(sire, dam)
    sire, dam, is_renamed = parents_in_a_trial(rows, sire, dam, design=inputs.model.design)
    enter = register.add_apart if is_apart or is_renamed else register.enter
    return _Placed(register=register, animal=animal, sire=enter(sire), dam=enter(dam))


def _no_entry(rows: Rows, tags: Factor, missing: Array, known: list[str]) -> InputError:
    row, others = int(np.argmax(missing)), int(missing.sum()) - 1
    who = (
        f"{quoted(tags.names[tags.codes[row]])} has" if tags.codes[row] >= 0 else "This fish has no tag, and so"
    )
    more = f" Nor {'has' if others == 1 else 'have'} {counted(others, 'other record')}." if others else ""
    reason = f"{who} no entry in the pedigree.{more} {lookalike(list(tags[missing].names), known)}"
    error = rows.error(reason.strip(), row, "fish_id")
    error.remedies = (
        Remedy("Leave such fish out", "animal.unlisted", "leave-out"),
        Remedy("Take them as unrelated", "animal.unlisted", "unrelated"),
    )
    return error


def _nothing_in_common(rows: Rows, tags: Factor, known: list[str]) -> InputError:
    advice = lookalike(list(tags.names), known) if tags.names else 'Give the column of tags the role "Tag".'
    error = rows.error(f"None of its fish or their parents has an entry in the pedigree. {advice}".strip())
    if rows.has("sire") or rows.has("family"):
        error.remedies = (Remedy("Do not use the pedigree", "model.relatives", "parents"),)
    return error


def _in_the_pedigree(rows: Rows, tags: Factor, parents: list[Factor], table: Listed, unlisted: str) -> _Placed:
    register, known = table.register.copy(), table.register.names
    animal = register.find(tags)
    is_listed, has_parent = animal != UNKNOWN, np.any([own.codes != UNKNOWN for own in parents], axis=0)
    if not is_listed.any() and all((register.find(own) == UNKNOWN).all() for own in parents):
        raise _nothing_in_common(rows, tags, known)
    missing, cautions = ~is_listed & ~has_parent, []
    if missing.any():
        if unlisted == "ask":
            raise _no_entry(rows, tags, missing, known)
        fate = "left out" if unlisted == "leave-out" else "taken as unrelated to every other fish"
        cautions.append(
            f"{counted(missing.sum(), 'record')} with no entry in the pedigree: {fate}, as you chose."
        )
    if added := tags[~is_listed & has_parent].names:
        cautions.append(
            f"{counted(len(added), 'fish has', 'fish have')} no entry in the pedigree, "
            "so the records' own sires "
            f"and dams are used: {listed(map(quoted, added), 3)}. {lookalike(list(added), known)}".strip()
        )
    wanted = ~missing if unlisted == "leave-out" else np.ones(len(rows), dtype=bool)
    animal = np.where(is_listed, animal, register.enter(_only(tags, wanted & ~is_listed)))
    animal, before = _with_untagged(register, animal, wanted), len(register)
    sire, dam = map(register.enter, parents)
    if strangers := register.names[before:]:
        cautions.append(
            f"The records name {counted(len(strangers), 'parent')} with no entry in the pedigree, taken as "
            f"unrelated founders: {listed(map(quoted, strangers), 3)}. {lookalike(strangers, known)}".strip()
        )
    return _Placed(register=register, animal=animal, sire=sire, dam=dam, cautions=tuple(cautions))


def _extended(values: Array, count: int, blank: float) -> Array:
    return np.append(values, np.full(count - len(values), blank, dtype=values.dtype))


def _merged(rows: Rows, role: str, placed: _Placed, *, given: Array, earlier: Array) -> Array:
    """Each fish's sire or dam. The records may fill a gap, but not contradict the pedigree or each other."""
    names, animal, stated = placed.register.names, placed.animal, np.flatnonzero(given != UNKNOWN)
    merged = np.full(len(names), UNKNOWN)
    first = stated[first_of_each(animal[stated])]
    merged[animal[first]] = given[first]
    listed_parent = _extended(earlier, len(names), UNKNOWN)
    merged = np.where(listed_parent == UNKNOWN, merged, listed_parent)
    if len(wrong := stated[merged[animal[stated]] != given[stated]]):
        row, fish = int(wrong[0]), animal[wrong[0]]
        where = "an earlier row" if listed_parent[fish] == UNKNOWN else "the pedigree"
        raise rows.error(
            f"The {role} of {quoted(names[fish])} is {quoted(names[given[row]])} here, which conflicts with "
            f"{quoted(names[merged[fish]])} in {where}.",
            row,
            role,
        )
    return merged


def _effect_named(rows: Rows, *words: str) -> str:
    """The role of a further effect whose header has one of these words."""
    named = (role for role in held_roles(rows) if set(words) & set(header_words(rows.table.header(role))))
    return next((role for role in named if rows.spec.column(role).kind == "label"), "")


def _with_sex_and_year(pedigree: Pedigree, rows: Rows, animal: Array) -> Pedigree:
    """Where the pedigree does not give them, the records' factors of those names do."""
    sex, year, kept = pedigree.sex.copy(), pedigree.year.copy(), animal != UNKNOWN
    rows, animal = rows.where(kept), animal[kept]
    if role := _effect_named(rows, "sex", "gender"):
        written = read_sex(rows.labels(role), sex_by_parenthood(pedigree.sire, pedigree.dam)[animal])
        sex[animal] = np.where(sex[animal] == UNKNOWN, written, sex[animal])
    if np.isnan(year).all() and (role := _effect_named(rows, "year", "byear", "cohort")):
        labels = rows.labels(role)
        years = [float(name) if folded(name).isdecimal() else np.nan for name in labels.names]
        year[animal] = np.array([*years, np.nan])[labels.codes]
    return replace(pedigree, sex=sex, year=year)


def _pedigree_of(rows: Rows, placed: _Placed, earlier: Pedigree) -> Pedigree:
    names, count = placed.register.names, len(placed.register)
    sire = _merged(rows, "sire", placed, given=placed.sire, earlier=earlier.sire)
    dam = _merged(rows, "dam", placed, given=placed.dam, earlier=earlier.dam)
    generation = checked_generations(rows, names, sire=sire, dam=dam, animal=placed.animal)
    check_one_sex(rows, names, sire=placed.sire, dam=placed.dam, earlier=earlier)
    as_parent = sex_by_parenthood(sire, dam)
    filled = np.sum((sire[: len(earlier)] != earlier.sire) | (dam[: len(earlier)] != earlier.dam))
    gaps = (f"For {counted(filled, 'fish', 'fish')}, the records give a parent that the pedigree lacks.",)
    return Pedigree(
        names=tuple(names),
        sire=sire,
        dam=dam,
        generation=generation,
        sex=np.where(as_parent == UNKNOWN, _extended(earlier.sex, count, UNKNOWN), as_parent),
        year=_extended(earlier.year, count, np.nan),
        marked=None if earlier.marked is None else _extended(earlier.marked, count, False),
        cautions=(*earlier.cautions, *placed.cautions, *(gaps if filled else ())),
    )


def join(inputs: HeritabilityInputs, rows: Rows, is_one_fish: Array) -> Joined:
    """A row is given once for each of its fish. The tag counts only where the row `is_one_fish`."""
    tags = _only(without_unknown(rows.labels("fish_id"), zero_is_animal=True), is_one_fish)
    zero_is_animal = inputs.model.zero_parent == "animal"
    parents = [without_unknown(rows.labels(role), zero_is_animal=zero_is_animal) for role in ("sire", "dam")]
    if inputs.model.relatives != "parents" and holds(inputs.pedigree, "animal", "sire", "dam"):
        table = read_pedigree(inputs)
        placed = _in_the_pedigree(rows, tags, parents, table, inputs.animal.unlisted)
    else:
        for role in filter(rows.has, ("sire", "dam", "family")):
            forbid_heading_labels(rows, role)
        table, placed = NOT_LISTED, _from_the_records(inputs, rows, tags, parents)
    try:
        pedigree = _pedigree_of(rows, placed, table.pedigree)
    except InputError as error:
        if table is NOT_LISTED and inputs.animal.parent_labels == "tags":
            error.remedies = (_OWN_NUMBERS,)
        raise
    return Joined(_with_sex_and_year(pedigree, rows, placed.animal), placed.animal)
