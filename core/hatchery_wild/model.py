"""The All-H Analyzer's life cycle, with Ford's (2002) selection in the hatchery and the river.

Any constant may be an array, so that one pass runs a whole map of programmes or a thousand futures.
"""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from core.base.frozen import frozen
from core.base.progress import checkpoint
from core.base.rows import Array

Values = Any  # a number, or an array with an entry for each case
_TINY = 1e-300  # keeps 0 ÷ 0 at 0
_SETTLED = 1e-7  # the relative change in a round at which a case is at equilibrium
_STEP = 0.8  # of each round's change: short of all, so that numbers which would see-saw settle
_LEAD_IN = 24  # generations
_MOST_ROUNDS = 600
_GONE = 1e-3  # fish


@frozen(eq=True, kw_only=True)
class Model:
    smolts_per_spawner: Values  # in the river, when spawners are few and fully fit
    smolt_capacity: Values
    wild_survival: Values  # from smolt to adult, before the catch
    hatchery_survival: Values
    harvest_rate: Values
    upstream_survival: Values
    release_goal: Values
    smolts_per_brood_fish: Values
    pnob_goal: Values
    wild_take_limit: Values
    to_hatchery: Values
    removed: Values
    hatchery_success: Values
    heritability: Values
    optimum_gap: Values  # the river's best trait less the hatchery's
    trait_variance: Values
    selection_variance: Values
    floor: Values
    egg_share: Values
    fry_share: Values

    @property
    def brood_needed(self) -> Values:
        return self.release_goal / self.smolts_per_brood_fish

    @property
    def response(self) -> Values:
        """k = h²σ² / (ω² + σ²): the share of the way to its optimum that a trait moves in a generation."""
        return self.heritability * self.trait_variance / (self.selection_variance + self.trait_variance)

    def cases(self, kept: Array) -> "Model":
        return replace(self, **{name: value[kept] for name, value in vars(self).items() if np.ndim(value)})


class State(NamedTuple):
    """Adults before the catch. A trait is held as its distance below the river's optimum."""

    natural_returns: Values
    hatchery_returns: Values
    wild_distance: Values
    hatchery_distance: Values


class _Spawning(NamedTuple):
    nob: Values
    hob: Values
    nos: Values
    hos: Values
    effective_spawners: Values
    pnob: Values
    phos_effective: Values


class Generation(NamedTuple):
    """The fish of a generation. A share is NaN where there are no fish to take it of."""

    natural_returns: Values
    hatchery_returns: Values
    catch: Values
    nob: Values
    hob: Values
    nos: Values
    hos: Values
    surplus: Values  # hatchery adults that were removed, or not needed for brood
    released: Values
    pnob: Values  # 1 where there is no brood
    phos: Values
    phos_effective: Values
    pni: Values
    natural_influence: Values  # what PNI approximates, and its stand-in when there is no wild brood
    fitness: Values
    fitness_without_floor: Values

    def at(self, index: Any) -> "Generation":
        return Generation(*(values[index] for values in self))


def _spawning(model: Model, state: State) -> _Spawning:
    """Hatchery fish fill a shortfall of wild brood, but never the reverse."""
    escaping, needed = (1 - model.harvest_rate) * model.upstream_survival, model.brood_needed
    natural, hatchery = state.natural_returns * escaping, state.hatchery_returns * escaping
    nob = np.minimum(model.pnob_goal * needed, model.wild_take_limit * np.maximum(natural - 1, 0))
    hob = np.minimum(needed - nob, model.to_hatchery * hatchery)
    nos, hos = natural - nob, hatchery * ((1 - model.to_hatchery) * (1 - model.removed))
    effective_hos = model.hatchery_success * hos
    effective = nos + effective_hos
    return _Spawning(
        nob=nob,
        hob=hob,
        nos=nos,
        hos=hos,
        effective_spawners=effective,
        pnob=1 - hob / (nob + hob + _TINY),
        phos_effective=effective_hos / (effective + _TINY),
    )


def _selected(model: Model, state: State, fish: _Spawning) -> State:
    """z' = (1 - k) (the parents' mean) + k θ, in the river and in the hatchery (Ford 2002)."""
    wild, hatchery, k = state.wild_distance, state.hatchery_distance, model.response
    return state._replace(
        wild_distance=(1 - k) * (wild + fish.phos_effective * (hatchery - wild)),
        hatchery_distance=(1 - k) * (hatchery + fish.pnob * (wild - hatchery)) + k * model.optimum_gap,
    )


def natural_influence(response: Values, pnob: Values, phos: Values) -> Values:
    """Where the wild trait settles, from 0 at the hatchery's optimum to 1 at the river's.

    (k + (1 - k) pNOB) / (k + (1 - k) (pNOB + pHOS)), which tends to PNI as the response k tends to 0.
    """
    towards_river = response + (1 - response) * pnob
    return towards_river / (towards_river + (1 - response) * phos)


def _fitness_without_floor(model: Model, wild_distance: Values) -> Values:
    """W = exp(-(z - θ)² / (2 (ω² + σ²)))."""
    return np.exp(wild_distance**2 * (-0.5 / (model.selection_variance + model.trait_variance)))


