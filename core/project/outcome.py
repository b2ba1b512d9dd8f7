"""Computing a page under a scenario. The window, the command line and the report all show the outcome."""

import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache, lru_cache
from typing import Any

from core.base.errors import InputError, NoData
from core.base.fields import value_at
from core.base.figure import Figure
from core.base.page import Page
from core.base.progress import checkpoint, steps
from core.base.view import ReadBack, View
from core.project.analyses import reader_for
from core.project.basis import Basis, basis_of_values
from core.project.links import as_analysed, check_drafts, follow_links, with_followed, within
from core.project.model import BASELINE, Project, page_paths, table_paths
from core.project.overlay import alone, overlaid
from core.project.scenarios import scenario_names, under

_WORTH_WAITING_S = 0.04  # any less, and curves that went and came back would only flicker
_reader_for = cache(reader_for)


@dataclass(frozen=True)
class Outcome:
    """A page's view, or the reason that it has none, with the values that links gave it."""

    view: View | None = None
    error: InputError | None = None
    linked: dict[str, Any] = field(default_factory=dict)
    read_backs: dict[str, ReadBack] = field(default_factory=dict)  # by the path of each table
    basis: Basis = field(default_factory=Basis)
    is_early: bool = False  # a fuller one will follow
    scenarios: Mapping[str, "Outcome"] = field(
        default_factory=dict
    )  # each one's own, if they are drawn together


@lru_cache(maxsize=16)
def _built(build: Callable[[Any], View], inputs: Any) -> View:
    return build(inputs)


def read_back(project: Project, path: str) -> ReadBack | None:
    """How the table at `path` is understood. Raises `InputError` if it is not."""
    analysis = path.partition(".")[0]
    with within(analysis):
        return _reader_for(path).read_back(getattr(project, analysis))


def read_backs(page: Page, project: Project) -> dict[str, ReadBack]:
    found = {}
    for path in table_paths(page):
        with suppress(InputError):  # the page gives the reason, if it needs the table
            if len(value_at(project, path)) and project.has_effect(path) and (told := read_back(project, path)):
                found[path] = told
    return found


def _outcome(page: Page, study: Project, scenario: str, build: Callable[[Any], View]) -> Outcome:
    checkpoint()
    linked: dict[str, Any] = {}
    project, paths = as_analysed(study, scenario), page_paths(page)
    basis = basis_of_values([page], under(study, scenario))
    try:
        with within(page.analysis):
            if basis.waiting:
                check_drafts(project, paths)
                raise NoData("Nothing has been entered on this page yet.")
            followed = follow_links(project, paths)
            linked = {path: value for found in followed for path, value in found.values.items()}
            check_drafts(project, paths)
            project = with_followed(project, followed)
            view = build(project) if page.of_project else _built(build, getattr(project, page.analysis))
    except InputError as error:
        error.__traceback__ = error.__cause__ = None  # their frames would keep whole tables alive
        return Outcome(
            error=error,
            linked=linked,
            read_backs={} if basis.waiting else read_backs(page, project),
            basis=Basis(waiting=basis.waiting) if isinstance(error, NoData) else basis,
        )
    cautions = (*view.cautions, *(caution for found in followed for caution in found.cautions))
    return Outcome(
        replace(view, cautions=cautions, notes=(*(found.note for found in followed), *view.notes)),
        linked=linked,
        read_backs=read_backs(page, project),
        basis=basis,
    )


def preview_page(page: Page, project: Project, scenario: str) -> Outcome:
    return _outcome(page, project, scenario, page.preview or page.view)


def _compares_scenarios(outcome: Outcome, project: Project) -> bool:
    if outcome.view is None or not project.scenarios or not project.overlay_scenarios:
        return False
    figures = (item for item in outcome.view.items if isinstance(item, Figure))
    return any(series.compared for figure in figures for series in figure.series)


def compute_page(page: Page, project: Project, scenario: str = BASELINE) -> Outcome:
    """The page under one scenario, with the other scenarios drawn on the figures that compare them."""
    return _with_others(_outcome(page, project, scenario, page.view), page, project, scenario)


def completed(preview: Outcome | None, page: Page, project: Project) -> Outcome:
    """As `compute_page`. The baseline's `preview_page`, if given, may be all that is needed."""
    if preview and (not page.preview or (preview.view and preview.view.is_final)):
        return _with_others(preview, page, project, BASELINE)
    return compute_page(page, project)


def data_figures(page: Page, project: Project, scenario: str) -> Iterator[Figure]:
    """The page's figure of the data alone, if it has one that can be drawn before its answer."""
    with suppress(InputError):  # the outcome gives the reason
        if page.data_figure and (figure := page.data_figure(getattr(under(project, scenario), page.analysis))):
            yield figure


def successive_outcomes(
    page: Page, project: Project, scenario: str, shown: Outcome | None = None
) -> Iterator[Outcome]:
    """What a window shows in turn, ending with `compute_page`'s outcome. `shown` is what it has now.

    First comes the page's preview, if it has one. Then comes this scenario: alone if the others will take long,
    and otherwise beside their curves as they are shown, which are only a moment out of date.
    """
    if page.preview:
        first = preview_page(page, project, scenario)
        if first.view and first.view.is_final and not _compares_scenarios(first, project):
            yield first
            return
        yield _early(first, project, scenario)
    started = time.perf_counter()
    outcome = _outcome(page, project, scenario, page.view)
    others_s = (time.perf_counter() - started) * len(project.scenarios)
    if _compares_scenarios(outcome, project):
        if others_s > _WORTH_WAITING_S:
            yield _early(outcome, project, scenario)
        elif shown and list(shown.scenarios) == scenario_names(project) and not page.preview:
            yield replace(_among(outcome, scenario, shown.scenarios), is_early=True)
    yield _with_others(outcome, page, project, scenario)


def _early(outcome: Outcome, project: Project, scenario: str) -> Outcome:
    """One scenario alone, with the name and the colour that it will have among the others."""
    outcome = replace(outcome, is_early=True)
    if not (view := outcome.view) or not _compares_scenarios(outcome, project):
        return outcome
    colour = scenario_names(project).index(scenario)
    items = tuple(alone(item, scenario, colour) if isinstance(item, Figure) else item for item in view.items)
    return replace(outcome, view=replace(view, finding=f"{scenario}. {view.finding}", items=items))


def _with_others(outcome: Outcome, page: Page, project: Project, scenario: str) -> Outcome:
    if not _compares_scenarios(outcome, project):
        return outcome
    every = {
        name: outcome if name == scenario else _outcome(page, project, name, page.view)
        for name in steps(scenario_names(project))
    }
    return replace(_among(outcome, scenario, every), scenarios=every)


def _among(outcome: Outcome, scenario: str, others: Mapping[str, Outcome]) -> Outcome:
    view, others = outcome.view, {**others, scenario: outcome}
    assert view
    failed = tuple(
        f"Scenario {name} is not drawn. {other.error}" for name, other in others.items() if other.error
    )
    borrowing = tuple(
        f"Scenario {name} is drawn too. {other.basis.sentence}"
        for name, other in others.items()
        if other.view and set(other.basis.paths) - set(outcome.basis.paths) and outcome.basis.kind != "example"
    )
    views = {name: other.view for name, other in others.items()}
    items = tuple(overlaid(item, scenario, views) if isinstance(item, Figure) else item for item in view.items)
    return replace(
        outcome,
        view=replace(
            view,
            finding=f"{scenario}. {view.finding}",
            items=items,
            cautions=view.cautions + failed + borrowing,
        ),
    )
