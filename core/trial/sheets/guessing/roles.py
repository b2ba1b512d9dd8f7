"""The order in which roles are guessed, and the kind of row that they make."""

from collections.abc import Collection, Mapping

from core.base.parameters import TableSpec
from core.tables.plan import CLOCK, WIDE
from core.tables.sheet import Sheet
from core.trial.columns import COUNTS, DOSES, FATES, GROUPINGS, LABELS, MEASUREMENTS
from core.trial.sheets.guessing.balance import balance_counts, guess_share_dead, guess_sum_of_parts
from core.trial.sheets.guessing.conditions import (
    guess_doses,
    guess_stock_of_doses,
    guess_treatment,
    names_series,
    prefer_a_stock,
)
from core.trial.sheets.guessing.counts import (
    doubt_the_removed,
    doubt_the_stock,
    doubt_the_total,
    guess_start_and_end,
    guess_withdrawn,
)
from core.trial.sheets.guessing.fish import (
    guess_fate,
    guess_frequency,
    guess_measurements,
    guess_tag,
    guess_time_and_event,
)
from core.trial.sheets.guessing.guess import Guess
from core.trial.sheets.guessing.times import guess_clock_and_limits, guess_time
from core.trial.sheets.guessing.wide import guess_beside_the_block, guess_block, guess_tanks_across
from core.trial.sheets.headings import are_tanks
from core.trial.sheets.layouts import LAYOUTS, wide_holds
from core.trial.sheets.tanks_across import TanksAcross

_ID_WORDS = {"id", "pit", "tag", "animal", "individual", "offspring", "progeny"}
_MOST_LONE_STOCKS = 50


def guess_roles(
    sheet: Sheet, spec: TableSpec, given: Mapping[int, str], *, only: Collection[str] | None, row_kind: str = ""
) -> tuple[dict[int, str], str]:
    """The roles, and the kind of row. With `only`, no more is guessed than the given roles need."""
    allowed = LAYOUTS[row_kind].roles if row_kind else None
    guess = Guess(sheet, spec, dict(given), allowed)
    if row_kind == "day" or (
        isinstance(sheet, TanksAcross) and not row_kind and not guess.has(*LABELS, *DOSES, *COUNTS)
    ):
        guess_tanks_across(guess)
        return guess.roles, "day"
    _long_or_wide(guess, only)
    if set(guess.places(*DOSES)) - set(given) and not _doses_are_credible(guess):
        guess = Guess(sheet, spec, dict(given), allowed, barred=DOSES)
        _long_or_wide(guess, only)
    return guess.roles, row_kind or _row_kind(guess)


def _long_or_wide(guess: Guess, only: Collection[str] | None) -> None:
    everything, given = only is None, set(guess.roles)
    is_open = not guess.has(*MEASUREMENTS, *FATES, *COUNTS, "time") and not wide_holds(guess.roles.values())
    _labels(guess, everything=everything)
    doubt_the_stock(guess, given)
    compares_stocks = _compared(guess)[0] == "group"
    wants_doses = compares_stocks and (only is None or "dose" in only or not guess.has(*GROUPINGS, "treatment"))
    if wants_doses:
        prefer_a_stock(guess, given)
        guess_doses(guess)
        guess_stock_of_doses(guess)
    if compares_stocks and (everything or (wants_doses and not given)):
        guess_treatment(guess)
    if is_open:
        guess_block(guess, fewest=2 if guess.allowed else 3)
    if not wide_holds(guess.roles.values()):
        _outcomes(guess, is_open=is_open)
    if wide_holds(guess.roles.values()):
        guess_beside_the_block(guess)
    elif guess.has("time") and guess.has(*COUNTS, "total"):
        guess.roles |= guess.named(["tank"])  # or tanks checked on different days would run together
        for guess_condition in (guess_doses, guess_treatment) if compares_stocks and guess.has(*COUNTS) else ():
            if guess.repeats(*guess.places("time", CLOCK)):
                guess_condition(guess)
    if only and "dose" in only and not guess.has(*COUNTS):
        guess.roles |= guess.named(["tank"])  # the curve is fitted to tanks
    if guess.has(*COUNTS) and not wide_holds(guess.roles.values()):
        balance_counts(guess)
    guess_tag(guess, everything=everything)
    lacks_a_stock = not guess.has(*GROUPINGS) and guess.has(*MEASUREMENTS, *FATES, *COUNTS)
    if lacks_a_stock and (everything or (wants_doses and guess.has(*DOSES))):
        _lone_stock(guess)
    elif everything and guess.has("time") and not guess.has(*GROUPINGS, *DOSES) and guess.wants("group"):
        guess.roles |= dict.fromkeys(guess.named(["treatment"]), "group")


def _doses_are_credible(guess: Guess) -> bool:
    """A concentration with nothing else to analyse, or one for each fish, is something measured."""
    if guess.has(*COUNTS) or wide_holds(guess.roles.values()) in COUNTS:
        return True
    has_outcome = guess.has(*MEASUREMENTS, *FATES, "time") or wide_holds(guess.roles.values())
    doses = guess.cells(guess.places(*DOSES)[0])
    is_per_tank = guess.has("count") or wide_holds(guess.roles.values()) == "value"
    return bool(has_outcome) and (is_per_tank or 2 * len(set(doses)) <= len(doses))


