"""A programme, laid out by year and age for the projection.

Its smolt-to-adult return holds every loss between release and the hatchery. So the stock has no natural
mortality at sea, and its recruits are that return with the past gas losses and the present catch put back.
"""

import math

import numpy as np

from core.base.errors import NoData
from core.base.fields import refuse, validate
from core.base.frozen import frozen
from core.base.rows import Array, Rows, read_rows
from core.base.wording import percent
from core.hatchery.broods import brood_table
from core.hatchery.egg_take import plan_egg_take
from core.hatchery.forecast import forecast_returns
from core.hatchery.inputs import MAX_YEARS, HatcheryInputs
from core.hatchery.marine import SurvivalOutlook, expansion_variances, survival_outlook
from core.hatchery.observed import different_ages, on_model_ages
from core.hatchery.programme import past_gas_survival, programme_ages, programme_survival
from core.hatchery.programme_inputs import RETURN_AGES
from core.hatchery.returns import Returns, has_returns, read_releases, read_runs, youngest_adult
from core.hatchery.stock import Past, Stock, by_year, chosen_heritability, late_changes

_RARE_SURVIVAL = 0.1


@frozen(kw_only=True)
class _Frame:
    """The years and ages of the model, with the record on them."""

    years: Array
    next_year: int  # as an index
    has_run: Array  # by year
    ages: Array
    shares: Array  # of the return, by age
    is_spawned: Array
    observed: Array  # [year, age]
    returns: Returns | None
    wrong_ages: tuple[str, ...]
    cautions: tuple[str, ...]


def _next_year(inputs: HatcheryInputs, returns: Returns | None) -> int:
    if returns:
        return int(returns.years[-1]) + 1
    if inputs.span.next_year:
        return inputs.span.next_year
    if releases := read_releases(inputs):
        return max(releases) + 1
    raise NoData("Enter the first year to project.", "span.next_year")


