"""Cut-off time: how the h2 of survival depends on when survivors are counted."""

import math
from functools import partial

import numpy as np

from core.base.estimate import Estimate
from core.base.fields import with_values
from core.base.figure import FROM_ZERO, PERCENT_RANGE, Axis, Figure, Rule, Series
from core.base.page import Page
from core.base.progress import steps
from core.base.rows import Array, Factor
from core.base.view import View, provenance
from core.base.wording import counted
from core.heritability.cells import tanks_of
from core.heritability.cutoff import chosen_cutoff, lifetimes, time_of_death
from core.heritability.estimate import estimated
from core.heritability.inputs import METHODS, HeritabilityInputs, require_table
from core.heritability.matings import ANIMAL
from core.heritability.pages.finding import h2_finding
from core.heritability.pages.sections import ANIMAL_MODEL, METHOD, TEST, USE_TRIAL
from core.heritability.results import HeritabilityResult
from core.trial.clock import Clock
from core.trial.fates import Fates
from core.trial.record import read_trial

_SHARES_OF_DEATHS = np.linspace(0.08, 0.95, 10)  # where the curve is computed
_SCALES = {"liability": "Underlying resistance", "observed": "Living or dying"}
_MOST_STEPS = 300
_MOST_TANKS = 200
_MOST_TANKS_IN_LEGEND = 12


def cutoff_view(inputs: HeritabilityInputs, *, intervals: bool = True) -> View:
    """Without intervals it is a preview, with only the chosen cut-off."""
    require_table(inputs)
    (fates, clock), cutoff = lifetimes(inputs), chosen_cutoff(inputs)
    chosen = _at_cutoff(inputs, cutoff, intervals=intervals)
    times = _times_to_try(fates)
    curve = (
        {time: _at_cutoff(inputs, time, intervals=True) for time in steps(times)}
        if intervals
        else {cutoff: chosen}
    )
    x = Axis(clock.axis_label("Cut-off time"), includes=(0, *times[-1:]))
    rule = Rule("Cut-off", axis="x", value=cutoff)
    tank = tanks_of(read_trial(inputs).rows.where(fates.row))
    return View(
        h2_finding(chosen),
        cautions=chosen.cautions,
        items=(_h2_figure(curve, x, rule, intervals=intervals), _deaths_figure(fates, tank, clock, rule)),
        notes=(_method_note(chosen, fates), *provenance("Data", inputs.data)),
    )


def _at_cutoff(inputs: HeritabilityInputs, time: float, *, intervals: bool) -> HeritabilityResult:
    at_time = with_values(inputs, {"model.trait": "cutoff", "model.cutoff_time": time})
    return estimated(at_time, ("sire",) if intervals else ())


def _times_to_try(fates: Fates) -> list[float]:
    """None after survivors began to be removed, when the fish that are left are no longer a fair sample."""
    times = np.unique(time_of_death(fates, _SHARES_OF_DEATHS * fates.deaths))
    fair = times < fates.time.max() if fates.died.all() else times <= fates.take_down()[0]
    return [float(time) for time in times[fair]]


def _method_note(chosen: HeritabilityResult, fates: Fates) -> str:
    return (
        f"Method: {METHODS[chosen.method]}{', in the animal model' if chosen.design == ANIMAL else ''}. "
        f"{counted(fates.total - fates.deaths, 'fish was', 'fish were')} alive at "
        "the end. Choose the cut-off for a biological reason: picking the curve's peak overstates h²."
    )


def _h2_figure(curve: dict[float, HeritabilityResult], x: Axis, rule: Rule, *, intervals: bool) -> Figure:
    series = []
    for colour, scale in enumerate(_SCALES):
        estimates = [result.h2_on(scale) or Estimate(math.nan) for result in curve.values()]
        series.append(
            Series(
                f"{_SCALES[scale]}, {'with 95% interval' if intervals else 'more to come'}",
                list(curve),
                [h2.estimate for h2 in estimates],
                style="line" if intervals else "points",
                colour=colour,
                lower=[h2.lower for h2 in estimates] if intervals else None,
                upper=[h2.upper for h2 in estimates] if intervals else None,
            )
        )
    return Figure(
        key="h2_by_cutoff",
        name="h² by cut-off",
        title="Heritability of survival by cut-off time",
        x=x,
        y=Axis("Heritability, h²", includes=FROM_ZERO),
        series=tuple(series),
        rules=(rule,),
    )


def _percent_dead(fates: Fates, times: Array) -> Array:
    place = np.searchsorted(times, fates.time[fates.died])
    return 100 * np.cumsum(np.bincount(place, fates.fish[fates.died], len(times))) / fates.total


def _deaths_figure(fates: Fates, tank: Factor, clock: Clock, rule: Rule) -> Figure:
    times = np.unique(np.append(0, time_of_death(fates, np.linspace(0, fates.deaths, _MOST_STEPS))))
    tanks = {f"Tank {name}": tank.codes == code for code, name in enumerate(tank.names[:_MOST_TANKS])}
    series = tuple(
        Series(
            name,
            times,
            _percent_dead(fates[member], times),
            style="step",
            colour=colour,
            in_legend=len(tanks) <= _MOST_TANKS_IN_LEGEND,
        )
        for colour, (name, member) in enumerate((tanks or {"All fish": tank.codes < 0}).items())
    )
    return Figure(
        key="deaths_by_tank",
        name="Deaths by tank",
        title="Time to death in each tank",
        x=Axis(clock.axis_label(), includes=FROM_ZERO),
        y=Axis("Fish dead (%)", includes=PERCENT_RANGE),
        series=series,
        rules=(rule,),
    )


PAGE = Page(
    key="heritability.cutoff",
    title="Cut-off time",
    purpose="Does the heritability of survival depend on when you count the survivors? It needs each fish's "
    "time of death.",
    inputs=("data", USE_TRIAL, "trial", TEST),
    more_inputs=(METHOD, "mean_squares", "pedigree", ANIMAL_MODEL),
    view=cutoff_view,
    preview=partial(cutoff_view, intervals=False),
)
