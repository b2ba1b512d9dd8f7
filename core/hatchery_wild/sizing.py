"""How large a programme can be: equilibria over release goals and pNOB goals."""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

from core.base.fields import validate
from core.base.frozen import frozen
from core.base.rows import Array
from core.hatchery_wild import constants
from core.hatchery_wild.benchmark import Limits, read_limits
from core.hatchery_wild.inputs import HatcheryWildInputs
from core.hatchery_wild.model import Generation, Model, State, equilibrium
from core.hatchery_wild.projection import SHORT, settled_cautions, without_hatchery
from core.hatchery_wild.stock import read_stock

PNOB_GOALS = np.linspace(0, 1, 41)
_MAP_COLUMNS = 41
_MOST_ROUNDS = 96  # only a case on the brink of a collapse needs more, and they would take most of the time
_FIRST_SCAN = np.geomspace(10, 1e10, 19)
_FINER_SCANS, _FINER_STEPS = 3, 12  # which leaves the answer good to 1 part in 1,500


@frozen(kw_only=True)
class ProgrammeSize:
    """A largest goal is 0 if none meets the benchmark, and infinite if brood runs short before it is missed."""

    largest_goal: float  # at the programme's own pNOB goal
    at_largest: Generation
    largest_release_range: tuple[float, float]  # smolts released, over other fitness constants
    pnob_goals: Array
    largest_goals: Array  # for each of `pnob_goals`
    at_largest_goals: Generation
    release_goals: Array
    map: Generation  # as [release goal, pNOB goal]
    limits: Limits
    cautions: tuple[str, ...]
    notes: tuple[str, ...]


def _settled(model: Model, start: State, goals: Array) -> tuple[Generation, Array]:
    """At goals given as [case, try]. Returns the equilibria and the pNOB goals in the same shape."""
    each = np.repeat(np.arange(len(goals)), goals.shape[1])
    tried = replace(model.cases(each), release_goal=goals.ravel())
    found = equilibrium(
        tried, State(*(value[each] if np.ndim(value) else value for value in start)), most_rounds=_MOST_ROUNDS
    )
    return Generation(*(values.reshape(goals.shape) for values in found)), tried.pnob_goal.reshape(goals.shape)


def largest_goals(model: Model, start: State, limits: Limits) -> tuple[Array, Generation]:
    """The largest release goal that meets the limits, for each entry of `model.pnob_goal`, and its outcome.

    A scan that is narrowed, and not a bisection, since a larger programme is not always a worse one.
    """
    cases = np.arange(len(model.pnob_goal))
    goals = np.tile(_FIRST_SCAN, (len(cases), 1))
    for scan in range(_FINER_SCANS + 1):
        found, pnob_goals = _settled(model, start, goals)
        met = limits.are_met(found, pnob_goals) & (found.released >= 1)
        last = goals.shape[1] - 1 - np.argmax(met[:, ::-1], axis=1)
        if scan == 0:
            has_none, has_no_limit = ~met.any(axis=1), met[:, -1]
        best, beyond = goals[cases, last], goals[cases, np.minimum(last + 1, goals.shape[1] - 1)]
        goals = np.geomspace(best, beyond, _FINER_STEPS + 1, axis=1)
    outcome = Generation(*(np.where(has_none, np.nan, values) for values in found.at((cases, last))))
    return np.where(has_none, 0, np.where(has_no_limit, np.inf, best)), outcome


def rounded_down(release: float) -> int:
    """To three digits, and never past the limit that it is."""
    power = 10 ** max(0, len(str(whole := int(release))) - 3)
    return int(whole // power * power)


def _round_up(value: float) -> float:
    power = 10.0 ** math.floor(math.log10(value))
    return next(step * power for step in (1, 1.5, 2, 3, 4, 6, 8, 10) if step * power >= value)


def _map_edge(inputs: HatcheryWildInputs, *, largest_release: float) -> float:
    if inputs.sizing.largest_release is not None:
        return inputs.sizing.largest_release
    return _round_up(max(1.25 * inputs.programme.release_goal, 2 * largest_release, 1_000))


def _cautions(largest_goal: float, at_largest: Generation, pnob_goal: float) -> list[str]:
    cautions = []
    if 0 < largest_goal < math.inf and at_largest.released < SHORT * largest_goal:
        cautions.append("At the largest goal brood runs short, so fewer smolts are released than are planned.")
    if largest_goal and at_largest.pnob < SHORT * pnob_goal:
        cautions.append("At the largest release the limit on taking wild fish holds pNOB below its goal.")
    if largest_goal and at_largest.fitness_without_floor < at_largest.fitness:
        cautions.append("At the largest release fitness rests on its floor, which hides part of the loss.")
    return cautions


def size_programme(inputs: HatcheryWildInputs) -> ProgrammeSize:
    """The largest release that meets the benchmark in the long run, and a map of the alternatives."""
    validate(inputs, "sizing")
    stock, limits = read_stock(inputs), read_limits(inputs)
    model, start = stock.model, stock.start
    # One search serves both the programme's own pNOB goal, under each set of constants, and the other goals.
    own, by_goal = slice(constants.CASES), slice(constants.CASES, None)
    cases, starts = constants.varied(model, start, more=len(PNOB_GOALS))
    cases = replace(cases, pnob_goal=np.append([model.pnob_goal] * constants.CASES, PNOB_GOALS))
    goals, outcomes = largest_goals(cases, starts, limits)
    largest, at_largest, released = float(goals[0]), outcomes.at(0), np.nan_to_num(outcomes.released[own])
    releases = np.linspace(0, _map_edge(inputs, largest_release=released[0]), _MAP_COLUMNS)
    by_pnob = _settled(replace(model, pnob_goal=PNOB_GOALS), start, np.tile(releases, (len(PNOB_GOALS), 1)))[0]
    grid = Generation(*(values.T for values in by_pnob))
    planned = settled_cautions(stock, equilibrium(model, start).at(0), without_hatchery(stock))
    return ProgrammeSize(
        largest_goal=largest,
        at_largest=at_largest,
        largest_release_range=(float(released.min()), float(released.max())),
        pnob_goals=PNOB_GOALS,
        largest_goals=goals[by_goal],
        at_largest_goals=outcomes.at(by_goal),
        release_goals=releases,
        map=grid,
        limits=limits,
        cautions=(
            *_cautions(largest, at_largest, model.pnob_goal),
            *(f"As planned: {text[0].lower()}{text[1:]}" for text in planned),
            *stock.cautions,
        ),
        notes=stock.notes,
    )


sized = lru_cache(maxsize=16)(size_programme)
