"""Checking the counts that were read against the totals that the sheet has beside them."""

import numpy as np

from core.base.wording import counted, quoted
from core.tables.cells import header_words
from core.trial.columns import DEATH_COUNTS
from core.trial.sheets.headings import are_tanks
from core.trial.sheets.layouts import wide_holds
from core.trial.sheets.margins import names_the_dead, names_the_end, numbers
from core.trial.sheets.reshaping.work import Work
from core.trial.sheets.tanks_across import TanksAcross

_LEFT_ALIVE = {"sampled", "escaped", "culled", "missing"}


def note_slips(work: Work) -> None:
    sheet, places, holds = work.sheet, work.block(), wide_holds(work.roles.values())
    if holds not in DEATH_COUNTS:
        return
    if isinstance(sheet, TanksAcross):
        checks, margins = sheet.checks(places), sheet.margins(places)
        stocked = numbers([sheet.stocked.get(place, "") for place in places])
        tanks = [f"for {quoted(sheet.headers[place])}" for place in places]
    elif work.place("time") is None and not are_tanks([sheet.headers[place] for place in places]):
        checks, total = work.checks(), work.place("total")
        free = (place for place in range(len(sheet.headers)) if place not in work.roles)
        margins = {
            sheet.headers[p]: numbers(sheet.columns[p]) for p in free if sheet.headers[p] not in work.used
        }
        stocked = np.array([np.nan]) if total is None else numbers(sheet.columns[total])
        tanks = [f"on row {number}" for number in sheet.row_numbers]
    else:
        return
    for label, values in margins.items():
        if _LEFT_ALIVE & set(header_words(label)) and np.nansum(values) > 0:
            work.notes.append(
                f"The fish under {quoted(label)} have no time, and count as survivors to the end. "
                "The share dead may be too low."
            )
    meaning = "new_dead" if holds == "dead" and len(checks.deaths) == 1 else holds
    if meaning in checks.deaths and not np.isnan(stocked).all():
        work.used += [label for label in margins if names_the_dead(label) or names_the_end(label)]
    for label, found in checks.slips(margins, stocked, meaning):
        first, *others = np.flatnonzero(~np.isnan(found))
        more = f" They differ in {counted(len(others), 'more tank')}." if others else ""
        work.notes.append(
            f"{quoted(label)} is {margins[label][first]:g} {tanks[first]}, but the checks make it "
            f"{found[first]:g}.{more} The checks are used: look for a slip, or for fish that were lost."
        )
