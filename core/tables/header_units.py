"""The unit that a header names, against the unit that its column is kept in."""

import re
from typing import NamedTuple

from core.base.parameters import NUMERIC_KINDS, Param
from core.base.units import KM_PER_MILE, METRES_PER_FOOT


class HeaderUnit(NamedTuple):
    symbol: str
    measures: str  # as a message names it
    size: float  # in the first unit of its kind
    zero: float = 0.0

    def to(self, other: "HeaderUnit", value: float) -> float:
        if self == other:
            return value
        return float(f"{(value - self.zero) * self.size / other.size + other.zero:.15g}")


_METRES_PER_MILE = 1000 * KM_PER_MILE
_DAY_S = 86_400
_FISH = HeaderUnit("ones", "a count", 1)
_SPELLINGS = {
    _FISH: "",
    HeaderUnit("hundreds", "a count", 1e2): r"hundreds|[x×*]100|100'?s",
    HeaderUnit(
        "thousands", "a count", 1e3
    ): r"(?:in)?(?:thousands?|1[,.]?000'?s)(?:of\w+)?|[x×*]1[,.]?000|'?000'?s?|[x×*]?(?:10\^3|10³|1e3)",
    HeaderUnit(
        "millions", "a count", 1e6
    ): r"(?:in)?millions?(?:of\w+)?|[x×*]1,?000,?000|[x×*]?(?:10\^6|10⁶|1e6)",
    HeaderUnit("%", "a percentage", 1): r"%|%?(?:percent|pct)|%sat\w*\.?",
    HeaderUnit("m", "a length", 1): r"m|met(?:re|er)s?",
    HeaderUnit("mm", "a length", 1e-3): r"mm|millimet(?:re|er)s?",
    HeaderUnit("cm", "a length", 1e-2): r"cm|centimet(?:re|er)s?",
    HeaderUnit("km", "a length", 1e3): r"km|kilomet(?:re|er)s?",
    HeaderUnit("in", "a length", 0.0254): r'in\.?|inch(?:es)?|["″”]',
    HeaderUnit("ft", "a length", METRES_PER_FOOT): r"ft\.?|feet|'",
    HeaderUnit("miles", "a length", _METRES_PER_MILE): r"mi|miles?",
    HeaderUnit("m/s", "a speed", 1): r"m/s(?:ec)?",
    HeaderUnit("cm/s", "a speed", 1e-2): r"cm/s(?:ec)?",
    HeaderUnit("ft/s", "a speed", METRES_PER_FOOT): r"ft/s(?:ec)?|fps",
    HeaderUnit("km/h", "a speed", 1 / 3.6): r"km/h(?:r|our)?|kph",
    HeaderUnit("mph", "a speed", _METRES_PER_MILE / 3600): r"mph|mi(?:les)?/h(?:r|our)?",
    HeaderUnit("km/day", "a speed", 1e3 / _DAY_S): r"km/d(?:ay)?",
    HeaderUnit("miles/day", "a speed", _METRES_PER_MILE / _DAY_S): r"mi(?:les)?/d(?:ay)?",
    HeaderUnit("mmHg", "a pressure", 1): r"mmhg|torr",
    HeaderUnit("kPa", "a pressure", 760 / 101.325): r"kpa",
    HeaderUnit("Pa", "a pressure", 760 / 101_325): r"pa",
    HeaderUnit("mbar", "a pressure", 760 / 1013.25): r"mbar|mb|hpa|millibars?",
    HeaderUnit("bar", "a pressure", 760 / 1.01325): r"bar",
    HeaderUnit("atm", "a pressure", 760): r"atm",
    HeaderUnit("psi", "a pressure", 760 / 14.695949): r"psia?",
    HeaderUnit("inHg", "a pressure", 25.4): r"inhg",
    HeaderUnit("°C", "a temperature", 1): r"(?:[°º]|deg(?:rees)?\.?)c|celsius",
    HeaderUnit("°F", "a temperature", 1 / 1.8, zero=32): r"(?:[°º]|deg(?:rees)?\.?)f|fahrenheit",
    HeaderUnit("mg/L", "a concentration", 1): r"mg/l|ppm|g/m3",
    HeaderUnit("µg/L", "a concentration", 1e-3): r"[uµμ]g/l|ppb",
    HeaderUnit("µmol/L", "a molar concentration", 1): r"[uµμ]mol(?:/l)?",
    HeaderUnit("mL/L", "a share by volume", 1): r"ml/l",
    HeaderUnit("g", "a weight", 1): r"g|grams?",
    HeaderUnit("kg", "a weight", 1e3): r"kg|kilograms?",
    HeaderUnit("mg", "a weight", 1e-3): r"mg",
    HeaderUnit("oz", "a weight", 28.349523125): r"oz",
    HeaderUnit("h", "a time", 1): r"h|hrs?|hours?",
    HeaderUnit("days", "a time", 24): r"d|days?",
    HeaderUnit("minutes", "a time", 1 / 60): r"mins|minutes?",
    HeaderUnit("lb", "a weight", 453.59237): r"lbs?|pounds",
    HeaderUnit("%/day", "a rate", 1): r"%/d(?:ay)?|%perday",
    HeaderUnit("%/h", "a rate", 24): r"%/h(?:r|our)?|%perhour",
}
_PATTERNS = {unit: re.compile(pattern) for unit, pattern in _SPELLINGS.items() if pattern}
_BRACKETED = re.compile(r" ?[(\[\uff08]([^)\]\uff09]*)[)\]\uff09]")  # full-width brackets too
# Outside brackets, these are as likely to be a word or an abbreviation: "Fish in", "Spawners M".
_ONLY_IN_BRACKETS = frozenset({"m", "g", "in", "mi", "pa", "mb", "bar", "atm", "000", "100s", '"', "'"})
_LENGTH_WORDS = re.compile(r"(?<![a-z])(?:depth|deep|length|fl)(?![a-z])")


