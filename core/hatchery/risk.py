"""Seeded runs with lognormal, autocorrelated marine survival and an uncertain heritability."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from core.base.fields import refuse, validate
from core.base.frozen import frozen
from core.base.rows import Array
from core.base.special import ndtri
from core.base.wording import number
from core.hatchery.cohorts import Broods, run_model
from core.hatchery.fit import possible_fit
from core.hatchery.inputs import MAX_RUN_YEARS, HatcheryInputs, Risk
from core.hatchery.projection import projected

PERCENTILES = (5, 25, 50, 75, 95)
_CLEARLY_WIDER = 1.25  # times the spread that is simulated
_ROUNDING = 1 - 1e-12  # a goal that is just met is met


@frozen()
class Ranges:
    """As [percentile, year]. Unlike the chances, these do not depend on the user's goals."""

    spawners: Array
    gas_survival: Array
    cautions: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class HatcheryRisk:
    """Fans are [percentile, year], for the 5th, 25th, 50th, 75th and 95th percentiles. Chances are by year."""

    years: Array
    runs: int
    spawners: Array
    catch: Array
    gas_survival: Array
    misses_egg_goal: Array
    too_few_spawners: Array
    ever_too_few: Array  # in this or any earlier projected year
    cautions: tuple[str, ...]


class _Luck(NamedTuple):
    """Standard normal numbers, with a last axis of runs."""

    heritability: Array
    forecast: Array
    marine: Array  # by year


@lru_cache(maxsize=2)
def _luck(seed: int, *, years: int, runs: int, has_forecast: bool) -> _Luck:
    generator = np.random.default_rng(seed)
    heritability = generator.standard_normal(runs)
    # Even steps of probability, so that next year's chances are the forecast's own.
    forecast = ndtri((generator.permutation(runs) + 0.5) / runs) if has_forecast else np.zeros(runs)
    return _Luck(heritability, forecast, generator.standard_normal((years, runs)))


def marine_multiples(risk: Risk, noise: Array) -> Array:
    """exp(σ x - σ²/2), which has a mean of 1, as [year, run].

    x is a stationary AR(1) series: x(t) = r x(t - 1) + √(1 - r²) e(t), with e the standard normal `noise`.
    """
    series = noise.copy()
    series[1:] *= math.sqrt(1 - risk.autocorrelation**2)
    for year in range(1, len(series)):
        series[year] += risk.autocorrelation * series[year - 1]
    return np.exp(risk.marine_sd * series - risk.marine_sd**2 / 2)


@lru_cache(maxsize=1)
def _marine_luck(risk: Risk, years: int) -> Array:
    return marine_multiples(risk, _luck(risk.seed, years=years, runs=risk.runs, has_forecast=False).marine)


def _fan(values: Array) -> Array:
    return np.sort(values, axis=1)[:, [round(p / 100 * (values.shape[1] - 1)) for p in PERCENTILES]].T


def _simulate(inputs: HatcheryInputs) -> Broods:
    validate(inputs, "risk.marine_sd", "risk.autocorrelation", "risk.runs", "risk.seed")
    stock, risk = projected(inputs)[0], inputs.risk
    if risk.runs * len(stock.years) > MAX_RUN_YEARS:
        raise refuse(
            inputs,
            "risk.runs",
            f"Over {len(stock.years)} years the limit is {MAX_RUN_YEARS // len(stock.years):,} runs.",
        )
    luck = _luck(risk.seed, years=len(stock.years), runs=risk.runs, has_forecast=bool(stock.past))
    h2 = np.clip(stock.heritability + stock.heritability_se * luck.heritability, 0, 1)
    if not stock.past:
        return run_model(stock, risk.runs, h2=h2, survival_multiple=_marine_luck(risk, len(stock.years)))
    return run_model(
        stock,
        risk.runs,
        h2=h2,
        survival_multiple=stock.past.survival.draws(luck.marine),
        forecast_multiple=np.exp(stock.past.forecast_spread * luck.forecast),
    )


def _too_narrow(inputs: HatcheryInputs) -> tuple[str, ...]:
    """A caution if a programme's own broods varied more than the simulated ones do."""
    fit = possible_fit(inputs) if projected(inputs)[0].past else None
    seen_sd, simulated_sd = fit.values.get("risk.marine_sd", 0) if fit else 0, inputs.risk.marine_sd
    if seen_sd <= _CLEARLY_WIDER * simulated_sd:
        return ()
    return (
        f"Your broods' survival had a spread of {number(seen_sd, 2)}, but {number(simulated_sd, 2)} is "
        "simulated, so later years look surer than they are. Fit it to your records before you rely on them.",
    )


@lru_cache(maxsize=16)
def simulated_ranges(inputs: HatcheryInputs) -> Ranges:
    runs = _simulate(inputs)
    return Ranges(_fan(runs.spawners), _fan(runs.gas_survival), _too_narrow(inputs))


def simulated_adults(inputs: HatcheryInputs) -> Array:
    """The spawners of the first year that is projected, by run."""
    return np.asarray(_simulate(inputs).spawners[projected(inputs)[0].first_projected])


class Goals(NamedTuple):
    eggs: Array  # by year, as is the next
    fewest_spawners: Array


def yearly_goals(inputs: HatcheryInputs) -> Goals:
    """A programme's are the eggs and the broodstock for each year's release goal."""
    stock = projected(inputs)[0]
    if stock.past:
        return Goals(stock.rearing_capacity / stock.egg_survival, stock.broodstock)
    every_year = np.ones(len(stock.years))
    return Goals(inputs.risk.egg_goal * every_year, inputs.risk.low_spawners * every_year)


def simulate_risk(inputs: HatcheryInputs) -> HatcheryRisk:
    """The projection many times over, each with its own marine survivals and its own heritability."""
    validate(inputs, "risk")
    stock, steady = projected(inputs)
    runs, risk, goals = _simulate(inputs), inputs.risk, yearly_goals(inputs)
    low = runs.spawners < _ROUNDING * goals.fewest_spawners[:, None]
    unknown = np.where(np.isnan(steady.spawners), np.nan, 0)  # years before any brood is back
    cautions = [*steady.cautions, *_too_narrow(inputs)]
    if (goals.eggs * _ROUNDING > stock.egg_capacity)[-1]:
        cautions.append("The egg-take goal is above the egg capacity, so it can never be met.")
    return HatcheryRisk(
        years=stock.years,
        runs=risk.runs,
        spawners=_fan(runs.spawners),
        catch=_fan(runs.ocean_catch + runs.river_catch),
        gas_survival=_fan(runs.gas_survival),
        misses_egg_goal=(runs.eggs < _ROUNDING * goals.eggs[:, None]).mean(axis=1) + unknown,
        too_few_spawners=low.mean(axis=1) + unknown,
        ever_too_few=np.logical_or.accumulate(low & stock.is_projected[:, None]).mean(axis=1),
        cautions=tuple(cautions),
    )


simulated = lru_cache(maxsize=16)(simulate_risk)
