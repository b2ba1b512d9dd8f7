"""An immutable table of inputs."""

from collections import deque
from collections.abc import Iterable, Mapping, Sequence
from itertools import compress
from typing import Any, Literal

from msgspec import Struct
from msgspec.structs import replace

# Text in a number column is what the user typed and we could not read. It is kept, and marked.
Cell = bool | float | str | None
Origin = Literal["user", "example", "reconstructed", "assumed", "simulated", "fitted"]


def _cell(value: Any) -> Cell:
    if value is None or isinstance(value, bool):
        return value
    if isinstance(value, str):
        return str(value)
    if hasattr(value, "isoformat"):
        return str(value)[:16] if value == value else None
    return float(value) if value == value else None


_LONG = 5_000
_found_equal: deque[tuple[tuple[Cell, ...], tuple[Cell, ...]]] = deque(maxlen=16)


def _same_cells(first: tuple[Cell, ...], second: tuple[Cell, ...]) -> bool:
    """A reopened table equals the one that the caches hold, and each look-up would compare all their cells."""
    if first is second or any(a is first and b is second for a, b in tuple(_found_equal)):
        return True
    if (is_same := first == second) and len(first) > _LONG:
        _found_equal.append((first, second))
    return is_same


class TableColumn(Struct, frozen=True, cache_hash=True, forbid_unknown_fields=True):
    role: str
    header: str  # the user's own name for the column, if it came from a file
    cells: tuple[Cell, ...]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, TableColumn):
            return NotImplemented
        return (self.role, self.header) == (other.role, other.header) and _same_cells(self.cells, other.cells)

    __hash__ = Struct.__hash__


class Table(Struct, frozen=True, cache_hash=True, kw_only=True, forbid_unknown_fields=True):
    """Columns of cells, each with a role that an analysis declares. Build one with `Table.of`."""

    origin: Origin = "user"
    source: str = ""
    edited: bool = False
    entered: tuple[tuple[str, float], ...] = ()  # by role: the user's numbers in an example's table
    account: tuple[str, ...] = ()  # of the import: rows left out, and what was assumed
    unused: tuple[str, ...] = ()  # the headers of the file's columns that were not imported
    columns: tuple[TableColumn, ...] = ()

    def __post_init__(self) -> None:
        if len({len(column.cells) for column in self.columns}) > 1:
            raise ValueError("the columns of a table differ in length")
        if len(set(self.roles)) < len(self.columns):
            raise ValueError("a table holds the same column twice")

    @classmethod
    def of(cls, **columns: Iterable[Any]) -> "Table":
        """A table from sequences named by role, such as `Table.of(sire=[...], value=[...])`."""
        return cls(
            columns=tuple(TableColumn(role, "", tuple(map(_cell, cells))) for role, cells in columns.items())
        )

    @classmethod
    def of_rows(
        cls, roles: Sequence[str], rows: Sequence[Sequence[Any]], origin: Origin = "user", source: str = ""
    ) -> "Table":
        names = roles.split() if isinstance(roles, str) else roles  # scripts may give one string
        table = cls.of(**{role: [row[i] for row in rows] for i, role in enumerate(names)})
        return replace(table, origin=origin, source=source)

    def __len__(self) -> int:
        return len(self.columns[0].cells) if self.columns else 0

    @property
    def roles(self) -> tuple[str, ...]:
        return tuple(column.role for column in self.columns)

    def cells(self, role: str) -> tuple[Cell, ...]:
        for column in self.columns:
            if column.role == role:
                return column.cells
        return (None,) * len(self)

    def cell(self, row: int, role: str) -> Cell:
        for column in self.columns:
            if column.role == role and row < len(column.cells):
                return column.cells[row]
        return None

    def header(self, role: str) -> str:
        return next((column.header for column in self.columns if column.role == role), "")

    def names(self, role: str) -> list[str]:
        """The distinct labels in a column, in the order of first use."""
        return [str(cell) for cell in dict.fromkeys(self.cells(role)) if cell is not None]

    def provenance(self) -> str:
        """Where the values came from, as the window and the report label them."""
        kind = "" if self.origin == "user" else self.origin.capitalize()
        label = ", ".join(filter(None, [kind, "edited" if self.edited and kind else ""]))
        return ": ".join(filter(None, [label, self.source]))

    def with_cells(self, first_row: int, block: Mapping[str, Sequence[Cell]]) -> "Table":
        """Write runs of cells downward from a row, growing the table as needed."""
        length = max([len(self), *(first_row + len(run) for run in block.values())])
        grown = self.with_roles([*self.roles, *(role for role in block if role not in self.roles)])
        columns = []
        for column in grown.columns:
            cells = column.cells + (None,) * (length - len(column.cells))
            if (run := block.get(column.role)) is not None:
                cells = cells[:first_row] + tuple(run) + cells[first_row + len(run) :]
            columns.append(column if cells is column.cells else replace(column, cells=cells))
        table = self._with(columns)
        if self.origin in ("user", "fitted"):
            return table
        numbers = ((role, cell) for role, run in block.items() for cell in run if isinstance(cell, float))
        return replace(table, entered=tuple(dict.fromkeys((*self.entered, *numbers))))

    def with_blank_row(self, row: int) -> "Table":
        return self._with(replace(c, cells=(*c.cells[:row], None, *c.cells[row:])) for c in self.columns)

    def without_rows(self, rows: Iterable[int]) -> "Table":
        gone = set(rows)
        is_kept = [row not in gone for row in range(len(self))]
        table = self._with(replace(c, cells=tuple(compress(c.cells, is_kept))) for c in self.columns)
        return table if len(table) else Table(columns=table.columns)

    def with_roles(self, roles: Sequence[str]) -> "Table":
        held = {column.role: column for column in self.columns}
        return self._with(held.get(role) or TableColumn(role, "", self.cells(role)) for role in roles)

    def _with(self, columns: Iterable[TableColumn]) -> "Table":
        changed = tuple(columns)
        return self if changed == self.columns else replace(self, columns=changed, edited=True)
