"""Setting up a programme: from a species, or from the hatchery's own records."""

import math
from datetime import date
from typing import Any

import numpy as np

from core.base.errors import InputError, NoData
from core.base.fields import refuse, value_at, with_values
from core.base.frozen import frozen
from core.base.table import Table
from core.base.wording import counted, listed, number, percent, quoted
from core.hatchery.broods import BroodTable, brood_table
from core.hatchery.fates import fates
from core.hatchery.inputs import HatcheryInputs
from core.hatchery.programme import has_aged_brood
from core.hatchery.programme_inputs import is_programme
from core.hatchery.returns import has_own_returns
from core.hatchery.species import NO_SPECIES, OTHER, SPECIES
from core.hatchery.stock import read_stock

_KALAMA = HatcheryInputs()
# The inputs that a programme shares with a life table, and their values when there is no gas loss or selection.
_NEUTRAL = {
    "smolts.gas_survival": 1.0,
    "selection.heritability": 0.0,
    "selection.heritability_se": 0.0,
    "selection.liability_heritability": 0.0,
    "selection.liability_se": 0.0,
}


def _is_changed(inputs: HatcheryInputs, path: str) -> bool:
    return bool(value_at(inputs, path) != value_at(_KALAMA, path))


def _from_own_schedule(inputs: HatcheryInputs) -> dict[str, Any]:
    """The catch, the females and their eggs, from a life table that the user made."""
    if inputs.schedule.origin == "example":
        return {}
    try:
        stock = read_stock(inputs)
    except InputError:
        return {}
    fate = fates(stock)
    adults = fate.returning[-1] * stock.is_spawned
    ocean, river = (float(catch[-1] @ stock.is_spawned) for catch in (fate.ocean_catch, fate.river_catch))
    females = stock.females @ adults
    if not stock.eggs_per_spawner @ adults > 0:
        return {}
    return {
        "losses.ocean_harvest": min(0.99, round(float(ocean / (ocean + river + adults.sum())), 3)),
        "losses.river_harvest": min(0.99, round(float(river / (river + adults.sum())), 3)),
        "spawning.female_share": round(float(females / adults.sum()), 3),
        "spawning.fecundity": float(round(stock.eggs_per_spawner @ adults / females)),
    }


def _without_kalama(inputs: HatcheryInputs) -> dict[str, Any]:
    """What a life table needs to become a programme. Whatever the user changed in it is kept."""
    values: dict[str, Any] = {path: none for path, none in _NEUTRAL.items() if not _is_changed(inputs, path)}
    if not _is_changed(inputs, "selection"):
        values["selection.model"] = "threshold"  # which needs no standard deviation from the thesis
    for table in ("observed", "releases", "changes"):
        if value_at(inputs, table).origin == "example" and not value_at(inputs, table).edited:
            values[table] = Table()
    if _is_changed(inputs, "goal.spawners"):
        values["programme.broodstock"] = inputs.goal.spawners
    values["smolts.total_survival"] = None
    values["span.next_year"] = inputs.span.next_year or date.today().year + 1
    return values | _from_own_schedule(inputs)


def _records_give_ages(inputs: HatcheryInputs) -> bool:
    try:
        return has_aged_brood(inputs)
    except InputError:  # a cell still needs correcting
        return False


def set_up_programme(inputs: HatcheryInputs, species: str) -> HatcheryInputs:
    """A programme of this species, with its usual ages unless the user's table or records give others."""
    if species not in SPECIES:
        raise refuse(
            inputs, "programme.species", f"{quoted(species)} is not one of {listed(SPECIES, 9, 'or')}."
        )
    values = {} if is_programme(inputs) else _without_kalama(inputs)
    inputs = with_values(inputs, values | {"programme.species": species})
    ages = inputs.return_ages
    if len(ages) and (ages.origin != "assumed" or ages.edited):
        return inputs
    usual = Table() if _records_give_ages(inputs) else SPECIES[species].ages_table()
    return with_values(inputs, {"return_ages": usual})


