"""The inputs, checked against each other and laid out by year and age."""

import math
from dataclasses import dataclass

import numpy as np

from core.base.fields import refuse, validate
from core.base.rows import Array, combined, read_rows
from core.base.wording import counted, listed, number
from core.hatchery.inputs import HatcheryInputs


@dataclass(frozen=True, eq=False)
class Stock:
    years: Array
    ages: Array
    natural: Array  # by age, as are the next five
    ocean: Array
    maturing: Array
    river: Array
    eggs_per_spawner: Array
    is_spawned: Array
    gas_survival: Array  # by year, as are the next four
    ocean_multiple: Array
    river_multiple: Array
    egg_capacity: Array
    rearing_capacity: Array
    observed: Array  # [year, age]; NaN where there is none
    given: Array  # [year, age]: what replaces the model's spawners
    other_survival: float
    egg_survival: float
    surplus_survival: float
    river_mortality: float
    threshold_model: bool
    heritability: float
    heritability_se: float
    trait_sd: float
    cautions: tuple[str, ...]

    @property
    def is_projected(self) -> Array:
        """By year: whether any of its spawners come from the model."""
        return np.isnan(self.given[:, self.is_spawned].sum(axis=1))


def other_smolt_mortality(inputs: HatcheryInputs) -> float:
    validate(inputs, "smolts")
    smolts = inputs.smolts
    if smolts.total_survival is None:
        return smolts.other_mortality
    if smolts.total_survival > smolts.gas_survival:
        raise refuse(
            inputs,
            "smolts.total_survival",
            f"It includes the gas, so it cannot be above the gas survival of {number(smolts.gas_survival)}.",
        )
    return math.log(smolts.gas_survival / smolts.total_survival)


def read_stock(inputs: HatcheryInputs) -> Stock:
    validate(inputs, "smolts", "selection", "span", "culture")
    culture, selection = inputs.culture, inputs.selection
    years = inputs.span.first_year + np.arange(inputs.span.years)
    schedule = read_rows(inputs, "schedule")
    schedule = schedule.where(np.argsort(schedule["age"], kind="stable"))
    ages, maturing = schedule["age"].astype(int), schedule["maturing"]
    schedule.forbid(
        np.diff(ages, prepend=ages[0] - 1) != 1,
        "age",
        "Each age needs exactly one row, with no gaps between ages.",
    )
    if maturing[-1] != 1:
        raise schedule.error(
            "All fish of the oldest age must mature, or some would stay at sea for ever. Enter 1, "
            "or add an older age.",
            len(ages) - 1,
            "maturing",
        )
    is_spawned = ages >= culture.youngest_spawner
    if not is_spawned.any():
        raise refuse(
            inputs,
            "culture.youngest_spawner",
            f"No fish live that long: the oldest age in the schedule is {ages[-1]}.",
        )
    schedule.where(is_spawned).require("females", "fecundity")
    schedule.where(ages > ages[0]).require("natural")
    changes = read_rows(inputs, "changes", may_be_empty=True)
    changes = changes.where(np.argsort(changes["year"], kind="stable"))

    def by_year(role: str, start: float) -> Array:
        rows = changes.where(changes.filled(role))
        rows.forbid_repeats(rows["year"], role, "Another row already changes this in the same year.")
        return np.append(start, rows[role])[np.searchsorted(rows["year"], years, "right")]

    observed, given, cautions = _observed(inputs, years, ages, is_spawned)
    if (changes["year"] > years[-1]).any():
        cautions.append(f"Changes after {years[-1]} lie beyond the projection and have no effect.")
    threshold = selection.model == "threshold"
    natural, ocean, river = (np.nan_to_num(schedule[role]) for role in ("natural", "ocean", "river"))
    return Stock(
        years,
        ages,
        natural,
        ocean,
        maturing,
        river,
        np.nan_to_num(schedule["females"] * schedule["fecundity"]) * is_spawned,
        is_spawned,
        by_year("gas_survival", inputs.smolts.gas_survival),
        by_year("ocean", 1),
        by_year("river", 1),
        by_year("egg_capacity", culture.egg_capacity),
        by_year("rearing_capacity", culture.rearing_capacity),
        observed,
        given,
        math.exp(-other_smolt_mortality(inputs)),
        culture.egg_survival,
        culture.surplus_survival,
        culture.river_mortality,
        threshold,
        selection.liability_heritability if threshold else selection.heritability,
        selection.liability_se if threshold else selection.heritability_se,
        selection.trait_sd,
        tuple(cautions),
    )


def _observed(
    inputs: HatcheryInputs, years: Array, ages: Array, is_spawned: Array
) -> tuple[Array, Array, list[str]]:
    rows = read_rows(inputs, "observed")
    rows = rows.where(rows.filled("spawners"))
    year, age = rows["year"].astype(int), rows["age"].astype(int)
    rows.forbid_repeats(combined(year, age), "age", "This year and age already have a row.")
    rows.forbid(
        ~np.isin(age, ages) & (rows["spawners"] > 0),
        "age",
        f'The schedule covers ages {ages[0]} to {ages[-1]}. Add this age to "Mortality and maturity by age".',
    )
    inside = np.isin(year, years) & np.isin(age, ages)
    observed = np.full((len(years), len(ages)), np.nan)
    observed[year[inside] - years[0], age[inside] - ages[0]] = rows["spawners"][inside]
    if np.isnan(observed[0, is_spawned]).all():
        raise refuse(
            inputs,
            "span.first_year",
            f"The model starts from observed spawners, and {years[0]} has none. Observed years: "
            f"{listed(np.unique(year)) or 'none'}.",
        )
    from_earlier_broods = np.arange(len(years))[:, None] < ages
    given = (
        observed.copy()
        if inputs.span.observed_use == "override"
        else np.where(from_earlier_broods, observed, np.nan)
    )
    gaps = from_earlier_broods & np.isnan(given) & is_spawned
    usual = np.nansum(observed, axis=0) / np.maximum(1, np.isfinite(observed).sum(axis=0))
    given = np.where(gaps, usual, given)
    cautions = []
    if gaps.any():
        where = listed((f"age {ages[a]} in {years[y]}" for y, a in zip(*np.nonzero(gaps), strict=True)), 3)
        cautions.append(
            f"The model cannot predict fish from broods before {years[0]}. "
            f"Where none were observed ({where}), the mean observed at that age is assumed."
        )
    if outside := int((~np.isin(year, years)).sum()):
        cautions.append(
            f"Left out {counted(outside, 'row')} of observed spawners outside {years[0]} to {years[-1]}."
        )
    return observed, given, cautions
