"""Units of concentration and temperature, and the chemical form in which a result is expressed."""

import re
from typing import NamedTuple

from core.water_quality.naming import FORM, plain

_MG = {"g": 1e3, "mg": 1.0, "ug": 1e-3, "ng": 1e-6}
_MMOL = {"mmol": 1.0, "umol": 1e-3, "nmol": 1e-6}
_LITRES = {"l": 1.0, "dm3": 1.0, "ml": 1e-3, "m3": 1e3}
_PER_VOLUME = rf"[ _.-]?{FORM}?[ _/.·]*(m?l|d?m3)(?![a-z])"
_N, _P = 14.007, 30.974
# Grams per mole of each form. The first is what a result is taken to be where no form is stated.
FORMS = {
    "oxygen": {"O2": 31.998},
    "nitrate": {"N": _N, "NO3": 62.004},
    "ammonia": {"N": _N, "NH3": 17.031, "NH4": 18.039},
    "free_ammonia": {"NH3": 17.031, "N": _N, "NH4": 18.039},
    "phosphate": {"PO4": 94.971, "P": _P},
    "phosphorus": {"P": _P, "PO4": 94.971},
}
_FORM_NAMES = {
    "nitrogen": "N",
    "nitrate": "NO3",
    "ammonia": "NH3",
    "ammonium": "NH4",
    "phosphorus": "P",
    "phosphate": "PO4",
    "orthophosphate": "PO4",
}
_AS_ELEMENT = {"N": r"\b(?:n|nitrogen|no3n|nh[34]n|tan)\b", "P": r"\b(?:p|phosphoro?us|po4p|srp|tp)\b"}
# N-NO3 is NO3-N, as a word or straight after "mg" or "mol".
_ELEMENT_FIRST = re.compile(r"(?:(?<![a-z])|(?<=[gl]))([np])[-._](no3|po4|nh[34])", re.IGNORECASE)
_CELSIUS = {"c": (1.0, 0.0), "f": (1 / 1.8, -32 / 1.8), "k": (1.0, -273.15)}
_TURBIDITY_UNITS = re.compile(r"[nfj]tu|f[nab]u|(?:nt|fn|fb)[rm]u|.*(?:nephelometric|turbidity) units?")


class Conversion(NamedTuple):
    """A value in the wanted unit is `scale` times the given one, plus `offset`."""

    scale: float = 1.0
    offset: float = 0.0


def _spelled(unit: str) -> str:
    if not unit.isupper():  # "mgPL" is as P, but "mgpl" and "MGPL" are per litre
        unit = re.sub(r"(N|P|NO3|PO4|NH[34])[lL]\b", r"\1/L", unit)
    text = unit.lower().replace("µ", "u").replace("μ", "u").replace("³", "3").strip()
    if unit.strip() != "mm":
        text = re.sub(r"^([mu])m\b(?![ _]?/)", r"\1mol/l", text)
    text = text.replace("milligram", "mg").replace("microgram", "ug").replace("mcg", "ug")
    return re.sub(r"s?[ _.]per[ _.]", "/", re.sub(r"lit(?:er|re)", "l", text))


def mg_per_litre(unit: str, grams_per_mole: float | None = None) -> float | None:
    """What one of this unit is in mg/L; None if it is not a concentration in water."""
    text = re.sub(r"^ppm\b", "mg/l", re.sub(r"^ppb\b", "ug/l", _spelled(unit)))
    if found := re.match(rf"([mun]?g){_PER_VOLUME}", text):
        return _MG[found[1]] / _LITRES[found[2]]
    if grams_per_mole and (found := re.match(rf"([mun]mol){_PER_VOLUME}", text)):
        return _MMOL[found[1]] * grams_per_mole / _LITRES[found[2]]
    return None


def temperature_scale(unit: str) -> str:
    found = re.fullmatch(r"(?:deg(?:rees?)?|[°º˚*o])?[ ._]*([cfk])(?:elsius|ahrenheit|elvin)?", unit.lower())
    return found[1] if found else ""


def is_percent(unit: str) -> bool:
    return bool(re.search(r"%|percent|pct|sat", unit.lower()))


def stated_form(analyte: str | None, name: str, unit: str) -> str:
    """The form that a unit ("mg N/L", "mg/l asNO3") or else a name ("Nitrate as N") states, if any."""
    forms = FORMS.get(analyte or "", {})
    name, unit = (_ELEMENT_FIRST.sub(r"\2-\1", text) for text in (name, unit))
    in_unit = [re.sub(r"^(?:as|[mun]?g)", "", word) for word in plain(_spelled(unit)).split()]
    in_name = re.findall(r"(?:\bas |-)(\w+)", re.sub("[_.]", " ", name.lower()))
    for word in (*reversed(in_unit), *reversed(in_name)):
        if (form := _FORM_NAMES.get(word, word.upper())) in forms:
            return form
    elements = (form for form, words in _AS_ELEMENT.items() if re.search(words, plain(name)))
    return next((form for form in elements if form in forms), "")


def usual_form(analyte: str | None) -> str:
    return next(iter(FORMS.get(analyte or "", ())), "")


def _temperature(unit: str, wanted: str, *, is_difference: bool) -> Conversion | None:
    if not temperature_scale(unit) or not temperature_scale(wanted):
        return None
    scale, offset = _CELSIUS[temperature_scale(unit)]
    wanted_scale, wanted_offset = _CELSIUS[temperature_scale(wanted)]
    return Conversion(scale / wanted_scale, 0 if is_difference else (offset - wanted_offset) / wanted_scale)


def conversion(
    analyte: str | None, unit: str, wanted: str, *, form: str = "", wanted_form: str = ""
) -> Conversion | None:
    """How to turn one unit and form into another; None if it cannot be done."""
    if analyte in ("temperature", "departure"):
        return _temperature(unit, wanted, is_difference=analyte == "departure")
    if analyte == "ph":
        return None if plain(unit) in ("mv", "v") else Conversion()
    if analyte == "turbidity" and _TURBIDITY_UNITS.fullmatch(plain(unit)):
        return Conversion() if _TURBIDITY_UNITS.fullmatch(plain(wanted)) else None
    if analyte in ("solids", "salinity"):  # meters give both in parts per thousand
        unit, wanted = (re.sub(r"(?i)^(?:ppth?|psu|pss|‰|0/00)$", "g/L", text) for text in (unit, wanted))
    masses = FORMS.get(analyte or "", {})
    mass, wanted_mass = (masses.get(name or usual_form(analyte)) for name in (form, wanted_form))
    own, other = mg_per_litre(unit, mass), mg_per_litre(wanted, wanted_mass)
    if own and other:
        return Conversion(own / other * (wanted_mass or 1) / (mass or 1))
    same = is_percent(unit) and is_percent(wanted) if analyte == "oxygen" else False
    return Conversion() if same or _spelled(unit).split() == _spelled(wanted).split() else None
