"""One of the project's tables, with its commands."""

from functools import partial

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtWidgets import QApplication, QMenu, QToolButton, QWidget

from core.base.fields import declaration_at, value_at
from core.base.parameters import Column, TableSpec
from core.base.result_table import ResultTable
from core.base.table import Table
from core.base.wording import counted
from core.project.defaults import with_default_table
from core.project.editing import as_baseline, with_import, with_imported
from core.tables.cells import Ambiguous, cell_shown, read_typed
from core.tables.writing import as_result_table, save_template
from gui import messages
from gui.dialogs.import_history import choices_behind
from gui.document import Document
from gui.jobs import awaited
from gui.theme import Text, tooltip
from gui.widgets.grid import Grid, finish_editing
from gui.widgets.import_account import ImportAccount
from gui.widgets.result_grid import copy_table, save_table
from gui.widgets.section import Section, tool_button
from gui.widgets.table_model import TableModel

_MOST_ROWS_SHOWN = 9
_WIDEST_COLUMN, _CELL_MARGINS = 280, 8
_ROWS_MEASURED = 30


def save_empty_template(parent: QWidget, document: Document, table_path: str) -> None:
    spec = declaration_at(document.current, table_path)
    if path := messages.choose_to_save(
        parent, "Save an empty template", f"{spec.label} template", "Excel workbook (*.xlsx)"
    ):
        awaited(parent, "Saving…", partial(save_template, spec, document.current.shown_units(table_path), path))
        document.announced.emit(f"Saved {path.name}.")


