"""The reader of the table of samples."""

import re
from collections.abc import Collection, Mapping
from dataclasses import replace

from core.base.errors import InputError
from core.base.units import ShownUnits
from core.base.view import ReadBack
from core.base.wording import counted, listed, quoted
from core.tables.cell_units import with_units_in_headers
from core.tables.formats import (
    bc_ems,
    campbell,
    corps,
    dart,
    hobo,
    in_situ,
    minidot,
    portal,
    usgs_api,
    usgs_rdb,
    ysi,
)
from core.tables.formats.assembly import code_header
from core.tables.grid import Grid
from core.tables.imported import Imported
from core.tables.plan import DATE_PARTS, Plan
from core.tables.reader import TableReader
from core.tables.sheet import Sheet
from core.water_quality.inputs import WaterQualityInputs
from core.water_quality.naming import analyte_of, plain
from core.water_quality.reading import dates_across, folding
from core.water_quality.reading.draft import Draft
from core.water_quality.reading.qualifiers import apply_qualifiers
from core.water_quality.reading.read_back import read_back
from core.water_quality.reading.roles import (
    BY_PARAMETER,
    MODIFIERS,
    REPEATABLE,
    guess_roles,
    source_roles,
    superseded,
)
from core.water_quality.reading.screening import screen_rows

_SOURCES = (
    portal,
    bc_ems,
    ysi,
    hobo,
    minidot,
    in_situ,
    campbell,
    usgs_rdb,
    usgs_api,
    dart,
    corps,
    dates_across,
)
_MOST_NAMES = 500
_OF_FISH = re.compile(r"\b(?:dead|deaths?|died|morts?|mortalit\w+|alive|surviv\w+|stocked|spawners|jacks)\b")
_SMALL = re.compile(r"\d{0,3}(?:[.,]\d+)?")
_OF_ONE_COLUMN = ("speciation", "fraction", "limit_unit", "limit_type")


class SamplesReader(TableReader):
    formats = tuple(source.recognise for source in _SOURCES)
    holdings = (
        "Oxygen (mg/L)",
        "Oxygen (% saturation)",
        "Temperature (°C)",
        "Temperature (°F)",
        "pH",
        "Turbidity (NTU)",
        "Total ammonia (mg N/L)",
        "Total ammonia (mg NH3/L)",
        "Un-ionised ammonia (mg NH3/L)",
        "Un-ionised ammonia (mg N/L)",
        "Nitrate (mg N/L)",
        "Nitrate (mg NO3/L)",
        "Phosphate (mg PO4/L)",
        "Phosphate (mg P/L)",
        "Total phosphorus (mg P/L)",
        "Total phosphorus (µg P/L)",
        "Phenols (µg/L)",
        "Phenols (mg/L)",
        "Dissolved solids (mg/L)",
        "Salinity (ppt)",
    )
    settings = ("sampling.time_zone",)

    def find(self, grid: Grid, header_row: int | None = None) -> Sheet:
        return with_units_in_headers(super().find(grid, header_row))

    def guess(
        self,
        sheet: Sheet,
        given: Mapping[int, str] | None = None,
        only: Collection[str] | None = None,
        row_kind: str = "",
    ) -> Plan:
        return guess_roles(sheet, given or {}, only)

    def fits(self, sheet: Sheet, plan: Plan) -> bool:
        """Small numbers under "Time" are the hours of a trial, and no dates."""
        is_whole = not set(DATE_PARTS) & set(plan.roles.values())
        stamps = [sheet.columns[p] for p in plan.columns_of("date") if is_whole and sheet.kinds[p] == "number"]
        are_elapsed = any(all(_SMALL.fullmatch(text) for text in cells[:100]) for cells in stamps)
        return not are_elapsed and super().fits(sheet, plan)

    def closeness(self, sheet: Sheet, plan: Plan) -> int:
        """Any dated numbers fit, so it goes by the parameters that it knows, which a trial's log has too."""
        names = {sheet.headers[place] for place in plan.columns_of(BY_PARAMETER)}.union(
            *(sheet.columns[place] for place in plan.columns_of("parameter"))
        )
        known = set(map(analyte_of, list(names)[:_MOST_NAMES])) - {None}
        if _OF_FISH.search(plain(" ".join(sheet.headers))):
            return 1
        return max(1, 2 * len(known))

    def role_choices(self, row_kind: str = "") -> dict[str, str]:
        return super().role_choices(row_kind) | MODIFIERS

    def takes_many(self, role: str) -> bool:
        return role in (*REPEATABLE, "unit") or super().takes_many(role)

    def read(self, sheet: Sheet, plan: Plan, shown: ShownUnits) -> Imported:
        _check_modifiers(plan)
        draft = Draft(sheet, plan, _supersessions(sheet, plan))
        screen_rows(draft)
        if sheet.row_numbers and not draft.sheet.row_numbers:
            reasons = (reason for reason in draft.sheet.left_out if reason not in sheet.left_out)
            raise InputError(f"{sheet.name} has no samples of water: {listed(reasons)}.")
        folding.fold_unit_columns(draft)
        folding.fold_cell_units(draft)
        folding.fill_units(draft)
        folding.fold_speciation(draft)
        folding.fold_limits(draft)
        apply_qualifiers(draft)
        folding.fold_fractions(draft)
        folding.fold_zones(draft)
        roles = {place: role for place, role in draft.plan.roles.items() if role not in MODIFIERS}
        imported = super().read(draft.sheet, replace(draft.plan, roles=roles), shown)
        return _with_source_columns(replace(imported, notes=[*imported.notes, *draft.notes]), sheet, plan)

    def read_back(self, inputs: WaterQualityInputs) -> ReadBack:
        return read_back(inputs)


def _with_source_columns(imported: Imported, sheet: Sheet, plan: Plan) -> Imported:
    """An agency's other columns are documented, so they are listed with no guess at what they hold."""
    if not (known := source_roles(sheet)):
        codes = set(map(code_header, sheet.headers))  # a known source has already applied these
        applied = tuple(header for header in sheet.headers if header in codes)
        return replace(imported, used=(*imported.used, *applied))
    others = [place for place in range(len(sheet.headers)) if place not in plan.roles and place not in known]
    filled = tuple(sheet.headers[place] for place in others if any(sheet.columns[place]))
    empty = len(others) - len(filled)
    return replace(
        imported,
        used=tuple(sheet.headers[place] for place in others),
        unused=filled,
        notes=[*imported.notes, *([f"{counted(empty, 'column is', 'columns are')} empty."] if empty else [])],
    )


def _check_modifiers(plan: Plan) -> None:
    for role, label in MODIFIERS.items():
        if len(plan.columns_of(role)) > 1 and role not in REPEATABLE:
            raise InputError(f"Only one column can be {quoted(label)}.")
        if role in _OF_ONE_COLUMN and plan.columns_of(role) and plan.columns_of(BY_PARAMETER):
            raise InputError(f"{quoted(label)} applies only to a sheet with a row for each result.")


def _supersessions(sheet: Sheet, plan: Plan) -> list[str]:
    oxygen = [place for place, header in enumerate(sheet.headers) if analyte_of(header) == "oxygen"]
    return [
        f"{quoted(sheet.headers[corrected])} is used in place of {quoted(sheet.headers[raw])}."
        for raw, corrected in superseded(sheet, oxygen).items()
        if raw not in plan.roles and corrected in plan.roles
    ]
