"""Reading a monitoring record from a file: an agency's download, a logger's export or a hand-made sheet."""

import re
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from core.base.errors import InputError
from core.base.figure import Axis, Figure, Series, seconds
from core.base.units import ShownUnits
from core.base.view import ReadBack
from core.base.wording import counted, listed, number, quoted
from core.gas import hours_across
from core.gas.flags import without_flagged
from core.gas.holdings import BAROMETER, GAS_ROLES, PERCENT
from core.gas.long_record import value_column, with_gas_column
from core.gas.pressure_reader import PressureReader, columns_named, require_gas
from core.gas.record import GasRecord, analysed, day_text
from core.tables.cells import header_words
from core.tables.formats import campbell, corps, dart, hobo, in_situ, minidot, usgs_api, usgs_rdb, ysi
from core.tables.formats.assembly import PARAMETER_NAME, code_header
from core.tables.importer import Imported
from core.tables.numbers import StoredNumber, is_missing
from core.tables.plan import CLOCK, Plan
from core.tables.sheet import Sheet
from core.tables.zones import header_zone, offset_hours, stamp_zones, stated_zone, zone_named

_OFFSET = "utc_offset"
_WORD = re.compile(r"\D+|#DIV/0!")
_ZONE_HEADERS = ("tzcd", "tz", "timezone", "zone", "utcoffset", "gmtoffset", "hoursfromutc", "timezonecode")
_FLAG_WORDS = {"flag", "flags", "qualifier", "qc", "qa", "quality", "valid", "status", "grade"}
_BEHIND_NAME_AND_DATE = (
    "parameter",
    "datatype",
    "parameter_code",
    "statistic_id",
    "qualifier",
    "year",
    "mm-dd",
)
_MOST_PLOTTED_DAYS = 60  # beyond that, the small plot shows each day's highest reading


def _zone_column(sheet: Sheet) -> int | None:
    """A column called Zone may as well be a part of the hatchery, so it must hold a time zone too."""
    for place, header in enumerate(sheet.headers):
        name = "".join(header_words(header))
        if name in _ZONE_HEADERS and (
            name != "zone" or any(offset_hours(z) for z in set(sheet.columns[place]))
        ):
            return place
    return None


def _zones(sheet: Sheet, plan: Plan) -> list[str]:
    """Each row's zone as text: from its stamp, else from a column of zones, else from the time's header."""
    places = [*plan.columns_of(CLOCK), *plan.columns_of("time")]
    in_header = next(filter(None, (header_zone(sheet.headers[place]) for place in places)), "")
    sources = [
        *(stamp_zones(sheet.columns[place]) for place in places),
        *(sheet.columns[place] for place in plan.columns_of(_OFFSET)),
    ]
    zones = [in_header or stated_zone(sheet.remarks)] * len(sheet.row_numbers)
    for source in filter(any, reversed(sources)):
        zones = [own or other for own, other in zip(source, zones, strict=True)]
    return zones


def _clock_zone(sheet: Sheet, plan: Plan) -> str:
    """The region, such as America/Denver, if a column of zones names one throughout."""
    names = {text for place in plan.columns_of(_OFFSET) for text in sheet.columns[place]} - {""}
    with suppress(InputError):
        if len(names) == 1 and offset_hours(name := names.pop()) is None and zone_named(name):
            return name
    return ""


def _with_offsets(sheet: Sheet, plan: Plan) -> tuple[Sheet, Plan]:
    """A column of hours from UTC, if the times name a zone. A zone that is not known stays, to be marked."""
    zones = _zones(sheet, plan)
    if not any(zones):
        return sheet, plan
    hours = {
        zone: zone if (offset := offset_hours(zone)) is None else StoredNumber(f"{offset:g}")
        for zone in set(zones)
    }
    offsets = tuple(hours[zone] for zone in zones)
    place = next(iter(plan.columns_of(_OFFSET)), len(sheet.headers))
    return (
        replace(
            sheet,
            headers=sheet.headers if place < len(sheet.headers) else (*sheet.headers, "Time zone"),
            columns=(*sheet.columns[:place], offsets, *sheet.columns[place + 1 :]),
        ),
        replace(plan, roles={**plan.roles, place: _OFFSET}),
    )


def _unused_notes(sheet: Sheet, plan: Plan, heeded: Collection[str]) -> list[str]:
    """For unused columns that could change what the gas column means."""
    notes = []
    if others := [name for place, name in columns_named(sheet, PERCENT).items() if place not in plan.roles]:
        notes.append(f"Gas is also given in {listed(map(quoted, others))}, which is not used.")
    for place, header in enumerate(sheet.headers):
        is_flag = place not in plan.roles and header not in heeded and _FLAG_WORDS & set(header_words(header))
        if is_flag and len(marks := set(sheet.columns[place])) > 1:
            notes.append(
                f"{quoted(header)} marks readings as {listed(map(quoted, sorted(marks - {''})))}. "
                "They are used whatever their mark, unless you leave out their rows."
            )
    return notes


