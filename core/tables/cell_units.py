"""Units that are typed in the cells, as "5 mg/L", and not in the header."""

import re
from dataclasses import replace
from functools import partial

from core.base.wording import folded
from core.tables.numbers import StoredNumber, looks_numeric
from core.tables.sheet import Sheet, distinct_headers

_WITH_UNIT = re.compile(
    r"([<>≤≥]?=? ?[-+−]?[\d.,]*\d) ?"
    r"(%(?: ?sat\w*)?|(?:[°º]|deg)? ?[cf]|[mµμun]?g(?: ?\w+)?/l(?: as \w+)?|[mµμu]s/cm|pp[mbt]|psu|[nf]tu|fnu|"
    r"(?:mm|in) ?hg|[kh]pa|mb(?:ar)?|torr|psi|(?P<length>[cm]?m|ft|feet|in|inch(?:es)?|[\"']))",
    re.IGNORECASE,
)


def split_cell(text: str, *, is_depth: bool = False) -> tuple[str, str]:
    """A cell's number and its unit. With none it comes back whole, as "2M" does unless it is a depth."""
    found = _WITH_UNIT.fullmatch(text)
    if not found or (found["length"] and not is_depth):
        return text, ""
    return StoredNumber(found[1]) if isinstance(text, StoredNumber) else found[1], found[2]


def with_units_in_headers(sheet: Sheet) -> Sheet:
    """A column in which every number has the same unit is headed by it, unless its header says otherwise."""
    for place, header in enumerate(sheet.headers):
        split = partial(split_cell, is_depth="depth" in header.lower())
        if not any(split(text)[1] for text in set(sheet.columns[place][:200])):
            continue
        parts = {text: split(text) for text in set(sheet.columns[place])}
        unit = max(unit for _, unit in parts.values())
        if unit.upper() in ("C", "F") and "temp" not in header.lower():  # as in tanks 1C and 2C
            continue
        is_named = bool(re.search(rf"(?<![a-z]){re.escape(folded(unit))}(?![a-z])", folded(header)))
        units = {
            folded(own) for number, own in parts.values() if own or (looks_numeric(number) and not is_named)
        }
        if len(units) == 1 and (is_named or not re.search(r"[(\[/%°]", header)):
            headers = [
                *sheet.headers[:place],
                header if is_named else f"{header} ({unit})",
                *sheet.headers[place + 1 :],
            ]
            sheet = replace(
                sheet.with_column(place, [parts[text][0] for text in sheet.columns[place]]),
                headers=distinct_headers(headers),
                file_headers={**sheet.file_headers, header: place},
            )
    return sheet
