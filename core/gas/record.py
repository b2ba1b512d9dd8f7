"""A monitoring record: its faults, its hourly means and its daily figures. Nothing is filled in."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from core.base.fields import validate
from core.base.rows import Array, read_rows
from core.base.wording import counted, listed, number
from core.gas.inputs import GasInputs

MAX_YEARS = 120
_SAME_READING = 0.5  # points of TDG
_ROUNDING = 1e-9  # a mean of equal readings must not come out over their own value


@dataclass(frozen=True, eq=False)
class GasRecord:
    """`hourly` is [day, hour]; it and the daily arrays run from the first day to the last, with NaN in gaps."""

    readings: int
    max_tdg: float
    step_hours: int  # the usual time between readings, at least 1
    days: Array
    hourly: Array
    daily_max: Array
    highest_12: Array
    consecutive_12: Array
    twelve_hour: Array  # whichever of the two was chosen
    faults: tuple[tuple[str, str, str], ...]  # kind, time, detail
    cautions: tuple[str, ...]

    @property
    def hours(self) -> Array:
        return self.days[0].astype("datetime64[h]") + np.arange(self.hourly.size)

    def days_over(self, limit: float) -> int | None:
        """By the 12-hour figure; None if the record is too sparse to have any."""
        return (
            int(np.sum(self.twelve_hour > limit + _ROUNDING)) if np.isfinite(self.twelve_hour).any() else None
        )

    def days_any_over(self, limit: float) -> int:
        return int(np.sum(self.daily_max > limit))

    def hours_over(self, limit: float) -> int | None:
        return int(np.sum(self.hourly > limit + _ROUNDING)) if self.step_hours == 1 else None


def _text(times: Array) -> list[str]:
    return [text.replace("T", " ") for text in np.datetime_as_string(times, "m")]


def _at_clock_change(times: Array, months: tuple[int, ...]) -> Array:
    """Early on a Sunday, in a month when North American or European clocks change."""
    days = times.astype("datetime64[D]")
    sunday, hour = days.astype(int) % 7 == 3, (times - days).astype("timedelta64[h]").astype(int)
    return (
        sunday & (hour >= 1) & (hour <= 2) & np.isin(times.astype("datetime64[M]").astype(int) % 12 + 1, months)
    )


def analyse_record(inputs: GasInputs) -> GasRecord:
    validate(inputs, "reading")
    rows, chosen = read_rows(inputs, "record"), inputs.reading
    rows = rows.only_one("station", chosen.station, "reading.station")
    rows = rows.where(np.argsort(rows["time"], kind="stable"))
    times, tdg, blank = rows["time"], rows["tdg"], int((~rows.filled("tdg")).sum())
    impossible = (tdg < chosen.lowest_tdg) | (tdg > chosen.highest_tdg)
    faults = [
        ("Impossible reading", time, f"{value:g}%, left out")
        for time, value in zip(_text(times[impossible]), tdg[impossible], strict=True)
    ]
    valid = np.isfinite(tdg) & ~impossible
    if valid.sum() <= impossible.sum():
        held = (
            f"Most values are outside {chosen.lowest_tdg:g} to {chosen.highest_tdg:g}, "
            f"such as {number(tdg[impossible][0], 4)}"
            if impossible.any()
            else "It has no readings"
        )
        raise rows.error(
            f"{held}. The column must be total dissolved gas in percent of saturation, "
            "not a pressure or a ratio.",
            role="tdg",
        )
    times, tdg = times[valid], tdg[valid]
    first_day, last_day = times[[0, -1]].astype("datetime64[D]")
    if (last_day - first_day).astype(int) > 366 * MAX_YEARS:
        raise rows.error(
            f"It runs from {first_day} to {last_day}, and the limit is {MAX_YEARS} years. "
            "Check for a mistyped date."
        )
    distinct, moment, repeats = np.unique(times, return_inverse=True, return_counts=True)
    value = np.bincount(moment, tdg) / repeats
    clashing = np.abs(tdg - value[moment]) > _SAME_READING
    if len(np.unique(moment[clashing])) > max(3, 0.2 * len(distinct)):
        raise rows.where(valid).error(
            "Many times have several readings that disagree, as here. The table may mix stations or "
            "parameters, or lack its time of day. Import it again, keeping one of each.",
            int(np.argmax(clashing)),
            "time",
        )
    doubled, autumn = distinct[repeats > 1], _at_clock_change(distinct[repeats > 1], (10, 11))
    faults += [
        ("Clock change" if changed else "Duplicate time", time, "its readings are averaged")
        for time, changed in zip(_text(doubled), autumn, strict=True)
    ]
    days = np.arange(first_day, last_day + 1)
    hour = (distinct - first_day).astype("timedelta64[h]").astype(int)
    counts = np.bincount(hour, minlength=24 * len(days))
    hourly = np.where(counts > 0, np.bincount(hour, value, len(counts)) / np.maximum(counts, 1), np.nan)
    present = np.flatnonzero(counts)
    spacing = np.diff(present)
    step = int(np.argmax(np.bincount(np.minimum(spacing, 24)))) if len(spacing) else 1
    gaps = np.flatnonzero(spacing > step + (step > 1))
    starts, lengths = first_day + (present[gaps] + step).astype("timedelta64[h]"), spacing[gaps] - step
    spring = _at_clock_change(starts, (3, 4)) & (lengths == 1)
    faults += [
        ("Clock change" if changed else "Gap", time, f"{counted(hours, 'hour')} with no reading")
        for time, hours, changed in zip(_text(starts), lengths, spring, strict=True)
    ]
    by_day = hourly.reshape(-1, 24)
    highest = -np.sort(-by_day, axis=1)[:, :12].mean(axis=1)  # NaN sorts last, so a short day has no figure
    running = sliding_window_view(np.append(np.full(11, np.nan), hourly), 12).mean(axis=1)
    consecutive, daily_max = np.fmax.reduce(running.reshape(-1, 24), axis=1), np.full(len(days), np.nan)
    np.fmax.at(daily_max, hour[moment] // 24, tdg)
    figure = highest if chosen.twelve_hour == "highest" else consecutive
    found = [
        text
        for count, text in (
            (len(gaps), f"{counted(len(gaps), 'gap')} ({counted(lengths.sum(), 'hour')})"),
            (blank, counted(blank, "blank reading")),
            (impossible.sum(), counted(impossible.sum(), "impossible reading")),
            (len(doubled), counted(len(doubled), "repeated time")),
            (spring.sum() + autumn.sum(), counted(spring.sum() + autumn.sum(), "likely clock change")),
        )
        if count
    ]
    cautions = (
        [f"The record has {listed(found)}. Nothing was filled in, so time over a limit may be undercounted."]
        if found
        else []
    )
    if np.isnan(figure).all():
        cautions.append("The readings are too sparse for a 12-hour figure. Daily means hide the peaks.")
    elif short := int(np.sum(np.isnan(figure) & np.isfinite(daily_max))):
        cautions.append(f"{counted(short, 'day has', 'days have')} too few readings for a 12-hour figure.")
    return GasRecord(
        len(tdg),
        float(tdg.max()),
        step,
        days,
        by_day,
        daily_max,
        highest,
        consecutive,
        figure,
        tuple(sorted(faults, key=lambda fault: fault[1])),
        tuple(cautions),
    )


_remembered = lru_cache(maxsize=2)(analyse_record)


def analysed(inputs: GasInputs) -> GasRecord:
    """The record, not analysed again when only the fish or the pool changes."""
    return _remembered(GasInputs(reading=inputs.reading, record=inputs.record))
