"""An analysis, declared once for the project, the report, the command line and the window."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import TYPE_CHECKING, Any

from core.base.page import Page

if TYPE_CHECKING:
    from core.tables.reader import TableReader

Readers = Mapping[str, type["TableReader"]]  # by table, where not the general one


@dataclass(frozen=True, kw_only=True)
class Outcomes:
    """The numbers by which scenarios are compared. The first is the headline."""

    page: Page  # whose inputs they rest on
    labels: tuple[str, ...]
    values: Callable[[Any], Sequence[float]]
    headline: str  # follows the first number in a sentence
    # Other pages that give some of these numbers. Those rows are compared even if `page` is left out.
    also_on: Mapping[Page, tuple[str, ...]] = field(default_factory=dict)


@dataclass(frozen=True)
class Method:
    """A sentence or two of a report's methods, given only if one of `pages` is in the report."""

    text: str
    _: KW_ONLY
    pages: tuple[str, ...] = ()  # their names, as "pool"; none means every page of the analysis
    sources: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False, kw_only=True)
class Analysis:
    key: str  # its field of the project
    tab: str
    short_name: str  # starts the names of its sheets in a workbook
    pages: tuple[Page, ...]
    methods: tuple[Method, ...]
    readers: Callable[[], Readers] = dict  # imports them, which would take a sixth of the start
    after_edit: Callable[[Any, Any], Any] = lambda old, new: new
    after_import: Callable[[Any, str], Any] = lambda inputs, table: inputs
    outcomes: Outcomes | None = None
    # Units are the user's, not a scenario's: curves in different units could not share a plot.
    same_in_all_scenarios: tuple[str, ...] = ()
    reset_together: tuple[str, ...] = ()  # tables of which none means anything without the others
