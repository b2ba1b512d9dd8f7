"""Survivors that are written among the deaths: in a last column, on a last row, or as a time of 0 or 999."""

from collections import Counter

import numpy as np

from core.base.wording import counted, quoted
from core.tables.numbers import parse_number
from core.tables.questions import Question, answer_to
from core.trial.columns import COUNTS, DEATH_COUNTS, DOSES, FATES, LABELS
from core.trial.sheets.layouts import wide_holds
from core.trial.sheets.margins import Checks, names_the_end, numbers
from core.trial.sheets.reshaping.work import Work
from core.trial.sheets.times import in_order

OPTION = "odd-time"
_NINES = (99, 999, 9_999)
_ADDED = "The fish at the start are each tank's deaths and its survivors together."


def _as_counts(values: np.ndarray) -> list[str]:
    return ["" if np.isnan(value) else f"{value:.0f}" for value in values]


def from_last_column(work: Work) -> None:
    holds, place = wide_holds(work.roles.values()), work.place("survivors")
    if place is None or holds not in DEATH_COUNTS:
        return
    deaths = work.checks().deaths
    is_their_sum = holds in deaths and np.array_equal(numbers(work.sheet.columns[place]), deaths[holds])
    if holds in deaths and work.place("total") is None and not is_their_sum:
        work.add("total", "Deaths and survivors", _as_counts(deaths[holds] + numbers(work.consume(place))))
        work.notes.append(_ADDED)
    else:
        del work.roles[place]


def from_last_rows(work: Work) -> None:
    """Each tank's checks end with a row whose time is a word such as "Survivors"."""
    time, place = work.place("time"), work.place(*DEATH_COUNTS)
    if time is None or place is None:
        return
    times, counts = work.sheet.columns[time], work.sheet.columns[place]
    if not (words := {text for text in set(times) if text[:1].isalpha() and names_the_end(text)}):
        return
    labels = [work.sheet.columns[own] for own, role in work.roles.items() if role in (*LABELS, *DOSES)]
    tanks = list(zip(*labels, strict=True)) or [()] * len(times)
    left = [(tanks[row], counts[row]) for row, text in enumerate(times) if text in words]
    checked = [row for row, text in enumerate(times) if text not in words]
    series: dict[tuple[str, ...], list[str]] = {tank: [] for tank in tanks}
    for at in in_order([times[row] for row in checked]):
        series[tanks[checked[at]]].append(counts[checked[at]])
    if Counter(tank for tank, _ in left) != Counter(list(series)) or not checked:
        return
    if work.place("total") is None:
        longest = max(map(len, series.values()))
        checks = Checks.of([""] * (longest - len(own)) + own for own in series.values())
        alive, role = numbers(list(map(dict(left).__getitem__, series))), work.roles[place]
        if role == "dead":
            shown = checks.meaning({"Survivors": alive}, np.array([np.nan]))
            role = shown if "cumulative_dead" in checks.deaths else "new_dead"
        if role in checks.deaths and not np.array_equal(alive, checks.deaths[role]):
            stocked = dict(zip(series, _as_counts(checks.deaths[role] + alive), strict=True))
            work.add("total", "Deaths and survivors", [stocked[tank] for tank in tanks])
            work.roles[place] = role
            work.notes.append(_ADDED)
    work.sheet = work.sheet.keeping([text not in words for text in times], "the survivors at the end")


def _odd_time(times: set[float]) -> float | None:
    """The one that may stand for "did not die"."""
    if len(times) < 2:
        return None
    ordered = sorted(times)
    if ordered[-1] in _NINES and ordered[-1] > 2 * ordered[-2]:
        return ordered[-1]
    return ordered[0] if ordered[0] in (0, -1, -9) else None


def from_odd_times(work: Work) -> None:
    """After the fates are plain flags. A blank time is a fish that survived to the end."""
    place, fate = work.place("time"), work.place(*FATES)
    if place is None or work.block() or work.place(*COUNTS, "start_time") is not None:
        return
    texts, header = work.sheet.columns[place], work.sheet.headers[place]
    times = {text: parse_number(text, ".") for text in set(texts)}
    if (odd := _odd_time({time for time in times.values() if time is not None})) is None:
        return
    is_odd = [times[text] == odd for text in texts]
    if fate is not None:
        alive = "1" if work.roles[fate] == "survived" else "0"
        tag = work.place("fish_id")
        is_scored = tag is not None and len(set(work.sheet.columns[tag])) < len(texts) / 2
        if is_scored or odd == _NINES[0] or is_odd != [flag == alive for flag in work.sheet.columns[fate]]:
            return
    elif not _stands_for_alive(work, header, odd, is_odd, has_blanks="" in times):
        return
    work.rewrite(place, ["" if times[text] == odd else text for text in texts])
    work.notes.append(f"In {quoted(header)}, {odd:g} is a fish that survived to the end.")


def _stands_for_alive(work: Work, header: str, odd: float, is_odd: list[bool], *, has_blanks: bool) -> bool:
    fish = counted(sum(is_odd), "fish has", "fish have")
    is_rare = odd == 0 and (has_blanks or sum(is_odd) < max(2, 0.05 * len(is_odd)))
    if is_rare and OPTION not in work.plan.answers:
        work.notes.append(f"{fish} 0 under {quoted(header)}, which is read as death at the very start.")
        return False
    question = Question(
        OPTION,
        f"{fish} {odd:g} under {quoted(header)}. Does that mark a survivor, or a death at that time?",
        {"alive": "A survivor", "died": "A death at that time"},
    )
    return answer_to(question, work.plan.answers) == "alive"
