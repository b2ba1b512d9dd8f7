"""Finding the table in a grid: its header, its rows, and what surrounds them."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property
from itertools import accumulate, compress, islice, pairwise, zip_longest
from typing import Literal, NamedTuple, Self
from weakref import WeakKeyDictionary

from core.base.errors import InputError
from core.base.parameters import MAX_ROWS
from core.base.progress import checkpoint
from core.base.wording import folded, quoted
from core.tables.blocks import Blocks, read_blocks
from core.tables.dates import looks_like_time
from core.tables.grid import Grid, Uncalculated, too_many_rows
from core.tables.header import find_header
from core.tables.numbers import is_missing, looks_numeric
from core.tables.row_shapes import filled, has_values, is_comment, is_value, value_columns
from core.tables.summaries import find_summaries

_SAMPLE_ROWS = 300
_MOST_TYPED_ROWS = 20_000
_FEWEST_NUMBERED = 8
_ROW_NAMES = ("Column 1", "X", "...1", "Unnamed: 0", "rownames")  # none, or what R and pandas put for none
_DITTOS = frozenset({'"', "''", "〃", "”", "“", '""', "ditto", "Ditto"})
_NOTE = re.compile(r"[^\W\d][\w ]*: |(?:\S+ ){6}")


class SummaryRows(NamedTuple):
    """Rows that are, or may be, totals or statistics, by row number."""

    set_aside: Mapping[int, tuple[str, ...]] = {}  # with their cells, as the user may want them back
    doubtful: frozenset[int] = frozenset()
    by_chance: frozenset[int] = frozenset()
    only_in_name: frozenset[int] = frozenset()


@dataclass(frozen=True, eq=False)
class Sheet:
    """A table of text. Row numbers count from 1, as in a spreadsheet; a `header_row` of 0 means none."""

    name: str
    header_row: int
    headers: tuple[str, ...]
    columns: tuple[tuple[str, ...], ...]
    row_numbers: list[int]
    left_out: dict[str, list[int]]  # reason -> row numbers
    overlong: frozenset[int]  # rows with more cells than the header has names
    delimiter: str
    notes: tuple[str, ...]
    _: KW_ONLY
    file_headers: Mapping[str, int] = field(default_factory=dict)  # other names that the file has for columns
    has_uncalculated: bool = False  # formulas with no result, all of them below the header
    remarks: tuple[str, ...] = ()  # the lines above and below the table
    summaries: SummaryRows = field(default_factory=SummaryRows)
    hidden_rows: frozenset[int] = frozenset()
    merged_down: Mapping[str, Sequence[range]] = field(default_factory=dict)  # row numbers, by header
    merged_across: Mapping[str, Sequence[int]] = field(default_factory=dict)  # likewise

    @cached_property
    def kinds(self) -> tuple[Literal["number", "date", "text", "empty"], ...]:
        return tuple(_kind(column) for column in self.columns)

    def numbers_rows(self, place: int) -> bool:
        """Whether a column only counts the rows, as the one that R and pandas write first does."""
        cells = self.columns[place][:_SAMPLE_ROWS]
        if len(cells) < _FEWEST_NUMBERED or not all(map(str.isdecimal, cells)):
            return False
        steps = {float(later) - float(earlier) for earlier, later in pairwise(cells)}
        # The rows of a subset keep their numbers.
        is_unnamed = place == 0 and bool(self.header_row) and self.headers[0] in _ROW_NAMES
        return min(steps) > 0 if is_unnamed else steps == {1} and cells[0] in ("0", "1")

    def keeping(self, keep: Sequence[bool], reason: str) -> Self:
        """The sheet without its other rows, which are accounted for by `reason`."""
        dropped = [number for number, kept in zip(self.row_numbers, keep, strict=True) if not kept]
        if not dropped:
            return self
        # One row of the file may have become several, of which some stay.
        gone = set(dropped).difference(compress(self.row_numbers, keep))
        partly = (
            [f"Left out some values of the rows that were read: {reason}."]
            if len(gone) < len(set(dropped))
            else []
        )
        return replace(
            self,
            notes=(*self.notes, *partly),
            columns=tuple(tuple(compress(cells, keep)) for cells in self.columns),
            row_numbers=list(compress(self.row_numbers, keep)),
            left_out=self.left_out
            | ({reason: sorted({*self.left_out.get(reason, ()), *gone})} if gone else {}),
        )

    def with_column(self, index: int, cells: Sequence[str]) -> Self:
        return replace(self, columns=(*self.columns[:index], tuple(cells), *self.columns[index + 1 :]))

    def with_note(self, note: str) -> Self:
        return replace(self, notes=(*self.notes, note))

    def renamed(self, names: Mapping[int, str]) -> Self:
        """With the user's word for what some columns hold as their headers. The old headers still find them."""
        if not names:
            return self
        headers = distinct_headers([names.get(index, header) for index, header in enumerate(self.headers)])
        new = dict(zip(self.headers, headers, strict=True))
        said = (f'"{self.headers[index]}" is read as {name}, as you said.' for index, name in names.items())
        return replace(
            self,
            headers=headers,
            notes=(*self.notes, *said),
            file_headers={**self.file_headers, **{self.headers[index]: index for index in names}},
            merged_down={new.get(old, old): rows for old, rows in self.merged_down.items()},
            merged_across={new.get(old, old): rows for old, rows in self.merged_across.items()},
        )


