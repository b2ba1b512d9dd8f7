"""A first plan for a sheet, from its headers and what lies under them. A tie is left for the user to settle."""

import re
from collections.abc import Collection, Mapping
from itertools import pairwise
from typing import NamedTuple

from core.base.parameters import NUMERIC_KINDS, Column, TableSpec
from core.tables.cells import header_words
from core.tables.date_parts import with_date_parts
from core.tables.header_units import scale_in, unit_conflict
from core.tables.numbers import is_missing, likely_decimal, parse_number
from core.tables.plan import OPPOSITE, Plan, number_in_header, roles_brought, wide_role, without_unit
from core.tables.sheet import Sheet

# An alias scores _EXACT as the whole header, or _ONE_WORD for each word as a part of it, less its place in the
# list.
_EXACT, _ONE_WORD = 1000, 100
_VALUE_HEADERS = ("value", "result", "reading", "resultmeasurevalue")
_FRACTION = re.compile(r"\d*[.,]\d{1,2}(?<!0)|0[.,]\d*[1-9]|.*%")
Roles = dict[int, str]


class _Match(NamedTuple):
    score: int
    place: int
    role: str
    column: Column


def guess_plan(
    sheet: Sheet, spec: TableSpec, given: Mapping[int, str] | None = None, only: Collection[str] | None = None
) -> Plan:
    """`given` roles are fixed. `only` limits which others are tried, and rules out wide layouts."""
    roles = dict(given or {})
    if only is None:
        roles |= _wide_by_number(sheet, spec, roles)
    wanted = [
        c for c in spec.columns if (only is None or c.role in only) and c.role not in roles_brought(spec, roles)
    ]
    matches, settled = _likely(_matches(sheet, wanted), spec), set[str]()
    for match in sorted(matches, key=lambda match: -match.score):
        if match.place not in roles and match.column.role not in settled:
            settled.add(match.column.role)
            rivals = [
                m.place
                for m in matches
                if (m.role, m.score) == (match.role, match.score) and m.place not in roles
            ]
            if len(rivals) == 1 or match.column.sums:
                roles |= dict.fromkeys(rivals, match.role)
    filters: dict[int, frozenset[str]] = {}
    for column in wanted:
        if column.typical and column.role not in settled:
            if sheet.header_row:
                filters |= _pick_from_long_table(sheet, column, roles)
            else:
                roles |= _by_typical_values(sheet, column.role, roles, typical=column.typical)
        if column.kind == "time":
            roles = with_date_parts(sheet, column.role, roles)
    if only is None and not roles_brought(spec, roles) & set(spec.needs_one_of):
        roles |= _wide_by_name(sheet, spec, roles)
    return Plan(roles, filters)


def _score(header: str, aliases: tuple[str, ...]) -> int:
    words = header_words(header)
    whole = ("".join(words), "".join(header_words(without_unit(header))))
    best = 0
    for rank, phrase in enumerate(map(header_words, aliases)):
        if "".join(phrase) in whole:
            best = max(best, _EXACT - rank)
        elif len("".join(phrase)) > 2 and f" {' '.join(phrase)} " in f" {' '.join(words)} ":
            best = max(best, _ONE_WORD * len(phrase) - rank)
    return best


def resembled_column(
    sheet: Sheet, place: int, columns: Collection[Column], *, plainly: bool = False
) -> Column | None:
    """The one of `columns` that a column of the sheet is most like; `plainly`, by its whole header."""
    scores = {
        column: score
        for column in columns
        if (score := _score(sheet.headers[place], (column.label, *column.aliases, *column.opposite)))
    }
    suited = (
        column
        for column, score in scores.items()
        if _suits(sheet, place, column) and (_is_whole_header(score) or not plainly)
    )
    return max(suited, key=scores.__getitem__, default=None)


def _is_whole_header(score: int) -> bool:
    return score > _EXACT - _ONE_WORD


def _present(cells: Collection[str]) -> list[str]:
    return [text for text in cells if not is_missing(text)]


def _suits(sheet: Sheet, place: int, column: Column) -> bool:
    cells = sheet.columns[place]
    if column.kind == "flag":
        distinct = {text.lower() for text in set(cells)}
        return len(distinct) <= 6 and all(
            (parse_number(text, ".") or 0) in (0, 1) for text in _present(distinct)
        )
    if column.kind in NUMERIC_KINDS:
        if unit_conflict(sheet.headers[place], column):
            return False
        sample = _present(cells[:500])
        numbers = sum(any(map(str.isdigit, text)) and not text[0].isalpha() for text in sample)
        is_whole = column.kind == "whole" and not scale_in(sheet.headers[place])
        fractions = sum(bool(_FRACTION.fullmatch(text)) for text in sample) if is_whole else 0
        return sheet.kinds[place] != "date" and numbers >= len(sample) / 2 >= fractions
    return column.kind != "time" or any(map(str.isdigit, "".join(cells[:50])))


