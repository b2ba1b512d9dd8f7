"""The trait that is analysed, as a value for each fish or group of fish in the trial's record."""

import math
from dataclasses import replace

import numpy as np

from core.base.errors import InputError, Remedy
from core.base.fields import refuse
from core.base.frozen import frozen
from core.base.rows import Array, Rows
from core.base.units import arcsine_degrees
from core.base.wording import counted, number
from core.heritability.cutoff import chosen_cutoff, lifetimes
from core.heritability.inputs import HeritabilityInputs
from core.heritability.mixed.elimination import distinct_keys
from core.trial.clock import unit_in
from core.trial.columns import COUNTS, MEASUREMENTS
from core.trial.fates import Fates
from core.trial.record import Trial
from core.trial.rows import first_held, header_of
from core.trial.scores import is_scored


@frozen(kw_only=True)
class Observed:
    rows: Rows  # one for each value
    value: Array
    fish: Array
    trait: str
    transform: str = "none"
    from_means: bool = False
    cautions: tuple[str, ...] = ()

    def where(self, keep: Array) -> "Observed":
        return replace(self, rows=self.rows.where(keep), value=self.value[keep], fish=self.fish[keep])


def observe(inputs: HeritabilityInputs, trial: Trial, trait: str) -> Observed:
    if trait == "measurement":
        role = first_held(trial.rows, MEASUREMENTS)
        return _measurement(inputs, trial, role) if role else _time_to_death(inputs, trial)
    return _survival(inputs, trial) if trait == "survival" else _survival_at_cutoff(inputs, trial)


def _fish_behind_means(inputs: HeritabilityInputs, rows: Rows) -> Array:
    usual = inputs.model.fish_per_cell or inputs.trial.fish_per_tank
    if usual is None and not rows.filled("total").all():
        raise refuse(
            inputs,
            "model.fish_per_cell",
            'Means need the number of fish behind them. Enter it, or add a "Fish" column.',
        )
    return np.where(rows.filled("total"), rows["total"], usual or math.nan)


def _ceiling_cautions(value: Array, fish: Array) -> tuple[str, ...]:
    """A heap of fish at the highest value suggests survivors that were given the test's last time."""
    if not len(value) or fish[value == value.max()].sum() <= 0.05 * fish.sum():  # as usual, which spares a sort
        return ()
    distinct, entry = np.unique(value, return_inverse=True)
    counts = np.bincount(entry, fish)
    if len(distinct) <= 2 or counts[-1] <= max(5, 2 * counts[-2]):
        return ()
    return (
        f"{counts[-1]:,.0f} fish share the highest value, {number(distinct[-1])}. "
        "If that is when the test ended, they did not die then: analyse survival instead.",
    )


def _transformed(rows: Rows, value: Array, role: str, transform: str) -> Array:
    if transform == "sqrt":
        rows.forbid(value < 0, role, "A negative value has no square root.")
        return np.sqrt(value)
    if transform == "log":
        rows.forbid(value <= 0, role, "The logarithm needs values above 0.")
        return np.log(value)
    if transform == "arcsine":
        rows.forbid((value < 0) | (value > 1), role, "The arcsine transform needs proportions from 0 to 1.")
        return arcsine_degrees(value)
    return value


def _measurement(inputs: HeritabilityInputs, trial: Trial, role: str) -> Observed:
    row, missing = trial.measured(role)
    rows, transform = trial.rows.where(row), inputs.model.transform
    bias = (
        "If those fish outlived the test, this biases h²: analyse survival instead."
        if unit_in(rows.title(role)) or "time" in rows.title(role).lower()
        else "If they are the weaker or the smaller fish, this biases h²."
    )
    cautions = tuple(f"{caution} {bias}" for caution in missing)
    fish = _fish_behind_means(inputs, rows) if role == "mean" else np.nan_to_num(rows["count"], nan=1.0)
    return Observed(
        rows=rows,
        value=_transformed(rows, rows[role], role, transform),
        fish=fish,
        trait=header_of(rows, role).replace("_", " ") or rows.title(role).lower(),
        transform=transform,
        from_means=role == "mean",
        cautions=cautions + (() if role == "mean" else _ceiling_cautions(rows[role], fish)),
    )


