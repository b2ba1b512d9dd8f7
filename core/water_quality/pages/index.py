"""Water quality: the fish and wildlife index and the CCME index of the samples."""

import numpy as np

from core.base.errors import InputError
from core.base.figure import FROM_ZERO, PERCENT_RANGE, Axis, Figure, Rule, Series, seconds
from core.base.page import Page
from core.base.result_table import ResultTable
from core.base.rows import Array
from core.base.view import View, provenance
from core.base.wording import counted, listed, number
from core.water_quality.ccme import CcmeIndex, ccme_index
from core.water_quality.fish_wildlife import FishWildlifeIndex, indexed
from core.water_quality.inputs import PARAMETERS, WaterQualityInputs
from core.water_quality.summary import index_summary

_DATE = Axis("Date", scale="time")
_INDEX = Axis("Index (0 to 100)", includes=(50, 100))
_MOST_SITES_DRAWN = 8


def _reasons(result: FishWildlifeIndex) -> Array:
    """What pulls each sample down most."""
    zeroed_by = np.array(result.zeroed_by)
    if not result.points_lost:
        return zeroed_by
    names = np.array([PARAMETERS[key] for key in result.points_lost])
    costliest = np.argmax(np.nan_to_num(list(result.points_lost.values()), nan=-1), axis=0)
    return np.where(zeroed_by != "", zeroed_by, names[costliest])


def _causes_figure(result: FishWildlifeIndex, reasons: Array) -> Figure:
    x = seconds(result.dates)
    names, counts = np.unique(reasons, return_counts=True)
    return Figure(
        key="index_causes",
        name="Index",
        title="Fish and wildlife index, marked by what pulls each sample down most",
        x=_DATE,
        y=_INDEX,
        series=tuple(
            Series(str(name), x[reasons == name], result.by_sample[reasons == name], style="points", colour=i)
            for i, name in enumerate(names[np.argsort(-counts, kind="stable")])
        ),
    )


def _points_lost_figure(result: FishWildlifeIndex) -> Figure:
    lost = {PARAMETERS[key]: np.nanmean(points) for key, points in result.points_lost.items()}
    order = sorted(lost, key=lambda name: -lost[name])
    heights = [lost[name] for name in order]
    return Figure(
        key="points_lost",
        name="Points lost",
        title="What each parameter costs, where it was measured",
        x=Axis("", categories=tuple(order), inverted=True),
        y=Axis("Mean index points lost", includes=FROM_ZERO),
        series=(Series("Points lost", np.arange(len(order)), heights, style="bars", in_legend=False),),
        horizontal=True,
    )


def _sites_figure(result: FishWildlifeIndex, reasons: Array) -> Figure | None:
    x, sites = seconds(result.dates), np.array(result.sites)
    names = dict.fromkeys(result.sites)
    if not 1 < len(names) <= _MOST_SITES_DRAWN:
        return None
    groups = {name or "Samples": sites == name for name in names}
    return Figure(
        key="index_sites",
        name="Sites",
        title="Fish and wildlife index by site",
        x=_DATE,
        y=_INDEX,
        series=tuple(
            Series(
                name, x[own], result.by_sample[own], style="points", colour=i, point_names=tuple(reasons[own])
            )
            for i, (name, own) in enumerate(groups.items())
        ),
    )


def _toxicity_figure(result: FishWildlifeIndex) -> Figure | None:
    tested = np.isfinite(result.total_toxicity)
    if not tested.any():
        return None
    return Figure(
        key="toxicity",
        name="Toxicity",
        title="Total toxicity",
        x=_DATE,
        y=Axis("Sum of concentration ÷ permissible level", includes=FROM_ZERO),
        series=(
            Series("Samples", seconds(result.dates[tested]), result.total_toxicity[tested], style="points"),
        ),
        rules=(Rule("Toxic above", axis="y", value=1),),
    )


def _samples_table(result: FishWildlifeIndex, reasons: Array) -> ResultTable:
    columns = {
        "Date": result.dates.astype(str),
        "Site": result.sites,
        "Index": result.by_sample,
        "Weight measured (%)": 100 * result.weight_measured,
        "Pulled down by": reasons,
        "Total toxicity": result.total_toxicity,
    }
    lost = {f"Lost to {PARAMETERS[key]}": points for key, points in result.points_lost.items()}
    return ResultTable.of(
        "Samples", columns | lost, "A blank under a parameter means that the sample lacks it.", in_report=False
    )


