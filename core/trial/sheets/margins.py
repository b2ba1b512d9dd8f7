"""The totals that people write beside a tank's checks, and what they show about those checks."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from core.base.rows import Array
from core.tables.cells import header_words
from core.tables.numbers import parse_number
from core.trial.doubts import ALIKE

SUM_WORDS = {"total", "totals", "sum"}
DEATH_WORDS = {"dead", "deaths", "died", "mort", "morts", "mortality", "mortalities", "loss", "losses"}
_COUNTING = {"number", "no", "num", "n", "count", "fish", "of", "at", "the", "total", "eggs", "pop"}
_BALANCE = {"balance", "bal"}
_AT_START = {"start", "starting", "initial", "stocked", "stocking", "beginning", "before", "in", "opening"}
_AT_START |= {"ponded"}
_AT_END = {"end", "ending", "final", "after", "out", "left", "harvested", "recovered", "hatched", "eyed"}
_AT_END |= {
    "survivors",
    "survived",
    "surviving",
    "remaining",
    "alive",
    "live",
    "closing",
    "inventory",
    *_BALANCE,
}
_MEASURES = {"weight", "wt", "biomass", "length", "size", "g", "kg", "mm", "cm", "age", "volume", "density"}
_MEASURES |= {"lb", "fpp", "litres", "liters", "gallons", "depth", "lot", "batch", "code", "date", "percent"}
_NOT_CHECKED = {"nd", "n.d.", "n/d", "nc", "n.c.", "n/c", "nr", "?", "no data", "not checked", "not counted"}
FEWEST_STOCKED = 5
_MOST = 0.7  # of the tanks. The others may have slips in their adding


def is_unchecked(text: str) -> bool:
    return text.lower() in _NOT_CHECKED


def numbers(cells: Sequence[str]) -> Array:
    """NaN for what is not a number."""
    read = {text: parse_number(text, ".") for text in set(cells)}
    return np.array([read[text] for text in cells], dtype=float)


def are_counts(values: Array) -> bool:
    known = values[~np.isnan(values)]
    return bool(len(known)) and not (known % 1).any() and not (known < 0).any()


def _counts_only(label: str, words: set[str]) -> bool:
    own = set(header_words(label)) - _COUNTING
    own = own - _BALANCE or own  # an opening balance is the start
    return bool(own) and own <= words


def names_the_start(label: str) -> bool:
    """As "Start", "No. in" and "Initial n" do."""
    return _counts_only(label, _AT_START) or header_words(label) == ["eggs"]


def names_the_end(label: str) -> bool:
    """As "Survivors", "Final count" and "Fish out" do."""
    return _counts_only(label, _AT_END)


def names_the_dead(label: str) -> bool:
    """As "Total" and "No. of morts" do."""
    return _counts_only(label, DEATH_WORDS) or {*header_words(label)} in [{word} for word in SUM_WORDS]


def cannot_be_stocking(label: str) -> bool:
    """As "Total weight", "Fish remaining" and "No. sampled" cannot."""
    words = set(header_words(label))
    return names_the_end(label) or bool(words & {*_MEASURES, *DEATH_WORDS, "sampled"})


def mostly_equal(stated: Array, found: Array) -> bool:
    return bool(np.any(found > 0) and np.mean(np.abs(stated - found) < 0.51) >= _MOST)


def is_constant(values: Array) -> bool:
    return bool((values == values[0]).all())


def may_all_have_died(label: str, deaths: Array) -> bool:
    """Whether numbers that equal the deaths may be the stocking too. Tanks are stocked alike."""
    is_a_sum = bool(SUM_WORDS & set(header_words(label)))
    known = deaths[~np.isnan(deaths)]
    return bool(len(known) and known.min() >= (1 if is_a_sum else ALIKE) * known.max())


@dataclass(frozen=True, eq=False)
class Checks:
    """A row for each tank, with its counts in the order of time."""

    counts: Array

    @classmethod
    def of(cls, series: Iterable[Sequence[str]]) -> "Checks":
        rows = list(series)
        return cls(numbers([text for row in rows for text in row]).reshape(len(rows), -1))

    @cached_property
    def deaths(self) -> dict[str, Array]:
        """Each tank's dead, under each meaning that the counts can bear."""
        counts = np.nan_to_num(self.counts)
        highest = np.maximum.accumulate(counts, axis=1)
        found = {"new_dead": counts.sum(axis=1)}
        return found if (self.counts < highest).any() else found | {"cumulative_dead": highest[:, -1]}

    @property
    def are_falling(self) -> bool:
        """As counts of survivors are."""
        return not (np.diff(self.counts) > 0).any()

    @property
    def open_with_stocking(self) -> bool:
        """Whether large first numbers are followed by deaths, which are far fewer and sometimes rise."""
        counts = np.nan_to_num(self.counts)
        first, later = counts[:, 0], counts[:, 1:]
        if later.shape[1] < 2 or (first < np.maximum(FEWEST_STOCKED, later.max(axis=1))).any():
            return False
        return bool(3 * later[:, 0].sum() < first.sum() and (np.diff(later) > 0).any())

    def are_summed_in(self, values: Array) -> bool:
        return any(mostly_equal(values, dead) for dead in self.deaths.values())

    def fall_by(self, values: Array) -> bool:
        """Whether these are the deaths among counts of survivors."""
        fall = self.counts[:, 0] - self.counts[:, -1]
        return self.are_falling and mostly_equal(values, fall) and not is_constant(values)

    def meaning(self, margins: Mapping[str, Array], stocked: Array) -> str:
        """The one meaning that the margins bear out, or nothing."""
        borne_out = [
            meaning
            for meaning, dead in self.deaths.items()
            if any(_bears_out(label, values, dead, stocked) for label, values in margins.items())
        ]
        return borne_out[0] if len(borne_out) == 1 else ""

    def slips(self, margins: Mapping[str, Array], stocked: Array, meaning: str) -> Iterator[tuple[str, Array]]:
        """Each margin that disagrees with the checks, and what they make it. NaN is where the two agree."""
        for label, values in margins.items() if meaning in self.deaths else ():
            dead = self.deaths[meaning]
            is_named = names_the_dead(label) or (names_the_end(label) and mostly_equal(values, dead))
            is_a_sum = is_named and not mostly_equal(values, stocked)
            is_a_share = (np.abs(values * stocked / 100 - dead) < 0.51).all()
            if are_counts(values) and not is_a_share and (is_a_sum or names_the_end(label)):
                found = dead if is_a_sum else stocked - dead
                if (differs := np.abs(values - found) > 0).any():
                    yield label, np.where(differs, found, np.nan)


def _bears_out(label: str, values: Array, dead: Array, stocked: Array) -> bool:
    if names_the_end(label):
        is_unknown = np.isnan(stocked).all()
        return is_constant(values + dead) if is_unknown else mostly_equal(stocked - values, dead)
    if "percent" in header_words(label):
        return any(mostly_equal(share * stocked / 100, dead) for share in (values, 100 - values))
    return names_the_dead(label) and mostly_equal(values, dead)
