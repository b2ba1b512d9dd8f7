"""From a file or pasted text to the import dialog, with a proposal of the table that it is for."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from core.base.errors import InputError
from core.base.progress import Cancelled
from core.project import Project
from core.project.proposing import proposed_tables
from core.tables.grid import CLIPBOARD, Source
from core.tables.imported import Imported
from core.tables.source import open_source, text_source
from gui import messages
from gui.dialogs.importing import ImportDialog
from gui.jobs import Progress

Opener = Callable[[str], Source]  # takes an encoding


def _opener(file_or_text: Path | str) -> Opener:
    if isinstance(file_or_text, Path):
        return partial(open_source, file_or_text)
    return lambda _: text_source(CLIPBOARD, file_or_text)


def _proposed(window: QWidget, source: Opener, offered: list[str]) -> tuple[Opener, list[str]]:
    """A way to open the file without reading it again, and the tables that it may be for."""
    with Progress(window, "Reading the file…") as progress:
        opened = progress.in_background(partial(source, ""))
        targets = progress.in_background(partial(proposed_tables, opened, offered))
    return (lambda encoding: source(encoding) if encoding else opened), targets


def ask_import(
    window: QWidget, project: Project, file_or_text: Path | str, *, target: str, offered: list[str]
) -> tuple[str, Imported] | None:
    """The path of the table and what goes in it, if the user went ahead.

    Without a `target`, a table is proposed. `offered` are those that the page on show would take.
    """
    source, targets = _opener(file_or_text), [target]
    if not target:
        try:
            source, targets = _proposed(window, source, offered)
        except Cancelled:
            return None
        except InputError as error:
            messages.tell(window, str(error))
            return None
    dialog = ImportDialog(window, project, targets, source)
    taken = (dialog.path, dialog.imported) if dialog.exec() and dialog.imported else None
    dialog.deleteLater()
    return taken
