"""Which table a dropped file is for."""

import re
from collections import Counter
from collections.abc import Sequence

from core.base.errors import InputError
from core.base.fields import declaration_at
from core.base.progress import steps
from core.project.analyses import reader_for
from core.project.borrowing import is_records
from core.project.model import DEFAULTS, all_paths
from core.tables.choosing import Found, find_data
from core.tables.grid import Source
from core.trial.columns import COUNTS, FATES
from core.water_quality.naming import analyte_of

_GAS_RECORD = "gas.record"
_OF_BROODS = "of broods"  # stands for a role: without it, counts by age are a year's run
_OF_WATER = "of water"  # likewise: most of the numbers are parameters of water
_NOT_OF_WATER = "not of water"  # "uM" is a concentration there, and elsewhere unmarked fish
_OF_A_ROUND = "of a round"  # likewise: no place has enough readings to be a record
_MOST_IN_A_ROUND = 3
_RACK_HEADER = re.compile(r"\b(?:fe)?males\b", re.IGNORECASE)  # counts of fish, not their names
_BROOD_HEADER = re.compile(r"recruit|brood|^r\d$", re.IGNORECASE)

# Many tables can make something of a date and a column of numbers. These are the roles that only a table's
# own kind of file has: one of each set must be there. Where several tables find theirs, the earlier wins.
_TELLING_ROLES: tuple[tuple[str, tuple[set[str], ...]], ...] = (
    ("water_quality.samples", ({"parameter"}, {"detection_limit", "lower_limit", "upper_limit"})),
    ("gas.meter", ({"kind", "depth_ft"},)),
    ("bioassay.data", ({"dose"}, {"total", "event", "survived", "survivors", "dead_share", "surviving_share"})),
    ("gas.meter", ({_OF_A_ROUND},)),
    ("gas.record", ()),
    ("gas.meter", ()),
    ("heritability.pedigree", ({"animal"},)),
    ("heritability.data", ({"sire", "dam", "family"},)),
    ("hatchery_wild.records", ({_NOT_OF_WATER},)),
    ("heritability.data", ({"fish_id"},)),
    ("bioassay.data", ({"group"}, {"tank"}, {"dead", "survivors"}, {"total"})),
    ("life_cycle.broods", ({_OF_BROODS}, {"spawners", "females"})),
    ("hatchery.observed", ({"year", "brood_year"},)),
    ("bioassay.data", ({"group"},)),
    ("water_quality.samples", ({_OF_WATER},)),
    ("bioassay.data", ({"dose"},)),
)
_BROOD_TOTALS = {"brood_year", "spawners", "stock"}
# Tables that can each make good use of the other's files.
_KINDRED = (
    {"heritability.data", "bioassay.data"},
    {"hatchery.observed", "life_cycle.broods"},
    {"gas.meter", "gas.record"},
    {"gas.record", "water_quality.samples"},
)


def _tried(source: Source, path: str) -> Found | None:
    try:
        return find_data(source, {path: reader_for(path)})
    except InputError:
        return None


def _fits(found: Found) -> bool:
    return reader_for(found.path).fits(found.sheet, found.plan)


def _closeness(found: Found) -> int:
    """A trial with nothing of parents in it is one of stocks."""
    if found.path == "heritability.data" and not _roles(found) & {"sire", "dam", "family", "fish_id"}:
        return 0
    return reader_for(found.path).closeness(found.sheet, found.plan)


def _roles(found: Found) -> set[str]:
    headers, kinds = found.sheet.headers, found.sheet.kinds
    is_yearly = any("year" in header.lower() for header in headers)
    roles = {
        role
        for place, role in found.plan.roles.items()
        if not (role in ("sire", "dam") and is_yearly and _RACK_HEADER.search(headers[place]))
    }
    if "recruits" in roles or any(map(_BROOD_HEADER.search, headers)):
        roles.add(_OF_BROODS)
    numbers = [header for header, kind in zip(headers, kinds, strict=True) if kind == "number"]
    is_water = 3 * sum(analyte_of(header) is not None for header in numbers) > 2 * len(numbers)
    roles.add(_OF_WATER if is_water else _NOT_OF_WATER)
    for place in found.plan.columns_of("name"):
        if max(Counter(found.sheet.columns[place]).values(), default=0) <= _MOST_IN_A_ROUND:
            roles.add(_OF_A_ROUND)
    return roles


def _rank(found: Found) -> tuple[bool, int]:
    roles = _roles(found)
    telling = (
        place
        for place, (path, wanted) in enumerate(_TELLING_ROLES)
        if path == found.path and all(roles & some for some in wanted)
    )
    is_known = reader_for(found.path).known_source(found.source.grid(found.sheet_name))
    return not is_known, next(telling, len(_TELLING_ROLES))


def _is_gas_file_without_gas(found: Found) -> bool:
    """A dam's flow and spill are no water samples. The gas record can say what the download lacks."""
    return (
        found.path == "water_quality.samples"
        and "parameter" not in found.plan.roles.values()
        and not any(map(analyte_of, found.sheet.headers))
        and reader_for(_GAS_RECORD).known_source(found.source.grid(found.sheet_name)) is not None
    )


def _stays(path: str, fitting: list[Found]) -> bool:
    """A page keeps a file that it can read, unless the file is plainly of another kind."""
    best = fitting[0]
    if (own := next((found for found in fitting if found.path == path), None)) is None:
        return False
    if path == "bioassay.data" and _roles(own) & {*FATES, *COUNTS}:
        return True  # a trial's log may hold the gas or the oxygen too
    has_only_totals = path == "hatchery.observed" and set(own.plan.roles.values()) <= _BROOD_TOTALS
    if has_only_totals and best.path == "life_cycle.broods":
        return False  # with no ages and no releases, a hatchery's pages can make nothing of it
    is_plain = _rank(best) < (True, len(_TELLING_ROLES))
    return not is_plain or any({path, best.path} <= kin for kin in (*_KINDRED, {path}))


def proposed_tables(source: Source, offered: Sequence[str] = ()) -> list[str]:
    """The path of every table of records that the file could be for, the likeliest first.

    `offered` are the tables that a page would suggest, its own first.
    """
    paths = [path for path in all_paths() if is_records(path) and declaration_at(DEFAULTS, path).needs_one_of]
    tried = sorted((found for path in steps(paths) if (found := _tried(source, path))), key=_rank)
    fitting = list(filter(_fits, tried))
    if offered and (not fitting or _stays(offered[0], fitting)):
        return list(offered)
    paths = list(offered) or paths
    if tried and not fitting:  # the table that knows most of its columns can best say what it lacks
        return list(dict.fromkeys((max(tried, key=_closeness).path, *paths)))
    if len(fitting) == 1 and _is_gas_file_without_gas(fitting[0]):
        return [_GAS_RECORD, *(path for path in paths if path not in (_GAS_RECORD, fitting[0].path))]
    return list(dict.fromkeys((*(found.path for found in fitting), *paths)))
