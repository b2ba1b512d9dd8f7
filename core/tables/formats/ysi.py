"""YSI sondes and handhelds, as exported by Kor (EXO, ProDSS) or EcoWatch.

Statistics and serial numbers stand above a header such as "Date (MM/DD/YYYY), Time (HH:mm:ss), Site Name,
ODO mg/L". An export of several deployments repeats all of that, and a later header may have other sensors, or
the same ones in another order. So each block is read under its own header.

The older 6-series sondes have a row of names over a row of units that starts "M/D/Y, hh:mm:ss".
"""

import math
import re
from dataclasses import replace
from itertools import zip_longest

from core.tables.dates import DateOrder, day_text, parse_day
from core.tables.formats.assembly import assembled, first_row, has_digit_at
from core.tables.grid import Grid
from core.tables.sheet import Sheet, distinct_headers

_DATE = re.compile(r"date(?: \(([mdy/.-]+)\))?", re.IGNORECASE)
_CLOCK = re.compile(r"time \(h+:mm.*\)", re.IGNORECASE)
_PART_SECOND = "time (fract. sec)"
_CREATED = re.compile(r"file created:?", re.IGNORECASE)
_TITLE = re.compile(r"kor\w* .*export|sensor serial number:", re.IGNORECASE)


def _is_header(row: list[str]) -> bool:
    return any(map(_DATE.fullmatch, row[:2])) and any(text.lower().startswith("time") for text in row[:2])


def _is_signed(grid: Grid, header: int) -> bool:
    titled = any(_TITLE.match(text) for row in grid.rows[:header] for text in row)
    return titled or _PART_SECOND in map(str.lower, grid.rows[header])


def _under_one_header(grid: Grid, header: int) -> tuple[Grid, list[str]]:
    """The grid with every block's cells moved under the names of all the blocks, and those names."""
    blocks = {
        index: distinct_headers(row)
        for index, row in enumerate(grid.rows)
        if row and row[0][:1].isalpha() and _is_header(row)
    }
    if len(set(blocks.values())) == 1:
        return grid, grid.rows[header]
    names = list(dict.fromkeys(name for block in blocks.values() for name in block))
    rows, current = grid.rows[:header], blocks[header]
    for index, row in enumerate(grid.rows[header:], header):
        current = blocks.get(index, current)
        cells = dict(zip(current, row, strict=False))
        rows.append([*(cells.get(name, "") for name in names), *row[len(current) :]])
    return replace(grid, rows=rows), names


def _name(header: str) -> str:
    """Only the time of day is left to be called the time."""
    if header.lower() == _PART_SECOND:
        return "Part seconds"
    return "Time" if _CLOCK.fullmatch(header) else header


def _days_before(created: str, last: str, order: DateOrder) -> float:
    """From the last reading to the export; infinite if that is impossible. The export is stamped in UTC."""
    exported, read = (parse_day(day_text(text), order) for text in (created, last))
    if exported is None or read is None or (exported - read).days < -1:
        return math.inf
    return max(1, (exported - read).days)


def _is_order_doubtful(grid: Grid, header: int) -> bool:
    """Kor heads its dates MM/DD/YYYY, but writes them as the computer does. The export's date tells."""
    created = next((row[1] for row in grid.rows[:header] if row[1:] and _CREATED.fullmatch(row[0])), "")
    last = next((row[0] for row in reversed(grid.rows) if has_digit_at(0)(row)), "")
    if not grid.rows[header][0].lower().startswith("date (m"):
        return False
    return 10 * _days_before(created, last, "day-first") < _days_before(created, last, "month-first")


def _six_series(grid: Grid, header: int) -> Sheet | None:
    units = next(iter(grid.rows[header + 1 : header + 2]), [])
    if [text.lower() for text in units[1:2]] != ["hh:mm:ss"] or not _DATE.fullmatch(f"date ({units[0]})"):
        return None
    names = [
        f"{name} ({unit})" if unit and unit != units[1] else name
        for name, unit in zip_longest(grid.rows[header], units, fillvalue="")
    ]
    return assembled(grid, header, names, source="a YSI export", is_data=has_digit_at(0))


def recognise(grid: Grid) -> Sheet | None:
    if (header := first_row(grid, _is_header)) is None:
        return None
    if not _is_signed(grid, header):
        return _six_series(grid, header)
    grid, names = _under_one_header(grid, header)
    names = list(map(_name, names))
    if _DATE.fullmatch(names[0]) and _is_order_doubtful(grid, header):
        names[0] = "Date"  # with no order stated, the dates settle it or the user is asked
    return assembled(grid, header, names, source="a YSI Kor export", is_data=has_digit_at(0))
