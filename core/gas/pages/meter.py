"""The raceway check: readings of a gas meter, each against the limit for its place."""

from collections.abc import Sequence

import numpy as np

from core.base.figure import BLACK, BLUE, GREY, RED, Axis, Figure, Rule, Series, seconds
from core.base.page import Page
from core.base.result_table import ResultTable
from core.base.units import Unit
from core.base.view import View, provenance
from core.base.wording import counted, listed, number
from core.gas.inputs import GasInputs
from core.gas.pages.axes import DATE_AXIS, TDG_AXIS
from core.gas.pages.sections import picked
from core.gas.raceway import (
    AIR,
    DANGEROUSLY_LOW,
    METER_ERROR_MMHG,
    NITROGEN,
    OXYGEN,
    TOO_HIGH,
    RacewayCheck,
    Verdict,
    check_raceways,
)
from core.gas.record import day_text
from core.gas.remedies import likely_causes
from core.gas.safety import BIOASSAYS
from core.gas.tables import KINDS, RIVER

_MOST_PLACES = 24  # on one axis
_MOST_LINES = 8
_BIOASSAYS_FROM_TDG = 110
_EXCESS = {NITROGEN: "mostly nitrogen", OXYGEN: "mostly oxygen", AIR: "both nitrogen and oxygen, as in air"}


def _level(verdict: Verdict) -> str:
    """With enough decimals to show on which side of the limit it lies."""
    decimals = 2 if 0 < abs(verdict.margin) < 0.05 else 1
    when = "" if np.isnat(verdict.time) else f" on {day_text(verdict.time)}"
    return f"{verdict.tdg:.{decimals}f}% ± {verdict.tdg_error:.1f}{when}, against {verdict.criterion.text}"


def _oxygen_clause(check: RacewayCheck) -> str:
    states = {one.oxygen_state for one in check.verdicts if one.is_latest}
    return next((f", but oxygen is {state}" for state in (DANGEROUSLY_LOW, TOO_HIGH) if state in states), "")


def _verdict_sentence(check: RacewayCheck) -> str:
    latest = check.latest
    worst, over = latest[0], sum(one.is_over for one in latest)
    if len(latest) == 1 and over:
        return f"{worst.place} is over the limit for dissolved gas: {_level(worst)}."
    if len(latest) == 1:
        return f"{worst.place} is within the limit for dissolved gas{_oxygen_clause(check)}: {_level(worst)}."
    if over:
        which = (
            f"{over} of {len(latest)} places {'is' if over == 1 else 'are'} over the limit for dissolved gas"
        )
        return f"{which}{':' if over == 1 else '; the worst is'} {worst.place}, at {_level(worst)}."
    return (
        f"{'Both' if len(latest) == 2 else f'All {len(latest)}'} places are within the limit for dissolved "
        f"gas{_oxygen_clause(check)}; the closest to it is {worst.place}, at {_level(worst)}."
    )


def _depth_sentence(verdict: Verdict, unit: Unit) -> str:
    needed, depth = (
        f"{number(unit.shown(feet), 2)} {unit.symbol}"
        for feet in (verdict.compensation_depth_ft, verdict.depth_ft)
    )
    if verdict.is_deep_enough is None:
        return f"Fish would have to stay below {needed} for depth to make up for it."
    if verdict.is_deep_enough:
        return f"At {depth} deep, the water protects only the fish that stay below {needed}."
    return (
        f"At {depth} deep, the water is too shallow to make up for it: that takes {needed}, and fish on the "
        f"bottom still feel {verdict.tdg_at_bottom:.1f}%."
    )


def _gas_sentence(check: RacewayCheck, verdict: Verdict) -> str:
    if not verdict.excess_gas:
        readings = check.readings
        needed = {
            "barometer": readings.barometric_mmhg,
            "temperature": readings.temperature_c,
            "oxygen": np.fmax(readings.oxygen, readings.oxygen_mg_l),
        }
        lacking = listed(name for name, values in needed.items() if np.isnan(values[verdict.row]))
        return f"With the {lacking}, this would show which gas is in excess." if lacking else ""
    nitrogen, oxygen = check.readings.nitrogen_argon[verdict.row], check.readings.oxygen[verdict.row]
    return f"The excess is {_EXCESS[verdict.excess_gas]} (nitrogen {nitrogen:.0f}%, oxygen {oxygen:.0f}%)."


def _finding(check: RacewayCheck, depth: Unit) -> str:
    worst, sentences = check.latest[0], [_verdict_sentence(check)]
    if worst.tdg > 100 + worst.tdg_error:
        sentences.append(_depth_sentence(worst, depth))
        if worst.is_over or worst.excess_gas:
            sentences.append(_gas_sentence(check, worst))
    return " ".join(filter(None, sentences))


