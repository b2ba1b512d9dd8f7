"""Next year's return, from models that are each tested on the past with only what was known then."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from core.base.errors import NoData
from core.base.fields import refuse, validate
from core.base.frozen import frozen
from core.base.rows import Array
from core.base.special import ndtr, stdtrit
from core.base.wording import listed
from core.hatchery.egg_take import recent_release
from core.hatchery.forecast_models import (
    MODELS,
    NAIVE,
    History,
    SiblingLine,
    ratio,
    run_models,
    sibling_line,
    sum_before,
)
from core.hatchery.inputs import HatcheryInputs
from core.hatchery.returns import (
    Returns,
    adult_share,
    assumed_ages,
    read_releases,
    read_runs,
    record_alone,
    with_ages_filled,
    youngest_adult,
)

BLEND = "blend"
Z_80 = 1.2815515655446004
FEWEST_TESTS = 5  # to rank models, or to set limits by their errors
_FEWEST_YEARS = 3  # before the first test
_ENOUGH_TESTS = 10
_MOST_OF_THE_RUN = 0.9  # a year is a test if the ages that were counted usually make this much of it
_CLEARLY_BETTER = 0.75  # of the blend's log error
_UNTESTED_SPREAD = 0.6  # assumed: about the error of a naive salmon forecast, on the log scale


@frozen(eq=True)
class Prediction:
    """A number of fish. `spread` is the standard deviation, d, of the error in ln(1 + fish).

    The 80% limits are (1 + forecast) exp(±1.28 d) - 1.
    """

    forecast: float
    spread: float

    @property
    def lower(self) -> float:
        return float(_limits(self.forecast, self.spread)[0])

    @property
    def upper(self) -> float:
        return float(_limits(self.forecast, self.spread)[1])

    def chance_of(self, at_least: float) -> float:
        margin = math.log1p(self.forecast) - math.log1p(at_least)
        return float(ndtr(margin / self.spread)) if self.spread else float(margin >= 0)


@frozen(kw_only=True)
class TestedModel:
    """Arrays are by test year."""

    name: str
    total: Prediction
    past: Array
    past_lower: Array  # from the errors of earlier tests, so NaN in the first few
    past_upper: Array
    mape: float  # the mean absolute error, in percent of the return, over years in which any fish came
    rmse: float
    bias: float  # the mean of forecast less return
    log_error: float  # the root mean square error in ln(1 + fish)
    held: int  # years in which the return fell within the limits
    checked: int  # years that had limits
    weight: float  # in the blend


@dataclass(frozen=True, eq=False, kw_only=True)
class Forecast:
    """`total`, `adults` and `by_age` are the leading model's. `models` are in order of rank, if tested."""

    year: int
    total: Prediction
    adults: Prediction  # without jacks
    by_age: dict[int, Prediction]  # empty if the fish were not aged
    lead: str
    models: dict[str, TestedModel]
    test_years: Array
    observed: Array  # in those years
    siblings: dict[int, SiblingLine]  # by the age that each forecasts
    cautions: tuple[str, ...]

    @property
    def is_tested(self) -> bool:
        return len(self.test_years) >= FEWEST_TESTS


def _limits(forecast: Array | float, spread: Array | float) -> tuple[Array, Array]:
    reach = np.exp(Z_80 * np.asarray(spread))
    return np.maximum(0, (1 + forecast) / reach - 1), (1 + forecast) * reach - 1


def _releases_of(broods: Array, releases: dict[int, float]) -> tuple[Array, Array]:
    """As recorded; and with each gap taken to be like the releases before it."""
    years = range(broods.min(), broods.max() + 1)
    recorded = np.array([releases.get(year, np.nan) for year in years])
    presumed = recorded.copy()
    for gap in np.flatnonzero(np.isnan(recorded)):
        presumed[gap] = recent_release({year: size for year, size in releases.items() if year < years[gap]})
    return recorded[broods - years[0]], presumed[broods - years[0]]


