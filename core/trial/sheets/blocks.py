"""Finding a block of like columns, and telling from its cells what it holds."""

from collections.abc import Sequence
from itertools import pairwise
from statistics import median

import numpy as np

from core.tables.cells import header_words
from core.tables.numbers import is_missing, looks_numeric, parse_number
from core.tables.plan import number_in_header
from core.tables.sheet import Sheet
from core.trial.clock import unit_in
from core.trial.sheets.dose_headings import are_doses, could_join_doses
from core.trial.sheets.fate_codes import are_fate_words, are_flags, codes_in, yes_means_died
from core.trial.sheets.headings import stem_of
from core.trial.sheets.margins import is_unchecked, mostly_equal, numbers
from core.trial.sheets.times import span_in

_SAMPLE = 2_000
_MEASURED = {
    "weight",
    "wt",
    "wgt",
    "length",
    "fl",
    "temp",
    "temperature",
    "oxygen",
    "ph",
    "ctmax",
    "score",
    "age",
}
_NEW, _SO_FAR = {"new", "daily", "picks"}, {"cum", "cumulative", "running", "cpm"}
_ALIVE = {"alive", "live", "survivors", "surviving", "survival", "survived", "remaining", "cps", "nsurv"}
_SHARE = {"percent", "pct", "proportion", "cps", "cpm"}


def like_columns(sheet: Sheet, free: Sequence[int]) -> list[int]:
    """The most columns whose headers differ only in a time or a number, as "Day 3", "Day 4", "Day 5"."""
    stems: dict[str, list[int]] = {}
    for place in free if sheet.header_row else ():
        stem = stem_of(sheet.headers[place])
        if stem is not None and not _MEASURED & set(stem.split()) and not stem.startswith("column"):
            stems.setdefault(stem, []).append(place)
    places = _without_weekly_sums(sheet, _without_periods(sheet, max(stems.values(), key=len, default=[])))
    dosed = [place for place in free if sheet.header_row and could_join_doses(sheet.headers[place])]
    if len(dosed) >= len(places) and are_doses([sheet.headers[place] for place in dosed]):
        places = dosed
    codes = codes_in(
        text for place in places for text in sheet.columns[place][:_SAMPLE] if not is_unchecked(text)
    )
    is_data = len(codes) <= 4 or 2 * sum(map(looks_numeric, codes)) >= len(codes)
    return places if len(places) > 1 and codes and is_data else []


def _without_periods(sheet: Sheet, places: list[int]) -> list[int]:
    """As "Day 1-7" after those days, or "Day 1-28" after its weeks. It sums up checks that have columns."""
    spans = {place: span[:2] for place in places if (span := span_in(sheet.headers[place]))}
    singles = [number_in_header(sheet.headers[place]) for place in places if place not in spans]

    def sums_up(start: float, end: float) -> bool:
        has_days = any(day is not None and start < day <= end for day in singles)
        return has_days or any(start < first and last <= end for first, last in spans.values())

    return [place for place in places if place not in spans or not sums_up(*spans[place])]


def _without_weekly_sums(sheet: Sheet, places: list[int]) -> list[int]:
    """As "Week 1" after seven days, when it adds them up."""
    kept, days = [], list[int]()
    for place in places:
        unit = unit_in(sheet.headers[place])
        if unit == "weeks" and days:
            stated, *daily = (numbers(sheet.columns[own][:_SAMPLE]) for own in (place, *days))
            days = []
            if mostly_equal(stated, np.nansum(daily, axis=0)):
                continue
        kept.append(place)
        days += [place] if unit == "days" else []
    return kept


def _number(text: str) -> float | None:
    return None if is_missing(text) else parse_number(text.replace(",", ".") if "," in text else text, ".")


def _rise_and_fall(runs: Sequence[Sequence[float]]) -> bool:
    """Whether most rows do, as a fish's scores cannot. A lone 1 on each row may mark the day of its death."""
    both = sum({-1, 1} <= {later - earlier for earlier, later in pairwise(run)} for run in runs)
    return 2 * both > len(runs) and any(sum(run) > 1 for run in runs)


def what_it_holds(
    series: Sequence[Sequence[str]], header: str, *, stocked: Sequence[str] | None, may_be_fish: bool
) -> str:
    """The role of the block's cells. `series` has each tank's or fish's cells in the order of the checks.

    "dead" leaves open whether they are new deaths or a running total.
    """
    series, words = series[:_SAMPLE], set(header_words(header))
    series = [[text for text in cells if not is_unchecked(text)] or [""] for cells in series]
    codes = codes_in(text for cells in series for text in cells)
    runs = [[value for text in cells if (value := _number(text)) is not None] for cells in series]
    steps = [later - earlier for run in runs for earlier, later in pairwise(run)]
    rises, falls = sum(step > 0 for step in steps), sum(step < 0 for step in steps)
    are_scores = are_flags(codes) and stocked is None and not _rise_and_fall(runs)
    if may_be_fish and (are_fate_words(codes) or not any(runs) or are_scores):
        died = yes_means_died(header)
        return "event" if (falls <= rises if died is None else died) else "survived"
    is_share = (
        bool(words & _SHARE)
        or any("%" in code for code in codes)
        or any(abs(v - round(v)) > 1e-6 for run in runs for v in run)
    )
    firsts, totals = [run[0] for run in runs if run], [n for text in stocked or () if (n := _number(text))]
    starts_full = not totals or is_share or (bool(firsts) and median(firsts) >= 0.5 * median(totals))
    if words & _ALIVE or (
        yes_means_died(header) is None and not words & _NEW and falls > 4 * rises and starts_full
    ):
        return "surviving_share" if is_share else "survivors"
    is_full = all(len(run) == len(cells) or not cells[-1] for run, cells in zip(runs, series, strict=True))
    if words & _SO_FAR or (
        not words & _NEW and rises and not falls and (is_share or (is_full and min(map(len, runs)) > 1))
    ):
        return "dead_share" if is_share else "cumulative_dead"
    if is_share:
        return "new_share" if words & _NEW or 4 * falls >= rises else "dead_share"
    return "new_dead" if words & _NEW or falls >= max(2, 0.25 * (rises + falls)) else "dead"
