"""Survival through one pool, or a route of them, as the gas dissipates downstream."""

import dataclasses
import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from msgspec.structs import replace

from core.base.fields import validate
from core.base.frozen import frozen
from core.base.rows import Array, read_rows
from core.gas.inputs import Fish, GasInputs, Pool
from core.gas.mortality import checked_fish, mean_rate
from core.gas.safety import model_cautions

_ALONG = (np.arange(400) + 0.5) / 400


def dissipation_per_day(pool: Pool) -> float:
    """k as given, or 700.75 sqrt(2e-5 V / D³), with V in miles a day and D in feet (CRiSP 1.5 manual)."""
    if pool.dissipation_per_day is not None:
        return pool.dissipation_per_day
    return 700.75 * math.sqrt(2e-5 * pool.speed_miles_per_day / pool.depth_ft**3)


def dissipated(tdg: Any, pool: Pool, days: Any) -> Any:
    """The gas left after some days: the excess over 100% decays as exp(-k t)."""
    return np.minimum(tdg, 100) + np.maximum(0, tdg - 100) * np.exp(-dissipation_per_day(pool) * days)


def tdg_at(pool: Pool, miles: Array) -> Array:
    return dissipated(pool.tdg, pool, miles / pool.speed_miles_per_day)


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
    cautions: tuple[str, ...] = ()


def passage(name: str, fish: Fish, pool: Pool) -> Passage:
    """Survival = exp(-M L / V), with M the mean rate over depth and distance (CRiSP 1.5 manual)."""
    days, k = travel_days(pool), dissipation_per_day(pool)
    gassy_share = 16 / (k * days) if k * days > 16 else 1.0  # after that nothing is left to integrate
    tdg = dissipated(pool.tdg, pool, gassy_share * days * _ALONG)
    rate = gassy_share * float(mean_rate(fish, tdg, pool.depth_ft).mean())
    return Passage(
        name=name,
        pool=pool,
        days=days,
        tdg_at_foot=float(dissipated(pool.tdg, pool, days)),
        mortality_per_day=rate,
        survival=math.exp(-rate * days),
    )


def with_more_gas(through: Passage, fish: Fish, tdg_change: float) -> Passage:
    return passage(through.name, fish, replace(through.pool, tdg=through.pool.tdg + tdg_change))


def survival_to(fish: Fish, pool: Pool, miles: Array) -> Array:
    """The share alive at each distance from the head of the pool."""
    return np.array([passage("", fish, replace(pool, length_miles=mile)).survival for mile in miles.tolist()])


def pass_pool(inputs: GasInputs) -> Passage:
    validate(inputs, "pool")
    found = passage("The pool", checked_fish(inputs), inputs.pool)
    return dataclasses.replace(found, cautions=model_cautions(inputs, inputs.pool.tdg, inputs.pool.depth_ft))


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


def survival_so_far(passages: tuple[Passage, ...]) -> Array:
    """At the release, then at the foot of each pool."""
    return np.cumprod([1, *(one.survival for one in passages)])


@frozen(eq=True)
class Route:
    """The pools in turn: as given, and with every given gas level raised or lowered by its error."""

    passages: tuple[Passage, ...]
    with_more_gas: tuple[Passage, ...]
    with_less_gas: tuple[Passage, ...]
    tdg_error: float
    cautions: tuple[str, ...]

    @property
    def edges_miles(self) -> Array:
        return np.cumsum([0, *(one.pool.length_miles for one in self.passages)])

    def survival_of(self, other: Fish) -> float:
        return route_survival(tuple(passage(one.name, other, one.pool) for one in self.passages))


def analyse_route(inputs: GasInputs) -> Route:
    validate(inputs, "pool.tdg_error")
    passages, error = pass_route(inputs), inputs.pool.tdg_error
    return Route(
        passages=passages,
        with_more_gas=pass_route(inputs, tdg_change=error),
        with_less_gas=pass_route(inputs, tdg_change=-error),
        tdg_error=error,
        cautions=model_cautions(
            inputs, max(one.pool.tdg for one in passages), min(one.pool.depth_ft for one in passages)
        ),
    )
