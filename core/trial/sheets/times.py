"""A column of times as people write them: numbers, "Day 3", 40:18, ">96", or dates with or without a year."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from itertools import pairwise

from core.base.errors import InputError
from core.base.parameters import Param
from core.base.parameters import is_time as is_stored_time
from core.base.wording import folded, quoted
from core.tables.cells import Reader, header_words
from core.tables.dates import looks_like_time, parse_clock
from core.tables.numbers import StoredNumber, is_missing, parse_number
from core.trial.clock import UNIT_WORDS, unit_in
from core.trial.columns import ALIVE_WORDS
from core.trial.sheets.fate_codes import fate_in

THE_HEADERS = "the headers"  # in place of a column's header, for times that are read from several
_MINUTES = {"minutes": 1, "hours": 60, "days": 1_440, "weeks": 10_080}
_UNIT_OF = {word: unit for unit, words in UNIT_WORDS.items() for word in words} | {"m": "minutes"}
_NUMBER = r"\d+(?:[.,]\d+)?"
_DURATION = re.compile(r"(?:(\d+) ?d(?:ays?)?,? )?(\d+):([0-5]\d)(?::([0-5]\d)(?:\.\d+)?)?")
_AMOUNTS = re.compile(rf"(?:{_NUMBER} ?[a-z]+\.?,? ?)+")
_UNIT_FIRST = re.compile(rf"([a-z]+)[ ._]?({_NUMBER})")
_SPAN = re.compile(rf"\D*(?P<start>{_NUMBER}) ?(?:[-–]|to) ?(?P<end>{_NUMBER})\D*")
_BARE_SPAN = re.compile(rf"{_NUMBER} ?[-–] ?{_NUMBER}")
_OUTLIVED = re.compile(rf"[>≥] ?(.+)|({_NUMBER}) ?\+")
_MONTHS = dict(
    zip(
        ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"),
        range(1, 13),
        strict=True,
    )
)
_NO_YEAR = re.compile(r"(\d\d?)[-/ .]+([a-z]{3})[a-z]*\.?|([a-z]{3})[a-z]*[-/ .]+(\d\d?)|(\d\d?)/(\d\d?)")
_EXCEL_DAYS = (30_000, 60_000)  # 1982 to 2064


def _amount(text: str) -> float:
    return float(text.replace(",", "."))


def span_in(text: str) -> tuple[float, float, str] | None:
    """The start, end and unit of an interval between checks, as in "Day 8-14" or "Morts 24-48 h"."""
    text = folded(text)
    if not (match := _SPAN.fullmatch(text)) or not (unit := unit_in(text)):
        return None
    start, end = _amount(match["start"]), _amount(match["end"])
    is_a_tank = re.match(r"[a-z]\d", text)  # as "D1-3" is
    return (start, end, unit) if start < end and not is_a_tank else None


def follow_on(spans: Iterable[tuple[float, float, str]]) -> bool:
    """Whether each interval begins where the one before ended, and not at the start of the trial."""
    ordered = sorted(set(spans))
    return len(ordered) > 1 and all(later[0] >= earlier[1] for earlier, later in pairwise(ordered))


def _opens_with_minutes(header: str, *, has_seconds: bool, first: int, third: int) -> bool:
    """Excel takes a typed 27:45 for hours and minutes, and writes it as 27:45:00."""
    header = header.lower()
    if re.search(r"\b(?:h+|hrs?|hours?) ?: ?m", header):
        return False
    if re.search(r"\b(?:m+|mins?|minutes?) ?: ?s", header):
        return not has_seconds or (first > 0 and not third)
    return unit_in(header) == "minutes" and not has_seconds


def duration(text: str, header: str = "") -> tuple[float, str] | None:
    """The minutes in a time that carries its own unit, and the smallest unit that it names."""
    text = folded(text)
    if (span := span_in(text)) and set(re.findall("[a-z]+", text)) <= {*_UNIT_OF, "to"}:
        return span[1] * _MINUTES[span[2]], span[2]
    if match := _DURATION.fullmatch(text):
        days, first, second, third = (int(part or 0) for part in match.groups())
        if _opens_with_minutes(header, has_seconds=match[4] is not None, first=first, third=third):
            return first + second / 60, "minutes"
        return 1_440 * days + 60 * first + second + third / 60, "hours"
    if (seconds := parse_clock(text)) is not None:
        return seconds / 60, "hours"
    parts = re.findall(rf"({_NUMBER}) ?([a-z]+)", text) if _AMOUNTS.fullmatch(text) else []
    if match := _UNIT_FIRST.fullmatch(text):
        parts = [(match[2], match[1])]
    if not parts or any(word not in _UNIT_OF for _, word in parts):
        return None
    units = [_UNIT_OF[word] for _, word in parts]
    minutes = sum(_amount(amount) * _MINUTES[unit] for (amount, _), unit in zip(parts, units, strict=True))
    return minutes, "hours" if set(units) == {"hours", "minutes"} else smallest(units)


def smallest(units: Iterable[str]) -> str:
    return min(units, key=_MINUTES.__getitem__)


def in_unit(minutes: float, unit: str) -> float:
    return float(f"{minutes / _MINUTES[unit]:.12g}")


def _month_of(text: str) -> int | None:
    """Of a date with no year; 0 if it is all in numbers."""
    if not (match := _NO_YEAR.fullmatch(folded(text))):
        return None
    return _MONTHS.get(match[2] or match[3]) if match[5] is None else 0


def is_date(text: str) -> bool:
    return (looks_like_time(text) and parse_clock(text) is None) or _month_of(text) is not None


def holds_dates(texts: Sequence[str], header: str) -> bool:
    sample = [text for text in list(dict.fromkeys(texts))[:200] if any(map(str.isdigit, text))]
    if "date" in header.lower() and sample:  # Excel's day numbers
        numbers = [parse_number(text, ".") or 0 for text in sample]
        if all(_EXCEL_DAYS[0] < number < _EXCEL_DAYS[1] for number in numbers):
            return True
    return 2 * sum(map(is_date, sample)) > len(sample)


def _bare_span(text: str, unit: str) -> tuple[float, float, str] | None:
    return span_in(f"{text} {unit}") if _BARE_SPAN.fullmatch(text) else None


def is_time(text: str) -> bool:
    """Whether this could be a cell of a column of times."""
    bare = _OUTLIVED.fullmatch(text)
    text = bare[1] or bare[2] if bare else text
    return (
        any(parse_number(text, mark) is not None for mark in (".", ","))
        or is_date(text)
        or bool(duration(text))
        or bool(_bare_span(text, "days"))
    )


@dataclass(frozen=True)
class Times:
    """The column, in words that the general reader takes."""

    texts: tuple[str, ...]
    is_dated: bool
    unit: str = ""  # where the cells gave it
    outlived: frozenset[str] = frozenset()  # the cells that say their fish was still alive
    notes: list[str] = field(default_factory=list)


def read_times(texts: Sequence[str], header: str, unit: str = "") -> Times:
    """`unit` is the one to convert durations to, if another column has settled it."""
    plain, outlived = {}, set()
    for text in dict.fromkeys(texts):
        plain[text] = text
        if match := _OUTLIVED.fullmatch(text):
            plain[text] = match[1] or match[2]
        elif text[:1].isalpha() and fate_in(folded(text)) is False and set(header_words(text)) & {*ALIVE_WORDS}:
            plain[text] = ""
        if plain[text] != text:
            outlived.add(text)
    notes = (
        [f"In {quoted(header)}, {quoted(min(outlived))} is a fish that was still alive."] if outlived else []
    )
    is_dated = holds_dates(list(plain.values()), header)
    if is_dated:
        converted, unit = _with_years(list(plain.values()), header, notes), ""
    else:
        converted, unit = _as_numbers(list(plain.values()), header, unit, notes)
    read = {text: converted.get(bare, bare) for text, bare in plain.items()}
    return Times(
        tuple(map(read.__getitem__, texts)), is_dated, unit=unit, outlived=frozenset(outlived), notes=notes
    )


def in_order(texts: Sequence[str]) -> list[int]:
    """The places of these times, from the earliest. Times that cannot yet be read stay as they are."""
    times, places = read_times(texts, ""), list(range(len(texts)))
    try:
        read = Reader().read(times.texts, Param("", "", kind="time" if times.is_dated else "number"))
    except InputError:
        return places
    are_read = all(is_stored_time(cell) if times.is_dated else isinstance(cell, float) for cell in read)
    return sorted(places, key=lambda place: read[place] or 0) if are_read else places


def _as_numbers(texts: list[str], header: str, unit: str, notes: list[str]) -> tuple[dict[str, str], str]:
    unusual = (text for text in texts if not is_missing(text) and not text.replace(".", "", 1).isdigit())
    found = {text: read for text in unusual if (read := duration(text, header))}
    # Under "Day", 3-14 and 3-15 are dates, and overlap.
    spans = {text: span for text in set(texts) if (span := _bare_span(text, unit_in(header)))}
    if len(spans) == 1 or follow_on(spans.values()):
        found |= {text: (end * _MINUTES[own], own) for text, (_, end, own) in sorted(spans.items())}
    if not found:
        return {}, ""
    # Plain numbers among them are in the header's unit.
    has_plain = any(text[:1].isdigit() and text not in found for text in texts)
    unit = unit or (has_plain and unit_in(header)) or smallest(own for _, own in found.values())
    example = next(iter(found))
    notes.append(f"In {quoted(header)}, {example} is {in_unit(found[example][0], unit):.4g} {unit}.")
    return {text: StoredNumber(in_unit(minutes, unit)) for text, (minutes, _) in found.items()}, unit


def _with_years(texts: list[str], header: str, notes: list[str]) -> dict[str, str]:
    """Excel writes "2-Mar" to a CSV file when that is what it shows."""
    months = {text: month for text in texts if (month := _month_of(text)) is not None}
    if not months:
        return {}
    year = date.today().year
    over_new_year = {12, 1} <= set(months.values())
    place = header if header == THE_HEADERS else quoted(header)
    notes.append(
        f"The dates in {place} have no year, and are taken as {year}. That matters only across 29 February."
    )
    return {
        text: f"{text}{' ' if month else '/'}{year - (over_new_year and month > 6)}"
        for text, month in months.items()
    }
