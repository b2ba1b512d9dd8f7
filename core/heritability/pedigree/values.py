"""Breeding values for every fish in the pedigree, tested or not, and their trend."""

import math
from functools import cached_property

import numpy as np

from core.base.estimate import Z_95, Estimate
from core.base.frozen import frozen
from core.base.progress import steps
from core.base.rows import Array
from core.heritability.cells import analysed_as
from core.heritability.inputs import HeritabilityInputs
from core.heritability.pedigree.candidates import Candidates, candidates_in
from core.heritability.pedigree.fit import AnimalFit, fitted
from core.heritability.pedigree.inbreeding import Periods, periods
from core.heritability.pedigree.records import died_in_the_trial, read_records
from core.heritability.pedigree.terms import ADDITIVE

_LOW_ACCURACY = 0.4


@frozen(kw_only=True)
class Trend:
    periods: Periods
    means: list[Estimate]
    slope: Estimate  # a period


@frozen(kw_only=True)
class Untested:
    """For each full-sib family, what is predicted of a fish with no record and no offspring."""

    sire: Array
    dam: Array
    records: Array
    value: Array
    se: Array
    accuracy: Array


@frozen(kw_only=True)
class BreedingValues:
    """An entry for each fish. Values are differences from the founders, in the trait's units."""

    names: tuple[str, ...]
    value: Array
    se: Array
    accuracy: Array
    inbreeding: Array
    cautions: tuple[str, ...]
    candidates: Candidates
    fit: AnimalFit

    @property
    def trait(self) -> str:
        return analysed_as(self.fit.terms.trait.measure, self.fit.terms.trait.transform)

    @property
    def is_survival(self) -> bool:
        return self.fit.terms.trait.survival is not None

    @property
    def can_rank(self) -> bool:
        return self.fit.variance[ADDITIVE] > 0

    @cached_property
    def record(self) -> Array:
        """Each fish's own; NaN if it was not tested."""
        record = np.full(len(self.names), np.nan)
        record[self.fit.terms.trait.animal] = self.fit.terms.trait.value
        return record

    def contrast(self, weights: Array) -> Estimate:
        """A weighted sum of breeding values, with the error of predicting it."""
        right = np.zeros(self.fit.unknowns.size)
        right[self.fit.unknowns.of(ADDITIVE)] = weights
        error = right @ self.fit.point.factored.solve(right) if self.can_rank else 0.0
        value, se = float(weights @ self.value), self.fit.terms.spread * math.sqrt(max(0.0, error))
        return Estimate(value, value - Z_95 * se, value + Z_95 * se, se)

    def trend(self) -> Trend | None:
        """The mean in each year or generation, and the slope of a line through those means."""
        found = periods(self.fit.pedigree)
        recorded = found.code[self.fit.terms.trait.animal]
        if (
            len(np.unique(recorded[recorded >= 0])) < 2
        ):  # one year class differs from its parents only by chance
            return None
        means = [
            self.contrast((found.code == code) / count) for code, count in steps(list(enumerate(found.counts)))
        ]
        centred = found.values - found.values.mean()
        per_fish = np.append(centred / (centred @ centred) / found.counts, 0)[found.code]
        return Trend(periods=found, means=means, slope=self.contrast(per_fish))

    def untested(self) -> Untested:
        """The parents' mean, whose error also holds all the Mendelian variance."""
        fit, pedigree = self.fit, self.fit.pedigree
        members, additive = pedigree.one_of_each_family, fit.variance[ADDITIVE]
        sire, dam = pedigree.sire[members], pedigree.dam[members]
        shared = fit.terms.spread**2 * fit.point.factored.inverse[fit.point.model.pattern.find(sire, dam)]
        of_parents = (self.se[sire] ** 2 + self.se[dam] ** 2 + 2 * shared) / 4 if self.can_rank else 0
        errors = of_parents + pedigree.mendelian[members] * additive
        return Untested(
            sire=sire,
            dam=dam,
            records=np.bincount(pedigree.family[fit.terms.trait.animal] + 1, minlength=len(members) + 1)[1:],
            value=(self.value[sire] + self.value[dam]) / 2,
            se=np.sqrt(errors),
            accuracy=_accuracy(errors, pedigree.inbreeding[members], additive),
        )


def _accuracy(errors: Array, inbreeding: Array, additive: float) -> Array:
    if not additive:
        return np.zeros(len(errors))
    return np.sqrt(np.maximum(0, 1 - errors / ((1 + inbreeding) * additive)))


def predict_breeding_values(inputs: HeritabilityInputs) -> BreedingValues:
    """Best linear unbiased predictions by the animal model (Henderson 1975), at its REML variances.

    Accuracy = sqrt(1 - PEV / ((1 + F) Va)), where PEV is the prediction's error variance and F the fish's
    inbreeding. It is the correlation of a predicted breeding value with the true one.
    """
    fit = fitted(inputs)
    pedigree, additive = fit.pedigree, fit.variance[ADDITIVE]
    value, errors = fit.predicted(fit.unknowns.of(ADDITIVE)) if additive else np.zeros((2, len(pedigree)))
    accuracy = _accuracy(errors, pedigree.inbreeding, additive)
    candidates = candidates_in(pedigree, died_in_the_trial(inputs, read_records(inputs)))
    cautions = [*fit.cautions, *candidates.cautions]
    if additive and len(candidates.animals) and np.median(accuracy[candidates.animals]) < _LOW_ACCURACY:
        cautions.append(
            f"Most candidates' accuracy is under {_LOW_ACCURACY}, "
            "so their ranks may change much with more records."
        )
    return BreedingValues(
        names=pedigree.names,
        value=value,
        se=np.sqrt(errors),
        accuracy=accuracy,
        inbreeding=pedigree.inbreeding,
        cautions=tuple(cautions),
        candidates=candidates,
        fit=fit,
    )