def _spelled(text: str) -> HeaderUnit | None:
    bare = "".join(text.lower().split()).replace("’", "'")
    return next((unit for unit, pattern in _PATTERNS.items() if pattern.fullmatch(bare)), None)


def unit_in(header: str) -> HeaderUnit | None:
    """The unit in a header's brackets, or failing that at its end: "BP (psi)", "bp_kpa", "% dead"."""
    header = re.sub(r"(?<![A-Za-z])o(?=[CF]\b)", "°", header)
    bracketed = [text for text in _BRACKETED.findall(header) if text != "M"]  # M is for males
    words = re.split(r"[\s_,]+", header.replace("%", " %").strip().lower())
    loose = [" ".join(words[-2:]), words[-1]] if len(words) > 1 else []
    loose += ["%"] if header.startswith("%") else []
    texts = [*bracketed, *(text for text in loose if text not in _ONLY_IN_BRACKETS)]
    return next(filter(None, map(_spelled, texts)), None) or _length_in(header.lower())


def _length_in(header: str) -> HeaderUnit | None:
    """Beside a word for a length, its unit may stand anywhere: "Inches deep". A last "in" is inches too."""
    if not _LENGTH_WORDS.search(header):
        return None
    *earlier, last = re.findall(r"""[a-z]+|["″”']$""", header)
    words = [word for word in (last, *earlier) if word not in _ONLY_IN_BRACKETS or word == last != "m"]
    units = map(_spelled, words)
    is_rate = re.search(r"[a-z]/[a-z]|\bper\b|\d", header)
    return next((unit for unit in units if unit and unit.measures == "a length" and not is_rate), None)


def scale_in(header: str) -> HeaderUnit | None:
    """Hundreds, thousands or millions."""
    return unit if (unit := unit_in(header)) and unit.measures == _FISH.measures else None


def without_scale(header: str) -> str:
    """What is counted: "Males", of "Males (thousands)" or "Males in millions"."""
    if not (unit := scale_in(header)):
        return header
    bare = _BRACKETED.sub(lambda found: "" if _spelled(found[1]) == unit else found[0], header)
    if bare != header:
        return bare
    starts = [gap for gap in re.finditer(r"[\s_,]+", header) if _spelled(header[gap.end() :].replace("_", " "))]
    return header[: starts[0].start()] if starts else header


def kept_unit(param: Param) -> HeaderUnit | None:
    """The unit that a column's values are stored in, if it has one that a header could contradict."""
    if param.kind not in NUMERIC_KINDS:
        return None
    if param.kind == "share":
        return _spelled("%")
    symbol = param.shown_unit({}).symbol
    if param.quantity == "warming":  # a difference, so the scales' zeros do not apply
        return None
    return _spelled(symbol) or (_FISH if param.kind in ("count", "whole") else None)


def unit_conflict(header: str, param: Param) -> str:
    """Why the header's unit cannot be this column's; empty if it can."""
    named, kept = unit_in(header), kept_unit(param)
    if (
        not named or not kept or named.measures in (kept.measures, "a time")
    ):  # as in "Dead (48 h)" and "Age days"
        return ""
    if (named.symbol, kept.measures) in _SHORTHANDS:
        return ""
    return f"{named.symbol} is {named.measures}, but {param.label} must be {kept.measures}"


# "Barometer (mm)" is mmHg, "Speed (km)" is km a day, and "Rate (%)" is percent a day.
_SHORTHANDS = {
    ("mm", "a pressure"),
    ("in", "a pressure"),
    ("km", "a speed"),
    ("miles", "a speed"),
    ("%", "a rate"),
}
