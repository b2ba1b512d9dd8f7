"""The genetic correlation of two traits, and what selecting for one does to the other."""

import math
from functools import lru_cache

import numpy as np

from core.base.estimate import Z_95, Estimate
from core.base.frozen import frozen
from core.base.progress import checkpoint
from core.base.rows import Array
from core.base.selection import liability_factor, selection_intensity
from core.base.wording import quoted
from core.heritability.cells import analysed_as
from core.heritability.inputs import HeritabilityInputs
from core.heritability.mixed.likelihood import profile_limits
from core.heritability.pedigree.estimate import PROFILE_TOLERANCE
from core.heritability.pedigree.fit import (
    NOT_SETTLED,
    TraitModel,
    at_a_bound,
    error_covariance,
    first_guess,
    model_of,
)
from core.heritability.pedigree.likelihood import Parameter, Point
from core.heritability.pedigree.records import animal_inputs, read_records, second_trait
from core.heritability.pedigree.search import MOST_CORRELATION, RESIDUAL
from core.heritability.pedigree.terms import ADDITIVE, Unknowns
from core.heritability.pedigree.two_traits import maximise_for_two

_BETWEEN = (0, 1)
_NO_VARIANCE = 2e-4  # of the total. A correlation of so little means nothing


@frozen(kw_only=True)
class TraitSummary:
    """One trait in the joint fit. Survival is on the observed scale."""

    name: str
    survival: float | None
    fish: int
    mean: float
    variance: dict[str, float]
    h2: Estimate  # with a standard error, and no limits
    family_means: Array  # of the breeding values, for each full-sib family


@frozen(kw_only=True)
class GeneticCorrelation:
    """`genetic` is NaN if a trait has no genetic variance. `residual` is None if no fish has both traits."""

    first: TraitSummary
    second: TraitSummary
    genetic: Estimate
    at_boundary: bool
    residual: Estimate | None
    others: dict[str, Estimate]  # the correlation of each further random effect
    per_intensity: tuple[Estimate, Estimate]  # each trait's response to a unit of selection on the first
    families: tuple[str, ...]
    cautions: tuple[str, ...]

    def responses(self, share_lost: float, sign: int = 1) -> tuple[Estimate, Estimate]:
        """Of each trait in one generation, when the worst fish in the first trait do not breed.

        R = i cov(a1, a) / sd(first trait), with i the selection intensity (Falconer 1960). For survival the
        standard deviation is that of liability, in the units of the observed scale.
        """
        intensity = sign * float(selection_intensity(1 - share_lost))
        direct, correlated = (
            _normal(intensity * own.estimate, abs(intensity) * own.se) for own in self.per_intensity
        )
        return direct, correlated


def _normal(value: float, se: float) -> Estimate:
    return Estimate(value, value - Z_95 * se, value + Z_95 * se, se)


class _Joint:
    def __init__(self, models: tuple[TraitModel, TraitModel]) -> None:
        terms = [model.terms for model in models]
        self.models, self.unknowns = models, Unknowns(models[0].pedigree, terms)
        model = self.unknowns.likelihood()
        found = maximise_for_two(model, first_guess(model, terms), tolerance=1e-7)
        self.point: Point = found.point
        self.converged, self.errors = found.converged, error_covariance(found.point)
        self.is_bound = dict(zip(model.parameters, at_a_bound(found.point).tolist(), strict=True))

    def index(self, component: str, traits: tuple[int, int]) -> int:
        return self.point.model.parameters.index(Parameter(component, traits))

    def of_trait(self, trait: int) -> Array:
        return np.array([own.traits == (trait, trait) for own in self.point.model.parameters])

    def se(self, slope: Array) -> float:
        return math.sqrt(max(0.0, slope @ self.errors @ slope))

    def correlation(self, component: str) -> Estimate:
        if min(self.point.values[self.index(component, (trait, trait))] for trait in _BETWEEN) < _NO_VARIANCE:
            return Estimate(math.nan)
        index = self.index(component, _BETWEEN)
        value = float(self.point.values[index])
        if self.is_bound[Parameter(component, _BETWEEN)]:
            return Estimate(math.copysign(1, value))
        return Estimate(value, se=math.sqrt(max(0.0, self.errors[index, index])))

    def summary(self, trait: int) -> TraitSummary:
        model, values, own = self.models[trait], self.point.values, self.of_trait(trait)
        total, additive, spread = values @ own, self.index(ADDITIVE, (trait, trait)), model.terms.spread
        variance = {
            name: 0.0 if self.is_bound[key] else float(values[self.index(*key)]) * spread**2
            for name in (ADDITIVE, *model.terms.random, RESIDUAL)
            for key in [Parameter(name, (trait, trait))]
        }
        slope = (np.eye(len(values))[additive] - own * values[additive] / total) / total
        pedigree, records = model.pedigree, model.terms.trait
        breeding, members = (
            spread * self.point.solved[self.unknowns.of(ADDITIVE, trait)],
            pedigree.one_of_each_family,
        )
        return TraitSummary(
            name=analysed_as(records.measure, records.transform),
            survival=records.survival,
            fish=len(records.value),
            mean=float(records.value.mean()),
            variance=variance,
            h2=Estimate(variance[ADDITIVE] / sum(variance.values()), se=self.se(slope)),
            family_means=(breeding[pedigree.sire[members]] + breeding[pedigree.dam[members]]) / 2,
        )

    def per_intensity(self, trait: int) -> Estimate:
        """cov(a1, a) / sd(first trait), with its standard error by the delta method."""
        values, first = self.point.values, self.of_trait(0)
        one, other = self.index(ADDITIVE, (0, 0)), self.index(ADDITIVE, (trait, trait))
        shared, survival = self.index(ADDITIVE, _BETWEEN), self.models[0].terms.trait.survival
        unit = self.models[trait].terms.spread * (
            1 if survival is None else math.sqrt(liability_factor(survival))
        )
        most = unit * math.sqrt(values[one] * values[other] / (values @ first))
        response = most * values[shared] if trait else most
        slope = -response * first / (2 * values @ first)
        slope[one] += response / (2 * values[one])
        slope[other] += response / (2 * values[other])
        slope[shared] += most if trait else 0
        return Estimate(float(response), se=self.se(slope))

    def limits(self, estimate: Estimate) -> tuple[float, float]:
        """By profile likelihood, which holds at the boundary too."""
        index, model = self.index(ADDITIVE, _BETWEEN), self.point.model
        solved = {estimate.estimate: self.point.values}

        def rise(correlation: float) -> float:
            checkpoint(min(0.9, len(solved) / 12))
            start = solved[min(solved, key=lambda tried: abs(tried - correlation))].copy()
            start[index] = np.clip(correlation, -MOST_CORRELATION, MOST_CORRELATION)
            found = maximise_for_two(model, start, tolerance=PROFILE_TOLERANCE, held=index)
            solved[correlation] = found.point.values
            return found.deviance - self.point.deviance

        step = 0.1 if math.isnan(estimate.se) else min(1.0, max(0.02, 2.3 * estimate.se))
        return profile_limits(rise, estimate.estimate, step=step, floor=-1.0, ceiling=1.0)


