"""Doses as people write them in cells, labels and headers: "10 mg/L", "1 x 10^5 cfu", "Control"."""

import math
import re
from collections.abc import Collection, Iterable
from typing import NamedTuple

from core.base.wording import folded, listed
from core.tables.cells import header_words
from core.tables.numbers import Decimal, decimal_clues, parse_number

_MICROGRAMS = {"pg": 1e-6, "ng": 1e-3, "µg": 1.0, "mg": 1e3, "g": 1e6}
_SIZES = {  # what a unit measures, and its size. Units that measure the same thing can be converted
    **{f"{mass}/L": ("in water", size) for mass, size in _MICROGRAMS.items()},
    **{f"{mass}/mL": ("in water", 1e3 * size) for mass, size in _MICROGRAMS.items()},
    **{f"{mass}/kg": ("in feed or fish", size) for mass, size in _MICROGRAMS.items()},
    "ppm": ("in water", 1e3),
    "ppb": ("in water", 1.0),
    "nM": ("molar", 1e-3),
    "µM": ("molar", 1.0),
    "mM": ("molar", 1e3),
}
_SPELLED = {
    "ug": "µg",
    "μg": "µg",
    "ul": "µL",
    "μl": "µL",
    "umol": "µmol",
    "μmol": "µmol",
    "um": "µM",
    "μm": "µM",
    "l": "L",
    "ml": "mL",
    "mm": "mM",
    "nm": "nM",
    "tcid50": "TCID50",
    "ntu": "NTU",
    "iu": "IU",
}
_AMOUNT = r"[pnuμµm]?g|[uμµm]l|[nuμµm]mol|iu|lice|cells|spores|copies|copepodids|cfu|pfu|tcid50"
_UNIT = (
    rf"(?P<amount>{_AMOUNT})(?: ?/ ?|[ _.·]per[ _.]|[ _.·]?)(?P<per>m?l|k?g|fish|m3)(?:\^?[-−⁻][1¹])?"
    r"|(?P<alone>pp[mbt]|psu|ntu|cfu|pfu|tcid50|‰|[uμµ]m|(?-i:[nm]M))"
    r"|(?P<percent>%) ?(?P<gas>tdg|tgp|sat\w*)?"
)
_NUMBER = (
    r"(?:(?P<factor>\d+(?:[.,]\d+)?) ?[x×*] ?)?10 ?\^ ?(?P<power>-?\d\d?)"
    r"|(?P<plain>[.,]?\d+(?:[.,]\d+)*(?:e[+-]?\d\d?)?)"
)
_UNDETECTED = re.compile(r"nd|n\.d\.|bdl|<\s*(?:m?dl|lo[dq]|rl|[\d.,]+)(?: ?[a-zµμ/]+)?", re.IGNORECASE)
_DOSE = re.compile(rf"(?:{_NUMBER})(?:[ _]?(?:{_UNIT}))?", re.IGNORECASE)
_DOSE_WITHIN = re.compile(rf"(?<![^\W_])(?<![.,])(?:{_NUMBER})[ _]?(?:{_UNIT})(?![^\W\d_])", re.IGNORECASE)
_POWER_WITHIN = re.compile(r"(?<![^\W_])(?:\d+(?:[.,]\d+)? ?[x×*] ?)?10 ?\^ ?-?\d\d?(?!\d)")
_UNIT_WITHIN = re.compile(rf"(?<![^\W_])(?:{_UNIT})(?![^\W_])", re.IGNORECASE)
# Before a unit, as in "(x10^3 cfu/mL)". With a number before it, as in "2 x 10^3 cfu/mL", it is one dose.
_FACTOR = re.compile(r"(?:(?<!\d)(?<!\d )[x×*]|[(\[]) ?(10 ?\^ ?-?\d\d?|1e\d\d?|1(?:,?000)+) ?$", re.IGNORECASE)
_RAISED = re.compile(r"(?<=10)[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_CONTROL = re.compile(
    r"(?:(?:neg(?:ative)?|solvent|vehicle|water|lab)[ ._-]*)?"
    r"(?:controls?|ctrl|ctl|cont|con|kontroll?e?|t[ée]moin|sham|placebo|mock|blank|pbs|saline|none|untreated"
    r"|un-?vacc\w*|non-?vacc\w*|unexposed|naive)\.?"
)
_DOSE_WORDS = {"dose", "doses", "dosage", "dosis", "conc", "concn", "concentration", "concentrations"}
_DOSE_WORDS |= {"konzentration", "konsentrasjon", "nominal", "inoculum", "effluent", "dilution"}
_GAS_WORDS = {"tdg", "tgp", "tdgs", "gas", "supersaturation"}


class Written(NamedTuple):
    """Doses in one unit, by their text."""

    values: dict[str, float]
    unit: str


