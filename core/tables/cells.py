"""Text to cells, for one typed value or a whole column. What cannot be read stays as text."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from core.base.parameters import NUMERIC_KINDS, Column, Param
from core.base.progress import checkpoint
from core.base.table import Cell
from core.base.units import QUANTITIES, ShownUnits, Unit
from core.base.wording import folded, quoted
from core.tables.date_order import ColumnDates, scatter_note
from core.tables.dates import (
    parse_excel_day,
    parse_month,
    parse_time,
    parse_unix_time,
    stored_time,
    usual_stamps,
)
from core.tables.header_units import kept_unit, unit_in
from core.tables.numbers import Computer, Decimal, decimal_clues, is_missing, local_text, parse_number
from core.tables.questions import Ambiguous, Question

_FLAGS = dict.fromkeys(["1", "1.0", "y", "yes", "true", "t"], True) | dict.fromkeys(
    ["0", "0.0", "n", "no", "false", "f"], False
)
_ROUNDING_ERROR = 1e-6  # what a count worked out from a percentage may be off by
_GUARD = re.compile(r"^'(?=[=+@-])")  # the apostrophe that our own exports put before such text
_NON_DETECT = re.compile(r"nd|n\.d\.|bdl|not detected|non-?detect|<\s*(?:m?dl|lo[dq]|rl)", re.IGNORECASE)


def header_words(header: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])|(?<=[Tt]emp)(?=[CF]\b)|(?<=[Dd]epth)(?=M\b)", " ", header)
    spaced = spaced.replace("%", " percent ").replace("Δ", " delta ")
    return re.findall(r"[^\W\d_]+|\d+", re.sub(r"^# ?(?=in )", "n ", spaced.lower()))


def plain_words(header: str) -> list[str]:
    """Without accents, so that "Âge" is "age"."""
    letters = unicodedata.normalize("NFD", header)
    return header_words("".join(letter for letter in letters if not unicodedata.combining(letter)))


@dataclass
class Reader:
    """Reads columns under the conventions that their own text, the rest of the file, or the user settles."""

    shown: ShownUnits = field(default_factory=dict)
    answers: Mapping[str, str] = field(default_factory=dict)
    delimiter: str = ""
    other_numbers: Callable[[], Iterable[str]] = tuple
    notes: list[str] = field(default_factory=list)
    by_hand: bool = False  # typed or pasted, so the computer's own decimal mark counts

    def read(self, texts: Sequence[str], param: Param, header: str = "") -> tuple[Cell, ...]:
        distinct = list(dict.fromkeys(texts))
        convert = self._converter(distinct, param, header)
        cells = {}
        for count, text in enumerate(distinct):
            if not count % 20_000:
                checkpoint()
            cell = (
                None
                if not text or (param.kind not in ("label", "choice") and is_missing(text))
                else convert(text)
            )
            cells[text] = str(cell) if isinstance(cell, str) else cell
        return tuple(map(cells.__getitem__, texts))

    def _converter(self, texts: list[str], param: Param, header: str) -> Callable[[str], Cell]:
        title = header or param.label
        if param.kind in NUMERIC_KINDS:
            return self._numbers(texts, param, header)
        if param.kind == "time":
            return self._times(texts, title)
        if param.kind == "flag":
            words = _FLAGS | dict(param.words if isinstance(param, Column) else {})
            return lambda text: words.get(text.lower(), text)
        if param.kind == "choice":
            keys = {folded(name): key for key, label in param.choices.items() for name in (key, label)}
            return lambda text: keys.get(folded(text), text)
        return self._labels(texts, param, title)

    def _labels(self, texts: list[str], param: Param, title: str) -> Callable[[str], Cell]:
        first: dict[str, str] = {}
        spelled = {text: first.setdefault(folded(text), " ".join(text.split())) for text in texts}
        if merged := next((text for text, kept in spelled.items() if " ".join(text.split()) != kept), ""):
            self.notes.append(
                f"In {quoted(title)}, labels that differ only in letter case count as one, "
                f"as {quoted(merged)} and {quoted(spelled[merged])}."
            )
        names = list(first.values())
        if odd := [
            name
            for name in names
            if name
            and ((is_missing(name) and not param.blank) or (name.startswith("#") and name.endswith(("!", "?"))))
        ]:
            self.notes.append(
                f"In {quoted(title)}, {quoted(odd[0])} is kept as a label. If it marks a missing one, "
                "leave out its rows."
            )
        bare: dict[str, str] = {}
        for name in names if len(names) < 5_000 else ():
            if (
                not any(map(str.isdigit, name))
                and (twin := bare.setdefault(re.sub(r"[\s.,_-]", "", folded(name)), name)) != name
            ):
                self.notes.append(
                    f"In {quoted(title)}, {quoted(twin)} and {quoted(name)} look alike, "
                    "but are kept as different labels."
                )
        return lambda text: _GUARD.sub("", spelled[text])

    def _decimal(self, texts: list[str], param: Param, title: str) -> Decimal:
        if "decimal" in self.answers:
            return "," if self.answers["decimal"] == "comma" else "."
        votes, doubtful = decimal_clues(texts)
        if not doubtful or any(votes.values()):
            return "," if votes[","] > votes["."] else "."
        if mark := self._usual_decimal(doubtful, param):
            return mark
        point, comma = (f"{parse_number(doubtful.lstrip('< '), mark):.10g}" for mark in (".", ","))
        offered = {"point": f"{point} (decimal point)", "comma": f"{comma} (decimal comma)"}
        raise Ambiguous(
            Question("decimal", f"In {quoted(title)}, {doubtful} could mean {point} or {comma}.", offered)
        )

    def _usual_decimal(self, doubtful: str, param: Param) -> Decimal | None:
        """What nearly everyone means by 12.500 or 12,500, where its own column does not show it."""
        is_count, has_point = param.kind in ("count", "whole"), "." in doubtful
        comma_typist = self.by_hand and Computer.decimal == ","
        comma_country = comma_typist or self.delimiter == ";"
        if is_count and has_point and (comma_typist or (comma_country and param.kind == "whole")):
            return ","
        if is_count and not has_point and (not comma_country or (param.kind == "whole" and not comma_typist)):
            return "."
        if comma_typist and not is_count and not has_point:
            return ","
        votes = decimal_clues(self.other_numbers())[0]
        if bool(votes["."]) != bool(votes[","]):
            return "." if votes["."] else ","
        # In a file of tabs, from who knows where, 12.500 fish are as likely thousands.
        is_open = comma_country or votes[","] or (is_count and self.delimiter == "\t" and not self.by_hand)
        return "." if has_point and not is_open else None

    def _numbers(self, texts: list[str], param: Param, header: str) -> Callable[[str], Cell]:
        decimal = self._decimal(texts, param, header or param.label)
        unit = self._unit(param, header)
        percent = param.kind == "share" and bool(header) and self.in_percent(texts, header, param)
        is_count = param.kind in ("count", "whole")

        # A free measurement may itself be a percentage. A depth, a count or a multiplier may not.
        takes_percent = "%" in unit.symbol or (
            param.kind in ("number", "reading") and param.high is None and not unit.symbol
        )

        def convert(text: str) -> Cell:
            if (value := parse_number(text, decimal)) is None:
                return _non_detect(text, decimal) if param.kind == "reading" else text
            if text.endswith("%") and param.quantity == "mortality":
                return float(QUANTITIES["mortality"][1].stored(value))
            if percent or (text.endswith("%") and param.high is not None and param.high <= 1):
                return float(f"{value / 100:.15g}")
            if text.endswith("%") and not takes_percent:
                return text
            value = float(unit.stored(value))
            if is_count and 0 < abs(value - round(value)) < _ROUNDING_ERROR:
                self.notes.append(
                    f"In {quoted(header or param.label)}, counts a hair from a whole number are rounded."
                )
                return float(round(value))
            return value

        return convert

    def _unit(self, param: Param, header: str) -> Unit:
        """The unit that the header names; failing that, the one on show."""
        named, kept = unit_in(header), kept_unit(param)
        if named and kept and named.measures == kept.measures and (named != kept or param.quantity):
            self.notes.append(
                f"{quoted(header)} is read in {'inches' if named.symbol == 'in' else named.symbol}."
            )
            own = (unit for unit in QUANTITIES.get(param.quantity, ()) if unit.symbol == named.symbol)
            return next(own, Unit(named.symbol, stored=partial(named.to, kept)))
        unit = param.shown_unit(self.shown)
        if param.quantity and header:
            words = {*header_words(header), *re.findall(r"[a-z]+", header.lower())} - {"in"}
            words |= {"inches"} if re.search(r"[(\[_]in\b|\bin hg", header.lower()) else set()
            spelled = (
                own for own in QUANTITIES[param.quantity] if words & {*own.spellings, own.symbol.lower()}
            )
            unit = next(spelled, unit)
            self.notes.append(f"{quoted(header)} is read in {unit.symbol}.")
        return unit

    def in_percent(self, texts: list[str], header: str, param: Param) -> bool:
        """Whether the numbers without a percent sign, in a file's column of shares, are percentages."""
        decimal = self._decimal(texts, param, header)
        bare = [
            v for t in texts if not t.endswith("%") and not is_missing(t) and (v := parse_number(t, decimal))
        ]
        if not bare or "shares" in self.answers:
            return self.answers.get("shares") == "percent"
        over_one = sum(value > 1 for value in bare) / len(bare)
        says_percent = bool({"percent", "pct", "percentage"} & set(header_words(header)))
        if over_one > 0.5 or (over_one and says_percent):
            self.notes.append(f"{quoted(header)} is read as percentages.")
            return True
        if over_one or says_percent:
            text = (
                f"{quoted(header)} could hold percentages or proportions: "
                f"its values run from {min(bare):g} to {max(bare):g}."
            )
            offered = {"percent": "Percentages, 0 to 100", "proportion": "Proportions, 0 to 1"}
            raise Ambiguous(Question("shares", text, offered))
        return False

    def _times(self, texts: list[str], title: str) -> Callable[[str], Cell]:
        dates = ColumnDates(texts, title)
        order = dates.order(self.answers)
        exchanged = dates.exchanged_by_excel(order, self.answers)
        stored = {} if exchanged else usual_stamps(texts, order)
        months = []
        for count, text in enumerate(text for text in texts if text not in stored):
            if not count % 20_000:
                checkpoint()
            moment = parse_time(text, order)
            if moment and exchanged and text[4:5] == "-" and moment.day <= 12:
                moment = moment.replace(month=moment.day, day=moment.month)
            moment = moment or parse_excel_day(parse_number(text, ".") or parse_number(text, ","))
            if moment := moment or parse_unix_time(text):
                stored[text] = stored_time(moment)
            elif month := parse_month(text):
                stored[text] = stored_time(month)
                months.append(text)
        if months:
            self.notes.append(f"In {quoted(title)}, a month such as {months[0]} is dated its first day.")
        self.notes += dates.order_note(order) + scatter_note(stored.values(), title)
        if exchanged:
            self.notes.append(f"In {quoted(title)}, the day and month of Excel's dates are changed back.")
        return lambda text: stored.get(text, text)


