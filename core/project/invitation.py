"""The ways to start a page that has nothing to show."""

from dataclasses import dataclass

from core.base.errors import InputError
from core.base.fields import declaration_at, value_at
from core.base.page import Action, Page
from core.base.wording import quoted
from core.project.borrowing import default_lender, is_records, is_users, lender_of
from core.project.model import DEFAULTS, Project, everyday_paths, page_paths, table_paths


@dataclass(frozen=True, kw_only=True)
class Invitation:
    need: str  # what to give the page
    table: str  # the path of the table to import, if one would help
    example: str  # the label of a button that takes an example, if one would help
    presets: tuple[Action, ...]


def _table_wanted(page: Page, project: Project, lack: InputError) -> str:
    tables = table_paths(page)
    if lack.field in tables:
        return lack.field
    is_own = [path for path in tables if path.startswith(f"{page.analysis}.") and project.has_effect(path)]
    if lack.field and any(is_records(path) and is_users(project, path) for path in is_own):
        return ""  # the records are in, and a setting is wanted
    wanted = [path for path in is_own if is_records(path) or lender_of(project, path)]
    if page.starts_from:
        return "" if is_users(project, records := page.path_of(page.starts_from)) else records
    return min(wanted, key=lambda path: (path not in everyday_paths(page), not is_records(path)), default="")


def _need(page: Page, project: Project, table: str, lack: InputError) -> str:
    if lack.field and lack.field != table:
        also = f" Or bring in the table {quoted(project.label(table))}." if table else ""
        return lack.reason + also
    if not table:
        return "Type your own values on the left."
    spec = declaration_at(project, table)
    # An empty table on show has its help under it already.
    about = "" if table in everyday_paths(page) and not len(value_at(project, table)) else f" {spec.help}"
    if not lack.field and page.starts_from and table == page.path_of(page.starts_from):
        return f"Bring in the table {quoted(spec.label)} to describe your own stock.{about}"
    if not lack.field and is_records(table) and table in everyday_paths(page):
        return f"Bring in the table {quoted(spec.label)}, and type your own values on the left.{about}"
    if not lack.field:
        return f"Type your own values on the left, or bring in the table {quoted(spec.label)}.{about}"
    if len(value_at(project, table)) or not lack.reason.startswith("This table is empty"):
        return lack.reason
    return f"Bring in the table {quoted(spec.label)}, or type into it on the left.{about}"


def _next_step(page: Page) -> str:
    if page.starts_from:
        return "Your records are in. Fit the model to them:"
    return "Your records are in. Choose your species, to build the model on them:"


def _example_label(page: Page, project: Project) -> str:
    """A model's example goes by its name."""
    paths = (path for path in page_paths(page) if project.has_effect(path) and not is_users(project, path))
    first = next((path for path in paths if is_records(path) or default_lender(path)), "")
    name = lender_of(DEFAULTS, first) if first else ""
    return f"Use the example: {name}" if name else "Use an example"


def invitation_to(page: Page, project: Project, lack: InputError) -> Invitation:
    table = _table_wanted(page, project, lack)
    # An example never replaces the user's values, so it cannot supply what they lack.
    begun = (lack.field,) if lack.field in table_paths(page) else everyday_paths(page)
    is_blocked = bool(lack.field) and any(is_users(project, path) for path in begun)
    presets = tuple(preset for preset in page.presets if preset.offered(project))
    tables = (*table_paths(page), *([page.path_of(page.starts_from)] if page.starts_from else []))
    has_records = any(is_records(path) and is_users(project, path) for path in tables)
    if has_records and presets and lack.field not in table_paths(page):
        need = lack.reason if lack.field else _next_step(page)
        return Invitation(need=need, table="", example="", presets=presets)
    return Invitation(
        need=_need(page, project, table, lack),
        table=table,
        example=""
        if is_blocked or (has_records and (presets or lack.field))
        else _example_label(page, project),
        presets=presets,
    )
