"""The trial as the animal model takes it: one value for each fish, with its place in the pedigree."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from core.base.errors import NoData
from core.base.fields import validate
from core.base.frozen import frozen
from core.base.rows import Array, Factor, Rows, combined, first_of_each
from core.base.wording import counted, quoted
from core.heritability.cells import check_variation, with_every_effect
from core.heritability.effect_columns import SECOND_TRAIT
from core.heritability.effects import Effects, free_name, in_order, read_effects
from core.heritability.inputs import HeritabilityInputs, chosen_trait, has_only_a_pedigree
from core.heritability.pedigree.joining import join
from core.heritability.pedigree.lineage import UNKNOWN, Pedigree
from core.heritability.traits import Observed, observe
from core.trial.record import read_trial
from core.trial.rows import header_of, repeated

MAX_FISH = 1_000_000
NO_SECOND_TRAIT = (
    'This needs a second measurement. Import the records with its column in the role "Second trait".'
)


@frozen(kw_only=True)
class Trait:
    """An entry for each fish that has a record of it."""

    measure: str
    transform: str
    survival: float | None  # the share that survived, if the values are 1 for alive and 0 for dead
    animal: Array
    value: Array
    effects: Effects
    tank: Factor
    cautions: tuple[str, ...]


@frozen(kw_only=True)
class Records:
    pedigree: Pedigree
    trait: Trait
    rows: Rows  # one for each fish, whether or not it has the trait
    animal: Array  # for each of those


def _fish_by_fish(seen: Observed) -> Observed:
    """Counts become so many live fish and so many dead."""
    if seen.from_means or np.abs(seen.fish - seen.fish.round()).max() > 1e-6:
        raise seen.rows.error("The animal model needs single fish or counts of fish, not means or percentages.")
    if seen.fish.sum() > MAX_FISH:
        raise seen.rows.error(
            f"It has {seen.fish.sum():,.0f} fish, and the animal model's limit is {MAX_FISH:,}."
        )
    return seen.where(np.repeat(np.arange(len(seen.fish)), seen.fish.round().astype(int)))


def _place_in_row(index: Array) -> Array:
    """0 for a row's first fish, 1 for its second, and so on. The rows are in rising order."""
    return np.arange(len(index)) - np.searchsorted(index, index)


def _with_stock(effects: Effects, rows: Rows) -> Effects:
    stock = _with_blank_level(rows.labels("group"), "not given")
    if len(stock.names) < 2:
        return effects
    name = free_name(rows.title("group"), [*effects.fixed, *effects.covariates, *effects.random])
    return replace(effects, fixed={name: in_order(stock)} | effects.fixed)


def _with_blank_level(labels: Factor, name: str) -> Factor:
    return Factor(np.where(labels.codes < 0, len(labels.names), labels.codes), (*labels.names, name))[:]


def _tanks(rows: Rows) -> Factor:
    """Each is named with its block, so that no two share a name."""
    block, tank = rows.labels("block"), rows.labels("tank")
    codes = combined(block.codes, tank.codes)
    parts = zip(*(own[first_of_each(codes)].texts() for own in (block, tank)), strict=True)
    return Factor(codes, tuple(" / ".join(filter(None, part)) or "none" for part in parts))


def _trait(seen: Observed, animal: Array, *, is_survival: bool) -> Trait:
    return Trait(
        measure=seen.trait,
        transform=seen.transform,
        survival=float(seen.value.mean()) if is_survival else None,
        animal=animal,
        value=seen.value,
        effects=_with_stock(read_effects(seen.rows), seen.rows),
        tank=_tanks(seen.rows),
        cautions=seen.cautions,
    )


def _forbid_second_records(rows: Rows, animal: Array) -> None:
    rows.forbid(
        repeated(animal),
        "fish_id",
        "This fish already has a record. Keep the rows of one occasion, or correct the tag.",
    )


