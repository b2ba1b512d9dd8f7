"""The hand-kept mortality sheet: dates down, a column for each tank, and a row of the fish stocked."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from core.base.rows import Array
from core.base.wording import folded, quoted
from core.tables.cells import header_words
from core.tables.grid import Grid
from core.tables.header_units import scale_in
from core.tables.numbers import is_missing, looks_numeric
from core.tables.scales import row_in_ones
from core.tables.sheet import Sheet
from core.trial.clock import unit_in
from core.trial.columns import COLUMNS, DOSES
from core.trial.dose_words import dose_unit_in, names_a_dose
from core.trial.sheets.dose_headings import without_dose
from core.trial.sheets.headings import TANK_WORDS, stem_of
from core.trial.sheets.margins import Checks, is_unchecked, names_the_start, numbers
from core.trial.sheets.stocking_row import STOCKED_WORDS, SURVIVOR_WORDS, stocked_in, stocking_row
from core.trial.sheets.times import duration, in_order, is_date, is_time

_SEARCHED_ROWS, _FEWEST_CHECKS = 40, 2
_MOST_CHECKS = 20_000
_WEEKDAYS = {"mon", "tue", "wed", "thu", "fri", "sat", "sun"}
_TIME_WORDS = {"date", "time", "check", "elapsed"}
_SUMMARY_WORDS = {
    "total",
    "totals",
    "subtotal",
    "sum",
    "mean",
    "average",
    "percent",
    "cumulative",
    "cum",
    "sd",
    "all",
    *SURVIVOR_WORDS,
}
_ASIDE_WORDS = {
    "temp",
    "temperature",
    "oxygen",
    "do",
    "ph",
    "flow",
    "salinity",
    "tdg",
    "notes",
    "note",
    "comments",
    "comment",
    "remarks",
    "initials",
    "by",
    "observer",
    "feed",
    "atu",
    "atus",
    "degree",
}
_ROW_ROLES = {
    "tank": TANK_WORDS,
    "block": {"block"},
    "sire": {"sire", "male"},
    "dam": {"dam", "female"},
    "family": {"family", "cross"},
    "group": {"stock", "group", "strain", "population"},
    "nominal_dose": {"nominal", "target"},
    "dose": {"dose", "conc", "concentration", "measured", "tdg", "tgp"},
    "treatment": {"treatment", "trt", "diet", "vaccine"},
}
_KNOWN_WORDS = _SUMMARY_WORDS.union(_ASIDE_WORDS, *_ROW_ROLES.values())
_READING = re.compile(r"(?:water|t)? ?\(?° ?[cf]\)?|o2 ?\(?(?:%|mg/l)?\)?")
_LONG_HEADERS = {
    "".join(header_words(name))
    for column in COLUMNS
    if column.role not in ("total", "time", "date")
    for name in (column.label, *column.aliases)
}


@dataclass(frozen=True, eq=False)
class TanksAcross(Sheet):
    tanks: tuple[int, ...] = ()  # the columns that are tanks
    labels: Mapping[int, dict[str, str]] = field(
        default_factory=dict
    )  # by role, where rows of the header give them
    stocked: Mapping[int, str] = field(default_factory=dict)
    dose_unit: str = ""  # where the title or the label of a row gives it
    title: str = ""  # whatever stands above the header
    footer: tuple[Sequence[str], ...] = ()  # the rows of totals and remarks under the checks

    def checks(self, tanks: Sequence[int]) -> Checks:
        order = in_order(self.columns[0])
        return Checks.of([self.columns[place][row] for row in order] for place in tanks)

    def margins(self, tanks: Sequence[int]) -> dict[str, Array]:
        """The footer's numbers for these tanks, by the label of their row."""
        return {row[0]: numbers([_cell(row, place) for place in tanks]) for row in self.footer}


def _cell(row: Sequence[str], column: int) -> str:
    return row[column] if column < len(row) else ""


def _words(text: str) -> set[str]:
    return set(header_words(text))


def _names_time(text: str) -> bool:
    return bool(_words(text) & _TIME_WORDS or unit_in(text)) and not any(map(str.isdigit, text))


def _opens_a_count(rows: list[list[str]], index: int) -> bool:
    """Whether days count from 0 or 1 here, under a row of like numbers that has a word for its label."""
    label, *above = rows[index - 1] or [""]
    days = [_cell(row, 0) for row in rows[index : index + 3]]
    is_stocking = label.isalpha() and len(above) > 1 and len(set(above)) == 1 and above[0].isdigit()
    return is_stocking and days in (["0", "1", "2"], ["1", "2", "3"])


