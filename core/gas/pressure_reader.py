"""Reading gas as a percentage, a total pressure or ΔP, for the monitoring record and the meter readings."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from statistics import median
from typing import ClassVar

from core.base.errors import InputError
from core.base.parameters import Param, TableSpec
from core.base.table import Cell
from core.base.units import ShownUnits, unit_of
from core.base.wording import folded, listed, quoted
from core.gas import flags
from core.gas.holdings import (
    AS_PERCENT,
    BAROMETER,
    DELTA_P,
    GAS_ROLES,
    HOLDINGS,
    PERCENT,
    TOTAL,
    UNIT_OPTION,
    Evidence,
    Holding,
    barometer_holding,
    gas_holding,
    named_role,
    named_unit,
    other_words,
)
from core.tables.cell_units import with_units_in_headers
from core.tables.cells import Reader
from core.tables.grid import Grid
from core.tables.importer import Imported
from core.tables.numbers import StoredNumber, is_missing, looks_numeric
from core.tables.plan import Plan
from core.tables.reader import TableReader
from core.tables.sheet import Sheet

_ROLES = (BAROMETER, *GAS_ROLES)
_ANY_NUMBER = Param("Gas", "A number in any unit.")
_SAMPLE = 2_000
_HIGHEST = {"max", "maximum", "high", "highest"}
_STATISTICS = {*_HIGHEST, "min", "minimum", "low", "lowest", "mean", "avg", "ave", "average", "median", "daily"}


def _holds_numbers(cells: Sequence[str]) -> bool:
    present = [text for text in cells[:: max(1, len(cells) // _SAMPLE)] if not is_missing(text)]
    return 2 * sum(map(looks_numeric, present)) >= len(present)


def likeliest(names: Mapping[int, str]) -> list[int]:
    """Of several names for one role: the plain ones, or a day's highest among its statistics, or all."""
    extra = {place: set(other_words(name)) for place, name in names.items()}
    if plain := [place for place, words in extra.items() if not words]:
        return plain
    if len({frozenset(words - _STATISTICS) for words in extra.values()}) == 1:
        return [place for place, words in extra.items() if words & _HIGHEST] or list(names)
    return list(names)


def columns_named(sheet: Sheet, role: str) -> dict[int, str]:
    """The headers, by place, of the columns of numbers that name a role. Empty ones count only if all are."""
    named = {
        place: header
        for place, header in enumerate(sheet.headers)
        if named_role(header) == role and _holds_numbers(sheet.columns[place])
    }
    return {place: header for place, header in named.items() if sheet.kinds[place] != "empty"} or named


def _guess_gas(sheet: Sheet, taken: Collection[int]) -> dict[int, str]:
    """A column for each form of gas. Where two could be the percentage, none is guessed."""
    roles: dict[int, str] = {}
    for role in GAS_ROLES:
        names = {place: name for place, name in columns_named(sheet, role).items() if place not in taken}
        if role == PERCENT:  # beside "TDG (%)", a bare "TGP" is likelier to be a pressure
            marked = {place: name for place, name in names.items() if named_unit(name)}
            bare = names.keys() - marked.keys()
            if marked and len(bare) == 1 and not other_words(names[min(bare)]):
                names = marked
        places = likeliest(names)
        if len(places) > 1 and not roles:
            return {}
        if len(places) == 1:
            roles[places[0]] = role
    filled = {place: role for place, role in roles.items() if sheet.kinds[place] != "empty"}
    return filled or roles


def _with_barometer(sheet: Sheet, roles: dict[int, str], given: Mapping[int, str]) -> dict[int, str]:
    """Add the barometer. Without one, a pressure adds nothing to a percentage."""
    names = {place: name for place, name in columns_named(sheet, BAROMETER).items() if place not in roles}
    if BAROMETER in roles.values():
        return roles
    if len(places := likeliest(names)) == 1:
        return roles | {places[0]: BAROMETER}
    if PERCENT not in roles.values():
        return roles
    return {place: role for place, role in roles.items() if place in given or role not in (TOTAL, DELTA_P)}


