"""New, Open, Save and recovery."""

from contextlib import suppress
from datetime import datetime
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QMenu, QWidget

from core.base.errors import InputError
from core.base.files import file_stamp
from core.project import Project, load_example, load_project, save_project
from core.project.defaults import new_study
from core.project.model import all_paths
from core.project.storage import SUFFIX
from gui import messages
from gui.autosave import Autosave
from gui.document import Document
from gui.jobs import awaited
from gui.theme import unshortcut
from gui.widgets.grid import finish_editing

_FILTER = f"Smoltline project (*{SUFFIX})"
_MOST_RECENT = 8


def recent_studies() -> list[Path]:
    stored = QSettings().value("recent") or []
    return list(map(Path, [stored] if isinstance(stored, str) else stored))  # a list of one comes back bare


def _ready_to_show(path: Path) -> Project:
    """Which inputs are shown can depend on a whole table. Asking now leaves the answers in the caches."""
    project = load_project(path)
    for input_path in all_paths():
        with suppress(InputError):  # its page will say so
            project.has_effect(input_path)
    return project


class ProjectFiles:
    def __init__(self, window: QWidget, document: Document) -> None:
        self._window, self._document = window, document
        self.autosave = Autosave(document)

    def may_discard(self) -> bool:
        finish_editing()
        if not self._document.is_modified:
            return True
        answer = messages.ask(self._window, f"{self._document.name} has unsaved changes.", ["Save", "Discard"])
        return self.save() if answer == "Save" else answer == "Discard"

    def new(self) -> None:
        if self.may_discard():
            self._document.open(new_study(), None, "Untitled")

    def open_example(self, name: str) -> None:
        if self.may_discard():
            self._document.open(load_example(name), None, "Example")
            self._document.announced.emit("This is an example. Change any value, or choose File > New.")

    def open(self, path: Path | None = None, page: str = "") -> None:
        path = path or messages.choose_to_open(self._window, "Open a project", _FILTER)
        if path:
            # Read first, so that a bad file costs no work; and again if saving has just changed it.
            stamp, project = file_stamp(path), self._read(path)
            if self.may_discard():
                self._document.open(
                    project if file_stamp(path) == stamp else self._read(path), path.resolve(), page=page
                )
                self._remember(path)

    def _read(self, path: Path) -> Project:
        return awaited(self._window, "Opening the project…", partial(_ready_to_show, path))

    def save(self) -> bool:
        finish_editing()
        path = self._document.path
        if path and self._document.changed_on_disk():
            question = f"{path.name} has been changed by someone or something else since you opened it."
            answer = messages.ask(self._window, question, ["Save under another name", "Overwrite it"])
            if answer != "Overwrite it":
                return answer is not None and self.save_as()
        return self._write(path) if path else self.save_as()

    def save_as(self) -> bool:
        finish_editing()
        path = messages.choose_to_save(self._window, "Save the project", self._document.name, _FILTER)
        return path is not None and self._write(path)

    def _write(self, path: Path) -> bool:
        project = self._document.project
        try:
            awaited(self._window, "Saving…", partial(save_project, project, path))
        except InputError as error:
            messages.tell(self._window, f"{error} Your work is still open here.")
            return False
        self._document.note_saved(project, path)
        self._remember(path)
        self._document.announced.emit(f"Saved {path.name}.")
        return True

    def _remember(self, path: Path) -> None:
        paths = [str(one) for one in dict.fromkeys([path.resolve(), *recent_studies()])]
        settings = QSettings(self._window)  # written to the disk as it goes, which is after the study is shown
        settings.setValue("recent", paths[:_MOST_RECENT])
        settings.setValue("last", paths[0])
        settings.deleteLater()

    def remember_page(self) -> None:
        if self._document.path:
            QSettings().setValue("last", str(self._document.path))
            QSettings().setValue("last_page", self._document.page)

    def reopen_last(self) -> str:
        """Open the study that was last worked on, where it was left. Returns why not, if it cannot be."""
        if not (last := str(QSettings().value("last") or "")):
            return ""
        QSettings().remove("last")  # a file that stops the start must not stop the next one too
        path = Path(last)
        try:
            self.open(path, str(QSettings().value("last_page") or ""))
        except InputError as error:
            if file_stamp(path) is None:
                return f"Your last study, {path.stem}, is no longer in {path.parent}. If it has moved, open it."
            return f"Your last study was not reopened. {error}"
        return ""

    def fill_recent(self, menu: QMenu) -> None:
        menu.clear()
        for path in recent_studies():
            menu.addAction(unshortcut(f"{path.name}  ({path.parent})"), partial(self.open, path))
        if menu.isEmpty():
            menu.addAction("No recent projects").setEnabled(False)

    def offer_recovery(self) -> bool:
        """A recovered project has no file, so saving it cannot overwrite the last good one unasked."""
        for copy in self.autosave.orphans():
            name, time = copy.name(), datetime.fromtimestamp(copy.path.stat().st_mtime)
            question = (
                f"Smoltline did not close properly. It kept unsaved work on {name}, from {time:%d %B at %H:%M}."
            )
            answer = messages.ask(self._window, question, ["Recover it", "Discard it"], "Ask next time")
            if answer == "Discard it":
                copy.discard()
            elif answer:
                self._document.open(
                    load_project(copy.path), None, f"{name.removesuffix(' (recovered)')} (recovered)"
                )
                self._document.undo_stack.resetClean()
                self.autosave.adopt(copy)
                return True
        return False
