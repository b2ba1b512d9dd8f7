"""A column or row called "Final", which may be one more check, all the dead, or the survivors."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import datetime

import numpy as np

from core.base.rows import Array
from core.base.wording import quoted
from core.tables.cells import header_words
from core.tables.plan import WIDE, number_in_header
from core.tables.questions import Question, answer_to
from core.trial.clock import UNIT_WORDS, unit_in
from core.trial.columns import DEATH_COUNTS, DOSES, LABELS
from core.trial.sheets.headings import are_tanks, stem_of, times_in
from core.trial.sheets.layouts import wide_holds
from core.trial.sheets.margins import DEATH_WORDS, Checks, mostly_equal, numbers
from core.trial.sheets.reshaping.work import Work
from core.trial.sheets.tanks_across import TanksAcross
from core.trial.sheets.times import THE_HEADERS, in_order, read_times

OPTION = "final"
OPTION_HELP = 'check or total: whether "Final" is one more check, or only sums up the others'
_FINAL = {"final", "last", "end", "termination", "takedown"}
_COUNTING = {"check", "count", "number", "no", "n", "fish", "at", "of", "trial", "test"}
_UNITS = {word for words in UNIT_WORDS.values() for word in words}
_HOLDS = (*DEATH_COUNTS, "survivors")


def _is_final(label: str, holds: str) -> bool:
    words = {word for word in header_words(label) if not word.isdigit()}
    like_the_rest = {"alive", "live", "survivors"} if holds == "survivors" else DEATH_WORDS
    return bool(words & _FINAL) and words <= _FINAL | _COUNTING | _UNITS | like_the_rest


def _miss(final: Array, expected: Array) -> float:
    """Nothing, if they agree but for a slip or two."""
    return 0.0 if mostly_equal(final, expected) else float(np.nanmean(np.abs(final - expected)))


def _misses(checks: Checks, holds: str, final: Array, stocked: Array) -> tuple[float, float]:
    """How far the counts are from what one more check would find, and from the nearest kind of total."""
    count = checks.counts.shape[1]
    if holds == "survivors":
        last = np.nan_to_num(np.fmin.reduce(checks.counts, axis=1))
        dead = np.where(np.isnan(stocked), np.nan_to_num(checks.counts[:, 0]), stocked) - last
        goes_on = (final < last).any() and not (final > last).any()
        return _miss(final, last - dead / count) if goes_on else np.inf, _miss(final, dead)
    is_running = holds != "new_dead" and "cumulative_dead" in checks.deaths
    dead = checks.deaths["cumulative_dead" if is_running else "new_dead"]
    alive = np.where(np.isnan(stocked), np.nanmedian(final + dead), stocked) - dead
    if not is_running:
        return _miss(final, dead / count), min(_miss(final, alive), _miss(final, dead))
    goes_on = (final > dead).any() and not (final < dead).any()
    return _miss(final, dead + dead / count) if goes_on else np.inf, _miss(final, alive)


def _is_a_check(work: Work, label: str, misses: tuple[float, float]) -> bool:
    as_check, as_total = misses
    question = Question(
        OPTION,
        f"Is {quoted(label)} one more check, counted like the others, or a total of the dead or the living?",
        {"check": f"{quoted(label)} is one more check", "total": f"{quoted(label)} is a total"},
    )
    if 2 * as_check < as_total:
        work.assumptions.append(question)
        return answer_to(question, {OPTION: work.plan.answers.get(OPTION, "check")}) == "check"
    if as_check < as_total or OPTION in work.plan.answers:
        return answer_to(question, work.plan.answers) == "check"
    return False


def _time_after(work: Work, label: str, texts: Sequence[str], header: str) -> str:
    """From the label or the trial's end; or else one more interval. Empty if it is not after the others."""
    times = read_times(texts, header)
    cells = set(work.read(times.texts, "date" if times.is_dated else "time", header)) - {None}
    if len(cells) < 2:
        return ""
    unit, stated = times.unit or unit_in(header), number_in_header(label)
    suffix = "" if unit_in(header) and not times.unit else unit  # as the other times are written
    if times.is_dated:
        before, last = sorted(datetime.fromisoformat(str(cell)) for cell in cells)[-2:]
        time = f"{last + (last - before):%d %b %Y %H:%M}".removesuffix(" 00:00")
    else:
        earlier, latest = sorted(float(str(cell)) for cell in cells)[-2:]
        if stated is not None:
            is_later = stated > latest and unit_in(label) in ("", unit)
            return f"{stated:g} {suffix}".strip() if is_later else ""
        time = f"{2 * latest - earlier:g} {suffix}".strip()
    return work.plan.answers.get("end") or time


