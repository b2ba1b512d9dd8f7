"""Which of the rows above and below the checks gives the fish at the start."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np

from core.base.wording import folded
from core.tables.cells import header_words
from core.trial.sheets.headings import TANK_WORDS
from core.trial.sheets.margins import (
    FEWEST_STOCKED,
    SUM_WORDS,
    Checks,
    cannot_be_stocking,
    may_all_have_died,
    names_the_start,
    numbers,
)

STOCKED_WORDS = {
    "start",
    "starting",
    "stocked",
    "ponded",
    "stocking",
    "initial",
    "n",
    "n0",
    "fish",
    "number",
    "no",
    "count",
    "challenged",
    "exposed",
    "poissons",
    "effectif",
}
SURVIVOR_WORDS = {"survivors", "survived", "remaining", "alive", "live", "left", "balance"}
_GROUPED = re.compile(r"[1-9]\d{0,2}(?:[,\s'’]\d{3})+")


def stocked_in(text: str) -> str:
    count = re.sub(r"^n ?= ?|[.,]0$", "", folded(text))
    return re.sub(r"\D", "", count) if _GROUPED.fullmatch(count) else count


def _rank(label: str, cells: Sequence[str], checks: Checks, *, is_above: bool, is_known: bool) -> int:
    """How surely a row is the stocking; 0 if it is not."""
    words, texts = set(header_words(label)), [stocked_in(text) for text in cells]
    filled = [text for text in texts if text]
    if len(filled) < 2 or 2 * sum(map(str.isdigit, filled)) <= len(filled):
        return 0
    is_of_tanks = words & TANK_WORDS and not words & {"fish", "n", "stocked"}
    if cannot_be_stocking(label) or words & SURVIVOR_WORDS or is_of_tanks:
        return 0
    if names_the_start(label):
        return 4
    values = numbers(texts)
    stated = ~np.isnan(values)
    own = Checks(checks.counts[stated])
    is_sum = own.are_summed_in(values[stated]) and not may_all_have_died(label, values[stated])
    if is_sum and (not is_above or words & SUM_WORDS):
        return 0
    if words & STOCKED_WORDS:
        return 3
    # Otherwise equal or large numbers are fish, and 1, 2, 3 are tanks.
    alike = Counter(filled).most_common(1)[0][1]
    if not all(text.isdigit() and int(text) >= FEWEST_STOCKED for text in filled):
        return 0
    if not words:
        return 2 if alike > (1 if is_above else len(filled) / 2) else 0
    if not is_above or (own.counts > values[stated, None]).any():
        return 0
    if words <= SUM_WORDS:
        return 2
    return 1 if not is_known and label.isalpha() and alike > len(filled) / 2 else 0


def stocking_row(
    rows: Mapping[int, Sequence[str]],
    checks: Sequence[Sequence[str]],
    *,
    start: int,
    leading: int,
    known: set[str],
) -> int | None:
    """`rows` are those that are no check. A label with none of the `known` words may be in another language."""
    width = max(map(len, (*rows.values(), *checks)))

    def padded(row: Sequence[str]) -> list[str]:
        return [*row, *[""] * (width - len(row))][leading:]

    if width <= leading or not checks:
        return None
    counts = Checks.of(zip(*map(padded, checks), strict=True))
    ranks = {}
    for index, row in rows.items():
        label = " ".join(row[:leading]).strip()
        is_known = bool(known & set(header_words(label)))
        ranks[index] = _rank(label, padded(row), counts, is_above=index < start, is_known=is_known)
    best = [index for index, rank in ranks.items() if rank and rank == max(ranks.values())]
    return best[0] if best and (len(best) == 1 or ranks[best[0]] > 1) else None
