"""Readings that a hand-made sheet marks as bad, in a column beside them."""

import re
from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

from core.base.wording import folded, listed, quoted
from core.gas.holdings import GAS_ROLES
from core.tables.cells import header_words
from core.tables.imported import Imported
from core.tables.numbers import is_missing
from core.tables.plan import Plan
from core.tables.questions import Ambiguous, Question, answer_to
from core.tables.sheet import Sheet

OPTION = "flagged"
OPTION_HELP = "leave-out or keep: readings that a column marks as bad or suspect"

_OF_THE_READING = {"flag", "flags", "qualifier", "qc", "qa", "qaqc", "valid", "validity", "use", "include"}
_STRIKES_OUT = {"exclude", "excluded", "invalid", "reject", "rejected", "omit"}
# Under these, "Bad" or "Fail" may be said of the water. To drop that reading would hide the danger.
_OF_EITHER = {"quality", "status", "grade", "comment", "comments", "note", "notes", "remarks"}
_OF_GAS = {"tdg", "tgp", "gas", "total", "dissolved", "data", "reading", "value", "code", "sensor", "probe"}
_REJECTED = re.compile(
    r"invalid|reject(?:ed)?|excluded?|discard(?:ed)?|do not use|unusable|erroneous"
    r"|bad (?:data|reading|value)|(?:probe|sensor) (?:error|fault|failure|out of (?:the )?water)"
)
_BAD = re.compile(r"bad|fail(?:ed)?|err(?:or)?|faulty?")
_DOUBTED = re.compile(r"suspect|questionable|doubtful|poor|\?")
_YES, _NO = {"y", "yes", "true", "1", "x"}, {"n", "no", "false", "0"}


class Screened(NamedTuple):
    sheet: Sheet
    used: list[str]  # the headers of the columns whose marks were heeded
    assumptions: tuple[Question, ...] = ()

    def accounted_for(self, imported: Imported) -> Imported:
        return replace(
            imported, used=(*imported.used, *self.used), assumptions=(*imported.assumptions, *self.assumptions)
        )


def _flag_columns(sheet: Sheet, plan: Plan, applied: Collection[str]) -> list[int]:
    """Those about the gas. Where each parameter has its own "Flag", that is the one after it."""
    gas = [place for place, role in plan.roles.items() if role in GAS_ROLES]
    kinds = _OF_THE_READING | _STRIKES_OUT | _OF_EITHER
    found = []
    for place, header in enumerate(sheet.headers):
        name = header.partition(" [")[0]
        words, is_one_of_many = set(header_words(name)), f"{name} [2]" in sheet.headers
        is_free = place not in plan.roles and header not in applied
        if is_free and words & kinds and words <= kinds | _OF_GAS and (place - 1 in gas or not is_one_of_many):
            found.append(place)
    return found


def _marks(header: str, cells: Collection[str], *, of_places: bool) -> tuple[set[str], set[str]]:
    """The marks that reject a reading, and those that only cast doubt on it."""
    words, marks = (
        set(header_words(header)),
        {text: folded(text) for text in set(cells) if not is_missing(text)},
    )
    against = _YES if words & _STRIKES_OUT else _NO if words & {"valid", "use", "include"} else set()
    rejected = {text for text, mark in marks.items() if mark in against or _REJECTED.fullmatch(mark)}
    bad = {text for text, mark in marks.items() if _BAD.fullmatch(mark)}
    doubted = {text for text, mark in marks.items() if _DOUBTED.fullmatch(mark)}
    return (rejected | bad, doubted) if words & _OF_THE_READING and not of_places else (rejected, bad | doubted)


def _question(*, rejected: bool, doubted: bool) -> Question:
    """Its first answer is the one assumed."""
    answers = {"leave-out": "Leave out every marked reading", "keep": "Use the marked readings"}
    if rejected and doubted:
        answers = {"bad": "Leave out only the readings marked as bad"} | answers
    elif doubted:
        answers = dict(reversed(answers.items()))
    return Question(OPTION, "Readings are marked as bad or suspect.", answers)


def without_flagged(
    sheet: Sheet, plan: Plan, applied: Collection[str] = (), *, of_places: bool = False
) -> Screened:
    """`applied` are the headers of columns that a known source has already dealt with.

    In a round of checks `of_places`, "Bad" under any header may be the verdict on a raceway.
    """
    places = _flag_columns(sheet, plan, applied)
    marks = {p: _marks(sheet.headers[p], sheet.columns[p], of_places=of_places) for p in places}
    marks = {place: own for place, own in marks.items() if any(own)}
    if not marks:
        return Screened(sheet, [])
    has_rejected, has_doubted = map(any, zip(*marks.values(), strict=True))
    question = _question(rejected=has_rejected, doubted=has_doubted)
    answer = answer_to(question, {OPTION: plan.answers.get(OPTION, next(iter(question.answers)))})
    for place, (rejected, doubted) in marks.items():
        header = quoted(sheet.headers[place])
        gone = {"keep": set(), "bad": rejected}.get(answer, rejected | doubted)
        reason = f"marked {listed(map(quoted, sorted(gone)), last='or')} under {header}"
        sheet = sheet.keeping([text not in gone for text in sheet.columns[place]], reason)
        if kept := sorted((rejected | doubted) - gone):
            marked = listed(map(quoted, kept), last="or")
            sheet = sheet.with_note(f"Readings marked {marked} under {header} are used like the rest.")
    if not sheet.row_numbers:
        raise Ambiguous(Question(OPTION, "Every reading is marked as bad.", {"keep": "Use them all the same"}))
    return Screened(sheet, [sheet.headers[place] for place in marks], (question,))