def _matches(sheet: Sheet, wanted: list[Column]) -> list[_Match]:
    scored = (
        _Match(_score(header, aliases), place, role, column)
        for column in wanted
        for place, header in enumerate(sheet.headers)
        for role, aliases in (
            (column.role, (column.label, *column.aliases)),
            (OPPOSITE + column.role, column.opposite),
        )
    )
    return [
        m
        for m in scored
        if m.score
        and _suits(sheet, m.place, m.column)
        and (_is_whole_header(m.score) or sheet.kinds[m.place] != "empty")
    ]


def _likely(matches: list[_Match], spec: TableSpec) -> list[_Match]:
    measures, plain = spec.needs_one_of, [match for match in matches if _is_whole_header(match.score)]
    # Beside a column that is plainly the measure, a passing word such as "mean" or "weight" is not another.
    if any(match.column.role in measures for match in plain):
        matches = [
            m
            for m in matches
            if m.column.role not in measures or m.score > _ONE_WORD or m.column.kind == "flag"
        ]
    # A lone column of 0 and 1 under "Dead" is each fish's fate. Beside other counts, it is a count too.
    flags, counts = ({m.place for m in plain if m.column.kind == kind} for kind in ("flag", "whole"))
    if len(counts) == 1 and counts <= flags:
        matches = [m for m in matches if m.column.kind != "whole" or m.place not in counts]
    return matches


def _wide_by_number(sheet: Sheet, spec: TableSpec, roles: Roles) -> Roles:
    """Three or more headers that differ only in a number, as "Day 3", "Day 4", "Day 5"."""
    layouts = [layout for layout in spec.wide if spec.column(layout.across).kind != "label"]
    stems: dict[str, list[int]] = {}
    for place, header in enumerate(sheet.headers if sheet.header_row else ()):
        if place not in roles and sheet.kinds[place] != "text" and number_in_header(header) is not None:
            stems.setdefault(re.sub(r"[\d.,]+", " ", header.lower()), []).append(place)
    stem, places = max(stems.items(), key=lambda item: len(item[1]), default=("", []))
    if len(places) < 3 or not layouts:
        return {}
    if any(
        _is_whole_header(_score(header, spec.column(layouts[0].across).aliases)) for header in sheet.headers
    ):
        return {}  # the times have a column of their own, so these are numbered groups
    decimal = likely_decimal((text for p in places for text in sheet.columns[p][:200]), sheet.delimiter)
    block = [[parse_number(text, decimal) for text in sheet.columns[p][:200]] for p in places]
    trends = _trends(block)
    are_shares = "%" in stem or "percent" in stem or any(value % 1 for run in block for value in run if value)

    def fit(column: Column) -> tuple[bool, bool, int]:
        follows_trend = trends == {column.trend} or (not column.trend and len(trends) != 1)
        return follows_trend, are_shares == (column.kind == "share"), _score(stem, column.aliases)

    return dict.fromkeys(
        places, wide_role(spec, max(layouts, key=lambda layout: fit(spec.column(layout.values))))
    )


def _trends(block: list[list[float | None]]) -> set[int]:
    """+1 if any row rises from one column to the next, and -1 if any falls."""
    pairs = (pair for left, right in pairwise(block) for pair in zip(left, right, strict=True))
    return {1 if b > a else -1 for a, b in pairs if a is not None and b is not None and a != b}


def _wide_by_name(sheet: Sheet, spec: TableSpec, roles: Roles) -> Roles:
    """With no column of values, the remaining number columns are each a parameter or a group."""
    layout = next((layout for layout in spec.wide if spec.column(layout.across).kind == "label"), None)
    if layout is None or layout.across in roles.values() or not roles:
        return {}
    free = [place for place, kind in enumerate(sheet.kinds) if place not in roles and kind != "empty"]
    return {
        place: wide_role(spec, layout) for place in free if _suits(sheet, place, spec.column(layout.values))
    }


def _by_typical_values(sheet: Sheet, role: str, roles: Roles, *, typical: tuple[float, float]) -> Roles:
    fitting = []
    for place, cells in enumerate(sheet.columns):
        numbers = [value for text in _present(cells[:2_000]) if (value := parse_number(text, "."))]
        if (
            place not in roles
            and numbers
            and sum(typical[0] <= value <= typical[1] for value in numbers) >= 0.95 * len(numbers)
        ):
            fitting.append(place)
    return {fitting[0]: role} if len(fitting) == 1 else {}


def _pick_from_long_table(sheet: Sheet, column: Column, roles: Roles) -> dict[int, frozenset[str]]:
    """For one parameter among many: give "Value" the role, and return the filter that picks the parameter."""
    values = [
        place for place, header in enumerate(sheet.headers) if "".join(header_words(header)) in _VALUE_HEADERS
    ]
    for place, cells in enumerate(sheet.columns if values else ()):
        if sheet.kinds[place] == "text" and len(names := set(cells)) < 2_000:
            score, name = max((_score(name, column.aliases), name) for name in names)
            if score > _ONE_WORD:
                roles[values[0]] = column.role
                return {place: frozenset({name})}
    return {}