def _first_check(rows: list[list[str]]) -> int | None:
    """The row at which distinct times start to run down the first column."""
    for index in range(1, min(len(rows), _SEARCHED_ROWS)):
        first = _cell(rows[index], 0)
        is_named = any(_names_time(_cell(row, 0)) for row in rows[:index])
        if (
            first
            and is_time(first)
            and (is_named or is_date(first) or duration(first) or _opens_a_count(rows, index))
        ):
            times = [_cell(row, 0) for row in rows[index : index + _SEARCHED_ROWS] if is_time(_cell(row, 0))]
            # A date alone is a title, unless it is a quiet day between the header and the other checks.
            below = next((row for row in rows[index + 1 : index + _SEARCHED_ROWS] if any(row)), [""])
            is_quiet = is_time(below[0]) and any(len(row) > 2 for row in rows[:index])
            is_a_title = len(rows[index]) == 1 and not is_named and not is_quiet
            if not is_a_title:
                return index if len(set(times)) >= max(_FEWEST_CHECKS, 0.3 * len(times)) else None
    return None


def _is_count(text: str) -> bool:
    return looks_numeric(text) or is_missing(text) or is_unchecked(text)


def _name_rows(rows: list[list[str]], above: list[int], leading: int) -> list[int]:
    """The rows of the header that name the tanks. One with a label of its own, as "Weight", is about them."""
    found: list[int] = []
    for index in above:
        label = set().union(*(_words(text) for text in rows[index][:leading]))
        cells = [text for text in rows[index][leading:] if text]
        says_role = any(label & words for words in _ROW_ROLES.values())
        is_units = bool(found) and not says_role and len(set(cells)) == 1  # as "(fish)" under every tank
        if len(cells) >= 2 and not is_units and (not label or says_role or _names_time(rows[index][0])):
            found.append(index)
    return found


def _roles_of(rows: list[list[str]], names: list[int], leading: int) -> list[str]:
    """What each row of names gives. Unlabelled rows are the stock and then the tank."""
    labelled = []
    for index in names:
        label = set().union(*(_words(text) for text in rows[index][:leading]))
        labelled.append(next((role for role, words in _ROW_ROLES.items() if label & words), ""))
    if "group" not in labelled and "treatment" in labelled and labelled.count("") < 2:
        labelled[labelled.index("treatment")] = "group"  # with nothing else, the treatment is the stock
    spare = [role for role in ("group", "tank") if role not in labelled]
    if {"family", "sire", "dose", "nominal_dose"} & set(labelled) and labelled.count("") == 1:
        spare = spare[-1:]
    return [role or (spare.pop(0) if spare else "") for role in labelled]


def _without_empty_columns(rows: list[list[str]]) -> list[list[str]]:
    """A gap between stocks is no tank, although the name above would spread over it."""
    if len(rows) >= _MOST_CHECKS:
        return rows
    width = max(map(len, rows), default=0)
    used = [column for column in range(width) if any(_cell(row, column) for row in rows)]
    return rows if len(used) == width else [[row[c] for c in used if c < len(row)] for row in rows]


def _from_the_times(rows: list[list[str]]) -> tuple[list[list[str]], list[str]]:
    """Without a margin, weekdays or initials to the left of the times, and with a note that says so."""
    head = rows[:_SEARCHED_ROWS]
    header = next((row for row in head if _names_time(_cell(row, 1))), None)
    beside = {folded(row[0]) for row in head if is_time(_cell(row, 1))} - {""}
    if header is None or len(rows) >= _MOST_CHECKS:
        return rows, []
    if not beside and any(is_time(_cell(row, 0)) for row in head):
        return rows, []
    if not (
        all(text[:3] in _WEEKDAYS for text in beside) or _words(header[0]) & {"initials", "by", "observer"}
    ):
        return rows, []
    note = f"Did not use the first column, {quoted(header[0] or min(beside, default=''))}."
    return [[_cell(row, 1) or _cell(row, 0), *row[2:]] for row in rows], [note] if beside else []


