"""The right of every tab: the answer, its cautions, and one figure or table at a time."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QSignalBlocker, Qt, QTimer, Signal
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QApplication,
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QProgressBar,
    QPushButton,
    QSizePolicy,
    QStackedWidget,
    QVBoxLayout,
    QWidget,
)

from core.base.errors import NoData, Remedy
from core.base.figure import Figure
from core.base.page import Action, Page
from core.base.result_table import ResultTable
from core.base.view import View
from core.project.basis import Basis
from core.project.editing import with_action
from core.project.outcome import Outcome
from core.report.study import options_for
from gui import messages
from gui.document import Document
from gui.jobs import awaited
from gui.theme import Text, unshortcut
from gui.widgets.basis_note import BasisNote
from gui.widgets.choice_buttons import ChoiceButtons
from gui.widgets.invitation import InvitationPane
from gui.widgets.result_grid import ResultGrid, copy_table, save_table
from gui.widgets.section import tool_button
from gui.widgets.tab_bar import TabBar
from gui.widgets.words import FullWidthText, Words

if TYPE_CHECKING:
    from gui.plot.live import LivePlot

_DIM_AFTER_MS, _PROGRESS_AFTER_MS = 150, 700


class _Veil(QWidget):
    """Dims results that no longer match the inputs."""

    def paintEvent(self, event: QPaintEvent) -> None:
        colour = self.palette().window().color()
        colour.setAlpha(175)
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), colour)


class _Message(Text):
    """Why there is no result. A question is no fault of the user's, so it is not red."""

    def show_message(self, text: str, *, is_question: bool) -> None:
        if is_question != (self._look == "caution"):
            self._look = "caution" if is_question else "fault"
            self._dark = None
            self._recolour()
        self.show_text(text)


