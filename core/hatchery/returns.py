"""The hatchery's own record: what came back, by year and age, and what was released. No model enters here."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from core.base.errors import NoData
from core.base.fields import refuse, validate
from core.base.frozen import frozen
from core.base.rows import Array, Rows, combined, read_rows
from core.base.table import Table
from core.base.wording import listed, percent
from core.hatchery.inputs import HatcheryInputs
from core.hatchery.programme_inputs import Programme, is_programme, species_of
from core.tables.ages import ADULTS, INCLUDES_CATCH, JACKS, OLDEST

_USUAL_JACK_AGE = 2
_FEWEST_RUNS = 3  # to tell that they come only every second year
_ROUNDING = 0.03  # by which shares may miss 1


@frozen(kw_only=True)
class Returns:
    """NaN is a number that is not known, which is never the same as no fish."""

    years: Array  # of return, with no gaps, from the first that has a count to the last
    ages: Array  # total ages at which any fish returned; none if the fish were not aged
    counts: Array  # [year, age]
    totals: Array  # by year: known if every age is, or if the year was counted without ages
    brood_totals: dict[int, float]  # by brood year: fish that are known only by their brood
    jack_age: int | None  # if the record has fish that are called jacks
    cautions: tuple[str, ...]
    is_biennial: bool = False  # the run comes every second year, and `years` end with a year between runs

    @property
    def age_shares(self) -> Array:
        """Each age's mean count, as a share of the sum of those means."""
        means = np.nanmean(self.counts, axis=0) if self.counts.size else np.zeros(0)
        return means / means.sum()

    def by_brood(self) -> tuple[Array, Array]:
        """Brood years, and the brood table as [brood, age]: R(b, a) is the count at age a in year b + a."""
        if not len(self.ages):
            return np.zeros(0, dtype=int), np.zeros((0, 0))
        broods = np.arange(self.years[0] - self.ages[-1], self.years[-1] - self.ages[0] + 1)
        table = np.full((len(broods), len(self.ages)), np.nan)
        table[self.years[:, None] - self.ages - broods[0], np.arange(len(self.ages))] = self.counts
        known = np.flatnonzero(np.isfinite(table).any(axis=1))
        kept = slice(known[0], known[-1] + 1)
        return broods[kept], table[kept]


def _class_ages(inputs: HatcheryInputs, rows: Rows) -> tuple[Array, int | None, list[str]]:
    """Each row's age, with jacks and adults given theirs; the age of any jacks; and what was assumed."""
    given, ages = inputs.counting, rows["age"].copy()
    classes = np.array(rows.table.cells("age_class"), dtype=object)[rows.index]
    jacks, adults = (np.isnan(ages) & (classes == name) for name in (JACKS, ADULTS))
    youngest = int(np.nanmin(ages)) if np.isfinite(ages).any() else None
    species = species_of(inputs)
    older = youngest or given.adult_age or (species.age_shares and species.youngest_adult)
    jack_age = given.jack_age or (max(1, older - 1) if older else _USUAL_JACK_AGE)
    next_age = min(OLDEST, (jack_age if jacks.any() else youngest or jack_age) + 1)
    usual_age = None if youngest or given.jack_age else species.adult_age
    adult_age = given.adult_age or usual_age or next_age
    if jacks.any() and adults.any() and adult_age <= jack_age:
        raise refuse(
            inputs, "counting.adult_age", f"Adults must be older than the jacks, which are {jack_age}."
        )
    ages[jacks] = jack_age
    ages[adults] = adult_age
    assumed = []
    if jacks.any() and given.jack_age is None:
        assumed.append(f"jacks are age {jack_age}")
    if adults.any() and given.adult_age is None:
        assumed.append(f"adults are age {adult_age}")
    caution = f"It is assumed that {listed(assumed)}. If they are not, enter their ages."
    is_in_doubt = assumed and not (species.has_one_adult_age and adult_age == species.adult_age)
    return ages, jack_age if jacks.any() else None, [caution] if is_in_doubt else []


def _return_years(rows: Rows, ages: Array) -> Array:
    """NaN where a row has only a brood year."""
    rows.forbid(
        ~rows.filled("year") & ~rows.filled("brood_year"), "year", "This cell is empty, and the row needs it."
    )
    from_brood = rows["brood_year"] + ages
    rows.forbid(
        np.abs(rows["year"] - from_brood) > 0,
        "brood_year",
        "The brood year and the age do not add up to the year.",
    )
    return np.where(rows.filled("year"), rows["year"], from_brood)


