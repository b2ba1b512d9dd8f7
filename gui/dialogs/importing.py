"""The import dialog. Reading happens off the GUI thread, and the newest choice wins."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QLabel,
    QPlainTextEdit,
    QProgressBar,
    QPushButton,
    QSpinBox,
    QVBoxLayout,
    QWidget,
)

from core.base.errors import InputError
from core.base.fields import declaration_at
from core.base.parameters import TableSpec
from core.base.wording import counted
from core.project import Project
from core.tables.cells import Ambiguous, Question
from core.tables.guessing import guess_plan
from core.tables.importer import Imported, run_import
from core.tables.plan import Plan, missing_roles
from core.tables.sheet import Sheet, find_table
from core.tables.source import Source
from gui.dialogs.import_preview import ImportPreview
from gui.jobs import LatestJob
from gui.theme import Text, resize_within_screen, unshortcut

_ENCODINGS = {
    "": "Automatic",
    "utf-8": "Unicode",
    "cp1252": "Western",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp932": "Japanese",
    "mac_roman": "Old Macintosh",
}
_MOST_BAD_SHOWN = 30


@dataclass(frozen=True)
class _Found:
    source: Source
    sheet_name: str
    sheet: Sheet
    path: str
    plan: Plan


def _find(
    open_source: Callable[[], Source],
    sheet_name: str | None,
    header_row: int | None,
    specs: dict[str, TableSpec],
) -> Iterator[_Found]:
    """The first sheet and table that fit each other; failing that, the first that holds anything."""
    source, fallback, refusal = open_source(), None, None
    for name in source.sheets[:10] if sheet_name is None else (sheet_name,):
        try:
            sheet = find_table(source.grid(name), header_row)
        except InputError as error:
            refusal = refusal or error
            continue
        for path, spec in specs.items():
            found = _Found(source, name, sheet, path, guess_plan(sheet, spec))
            if sheet.row_numbers and not missing_roles(spec, found.plan):
                yield found
                return
            fallback = fallback or found
    if fallback is None:
        raise refusal or InputError(f"{source.name} holds no table.")
    yield fallback


class ImportDialog(QDialog):
    def __init__(
        self, parent: QWidget, project: Project, paths: list[str], open_source: Callable[[str], Source]
    ) -> None:
        """`paths` are the tables that the data may be for, the likeliest first.

        `open_source` takes an encoding.
        """
        super().__init__(parent)
        self.setWindowTitle("Import")
        self._project, self._open = project, open_source
        self._specs: dict[str, TableSpec] = {path: declaration_at(project, path) for path in paths}
        self._found: _Found | None = None
        self._question: Question | None = None
        self._answers: dict[str, str] = {}
        self.imported: Imported | None = None
        self.job = LatestJob(self)
        self.job.result.connect(self._receive)
        self.job.failed.connect(self._refuse)
        self.job.progressed.connect(self._show_progress)
        self._make_widgets()
        self._show_problem("")
        resize_within_screen(self, 1100, 640)
        self._read(partial(open_source, ""), None, None, self._specs)

    @property
    def path(self) -> str:
        return str(self.target.currentData())

    def _make_widgets(self) -> None:
        self.target, self.sheets, self.encoding = QComboBox(self), QComboBox(self), QComboBox(self)
        for path, spec in self._specs.items():
            self.target.addItem(spec.label, path)
        for code, name in _ENCODINGS.items():
            self.encoding.addItem(name, code)
        self.sheets.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.header_row = QSpinBox(self, maximum=10_000)
        self.header_row.setSpecialValueText("none")
        self.header_row.setKeyboardTracking(False)
        self.target.activated.connect(lambda: self._read_again(self.header_row.value()))
        self.sheets.activated.connect(lambda: self._read_again(None))
        self.encoding.activated.connect(
            lambda: self._read(
                partial(self._open, self.encoding.currentData()),
                None,
                None,
                {self.path: self._specs[self.path]},
            )
        )
        self.header_row.valueChanged.connect(self._read_again)
        top, self._labels = QHBoxLayout(), {}
        for text, widget in (
            ("&Into", self.target),
            ("&Sheet", self.sheets),
            ("&Header on row", self.header_row),
            ("&Text encoding", self.encoding),
        ):
            label = self._labels[widget] = QLabel(text, self)
            label.setBuddy(widget)
            top.addWidget(label)
            top.addWidget(widget)
            top.addSpacing(12)
        top.addStretch()
        self._hint, self.preview, self.problem = Text(self, "muted"), ImportPreview(self), Text(self, "caution")
        self.preview.plan_changed.connect(self._check)
        self.answer_buttons = [QPushButton(self, autoDefault=False) for _ in range(2)]
        self.fill_down, self.skip_bad = (
            QCheckBox("A blank &label repeats the one above", self),
            QCheckBox("Leave out rows with &bad cells", self),
        )
        self._change_answers = QPushButton("Change my answers", self, autoDefault=False)
        self._change_answers.clicked.connect(self._forget_answers)
        choices = QHBoxLayout()
        for index, button in enumerate(self.answer_buttons):
            button.clicked.connect(partial(self._answer, index))
            choices.addWidget(button)
        choices.addWidget(self._change_answers)
        choices.addStretch()
        for box in (self.fill_down, self.skip_bad):
            box.toggled.connect(self._check)
            choices.addWidget(box)
        self.account = QPlainTextEdit(self, readOnly=True, tabChangesFocus=True)
        self.account.setMaximumHeight(6 * self.fontMetrics().height() + 14)
        self.account.setAccessibleName("What will be imported")
        self.progress = QProgressBar(self, textVisible=False)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel, self)
        self.import_button = buttons.addButton("Import", QDialogButtonBox.ButtonRole.AcceptRole)
        self.import_button.setDefault(True)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        foot, column = QHBoxLayout(), QVBoxLayout(self)
        foot.addWidget(self.progress, 1)
        foot.addWidget(buttons)
        column.addLayout(top)
        column.addWidget(self._hint)
        column.addWidget(self.preview, 1)
        column.addWidget(self.problem)
        column.addLayout(choices)
        column.addWidget(self.account)
        column.addLayout(foot)

    def _submit(self, work: Callable[[], Iterator[object] | list[Imported]]) -> None:
        self.imported = None
        self.import_button.setEnabled(False)
        self.progress.setRange(0, 0)
        self.progress.show()
        self.job.cancel()
        self.job.submit(work)

    def _show_progress(self, done: float) -> None:
        self.progress.setRange(0, 100)
        self.progress.setValue(round(100 * done))

    def _read(
        self,
        open_source: Callable[[], Source],
        sheet: str | None,
        header_row: int | None,
        specs: dict[str, TableSpec],
    ) -> None:
        self.preview.empty()
        self._answers = {}
        self._submit(partial(_find, open_source, sheet, header_row, specs))

    def _read_again(self, header_row: int | None) -> None:
        if found := self._found:
            self._read(
                lambda: found.source, self.sheets.currentText(), header_row, {self.path: self._specs[self.path]}
            )

    def _check(self) -> None:
        if self._found and self.preview.role_boxes:
            plan = Plan(
                self.preview.roles,
                dict(self.preview.filters),
                dict(self._answers),
                self.fill_down.isChecked(),
                self.skip_bad.isChecked(),
            )
            work = partial(
                run_import,
                self._found.sheet,
                self._specs[self.path],
                plan,
                self._project.shown_units(self.path),
            )
            self._submit(lambda: [work()])

    def _receive(self, result: _Found | Imported) -> None:
        if isinstance(result, Imported):
            self._show_imported(result)
            return
        self._found, spec = result, self._specs[result.path]
        self.setWindowTitle(f"Import {result.source.name}")
        self.target.setCurrentIndex(self.target.findData(result.path))
        self.sheets.clear()
        self.sheets.addItems(list(result.source.sheets))
        self.sheets.setCurrentText(result.sheet_name)
        for widget, wanted in (
            (self.sheets, bool(result.sheet_name)),
            (self.encoding, bool(result.sheet.notes or self.encoding.currentData())),
        ):
            widget.setVisible(wanted)
            self._labels[widget].setVisible(wanted)
        with QSignalBlocker(self.header_row):
            self.header_row.setValue(result.sheet.header_row)
        self._hint.show_text(
            f"{spec.help} Check the role above each column. To take one stock or one temperature, "
            "use Keep rows."
        )
        self.preview.show_sheet(result.sheet, spec, result.plan)
        self._check()

    def _show_problem(self, text: str, question: Question | None = None) -> None:
        self._question = question
        self.progress.hide()
        self.problem.show_text(text)
        self._change_answers.setVisible(bool(self._answers) and not question)
        for index, button in enumerate(self.answer_buttons):
            button.setVisible(bool(question))
            button.setText(unshortcut(list(question.answers.values())[index]) if question else "")

    def _show_imported(self, imported: Imported) -> None:
        bad = imported.bad_cells
        self._show_problem(
            f"{counted(len(bad), 'cell')} cannot be used. They will be imported as they are and marked for "
            "you to correct, unless you leave out their rows."
            if bad
            else ""
        )
        self.account.setPlainText(
            "\n".join([*imported.account(), *map(imported.describe, bad[:_MOST_BAD_SHOWN])])
        )
        self.preview.mark(bad)
        self.imported = imported
        self.import_button.setEnabled(True)

    def _refuse(self, error: Exception) -> None:
        self.account.clear()
        if not isinstance(error, InputError):
            self._show_problem("The file met an unexpected error.")
            raise error
        advice = " Choose it above the column that holds it." if error.column else ""
        self._show_problem(
            str(error).partition(" Its columns are")[0] + advice,
            error.question if isinstance(error, Ambiguous) else None,
        )

    def _answer(self, index: int) -> None:
        if self._question:
            self._answers[self._question.key] = list(self._question.answers)[index]
            self._check()

    def _forget_answers(self) -> None:
        self._answers = {}
        self._check()

    def done(self, result: int) -> None:
        self.job.stop()
        super().done(result)
