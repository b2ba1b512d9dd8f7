"""Putting a table back as it started."""

from core.base.fields import value_at
from core.project.editing import changed_values, edited, with_import
from core.project.model import BASELINE, Project
from core.project.storage import load_example

_TOGETHER = ("life_cycle.stages", "life_cycle.bands")  # neither means anything without the other


def with_default_table(project: Project, path: str, scenario: str = BASELINE) -> Project:
    """The worked example's table, with the settings that go with it."""
    example = load_example()
    settings = changed_values(example, with_import(example, path, value_at(example, path)))
    paths = (path, *settings, *(_TOGETHER if path in _TOGETHER else ()))
    return edited(project, {own: value_at(example, own) for own in paths}, scenario)