def _cautions(joint: _Joint, traits: list[TraitSummary], genetic: Estimate) -> list[str]:
    first, second = (model.cautions for model in joint.models)
    cautions = [
        *joint.models[0].pedigree.cautions,
        *first,
        *(f"For {quoted(traits[1].name)}: {own}" for own in second if own not in first),
    ]
    if math.isnan(genetic.estimate):
        lacking = min(traits, key=lambda trait: trait.h2.estimate)
        cautions.append(f"{quoted(lacking.name)} shows no genetic variance, so it has no genetic correlation.")
    elif abs(genetic.estimate) == 1:
        cautions.append(
            f"The genetic correlation is at its boundary, {genetic.estimate:+.0f}. "
            "Either the same genes set both "
            "traits, or the data are too few to say more. It has no standard error there: go by its interval."
        )
    if weak := [trait for trait in traits if 0 < trait.h2.estimate < Z_95 * trait.h2.se]:
        cautions.append(f"{quoted(weak[0].name)} is not clearly heritable, so the correlation is poorly known.")
    return cautions if joint.converged else [*cautions, NOT_SETTLED]


@lru_cache(maxsize=1)
def _joint(inputs: HeritabilityInputs) -> _Joint:
    records = read_records(inputs)
    first, second = (
        model_of(trait, records.pedigree, inputs)[0] for trait in (records.trait, second_trait(records))
    )
    return _Joint((first, second))


@lru_cache(maxsize=8)
def _correlated(inputs: HeritabilityInputs, intervals: bool) -> GeneticCorrelation:
    joint = _joint(inputs)
    traits, pedigree = [joint.summary(trait) for trait in _BETWEEN], joint.models[0].pedigree
    paired = {own.component: joint.correlation(own.component) for own in joint.is_bound if not own.is_variance}
    genetic = paired.pop(ADDITIVE)
    if intervals and not math.isnan(genetic.estimate):
        genetic = Estimate(genetic.estimate, *joint.limits(genetic), genetic.se)
    members = pedigree.one_of_each_family
    parents = zip(
        pedigree.names_of(pedigree.sire[members]), pedigree.names_of(pedigree.dam[members]), strict=True
    )
    return GeneticCorrelation(
        first=traits[0],
        second=traits[1],
        genetic=genetic,
        at_boundary=abs(genetic.estimate) == 1,
        residual=paired.pop(RESIDUAL, None),
        others=paired,
        per_intensity=(joint.per_intensity(0), joint.per_intensity(1)),
        families=tuple(f"{sire} × {dam}" for sire, dam in parents),
        cautions=tuple(_cautions(joint, traits, genetic)),
    )


def estimate_correlation(inputs: HeritabilityInputs, *, intervals: bool = True) -> GeneticCorrelation:
    """The genetic correlation of the trait and the table's "second_value", by REML in the animal model.

    Each variance becomes a 2 x 2 matrix, and r = cov(a1, a2) / sqrt(Va1 Va2). The traits may have been
    recorded on different fish. `intervals=False` skips the slower profile interval.
    """
    return _correlated(animal_inputs(inputs), intervals)