def _times_first(rows: list[list[str]]) -> list[list[str]]:
    """With the times moved to the left, if they run in order to the right of nothing but counts."""
    if len(rows) >= _MOST_CHECKS or _first_check(rows) is not None:
        return rows
    for index, header in enumerate(rows[:_SEARCHED_ROWS]):
        if not (named := [column for column, text in enumerate(header) if _names_time(text)]) or named[0] < 2:
            continue
        checks = [row for row in rows[index + 1 :] if is_time(_cell(row, named[0]))]
        times = [row[named[0]] for row in checks]
        are_counts = all(text.isdigit() or is_missing(text) for row in checks for text in row[: named[0]])
        is_in_order = list(in_order(times)) in (list(range(len(times))), list(range(len(times)))[::-1])
        if are_counts and is_in_order and len(set(times)) == len(times) >= _FEWEST_CHECKS:
            return [
                [_cell(row, c) for c in named] + [text for c, text in enumerate(row) if c not in named]
                if len(row) > 1
                else row  # a title or a note
                for row in rows
            ]
    return rows


def recognise(grid: Grid) -> Sheet | None:
    rows, skipped = _from_the_times(_without_empty_columns(grid.rows))
    rows = _times_first(rows)
    if (start := _first_check(rows)) is None:
        return None
    leading = _time_columns(rows, start)
    others = (
        [index for index, row in enumerate(rows) if any(row) and not is_time(_cell(row, 0))]
        if len(rows) < _MOST_CHECKS
        else []
    )
    scaled = {index: scale for index in others if (scale := scale_in(rows[index][0])) and len(rows[index]) > 1}
    if counts := {*scaled, *(index for index in others if names_the_start(rows[index][0]))}:
        rows = [row_in_ones(row, grid.delimiter) if index in counts else row for index, row in enumerate(rows)]
    stocking = _stocking(rows, others, start=start, leading=leading)
    heading = [index for index in others if index < start and index != stocking]
    names = _name_rows(rows, heading, leading)
    if not names and stocking is not None:  # the times are headed in another language
        names = [index for index in heading if len(rows[index]) > 2][-1:]
    if not names:
        return None
    width = max(len(rows[index]) for index in names)
    parts = [_spread(rows[index], leading, width, is_top=index != names[-1]) for index in names]
    headers = _headers(rows[:start], parts, leading)
    body, left_out = _body(rows, start, names, stocking)
    columns = tuple(tuple(_cell(rows[index], column) for index in body) for column in range(width))
    stocked = (
        {} if stocking is None else {c: stocked_in(_cell(rows[stocking], c)) for c in range(leading, width)}
    )
    tanks = tuple(
        c
        for c in range(leading, width)
        if _is_tank(headers[c], columns[c], is_stocked=any(map(str.isdigit, stocked.get(c, ""))))
    )
    if (
        len(tanks) < 2
        or _is_long(headers)
        or any(len(rows[index]) > width and any(map(looks_numeric, rows[index][width:])) for index in body)
    ):
        return None
    above = [text for row in rows[: names[0]] for text in row]
    of_doses = [text for text in (*(rows[index][0] for index in names), *above) if names_a_dose(text)]
    return TanksAcross(
        name=grid.name,
        header_row=names[0] + 1,
        headers=_distinct(headers),
        columns=columns,
        row_numbers=[index + 1 for index in body],
        left_out=left_out,
        overlong=frozenset(),
        delimiter=grid.delimiter,
        notes=(
            *grid.notes,
            *skipped,
            *([] if stocking is None else [f"Row {stocking + 1} gives the fish at the start."]),
            *(f"Row {index + 1} is read in {scale.symbol}." for index, scale in scaled.items()),
        ),
        tanks=tanks,
        labels=_labels(_roles_of(rows, names, leading), parts, tanks),
        dose_unit=next(filter(None, map(dose_unit_in, of_doses)), ""),
        stocked=stocked,
        footer=tuple(rows[index] for index in others if index > body[-1] and index != stocking),
        title=" ".join([grid.name, *above]),
        remarks=tuple(filter(None, above)),
    )


def _stocking(rows: list[list[str]], others: list[int], *, start: int, leading: int) -> int | None:
    checks = [row for row in rows[start:] if is_time(_cell(row, 0))] if others else []
    margins = {index: rows[index] for index in others}
    return stocking_row(margins, checks, start=start, leading=leading, known=_KNOWN_WORDS) if checks else None


def _headers(above: list[list[str]], parts: list[list[str]], leading: int) -> list[str]:
    times = [next(filter(_names_time, (_cell(row, c) for row in above)), "Time") for c in range(leading)]
    tanks = [" ".join(dict.fromkeys(filter(None, column))) for column in zip(*parts, strict=True)]
    return times + tanks[leading:]


