"""Fitting the animal model to one trait."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from core.base.errors import InputError, Remedy
from core.base.rows import Array
from core.heritability.inputs import HeritabilityInputs
from core.heritability.pedigree.likelihood import Point
from core.heritability.pedigree.lineage import Pedigree
from core.heritability.pedigree.records import Trait, animal_inputs, read_records
from core.heritability.pedigree.search import EXACT, RESIDUAL, bounds, maximise
from core.heritability.pedigree.separation import (
    design_cautions,
    entangled,
    first_inseparable,
    without_relatives,
)
from core.heritability.pedigree.terms import ADDITIVE, Terms, Unknowns, terms_of

NOT_SETTLED = "The fit did not settle. Do not rely on these numbers: check the data, or fit fewer effects."


def at_a_bound(point: Point) -> Array:
    lower, upper = bounds(point.model)
    return np.isclose(point.values, lower, rtol=1e-5, atol=0) | np.isclose(
        point.values, upper, rtol=1e-5, atol=0
    )


def error_covariance(point: Point) -> Array:
    """Of the parameters: the inverse of the average information. Those at a bound are taken as known."""
    is_main = [own.is_variance and own.component in (ADDITIVE, RESIDUAL) for own in point.model.parameters]
    free = np.flatnonzero((~at_a_bound(point) | is_main) & (point.curvature.diagonal() > 0))
    curvature = point.curvature[np.ix_(free, free)]
    scale = np.outer(curvature.diagonal() ** -0.5, curvature.diagonal() ** -0.5)
    covariance = np.zeros_like(point.curvature)
    # Where there is no information, rounding can leave a root below zero, which would pass for certainty.
    roots, axes = np.linalg.eigh(curvature * scale)
    covariance[np.ix_(free, free)] = 2 * scale * ((axes / np.maximum(roots, 1e-10)) @ axes.T)
    return covariance


@dataclass(frozen=True, eq=False, kw_only=True)
class AnimalFit:
    pedigree: Pedigree
    terms: Terms
    unknowns: Unknowns
    point: Point  # at the best variances, in the unit of `terms.spread`
    cautions: tuple[str, ...]
    overstated: tuple[str, ...]

    @property
    def components(self) -> list[str]:
        """The additive variance comes first, and the residual last."""
        return [own.component for own in self.point.model.parameters]

    @cached_property
    def variance(self) -> dict[str, float]:
        values = np.where(at_a_bound(self.point) & (self.point.values < 1), 0, self.point.values)
        return dict(zip(self.components, (values * self.terms.spread**2).tolist(), strict=True))

    @property
    def h2(self) -> float:
        return self.variance[ADDITIVE] / sum(self.variance.values())

    @property
    def adjusted(self) -> Array:
        """Each record, as it would be with average fixed effects."""
        fixed = self.terms.spread * self.terms.fixed.slots.times(self.point.solved[self.unknowns.fixed()])
        return self.terms.trait.value - (fixed - fixed.mean())

    def predicted(self, places: Array) -> tuple[Array, Array]:
        """These unknowns in the trait's units, and their error variances."""
        errors = self.point.factored.inverse[self.point.model.pattern.diagonal[places]]
        return self.terms.spread * self.point.solved[places], self.terms.spread**2 * errors


def _start(count: int) -> Array:
    """An h2 of 0.3, with a fifth of the variance shared among any further random effects."""
    return np.array([0.3, *[0.2 / max(1, count)] * count, 0.5 if count else 0.7])


def fit_trait(
    trait: Trait, pedigree: Pedigree, inputs: HeritabilityInputs, *, tolerance: float = EXACT
) -> AnimalFit:
    terms, left_out = terms_of(trait, pedigree, inputs), []
    while True:
        unknowns, start = Unknowns(pedigree, [terms]), _start(len(terms.random))
        probe = unknowns.likelihood().on_noise(start)
        if not (lost := first_inseparable(probe, terms)):
            break
        left_out.append(lost)
        terms = replace(terms, random={name: own for name, own in terms.random.items() if name != lost.name})
    model, hardly = probe.model, entangled(probe)
    del probe  # its factor is as large as the fit's
    found = maximise(model, start, tolerance=tolerance)
    overstated, others = design_cautions(terms, pedigree)
    others += without_relatives(terms, pedigree)
    overstated = tuple(lost.caution for lost in left_out if lost.from_genes) or overstated
    others += (*(lost.caution for lost in left_out if not lost.from_genes), *hardly, *terms.fixed.cautions)
    return AnimalFit(
        pedigree=pedigree,
        terms=terms,
        unknowns=unknowns,
        point=found.point,
        cautions=(*trait.cautions, *overstated, *others, *(() if found.converged else (NOT_SETTLED,))),
        overstated=overstated,
    )


def check_method(inputs: HeritabilityInputs) -> None:
    """Of the Estimate page. The pages that can only use the animal model take no notice of the method."""
    model = inputs.model
    if model.method not in ("auto", "reml"):
        raise InputError(
            "The animal model is fitted by REML. It takes survival as living or dying, and converts h² to the "
            "liability scale. The other methods are for sires and dams only.",
            "model.method",
            remedies=(
                Remedy("Use REML", "model.method", "auto"),
                Remedy("Use sires and dams only", "model.relatives", "parents"),
            ),
        )
    if model.survival_transform == "arcsine" and read_records(inputs).trait.survival is not None:
        raise InputError(
            "The animal model takes single fish, whose survival has no arcsine.",
            "model.survival_transform",
            remedies=(Remedy("Do without the transform", "model.survival_transform", "none"),),
        )


@lru_cache(maxsize=1)
def _fitted(inputs: HeritabilityInputs) -> AnimalFit:
    records = read_records(inputs)
    fit = fit_trait(records.trait, records.pedigree, inputs)
    return replace(fit, cautions=records.pedigree.cautions + fit.cautions)


def fitted(inputs: HeritabilityInputs) -> AnimalFit:
    return _fitted(animal_inputs(inputs))
