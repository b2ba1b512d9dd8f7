"""The order in which a sheet is put in plain form and read."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from core.base.errors import InputError
from core.base.parameters import TableSpec
from core.base.units import ShownUnits
from core.base.wording import listed
from core.tables.cells import header_words
from core.tables.importer import Imported
from core.tables.plan import WIDE, Plan, missing_roles
from core.tables.sheet import Sheet
from core.trial.sheets.reshaping import survivors
from core.trial.sheets.reshaping.counts import add_picks, blank_unchecked, split_fractions, split_tank_names
from core.trial.sheets.reshaping.doses import plain_doses
from core.trial.sheets.reshaping.fates import plain_fates
from core.trial.sheets.reshaping.last_check import add_last_check
from core.trial.sheets.reshaping.long_form import made_long
from core.trial.sheets.reshaping.slips import note_slips
from core.trial.sheets.reshaping.tags import tell_fish_apart
from core.trial.sheets.reshaping.times import given_limits, plain_times
from core.trial.sheets.reshaping.work import Work, run
from core.trial.sheets.tanks_across import TanksAcross

_CONDITIONS = {
    "temperature",
    "temp",
    "dose",
    "conc",
    "concentration",
    "treatment",
    "salinity",
    "tdg",
    "experiment",
    "trial",
    "pathogen",
    "species",
    "population",
    "stock",
}
_MOST_LEVELS = 12


def read_sheet(
    sheet: Sheet, spec: TableSpec, plan: Plan, shown: ShownUnits, *, named: Collection[int]
) -> Imported:
    """`named` are the columns whose roles the user gave."""
    work = Work(sheet, spec, plan, dict(plan.roles))
    if len({role for role in work.roles.values() if role.startswith(WIDE)}) > 1:
        raise InputError("The columns of one block must all have the same role.")
    _pooled_conditions(work)
    blank_unchecked(work)
    add_picks(work)
    add_last_check(work, named)
    note_slips(work)
    survivors.from_last_column(work)
    survivors.from_last_rows(work)
    given_limits(work)
    split_fractions(work)
    split_tank_names(work)
    plain_doses(work)
    plain_times(work)
    plain_fates(work, named)
    survivors.from_odd_times(work)
    _require_outcome(work)
    tell_fish_apart(work, named)
    imported = made_long(work, shown) if work.block() else run(work, spec, shown)
    return replace(
        imported,
        notes=[*imported.notes, *work.notes],
        used=tuple(work.used),
        settings=work.settings,
        assumptions=(*imported.assumptions, *work.assumptions),
    )


def _require_outcome(work: Work) -> None:
    """Said in a sentence, as there are too many roles to list."""
    if work.roles and not work.block() and missing_roles(work.spec, replace(work.plan, roles=work.roles))[1:]:
        raise InputError(
            f"{work.sheet.name}: no column was found for the result: a Measurement, such as a weight; "
            "whether or "
            f"when each fish died; or a count of the dead. Its columns are {listed(work.sheet.headers, 20)}.",
            column="value",
        )


def _pooled_conditions(work: Work) -> None:
    """An unused column of a few temperatures or doses means that several trials are being read as one."""
    if isinstance(work.sheet, TanksAcross):
        return
    pooled = []
    for place, (header, cells) in enumerate(zip(work.sheet.headers, work.sheet.columns, strict=True)):
        if place not in work.roles and _CONDITIONS & set(header_words(header)):
            levels = len(set(cells) - {""})
            is_few = 1 < levels <= min(_MOST_LEVELS, len(cells) / 2)
            pooled += [header] if is_few and not _is_a_daily_reading(work, cells) else []
    if pooled:
        work.settings["trial.pooled"] = listed(pooled)


def _is_a_daily_reading(work: Work, cells: Sequence[str]) -> bool:
    """One value for each check, which changes while the tanks stay the same."""
    time, tank = work.place("time"), work.place("tank")
    if time is None or tank is None:
        return False
    times, tanks = work.sheet.columns[time], work.sheet.columns[tank]
    checked_together = len(set(zip(times, tanks, strict=True))) == len(set(times)) * len(set(tanks))
    return checked_together and len(set(zip(times, cells, strict=True))) == len(set(times))
