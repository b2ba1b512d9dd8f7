"""From the release goal back to eggs, females and adults."""

import math

import numpy as np

from core.base.errors import NoData
from core.base.fields import validate
from core.base.frozen import frozen
from core.hatchery.inputs import HatcheryInputs
from core.hatchery.programme_inputs import species_of
from core.hatchery.returns import read_releases

_LATELY = 5  # broods


@frozen(eq=True, kw_only=True)
class EggTake:
    """A year's goals, which every page uses."""

    release_goal: float
    eggs: int
    females: int
    adults: int  # that the eggs call for
    broodstock: float  # as entered, or else those adults
    female_share: float
    holding_survival: float
    fecundity: float
    stages: dict[str, float]  # the share that survives to the next, from green eggs on
    cautions: tuple[str, ...] = ()
    assumptions: tuple[str, ...] = ()

    @property
    def egg_to_release(self) -> float:
        return math.prod(self.stages.values())


def rounded_up(count: float) -> int:
    return math.ceil(round(count, 6))


def recent_release(releases: dict[int, float]) -> float:
    """The median of the last five broods that had a release, or NaN."""
    sizes = [size for size in releases.values() if size > 0]
    return float(np.median(sizes[-_LATELY:])) if sizes else math.nan


def plan_egg_take(inputs: HatcheryInputs) -> EggTake:
    """Each step is rounded up:

    eggs = release goal / survival from green egg to release
    females = eggs / (eggs a female × survival in holding)
    adults = females / their share of the adults
    """
    validate(inputs, "programme.species", "programme.release_goal", "programme.broodstock", "spawning")
    programme, spawning, species = inputs.programme, inputs.spawning, species_of(inputs)
    goal, assumptions = programme.release_goal or recent_release(read_releases(inputs)), []
    if math.isnan(goal):
        raise NoData("Enter the smolts that you release a year.", "programme.release_goal")
    if not programme.release_goal:
        assumptions.append(f"The release goal is taken as {goal:,.0f}, the median of your latest releases.")
    fecundity = spawning.fecundity or species.fecundity
    if not spawning.fecundity:
        assumptions.append(f"It is assumed that a female gives {fecundity:,.0f} eggs, as is {species.usual}.")
    stages = {
        "Green eggs": spawning.green_to_eyed,
        "Eyed eggs": spawning.eyed_to_fry,
        "Fry ponded": spawning.fry_to_release,
    }
    eggs = rounded_up(goal / math.prod(stages.values()))
    females = rounded_up(eggs / (fecundity * spawning.holding_survival))
    adults = rounded_up(females / spawning.female_share)
    broodstock = programme.broodstock or adults
    too_few = (
        f"You entered a broodstock of {broodstock:,.0f}, but at {fecundity:,.0f} eggs a female the release "
        "goal "
        f'takes {adults:,} adults. Check "From adults to smolts".'
    )
    return EggTake(
        release_goal=goal,
        eggs=eggs,
        females=females,
        adults=adults,
        broodstock=broodstock,
        female_share=spawning.female_share,
        holding_survival=spawning.holding_survival,
        fecundity=fecundity,
        stages=stages,
        cautions=(too_few,) if broodstock < 0.9 * adults else (),
        assumptions=tuple(assumptions),
    )