class ResultsPane(QWidget):
    cancel_wanted = Signal()
    retry_wanted = Signal()
    drag_started = Signal()
    dragged = Signal(object, int, float, float)  # as the plot's

    def __init__(self, parent: QWidget, document: Document, page: Page) -> None:
        super().__init__(parent)
        self.document, self.page = document, page
        self.view: View | None = None
        self._chosen: dict[str, str] = {}  # the item last looked at on each page
        self._remedies: tuple[Remedy, ...] = ()
        self._assumptions = ""
        self._plot: LivePlot | None = None
        self._is_early = False  # its words are fewer than the last, and the plot must not jump to and fro
        self.is_stopped = False
        self._make_words()
        self._body = self._make_body()
        self.invitation = InvitationPane(self, document)
        self._progress = self._make_progress()
        self.parts = (self._top, self.invitation, self._body, self._foot, self._progress)  # from the top down
        column = QVBoxLayout(self)
        column.setContentsMargins(8, 6, 8, 4)
        column.setSpacing(4)
        for part in self.parts:
            column.addWidget(part, int(part in (self.invitation, self._body)))
        self._dim_timer = QTimer(self, singleShot=True, interval=_DIM_AFTER_MS)
        self._dim_timer.timeout.connect(lambda: self._dim(True))
        self._progress_timer = QTimer(self, singleShot=True, interval=_PROGRESS_AFTER_MS)
        self._progress_timer.timeout.connect(self._progress.show)
        self.show_page(page)

    @property
    def plot(self) -> "LivePlot":
        """Made for the first figure, so that a study's inputs need not wait for pyqtgraph."""
        if self._plot is None:
            from gui.plot.live import LivePlot

            plot = self._plot = LivePlot(self._stack)
            self._stack.addWidget(plot)
            plot.hovered.connect(self.readout.setText)
            plot.zoomed.connect(lambda: self.zoom_button.setVisible(plot.zoom is not None))
            plot.drag_started.connect(self.drag_started)
            plot.dragged.connect(self.dragged)
        return self._plot

    @property
    def is_inviting(self) -> bool:
        return not self.invitation.isHidden()

    @property
    def remedy_buttons(self) -> list[QPushButton]:
        return self.remedies.buttons

    @property
    def button_count(self) -> int:
        """Of those that are made as they are needed."""
        rows = (self.remedies, self.offers, *self.invitation.rows)
        return sum(len(row.buttons) for row in rows)

    def _make_words(self) -> None:
        self._top, self._foot = Words(self, 0.4), Words(self, 0.14)
        top = self._top.body
        self.error = _Message(top, "fault")
        self.remedies = ChoiceButtons(top)
        self.remedies.chosen.connect(self._apply_remedy)
        self.finding = FullWidthText(top, "finding")
        self.basis = BasisNote(top, self.document)
        self.cautions = FullWidthText(top, "caution")
        self.offers = ChoiceButtons(top)
        self.offers.chosen.connect(self._take_offer)
        for widget in (self.error, self.remedies, self.finding, self.basis, self.cautions, self.offers):
            self._top.column.addWidget(widget)
        self._top.column.addStretch()
        self.notes = FullWidthText(self._foot.body, "muted")
        self._foot.column.addWidget(self.notes)

    def _make_body(self) -> QWidget:
        body = QWidget(self)
        self.items = TabBar(body, "Figures and tables")
        self.items.setDrawBase(False)
        self.items.currentChanged.connect(self._choose)
        self._stack = QStackedWidget(body)
        self._stack.setMinimumSize(380, 270)
        self.grid = ResultGrid(self._stack)
        self._stack.addWidget(self.grid)
        self.veil = _Veil(body)
        self.readout = QLabel(body, textFormat=Qt.TextFormat.PlainText)
        self.readout.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.zoom_button = tool_button(
            body,
            "Reset zoom",
            "Show the whole figure again. A double click does the same.",
            lambda: self.plot.reset_zoom(),
        )
        self.numbers_button = tool_button(
            body, "Numbers", "Show this figure's numbers as a table.", self.show_item
        )
        self.numbers_button.setCheckable(True)
        self.options_button = tool_button(
            body, "Options…", "Title, axes, size, font and greyscale.", self.edit_options
        )
        self.copy_button = tool_button(
            body, "Copy", "Copy this figure or table, to paste into a report.", self.copy
        )
        self.export_button = tool_button(
            body, "Export…", "Save this figure as PNG, SVG or PDF, or this table as CSV.", self.export
        )
        tools, grid = QHBoxLayout(), QGridLayout(body)
        tools.addWidget(self.readout, 1)
        for button in (
            self.zoom_button,
            self.numbers_button,
            self.options_button,
            self.copy_button,
            self.export_button,
        ):
            tools.addWidget(button)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(3)
        grid.addWidget(self.items, 0, 0)
        grid.addWidget(self._stack, 1, 0)
        grid.addWidget(self.veil, 1, 0)
        grid.addLayout(tools, 2, 0)
        self.veil.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        return body

    def _make_progress(self) -> QWidget:
        strip = QWidget(self)
        self.progress_bar, self.cancel_button = (
            QProgressBar(strip, textVisible=False),
            QPushButton("Cancel", strip),
        )
        self.cancel_button.clicked.connect(self.cancel_wanted)
        line = QHBoxLayout(strip)
        line.setContentsMargins(0, 0, 0, 0)
        for widget in (QLabel("Working…", strip), self.progress_bar, self.cancel_button):
            line.addWidget(widget)
        strip.hide()
        return strip

    def resizeEvent(self, event: object) -> None:
        self._fit_words()

    def _fit_words(self) -> None:
        for words in (self._top, self._foot):
            words.fit(self.width() - 16, may_shrink=not self._is_early)

    def show_page(self, page: Page) -> None:
        """Clear the pane for another page, or another project."""
        self.page, self.view, self._is_early = page, None, False
        if self._plot:
            self._plot.zoom = None
        for text in (self.finding, self.cautions, self.notes):
            text.show_text("")
        self.basis.show_basis(Basis())
        self._show_offers(())
        self._body.hide()
        self._make_way(for_invitation=False)
        self._show_message("")

    def _make_way(self, *, for_invitation: bool) -> None:
        """Without a figure the words still keep to the top, so its place is kept unless it is needed."""
        policy = self._body.sizePolicy()
        policy.setRetainSizeWhenHidden(not for_invitation)
        self._body.setSizePolicy(policy)
        self.invitation.setVisible(for_invitation)

    def _show_offers(self, offers: tuple[Action, ...]) -> None:
        self._offers = [offer for offer in offers if offer.offered(self.document.current)]
        self.offers.offer([offer.label for offer in self._offers], [offer.help for offer in self._offers])

    def _take_offer(self, index: int) -> None:
        offer = self._offers[index]
        label = offer.label[0].lower() + offer.label[1:]
        self.document.apply_later(label, with_action, self.page.analysis, offer)

    def begin_work(self) -> None:
        if not self._progress_timer.isActive() and self._progress.isHidden():
            self.progress_bar.setRange(0, 0)
            self._progress_timer.start()
        if not self._dim_timer.isActive():
            self._dim_timer.start()

    def show_progress(self, done: float) -> None:
        self.progress_bar.setRange(0, 100)
        self.progress_bar.setValue(round(100 * done))

    def end_work(self) -> None:
        self._dim_timer.stop()
        self._progress_timer.stop()
        self._progress.hide()

    def _dim(self, dimmed: bool) -> None:
        self.veil.setVisible(dimmed)
        for widget in (
            self.finding,
            self.basis,
            self.cautions,
            self.offers,
            self.copy_button,
            self.export_button,
        ):
            widget.setEnabled(not dimmed)

    def _show_message(self, message: str, remedies: tuple[Remedy, ...] = ()) -> None:
        self._remedies, self.is_stopped = remedies, False
        self.error.show_message(message, is_question=len(remedies) > 1)
        self.remedies.offer([remedy.label for remedy in remedies])
        self._dim(bool(message))
        self._fit_words()

    def show_stopped(self, message: str) -> None:
        self._show_message(message, (Remedy("Compute again", "", None),))
        self.is_stopped = True

    def _apply_remedy(self, index: int) -> None:
        remedy = self._remedies[index]
        if remedy.field:
            self.document.set_values(
                f"change {self.document.current.label(remedy.field)}", {remedy.field: remedy.value}
            )
        else:
            self.retry_wanted.emit()

    def show_outcome(self, outcome: Outcome) -> None:
        self._dim_timer.stop()
        self._is_early = outcome.is_early
        if isinstance(outcome.error, NoData):
            if not self.is_inviting or self.is_stopped:
                self.show_page(self.page)
            self.invitation.invite(self.page, outcome.error)
            self._make_way(for_invitation=True)
            return
        self._make_way(for_invitation=False)
        if outcome.view is None:
            self._show_message(str(outcome.error), outcome.error.remedies if outcome.error else ())
            return
        view = self.view = outcome.view
        self.finding.show_text(view.finding)
        self.cautions.show_text("\n".join(view.cautions))
        self.basis.show_basis(outcome.basis)
        self._show_offers(view.offers)
        self._assumptions = outcome.basis.assumptions
        names = [item.name for item in view.items]
        if not names:
            self._show_notes("")
        with QSignalBlocker(self.items):
            if list(map(unshortcut, names)) != [
                self.items.tabText(index) for index in range(self.items.count())
            ]:
                while self.items.count():
                    self.items.removeTab(0)
                for name in names:
                    self.items.addTab(unshortcut(name))
            chosen = self._chosen.get(self.page.key)
            self.items.setCurrentIndex(names.index(chosen) if chosen in names else 0)
        self._body.setVisible(bool(names))
        self._show_message("")
        self.show_item()

    @property
    def item(self) -> Figure | ResultTable | None:
        return self.view.items[self.items.currentIndex()] if self.view and self.view.items else None

    def turn(self, step: int) -> None:
        self.items.setCurrentIndex((self.items.currentIndex() + step) % max(1, self.items.count()))

    def _choose(self) -> None:
        if self.item is not None:
            self._chosen[self.page.key] = self.item.name
            self.show_item()

    def show_item(self) -> None:
        if self.view is None or (item := self.item) is None:
            return
        plot = self.plot
        is_plot = isinstance(item, Figure) and not self.numbers_button.isChecked()
        own_note = ""
        if isinstance(item, Figure) and is_plot:
            self._show_figure(item)
            own_note = "Drag a point, or edit the table." * any(series.handles for series in item.series)
        else:
            table = item.numbers() if isinstance(item, Figure) else item
            self.grid.show_table(table)
            own_note = table.note
        self._show_notes(own_note)
        self._stack.setCurrentWidget(plot if is_plot else self.grid)
        self.numbers_button.setVisible(isinstance(item, Figure))
        self.options_button.setVisible(is_plot)
        self.zoom_button.setVisible(is_plot and plot.zoom is not None)
        self._fit_words()

    def _show_figure(self, figure: Figure) -> None:
        plot, old = self.plot, self.plot.figure
        keeps_zoom = old is not None and (old.key, old.x, old.y) == (figure.key, figure.x, figure.y)
        options = options_for(self.document.project, self.page, figure)
        plot.show_figure(figure, options, plot.zoom if keeps_zoom else None)
        plot.setAccessibleName(figure.title)

    def renew_figure(self, figure: Figure) -> bool:
        """Draw it ahead of the words that go with it, if it is the one on show."""
        old = self._figure_on_show()
        if is_on_show := old is not None and old.key == figure.key:
            self._show_figure(figure)
        return is_on_show

    def _show_notes(self, first: str) -> None:
        notes = (first, *(self.view.notes if self.view else ()), self._assumptions)
        self.notes.show_text("\n".join(filter(None, notes)))

    def _figure_on_show(self) -> Figure | None:
        return self.plot.figure if self._stack.currentWidget() is self.plot else None

    def _is_current(self) -> bool:
        if not (current := self.item is not None and self.veil.isHidden()):
            self.document.announced.emit("There is no up-to-date result on this page.")
        return current

    def copy(self) -> None:
        from gui.export.figures import figure_image

        if self._is_current():
            if figure := self._figure_on_show():
                QApplication.clipboard().setImage(figure_image(figure, self.plot.options, self.plot.zoom))
            else:
                copy_table(self, self.grid.results.table)
            self.document.announced.emit(f"Copied the {'figure' if figure else 'table'}.")

    def export(self) -> None:
        from gui.export.figures import FILTERS, save_figure

        if not self._is_current():
            return
        if not (figure := self._figure_on_show()):
            save_table(self, self.grid.results.table)
        elif path := messages.choose_to_save(
            self, "Export the figure", self.plot.options.title or figure.title, *FILTERS
        ):
            options = self.plot.options
            awaited(self, "Saving…", partial(save_figure, figure, options, path, self.plot.zoom))
            self.document.announced.emit(
                f"Saved {path.name}, {options.width_cm:.3g} by {options.height_cm:.3g} cm. "
                "Options sets the size and resolution."
            )

    def edit_options(self) -> None:
        from gui.dialogs.figure_options import FigureOptionsDialog

        if self._is_current() and (figure := self._figure_on_show()):
            dialog = FigureOptionsDialog(self, self.document, self.page, figure)
            dialog.exec()
            dialog.deleteLater()
