"""The import dialog's work, done off the GUI thread."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from core.base.errors import InputError
from core.base.figure import Figure
from core.base.view import ReadBack
from core.project import Project
from core.project.analyses import reader_for
from core.project.editing import with_imported
from core.project.outcome import read_back
from core.tables.choosing import Found, find_data
from core.tables.grid import Source
from core.tables.imported import Imported
from core.tables.plan import Plan


@dataclass(frozen=True)
class Checked:
    """The import, and the project as it would be after it."""

    imported: Imported
    project: Project
    told: ReadBack | None = None
    figure: Figure | None = None  # the read-back's, worked out here to spare the GUI thread
    doubt: InputError | None = None


def find(
    open_source: Callable[[], Source], paths: list[str], *, sheet_name: str, header_row: int | None
) -> Iterator[Found]:
    readers = {path: reader_for(path) for path in paths}
    yield find_data(open_source(), readers, sheet_name=sheet_name, header_row=header_row)


def guess_again(
    found: Found, holds: Mapping[int, str], *, row_kind: str, given: Mapping[int, str], kept: Plan
) -> Iterator[Found]:
    """A new guess, with the roles in `given` ("" for none) and the filters in `kept` left as they are."""
    fixed = {index: role for index, role in given.items() if role}
    plan = reader_for(found.path).guess(found.sheet.renamed(holds), fixed, row_kind=row_kind)
    roles = {index: role for index, role in plan.roles.items() if given.get(index) != ""}
    plan = replace(plan, roles=roles, filters={**plan.filters, **kept.filters}, conditions=kept.conditions)
    yield replace(found, plan=plan)


def check(
    project: Project, found: Found, *, holds: Mapping[int, str], settings: Mapping[str, Any]
) -> Iterator[Checked]:
    imported = reader_for(found.path).take(
        found.sheet.renamed(holds), found.plan, project.shown_units(found.path)
    )
    imported = replace(imported, settings={**imported.settings, **settings})
    project = with_imported(project, found.path, imported)
    try:
        told = read_back(project, found.path)
        yield Checked(imported, project, told=told, figure=told.figure if told else None)
    except InputError as doubt:
        yield Checked(imported, project, doubt=doubt)
