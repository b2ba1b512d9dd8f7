"""What the names on a laboratory's report or a logger's columns mean."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from core.base.wording import listed, quoted

ANALYTES = {
    "oxygen": "oxygen",
    "temperature": "temperature",
    "departure": "departure from ambient",
    "ph": "pH",
    "phenols": "phenols",
    "turbidity": "turbidity",
    "free_ammonia": "un-ionised ammonia",
    "ammonia": "total ammonia",
    "solids": "dissolved solids",
    "nitrate": "nitrate",
    "phosphorus": "phosphorus",
    "phosphate": "phosphate",
    "salinity": "salinity",
}
# A meter has no detection limit, so "nd" on a field sheet means "no data".
FIELD_READINGS = ("oxygen", "ph", "temperature", "departure", "turbidity", "salinity")
_NITRATE, _NITRITE = "(?:nitrat(?:es?|os?)?|(?:n )?no3n?)", "(?:nitrit(?:es?|os?|t)?|no2n?)"
# A name is an analyte's if it starts with one of these, after any leading words. The first that fits wins.
_STARTS = {
    "oxygen": r"[orlh]?do2?|d o|o2|oxygene?|oxy|dissolvedoxygen|o?do(?:sat|pct|conc|obs)|"
    r"oxigenio|oxigeno|oksygen(?:metning)?|sauerstoff\w*|od(?= ?$| mg| sat)",
    "departure": r"(?:temp(?:erature)? )?departure|delta t",
    "temperature": r"(?:w|water|wasser|vann)?temp(?:eratur[ea]?)?|tw",
    "ph": r"p ?h",
    "phenols": r"phenol(?:s|ics?)?",
    "turbidity": r"turb(?:idity|idite|iditet|idez|iedad)?|trubung",
    "free_ammonia": r"uia|(?:un ?ioni[sz]ed|free)\b.*(?:ammonia|nh3)|"
    r"(?:ammonia|nh3).*\b(?:un ?ioni[sz]ed|free)",
    "ammonia": r"ammonia|ammonium|(?:azote |nitrogeno )?amm?oniacal|amonio|(?:n )?nh[34]n?|tan",
    "solids": r"tds|(?<=dissolved )solids|solids(?: total)? dissolved|^solids$|"
    r"residue filterable|filterable residue",
    "nitrate": rf"{_NITRATE}|{_NITRITE}\b.*\b{_NITRATE}|nox|no2no3|no3no2",
    "phosphate": r"(?:ortho ?|o )?(?:phosphat(?:es?)?|fosfat(?:os?)?|(?:p )?po4p?)|srp|"
    r"(?:soluble reactive|ortho) (?:phosphorus|p)|"
    r"phosphorus.*\b(?:ort|ortho|orthophosphate|reactive)",
    "phosphorus": r"tp|phosphoro?us|phosphore?|fosforo?|(?<=total )p|(?<=tot )p",
    "salinity": r"sal(?:inity|inite|initet|inidad)?",
}
_PLACE = (
    r"(?:river|stream|creek|brook|lake|well|spring|forebay|tailrace|tank|pond|raceway|rw|pen|trough|site|"
    r"station|head ?box|incubator|stack|sump)"
)
_LEADING = (
    r"(?:(?:total|tot|dissolved|diss?|field|lab|laboratory|water|nitrogen|inorganic|optical|percent|pct|"
    r"recoverable|hatchery|daily|mean|average|avg|min|minimum|max|maximum|am|pm|morning|afternoon|"
    r"intake|inflow|inlet|influent|outflow|outlet|outfall|effluent|upstream|downstream|surface|bottom|"
    r"[a-z]{1,3}\d+|\d+|(?:\w+ ){0,2}?" + _PLACE + r"(?: [a-z]?\d*)?) ){0,6}"
)
# With one of these, a name is about something else: oxygen demand, air temperature, a result's flag.
_OTHERWISE = re.compile(
    r"\b(?:ambient$|atmospheric|soil|sediment|suspended|particulate|organic|kjeldahl|isotope|ratio|"
    r"load|flux|uptake|consumption|change|difference|range|partial|pressure|mv|volts?|voltage|charge|chrg|gain|"
    r"internal|cpu|panel|dew|bulb|receipt|cooler|sample$|flags?|qual|qualifiers?|code|cd|limits?|mdl|rl|dl|"
    r"guideline|criteri(?:on|a)|sd|se|stdev|dev|deviation|error|count|time|date|sulfate|sulphate|chloride|"
    r"target|set ?point|alarm|room|flow(?: rate)?$|aire?|luft|demanda?e?)\b|"
    r"^oxygen 1[678]$|^nitrogen 15\b|nitrogen ammonia nitrate"
)
_ENDS_IN_OXYGEN = re.compile(r"(?<!as)[ _](?:DO|D\.O\.?|(?i:dissolved oxygen))$")  # after the name of any place
_FRACTIONS = {
    **dict.fromkeys(("total", "tot", "unfiltered"), "total"),
    **dict.fromkeys(("dissolved", "diss", "filtered"), "dissolved"),
}
_LETTERS = {"t": "total", "d": "dissolved"}  # beside an element, as in "D-Cu"
_ELEMENTS = {
    "ag": "silver",
    "al": "aluminium",
    "aluminum": "aluminium",
    "as": "arsenic",
    "cd": "cadmium",
    "cr": "chromium",
    "cu": "copper",
    "fe": "iron",
    "hg": "mercury",
    "mn": "manganese",
    "mo": "molybdenum",
    "ni": "nickel",
    "pb": "lead",
    "se": "selenium",
    "tl": "thallium",
    "zn": "zinc",
}
FORM = r"(?:(?:[np][-.])?(?:no3|po4|nh[34])(?:[-.][np])?|n|p|o2)"  # as a unit may state it
_UNIT = re.compile(
    r"(?:(?<=[ _.])in[ _.]|(?<![a-z]))"
    rf"(?P<unit>(?:[mµμun]?g|mcg|[mµμun]mol|[mµμu]eq|ml)[ _.-]?{FORM}?"
    r"(?: ?/ ?|[ _.]per[ _.]|[ _.·])?(?:m?l(?:[-.]1|⁻¹)?|d?m[3³]|kg)"
    rf"(?:[ _.]?(?:as[ _.]?)?{FORM})?|(?:milli|micro)grams?[ _.]per[ _.]lit(?:er|re)|(?-i:[mµμu]M|o[CF])|"
    r"pp[mbt]|psu|[nfj]tu|fnu|(?:[°º] ?|deg(?:rees?)?[ ._]?)(?:celsius|fahrenheit|[cf])|celsius|fahrenheit)"
    r"(?![a-z0-9])|% ?(?:sat[a-z]*)?",
    re.IGNORECASE,
)
# Handheld meters head some columns with nothing but the unit.
_UNIT_ALONE = re.compile(r"(?P<Temperature>(?:[°º]|deg) ?[cf])|(?P<Turbidity>ntu|fnu)", re.IGNORECASE)
_OTHER_UNIT = re.compile(r"(?:[mµμunk]?(?:g|l|mol|eq|s)|tons?|lbs?|cfu|mpn)\b[ \w]*/", re.IGNORECASE)
_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_BARE_SCALE = re.compile(r"(?<=temp)[cf]$|(?<=[ _,.(\[])[cfk](?=[)\]]|\.?$| \[\d+\]$)", re.IGNORECASE)


def plain(name: str) -> str:
    """Lower-case words and numbers, without accents or punctuation."""
    text = unicodedata.normalize("NFKD", name).lower().replace("_", " ")
    return " ".join(re.findall(r"\w+", "".join(c for c in text if not unicodedata.combining(c))))


def _cut(name: str, start: int, end: int) -> str:
    rest = re.sub(r"[(\[]\s*[)\]]", "", f"{name[:start]} {name[end:]}")
    return " ".join(rest.split()).strip(" ,_.")


@lru_cache(maxsize=4_096)
def split_unit(name: str) -> tuple[str, str]:
    """A name such as "Nitrate (mg/L)" or "ODO % sat", as the name and its unit."""
    if alone := _UNIT_ALONE.fullmatch(name):
        return str(alone.lastgroup), name
    for found in _BRACKETED.finditer(name):
        if found.start() and (_UNIT.match(found[1].strip()) or _OTHER_UNIT.match(found[1].strip())):
            return _cut(name, *found.span()), found[1].strip()
    if (unit := _UNIT.search(name)) and (rest := _cut(name, *unit.span())):
        return rest, (unit["unit"] or unit[0]).strip()
    if re.search(r"temp|^t\b", name, re.IGNORECASE) and (scale := _BARE_SCALE.search(name)):
        return _cut(name, *scale.span()), scale[0]
    return name, ""


@lru_cache(maxsize=4_096)
def analyte_of(name: str) -> str | None:
    """Which of `ANALYTES` a name means, whether or not it ends in its unit."""
    bare, unit = split_unit(name)
    words = plain(re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", bare))
    if words == "t" and unit:
        return "temperature"
    if unit.lower() == "psu" and not _OTHERWISE.search(words):
        return "salinity"
    if _OTHERWISE.search(words.replace("from ambient", "")):
        return None
    found = (key for key, start in _STARTS.items() if re.match(rf"{_LEADING}(?:{start})\d?\b", words))
    return next(found, "oxygen" if _ENDS_IN_OXYGEN.search(bare) else None)


def _element_in(words: list[str]) -> str:
    """The element, if the words say nothing else: "Copper (Cu)", "Copper as Cu", "Cu-T"."""
    named = {_ELEMENTS.get(word, word) for word in words if word not in ("as", *_LETTERS)}
    if not named and "as" in words:
        return _ELEMENTS["as"]
    return min(named) if len(named) == 1 and min(named) in _ELEMENTS.values() else ""


def _telling_words(name: str) -> list[str]:
    return [word for word in plain(split_unit(name)[0]).split() if word not in (*_FRACTIONS, "recoverable")]


def fraction_of(name: str) -> str:
    """Whether a name says "total" or "dissolved". Total dissolved phosphorus is dissolved."""
    words = _telling_words(name)
    lettered = [_LETTERS[word] for word in words if word in _LETTERS and _element_in(words)]
    return min(
        (*lettered, *(_FRACTIONS[word] for word in plain(name).split() if word in _FRACTIONS)), default=""
    )


def substance_of(name: str) -> str:
    """A name without its unit or fraction, so that "Copper, total (µg/L)" and "Cu" are "copper"."""
    words = _telling_words(name)
    return _element_in(words) or " ".join(words)


def includes_nitrite(name: str) -> bool:
    return bool(re.search(r"nitrite|no2|\bnox\b", plain(name)))


def is_bare_nh3(name: str) -> bool:
    """Such a name is total ammonia on some sheets, and un-ionised ammonia on others."""
    return bool(re.fullmatch(r"nh3(?: (?:as )?n)?", plain(name)))


def listed_names(names: Iterable[str], most: int = 6) -> str:
    """A name with a comma of its own, as "Temperature, air", is put in quotation marks."""
    return listed((quoted(name) if ", " in name else name for name in dict.fromkeys(names)), most)
