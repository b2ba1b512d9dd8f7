"""Whose a single value is: the user's, an example's, or only assumed."""

from functools import cache, lru_cache
from typing import Any

from msgspec.structs import replace

from core.base.fields import declaration_at, value_at
from core.base.parameters import NUMERIC_KINDS, Param, TableSpec
from core.base.table import Table
from core.project.model import DEFAULTS, Mark, Project
from core.project.storage import EXAMPLES, load_example

_BORROWED_ORIGINS = ("example", "simulated", "reconstructed")
_OTHER_RECORDS = ("gas.route", "gas.rates", "gas.lengths")
_KEY_ROLES = ("age", "year", "brood_year")  # they name a row, and are the same for any stock


@cache
def default_lender(path: str) -> str:
    """Whose numbers an input starts with. Empty for a method's constant, an assumption or a choice."""
    return str(declaration_at(DEFAULTS, path).borrowed)


@cache
def is_records(path: str) -> bool:
    """Whether this is a table of what was seen, for which another study's is no use even as a start."""
    spec = declaration_at(DEFAULTS, path)
    return isinstance(spec, TableSpec) and (bool(spec.needs_one_of) or path in _OTHER_RECORDS)


def mark_on(project: Project, path: str) -> Mark | None:
    """The record of who set this input, if it is still about the value that is there."""
    mark, value = project.marks.get(path), value_at(project, path)
    return mark if mark and (isinstance(value, Table) or mark.value == value) else None


def _numbers(table: Table, spec: TableSpec) -> set[tuple[str, float]]:
    """By role, the numbers that could be one stock's or one study's. None and all, 0 and 1, are anyone's."""
    roles = [c.role for c in spec.columns if c.kind in NUMERIC_KINDS and c.role not in _KEY_ROLES]
    return {
        (role, cell)
        for role in roles
        for cell in set(table.cells(role))
        if isinstance(cell, int | float) and cell not in (0, 1)
    }


_shipped_numbers = cache(_numbers)


@cache
def _shipped(name: str) -> Project:
    return load_example(name)


def _original(path: str, table: Table) -> Table | None:
    """The default or the example's table that this one began as."""
    for name in ("", *EXAMPLES):
        shipped: Table = value_at(_shipped(name) if name else DEFAULTS, path)
        if len(shipped) and shipped.source and table.source.startswith(shipped.source):
            return shipped
    return None


def _began_borrowed(path: str, table: Table) -> bool:
    if table.origin == "assumed":
        return bool(default_lender(path)) and _original(path, table) is not None
    return table.origin in _BORROWED_ORIGINS


@lru_cache(maxsize=32)
def _table_shares(path: str, table: Table) -> tuple[bool, bool]:
    """Whether a table that began as an example's holds any of the example's numbers, and any of the user's."""
    spec: TableSpec = declaration_at(DEFAULTS, path)
    numbers, entered = _numbers(table, spec), set(table.entered)
    original = _original(path, table) if table.edited else None
    lent = numbers if original is None else _shipped_numbers(original, spec)
    if not lent:  # names and switches alone are a layout, unless they are records of fish
        return bool(spec.needs_one_of), False
    left = (numbers & lent) - entered
    return bool(left), not left or left != numbers


def lender_of(project: Project, path: str) -> str:
    """The example that this input still holds a value of, in words. Empty if there is none."""
    value = value_at(project, path)
    if isinstance(value, Table):
        if not len(value) or not _began_borrowed(path, value) or not _table_shares(path, value)[0]:
            return ""
        return _short(default_lender(path) if value.source == value_at(DEFAULTS, path).source else "", value)
    if mark := mark_on(project, path):
        return mark.lender
    return default_lender(path) if value == value_at(DEFAULTS, path) else ""


def _short(declared: str, table: Table) -> str:
    """A table's source, without the remarks that follow its first clause."""
    return declared or table.source.partition(". ")[0].partition(", ")[0] or "an example"


def is_users(project: Project, path: str) -> bool:
    """Whether the user gave this value, or some of this table's."""
    value, default = value_at(project, path), value_at(DEFAULTS, path)
    if not isinstance(value, Table):
        mark = mark_on(project, path)
        return not mark.lender if mark else value != default
    if not len(value):
        return False
    if _began_borrowed(path, value):
        return _table_shares(path, value)[1]
    return value != default and (value.origin != "assumed" or value.edited)


def is_assumed(project: Project, path: str) -> bool:
    """Whether this input holds a value with no source but our judgement, which no one has replaced."""
    declaration, value = declaration_at(project, path), value_at(project, path)
    if isinstance(declaration, Param):
        return declaration.assumed and not is_users(project, path) and not lender_of(project, path)
    return bool(len(value)) and value.origin == "assumed" and not lender_of(project, path)


def as_users(table: Table) -> Table:
    return Table(columns=table.columns, edited=table.edited)


def relabelled(path: str, value: Any) -> Any:
    """A table with none of its example's numbers left no longer carries the example's name."""
    if not isinstance(value, Table) or not len(value) or not _began_borrowed(path, value):
        return value
    return as_users(value) if _table_shares(path, value) == (False, True) else value


def as_lent(table: Table, lender: str) -> Table:
    if table.origin in _BORROWED_ORIGINS:
        return table
    return replace(table, origin="example", source=". ".join(filter(None, (lender, table.provenance()))))
