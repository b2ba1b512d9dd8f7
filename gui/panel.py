"""A tab: its pages along the top, inputs on the left, and results on the right."""

from dataclasses import replace
from itertools import chain, pairwise

from PySide6.QtCore import QSignalBlocker, Qt, QThreadPool, Signal
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QApplication, QScrollArea, QSplitter, QStackedWidget, QVBoxLayout, QWidget

from core.base.dragging import dragged
from core.base.fields import declaration_at, value_at
from core.base.figure import Figure, Handles
from core.base.page import Page
from core.base.view import ReadBack
from core.project.outcome import Outcome, data_figures, successive_outcomes
from core.project.pages import PAGES, leading_page
from gui.document import Document
from gui.jobs import LatestJob, after_painting
from gui.widgets.grid import finish_editing
from gui.widgets.page_bar import PageBar
from gui.widgets.page_inputs import PageInputs
from gui.widgets.results_pane import ResultsPane
from gui.widgets.section import Section


class Panel(QWidget):
    """Builds its widgets when it is first shown, and computes only the page on show."""

    import_wanted = Signal(str, str)
    input_wanted = Signal(str)
    data_drawn = Signal()  # the figure is up to date, and the answer is still to come
    drawn = Signal()

    def __init__(self, parent: QWidget, document: Document, title: str, *, pool: QThreadPool) -> None:
        super().__init__(parent)
        self.document, self.title = document, title
        self.job = LatestJob(self, pool)
        self.bar = PageBar(self, title)
        self.pages, self.keys = self.bar.row, self.bar.keys
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 4, 0, 0)
        self._column.setSpacing(0)
        self._column.addWidget(self.bar)
        self._built: dict[str, PageInputs] = {}
        self._stops: list[QWidget] = []  # in the order of the Tab key
        self._shown = Outcome()
        self._gesture = -1
        self._user_split = False
        self._wanted_width = 0
        self._has_opened = False  # since this study was opened
        document.replaced.connect(self._start_over)

    @property
    def page(self) -> Page:
        return PAGES[self.bar.key]

    @property
    def inputs(self) -> PageInputs:
        return self._built[self.page.key]

    @property
    def sections(self) -> list[Section]:
        return self.inputs.sections

    def _build(self) -> None:
        splitter = self._splitter = QSplitter(self, childrenCollapsible=False)
        self._inputs, self.results = QStackedWidget(splitter), ResultsPane(self, self.document, self.page)
        # On a very small screen, scroll and do not crush the plot.
        scroll = QScrollArea(splitter, widgetResizable=True)
        scroll.setFrameShape(QScrollArea.Shape.NoFrame)
        scroll.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        scroll.setMinimumWidth(420)
        scroll.setWidget(self.results)
        splitter.setStretchFactor(1, 1)
        splitter.splitterMoved.connect(self._keep_split)
        self._column.addWidget(splitter, 1)
        splitter.show()  # at once, so that an input can be given the keyboard
        self.bar.changed.connect(self._show_page)
        self.document.changed.connect(self._refresh)
        self.document.undone.connect(self._show_undone)
        self.document.read_ahead.connect(self._read_ahead)
        self.document.work_started.connect(self._begin_change)
        self.document.work.progressed.connect(self.results.show_progress)
        self.document.work.idle.connect(self._end_change)
        self.job.result.connect(self._show_result)
        self.job.failed.connect(self._show_failure)
        self.job.progressed.connect(self.results.show_progress)
        self.job.idle.connect(self._end_work)
        self.results.cancel_wanted.connect(self._cancel)
        self.results.retry_wanted.connect(self._refresh)
        self.results.invitation.import_wanted.connect(self.import_wanted)
        self.results.basis.input_wanted.connect(self.input_wanted)
        self.results.drag_started.connect(self._begin_drag)
        self.results.dragged.connect(self._drag)
        QApplication.instance().focusChanged.connect(self._reveal)  # type: ignore[union-attr]

    def _build_inputs(self) -> None:
        inputs = self._built[self.page.key] = PageInputs(self._inputs, self.document, self.page)
        inputs.import_wanted.connect(self.import_wanted)
        inputs.fold.toggled.connect(self._share_width)
        self._inputs.addWidget(inputs)

    def _order_stops(self) -> None:
        """Widgets are made as they are needed, which is not the order in which they are read."""
        stops = [
            widget
            for part in (self.bar, self.inputs, *self.results.parts)
            for widget in (part, *part.findChildren(QWidget))
            if widget.focusPolicy() & Qt.FocusPolicy.TabFocus and widget.window() is self.window()
        ]
        if stops != self._stops:
            self._stops = stops
            for earlier, later in pairwise(stops):
                QWidget.setTabOrder(earlier, later)

    def _reveal(self, _: QWidget | None, focused: QWidget | None) -> None:
        """Keep the keyboard's place in sight."""
        scroll = self._inputs.currentWidget()
        if (
            focused
            and isinstance(scroll, QScrollArea)
            and scroll.isAncestorOf(focused)
            and not QApplication.mouseButtons()
        ):
            scroll.ensureWidgetVisible(focused, 0, 10)

    def choose(self, key: str) -> None:
        self._has_opened = True
        self.bar.choose(key)

    def _open_on_leading_page(self) -> None:
        if not self._has_opened:
            self.choose(leading_page(self.title, self.document.current) or self.page.key)

    def showEvent(self, event: QShowEvent) -> None:
        if not event.spontaneous():
            with QSignalBlocker(self.bar):
                self._open_on_leading_page()
            if not self._built:
                self._build()
            self._show_page()

    def hideEvent(self, event: QHideEvent) -> None:
        if not event.spontaneous():
            self.job.cancel()

    def _start_over(self) -> None:
        self._has_opened = False
        if self._built:
            self._clear()
        if self.isVisible():
            self._open_on_leading_page()

    def _clear(self) -> None:
        self.job.cancel()
        self._shown = Outcome()
        self.results.show_page(self.page)
        for inputs in self._built.values():
            inputs.forget_outcome()

    def _show_page(self) -> None:
        if not self.isVisible():
            return
        finish_editing()
        if self.page.key not in self._built:
            self._build_inputs()
        self.document.page = self.page.key
        self._inputs.setCurrentWidget(self.inputs)
        self._clear()
        self._refresh()
        self._share_width()
        self._order_stops()

    def _share_width(self) -> None:
        """Give this page's widest table its room, within reason."""
        self._wanted_width = self.inputs.wanted_width()
        if not self._user_split:
            total = self.window().width()
            left = min(max(32 * self.fontMetrics().height(), self._wanted_width), int(0.44 * total))
            self._splitter.setSizes([left, total - left])

    def _keep_split(self) -> None:
        self._user_split = True

    def _refresh(self) -> None:
        if self.isVisible() and self.page.key in self._built:
            self.inputs.refresh()
            self.results.begin_work()
            asked, shown = (self.page, self.document.project, self.document.scenario), self._shown
            if shown.view:
                self.job.submit(lambda: chain(data_figures(*asked), successive_outcomes(*asked, shown)))
            else:
                self.job.submit(after_painting(lambda: successive_outcomes(*asked, shown)))

    def _show_undone(self, paths: set[str]) -> None:
        if self.isVisible() and paths and paths <= self.inputs.folded_paths:
            self.inputs.reveal(min(paths))

    def _read_ahead(self, told: dict[str, ReadBack]) -> None:
        """So that a blank which a button brings into view shows its number from the first."""
        if self.isVisible():
            for section in self.sections:
                section.outcome = replace(section.outcome, read_backs=section.outcome.read_backs | told)

    def _begin_change(self) -> None:
        if self.isVisible():
            self.results.begin_work()

    def _end_change(self) -> None:
        """A change that failed, or changed nothing, has left the results dimmed."""
        if not self.job.busy and not self.results.is_stopped:
            self._refresh()

    def _end_work(self) -> None:
        if not self.document.work.busy:
            self.results.end_work()

    def _show_result(self, result: Figure | Outcome) -> None:
        if isinstance(result, Outcome):
            self._show_outcome(result)
        elif self.results.renew_figure(result):
            self.data_drawn.emit()

    def _show_outcome(self, outcome: Outcome) -> None:
        buttons, self._shown = self.results.button_count, outcome
        self.results.show_outcome(outcome)
        if self.job.superseded:
            self.results.begin_work()
        self.inputs.show_outcome(outcome)
        if self.inputs.wanted_width() != self._wanted_width:
            self._share_width()
        if buttons != self.results.button_count:
            self._order_stops()
        self.drawn.emit()

    def _show_failure(self, error: Exception) -> None:
        self.results.end_work()
        self.results.show_stopped(
            "This page met an unexpected error. Your inputs are safe, and you can save them."
        )
        raise error

    def _cancel(self) -> None:
        self.job.cancel()
        self.document.work.cancel()
        self.results.end_work()
        self.results.show_stopped("Cancelled. Any results below are incomplete or out of date.")

    def _begin_drag(self) -> None:
        self._gesture = self.document.begin_gesture()

    def _drag(self, handles: Handles, point: int, x: float, y: float) -> None:
        path, project = f"{self.page.analysis}.{handles.path}", self.document.current
        table = value_at(project, path)
        if max(handles.rows) < len(table):  # a dimmed plot may show rows that are gone
            moved = dragged(table, declaration_at(project, path), handles=handles, point=point, x=x, y=y)
            self.document.set_values("drag a point", {path: moved}, gesture=self._gesture)
