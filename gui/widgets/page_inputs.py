"""The left of a page: its everyday inputs, and the others behind a fold."""

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtWidgets import QApplication, QScrollArea, QSizePolicy, QToolButton, QVBoxLayout, QWidget

from core.base.page import Action, Page, Picked
from core.base.page import Section as Declared
from core.base.wording import listed
from core.project.model import everyday_paths, page_paths, section_paths, table_paths
from core.project.outcome import Outcome
from gui.document import Document
from gui.theme import Text
from gui.widgets.action_section import ActionSection
from gui.widgets.parameter_section import ParameterSection
from gui.widgets.section import Section, tool_button
from gui.widgets.table_section import TableSection

_SPACING = 10


def _beside_inputs(outcome: Outcome) -> tuple[object, ...]:
    return outcome.linked, [(told.text, told.found) for told in outcome.read_backs.values()]


class PageInputs(QScrollArea):
    import_wanted = Signal(str, str)

    def __init__(self, parent: QWidget, document: Document, page: Page) -> None:
        super().__init__(parent, widgetResizable=True)
        self._document, self._page = document, page
        self.folded_paths = set(page_paths(page)) - set(everyday_paths(page))
        self.setFrameShape(QScrollArea.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setMinimumWidth(340)
        body = QWidget(self)
        self._everyday = [self._section(body, entry) for entry in page.inputs]
        self.fold = self._make_fold(body)
        self._contents, self._more = Text(body, "muted"), QWidget(body)
        self._folded = [self._section(self._more, entry) for entry in page.more_inputs]
        self.sections = [*self._everyday, *self._folded]
        column, more = QVBoxLayout(body), QVBoxLayout(self._more)
        column.setContentsMargins(8, 6, 6, 6)
        more.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(_SPACING)
        more.setSpacing(_SPACING)
        for section in self._everyday:
            column.addWidget(section)
        for section in self._folded:
            more.addWidget(section)
        folding = QVBoxLayout()
        folding.setSpacing(3)
        for widget in (self.fold, self._contents, self._more):
            folding.addWidget(widget)
        column.addLayout(folding)
        column.addStretch(1)
        self._more.hide()
        self.setWidget(body)

    def _make_fold(self, body: QWidget) -> QToolButton:
        fold = tool_button(body, "More inputs", "Show or hide the inputs that seldom need changing.")
        fold.setCheckable(True)
        fold.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        fold.setArrowType(Qt.ArrowType.RightArrow)
        fold.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        fold.toggled.connect(self._toggle)
        return fold

    def _section(self, parent: QWidget, entry: Declared) -> Section:
        document, paths = self._document, list(section_paths(self._page, entry))
        if isinstance(entry, Action):
            return ActionSection(parent, document, self._page.analysis, entry)
        if isinstance(entry, Picked):
            return ParameterSection(parent, document, entry.title, paths)
        if (path := self._page.path_of(entry)) in table_paths(self._page):
            table = TableSection(parent, document, path)
            table.import_wanted.connect(self.import_wanted)
            return table
        return ParameterSection(parent, document, document.current.label(path), paths)

    def _toggle(self, is_open: bool) -> None:
        self.fold.setArrowType(Qt.ArrowType.DownArrow if is_open else Qt.ArrowType.RightArrow)
        self._more.setVisible(is_open)
        self.refresh()

    def _name_folded(self) -> None:
        offered = [section for section in self._folded if not section.isHidden()]
        titles = dict.fromkeys(section.title for section in offered if section.title)
        self.fold.setVisible(bool(offered))
        self._contents.show_text("" if self.fold.isChecked() else listed(titles, 99))

    def refresh(self) -> None:
        for section in self.sections:
            section.refresh()
        self._name_folded()

    def forget_outcome(self) -> None:
        for section in self.sections:
            section.outcome = Outcome()

    def show_outcome(self, outcome: Outcome) -> None:
        earlier = self.sections[0].outcome.error
        for section in self.sections:
            was, section.outcome = section.outcome, outcome
            if was.error or outcome.error or _beside_inputs(was) != _beside_inputs(outcome):
                section.refresh()
        if outcome.error and str(outcome.error) != str(earlier) and outcome.error.field in self.folded_paths:
            self.reveal(outcome.error.field)

    def _holder(self, path: str) -> TableSection | ParameterSection:
        return next(
            section
            for section in self.sections
            if (isinstance(section, TableSection) and section.path == path)
            or (isinstance(section, ParameterSection) and path in section.paths)
        )

    def reveal(self, path: str, *, focus: bool = False) -> None:
        """Bring an input into sight, unfolding it if need be."""
        section = self._holder(path)
        if path in self.folded_paths and not self.fold.isChecked():
            self.fold.setChecked(True)
            for _ in range(2):  # the fold grows first, and then what scrolls
                QApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
        self.ensureWidgetVisible(section, 0, _SPACING)
        if focus:
            row = section.paths.index(path) if isinstance(section, ParameterSection) else 0
            section.grid.setFocus()
            section.grid.setCurrentIndex(section.grid.model().index(row, 0))

    def focus_first(self) -> None:
        paths = (path for path in everyday_paths(self._page) if self._document.current.has_effect(path))
        if path := next(paths, ""):
            self.reveal(path, focus=True)
            self.verticalScrollBar().setValue(0)

    def wanted_width(self) -> int:
        """Room for the widest table that is on show."""
        shown = self.sections if self.fold.isChecked() else self._everyday
        tables = (section for section in shown if isinstance(section, TableSection) and not section.isHidden())
        return max((table.wanted_width() + 32 for table in tables), default=0)
