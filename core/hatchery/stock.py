"""The inputs, checked against each other and laid out by year and age."""

import math

import numpy as np

from core.base.errors import NoData
from core.base.fields import refuse, validate
from core.base.frozen import frozen
from core.base.rows import Array, Rows, read_rows
from core.base.wording import number
from core.hatchery.inputs import HatcheryInputs, Selection
from core.hatchery.marine import SurvivalOutlook
from core.hatchery.observed import read_observed


@frozen(kw_only=True)
class Past:
    """What is known of the broods already on their way, where a projection starts from the present."""

    next_year: int  # the first that is projected, as an index of the stock's years
    released: Array  # by brood year; NaN where the model decides
    survival: SurvivalOutlook
    forecast: Array  # of next year's return by age, for a catch as at present; NaN if there is none
    forecast_spread: float  # of its logarithm


@frozen(kw_only=True)
class Stock:
    years: Array
    ages: Array
    natural: Array  # by age, as are the next six
    ocean: Array
    maturing: Array
    river: Array
    eggs_per_spawner: Array
    is_spawned: Array
    females: Array  # their share of the spawners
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
    wrong_ages: tuple[str, ...] = ()  # those of the cautions that say the model's ages are not the record's
    past: Past | None = None  # a programme has one, and a life table does not

    @property
    def broodstock(self) -> Array:
        """By year: the spawners that fill a programme's release goal."""
        return np.asarray(self.rearing_capacity / self.egg_survival / self.eggs_per_spawner.max())

    @property
    def has_gas_loss(self) -> bool:
        return bool((self.gas_survival < 1).any())

    @property
    def has_fishing(self) -> bool:
        return bool(self.ocean.any() or self.river.any())

    @property
    def first_projected(self) -> int:
        """The index of the year after the last that has any observed spawners."""
        if self.past:
            return self.past.next_year
        counted = np.flatnonzero(np.isfinite(self.given[:, self.is_spawned]).any(axis=1))
        return min(int(counted[-1]) + 1, len(self.years) - 1)

    @property
    def observed_spawners(self) -> Array:
        """By year; NaN unless every age that is spawned was counted."""
        return self.observed[:, self.is_spawned].sum(axis=1)

    @property
    def is_projected(self) -> Array:
        """By year: whether any of its spawners come from the model."""
        if self.past:
            return np.arange(len(self.years)) >= self.past.next_year
        return np.isnan(self.given[:, self.is_spawned].sum(axis=1))


def other_smolt_mortality(inputs: HatcheryInputs) -> float:
    """As typed, or ln(gas survival / total survival) if the total is given."""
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


def _read_schedule(inputs: HatcheryInputs) -> Rows:
    """In order of age."""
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
    is_spawned = ages >= inputs.culture.youngest_spawner
    if not is_spawned.any():
        raise refuse(
            inputs,
            "culture.youngest_spawner",
            f"No fish live that long: the oldest age in the schedule is {ages[-1]}.",
        )
    schedule.where(is_spawned).require("females", "fecundity")
    schedule.where(ages > ages[0]).require("natural")
    return schedule


def by_year(changes: Rows, years: Array, role: str, *, start: float) -> Array:
    """A value that holds from `start` until each of its changes."""
    rows = changes.where(changes.filled(role))
    rows = rows.where(np.argsort(rows["year"], kind="stable"))
    rows.forbid_repeats(rows["year"], role, "Another row already changes this in the same year.")
    return np.append(start, rows[role])[np.searchsorted(rows["year"], years, "right")]


def late_changes(changes: Rows, years: Array) -> list[str]:
    late = (changes["year"] > years[-1]).any()
    return [f"Changes after {years[-1]} lie beyond the projection and have no effect."] if late else []


def chosen_heritability(selection: Selection) -> tuple[float, float]:
    """h² and its standard error, on the scale of the selection model."""
    if selection.model == "threshold":
        return selection.liability_heritability, selection.liability_se
    return selection.heritability, selection.heritability_se


def read_stock(inputs: HatcheryInputs) -> Stock:
    """A stock that is described by its life table."""
    if not len(inputs.observed):
        raise NoData("Choose your species, or bring in the returns that you have counted.", "observed")
    validate(inputs, "smolts", "selection", "span", "culture")
    culture, selection = inputs.culture, inputs.selection
    years = inputs.span.first_year + np.arange(inputs.span.years)
    schedule = _read_schedule(inputs)
    ages = schedule["age"].astype(int)
    is_spawned = ages >= culture.youngest_spawner
    changes = read_rows(inputs, "changes", may_be_empty=True)
    observed = read_observed(inputs, years, schedule)
    heritability, heritability_se = chosen_heritability(selection)
    return Stock(
        years=years,
        ages=ages,
        natural=np.nan_to_num(schedule["natural"]),
        ocean=np.nan_to_num(schedule["ocean"]),
        maturing=schedule["maturing"],
        river=np.nan_to_num(schedule["river"]),
        eggs_per_spawner=np.where(is_spawned, schedule["females"] * schedule["fecundity"], 0),
        is_spawned=is_spawned,
        females=np.where(is_spawned, schedule["females"], 0),
        gas_survival=by_year(changes, years, "gas_survival", start=inputs.smolts.gas_survival),
        ocean_multiple=by_year(changes, years, "ocean", start=1),
        river_multiple=by_year(changes, years, "river", start=1),
        egg_capacity=by_year(changes, years, "egg_capacity", start=culture.egg_capacity),
        rearing_capacity=by_year(changes, years, "rearing_capacity", start=culture.rearing_capacity),
        observed=observed.counts,
        given=observed.given,
        other_survival=math.exp(-other_smolt_mortality(inputs)),
        egg_survival=culture.egg_survival,
        surplus_survival=culture.surplus_survival,
        river_mortality=culture.river_mortality,
        threshold_model=selection.model == "threshold",
        heritability=heritability,
        heritability_se=heritability_se,
        trait_sd=selection.trait_sd,
        cautions=(*observed.cautions, *late_changes(changes, years)),
        wrong_ages=observed.wrong_ages,
    )
