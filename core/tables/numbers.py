"""The one number parser."""

import math
import re
from collections.abc import Iterable
from typing import ClassVar, Literal

Decimal = Literal[".", ","]

MISSING_WORDS = frozenset(
    {"", "na", "n/a", "#n/a", "#na", "n.a.", "nan", "null", "none", "missing", "-", "--", "–", "—", "."}
)
_MISSING_NUMBER = re.compile(r"-9999?(?:[.,](?:0+|9+))?")
_SPACES = re.compile(r"(?<=\d)[ \u00a0\u202f\u2009'’](?=\d{3}(?!\d))")
_PLAIN = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?", re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}(?:,\d{3})+(?:\.\d*)?", re.ASCII)
_TO_COMMA = str.maketrans(".,", ",\u00a0")  # a space between thousands can be read only one way
_SWAP = str.maketrans(",.", ".,")


class Computer:
    """How this computer writes numbers. The window sets it, for what is typed, pasted and copied."""

    decimal: ClassVar[Decimal] = "."


def local_text(number: str) -> str:
    """A number that is written with a decimal point, as this computer writes it."""
    return number.translate(_TO_COMMA) if Computer.decimal == "," else number


class StoredNumber(str):
    """The text of a cell that the workbook holds as a number, so its point is surely a decimal point."""

    __slots__ = ()


def is_missing(text: str) -> bool:
    return text.lower() in MISSING_WORDS or bool(_MISSING_NUMBER.fullmatch(text.replace("−", "-")))


def parse_number(text: str, decimal: Decimal) -> float | None:
    """The number under one convention, ignoring a percent sign; None if it is not one."""
    if isinstance(text, StoredNumber):
        return float(text.removesuffix("%"))
    if not _PLAIN.fullmatch(text) or decimal == ",":
        text = _SPACES.sub("", text.strip().lstrip("'").removesuffix("%").strip().replace("−", "-"))
        if decimal == ",":
            text = text.translate(_SWAP)
        if _GROUPED.fullmatch(text):
            text = text.replace(",", "")
        elif not _PLAIN.fullmatch(text):
            return None
    value = float(text)
    return value if math.isfinite(value) else None


def looks_numeric(text: str) -> bool:
    text = text.lstrip("<").strip()
    return parse_number(text, ".") is not None or parse_number(text, ",") is not None


def decimal_clues(texts: Iterable[str]) -> tuple[dict[Decimal, int], str]:
    """How many texts can be read under only one convention, and one text that reads both ways."""
    votes: dict[Decimal, int] = {".": 0, ",": 0}
    doubtful = ""
    for text in texts:
        if ("," in text or "." in text) and not isinstance(text, StoredNumber) and not is_missing(text):
            bare = text.lstrip("<").strip()
            point, comma = parse_number(bare, "."), parse_number(bare, ",")
            if point is not None and comma is not None:
                doubtful = doubtful or text
            elif point is not None or comma is not None:
                votes["." if comma is None else ","] += 1
                if max(votes.values()) >= 500:
                    break
    return votes, doubtful


def likely_decimal(texts: Iterable[str], delimiter: str) -> Decimal:
    """For guessing what a column holds. Reading it asks, if the numbers leave a doubt."""
    votes, _ = decimal_clues(texts)
    return "," if votes[","] > votes["."] or (not votes["."] and delimiter == ";") else "."


def plain_text(text: str, decimal: Decimal, times: float = 1) -> str:
    """A number with a decimal point and no marks between its thousands. Other text stays as it is."""
    is_plain = text.isdecimal() or (decimal == "." and _PLAIN.fullmatch(text))
    if (is_plain and times == 1) or is_missing(text) or text.endswith("%"):
        return text
    value = parse_number(text, decimal)
    return text if value is None else f"{value * times:.12g}"
