"""The foot of the import dialog: the table read back in words and in a plot, and what can be set about it."""

from msgspec.structs import replace
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QPlainTextEdit, QVBoxLayout, QWidget

from core.base.fields import declaration_at, value_at
from core.base.figure import Figure
from core.base.view import ReadBack
from core.project.model import FigureOptions, Project
from gui.theme import Text
from gui.widgets.parameter_grid import ParameterGrid, Row

_SMALL = replace(FigureOptions(), font_pt=8.0, show_title=False)


class ImportReading(QWidget):
    typed = Signal(dict)  # text by path

    def __init__(self, parent: QWidget) -> None:
        from gui.plot.canvas import Canvas  # the start page does without pyqtgraph

        super().__init__(parent)
        self.read_back = Text(self, "heading")
        self.account = QPlainTextEdit(self, readOnly=True, tabChangesFocus=True)
        self.account.setAccessibleName("What will be imported")
        self.account.setMinimumHeight(3 * self.fontMetrics().height())
        self.plot = Canvas(self)
        self.plot.setAccessibleName("The data as they were read")
        self.plot.setEnabled(False)  # it is there to be looked at, not zoomed
        self.plot.setFixedWidth(400)
        self.plot.hide()
        self.grid: ParameterGrid | None = None
        words, self._settings, line = QVBoxLayout(), QVBoxLayout(), QHBoxLayout(self)
        words.addWidget(self.read_back)
        words.addWidget(self.account, 1)
        self._settings.addStretch()
        line.setContentsMargins(0, 0, 0, 0)
        line.addLayout(words, 1)
        line.addLayout(self._settings)
        line.addWidget(self.plot)
        self.setFixedHeight(13 * self.fontMetrics().height())

    def show_reading(self, told: ReadBack | None, figure: Figure | None, account: list[str]) -> None:
        self.read_back.show_text(told.text if told else "")
        self.account.setPlainText("\n".join(account))
        self.plot.setVisible(figure is not None)
        if figure:
            self.plot.show_figure(figure, _SMALL, None)

    def show_settings(self, project: Project, paths: list[str], told: ReadBack | None) -> None:
        rows = [_row(project, path, told) for path in paths]
        if self.grid and [row.path for row in self.grid.parameters.rows] != paths:
            self.grid.hide()
            self.grid.deleteLater()
            self.grid = None
        if rows and not self.grid:
            self.grid = ParameterGrid(self, "Settings for this table", rows)
            labels = max(self.fontMetrics().horizontalAdvance(row.label) for row in rows) + 16
            self.grid.verticalHeader().setFixedWidth(labels)
            self.grid.setFixedWidth(labels + 10 * self.fontMetrics().height())
            self.grid.parameters.typed.connect(self.typed)
            self._settings.insertWidget(0, self.grid)
        if self.grid:
            self.grid.show_rows(rows)
            self.grid.setVisible(any(row.visible for row in rows))


def _row(project: Project, path: str, told: ReadBack | None) -> Row:
    param, shown, value = declaration_at(project, path), project.shown_units(path), value_at(project, path)
    inputs = getattr(project, path.partition(".")[0])
    return Row(
        path,
        param,
        value,
        shown,
        visible=project.has_effect(path),
        fault=param.fault(value, shown),
        suggestions=tuple(param.suggestions(inputs)[:500]) if param.suggestions else None,
        found=told.found.get(path.partition(".")[2], "") if told else "",
    )
