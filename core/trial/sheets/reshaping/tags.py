"""A number that several fish of one tank share, as when each bag's fish are numbered from 1."""

from collections import defaultdict
from collections.abc import Collection

from core.base.wording import folded, quoted
from core.tables.imported import rows_named
from core.tables.questions import Question, answer_to
from core.trial.columns import COUNTS, DOSES, FATES, GROUPINGS, LABELS
from core.trial.sheets.reshaping.work import Work

OPTION = "repeated-tags"
OPTION_HELP = "different or same: whether rows of one tank that share a tag are different fish"
_FEW = 0.25  # of the fish. If more have several rows, with times and fates, they were scored at each check


def _rows_of_each(work: Work, tag: int) -> list[list[int]]:
    places = [tag, *(place for place, role in work.roles.items() if role in (*LABELS, *DOSES))]
    rows = defaultdict(list)
    for row, key in enumerate(zip(*(work.sheet.columns[place] for place in places), strict=True)):
        if key[0]:
            rows[tuple(map(folded, key))].append(row)
    return list(rows.values())


def _cannot_be_one_fish(work: Work, rows_of_each: list[list[int]]) -> list[list[int]]:
    repeats = [rows for rows in rows_of_each if len(rows) > 1]
    time, fate, value = work.place("time", "date"), work.place(*FATES), work.place("value")
    if time is not None and fate in work.plan.roles:  # and not made from times such as ">28"
        return repeats if len(repeats) < _FEW * len(rows_of_each) else []
    if time is None and fate is None and value is not None:  # one measurement may be copied down
        return [rows for rows in repeats if len({work.sheet.columns[value][row] for row in rows} - {""}) > 1]
    return repeats


def tell_fish_apart(work: Work, named: Collection[int]) -> None:
    """Not where the user named the tags, or where only they say who the parents are."""
    tag = work.place("fish_id")
    if tag is None or tag in named or work.block() or work.place(*COUNTS, "mean") is not None:
        return
    tags, header, numbers = work.sheet.columns[tag], quoted(work.sheet.headers[tag]), work.sheet.row_numbers
    if work.place(*GROUPINGS, *DOSES) is None or len(set(tags)) == len(tags):
        return
    rows_of_each = _rows_of_each(work, tag)
    if not (repeats := _cannot_be_one_fish(work, rows_of_each)):
        return
    question = Question(
        OPTION,
        f"Under {header}, "
        f"{quoted(tags[repeats[0][0]])} is on {rows_named([numbers[row] for row in repeats[0]])} "
        "of one tank. Are rows that share a tag different fish?",
        {"different": "Different fish: count each row", "same": "The same fish"},
    )
    if answer_to(question, work.plan.answers) == "different":
        shared = {row for rows in rows_of_each if len(rows) > 1 for row in rows}
        work.rewrite(
            tag, [f"{text} (row {numbers[row]})" if row in shared else text for row, text in enumerate(tags)]
        )
        work.notes.append(f"Rows that share a tag under {header} are different fish, as you said.")
