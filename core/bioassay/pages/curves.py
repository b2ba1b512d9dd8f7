"""How quickly did each stock and each tank die?"""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import islice

import numpy as np

from core.base.errors import NoData
from core.base.fields import with_values
from core.base.figure import FROM_ZERO, PERCENT_RANGE, Axis, Figure, Rule, Series
from core.base.page import Page
from core.base.result_table import ResultTable
from core.base.view import View, provenance
from core.base.wording import number
from core.bioassay.compare import without_contrasts
from core.bioassay.inputs import FITS, BioassayInputs, Settings
from core.bioassay.pages.trial import USE_TRIAL, compared_noun, log_rank_note
from core.bioassay.results import BioassayResult, Mortality
from core.trial.clock import Clock
from core.trial.settings import is_timed

_MOST_NAMED, _MOST_TANKS, _MOST_IN_WORDS = 8, 300, 4


def _time_text(group: Mortality, clock: Clock) -> str:
    time, last = group.effective_time, float(group.curve.time[-1])
    if math.isnan(time.estimate):
        return f"not reached by {clock.text(last)}"
    value = clock.text(time.estimate).removeprefix("time ")
    if math.isnan(time.lower) or not group.curve.survival[np.searchsorted(group.curve.time, time.lower)]:
        return value
    if time.lower == time.upper:
        return f"{value} (both 95% limits fall on that check)"
    upper = f"beyond {number(last)}" if math.isnan(time.upper) else number(time.upper)
    return f"{value} (95% interval {number(time.lower)} to {upper})"


def _finding(result: BioassayResult, settings: Settings, clock: Clock) -> str:
    told = [
        f"{name}: {_time_text(group, clock)}" for name, group in islice(result.groups.items(), _MOST_IN_WORDS)
    ]
    more = [f"and {len(result.groups) - len(told)} more"] if len(result.groups) > len(told) else []
    return f"Time to {settings.percentile:g}% mortality (ET{settings.percentile:g}). {'; '.join(told + more)}."


def _steps(items: Iterable[tuple[str, int, Mortality]], *, bands: bool, named: bool) -> list[Series]:
    series, seen = [], set()
    for name, colour, mortality in items:
        curve = mortality.curve
        upper, lower = (
            100 * (1 - np.where(np.isnan(limit), curve.survival, limit)) for limit in curve.limits()
        )
        series.append(
            Series(
                name,
                curve.time,
                100 * (1 - curve.survival),
                style="step",
                colour=colour,
                lower=lower if bands else None,
                upper=upper if bands else None,
                in_legend=named and name not in seen,
            )
        )
        seen.add(name)
    return series


def _fits(groups: Mapping[str, Mortality]) -> list[Series]:
    return [
        Series(
            f"{name}, fitted",
            times,
            100 * group.fitted.dead_by(times),
            style="dashed",
            colour=colour,
            in_legend=False,
        )
        for colour, (name, group) in enumerate(groups.items())
        if group.fitted
        for times in [np.linspace(0, group.curve.time[-1], 120)]
    ]


def _figure(
    key: str, name: str, title: str, *, series: list[Series], settings: Settings, clock: Clock
) -> Figure:
    return Figure(
        key=key,
        name=name,
        title=title,
        x=Axis(clock.axis_label(), includes=FROM_ZERO),
        y=Axis("Dead, corrected for controls (%)" if settings.control else "Dead (%)", includes=PERCENT_RANGE),
        series=tuple(series),
        rules=(Rule("", axis="y", value=settings.percentile),),
    )


def _at_risk(groups: Mapping[str, Mortality]) -> tuple[Series, ...]:
    """At up to seven round times."""
    last = max(float(group.curve.time[-1]) for group in groups.values())
    if not last:
        return ()
    sizes = 10 ** math.floor(math.log10(last / 6)) * np.array([1, 2, 5, 10])
    step = sizes[sizes >= last / 6.5][0]
    times = np.round(step * np.arange(math.floor(last / step + 1e-9) + 1), 9)
    return tuple(
        Series(name, times, np.round(group.curve.at_risk_at(times)).astype(int), colour=colour)
        for colour, (name, group) in enumerate(groups.items())
    )


def _stock_figure(result: BioassayResult, settings: Settings, clock: Clock, *, name: str) -> Figure:
    few = len(result.groups) <= _MOST_NAMED
    bands, fits = few and bool(result.counts), _fits(result.groups) if few else []
    stocks = ((stock, colour, group) for colour, (stock, group) in enumerate(result.groups.items()))
    title = f"Cumulative mortality{', with 95% bands' if bands else ''}{' (fits dashed)' if fits else ''}"
    figure = _figure(
        "stock_curves",
        name,
        title,
        series=_steps(stocks, bands=bands, named=few) + fits,
        settings=settings,
        clock=clock,
    )
    return replace(figure, under_axis=_at_risk(result.groups)) if bands else figure


