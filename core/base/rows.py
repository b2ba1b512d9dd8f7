"""A table of inputs, checked against its declaration and turned into arrays."""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np

from core.base.errors import InputError, NoData, Remedy
from core.base.fields import declaration_at, value_at
from core.base.parameters import Column, Inputs, TableSpec, is_time
from core.base.progress import checkpoint
from core.base.table import Cell, Table, TableColumn
from core.base.wording import all_folded, folded, listed, quoted

Array = np.ndarray[Any, np.dtype[Any]]
_MOST_OFFERED = 40


@dataclass(frozen=True, eq=False)
class Factor:
    """Labels as codes into `names`, in the order of first use. A blank is -1."""

    codes: Array
    names: tuple[str, ...]

    def __getitem__(self, rows: Any) -> "Factor":
        codes = self.codes[rows]
        used = np.flatnonzero(np.bincount(codes + 1, minlength=len(self.names) + 1)[1:])
        if len(used) == len(self.names):
            return Factor(codes, self.names)
        recode = np.full(len(self.names) + 1, -1)
        recode[used] = np.arange(len(used))
        return Factor(recode[codes], tuple(map(self.names.__getitem__, used.tolist())))

    def find(self, name: str) -> int | None:
        return next((code for code, own in enumerate(self.names) if folded(own) == folded(name)), None)

    def texts(self) -> list[str]:
        names = (*self.names, "")
        return [names[code] for code in self.codes]


def combined(*codes: Array) -> Array:
    """One code for each distinct combination, in sorted order."""
    joint = np.zeros(len(codes[0]), dtype=np.int64)
    for part in codes:
        joint = np.unique(joint * (int(part.max(initial=0)) + 2) + part + 1, return_inverse=True)[1]
    return joint


def first_of_each(codes: Array) -> Array:
    return np.unique(codes, return_index=True)[1]


def _factor(cells: tuple[Cell, ...]) -> Factor:
    """Each name is spelt as it first was."""
    distinct = dict.fromkeys(cells)
    texts = [
        cell if isinstance(cell, str) else "" if cell is None else repr(cell).removesuffix(".0")
        for cell in distinct
    ]
    keys = all_folded(texts)
    spellings = dict(zip(reversed(keys), reversed(texts), strict=True))
    named = dict.fromkeys(filter(None, keys))
    order = {"": -1} | dict(zip(named, range(len(named)), strict=True))
    code_of = dict(zip(distinct, map(order.__getitem__, keys), strict=True))
    codes = np.fromiter(map(code_of.__getitem__, cells), np.intp, len(cells))
    return Factor(codes, tuple(" ".join(spellings[key].split()) for key in named))


@lru_cache(maxsize=64)
def _typed(held: TableColumn, column: Column) -> tuple[Factor | Array, Array, int | None]:
    """The column's values, which rows are filled, and the first bad row."""
    cells = held.cells
    if column.kind == "label":
        factor = _factor(cells)
        return factor, factor.codes >= 0, None
    kinds = set(map(type, cells))
    if column.kind == "time":
        bad = next((row for row, cell in enumerate(cells) if cell is not None and not is_time(cell)), None)
        times = np.array(cells if bad is None else [None] * len(cells), dtype="datetime64[s]")
        return times, ~np.isnat(times), bad
    if str in kinds or column.kind == "choice":
        bad = next((row for row, cell in enumerate(cells) if column.fault(cell, {})), None)
        return np.array(cells, dtype=object), np.array([cell is not None for cell in cells], dtype=bool), bad
    values = np.array(cells, dtype=float)
    filled = ~np.isnan(values)
    with np.errstate(invalid="ignore"):
        fine = np.isin(values, (0, 1)) if column.kind == "flag" else column.in_range(values)
    wrong = np.flatnonzero(filled & ~fine)
    return values, filled, int(wrong[0]) if len(wrong) else None


def choices_of(names: tuple[str, ...], field: str) -> tuple[Remedy, ...]:
    """A button for each name, if they fit on a screen. The input's own list has them all."""
    return tuple(Remedy(name, field, name) for name in names) if len(names) <= _MOST_OFFERED else ()


