"""The window's menus, and their keys."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from types import ModuleType

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu, QMessageBox

from core import __version__
from core.project.pages import TABS
from core.project.storage import EXAMPLES
from gui.document import Document
from gui.panel import Panel
from gui.project_files import ProjectFiles
from gui.theme import unshortcut

_Key = QKeySequence.StandardKey
Command = Callable[[], object]
_ABOUT = (
    f"Smoltline {__version__}\n\nBuilt on Qt through PySide6, under the LGPL. "
    "An installed copy has the licences of all its parts in its licences folder."
)


@dataclass(frozen=True, kw_only=True)
class Commands:
    """What the menus ask of the window."""

    document: Document
    files: ProjectFiles
    import_file: Command
    save_template: Command
    copy: Command
    paste: Command
    panel: Callable[[], Panel]  # the tab on show
    show_start: Command
    show_tab: Callable[[int], None]
    show_help: Command
    show_manual: Callable[[str], None]


def _add(menu: QMenu, text: str, command: Command, keys: QKeySequence.StandardKey | str = "") -> QAction:
    action = menu.addAction(text)
    action.setShortcut(QKeySequence(keys))
    action.triggered.connect(lambda: command())
    return action


def _exports() -> ModuleType:
    from gui.export import actions

    return actions


def _fill_file(menu: QMenu, window: QMainWindow, do: Commands) -> list[QAction]:
    _add(menu, "&New", do.files.new, _Key.New)
    _add(menu, "&Open…", do.files.open, _Key.Open)
    recent, examples = menu.addMenu("Open &Recent"), menu.addMenu("Open &Example")
    recent.aboutToShow.connect(partial(do.files.fill_recent, recent))
    for name, title in EXAMPLES.items():
        _add(examples, unshortcut(title), partial(do.files.open_example, name))
    _add(menu, "&Save", do.files.save, _Key.Save)
    _add(menu, "Save &As…", do.files.save_as, "Ctrl+Shift+S")
    menu.addSeparator()
    _add(menu, "&Import…", do.import_file, "Ctrl+I")
    template = _add(menu, "Save an Empty &Template…", do.save_template)
    menu.addSeparator()
    export = _add(menu, "E&xport This Figure or Table…", lambda: do.panel().results.export(), "Ctrl+E")
    _add(menu, "Export Re&port…", lambda: _exports().export_report(window, do.document), "Ctrl+R")
    _add(menu, "Export &Workbook…", lambda: _exports().export_workbook(window, do.document))
    _add(menu, "Export All &Figures…", lambda: _exports().export_figures(window, do.document))
    menu.addSeparator()
    _add(menu, "&Quit", window.close, "Ctrl+Q")
    return [template, export]


def _fill_edit(menu: QMenu, do: Commands) -> list[QAction]:
    stack = do.document.undo_stack
    for action, keys in (
        (stack.createUndoAction(menu, "&Undo"), ["Ctrl+Z"]),
        (stack.createRedoAction(menu, "&Redo"), ["Ctrl+Y", "Ctrl+Shift+Z"]),
    ):
        action.setShortcuts([QKeySequence(key) for key in keys])
        menu.addAction(action)
    menu.addSeparator()
    copy = _add(menu, "&Copy", do.copy, _Key.Copy)
    _add(menu, "&Paste", do.paste, _Key.Paste)
    return [
        copy,
        _add(menu, "Copy This &Figure or Table", lambda: do.panel().results.copy(), "Ctrl+Shift+C"),
        _add(menu, "Figure &Options…", lambda: do.panel().results.edit_options()),
    ]


def _fill_view(menu: QMenu, do: Commands) -> list[QAction]:
    _add(menu, "&Start Page", do.show_start, "Ctrl+0")
    for index, tab in enumerate(TABS):
        _add(menu, f"&{index + 1} {tab}", partial(do.show_tab, index), f"Ctrl+{index + 1}")
    menu.addSeparator()
    return [
        _add(menu, "&Next Page", lambda: do.panel().bar.turn(1), "Ctrl+PgDown"),
        _add(menu, "&Previous Page", lambda: do.panel().bar.turn(-1), "Ctrl+PgUp"),
        _add(menu, "Next &Figure or Table", lambda: do.panel().results.turn(1), "F6"),
        _add(menu, "Previous Figure or &Table", lambda: do.panel().results.turn(-1), "Shift+F6"),
        _add(menu, "&More Inputs", lambda: do.panel().inputs.fold.toggle(), "Ctrl+M"),
    ]


def _fill_help(menu: QMenu, window: QMainWindow, do: Commands) -> None:
    _add(menu, "&Help for This Tab", do.show_help, "F1")
    _add(menu, "Ten-Minute &Tutorial", partial(do.show_manual, "tutorial"))
    _add(menu, "&Preparing Data", partial(do.show_manual, "preparing-data"))
    _add(menu, "&About Smoltline", lambda: QMessageBox.about(window, "About Smoltline", _ABOUT))


def make_menus(window: QMainWindow, do: Commands, scenarios: QMenu) -> list[QAction]:
    """Fill the menu bar. Returns the actions that need a page on show."""
    bar = window.menuBar()
    need_a_page = [
        *_fill_file(bar.addMenu("&File"), window, do),
        *_fill_edit(bar.addMenu("&Edit"), do),
        *_fill_view(bar.addMenu("&View"), do),
        bar.addMenu(scenarios),
    ]
    _fill_help(bar.addMenu("&Help"), window, do)
    return need_a_page
