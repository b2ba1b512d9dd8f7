"""A record's rows as percent saturation in the station's own time: one station, between the chosen dates."""

from dataclasses import dataclass, field

import numpy as np

from core.base.errors import InputError
from core.base.fields import refuse
from core.base.frozen import frozen
from core.base.rows import Array, Rows, choices_of, read_rows
from core.base.wording import counted, listed, number
from core.gas.inputs import GasInputs
from core.gas.meter import percent_saturation
from core.gas.tables import BAROMETER_RANGE_MMHG
from core.tables.cells import header_words
from core.tables.zones import offset_name, offsets_in, station_times, zone_named

_WEATHER_MMHG = 10  # how far the barometer commonly strays from its mean
_AGREEMENT = 1.0  # points of TDG


@dataclass
class Told:
    """How the record was read, and what to beware of."""

    notes: list[str] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)


@frozen()
class Readings:
    """In order of time. `tdg` is NaN where a row has no reading."""

    rows: Rows
    times: Array
    tdg: Array

    def where(self, keep: Array) -> "Readings":
        return Readings(self.rows.where(keep), self.times[keep], self.tdg[keep])


def _one_station(inputs: GasInputs, told: Told) -> Rows:
    rows, name = read_rows(inputs, "record"), inputs.reading.station
    has_gas = rows.filled("tdg") | rows.filled("total_mmhg") | rows.filled("delta_p_mmhg")
    stations = rows.where(has_gas).labels("station").names
    if not name and len(stations) > 1:
        raise InputError(
            f"The record holds {len(stations)} stations, {listed(stations)}. Choose one.",
            "reading.station",
            remedies=choices_of(stations, "reading.station"),
        )
    if not name and stations and len(rows.labels("station").names) > 1:
        name = stations[0]
        told.notes.append("Only one station has readings of gas.")
    rows = rows.only_one("station", name, "reading.station")
    if chosen := rows.labels("station").names:
        told.notes.append(f"Station: {chosen[0]}.")
    elif name:
        told.cautions.append(f"The record names no stations, so all its rows are taken to be from {name}.")
    return rows


def _times_as_written(inputs: GasInputs, offsets: Array, told: Told) -> None:
    """With no zone for the station, each stamp's own clock has to serve."""
    distinct = np.unique(offsets[np.isfinite(offsets)])
    zones = listed(map(offset_name, distinct.tolist()))
    if len(distinct) and np.ptp(distinct) > 1:
        raise refuse(inputs, "reading.time_zone", f"The times are in {zones}. Choose the station's own zone.")
    if zones == "UTC":
        told.cautions.append(
            "The times are in UTC, so each day runs from midnight UTC, which is the afternoon on the "
            "Pacific coast. "
            "Choose the station's time zone to count its own days."
        )
    told.notes.append(
        f"Times are as written, in {zones}." if zones else "Times are taken as the station's own."
    )


def _times(inputs: GasInputs, rows: Rows, told: Told) -> Array:
    chosen, times, offsets = inputs.reading, rows["time"], rows["utc_offset"]
    station = zone_named(chosen.time_zone, "reading.time_zone") if chosen.time_zone else None
    if chosen.clock_zone:
        own = offsets_in(times, zone_named(chosen.clock_zone, "reading.clock_zone"))
        if np.isfinite(offsets).all():
            told.notes.append(f"The times name their own zone, so {chosen.clock_zone} is not used.")
        offsets = np.where(np.isnan(offsets), own, offsets)
    if (times == times.astype("datetime64[D]")).all():
        if station or np.isfinite(offsets).any():
            told.notes.append("The readings have dates but no time of day, so no time zone is applied.")
        return times
    if station is None:
        _times_as_written(inputs, offsets, told)
        return times
    if unzoned := int(np.isnan(offsets).sum()):
        told.cautions.append(
            f"{counted(unzoned, 'time names', 'times name')} no zone, and so stayed as written. If the "
            f"logger's "
            f"clock was not on {chosen.time_zone} time, say which zone it was on."
        )
    if unzoned < len(times):
        zones = listed(map(offset_name, np.unique(offsets[np.isfinite(offsets)]).tolist()))
        told.notes.append(f"Times are moved from {zones} to {chosen.time_zone} time.")
    return station_times(times, offsets, station)


