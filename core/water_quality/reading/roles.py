"""What each column of a sheet is for: a result, or something that changes a result's meaning."""

import re
from collections.abc import Collection, Mapping

from core.tables.formats import bc_ems, portal
from core.tables.formats.assembly import PARAMETER_NAME
from core.tables.guessing import guess_plan
from core.tables.numbers import is_missing
from core.tables.plan import CLOCK, Plan, wide_role
from core.tables.sheet import Sheet
from core.water_quality.inputs import SAMPLES
from core.water_quality.measures import is_percent
from core.water_quality.naming import analyte_of, plain, split_unit, substance_of

Roles = dict[int, str]
BY_PARAMETER, BY_SITE = (wide_role(SAMPLES, layout) for layout in SAMPLES.wide)

# These are folded into the value, the unit or the name, or decide whether a row is wanted.
MODIFIERS = {
    "qualifier": "Qualifier, such as < or ND",
    "speciation": "Expressed as, such as N or NO3",
    "fraction": "Fraction, total or dissolved",
    "limit_unit": "Detection limit's unit",
    "limit_type": "Detection limit's type",
    "sample_type": "Sample type, such as field blank",
    "medium": "Medium, such as water or sediment",
    "statistic": "Statistic, such as daily mean",
}
REPEATABLE = ("qualifier", "sample_type", "medium")

_LIMIT = (
    r"(?:m?dl|m?rl|lo[dqr]|pql|(?:lower )?limit of \w+|"
    r"(?:method |lower )?(?:detection|reporting|quantitation) ?(?:limit|level))"
)
_HEADERS = {
    "limit_unit": rf"(?:{_LIMIT}|limit)(?: measure)* units?(?: code)?|units? (?:of |for )?(?:{_LIMIT}|limit)",
    "limit_type": rf"(?:{_LIMIT}|limit) type(?: name)?",
    "speciation": r".*speciation.*|(?:expressed|reported|measured) as|as|(?:chemical )?form|basis",
    "fraction": r"(?:result )?(?:sample )?fraction(?: text)?|total or dissolved",
    "sample_type": r"(?:sample|activity|qc|qa qc|qaqc) ?(?:type|class|purpose|category)(?: code)?|"
    r"type|qc sample|(?:field )?blank",
    "medium": r"(?:sample |activity )?(?:medium|media|matrix)(?: name| type| code)?|sample state",
    "qualifier": r"(?:.* )?(?:qualifiers?|qual|flags?|remark (?:code|cd)|detection condition|"
    r"censor(?:ed|ing)?|non ?detect|detect(?:ed)?)(?: .*)?|"
    r"(?:result |value )?(?:letter|sign|prefix|operator|modifier|status)|q|nd",
    "utc_offset": r"(?:.* )?(?:time ?zone|tz)(?: code| cd)?|utc offset|hours from utc",
}
_SIGNS = {"<", ">", "<=", ">=", "≤", "≥"}
_HOUSEKEEPING = re.compile(
    r"|q|n|no|n o|code for .*|"
    r"(?:row|record|reading|sample|line|index|id|obs)(?: (?:no|number|id))?|column \d+|year|month|week|day|"
    r"j ?day|(?:part )?seconds|(?:.* )?(?:time|timestamp|battery|batt|volts?|voltage|mv|pwr|wiper|"
    r"position|latitude|longitude|lat|lon|gps|serial|cd|fault)(?: .*)?"
)
_NUMBERED_SITES = re.compile(
    r"(?:\w+ )?(?:site|station|location|tank|pond|raceway|estanque|bassin|kar) ?(?:no|number|id|code|name)?"
)
_LATER = re.compile(r"\b(?:analy|receiv|report|enter|prep|extract|calibrat)")  # than the sampling
_CORRECTED = re.compile(r"\b(?:adj|adjusted|corrected|corr|local)\b")
_MOST_OTHER_RESULTS = 100_000  # in a longer record, only the columns that an index knows are taken


