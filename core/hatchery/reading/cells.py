"""A sheet's years, ages and numbers, read as one entry for each number of fish."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime

import numpy as np

from core.base.errors import InputError
from core.base.parameters import Param
from core.base.table import Cell
from core.base.wording import folded, listed, quoted
from core.hatchery.reading.roles import AGE, BROOD_YEAR, BY_AGE, BY_YEAR, DATE, FISH, PART, TOTAL, YEAR
from core.hatchery.record_inputs import OBSERVED
from core.tables.ages import (
    ADULTS,
    ALL_AGES,
    OLDEST,
    SEA_WORDS,
    SEX_WORDS,
    SHARE_WORDS,
    UNAGED,
    age_label,
    total_ages,
)
from core.tables.cells import Reader, header_words
from core.tables.grid import CLIPBOARD
from core.tables.imported import BadCell
from core.tables.numbers import StoredNumber, is_missing
from core.tables.plan import Plan
from core.tables.questions import Question
from core.tables.sheet import Sheet

_SHORT_YEAR = re.compile(r"[BR]Y ?'?(\d\d)", re.IGNORECASE)
_YEAR = re.compile(r"(?:[BR]Y ?)?(\d{4})(\s*[-/–]\s*\d{2}(?:\d{2})?)?\s*\*?", re.IGNORECASE)
_NEEDED = "This cell is empty or marked as missing, and the row needs it."
_OVERLONG = "It has more cells than the header has names. A separator inside a number needs quotation marks."
_DATE = Param("Date", "", kind="time")


def _with_century(text: str) -> str:
    """BY98 is 1998 and BY08 is 2008. No record runs past next year."""
    if not (match := _SHORT_YEAR.fullmatch(text)):
        return text
    year = 2000 + int(match[1])
    return str(year - 100 * (year > datetime.now().year + 1))


@dataclass(frozen=True, kw_only=True)
class Entry:
    """One number of the sheet. Text in a year, an age or a count is a bad cell, kept as it was."""

    row: int  # the file's row number
    year: Cell
    brood: Cell
    part: tuple[str, ...]  # its sex or week
    age: Cell  # a total age, or one of the words that stand for one
    fish: Cell


def _without_percent(text: str) -> str:
    bare = text.removesuffix("%").strip()
    return StoredNumber(bare) if isinstance(text, StoredNumber) else bare


class Cells:
    """Reads the plan's columns, gathering bad cells and notes as it goes."""

    def __init__(self, sheet: Sheet, plan: Plan) -> None:
        self.sheet = sheet
        self.plan = plan
        self.notes = list(sheet.notes)
        self.assumptions: list[Question] = []
        self.bad = [BadCell(number, "", _OVERLONG) for number in sheet.row_numbers if number in sheet.overlong]
        self._reader = Reader(
            answers=plan.answers,
            delimiter=sheet.delimiter,
            other_numbers=self._all_numbers,
            notes=self.notes,
            by_hand=sheet.name == CLIPBOARD,
        )
        self.years = self._years(YEAR) if plan.columns_of(YEAR) else self._seasons()
        self.broods = self._years(BROOD_YEAR)
        places = (*plan.columns_of(PART), *plan.columns_of(DATE))
        self.parts = [tuple(folded(sheet.columns[p][row]) for p in places) for row in range(len(self.years))]

    def _all_numbers(self) -> list[str]:
        places = (place for place, role in self.plan.roles.items() if role != AGE)
        return [
            text for p in places if self.sheet.kinds[p] == "number" for text in self.sheet.columns[p][:2_000]
        ]

    def headers(self, *roles: str) -> list[str]:
        return [self.sheet.headers[place] for role in roles for place in self.plan.columns_of(role)]

    def error(self, reason: str, row: int | None = None) -> InputError:
        return InputError(f"{self.sheet.name}{'' if row is None else f', row {row}'}: {reason}")

    def _blank(self) -> list[Cell]:
        return [None] * len(self.sheet.row_numbers)

    def _checked(
        self, place: int, texts: Sequence[str], param: Param, *, header: str, needed: bool
    ) -> list[Cell]:
        cells = self._reader.read(texts, param, header)
        faults = {cell: param.fault(cell, {}) for cell in set(cells)} | {None: _NEEDED if needed else ""}
        self.bad += [
            BadCell(number, self.sheet.headers[place], faults[cell])
            for number, cell in zip(self.sheet.row_numbers, cells, strict=True)
            if faults[cell]
        ]
        return list(cells)

    def _years(self, role: str) -> list[Cell]:
        if not (places := self.plan.columns_of(role)):
            return self._blank()
        texts = self.sheet.columns[places[0]]
        if short := next(filter(_SHORT_YEAR.fullmatch, texts), ""):
            texts = tuple(map(_with_century, texts))
            self.notes.append(f"{short} is {_with_century(short)}, and so on.")
        found = [_YEAR.fullmatch(text) for text in texts]
        if season := next((match for match in found if match and match[2]), None):
            self.notes.append(f"A season such as {season[0]} is counted in its first year, {season[1]}.")
        years = [match[1] if match else text for match, text in zip(found, texts, strict=True)]
        needed = role == YEAR or not self.headers(YEAR, DATE)
        return self._checked(places[0], years, OBSERVED.column(role), header="", needed=needed)

    def _seasons(self) -> list[Cell]:
        """Years from dates. A run that goes on past New Year stays in the year in which it began."""
        if not (places := self.plan.columns_of(DATE)):
            return self._blank()
        header = self.sheet.headers[places[0]]
        dates = self._checked(places[0], self.sheet.columns[places[0]], _DATE, header=header, needed=True)
        good = {date: str(date) for date in dates if date and not _DATE.fault(date, {})}
        months = np.unique([int(date[5:7]) for date in good.values()] or [1])
        first_month = months[np.argmax(np.diff(months, prepend=months[-1] - 12))]
        if first_month != months[0]:
            self.notes.append("The run goes on past New Year, and is counted in the year in which it began.")
        years: dict[Cell, Cell] = {
            key: float(int(date[:4]) - (int(date[5:7]) < first_month)) for key, date in good.items()
        }
        return [years.get(date, date) for date in dates]

    def numbers(self, place: int, param: Param) -> list[Cell]:
        texts, header = self.sheet.columns[place], self.sheet.headers[place]
        if self.plan.roles[place] in (FISH, BY_AGE, BY_YEAR) and self.holds_shares():
            texts, header = tuple(map(_without_percent, texts)), ""
            param = replace(param, kind="number")
        return self._checked(place, texts, param, header=header, needed=False)

    def holds_shares(self) -> bool:
        """Whether the headers, or percent signs, say that the ages are shares of a total."""
        places = [place for role in (FISH, BY_AGE, BY_YEAR) for place in self.plan.columns_of(role)]
        return bool(self.headers(AGE, BY_AGE)) and all(
            set(header_words(self.sheet.headers[place])) & SHARE_WORDS
            or any(text.endswith("%") for text in self.sheet.columns[place])
            for place in ([place for place in places if self.sheet.kinds[place] != "empty"] or places)
        )

    def _ages(self, texts: Sequence[str], title: str) -> dict[str, Cell]:
        """For each text that names an age."""
        labels = {text: label for text in dict.fromkeys(texts) if (label := age_label(text))}
        if self.headers(AGE) and SEA_WORDS.intersection(header_words(title)):  # 2, under "Ocean age"
            labels |= {text: label for text in labels if (label := age_label(f"{text} ocean"))}
        codes = [label.code for label in labels.values() if label.is_number]
        totals, note = total_ages(codes, title, self.plan.answers)
        self.notes += [note] if note else []
        return {
            text: float(totals[label.code]) if label.is_number else label.code
            for text, label in labels.items()
            if label.code in totals or not label.is_number
        }

    def _row_ages(self) -> list[Cell]:
        if not (places := self.plan.columns_of(AGE)):
            return [UNAGED] * len(self.years)
        texts, header = self.sheet.columns[places[0]], self.sheet.headers[places[0]]
        if all(folded(text) == ALL_AGES for text in texts):
            return [UNAGED] * len(texts)
        ages = self._ages(texts, header) | {"?": UNAGED, "U": UNAGED}
        allowed = f'Enter a total age up to {OLDEST}, a European age such as 1.3, "jacks" or "adults".'
        self.bad += [
            BadCell(number, header, _NEEDED if is_missing(text) else f"{quoted(text)} is not an age. {allowed}")
            for number, text in zip(self.sheet.row_numbers, texts, strict=True)
            if text not in ages
        ]
        return [ages.get(text, text or "(blank)") for text in texts]

    def _column_ages(self) -> dict[int, Cell]:
        headers = {place: self.sheet.headers[place] for place in self.plan.columns_of(BY_AGE)}
        ages = self._ages(list(headers.values()), ", ".join(headers.values()))
        for header in headers.values():
            if (
                header not in ages
                and set(header_words(header)) & (SEX_WORDS | {"unsexed"})
                and not age_label(header)
            ):
                ages[header] = ADULTS
            if header not in ages:
                raise self.error(f"the header {quoted(header)} must hold one total age, up to {OLDEST}.")
        for age in dict.fromkeys(ages.values()):
            if len(same := [header for header in headers.values() if ages[header] == age]) > 1:
                self.notes.append(f"The columns {listed(map(quoted, same))} are added up.")
        return {place: ages[header] for place, header in headers.items()}

    def _column_year(self, place: int) -> float:
        if not (found := _YEAR.fullmatch(self.sheet.headers[place])):
            raise self.error(f"the header {quoted(self.sheet.headers[place])} must be a year.")
        return float(found[1])

    def entries(self) -> list[Entry]:
        """Row by row, with a total as one more age."""
        row_ages, fish = self._row_ages(), OBSERVED.column(FISH)
        column_ages = self._column_ages() | dict.fromkeys(self.plan.columns_of(TOTAL), ALL_AGES)
        column_years = {place: self._column_year(place) for place in self.plan.columns_of(BY_YEAR)}
        places = sorted({*self.plan.columns_of(FISH), *column_ages, *column_years})
        counts = {place: self.numbers(place, fish) for place in places}
        if len(added := self.headers(FISH)) > 1:
            self.notes.append(f"The columns {listed(map(quoted, added))} are added up.")
        return [
            Entry(
                row=number,
                year=column_years.get(place, self.years[row]),
                brood=self.broods[row],
                part=self.parts[row],
                age=column_ages.get(place, row_ages[row]),
                fish=counts[place][row],
            )
            for row, number in enumerate(self.sheet.row_numbers)
            for place in places
            if place not in column_years or counts[place][row] is not None
        ]
