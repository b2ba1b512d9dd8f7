"""The open project, its undo stack and its file."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from core.base.files import file_stamp
from core.project import Project, edited, save_project
from core.project.model import BASELINE
from core.project.scenarios import scenario_names, under

UNDO_LIMIT = 200


class _Edit(QUndoCommand):
    """Projects are immutable, so an edit is just the one before and the one after."""

    def __init__(self, document: "Document", label: str, after: Project, scenario: str, gesture: int) -> None:
        super().__init__(label)
        self._document, self._gesture, self._page = document, gesture, document.page
        self._before, self.after = (document.project, document.scenario), (after, scenario)

    def id(self) -> int:
        return self._gesture

    def mergeWith(self, other: QUndoCommand) -> bool:
        assert isinstance(other, _Edit)
        self.after = other.after
        return True

    def redo(self) -> None:
        self._document.show_state(*self.after, self._page)

    def undo(self) -> None:
        self._document.show_state(*self._before, self._page)


class Document(QObject):
    changed = Signal()
    replaced = Signal()  # another project was opened
    file_changed = Signal()
    page_wanted = Signal(str)  # so that an undo is never out of sight
    announced = Signal(str)

    def __init__(self, parent: QObject, project: Project) -> None:
        super().__init__(parent)
        self.undo_stack = QUndoStack(self)
        self.undo_stack.setUndoLimit(UNDO_LIMIT)
        self.project = self.current = project  # `current` is the project as the chosen scenario sees it
        self.scenario, self.page, self.name = BASELINE, "", "Untitled"
        self.path: Path | None = None
        self._stamp: tuple[int, int] | None = None
        self._gestures = 0

    @property
    def is_modified(self) -> bool:
        return not self.undo_stack.isClean()

    def open(self, project: Project, path: Path | None, name: str = "") -> None:
        self.undo_stack.clear()
        self._attach(path, name)
        self.replaced.emit()
        self.show_state(project, BASELINE, self.page)

    def _attach(self, path: Path | None, name: str = "") -> None:
        self.path, self.name, self._stamp = (
            path,
            path.stem if path else name,
            file_stamp(path) if path else None,
        )
        self.file_changed.emit()

    def changed_on_disk(self) -> bool:
        return self.path is not None and file_stamp(self.path) not in (self._stamp, None)

    def save(self, path: Path) -> None:
        save_project(self.project, path)
        self.undo_stack.setClean()
        self._attach(path)

    def show_state(self, project: Project, scenario: str, page: str) -> None:
        self.project, self.scenario = project, scenario if scenario in scenario_names(project) else BASELINE
        self.current = under(project, self.scenario)
        self.changed.emit()
        if page != self.page:
            self.page_wanted.emit(page)

    def choose_scenario(self, name: str) -> None:
        self.show_state(self.project, name, self.page)

    def begin_gesture(self) -> int:
        """Edits made with the same gesture, such as one drag, undo together."""
        self._gestures += 1
        return self._gestures

    def push(self, label: str, project: Project, *, scenario: str = "", gesture: int = -1) -> None:
        if project != self.project:
            self.undo_stack.push(_Edit(self, label, project, scenario or self.scenario, gesture))

    def apply(self, label: str, change: Callable[..., Project], *arguments: Any, gesture: int = -1) -> None:
        """Push `change(project, *arguments, scenario)`."""
        self.push(label, change(self.project, *arguments, self.scenario), gesture=gesture)

    def set_values(self, label: str, values: dict[str, Any], *, gesture: int = -1) -> None:
        self.apply(label, edited, values, gesture=gesture)

    def differs_from_baseline(self, path: str) -> bool:
        return any(
            scenario.name == self.scenario and path in scenario.changes for scenario in self.project.scenarios
        )
