"""What dose kills half the fish, and does that differ between stocks?"""

import math
from dataclasses import replace
from itertools import islice

import numpy as np

from core.base.estimate import Estimate
from core.base.figure import FROM_ZERO, PERCENT_RANGE, Axis, Figure, Rule, Series
from core.base.page import Page
from core.base.result_table import ResultTable
from core.base.view import View, provenance
from core.base.wording import listed, number, p_value, percent
from core.bioassay.dose.response import DoseGroup, DoseResponseResult, fit_dose_response
from core.bioassay.inputs import BioassayInputs
from core.bioassay.pages.trial import COUNTS, USE_TRIAL, is_a_dose_trial
from core.trial.doses import Doses

_MOST_NAMED, _MOST_IN_WORDS = 8, 3
_METHODS = {
    "probit": "Probit curve",
    "logit": "Logit curve",
    "spearman-karber": "Trimmed Spearman-Karber",
    "bracket": "Doses on either side",
    "none": "No estimate",
}


def _with_unit(label: str, doses: Doses) -> str:
    return f"{label} ({doses.unit})" if doses.unit else label


def _bounds(group: DoseGroup, doses: Doses) -> str:
    """Where the doses tested put an LC50 that has no limits."""
    above, below = (dose + doses.origin for dose in (group.lethal.above, group.lethal.below))
    if math.isnan(above):
        return "" if math.isnan(below) else f"{doses.text(below)} or less"
    return (
        f"{doses.text(above)} or more"
        if math.isnan(below)
        else f"between {number(above, 4)} and {doses.text(below)}"
    )


def _dose_text(group: DoseGroup, killed: float, doses: Doses) -> str:
    dose, why, digits = group.lc[killed], group.lethal.why, 4 if doses.is_gas else 3
    if killed == 50 and (bounds := _bounds(group, doses)):
        return f"{bounds} ({why})"
    if math.isnan(dose.estimate):
        if group.method != "none":
            why = (
                "it lies far outside the doses tested"
                if group.lethal.curve
                else f"only a curve gives it; {why}"
            )
        return f"not known ({why})"
    if math.isnan(dose.lower):
        return f"about {doses.text(dose.estimate, digits)} (no limits)"
    limits = f"{number(dose.lower, digits)} to {number(dose.upper, digits)}"
    return f"{doses.text(dose.estimate, digits)} (95% interval {limits})"


def _name(result: DoseResponseResult, killed: float) -> str:
    return f"LC{killed:g}" + (f" at {result.clock.text(result.time)}" if result.clock else "")


def _ratio_text(result: DoseResponseResult) -> str:
    name, potency = next(iter(result.potency.items()))
    if math.isnan(potency.ratio.lower):
        return ""
    verdict = "do not differ clearly" if potency.ratio.lower <= 1 <= potency.ratio.upper else "differ"
    return f" They {verdict}: {name} takes {potency.ratio.text(unit='times the dose')} of {result.reference}."


def _finding(result: DoseResponseResult, killed: float) -> str:
    groups, name = result.groups, _name(result, killed)
    texts = {own: _dose_text(group, killed, result.doses) for own, group in groups.items()}
    if len(groups) == 1:
        return f"The {name} is {next(iter(texts.values()))}."
    known = {own: g.lc[killed].estimate for own, g in groups.items() if not math.isnan(g.lc[killed].estimate)}
    if len(groups) <= _MOST_IN_WORDS or len(known) < 2:
        told = [f"{own}: {text}" for own, text in islice(texts.items(), _MOST_IN_WORDS)]
        told += [f"and {len(groups) - len(told)} more"] if len(groups) > len(told) else []
        return f"{name}. {'; '.join(told)}.{_ratio_text(result) if len(groups) == 2 and result.potency else ''}"
    low, high = min(known, key=known.__getitem__), max(known, key=known.__getitem__)
    unknown = [own for own in groups if own not in known]
    rest = f" The doses do not give it for {listed(unknown, 3)}." if unknown else ""
    return f"The {name} runs from {texts[low]} in {low} to {texts[high]} in {high}.{rest}"


def _curve_series(name: str, group: DoseGroup, colour: int, *, is_named: bool) -> list[Series]:
    tanks, curve = group.lethal.series.exposed, group.lethal.curve
    shares = 100 * tanks.dead / tanks.fish
    points = Series(
        f"{name}, tanks" if curve else name,
        tanks.dose,
        shares,
        style="points",
        colour=colour,
        in_legend=is_named and not curve,
    )
    if not curve:
        return [points]
    dose = np.geomspace(tanks.dose.min(), tanks.dose.max(), 60)
    middle, lower, upper = (100 * share for share in curve.band(dose))
    line = Series(name, dose, middle, colour=colour, in_legend=is_named)
    return [replace(line, lower=lower, upper=upper) if is_named else line, points]


