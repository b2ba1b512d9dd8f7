"""A block of like columns, as a row for each of its cells."""

from collections import Counter
from dataclasses import replace

from msgspec.structs import replace as with_fields

from core.base.errors import InputError
from core.base.parameters import Column, Wide
from core.base.table import Cell, Table, TableColumn
from core.base.units import ShownUnits
from core.base.wording import listed, quoted
from core.tables.cells import header_words
from core.tables.importer import Imported
from core.tables.plan import WIDE
from core.trial.columns import DOSES, FATES, GROUPINGS, LABELS
from core.trial.dose_words import is_dose, names_a_dose
from core.trial.sheets.dose_headings import are_doses, doses_and_tanks
from core.trial.sheets.headings import are_tanks, stocks_and_tanks, times_in
from core.trial.sheets.layouts import wide_holds
from core.trial.sheets.reshaping.doses import as_numbers
from core.trial.sheets.reshaping.work import Work, run
from core.trial.sheets.tanks_across import TanksAcross
from core.trial.sheets.times import THE_HEADERS, read_times

_FAMILY_WORDS = {"family", "fam", "cross"}
_HEADING = Column("Heading", "", kind="label", role="heading")


def made_long(work: Work, shown: ShownUnits) -> Imported:
    places, holds = work.block(), wide_holds(work.roles.values())
    headers = [work.sheet.headers[place] for place in places]
    held = set(work.roles.values())
    if {"time", "date"} & held or holds == "value" or are_tanks(headers):
        by_heading = _of_tanks(work, places, headers)
    else:
        by_heading = _of_checks(work, headers)
        _tell_rows_apart(work, holds)
    work.roles |= dict.fromkeys(places, f"{WIDE}0")
    if are_doses(headers):  # or the unit that ends a header would be taken for that of its counts
        names = (f"{own} tank" if own in headers else own for own in work.sheet.headers)
        work.sheet, headers = replace(work.sheet, headers=tuple(names)), [f"{own} tank" for own in headers]
    brought = tuple(
        replace(c, needed_unless=()) if by_heading.keys() & {*LABELS, *DOSES} - {"tank"} else c
        for c in work.spec.columns
    )
    spec = replace(work.spec, columns=(*brought, _HEADING), wide=(Wide("", across="heading", values=holds),))
    imported = run(work, spec, shown)
    index = {header: place for place, header in enumerate(headers)}
    heading = [index[str(cell)] for cell in imported.table.cells("heading")]
    columns = [
        column
        for column in imported.table.columns
        if column.role != "heading" and column.role not in by_heading
    ]
    columns += [
        TableColumn(role, "", tuple(cells[place] for place in heading)) for role, cells in by_heading.items()
    ]
    # With no header of its own, a result would be called an ET50.
    columns = [with_fields(own, header="Result") if own.role == holds == "value" else own for own in columns]
    columns.sort(key=lambda column: work.spec.roles.index(column.role))
    return replace(imported, table=Table(source=imported.table.source, columns=tuple(columns)))


def _of_checks(work: Work, headers: list[str]) -> dict[str, tuple[Cell, ...]]:
    times = read_times(times_in(headers), THE_HEADERS)
    role = "date" if times.is_dated else "time"
    cells = work.read(times.texts, role, THE_HEADERS)
    if twice := [header for header, cell in zip(headers, cells, strict=True) if cells.count(cell) > 1]:
        raise InputError(f"{work.sheet.name}: {listed(map(quoted, twice))} are the same check.")
    work.notes += times.notes if times.is_dated else []
    if times.unit:
        work.settings["trial.time_unit"] = times.unit
    return {role: cells}


def _tell_rows_apart(work: Work, holds: str) -> None:
    """A row of a wide sheet is one fish or one tank, whatever its labels. Its cells must stay together."""
    sheet, tag = work.sheet, work.place("fish_id")
    labels = [
        sheet.columns[place] for place, role in work.roles.items() if role in (*LABELS, *DOSES, "fish_id")
    ]
    rows_of = Counter(zip(*labels, strict=True))
    by_row = [f"row {number}" for number in sheet.row_numbers]
    is_repeated = len(rows_of) < len(by_row)
    if holds in FATES and tag is None:
        work.add("fish_id", "Row", by_row)
    elif holds in FATES and tag is not None and (is_repeated or not all(sheet.columns[tag])):
        work.rewrite(
            tag, [f"{own} ({row})".strip() for own, row in zip(sheet.columns[tag], by_row, strict=True)]
        )
    elif is_repeated and work.place("tank") is None:
        work.add("tank", "Row", by_row)
        work.notes.append("Each row is taken as a tank of its own.")
    elif is_repeated and tag is None and 2 * sum(count > 1 for count in rows_of.values()) >= len(rows_of):
        work.add("fish_id", "Row", by_row)
        work.notes.append("Rows of the same tank are added up.")


def _labels_in_headers(work: Work, places: list[int], headers: list[str]) -> list[dict[str, str]]:
    across, held = work.sheet if isinstance(work.sheet, TanksAcross) else None, set(work.roles.values())
    if across and all(place in across.labels for place in places) and not held & {*GROUPINGS}:
        return [across.labels[place] for place in places]
    is_titled = across and names_a_dose(across.title) and all(is_dose(h.partition(" [")[0]) for h in headers)
    if not held & {*DOSES} and (are_doses(headers) or is_titled):
        labels = doses_and_tanks(headers)
        names_replicates = len({own["tank"] for own in labels}) > 1
        if "tank" in held and names_replicates:
            raise InputError(f"{work.sheet.name}: both the headers and a column name the tanks. Use only one.")
        is_timed = bool(held & {"time", "date"})
        dropped = held | (set() if names_replicates or is_timed else {"tank"})
        work.notes.append(f"The headers give each column's dose, as {quoted(headers[-1])} does.")
        return [{role: text for role, text in own.items() if role not in dropped} for own in labels]
    if held & {*GROUPINGS, "treatment", *DOSES}:
        return [{"tank": header} for header in headers]
    labels = stocks_and_tanks(headers, work.plan.answers)
    if all(_FAMILY_WORDS & set(header_words(own["group"])) for own in labels):
        return [{"family" if role == "group" else role: text for role, text in own.items()} for own in labels]
    work.notes.append(
        f"{quoted(headers[0])} is stock {quoted(labels[0]['group'])}, "
        f"tank {quoted(labels[0]['tank'])}, and so on."
        if "tank" in labels[0]
        else "Each column is taken as a stock of its own. For replicates, "
        "write headers such as Cedar 1 and Cedar 2."
    )
    return labels


def _of_tanks(work: Work, places: list[int], headers: list[str]) -> dict[str, tuple[Cell, ...]]:
    across = work.sheet if isinstance(work.sheet, TanksAcross) else None
    labels, found = _labels_in_headers(work, places, headers), {}
    for role in labels[0]:
        texts = [own[role] for own in labels]
        if role in DOSES:
            if across and (unit := across.dose_unit):
                work.settings["trial.dose_unit"] = unit
            texts = as_numbers(work, texts, "the header")
        found[role] = work.read(texts, role, "the header")
    if across and across.stocked and work.place("total") is None:
        found["total"] = work.read(
            [across.stocked.get(place, "") for place in places], "total", "the fish at the start"
        )
    return found
