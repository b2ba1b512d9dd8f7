"""Excel workbooks, as grids of text."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from typing import Any

import openpyxl
import xlrd

from core.base.errors import InputError
from core.base.progress import Cancelled
from core.tables.numbers import StoredNumber
from core.tables.source import Grid, Source, collect_rows

MAX_UNPACKED_MB = 600
_UNCALCULATED = re.compile(rb'<c r="([A-Z]+\d+)"(?![^>]*t="str")[^>]*><f[^>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>')
_MERGED_DOWN = re.compile(rb'<mergeCell ref="([A-Z]+)(\d+):\1(\d+)"')


@contextmanager
def _reading(name: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which do not touch the values
            yield
    except (InputError, Cancelled):
        raise
    except Exception as error:  # the libraries raise a dozen kinds of error on a damaged file
        raise InputError(
            f"{name} cannot be read as a workbook. It may be damaged, locked with a password, "
            "or not from Excel. Save it again as xlsx or CSV."
        ) from error


def open_workbook(name: str, data: bytes) -> Source:
    with _reading(name):
        return _xlsx(name, data) if data.startswith(b"PK") else _xls(name, data)


def _text(value: Any, number_format: str) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return "TRUE" if value else "FALSE"
    if isinstance(value, int | float):
        if "%" in re.sub(r'"[^"]*"|\\.', "", number_format):
            return StoredNumber(f"{100 * value:.15g}%")
        if value == int(value) and abs(value) < 1e15:
            return f"{int(value):0{len(number_format) if set(number_format) == {'0'} else 1}d}"
        return StoredNumber(repr(value))
    if isinstance(value, datetime):
        return (value + timedelta(milliseconds=500)).isoformat(" ", "seconds").removesuffix(" 00:00:00")
    if isinstance(value, timedelta):
        minutes = round(value.total_seconds() / 60)
        return f"{minutes // 60}:{minutes % 60:02d}"
    return value.isoformat() if isinstance(value, date | time) else str(value).strip()


def _trimmed(cells: list[str]) -> list[str]:
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _fill_merged(rows: list[list[str]], column: int, first: int, last: int) -> None:
    """A label merged down several rows belongs to each of them."""
    if first < len(rows) and column < len(rows[first]):
        for row in rows[first + 1 : last + 1]:
            row.extend([""] * (column + 1 - len(row)))
            row[column] = rows[first][column]


def _xlsx(name: str, data: bytes) -> Source:
    archive = zipfile.ZipFile(io.BytesIO(data))
    unpacked_mb = sum(entry.file_size for entry in archive.infolist()) / 1e6
    if unpacked_mb > MAX_UNPACKED_MB:
        raise InputError(f"{name} unpacks to {unpacked_mb:,.0f} MB, and the limit is {MAX_UNPACKED_MB} MB.")
    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)

    @lru_cache(maxsize=2)
    def read(title: str) -> Grid:
        with _reading(name):
            sheet, place = book[title], f"{name}, sheet {title}"
            expected = sheet.max_row or 0
            sheet.reset_dimensions()  # some programs write a wrong size, which would cut the table short
            cells = (
                _trimmed([_text(c.value, c.number_format or "") for c in row]) for row in sheet.iter_rows()
            )
            rows = collect_rows(place, cells, expected)
            # openpyxl's fast mode shows neither merged cells nor formulas without a result.
            xml = archive.read(sheet._worksheet_path)
            if b"</f>" in xml and (formula := _UNCALCULATED.search(xml)):
                raise InputError(
                    f"{place}: the formula in cell {formula[1].decode()} has no saved result. "
                    "Open the workbook in Excel and save it again."
                )
            for letters, first, last in _MERGED_DOWN.findall(xml):
                column = openpyxl.utils.column_index_from_string(letters.decode()) - 1
                _fill_merged(rows, column, int(first) - 1, int(last) - 1)
            return Grid(place, rows)

    sheets = sorted(book.worksheets, key=lambda sheet: sheet.sheet_state != "visible")
    return Source(name, tuple(sheet.title for sheet in sheets), read)


def _xls(name: str, data: bytes) -> Source:
    book = xlrd.open_workbook(file_contents=data, formatting_info=True, logfile=io.StringIO())

    def text(cell: Any) -> str:
        value = cell.value
        if cell.ctype == xlrd.XL_CELL_DATE:
            moment = xlrd.xldate_as_datetime(value, book.datemode)
            value = moment.time() if value < 1 else moment
        elif cell.ctype == xlrd.XL_CELL_BOOLEAN:
            value = bool(value)
        elif cell.ctype == xlrd.XL_CELL_ERROR:
            value = xlrd.error_text_from_code[value]
        style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        return _text(value, style.format_str or "" if style else "")

    @lru_cache(maxsize=2)
    def read(title: str) -> Grid:
        with _reading(name):
            sheet, place = book.sheet_by_name(title), f"{name}, sheet {title}"
            rows = collect_rows(
                place, (_trimmed([text(c) for c in row]) for row in sheet.get_rows()), sheet.nrows
            )
            for first, after, column, after_column in sheet.merged_cells:
                if after_column == column + 1:
                    _fill_merged(rows, column, first, after - 1)
            return Grid(place, rows)

    return Source(name, tuple(book.sheet_names()), read)