def _curves_figure(result: DoseResponseResult) -> Figure:
    groups, is_named = result.groups, len(result.groups) <= _MOST_NAMED
    series = [
        part
        for colour, (name, group) in enumerate(groups.items())
        for part in _curve_series(name, group, colour, is_named=is_named)
    ]
    lost = {group.lethal.series.controls.share for group in groups.values()}
    when = f" at {result.clock.text(result.time)}" if result.clock else ""
    has_bands = any(own.lower is not None for own in series)
    label = (
        "Gas above saturation (percentage points)" if result.doses.is_gas else _with_unit("Dose", result.doses)
    )
    return Figure(
        key="dose_curves",
        name="Curves",
        title=f"Deaths{when} against dose{', with 95% bands' if has_bands else ''}",
        x=Axis(label, scale="log"),
        y=Axis("Dead (%)", includes=PERCENT_RANGE),
        series=tuple(series),
        rules=(Rule("Controls", axis="y", value=100 * max(lost)),) if len(lost) == 1 and max(lost) else (),
        caption="Each point is a tank, or tanks with the same result. "
        "Controls have no place on a logarithmic axis.",
    )


def _points(name: str, x: list[float], doses: list[Estimate], *, colour: int = 0, in_legend: bool) -> Series:
    known = [(at, dose) for at, dose in zip(x, doses, strict=True) if not math.isnan(dose.estimate)]
    return Series(
        name,
        np.array([at for at, _ in known]),
        np.array([dose.estimate for _, dose in known]),
        style="points",
        colour=colour,
        lower=np.array([np.fmin(dose.lower, dose.estimate) for _, dose in known]),
        upper=np.array([np.fmax(dose.upper, dose.estimate) for _, dose in known]),
        in_legend=in_legend,
    )


def _dose_axis(result: DoseResponseResult, killed: float) -> Axis:
    return Axis(_with_unit(f"LC{killed:g}", result.doses), scale="linear" if result.doses.is_gas else "log")


def _stocks_figure(result: DoseResponseResult, killed: float) -> Figure:
    doses = [group.lc[killed] for group in result.groups.values()]
    return Figure(
        key="dose_stocks",
        name=f"LC{killed:g}",
        title=f"{_name(result, killed)}, with 95% intervals",
        x=Axis("", categories=tuple(result.groups)),
        y=_dose_axis(result, killed),
        series=(_points(f"LC{killed:g}", list(range(len(doses))), doses, in_legend=False),),
        horizontal=True,
    )


def _time_figure(result: DoseResponseResult) -> Figure:
    assert result.clock
    series, is_named = [], 1 < len(result.groups) <= _MOST_NAMED
    for colour, (name, group) in enumerate(result.groups.items()):
        points = _points(
            name, list(group.over_time), list(group.over_time.values()), colour=colour, in_legend=is_named
        )
        series += [points] if len(points.x) else []
        if threshold := group.threshold:
            time = np.linspace(points.x[0], points.x[-1], 40)
            fitted = threshold.lc50 + threshold.rate / time
            series.append(
                Series(f"{name}, fitted", time, fitted, style="dashed", colour=colour, in_legend=False)
            )
    return Figure(
        key="dose_time",
        name="Over time",
        title="LC50 against time of exposure, with 95% intervals",
        x=Axis(result.clock.axis_label("Exposure"), includes=FROM_ZERO),
        y=_dose_axis(result, 50),
        series=tuple(series),
    )


def _doses_table(result: DoseResponseResult) -> ResultTable:
    rows = [
        (name, f"LC{killed:g}", _bounds(group, result.doses) or dose.estimate, dose.lower, dose.upper)
        for name, group in result.groups.items()
        for killed, dose in group.lc.items()
        if killed == 50 or (group.method != "none" and not math.isnan(dose.estimate))
    ]
    headers = ("Stock", "Level", _with_unit("Dose", result.doses), "Lower 95%", "Upper 95%")
    return ResultTable.of_rows("Lethal doses", headers, rows, "Of the fish that would have lived with no dose.")


def _fit_row(name: str, group: DoseGroup) -> tuple[object, ...]:
    series, curve = group.lethal.series, group.lethal.curve
    controls = 100 * series.controls.share if len(series.controls.fish) else None
    fit: tuple[float | None, ...] = (None,) * 6
    if curve:
        scatter = curve.heterogeneity
        fit = (curve.slope.estimate, curve.slope.se, scatter.chi2, scatter.df, scatter.p, scatter.factor)
    return (name, _METHODS[group.method], len(series.dose), controls, *fit)


