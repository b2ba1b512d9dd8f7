"""How one table is read from a sheet. The dialog, a paste, a script and the command line all ask this."""

from collections import Counter
from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from typing import Any, ClassVar
from weakref import WeakKeyDictionary

from core.base.parameters import TableSpec
from core.base.units import ShownUnits
from core.base.view import ReadBack
from core.base.wording import counted, listed
from core.tables.formulas import check_calculated
from core.tables.grid import Grid
from core.tables.guessing import guess_plan
from core.tables.imported import Imported
from core.tables.importer import run_import
from core.tables.numbers import is_missing
from core.tables.plan import Plan, missing_roles, role_choices, takes_many
from core.tables.preparing import filter_columns, group_roles, prepared
from core.tables.scales import unapplied_scale_notes
from core.tables.sheet import Sheet, find_table
from core.tables.unused import check_one_unit, with_unused
from core.tables.years_across import turned

# A known source: the table in a grid that bears its signature, or None.
Format = Callable[[Grid], Sheet | None]
_RECOGNISED: WeakKeyDictionary[Grid, dict[Format, Sheet | None]] = WeakKeyDictionary()


def _left_out(sheet: Sheet, imported: Imported) -> dict[str, list[int]]:
    """A reader may have taken back a row from below the table."""
    last = max(imported.row_numbers, default=0)
    left_out = sheet.left_out | imported.left_out
    return {reason: own for reason, rows in left_out.items() if (own := [n for n in rows if n != last])}


def _missing_code_notes(sheet: Sheet, plan: Plan) -> list[str]:
    """A code such as -999 fills the preview, and looks as if it had been read as a number."""
    counts = Counter[str]()
    for place in plan.roles:
        if sheet.kinds[place] == "number":
            cells = sheet.columns[place]
            counts.update(
                {text: cells.count(text) for text in set(cells) if text[:3] == "-99" and is_missing(text)}
            )
    codes = listed(sorted(counts), last="or")
    return [f"{codes} is read as a blank ({counted(counts.total(), 'cell')})."] if counts else []


class TableReader:
    """The general reader, which needs only the table's declaration.

    An analysis subclasses it for a table that people keep in shapes of its own.
    """

    formats: ClassVar[tuple[Format, ...]] = ()
    is_yearly: ClassVar[bool] = False  # a row is a year, so a sheet with its years across can be turned
    row_kinds: ClassVar[Mapping[str, str]] = {}  # the answers to "What is a row?", by key
    options: ClassVar[Mapping[str, str]] = {}  # further keys of `Plan.answers`, with their help
    holdings: ClassVar[tuple[str, ...]] = ()  # what the user can say a column holds, as "Oxygen (mg/L)"
    settings: ClassVar[tuple[str, ...]] = ()  # paths within the analysis that the dialog shows for editing
    # Besides the group's, the roles in which a number that is merged over rows holds for each of them.
    shared_roles: ClassVar[tuple[str, ...]] = ("total", "time", "day", "age", "dose", "tdg")

    def __init__(self, spec: TableSpec) -> None:
        self.spec = spec

    def find(self, grid: Grid, header_row: int | None = None) -> Sheet:
        """A header row that the user gave overrides the known sources."""
        if header_row is None and (sheet := self.known_source(grid) or (self.is_yearly and turned(grid))):
            return sheet
        return find_table(grid, header_row)

    def known_source(self, grid: Grid) -> Sheet | None:
        tried = _RECOGNISED.setdefault(grid, {})
        for recognise in self.formats:
            if recognise not in tried:
                tried[recognise] = recognise(grid)
            if tried[recognise]:
                return tried[recognise]
        return None

    def guess(
        self,
        sheet: Sheet,
        given: Mapping[int, str] | None = None,
        only: Collection[str] | None = None,
        row_kind: str = "",
    ) -> Plan:
        """A first plan. `given` roles are fixed, and `only` limits which others are tried."""
        return guess_plan(sheet, self.spec, given, only)

    def guess_for_script(
        self, sheet: Sheet, given: Mapping[int, str], only: Collection[str] | None, answers: Collection[str]
    ) -> Plan:
        """The plan where no one is there to check it. It keeps to what earlier releases guessed."""
        return self.guess(sheet, given, only)

    def role_choices(self, row_kind: str = "") -> dict[str, str]:
        """The roles on offer, with their labels; all of them if no kind of row is chosen."""
        return role_choices(self.spec)

    def takes_many(self, role: str) -> bool:
        return takes_many(self.spec, role)

    def fits(self, sheet: Sheet, plan: Plan) -> bool:
        """Whether the sheet looks like data for this table."""
        return bool(sheet.row_numbers) and not missing_roles(self.spec, plan)

    def closeness(self, sheet: Sheet, plan: Plan) -> int:
        """About how much of the sheet the table recognises. Of several that fit, the closest is chosen."""
        return len(set(plan.roles.values()))

    def group_roles(self) -> Collection[str]:
        """The roles that people write only on the first row of a group."""
        return group_roles(self.spec)

    def take(self, sheet: Sheet, plan: Plan, shown: ShownUnits) -> Imported:
        """The whole import: the wanted rows, read by `read`, with an account of every row and column."""
        sheet, assumptions = prepared(
            sheet, plan, group_roles=self.group_roles(), shared_roles=self.shared_roles
        )
        check_calculated(sheet, [*plan.roles, *filter_columns(plan)])
        imported = self.read(sheet, replace(plan, conditions=(), fill_down=False), shown)
        imported = replace(
            imported,
            left_out=_left_out(sheet, imported),
            rows_read=len({*sheet.row_numbers, *imported.row_numbers}.difference(*imported.left_out.values())),
            notes=[
                *sheet.notes,
                *imported.notes,
                *_missing_code_notes(sheet, plan),
                *unapplied_scale_notes(sheet, self.spec, plan),
            ],
            assumptions=(*assumptions, *imported.assumptions),
        )
        imported = with_unused(imported, sheet, self.spec, plan)
        check_calculated(sheet, [p for p, header in enumerate(sheet.headers) if header not in imported.unused])
        if not self.holdings:  # a reader that has them sees to units itself
            check_one_unit(imported, sheet, plan)
        return imported.with_account()

    def read(self, sheet: Sheet, plan: Plan, shown: ShownUnits) -> Imported:
        """The step that a subclass replaces. Callers use `take`."""
        return run_import(sheet, self.spec, plan, shown)

    def read_back(self, inputs: Any) -> ReadBack | None:
        """From the analysis's inputs, so that it follows later edits. It may raise `InputError`."""
        return None
