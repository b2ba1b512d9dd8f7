"""Choosing a method, and estimating heritability with it."""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

from core.base.errors import InputError, Remedy
from core.base.estimate import Estimate
from core.base.fields import refuse, validate
from core.base.frozen import frozen
from core.base.units import arcsine_degrees
from core.base.wording import counted, listed, number
from core.heritability.anova import THESIS_TERMS, computed_squares, entered_squares, fit_anova, is_balanced
from core.heritability.cells import Cells, read_cells
from core.heritability.design import Design, find_design
from core.heritability.further import Arranged, arrange, further_effects
from core.heritability.inputs import HeritabilityInputs, Model, uses_animal_model
from core.heritability.matings import H2_KINDS, H2Rule, compared, component_names, h2_rules, recognise
from core.heritability.mixed.blocks import has_small_blocks
from core.heritability.mixed.likelihood import Optimum, maximise, profile_interval
from core.heritability.mixed.nested import NestedReml, NestedThreshold
from core.heritability.mixed.reml import Reml
from core.heritability.mixed.threshold import RestrictedThreshold, Threshold
from core.heritability.pedigree.estimate import estimate_by_pedigree
from core.heritability.results import Fit, HeritabilityResult

_FEW_FISH = 5
_FEW_SIRES = 10


@frozen()
class Prepared:
    cells: Cells  # on the scale that the method analyses
    design: Design
    method: str
    why: str
    survival: float | None
    arranged: Arranged


def _automatic(cells: Cells, design: Design, *, has_further: bool) -> tuple[str, str]:
    if cells.from_means and not has_further and is_balanced(cells, design):
        return "anova", "the rows are family means, with every family tested alike"
    if cells.is_survival and not cells.from_means:
        return (
            "threshold",
            "each fish either lives or dies, and this method's h² does not depend on how many died",
        )
    return "reml", "it allows for families of unequal size, or missing from some tanks"


def _check_method(method: str, cells: Cells, design: Design, *, has_further: bool) -> None:
    if method == "threshold" and not cells.is_survival:
        reason = "The threshold model is for survival, and this trait is a measurement."
    elif method in ("anova", "thesis") and has_further:
        reason = "The ANOVA methods cannot take further factors, covariates or random effects. REML can."
    elif method in ("anova", "thesis") and not is_balanced(cells, design):
        reason = (
            "The ANOVA methods need the same number of mates for every parent and every family in every tank, "
            "and they cannot take a factorial mating in several tanks. REML can."
        )
    elif method == "thesis" and (design.name != "nested" or tuple(design.terms) != THESIS_TERMS):
        reason = (
            "The thesis's formulas need several dams for each sire, with every family in two or more tanks."
        )
    else:
        return
    raise InputError(
        reason, "model.method", remedies=(Remedy("Choose the method for me", "model.method", "auto"),)
    )


def _on_scale_of(method: str, cells: Cells, model: Model) -> Cells:
    arcsine = model.survival_transform == "arcsine" or (model.survival_transform == "auto" and method != "reml")
    if not cells.is_survival or method == "threshold" or not arcsine:
        return cells
    split = cells.split
    if split and np.median(split.fish) < _FEW_FISH:
        raise InputError(
            "The further effects divide the families into groups too small for the arcsine transform.",
            "model.survival_transform",
            remedies=(Remedy("Do without the transform", "model.survival_transform", "none"),),
        )
    if split:
        squares = model.arcsine_variance * float(np.sum(split.fish - 1))
        split = replace(split, mean=arcsine_degrees(split.mean), within_squares=squares)
    return replace(
        cells,
        mean=arcsine_degrees(cells.mean),
        within_variance=model.arcsine_variance,
        transform="arcsine",
        split=split,
    )


def _check_fish_vary(cells: Cells) -> None:
    if cells.within_variance or not cells.within_df:
        return
    if cells.is_survival:
        raise InputError(
            "In every family and tank either all fish lived or all died, so h² cannot be "
            "estimated. Choose a time or a dose at which some families are split.",
            "data",
        )
    raise InputError(
        "Fish of the same family and tank do not vary at all. If the rows are family means, "
        "give that column the role of a mean.",
        "data",
    )


def prepare(inputs: HeritabilityInputs) -> Prepared:
    return _prepared(HeritabilityInputs(model=inputs.model, data=inputs.data, trial=inputs.trial))


