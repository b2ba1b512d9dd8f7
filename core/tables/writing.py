"""Tables out: CSV, the clipboard and workbooks. Text stays text, and numbers stay numbers."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import ExitStack
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from core.base.files import replacing
from core.base.parameters import TableSpec
from core.base.progress import checkpoint, steps
from core.base.result_table import ResultTable, cell_text
from core.base.table import Table
from core.base.units import ShownUnits
from core.tables.numbers import Computer, local_text

_MOST_CELLS_HELD = 500_000
_CELLS_SAMPLED = 600  # of a sheet, for the widths of its columns
_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")  # which XML forbids


def inert(text: str) -> str:
    """Text that a spreadsheet will not run as a formula."""
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text


def delimited(rows: Iterable[Sequence[Any]], delimiter: str, number_text: Callable[[str], str] = str) -> str:
    out = io.StringIO()
    csv.writer(out, delimiter=delimiter, lineterminator="\n").writerows(
        [number_text(repr(value)) if type(value) in (int, float) else inert(cell_text(value)) for value in row]
        for row in rows
    )
    return out.getvalue()


def for_clipboard(rows: Iterable[Sequence[Any]]) -> str:
    """Text that this computer's spreadsheet reads as the same numbers."""
    return delimited(rows, "\t", local_text)


def save_csv(table: ResultTable, path: str | Path) -> None:
    """As this computer's spreadsheet writes it: with semicolons, where the decimal mark is a comma."""
    text = delimited([table.headers, *table.rows()], ";" if Computer.decimal == "," else ",", local_text)
    with replacing(path) as temporary:
        temporary.write_text(text, encoding="utf-8-sig", errors="replace")


def as_result_table(table: Table, spec: TableSpec, shown: ShownUnits) -> ResultTable:
    """A table of inputs in the units that the user sees."""
    columns = {}
    for role in table.roles:
        column = spec.column(role)
        unit = column.shown_unit(shown)
        columns[column.title(shown)] = [
            (int(cell) if column.kind == "whole" and cell.is_integer() else float(unit.shown(cell)))
            if isinstance(cell, float)
            else column.choices.get(cell, cell)
            if isinstance(cell, str)
            else cell
            for cell in table.cells(role)
        ]
    return ResultTable.of(spec.label, columns, table.provenance())


def _column_width(table: ResultTable, column: int) -> int:
    """In characters, from the header and the first rows."""
    rows = min(len(table), 50, 1 + _CELLS_SAMPLED // len(table.headers))
    sample = (table.value(row, column) for row in range(rows))
    lengths = [19 if isinstance(value, date) else len(cell_text(value)) for value in sample]
    return min(90, max(10, len(table.headers[column]), *lengths) + 2)


def _fill(sheet: Any, table: ResultTable, *, header_format: Any) -> None:
    """Each cell is written by its type, so text is never taken for a formula, a link or a number."""
    sheet.freeze_panes(1, 0)
    for column, header in enumerate(table.headers):
        sheet.set_column(column, column, _column_width(table, column))
        if header:
            sheet.write_string(0, column, _CONTROL.sub(" ", header), header_format)
    for row, values in enumerate(table.rows(), 1):
        for column, value in enumerate(values):
            if value is None or value == "":
                continue
            if isinstance(value, str):
                sheet.write_string(row, column, _CONTROL.sub(" ", value))
            elif isinstance(value, float):
                sheet.write_number(row, column, value)
            else:
                sheet.write(row, column, value)
        if not row % 500:
            checkpoint()


def save_workbook(sheets: Sequence[tuple[str, ResultTable]], path: str | Path) -> None:
    from xlsxwriter import Workbook
    from xlsxwriter.exceptions import FileCreateError

    cells = sum(len(table) * len(table.headers) for _, table in sheets)
    storage = "in_memory" if cells < _MOST_CELLS_HELD else "constant_memory"  # which takes two files a sheet
    with replacing(path) as temporary, TemporaryDirectory() as folder, ExitStack() as tidying:
        options = {storage: True, "tmpdir": folder, "default_date_format": "yyyy-mm-dd h:mm:ss"}
        book = Workbook(temporary, options)
        bold = book.add_format({"bold": True})
        for name, table in steps(sheets):
            sheet = book.add_worksheet(_sheet_name(name, list(book.sheetnames)))
            tidying.callback(sheet.table.clear)  # or collecting its cells would stall the window
            if sheet.row_data_fh:
                tidying.enter_context(sheet.row_data_fh)
            _fill(sheet, table, header_format=bold)
        try:
            book.close()
        except FileCreateError as error:
            raise error.args[0] from None  # the system's own, which names the cause
        checkpoint()


def _sheet_name(name: str, taken: Sequence[str]) -> str:
    """Excel allows 31 characters, and would count one outside Unicode's basic plane twice."""
    base = re.sub(r"[\[\]:*?/\\'\U00010000-\U0010ffff]", " ", _CONTROL.sub("", name))[:31].strip()
    names = (base if n == 1 else f"{base[:27]} {n}" for n in range(1, len(taken) + 2))
    return next(candidate for candidate in names if candidate.lower() not in map(str.lower, taken))


def save_template(spec: TableSpec, shown: ShownUnits, path: str | Path) -> None:
    """An empty workbook with a sheet for each layout, and one that explains the columns."""
    layouts = spec.layouts or {spec.label: spec.roles}
    sheets = [
        (name, ResultTable.of(name, {spec.column(role).title(shown): () for role in roles}))
        for name, roles in layouts.items()
    ]
    guide = [(c.title(shown), c.help, c.allowed(shown), "yes" if c.required else "") for c in spec.columns]
    headers = ("Column", "What it holds", "Allowed", "Always needed")
    save_workbook([*sheets, ("About the columns", ResultTable.of_rows("", headers, guide))], path)
