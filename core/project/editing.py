"""Applying an edit to the baseline or to a scenario."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any

from msgspec.structs import replace

from core.base.errors import InputError
from core.base.fields import declaration_at, declared, value_at, with_value, with_values
from core.base.page import Action
from core.base.parameters import NUMERIC_KINDS, Group, Param
from core.base.table import Table
from core.base.wording import quoted
from core.project.analyses import ANALYSES
from core.project.basis import basis_of_values
from core.project.borrowing import as_lent, default_lender, is_assumed, lender_of, mark_on, relabelled
from core.project.model import BASELINE, DEFAULTS, Mark, Project, all_paths, table_paths
from core.project.scenarios import find_scenario, under, with_scenario
from core.tables.cells import read_typed

if TYPE_CHECKING:
    from core.tables.imported import Imported

_SHARED = tuple(
    f"{analysis.key}.{path}" for analysis in ANALYSES.values() for path in analysis.same_in_all_scenarios
)


def _differences(old: Any, new: Any, prefix: str) -> Iterator[tuple[str, Any]]:
    """An edit shares whatever it does not change, so only the groups that it made are looked into."""
    owner: type = type(new)
    for name, declaration in declared(owner).items():
        before, after = getattr(old, name), getattr(new, name)
        if before is after:
            continue
        if isinstance(declaration, Group):
            yield from _differences(before, after, f"{prefix}{name}.")
        elif before != after:
            yield prefix + name, after


def changed_values(old: Project, new: Project) -> dict[str, Any]:
    return dict(_differences(old, new, ""))


def edited(project: Project, values: Mapping[str, Any], scenario: str = BASELINE) -> Project:
    """The project with values set by path, such as `{"gas.pool.tdg": 120}`, and whatever follows from them.

    A value that is set is the user's, even if it is the same as the example's that it replaces.
    """
    return _committed(project, scenario, _with_consequences(project, values, scenario))


def _with_consequences(project: Project, values: Mapping[str, Any], scenario: str) -> dict[str, Any]:
    for path in values:
        if path not in all_paths():
            raise InputError(f"A project has no setting {quoted(path)}.")
    old = under(project, scenario)
    new = with_values(old, dict(values))
    for key, analysis in ANALYSES.items():
        if getattr(new, key) is not getattr(old, key):
            new = with_value(new, key, analysis.after_edit(getattr(old, key), getattr(new, key)))
    return changed_values(old, new) | {path: value_at(new, path) for path in values}


def _users_mark(path: str, value: Any) -> Mark | None:
    """Only a value that would pass for a borrowed or an assumed default needs one."""
    param = declaration_at(DEFAULTS, path)
    is_labelled = isinstance(param, Param) and (param.assumed or default_lender(path))
    return Mark(value) if is_labelled and value == value_at(DEFAULTS, path) else None


def _committed(
    project: Project, name: str, values: dict[str, Any], marks: Mapping[str, Mark | None] | None = None
) -> Project:
    """Values are the user's, but for those in `marks`, where None leaves a value to speak for itself."""
    values = {path: relabelled(path, value) for path, value in values.items()}
    given = {path: _users_mark(path, value) for path, value in values.items()} | dict(marks or {})
    made = {path: mark for path, mark in given.items() if mark}

    def remaining(held: dict[str, Any]) -> dict[str, Any]:
        return {path: entry for path, entry in held.items() if path not in values}

    if name == BASELINE:
        return replace(
            with_values(project, values),
            drafts=remaining(project.drafts),
            marks=remaining(project.marks) | made,
        )
    project = _committed(project, BASELINE, {path: values[path] for path in values if path in _SHARED})
    scenario = find_scenario(project, name)

    def differs(path: str, value: Any) -> bool:
        if value != value_at(project, path) or path in project.drafts:
            return True
        if isinstance(value, Table):
            return path in made and path not in project.marks
        if marks and path in marks:
            return given[path] != mark_on(project, path)
        return bool(lender_of(project, path)) or is_assumed(project, path)

    changes = {
        path: value
        for path, value in (scenario.changes | values).items()
        if path not in values or differs(path, value)
    }
    lent = {path: mark for path, mark in made.items() if path in changes and mark.lender}
    scenario = replace(
        scenario, changes=changes, drafts=remaining(scenario.drafts), marks=remaining(scenario.marks) | lent
    )
    return with_scenario(project, name, scenario)


def with_lent(project: Project, values: Mapping[str, Any], lender: str, scenario: str = BASELINE) -> Project:
    """Set values that are an example's, and that the user has asked for."""
    marks = {
        path: Mark(None, lender)
        if isinstance(value, Table)
        else Mark(value, (value == value_at(DEFAULTS, path) and default_lender(path)) or lender)
        for path, value in values.items()
    }
    return _committed(project, scenario, dict(values), marks)