def is_control(label: str) -> bool:
    return bool(_CONTROL.fullmatch(folded(label)))


def names_gas(text: str) -> bool:
    return bool(_GAS_WORDS & set(header_words(text)))


def names_a_dose(header: str) -> bool:
    return bool(_DOSE_WORDS & set(header_words(header))) or names_gas(header)


def log_base(header: str) -> float | None:
    """Of a header such as "log10 dose", whose numbers are logarithms."""
    found = re.search(r"(?<![a-z])(?:ln|log[ _]?(2|e)?)(?![a-z])", header.lower())
    return None if not found else math.e if found[0] == "ln" or found[1] == "e" else float(found[1] or 10)


def unlogged(value: float, base: float) -> float:
    return float(f"{base ** min(value, 300):.6g}")


def _unit_of(match: re.Match[str]) -> str:
    if match["percent"]:
        return "% TDG" if match["gas"] else "%"
    parts = (part.lower() for part in (match["amount"], match["per"], match["alone"]) if part)
    return "/".join(_SPELLED.get(part, part) for part in parts)


def dose_unit_in(header: str) -> str:
    """From "Measured_6PPDQ_ng_L", "Conc, ppm" or "Dose (drops)"."""
    if match := _UNIT_WITHIN.search(header.replace("%", " %")):
        factor = _FACTOR.search(_with_carets(header[: match.start()]))
        return f"× {factor[1].replace(' ', '')} {_unit_of(match)}" if factor else _unit_of(match)
    bracketed = re.search(r"[(\[]([^)\]]+)[)\]]", header)
    is_remark = bracketed and folded(bracketed[1]) in (
        "log",
        "log10",
        "dose",
        "conc",
        "nominal",
        "measured",
        "actual",
        "target",
        "mean",
    )
    return bracketed[1].strip() if bracketed and not is_remark else ""


def _with_carets(text: str) -> str:
    return _RAISED.sub(lambda power: f"^{folded(power[0])}", text)


def _parsed(text: str) -> re.Match[str] | None:
    return _DOSE.fullmatch(_with_carets(text.strip()))


def _is_none(text: str) -> bool:
    return is_control(text) or bool(_UNDETECTED.fullmatch(text))


def is_dose(text: str) -> bool:
    return _is_none(text) or bool(_parsed(text))


def has_dose_unit(text: str) -> bool:
    """Whether this is a dose by its own words, whatever stands above it."""
    return bool((match := _parsed(text)) and (_unit_of(match) or match["power"]))


def around_dose(text: str) -> tuple[str, str, str] | None:
    """What comes before a dose with its unit, the dose, and what comes after: "Cedar", "10 mg/L", "A"."""
    text = _with_carets(text)
    match = _DOSE_WITHIN.search(text) or _POWER_WITHIN.search(text)
    return (text[: match.start()], match[0], text[match.end() :]) if match else None


def _value(match: re.Match[str], decimal: Decimal) -> float | None:
    if match["power"]:
        return float((match["factor"] or "1").replace(",", ".") + f"e{match['power']}")
    return parse_number(match["plain"], decimal)


def read_doses(texts: Iterable[str], unit: str = "") -> Written:
    """Those of the texts that are doses. Plain numbers are in `unit`, and the rest are converted to it.

    Raises ValueError, with the reason, for units that do not measure the same thing.
    """
    distinct = list(dict.fromkeys(texts))
    matches = {text: match for text in distinct if (match := _parsed(text))}
    votes = decimal_clues(match["plain"] or "" for match in matches.values())[0]
    decimal: Decimal = "," if votes[","] > votes["."] else "."
    units = [own for match in matches.values() if (own := _unit_of(match))]
    unit = unit or max(units, key=units.count, default="")
    values = dict.fromkeys(filter(_is_none, distinct), 0.0)
    for text, match in matches.items():
        if (value := _value(match, decimal)) is not None:
            values[text] = value and float(f"{value * unit_ratio(_unit_of(match) or unit, unit):.12g}")
    return Written(values, "% TDG" if unit == "%" and "% TDG" in units else unit)


def comparable_doses(texts: Collection[str]) -> list[float]:
    """For a guess, which must not fail: the values, or none if their units do not go together."""
    try:
        values = read_doses(texts).values
    except ValueError:
        return []
    return [values[text] for text in texts if text in values]


def unit_ratio(unit: str, wanted: str) -> float:
    if unit.removesuffix(" TDG") == wanted.removesuffix(" TDG"):
        return 1.0
    if unit not in _SIZES or wanted not in _SIZES or _SIZES[unit][0] != _SIZES[wanted][0]:
        raise ValueError(f"The doses are in {listed([wanted, unit])}, which cannot be converted. Use one unit.")
    return _SIZES[unit][1] / _SIZES[wanted][1]
