"""Tables out: CSV, the clipboard and workbooks. Text stays text, and numbers stay numbers."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Sequence
from datetime import date
from pathlib import Path
from typing import Any

from core.base.files import replacing
from core.base.parameters import TableSpec
from core.base.progress import checkpoint, steps
from core.base.result_table import ResultTable, cell_text
from core.base.table import Table
from core.base.units import ShownUnits
from core.tables.numbers import Computer, local_text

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


def save_workbook(sheets: Sequence[tuple[str, ResultTable]], path: str | Path) -> None:
    from openpyxl import Workbook  # slow to import
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    def cell(sheet: Any, value: Any, *, bold: bool = False) -> Any:
        if not isinstance(value, str):
            return value
        text = _CONTROL.sub(" ", value)
        if not (bold or text.startswith(("=", "#"))):
            return text
        made = WriteOnlyCell(sheet, text)
        made.data_type = "s"  # never a formula or an error
        if bold:
            made.font = Font(bold=True)
        return made

    with replacing(path) as temporary:
        book = Workbook(write_only=True)
        try:
            for name, table in steps(sheets):
                sheet = book.create_sheet(_sheet_name(name, book.sheetnames))
                for index in range(len(table.headers)):
                    sheet.column_dimensions[get_column_letter(index + 1)].width = _column_width(table, index)
                sheet.freeze_panes = "A2"
                sheet.append([cell(sheet, header, bold=True) for header in table.headers])
                for count, row in enumerate(table.rows()):
                    sheet.append([cell(sheet, value) for value in row])
                    if not count % 500:
                        checkpoint()
            book.save(temporary)
            checkpoint()
        finally:
            for sheet in book.worksheets:  # after a failure each still holds an open file
                if not sheet.closed:
                    sheet.close()


def _sheet_name(name: str, taken: Sequence[str]) -> str:
    base = re.sub(r"[\[\]:*?/\\']", " ", _CONTROL.sub("", name))[:31].strip()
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
