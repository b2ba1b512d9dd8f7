"""Which inputs matter most, and what it would take to sustain the broodstock goal."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from core.base.frozen import frozen
from core.base.progress import steps
from core.base.rows import Array
from core.hatchery.cohorts import run_model, smolts_from
from core.hatchery.fates import fates
from core.hatchery.stock import Stock

_INPUTS = {
    "Gas survival": "gas_survival",
    "Other smolt survival": "other_survival",
    "Heritability": "heritability",
    "Eggs a spawner": "eggs_per_spawner",
    "Egg-to-fry survival": "egg_survival",
    "Egg capacity": "egg_capacity",
    "Rearing capacity": "rearing_capacity",
    "Ocean natural mortality": "natural",
    "Ocean fishing": "ocean",
    "River fishing": "river",
    "River natural mortality": "river_mortality",
    "Share maturing early": "maturing",
}
_PROGRAMME_INPUTS = {
    "Smolt-to-adult return": "other_survival",
    "Smolts released": "release_goal",
    "Eggs a spawner": "eggs_per_spawner",
    "Gas survival": "gas_survival",
    "Heritability": "heritability",
    "Ocean fishing": "ocean",
    "River fishing": "river",
}
_SHARES = ("gas_survival", "other_survival", "heritability", "egg_survival", "maturing")


def _scaled(stock: Stock, name: str, factor: float) -> Stock:
    if name == "release_goal":
        return _scaled(_scaled(stock, "egg_capacity", factor), "rearing_capacity", factor)
    value: Any = getattr(stock, name) * factor
    value = np.minimum(1, value) if name in _SHARES else value
    value = np.append(value[:-1], 1) if name == "maturing" else value
    return replace(stock, **{name: value})


def settled_spawners(stock: Stock) -> float:
    return float(run_model(stock).settled_spawners[0])


def _inputs_of(stock: Stock) -> dict[str, str]:
    """A programme's are only those that it has."""
    if not stock.past:
        return _INPUTS
    has = {
        "gas_survival": stock.has_gas_loss,
        "heritability": stock.has_gas_loss and stock.heritability > 0,
        "ocean": stock.ocean.any(),
        "river": stock.river.any(),
    }
    return {label: name for label, name in _PROGRAMME_INPUTS.items() if has.get(name, True)}


def sensitivity(stock: Stock, change: float) -> dict[str, tuple[float, float]]:
    """Final spawners with each input lowered and raised, the most influential first."""
    found = {
        label: (
            settled_spawners(_scaled(stock, name, 1 - change)),
            settled_spawners(_scaled(stock, name, 1 + change)),
        )
        for label, name in steps(list(_inputs_of(stock).items()))
    }
    return dict(sorted(found.items(), key=lambda item: -abs(item[1][1] - item[1][0])))


@frozen(eq=True)
class Requirement:
    """What makes the goal's spawners replace themselves, with the last year's settings and no selection."""

    smolt_survival: float  # gas and other together; infinite if no survival is enough
    gas_survival: float
    fishing_multiple: float  # NaN if no fishing at all is still too much; infinite if any is sustainable
    harvest_rate: float
    present_smolt_survival: float
    present_harvest_rate: float
    returning_share: float  # of the smolts that survive, those that reach the hatchery, jacks included
    cautions: tuple[str, ...] = (
        "These are break-even values for an average year. Survival at sea varies, so a stock that only just "
        "met them would often miss the goal. The Risk page gives the chance as things stand.",
    )


def _per_recruit(stock: Stock, multiple: float) -> tuple[Array, float]:
    """Spawners of each age from one recruit, and the share of adults that is caught."""
    fate = fates(
        replace(
            stock,
            ocean_multiple=stock.ocean_multiple * multiple,
            river_multiple=stock.river_multiple * multiple,
        )
    )
    caught = float(fate.ocean_catch[-1].sum() + fate.river_catch[-1].sum())
    return fate.returning[-1] * stock.is_spawned, caught / max(1e-300, caught + float(fate.returning[-1].sum()))


def _largest(holds: Callable[[float], bool], high: float) -> float:
    low = 0.0
    for _ in range(30):
        middle = (low + high) / 2
        low, high = (middle, high) if holds(middle) else (low, middle)
    return low


def requirement(stock: Stock, goal: float) -> Requirement:
    """The survival s at which goal = s × smolts(goal) × spawners from one recruit.

    The multiple of the fishing rates at which the present survival is just enough is found by bisection.
    """

    def survival_needed(multiple: float) -> float:
        spawners = _per_recruit(stock, multiple)[0]
        if not spawners.sum():
            return math.inf
        eggs = min(goal * float(spawners @ stock.eggs_per_spawner / spawners.sum()), stock.egg_capacity[-1])
        returning = float(smolts_from(stock, eggs, -1) * spawners.sum())
        return goal / returning if returning else math.inf

    present, needed = float(stock.gas_survival[-1] * stock.other_survival), survival_needed(1)
    if survival_needed(0) > present:
        multiple = math.nan
    else:
        multiple = (
            math.inf
            if survival_needed(50) <= present
            else _largest(lambda m: survival_needed(m) <= present, 50)
        )
    harvest = _per_recruit(stock, multiple)[1] if math.isfinite(multiple) else math.nan
    return Requirement(
        smolt_survival=needed,
        gas_survival=needed / stock.other_survival,
        fishing_multiple=multiple,
        harvest_rate=harvest,
        present_smolt_survival=present,
        present_harvest_rate=_per_recruit(stock, 1)[1],
        returning_share=float(fates(stock).returning[-1].sum()),
    )
