"""The table view and the cell editor that all tables share."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import (
    QAbstractItemModel,
    QItemSelectionModel,
    QLocale,
    QModelIndex,
    QPersistentModelIndex,
    Qt,
    QTimer,
    Signal,
)
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QApplication,
    QComboBox,
    QHeaderView,
    QLineEdit,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from core.tables.numbers import Computer
from core.tables.writing import for_clipboard
from gui.jobs import awaited
from gui.widgets.choice_editor import ChoiceEditor

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
Copier = Callable[[int, int], Any]  # a cell as it was when copying began, by row and column
CHOICES_ROLE = Role.UserRole + 1
NO_PARENT = QModelIndex()
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
EDITABLE = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable | Qt.ItemFlag.ItemIsEditable


def _follow_locale() -> None:
    """Numbers are typed, pasted and copied only in grids, so it is they that tell the reader."""
    Computer.decimal = "," if QLocale().decimalPoint() == "," else "."


class TextEditor(QStyledItemDelegate):
    """Edits every cell as text. Qt's own editors round numbers, and read them by the computer's locale."""

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        choices = index.data(CHOICES_ROLE)
        if not choices:
            return QLineEdit(parent)
        editor = ChoiceEditor(parent, choices)
        editor.activated.connect(self._chosen)
        editor.tabbed.connect(self._tabbed)
        QTimer.singleShot(0, editor, editor.showPopup)
        return editor

    def _chosen(self) -> None:
        self.commitData.emit(self.sender())
        self.closeEditor.emit(self.sender(), QStyledItemDelegate.EndEditHint.NoHint)

    def _tabbed(self, forwards: bool) -> None:
        hints = QStyledItemDelegate.EndEditHint
        self.commitData.emit(self.sender())
        self.closeEditor.emit(self.sender(), hints.EditNextItem if forwards else hints.EditPreviousItem)

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        if editor.property("original") is not None:
            return  # results arriving while the user types must not overwrite the typing
        text = index.data(Role.EditRole)
        if isinstance(editor, QComboBox):
            editor.setCurrentIndex(editor.findText(text))
        elif isinstance(editor, QLineEdit):
            editor.setText(text)
        editor.setProperty("original", text)

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        if isinstance(editor, QComboBox) and editor.currentIndex() < 0:
            return
        text = editor.currentText() if isinstance(editor, QComboBox) else editor.property("text")
        retyped = isinstance(editor, QLineEdit) and editor.isModified()
        if retyped or text != editor.property("original"):  # an untouched value keeps every digit
            if isinstance(editor, QLineEdit):
                editor.setModified(False)
            editor.setProperty("original", text)
            model.setData(index, text)


class Grid(QTableView):
    paste_wanted = Signal()
    clear_wanted = Signal()

    def __init__(self, parent: QWidget, model: QAbstractItemModel, name: str) -> None:
        super().__init__(parent)
        _follow_locale()
        self.setModel(model)
        self.setItemDelegate(TextEditor(self))
        self.setAccessibleName(name)
        self.setTabKeyNavigation(False)  # so that Tab can leave the table
        self.setWordWrap(False)
        self.setUpdateThreshold(2**31 - 1)  # or a change to one long column would repaint them all
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.row_height = self.fontMetrics().height() + 8
        self.verticalHeader().setMinimumSectionSize(self.row_height)
        self.verticalHeader().setDefaultSectionSize(self.row_height)
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        for header in (self.horizontalHeader(), self.verticalHeader()):
            header.setResizeContentsPrecision(30)
            header.setHighlightSections(False)
        # To paint a selected column's heading, Qt would ask about each of its rows. None is highlighted anyway.
        self.horizontalHeader().setSelectionModel(QItemSelectionModel(model, self))
        self.clicked.connect(self._open_choices)

    def _open_choices(self, index: QModelIndex) -> None:
        if (
            index.data(CHOICES_ROLE)
            and self.state() != QTableView.State.EditingState
            and not QApplication.keyboardModifiers()
        ):
            self.edit(index)

    def selected_block(self) -> tuple[list[int], list[int]]:
        """The selected rows and columns, from ranges, as a list of a million indexes would be slow."""
        ranges = list(self.selectionModel().selection())  # type: ignore[call-overload]
        return (
            sorted({r for part in ranges for r in range(part.top(), part.bottom() + 1)}),
            sorted({c for part in ranges for c in range(part.left(), part.right() + 1)}),
        )

    def copy_selection(self) -> None:
        model: Any = self.model()
        rows, columns = self.selected_block()
        if self.verticalHeader().hiddenSectionCount():
            rows = [row for row in rows if not self.isRowHidden(row)]
        copier = model.copier()
        block = ([copier(row, column) for column in columns] for row in rows)
        QApplication.clipboard().setText(awaited(self, "Copying…", lambda: for_clipboard(block)))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        _follow_locale()
        index, editing = self.currentIndex(), self.state() == QTableView.State.EditingState
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy_selection()
        elif event.matches(QKeySequence.StandardKey.Paste):
            self.paste_wanted.emit()
        elif event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self.clear_wanted.emit()
        elif (
            event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
            and not editing
            and index.flags() & Qt.ItemFlag.ItemIsEditable
        ):
            self.edit(index)
        else:
            super().keyPressEvent(event)


def finish_editing() -> None:
    """Commit a cell that is being typed in, before its project is saved or replaced."""
    editor = QApplication.focusWidget()
    viewport = editor.parentWidget() if editor else None
    grid = viewport.parentWidget() if viewport else None
    if editor and isinstance(grid, Grid):
        grid.commitData(editor)
        grid.closeEditor(editor, QStyledItemDelegate.EndEditHint.NoHint)