def _numbers(sheet: Sheet, place: int, plan: Plan) -> tuple[Cell, ...]:
    def all_numbers() -> list[str]:
        columns = (cells for cells, kind in zip(sheet.columns, sheet.kinds, strict=True) if kind == "number")
        return [text for cells in columns for text in cells[:_SAMPLE]]

    param = replace(_ANY_NUMBER, label=sheet.headers[place])
    return Reader({}, plan.answers, sheet.delimiter, all_numbers).read(sheet.columns[place], param)


def _evidence(sheet: Sheet, place: int, cells: Sequence[Cell]) -> Evidence | None:
    """None for a column with no numbers. Zeros are what a failed sensor writes, so they say little."""
    values = [cell for cell in cells if isinstance(cell, float)]
    if not values:
        return None
    header = sheet.headers[place]
    has_signs = any(text.endswith("%") for text in set(sheet.columns[place]))
    middle = median([value for value in values if value] or values)
    near_kpa = any("kpa" in text.lower() for text in (*sheet.headers, *sheet.remarks))
    return Evidence(header, middle, unit="%" if has_signs else named_unit(header), near_kpa=near_kpa)


def _holdings(evidence: Mapping[int, Evidence], plan: Plan, usual_unit: str) -> dict[int, Holding]:
    """By column. The user's answer is about the first gas column that needs one, or else the only one."""
    gas = {place: column for place, column in evidence.items() if plan.roles[place] != BAROMETER}
    preferred = (*(column.unit for place, column in gas.items() if plan.roles[place] != DELTA_P), usual_unit)
    found = {
        place: barometer_holding(column, preferred) for place, column in evidence.items() if place not in gas
    }
    units = {"barometer_unit": next((holding.unit for holding in found.values()), ""), "usual_unit": usual_unit}
    has_total = any(plan.roles[place] == TOTAL for place in gas)
    for place, column in gas.items():
        if has_total and plan.roles[place] == PERCENT and not column.unit and AS_PERCENT.allows(column.middle):
            found[place] = AS_PERCENT  # the pressure has a column of its own
            continue
        try:
            answers = plan.answers if len(gas) == 1 else {}
            found[place] = gas_holding(column, plan.roles[place], answers=answers, **units)
        except InputError:
            found[place] = gas_holding(column, plan.roles[place], answers=plan.answers, **units)
    return found


def _spare_barometer(evidence: Mapping[int, Evidence], plan: Plan) -> int | None:
    """The barometer's column, if it cannot be read and the gas, being a percentage, does not need it."""
    place = next((place for place in evidence if plan.roles[place] == BAROMETER), None)
    if place is not None and all(column.unit == "%" for other, column in evidence.items() if other != place):
        try:
            barometer_holding(evidence[place], ())
        except InputError:
            return place
    return None


def _scaled(texts: Sequence[str], cells: Sequence[Cell], scale: float) -> tuple[str, ...]:
    """Text that is not a number stays as it was, to be marked."""
    numbers = {cell: StoredNumber(f"{cell * scale:.15g}") for cell in set(cells) if isinstance(cell, float)}
    return tuple(
        numbers[cell] if isinstance(cell, float) else text for text, cell in zip(texts, cells, strict=True)
    )


def _note(column: Evidence, holding: Holding) -> str:
    note = f"{quoted(column.header)} is read as {holding.title}."
    if column.unit:
        return note
    doubt = "If it is a pressure in kPa" if holding.role == PERCENT else "If that is wrong"
    return f"{note} It names no unit. {doubt}, say what the column holds."


def _without_units(spec: TableSpec) -> TableSpec:
    """For columns that are already in percent or mmHg, whatever their headers say."""
    columns = (replace(c, quantity="", unit="") if c.role in _ROLES else c for c in spec.columns)
    return replace(spec, columns=tuple(columns))