def _blanks_as_zero(counts: Array, years: Array, ages: Array) -> Array:
    """In years with some count. Broods before the first that has a count may not have been followed."""
    broods = years[:, None] - ages
    followed = broods >= broods[np.isfinite(counts)].min()
    return np.where(np.isnan(counts) & np.isfinite(counts).any(axis=1, keepdims=True) & followed, 0, counts)


def _with_unaged(counts: Array, unaged: Array, years: Array) -> tuple[Array, Array, list[str]]:
    """R(y, a) = total(y) × fish of age a ÷ all fish aged. Gives the counts, the totals and any caution."""
    aged = np.nansum(counts, axis=1)
    complete = np.isfinite(counts).all(axis=1) & bool(counts.shape[1])
    totals = np.where(np.isfinite(unaged), aged + unaged, np.where(complete, aged, np.nan))
    shared = (unaged > 0) & (aged > 0)
    counts = counts * np.divide(totals, aged, out=np.ones(len(years)), where=shared)[:, None]
    counts[(unaged > 0) & (aged == 0)] = np.nan
    caution = (
        f"In {listed(years[shared], 4)}, fish of unknown age are shared out as that year's aged fish were."
    )
    return counts, totals, [caution] if shared.any() else []


def _with_catch(observed: Table) -> list[str]:
    """A caution if the import found that the numbers are of a whole run, and not of the rack."""
    if not any(INCLUDES_CATCH in line for line in observed.account):
        return []
    return [
        "These returns seem to include the catch. If so, fewer will reach the hatchery than is shown, "
        "and the egg take is less sure."
    ]


def record_alone(inputs: HatcheryInputs) -> HatcheryInputs:
    """Only what says how the record is read, so that a result of the record outlasts an edit of the model."""
    return HatcheryInputs(
        observed=inputs.observed,
        counting=inputs.counting,
        releases=inputs.releases,
        return_ages=inputs.return_ages,
        programme=Programme(species=inputs.programme.species),
        testing=inputs.testing,
    )


def read_returns(inputs: HatcheryInputs) -> Returns:
    """The observed returns, however they were entered."""
    return _read_returns(record_alone(inputs))


@lru_cache(maxsize=8)
def _read_returns(inputs: HatcheryInputs) -> Returns:
    validate(inputs, "counting", "programme.species")
    rows = read_rows(inputs, "observed")
    rows = rows.where(rows.filled("spawners"))
    if not len(rows):
        raise NoData("No row has a number of fish.", "observed", place=rows.spec.label)
    age, jack_age, cautions = _class_ages(inputs, rows)
    year, fish = _return_years(rows, age), rows["spawners"]
    keys = (
        np.nan_to_num(part).astype(int) for part in (year, age, np.where(np.isnan(year), rows["brood_year"], 0))
    )
    rows.forbid_repeats(combined(*keys), "age", "This year and age already have a row.")
    dated = np.isfinite(year)
    years = np.arange(int(year[dated].min()), int(year[dated].max()) + 1) if dated.any() else np.arange(0)
    ages = np.unique(age[np.isfinite(age) & (fish > 0)]).astype(int)
    counts, unaged = np.full((len(years), len(ages)), np.nan), np.full(len(years), np.nan)
    aged, ageless = np.isin(age, ages), dated & np.isnan(age)
    counts[np.searchsorted(years, year[aged]), np.searchsorted(ages, age[aged])] = fish[aged]
    unaged[np.searchsorted(years, year[ageless])] = fish[ageless]
    if not len(ages):  # no fish at any age is a count too
        unaged[np.isnan(unaged) & np.isin(years, year)] = 0
    elif inputs.counting.blank == "none":
        counts = _blanks_as_zero(counts, years, ages)
    counts, totals, shared = _with_unaged(counts, unaged, years)
    return Returns(
        years=years,
        ages=ages,
        counts=counts,
        totals=totals,
        brood_totals=dict(
            zip(rows["brood_year"][~dated].astype(int).tolist(), fish[~dated].tolist(), strict=True)
        ),
        jack_age=jack_age,
        cautions=(*cautions, *shared, *_with_catch(inputs.observed)),
    )


def youngest_adult(inputs: HatcheryInputs, ages: Array, jack_age: int | None = None) -> int:
    """As entered, or a year older than the record's jacks, or the species'. The oldest are always adults."""
    usual = jack_age + 1 if jack_age else species_of(inputs).youngest_adult
    given = inputs.counting.youngest_adult
    if given and len(ages) and given > max(ages):
        raise refuse(inputs, "counting.youngest_adult", f"No fish are that old: the oldest are {max(ages)}.")
    return given or int(min(usual, max(ages, default=usual)))


