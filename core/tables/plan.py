"""What to take from a sheet, and the first guess at it."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from itertools import pairwise

from core.base.errors import InputError
from core.base.parameters import NUMERIC_KINDS, Column, TableSpec
from core.base.wording import folded, listed, quoted
from core.tables.cells import header_words
from core.tables.dates import parse_clock
from core.tables.numbers import is_missing, parse_number
from core.tables.sheet import Sheet

# Besides a column's own role, a plan may name a part of a date, a flag's opposite, or a wide layout.
CLOCK, YEAR = "+clock", "+year"
OPPOSITE, WIDE = "not:", "wide:"
_VALUE_HEADERS = ("value", "result", "reading", "resultmeasurevalue")
_EXACT, _WHOLE_HEADER, _ONE_WORD = 1000, 900, 100  # scores: see _score


@dataclass(frozen=True)
class Plan:
    roles: Mapping[int, str] = field(default_factory=dict)  # by column of the sheet
    filters: Mapping[int, frozenset[str]] = field(default_factory=dict)  # the values to keep
    answers: Mapping[str, str] = field(default_factory=dict)
    fill_down: bool = False
    skip_bad_rows: bool = False


def role_choices(spec: TableSpec) -> dict[str, str]:
    """Every role that a column of a file can take, with its label."""
    choices = {}
    for column in spec.columns:
        choices[column.role] = f"{column.label} (columns add up)" if column.sums else column.label
        if column.opposite:
            choices[OPPOSITE + column.role] = f"{column.label}, reversed (1 means no)"
        if column.kind == "time":
            choices |= {CLOCK: "Time of day, to go with the date", YEAR: "Year, to go with the date"}
    return choices | {f"{WIDE}{index}": wide.label for index, wide in enumerate(spec.wide)}


def takes_many(spec: TableSpec, role: str) -> bool:
    return role.startswith(WIDE) or (role in spec.roles and spec.column(role).sums)


def column_named(sheet: Sheet, name: str) -> int:
    for same in (
        str,
        folded,
        lambda text: "".join(header_words(text)),
        lambda text: folded(re.split(r"\s*[(\[]", text)[0]),
    ):
        found = [index for index, header in enumerate(sheet.headers) if same(header) == same(name)]
        if len(found) == 1 and f"{sheet.headers[found[0]]} [2]" in sheet.headers:
            raise InputError(f"{sheet.name} has more than one column named {quoted(name)}. Rename one.")
        if len(found) == 1:
            return found[0]
    raise InputError(f"{sheet.name} has no column {quoted(name)}. Its columns are {listed(sheet.headers, 40)}.")


def _score(header: str, aliases: str) -> int:
    """A whole header beats a part of one, a longer phrase a shorter, and an earlier alias a later."""
    words, bare = header_words(header), header_words(re.sub(r"[(\[].*", "", header))
    best = 0
    for rank, alias in enumerate(filter(None, aliases.split(","))):
        phrase = header_words(alias)
        if "".join(phrase) in ("".join(words), "".join(bare)):
            best = max(best, _EXACT - rank)
        elif len("".join(phrase)) > 2 and f" {' '.join(phrase)} " in f" {' '.join(words)} ":
            best = max(best, 100 * len(phrase) - rank)
    return best


def _suits(sheet: Sheet, index: int, column: Column) -> bool:
    if column.kind == "flag":
        return len(set(map(str.lower, set(sheet.columns[index])))) <= 6 and not any(
            (parse_number(text, ".") or 0) not in (0, 1)
            for text in set(sheet.columns[index])
            if not is_missing(text)
        )
    if column.kind in NUMERIC_KINDS:
        sample = [text for text in sheet.columns[index][:500] if not is_missing(text)]
        fractions = sum(bool(re.fullmatch(r"\d*[.,]\d{1,2}(?<!0)|0[.,]\d*[1-9]|.*%", text)) for text in sample)
        if column.kind == "whole" and 2 * fractions > len(sample):
            return False
        return sheet.kinds[index] != "date" and 2 * sum(
            any(map(str.isdigit, t)) and not t[0].isalpha() for t in sample
        ) >= len(sample)
    return column.kind != "time" or any(map(str.isdigit, "".join(sheet.columns[index][:50])))


def guess_plan(
    sheet: Sheet, spec: TableSpec, given: Mapping[int, str] | None = None, only: Collection[str] | None = None
) -> Plan:
    """Propose roles from the headers. `given` roles are fixed; `only` limits which others are tried."""
    roles = dict(given or {})
    wanted = [
        c
        for c in spec.columns
        if (only is None or c.role in only) and not {c.role, OPPOSITE + c.role} & set(roles.values())
    ]
    if only is None:
        roles |= _guess_wide(sheet, spec, roles)
        taken = {
            role
            for r in roles.values()
            if r.startswith(WIDE)
            for role in vars(spec.wide[int(r[len(WIDE) :])]).values()
        }
        wanted = [column for column in wanted if column.role not in taken]
    candidates = []
    for column in wanted:
        for index, header in enumerate(sheet.headers):
            for role, aliases in (
                (column.role, f"{column.label},{column.aliases}"),
                (OPPOSITE + column.role, column.opposite),
            ):
                if (
                    (score := _score(header, aliases))
                    and _suits(sheet, index, column)
                    and (score > _WHOLE_HEADER or sheet.kinds[index] != "empty")
                ):
                    candidates.append((score, index, role, column))
    # Beside a column that is plainly the measure, a passing word such as "mean" or "weight" is not another.
    measures = [c for c in candidates if c[3].role in spec.needs_one_of.split()]
    if any(score > _WHOLE_HEADER for score, *_ in measures):
        candidates = [c for c in candidates if c not in measures or c[0] > _ONE_WORD or c[3].kind == "flag"]
    # A lone column of 0 and 1 under "Dead" is each fish's fate. Beside other counts, it is a count too.
    flags, counts = (
        {c[1] for c in candidates if c[3].kind == kind and c[0] > _WHOLE_HEADER} for kind in ("flag", "whole")
    )
    if len(counts) == 1 and counts <= flags:
        candidates = [c for c in candidates if c[3].kind != "whole" or c[1] not in counts]
    settled: set[str] = set()
    for score, index, role, column in sorted(candidates, key=lambda candidate: -candidate[0]):
        if index in roles or column.role in settled:
            continue
        settled.add(column.role)
        rivals = [i for s, i, r, _ in candidates if r == role and s == score and i not in roles]
        if len(rivals) == 1 or column.sums:  # a tie is for the user to settle
            roles |= dict.fromkeys(rivals, role)
    filters: dict[int, frozenset[str]] = {}
    for column in wanted:
        if column.typical and column.role not in settled:
            filters |= _guess_by_content(sheet, column, roles)
        if column.kind == "time":
            _guess_date_parts(sheet, column, roles)
    if only is None and not filters and not _has_measure(spec, roles):
        roles |= _guess_wide_by_name(sheet, spec, roles)
    return Plan(roles, filters)


def _has_measure(spec: TableSpec, roles: Mapping[int, str]) -> bool:
    return any(
        role.startswith(WIDE) or role.removeprefix(OPPOSITE) in spec.needs_one_of.split()
        for role in roles.values()
    )


def number_in_header(header: str) -> float | None:
    found = re.findall(r"\d+(?:[.,]\d+)?", header)
    return float(found[0].replace(",", ".")) if len(found) == 1 else None


def _guess_wide(sheet: Sheet, spec: TableSpec, roles: Mapping[int, str]) -> dict[int, str]:
    """Three or more headers that differ only in a number, as "Day 3", "Day 4", "Day 5"."""
    layouts = [(i, wide) for i, wide in enumerate(spec.wide) if spec.column(wide.across).kind != "label"]
    stems: dict[str, list[int]] = {}
    for index, header in enumerate(sheet.headers if sheet.header_row else ()):
        if index not in roles and sheet.kinds[index] != "text" and number_in_header(header) is not None:
            stems.setdefault(re.sub(r"[\d.,]+", " ", header.lower()), []).append(index)
    stem, columns = max(stems.items(), key=lambda item: len(item[1]), default=("", []))
    if len(columns) < 3 or not layouts:
        return {}
    across = spec.column(layouts[0][1].across)
    if any(
        _score(header, across.aliases) > _WHOLE_HEADER for header in sheet.headers
    ):  # a long table of groups: see by name
        return {}
    cells = [
        [parse_number(text.replace(",", "."), ".") for text in sheet.columns[index][:200]] for index in columns
    ]
    return dict.fromkeys(
        columns,
        WIDE + str(max(layouts, key=lambda item: _wide_fit(stem, cells, spec.column(item[1].values)))[0]),
    )


def _wide_fit(stem: str, cells: list[list[float | None]], column: Column) -> tuple[bool, bool, int]:
    """How well a block of numbers suits a role: by its trend along a row, by its fractions, then by name."""
    trends = {
        (b > a) - (b < a)
        for left, right in pairwise(cells)
        for a, b in zip(left, right, strict=True)
        if a is not None and b is not None
    } - {0}
    fractions = any(value % 1 for run in cells for value in run if value) or "%" in stem or "percent" in stem
    return (
        trends == {column.trend} or (not column.trend and len(trends) != 1),
        fractions == (column.kind == "share"),
        _score(stem, column.aliases),
    )


def _guess_wide_by_name(sheet: Sheet, spec: TableSpec, roles: Mapping[int, str]) -> dict[int, str]:
    """With no column of values, the remaining number columns are each a parameter or a group."""
    layout = next((i for i, wide in enumerate(spec.wide) if spec.column(wide.across).kind == "label"), None)
    if layout is None or spec.wide[layout].across in roles.values() or not roles:
        return {}
    return {
        i: f"{WIDE}{layout}"
        for i, kind in enumerate(sheet.kinds)
        if i not in roles
        and kind in ("number", "text")
        and _suits(sheet, i, spec.column(spec.wide[layout].values))
    }


def _guess_by_content(sheet: Sheet, column: Column, roles: dict[int, str]) -> dict[int, frozenset[str]]:
    """Find the column in a table with no header, or as one parameter of a long table; return the filter."""
    assert column.typical
    low, high = column.typical
    if not sheet.header_row:
        fitting = []
        for index, cells in enumerate(sheet.columns):
            numbers = [
                value for text in cells[:2_000] if not is_missing(text) and (value := parse_number(text, "."))
            ]
            if (
                index not in roles
                and numbers
                and sum(low <= value <= high for value in numbers) >= 0.95 * len(numbers)
            ):
                fitting.append(index)
        if len(fitting) == 1:
            roles[fitting[0]] = column.role
        return {}
    value = next(
        (i for i, header in enumerate(sheet.headers) if "".join(header_words(header)) in _VALUE_HEADERS), None
    )
    for index, cells in enumerate(sheet.columns if value is not None else ()):
        names = set(cells) if sheet.kinds[index] == "text" else set()
        if len(names) < 2_000 and value is not None:
            score, name = max(((_score(name, column.aliases), name) for name in names), default=(0, ""))
            if score > _ONE_WORD:
                roles[value] = column.role
                return {index: frozenset({name})}
    return {}


def _guess_date_parts(sheet: Sheet, column: Column, roles: dict[int, str]) -> None:
    """Dates split over columns: a day with an hour or a clock time, or a month and day with a year."""
    free = [index for index in range(len(sheet.headers)) if index not in roles]
    date = next((index for index, role in roles.items() if role == column.role), None)
    dated = [
        i
        for i in (*free, date)
        if i is not None
        and sheet.kinds[i] == "date"
        and parse_clock(next(filter(None, sheet.columns[i]))) is None
    ]
    days = [i for i in dated if not any(":" in text for text in sheet.columns[i][:50])]

    def is_clock(index: int) -> bool:
        if sheet.header_row:
            return (
                header_words(sheet.headers[index])[-1:] in (["hour"], ["time"], ["hr"], ["hhmm"], ["clock"])
                and index not in dated
            )
        hours = set(sheet.columns[index])
        return len(hours) > 3 and all(re.fullmatch(r"(?:[01]?\d|2[0-4])(?:00|:\d\d)", text) for text in hours)

    clocks = [index for index in (*free, date) if index is not None and is_clock(index)]
    if len(clocks) == 1 and (days or (date is not None and date not in (*dated, *clocks))):
        if date is not None and date not in days and days:
            del roles[date]
            date = None
        roles |= {days[0] if date is None else date: column.role, clocks[0]: CLOCK}
    elif date is None and len(dated) == 1:
        roles[dated[0]] = column.role
    elif date is not None and re.fullmatch(
        r"\d\d?[-/]\d\d?", sheet.columns[date][0] if sheet.row_numbers else ""
    ):
        roles |= {index: YEAR for index in free if header_words(sheet.headers[index]) == ["year"]}
