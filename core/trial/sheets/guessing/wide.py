"""The roles of a sheet with a column for each tank or each check."""

from collections.abc import Collection
from contextlib import suppress

from core.base.errors import InputError
from core.tables.cells import header_words
from core.tables.numbers import is_missing, parse_number
from core.tables.plan import WIDE, number_in_header
from core.trial.columns import DEATH_COUNTS, FATES
from core.trial.dose_words import comparable_doses
from core.trial.sheets.blocks import like_columns, what_it_holds
from core.trial.sheets.dose_headings import are_doses, doses_and_tanks, without_dose
from core.trial.sheets.fate_codes import yes_means_died
from core.trial.sheets.guessing.balance import balance_block, meaning_of_block
from core.trial.sheets.guessing.guess import Guess
from core.trial.sheets.guessing.times import guess_clock_and_limits, guess_time
from core.trial.sheets.headings import are_tanks, times_in
from core.trial.sheets.layouts import ANY_WIDE, wide_holds
from core.trial.sheets.margins import Checks, numbers
from core.trial.sheets.tanks_across import TanksAcross
from core.trial.sheets.times import follow_on, holds_dates, in_order, span_in


def guess_tanks_across(guess: Guess) -> None:
    sheet = guess.sheet
    guess_time(guess, must_vary=False)
    if not guess.has("time") and 0 not in guess.roles:
        guess.roles[0] = "time"
    guess_clock_and_limits(guess)
    stocked: Collection[str] | None = None
    if isinstance(sheet, TanksAcross):
        tanks, stocked, title = (
            list(sheet.tanks),
            [sheet.stocked.get(place, "") for place in sheet.tanks],
            sheet.title,
        )
    else:
        tanks, title = [p for p in guess.free() if sheet.kinds[p] in ("number", "empty")], ""
    if not any(stocked or ()):
        found = guess.named(["total"])
        guess.roles |= {
            place: role
            for place, role in found.items()
            if len(set(guess.cells(place)) - {""}) == 1 and "total" not in guess.words(place)
        }
        stocked = guess.column("total")
    tanks = guess.places(ANY_WIDE) or [place for place in tanks if place not in guess.roles]
    if wide_holds(guess.roles.values()) in ("", "auto") and tanks:
        shared = set.intersection(*(set(header_words(without_dose(sheet.headers[p]))) for p in tanks))
        said = {"cumulative", "daily", "survivors", "alive"} & set(header_words(title))
        said -= {"survivors", "alive"} if yes_means_died(" ".join(shared)) else set()
        header = " ".join(shared | (said if len(said) == 1 else set()))
        holds = what_it_holds(_by_check(guess, tanks), header, stocked=list(stocked or ()), may_be_fish=False)
        if isinstance(sheet, TanksAcross) and holds in DEATH_COUNTS:
            at_start = numbers([sheet.stocked.get(place, "") for place in tanks])
            holds = sheet.checks(tanks).meaning(sheet.margins(tanks), at_start) or holds
        guess.roles |= dict.fromkeys(tanks, WIDE + holds)


def _by_check(guess: Guess, tanks: list[int]) -> list[list[str]]:
    """Each tank's cells in the order of time, where rows are checks. People also put the newest first."""
    keys, rows = guess.keys(), dict[tuple[str, ...], list[int]]()
    for row in in_order(guess.column("time") or guess.cells(0)):
        rows.setdefault(keys[row], []).append(row)
    return [[cells[row] for row in own] for cells in map(guess.cells, tanks) for own in rows.values()]


def guess_block(guess: Guess, *, fewest: int) -> None:
    if guess.allowed is None or wide_holds(guess.allowed):
        places = like_columns(guess.sheet, guess.free())
        is_block = len(places) >= fewest or are_tanks([guess.sheet.headers[place] for place in places])
        guess.roles |= dict.fromkeys(places if is_block else (), ANY_WIDE)