def _ahead(counts: Array) -> Array:
    return np.vstack([counts, np.full(counts.shape[1], np.nan)])


def _aged_history(returns: Returns, releases: dict[int, float]) -> History:
    years, ages, aged = np.append(returns.years, returns.years[-1] + 1), returns.ages, _ahead(returns.counts)
    younger = np.full(aged.shape, np.nan)
    for index, step in enumerate(np.diff(ages), start=1):
        younger[step:, index] = aged[:-step, index - 1]
    released, presumed = _releases_of(years[:, None] - ages, releases)
    return History(
        counts=_ahead(with_ages_filled(returns)),
        aged=aged,
        younger=younger,
        released=released,
        presumed_release=presumed,
        generation=round(float(ages @ returns.age_shares)),
    )


def _ageless_history(returns: Returns, releases: dict[int, float], assumed: dict[int, float]) -> History:
    """One column of totals. A year's release is the mean of its broods', weighted by any assumed ages."""
    counts = _ahead(returns.totals[:, None])
    unknown = np.full(counts.shape, np.nan)
    released, presumed, generation = unknown, unknown, None
    if assumed:
        ages, shares = np.array(list(assumed)), np.array(list(assumed.values()))
        broods = returns.years[0] + np.arange(len(counts))[:, None] - ages
        released, presumed = (sizes @ shares[:, None] for sizes in _releases_of(broods, releases))
        generation = round(float(ages @ shares))
    return History(
        counts=counts,
        aged=counts,
        younger=unknown,
        released=released,
        presumed_release=presumed,
        generation=generation,
    )


