"""How a tab is declared: its pages, and the inputs beside each."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Picked:
    """Parameters from anywhere in the project, under a title of their own."""

    title: str
    paths: tuple[str, ...]


@dataclass(frozen=True)
class Action:
    """A button that makes one undoable change to the page's analysis."""

    label: str
    help: str
    change: Callable[[Any], Any]


@dataclass(frozen=True)
class PageLayout:
    key: str
    sections: tuple[str | Picked | Action, ...]  # a name is a group or a table of the page's analysis


@dataclass(frozen=True)
class TabLayout:
    title: str
    pages: tuple[PageLayout, ...]
