"""Everything that a report or a workbook holds, computed once."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

from core.analysis import Method
from core.base.errors import InputError, NoData
from core.base.fields import declaration_at, value_at
from core.base.figure import Figure
from core.base.page import Page
from core.base.progress import steps
from core.base.result_table import ResultTable
from core.base.table import Table
from core.base.view import View
from core.project.analyses import ANALYSES
from core.project.basis import Basis
from core.project.model import Project
from core.project.outcome import Outcome, completed
from core.project.pages import leading_page
from core.project.presentation import FigureOptions, Form
from core.project.storage import EXAMPLES, load_example
from core.report.comparison import Comparison, compare_scenarios
from core.report.selection import Selection
from core.report.settings import Setting, paths_read, settings_of
from core.tables.writing import as_result_table

NOTHING_TO_REPORT = "There is nothing to report yet. Enter or import your data, or open an example."


@dataclass(frozen=True, kw_only=True)
class Result:
    page: Page
    view: View
    basis: Basis
    read_backs: tuple[str, ...]  # how its tables were understood

    @property
    def borrowing(self) -> str:
        """The sentence that goes next to the finding if any value is an example's."""
        return self.basis.sentence if self.basis.borrowed else ""


@dataclass(frozen=True, kw_only=True)
class Chapter:
    """The pages of one analysis that have a result."""

    analysis: str
    title: str
    results: tuple[Result, ...]
    methods: tuple[Method, ...]
    settings: tuple[Setting, ...]
    tables: tuple[ResultTable, ...]  # of inputs
    accounts: tuple[str, ...]  # of importing those tables: rows left out, and what was assumed


@dataclass(frozen=True, kw_only=True)
class Study:
    project: Project
    title: str
    notes: str
    form: Form
    chapters: tuple[Chapter, ...]
    failed: tuple[tuple[Page, InputError], ...]  # pages that were asked for, and have a fault in their inputs
    comparison: Comparison | None

    @property
    def results(self) -> list[Result]:
        return [result for chapter in self.chapters for result in chapter.results]

    def figures(self) -> list[tuple[Page, Figure]]:
        return [
            (result.page, item)
            for result in self.results
            for item in result.view.items
            if isinstance(item, Figure)
        ]


def options_key(page: Page, figure: Figure) -> str:
    return f"{page.key}.{figure.key}"


def options_for(project: Project, page: Page, figure: Figure) -> FigureOptions:
    return project.figures.get(options_key(page, figure), FigureOptions())


@cache
def _examples_words() -> frozenset[str]:
    reports = [load_example(name).report for name in EXAMPLES]
    return frozenset(text for report in reports for text in (report.title, report.notes))


def title_and_notes(project: Project, *, shows_example: bool) -> tuple[str, str]:
    """A study that began as an example drops the example's words along with its pages."""
    title, notes = (
        "" if text and not shows_example and text in _examples_words() else text
        for text in (project.report.title, project.report.notes)
    )
    return title, notes


def _methods(analysis: str, pages: Sequence[Page]) -> tuple[Method, ...]:
    names = {page.key.partition(".")[2] for page in pages}
    methods = ANALYSES[analysis].methods
    return tuple(method for method in methods if not method.pages or names & set(method.pages))


def _chapter(project: Project, analysis: str, outcomes: dict[Page, Outcome]) -> Chapter:
    lead = leading_page(ANALYSES[analysis].tab, project)
    results = tuple(
        Result(
            page=page,
            view=outcome.view,
            basis=outcome.basis,
            read_backs=tuple(told.text for told in outcome.read_backs.values()),
        )
        for page, outcome in sorted(outcomes.items(), key=lambda pair: pair[0].key != lead)
        if page.analysis == analysis and outcome.view
    )
    pages = [result.page for result in results]
    paths = paths_read(project, pages)
    linked = {path: value for page in pages for path, value in outcomes[page].linked.items()}
    tables = {
        path: table for path in paths if isinstance(table := value_at(project, path), Table) and len(table)
    }
    return Chapter(
        analysis=analysis,
        title=project.label(analysis),
        results=results,
        methods=_methods(analysis, pages),
        settings=settings_of(project, paths, analysis=analysis, linked=linked),
        tables=tuple(
            as_result_table(table, declaration_at(project, path), project.shown_units(path))
            for path, table in tables.items()
        ),
        accounts=tuple(line for table in tables.values() for line in table.account),
    )


def compute_study(
    project: Project,
    pages: Sequence[Page] | None = None,
    *,
    form: Form | None = None,
    tried: Selection | None = None,
) -> Study:
    """The baseline's results, with the scenarios beside them. By default, for the window's ticked pages.

    `tried` is a selection from the same inputs, whose pages need not be computed again.
    """
    selection, previews = Selection(project), tried.previews if tried else {}
    pages = selection.pages() if pages is None else pages
    outcomes = {page: completed(previews.get(page.key), page, project) for page in steps(pages)}
    answered = [page for page, outcome in outcomes.items() if outcome.view]
    failed = tuple(
        (page, outcome.error)
        for page, outcome in outcomes.items()
        if outcome.error and not isinstance(outcome.error, NoData)
    )
    if not answered and not failed:
        raise InputError(
            NOTHING_TO_REPORT if selection.is_empty else "Choose at least one page that has a result."
        )
    comparison = compare_scenarios(project, pages) if project.scenarios else None
    shows_example = any(selection.kinds[page.key] == "example" for page in pages)
    title, notes = title_and_notes(project, shows_example=shows_example)
    return Study(
        project=project,
        title=title or "Smoltline report",
        notes=notes,
        form=form or project.report.form or "short",
        chapters=tuple(
            _chapter(project, analysis, outcomes)
            for analysis in dict.fromkeys(page.analysis for page in answered)
        ),
        failed=failed,
        comparison=comparison if comparison and len(comparison.inputs) else None,
    )