@lru_cache(maxsize=2)
def _prepared(inputs: HeritabilityInputs) -> Prepared:
    validate(inputs, "model")
    model, cells = inputs.model, read_cells(inputs)
    mating = recognise(cells, model.design)
    cells = replace(cells, sire=mating.sire, dam=mating.dam)
    design = find_design(cells, mating)
    tanks_are_random = model.tank_effect == "random" and bool(cells.tank.names)
    has_further = tanks_are_random or cells.split is not None
    method, why = (
        _automatic(cells, design, has_further=has_further) if model.method == "auto" else (model.method, "")
    )
    _check_method(method, cells, design, has_further=has_further)
    survival = cells.overall_mean if cells.is_survival else None
    cells = _on_scale_of(method, cells, model)
    _check_fish_vary(cells)
    arranged = arrange(cells, design, tanks_are_random=tanks_are_random)
    design = replace(
        design, cautions=design.cautions + arranged.cautions, overstated=design.overstated + arranged.overstated
    )
    return Prepared(cells, design, method=method, why=why, survival=survival, arranged=arranged)


def fit_mixed(prepared: Prepared) -> Optimum:
    layout = prepared.arranged.layout
    threshold, reml = (NestedThreshold, NestedReml) if has_small_blocks(layout) else (Threshold, Reml)
    model = threshold if prepared.method == "threshold" else reml
    if layout.fish.sum() <= layout.fixed.slots.size + 1:
        raise InputError(
            "There are as many tanks and fixed effects as fish, which leaves nothing to compare.", "data"
        )
    return maximise(model(layout), tuple(layout.terms))


def _mixed_h2(best: Optimum, rules: dict[str, H2Rule], profiled: tuple[str, ...]) -> dict[str, Estimate]:
    h2 = {kind: Estimate(best.h2(*rule)) for kind, rule in rules.items() if set(rule[1]) <= set(best.terms)}
    restricted = (
        maximise(RestrictedThreshold(best), best.terms)
        if profiled and isinstance(best.model, Threshold)
        else best
    )
    for kind in (kind for kind in profiled if kind in h2):
        value, limits = h2[kind].estimate, profile_interval(restricted, *rules[kind])
        h2[kind] = Estimate(value, min(value, limits.lower), max(value, limits.upper), limits.se)
    return h2


def _mixed_fit(prepared: Prepared, profiled: tuple[str, ...]) -> Fit:
    best = fit_mixed(prepared)
    residual = best.model.linearised(best.parameters)[2]
    variance = dict(zip(best.terms, (best.ratios * residual).tolist(), strict=True))
    cautions = []
    if not best.converged:
        cautions.append(
            "The fit did not settle. Do not rely on these numbers: check the data, or try another method."
        )
    if prepared.method == "threshold" and np.median(prepared.cells.fish) < _FEW_FISH:
        cautions.append(
            "With under five fish from a family in a tank, the threshold model tends to put h² too low."
        )
    fixed, random = further_effects(prepared.arranged, best, tested=bool(profiled))
    return Fit(
        variance=variance | {"residual": residual},
        h2=_mixed_h2(best, h2_rules(prepared.design.name), profiled),
        interval="restricted profile likelihood",
        cautions=tuple(cautions),
        fixed=fixed,
        random=random,
    )


def estimate_heritability(inputs: HeritabilityInputs, *, intervals: bool = True) -> HeritabilityResult:
    """Estimate h2 and the variance components. `intervals=False` skips the slower profile intervals.

    Half sibs share a quarter of the additive variance, so h2 = 4 x sire variance / total variance.
    Full sibs share half, so where each parent had one mate h2 = 2 x family variance / total variance.
    With a pedigree, the animal model gives h2 = additive variance / total variance.
    """
    return estimate_with(inputs, tuple(H2_KINDS) if intervals else ())


def estimate_with(inputs: HeritabilityInputs, profiled: tuple[str, ...]) -> HeritabilityResult:
    """`profiled` names the kinds of h2 that get a profile interval."""
    if uses_animal_model(inputs):
        return estimate_by_pedigree(inputs, intervals=bool(profiled))
    from_table = inputs.model.source != "mean_squares"
    return _explained(_from_table(inputs, profiled) if from_table else _from_mean_squares(inputs))