def guess_beside_the_block(guess: Guess) -> None:
    holds = wide_holds(guess.roles.values())
    if holds not in (*FATES, "value"):
        guess.roles |= guess.named(["total"])
    if holds == "auto" and guess.wants("total"):
        _stocking_on_day_zero(guess)
    places = guess.places(WIDE + holds)
    headers = [guess.sheet.headers[place] for place in places]
    if holds in ("auto", *DEATH_COUNTS) and not are_tanks(headers):
        balance_block(guess, Checks.of(_by_row(guess, headers, places)), min(places))
    if holds == "auto":
        holds = _of_tanks(guess, headers, places) if are_tanks(headers) else _of_checks(guess, headers, places)
        guess.roles |= dict.fromkeys(places, WIDE + holds)
        for place in guess.places("total") if holds in FATES else ():
            del guess.roles[place]  # under "Fish" are the fish's own numbers
    elif are_tanks(headers) and holds != "value":
        guess_time(guess, must_vary=True)
    if holds not in FATES:
        guess.roles |= guess.named(["tank"])
    if guess.has("time") or holds_dates(headers, ""):
        guess_clock_and_limits(guess)


def _stocking_on_day_zero(guess: Guess) -> None:
    first, *others = guess.places(ANY_WIDE)
    if len(others) > 1 and number_in_header(guess.sheet.headers[first]) == 0:
        checks = Checks.of(zip(*map(guess.cells, (first, *others)), strict=True))
        guess.roles |= {first: "total"} if checks.open_with_stocking else {}


def _by_row(guess: Guess, headers: list[str], places: list[int]) -> list[tuple[str, ...]]:
    """Each row's cells in the order of time, where columns are checks."""
    with suppress(InputError):  # reading the headers will say which is not a time
        places = [places[at] for at in in_order(times_in(headers))]
    return list(zip(*map(guess.cells, places), strict=True))


def _of_checks(guess: Guess, headers: list[str], places: list[int]) -> str:
    rows = _by_row(guess, headers, places)
    may_be_fish = guess.wants(f"{WIDE}event")
    stocked = None if guess.allowed is not None and may_be_fish else guess.column("total")
    holds = what_it_holds(rows, headers[0], stocked=stocked, may_be_fish=may_be_fish)
    is_called_running = {"cum", "cumulative"} & set(header_words(headers[0]))
    if holds in DEATH_COUNTS and not is_called_running and follow_on(filter(None, map(span_in, headers))):
        holds = "new_dead"
    return meaning_of_block(guess, Checks.of(rows), holds) if holds in DEATH_COUNTS else holds


def _of_tanks(guess: Guess, headers: list[str], places: list[int]) -> str:
    """Whole numbers under replicates or doses are counts at each check, if the rows have times."""
    cells = {text for place in places for text in guess.cells(place) if not is_missing(text)}
    if all(text.isdigit() or text.endswith("%") for text in cells):
        guess.roles |= guess.named(["tank"])
        guess_time(guess, must_vary=True)
    if guess.has("time"):
        header = without_dose(headers[-1])
        return what_it_holds(_by_check(guess, places), header, stocked=guess.column("total"), may_be_fish=False)
    if are_doses(headers):
        return _under_doses(guess, headers, places)
    died = yes_means_died(headers[0])
    return "survivors" if died is False else "dead" if died or guess.has("total") else "value"


def _under_doses(guess: Guess, headers: list[str], places: list[int]) -> str:
    """Whole numbers are fish: survivors if the headers say so, or if the highest dose has the fewest."""
    columns = [[parse_number(text.replace(",", "."), ".") or 0 for text in guess.cells(p)] for p in places]
    is_share = any(text.endswith("%") for place in places for text in guess.cells(place))
    if not is_share and any(value % 1 for values in columns for value in values):
        return "value"
    doses = [own["dose"] for own in doses_and_tanks(headers)]
    values = comparable_doses(doses)
    by_dose = [total for _, total in sorted(zip(values, map(sum, columns), strict=False))] or [0]
    died = yes_means_died(without_dose(headers[-1]))
    if by_dose[-1] >= by_dose[0] if died is None else died:
        return "dead_share" if is_share else "dead"
    return "surviving_share" if is_share else "survivors"
