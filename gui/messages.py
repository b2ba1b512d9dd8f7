"""Message boxes and file choosers. Messages quote users' text, so they are always plain."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QSettings, QStandardPaths, Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from gui.theme import unshortcut


def _box(parent: QWidget | None, icon: QMessageBox.Icon, text: str) -> QMessageBox:
    box = QMessageBox(icon, "Smoltline", "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    return box


def tell(parent: QWidget | None, text: str, details: str = "") -> None:
    box = _box(parent, QMessageBox.Icon.Warning, text)
    box.setDetailedText(details)
    box.exec()
    box.deleteLater()


def ask(parent: QWidget, text: str, answers: Sequence[str], cancel: str = "Cancel") -> str | None:
    """The answer chosen, the first being the default; None if the question is dismissed."""
    box = _box(parent, QMessageBox.Icon.Question, text)
    buttons = {
        box.addButton(unshortcut(answer), QMessageBox.ButtonRole.AcceptRole): answer for answer in answers
    }
    box.setEscapeButton(box.addButton(cancel, QMessageBox.ButtonRole.RejectRole))
    box.setDefaultButton(next(iter(buttons)))
    box.exec()
    chosen = next((answer for button, answer in buttons.items() if button is box.clickedButton()), None)
    box.deleteLater()
    return chosen


def _choose(
    parent: QWidget, title: str, mode: QFileDialog.FileMode, filters: Sequence[str] = (), name: str = ""
) -> Path | None:
    folder = QSettings().value(
        "folder", QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    )
    dialog = QFileDialog(parent, title, str(folder), ";;".join(filters))
    dialog.setFileMode(mode)
    if mode == QFileDialog.FileMode.AnyFile:

        def follow(chosen: str) -> None:
            dialog.setDefaultSuffix(chosen.rpartition("*.")[2].rstrip(")"))

        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.filterSelected.connect(follow)
        follow(filters[0])
        dialog.selectFile(name)
    path = Path(dialog.selectedFiles()[0]) if dialog.exec() else None
    dialog.deleteLater()
    if path:
        QSettings().setValue("folder", str(path if mode == QFileDialog.FileMode.Directory else path.parent))
    return path


def choose_to_open(parent: QWidget, title: str, *filters: str) -> Path | None:
    return _choose(parent, title, QFileDialog.FileMode.ExistingFile, (*filters, "All files (*)"))


def choose_to_save(parent: QWidget, title: str, name: str, *filters: str) -> Path | None:
    """The path always ends in one of the filters' suffixes."""
    path = _choose(parent, title, QFileDialog.FileMode.AnyFile, filters, file_name(name))
    suffixes = [chosen.rpartition("*")[2].rstrip(")") for chosen in filters]
    if path and path.suffix.lower() not in suffixes:  # as in "Trial 1.5"
        path = path.with_name(path.name + suffixes[0])
        if path.exists() and not ask(parent, f"{path.name} already exists.", ["Replace it"]):
            return None
    return path


def choose_folder(parent: QWidget, title: str) -> Path | None:
    return _choose(parent, title, QFileDialog.FileMode.Directory)


def file_name(text: str) -> str:
    return " ".join("".join(c if c.isalnum() or c in "-,'" else " " for c in text).split())[:80] or "Untitled"
