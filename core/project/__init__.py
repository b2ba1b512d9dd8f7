"""A study: the inputs of every analysis, with its links and scenarios, and the file that holds them."""

from typing import TYPE_CHECKING

from core.project.editing import edited
from core.project.links import resolved
from core.project.model import Project
from core.project.storage import load_example, load_project, save_project

if TYPE_CHECKING:
    from core.project.importing import import_table

__all__ = ["Project", "edited", "import_table", "load_example", "load_project", "resolved", "save_project"]


def __getattr__(name: str) -> object:
    """`import_table` is loaded when it is first wanted, so that the window starts without the readers."""
    if name != "import_table":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from core.project.importing import import_table

    return import_table
