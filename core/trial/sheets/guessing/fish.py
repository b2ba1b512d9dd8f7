"""The columns that say which fish a row is about, how many, and what became of them."""

import re
from collections import Counter

from core.tables.cells import header_words
from core.tables.numbers import parse_number
from core.tables.plan import CLOCK
from core.trial.clock import unit_in
from core.trial.columns import COUNTS, FATES, LABELS, MEASUREMENTS
from core.trial.sheets.fate_codes import (
    are_codes,
    are_fate_words,
    are_flags,
    codes_in,
    legend_in,
    names_a_fate,
    yes_means_died,
)
from core.trial.sheets.guessing.guess import Guess
from core.trial.sheets.layouts import wide_holds

_MOST_CLASSES = 3  # so few values under "ID" may be sexes or batches
_SHORT_TIMES = ("t", "duration", "futime")
_SHORT_EVENTS = ("e", "observed", "fustat", "delta")
_FREQUENCY_HEADERS = {"count", "n", "freq", "frequency", "number", "fish", "numberoffish"}


def guess_fate(guess: Guess, *, needs_time: bool) -> None:
    """A column of 0 and 1 is each fish's fate, unless the row also says how many fish it had."""
    found: list[tuple[int, int, str]] = []
    for place in guess.free():
        header, codes = guess.sheet.headers[place], codes_in(guess.cells(place))
        is_named = names_a_fate(header) and not (unit_in(header) and not re.search(r"\d", header))
        is_plain = are_fate_words(codes) or (are_codes(codes) and bool(legend_in(header)))
        if is_plain or (is_named and are_codes(codes) and _are_not_counts(guess, place, codes)):
            role = "survived" if yes_means_died(header) is False and "censor" not in header.lower() else "event"
            if not (needs_time and role == "survived" and re.search(r"\d", header)):
                rank = 0 if is_plain else 1 if are_flags(codes) and yes_means_died(header) is not None else 2
                found.append((2 * rank + (role == "survived"), place, role))
    best = [(place, role) for rank, place, role in found if rank == min(found)[0] and guess.wants(role)]
    if len(best) == 1 or len({guess.cells(place) for place, _ in best}) == 1:
        guess.roles[best[0][0]] = best[0][1]


def guess_time_and_event(guess: Guess) -> None:
    """Survival programs write "T" beside "E". Neither name says much without the other."""
    times, events = (
        [place for place in guess.free() if guess.sheet.headers[place].lower() in names]
        for names in (_SHORT_TIMES, _SHORT_EVENTS)
    )
    is_wanted = guess.wants("time") and guess.wants("event") and not guess.has(*FATES, *COUNTS)
    if not is_wanted or len(times) != 1 or len(events) != 1:
        return
    if guess.sheet.kinds[times[0]] == "number" and are_flags(codes_in(guess.cells(events[0]))):
        guess.roles |= {times[0]: "time", events[0]: "event"}


def _are_not_counts(guess: Guess, place: int, codes: set[str]) -> bool:
    if not all(map(str.isdigit, codes)) or (guess.allowed is not None and "dead" not in guess.allowed):
        return True
    counts = guess.named(("total", *COUNTS))
    if place not in counts:
        dead = [codes_in(guess.cells(other)) for other, role in counts.items() if role == "dead"]
        if "total" in counts.values() and dead and not are_flags(dead[0]):
            return False
        return are_flags(codes) or not {"dead", "survivors"} <= set(counts.values())
    others = [other for other in counts if other != place and not are_flags(codes_in(guess.cells(other)))]
    if not are_flags(codes):
        return False
    if not others:
        return True
    # Beside the number stocked, they are fish only if a tank has that many rows.
    rows_in_tank = len(guess.keys()) / len(set(guess.keys()))
    stocked = [parse_number(text, ".") or 0 for other in others for text in guess.cells(other)]
    is_total = [counts[other] for other in others] == ["total"]
    return is_total and (
        (guess.varies_in_a_tank(others[0]) and guess.has("tank"))
        or rows_in_tank >= 0.9 * sum(stocked) / len(stocked)
    )


