"""Seeded runs with varying marine survival, and the chance of meeting the benchmark."""

import math
from functools import lru_cache

import numpy as np

from core.base.estimate import Estimate
from core.base.fields import refuse, validate
from core.base.frozen import frozen
from core.base.rows import Array
from core.base.wording import percent
from core.hatchery_wild.benchmark import Limits, read_limits
from core.hatchery_wild.inputs import MAX_RUN_GENERATIONS, HatcheryWildInputs, Marine
from core.hatchery_wild.intervals import wilson
from core.hatchery_wild.model import Generation, run
from core.hatchery_wild.projection import SHORT
from core.hatchery_wild.stock import read_stock

_WORTH_SAYING = 0.05  # a share of the runs


@frozen(kw_only=True)
class BenchmarkChance:
    """Chances are by generation. `ranges` are [percentile, generation], for the 5th, 50th and 95th."""

    chance: Estimate  # of meeting the benchmark in the last generation, with the error of simulation
    meets: Array
    always_meets: Array  # in every generation from the second to this one
    short_of_brood: Array
    ranges: Generation
    runs: int
    limits: Limits
    segregated: bool
    cautions: tuple[str, ...]
    notes: tuple[str, ...]


def marine_multiples(marine: Marine, generations: int) -> Array:
    """exp(σ x - σ²/2), which has a mean of 1, as [generation, wild or hatchery, run].

    Each x is a stationary AR(1) series of standard normals, and the two are correlated.
    """
    noise = np.random.default_rng(marine.seed).standard_normal((generations, 2, marine.runs))
    noise[:, 1] = marine.correlation * noise[:, 0] + math.sqrt(1 - marine.correlation**2) * noise[:, 1]
    fresh = math.sqrt(1 - marine.autocorrelation**2)
    for index in range(1, generations):
        noise[index] = marine.autocorrelation * noise[index - 1] + fresh * noise[index]
    return np.exp(marine.sd * noise - marine.sd**2 / 2)


def _range(values: Array) -> Array:
    """Over the runs that have a value. NaN sorts last."""
    known = np.isfinite(values).sum(axis=1, keepdims=True)
    places = np.rint(np.maximum(known - 1, 0) * np.array([0.05, 0.5, 0.95])).astype(int)
    return np.take_along_axis(np.sort(values, axis=1), places, axis=1).T


def _cautions(last: Generation, *, short_of_brood: float) -> list[str]:
    chances = {
        "brood runs short": short_of_brood,
        "fitness rests on its floor, which hides part of the loss,": np.mean(
            last.fitness_without_floor < last.fitness
        ),
        "fewer than two fish spawn in the river": np.mean(last.nos + last.hos < 2),
    }
    return [
        f"In the last generation {event} in {percent(float(chance), 2)} of the runs."
        for event, chance in chances.items()
        if chance >= _WORTH_SAYING
    ]


def simulate_benchmark(inputs: HatcheryWildInputs) -> BenchmarkChance:
    """The projection many times over, each with its own marine survivals."""
    validate(inputs, "marine", "span")
    stock, limits = read_stock(inputs), read_limits(inputs)
    model, marine, generations = stock.model, inputs.marine, inputs.span.generations
    if marine.runs * generations > MAX_RUN_GENERATIONS:
        most = MAX_RUN_GENERATIONS // generations
        raise refuse(inputs, "marine.runs", f"Over {generations} generations the limit is {most:,} runs.")
    multiples = marine_multiples(marine, generations + 1)
    for index, survival in enumerate((model.wild_survival, model.hatchery_survival)):
        multiples[:, index] = np.minimum(multiples[:, index], 1 / survival if survival else np.inf)
    runs = run(model, stock.start, generations + 1, marine=multiples)
    met = limits.are_met(runs, model.pnob_goal) & (runs.nos + runs.hos >= 1)
    short = (runs.released < SHORT * model.release_goal).mean(axis=1)
    meets = met.mean(axis=1)
    return BenchmarkChance(
        chance=Estimate(float(meets[-1]), *map(float, wilson(meets[-1], marine.runs))),
        meets=meets,
        always_meets=np.append(np.nan, np.logical_and.accumulate(met[1:]).mean(axis=1)),
        short_of_brood=short,
        ranges=Generation(*map(_range, runs)),
        runs=marine.runs,
        limits=limits,
        segregated=model.pnob_goal == 0,
        cautions=(*_cautions(runs.at(-1), short_of_brood=short[-1]), *stock.cautions),
        notes=stock.notes,
    )


simulated = lru_cache(maxsize=16)(simulate_benchmark)
