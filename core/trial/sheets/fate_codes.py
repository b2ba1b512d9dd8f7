"""A column of fates. Words mean what they say; codes are read by the header, or asked about."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from core.base.errors import InputError
from core.base.wording import folded, listed, quoted
from core.tables.cells import Ambiguous, Question, header_words
from core.tables.numbers import is_missing
from core.trial.columns import ALIVE_WORDS, DEAD_WORDS

OPTION = "died-when"
_LEFT_WORDS = ("lost", "escaped", "jumped", "sampled", "removed", "culled", "withdrawn")
_WORDS = dict.fromkeys(DEAD_WORDS, True) | dict.fromkeys((*ALIVE_WORDS, *_LEFT_WORDS), False)
_YES, _NO = ("1", "y", "yes", "true", "t", "x"), ("0", "n", "no", "false", "f")
_DIED_HEADERS = {*DEAD_WORDS, "morts", "deaths", "event", "killed"}
_ALIVE_HEADERS = {*ALIVE_WORDS, "survival", "surv", "censor", "hatch", "hatched"}
_NEUTRAL_HEADERS = {"status", "outcome", "fate", "state", "cens"}  # in R's data sets, cens = 1 is often a death
_NEGATIONS = {"not", "no", "non", "never", "nearly", "almost"}
_MOST_CODES = 6


def _code(text: str) -> str:
    return folded(text).removesuffix(".0")


def fate_in(code: str) -> bool | None:
    """Whether a word or a phrase, such as "found dead" or "alive at end", says that the fish died."""
    words = set(header_words(code)) if code not in _WORDS else {code}
    died, lived = bool(words & set(DEAD_WORDS)), bool(words & set(ALIVE_WORDS))
    if words & _NEGATIONS or (died and lived):
        return None
    return True if died else False if lived or words & set(_LEFT_WORDS) else None


def _left(code: str) -> bool:
    words = set(header_words(code))
    return bool(words & set(_LEFT_WORDS)) and not words & {*DEAD_WORDS, *ALIVE_WORDS}


def yes_means_died(header: str) -> bool | None:
    """None where the header says neither, or both."""
    words = set(header_words(header))
    died, alive = bool(words & _DIED_HEADERS), bool(words & _ALIVE_HEADERS)
    return died if died != alive else None


def names_a_fate(header: str) -> bool:
    return bool(set(header_words(header)) & (_DIED_HEADERS | _ALIVE_HEADERS | _NEUTRAL_HEADERS))


def codes_in(texts: Iterable[str]) -> set[str]:
    return {_code(text) for text in set(texts) if not is_missing(text)}


def are_fate_words(codes: set[str]) -> bool:
    """Phrases count only if they tell of both fates, as a column of remarks about the dead does not."""
    if not 0 < len(codes) <= _MOST_CODES:
        return False
    fates = [fate for code in codes if (fate := fate_in(code)) is not None]
    return 2 * len(codes & set(_WORDS)) >= len(codes) or (2 * len(fates) > len(codes) and len(set(fates)) == 2)


def are_flags(codes: set[str]) -> bool:
    return bool(codes) and codes <= {*_YES, *_NO}


def are_codes(codes: set[str]) -> bool:
    """A few words, letters or digits."""
    return 0 < len(codes) <= 3 and all(code.isalpha() or code in ("0", "1", "2", "3") for code in codes)


def legend_in(header: str) -> dict[str, bool]:
    """What a header such as "Status (1 = dead, 2 = alive)" or "Alive (1) or dead (0)" says of its codes."""
    text = folded(header)
    pairs = [
        *re.findall(r"\b(\w) ?[=:] ?([a-z]+)", text),
        *((code, word) for word, code in re.findall(r"([a-z]+) ?[=(] ?(\w)\b(?! ?[=:])", text)),
    ]
    return {code: _WORDS[word] for code, word in pairs if word in _WORDS}


class Fated(NamedTuple):
    died: dict[str, bool | None]  # by the cell's text. A cell that is not here cannot be read
    note: str


def read_fates(
    texts: Iterable[str], header: str, answers: Mapping[str, str], *, yes_is_death: bool | None, timed: bool
) -> Fated:
    """`yes_is_death` is what the column's role makes of a 1, or None if that is too weak to go by."""
    counts = Counter(texts)
    codes = Counter[str]()
    for text, count in counts.items():
        codes[_code(text)] += 0 if is_missing(text) else count
    codes = +codes
    meaning: dict[str, bool | None] = {code: fate for code in codes if (fate := fate_in(code)) is not None}
    if not timed:  # with no time, a fish that left the trial has no known fate
        meaning |= {code: None for code in codes if _left(code)}
    if given := answers.get(OPTION):
        meaning = _as_given(given, codes, header, meaning)
    elif set(codes) - set(meaning):
        meaning |= _by_header(codes, header, set(meaning), yes_is_death)
    died = {text: meaning[_code(text)] for text in counts if not is_missing(text) and _code(text) in meaning}
    if "" in counts and len(codes) == 1 and set(codes) <= {*_YES, "d"} and died:  # a mark against some fish
        died[""] = not next(iter(died.values()))
    return Fated(died, _note(died, header))


def _as_given(
    given: str, codes: Counter[str], header: str, words: dict[str, bool | None]
) -> dict[str, bool | None]:
    dying = {_code(part) for part in given.split(",")}
    if not dying & set(codes):
        raise InputError(
            f"No fish has {quoted(given)} under {quoted(header)}, which holds {listed(sorted(codes))}."
        )
    return dict.fromkeys(codes, False) | words | dict.fromkeys(dying, True)


def _by_header(codes: Counter[str], header: str, words: set[str], yes_is_death: bool | None) -> dict[str, bool]:
    legend, others = legend_in(header), set(codes) - words
    if len(legend) == 1 and len(others) == 2 and set(legend) <= others:
        legend = dict.fromkeys(others, not next(iter(legend.values()))) | legend
    if others <= set(legend):
        return legend
    flags = others & {*_YES, *_NO}
    understood = flags | words
    # A stray entry among clear ones is a slip, and is left to be marked as a bad cell.
    has_slips = len(understood) > 1 and sum(codes[code] for code in understood) >= 0.9 * codes.total()
    if flags != others and not has_slips:
        raise which_died(codes, header)
    if not flags:
        return {}
    by_header = yes_means_died(header)
    if {by_header, yes_is_death} in ({True, False}, {None}):
        raise which_died(codes, header)
    died = yes_is_death if by_header is None else by_header
    return {code: (code in _YES) == died for code in flags}


def which_died(codes: Iterable[str], header: str) -> InputError:
    offered = sorted(code for code in codes if fate_in(code) is not False)
    if len(offered) > _MOST_CODES:
        return InputError(f"{quoted(header)} holds {listed(offered)}, which are too many to be dead and alive.")
    text = f"Under {quoted(header)}, which of {listed(map(quoted, offered))} means that the fish died?"
    return Ambiguous(Question(OPTION, text, {code: f"{code} means died" for code in offered}))


def _note(died: dict[str, bool | None], header: str) -> str:
    if all(_code(text) in ("dead", "alive", "died", "survived") for text in died):
        return ""
    parts = []
    for fate, word in ((True, "dead"), (False, "alive"), (None, "of unknown fate")):
        if codes := sorted({quoted(_code(text)) if text else "a blank" for text in died if died[text] is fate}):
            parts.append(f"{listed(codes, last='or')} is {word}")
    return f"In {quoted(header)}, {listed(parts)}."
