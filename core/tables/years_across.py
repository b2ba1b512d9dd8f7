"""A table as reports print it: the years along the top, and a named row for each quantity."""

import re
from dataclasses import replace
from itertools import pairwise, zip_longest

from core.tables.ages import age_label
from core.tables.grid import Grid
from core.tables.sheet import Sheet, find_table

_YEAR = re.compile(r"(?:19|20)\d\d(?:\.0)?")
_BROOD = re.compile(r"(?:19|20)\d\d|\bBY ?'?\d\d", re.IGNORECASE)
_MOST_ROWS, _FEWEST_YEARS = 40, 3
_TURNED = "The years run across, so each column is read as a row: row 2 means column B."


def _are_years(cells: list[str]) -> bool:
    if len(cells) < _FEWEST_YEARS or not all(map(_YEAR.fullmatch, cells)):
        return False
    steps = {float(later) - float(earlier) for earlier, later in pairwise(cells)}
    return 0 not in steps and (min(steps) > 0 or max(steps) < 0) and bool(steps & {1, -1, 2, -2})


def turned(grid: Grid) -> Sheet | None:
    """None for any other layout, and for rows of ages or of broods, which the readers take as they are."""
    if len(grid.rows) > _MOST_ROWS or grid.hidden_rows:
        return None
    rows = [row for row in grid.rows if any(row[1:])]
    if len(rows) < 2 or not rows[0][1] or not _are_years(list(filter(None, rows[0][1:]))):
        return None
    (corner, *years), labels = rows[0], [row[0] for row in rows[1:]]
    if not all(re.search(r"[^\W\d]", label) for label in labels) or all(map(age_label, labels)):
        return None
    if any(map(_BROOD.search, labels)):
        return None
    columns = zip_longest([corner or "Year", *years], *rows[1:], fillvalue="")
    sheet = find_table(replace(grid, rows=list(map(list, columns)), merges=()), header_row=1)
    titles = tuple(row[0] for row in grid.rows if row and row[0] and not any(row[1:]))
    return replace(sheet, remarks=titles).with_note(_TURNED)
