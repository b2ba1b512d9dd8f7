"""What the headers of a block of like columns say: the time of each check, or each tank's stock."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence

from core.base.errors import InputError
from core.base.wording import folded, listed, quoted
from core.tables.cells import Ambiguous, Question, header_words
from core.tables.plan import number_in_header
from core.trial.clock import UNIT_WORDS, unit_in
from core.trial.dose_words import comparable_doses, is_dose
from core.trial.sheets.dose_headings import are_doses
from core.trial.sheets.times import duration, is_date, span_in

OPTION = "headers"
TANK_WORDS = {
    "tank",
    "rep",
    "replicate",
    "aquarium",
    "cage",
    "raceway",
    "trough",
    "pen",
    "bucket",
    "beaker",
    "jar",
}
_ANY_UNIT = {word for words in UNIT_WORDS.values() for word in words}
_SAMPLE = 5_000
_COUNT_WORDS = re.compile(
    r"(?<![^\W_])\(?(?:(?:no|cum)\.?|daily|cumulative|number|dead|deaths|morts?|mortalit(?:y|ies)|alive|live"
    r"|survivors)\)?(?![^\W_])",
    re.IGNORECASE,
)
_GAP = r"[\s_.#/(\[-]"
_WORD = rf"(?:{'|'.join(sorted(TANK_WORDS))}|r|t)\.?[\s_#-]*"
_REPLICATE_LAST = re.compile(
    rf"(?P<stock>.*?[^\s_.#/(\[-])(?:{_GAP}+(?:{_WORD})?(?P<tank>\d+|[a-z]|[ivx]+)|(?<=\D)(?P<joined>\d+)|(?<=\d)(?P<letter>[a-z]))[)\]]?",
    re.IGNORECASE,
)
_REPLICATE_FIRST = re.compile(rf"(?P<tank>(?:{_WORD})\d+)[\s_.:/(-]+(?P<stock>.+?)\)?", re.IGNORECASE)


def date_in(header: str) -> str:
    """The date that a header is, or ends with."""
    words = header.split()
    return next((text for skip in range(len(words)) if is_date(text := " ".join(words[skip:]))), "")


def stem_of(header: str) -> str | None:
    """What a header shares with those of the other checks; None if it names no time."""
    if date := date_in(header):
        return f"{folded(header.removesuffix(date))} date"
    if (
        (words := header_words(header))[:1]
        and words[0] in TANK_WORDS
        and re.fullmatch(r"\w+[\s_-][A-Z]", header)
    ):
        return words[0]
    if number_in_header(header) is None and not duration(header) and not span_in(header):
        return None
    return " ".join(
        dict.fromkeys(
            "unit" if word in _ANY_UNIT else word for word in words if not word.isdigit() and word != "to"
        )
    )


def are_replicates(headers: Sequence[str]) -> bool:
    return all(TANK_WORDS & set(header_words(header)) and not unit_in(header) for header in headers)


def are_tanks(headers: Sequence[str]) -> bool:
    """Whether these like columns are tanks, and not checks."""
    return bool(headers) and (are_replicates(headers) or are_doses(headers))


def times_in(headers: Sequence[str]) -> list[str]:
    """Each check's time, as a cell of a column of times would give it."""
    times = []
    for header in headers:
        number = span[1] if (span := span_in(header)) else number_in_header(header)
        if not (time := date_in(header) or (header if duration(header) else "")):
            if number is None:
                raise InputError(
                    f"The header {quoted(header)} must hold one number or a date, the time of its check."
                )
            time = f"{number:g} {unit_in(header)}".strip()
        times.append(time)
    return times


def _split(header: str, pattern: re.Pattern[str]) -> tuple[str, str]:
    if not (match := pattern.fullmatch(header)):
        return header, ""
    return match["stock"], next(part for name, part in match.groupdict().items() if name != "stock" and part)


def stocks_and_tanks(headers: Sequence[str], answers: Mapping[str, str]) -> list[dict[str, str]]:
    """Each column's labels, from headers such as "Cedar 2", "Cedar-B" or "Tank 4 Cedar"."""
    headers = _without_count_words(headers)
    apart = [{"group": header} for header in headers]
    answer = answers.get(OPTION, "")
    if answer not in ("", "stocks", "tanks"):
        raise InputError(f'--{OPTION} takes "stocks" or "tanks".')
    is_series = all(map(is_dose, headers)) and 0 in comparable_doses(headers)  # 0.5 is not tank 5
    if answer == "stocks" or (is_series and not answer):
        return apart
    for pattern in (_REPLICATE_FIRST, _REPLICATE_LAST):
        parts = [_split(header, pattern) for header in headers]
        tanks = Counter(folded(stock) for stock, _ in parts)
        if (1 < len(tanks) < len(headers)) or (answer and len(tanks) < len(headers)):
            # "Line 1", "Line 2" and "Control" may be three stocks, or two.
            if not answer and any(not tank and tanks[folded(stock)] == 1 for stock, tank in parts):
                raise _stocks_or_tanks(
                    [
                        h
                        for h, (stock, _) in zip(headers, parts, strict=True)
                        if folded(stock) == tanks.most_common(1)[0][0]
                    ]
                )
            return [{"group": stock, "tank": tank or "1"} for stock, tank in parts]
    return apart


def stocks_in_tank_names(cells: Sequence[str]) -> dict[str, str]:
    """The stock of each tank, if all are named like "Cedar-2". Empty for T1 and T2, or A1 and B1."""
    names = [text for text in dict.fromkeys(cells[:_SAMPLE]) if text]
    for pattern in (_REPLICATE_FIRST, _REPLICATE_LAST):
        parts = {name: _split(name, pattern) for name in names}
        stocks = {stock for stock, _ in parts.values()}
        are_names = all(sum(map(str.isalpha, stock)) > 2 for stock in stocks)
        if are_names and 1 < len(stocks) < len(names) and all(tank for _, tank in parts.values()):
            return {name: _split(name, pattern)[0] for name in dict.fromkeys(cells) if name}
    return {}


def _without_count_words(headers: Sequence[str]) -> Sequence[str]:
    """From "Cedar 1 morts" and "Nass 1 morts", the tanks' names."""
    bare = [_COUNT_WORDS.sub(" ", header).strip(" _-,:") for header in headers]
    return bare if all(bare) and len(set(bare)) == len(bare) and not set(bare) & set(headers) else headers


def _stocks_or_tanks(alike: list[str]) -> Ambiguous:
    text = f"Are {listed(map(quoted, alike), 3)} tanks of one stock, or different stocks?"
    return Ambiguous(Question(OPTION, text, {"tanks": "Tanks of one stock", "stocks": "Different stocks"}))