def _without_words(sheet: Sheet, plan: Plan) -> Sheet:
    """A word such as "ERR" or "out of service" stands where a monitor gave no reading."""
    for place, role in plan.roles.items():
        texts = set(sheet.columns[place]) if role in (*GAS_ROLES, BAROMETER) else set()
        words = {text for text in texts if _WORD.fullmatch(text) and not is_missing(text)}
        if words and len(words) < len(texts):
            cells = sheet.columns[place]
            sheet = sheet.with_column(place, ["" if text in words else text for text in cells]).with_note(
                f"In {quoted(sheet.headers[place])}, "
                f"{listed(map(quoted, sorted(words)), last='or')} is taken as "
                f"no reading ({sum(text in words for text in cells):,} in all)."
            )
    return sheet


def _already_applied(sheet: Sheet, plan: Plan) -> list[str]:
    """The columns whose meaning a known source has put into the chosen ones."""
    applied = [code_header(sheet.headers[place]) for place in plan.roles]
    return [*applied, *_BEHIND_NAME_AND_DATE] if PARAMETER_NAME in sheet.headers else applied


def _summary(record: GasRecord) -> str:
    first, last = day_text(record.first_day), day_text(record.last_day)
    span = f"on {first}" if first == last else f"from {first} to {last}"
    lowest, highest = number(record.min_tdg, 4), number(record.max_tdg, 4)
    levels = f"{highest}%" if lowest == highest else f"{lowest} to {highest}%"
    return f"{counted(record.readings, 'reading')} {span}; total dissolved gas {levels}."


def _small_figure(record: GasRecord) -> Figure:
    if record.step_hours == 1 and len(record.days) <= _MOST_PLOTTED_DAYS:
        name, times, tdg = "Hourly mean", record.hours, record.hourly.ravel()
    else:
        name = "Daily reading" if record.step_hours == 24 else "Day's highest"
        times, tdg = record.days, record.daily_max
    has_lines = record.step_hours == 1 and np.isfinite(tdg).sum() > 2
    return Figure(
        key="record_as_read",
        name="As read",
        title="The record as read",
        x=Axis("", scale="time"),
        y=Axis(f"{name} (%)", includes=(100,)),
        series=(Series(name, seconds(times), tdg, style="line" if has_lines else "points", in_legend=False),),
    )


class RecordReader(PressureReader):
    formats = (
        usgs_rdb.recognise,
        usgs_api.recognise,
        dart.recognise,
        corps.recognise,
        campbell.recognise,
        hobo.recognise,
        in_situ.recognise,
        minidot.recognise,
        ysi.recognise,
        hours_across.recognise,
    )
    settings = (
        "reading.station",
        "reading.barometric_mmhg",
        "display.pressure",
        "reading.time_zone",
        "reading.clock_zone",
        "reading.first_day",
        "reading.last_day",
    )

    def guess(
        self,
        sheet: Sheet,
        given: Mapping[int, str] | None = None,
        only: Collection[str] | None = None,
        row_kind: str = "",
    ) -> Plan:
        roles = dict(given or {})
        if _OFFSET not in roles.values() and (zone := _zone_column(sheet)) is not None:
            roles.setdefault(zone, _OFFSET)
        has_gas = set(roles.values()) & set(GAS_ROLES) or any(columns_named(sheet, role) for role in GAS_ROLES)
        if not has_gas and (values := value_column(sheet)) is not None:
            roles.setdefault(values, PERCENT)
        return super().guess(sheet, roles, only, row_kind)

    def fits(self, sheet: Sheet, plan: Plan) -> bool:
        """It also fits where the user has yet to choose among several columns of gas."""
        has_rivals = bool(plan.columns_of("time")) and any(columns_named(sheet, role) for role in GAS_ROLES)
        return super().fits(sheet, plan) or has_rivals

    def read(self, sheet: Sheet, plan: Plan, shown: ShownUnits) -> Imported:
        require_gas(sheet, plan)
        sheet, plan, used = with_gas_column(sheet, plan)
        used += _already_applied(sheet, plan)
        screened = without_flagged(sheet, plan, used)
        sheet = _without_words(screened.sheet, plan)
        sheet = replace(sheet, notes=(*sheet.notes, *_unused_notes(sheet, plan, screened.used)))
        settings = {}
        if region := _clock_zone(sheet, plan):
            settings["reading.clock_zone"] = region
            plan = replace(plan, roles={place: role for place, role in plan.roles.items() if role != _OFFSET})
        imported = screened.accounted_for(super().read(*_with_offsets(sheet, plan), shown))
        return replace(imported, used=(*imported.used, *used), settings={**imported.settings, **settings})

    def read_back(self, inputs: Any) -> ReadBack:
        record = analysed(inputs)
        return ReadBack(" ".join([_summary(record), *record.notes]), partial(_small_figure, record))
