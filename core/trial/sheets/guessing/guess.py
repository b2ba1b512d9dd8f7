"""The roles found so far, and what they show about the other columns."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from functools import cached_property

from core.base.parameters import TableSpec
from core.base.rows import Array
from core.tables.cells import header_words
from core.tables.guessing import guess_plan
from core.tables.header_units import scale_in
from core.tables.numbers import Decimal, decimal_clues, is_missing, likely_decimal
from core.tables.scales import in_ones
from core.tables.sheet import Sheet
from core.trial.columns import LABELS
from core.trial.sheets.margins import numbers
from core.trial.sheets.parents import paired_parents
from core.trial.sheets.tanks_across import TanksAcross

_SAMPLE = 5_000


@dataclass
class Guess:
    """Roles are added in the order in which each makes the next easier to tell."""

    sheet: Sheet
    spec: TableSpec
    roles: dict[int, str]
    allowed: Collection[str] | None  # by the kind of row, if the user chose one
    barred: Collection[str] = ()
    set_aside: set[int] = field(default_factory=set)  # columns that only repeat what others say
    not_stocking: set[int] = field(default_factory=set)
    _cells: dict[int, tuple[str, ...]] = field(default_factory=dict)
    _numbers: dict[int, Array] = field(default_factory=dict)
    _words: dict[int, set[str]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self._given = set(self.roles)

    def free(self) -> list[int]:
        return [p for p in range(len(self.sheet.headers)) if p not in self.roles and p not in self.set_aside]

    def guessed(self, *roles: str) -> list[int]:
        """The columns with these roles, but for those that the user gave."""
        return [place for place in self.places(*roles) if place not in self._given]

    def numbers(self, place: int) -> Array:
        if place not in self._numbers:
            self._numbers[place] = numbers(self.cells(place))
        return self._numbers[place]

    def has(self, *roles: str) -> bool:
        return any(role in roles for role in self.roles.values())

    def wants(self, role: str) -> bool:
        return not self.has(role) and role not in self.barred and (self.allowed is None or role in self.allowed)

    def words(self, place: int) -> set[str]:
        return self._words.setdefault(place, set(header_words(self.sheet.headers[place])))

    def cells(self, place: int) -> tuple[str, ...]:
        """With numbers written plainly, so that 25,400 fish and 25.4 thousand are not taken for 25.4."""
        if place not in self._cells:
            cells = self.sheet.columns[place][:_SAMPLE]
            if self.sheet.kinds[place] == "number":
                cells = in_ones(cells, self.sheet.headers[place], self._decimal)
            self._cells[place] = cells
        return self._cells[place]

    @cached_property
    def _decimal(self) -> Decimal:
        columns = zip(self.sheet.columns, self.sheet.kinds, strict=True)
        texts = [text for cells, kind in columns if kind == "number" for text in set(cells[:_SAMPLE])]
        votes, doubtful = decimal_clues(texts)
        if doubtful and not any(votes.values()) and self._tanks_hold_under_1000():
            return "," if "," in doubtful else "."  # so 87.500 is no count of thousands
        return likely_decimal(texts, self.sheet.delimiter)

    def _tanks_hold_under_1000(self) -> bool:
        places = self.places("total") or list(guess_plan(self.sheet, self.spec, only=["total"]).roles)
        in_a_row = self.sheet.stocked.values() if isinstance(self.sheet, TanksAcross) else ()
        texts = in_a_row or [text for place in places for text in self.sheet.columns[place][:_SAMPLE]]
        stocked = [text for text in texts if not is_missing(text)]
        is_scaled = any(scale_in(self.sheet.headers[place]) for place in places)
        return bool(stocked) and not is_scaled and all(text.isdecimal() and len(text) < 4 for text in stocked)

    def column(self, role: str) -> tuple[str, ...] | None:
        return next((self.cells(place) for place, own in self.roles.items() if own == role), None)

    def named(self, roles: Iterable[str]) -> dict[int, str]:
        """The free columns whose headers name these roles."""
        wanted = [role for role in roles if self.wants(role)]
        taken = dict.fromkeys((*self.roles, *self.set_aside, *self.not_stocking), "taken")
        # "Family mean" and "Fish per tank" are better claimed by what they are.
        rivals = ["mean", "total"] if set(wanted) & set(LABELS) else []
        found = guess_plan(self.sheet, self.spec, taken, wanted + rivals).roles if wanted else {}
        if "sire" in wanted and "sire" not in found.values():
            found = paired_parents(self.sheet) | dict(found)
        return {place: role for place, role in found.items() if place not in taken and role in wanted}

    def keys(self, *further: int, by_dose: bool = True) -> list[tuple[str, ...]]:
        """Each row's labels and dose, with its cells in some further columns."""
        doses = self.places("nominal_dose") or (self.places("dose") if by_dose else [])
        places = [*self.places(*LABELS), *doses, *further]
        return list(zip(*map(self.cells, places), strict=True)) if places else [()] * len(self.cells(0))

    def places(self, *roles: str) -> list[int]:
        return [place for place, role in self.roles.items() if role in roles]

    def varies_in_a_tank(self, place: int) -> bool:
        return len(set(self.keys(place))) > len(set(self.keys()))

    def repeats(self, *further: int) -> bool:
        keys = self.keys(*further)
        return len(set(keys)) < len(keys)