def _labels(roles: list[str], parts: list[list[str]], tanks: tuple[int, ...]) -> dict[int, dict[str, str]]:
    """Each tank's labels, where they have rows of their own. Columns that are alike are replicates."""
    if len(roles) == 1 and roles[0] not in DOSES:
        return {}
    labels = {c: {role: part[c] for role, part in zip(roles, parts, strict=True) if role} for c in tanks}
    if "tank" in roles:
        return labels
    keys = [tuple(own.values()) for own in labels.values()]
    if len(set(keys)) == len(keys):
        return labels
    return {c: labels[c] | {"tank": str(keys[: at + 1].count(keys[at]))} for at, c in enumerate(tanks)}


def _time_columns(rows: list[list[str]], start: int) -> int:
    """How many columns on the left say when: a date, a day of the trial, a time of day."""
    count = 1
    while count < 3 and any(
        _names_time(_cell(row, count)) and not _words(row[count]) & _SUMMARY_WORDS for row in rows[:start]
    ):
        count += 1
    return count


def _spread(row: list[str], leading: int, width: int, *, is_top: bool) -> list[str]:
    """A stock written once over its tanks belongs to each of them."""
    cells = [_cell(row, column) for column in range(leading, width)]
    for place in range(1, len(cells)) if is_top else ():
        cells[place] = cells[place] or cells[place - 1]
    return [""] * leading + cells


def _body(
    rows: list[list[str]], start: int, names: list[int], stocking: int | None
) -> tuple[list[int], dict[str, list[int]]]:
    """A mistyped date stays, to be marked as a bad cell."""
    last = max(index for index in range(start, len(rows)) if is_time(_cell(rows[index], 0)))
    is_by_day = is_date(rows[start][0]) or any(unit_in(_cell(rows[i], 0)) == "days" for i in (*names, start))
    is_by_day &= sum(unit_in(_cell(row, 0)) == "weeks" for row in rows[start:]) < (last - start) / 3
    body, left_out = [], dict[str, list[int]]()
    for index, row in enumerate(rows):
        label = _cell(row, 0)
        if not any(row) or index in names or index == stocking:
            continue
        if index < start:
            reason = "above the table"
        elif row in (rows[name] for name in names):
            reason = "the header again"
        elif (_words(" ".join(row[:2])) & _SUMMARY_WORDS and not is_time(label)) or (
            unit_in(label) == "weeks" and is_by_day
        ):
            reason = "a total or summary"
        elif not is_time(label) and not any(map(looks_numeric, row[1:])):
            reason = "a note"
        elif index > last and not any(map(str.isdigit, label)):
            reason = "below the table"
        else:
            body.append(index)
            continue
        left_out.setdefault(reason, []).append(index + 1)
    return body, left_out


def _is_tank(header: str, cells: Sequence[str], *, is_stocked: bool) -> bool:
    words = _words(without_dose(header)) or {"dose"}
    is_aside = (
        words & (_SUMMARY_WORDS - SURVIVOR_WORDS - {"percent", "cum", "cumulative"})
        or words <= STOCKED_WORDS | _SUMMARY_WORDS
    )
    is_a_reading = words & _ASIDE_WORDS or _READING.fullmatch(folded(header))
    if not header or is_aside or (is_a_reading and not is_stocked and not is_numbered(header)):
        return False
    return is_stocked or sum(map(_is_count, cells)) >= 0.8 * len(cells)


def is_numbered(header: str) -> bool:
    return bool(re.search(r"[\s_-]\d+$", header))


def _is_long(headers: list[str]) -> bool:
    """Whether the sheet has a column of stocks, tanks or deaths, or a column for each check."""
    names = {"".join(header_words(header)) for header in headers}
    checks = [
        stem
        for header in headers
        if (stem := stem_of(header)) and {"unit", "date"} & set(stem.split()) and len(header) > 2
    ]
    return bool(names & _LONG_HEADERS) or 2 * len(checks) > len(headers)


def _distinct(headers: list[str]) -> tuple[str, ...]:
    names = [header or f"Column {place}" for place, header in enumerate(headers, 1)]
    counts = [
        [folded(other) for other in names[: place + 1]].count(folded(name)) for place, name in enumerate(names)
    ]
    return tuple(name if count == 1 else f"{name} [{count}]" for name, count in zip(names, counts, strict=True))
