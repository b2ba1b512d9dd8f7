"""The main window: the start page or five tabs, and files dropped on it."""

from collections.abc import Iterable
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QByteArray, QSettings, QThreadPool, QTimer, Signal
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QMainWindow, QStackedWidget, QTabWidget, QWidget

from core.base.fields import declaration_at
from core.project import Project
from core.project.basis import basis_of
from core.project.defaults import new_study
from core.project.editing import with_imported
from core.project.model import everyday_paths, page_paths, table_paths
from core.project.pages import PAGES, TABS, leading_page, opening_page
from core.project.scenarios import under
from core.project.storage import SUFFIX
from gui import messages
from gui.document import Document
from gui.jobs import LatestJob
from gui.menus import Commands, make_menus
from gui.panel import Panel
from gui.project_files import ProjectFiles
from gui.scenario_bar import ScenarioBar
from gui.start_page import StartPage
from gui.theme import resize_within_screen
from gui.widgets.grid import Grid, finish_editing
from gui.widgets.tab_bar import TabBar
from gui.widgets.table_section import save_empty_template

if TYPE_CHECKING:
    from gui.dialogs.manual import ManualDialog

_TABLE_FILES = "Tables (*.xlsx *.xlsm *.xls *.csv *.tsv *.txt *.rdb *.dat)"