def _kind(cells: tuple[str, ...]) -> Literal["number", "date", "text", "empty"]:
    sample = [text for text in list(dict.fromkeys(cells))[:_SAMPLE_ROWS] if not is_missing(text)]
    if not sample:
        return "empty"
    weights = Counter(cells[:5_000])
    total = sum(max(1, weights[text]) for text in sample)
    numeric = [text for text in sample if looks_numeric(text)]
    if sum(max(1, weights[text]) for text in numeric) >= 0.95 * total:
        return "text" if any(re.fullmatch(r"0\d+", text) for text in numeric) else "number"
    return "date" if sum(map(looks_like_time, sample)) >= 0.8 * len(sample) else "text"


_FOUND: WeakKeyDictionary[Grid, Sheet] = WeakKeyDictionary()  # a dropped file is tried against every table


def find_table(grid: Grid, header_row: int | None = None) -> Sheet:
    """Separate the table from titles, comments, totals and footers. `header_row` overrides the search."""
    if header_row is not None:
        return _without_summaries(_table_in(grid, header_row))
    if grid not in _FOUND:
        _FOUND[grid] = _without_summaries(_table_in(grid, None))
    return _FOUND[grid]


class NoTable(InputError):
    pass


def _survey(grid: Grid, header_row: int | None) -> tuple[int, list[int]]:
    """How many cells a row of data usually fills, and which of the first rows are about that full."""
    rows = grid.rows
    if header_row and not 0 < header_row <= len(rows):
        raise InputError(f"{grid.name} has no row {header_row}.")
    places = range(header_row - 1 if header_row else 0, len(rows))
    sample = list(islice((i for i in places if any(rows[i]) and not is_comment(rows[i])), _SAMPLE_ROWS))
    if not sample:
        raise NoTable(f"{grid.name} holds no table.")
    with_values = [index for index in sample if any(map(is_value, rows[index]))] or sample
    widths = Counter(filled(rows[index]) for index in with_values)
    usual = max(widths, key=lambda width: width * widths[width])
    return usual, [index for index in sample if filled(rows[index]) >= max(min(2, usual), 0.5 * usual)]


