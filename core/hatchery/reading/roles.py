"""What each column of a sheet of returns can hold, and a first guess from its header."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping

from core.hatchery.record_inputs import OBSERVED
from core.tables.ages import (
    ADULTS,
    ALL_AGES,
    FISH_WORDS,
    JACKS,
    SEA_WORDS,
    SEX_WORDS,
    SHARE_WORDS,
    UNAGED,
    YEAR_ABROAD,
    age_columns,
    age_label,
    is_brood_year,
)
from core.tables.cells import plain_words
from core.tables.formats.forecastr import abundance_column
from core.tables.header_units import unit_conflict, without_scale
from core.tables.numbers import is_missing
from core.tables.sheet import Sheet

YEAR, BROOD_YEAR, DATE, AGE = "year", "brood_year", "date", "age"
FISH, BY_AGE, BY_YEAR, TOTAL = "spawners", "wide:0", "wide:year", "total"
PART, STOCK, RELEASED = "part", "stock", "released"
LABELS = {
    YEAR: "Year of return",
    BROOD_YEAR: "Brood year",
    DATE: "Date of return",
    AGE: "Age",
    FISH: "Spawners (columns add up)",
    BY_AGE: "Spawners, of the header's age",
    BY_YEAR: "Spawners, of the header's year",
    TOTAL: "Total of all ages",
    PART: "Sex, week or other part (rows add up)",
    STOCK: "Stock (only one is read)",
    RELEASED: "Released, by brood",
}
MANY = (FISH, BY_AGE, BY_YEAR, PART, STOCK)
Roles = dict[int, str]

_YEAR_WORDS = {"year", "yr", "season", "ry", "cy", "runyear", "returnyear", "runyr", *YEAR_ABROAD}
_OTHER_YEARS = {"release", "forecast", "forecasting", "smolt", "outmigration", "migration", "ocean", "tag"}
_AGE_HEADER = {
    "age",
    "ages",
    "class",
    "total",
    "at",
    "return",
    "group",
    "years",
    "yr",
    "yrs",
    "y",
    "fish",
    "scale",
    "edad",
}
_NOTATIONS = {"european", "euro", "gr", "gilbert", "rich", "notation", "code"}
_STOCK_WORDS = {"stock", "population", "river", "stream", "species", "hatchery", "facility", "programme"}
_STOCK_WORDS |= {"program", "site", "station", "location", "origin", "run", "race", "system"}
_PART_WORDS = {"sex", "gender", "week", "wk", "statweek", "month", "day", "date", "period", "stratum"}
_RELEASE_WORDS = {"released", "releases", "release", "planted", "stocked", "liberated", "smolts", "fry"}
_NOT_A_COUNT = {"year", "date", "size", "weight", "length", "survival", "sar", "rate", "ratio", "per", "goal"}
_NOT_A_COUNT |= {"cumulative", "cum", "se", "sd", "cv", "forecast", "pred", "catch", "harvest", "eggs", "dead"}
_COUNT_SIZES = {("run", "size"), ("return", "size"), ("escapement", "size")}
_SAMPLE_WORDS = {"aged", "sampled", "sample", "samples", "scales", "n"}
# "NO3", "Nitrate-N" and "Total P" have a count's words in them.
_CHEMICAL = re.compile(
    r"\bno[23x]|\bnh[34]|\btotal\W*[np]$|nitr|ammon|phosph|hardness|alkalin|solids|dissolved|carbon|coliform",
    re.IGNORECASE,
)
_NUMBERED = {"site", "station", "tank", "raceway", "pond", "tag", "lot", "serial", "record", "row", "id"}
# The likeliest first.
_RETURN_WORDS = (
    "returns",
    "return",
    "returned",
    "ret",
    "recruits",
    "count",
    "fish",
    "adults",
    "number",
    "total",
)
_SPAWNER_WORDS = ("spawners", "escapement", "esc")
_COUNT_WORDS = (
    *_SPAWNER_WORDS,
    *_RETURN_WORDS,
    "abundance",
    "run",
    "trapped",
    "arrivals",
    "no",
    "nombre",
    "antall",
    *sorted(_SAMPLE_WORDS),
)


def _words_of(header: str) -> set[str]:
    """The size of a run is a count, unlike that of a fish."""
    words = plain_words(without_scale(header))
    return {
        word for before, word in zip(("", *words), words, strict=False) if (before, word) not in _COUNT_SIZES
    }


class _Guess:
    """Each step gives roles to columns that have none, unless the user has given that role already."""

    def __init__(self, sheet: Sheet, given: Mapping[int, str]) -> None:
        self.sheet = sheet
        self.roles: Roles = dict(given)
        self.words = list(map(_words_of, sheet.headers))

    def has(self, *roles: str) -> bool:
        return any(role in roles for role in self.roles.values())

    def first(self, *roles: str) -> int | None:
        return next((place for role in roles for place, own in self.roles.items() if own == role), None)

    def free(self) -> list[int]:
        return [
            place for place, kind in enumerate(self.sheet.kinds) if place not in self.roles and kind != "empty"
        ]

    def numbers(self) -> list[int]:
        """The free columns that hold mostly numbers."""
        return [place for place in self.free() if _is_numeric(self.sheet, place)]

    def give(self, role: str, places: Iterable[int]) -> None:
        self.roles |= dict.fromkeys(places, role)

    def years(self) -> None:
        free = self.free()
        if not self.has(BROOD_YEAR):
            self.give(BROOD_YEAR, [place for place in free if is_brood_year(self.sheet.headers[place])][:1])
        named = [
            place
            for place in self.free()
            if self.words[place] & _YEAR_WORDS
            and not self.words[place] & _OTHER_YEARS
            and not age_label(self.sheet.headers[place])
            and (self.words[place] <= _YEAR_WORDS or _holds_years(self.sheet.columns[place]))
        ]
        if not self.has(YEAR, DATE):
            self.give(YEAR, named[:1])
        if not self.has(YEAR, BROOD_YEAR, DATE):
            self.give(DATE, [place for place in free if self.sheet.kinds[place] == "date"][:1])
        if not self.has(YEAR, BROOD_YEAR, DATE) and 0 in free and not self.words[0] & _OTHER_YEARS:
            self.give(YEAR, [0] if _holds_years(self.sheet.columns[0]) else [])

    def labels(self) -> None:
        for place in self.free():
            words = self.words[place]
            is_text = self.sheet.kinds[place] == "text"
            is_age = words & {"age", "ages", "edad"} and words <= _AGE_HEADER | _NOTATIONS
            if not self.has(AGE, BY_AGE) and (is_age or (is_text and _holds_ages(self.sheet.columns[place]))):
                self.roles[place] = AGE
            elif _names_stock(words) and (is_text or words & {"stock", "population"}) and self._repeats(place):
                self.roles[place] = STOCK
            elif self.sheet.kinds[place] == "date" or (words & _PART_WORDS and not words & {"ratio", "to"}):
                self.roles[place] = PART

    def ocean_age(self) -> None:
        """Only if nothing gives the total age, as a brood year beside the year of return does."""
        if self.has(AGE, BY_AGE) or (self.has(BROOD_YEAR) and self.has(YEAR, DATE)):
            return
        allowed = _AGE_HEADER | SEA_WORDS | {"winters"}
        named = [p for p in self.free() if self.words[p] & SEA_WORDS and self.words[p] <= allowed]
        self.give(
            AGE, [p for p in named if all(len(text) == 1 for text in _present(self.sheet.columns[p]))][:1]
        )

    def _repeats(self, place: int) -> bool:
        """A stock's name or code does, unlike its size."""
        return self.sheet.kinds[place] == "text" or 2 * len(set(self.sheet.columns[place])) <= len(
            self.sheet.row_numbers
        )

    def releases(self) -> None:
        found = [
            place
            for place in self.numbers()
            if self.words[place] & _RELEASE_WORDS
            and not self.words[place] & (_NOT_A_COUNT - {"pred"} | SHARE_WORDS | {"adult", "age"})
        ]
        found = [place for place in found if "releas" in self.sheet.headers[place].lower()] or found
        if len(found) == 1 and not self.has(RELEASED):
            self.give(RELEASED, found)

    def years_across(self) -> None:
        if not self.has(YEAR, DATE, FISH, BY_AGE, BY_YEAR) and self.has(AGE, BROOD_YEAR):
            headers = enumerate(self.sheet.headers)
            self.give(BY_YEAR, [p for p, header in headers if p not in self.roles and _holds_years([header])])

    def ages_across(self) -> None:
        if self.has(AGE, BY_AGE, BY_YEAR):
            return
        named = [place for place, role in self.roles.items() if role == FISH]
        if len(named) > 1:
            self.give(BY_AGE, named if all(age_label(self.sheet.headers[place]) for place in named) else [])
            return
        blank = [place for place, kind in enumerate(self.sheet.kinds) if kind == "empty"]
        found = age_columns(self.sheet.headers, [*self.numbers(), *blank, *named])
        if sum(label.is_number for label in found.values()) > 1:  # then adults are only a subtotal
            found = {place: label for place, label in found.items() if label.code != ADULTS}
        codes = {label.code for label in found.values()} - {UNAGED}
        if codes == {JACKS} and (sexes := self._sexes()):
            self.give(BY_AGE, [*found, *sexes])
        elif len(codes) > 1 or any(label.is_number for label in found.values()) or self._jacks_in_total(codes):
            self.give(TOTAL, [] if self.has(TOTAL) else named)
            self.give(BY_AGE, found)

    def _jacks_in_total(self, codes: set[str]) -> bool:
        return codes == {JACKS} and any("total" in self.words[place] for place in self.numbers())

    def _sexes(self) -> list[int]:
        found = [
            p
            for p in self.numbers()
            if self.words[p] & SEX_WORDS and self.words[p] <= SEX_WORDS | FISH_WORDS | {"adult"}
        ]
        unsexed = [place for place in self.numbers() if self.words[place] in ({"unknown"}, {"unsexed"})]
        return [*found, *unsexed] if len(found) == 2 else []

    def _ranked(self, order: tuple[str, ...]) -> list[int]:
        """The free columns of numbers that go by these words, the likeliest first; none if two tie for it."""
        ranks = {}
        for place in self.numbers():
            words, label = self.words[place], age_label(self.sheet.headers[place])
            is_one_age = label and label.code not in (ADULTS, ALL_AGES)
            if (
                words & set(order)
                and not _is_a_reading(self.sheet.headers[place])
                and not _is_a_serial(words, self.sheet.columns[place])
                and not words & (_NOT_A_COUNT | _RELEASE_WORDS | SHARE_WORDS)
                and not is_one_age
            ):
                is_plain = words <= FISH_WORDS | set(_COUNT_WORDS) | {"adult", "all", "ages", "grand"}
                ranks[place] = (not is_plain, min(order.index(word) for word in words & set(order)), len(words))
        found = sorted(ranks, key=ranks.__getitem__)
        return [] if len(found) > 1 and ranks[found[0]] == ranks[found[1]] else found

    def fish(self) -> None:
        if self.has(FISH, BY_AGE, BY_YEAR):
            return
        ranked = self._ranked(_COUNT_WORDS)
        shares = [place for place in self.numbers() if self.words[place] & SHARE_WORDS - {"p"}]
        if self.has(AGE):  # a number that is repeated on each age's row is the year's total
            ranked = [place for place in ranked if not self._is_yearly(place)] or ([] if shares else ranked)
        elif self.has(BROOD_YEAR) and not self.has(YEAR, DATE):
            ranked = self._ranked(_RETURN_WORDS) or ranked
            if ranked and self.words[ranked[0]] & set(_SPAWNER_WORDS):  # the brood's parents, so it is asked
                self.give(YEAR, [place for place, role in self.roles.items() if role == BROOD_YEAR])
        self.give(FISH, self._sexes() or ranked[:1] or (shares[:1] if self.has(AGE) else []))

    def _is_yearly(self, place: int) -> bool:
        year, values = self.first(YEAR, BROOD_YEAR), defaultdict[str, set[str]](set)
        if year is None:
            return False
        current = ""
        for own, text in zip(self.sheet.columns[year], self.sheet.columns[place], strict=True):
            current = own or current
            values[current] |= set() if is_missing(text) else {text}
        return len(values) < len(self.sheet.row_numbers) and all(len(texts) <= 1 for texts in values.values())

    def total(self) -> None:
        several = list(self.roles.values()).count(FISH) > 1
        if self.has(TOTAL, BY_YEAR) or not (self.has(AGE, BY_AGE) or several):
            return
        # Beside a brood year, spawners are the brood's parents.
        order = ("total", *(_SPAWNER_WORDS if self.has(YEAR, DATE) else ()), *_RETURN_WORDS, "run", "abundance")
        found = [
            place
            for place in self._ranked(order)
            if not self.words[place] & _SAMPLE_WORDS
            and not {text.rstrip("%") for text in self.sheet.columns[place]} <= {"", "1", "100", "100.0", "1.0"}
            and (self.has(YEAR, DATE) or not self.words[place] & set(_SPAWNER_WORDS))
            and (not self.has(AGE) or several or self._is_yearly(place))
        ]
        self.give(TOTAL, found[:1])