def _offspring(model: Model, state: State, fish: _Spawning) -> State:
    """Beverton-Holt smolts, with the loss of fitness shared among eggs, fry and the sea."""
    fitness = np.maximum(model.floor, _fitness_without_floor(model, state.wild_distance))
    as_fry = fitness**model.fry_share
    fry = fish.effective_spawners * model.smolts_per_spawner * fitness**model.egg_share
    smolts = as_fry * fry * model.smolt_capacity / (fry + model.smolt_capacity + _TINY)
    at_sea = fitness ** np.maximum(1 - model.egg_share - model.fry_share, 0)
    return state._replace(
        natural_returns=smolts * model.wild_survival * at_sea,
        hatchery_returns=(fish.nob + fish.hob) * (model.smolts_per_brood_fish * model.hatchery_survival),
    )


def _described(model: Model, state: State, fish: _Spawning) -> Generation:
    no_spawners = np.where(fish.nos + fish.hos > 0, 0.0, np.nan)
    phos_effective = fish.phos_effective + no_spawners
    with np.errstate(invalid="ignore"):
        pni = fish.pnob / (fish.pnob + phos_effective)
    escaped = state.hatchery_returns * (1 - model.harvest_rate) * model.upstream_survival
    unfloored = _fitness_without_floor(model, state.wild_distance)
    found = Generation(
        natural_returns=state.natural_returns,
        hatchery_returns=state.hatchery_returns,
        catch=model.harvest_rate * (state.natural_returns + state.hatchery_returns),
        nob=fish.nob,
        hob=fish.hob,
        nos=fish.nos,
        hos=fish.hos,
        surplus=np.maximum(escaped - fish.hob - fish.hos, 0).round(9),
        released=(fish.nob + fish.hob) * model.smolts_per_brood_fish,
        pnob=fish.pnob,
        phos=fish.hos / (fish.nos + fish.hos + _TINY) + no_spawners,
        phos_effective=phos_effective,
        pni=pni,
        natural_influence=natural_influence(model.response, fish.pnob, phos_effective),
        fitness=np.maximum(model.floor, unfloored) + no_spawners,
        fitness_without_floor=unfloored + no_spawners,
    )
    return Generation(*np.broadcast_arrays(*found))


def _founded(model: Model, state: State) -> Values:
    """The adults from a first release of outside eggs, which a segregated programme with no fish needs."""
    is_new = (state.hatchery_returns == 0) & (np.asarray(model.pnob_goal) == 0)
    return is_new * model.release_goal * model.hatchery_survival


def _for_each_case(model: Model, start: State, *more: Values) -> State:
    shape = np.broadcast_shapes((1,), *map(np.shape, (*vars(model).values(), *start, *more)))
    return State(*(np.broadcast_to(value, shape).astype(float) for value in start))


def _next(model: Model, state: State, *, is_first: bool) -> tuple[State, _Spawning, State]:
    """This generation with its traits after selection, its spawning, and the next generation."""
    fish = _spawning(model, state)
    if is_first:
        young = _offspring(model, state, fish)
        return state, fish, young._replace(hatchery_returns=young.hatchery_returns + _founded(model, state))
    state = _selected(model, state, fish)
    return state, fish, _offspring(model, state, fish)


def run(model: Model, start: State, generations: int, *, marine: Array | None = None) -> Generation:
    """As [generation, case]. `marine` multiplies survival at sea, as [generation, wild or hatchery, case]."""
    state, history = _for_each_case(model, start, 1 if marine is None else marine[0, 0]), []
    for index in range(generations):
        checkpoint()
        parents, fish, state = _next(model, state, is_first=index == 0)
        history.append((*parents, *fish))
        if marine is not None:
            state = state._replace(
                natural_returns=state.natural_returns * marine[index, 0],
                hatchery_returns=state.hatchery_returns * marine[index, 1],
            )
    columns: Array = np.array(history).swapaxes(0, 1)
    split = len(State._fields)
    return _described(model, State(*columns[:split]), _Spawning(*columns[split:]))


def _with_settled_trait(model: Model, returns: Array) -> tuple[State, _Spawning]:
    fish = _spawning(model, state := State(returns[0], returns[1], wild_distance=0.0, hatchery_distance=0.0))
    influence = natural_influence(model.response, fish.pnob, fish.phos_effective)
    return state._replace(wild_distance=model.optimum_gap * (1 - influence)), fish


def _settled_returns(model: Model, start: Array, most_rounds: int) -> Array:
    """As [natural or hatchery, case]. Cases drop out of the loop as they settle."""
    returns, moving, now = start.copy(), np.arange(start.shape[1]), start
    for index in range(1, most_rounds + 1):
        change = np.array(_offspring(model, *_with_settled_trait(model, now))[:2]) - now
        now = now + _STEP * change
        if index % 8 == 0:
            checkpoint()
            returns[:, moving] = now
            # A stock that grows from almost nothing has not settled, however small its change.
            kept = ((change > _SETTLED * now) | (-change > _SETTLED * (now + 1))).any(axis=0)
            if not kept.any():
                break
            moving, model, now = moving[kept], model.cases(kept), now[:, kept]
    return np.where(returns < _GONE, 0, returns)


def equilibrium(model: Model, start: State, *, most_rounds: int = _MOST_ROUNDS) -> Generation:
    """The generation that repeats itself, for each case.

    Traits take hundreds of generations to settle, and numbers only tens. So after a lead-in, which shows
    whether a programme or a stock dies out first, only the numbers are iterated: each round puts the trait
    where that round's pNOB and pHOS would leave it.
    """
    state = _for_each_case(model, start)
    for index in range(_LEAD_IN):
        state = _next(model, state, is_first=index == 0)[-1]
    returns = _settled_returns(model, np.array(state[:2]), most_rounds)
    return _described(model, *_with_settled_trait(model, returns))
