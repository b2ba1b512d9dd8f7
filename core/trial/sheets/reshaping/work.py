"""A sheet and its plan, as they are rewritten."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from core.base.errors import InputError
from core.base.parameters import TableSpec
from core.base.table import Cell
from core.base.units import ShownUnits
from core.tables.cells import Reader
from core.tables.importer import Imported, run_import
from core.tables.plan import WIDE, Plan
from core.tables.questions import Question
from core.tables.sheet import Sheet
from core.trial.sheets.headings import times_in
from core.trial.sheets.margins import Checks
from core.trial.sheets.times import in_order


@dataclass
class Work:
    sheet: Sheet
    spec: TableSpec
    plan: Plan
    roles: dict[int, str]
    notes: list[str] = field(default_factory=list)
    used: list[str] = field(default_factory=list)
    assumptions: list[Question] = field(default_factory=list)
    settings: dict[str, Any] = field(default_factory=dict)

    def place(self, *roles: str) -> int | None:
        return next((place for place, own in self.roles.items() if own in roles), None)

    def block(self) -> list[int]:
        return sorted(place for place, role in self.roles.items() if role.startswith(WIDE))

    def checks(self) -> Checks:
        """The block, where it has a column for each check."""
        places = self.block()
        order = in_order(times_in([self.sheet.headers[place] for place in places]))
        return Checks.of(zip(*(self.sheet.columns[places[at]] for at in order), strict=True))

    def rewrite(self, place: int, texts: Sequence[str]) -> None:
        columns = self.sheet.columns
        self.sheet = replace(self.sheet, columns=(*columns[:place], tuple(texts), *columns[place + 1 :]))

    def add(self, role: str, header: str, texts: Sequence[str]) -> None:
        self.roles[len(self.sheet.headers)] = role
        self.sheet = replace(
            self.sheet, headers=(*self.sheet.headers, header), columns=(*self.sheet.columns, tuple(texts))
        )

    def consume(self, place: int) -> tuple[str, ...]:
        self.roles.pop(place, None)
        self.used.append(self.sheet.headers[place])
        return self.sheet.columns[place]

    def read(self, texts: Sequence[str], role: str, header: str) -> tuple[Cell, ...]:
        """Cells from outside the sheet's rows, which must all be good."""
        column, reader = self.spec.column(role), Reader(answers=self.plan.answers, notes=self.notes)
        cells = reader.read(texts, column, header if column.kind == "time" else "")
        if fault := next(filter(None, (column.fault(cell, {}) for cell in cells)), ""):
            raise InputError(f"{self.sheet.name}, {header}: {fault}")
        return cells


def run(work: Work, spec: TableSpec, shown: ShownUnits) -> Imported:
    return run_import(work.sheet, spec, replace(work.plan, roles=work.roles), shown)
