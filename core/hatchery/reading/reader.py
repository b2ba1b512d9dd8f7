"""The reader of the observed returns."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import ClassVar

from core.base.table import Cell, Table, TableColumn
from core.base.units import ShownUnits
from core.base.view import ReadBack
from core.base.wording import counted, listed, quoted
from core.hatchery.inputs import HatcheryInputs
from core.hatchery.reading import checks, roles
from core.hatchery.reading.cells import Cells, Entry
from core.hatchery.reading.read_back import read_back
from core.hatchery.reading.releases import RELEASE_LAG, read_released
from core.hatchery.reading.totals import AGES_HOLD, as_fish
from core.tables.ages import (
    ADULTS,
    ALL_AGES,
    INCLUDES_CATCH,
    JACKS,
    NOTATION,
    NOTATION_HELP,
    SMOLT_AGE,
    SMOLT_AGE_HELP,
    UNAGED,
    age_label,
)
from core.tables.formats import forecastr
from core.tables.imported import Imported
from core.tables.plan import Plan
from core.tables.reader import TableReader
from core.tables.sheet import Sheet

_ALL_PARTS = frozenset({"total", "totals", "all", "both", "combined", "sum", "season"})

_WHOLE_RUNS = {"recruit": "Recruits", "terminal": "Terminal runs", "run size": "Run sizes"}


def _subtotal_rows(entries: list[Entry]) -> set[int]:
    """Rows such as "Both sexes", in a year that has the parts too."""

    def is_total(entry: Entry) -> bool:
        return any(label.partition(" ")[0] in _ALL_PARTS for label in entry.part)

    in_parts = {(e.year, e.brood) for e in entries if not is_total(e) and e.fish is not None}
    return {entry.row for entry in entries if is_total(entry) and (entry.year, entry.brood) in in_parts}


def _dated(entry: Entry) -> Entry:
    """By year of return, where the age gives it."""
    if entry.year is None and isinstance(entry.brood, float) and isinstance(entry.age, float):
        return replace(entry, year=entry.brood + entry.age, brood=None)
    return entry if entry.year is None else replace(entry, brood=None)


def _added_up(cells: Cells, entries: list[Entry]) -> list[Entry]:
    """One entry for each year and age."""
    groups = defaultdict(list)
    for entry in map(_dated, entries):
        groups[entry.year, entry.brood, entry.age].append(entry)
    added, blanks = [], 0
    for group in groups.values():
        counts = [entry.fish for entry in group if isinstance(entry.fish, float)]
        blanks += len(group) - len(counts) if counts else 0
        added.append(replace(group[0], fish=float(f"{sum(counts):.12g}") if counts else None))
    if len({entry.part for entry in entries}) > 1 and len(added) < len(entries):
        parts = listed(map(quoted, cells.headers(roles.PART, roles.DATE)))
        cells.notes.append(f"Rows that differ in {parts} are added up.")
    if blanks:
        cells.notes.append(
            f"{counted(blanks, 'blank cell')} among the numbers that were added up brought no fish. If any "
            "was a missed count, its year is too low."
        )
    return added


def _with_bad_rows(cells: Cells, sound: list[Entry], bad: list[Entry]) -> list[Entry]:
    """A bad cell can be kept for correcting only if it is a whole count, and not a share or a part of one."""
    counts = [_dated(entry) for entry in bad if entry.age != ALL_AGES]
    keys = [(entry.year, entry.brood, entry.age) for entry in (*sound, *counts)]
    first = min(cells.bad)
    is_plain = len(set(keys)) == len(keys) and len(counts) == len(bad) and not any(entry.part for entry in bad)
    if not is_plain or cells.holds_shares() or not all(cell.header for cell in cells.bad):
        column = f"column {quoted(first.header)}: " if first.header else ""
        raise cells.error(f"{column}{first.reason}", first.row_number)
    return sorted([*sound, *counts], key=lambda entry: entry.row)


def _table(cells: Cells, entries: list[Entry]) -> Table:
    def header(role: str) -> str:
        headers = cells.headers(role)
        return headers[0] if len(headers) == 1 and cells.sheet.header_row else ""

    columns: dict[str, list[Cell]] = {
        "year": [entry.year for entry in entries],
        "brood_year": [entry.brood for entry in entries],
        "age": [None if entry.age in (JACKS, ADULTS, UNAGED) else entry.age for entry in entries],
        "age_class": [entry.age if entry.age in (JACKS, ADULTS) else None for entry in entries],
        "spawners": [entry.fish for entry in entries],
    }
    are_shares = cells.holds_shares()
    return Table(
        source=f"From {cells.sheet.name}",
        columns=tuple(
            TableColumn(role, "" if are_shares and role == "spawners" else header(role), tuple(values))
            for role, values in columns.items()
            if any(value is not None for value in values)
        ),
    )


def _meaning_notes(cells: Cells, entries: list[Entry]) -> list[str]:
    notes = []
    if first := next((entry for entry in entries if entry.year is None and _dated(entry).year), None):
        notes.append(
            f"The years are brood years: age {first.age:g} of {first.brood:g} came back in "
            f"{_dated(first).year:g}."
        )
    counted_in = cells.headers(roles.FISH)
    if len(counted_in) == 1 and (others := roles.other_counts(cells.sheet, cells.plan.roles)):
        notes.append(
            f"The fish are those under {quoted(counted_in[0])}, not {listed(map(quoted, others), last='or')}."
        )
    headers = " / ".join(cells.headers(roles.FISH, roles.BY_AGE, roles.TOTAL)).lower().replace("_", " ")
    if name := next((name for words, name in _WHOLE_RUNS.items() if words in headers), ""):
        notes.append(f"{name} usually include {INCLUDES_CATCH}, so they are more than reached the hatchery.")
    return notes


class ReturnsReader(TableReader):
    formats = (forecastr.recognise,)
    is_yearly = True
    settings = ("counting.jack_age", "counting.adult_age", "counting.blank")
    shared_roles = (roles.AGE, roles.TOTAL, roles.RELEASED)
    options: ClassVar[Mapping[str, str]] = {
        checks.YEARS: "what the column of years holds: return or brood",
        AGES_HOLD: "fish, or shares: a sample or shares of the total",
        checks.RUNNING: "for rows by week: new, or running (totals)",
        NOTATION: NOTATION_HELP,
        SMOLT_AGE: SMOLT_AGE_HELP,
        RELEASE_LAG: "the years from a brood to the row in which its release is written (default: 0)",
    }

    def guess(
        self,
        sheet: Sheet,
        given: Mapping[int, str] | None = None,
        only: Collection[str] | None = None,
        row_kind: str = "",
    ) -> Plan:
        """Every role is tried, whatever `only` says, since a total or a sex changes what the counts mean."""
        return Plan(roles.guess_roles(sheet, given or {}))

    def guess_for_script(
        self, sheet: Sheet, given: Mapping[int, str], only: Collection[str] | None, answers: Collection[str]
    ) -> Plan:
        """With no age of the smolts, a total beside ocean ages is read alone."""
        labels = (age_label(header) for header in sheet.headers)
        at_sea = {p: "" for p, label in enumerate(labels) if label and label.is_at_sea and p not in given}
        if at_sea and SMOLT_AGE not in answers:
            found = roles.guess_roles(sheet, {**given, **at_sea})
            plan = Plan({place: role for place, role in found.items() if role})
            if plan.columns_of(roles.FISH) and self.fits(sheet, plan):
                return plan
        return self.guess(sheet, given, only)

    def role_choices(self, row_kind: str = "") -> dict[str, str]:
        return dict(roles.LABELS)

    def takes_many(self, role: str) -> bool:
        return role in roles.MANY

    def group_roles(self) -> Collection[str]:
        return (roles.YEAR, roles.BROOD_YEAR, roles.DATE, roles.PART, roles.STOCK)

    def fits(self, sheet: Sheet, plan: Plan) -> bool:
        return bool(sheet.row_numbers) and not checks.missing_role(plan)

    def read(self, sheet: Sheet, plan: Plan, shown: ShownUnits) -> Imported:
        checks.check_roles(sheet, plan)
        cells = Cells(sheet, plan)
        checks.check_one_stock(cells)
        entries = checks.with_years_settled(cells, cells.entries())
        checks.check_repeats(cells)
        bad_rows, subtotals = {cell.row_number for cell in cells.bad}, _subtotal_rows(entries)
        sound = checks.with_ages_from_years(cells, [e for e in entries if e.row not in bad_rows | subtotals])
        checks.check_stray_years(cells, sound)
        releases = read_released(cells, sound)
        cells.notes += _meaning_notes(cells, sound)
        counts = _added_up(cells, as_fish(cells, checks.with_running_totals_settled(cells, sound)))
        left_out = {"a total of other rows": sorted(subtotals)}
        if plan.skip_bad_rows:
            left_out["a bad cell"] = sorted(bad_rows)
            cells.bad = [cell for cell in cells.bad if cell.row_number not in bad_rows]
        elif bad_rows:
            counts = _with_bad_rows(cells, counts, [entry for entry in entries if entry.row in bad_rows])
        if all(entry.fish is None for entry in counts):
            raise cells.error("no row has a number of fish.")
        if len(counts) > self.spec.max_rows:
            raise cells.error(f"it gives {len(counts):,} rows, and the limit is {self.spec.max_rows:,}.")
        return Imported(
            name=sheet.name,
            table=_table(cells, counts),
            row_numbers=[entry.row for entry in counts],
            left_out=sheet.left_out | {reason: numbers for reason, numbers in left_out.items() if numbers},
            bad_cells=sorted(cells.bad),
            notes=cells.notes,
            used=forecastr.describing_headers(sheet),
            assumptions=tuple(cells.assumptions),
            settings={"releases": releases} if releases else {},
        )

    def read_back(self, inputs: HatcheryInputs) -> ReadBack:
        return read_back(inputs)