def _words(header: str) -> str:
    return plain(re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", header))


def source_roles(sheet: Sheet) -> Roles:
    """The roles of an agency's columns; nothing for any other sheet."""
    meanings = portal.meanings(sheet.headers) or bc_ems.meanings(sheet.headers)
    names = {"clock": CLOCK, "zone": "utc_offset"}
    return {place: names.get(meaning, meaning) for place, meaning in meanings.items()}


def _named_role(sheet: Sheet, place: int) -> str:
    header, cells = sheet.headers[place], sheet.columns[place]
    if header == PARAMETER_NAME:
        return "parameter"
    if re.fullmatch(_LIMIT, _words(split_unit(header)[0])):
        return "detection_limit"
    if sheet.kinds[place] == "text" and (texts := set(cells) - {""}) & _SIGNS and max(map(len, texts)) <= 3:
        return "qualifier"
    if re.fullmatch(r"qc|qa|qa ?qc", _words(header)):  # it holds either kinds of sample or verdicts
        return "sample_type" if re.search(r"(?i)blank|spike|dup", " ".join(set(cells))) else "qualifier"
    role = next((role for role, pattern in _HEADERS.items() if re.fullmatch(pattern, _words(header))), "")
    is_number = sheet.kinds[place] == "number" and not set(cells) <= {"", "0", "1"}
    return "" if is_number and role != "utc_offset" else role


def _merged(given: Mapping[int, str], guessed: Mapping[int, str]) -> Roles:
    """A guess never takes a given column, or a role that only one column can have and one already has."""
    roles = dict(given)
    for place, role in guessed.items():
        if role and place not in roles and (role in REPEATABLE or role not in roles.values()):
            roles[place] = role
    return roles


def _holds_results(sheet: Sheet, place: int) -> bool:
    """A named parameter needs only one number among its words; any other column, mostly numbers."""
    if sheet.kinds[place] in ("empty", "date"):
        return False
    texts = [text for text in set(sheet.columns[place][:5_000]) if not is_missing(text)]
    numbers = sum(bool(re.match(r"[<>≤≥~]?=? ?[-+−]?[.,]?\d|(?i:n\.?d\.?|bdl)$", text)) for text in texts)
    if analyte_of(sheet.headers[place]):
        return bool(numbers) or sheet.kinds[place] == "number"
    mostly = sheet.kinds[place] == "number" or numbers > len(texts) / 2
    is_cadmium = substance_of(sheet.headers[place]) == "cadmium"  # elsewhere "cd" is the USGS's word for a code
    return mostly and (is_cadmium or not _HOUSEKEEPING.fullmatch(_words(sheet.headers[place])))


def superseded(sheet: Sheet, places: Collection[int]) -> dict[int, int]:
    """Each raw oxygen column, with the corrected one that a logger writes beside it in a like unit."""
    oxygen = {place: sheet.headers[place] for place in places if analyte_of(sheet.headers[place]) == "oxygen"}
    corrected = {
        is_percent(header): place for place, header in oxygen.items() if _CORRECTED.search(plain(header))
    }
    pairs = {
        place: corrected[is_percent(header)]
        for place, header in oxygen.items()
        if is_percent(header) in corrected and not _CORRECTED.search(plain(header))
    }
    # A correction that covers only part of the record cannot replace it.
    return {
        raw: new for raw, new in pairs.items() if sheet.columns[new].count("") <= sheet.columns[raw].count("")
    }


def _result_columns(sheet: Sheet, roles: Roles) -> list[int]:
    places = [
        place for place in range(len(sheet.headers)) if place not in roles and _holds_results(sheet, place)
    ]
    raw = superseded(sheet, places)
    places = [place for place in places if place not in raw]
    known = [place for place in places if analyte_of(sheet.headers[place])]
    return (
        known if known and (len(places) - len(known)) * len(sheet.row_numbers) > _MOST_OTHER_RESULTS else places
    )


def _names_parameters(sheet: Sheet, place: int) -> bool:
    names = set(sheet.columns[place][:2_000]) if sheet.kinds[place] == "text" else set()
    return len({analyte_of(name) for name in names} - {None}) >= 2


def _guessed(sheet: Sheet, roles: Roles, only: Collection[str]) -> Roles:
    """The general guess, but numbers under "Raceway flow" or "Tank 2" are not the names of sites.

    Of dates that it cannot choose between, such as when a sampler was set and lifted, the first is taken.
    """
    found = dict(guess_plan(sheet, SAMPLES, roles, only).roles)
    if "date" in only and "date" not in found.values():
        dates = [place for place, kind in enumerate(sheet.kinds) if kind == "date" and place not in found]
        found |= dict.fromkeys([p for p in dates if not _LATER.search(_words(sheet.headers[p]))][:1], "date")
    return {
        place: role
        for place, role in found.items()
        if role != "site"
        or place in roles
        or sheet.kinds[place] != "number"
        or _NUMBERED_SITES.fullmatch(_words(sheet.headers[place]))
    }


def _long_roles(sheet: Sheet, roles: Roles, only: Collection[str] | None) -> Plan:
    wanted = [role for role in SAMPLES.roles if role != "utc_offset"]
    plan = Plan(_guessed(sheet, roles, wanted if only is None else (*only, "value", "unit")))
    if "value" in plan.roles.values() or only is not None:
        return plan
    free = [
        place for place in range(len(sheet.headers)) if place not in plan.roles and _holds_results(sheet, place)
    ]
    if len(free) == 1:
        return Plan({**plan.roles, free[0]: "value"})
    return plan if "site" in plan.roles.values() else Plan({**plan.roles, **dict.fromkeys(free, BY_SITE)})


def _is_unit(sheet: Sheet, place: int) -> bool:
    """Numbers under "pH (std units)" are results."""
    return (
        place < len(sheet.headers)
        and bool(re.fullmatch(r"(?:.* )?units?(?: \d+)?", _words(sheet.headers[place])))
        and not _holds_results(sheet, place)
    )


def _wide_roles(sheet: Sheet, roles: Roles) -> Plan:
    """A unit is that of the column before it. A limit could be any parameter's, so it is not taken."""
    results = {place: BY_PARAMETER for place, header in enumerate(sheet.headers) if analyte_of(header)}
    held = results | roles
    found = _guessed(sheet, held, ("site", "date"))
    found = {place: role for place, role in found.items() if place in roles or place not in results}
    places = _result_columns(sheet, found)
    beside = range(len(sheet.headers)) if len(places) == 1 else [place + 1 for place in places]
    units = {place: "unit" for place in beside if place not in found and _is_unit(sheet, place)}
    return Plan(found | dict.fromkeys(places, BY_PARAMETER) | units)


def guess_roles(sheet: Sheet, given: Mapping[int, str], only: Collection[str] | None) -> Plan:
    """Columns that change a result's meaning are looked for even when `only` names the other roles."""
    if known := source_roles(sheet):
        return Plan(_merged(given, known))
    roles = _merged(given, {place: _named_role(sheet, place) for place in range(len(sheet.headers))})
    if "parameter" not in roles.values():
        named = guess_plan(sheet, SAMPLES, roles, ("parameter",)).columns_of("parameter")
        places = [place for place in named if sheet.kinds[place] != "number"] or [
            place
            for place in range(len(sheet.headers))
            if place not in roles and _names_parameters(sheet, place)
        ]
        roles |= dict.fromkeys(places[:1], "parameter")
    if {"parameter", "value"} & set(roles.values()):
        return _long_roles(sheet, roles, only)
    for_all = ("qualifier", "sample_type", "medium", "utc_offset")
    return _wide_roles(
        sheet, {place: role for place, role in roles.items() if place in given or role in for_all}
    )
