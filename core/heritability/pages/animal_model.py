"""What the pages that use the animal model share."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from core.base.action import Action
from core.base.errors import NoData
from core.base.fields import with_value
from core.base.figure import GREY, Axis, Figure, Series
from core.base.rows import Array
from core.base.view import provenance
from core.base.wording import counted, sentence_case
from core.heritability.cells import analysed_as
from core.heritability.inputs import HeritabilityInputs, holds, require_table
from core.heritability.pedigree.fit import AnimalFit
from core.heritability.pedigree.lineage import UNKNOWN, Pedigree
from core.heritability.pedigree.records import Trait
from core.heritability.pedigree.separation import SIBS_ALIKE
from core.heritability.pedigree.values import BreedingValues

_MOST_POINTS = 2_000
_FIT_SHARED = Action(
    label="Fit shared early life",
    help="Adds a random effect for each full-sib family. You can undo it.",
    change=lambda inputs: with_value(inputs, "animal.shared", "family"),
)


def has_pedigree(inputs: HeritabilityInputs) -> bool:
    return bool(len(inputs.pedigree))


def records_give_pedigree(inputs: HeritabilityInputs) -> bool:
    return holds(inputs, "fish_id") or inputs.model.relatives == "pedigree"


def require_tags(inputs: HeritabilityInputs) -> None:
    require_table(inputs)
    if not (has_pedigree(inputs) or records_give_pedigree(inputs)):
        raise NoData("This needs a pedigree, or records with each fish's tag, sire and dam.", "pedigree")


def offers_for(cautions: tuple[str, ...]) -> tuple[Action, ...]:
    return (_FIT_SHARED,) if SIBS_ALIKE in cautions else ()


def sources(inputs: HeritabilityInputs) -> tuple[str, ...]:
    return (*provenance("Data", inputs.data), *provenance("Pedigree", inputs.pedigree))


def model_note(fit: AnimalFit) -> str:
    records = counted(len(fit.terms.trait.value), "fish", "fish")
    return f"The animal model, on records of {records}, in a pedigree of {len(fit.pedigree):,}."


def thinned(count: int) -> Array:
    """Evenly spaced places, few enough to draw."""
    return np.unique(np.linspace(0, count - 1, min(count, _MOST_POINTS)).astype(int))


def is_shown_as_recorded(records: Trait) -> bool:
    """Whether there is nothing to correct for. Survival is never corrected, as it could pass 100%."""
    return records.survival is not None or not (
        records.effects.fixed or records.effects.covariates or len(records.tank.names) > 1
    )


def relatives_figure(fit: AnimalFit) -> Figure:
    records = fit.terms.trait
    if is_shown_as_recorded(records) or not fit.terms.fixed.has_further:
        return recorded_figure(fit.pedigree, records)
    figure = recorded_figure(fit.pedigree, replace(records, value=fit.adjusted))
    return replace(figure, title=f"{figure.title}, corrected for the fixed effects")


@lru_cache(maxsize=1)
def recorded_figure(pedigree: Pedigree, records: Trait) -> Figure:
    """Each family's mean above its sire, or its dam where few sires are known."""
    sire, dam = pedigree.sire[records.animal], pedigree.dam[records.animal]
    by_sire = 2 * np.sum(sire != UNKNOWN) >= np.sum(dam != UNKNOWN)
    who, parent, mate = ("Sire", sire, dam) if by_sire else ("Dam", dam, sire)
    known = parent != UNKNOWN
    parents, code = np.unique(parent[known], return_inverse=True)
    value = records.value[known]
    parent_mean = np.bincount(code, value) / np.bincount(code)
    order = np.argsort(parent_mean, kind="stable")
    pairs = code * (len(pedigree) + 1) + mate[known] + 1
    _, first, family = np.unique(pairs, return_index=True, return_inverse=True)
    shown = thinned(len(first))
    names = zip(*(pedigree.names_of(own[known][first[shown]]) for own in (sire, dam)), strict=True)
    families = Series(
        "One family",
        np.argsort(order)[code[first[shown]]],
        (np.bincount(family, value) / np.bincount(family))[shown],
        style="points",
        point_names=tuple(f"{one or 'unknown'} × {other or 'unknown'}" for one, other in names),
    )
    return Figure(
        key="families",
        name="Families",
        title=f"Family means by {who.lower()}",
        x=Axis(f"{who}, from lowest to highest", categories=tuple(pedigree.names_of(parents[order]))),
        y=Axis(sentence_case(analysed_as(records.measure, records.transform))),
        series=(families, Series(f"{who} mean", np.arange(len(order)), parent_mean[order], colour=GREY)),
    )


def per_unit(values: BreedingValues) -> int:
    """Shares surviving are shown as percentage points."""
    return 100 if values.is_survival else 1


def unit_of(values: BreedingValues) -> str:
    return "percentage points of survival" if values.is_survival else values.trait