def _rules(verdicts: Sequence[Verdict]) -> tuple[Rule, ...]:
    names = {one.criterion.limit: "River" if one.kind == RIVER else "Hatchery" for one in verdicts}
    return tuple(Rule(f"{names[limit]}, {limit:g}%", axis="y", value=limit) for limit in sorted(names))


def _place_axis(verdicts: Sequence[Verdict]) -> Axis:
    return Axis("", categories=tuple(one.place for one in verdicts))


def _limits_figure(latest: Sequence[Verdict]) -> Figure:
    places = np.arange(len(latest))
    tdg, error = np.array([(one.tdg, one.tdg_error) for one in latest]).T
    over = np.array([one.is_over for one in latest])
    groups = (("Over its limit", over, RED), ("Within its limit", ~over, BLUE))
    return Figure(
        key="meter_limits",
        name="Verdict",
        title="The latest reading at each place, with the meter's error",
        x=_place_axis(latest),
        y=TDG_AXIS,
        series=tuple(
            Series(
                name,
                places[chosen],
                tdg[chosen],
                style="points",
                colour=colour,
                lower=(tdg - error)[chosen],
                upper=(tdg + error)[chosen],
            )
            for name, chosen, colour in groups
            if chosen.any()
        ),
        rules=_rules(latest),
    )


def _history_figure(check: RacewayCheck) -> Figure | None:
    """None until some place has been read at two times."""
    by_place: dict[str, list[Verdict]] = {one.place: [] for one in check.latest}
    for one in sorted((one for one in check.verdicts if not np.isnat(one.time)), key=lambda one: one.time):
        by_place[one.place].append(one)
    if not any(own and own[0].time < own[-1].time for own in by_place.values()):
        return None
    drawn = [(place, own) for place, own in by_place.items() if own]
    series = []
    for rank, (place, own) in enumerate(drawn[:_MOST_PLACES]):
        times, tdg = seconds(np.array([one.time for one in own])), [one.tdg for one in own]
        colour = rank if rank < _MOST_LINES else GREY
        series.append(Series(place, times, tdg, style="points", colour=colour, in_legend=rank < _MOST_LINES))
        if len(own) > 1:
            series.append(Series(f"{place}, joined", times, tdg, colour=colour, in_legend=False))
    title = "Readings over time, by place"
    return Figure(
        key="meter_history",
        name="Over time",
        title=title if len(drawn) <= _MOST_PLACES else f"{title} (the {_MOST_PLACES} worst)",
        x=DATE_AXIS,
        y=TDG_AXIS,
        series=tuple(series),
        rules=_rules(check.verdicts),
    )


def _gases_figure(check: RacewayCheck, latest: Sequence[Verdict]) -> Figure | None:
    readings, rows = check.readings, [one.row for one in latest]
    if np.isnan(readings.nitrogen_argon[rows]).all():
        return None
    gases = (
        ("Total gas", readings.tdg, BLACK),
        ("Nitrogen and argon", readings.nitrogen_argon, RED),
        ("Oxygen", readings.oxygen, BLUE),
    )
    return Figure(
        key="meter",
        name="Which gas",
        title="Saturation of each gas",
        x=_place_axis(latest),
        y=Axis("Saturation (%)", includes=(100,)),
        series=tuple(
            Series(name, np.arange(len(rows)) + 0.1 * (i - 1), values[rows], style="points", colour=colour)
            for i, (name, values, colour) in enumerate(gases)
        ),
        rules=(Rule("Saturated", axis="y", value=100),),
    )


def _heating_figure(check: RacewayCheck, inputs: GasInputs) -> Figure | None:
    warmed = [one for one in check.latest if np.isfinite(check.readings.temperature_c[one.row])][:_MOST_LINES]
    if not warmed:
        return None
    unit, rises = inputs.unit("warming"), np.linspace(0, max(10, inputs.checks.warming_c), 21)
    heated = check.readings.tdg_heated(rises[:, None])
    return Figure(
        key="heating",
        name="If heated",
        title="Gas if the water is heated without degassing",
        x=Axis(f"Rise in temperature ({unit.symbol})"),
        y=TDG_AXIS,
        series=tuple(
            Series(one.place, unit.shown(rises), heated[:, one.row], colour=i) for i, one in enumerate(warmed)
        ),
        rules=_rules(warmed),
        in_report=False,
    )


def _filled(columns: dict[str, Sequence[object]]) -> dict[str, Sequence[object]]:
    """Without the columns that no reading fills."""
    return {
        header: cells
        for header, cells in columns.items()
        if any(cell not in ("", None) and cell == cell for cell in cells)
    }


