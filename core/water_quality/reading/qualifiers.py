"""Qualifiers, in a column or beside a number, and words where a number should be.

The codes are those of the US EPA's WQX lists of result qualifiers and detection conditions, which
laboratories in general follow.
"""

import re
from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

from core.base.wording import counted, listed, quoted
from core.tables.numbers import is_missing, looks_numeric
from core.water_quality.measures import is_percent
from core.water_quality.naming import analyte_of, fraction_of, listed_names, plain, substance_of
from core.water_quality.reading.draft import Draft
from core.water_quality.reading.roles import BY_PARAMETER, source_roles

NO_LIMIT = "<0"  # how the table holds a non-detect whose limit is not written beside it


class Says(IntEnum):
    """What a qualifier says of its result. Of several, the highest holds."""

    NOTHING = 0
    SOMETHING = 1  # estimated, provisional, held too long: the result is kept
    ABOVE = 2
    BELOW = 3
    REJECTED = 4


_MEANINGS = {
    Says.REJECTED: r"r|rej.*|efai|eer|invalid.*|bad|fail(?:ed)?(?: validation)?|unable to measure|not reported|"
    r"value affected by contamination",
    Says.BELOW: r"[<≤].*|u|uj|n\.?d\.?|lt|dl|mdl|bdl|bql|brl|\*?non[- ]?detect.*|"
    r"not (?:detected|present).*|undetected|"
    r"(?:\*?present )?(?:below|<) ?(?!normal|operating).*|detected not quantified|less than.*|absent|trace",
    Says.ABOVE: r"[>≥].*|gt|(?:\*?present )?(?:above|>).*|greater than.*",
    Says.NOTHING: r"=|final|accepted|validated|approved|historical|ok|good|pass(?:ed)?|detected|grade \w+",
}
_YES, _NO = ("y", "yes", "true", "t", "1"), ("n", "no", "false", "f", "0")
_ANNOTATED = re.compile(
    r"([<>≤≥]=?|~|(?i:nd) ?<?)? ?\(?([-+−]?[\d.,]*\d(?:[eE][-+]?\d+)?)\)?(?: ?(UJ|[UJERB]|\*+))?"
)
_OF_A_FLAG = re.compile(r"\b(?:qualifiers?|qual|flags?|remark|code|(?<= )cd|sign|censored|q|f)\b")


class _Result(NamedTuple):
    text: str  # as the table will take it
    remark: str = ""  # what the account says, with a place for the count
    word: str = ""  # the qualifier or text that it is about


_ABOVE = "Taken at the top of the method's range, which understates it: {count} marked {words}"
_KEPT = "Kept as reported: {count} marked {words}"
_REJECTED = "Left out {count} marked {words}"
_PERCENTAGE = "Left out {count} in percent, among others that are not: {words}"
_NO_NUMBER = "Left out {count} with no number, only {words}"


def says(code: str) -> Says:
    if is_missing(code):
        return Says.NOTHING
    parts = [part.strip() for part in re.split(r"[;,]", code.lower())]
    return max(
        next((meaning for meaning, pattern in _MEANINGS.items() if re.fullmatch(pattern, part)), Says.SOMETHING)
        for part in parts
    )


def _codes(draft: Draft, place: int) -> Sequence[str]:
    """A qualifier column's cells. Yes and no mean what the header says: "Detected", "Censored", "<"."""
    header, cells = draft.sheet.headers[place], draft.sheet.columns[place]
    if not {text.lower() for text in set(cells) if not is_missing(text)} <= {*_YES, *_NO}:
        return cells
    if re.search(r"non ?detect|not detect|censor|below|less|\bnd\b", plain(header)):
        return ["<" if text.lower() in _YES else "" for text in cells]
    if "detect" in plain(header):
        return ["<" if text.lower() in _NO else "" for text in cells]
    return cells


def _owners(draft: Draft, qualifier: int) -> list[int]:
    """The result columns that a qualifier is about: the one that it names, or else its neighbour.

    A "<" stands before its number, and any other code after it.
    """
    places, headers = draft.result_places, draft.sheet.headers
    if len(places) == 1:
        return places
    subject = " ".join(_OF_A_FLAG.sub("", plain(headers[qualifier])).split())
    named = [
        place
        for place in places
        if subject and (subject == plain(headers[place]) or _alike(subject, headers[place]))
    ]
    if named:
        nearest = min(named, key=lambda place: (abs(place - qualifier), place))
        return [
            place for place in named if place == nearest or _is_other_unit(headers[place], headers[nearest])
        ]
    before, after = ([place] if place in places else [] for place in (qualifier - 1, qualifier + 1))
    only_signs = set(draft.sheet.columns[qualifier]) <= {"", "<", ">", "="}
    if only_signs:
        return after or before
    alone = len(draft.plan.columns_of("qualifier")) == 1
    return (
        places
        if alone and not places[0] < qualifier < places[-1] and not _marks_limits(draft, qualifier)
        else before or after
    )