def require_gas(sheet: Sheet, plan: Plan) -> None:
    """Refuse a plan with no column of gas, naming the columns that could be it."""
    if sheet.row_numbers and set(plan.roles.values()).isdisjoint(GAS_ROLES):
        for role in GAS_ROLES:
            if len(names := columns_named(sheet, role)) > 1:
                rivals = listed(map(quoted, names.values()), last="or")
                raise InputError(f"{sheet.name}: the gas could be {rivals}.", column=PERCENT)
        raise InputError(
            f"{sheet.name}: no column was found for total dissolved gas, as a percentage or a pressure. "
            f"Its columns are {listed(sheet.headers, 20)}.",
            column=PERCENT,
        )


class PressureReader(TableReader):
    options: ClassVar[Mapping[str, str]] = {
        UNIT_OPTION: "the gas column's unit, where its header is silent or wrong: percent; mmHg, kPa, "
        "mbar, inHg or psi for total pressure; or delta-mmHg and the like for ΔP",
        flags.OPTION: flags.OPTION_HELP,
    }
    holdings: ClassVar[tuple[str, ...]] = tuple(holding.title for holding in HOLDINGS)

    def find(self, grid: Grid, header_row: int | None = None) -> Sheet:
        return with_units_in_headers(super().find(grid, header_row))

    def guess(
        self,
        sheet: Sheet,
        given: Mapping[int, str] | None = None,
        only: Collection[str] | None = None,
        row_kind: str = "",
    ) -> Plan:
        """The barometer is guessed even where `only` leaves it out, as it changes what a pressure means."""
        given = given or {}
        roles = dict(given)
        if set(roles.values()).isdisjoint(GAS_ROLES):
            roles |= _guess_gas(sheet, roles)
        roles = _with_barometer(sheet, roles, given)
        others = [role for role in (self.spec.roles if only is None else only) if role not in _ROLES]
        by_values = not sheet.header_row and set(roles.values()).isdisjoint(GAS_ROLES)
        return super().guess(sheet, roles, [*others, PERCENT] if by_values else others, row_kind)

    def closeness(self, sheet: Sheet, plan: Plan) -> int:
        """A sheet with gas is seldom about anything else, though it often has the temperature and oxygen."""
        has_gas = any(
            sheet.kinds[place] != "empty" for role in GAS_ROLES for place in columns_named(sheet, role)
        )
        return super().closeness(sheet, plan) + (2 if has_gas else 0)

    def read(self, sheet: Sheet, plan: Plan, shown: ShownUnits) -> Imported:
        require_gas(sheet, plan)
        cells = {place: _numbers(sheet, place, plan) for place, role in plan.roles.items() if role in _ROLES}
        evidence = {place: seen for place in cells if (seen := _evidence(sheet, place, cells[place]))}
        if (spare := _spare_barometer(evidence, plan)) is not None:
            sheet = sheet.with_note(
                f"{quoted(evidence.pop(spare).header)} cannot be an air pressure, so it is not used."
            )
            plan = replace(plan, roles={place: role for place, role in plan.roles.items() if place != spare})
        holdings = _holdings(evidence, plan, unit_of("pressure", shown).symbol)
        columns = list(sheet.columns)
        for place, holding in holdings.items():
            columns[place] = _scaled(columns[place], cells[place], holding.scale)
        notes = (
            _note(evidence[place], holdings[place])
            for place in sorted(holdings)
            if folded(sheet.headers[place]) != folded(holdings[place].title)
        )
        converted = replace(sheet, columns=tuple(columns), notes=(*sheet.notes, *notes))
        roles = {**plan.roles, **{place: holding.role for place, holding in holdings.items()}}
        return TableReader(_without_units(self.spec)).read(converted, replace(plan, roles=roles), shown)