@frozen()
class Fit:
    values: dict[str, Any]  # by path
    account: str  # what was fitted, and what could not be


def incomplete_broods_note(table: BroodTable) -> str:
    """Why the model's survival is not the one on Survival by brood, if they differ."""
    pooled = percent(table.pooled_survival.estimate)
    if pooled == percent(table.overall_survival):
        return ""
    return f" That return also counts what is back of incomplete broods; without them it is {pooled}."


def _account(table: BroodTable, values: dict[str, Any]) -> str:
    broods = table.broods[table.is_measured]
    span = f"{broods[0]} to {broods[-1]}" if len(broods) > 1 else str(broods[0])
    shares = (f"{percent(p, 2)} at age {age}" for age, p in zip(table.ages, table.age_shares, strict=True))
    spread, correlation = (values.get(path, math.nan) for path in ("risk.marine_sd", "risk.autocorrelation"))
    parts = {
        "programme.smolt_to_adult": ("", f"a smolt-to-adult return of {percent(table.overall_survival)}"),
        "return_ages": ("the ages at return", f"returns of {listed(shares, 9)}"),
        "risk.marine_sd": ("the spread of survival", f"a spread of survival of {number(spread, 2)}"),
        "risk.autocorrelation": (
            "the correlation between broods",
            f"a correlation between broods of {correlation:.2f}".replace("-", "−"),
        ),
    }
    fitted = "; ".join(found for path, (_, found) in parts.items() if path in values)
    left = listed(name for path, (name, _) in parts.items() if path not in values)
    rest = f" The records cannot give {left}, which the fit leaves alone." if left else ""
    rest = incomplete_broods_note(table) + rest
    return f"Fitted to {counted(len(broods), 'complete brood')}, {span}: {fitted}.{rest}"


def fit_records(inputs: HatcheryInputs) -> Fit:
    """The survival of all fish counted; and the complete broods' ages, spread and correlation."""
    table = brood_table(inputs)
    survival = table.overall_survival
    if not np.isfinite(table.released).any():
        raise NoData("Survival needs releases. Import them, or enter the smolts released a year.", "releases")
    if not survival > 0:
        raise NoData("No brood has yet both a release and a return at every age.", "releases")
    if survival > 0.5:
        reason = f"{percent(survival)} of the fish released came back, which cannot be. Are these in thousands?"
        raise refuse(inputs, "releases", reason)
    values: dict[str, Any] = {"programme.smolt_to_adult": float(f"{survival:.4g}")}
    if table.has_own_ages:
        rows = list(zip(table.ages.tolist(), table.age_shares.round(4).tolist(), strict=True))
        values["return_ages"] = Table.of_rows(("age", "share"), rows, "fitted", "from the complete broods")
    if math.isfinite(table.spread):
        values["risk.marine_sd"] = round(min(2.0, table.spread), 3)
    if math.isfinite(table.autocorrelation):
        values["risk.autocorrelation"] = round(float(np.clip(table.autocorrelation, -0.95, 0.95)), 3)
    return Fit(values, _account(table, values))


def _as_programme(inputs: HatcheryInputs) -> HatcheryInputs:
    return set_up_programme(inputs, OTHER) if inputs.programme.species == NO_SPECIES else inputs


def fit_to_records(inputs: HatcheryInputs) -> HatcheryInputs:
    """A programme whose survival, ages at return and variation are those of its releases and returns."""
    fit = fit_records(inputs)
    return with_values(_as_programme(inputs), fit.values)


def possible_fit(inputs: HatcheryInputs) -> Fit | None:
    try:
        return fit_records(inputs) if has_own_returns(inputs) else None
    except InputError:
        return None


def _plain(value: Any) -> Any:
    return value.columns if isinstance(value, Table) else value


def is_fitted(inputs: HatcheryInputs, fit: Fit) -> bool:
    held = (_plain(value_at(inputs, path)) == _plain(value) for path, value in fit.values.items())
    return is_programme(inputs) and all(held)
