"""A study: the inputs of every analysis, with its links and scenarios, and the file that holds them."""

from core.project.editing import edited
from core.project.importing import import_table
from core.project.links import resolved
from core.project.model import Project
from core.project.storage import load_example, load_project, save_project

__all__ = ["Project", "edited", "import_table", "load_example", "load_project", "resolved", "save_project"]