def _test_rows(inputs: HatcheryInputs, history: History, years: Array) -> Array:
    """By default, the first third of the record is only learned from: at least 4 years, and at most 15."""
    known, means = np.isfinite(history.counts[:-1]), np.nanmean(history.counts, axis=0)
    is_counted = known.any(axis=1) & (known @ means >= _MOST_OF_THE_RUN * means.sum())
    rows = np.flatnonzero(is_counted & (~known | (sum_before(known) > 0)).all(axis=1))
    earlier = (np.cumsum(known.any(axis=1)) - 1)[rows]
    if (first := inputs.testing.first_year) is None:
        return rows[earlier >= np.clip(known.any(axis=1).sum() // 3, 4, 15)]
    rows = rows[earlier >= _FEWEST_YEARS]
    if len(rows) and first > years[rows[-1]]:
        raise refuse(inputs, "testing.first_year", f"The last year that can be tested is {years[rows[-1]]}.")
    return rows[years[rows] >= first]


class _Tests:
    """The years on which forecasts are scored. Each is scored on the ages that were counted in it."""

    def __init__(self, history: History, rows: Array) -> None:
        self.rows = rows
        self.counts = history.counts[rows]
        self.observed = np.nansum(self.counts, axis=1)

    def past(self, forecasts: Array, ages: Array | slice = slice(None)) -> Array:
        return np.where(np.isfinite(self.counts), forecasts[self.rows], 0)[:, ages].sum(axis=1)

    def log_errors(self, forecasts: Array, ages: Array | slice = slice(None)) -> Array:
        counts = self.counts[:, ages]
        errors = np.log1p(self.past(forecasts, ages)) - np.log1p(np.nansum(counts, axis=1))
        return errors[np.isfinite(counts).any(axis=1)]


def _weights(forecasts: dict[str, Array], tests: _Tests, years: int) -> Array:
    """As [model, year]: in inverse proportion to the squared log errors of earlier tests, or at first equal."""
    squares = np.full((years, len(forecasts)), np.nan)
    squares[tests.rows] = np.transpose([tests.log_errors(own) ** 2 for own in forecasts.values()])
    is_informed = sum_before(np.isfinite(squares)) >= _FEWEST_YEARS
    weights = np.where(is_informed, 1 / (sum_before(squares) + 1e-9), 1)
    return (weights / weights.sum(axis=1, keepdims=True)).T


def _spread(tests: _Tests, forecasts: Array, history: History, ages: Array | slice = slice(None)) -> float:
    """The standard deviation of the log errors. With too few, the counts' own, widened as a t interval is."""
    errors = tests.log_errors(forecasts, ages)
    if len(errors) >= FEWEST_TESTS:
        return float(np.std(errors, ddof=1))
    logs = np.log1p(history.counts[:, ages].sum(axis=1))
    logs = logs[np.isfinite(logs)]
    if len(logs) < _FEWEST_YEARS:
        return _UNTESTED_SPREAD
    widening = math.sqrt(1 + 1 / _FEWEST_YEARS) * stdtrit(len(logs) - 1, 0.9) / Z_80
    return max(_UNTESTED_SPREAD, float(np.std(logs, ddof=1) * widening))


def _mean(values: Array) -> float:
    return float(values.mean()) if len(values) else math.nan


def _scored(name: str, forecasts: Array, tests: _Tests, history: History, weight: float) -> TestedModel:
    past, observed, logs = tests.past(forecasts), tests.observed, tests.log_errors(forecasts)
    earlier = np.arange(len(logs))
    variance = ratio(sum_before(logs**2) - ratio(sum_before(logs) ** 2, earlier), earlier - 1)
    lower, upper = _limits(past, np.where(earlier >= FEWEST_TESTS, np.sqrt(np.maximum(0, variance)), np.nan))
    errors = past - observed
    return TestedModel(
        name=name,
        total=Prediction(float(forecasts[-1].sum()), _spread(tests, forecasts, history)),
        past=past,
        past_lower=lower,
        past_upper=upper,
        mape=100 * _mean(np.abs(errors[observed > 0]) / observed[observed > 0]),
        rmse=math.sqrt(_mean(errors**2)),
        bias=_mean(errors),
        log_error=math.sqrt(_mean(logs**2)),
        held=int(((lower - 1e-6 <= observed) & (observed <= upper + 1e-6)).sum()),
        checked=int(np.isfinite(lower).sum()),
        weight=weight,
    )


def _ranked(models: dict[str, TestedModel]) -> dict[str, TestedModel]:
    """By the mean of their ranks on three measures, since each favours different models. Ties keep order."""
    scores = np.nan_to_num([(model.mape, model.rmse, model.log_error) for model in models.values()]).round(9)
    ranks = (scores[:, None] > scores).sum(axis=(1, 2))
    order = np.lexsort((scores[:, -1], ranks))
    return {key: models[key] for key in np.array(list(models))[order].tolist()}


def _lead(ranked: dict[str, TestedModel]) -> str:
    """The blend, since one model may come first by luck; unless that is clearly better, or the naive one is."""
    order = list(ranked)
    is_outdone = ranked[order[0]].log_error < _CLEARLY_BETTER * ranked[BLEND].log_error
    return order[0] if is_outdone or order.index(NAIVE) < order.index(BLEND) else BLEND


def _test_cautions(models: dict[str, TestedModel], lead: str, tests: int) -> list[str]:
    if tests < FEWEST_TESTS:
        return [
            f"The record is too short to rank the models, which takes about nine years. The forecast is one "
            f"model's ({models[lead].name.lower()}), and its interval is a rough one."
        ]
    cautions, model = [], models[lead]
    if lead == NAIVE:
        cautions.append("No model beats the naive forecast, that next year will be like last year.")
    elif model.mape >= models[NAIVE].mape or model.rmse >= models[NAIVE].rmse:
        measure = "mean percentage error" if model.mape >= models[NAIVE].mape else "error in fish (RMSE)"
        cautions.append(
            "This does not clearly beat the naive forecast, of the same as last year: it ranks higher, but "
            f"its {measure} is no smaller."
        )
    if model.checked >= _ENOUGH_TESTS and model.held < 0.65 * model.checked:
        cautions.append(
            f"Past 80% intervals held in only {model.held} of {model.checked} years, "
            "so this one may be too narrow."
        )
    elif tests < _ENOUGH_TESTS:
        cautions.append(
            f"Only {tests} years could be tested, so the ranking may be luck and the interval too narrow."
        )
    return cautions


def _record_cautions(returns: Returns, history: History) -> list[str]:
    cautions, row = [], len(returns.years) - (2 if returns.is_biennial else 1)
    last = returns.years[row]
    if len(missing := returns.ages[np.isnan(history.counts[row, : len(returns.ages)])]):
        cautions.append(
            f"{last} has no count at age {listed(missing, last='or')}. If that run is still coming in, remove "
            f"{last} to forecast it. If there were no such fish, enter 0."
        )
    elif len(returns.ages) > 1 and np.isnan(returns.counts[row]).all():
        cautions.append(f"The fish of {last} have no ages, so they say little about next year's older fish.")
    if (np.isnan(history.released[-1]) & np.isfinite(history.presumed_release[-1])).any():
        cautions.append(
            f"Not every brood that returns in {returns.years[-1] + 1} has a release. The release-rate model "
            "takes the median of the five broods before."
        )
    return cautions


def _sibling_lines(history: History, ages: Array) -> dict[int, SiblingLine]:
    return {age: line for index, age in enumerate(ages.tolist()) if (line := sibling_line(history, index))}


def _history(inputs: HatcheryInputs, returns: Returns) -> tuple[History, Array, float]:
    """The history; which of its columns hold adults; and the share of those that are adults."""
    releases = read_releases(inputs)
    if len(returns.ages):
        is_adult = returns.ages >= youngest_adult(inputs, returns.ages, returns.jack_age)
        return _aged_history(returns, releases), is_adult, 1.0
    assumed = assumed_ages(inputs)
    return _ageless_history(returns, releases, assumed), np.array([True]), adult_share(inputs, assumed)


def forecast_returns(inputs: HatcheryInputs) -> Forecast:
    """The return in the year after the last one counted, by age and in total.

    Every model, and the blend's weights, are refitted for each test year on earlier years alone.
    """
    return _forecast(record_alone(inputs))


@lru_cache(maxsize=16)
def _forecast(inputs: HatcheryInputs) -> Forecast:
    validate(inputs, "testing")
    returns = read_runs(inputs)
    if not len(returns.years):
        raise NoData(
            "These fish are known only by their brood. A forecast needs their ages or years of return.",
            "observed",
        )
    history, is_adult, share_adult = _history(inputs, returns)
    tests = _Tests(history, _test_rows(inputs, history, returns.years))
    forecasts = run_models(history)
    weights = _weights(forecasts, tests, len(history.counts))
    models = {
        key: _scored(MODELS[key].name, own, tests, history, float(weight))
        for (key, own), weight in zip(forecasts.items(), weights[:, -1], strict=True)
    }
    lead = "rate" if "rate" in models else "recent_mean"  # untested, but it follows a change in the releases
    if len(tests.rows) >= FEWEST_TESTS:
        forecasts[BLEND] = np.einsum("my,mya->ya", weights, list(forecasts.values()))
        models = _ranked(models | {BLEND: _scored("Blend", forecasts[BLEND], tests, history, math.nan)})
        lead = _lead(models)

    def predicted(ages: Array, share: float = 1.0) -> Prediction:
        own = forecasts[lead]
        return Prediction(share * float(own[-1, ages].sum()), _spread(tests, own, history, ages))

    return Forecast(
        year=int(returns.years[-1]) + 1,
        total=models[lead].total,
        adults=predicted(is_adult, share_adult),
        by_age={int(age): predicted(returns.ages == age) for age in returns.ages},
        lead=lead,
        models=models,
        test_years=returns.years[tests.rows],
        observed=tests.observed,
        siblings=_sibling_lines(history, returns.ages),
        cautions=(
            *_test_cautions(models, lead, len(tests.rows)),
            *_record_cautions(returns, history),
            *returns.cautions,
        ),
    )