def _between_dates(inputs: GasInputs, times: Array, told: Told) -> Array:
    """Which times fall in the chosen days. Both ends count."""
    days, first, last = times.astype("datetime64[D]"), inputs.reading.first_day, inputs.reading.last_day
    keep = np.ones(len(days), dtype=bool)
    if first:
        keep &= days >= np.datetime64(first[:10])
    if last:
        keep &= days <= np.datetime64(last[:10])
    if not keep.any():
        reason = f"No reading falls in the chosen dates. The record runs from {days.min()} to {days.max()}."
        raise refuse(inputs, "reading.first_day" if first else "reading.last_day", reason)
    if not keep.all():
        told.notes.append(f"{counted(np.sum(~keep), 'row falls', 'rows fall')} outside the chosen dates.")
    return keep


def _from_pressures(rows: Rows, barometer: Array) -> Array:
    delta_p = np.where(rows.filled("delta_p_mmhg"), rows["delta_p_mmhg"], rows["total_mmhg"] - barometer)
    return percent_saturation(barometer, delta_p)


def _typed_barometer_caution(rows: Rows, typed_mmhg: float) -> str:
    """`rows` are those that rest on it."""
    usual, stormy = (_from_pressures(rows, np.array(mmhg)) for mmhg in (typed_mmhg, typed_mmhg - _WEATHER_MMHG))
    return (
        f"{counted(len(rows), 'reading rests', 'readings rest')} on a typed barometer of {typed_mmhg:.1f} "
        f"mmHg. "
        f"Weather that moves it by {_WEATHER_MMHG} mmHg moves the gas by about "
        f"{number(float(np.median(np.abs(stormy - usual))), 2)} percentage points."
    )


def _percent(inputs: GasInputs, rows: Rows, told: Told) -> Array:
    """The percentage where the row gives one, and otherwise 100 (barometer + ΔP) / barometer."""
    given, typed = rows["tdg"], inputs.reading.barometric_mmhg
    if header_words(rows.table.header("tdg")) == ["tgp"] and not rows.has("total_mmhg"):
        told.cautions.append(
            '"TGP" names no unit, and is read as a percentage. A pressure in kPa looks the same.'
        )
    low, high = BAROMETER_RANGE_MMHG
    measured = (rows["barometric_mmhg"] >= low) & (rows["barometric_mmhg"] <= high)
    computed = _from_pressures(rows, np.where(measured, rows["barometric_mmhg"], typed or np.nan))
    if differing := int(np.sum(measured & (np.abs(given - computed) > _AGREEMENT))):
        told.cautions.append(
            f"In {counted(differing, 'row')}, the percentage and the pressures disagree by over {_AGREEMENT:g} "
            "percentage point. The percentage is used."
        )
    needed = np.isnan(given) & (rows.filled("total_mmhg") | rows.filled("delta_p_mmhg"))
    unmeasured = needed & ~measured
    if unmeasured.any() and typed:
        told.cautions.append(_typed_barometer_caution(rows.where(unmeasured), typed))
    elif unmeasured.any() and np.isnan(given).all() and np.isnan(computed).all():
        reason = "The record holds pressures and no barometer. Enter the air pressure at the station itself."
        raise refuse(inputs, "reading.barometric_mmhg", reason)
    elif unmeasured.any():
        told.cautions.append(
            f"{counted(unmeasured.sum(), 'pressure has', 'pressures have')} no barometer reading, and cannot "
            f"be "
            "used. Enter the station's usual barometer to use them."
        )
    if (worked_out := needed & np.isfinite(computed)).any():
        form = "ΔP" if rows.filled("delta_p_mmhg")[worked_out].any() else "total gas pressure"
        which = "" if np.isnan(given).all() else f" for {counted(worked_out.sum(), 'row')}"
        told.notes.append(f"The percentage is worked out{which} from {form} and the barometer.")
    return np.where(np.isnan(given), computed, given)


def station_readings(inputs: GasInputs, told: Told) -> Readings:
    rows = _one_station(inputs, told)
    times = _times(inputs, rows, told)
    kept = np.flatnonzero(_between_dates(inputs, times, told))
    order = kept[np.argsort(times[kept], kind="stable")]
    rows = rows.where(order)
    return Readings(rows, times[order], _percent(inputs, rows, told))