def _frame(inputs: HatcheryInputs) -> _Frame:
    """The years start with the oldest brood that returns in the first year of the record."""
    record = read_runs(inputs) if has_returns(inputs) else None
    returns = record if record and len(record.years) else None
    by_age = programme_ages(inputs)
    met = [*by_age, *(returns.ages.tolist() if returns else ())]
    ages = np.arange(min(met), max(met) + 1)
    shares = np.array([by_age.get(age, 0.0) for age in ages.tolist()])
    next_year = _next_year(inputs, returns)
    first = max(next_year - MAX_YEARS, returns.years[0] if returns else next_year) - ages[-1]
    step = 2 if returns and returns.is_biennial else 1
    years = np.arange(first, next_year + (inputs.span.years_ahead - 1) // step * step + 1)
    observed, wrong_ages, cautions = np.full((len(years), len(ages)), np.nan), [], []
    if returns:
        counts, assumed = on_model_ages(returns, ages, shares)
        observed[returns.years[returns.years >= first] - first] = counts[returns.years >= first]
        wrong_ages = different_ages(returns, ages, shares, RETURN_AGES.label)
        cautions = [*returns.cautions, *assumed]
    return _Frame(
        years=years,
        next_year=int(next_year - first),
        has_run=(years - next_year) % step == 0,
        ages=ages,
        shares=shares,
        is_spawned=ages >= youngest_adult(inputs, ages, record.jack_age if record else None),
        observed=observed,
        returns=returns,
        wrong_ages=tuple(wrong_ages),
        cautions=tuple(cautions),
    )


def _released(inputs: HatcheryInputs, frame: _Frame, goal: float) -> Array:
    """As recorded. A gap in a record is left to the counted parents; any other past brood met the goal."""
    releases = read_releases(inputs)
    recorded = np.array([releases.get(year, np.nan) for year in frame.years.tolist()])
    has_parents = np.isfinite(frame.observed[:, frame.is_spawned]).all(axis=1) & bool(releases)
    is_past = np.arange(len(frame.years)) < frame.next_year
    return np.where(np.isnan(recorded) & is_past & ~has_parents, goal * frame.has_run, recorded)


def _outlook(inputs: HatcheryInputs, frame: _Frame, survival: float) -> SurvivalOutlook:
    sightings, variances = np.full(len(frame.years), np.nan), np.zeros(len(frame.years))
    if has_returns(inputs):
        table = brood_table(inputs)
        inside = np.isin(table.broods, frame.years)
        places = table.broods[inside] - frame.years[0]
        sightings[places] = table.log_survival[inside] - math.log(survival)
        variances[places] = expansion_variances(table)[inside]
    risk = inputs.risk
    return survival_outlook(sightings, variances, spread=risk.marine_sd, autocorrelation=risk.autocorrelation)


def _past(inputs: HatcheryInputs, frame: _Frame, *, goal: float, survival: float) -> Past:
    """An untested forecast is rougher than the model's own number, which is kept in its place."""
    by_age, spread = np.full(len(frame.ages), np.nan), 0.0
    if frame.returns and (forecast := forecast_returns(inputs)).is_tested:
        aged = [forecast.by_age[age].forecast if age in forecast.by_age else 0 for age in frame.ages.tolist()]
        by_age = np.array(aged) if forecast.by_age else forecast.total.forecast * frame.shares
        spread = forecast.adults.spread
    return Past(
        next_year=frame.next_year,
        released=_released(inputs, frame, goal),
        survival=_outlook(inputs, frame, survival),
        forecast=by_age,
        forecast_spread=spread,
    )


def _maturing(homing: Array) -> Array:
    """Of those still at sea, from the numbers that turn for home at each age."""
    at_sea = np.cumsum(homing[::-1])[::-1]
    return np.divide(homing, at_sea, out=np.ones(len(homing)), where=at_sea > 0)


def _gas_survival(inputs: HatcheryInputs, frame: _Frame, changes: Rows) -> Array:
    """A new survival acts from the last brood spawned, since the earlier ones have gone to sea."""
    coming = by_year(changes, frame.years, "gas_survival", start=inputs.smolts.gas_survival)
    return np.where(np.arange(len(frame.years)) < frame.next_year - 1, past_gas_survival(inputs), coming)


def _multiple(changes: Rows, frame: _Frame, role: str) -> Array:
    return np.where(
        np.arange(len(frame.years)) < frame.next_year, 1, by_year(changes, frame.years, role, start=1)
    )


def unanchored_gas(inputs: HatcheryInputs) -> list[str]:
    """A caution if there is a loss to gas, and nothing to say whether it is new."""
    if inputs.losses.past_gas_survival or inputs.smolts.gas_survival == 1:
        return []
    return [
        f"Past broods are taken to have had this gas survival of {percent(inputs.smolts.gas_survival)} too. "
        "The smolt-to-adult return then holds that loss, and it is not counted again. To try another gas "
        "survival, use a scenario, or first enter that of past broods."
    ]


def _unlikely_survival(inputs: HatcheryInputs) -> list[str]:
    typed = inputs.programme.smolt_to_adult
    if not typed or typed < _RARE_SURVIVAL:
        return []
    return [
        f"A smolt-to-adult return of {percent(typed)} is very high. If you meant {typed:g}%, type the % sign."
    ]


def _idle_changes(inputs: HatcheryInputs, changes: Rows) -> list[str]:
    rates = {"ocean": inputs.losses.ocean_harvest, "river": inputs.losses.river_harvest}
    return [
        f"The change in {place} fishing has no effect, as no share is entered as caught there."
        for place, rate in rates.items()
        if changes.has(place) and not rate
    ]


def _cautions(inputs: HatcheryInputs, frame: _Frame, changes: Rows) -> tuple[str, ...]:
    return (
        *frame.wrong_ages,
        *_unlikely_survival(inputs),
        *unanchored_gas(inputs),
        *frame.cautions,
        *(brood_table(inputs).doubts if has_returns(inputs) else ()),
        *late_changes(changes, frame.years),
        *_idle_changes(inputs, changes),
    )


def read_programme(inputs: HatcheryInputs) -> Stock:
    validate(inputs, "programme", "smolts", "selection", "span", "losses")
    validate(inputs, "risk.marine_sd", "risk.autocorrelation")
    take, survival, frame = plan_egg_take(inputs), programme_survival(inputs), _frame(inputs)
    changes, years = read_rows(inputs, "changes", may_be_empty=True), frame.years
    ocean = -math.log1p(-inputs.losses.ocean_harvest) * frame.is_spawned
    river = -math.log1p(-inputs.losses.river_harvest) * frame.is_spawned
    homing = survival * frame.shares * np.exp(ocean + river)
    other_survival = float(homing.sum()) / past_gas_survival(inputs)
    if other_survival > 1:
        raise refuse(inputs, "losses", "With these losses put back, more fish survived than were released.")
    release_goals = by_year(changes, years, "rearing_capacity", start=take.release_goal) * frame.has_run
    most_eggs = by_year(changes, years, "egg_capacity", start=math.inf)
    heritability, heritability_se = chosen_heritability(inputs.selection)
    return Stock(
        years=years,
        ages=frame.ages,
        natural=np.zeros(len(frame.ages)),
        ocean=ocean,
        maturing=_maturing(homing),
        river=river,
        eggs_per_spawner=frame.is_spawned * take.release_goal / take.egg_to_release / take.broodstock,
        is_spawned=frame.is_spawned,
        females=frame.is_spawned * take.female_share,
        gas_survival=_gas_survival(inputs, frame, changes),
        ocean_multiple=_multiple(changes, frame, "ocean"),
        river_multiple=_multiple(changes, frame, "river"),
        egg_capacity=np.minimum(most_eggs, release_goals / take.egg_to_release),
        rearing_capacity=release_goals,
        observed=frame.observed,
        given=frame.observed,
        other_survival=other_survival,
        egg_survival=take.egg_to_release,
        surplus_survival=0.0,
        river_mortality=0.0,
        threshold_model=inputs.selection.model == "threshold",
        heritability=heritability,
        heritability_se=heritability_se,
        trait_sd=inputs.selection.trait_sd,
        cautions=(*_cautions(inputs, frame, changes), *take.cautions),
        wrong_ages=frame.wrong_ages,
        past=_past(inputs, frame, goal=take.release_goal, survival=survival),
    )