def _tank_figure(result: BioassayResult, settings: Settings, clock: Clock) -> Figure:
    colour = {name: code for code, name in enumerate(result.groups)}
    tanks = ((stock, colour[stock], tank) for (stock, _), tank in islice(result.tanks.items(), _MOST_TANKS))
    series = _steps(tanks, bands=False, named=len(colour) <= _MOST_NAMED)
    return _figure(
        "tank_curves",
        "Tanks",
        "Cumulative mortality in each tank",
        series=series,
        settings=settings,
        clock=clock,
    )


def _time_row(mortality: Mortality) -> tuple[object, ...]:
    """A time that was not reached is known to lie after the last check."""
    time, fitted, counted = mortality.effective_time, mortality.fitted_time, not math.isnan(mortality.fish)
    later = f"over {number(mortality.curve.time[-1], 4)}"
    # Once every fish is dead the band ends, and a limit that it had not reached is unknown, not late.
    unreached = later if counted and mortality.curve.survival[-1] > 0 else None
    limits = [unreached if math.isnan(limit) else limit for limit in (time.lower, time.upper)]
    estimate = later if math.isnan(time.estimate) else time.estimate
    counts = [round(count) if counted else None for count in (mortality.fish, mortality.deaths)]
    return (
        *counts,
        estimate,
        limits[0],
        None if limits[0] == later else limits[1],
        fitted.estimate,
        fitted.lower,
        fitted.upper,
    )


def _time_table(
    keys: tuple[str, ...], items: Mapping[tuple[str, ...], Mortality], settings: Settings, clock: Clock
) -> ResultTable:
    et = f"ET{settings.percentile:g}"
    fitted = (
        (f"Fitted {et}", "Fitted lower", "Fitted upper") if any(own.fitted for own in items.values()) else ()
    )
    return ResultTable.of_rows(
        f"{et} by {keys[-1].lower()}",
        (*keys, "Fish", "Deaths", clock.axis_label(et), "Lower 95%", "Upper 95%", *fitted),
        [(*key, *_time_row(mortality)) for key, mortality in items.items()],
        f"The {et} is the first time that mortality reaches that share; "
        "where the curve rests exactly on it, the midpoint of the rest.",
    )


def _share_row(group: Mortality, time: float) -> tuple[float, ...]:
    """With none dead, or all, Greenwood's formula gives no interval, so the limit is the exact binomial one."""
    share = group.curve.dead_at(time)
    limits = (share.lower, share.upper)
    if share.estimate in (0, 1) and not math.isnan(group.fish):
        edge = 0.025 ** (1 / group.fish)
        limits = (edge, 1.0) if share.estimate else (0.0, 1 - edge)
    return (100 * share.estimate, 100 * limits[0], 100 * limits[1])


def _share_table(result: BioassayResult, clock: Clock, heading: str) -> ResultTable:
    rows = [
        (name, time, *_share_row(group, time)) for name, group in result.groups.items() for time in result.times
    ]
    return ResultTable.of_rows(
        "Share dead", (heading, clock.axis_label(), "Dead (%)", "Lower 95%", "Upper 95%"), rows
    )


def _notes(result: BioassayResult, settings: Settings) -> list[str]:
    parts = {
        "Kaplan-Meier curves with Greenwood bands.": True,
        f"{FITS.get(settings.fit)} fits by likelihood.": settings.fit != "none",
        "Point at a curve to see its name.": len(result.groups) > _MOST_NAMED,
        f"The plot of tanks shows the first {_MOST_TANKS}.": len(result.tanks) > _MOST_TANKS,
    }
    test = [log_rank_note(result.log_rank)] if result.log_rank else []
    return [" ".join([*(text for text, applies in parts.items() if applies), *test])]


def curves_view(inputs: BioassayInputs) -> View:
    if not is_timed(inputs):
        raise NoData(
            "Curves need mortality over time: a time or date for each fish, or counts at each check.", "data"
        )
    settings = inputs.settings
    # Curves are of mortality, whatever the other page compares.
    result = without_contrasts(
        with_values(inputs, {"settings.measure": "auto"}) if settings.measure == "value" else inputs
    )
    clock = result.clock
    assert clock is not None
    noun = compared_noun(inputs)
    heading = noun.one.title()
    return View(
        _finding(result, settings, clock),
        cautions=result.cautions,
        items=(
            _stock_figure(result, settings, clock, name=noun.many.title()),
            _tank_figure(result, settings, clock),
            _time_table((heading,), {(name,): group for name, group in result.groups.items()}, settings, clock),
            _time_table(
                (heading, "Tank"), {(*key,): tank for key, tank in result.tanks.items()}, settings, clock
            ),
            _share_table(result, clock, heading),
        ),
        notes=(*_notes(result, settings), *provenance("Data", inputs.data)),
    )


PAGE = Page(
    key="bioassay.curves",
    title="Mortality curves",
    purpose="Shows how quickly each stock and each tank died, and the time to 50% mortality, "
    "from a trial checked over time.",
    inputs=("data", USE_TRIAL, "trial", "settings"),
    more_inputs=("times",),
    view=curves_view,
)