class TableSection(Section):
    import_wanted = Signal(str, str)  # the table's path, and pasted text if there is any

    def __init__(self, parent: QWidget, document: Document, path: str) -> None:
        self.spec: TableSpec = declaration_at(document.current, path)
        super().__init__(parent, document, self.spec.label)
        self.path = path
        self.model = TableModel(self, self.spec)
        self.model.typed.connect(self._type)
        self.import_button = tool_button(
            self,
            "Import…",
            "Replace this table from a workbook or a text file.",
            lambda: self.import_wanted.emit(path, ""),
        )
        self.add_button = tool_button(self, "Add row", "Insert a row below the current one.", self._add_row)
        self.remove_button = tool_button(self, "Remove", "Remove the selected rows.", self._remove_rows)
        more, self.menu = tool_button(self, "More  ", "Copy, columns, template and reset."), QMenu(self)
        more.setMenu(self.menu)
        more.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self.menu.aboutToShow.connect(self._fill_menu)
        for button in (self.import_button, self.add_button, self.remove_button, more):
            self.heading.addWidget(button)
        self.grid = Grid(self, self.model, self.title)
        self.grid.setToolTip(tooltip(self.spec.help))
        self._widths: list[int] = []
        self._row_numbers_width = 0
        self.grid.paste_wanted.connect(self._paste)
        self.grid.clear_wanted.connect(self._clear_cells)
        self.grid.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.grid.customContextMenuRequested.connect(self._show_menu)
        self.read_back, self._caption = Text(self), Text(self, "muted")
        for widget in (self.grid, self.fault, self.read_back, self._caption):
            self.column.addWidget(widget)
        self.account = ImportAccount(self)
        self.account.change_wanted.connect(self._import_again)
        self.column.addWidget(self.account)

    def refresh(self) -> None:
        project, grid = self.document.current, self.grid
        if not self.show_if(project.has_effect(self.path)):
            return
        table, error = value_at(project, self.path), self.error_at(self.path)
        is_new_error, earlier = error is not self.model.error, self.model.table
        self.model.inputs = getattr(project, self.path.partition(".")[0])
        baseline = value_at(self.document.project, self.path)
        reshaped = self.model.show_table(table, baseline, project.shown_units(self.path), error)
        if reshaped or table is not earlier:
            self._fit_columns(earlier, reshaped=reshaped)
        rows = min(_MOST_ROWS_SHOWN, self.model.rowCount())
        grid.setFixedHeight(
            grid.horizontalHeader().sizeHint().height()
            + rows * grid.row_height
            + grid.horizontalScrollBar().sizeHint().height()
            + 4
        )
        self.fault.show_text(
            str(error).removeprefix(self.title).lstrip(",: ") if error and error.row is not None else ""
        )
        if error and error.row is not None and is_new_error and not grid.hasFocus():
            grid.scrollTo(
                self.model.index(
                    error.row, self.model.roles.index(error.column) if error.column in self.model.roles else 0
                )
            )
        told = self.outcome.read_backs.get(self.path)
        self.read_back.show_text(told.text if told else "")
        self.account.show_account(table.account, can_change=bool(choices_behind(self.path, table.account)))
        origin = table.provenance().partition(". ")[0]
        caption = " ".join(f"{part}." for part in (counted(len(table), "row"), origin) if part)
        self._caption.show_text(caption if len(table) else self.spec.help)

    def _fit_columns(self, earlier: Table, *, reshaped: bool) -> None:
        """After an edit, a column of names or dates may grow to hold them, but none shrinks."""
        grid, before = self.grid, self._widths
        self._widths = [0] * self.model.columnCount() if reshaped else list(before)
        if reshaped or len(earlier) != len(self.model.table):
            self._row_numbers_width = grid.verticalHeader().sizeHint().width()
        for place, column in enumerate(self.model.columns):
            is_edited = self.model.table.cells(column.role) is not earlier.cells(column.role)
            if reshaped or (is_edited and column.kind in ("label", "choice", "time")):
                size = max(self._text_width(column), grid.horizontalHeader().sectionSizeHint(place))
                self._widths[place] = max(self._widths[place], min(_WIDEST_COLUMN, max(46, size + 2)))
        if reshaped or self._widths != before:
            self._share_width()

    def _text_width(self, column: Column) -> int:
        """Of the rows in and near sight. Qt's own measure asks the model eight times for each."""
        first, model = max(0, self.grid.rowAt(0)), self.model
        cells = set(model.table.cells(column.role)[first : first + _ROWS_MEASURED])
        texts = (cell_shown(cell, column, model.shown) for cell in cells)
        return max(map(self.grid.fontMetrics().horizontalAdvance, texts), default=0) + _CELL_MARGINS

    def wanted_width(self) -> int:
        return (
            sum(self._widths) + self._row_numbers_width + self.grid.verticalScrollBar().sizeHint().width() + 6
        )

    def _share_width(self) -> None:
        spare = max(0, self.width() - self.wanted_width()) // max(1, len(self._widths))
        for column, width in enumerate(self._widths):
            self.grid.setColumnWidth(column, width + spare)

    def resizeEvent(self, event: object) -> None:
        self._share_width()

    def _table(self) -> Table:
        """The table with the columns that are on show."""
        return self.model.table.with_roles(self.model.roles)

    def _as_shown(self) -> ResultTable:
        work = partial(as_result_table, self._table(), self.spec, self.model.shown)
        return awaited(self, "Reading the table…", work)

    def _set(self, action: str, table: Table) -> None:
        self.document.set_values(f"{action} {self.title}", {self.path: table})

    def _type(self, row: int, role: str, text: str) -> None:
        self._set(
            "edit",
            self._table().with_cells(row, {role: [read_typed(text, self.spec.column(role), self.model.shown)]}),
        )

    def _add_row(self) -> None:
        table, current = self._table(), self.grid.currentIndex()
        if len(table) < self.spec.max_rows:
            row = min(len(table), current.row() + 1) if current.isValid() else len(table)
            self._set("add a row to", table.with_blank_row(row))
            self.grid.setCurrentIndex(self.model.index(row, 0))
            self.grid.setFocus()
        else:
            self.document.announced.emit(f"{self.title} can hold {self.spec.max_rows:,} rows.")

    def _remove_rows(self) -> None:
        if rows := self.grid.selected_block()[0]:
            self._set("remove rows of", self._table().without_rows(rows))
        else:
            self.document.announced.emit("Select the rows to remove first.")

    def _clear_cells(self) -> None:
        table = self._table()
        for part in list(self.grid.selectionModel().selection()):  # type: ignore[call-overload]
            blanks = [None] * (min(len(table), part.bottom() + 1) - part.top())
            table = table.with_cells(
                part.top(), dict.fromkeys(self.model.roles[part.left() : part.right() + 1], blanks)
            )
        self._set(
            "clear cells of",
            table
            if any(cell is not None for column in table.columns for cell in column.cells)
            else Table().with_roles(table.roles),
        )

    def _paste(self) -> None:
        from core.tables.paste import clipboard_rows, needs_import, pasted

        text, (rows, columns) = QApplication.clipboard().text(), self.grid.selected_block()
        block = awaited(self, "Pasting…", partial(clipboard_rows, text))
        roles = self.model.roles[min(columns, default=0) :]
        if not block:
            return
        if needs_import(block, self.spec, roles):
            self.import_wanted.emit(self.path, text)
            return
        answers: dict[str, str] = {}
        work = partial(
            pasted,
            self._table(),
            self.spec,
            block,
            first_row=min(rows, default=0),
            roles=roles,
            shown=self.model.shown,
            answers=answers,
        )
        while True:
            try:
                table = awaited(self, "Pasting…", work)
                break
            except Ambiguous as doubt:
                offered = {label: answer for answer, label in doubt.question.answers.items()}
                if not (chosen := messages.ask(self, doubt.question.text, list(offered))):
                    return
                answers[doubt.question.key] = offered[chosen]
        if self.model.table.origin != "user" and table.origin == "user" and self.spec.needs_one_of:
            self.document.apply(f"paste into {self.title}", with_import, self.path, table)
        else:
            self._set("paste into", table)

    def _import_again(self) -> None:
        from gui.dialogs.importing import ImportDialog

        finish_editing()
        if earlier := choices_behind(self.path, self.model.table.account):
            dialog = ImportDialog(
                self, self.document.current, [self.path], earlier.open_source, earlier=earlier
            )
            if dialog.exec() and (imported := dialog.imported):
                self.document.apply(f"import {imported.name}", with_imported, self.path, imported)
            dialog.deleteLater()

    def _show_menu(self, at: QPoint) -> None:
        self.menu.popup(self.grid.viewport().mapToGlobal(at))

    def _fill_menu(self) -> None:
        menu = self.menu
        for submenu in menu.findChildren(QMenu):
            submenu.deleteLater()
        menu.clear()
        menu.addAction("Copy table", lambda: copy_table(self, self._as_shown()))
        menu.addAction("Paste", self._paste)
        menu.addAction("Save as CSV…", lambda: save_table(self, self._as_shown()))
        menu.addAction("Save an empty template…", lambda: save_empty_template(self, self.document, self.path))
        menu.addSeparator()
        columns = menu.addMenu("Columns")
        for column in self.spec.columns:
            action = columns.addAction(column.label, partial(self._toggle_column, column.role))
            action.setCheckable(True)
            action.setChecked(column.role in self.model.roles)
            action.setEnabled(not column.required)
        empty = menu.addMenu("Start an empty table")
        for name, roles in (self.spec.layouts or {"With all its columns": self.spec.roles}).items():
            empty.addAction(name, partial(self._start_empty, roles))
        menu.addAction(
            "Reset to default",
            lambda: self.document.apply(f"reset {self.title}", with_default_table, self.path),
        )
        if self.document.differs_from_baseline(self.path):
            menu.addAction(
                "Same as the baseline",
                lambda: self.document.apply(f"follow the baseline in {self.title}", as_baseline, [self.path]),
            )

    def _start_empty(self, roles: tuple[str, ...]) -> None:
        self.document.apply(f"empty {self.title}", with_import, self.path, Table().with_roles(roles))

    def _toggle_column(self, role: str) -> None:
        chosen = set(self.model.roles) ^ {role}
        self._set(
            "change the columns of",
            self.model.table.with_roles([own for own in self.spec.roles if own in chosen]),
        )