def _settled_time(
    work: Work, label: str, texts: Sequence[str], header: str, misses: tuple[float, float]
) -> str:
    """The time of the check, or nothing if it is none."""
    if np.isinf(misses[0]) and OPTION not in work.plan.answers:
        return ""
    if not (time := _time_after(work, label, texts, header)) or not _is_a_check(work, label, misses):
        return ""
    is_given = number_in_header(label) is not None or "end" in work.plan.answers
    guessed = " The sheet does not say when it was, so that is a guess: correct it in the table if it is wrong."
    work.notes.append(f"{quoted(label)} is read as one more check ({time}).{'' if is_given else guessed}")
    return time


def _stocked(work: Work, rows: Sequence[int]) -> Array:
    place = work.place("total")
    return numbers(["" if place is None else work.sheet.columns[place][row] for row in rows])


def _from_a_column(work: Work, holds: str, named: Collection[int]) -> None:
    headers, block = work.sheet.headers, work.block()
    free = [p for p in range(len(headers)) if work.roles.get(p, "survivors") == "survivors" and p not in named]
    chosen = [place for place in block if not stem_of(headers[place])]  # the user made it one of the checks
    place = next((p for p in (*chosen, *free) if _is_final(headers[p], holds)), None)
    if place is None or np.isnan(final := numbers(work.sheet.columns[place])).all():
        return
    if place in chosen:
        del work.roles[place]
        misses = (0.0, np.inf)
    elif set(block) <= set(named):
        return
    else:
        misses = _misses(work.checks(), holds, final, _stocked(work, range(len(final))))
    texts = times_in([headers[p] for p in work.block()])
    if time := _settled_time(work, headers[place], texts, THE_HEADERS, misses):
        work.add(WIDE + holds, time, work.consume(place))


def _from_the_footer(work: Work, sheet: TanksAcross, holds: str, when: int) -> None:
    if not sheet.footer or not _is_final(label := sheet.footer[0][0], holds):
        return
    tanks, final = work.block(), sheet.margins(work.block())[label]
    if np.isnan(final).all():
        return
    misses = _misses(sheet.checks(tanks), holds, final, numbers([sheet.stocked.get(p, "") for p in tanks]))
    if time := _settled_time(work, label, sheet.columns[when], sheet.headers[when], misses):
        number = min(n for rows in sheet.left_out.values() for n in rows if n > sheet.row_numbers[-1])
        row = {p: text for p, text in enumerate(sheet.footer[0]) if p in tanks} | {when: time}
        left_out = {reason: [n for n in rows if n != number] for reason, rows in sheet.left_out.items()}
        work.sheet = replace(
            sheet,
            columns=tuple((*cells, row.get(place, "")) for place, cells in enumerate(sheet.columns)),
            row_numbers=[*sheet.row_numbers, number],
            left_out={reason: rows for reason, rows in left_out.items() if rows},
            footer=sheet.footer[1:],
        )


def _from_rows(work: Work, place: int, when: int) -> None:
    times, counts, holds = work.sheet.columns[when], work.sheet.columns[place], work.roles[place]
    words = {text for text in set(times) if _is_final(text, holds)}
    if len(words) != 1:
        return
    label = words.pop()
    labels = [work.sheet.columns[own] for own, role in work.roles.items() if role in (*LABELS, *DOSES)]
    tanks = list(zip(*labels, strict=True)) or [()] * len(times)
    last = [row for row, text in enumerate(times) if text == label]
    checked = [row for row, text in enumerate(times) if text != label]
    series: dict[tuple[str, ...], list[str]] = {tanks[row]: [] for row in last}
    for at in in_order([times[row] for row in checked]):
        series.get(tanks[checked[at]], []).append(counts[checked[at]])
    final = numbers([counts[row] for row in last])
    if len(series) < len(last) or not all(series.values()) or np.isnan(final).all():
        return
    longest = max(map(len, series.values()))
    checks = Checks.of([""] * (longest - len(own)) + own for own in series.values())
    misses = _misses(checks, holds, final, _stocked(work, last))
    if time := _settled_time(work, label, [times[row] for row in checked], work.sheet.headers[when], misses):
        work.rewrite(when, [time if text == label else text for text in times])


def add_last_check(work: Work, named: Collection[int]) -> None:
    """`named` are the columns whose roles the user gave. A block of those is taken as complete."""
    holds, when = wide_holds(work.roles.values()), work.place("time")
    if when is None:
        is_of_checks = holds in _HOLDS and not are_tanks([work.sheet.headers[p] for p in work.block()])
        if is_of_checks:
            _from_a_column(work, holds, named)
    elif holds in _HOLDS and isinstance(work.sheet, TanksAcross):
        _from_the_footer(work, work.sheet, holds, when)
    elif not holds and (place := work.place(*_HOLDS)) is not None:
        _from_rows(work, place, when)
