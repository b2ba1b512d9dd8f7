"""What a laboratory's names and units mean."""

import re

# The first pattern that matches the whole name, less any unit, wins.
_ANALYTES = {
    "oxygen": r"(do|d\.o\.?|o2|dissolved o2|(dissolved )?oxygen( dissolved)?)( do)?( sat(uration)?| percent.*| "
    r"field| water.*)?",
    "temperature": r"(water )?temp(erature)?( water.*)?( field)?",
    "departure": r"(temperature )?departure( from ambient)?|delta t",
    "ph": r"(field |lab )?ph( field| lab(oratory)?| water.*)?",
    "phenols": r"(total )?phenol(s|ics)?( total)?",
    "turbidity": r"turb(idity)?( field| lab| water.*)?",
    "free_ammonia": r".*(un ?ioni[sz]ed|free).*(ammonia|nh3).*|(ammonia|nh3).*un ?ioni[sz]ed.*",
    "ammonia": r"(total |dissolved |nitrogen )*(ammonia|ammonium|nh3|nh4|tan)( .*)?",
    "solids": r"tds|(total )?dissolved solids|solids( dissolved| total "
    r"dissolved)?|residue filterable|filterable "
    r"residue",
    "nitrate": r"(total |dissolved |nitrogen )*(nitrates?|no3)( .*)?",
    "phosphorus": r"tp|(total |dissolved )*phosphorus( total| dissolved)?( as p)?",
    "phosphate": r"(total |dissolved |ortho ?)*(phosphates?|po4)( .*)?",
}
_TRAILING_UNIT = re.compile(
    r"\s*(?:[(\[]([^()\[\]]*)[)\]]|[ _,]((?:[mµμun]?g)[ _/]?l|ntu|fnu|%(?: ?sat\w*)?|°? ?[cf]|deg ?[cf]))$",
    re.IGNORECASE,
)
_MG_PER_L = {"g": 1e3, "mg": 1.0, "ug": 1e-3, "ng": 1e-6, "ppm": 1.0, "ppb": 1e-3}


def split_unit(name: str) -> tuple[str, str]:
    """A name such as "Nitrate (mg/L)", as the name and its unit."""
    found = _TRAILING_UNIT.search(name)
    unit = (found[1] or found[2] or "") if found else ""
    is_unit = unit and (
        mg_per_litre(unit)
        or temperature_scale(unit)
        or is_percent(unit)
        or unit.lower() in ("ntu", "fnu", "jtu")
    )
    return (name[: found.start()], unit) if found and is_unit else (name, "")


def plain(name: str) -> str:
    return " ".join(re.findall(r"[\w.]+", name.lower().replace("_", " ")))


def analyte_of(name: str) -> str | None:
    words = re.sub(r"^\d+ \d{5} ", "", plain(name))  # a USGS column starts with its codes
    return next((key for key, pattern in _ANALYTES.items() if re.fullmatch(pattern, words)), None)


def mg_per_litre(unit: str) -> float | None:
    """What one of this unit is in mg/L; None if it is not a concentration."""
    text = unit.lower().replace("µ", "u").replace("μ", "u").strip()
    found = re.fullmatch(r"(ppm|ppb)\b.*|([mun]?g)[ -]?(?:n|p|no3|po4|nh3|o2)?[ _/]*l\b.*", text)
    return _MG_PER_L[found[1] or found[2]] if found else None


def temperature_scale(unit: str) -> str:
    found = re.fullmatch(r"(?:deg(?:rees?)?|°|º)?[ .]*(c|f)(?:elsius|ahrenheit)?", unit.lower().strip())
    return found[1] if found else ""


def is_percent(unit: str) -> bool:
    return bool(re.search(r"%|percent|sat", unit.lower()))


def stated_as(text: str, form: str) -> bool:
    """Whether a name or unit says that the value is expressed as this form, as in "mg N/L" or "as PO4"."""
    return bool(re.search(rf"(?:\bas |g[ -]?|-){form}\b|/l {form}\b", text.lower()))
