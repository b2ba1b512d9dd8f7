"""Survival by release date, in the water of a monitoring record."""

import numpy as np

from core.base.figure import FROM_ZERO, GREY, PERCENT_RANGE, Axis, Figure, Rule, Series, seconds
from core.base.page import Page
from core.base.result_table import ResultTable
from core.base.rows import Array
from core.base.view import View, provenance
from core.base.wording import percent
from core.gas.exposure import Releases, release_survival
from core.gas.inputs import GasInputs
from core.gas.pages.axes import SURVIVAL_AXIS, TDG_AXIS
from core.gas.pages.sections import FISH, FISH_MODEL, GAS_MODEL, READING_RULES, WHICH_READINGS, picked
from core.gas.pages.survival import band_name, days_text, led_by_safety, survival_text
from core.gas.record import day_text
from core.gas.safety import fish_note, is_shallow

_SLIGHTEST_GAIN, _SLIGHT_GAIN = 1e-4, 0.01  # in survival, from the worst date to the best
_RELEASE_AXIS = Axis("Release date", scale="time")
_ELAPSED_AXIS = Axis("Days since release", includes=FROM_ZERO)


def _release(found: Releases) -> str:
    return day_text(found.record.days[found.chosen])


def _elapsed_days(found: Releases) -> Array:
    return np.minimum(np.arange(len(found.dead) + 1) / 24, found.days)


def _best_date(found: Releases) -> str:
    survival = found.survival[0]
    best = int(np.nanargmax(survival))
    if (gain := survival[best] - np.nanmin(survival)) < _SLIGHTEST_GAIN:
        return ""
    slight = ", so in this model the date makes little difference" if gain < _SLIGHT_GAIN else ""
    return f" It is highest for {day_text(found.record.days[best])}, at {percent(survival[best], 4)}{slight}."


def _finding(found: Releases, inputs: GasInputs) -> str:
    as_read, low, high = found.survival[:, found.chosen]
    survival = survival_text(as_read, low=low, high=high, error=inputs.pool.tdg_error)
    if inputs.exposure.start is None:
        opening = f"Survival is lowest for a release on {_release(found)}:"
    else:
        opening = f"For a release on {_release(found)}, survival is"
    where = "held in place" if inputs.exposure.mode == "held" else "in the pool"
    return (
        f"{opening} {survival}, over {days_text(found.days)} {where}. "
        f"For the typical (median) date it is {percent(float(np.nanmedian(found.survival[0])), 4)}."
        f"{_best_date(found)}"
    )


def _survival_figure(found: Releases, error: float) -> Figure:
    dates, chosen = seconds(found.record.days), [found.chosen]
    as_read, low, high = 100 * found.survival
    return Figure(
        key="release_survival",
        name="By release date",
        title="Survival by release date",
        x=_RELEASE_AXIS,
        y=SURVIVAL_AXIS,
        series=(
            Series(band_name(error), dates, as_read, lower=low, upper=high, compared=True),
            Series(_release(found), dates[chosen], as_read[chosen], style="points", colour=GREY),
        ),
    )


def _coverage_figure(found: Releases, least_coverage: float) -> Figure:
    dates = seconds(found.record.days)
    return Figure(
        key="release_coverage",
        name="Data coverage",
        title="Share of each release's hours that have a reading",
        x=_RELEASE_AXIS,
        y=Axis("Hours with readings (%)", includes=PERCENT_RANGE),
        series=(Series("Coverage", dates, 100 * found.coverage, style="step", in_legend=False),),
        rules=(Rule("Readings needed", axis="y", value=100 * least_coverage),),
        in_report=False,
    )


def _mortality_figure(found: Releases) -> Figure:
    return Figure(
        key="exposure_mortality",
        name="One release",
        title=f"Deaths so far, after a release on {_release(found)}",
        x=_ELAPSED_AXIS,
        y=Axis("Smolts dead (%)", includes=FROM_ZERO),
        series=(Series("Dead", _elapsed_days(found), 100 * np.append(0, found.dead), in_legend=False),),
    )


def _gas_figure(found: Releases) -> Figure:
    tdg = np.append(found.tdg, found.tdg[-1])
    return Figure(
        key="exposure_tdg",
        name="Gas met",
        title=f"Gas that the fish meet after a release on {_release(found)}",
        x=_ELAPSED_AXIS,
        y=TDG_AXIS,
        series=(Series("Total dissolved gas", _elapsed_days(found), tdg, style="step", in_legend=False),),
        in_report=False,
    )


def _dates_table(found: Releases) -> ResultTable:
    as_read, low, high = 100 * found.survival
    columns = {
        "Release date": found.record.days.astype(str),
        "Survival (%)": as_read,
        "If the gas is higher (%)": low,
        "If the gas is lower (%)": high,
        "Hours with readings (%)": 100 * found.coverage,
    }
    return ResultTable.of("By date", columns, in_report=False)


def _view(inputs: GasInputs) -> View:
    found = release_survival(inputs)
    items = (
        _survival_figure(found, inputs.pool.tdg_error),
        _coverage_figure(found, inputs.exposure.least_coverage),
        _mortality_figure(found),
        _gas_figure(found),
        _dates_table(found),
    )
    notes = (fish_note(inputs), *provenance("Record", inputs.record))
    view = View(_finding(found, inputs), cautions=found.cautions, items=items, notes=notes)
    shallow = is_shallow(inputs.fish, found.water_depth_ft)
    return led_by_safety(view, inputs, float(np.nanmax(found.tdg)) if shallow else None)


_POOL = picked("Pool below the station", "pool", ("length_miles", "depth_ft", "speed_miles_per_day"))

PAGE = Page(
    key="gas.release",
    title="Release timing",
    purpose=(
        "Which release dates would have cost the most fish? "
        "It follows smolts, released on each day of a monitoring record, through the gas that was measured. "
        "For one level of gas and no record, use the Pool page."
    ),
    inputs=(_POOL, FISH, "exposure", "record", WHICH_READINGS, "display"),
    more_inputs=(GAS_MODEL, FISH_MODEL, READING_RULES, "species", "criteria"),
    view=_view,
)
