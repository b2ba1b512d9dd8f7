"""The record of returns, laid on the projection's years and ages."""

import numpy as np

from core.base.fields import refuse
from core.base.frozen import frozen
from core.base.rows import Array, Rows, read_rows
from core.base.wording import counted, listed, percent
from core.hatchery.inputs import HatcheryInputs
from core.hatchery.life_table_inputs import SCHEDULE
from core.hatchery.returns import Returns, read_returns

_YEARS_TO_JUDGE_AGES = 8  # in fewer, one strong brood can skew the shares


@frozen(kw_only=True)
class Observed:
    counts: Array  # [year, age]; NaN where there is none
    given: Array  # [year, age]: what replaces the model's spawners
    wrong_ages: tuple[str, ...]
    cautions: tuple[str, ...]


def _returning_shares(schedule: Rows) -> Array:
    """The share of a brood's return that the schedule brings back at each age."""
    natural, ocean, river = (np.nan_to_num(schedule[role]) for role in ("natural", "ocean", "river"))
    staying = np.cumprod(np.append(1, 1 - schedule["maturing"][:-1]))
    returning = np.exp(-np.cumsum(natural + ocean) - river) * staying * schedule["maturing"]
    return returning / (returning.sum() or 1)


def _check_ages(inputs: HatcheryInputs, returns: Returns, ages: Array) -> None:
    """Fish too young to be spawned need no place in the schedule."""
    strays = returns.ages[~np.isin(returns.ages, ages) & (returns.ages >= inputs.culture.youngest_spawner)]
    if len(strays):
        rows = read_rows(inputs, "observed")
        reason = (
            f"The schedule covers ages {ages[0]} to {ages[-1]}. "
            f'Add age {strays[0]} to "Mortality and maturity by age".'
        )
        rows.forbid((rows["age"] == strays[0]) & (rows["spawners"] > 0), "age", reason)
        raise rows.error(reason)


def on_model_ages(returns: Returns, ages: Array, shares: Array) -> tuple[Array, list[str]]:
    """Counts as [year of the record, age of the model]. `shares` serve if no fish was aged."""
    own_ages, own_shares = (returns.ages, returns.age_shares) if len(returns.ages) else (ages, shares)
    own = returns.counts if len(returns.ages) else np.full((len(returns.years), len(ages)), np.nan)
    ageless = np.isfinite(returns.totals) & np.isnan(own).all(axis=1)
    own = np.where(ageless[:, None], returns.totals[:, None] * own_shares, own)
    # In a year that was counted in full, no fish came at an age that the record never has.
    counts = np.tile(np.where(np.isfinite(returns.totals), 0, np.nan)[:, None], len(ages))
    counts[:, np.isin(ages, own_ages)] = own[:, np.isin(own_ages, ages)]
    if not ageless.any():
        return counts, []
    if len(returns.ages):
        years = listed(returns.years[ageless], 4)
        return counts, [f"The fish of {years} have no ages, so the mean ages of the other years are assumed."]
    return counts, ["The observed fish have no ages, so they are assumed to have the model's."]


def different_ages(returns: Returns, ages: Array, shares: Array, table: str) -> list[str]:
    """Cautions for an age that only the record or only the model has, or for shares that are far apart.

    `table` names the input that sets the model's ages.
    """
    if not len(returns.ages):
        return []
    cautions, advice = [], f'Fit it to your records, or set "{table}" for this stock.'
    if (unseen := ~np.isin(ages, returns.ages) & (shares > 0.1)).any():
        cautions.append(
            f"The model brings {percent(shares[unseen].sum(), 2)} of the fish back at age "
            f"{listed(ages[unseen], last='or')}, at which none were observed. {advice}"
        )
    modelled = np.array([shares[ages == age].sum() for age in returns.ages])
    if (unmodelled := modelled == 0).any():
        cautions.append(
            f"The model brings no fish back at age {listed(returns.ages[unmodelled], last='or')}, at which "
            f"{percent(returns.age_shares[unmodelled].sum(), 2)} were observed. {advice}"
        )
    if cautions or len(returns.years) < _YEARS_TO_JUDGE_AGES:
        return cautions
    modelled = modelled / modelled.sum()
    worst = np.argmax(np.abs(modelled - returns.age_shares))
    if abs(modelled[worst] - returns.age_shares[worst]) <= 0.15:
        return []
    return [
        f"The model brings {percent(modelled[worst], 2)} of the fish back at age {returns.ages[worst]}, at "
        f"which {percent(returns.age_shares[worst], 2)} were observed. {advice}"
    ]


def _places(cells: Array, years: Array, ages: Array) -> str:
    return listed((f"age {ages[a]} in {years[y]}" for y, a in zip(*np.nonzero(cells), strict=True)), 3)


def _given(
    counts: Array, years: Array, ages: Array, *, is_spawned: Array, override: bool
) -> tuple[Array, list[str]]:
    from_earlier_broods = np.arange(len(years))[:, None] < ages
    given = counts if override else np.where(from_earlier_broods, counts, np.nan)
    gaps = from_earlier_broods & np.isnan(given) & is_spawned
    usual = np.nansum(counts, axis=0) / np.maximum(1, np.isfinite(counts).sum(axis=0))
    cautions = []
    if gaps.any():
        cautions.append(
            f"The model cannot predict fish from broods before {years[0]}. Where none were observed "
            f"({_places(gaps, years, ages)}), the mean observed at that age is assumed."
        )
    counted_later = np.logical_or.accumulate(np.isfinite(counts)[::-1])[::-1]
    if override and (blanks := np.isnan(counts) & counted_later & ~from_earlier_broods & is_spawned).any():
        cautions.append(f"Where a count is blank ({_places(blanks, years, ages)}), the model's number is used.")
    return np.where(gaps, usual, given), cautions


def read_observed(inputs: HatcheryInputs, years: Array, schedule: Rows) -> Observed:
    returns, ages, shares = read_returns(inputs), schedule["age"].astype(int), _returning_shares(schedule)
    if not len(returns.years):
        raise refuse(
            inputs,
            "observed",
            "These fish are known only by their brood. The projection needs their ages or years of return.",
        )
    _check_ages(inputs, returns, ages)
    is_spawned = ages >= inputs.culture.youngest_spawner
    recorded, assumed = on_model_ages(returns, ages, shares)
    inside, has_spawners = np.isin(returns.years, years), np.isfinite(recorded[:, is_spawned]).any(axis=1)
    if years[0] not in returns.years[has_spawners]:
        raise refuse(
            inputs,
            "span.first_year",
            f"The model starts from observed spawners, and {years[0]} has none. Observed years: "
            f"{listed(returns.years[has_spawners]) or 'none'}.",
        )
    counts = np.full((len(years), len(ages)), np.nan)
    counts[returns.years[inside] - years[0]] = recorded[inside]
    override = inputs.span.observed_use == "override"
    given, filled = _given(counts, years, ages, is_spawned=is_spawned, override=override)
    cautions = [*returns.cautions, *assumed, *filled]
    if outside := int((has_spawners & ~inside).sum()):
        cautions.append(
            f"Left out {counted(outside, 'year')} of observed spawners outside {years[0]} to {years[-1]}."
        )
    wrong_ages = tuple(different_ages(returns, ages, shares, SCHEDULE.label))
    return Observed(counts=counts, given=given, wrong_ages=wrong_ages, cautions=(*wrong_ages, *cautions))