def _is_a_reading(header: str) -> bool:
    return bool(_CHEMICAL.search(header.replace("_", " ")) or unit_conflict(header, OBSERVED.column(FISH)))


def _is_a_serial(words: set[str], cells: Iterable[str]) -> bool:
    """A site's or a tank's number, or the rows' own: 1, 2, 3."""
    texts = _present(cells)
    counts_rows = texts[:3] == ["1", "2", "3"]
    is_numbered = words & {"n", "no", "number"} and not words & {"fish", "adults", *_SPAWNER_WORDS}
    return bool(is_numbered and (counts_rows or words & _NUMBERED))


def _names_stock(words: set[str]) -> bool:
    return bool(words & _STOCK_WORDS) and words <= _STOCK_WORDS | {"name", "id", "code", "type", "production"}


def _present(cells: Iterable[str]) -> list[str]:
    return [text for text in dict.fromkeys(cells) if not is_missing(text)][:200]


def _is_numeric(sheet: Sheet, place: int) -> bool:
    texts = _present(sheet.columns[place])
    return sheet.kinds[place] == "number" or (
        sheet.kinds[place] == "text" and 2 * sum(text[0].isdigit() for text in texts) >= len(texts)
    )


def _holds_years(cells: Iterable[str]) -> bool:
    texts = _present(cells)
    return 2 * sum(bool(re.match(r"(?:18|19|20)\d\d(?!\d)", text)) for text in texts) > len(texts)