def _verdict_columns(verdicts: Sequence[Verdict], depth: Unit) -> dict[str, Sequence[object]]:
    return {
        "Place": [one.place for one in verdicts],
        "Date": [one.time.item() for one in verdicts],
        "Total gas (%)": [one.tdg for one in verdicts],
        "Limit (%)": [one.criterion.limit for one in verdicts],
        "Verdict": ["Over" if one.is_over else "Within" for one in verdicts],
        f"Depth ({depth.symbol})": [depth.shown(one.depth_ft) for one in verdicts],
        f"Depth needed ({depth.symbol})": [
            round(depth.shown(one.compensation_depth_ft), 2) for one in verdicts
        ],
        "Gas in excess": [one.excess_gas for one in verdicts],
        "Oxygen warning": [one.oxygen_state for one in verdicts],
    }


def _places_table(check: RacewayCheck, depth: Unit) -> ResultTable:
    note = "The depth needed is the compensation depth: below it, the weight of water stops bubbles forming."
    return ResultTable.of("By place", _filled(_verdict_columns(check.latest, depth)), note)


def _readings_table(check: RacewayCheck, inputs: GasInputs) -> ResultTable:
    readings, pressure, warming = check.readings, inputs.unit("pressure"), inputs.unit("warming")
    columns = _verdict_columns(check.verdicts, inputs.unit("depth")) | {
        "Kind of place": [KINDS.get(one.kind, "") for one in check.verdicts],
        f"ΔP ({pressure.symbol})": pressure.shown(readings.delta_p_mmhg).tolist(),
        "Nitrogen and argon (%)": readings.nitrogen_argon.tolist(),
        "Oxygen (%)": readings.oxygen.tolist(),
    }
    if np.isfinite(readings.temperature_c).any():
        rise = f"{number(warming.shown(inputs.checks.warming_c))} {warming.symbol}"
        columns[f"Total gas if {rise} warmer (%)"] = readings.tdg_heated(inputs.checks.warming_c).tolist()
    return ResultTable.of("Readings", _filled(columns), in_report=False)


def _causes_table(check: RacewayCheck) -> ResultTable | None:
    if not (gases := {one.excess_gas for one in check.latest if one.is_over}):
        return None
    rows = [(cause.name, cause.remedy, cause.source) for cause in likely_causes(gases)]
    note = (
        "To find the cause, read the gas at each step from the supply to the fish. "
        "A vacuum degasser removes oxygen too, so aerate after it."
    )
    return ResultTable.of_rows("What to do", ("Usual cause", "Remedy", "Source"), rows, note)


def _notes(check: RacewayCheck, inputs: GasInputs) -> tuple[str, ...]:
    pressure = inputs.unit("pressure")
    notes = [
        f"For fresh water, after Colt (1984). The ± is for a meter good to "
        f"{number(pressure.shown(METER_ERROR_MMHG), 2)} {pressure.symbol}. Check the limits against your "
        f"permit."
    ]
    if no_barometer := int(np.isnan(check.readings.barometric_mmhg).sum()):
        notes.append(f"For {counted(no_barometer, 'reading')} with no barometer, depths are for sea level.")
    return (*notes, *provenance("Readings", inputs.meter))


def _view(inputs: GasInputs) -> View:
    check, depth = check_raceways(inputs), inputs.unit("depth")
    worst = check.latest[:_MOST_PLACES]
    first: Figure | None = _limits_figure(worst)
    second = _history_figure(check)
    if second and len(worst) == 1:  # one place's record says more than its last point
        first, second = second, first
    items: tuple[Figure | ResultTable | None, ...] = (
        first,
        _causes_table(check),
        second,
        _gases_figure(check, worst),
        _heating_figure(check, inputs),
        _places_table(check, depth),
        _readings_table(check, inputs),
        BIOASSAYS if any(one.tdg > _BIOASSAYS_FROM_TDG for one in worst) else None,
    )
    return View(
        _finding(check, depth),
        cautions=check.cautions,
        items=tuple(item for item in items if item is not None),
        notes=_notes(check, inputs),
    )


PAGE = Page(
    key="gas.meter",
    title="Raceway check",
    purpose=(
        "Is there too much gas in this water? Type what your gas meter shows, and the kind of place. "
        "Add the depth, temperature and oxygen to learn more, and a date to follow each place over time."
    ),
    inputs=("meter", picked("Limits", "checks", ("hatchery_criterion", "criterion")), "display"),
    more_inputs=(
        picked("Shallow rivers", "checks", ("shallows_criterion", "shallow_ft")),
        picked("Oxygen", "checks", ("dangerous_oxygen_mg_l", "low_oxygen_mg_l", "highest_oxygen_percent")),
        picked("Heating", "checks", ("warming_c",)),
        "criteria",
    ),
    view=_view,
)
