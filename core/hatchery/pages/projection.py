"""Spawners, catch and gas survival, year by year."""

from dataclasses import replace

import numpy as np

from core.base.figure import AMBER, GREY, RED, SKY, Axis, Figure, Series
from core.base.page import Page
from core.base.result_table import ResultTable
from core.base.view import View
from core.base.wording import counted, fish, listed, percent, rounded
from core.hatchery.inputs import HatcheryInputs
from core.hatchery.pages.axes import BROOD_YEAR, CATCH, SPAWNERS, YEAR
from core.hatchery.pages.phrases import fit_notes, model_notes, offers, spawners, with_warning
from core.hatchery.pages.sections import SIMULATION, SPECIES_PRESETS, rest_of_model
from core.hatchery.projection import Projection, projected
from core.hatchery.returns import has_returns, read_releases, read_returns
from core.hatchery.risk import Ranges, simulated_ranges
from core.hatchery.stock import Stock

_SIMULATED = (
    "The line is for average survival at sea. The ranges are simulated, by letting it vary between broods."
)
_NEXT_FEW = 3  # years


def _next_years(stock: Stock, run: Projection, ranges: Ranges) -> str:
    first = stock.first_projected
    low, *_, high = ranges.spawners[:, first]
    spread = f" (90% range {fish(low)} to {fish(high)})" if fish(low) != fish(high) else ""
    later = range(first + 1, min(first + _NEXT_FEW, len(run.years)))
    years = (
        f"{spawners(run.spawners[first])} in {run.years[first]}{spread}",
        *(f"{fish(run.spawners[year])} in {run.years[year]}" for year in later),
    )
    return f"Expect {listed(years)}{', not counting jacks' if (run.jacks > 0).any() else ''}."


def _long_run(stock: Stock, run: Projection, ranges: Ranges) -> str:
    low, *_, high = ranges.spawners[:, -1]
    caught = f" and {fish(run.ocean_catch[-1] + run.river_catch[-1])} are caught" if stock.has_fishing else ""
    returning = counted(rounded(run.spawners[-1]), "spawner returns", "spawners return")
    start, end = percent(run.gas_survival[0]), percent(run.gas_survival[-1])
    return (
        f"In {run.years[-1]}, with average survival at sea, {returning} (90% range {fish(low)} to "
        f"{fish(high)}){caught}." + (f" Gas survival goes from {start} to {end}." if start != end else "")
    )


def _observed_series(stock: Stock) -> list[Series]:
    """A year in which an age was not counted is drawn as what was."""
    counts, whole = stock.observed[:, stock.is_spawned], np.isfinite(stock.observed_spawners)
    partial = np.isfinite(counts).any(axis=1) & ~whole
    return [
        Series(name, stock.years[years], np.nansum(counts[years], axis=1), style="points", colour=colour)
        for name, years, colour in (("Observed", whole, GREY), ("Observed, an age missing", partial, SKY))
        if years.any()
    ]


def _jack_series(inputs: HatcheryInputs, stock: Stock, run: Projection) -> list[Series]:
    series = (
        [Series("Jacks", run.years, run.jacks, style="dashed", colour=AMBER)] if (run.jacks > 0).any() else []
    )
    if has_returns(inputs):
        returns = read_returns(inputs)
        counts = returns.counts[:, returns.ages < stock.ages[stock.is_spawned][0]]
        if (seen := np.isfinite(counts).any(axis=1)).any():
            jacks = np.nansum(counts[seen], axis=1)
            series.append(Series("Jacks observed", returns.years[seen], jacks, style="points", colour=AMBER))
    return series


def _spawners_figure(inputs: HatcheryInputs, ranges: Ranges) -> Figure:
    stock, run = projected(inputs)
    # In observed years the line shows what the model would have said, so that the two can be compared.
    line = np.where(np.isfinite(run.predicted_spawners), run.predicted_spawners, run.spawners)
    shown = np.isfinite(line)
    model = Series(
        "Projected, with 90% range",
        run.years[shown],
        line[shown],
        lower=np.where(stock.is_projected, ranges.spawners[0], line)[shown],
        upper=np.where(stock.is_projected, ranges.spawners[-1], line)[shown],
        compared=True,
    )
    jacks = [
        replace(own, x=own.x[shown], y=own.y[shown]) if own.style == "dashed" else own
        for own in _jack_series(inputs, stock, run)
    ]
    return Figure(
        key="spawners",
        name="Spawners",
        title="Spawners at the hatchery",
        x=YEAR,
        y=SPAWNERS,
        series=(model, *_observed_series(stock), *jacks),
    )


