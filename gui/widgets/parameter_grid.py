"""A small table of parameters: a label and a value on each row."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QObject, Qt, Signal
from PySide6.QtWidgets import QApplication, QHeaderView, QWidget

from core.base.parameters import Param
from core.base.units import ShownUnits
from core.tables.cells import cell_shown
from gui import theme
from gui.widgets.grid import CHOICES_ROLE, EDITABLE, NO_PARENT, Copier, Grid, Index, Role


@dataclass(frozen=True)
class Row:
    path: str
    param: Param
    value: Any
    shown: ShownUnits
    visible: bool = True
    draft: str | None = None
    fault: str = ""
    linked_to: str = ""
    changed: bool = False
    assumed: bool = False
    suggestions: tuple[str, ...] | None = None
    found: str = ""  # what a blank came to
    borrowed: bool = False  # still an example's value

    @property
    def label(self) -> str:
        return self.param.title(self.shown)

    @property
    def choices(self) -> list[str]:
        if self.suggestions:
            return [self.param.blank] * bool(self.param.blank) + list(self.suggestions)
        return list(self.param.choices.values())

    def text(self, *, exact: bool = False) -> str:
        if self.draft is not None:
            return self.draft
        if self.linked_to and not exact:
            brief = (
                "?" if self.value is None else cell_shown(float(f"{self.value:.4g}"), self.param, self.shown)
            )
            return f"{brief}  ← {self.linked_to}"
        text = cell_shown(self.value, self.param, self.shown, exact=exact)
        if exact:
            return text or (self.param.blank if self.suggestions else "")
        marks = [
            "▼" if self.choices else "",
            "(example)" if self.borrowed else "(assumed)" if self.assumed else "",
        ]
        return "  ".join([text or self.found or self.param.blank, *filter(None, marks)])


class ParameterModel(QAbstractTableModel):
    typed = Signal(dict)  # text by path

    def __init__(self, parent: QObject, rows: Sequence[Row]) -> None:
        super().__init__(parent)
        self.rows = list(rows)

    def rowCount(self, parent: Index = NO_PARENT) -> int:
        return len(self.rows)

    def columnCount(self, parent: Index = NO_PARENT) -> int:
        return 1

    def flags(self, index: Index) -> Qt.ItemFlag:
        if not index.isValid():
            return Qt.ItemFlag.NoItemFlags
        row, fixed = self.rows[index.row()], EDITABLE & ~Qt.ItemFlag.ItemIsEditable
        return (
            fixed
            if row.linked_to
            else fixed | Qt.ItemFlag.ItemIsUserCheckable
            if row.param.kind == "flag"
            else EDITABLE
        )

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Vertical and role in (Role.DisplayRole, Role.ToolTipRole):
            row = self.rows[section]
            return row.label if role == Role.DisplayRole else theme.tooltip(row.param.tooltip(row.shown))
        return None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        row = self.rows[index.row()]
        if role in (Role.DisplayRole, Role.EditRole):
            return row.text(exact=role == Role.EditRole)
        if role == Role.BackgroundRole:
            return (
                theme.fill("fault")
                if row.fault
                else theme.fill("linked")
                if row.linked_to
                else theme.fill("changed")
                if row.changed
                else None
            )
        if role == Role.ForegroundRole:
            return theme.muted() if (row.value is None or row.borrowed) and row.draft is None else None
        if role == Role.CheckStateRole:
            return (
                (Qt.CheckState.Checked if row.value else Qt.CheckState.Unchecked)
                if row.param.kind == "flag"
                else None
            )
        if role == Role.ToolTipRole:
            linked = f"Follows the {row.linked_to} tab. Right-click to unlink." if row.linked_to else ""
            return theme.tooltip(row.fault or linked or row.param.tooltip(row.shown))
        if role == Role.AccessibleTextRole:
            return f"{row.label}: {row.text()}"
        return row.choices if role == CHOICES_ROLE and not row.linked_to else None

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        row = self.rows[index.row()]
        if role == Role.CheckStateRole:
            value = "yes" if Qt.CheckState(value) == Qt.CheckState.Checked else "no"
        self.typed.emit({row.path: "" if row.suggestions and value == row.param.blank else value})
        return True

    def copier(self) -> Copier:
        rows = self.rows
        return lambda at, _: rows[at].draft or rows[at].param.copied(rows[at].value, rows[at].shown)


class ParameterGrid(Grid):
    def __init__(self, parent: QWidget, name: str, rows: Sequence[Row]) -> None:
        self.parameters = ParameterModel(parent, rows)
        super().__init__(parent, self.parameters, name)
        self.horizontalHeader().hide()
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.verticalHeader().setFixedWidth(
            max(
                15 * self.fontMetrics().height(),
                *(self.fontMetrics().horizontalAdvance(row.label) + 16 for row in rows),
            )
        )
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.paste_wanted.connect(self._paste)
        self.clear_wanted.connect(self._clear)
        self._fit()

    def show_rows(self, rows: Sequence[Row]) -> None:
        model = self.parameters
        old, model.rows = model.rows, list(rows)
        for number, (before, after) in enumerate(zip(old, rows, strict=True)):
            if before != after:
                model.dataChanged.emit(model.index(number, 0), model.index(number, 0))
            if before.label != after.label:
                model.headerDataChanged.emit(Qt.Orientation.Vertical, number, number)
        self._fit()

    def _fit(self) -> None:
        for number, row in enumerate(self.parameters.rows):
            self.setRowHidden(number, not row.visible)
        self.setFixedHeight(self.verticalHeader().length() + 2 * self.frameWidth())

    def _open_rows(self, numbers: Sequence[int]) -> list[Row]:
        return [
            row for number in numbers if (row := self.parameters.rows[number]).visible and not row.linked_to
        ]

    def _paste(self) -> None:
        from core.tables.paste import clipboard_rows

        rows = self._open_rows(range(max(0, self.currentIndex().row()), len(self.parameters.rows)))
        self.parameters.typed.emit(
            {
                row.path: line[-1] if line else ""
                for row, line in zip(rows, clipboard_rows(QApplication.clipboard().text()), strict=False)
            }
        )

    def _clear(self) -> None:
        self.parameters.typed.emit(
            {row.path: "" for row in self._open_rows(self.selected_block()[0]) if row.param.blank}
        )

    def focusOutEvent(self, event: Any) -> None:
        if event.reason() != Qt.FocusReason.PopupFocusReason and self.state() != Grid.State.EditingState:
            self.clearSelection()  # a highlight in every small table would hide which one has the keyboard
        super().focusOutEvent(event)

    def focusInEvent(self, event: Any) -> None:
        super().focusInEvent(event)
        if event.reason() in (Qt.FocusReason.TabFocusReason, Qt.FocusReason.BacktabFocusReason):
            self.selectRow(self.currentIndex().row())