def _fit_table(result: DoseResponseResult) -> ResultTable:
    return ResultTable.of_rows(
        "Fit",
        (
            "Stock",
            "Method",
            "Tanks",
            "Controls dead (%)",
            "Slope",
            "Its standard error",
            "Chi-square",
            "df",
            "p",
            "Variance multiplied by",
        ),
        [_fit_row(name, group) for name, group in result.groups.items()],
        "The slope is for a tenfold dose. Chi-square measures the scatter of tanks round the curve; "
        "where its p is under 0.15, the limits are widened.",
    )


def _potency_table(result: DoseResponseResult) -> ResultTable:
    ratios = result.potency.values()
    columns = {
        "Stock": list(result.potency),
        f"Times the dose of {result.reference}": [own.ratio.estimate for own in ratios],
        "Lower 95%": [own.ratio.lower for own in ratios],
        "Upper 95%": [own.ratio.upper for own in ratios],
        "Holds": ["All along the curves" if own.has_one_slope else "At the LC50" for own in ratios],
        "p": [own.parallelism and own.parallelism.p for own in ratios],
    }
    excess = " For gas, it is of the excess over saturation." if result.doses.is_gas else ""
    note = f"Above 1 is more tolerant.{excess} p tests whether the two slopes differ."
    return ResultTable.of("Potency", columns, note)


def _time_table(result: DoseResponseResult) -> ResultTable:
    assert result.clock
    rows: list[tuple[object, ...]] = []
    for name, group in result.groups.items():
        rows += [(name, time, own.estimate, own.lower, own.upper) for time, own in group.over_time.items()]
        rows += [(name, "Threshold", group.threshold.lc50, None, None)] if group.threshold else []
    return ResultTable.of_rows(
        "LC50 by time",
        (
            "Stock",
            result.clock.axis_label("Exposure"),
            _with_unit("LC50", result.doses),
            "Lower 95%",
            "Upper 95%",
        ),
        rows,
        "The threshold is L in LC50 = L + K/time. It is an extrapolation, and has no limits "
        "because the checks share their fish.",
    )


def _notes(result: DoseResponseResult) -> list[str]:
    by_method: dict[str, list[str]] = {}
    for name, group in result.groups.items():
        fit = group.lethal
        trim = f" ({percent(fit.trim)} trim)" if fit.trim > 0 else ""
        limits = " with Fieller's limits" if fit.curve and fit.method != "none" else ""
        by_method.setdefault(f"{_METHODS[fit.method]}{trim}{limits}, as {fit.why}.", []).append(name)
    notes = [f"{listed(names, 4)}: {text}" if len(by_method) > 1 else text for text, names in by_method.items()]
    if any(group.lethal.series.controls.share for group in result.groups.values()):
        notes.append("Deaths among controls are allowed for.")
    if test := result.parallelism:
        verdict = "differ" if test.p < 0.05 else "do not differ clearly"
        notes.append(
            f"The slopes {verdict} (deviance {number(test.deviance)} on {test.df} df, {p_value(test.p)})."
        )
    if result.doses.is_gas:
        notes.append("The dose is the gas above saturation.")
    return [" ".join(notes)]


def dose_view(inputs: BioassayInputs) -> View:
    result, killed = fit_dose_response(inputs), float(inputs.dose.percent)
    groups = result.groups.values()
    has_doses = any(not math.isnan(group.lc[killed].estimate) for group in groups)
    has_times = any(not math.isnan(own.estimate) for group in groups for own in group.over_time.values())
    items: list[Figure | ResultTable] = [_curves_figure(result)]
    items += [_stocks_figure(result, killed)] if len(groups) > 1 and has_doses else []
    items += [_time_figure(result)] if has_times else []
    items += [_doses_table(result), *([_potency_table(result)] if result.potency else [])]
    items += [*([_time_table(result)] if has_times else []), _fit_table(result)]
    return View(
        _finding(result, killed),
        cautions=result.cautions,
        items=tuple(items),
        notes=(*_notes(result), *provenance("Data", inputs.data)),
    )


PAGE = Page(
    key="bioassay.dose",
    title="Dose and response",
    purpose="Finds the dose that kills half the fish (the LC50), or any other share, "
    "and compares stocks by it, "
    "from tanks held at several doses, concentrations or gas levels.",
    inputs=("data", USE_TRIAL, "dose", "counting"),
    more_inputs=("trial", COUNTS),
    view=dose_view,
    leads=is_a_dose_trial,
    called_for=is_a_dose_trial,
)