@dataclass(frozen=True, eq=False)
class Rows:
    """The rows of a table that are not empty. `rows["depth_ft"]` is an array, with NaN for a blank."""

    table: Table
    spec: TableSpec
    path: str
    index: Array  # each row's place in the table
    _values: dict[str, Any]
    _filled: dict[str, Array]

    def __len__(self) -> int:
        return len(self.index)

    def __getitem__(self, role: str) -> Array:
        return self._values[role][self.index] if role in self._values else np.full(len(self), np.nan)

    def filled(self, role: str) -> Array:
        return self._filled[role][self.index] if role in self._filled else np.zeros(len(self), dtype=bool)

    def has(self, role: str) -> bool:
        return bool(self.filled(role).any())

    def labels(self, role: str) -> Factor:
        return self._values[role][self.index] if role in self._values else Factor(np.full(len(self), -1), ())

    def where(self, keep: Array) -> "Rows":
        return replace(self, index=self.index[keep])

    def title(self, role: str) -> str:
        return self.table.header(role) or self.spec.column(role).label

    def error(self, reason: str, row: int | None = None, role: str = "") -> InputError:
        at = None if row is None else int(self.index[row])
        place = [
            self.spec.label,
            "" if at is None else f"row {at + 1:,}",
            role and self.spec.column(role).label,
        ]
        return InputError(reason, self.path, place=", ".join(filter(None, place)), row=at, column=role)

    def forbid(self, wrong: Array, role: str, reason: str) -> None:
        """Raise at the first row where `wrong` holds."""
        if wrong.any():
            raise self.error(reason, int(np.argmax(wrong)), role)

    def require(self, *roles: str) -> None:
        for role in roles:
            self.forbid(~self.filled(role), role, "This cell is empty, and the row needs it.")

    def forbid_repeats(self, codes: Array, role: str, reason: str) -> None:
        repeated = np.ones(len(self), dtype=bool)
        repeated[first_of_each(codes)] = False
        self.forbid(repeated, role, reason)

    def named(self, role: str, name: str, field: str) -> "Rows":
        """The rows with this label. `field` is the parameter that holds the name."""
        labels = self.labels(role)
        if (code := labels.find(name)) is None:
            reason = f"{quoted(name)} is not in the table {quoted(self.spec.label)}"
            raise InputError(f"{reason}, which has {listed(labels.names) or 'no such names'}.", field)
        return self.where(labels.codes == code)

    def only_one(self, role: str, name: str | None, field: str) -> "Rows":
        """The rows of the stock or station chosen in `field`, which may be blank if there is no choice."""
        names = self.labels(role).names
        if name and names:
            return self.named(role, name, field)
        if len(names) > 1:
            raise InputError(
                f"The table {quoted(self.spec.label)} holds {len(names)} {role}s, {listed(names)}. Choose one.",
                field,
                remedies=choices_of(names, field),
            )
        return self


def read_rows(inputs: Inputs, path: str, *, may_be_empty: bool = False) -> Rows:
    """Check every cell of the table at `path`, and return its rows."""
    table: Table = value_at(inputs, path)
    spec: TableSpec = declaration_at(inputs, path)
    everything = Rows(table, spec, path=path, index=np.arange(len(table)), _values={}, _filled={})
    if len(table) > spec.max_rows:
        raise everything.error(f"It has {len(table):,} rows, and the limit is {spec.max_rows:,}.")
    values, filled = {}, {}
    for held in table.columns:
        if held.role not in spec.roles:
            raise everything.error(f"It has no column {quoted(held.role)}, only {listed(spec.roles, 20)}.")
        checkpoint()
        column = spec.column(held.role)
        values[held.role], filled[held.role], bad = _typed(held, column)
        if bad is not None:
            raise everything.error(column.fault(held.cells[bad], inputs.shown_units()), bad, held.role)
    used = np.flatnonzero(np.any(list(filled.values()), axis=0)) if filled else np.arange(0)
    rows = replace(everything, index=used, _values=values, _filled=filled)
    if not len(rows) and not may_be_empty:
        raise NoData(
            "This table is empty. Import a file, paste from Excel, or type into it.", path, place=spec.label
        )
    rows.require(*(column.role for column in spec.columns if column.required))
    return rows
