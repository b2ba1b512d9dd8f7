"""From rows of any layout to tank-families. Their counts, means and pooled variance are sufficient."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from core.base.errors import InputError, Remedy
from core.base.fields import refuse
from core.base.rows import Array, Factor, Rows, combined, first_of_each, read_rows
from core.base.units import arcsine_degrees
from core.base.wording import counted, number, quoted
from core.heritability.inputs import HeritabilityInputs, chosen_trait, survivors_have_end_time

_TRANSFORMED = {
    "none": "{}",
    "sqrt": "square root of {}",
    "log": "logarithm of {}",
    "arcsine": "{}, arcsine degrees",
}


@dataclass(frozen=True, eq=False)
class Cells:
    """One entry for each family in each tank."""

    sire: Factor
    dam: Factor  # no names in a sire-only design
    tank: Factor
    fish: Array
    mean: Array
    within_variance: float
    trait: str
    is_survival: bool
    from_means: bool
    cautions: tuple[str, ...]
    residuals: Array  # of single fish about their cell's mean, where rows are fish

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


@dataclass(frozen=True, eq=False)
class Lifetimes:
    """Each fish's time, and whether it died then. A survivor with no time of its own has an infinite one."""

    rows: Rows
    time: Array
    died: Array
    cautions: tuple[str, ...]

    def half_dead_time(self) -> float:
        deaths = np.sort(self.time[self.died])
        if not len(deaths):
            raise self.rows.error("No fish died, so families cannot be compared.")
        half = deaths[min(len(self.time) // 2, len(deaths) - 1)]
        earlier = deaths[deaths < half]
        return float(earlier[-1] if half == self.time.max() and self.died.all() and len(earlier) else half)


def lifetimes(inputs: HeritabilityInputs) -> Lifetimes:
    rows = read_rows(inputs, "data")
    if not rows.has("time"):
        raise rows.error(
            'This needs each fish\'s time to death. Import or add a "Time to death" column, '
            "or open the simulated challenge test under File > Open Example."
        )
    blank = ~rows.filled("time")
    if rows.has("died"):
        rows.forbid(
            ~blank & ~rows.filled("died"), "died", "This cell is empty. Say whether the fish died at that time."
        )
        alive = rows["died"] == 0
    else:
        alive = (blank | survivors_have_end_time(inputs.data)) & (rows["survived"] == 1)
    if (blank & ~alive & ~rows.filled("died")).any() and inputs.model.blank_time == "ask":
        raise InputError(
            f"{counted((blank & ~alive).sum(), 'fish has', 'fish have')} no time to death. "
            "Were they alive at the end, or lost?",
            "model.blank_time",
            remedies=(
                Remedy("Alive at the end", "model.blank_time", "alive"),
                Remedy("Lost: leave them out", "model.blank_time", "lost"),
            ),
        )
    if inputs.model.blank_time == "alive":
        alive |= blank & ~rows.filled("died")
    known = ~blank | alive
    cautions = (
        []
        if known.all()
        else [f"{counted((~known).sum(), 'fish', 'fish')} with no time and no known fate left out."]
    )
    return Lifetimes(
        rows.where(known), np.where(blank, np.inf, rows["time"])[known], ~alive[known], tuple(cautions)
    )


@dataclass(frozen=True, eq=False)
class _Observed:
    rows: Rows
    value: Array
    fish: Array
    trait: str
    from_means: bool = False
    cautions: tuple[str, ...] = ()


def _fish_behind_means(inputs: HeritabilityInputs, rows: Rows) -> Array:
    usual = inputs.model.fish_per_cell
    if usual is None and not rows.filled("fish").all():
        raise refuse(
            inputs,
            "model.fish_per_cell",
            'Means need the number of fish behind them. Enter it, or add a "Fish" column.',
        )
    return np.where(rows.filled("fish"), rows["fish"], usual or math.nan)


def _with_values(rows: Rows, role: str) -> tuple[Rows, tuple[str, ...]]:
    blank = int((~rows.filled(role)).sum())
    caution = f"Left out {counted(blank, 'row')} with no {quoted(rows.title(role))}."
    return rows.where(rows.filled(role)), (caution,) if blank else ()


def _measurement(inputs: HeritabilityInputs, rows: Rows) -> _Observed:
    role = next((role for role in ("value", "mean", "time") if rows.has(role)), None)
    if role is None:
        raise refuse(
            inputs,
            "model.trait",
            "The table has no measurement, time or family mean. Choose another trait, or add the column.",
        )
    if role == "time":
        lives = lifetimes(inputs)
        if survivors := int((~lives.died).sum()):
            raise InputError(
                f"{counted(survivors, 'fish was', 'fish were')} alive at the end, with no time of death. "
                "Counting the end as their death, or leaving them out, would hide the most resistant fish. "
                "Analyse survival at a cut-off time.",
                "model.trait",
                remedies=(Remedy("Analyse survival at a cut-off", "model.trait", "cutoff"),),
            )
        rows, cautions = lives.rows, lives.cautions
    else:
        rows, cautions = _with_values(rows, role)
        if cautions:
            cautions = (
                f"{cautions[0]} If those fish outlived the test, this biases h²: analyse survival instead.",
            )
    value, transform = rows[role], inputs.model.transform
    at_top = int((value == value.max()).sum())
    if (
        role != "mean"
        and at_top > max(5, 0.05 * len(value))
        and at_top > 2 * (value == value[value < value.max()].max(initial=-np.inf)).sum()
        and len(np.unique(value)) > 2
    ):
        cautions += (
            f"{at_top:,} fish share the highest value, {number(value.max())}. "
            "If that is when the test ended, they did not die then: analyse survival instead.",
        )
    if transform == "sqrt":
        rows.forbid(value < 0, role, "A negative value has no square root.")
    elif transform == "log":
        rows.forbid(value <= 0, role, "The logarithm needs values above 0.")
    elif transform == "arcsine":
        rows.forbid((value < 0) | (value > 1), role, "The arcsine transform needs proportions from 0 to 1.")
    value = (
        arcsine_degrees(value)
        if transform == "arcsine"
        else np.sqrt(value)
        if transform == "sqrt"
        else np.log(value)
        if transform == "log"
        else value
    )
    fish = _fish_behind_means(inputs, rows) if role == "mean" else np.ones(len(rows))
    name = rows.table.header(role).replace("_", " ") or rows.title(role).lower()
    return _Observed(rows, value, fish, _TRANSFORMED[transform].format(name), role == "mean", cautions)


def _survival(inputs: HeritabilityInputs, rows: Rows) -> _Observed:
    if rows.has("alive"):
        rows = rows.where(rows.filled("alive") | rows.filled("dead"))
        total_role = "fish" if rows.has("fish") and not rows.has("dead") else "dead"
        rows.require("alive", total_role)
        fish = rows["fish"] if total_role == "fish" else rows["alive"] + rows["dead"]
        rows.forbid(rows["alive"] > fish, "alive", "More fish are alive than were tested.")
        empty = len(read_rows(inputs, "data")) - int((fish > 0).sum())
        rows, fish = rows.where(fish > 0), fish[fish > 0]
        return _Observed(
            rows,
            rows["alive"] / fish,
            fish,
            "survival",
            cautions=(f"Left out {counted(empty, 'row')} with no fish.",) * bool(empty),
        )
    role = next((role for role in ("survived", "proportion", "died") if rows.has(role)), None)
    if role is None:
        raise refuse(
            inputs,
            "model.trait",
            "The table has no column of survival. Choose another trait, or add the column.",
        )
    rows, cautions = _with_values(rows, role)
    fish = _fish_behind_means(inputs, rows) if role == "proportion" else np.ones(len(rows))
    return _Observed(
        rows, 1 - rows[role] if role == "died" else rows[role], fish, "survival", role == "proportion", cautions
    )


def _survival_at_cutoff(inputs: HeritabilityInputs) -> _Observed:
    lives = lifetimes(inputs)
    cutoff = lives.half_dead_time() if inputs.model.cutoff_time is None else inputs.model.cutoff_time
    known = lives.died | (lives.time >= cutoff)
    cautions = lives.cautions
    if not known.all():
        if not (lives.time >= cutoff).any():
            raise refuse(
                inputs,
                "model.cutoff_time",
                f"The test ended at {number(lives.time.max())}. Choose a cut-off no later than that.",
            )
        cautions += (f"Left out {counted((~known).sum(), 'fish', 'fish')} last seen alive before the cut-off.",)
    alive = ~lives.died | (lives.time > cutoff)
    return _Observed(
        lives.rows.where(known),
        alive[known].astype(float),
        np.ones(known.sum()),
        f"survival at time {number(cutoff, 4)}",
        cautions=cautions,
    )


@lru_cache(maxsize=2)
def read_cells(inputs: HeritabilityInputs) -> Cells:
    rows, trait = read_rows(inputs, "data"), chosen_trait(inputs)
    rows.require(*(role for role in ("dam", "tank") if rows.has(role)))
    seen = (
        _measurement(inputs, rows)
        if trait == "measurement"
        else _survival(inputs, rows)
        if trait == "survival"
        else _survival_at_cutoff(inputs)
    )
    sire, dam, tank = (seen.rows.labels(role) for role in ("sire", "dam", "tank"))
    if len(sire.names) < 2:
        raise rows.error("Heritability needs the offspring of at least two sires.")
    if np.ptp(seen.value) == 0:
        same = (
            "Every fish has the same value"
            if trait == "measurement"
            else "Every fish survived"
            if seen.value[0] == 1
            else "Every fish died"
            if seen.value[0] == 0
            else "Survival is the same everywhere"
        )
        raise rows.error(
            f"{same}, so there is no variation to explain."
            + " Choose another cut-off time." * (trait == "cutoff")
        )
    cell = combined(sire.codes, dam.codes, tank.codes)
    fish = np.bincount(cell, seen.fish)
    mean = np.bincount(cell, seen.fish * seen.value) / fish
    residuals = seen.value - mean[cell]
    within_ss = float(np.sum(seen.fish * residuals**2))
    if trait != "measurement":
        within_ss = float(np.sum(fish * mean * (1 - mean)))
    elif seen.from_means:
        if inputs.model.within_variance is None:
            raise refuse(
                inputs,
                "model.within_variance",
                "Family means do not show how much single fish vary. Enter the pooled variance within "
                "families, after any transform.",
            )
        within_ss += inputs.model.within_variance * float(np.sum(seen.fish - 1))
    first, within_df = first_of_each(cell), float(np.sum(fish - 1))
    return Cells(
        sire[first],
        dam[first],
        tank[first],
        fish,
        mean,
        within_ss / within_df if within_df else 0.0,
        seen.trait,
        trait != "measurement",
        seen.from_means,
        seen.cautions,
        residuals[fish[cell] > 1] if trait == "measurement" and not seen.from_means else np.empty(0),
    )