def _compared(guess: Guess) -> tuple[str, ...]:
    """The roles of which the table needs one, the usual one first."""
    column = next(column for column in guess.spec.columns if column.needed_unless)
    return (column.role, *column.needed_unless)


def _labels(guess: Guess, *, everything: bool) -> None:
    if everything:
        guess.roles |= guess.named(role for role in LABELS if role != "treatment")
        return
    choices = [role for role in _compared(guess) if role in GROUPINGS]
    for role in choices:
        if not guess.has(*(own for own in choices if own != "group" or choices[0] == "group")):
            guess.roles |= guess.named([role])


def _lone_stock(guess: Guess) -> None:
    """Beside doses, the one column of words may be only remarks, or the names of the doses."""
    places = [place for place in guess.free() if guess.sheet.kinds[place] == "text"]
    if not guess.has(*DOSES) or (len(places) == 1 and names_series(guess, places[0])):
        _lone(guess, "group", kind="text")


def _fates_or_counts(guess: Guess, *, had_time: bool) -> None:
    doubt_the_removed(guess)
    guess_sum_of_parts(guess)
    if not guess.has(*COUNTS):
        guess_fate(guess, needs_time=had_time)
    if not guess.has(*FATES):
        guess.roles |= guess.named(COUNTS)
        guess_withdrawn(guess)
    for fallback in (guess_start_and_end, guess_share_dead):
        if not guess.has(*FATES, *COUNTS):
            fallback(guess)


def _outcomes(guess: Guess, *, is_open: bool) -> None:
    had_time, had_total = guess.has("time"), guess.has("total")
    if is_open or (had_time and not guess.has(*FATES, *COUNTS, *MEASUREMENTS)):
        _fates_or_counts(guess, had_time=had_time)
    if is_open:
        guess_time_and_event(guess)
        guess_measurements(guess)
    if guess.has(*COUNTS, "mean") or (not guess.has(*FATES, "value") and (had_time or is_open)):
        guess.roles |= guess.named(["total"])
        if not had_total:
            doubt_the_total(guess)
    if guess.has("dead", "survivors") and not guess.has("total"):
        guess.roles |= guess.named(["dead", "survivors"])
    # A flag that was named alone has always meant survival to the end, on the Heritability tab.
    keeps_to_the_end = (
        not is_open and guess.has(*FATES) and guess.has("sire", "family") and not guess.has("fish_id")
    )
    if not keeps_to_the_end and (is_open or guess.has(*FATES, *COUNTS)):
        guess_time(guess, must_vary=guess.has(*COUNTS) or (guess.has(*FATES) and guess.repeats()))
    if guess.has("time"):
        guess_clock_and_limits(guess)
    if guess.has(*FATES):
        guess_frequency(guess)
    if is_open and not guess.has(*MEASUREMENTS, *FATES, *COUNTS, "time"):
        _last_resorts(guess)


def _last_resorts(guess: Guess) -> None:
    guess_block(guess, fewest=2)
    if wide_holds(guess.roles.values()):
        return
    numbers = [p for p in guess.free() if guess.sheet.kinds[p] == "number" and not guess.sheet.numbers_rows(p)]
    if guess.has(*GROUPINGS, *DOSES):
        _lone(guess, "value", kind="number")
    elif len(numbers) > 1 and guess.wants(f"{WIDE}value") and (guess.has("block", "tank") or guess.allowed):
        guess.roles |= dict.fromkeys(numbers, f"{WIDE}value")


def _is_an_identifier(guess: Guess, place: int) -> bool:
    """By its header, or by words that differ on every one of many rows."""
    cells, words = guess.cells(place), guess.words(place)
    is_unique = len(set(cells)) == len(cells)
    is_named = bool(words & _ID_WORDS) and (is_unique or words <= _ID_WORDS | {"fish", "no", "number"})
    is_unlike = is_unique and guess.sheet.kinds[place] == "text" and len(cells) > _MOST_LONE_STOCKS
    return is_named or is_unlike or guess.sheet.numbers_rows(place)


def _lone(guess: Guess, role: str, *, kind: str) -> None:
    places = [p for p in guess.free() if guess.sheet.kinds[p] == kind and not _is_an_identifier(guess, p)]
    if len(places) == 1 and guess.wants(role) and len(set(guess.cells(places[0]))) > 1:
        guess.roles[places[0]] = role


def _row_kind(guess: Guess) -> str:
    if holds := wide_holds(guess.roles.values()):
        headers = [guess.sheet.headers[place] for place in guess.places(WIDE + holds)]
        if holds == "value" or are_tanks(headers):
            return "replicate"
        return "fish_wide" if holds in FATES else "day" if guess.has("time") else "tank_wide"
    if guess.has(*COUNTS, "mean"):
        return "check" if guess.has("time") else "tank"
    if (
        guess.has("time")
        and guess.has("fish_id")
        and guess.has(*FATES)
        and guess.repeats(*guess.places("fish_id"))
    ):
        return "fish_check"
    if guess.has("time") and guess.has("total") and not guess.has(*FATES, "value"):
        return "dead_fish"
    is_one_result = guess.has("value") and not guess.has("time", *FATES, "fish_id", "sire", "family")
    return "tank" if is_one_result and not (guess.has("tank") and guess.repeats()) else "fish"