def _holds_ages(cells: Iterable[str]) -> bool:
    """Words such as Jack and Adult, under any header."""
    labels = [age_label(text) for text in _present(cells)]
    return len(labels) > 1 and all(label and label.words for label in labels)


def other_counts(sheet: Sheet, given: Mapping[int, str]) -> list[str]:
    """The headers of unused columns that could as well have been the returning fish."""
    guess = _Guess(sheet, given)
    return [
        sheet.headers[place]
        for place in guess.numbers()
        if guess.words[place] & {*_SPAWNER_WORDS, "return", "returns", "run"}
        and not guess.words[place] & (_NOT_A_COUNT | SHARE_WORDS | _YEAR_WORDS)
    ]


def guess_roles(sheet: Sheet, given: Mapping[int, str]) -> Roles:
    guess = _Guess(sheet, given)
    forecastr = abundance_column(sheet)
    if forecastr is not None and not guess.has(FISH):
        guess.roles.setdefault(forecastr, FISH)
    guess.years()
    guess.labels()
    guess.ocean_age()
    # Where ForecastR has no brood years, it sets releases beside the return that they are thought to predict.
    if forecastr is None or guess.has(BROOD_YEAR):
        guess.releases()
    guess.years_across()
    guess.ages_across()
    guess.fish()
    if forecastr is None:
        guess.total()
    return guess.roles