def _age_figure(stock: Stock, run: Projection) -> Figure:
    shown = np.isfinite(run.spawners)
    tops = np.cumsum(run.spawners_by_age[shown], axis=1)
    feet = tops - run.spawners_by_age[shown]
    bars = tuple(
        Series(
            f"Age {run.ages[i]}", run.years[shown], tops[:, i], style="bars", colour=colour, lower=feet[:, i]
        )
        for colour, i in enumerate(np.flatnonzero(stock.is_spawned))
    )
    return Figure(
        key="spawners_by_age", name="By age", title="Spawners by age", x=YEAR, y=SPAWNERS, series=bars
    )


def _catch_figure(run: Projection) -> Figure:
    return Figure(
        key="catch",
        name="Catch",
        title="Catch of hatchery fish",
        x=YEAR,
        y=CATCH,
        series=(
            Series("Ocean catch", run.years, run.ocean_catch, compared=True),
            Series("River catch", run.years, run.river_catch, colour=RED),
        ),
    )


def _gas_figure(run: Projection, ranges: Ranges) -> Figure:
    survival = Series(
        "Gas survival, with 90% range",
        run.years,
        100 * run.gas_survival,
        lower=100 * ranges.gas_survival[0],
        upper=100 * ranges.gas_survival[-1],
        compared=True,
    )
    return Figure(
        key="gas_survival",
        name="Gas survival",
        title="Gas survival of each brood",
        x=BROOD_YEAR,
        y=Axis("Smolts surviving the gas (%)"),
        series=(survival,),
    )


def _year_table(stock: Stock, run: Projection, releases: dict[int, float]) -> ResultTable:
    adult_ages = np.flatnonzero(stock.is_spawned)
    columns = {"Year": run.years, "Spawners": run.spawners.round()}
    if len(adult_ages) > 1:
        columns |= {f"Age {run.ages[i]}": run.spawners_by_age[:, i].round() for i in adult_ages}
    if (run.jacks > 0).any():
        counted = stock.observed[:, ~stock.is_spawned].sum(axis=1)
        columns["Jacks"] = np.where(np.isfinite(counted), counted, run.jacks).round()
    columns["Smolts"] = run.smolts.round()
    if releases and not stock.past:
        columns["Released, by your records"] = np.array([releases.get(year, np.nan) for year in run.years])
    if stock.has_gas_loss:
        columns["Gas survival (%)"] = 100 * run.gas_survival
    if stock.has_fishing:
        columns |= {"Ocean catch": run.ocean_catch.round(), "River catch": run.river_catch.round()}
    return ResultTable.of(
        "By year",
        columns,
        note="Counts are those observed, where there are any. "
        "Smolts are those of the brood spawned in that year. A blank depends on broods before the first "
        "year: it is unknown, not zero.",
    )


def _start_notes(inputs: HatcheryInputs, stock: Stock) -> list[str]:
    if not stock.past:
        return []
    if not has_returns(inputs):
        return ["With no records of returns, the broods now at sea are taken to have had average survival."]
    year = stock.years[stock.past.next_year]
    start = f"{year} is the Forecast page's figure. " if np.isfinite(stock.past.forecast).any() else ""
    return [f"{start}Broods now at sea follow their releases, and what has come back of them so far."]


def view(inputs: HatcheryInputs) -> View:
    stock, run = projected(inputs)
    ranges = simulated_ranges(inputs)
    return View(
        with_warning(f"{_next_years(stock, run, ranges)} {_long_run(stock, run, ranges)}", inputs),
        cautions=(*run.cautions, *ranges.cautions),
        items=(
            _spawners_figure(inputs, ranges),
            *([_age_figure(stock, run)] if stock.is_spawned.sum() > 1 else []),
            *([_catch_figure(run)] if stock.has_fishing else []),
            *([_gas_figure(run, ranges)] if np.ptp(ranges.gas_survival) > 1e-9 else []),
            _year_table(stock, run, read_releases(inputs)),
        ),
        notes=(*fit_notes(inputs), " ".join((*_start_notes(inputs, stock), _SIMULATED)), *model_notes(inputs)),
        offers=offers(inputs),
    )


_EVERYDAY = ("programme", "return_ages", "smolts")

PAGE = Page(
    key="hatchery.projection",
    title="Projection",
    purpose="Projects the adults that will come back in the coming years, from the smolts that you release and "
    "the share that returns. Start from a species, or from your records.",
    inputs=_EVERYDAY,
    more_inputs=(*rest_of_model(*_EVERYDAY), SIMULATION),
    view=view,
    presets=SPECIES_PRESETS,
)
