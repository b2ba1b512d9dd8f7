"""A page, declared once. The window, the report and the command line all read this declaration."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from core.base.action import Action
from core.base.figure import Figure
from core.base.view import View

__all__ = ["Action", "Page", "Picked", "Section"]


@dataclass(frozen=True)
class Picked:
    """Parameters from anywhere in the project, by their whole paths, under a title of their own."""

    title: str
    paths: tuple[str, ...]


# A name is a group or a table of the page's analysis. With a dot, it is a path from the project.
Section = str | Picked | Action


@dataclass(frozen=True, eq=False, kw_only=True)
class Page:
    """`inputs` and `more_inputs` together hold everything that `view` reads.

    They are what the window lays out, what a report lists, and what a bad value can block.
    """

    key: str  # "analysis.name". Saved figure options and reports refer to it
    title: str
    purpose: str  # what the page answers and from what, in a sentence or two
    inputs: tuple[Section, ...]  # the everyday ones
    more_inputs: tuple[Section, ...] = ()
    view: Callable[[Any], View]
    preview: Callable[[Any], View] | None = None  # a quicker view to show first
    data_figure: Callable[[Any], Figure | None] | None = (
        None  # one of the view's, if it need not wait for a fit
    )
    presets: tuple[Action, ...] = ()  # models to start from, which the page offers while it is empty
    starts_from: str = ""  # records on another page that its model can be fitted to, and that it invites
    group: str = ""  # the heading that it is listed under, if it is not an everyday page of its tab
    leads: Callable[[Any], bool] | None = None  # given its analysis's inputs, whether its tab opens on it
    called_for: Callable[[Any], bool] | None = None  # given the same, whether a report takes it unasked
    stood_in_for: Callable[[Any], bool] | None = None  # and whether other records stand in for its empty ones
    of_project: bool = False  # `view` takes the whole project, not one analysis's inputs

    @property
    def analysis(self) -> str:
        return self.key.partition(".")[0]

    @property
    def sections(self) -> tuple[Section, ...]:
        return (*self.inputs, *self.more_inputs)

    def path_of(self, name: str) -> str:
        return name if "." in name else f"{self.analysis}.{name}"
