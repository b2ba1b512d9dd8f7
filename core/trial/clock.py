"""Times and dates as time since the start of the trial, in one unit."""

import math
import re

import numpy as np

from core.base.errors import InputError
from core.base.frozen import frozen
from core.base.rows import Array, Rows
from core.base.wording import number
from core.trial.columns import COUNTS, FATES
from core.trial.rows import asking, first_held, header_of
from core.trial.settings import TrialSettings

_SECONDS = {"minutes": 60, "hours": 3_600, "days": 86_400, "weeks": 604_800}
UNIT_WORDS = {
    "days": ("day", "days", "d", "dpi", "dpc", "dpe", "dpf", "dph", "dtd", "jour", "jours"),
    "hours": ("hour", "hours", "h", "hr", "hrs", "hpi", "hpc", "hpf", "heures"),
    "minutes": ("minute", "minutes", "min", "mins"),
    "weeks": ("week", "weeks", "wk", "wks", "wpi", "wpc"),
}


def unit_in(header: str) -> str:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header.replace("pH", "ph"))  # "TimeH" is hours, and pH is not
    words = set(re.findall(r"[^\W\d_]+", spaced.lower()))
    found = [unit for unit, spellings in UNIT_WORDS.items() if words & set(spellings)]
    return found[0] if len(found) == 1 else ""


def day_text(moment: np.datetime64) -> str:
    when = moment.astype("datetime64[s]").item()
    return f"{when.day} {when:%B %Y}" + (f", {when:%H:%M}" if when.hour or when.minute else "")


@frozen()
class Clock:
    role: str  # "time" or "date"
    unit: str  # empty if nothing says
    time: Array  # of each row; NaN for a blank
    end: Array  # as stated, for each row; NaN if it was not
    cohort: Array  # a code for each start
    starts: tuple[np.datetime64, ...] = ()  # of a dated trial, in order
    start_assumed: bool = False

    def text(self, time: float) -> str:
        """As it follows "at" or "by" in a sentence."""
        if not self.unit:
            return f"time {number(time, 4)}"
        return f"{number(time, 4)} {self.unit.removesuffix('s') if time == 1 else self.unit}"

    def axis_label(self, what: str = "Time") -> str:
        return f"{what} ({self.unit})" if self.unit else what

    def date_at(self, time: float) -> np.datetime64 | None:
        """None unless every fish started at one known moment."""
        if len(self.starts) != 1:
            return None
        return self.starts[0] + np.timedelta64(round(time * _SECONDS[self.unit]), "s")


def read_clock(rows: Rows, settings: TrialSettings) -> Clock:
    if rows.has("date") and rows.has("time"):
        raise rows.error('It has both a "Date" and a "Time" column. Keep one, under More > Columns.')
    clock = _from_dates(rows, settings) if rows.has("date") else _from_numbers(rows, settings)
    rows.forbid(clock.time < 0, clock.role, "This is before the start of the trial. Correct it, or the start.")
    return clock


def _from_numbers(rows: Rows, settings: TrialSettings) -> Clock:
    start = np.full(len(rows), settings.start_time or 0.0)
    if rows.has("start_time"):
        rows.require("start_time")
        start = rows["start_time"]
    return Clock(
        role="time",
        unit=unit_in(header_of(rows, "time")) if settings.time_unit == "auto" else settings.time_unit,
        time=np.round(rows["time"] - start, 9) if start.any() else rows["time"],
        end=np.full(len(rows), settings.end_time or math.nan),
        cohort=np.unique(start, return_inverse=True)[1],
    )


def _start_dates(rows: Rows, settings: TrialSettings) -> Array:
    if rows.has("start_date"):
        rows.require("start_date")
        return rows["start_date"]
    first = rows["date"][rows.filled("date")].min()
    if settings.start_date:
        return np.full(len(rows), np.datetime64(settings.start_date, "s"))
    # A sheet of checks usually opens on the day of the challenge. A list of deaths never does.
    if not first_held(rows, COUNTS) and not (rows.has("fish_id") and _alive_at(rows, first)):
        raise asking(
            InputError(
                "Dates of death need the date of the challenge, to count from. Enter the Start.",
                "trial.start_date",
            ),
            "start_date",
            {f"Count from the first date, {day_text(first)}": str(first).replace("T", " ")[:16]},
        )
    return np.full(len(rows), first)


def _alive_at(rows: Rows, date: np.datetime64) -> bool:
    fate = first_held(rows, FATES)
    return bool(fate) and bool(np.any((rows["date"] == date) & (rows[fate] == (fate == "survived"))))


def _from_dates(rows: Rows, settings: TrialSettings) -> Clock:
    start = _start_dates(rows, settings)
    second = np.timedelta64(1, "s")
    elapsed = (rows["date"] - start) / second
    unit = settings.time_unit
    if unit == "auto":
        by_the_hour = np.nanmax(elapsed % _SECONDS["days"]) > 0 and np.nanmax(elapsed) <= 7 * _SECONDS["days"]
        unit = "hours" if by_the_hour else "days"
    end = np.full(len(rows), settings.end_time or math.nan)
    if settings.end_date and not settings.end_time:
        last = np.datetime64(settings.end_date, "s")
        on_that_day = rows["date"].astype("datetime64[D]") == last
        if on_that_day.any():  # an end with no time of day takes in that day's checks
            last = rows["date"][on_that_day].max()
        end = (last - start).astype(float) / _SECONDS[unit]
        if (end <= 0).any():
            raise InputError("The end must come after the start.", "trial.end_date", place="Trial, End")
    starts, cohort = np.unique(start, return_inverse=True)
    return Clock(
        role="date",
        unit=unit,
        time=elapsed / _SECONDS[unit],
        end=end,
        cohort=cohort,
        starts=tuple(starts),
        start_assumed=not rows.has("start_date") and not settings.start_date,
    )


def ends(clock: Clock) -> Array:
    """When each row's trial ended: as stated, or at the last time among the rows that started with it."""
    last = np.full(int(clock.cohort.max()) + 1, np.nan)
    np.fmax.at(last, clock.cohort, clock.time)
    last[np.isnan(last)] = np.nanmax(clock.time)
    return np.where(np.isnan(clock.end), last[clock.cohort], clock.end)