@lru_cache(maxsize=2)
def _read(inputs: HeritabilityInputs) -> Records:
    if has_only_a_pedigree(inputs) and inputs.model.relatives != "parents":
        raise NoData("Import the records of the fish in your pedigree: a tag and a trait for each.", "data")
    trial, kind = read_trial(inputs), chosen_trait(inputs)
    every = trial.rows
    seen = _fish_by_fish(with_every_effect(observe(inputs, trial, kind)))
    turn = _place_in_row(seen.rows.index)
    if kind != "measurement":
        seen = replace(seen, value=(turn < (seen.value * seen.fish).round()).astype(float))
    copies = np.bincount(np.searchsorted(every.index, seen.rows.index), minlength=len(every))
    copies = np.maximum(copies, every.filled("fish_id") | every.filled(SECOND_TRAIT))
    rows = every.where(np.repeat(np.arange(len(every)), copies))
    joined = join(inputs, rows, is_one_fish=np.repeat(copies == 1, copies))
    animal = joined.animal[np.searchsorted(rows.index, seen.rows.index) + turn]
    seen, animal = seen.where(animal != UNKNOWN), animal[animal != UNKNOWN]
    if not len(animal):
        raise every.error("No fish with a record has an entry in the pedigree.")
    _forbid_second_records(seen.rows, animal)
    check_variation(seen, kind)
    seen.rows.require(*filter(seen.rows.has, ("block", "tank")))
    trait = _trait(seen, animal, is_survival=kind != "measurement")
    trait = replace(trait, cautions=trial.cautions + trait.cautions)
    return Records(pedigree=joined.pedigree, trait=trait, rows=rows, animal=joined.animal)


def animal_inputs(inputs: HeritabilityInputs) -> HeritabilityInputs:
    """Only what the animal model reads, so that other edits do not repeat a fit."""
    validate(inputs, "model", "animal")
    return HeritabilityInputs(
        model=inputs.model, data=inputs.data, trial=inputs.trial, pedigree=inputs.pedigree, animal=inputs.animal
    )


def read_records(inputs: HeritabilityInputs) -> Records:
    return _read(animal_inputs(inputs))


def second_trait(records: Records) -> Trait:
    """It may have been measured on fish that were in no test tank, which then count as one more tank."""
    rows = records.rows
    if not rows.has(SECOND_TRAIT):
        raise NoData(NO_SECOND_TRAIT, "data")
    measured = rows.filled(SECOND_TRAIT) & (records.animal != UNKNOWN)
    rows, animal = rows.where(measured), records.animal[measured]
    rows.forbid(
        repeated(rows.index), SECOND_TRAIT, "This row stands for several fish, and has one measurement."
    )
    # A fish that was scored at several checks may have its measurement on each row.
    once = np.sort(first_of_each(animal * len(rows) + np.unique(rows[SECOND_TRAIT], return_inverse=True)[1]))
    rows, animal = rows.where(once), animal[once]
    _forbid_second_records(rows, animal)
    name = header_of(rows, SECOND_TRAIT).replace("_", " ") or "the second trait"
    whole = Observed(rows=rows, value=rows[SECOND_TRAIT], fish=np.ones(len(rows)), trait=name)
    if len(rows) < 2 or not np.ptp(whole.value):
        raise rows.error(
            f"{quoted(rows.title(SECOND_TRAIT))} does not vary, among {counted(len(rows), 'fish', 'fish')}."
        )
    seen = with_every_effect(whole)
    return _trait(seen, animal[np.searchsorted(rows.index, seen.rows.index)], is_survival=False)


def died_in_the_trial(inputs: HeritabilityInputs, records: Records) -> Array:
    """For each fish in the pedigree."""
    trial, dead = read_trial(inputs), np.zeros(len(records.pedigree) + 1, dtype=bool)
    if trial.has_fates:
        fates = trial.fates
        dead[records.animal[np.isin(records.rows.index, trial.rows.index[fates.row[fates.died]])]] = True
    return dead[:-1]