def with_defaults(project: Project, paths: Iterable[str], scenario: str = BASELINE) -> Project:
    """Put parameters back as they started, and so back to being an example's if they were."""
    defaults = {path: value_at(DEFAULTS, path) for path in paths}
    current = under(project, scenario)
    marks: dict[str, Mark | None] = dict.fromkeys(defaults)
    for path in filter(default_lender, defaults):
        # A scenario's change would pass for the user's; and an example that was asked for stays on show.
        was_asked_for = (mark := mark_on(current, path)) and mark.lender and project.starts_empty
        if was_asked_for or (scenario != BASELINE and not lender_of(project, path)):
            marks[path] = Mark(defaults[path], default_lender(path))
    return _committed(project, scenario, _with_consequences(project, defaults, scenario), marks)


def as_baseline(project: Project, paths: Iterable[str], scenario: str) -> Project:
    """Drop a scenario's own values, and whatever followed from them."""
    dropped = _with_consequences(project, {path: value_at(project, path) for path in paths}, scenario)
    own = find_scenario(project, scenario)
    changes = {
        path: value
        for path, value in (own.changes | dropped).items()
        if path not in dropped or value != value_at(project, path)
    }
    drafts = {path: text for path, text in own.drafts.items() if path not in dropped}
    marks = {path: mark for path, mark in own.marks.items() if path not in dropped}
    return with_scenario(project, scenario, replace(own, changes=changes, drafts=drafts, marks=marks))


def _changes(project: Project, analysis: str, change: Callable[[Any], Any], scenario: str) -> dict[str, Any]:
    old = under(project, scenario)
    return changed_values(old, with_value(old, analysis, change(getattr(old, analysis))))


def transformed(
    project: Project, analysis: str, change: Callable[[Any], Any], scenario: str = BASELINE
) -> Project:
    """Apply a function of one analysis's inputs as an edit. What it puts back to a default is no one's."""
    values = _changes(project, analysis, change, scenario)
    restored = [path for path, value in values.items() if value == value_at(DEFAULTS, path)]
    return _committed(project, scenario, values, dict.fromkeys(restored))


def _lender_behind(project: Project, analysis: str, action: Action) -> str:
    """The preset that an action is, or the example whose records it works from."""
    pages = ANALYSES[analysis].pages
    if any(action in page.presets for page in pages):
        return action.label if action.lends else ""
    if action.of_project:
        return ""
    page = next((page for page in pages if action in page.sections and table_paths(page)), pages[0])
    basis = basis_of_values([page], project)
    return lender_of(project, basis.paths[0]) if basis.kind == "example" else ""


def with_action(project: Project, analysis: str, action: Action, scenario: str = BASELINE) -> Project:
    """What an action works out from an example is the example's too."""
    whole = under(project, scenario)

    def change(inputs: Any) -> Any:
        return action.change(whole if action.of_project else inputs)

    values = _changes(project, analysis, change, scenario)
    if not (lender := _lender_behind(whole, analysis, action)):
        changed = _committed(project, scenario, values)
        for path, value in values.items() if project.starts_empty else ():
            if isinstance(value, Table) and (lent_by := lender_of(under(changed, scenario), path)):
                changed = with_lent(changed, {path: value}, lent_by, scenario)  # it has now been asked for
        return changed
    for path, value in values.items():
        # A list of presets that gains a row keeps its own label.
        if isinstance(value, Table) and len(value) and value.source != value_at(whole, path).source:
            values[path] = as_lent(value, lender)
    return with_lent(project, values, lender, scenario)


def with_import(project: Project, path: str, table: Table, scenario: str = BASELINE) -> Project:
    """Replace a table, and reset the settings that described the old one."""
    analysis, _, name = path.partition(".")
    return transformed(
        project,
        analysis,
        lambda inputs: ANALYSES[analysis].after_import(with_value(inputs, name, table), name),
        scenario,
    )


def with_imported(project: Project, path: str, imported: "Imported", scenario: str = BASELINE) -> Project:
    """The same, with the settings that the sheet itself gave."""
    analysis = path.partition(".")[0]
    settings = {f"{analysis}.{name}": value for name, value in imported.settings.items()}
    return edited(with_import(project, path, imported.table, scenario), settings, scenario)


def typed_value(text: str, param: Param, shown: Mapping[str, str]) -> Any:
    """What a parameter would hold for this text. Raises ValueError if it cannot hold it at all."""
    value = read_typed(text, param, shown)
    if value is None and (text.strip() or not param.blank):
        raise ValueError(text)
    unreadable = isinstance(value, str) and param.kind in (*NUMERIC_KINDS, "flag")
    if unreadable or (
        param.kind == "whole" and isinstance(value, float) and not (value.is_integer() and abs(value) < 1e15)
    ):
        raise ValueError(text)
    return int(value) if param.kind == "whole" and value is not None else value


def with_typed(project: Project, path: str, text: str, scenario: str = BASELINE) -> Project:
    """Set a parameter from text. What cannot be read is kept as a draft, so that nothing typed is lost."""
    try:
        value = typed_value(text, declaration_at(project, path), project.shown_units(path))
    except ValueError:
        if scenario == BASELINE:
            return replace(project, drafts=project.drafts | {path: text.strip()})
        own = find_scenario(project, scenario)
        return with_scenario(project, scenario, replace(own, drafts=own.drafts | {path: text.strip()}))
    return edited(project, {path: value}, scenario)