def guess_measurements(guess: Guess) -> None:
    """Beside fates or counts, a passing word such as "weight" does not make a column the trait."""
    found = guess.named(MEASUREMENTS)
    for place, role in found.items():
        column = guess.spec.column(role)
        phrases = [header_words(name) for name in (column.label, *column.aliases)]
        header = header_words(re.split(r"[(\[]", guess.sheet.headers[place])[0])
        is_plain = any(
            header == phrase or (len(phrase) > 1 and " ".join(phrase) in " ".join(header)) for phrase in phrases
        )
        if is_plain or not guess.has(*FATES, *COUNTS):
            guess.roles[place] = role


def guess_frequency(guess: Guess) -> None:
    """A number of fish stands for that many if each time and fate has only one row in its tank."""
    for place in guess.free():
        name = "".join(header_words(guess.sheet.headers[place]))
        is_named = name in _FREQUENCY_HEADERS and guess.sheet.kinds[place] == "number" and guess.wants("count")
        if is_named and not guess.repeats(*guess.places("time", *FATES)) and guess.varies_in_a_tank(place):
            guess.roles[place] = "count"
    if (
        guess.has("time")
        and not guess.has("count")
        and len(codes_in(guess.cells(guess.places(*FATES)[0]))) == 1
    ):
        guess.roles |= guess.named(["total"])


def guess_tag(guess: Guess, *, everything: bool) -> None:
    if not guess.wants("fish_id"):
        return
    times = guess.places("time", CLOCK)
    # Fish are often numbered afresh in each tank, and a command need not have named the tanks.
    unused_labels = list(guess.named(LABELS))
    if times and guess.has(*FATES, *COUNTS) and guess.repeats(*times):
        # Whatever its header, a column that comes round at every check tells the fish or the bags apart.
        for place in guess.free():
            keys = guess.keys(place, *(other for other in unused_labels if other != place))
            if (
                not guess.repeats(place, *times)
                and len(keys) >= 1.5 * len(set(keys))
                and _is_a_label(guess, place)
                and not _is_reused(guess, place)
            ):
                guess.roles[place] = "fish_id"
                return
    if not guess.has(*COUNTS, "mean") and wide_holds(guess.roles.values()) in ("", *FATES):
        for place, role in guess.named(["fish_id"]).items():
            is_repeated = guess.repeats(place, *unused_labels) and bool(times) and guess.has(*FATES)
            is_a_class = len(set(guess.cells(place))) <= _MOST_CLASSES and not _comes_round(guess, place, times)
            is_a_tag = not (is_a_class or "bag" in guess.words(place) or _is_reused(guess, place))
            if (everything or is_repeated) and is_a_tag:
                guess.roles[place] = role


def _is_reused(guess: Guess, place: int) -> bool:
    """Whether one number stands for several fish: it meets each fate twice, and not at shared checks."""
    times, fates = guess.column("time"), guess.places(*FATES)
    if not times or not fates:
        return False
    rows_of_fish = Counter(guess.keys(place))
    met_twice = {key[-1] for key, rows in Counter(guess.keys(place, fates[0])).items() if rows > 1}
    return (
        len(rows_of_fish) < 0.75 * len(times)  # a few repeats are slips, and the record names them
        and len(set(times)) > 2 * max(rows_of_fish.values())
        and met_twice >= set(guess.cells(fates[0])) - {""}
    )


def _comes_round(guess: Guess, place: int, times: list[int]) -> bool:
    """Whether a label is at most once in each tank, or at each of a few checks."""
    has_checks = bool(times) and 2 * len(set(guess.cells(times[0]))) <= len(guess.cells(place))
    return not guess.repeats(place, *(times if has_checks else ()))


def _is_a_label(guess: Guess, place: int) -> bool:
    is_named = bool(
        guess.words(place) & {"fish", "id", "tag", "pit", "no", "number", "animal", "individual", "well", "bag"}
    )
    return is_named or (guess.sheet.kinds[place] == "text" and guess.has(*FATES))
