"""Counts in thousands or millions: as single fish for guessing, and a note where a scale is not applied."""

import re
from collections.abc import Sequence

from core.base.parameters import TableSpec
from core.base.wording import quoted
from core.tables.header_units import scale_in, without_scale
from core.tables.numbers import Decimal, likely_decimal, plain_text
from core.tables.plan import Plan
from core.tables.sheet import Sheet

_IN_A_REMARK = re.compile(
    r"\b(?:in (?:thousands|millions)|(?:thousands|millions) of \w+|x ?1,?000|1?,?000'?s)\b|"
    r"\((?:thousands|millions)\)",
    re.IGNORECASE,
)
_IN_A_LETTER = re.compile(r"[(\[]([kKM])[)\]]")
_REMEDY = "are read as they stand. To scale a column, end its header with (thousands) or (millions)."


def in_ones(texts: Sequence[str], label: str, decimal: Decimal) -> tuple[str, ...]:
    """Numbers written plainly, and in single fish if their label names a scale."""
    size = scale.size if (scale := scale_in(label)) else 1
    plain = {text: plain_text(text, decimal, size) for text in set(texts)}
    return tuple(map(plain.__getitem__, texts))


def row_in_ones(row: Sequence[str], delimiter: str) -> list[str]:
    """A row of counts with a label such as "Stocked (x1000)", as if written plainly and in single fish."""
    label, *cells = row
    return [without_scale(label), *in_ones(cells, label, likely_decimal(cells, delimiter))]


def _has_doubtful_letter(sheet: Sheet, place: int) -> bool:
    """An M is for males, unless its fish come in fractions."""
    letter = _IN_A_LETTER.search(sheet.headers[place])
    in_fractions = (re.fullmatch(r"\d*[.,]\d\d?", text) for text in sheet.columns[place])
    return bool(letter and (letter[1] != "M" or any(in_fractions)))


def unapplied_scale_notes(sheet: Sheet, spec: TableSpec, plan: Plan) -> list[str]:
    """A title does not say which columns it means, and a letter may mean something else."""
    if not any(column.kind == "count" or column.role == "total" for column in spec.columns):
        return []
    kinds = {column.role: column.kind for column in spec.columns}
    counts = [
        place
        for place, role in plan.roles.items()
        if sheet.kinds[place] == "number" and kinds.get(role, "count") in ("count", "whole")
    ]
    notes = [
        f"{quoted(sheet.headers[place])} may be in thousands or millions, but its numbers {_REMEDY}"
        for place in counts
        if _has_doubtful_letter(sheet, place)
    ]
    said = next(filter(None, map(_IN_A_REMARK.search, sheet.remarks)), None)
    if said and counts and not any(scale_in(sheet.headers[place]) for place in counts):
        notes.append(f"The sheet says {quoted(said[0])}, but no header does, so its numbers {_REMEDY}")
    return notes
