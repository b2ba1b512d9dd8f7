"""The pages that exports and comparisons take, with a report's title, notes and form."""

from functools import partial
from typing import Literal

from msgspec.structs import replace
from PySide6.QtCore import QSettings, Qt
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QHeaderView,
    QLineEdit,
    QPlainTextEdit,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from core.base.progress import Cancelled
from core.base.wording import listed
from core.project import Project
from core.project.basis import basis_of
from core.project.pages import PAGES
from core.project.presentation import Report
from core.report.selection import Selection
from core.report.study import NOTHING_TO_REPORT, title_and_notes
from gui import messages
from gui.document import Document
from gui.jobs import Progress
from gui.theme import Text, resize_within_screen, tooltip

Asks = Literal["report", "workbook", "pages"]
_KINDS = {"own": "Your values", "mixed": "Yours, with some of an example's", "example": "An example"}
_FORMS = {"short": "Short: findings, cautions and a figure each", "full": "Full: every figure, table and input"}
_NO_RESULT = "No result yet"
_FILE_SETTING = "report/file"


def prefers_pdf() -> bool:
    return bool(QSettings().value(_FILE_SETTING) == "PDF")


class ReportDialog(QDialog):
    def __init__(self, parent: QWidget, project: Project, selection: Selection, *, asks: Asks) -> None:
        super().__init__(parent)
        self._selection = selection
        self._asks = asks
        shows_example = any(selection.kinds[page.key] == "example" for page in selection.pages())
        title, notes = title_and_notes(project, shows_example=shows_example)
        self.title = QLineEdit(title, self, maxLength=200, placeholderText="Smoltline report")
        self.notes = QPlainTextEdit(self, tabChangesFocus=True)
        self.notes.setFixedHeight(80)
        self.notes.setPlainText(notes)
        self.form = QComboBox(self)
        for form, words in _FORMS.items():
            self.form.addItem(words, form)
        self.form.setCurrentIndex(self.form.findData(project.report.form or "short"))
        self.file = QComboBox(self)
        self.file.addItems(["Word", "PDF"])
        self.file.setCurrentText("PDF" if prefers_pdf() else "Word")
        self.tree, self.problem = QTreeWidget(self), Text(self, "caution")
        self.pages: dict[str, QTreeWidgetItem] = {}
        self._list_pages(project)
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel, self)
        self.export_button = self.buttons.addButton(
            "OK" if asks == "pages" else "Export…", QDialogButtonBox.ButtonRole.AcceptRole
        )
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self.tree.itemChanged.connect(self._follow_ticks)
        self._follow_ticks()
        self._lay_out()

    def _list_pages(self, project: Project) -> None:
        """Those that hold anything, with the analyses that have a page ticked first."""
        ticked = self._selection.pages()
        filled = [page for page in PAGES.values() if self._selection.kinds[page.key] != "empty"]
        for analysis in dict.fromkeys(page.analysis for page in (*ticked, *filled)):
            branch = QTreeWidgetItem(self.tree, [project.label(analysis)])
            branch.setFlags(branch.flags() | Qt.ItemFlag.ItemIsAutoTristate)
            for page in (page for page in filled if page.analysis == analysis):
                fault = self._selection.faults.get(page.key)
                rests_on = _NO_RESULT if fault else _KINDS[self._selection.kinds[page.key]]
                item = QTreeWidgetItem(branch, [page.title, rests_on])
                item.setCheckState(0, Qt.CheckState.Checked if page in ticked else Qt.CheckState.Unchecked)
                item.setToolTip(1, tooltip(fault or basis_of(page, project).sentence))
                self.pages[page.key] = item
        self.tree.setAccessibleName("Pages to include")
        self.tree.setHeaderLabels(["Page", "Rests on"])
        self.tree.header().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.tree.expandAll()

    def _lay_out(self) -> None:
        layout = QFormLayout()
        column = QVBoxLayout(self)
        column.addLayout(layout)
        rows: tuple[tuple[str, QWidget, bool], ...] = (
            ("&Title", self.title, self._asks != "pages"),
            ("&Notes", self.notes, self._asks != "pages"),
            ("&Length", self.form, self._asks == "report"),
            ("&Save as", self.file, self._asks == "report"),
        )
        for label, field, is_asked in rows:
            layout.addRow(label, field)
            layout.setRowVisible(field, is_asked)
        advice = (
            "Nothing here is your own yet, so the example's pages are ticked. Each is labelled as an example."
            if self._selection.is_example
            else "Your own pages are ticked for you. "
            "A page that you tick is labelled if it rests on an example."
        )
        column.addWidget(Text(self, "plain", advice))
        column.addWidget(self.tree, 1)
        column.addWidget(self.problem)
        column.addWidget(self.buttons)
        resize_within_screen(self, 640, 600)

    def _ticked(self) -> list[str]:
        return [key for key, item in self.pages.items() if item.checkState(0) == Qt.CheckState.Checked]

    def _follow_ticks(self) -> None:
        ticked, faults = self._ticked(), self._selection.faults
        stopped = [key for key in ticked if key in faults]
        titles = listed((PAGES[key].title for key in stopped), last="or")
        self.problem.show_text(
            f"There is no result for {titles}. Settle this on the page first: {faults[stopped[0]]}"
            if stopped
            else ""
        )
        # A comparison's scenarios may have results where the baseline has none.
        self.export_button.setEnabled(bool(ticked) if self._asks == "pages" else stopped != ticked)

    def report(self) -> Report:
        report = self._selection.report_of(self._ticked())
        if self._asks != "pages":
            report = replace(report, title=self.title.text().strip(), notes=self.notes.toPlainText().strip())
        return replace(report, form=self.form.currentData()) if self._asks == "report" else report


def choose_contents(parent: QWidget, document: Document, *, title: str, asks: Asks) -> Selection | None:
    """The pages as tried, if the user went ahead. The choices become one undoable change to the project."""
    try:
        with Progress(parent, "Looking through the pages…") as progress:
            selection = progress.in_background(partial(Selection, document.project, tried=True))
    except Cancelled:
        return None
    if selection.is_empty:
        messages.tell(parent, NOTHING_TO_REPORT)
        return None
    dialog = ReportDialog(parent, document.project, selection, asks=asks)
    dialog.setWindowTitle(title)
    if accepted := bool(dialog.exec()):
        QSettings().setValue(_FILE_SETTING, dialog.file.currentText())
        document.push("change the report", replace(document.project, report=dialog.report()))
    dialog.deleteLater()
    return selection if accepted else None