def _alike(subject: str, header: str) -> bool:
    is_one_analyte = analyte_of(subject) is not None and analyte_of(subject) == analyte_of(header)
    return is_one_analyte or (not fraction_of(subject) and substance_of(subject) == substance_of(header))


def _is_other_unit(header: str, other: str) -> bool:
    return substance_of(header) == substance_of(other)


def _marks_limits(draft: Draft, qualifier: int) -> bool:
    """A rejection can be of a whole row, but a non-detect is of one result."""
    return any(says(code) in (Says.BELOW, Says.ABOVE) for code in set(_codes(draft, qualifier)))


def _qualified(text: str, code: str, *, lenient: bool) -> _Result:
    """One result under one qualifier. A mistyped number stays, to be marked, unless `lenient`."""
    number, marks = "" if is_missing(text) else text, [code]
    if number and not (looks_numeric(number) and number[0] != "<"):
        if found := _ANNOTATED.fullmatch(text):
            sign = "<" if (found[1] or "").lower().startswith("nd") else found[1]
            number, marks = found[2], [code, sign or "", found[3] or ""]
        elif not any(map(str.isdigit, text)) and says(text) in (Says.BELOW, Says.ABOVE):
            number, marks = "", [code, text]
        elif lenient or not any(map(str.isdigit, text)):
            return _Result("", _NO_NUMBER, text)
        else:
            return _Result(text)
    mark = max(marks, key=says)
    match says(mark):
        case Says.REJECTED:
            return _Result("", _REJECTED, mark)
        case Says.BELOW:
            return _Result(f"<{number}" if number and number[0] not in "-−" else NO_LIMIT)
        case Says.ABOVE:
            return _Result(number, _ABOVE if number else _NO_NUMBER, mark)
        case Says.SOMETHING if number:
            return _Result(number, _KEPT, mark)
    return _Result(number)


def strongest_codes(draft: Draft, place: int) -> Sequence[str]:
    """For each result in a column, the qualifier that says most about it."""
    columns = [_codes(draft, own) for own in draft.plan.columns_of("qualifier") if place in _owners(draft, own)]
    if not columns:
        return ("",) * len(draft.sheet.row_numbers)
    rows = list(zip(*columns, strict=True))
    strongest = {codes: max(codes, key=says) for codes in set(rows)}
    return [strongest[codes] for codes in rows]


def _tell(draft: Draft, place: int, results: Sequence[_Result]) -> None:
    rows: dict[str, list[int]] = {}
    for row, result in enumerate(results):
        if result.remark:
            rows.setdefault(result.remark, []).append(row)
    names = draft.cells("parameter")
    for remark, own in rows.items():
        words = listed(map(quoted, dict.fromkeys(results[row].word for row in own)), 4, "or")
        what = listed_names((names[row] or draft.sheet.headers[place] for row in own), 4)
        said = remark.format(count=counted(len(own), "result"), words=words)
        draft.notes.append(f"{said} ({what}; {draft.rows_named(own)}).")


def _apply(draft: Draft, place: int) -> None:
    """A mistyped result is marked for correction only in the user's own sheet, and if an index knows it."""
    texts, header = draft.sheet.columns[place], draft.sheet.headers[place]
    names = (header,) * len(texts) if draft.plan.roles[place] == BY_PARAMETER else draft.cells("parameter")
    is_download = bool(source_roles(draft.sheet))
    keys = list(zip(texts, strongest_codes(draft, place), names, strict=True))
    found = {
        (text, code, name): _qualified(text, code, lenient=is_download or not analyte_of(name))
        for text, code, name in set(keys)
    }
    if draft.plan.roles[place] == BY_PARAMETER and analyte_of(header) and not is_percent(header):
        found |= {key: _Result("", _PERCENTAGE, key[0]) for key in found if key[0].endswith("%")}
    if any(result != _Result(key[0]) for key, result in found.items()):
        results = [found[key] for key in keys]
        _tell(draft, place, results)
        draft.put(place, (result.text for result in results))


def apply_qualifiers(draft: Draft) -> None:
    """Write each non-detect as "<0.05", and blank what was rejected or is not a number."""
    headers = draft.sheet.headers
    for qualifier in draft.plan.columns_of("qualifier") if len(draft.result_places) > 1 else ():
        owners = listed(quoted(headers[place]) for place in _owners(draft, qualifier))
        draft.notes.append(f"{quoted(headers[qualifier])} is read as the qualifier of {owners or 'no column'}.")
    for place in draft.result_places:
        _apply(draft, place)