def _table_in(grid: Grid, header_row: int | None) -> Sheet:
    rows = grid.rows
    usual, wide = _survey(grid, header_row)
    values = value_columns([rows[index] for index in (wide[1:] or wide)])
    header = find_header(grid, wide, values, header_row)
    first = header.row or wide[0] + 1
    left_out = {"above the table": [n for n in range(1, first) if any(rows[n - 1])], **header.absorbed}
    repeats = rows[header.row - 1 : header.last_row] if header.row else []
    numbers = _body(
        rows, header.last_row or wide[0], values=values, usual=usual, headers=repeats, left_out=left_out
    )
    if len(numbers) > MAX_ROWS:
        raise too_many_rows(grid.name)
    blocks = read_blocks(rows, header, numbers, values)
    numbers, body, names = blocks.numbers, blocks.rows, header.names
    if body and names and all(len(row) == len(names) + 1 and row[0] == str(n) for n, row in enumerate(body, 1)):
        names = ["", *names]  # R writes row numbers with no name above them
    can_slide = bool(names) and grid.delimiter in (",", " ")
    overlong = [n for n, row in zip(numbers, body, strict=True) if can_slide and any(row[len(names) :])]
    every = enumerate(zip_longest(names, zip_longest(*body, fillvalue="")))
    kept = {place: (name, cells) for place, (name, cells) in every if name or any(cells or ())}
    headers = distinct_headers(name or "" for name, _ in kept.values())
    lower = [header.lower[place] if place < len(header.lower) else "" for place in kept]
    sheet = Sheet(
        name=grid.name,
        header_row=header.row,
        headers=headers,
        columns=tuple(cells or ("",) * len(body) for _, cells in kept.values()),
        row_numbers=numbers,
        left_out={reason: found for reason, found in left_out.items() if found},
        overlong=frozenset(overlong),
        delimiter=grid.delimiter,
        notes=grid.notes,
        file_headers={name: index for index, name in enumerate(lower) if name and lower.count(name) == 1},
        has_uncalculated=bool(grid.uncalculated) and not _has_uncalculated(repeats or rows[first - 1 : first]),
        remarks=_remarks(rows, left_out),
        hidden_rows=grid.hidden_rows,
    )
    sheet = _with_merges(sheet, grid, dict(zip(kept, headers, strict=True)))
    return _with_dittos(_with_blocks(sheet, blocks))


def _with_blocks(sheet: Sheet, blocks: Blocks) -> Sheet:
    if not blocks.left_out:
        return sheet
    placed = set().union(*blocks.left_out.values())
    left_out = {reason: [n for n in found if n not in placed] for reason, found in sheet.left_out.items()}
    left_out |= {
        reason: sorted([*left_out.get(reason, ()), *found]) for reason, found in blocks.left_out.items()
    }
    return replace(
        sheet,
        headers=distinct_headers([*sheet.headers, *blocks.headings]),
        columns=(*sheet.columns, *blocks.headings.values()),
        left_out={reason: found for reason, found in left_out.items() if found},
    )


def _or_ditto(above: str, text: str) -> str:
    return above if text in _DITTOS else text


def _with_dittos(sheet: Sheet) -> Sheet:
    """Only a sheet that is short enough to have been typed is searched."""
    for place, cells in enumerate(sheet.columns if len(sheet.row_numbers) <= _MOST_TYPED_ROWS else ()):
        if not _DITTOS.isdisjoint(cells[1:]):
            repeated = accumulate(cells, _or_ditto)
            note = f"In {quoted(sheet.headers[place])}, a ditto repeats the cell above."
            sheet = sheet.with_column(place, tuple(repeated)).with_note(note)
    return sheet


def _has_uncalculated(rows: list[list[str]]) -> bool:
    return any(isinstance(text, Uncalculated) for row in rows for text in row)


def _remarks(rows: list[list[str]], left_out: Mapping[str, list[int]]) -> tuple[str, ...]:
    reasons = ("above the table", "a comment", "a note", "below the table")
    numbers = (number for reason in reasons for number in left_out.get(reason, [])[:_SAMPLE_ROWS])
    return tuple(" ".join(filter(None, rows[number - 1])) for number in numbers)


