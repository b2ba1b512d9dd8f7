"""Survival through one pool, or a route of them, as the gas dissipates downstream."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from msgspec.structs import replace

from core.base.fields import validate
from core.base.rows import read_rows
from core.gas.inputs import Fish, GasInputs, Pool
from core.gas.mortality import checked_fish, mean_rate

_ALONG = (np.arange(400) + 0.5) / 400


def dissipation_per_day(pool: Pool) -> float:
    if pool.dissipation_per_day is not None:
        return pool.dissipation_per_day
    return 700.75 * math.sqrt(2e-5 * pool.speed_miles_per_day / pool.depth_ft**3)


def dissipated(tdg: Any, pool: Pool, days: Any) -> Any:
    return np.minimum(tdg, 100) + np.maximum(0, tdg - 100) * np.exp(-dissipation_per_day(pool) * days)


def travel_days(pool: Pool) -> float:
    return pool.length_miles / pool.speed_miles_per_day


@dataclass(frozen=True)
class Passage:
    """Through one pool. `mortality_per_day` is the mean rate over fish depth and distance."""

    name: str
    pool: Pool
    days: float
    tdg_at_foot: float
    mortality_per_day: float
    survival: float


def passage(name: str, fish: Fish, pool: Pool) -> Passage:
    days, k = travel_days(pool), dissipation_per_day(pool)
    gassy_days = min(days, 16 / k) if k else days  # after that nothing is left to integrate
    rate = (
        float(mean_rate(fish, dissipated(pool.tdg, pool, gassy_days * _ALONG), pool.depth_ft).mean())
        * gassy_days
        / days
    )
    return Passage(name, pool, days, float(dissipated(pool.tdg, pool, days)), rate, math.exp(-rate * days))


def pass_pool(inputs: GasInputs) -> Passage:
    validate(inputs, "pool")
    return passage("The pool", checked_fish(inputs), inputs.pool)


def pass_route(inputs: GasInputs, *, tdg_change: float = 0.0) -> tuple[Passage, ...]:
    """Each pool in turn; overall survival is the product. `tdg_change` is added to every TDG that is given."""
    rows, fish = read_rows(inputs, "route"), checked_fish(inputs)
    if not rows.filled("tdg")[0]:
        raise rows.error("The first pool needs its TDG, as there is no pool above it.", 0, "tdg")
    passages: list[Passage] = []
    for row, name in enumerate(rows.labels("name").texts()):
        length, depth, speed, tdg, k = (
            float(rows[role][row]) for role in ("length_miles", "depth_ft", "speed", "tdg", "dissipation")
        )
        pool = replace(
            inputs.pool,
            tdg=passages[-1].tdg_at_foot if math.isnan(tdg) else tdg + tdg_change,
            length_miles=length,
            depth_ft=depth,
            speed_miles_per_day=speed,
            dissipation_per_day=None if math.isnan(k) else k,
        )
        passages.append(passage(name or f"Pool {row + 1}", fish, pool))
    return tuple(passages)


def route_survival(passages: tuple[Passage, ...]) -> float:
    return math.prod(one.survival for one in passages)
