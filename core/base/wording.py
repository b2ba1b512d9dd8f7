"""Numbers and lists as they read in a sentence."""

import math
import unicodedata
from collections.abc import Iterable, Sequence


def number(value: float, digits: int = 3) -> str:
    """So many significant digits, but whole numbers keep all theirs."""
    if not math.isfinite(value):
        return "–"
    if value == 0:
        return "0"
    if not 1e-5 <= abs(value) < 1e15:
        return f"{value:.{digits}g}"
    decimals = max(0, digits - 1 - math.floor(math.log10(abs(value))))
    text = f"{value:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def rounded(count: float) -> int:
    """A modelled count, to the three digits that a model can mean."""
    return round(float(f"{count:.3g}"))


def fish(value: float) -> str:
    return f"{rounded(value):,}" if math.isfinite(value) else "–"


def percent(share: float, digits: int = 3) -> str:
    if not math.isfinite(share):
        return "–"
    if 0 < share < 1e-5:
        return "under 0.001%"
    text = number(100 * share, digits)
    return "over 99.9%" if text == "100" and 0.999 < share < 1 - 1e-9 else f"{text}%"


def p_value(p: float) -> str:
    return "p < 0.001" if p < 0.001 else f"p = {p:.3f}"


def counted(count: float, singular: str, plural: str = "") -> str:
    return f"{count:,.0f} {singular if count == 1 else plural or singular + 's'}"


def listed(items: Iterable[object], most: int = 6, last: str = "and") -> str:
    names = [str(item) for item in items]
    if len(names) > most:
        names = [*names[:most], f"{len(names) - most:,} more"]
    return f"{', '.join(names[:-1])} {last} {names[-1]}" if len(names) > 1 else "".join(names)


def quoted(text: object) -> str:
    shown = str(text)
    return f'"{shown if len(shown) <= 60 else shown[:57] + "..."}"'


def folded(label: str) -> str:
    """The form in which labels are compared: case, stray spaces and the encoding of accents do not count."""
    return " ".join(unicodedata.normalize("NFKC", label).split()).casefold()


def all_folded(labels: Sequence[str]) -> list[str]:
    """Each label `folded`. For thousands of tags it is much quicker to fold them as one text."""
    joined = folded("\0".join(labels)).replace(" \0", "\0").replace("\0 ", "\0").split("\0")
    return joined if len(joined) == len(labels) else list(map(folded, labels))


def sentence_case(text: str) -> str:
    return text[:1].upper() + text[1:]
