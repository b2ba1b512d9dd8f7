"""What a column holds: gas as a percentage, a total pressure or ΔP, or the barometer, and in what unit.

A header is believed only if the values agree with it, because a pressure in kPa looks like a percentage.
"""

import re
from collections.abc import Mapping
from typing import NamedTuple

from core.base.errors import InputError
from core.base.units import QUANTITIES
from core.base.wording import number, quoted
from core.tables.cells import Ambiguous, Question, header_words

# The roles that the monitoring record and the meter readings share.
PERCENT, TOTAL, DELTA_P, BAROMETER = "tdg", "total_mmhg", "delta_p_mmhg", "barometric_mmhg"
GAS_ROLES = (PERCENT, TOTAL, DELTA_P)
UNIT_OPTION = "gas-unit"

_NAMES = {
    PERCENT: "Total dissolved gas",
    TOTAL: "Total gas pressure",
    DELTA_P: "Delta P",
    BAROMETER: "Barometric pressure",
}
_MMHG_IN_MM_OF_WATER = 9.80665 * 760 / 101_325
_MMHG_IN = {
    **{unit.symbol: float(unit.stored(1)) for unit in QUANTITIES["pressure"]},
    "psi": 760 / 14.695949,
    "atm": 760.0,
    "cmHg": 10.0,
    "mmH2O": _MMHG_IN_MM_OF_WATER,
    "cmH2O": 10 * _MMHG_IN_MM_OF_WATER,
    "inH2O": 25.4 * _MMHG_IN_MM_OF_WATER,
    "bar": 760 / 1.01325,
    "Pa": 760 / 101_325,
}
_USUAL_UNITS = ("mmHg", "kPa", "mbar", "inHg", "psi")
# What the middle value of a column can be, in percent or mmHg.
_POSSIBLE = {PERCENT: (50, 200), TOTAL: (400, 1_500), DELTA_P: (-300, 450), BAROMETER: (400, 850)}
_LIKELY_BAROMETER = (500, 800)

_UNIT_WORDS = {
    "mmH2O": r"mm ?(?:of )?(?:h 2 o|water|wc)",
    "cmH2O": r"cm ?(?:of )?(?:h 2 o|water|wc)",
    "inH2O": r"(?:in ?h 2 o|in ?wc|inch(?:es)? (?:of )?(?:h 2 o|water))",
    "cmHg": r"cm ?hg",
    "mmHg": r"mm ?hg|torr|mm|millimet\w+(?: of mercury)?",
    "inHg": r"in ?hg|inch(?:es)?(?: of mercury| hg)?|in$|hg in",
    "kPa": r"k ?pa|kilopascals?",
    "mbar": r"mbars?|mb|h ?pa|millibars?",
    "psi": r"psi[adg]?",
    "%": r"percent|pct|gaspct|perc|pc",
    "Pa": r"pa|pascals?",
    "atm": r"(?<=. )atm$",
    "bar": r"(?<=. )bars?$",
}
_ROLE_WORDS = {
    DELTA_P: r"delta ?p(?:res\w*)?|d ?p|del p|diff\w* pres\w*|pres\w* diff\w*"
    r"|(?:excess|hyperbaric) (?:gas )?pres\w*|delta (?:tgp|tdg)|(?:tgp|tdg) (?:minus )?bp|psi[gd]",
    PERCENT: r"tdg[ps]?|tgp|tgs|gaspct|(?:total )?(?:dissolved |diss )?gas(?:es)?|total pres\w*|pt$|^pt|^tp"
    r"|(?:total ?)?gass?(?:metning|trykk)|totalgass|gesamtgas\w*|gaz(?: dissous)?|pgt|^supersat\w*",
    BAROMETER: r"b ?p|baro\w*|(?:air|atm\w*|station|ambient) pres\w*|pres\w* air|p ?atm|bar pres\w*"
    r"|^atm(?:os\w*)?",
}
_SOMETHING_ELSE = re.compile(
    r"\b(?:oxygen|o 2|do|odo|nitrogen|n 2|argon|co 2|carbon|depth|temp\w*|limit|criteri\w+|standard|sd|se|error"
    r"|flag|code|qc|qa|quality|count|hours over|sea level)\b"
)
_FILLER = r"total|dissolved|gas|pres\w*|sat\w*|of|in"


class Holding(NamedTuple):
    role: str
    unit: str

    @property
    def title(self) -> str:
        return f"{_NAMES[self.role]} ({self.unit})"

    @property
    def answer(self) -> str:
        """As it is given on the command line."""
        return (
            "percent" if self.role == PERCENT else f"delta-{self.unit}" if self.role == DELTA_P else self.unit
        )

    @property
    def scale(self) -> float:
        """To percent or mmHg."""
        return _MMHG_IN.get(self.unit, 1.0)

    def allows(self, value: float) -> bool:
        low, high = _POSSIBLE[self.role]
        return low <= value * self.scale <= high


AS_PERCENT = Holding(PERCENT, "%")
HOLDINGS = (AS_PERCENT, *(Holding(role, unit) for role in (TOTAL, DELTA_P, BAROMETER) for unit in _USUAL_UNITS))
_BY_ANSWER = {
    holding.answer.lower(): holding
    for holding in (AS_PERCENT, *(Holding(role, unit) for role in (TOTAL, DELTA_P) for unit in _MMHG_IN))
}


def _words(header: str) -> str:
    spaced = re.sub(r"(?<=[A-Z]{2})(?=[a-z]{2})", " ", header.replace("\N{INCREMENT}", "Δ"))
    return " ".join(header_words(re.sub(r'["″”] ?(?=h(?:g|2o))', " in ", spaced, flags=re.IGNORECASE)))


