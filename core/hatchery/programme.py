"""A hatchery in three numbers, for whatever follows it: its release, its broodstock and what comes back."""

import math

from core.base.errors import NoData
from core.base.fields import refuse, validate
from core.base.frozen import frozen
from core.base.wording import percent
from core.hatchery.broods import brood_table
from core.hatchery.egg_take import plan_egg_take
from core.hatchery.fates import fates
from core.hatchery.inputs import HatcheryInputs
from core.hatchery.programme_inputs import is_programme
from core.hatchery.returns import (
    adult_share,
    assumed_ages,
    entered_ages,
    has_own_returns,
    has_returns,
    read_releases,
    read_returns,
)
from core.hatchery.stock import read_stock


@frozen(eq=True, kw_only=True)
class ProgrammeSize:
    release_goal: float
    broodstock: float
    smolt_to_adult: float  # adults at the hatchery, without jacks, for each smolt: after fishing and gas
    harvest_rate: float  # the share of adults caught, which that return already holds
    gas_survival: float  # which it also already holds
    source: str  # of the return, to follow "from"
    cautions: tuple[str, ...] = ()


def has_aged_brood(inputs: HatcheryInputs) -> bool:
    """Whether the record has a complete brood, from which ages at return can be taken."""
    return bool(
        has_returns(inputs) and len(read_returns(inputs).ages) and brood_table(inputs).is_complete.any()
    )


def programme_ages(inputs: HatcheryInputs) -> dict[int, float]:
    """The shares of the return by age: as entered, or else the records', or else the species'."""
    if has_aged_brood(inputs) and not entered_ages(inputs):
        table = brood_table(inputs)
        return dict(zip(table.ages.tolist(), table.age_shares.tolist(), strict=True))
    if not (shares := assumed_ages(inputs)):
        raise NoData("Enter the ages at which your fish return, or choose their species.", "return_ages")
    return shares


def programme_survival(inputs: HatcheryInputs) -> float:
    """The smolt-to-adult return, jacks included: as entered, or else the records'."""
    validate(inputs, "programme.smolt_to_adult")
    if inputs.programme.smolt_to_adult:
        return inputs.programme.smolt_to_adult
    found = brood_table(inputs).overall_survival if has_returns(inputs) else math.nan
    if not found > 0:
        raise NoData(
            "Enter the smolt-to-adult return, or import the releases and returns of a complete brood.",
            "programme.smolt_to_adult",
        )
    if found > 1:
        raise refuse(inputs, "releases", "More fish came back than were released. Are these in thousands?")
    return found


def past_gas_survival(inputs: HatcheryInputs) -> float:
    """The loss to gas that a programme's smolt-to-adult return already holds."""
    validate(inputs, "smolts.gas_survival", "losses")
    past = inputs.losses.past_gas_survival or inputs.smolts.gas_survival
    if not past:
        raise refuse(
            inputs,
            "losses.past_gas_survival",
            "No smolts survive the gas now. Enter the share that did before.",
        )
    return past


def _adult_share(inputs: HatcheryInputs, shares: dict[int, float]) -> float:
    return adult_share(inputs, shares, read_returns(inputs).jack_age if has_returns(inputs) else None)


def _of_programme(inputs: HatcheryInputs) -> ProgrammeSize:
    take, losses, is_typed = plan_egg_take(inputs), inputs.losses, bool(inputs.programme.smolt_to_adult)
    survival = programme_survival(inputs) * _adult_share(inputs, programme_ages(inputs))
    gas_survival = past_gas_survival(inputs)
    return ProgrammeSize(
        release_goal=take.release_goal,
        broodstock=take.broodstock,
        smolt_to_adult=survival,
        harvest_rate=1 - (1 - losses.ocean_harvest) * (1 - losses.river_harvest),
        gas_survival=gas_survival,
        source="your programme" if is_typed else "your records",
        cautions=(*take.cautions, *(() if is_typed else brood_table(inputs).cautions)),
    )


def _of_records(inputs: HatcheryInputs) -> ProgrammeSize:
    take, table = plan_egg_take(inputs), brood_table(inputs)
    shares = dict(zip(table.ages.tolist(), table.age_shares.tolist(), strict=True))
    return ProgrammeSize(
        release_goal=take.release_goal,
        broodstock=take.broodstock,
        smolt_to_adult=table.overall_survival * _adult_share(inputs, shares),
        harvest_rate=0.0,
        gas_survival=1.0,
        source="your records",
        cautions=(
            *table.cautions,
            f"No species is chosen, so the broodstock assumes {take.fecundity:,.0f} eggs a female and "
            f"{percent(take.egg_to_release, 2)} survival to release.",
        ),
    )


def _of_life_table(inputs: HatcheryInputs) -> ProgrammeSize:
    validate(inputs, "goal.spawners")
    stock = read_stock(inputs)
    fate = fates(stock)
    adults = float(fate.returning[-1] @ stock.is_spawned)
    caught = float((fate.ocean_catch[-1] + fate.river_catch[-1]) @ stock.is_spawned)
    return ProgrammeSize(
        release_goal=float(min(stock.rearing_capacity[-1], stock.egg_capacity[-1] * stock.egg_survival)),
        broodstock=inputs.goal.spawners,
        smolt_to_adult=float(stock.gas_survival[-1] * stock.other_survival * adults),
        harvest_rate=caught / (caught + adults) if caught else 0.0,
        gas_survival=float(stock.gas_survival[-1]),
        source="the projection's mortality and maturity by age",
    )


def programme_size(inputs: HatcheryInputs) -> ProgrammeSize:
    """From the programme if one is set up, or else from the user's records, or else from the life table."""
    if is_programme(inputs):
        return _of_programme(inputs)
    is_recorded = has_own_returns(inputs) and read_releases(inputs) and has_aged_brood(inputs)
    if is_recorded and brood_table(inputs).is_measured.any():
        return _of_records(inputs)
    return _of_life_table(inputs)
