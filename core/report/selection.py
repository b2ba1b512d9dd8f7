"""Which pages a report, a workbook, the figures and a comparison take.

The user's own pages are taken unless they are unticked, and an example's only if they are ticked. A mix is
taken if it shows something of the user's that no page of their own does. A project keeps just the exceptions,
so a page joins as soon as the user fills it.
"""

from collections.abc import Collection, Mapping

from msgspec.structs import replace

from core.base.errors import InputError, NoData
from core.base.fields import declaration_at
from core.base.page import Page
from core.base.parameters import Param
from core.base.progress import steps
from core.project.basis import Kind, basis_of, paths_in_effect
from core.project.borrowing import is_users
from core.project.model import BASELINE, Project, table_paths
from core.project.outcome import Outcome, compute_page, preview_page
from core.project.pages import PAGES
from core.project.presentation import REFERENCE_PAGES, Report
from core.project.scenarios import scenario_names, under

# A format 1 file names the pages to leave out, and means all the rest of these.
_FORMAT_1_PAGES = {
    f"{analysis}.{name}"
    for analysis, names in {
        "heritability": ("estimate", "families", "cutoff", "response", "planner"),
        "bioassay": ("stocks", "curves"),
        "hatchery": ("projection", "risk", "selection", "goal"),
        "life_cycle": ("returns", "pollution", "bands", "stages", "matrices", "broods", "petersen"),
        "water_quality": ("index", "curves", "forecast"),
        "gas": ("pool", "route", "meter", "record", "release", "calibration"),
    }.items()
    for name in names
}


def _kind(page: Page, project: Project) -> Kind:
    """An example's page is a mix once any scenario holds a value of the user's."""
    baseline, *others = (basis_of(page, project, name).kind for name in scenario_names(project))
    return "mixed" if baseline == "example" and {"own", "mixed"} & set(others) else baseline


def _users_paths(page: Page, project: Project) -> set[str]:
    """Without the years that a model spans, which an import sets by itself."""
    views = [under(project, name) for name in scenario_names(project)]
    paths = {path for view in views for path in paths_in_effect(page, view) if is_users(view, path)}
    return {
        path
        for path in paths
        if not isinstance(own := declaration_at(project, path), Param) or own.kind != "whole" or own.borrowed
    }


def _is_called_for(page: Page, project: Project) -> bool:
    return page.called_for is None or page.called_for(getattr(project, page.analysis))


def _unasked(project: Project, kinds: Mapping[str, Kind]) -> set[str]:
    """The pages that a report takes without a tick. Importing records must not bring in an example's model."""
    suited = [PAGES[key] for key, kind in kinds.items() if kind in ("own", "mixed")]
    suited = [page for page in suited if _is_called_for(page, project)]
    own = [page for page in suited if kinds[page.key] == "own"]
    mixed = [page for page in suited if page not in own]
    reported = {path for page in (own if mixed else ()) for path in _users_paths(page, project)}
    return {page.key for page in suited if page in own or _users_paths(page, project) - reported}


def _error_of(page: Page, project: Project, outcome: Outcome) -> InputError | None:
    """A preview with no figure or table only holds the page's place, and does not show that it has a result."""
    if page.preview and outcome.view and not outcome.view.items:
        outcome = compute_page(page, replace(project, overlay_scenarios=False))
    return outcome.error


def _in_order(keys: Collection[str]) -> tuple[Page, ...]:
    return tuple(page for key, page in PAGES.items() if key in keys)


def _tables_of(keys: Collection[str]) -> set[str]:
    return {path for key in keys for path in table_paths(PAGES[key])}


class Selection:
    """`kinds` says, by key, whose values each page rests on.

    No page is computed, unless `tried`: then one that its data cannot fill counts as empty, `faults` has, by
    key, what stops any other, and `previews` has what each came to.
    """

    def __init__(self, project: Project, *, tried: bool = False) -> None:
        self._project = project
        self._report = project.report
        self.kinds = {key: _kind(page, project) for key, page in PAGES.items()}
        self.faults: dict[str, str] = {}
        self.previews: dict[str, Outcome] = {}
        for key in steps([key for key, kind in self.kinds.items() if tried and kind != "empty"]):
            self.previews[key] = preview_page(PAGES[key], project, BASELINE)
            if isinstance(error := _error_of(PAGES[key], project, self.previews[key]), NoData):
                self.kinds[key] = "empty"
            elif error:
                self.faults[key] = str(error)
        self._filled = {key for key, kind in self.kinds.items() if kind != "empty"}
        self._users = _unasked(project, self.kinds)
        self._left_out = set(self._report.left_out)
        self._ticked = set(self._report.ticked or ())
        if self._report.ticked is None and self._left_out != set(Report().left_out):
            # Someone chose pages in format 1, and so wanted all that are not left out.
            self._ticked = (_FORMAT_1_PAGES & self._filled) - self._left_out
            self._left_out |= self._withheld()
        elif self._report.ticked is None and project.starts_empty:
            self._left_out = set(REFERENCE_PAGES)  # a calculator is wanted if the user has filled it in

    @property
    def is_empty(self) -> bool:
        return not self._filled

    @property
    def is_example(self) -> bool:
        """Nothing is the user's and nothing was ticked, so there is only the example to report."""
        return not (self.is_empty or self._users or self._ticked)

    def _withheld(self) -> set[str]:
        """Later pages that would show a table of the user's that a format 1 choice kept out."""
        earlier = _FORMAT_1_PAGES & self._filled
        unseen = _tables_of(earlier & self._left_out) - _tables_of(earlier - self._left_out)
        private = {path for path in unseen if is_users(self._project, path)}
        return {key for key in self._filled - _FORMAT_1_PAGES if private & _tables_of([key])}

    def _automatic(self) -> set[str]:
        return self._filled if self.is_example else self._users

    def pages(self) -> tuple[Page, ...]:
        """What the window ticks."""
        return _in_order(((self._automatic() - self._left_out) | self._ticked) & self._filled)

    def own_pages(self) -> tuple[Page, ...]:
        ticked = {key for key in self._ticked if self.kinds.get(key) in ("own", "mixed")}
        return _in_order((self._users - self._left_out) | ticked)

    def command_pages(self) -> tuple[Page, ...]:
        """Until ticks are saved, the command takes every page that format 1 meant, examples included."""
        if self._report.ticked is None and not self._project.starts_empty:
            return _in_order((_FORMAT_1_PAGES | self._users) - self._left_out)
        return self.pages()

    def report_of(self, keys: Collection[str]) -> Report:
        """The project's report, with these pages ticked."""
        chosen, automatic = set(keys), self._automatic()
        return replace(
            self._report,
            left_out=tuple(page.key for page in _in_order((automatic | self._left_out) - chosen)),
            ticked=tuple(page.key for page in _in_order(chosen - automatic)),
        )