def _time_to_death(inputs: HeritabilityInputs, trial: Trial) -> Observed:
    if trial.clock is None:
        raise refuse(
            inputs,
            "model.trait",
            "The table has no measurement, time or family mean. Choose another trait, or add the column.",
        )
    fates, clock = lifetimes(inputs)
    if survivors := fates.total - fates.deaths:
        raise InputError(
            f"{counted(survivors, 'fish was', 'fish were')} alive at the end, with no time of death. "
            "Counting the end as their death, or leaving them out, would hide the most resistant fish. "
            "Analyse survival at a cut-off time.",
            "model.trait",
            remedies=(Remedy("Analyse survival at a cut-off", "model.trait", "cutoff"),),
        )
    rows, transform = trial.rows.where(fates.row), inputs.model.transform
    return Observed(
        rows=rows,
        value=_transformed(rows, fates.time, clock.role, transform),
        fish=fates.fish,
        trait=f"{clock.unit or 'time'} to death",
        transform=transform,
        cautions=fates.cautions + _ceiling_cautions(fates.time, fates.fish),
    )


def _share_alive(trial: Trial, fates: Fates, trait: str) -> Observed:
    row, entry = distinct_keys(fates.row, len(trial.rows))
    fish = np.bincount(entry, fates.fish)
    alive = np.bincount(entry, fates.fish * ~fates.died)
    return Observed(
        rows=trial.rows.where(row), value=alive / fish, fish=fish, trait=trait, cautions=fates.cautions
    )


def _survival(inputs: HeritabilityInputs, trial: Trial) -> Observed:
    rows = trial.rows
    if not trial.has_fates:
        raise refuse(
            inputs,
            "model.trait",
            "The table has no column of survival. Choose another trait, or add the column.",
        )
    # A flag stands by itself, so that "alive at 36 h" can be analysed beside the times to death.
    flag = first_held(rows, ("survived", "event"))
    is_cut = inputs.trial.end_date or inputs.trial.end_time
    if flag and trial.is_timed and not (first_held(rows, COUNTS) or is_cut or is_scored(rows)):
        return _share_alive(trial, trial.fates_in(flag), "survival")
    if trial.is_timed:
        return _share_alive(trial, lifetimes(inputs)[0], "survival")
    seen = _share_alive(trial, trial.fates, "survival")
    if not (role := trial.final_column).endswith("share"):
        return seen
    value = seen.rows[role] if role == "surviving_share" else 1 - seen.rows[role]
    return replace(seen, value=value, fish=_fish_behind_means(inputs, seen.rows), from_means=True)


def _survival_at_cutoff(inputs: HeritabilityInputs, trial: Trial) -> Observed:
    (fates, clock), cutoff = lifetimes(inputs), chosen_cutoff(inputs)
    outlived_the_last = (not fates.end_known) & (fates.time == fates.time.max())
    known = fates.died | (fates.time >= cutoff) | outlived_the_last
    if not known.all():
        if cutoff > fates.time.max():
            reason = f"The test ended at {clock.text(fates.time.max())}. Choose a cut-off no later than that."
            raise refuse(inputs, "model.cutoff_time", reason)
        removed = fates.fish[~known].sum()
        bias = " That hides survivors, so choose an earlier cut-off." if removed > 0.05 * fates.total else ""
        fates = fates.saying(
            cautions=(f"Left out {counted(removed, 'fish', 'fish')} last seen alive before the cut-off.{bias}",)
        )
    at_cutoff = replace(fates, died=fates.died & (fates.time <= cutoff))[known]
    return _share_alive(trial, at_cutoff, f"survival at {clock.text(cutoff)}")
