"""Reading a log of gas meter readings from a file."""

import re
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

from core.base.units import ShownUnits
from core.base.view import ReadBack
from core.base.wording import counted, number
from core.gas.flags import without_flagged
from core.gas.holdings import named_unit
from core.gas.pressure_reader import PressureReader
from core.gas.raceway import check_raceways
from core.gas.tables import KINDS, RIVER
from core.tables.cells import header_words
from core.tables.dates import parse_clock
from core.tables.importer import Imported
from core.tables.plan import Plan
from core.tables.sheet import Sheet

_MG_L, _PERCENT = "oxygen_mg_l", "oxygen_percent"
_OXYGEN_WORDS = {"do", "odo", "oxygen", "o"}
_OXYGEN_IN_MG_L = re.compile(r"(?:o?do|d o|o 2)(?: in)? ?(?:mg ?l(?: 1)?|ppm)")
# The first kind with a word in the text is taken, so a "river intake" is a hatchery's supply.
_KIND_WORDS = {
    "supply": {"supply", "well", "spring", "intake", "inflow", "influent", "headbox", "head", "degasser"},
    "incubator": {"incubator", "incubation", "heath", "tray", "trays", "stack", "egg", "eggs"},
    "raceway": {"raceway", "raceways", "rw"},
    "tank": {"tank", "tanks", "trough", "troughs", "circular", "tub"},
    "pond": {"pond", "ponds"},
    "hatchery": {"hatchery", "rearing", "outflow", "effluent"},
    RIVER: {"river", "stream", "creek", "lake", "reservoir", "forebay", "tailrace", "tailwater"},
}
_MOST_SPOT_READINGS = 200
_LONGEST_NUMBER = 3  # characters, as in "12B"


def _kind(text: str) -> str:
    words = set(header_words(text))
    return next((kind for kind, own in _KIND_WORDS.items() if words & own), text)


def _is_oxygen_percent(sheet: Sheet, place: int) -> bool:
    header = sheet.headers[place]
    has_signs = any(text.endswith("%") for text in sheet.columns[place])
    return bool(_OXYGEN_WORDS.intersection(header_words(header))) and (named_unit(header) == "%" or has_signs)


def _is_oxygen_mg_l(header: str) -> bool:
    """The general guess needs a name as short as "DO" to be the whole header."""
    return bool(_OXYGEN_IN_MG_L.fullmatch(" ".join(header_words(header))))


def _is_misguessed(sheet: Sheet, place: int, role: str) -> bool:
    if role == "depth_ft":
        return not {"probe", "sensor", "sample", "compensation"}.isdisjoint(header_words(sheet.headers[place]))
    if role == "time":  # a time of day with no date
        return parse_clock(next(filter(None, sheet.columns[place]), "")) is not None
    return role == _MG_L and _is_oxygen_percent(sheet, place)


def _with_kind_from_header(sheet: Sheet, plan: Plan) -> tuple[Sheet, Plan]:
    """Under the header "Raceway", 3 is Raceway 3, and is a raceway. Longer names may be other places."""
    place = next(iter(plan.columns_of("name")), None)
    if place is None or not (label := KINDS.get(sheet.headers[place].lower().strip(" #"))):
        return sheet, plan
    names = sheet.columns[place]
    kinds = tuple(label if 0 < len(name) <= _LONGEST_NUMBER else "" for name in names)
    sheet = sheet.with_column(
        place, [f"{kind} {name}".strip() for kind, name in zip(kinds, names, strict=True)]
    )
    if plan.columns_of("kind") or not any(kinds):
        return sheet, plan
    return (
        replace(sheet, headers=(*sheet.headers, "Kind of place"), columns=(*sheet.columns, kinds)),
        replace(plan, roles={**plan.roles, len(sheet.headers): "kind"}),
    )


class MeterReader(PressureReader):
    def guess(
        self,
        sheet: Sheet,
        given: Mapping[int, str] | None = None,
        only: Collection[str] | None = None,
        row_kind: str = "",
    ) -> Plan:
        """Oxygen in percent is set apart first, as 45% could pass for 45 mg/L."""
        roles = dict(given or {})
        percents = [p for p in range(len(sheet.headers)) if p not in roles and _is_oxygen_percent(sheet, p)]
        if percents and _PERCENT not in roles.values() and (only is None or _PERCENT in only):
            roles[percents[0]] = _PERCENT
        masses = [p for p, header in enumerate(sheet.headers) if p not in roles and _is_oxygen_mg_l(header)]
        if len(masses) == 1 and _MG_L not in roles.values() and (only is None or _MG_L in only):
            roles[masses[0]] = _MG_L
        others = [role for role in (self.spec.roles if only is None else only) if role != _PERCENT]
        plan = super().guess(sheet, roles, others, row_kind)
        kept = {p: role for p, role in plan.roles.items() if p in roles or not _is_misguessed(sheet, p, role)}
        return replace(plan, roles=kept)

    def fits(self, sheet: Sheet, plan: Plan) -> bool:
        """A dated series with no kind of place is a monitoring record, unless it looks like spot checks."""
        roles = set(plan.roles.values())
        if "time" not in roles or "kind" in roles:
            return super().fits(sheet, plan)
        places = {text for place in plan.columns_of("name") for text in sheet.columns[place]}
        is_spot_checks = (len(places) > 1 or "depth_ft" in roles) and len(
            sheet.row_numbers
        ) <= _MOST_SPOT_READINGS
        return is_spot_checks and super().fits(sheet, plan)

    def read(self, sheet: Sheet, plan: Plan, shown: ShownUnits) -> Imported:
        sheet, plan = _with_kind_from_header(sheet, plan)
        for place in plan.columns_of("kind"):
            kinds = {text: _kind(text) for text in set(sheet.columns[place])}
            sheet = sheet.with_column(place, [kinds[text] for text in sheet.columns[place]])
        screened = without_flagged(sheet, plan, of_places=True)
        return screened.accounted_for(super().read(screened.sheet, plan, shown))

    def read_back(self, inputs: Any) -> ReadBack:
        verdicts = check_raceways(inputs).verdicts
        lowest, highest = (number(pick(one.tdg for one in verdicts), 4) for pick in (min, max))
        return ReadBack(
            f"{counted(len(verdicts), 'reading')} at {counted(len({one.place for one in verdicts}), 'place')}; "
            f"total dissolved gas {highest if lowest == highest else f'{lowest} to {highest}'}%."
        )