def _non_detect(text: str, decimal: Decimal) -> str:
    """A reading below its detection limit, as it is stored. Other text comes back unchanged."""
    if _NON_DETECT.fullmatch(text):
        return "<0"
    limit = parse_number(text[1:], decimal) if text.startswith("<") else None
    return text if limit is None else f"<{limit!r}"


def read_typed(text: str, param: Param, shown: ShownUnits) -> Cell:
    """One typed value. Text that is ambiguous or unreadable comes back unchanged."""
    try:
        return Reader(shown, by_hand=True).read([text.strip()], param)[0]
    except Ambiguous:
        return text.strip()


def cell_shown(cell: Any, param: Param, shown: ShownUnits, *, exact: bool = False) -> str:
    """A stored value as its cell shows it, with the decimal mark that the user types."""
    text = param.text(cell, shown, exact=exact)
    return text if isinstance(cell, str) else local_text(text)


def cell_fault(cell: Any, param: Param, shown: ShownUnits) -> str:
    """Why a stored cell cannot be used, naming both readings if it has two."""
    if (fault := param.fault(cell, shown)) and isinstance(cell, str):
        try:
            Reader(shown, by_hand=True).read([cell], param)
        except Ambiguous as doubt:
            return f"{doubt.reason.partition(', ')[2]} Type it so that it can be read only one way."
    return fault