def _fish_wildlife_part(inputs: WaterQualityInputs) -> View:
    result = indexed(inputs)
    reasons = _reasons(result)
    items = (
        _causes_figure(result, reasons),
        _points_lost_figure(result),
        _sites_figure(result, reasons),
        _toxicity_figure(result),
        _samples_table(result, reasons),
    )
    return View(
        index_summary(result),
        cautions=result.cautions,
        items=tuple(item for item in items if item is not None),
        notes=(*result.notes, *provenance("Curves", inputs.curves)),
    )


def _ccme_figure(result: CcmeIndex) -> Figure:
    years = list(result.by_year)
    return Figure(
        key="ccme",
        name="CCME by year",
        title="CCME index of each year's samples",
        x=Axis("Year", scale="whole", includes=(years[0] - 1, years[-1] + 1)),
        y=Axis("CCME index (0 to 100)", includes=PERCENT_RANGE),
        series=(Series("CCME index", years, list(result.by_year.values()), style="points"),),
        rules=(
            Rule("Good", axis="y", value=80),
            Rule("Fair", axis="y", value=65),
            Rule("Marginal", axis="y", value=45),
        ),
        in_report=len(years) > 2,
    )


def _ccme_table(result: CcmeIndex) -> ResultTable:
    return ResultTable.of_rows(
        "CCME tests",
        ("Variable", "Tests", "Failed"),
        [(name, *counts) for name, counts in result.tests.items()],
        f"Scope F1 = {number(result.scope)}, frequency F2 = {number(result.frequency)}, "
        f"amplitude F3 = {number(result.amplitude)}.",
    )


def _broken(result: CcmeIndex) -> str:
    """The guidelines that failed, the most often first."""
    ranked = sorted(result.tests.items(), key=lambda item: -item[1][1] / item[1][0])
    broken = [f"{name} ({failed:,} of {counted(tests, 'test')})" for name, (tests, failed) in ranked if failed]
    return f"Guidelines broken: {listed(broken, 3)}." if broken else "No tested guideline was broken."


def _ccme_finding(result: CcmeIndex) -> str:
    variables = counted(len(result.tests), "variable")
    untested = f"; {counted(len(result.untested), 'guideline is', 'guidelines are')} untested"
    rating = result.rating if result.has_enough else "too few results to rate"
    return (
        f"The CCME index is {number(result.index)} ({rating}), from {variables}"
        f"{untested if result.untested else ''}. {_broken(result)}"
    )


def _ccme_part(inputs: WaterQualityInputs) -> View:
    result = ccme_index(inputs)
    limits = () if result.own_limits else provenance("CCME guidelines", inputs.guidelines)
    return View(
        _ccme_finding(result),
        cautions=result.cautions,
        items=(_ccme_figure(result), _ccme_table(result)),
        notes=(*result.notes, *limits),
    )


def view(inputs: WaterQualityInputs) -> View:
    """Both indices, or the one that the samples allow."""
    parts, errors = [], []
    for build in (_fish_wildlife_part, _ccme_part):
        try:
            parts.append(build(inputs))
        except InputError as error:
            errors.append(error)
    if not parts:
        raise errors[0]
    cautions = (*map(str, errors), *(caution for part in parts for caution in part.cautions))
    notes = (*(note for part in parts for note in part.notes), *provenance("Samples", inputs.samples))
    return View(
        " ".join(part.finding for part in parts),
        cautions=tuple(dict.fromkeys(cautions)),
        items=tuple(item for part in parts for item in part.items),
        notes=tuple(dict.fromkeys(notes)),
    )


PAGE = Page(
    key="water_quality.index",
    title="Water quality",
    purpose=(
        "How good the water is for fish, from 0 to 100, and what pulls it down. "
        "It takes laboratory results, a field sheet, a logger's file or an agency's download."
    ),
    inputs=("samples", "sampling", "guidelines"),
    more_inputs=("toxicants", "weights", "curves"),
    view=view,
)
