"""Fixed factors and covariates: their columns in the equations, and what they are found to do."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from core.base.errors import InputError
from core.base.estimate import Z_95, Estimate
from core.base.frozen import frozen
from core.base.rows import Array, Factor
from core.base.special import chdtrc
from core.base.wording import quoted
from core.heritability.results import FixedEffect

MAX_FIXED_LEVELS = 1_000
_ALIASED = 1e-9  # of a column's sum of squares, left after the earlier columns


class _Source(NamedTuple):
    name: str
    levels: tuple[str, ...]  # the first is the one that the others are compared with. None for a covariate
    column: Array  # in the equations, for each level after the first; -1 if it is aliased
    spread: float = 1.0  # what a covariate was divided by


@frozen()
class Slots:
    """A sparse matrix with the same number of entries in each row. An entry that is not needed holds 0."""

    column: Array  # [slot, row]
    value: Array
    size: int

    def times(self, vector: Array) -> Array:
        return (self.value * vector[self.column]).sum(axis=0)

    def totals(self, per_row: Array) -> Array:
        """The transpose, times a vector."""
        return np.bincount(self.column.ravel(), (self.value * per_row).ravel(), self.size)

    def crossproducts(self, weight: Array | float = 1.0) -> Array:
        total = np.zeros(self.size**2)
        for column, value in zip(self.column, self.value, strict=True):
            place, product = column * self.size + self.column, weight * value * self.value
            total += np.bincount(place.ravel(), product.ravel(), len(total))
        return total.reshape(self.size, self.size)


def _independent(crossproducts: Array) -> Array:
    """Which columns add something to those before them, by a Cholesky factor that skips the others."""
    factor, kept = np.zeros_like(crossproducts), np.zeros(len(crossproducts), dtype=bool)
    for index, own in enumerate(crossproducts.diagonal()):
        left = crossproducts[index:, index] - factor[index:, :index] @ factor[index, :index]
        if left[0] > _ALIASED * own:
            kept[index], factor[index:, index] = True, left / np.sqrt(left[0])
    return kept


class FixedPart:
    """A mean for each level of `base`, then each factor's differences from its first level, then slopes.

    Covariates are centred and scaled. A column that earlier ones explain is left out.
    """

    def __init__(self, base: Array, factors: Mapping[str, Factor], covariates: Mapping[str, Array]) -> None:
        size = int(base.max()) + 1
        columns, values, sources = [base], [np.ones(len(base))], []
        for name, factor in factors.items():
            columns.append(np.where(factor.codes > 0, size + factor.codes - 1, 0))
            values.append((factor.codes > 0).astype(float))
            sources.append(_Source(name, factor.names, size + np.arange(len(factor.names) - 1)))
            size += len(factor.names) - 1
        _check_size(size, factors)
        for name, covariate in covariates.items():
            spread = float(covariate.std()) if np.ptp(covariate) else np.inf
            columns.append(np.full(len(base), size))
            values.append((covariate - covariate.mean()) / spread)
            sources.append(_Source(name, (), np.array([size]), spread))
            size += 1
        whole = Slots(np.array(columns), np.array(values), size)
        kept = _independent(whole.crossproducts()) if sources else np.ones(size, dtype=bool)
        renumbered = np.where(kept, np.cumsum(kept) - 1, -1)
        self.slots = Slots(
            np.maximum(renumbered, 0)[whole.column], whole.value * kept[whole.column], int(kept.sum())
        )
        self._sources = [source._replace(column=renumbered[source.column]) for source in sources]

    @property
    def has_further(self) -> bool:
        return bool(self._sources)

    @property
    def cautions(self) -> tuple[str, ...]:
        return tuple(filter(None, map(_aliasing_caution, self._sources)))

    def effects(self, solved: Array, covariance: Array) -> tuple[FixedEffect, ...]:
        """With Wald's test of each factor or covariate, given all the others."""
        found = []
        for source in self._sources:
            fitted = source.column >= 0
            if not (column := source.column[fitted]).size:
                continue
            own, errors = solved[column], covariance[np.ix_(column, column)]
            values, ses = own / source.spread, np.sqrt(errors.diagonal()) / source.spread
            names = np.array(source.levels[1:] or ("",))[fitted].tolist()
            estimates = {
                name: Estimate(value, value - Z_95 * se, value + Z_95 * se, se)
                for name, value, se in zip(names, values.tolist(), ses.tolist(), strict=True)
            }
            p = float(chdtrc(len(own), own @ np.linalg.solve(errors, own)))
            reference = source.levels[0] if source.levels else ""
            found.append(FixedEffect(name=source.name, reference=reference, estimates=estimates, p=p))
        return tuple(found)


def _check_size(size: int, factors: Mapping[str, Factor]) -> None:
    if size <= MAX_FIXED_LEVELS:
        return
    name = max(factors, key=lambda name: len(factors[name].names), default="")
    advice = f" Make {quoted(name)} a random effect or, if it is a measurement, a covariate." if name else ""
    raise InputError(
        f"The tanks and fixed factors have {size:,} levels, and the limit is {MAX_FIXED_LEVELS:,}.{advice}",
        "data",
    )


def _aliasing_caution(source: _Source) -> str:
    name, lost = quoted(source.name), source.column < 0
    if len(source.levels) == 1 or source.spread == np.inf:
        return f"{name} is the same for every fish, so it is left out."
    if lost.all():
        return f"{name} cannot be separated from the other fixed effects, which already allow for it."
    if lost.any():
        return (
            f"Some levels of {name} cannot be separated from the other fixed effects. That does no harm to h², "
            "but do not rely on the differences shown for these effects."
        )
    return ""