def _with_merges(sheet: Sheet, grid: Grid, headers: dict[int, str]) -> Sheet:
    """Record the merged cells that hold a number. `headers` are by the grid's column."""
    down: dict[str, list[range]] = {}
    across: dict[str, list[int]] = {}
    numbers = set(sheet.row_numbers if grid.merges else ())
    for rows, columns in grid.merges:
        cells = grid.rows[rows.start][columns.start :] if rows.start + 1 in numbers else []
        if cells and looks_numeric(cells[0]) and (header := headers.get(columns.start)):
            if len(rows) > 1:
                down.setdefault(header, []).append(range(rows.start + 1, rows.stop + 1))
            if len(columns) > 1 and any(place in headers for place in columns[1:]):
                across.setdefault(header, []).append(rows.start + 1)
    return replace(sheet, merged_down=down, merged_across=across)


def _stray_foot(sheet: Sheet) -> list[int]:
    """Rows under an empty line that lack the first column, which all others have: statistics of some kind."""
    if len(sheet.columns) < 2 or "" not in sheet.columns[0][-1:]:
        return []
    start, numbers = sheet.columns[0].index(""), sheet.row_numbers
    is_stray = start > 2 and numbers[start] - numbers[start - 1] > 1 and not any(sheet.columns[0][start:])
    return list(range(start, len(numbers))) if is_stray else []


def _without_summaries(sheet: Sheet) -> Sheet:
    found, numbers = find_summaries(sheet.headers, sheet.columns), sheet.row_numbers
    summaries = SummaryRows(
        set_aside={numbers[row]: tuple(cells[row] for cells in sheet.columns) for row in found.sure},
        doubtful=frozenset(
            numbers[row] for row in {*found.doubtful, *_stray_foot(sheet)}.difference(found.sure)
        ),
        by_chance=frozenset(numbers[row] for row in found.by_chance),
        only_in_name=frozenset(numbers[row] for row in found.only_in_name),
    )
    reasons = {numbers[row]: reason for row, reason in sorted(found.sure.items())}
    for reason in dict.fromkeys(reasons.values()):
        sheet = sheet.keeping([reasons.get(number) != reason for number in sheet.row_numbers], reason)
    return replace(sheet, summaries=summaries)


def _body(
    rows: list[list[str]],
    start: int,
    *,
    values: list[int],
    usual: int,
    headers: list[list[str]],
    left_out: dict[str, list[int]],
) -> list[int]:
    """The numbers of the data rows. Others that are not empty go into `left_out`."""

    end = len(rows)
    while end > start and values and not has_values(rows[end - 1], values):
        end -= 1
    # Rows straight after the last value are data with gaps, until one reads like a note.
    while (
        end < len(rows)
        and filled(rows[end]) >= max(2, usual - len(values))
        and len(rows[end][0].split()) < 4
        and ":" not in rows[end][0]
    ):
        end += 1
    numbers = []
    for number, row in enumerate(rows[start:end], start + 1):
        if not number % 20_000:
            checkpoint()
        first = row[0] if row and row[0] else next(filter(None, row), "")
        if not first:
            continue
        if row in headers:
            reason = "the header again"
        elif first[0] in "#/" and is_comment(row):
            reason = "a comment"
        elif (
            " " in first
            and ((usual > 2 and filled(row) == 1) or _NOTE.match(first))
            and not is_value(first)
            and not has_values(row, values)
        ):
            reason = "a note"
        else:
            numbers.append(number)
            continue
        left_out.setdefault(reason, []).append(number)
    left_out["below the table"] = [number for number in range(end + 1, len(rows) + 1) if any(rows[number - 1])]
    return numbers


def distinct_headers(names: Iterable[str]) -> tuple[str, ...]:
    """As "Temp", "Temp [2]" and, for one with no name, "Column 3"."""
    seen: Counter[str] = Counter()
    distinct = []
    for place, given in enumerate(names, 1):
        name = " ".join(given.split()) or f"Column {place}"
        seen[folded(name)] += 1
        distinct.append(name if seen[folded(name)] == 1 else f"{name} [{seen[folded(name)]}]")
    return tuple(distinct)