def _few_parents(cells: Cells, design: Design) -> tuple[str, ...]:
    if len(cells.sire.names) >= _FEW_SIRES:
        return ()
    few = counted(len(cells.sire.names), *compared(design.name))
    return (f"With only {few}, h² is poorly known and its interval is approximate.",)


def _from_table(inputs: HeritabilityInputs, profiled: tuple[str, ...]) -> HeritabilityResult:
    prepared = prepare(inputs)
    cells, design, method = prepared.cells, prepared.design, prepared.method
    if method in ("anova", "thesis"):
        fit = fit_anova(computed_squares(cells, design), thesis=method == "thesis")
    else:
        fit = _mixed_fit(prepared, profiled)
    scale = "liability" if method == "threshold" else "observed" if cells.is_survival else "measured"
    return HeritabilityResult(
        method=method,
        why=prepared.why,
        design=design.name,
        trait=cells.trait,
        measure=cells.measure,
        scale=scale,
        survival=prepared.survival,
        variance=fit.variance,
        h2=fit.h2["sire"],
        h2_dam=fit.h2.get("dam"),
        h2_combined=fit.h2.get("combined"),
        h2_second=fit.h2.get("second") if scale == "observed" else None,
        interval=fit.interval,
        anova=fit.lines,
        cautions=(*cells.cautions, *design.cautions, *_few_parents(cells, design), *fit.cautions),
        overstated=design.overstated,
        fixed=fit.fixed,
        random=fit.random,
    )


def _from_mean_squares(inputs: HeritabilityInputs) -> HeritabilityResult:
    validate(inputs, "model", "mean_squares")
    if inputs.model.method in ("reml", "threshold"):
        raise refuse(inputs, "model.method", "Mean squares can be used only by the ANOVA methods.")
    given = inputs.mean_squares
    thesis = inputs.model.method == "thesis"
    is_survival = given.trait == "survival"
    fit = fit_anova(entered_squares(given), thesis=thesis)
    return HeritabilityResult(
        method="thesis" if thesis else "anova",
        why="",
        design="nested",
        trait="survival, arcsine degrees" if is_survival else "the trait",
        measure="survival" if is_survival else "the trait",
        scale="observed" if is_survival else "measured",
        survival=given.survival if is_survival else None,
        variance=fit.variance,
        h2=fit.h2["sire"],
        h2_dam=fit.h2["dam"],
        h2_combined=fit.h2["combined"],
        h2_second=fit.h2.get("second") if is_survival else None,
        interval=fit.interval,
        anova=fit.lines,
        cautions=(),
    )


def _explained(result: HeritabilityResult) -> HeritabilityResult:
    h2, cautions = result.h2, list(result.cautions)
    names = component_names(result.design)
    who, several = compared(result.design)
    if math.isnan(h2.estimate):
        raise InputError(
            "The variance components add up to zero or less, so h² has no meaning. "
            "Check the within-family variance."
        )
    if negative := [names[term].lower() for term, variance in result.variance.items() if variance < 0]:
        cautions.append(
            f"The variance for {listed(negative)} came out negative, as it can by chance when the true one "
            "is near zero. It is shown as estimated."
        )
    if h2.estimate == 0:
        limit = (
            ""
            if math.isnan(h2.upper)
            else f" That does not prove h² is zero: it could be as high as {number(h2.upper, 2)}."
        )
        cautions.append(
            f"The {several} differ no more than chance would make them, so the {who} variance is estimated as "
            f"zero.{limit}"
        )
    if h2.estimate > 1:
        cautions.append(
            f"An h² above 1 is impossible. There are too few {several}, or something besides genes makes "
            "relatives alike."
        )
    if result.method == "thesis":
        cautions.append(
            "The thesis's formulas leave the sire × tank variance inside the sire variance, "
            "which raises h². Prefer the usual formulas."
        )
    return replace(result, cautions=tuple(cautions))


_remembered = lru_cache(maxsize=32)(estimate_with)


def estimated(inputs: HeritabilityInputs, profiled: tuple[str, ...] = tuple(H2_KINDS)) -> HeritabilityResult:
    """The estimate, not repeated when only the calculator or the planner changes."""
    return _remembered(
        HeritabilityInputs(
            model=inputs.model,
            data=inputs.data,
            trial=inputs.trial,
            mean_squares=inputs.mean_squares,
            pedigree=inputs.pedigree,
            animal=inputs.animal,
        ),
        profiled,
    )
