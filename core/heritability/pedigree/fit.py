"""Fitting the animal model to one trait."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, lru_cache

import numpy as np

from core.base.errors import InputError, Remedy
from core.base.frozen import frozen
from core.base.rows import Array
from core.heritability.inputs import HeritabilityInputs
from core.heritability.pedigree.likelihood import AnimalLikelihood, Parameter, Point
from core.heritability.pedigree.lineage import Pedigree
from core.heritability.pedigree.records import Trait, animal_inputs, read_records
from core.heritability.pedigree.search import RESIDUAL, bounds, maximise
from core.heritability.pedigree.separation import (
    design_cautions,
    entangled,
    first_inseparable,
    without_relatives,
)
from core.heritability.pedigree.terms import ADDITIVE, Terms, Unknowns, terms_of
from core.heritability.pedigree.two_traits import vanished

NOT_SETTLED = "The fit did not settle. Do not rely on these numbers: check the data, or fit fewer effects."


def at_a_bound(point: Point) -> Array:
    lower, upper = bounds(point.model)
    return np.isclose(point.values, lower, rtol=1e-5, atol=0) | np.isclose(
        point.values, upper, rtol=1e-5, atol=0
    )


def error_covariance(point: Point) -> Array:
    """Of the parameters: the inverse of the average information.

    A further effect's are taken as known where they are at a bound. To do so with the genetic correlation would
    make a heritability near zero look certain.
    """
    is_main = [own.component in (ADDITIVE, RESIDUAL) for own in point.model.parameters]
    is_known = at_a_bound(point)
    is_known[[correlation for _, correlation, _ in vanished(point)]] = True
    free = np.flatnonzero((~is_known | is_main) & (point.curvature.diagonal() > 0))
    curvature = point.curvature[np.ix_(free, free)]
    scale = np.outer(curvature.diagonal() ** -0.5, curvature.diagonal() ** -0.5)
    covariance = np.zeros_like(point.curvature)
    # Where there is no information, rounding can leave a root below zero, which would pass for certainty.
    roots, axes = np.linalg.eigh(curvature * scale)
    covariance[np.ix_(free, free)] = 2 * scale * ((axes / np.maximum(roots, 1e-10)) @ axes.T)
    return covariance


@frozen(kw_only=True)
class TraitModel:
    """The effects that a trait's records can tell apart."""

    pedigree: Pedigree
    terms: Terms
    unknowns: Unknowns
    cautions: tuple[str, ...]
    overstated: tuple[str, ...]


@frozen(kw_only=True)
class AnimalFit(TraitModel):
    point: Point  # at the best variances, in the unit of `terms.spread`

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
        """These unknowns in the trait's units, and their error variances.

        Sibs with the same record come out exactly equal, or the last digit's noise would decide which to spawn.
        """
        errors = self.point.factored.inverse[self.point.model.pattern.diagonal[places]]
        return self.terms.spread * self.point.solved[places].round(10), self.terms.spread**2 * errors


def first_guess(likelihood: AnimalLikelihood, traits: Sequence[Terms]) -> Array:
    """An h2 of 0.3, with a fifth of the variance shared among any further effects, and no correlation."""

    def guess(parameter: Parameter) -> float:
        count = len(traits[parameter.traits[0]].random)
        main = {ADDITIVE: 0.3, RESIDUAL: 0.5 if count else 0.7}
        return main.get(parameter.component, 0.2 / max(1, count)) if parameter.is_variance else 0.0

    return np.array([guess(parameter) for parameter in likelihood.parameters])


def model_of(
    trait: Trait, pedigree: Pedigree, inputs: HeritabilityInputs
) -> tuple[TraitModel, AnimalLikelihood]:
    terms, left_out = terms_of(trait, pedigree, inputs), []
    while True:
        unknowns = Unknowns(pedigree, [terms])
        likelihood = unknowns.likelihood()
        probe = likelihood.on_noise(first_guess(likelihood, [terms]))
        if not (lost := first_inseparable(probe, terms)):
            break
        left_out.append(lost)
        terms = replace(terms, random={name: own for name, own in terms.random.items() if name != lost.name})
    overstated, others = design_cautions(terms, pedigree)
    others += without_relatives(terms, pedigree)
    overstated = tuple(lost.caution for lost in left_out if lost.from_genes) or overstated
    others += (*(lost.caution for lost in left_out if not lost.from_genes), *entangled(probe))
    cautions = (*trait.cautions, *overstated, *others, *terms.fixed.cautions)
    model = TraitModel(
        pedigree=pedigree, terms=terms, unknowns=unknowns, cautions=cautions, overstated=overstated
    )
    return model, likelihood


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
    model, likelihood = model_of(records.trait, records.pedigree, inputs)
    found = maximise(likelihood, first_guess(likelihood, [model.terms]))
    return AnimalFit(
        pedigree=model.pedigree,
        terms=model.terms,
        unknowns=model.unknowns,
        point=found.point,
        cautions=(*model.pedigree.cautions, *model.cautions, *(() if found.converged else (NOT_SETTLED,))),
        overstated=model.overstated,
    )


def fitted(inputs: HeritabilityInputs) -> AnimalFit:
    return _fitted(animal_inputs(inputs))
