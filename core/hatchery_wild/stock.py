"""The inputs, checked against each other and turned into the model's constants."""

from core.base.fields import refuse, validate
from core.base.frozen import frozen
from core.base.wording import listed, number, percent
from core.hatchery_wild.inputs import HatcheryWildInputs
from core.hatchery_wild.model import Model, State
from core.hatchery_wild.stock_inputs import Culture


@frozen(eq=True, kw_only=True)
class Stock:
    model: Model
    start: State
    cautions: tuple[str, ...]
    notes: tuple[str, ...]


def _share_counted(inputs: HatcheryWildInputs) -> float:
    """The share of all hatchery adults that the hatchery survival was measured on."""
    measured = inputs.measured
    if measured.counted == "all":
        return 1.0
    harvest = inputs.river.harvest_rate if measured.harvest_rate is None else measured.harvest_rate
    if harvest == 1:
        reason = "Fish came back in those years, so it cannot be the full harvest that lies ahead. Enter it."
        raise refuse(inputs, "measured.harvest_rate", reason)
    in_river = (1 - harvest) * inputs.passage.adult_survival
    if measured.counted == "river":
        return in_river
    entering = inputs.programme.to_hatchery if measured.to_hatchery is None else measured.to_hatchery
    if not entering:
        raise refuse(inputs, "measured.to_hatchery", "Fish entered it in those years, but none will. Enter it.")
    return in_river * entering


def _gas_multiple(inputs: HatcheryWildInputs, *, already_held: bool) -> float:
    """A survival that already holds gas losses takes only the change in them."""
    ahead, then = inputs.passage.gas_survival, inputs.measured.gas_survival
    if not already_held:
        return ahead
    return 1.0 if then is None else ahead / then


def _survivals(inputs: HatcheryWildInputs) -> tuple[float, float]:
    """Wild and hatchery, from smolt to adult before the catch, with the gas that lies ahead."""
    measured, wild = inputs.measured, inputs.river.survival
    if inputs.passage.wild_meet_gas:
        wild *= _gas_multiple(inputs, already_held=measured.wild_holds_gas)
    hatchery = inputs.programme.survival / _share_counted(inputs)
    hatchery *= _gas_multiple(inputs, already_held=measured.hatchery_holds_gas)
    for path, survival in (("river.survival", wild), ("programme.survival", hatchery)):
        if survival > 1:
            reason = f"With the losses that it includes put back, it is {percent(survival)}: more than all."
            raise refuse(inputs, path, reason)
    return wild, hatchery


def _cautions(inputs: HatcheryWildInputs) -> list[str]:
    """Of inputs that seem to act but cannot, as nothing says how they differ from the years measured."""
    measured, cautions = inputs.measured, []
    unknown = []
    if measured.counted != "all" and measured.harvest_rate is None:
        unknown.append("the harvest rate")
    if measured.counted == "hatchery" and measured.to_hatchery is None:
        unknown.append("the share entering the hatchery")
    if unknown:
        cautions.append(
            f"The hatchery survival was counted after the catch, so {listed(unknown)} "
            f"{'are' if len(unknown) > 1 else 'is'} taken to be as in those years too. Try a change in a "
            'scenario, or first enter the past under "What the survivals include".'
        )
    held = {
        "hatchery": measured.hatchery_holds_gas,
        "wild": measured.wild_holds_gas and inputs.passage.wild_meet_gas,
    }
    if any(held.values()) and measured.gas_survival is None and inputs.passage.gas_survival < 1:
        cautions.append(
            f"Gas losses are already in the {listed(name for name in held if held[name])} survival, and are "
            'not taken again. Try a change in a scenario, or first enter "Gas survival then".'
        )
    return cautions


def _notes(inputs: HatcheryWildInputs, model: Model) -> list[str]:
    notes = []
    if (model.wild_survival, model.hatchery_survival) != (inputs.river.survival, inputs.programme.survival):
        notes.append(
            f"Before the catch, and with the gas ahead, {percent(model.hatchery_survival)} of hatchery smolts "
            f"and {percent(model.wild_survival)} of wild smolts become adults."
        )
    if model.release_goal:
        notes.append(f"The release goal needs {number(model.brood_needed, 2)} brood fish.")
    return notes


def _smolts_per_brood_fish(culture: Culture) -> float:
    if culture.smolts_per_brood_fish is not None:
        return culture.smolts_per_brood_fish
    return culture.holding_survival * culture.female_share * culture.fecundity * culture.egg_survival


def _start(inputs: HatcheryWildInputs) -> State:
    start, best = inputs.start, inputs.fitness.wild_optimum
    if start.history == "none":
        return State(start.natural_returns, hatchery_returns=0.0, wild_distance=0.0, hatchery_distance=0.0)
    return State(
        start.natural_returns,
        start.hatchery_returns,
        wild_distance=best - start.wild_trait,
        hatchery_distance=best - start.hatchery_trait,
    )


def read_stock(inputs: HatcheryWildInputs) -> Stock:
    validate(inputs, "programme", "river", "culture", "passage", "measured", "fitness", "start")
    programme, river, fitness = inputs.programme, inputs.river, inputs.fitness
    if fitness.egg_share + fitness.fry_share > 1 + 1e-9:
        raise refuse(inputs, "fitness.fry_share", "With the loss as eggs, it cannot come to more than 1.")
    wild_survival, hatchery_survival = _survivals(inputs)
    model = Model(
        smolts_per_spawner=river.productivity / river.survival,
        smolt_capacity=river.smolt_capacity,
        wild_survival=wild_survival,
        hatchery_survival=hatchery_survival,
        harvest_rate=river.harvest_rate,
        upstream_survival=inputs.passage.adult_survival,
        release_goal=programme.release_goal,
        smolts_per_brood_fish=_smolts_per_brood_fish(inputs.culture),
        pnob_goal=programme.pnob_goal,
        wild_take_limit=programme.wild_take_limit,
        to_hatchery=programme.to_hatchery,
        removed=programme.removed,
        hatchery_success=fitness.hatchery_success,
        heritability=fitness.heritability,
        optimum_gap=fitness.wild_optimum - fitness.hatchery_optimum,
        trait_variance=fitness.trait_variance,
        selection_variance=fitness.selection_variance,
        floor=fitness.floor,
        egg_share=fitness.egg_share,
        fry_share=fitness.fry_share,
    )
    return Stock(
        model=model, start=_start(inputs), cautions=tuple(_cautions(inputs)), notes=tuple(_notes(inputs, model))
    )