class MainWindow(QMainWindow):
    usable = Signal()  # the start page or a study's inputs are on show
    ready = Signal()  # the start page or a result is on show

    def __init__(self, project: Project | None = None, name: str = "Untitled") -> None:
        """Without a project, it is blank until `begin` has found what to show."""
        super().__init__()
        self.document = Document(self, project or new_study())
        self.document.name = name
        self.files = ProjectFiles(self, self.document)
        self.manual: ManualDialog | None = None
        self._views = QStackedWidget(self)
        self._views.addWidget(QWidget(self._views))
        self._make_tabs()
        self.setCentralWidget(self._views)
        self._page_actions = make_menus(self, self._commands(), self.scenarios.menu)
        if project:
            self._show_view(self.tabs)
        self.document.page_wanted.connect(self.show_page)
        self.document.announced.connect(self._announce)
        self.document.replaced.connect(self._show_study)
        self.document.file_changed.connect(self._show_title)
        self.document.undo_stack.cleanChanged.connect(self._show_title)
        self._show_title()
        self.statusBar()
        self.setAcceptDrops(True)
        geometry = QSettings().value("geometry")
        if not (isinstance(geometry, QByteArray) and self.restoreGeometry(geometry)):
            resize_within_screen(self, 1400, 860)

    @property
    def panel(self) -> Panel:
        return self.panels[self.tabs.currentIndex()]

    @property
    def is_at_start(self) -> bool:
        return self._views.currentWidget() is not self.tabs

    @cached_property
    def start(self) -> StartPage:
        start = StartPage(self._views)
        start.page_wanted.connect(self._start_task)
        start.import_wanted.connect(self.import_file)
        start.open_wanted.connect(self.files.open)
        start.example_wanted.connect(self.files.open_example)
        start.tutorial_wanted.connect(partial(self.show_manual, "tutorial"))
        self._views.addWidget(start)
        return start

    def _make_tabs(self) -> None:
        self.tabs = QTabWidget(self._views)
        self.tabs.setTabBar(TabBar(self.tabs, "Analyses"))
        self.tabs.setDocumentMode(True)
        self.tabs.tabBar().setExpanding(False)
        font = self.tabs.tabBar().font()
        font.setBold(True)
        font.setPointSizeF(1.1 * font.pointSizeF())
        self.tabs.tabBar().setFont(font)
        pool = QThreadPool(self.tabs)  # made before the tabs, so that it outwaits their work before they go
        pool.setMaxThreadCount(len(TABS))
        self.panels = [Panel(self.tabs, self.document, tab, pool=pool) for tab in TABS]
        for panel in self.panels:
            self.tabs.addTab(panel, panel.title)
            panel.import_wanted.connect(self._import_into)
            panel.input_wanted.connect(self.show_input)
            panel.drawn.connect(self.ready)
        self.scenarios = ScenarioBar(self.tabs, self.document)
        self.tabs.setCornerWidget(self.scenarios)
        self._views.addWidget(self.tabs)

    def _commands(self) -> Commands:
        return Commands(
            document=self.document,
            files=self.files,
            import_file=self.import_file,
            save_template=lambda: save_empty_template(self, self.document, self._import_targets()[0]),
            copy=self._copy,
            paste=self._paste,
            panel=lambda: self.panel,
            show_start=lambda: self._show_view(self.start),
            show_tab=self._show_tab,
            show_help=self._show_help,
            show_manual=self.show_manual,
        )

    def begin(self, project_path: str = "") -> None:
        """Unsaved work comes first, then the file that was asked for, and otherwise the last study."""
        try:
            recovered = self.files.offer_recovery()
            if project_path:
                self.files.open(Path(project_path))
            elif not recovered and (why_not := self.files.reopen_last()):
                self.start.notice.show_text(why_not)
        finally:
            if self.is_at_start:
                self._show_view(self.start)
        self.usable.emit()
        if self.is_at_start:
            self.ready.emit()

    def _show_view(self, view: QWidget) -> None:
        finish_editing()
        if isinstance(shown := self._views.currentWidget(), StartPage) and view is self.tabs:
            shown.notice.show_text("")
        self._views.setCurrentWidget(view)
        for action in self._page_actions:
            action.setEnabled(view is self.tabs)

    def _show_study(self, page: str) -> None:
        """A study opens on something of the user's, unless the page on show is that already.

        A new one opens on the start page.
        """
        self.statusBar().clearMessage()
        project = self.document.current
        if page in PAGES:
            self.show_page(page)
        elif self.document.path is None and project == new_study():
            self._show_view(self.start)
        elif self.is_at_start or basis_of(self.panel.page, project).kind == "empty":
            self.show_page(opening_page(project))

    def _start_task(self, key: str) -> None:
        self.show_page(key)
        self.panel.inputs.focus_first()

    def _show_tab(self, index: int) -> None:
        self.tabs.setCurrentIndex(index)
        self._show_view(self.tabs)

    def _show_help(self) -> None:
        self.show_manual("index" if self.is_at_start else self.panel.page.analysis.replace("_", "-"))

    def _announce(self, text: str) -> None:
        self.statusBar().showMessage(text, 15_000)

    def _show_title(self) -> None:
        self.setWindowTitle(f"{self.document.name}[*] – Smoltline")
        self.setWindowModified(self.document.is_modified)

    def _copy(self) -> None:
        focused = QApplication.focusWidget()
        (focused.copy_selection if isinstance(focused, Grid) else self.panel.results.copy)()

    def _paste(self) -> None:
        focused, text = QApplication.focusWidget(), QApplication.clipboard().text()
        if isinstance(focused, Grid):
            focused.paste_wanted.emit()
        elif text.strip():
            self._import(text)

    def _panel_of(self, key: str) -> Panel:
        return next(panel for panel in self.panels if key in panel.keys)

    def show_page(self, key: str) -> None:
        if key in PAGES:
            panel = self._panel_of(key)
            panel.choose(key)
            self._show_tab(self.panels.index(panel))

    def show_input(self, path: str) -> None:
        """Put the keyboard on an input. One that reaches this page through a link is on another."""
        if path not in page_paths(self.panel.page):
            self.show_page(self._page_showing(path))
        self.panel.inputs.reveal(path, focus=True)

    def show_manual(self, page: str) -> None:
        from gui.dialogs.manual import ManualDialog

        self.manual = self.manual or ManualDialog(self)
        self.manual.show_page(page)
        self.manual.show()
        self.manual.raise_()

    def _page_showing(self, path: str) -> str:
        """This page if the input is among its everyday ones; otherwise the first that has it there."""
        here = () if self.is_at_start else (self.panel.page,)
        pages = [page for page in (*here, *PAGES.values()) if path in page_paths(page)]
        return next((page for page in pages if path in everyday_paths(page)), pages[0]).key

    def _page_after_import(self, path: str, after: Project) -> str:
        """The page that shows the table; or one that these records have just made the lead of its tab."""
        key = self._page_showing(path)
        tab = self._panel_of(key).title
        lead = leading_page(tab, under(after, self.document.scenario))
        is_new_lead = lead and lead != leading_page(tab, self.document.current)
        return lead if is_new_lead and path in page_paths(PAGES[lead]) else key

    def _import_targets(self) -> list[str]:
        """Every tab's tables of records, this page's first, and then this tab's tables of settings."""

        def tables(keys: Iterable[str]) -> list[str]:
            return list(dict.fromkeys(path for key in keys for path in table_paths(PAGES[key])))

        own = (self.panel.page.key, *self.panel.keys)
        records = [
            path for path in tables((*own, *PAGES)) if declaration_at(self.document.current, path).needs_one_of
        ]
        return list(dict.fromkeys([*records, *tables(own)]))

    def import_file(self, file: Path | None = None, target: str = "") -> None:
        if chosen := file or messages.choose_to_open(self, "Import a table", _TABLE_FILES):
            self._import(chosen, target)

    def _import_into(self, path: str, pasted: str) -> None:
        if pasted:
            self._import(pasted, path)
        else:
            self.import_file(target=path)

    def _import(self, file_or_text: Path | str, target: str = "") -> None:
        from gui.dialogs.import_start import ask_import

        finish_editing()
        offered = [] if self.is_at_start else self._import_targets()
        if taken := ask_import(self, self.document.current, file_or_text, target=target, offered=offered):
            path, imported = taken
            after = with_imported(self.document.project, path, imported, self.document.scenario)
            self.show_page(self._page_after_import(path, after))
            self.document.push(f"import {imported.name}", after)
            self._announce(" ".join(imported.account()))

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(any(url.isLocalFile() for url in event.mimeData().urls()))

    def dropEvent(self, event: QDropEvent) -> None:
        path = next(Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile())
        event.acceptProposedAction()
        # A dialog opened during the drop would freeze the window that the file came from.
        QTimer.singleShot(
            0, self, partial(self.files.open if path.suffix.lower() == SUFFIX else self.import_file, path)
        )

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.files.may_discard():
            event.ignore()
            return
        QSettings().setValue("geometry", self.saveGeometry())
        self.files.remember_page()
        for job in self.findChildren(LatestJob):
            job.stop()
        self.files.autosave.close()
        for dialog in (self.manual, self.scenarios.comparison):
            if dialog:
                dialog.close()
