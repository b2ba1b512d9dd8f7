"""Any hatchery's egg take, and the chance that next year's adults are enough for it."""

from typing import Literal

import numpy as np

from core.base.errors import NoData
from core.base.fields import refuse, validate
from core.base.frozen import frozen
from core.hatchery.cohorts import smolts_from
from core.hatchery.egg_take import EggTake, plan_egg_take, rounded_up
from core.hatchery.fates import fates
from core.hatchery.forecast import forecast_returns
from core.hatchery.inputs import HatcheryInputs
from core.hatchery.programme_inputs import is_programme
from core.hatchery.projection import projected
from core.hatchery.returns import has_own_returns, has_returns, read_returns
from core.hatchery.risk import simulated_adults


@frozen(eq=True, kw_only=True)
class Coverage:
    """Adults, without jacks, with their 80% limits."""

    year: int
    adults: float
    lower: float
    upper: float
    chance: float
    source: Literal["forecast", "projection"]
    cautions: tuple[str, ...]


def _life_table_take(inputs: HatcheryInputs) -> EggTake:
    """A life table's goal is in eggs, and its spawners have the ages that it brings back."""
    validate(inputs, "risk.egg_goal")
    stock, eggs = projected(inputs)[0], inputs.risk.egg_goal
    spawners = fates(stock).returning[-1] * stock.is_spawned
    females, laid = float(spawners @ stock.females), float(spawners @ stock.eggs_per_spawner)
    if not laid > 1e-9 * spawners.sum():
        raise refuse(inputs, "schedule", "No females with eggs come back.")
    needed = rounded_up(eggs * females / laid)
    adults = rounded_up(needed * float(spawners.sum()) / females)
    smolts, fry = float(smolts_from(stock, eggs, -1)), eggs * stock.egg_survival
    return EggTake(
        release_goal=smolts,
        eggs=rounded_up(eggs),
        females=needed,
        adults=adults,
        broodstock=adults,
        female_share=females / float(spawners.sum()),
        holding_survival=1.0,
        fecundity=laid / females,
        stages={"Green eggs": stock.egg_survival, "Fry ponded": smolts / fry if fry else 1.0},
    )


def egg_take(inputs: HatcheryInputs) -> EggTake:
    if is_programme(inputs):
        return plan_egg_take(inputs)
    if not has_returns(inputs) or (inputs.schedule.origin == "example" and has_own_returns(inputs)):
        raise NoData("Choose your species, to start from its usual eggs a female.", "programme.species")
    return _life_table_take(inputs)


def _by_forecast(inputs: HatcheryInputs, broodstock: float) -> Coverage:
    forecast = forecast_returns(inputs)
    adults = forecast.adults
    return Coverage(
        year=forecast.year,
        adults=adults.forecast,
        lower=adults.lower,
        upper=adults.upper,
        chance=adults.chance_of(broodstock),
        source="forecast",
        cautions=forecast.cautions,
    )


def _by_projection(inputs: HatcheryInputs, broodstock: float) -> Coverage:
    stock, steady = projected(inputs)
    adults = simulated_adults(inputs)
    lower, upper = np.percentile(adults, (10, 90)).tolist()
    return Coverage(
        year=int(stock.years[stock.first_projected]),
        adults=float(steady.spawners[stock.first_projected]),
        lower=lower,
        upper=upper,
        chance=float((adults >= broodstock * (1 - 1e-12)).mean()),
        source="projection",
        cautions=steady.cautions,
    )


def broodstock_coverage(inputs: HatcheryInputs) -> Coverage | None:
    """By the forecast if it could be tested, or else by the projection, or else by the untested forecast."""
    broodstock = egg_take(inputs).broodstock
    has_years = has_returns(inputs) and len(read_returns(inputs).years)
    if has_years and forecast_returns(inputs).is_tested:
        return _by_forecast(inputs, broodstock)
    try:
        return _by_projection(inputs, broodstock)
    except NoData:
        return _by_forecast(inputs, broodstock) if has_years else None
