"""From rows of any layout to tank-families. Their counts, means and pooled variance are sufficient."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from core.base.fields import refuse
from core.base.frozen import frozen
from core.base.rows import Array, Factor, Rows, combined, first_of_each
from core.heritability.effects import Effects, complete_rows, forbid_unlisted_survivors, read_effects
from core.heritability.inputs import HeritabilityInputs, chosen_trait
from core.heritability.mixed.elimination import distinct_keys
from core.heritability.parents import read_parents, within
from core.heritability.traits import Observed, observe
from core.trial.record import read_trial

_TRANSFORMED = {
    "none": "{}",
    "sqrt": "square root of {}",
    "log": "logarithm of {}",
    "arcsine": "{}, arcsine degrees",
}


@frozen(kw_only=True)
class Groups:
    """Fish of one cell that are alike in every further effect. With no such effects, a group is a cell."""

    cell: Array
    fish: Array
    mean: Array
    within_squares: float
    effects: Effects


def analysed_as(measure: str, transform: str) -> str:
    """Such as the square root of hours to death."""
    return _TRANSFORMED[transform].format(measure)


@frozen()
class Cells:
    """One entry for each family in each tank."""

    sire: Factor  # the family, where that is all that is known or all that counts
    dam: Factor  # no names if dams are not told apart
    by_family: bool  # the table names families, and no parents
    tank: Factor
    fish: Array
    mean: Array
    within_variance: float
    measure: str  # what was recorded, such as hours to death
    transform: str
    is_survival: bool
    from_means: bool
    cautions: tuple[str, ...]
    residuals: Array  # of single fish about their cell's mean, where rows are fish
    split: Groups | None = None  # where there are further effects

    @property
    def groups(self) -> Groups:
        return self.split or Groups(
            cell=np.arange(len(self.fish)),
            fish=self.fish,
            mean=self.mean,
            within_squares=self.within_variance * self.within_df,
            effects=Effects(),
        )

    @property
    def trait(self) -> str:
        return analysed_as(self.measure, self.transform)

    @property
    def within_df(self) -> float:
        return float(np.sum(self.fish - 1))

    @property
    def overall_mean(self) -> float:
        return float(np.average(self.mean, weights=self.fish))

    def names(self) -> list[str]:
        parts = zip(self.sire.texts(), self.dam.texts(), self.tank.texts(), strict=True)
        return [
            " × ".join(filter(None, (sire, dam))) + (f", tank {tank}" if tank else "")
            for sire, dam, tank in parts
        ]


def tanks_of(rows: Rows) -> Factor:
    """A block stands in for the tank, or tells apart tanks with the same label."""
    held = [role for role in ("block", "tank") if rows.has(role)]
    rows.require(*held)
    if len(held) < 2:
        return rows.labels(held[0] if held else "tank")
    return within(rows.labels("block"), rows.labels("tank"))


def check_variation(seen: Observed, trait: str) -> None:
    if np.ptp(seen.value) > 0:
        return
    if trait == "measurement":
        same = "Every fish has the same value"
    else:
        same = {1: "Every fish survived", 0: "Every fish died"}.get(
            seen.value[0], "Survival is the same everywhere"
        )
    advice = " Choose another cut-off time." if trait == "cutoff" else ""
    raise seen.rows.error(f"{same}, so there is no variation to explain.{advice}")


def _squares_behind_means(inputs: HeritabilityInputs, seen: Observed) -> float:
    """The sum of squares among single fish, which rows of means do not show."""
    if not seen.from_means:
        return 0.0
    if inputs.model.within_variance is None:
        raise refuse(
            inputs,
            "model.within_variance",
            "Family means do not show how much single fish vary. Enter the pooled variance within "
            "families, after any transform.",
        )
    return inputs.model.within_variance * float(np.sum(seen.fish - 1))


def crossed(codes: Array, *others: Array) -> Array:
    """As `combined`, for codes that run from 0, and with no sort where they are few."""
    for other in others:
        width = int(other.max()) + 2
        codes = distinct_keys(codes * width + other + 1, (int(codes.max()) + 1) * width)[1]
    return codes


def _split(seen: Observed, cell: Array, within_squares: float) -> Groups | None:
    if not (effects := read_effects(seen.rows)):
        return None
    group = combined(cell, *effects.codes())
    fish, first = np.bincount(group, seen.fish), first_of_each(group)
    mean = np.bincount(group, seen.fish * seen.value) / fish
    cell_mean = np.bincount(cell, seen.fish * seen.value) / np.bincount(cell, seen.fish)
    among = float(fish @ (mean - cell_mean[cell[first]]) ** 2)
    return Groups(
        cell=cell[first],
        fish=fish,
        mean=mean,
        within_squares=max(0.0, within_squares - among),
        effects=effects[first],
    )


def with_every_effect(seen: Observed) -> Observed:
    """Without the fish that lack a further effect."""
    forbid_unlisted_survivors(seen.rows, seen.fish)
    complete, cautions = complete_rows(seen.rows, seen.fish)
    return replace(seen.where(complete), cautions=seen.cautions + cautions) if cautions else seen


@lru_cache(maxsize=2)
def read_cells(inputs: HeritabilityInputs) -> Cells:
    trial, trait = read_trial(inputs), chosen_trait(inputs)
    seen = with_every_effect(observe(inputs, trial, trait))
    parents = read_parents(seen.rows, seen.fish, inputs.model)
    seen = seen if parents.known.all() else seen.where(parents.known)
    sire, dam, tank = parents.sire, parents.dam, tanks_of(seen.rows)
    check_variation(seen, trait)
    cell = crossed(sire.codes, dam.codes, tank.codes)
    fish = np.bincount(cell, seen.fish)
    mean = np.bincount(cell, seen.fish * seen.value) / fish
    residuals = seen.value - mean[cell]
    is_survival = trait != "measurement"
    if is_survival:
        within_ss = float(np.sum(fish * mean * (1 - mean)))
    else:
        within_ss = float(np.sum(seen.fish * residuals**2)) + _squares_behind_means(inputs, seen)
    within_df = float(np.sum(fish - 1))
    first = np.empty(len(fish), dtype=int)
    first[cell] = np.arange(len(cell))  # any row of a cell has its labels
    return Cells(
        sire=sire[first],
        dam=dam[first],
        by_family=parents.by_family,
        tank=tank[first],
        fish=fish,
        mean=mean,
        within_variance=within_ss / within_df if within_df else 0.0,
        measure=seen.trait,
        transform=seen.transform,
        is_survival=is_survival,
        from_means=seen.from_means,
        cautions=trial.cautions + seen.cautions + parents.cautions,
        residuals=np.empty(0) if is_survival or seen.from_means else residuals[fish[cell] > 1],
        split=_split(seen, cell, within_ss),
    )