def _found(patterns: Mapping[str, str], words: str) -> str:
    return next((key for key, pattern in patterns.items() if re.search(rf"\b(?:{pattern})\b", words)), "")


def named_unit(header: str) -> str:
    """The unit that a header names, or "". Saturation is a percentage unless a pressure's unit is named."""
    words = _words(header)
    return _found(_UNIT_WORDS, words) or ("%" if re.search(r"\b(?:super)?sat(?:uration)?\b", words) else "")


def named_role(header: str) -> str:
    """The role that a header names, or "". Gas with no unit is a percentage until its values are seen."""
    words = _words(header)
    role = "" if _SOMETHING_ELSE.search(words) else _found(_ROLE_WORDS, words)
    return TOTAL if role == PERCENT and named_unit(header) not in ("", "%") else role


def other_words(header: str) -> list[str]:
    """The words of a header that name neither its role nor its unit, as "tailrace" or "maximum"."""
    known = "|".join([*_ROLE_WORDS.values(), *_UNIT_WORDS.values(), _FILLER])
    return re.sub(rf"\b(?:{known})\b", " ", _words(header)).split()


class Evidence(NamedTuple):
    """What a column shows of itself."""

    header: str
    middle: float  # its median
    unit: str  # from its header or its cells, if either names one
    near_kpa: bool = False  # the sheet mentions kPa somewhere else


def barometer_holding(column: Evidence, preferred: tuple[str, ...]) -> Holding:
    """With no unit named, it is the first in which the values are an air pressure, `preferred` ones first."""
    if column.unit:
        units = [column.unit] if column.unit in _MMHG_IN else []
    else:
        low, high = _LIKELY_BAROMETER
        likely = [unit for unit in (*_USUAL_UNITS, "Pa") if low <= column.middle * _MMHG_IN[unit] <= high]
        units = [*(unit for unit in preferred if unit in _MMHG_IN), *likely, *_USUAL_UNITS]
    for unit in units:
        if Holding(BAROMETER, unit).allows(column.middle):
            return Holding(BAROMETER, unit)
    raise InputError(
        f"{quoted(column.header)} holds values such as {number(column.middle, 4)}, which cannot be the air "
        f"pressure in {column.unit or 'any usual unit'}. Put the right unit in its header."
    )


def _candidates(column: Evidence, role: str, barometer_unit: str, usual_unit: str) -> list[Holding]:
    """What the column could hold, going by its role, its header and the barometer beside it."""
    if column.unit == "%":
        return [AS_PERCENT] if role != DELTA_P else []
    if column.unit:
        return [Holding(DELTA_P if role == DELTA_P else TOTAL, column.unit)]
    if role == DELTA_P:  # it is often in mmHg beside a barometer that is not
        return [Holding(DELTA_P, unit) for unit in dict.fromkeys([usual_unit, barometer_unit or usual_unit])]
    totals = [Holding(TOTAL, unit) for unit in _USUAL_UNITS]
    if barometer_unit and Holding(TOTAL, barometer_unit).allows(column.middle):
        totals = [Holding(TOTAL, barometer_unit)]
    if role == TOTAL:
        return totals
    could_be_kpa = (
        barometer_unit == "kPa" if barometer_unit else column.near_kpa or "pres" in column.header.lower()
    )
    return [AS_PERCENT] if AS_PERCENT.allows(column.middle) and not could_be_kpa else [AS_PERCENT, *totals]


def _answered(answers: Mapping[str, str], role: str) -> Holding | None:
    if not (answer := answers.get(UNIT_OPTION, "")):
        return None
    if (holding := _BY_ANSWER.get(answer.lower().replace("%", "percent"))) is None:
        raise InputError(f"{quoted(answer)} is not a unit of gas. Use percent, mmHg, kPa, mbar, inHg or psi.")
    return Holding(DELTA_P, holding.unit) if role == DELTA_P and holding.role == TOTAL else holding


def gas_holding(
    column: Evidence, role: str, *, barometer_unit: str, usual_unit: str, answers: Mapping[str, str]
) -> Holding:
    """What a column of gas readings holds. Raises `Ambiguous` unless exactly one reading of it is possible.

    `usual_unit` is the user's unit of pressure, for a ΔP that names none.
    """
    if role == PERCENT and named_role(column.header) == DELTA_P:
        role = DELTA_P
    if holding := _answered(answers, role):
        return holding
    candidates = _candidates(column, role, barometer_unit, usual_unit)
    possible = [holding for holding in candidates if holding.allows(column.middle)]
    if len(possible) == 1:
        return possible[0]
    values = f"{quoted(column.header)} holds values such as {number(column.middle, 4)}"
    if possible:
        text = f"{values}, and does not say in what unit. What are they?"
    else:
        unit = column.unit if column.unit in _MMHG_IN else barometer_unit or usual_unit
        others = (AS_PERCENT, *(Holding(TOTAL, unit) for unit in _USUAL_UNITS), Holding(DELTA_P, unit))
        possible = [holding for holding in others if holding.allows(column.middle)]
        text = f"{values}, which cannot be {candidates[0].title if candidates else 'ΔP'}."
        if not possible or abs(column.middle) < 2:  # a ratio, a share, or a pressure in atmospheres
            raise InputError(
                f"{text} Give the gas as a percentage, or as a pressure with its unit in the header."
            )
        text += " What are they?"
    raise Ambiguous(Question(UNIT_OPTION, text, {holding.answer: holding.title for holding in possible}))