def adult_share(inputs: HatcheryInputs, shares: dict[int, float], jack_age: int | None = None) -> float:
    """Of a return with these shares by age. With none, every fish is an adult."""
    youngest = youngest_adult(inputs, np.array(list(shares)), jack_age)
    return 1 - sum(share for age, share in shares.items() if age < youngest)


def with_ages_filled(returns: Returns) -> Array:
    """The counts, with each year that was not aged shared out as the other years' fish were."""
    ageless = np.isfinite(returns.totals) & np.isnan(returns.counts).all(axis=1)
    return np.where(ageless[:, None], returns.totals[:, None] * returns.age_shares, returns.counts)


def has_returns(inputs: HatcheryInputs) -> bool:
    return any(cell is not None for cell in inputs.observed.cells("spawners"))


def has_own_returns(inputs: HatcheryInputs) -> bool:
    return has_returns(inputs) and inputs.observed.origin != "example"


def entered_ages(inputs: HatcheryInputs) -> dict[int, float]:
    """A programme's shares of the return by age, if it has any."""
    rows = read_rows(inputs, "return_ages", may_be_empty=True) if is_programme(inputs) else None
    if not rows:
        return {}
    rows.forbid_repeats(rows["age"], "age", "This age already has a row.")
    total = rows["share"].sum()
    if abs(total - 1) > _ROUNDING:
        raise rows.error(f"The shares add up to {percent(total)}, and must add up to 100%.")
    rows = rows.where(rows["share"] > 0)
    return dict(sorted(zip(rows["age"].astype(int).tolist(), (rows["share"] / total).tolist(), strict=True)))


def assumed_ages(inputs: HatcheryInputs) -> dict[int, float]:
    """For fish that were not aged: the shares as entered, or else the species'. Empty if there are neither."""
    return entered_ages(inputs) or species_of(inputs).age_shares


def read_runs(inputs: HatcheryInputs) -> Returns:
    """The returns; but where they come only every second year, as pinks often do, no run is not a poor run."""
    returns = read_returns(inputs)
    runs = returns.years[(returns.totals > 0) | (returns.counts > 0).any(axis=1)]
    ages = returns.ages.tolist() or assumed_ages(inputs)
    if len(runs) < _FEWEST_RUNS or (np.diff(runs) % 2).any() or any(age % 2 for age in ages):
        return returns
    years = np.arange(runs[0], returns.years[-1] + 1 + (returns.years[-1] - runs[0] + 1) % 2)
    is_run = (years - runs[0]) % 2 == 0
    counts, totals = np.full((len(years), len(returns.ages)), np.nan), np.full(len(years), np.nan)
    rows = years[is_run] - returns.years[0]
    counts[is_run], totals[is_run] = returns.counts[rows], returns.totals[rows]
    caution = (
        f"Fish came only in {'odd' if runs[0] % 2 else 'even'} years, so the others are taken to have no run."
    )
    cautions = (*returns.cautions, caution)
    return replace(returns, years=years, counts=counts, totals=totals, cautions=cautions, is_biennial=True)


def adults_by_year(inputs: HatcheryInputs) -> dict[int, float]:
    """Without jacks, in the years that have a whole count. If no fish was aged, the jacks' share is assumed."""
    returns = read_runs(inputs)
    if len(returns.ages):
        is_adult = returns.ages >= youngest_adult(inputs, returns.ages, returns.jack_age)
        adults = with_ages_filled(returns)[:, is_adult].sum(axis=1)
    else:
        adults = returns.totals * adult_share(inputs, assumed_ages(inputs))
    known = np.isfinite(adults)
    return dict(zip(returns.years[known].tolist(), adults[known].tolist(), strict=True))


def read_releases(inputs: HatcheryInputs) -> dict[int, float]:
    """Fish released, by brood year and in its order. A brood whose release is not known is absent."""
    rows = read_rows(inputs, "releases", may_be_empty=True)
    rows = rows.where(rows.filled("released"))
    rows.forbid_repeats(
        rows["brood_year"], "brood_year", "This brood already has a row. Add its release groups together."
    )
    return dict(sorted(zip(rows["brood_year"].astype(int).tolist(), rows["released"].tolist(), strict=True)))
