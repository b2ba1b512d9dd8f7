"""The import dialog. Reading happens off the GUI thread, and the newest choice wins."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QLabel,
    QMenu,
    QProgressBar,
    QPushButton,
    QSpinBox,
    QVBoxLayout,
    QWidget,
)

from core.base.errors import InputError
from core.base.fields import declaration_at, place_of
from core.base.wording import counted
from core.project import Project
from core.project.analyses import reader_for
from core.project.editing import typed_value
from core.tables.cells import Ambiguous, cell_fault
from core.tables.choosing import Found
from core.tables.importer import BadCell, Imported
from core.tables.plan import Plan
from core.tables.source import Source
from gui.dialogs import import_steps
from gui.dialogs.import_history import Choices, remember
from gui.dialogs.import_preview import ImportPreview
from gui.dialogs.import_reading import ImportReading
from gui.dialogs.import_steps import Checked
from gui.jobs import LatestJob
from gui.theme import Text, resize_within_screen, unshortcut
from gui.widgets.choice_buttons import ChoiceButtons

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
_LATER = "Decide later"


class ImportDialog(QDialog):
    def __init__(
        self,
        parent: QWidget,
        project: Project,
        paths: list[str],
        open_source: Callable[[str], Source],
        *,
        earlier: Choices | None = None,
    ) -> None:
        """`paths` are the tables that the data may be for, the likeliest first.

        `open_source` takes an encoding. The dialog starts from `earlier`, if the columns are unchanged.
        """
        super().__init__(parent)
        self.setWindowTitle("Import")
        self._project, self._open, self._paths = project, open_source, paths
        self._found: Found | None = None
        self._offered: list[Callable[[], None]] = []
        self._answers: dict[str, str] = {}
        self._settings: dict[str, Any] = {}  # by path within the analysis
        self._put_off: set[str] = set()  # questions that the user has left for the page to ask
        self._holds: dict[int, str] = {}
        self._chosen_roles: dict[int, str] = {}  # which a new guess must not undo
        self._header_row: int | None = None  # if the user chose it
        self._earlier = earlier
        self._after = project  # as the import would leave it
        self.imported: Imported | None = None
        self.job = LatestJob(self)
        self.job.result.connect(self._receive)
        self.job.failed.connect(self._refuse)
        self.job.progressed.connect(self._show_progress)
        self._make_widgets()
        self._show_problem("")
        resize_within_screen(self, 1240, 700)
        if earlier:
            self.encoding.setCurrentIndex(self.encoding.findData(earlier.encoding))
            reopen = partial(open_source, earlier.encoding)
            self._read(reopen, paths, sheet_name=earlier.sheet_name, header_row=earlier.header_row)
        else:
            self._read(partial(open_source, ""), paths)

    @property
    def path(self) -> str:
        return str(self.target.currentData())

    def _make_top(self) -> QHBoxLayout:
        self.target, self.sheets = QComboBox(self), QComboBox(self)
        self.row_kind, self.encoding = QComboBox(self), QComboBox(self)
        for path in self._paths:
            self.target.addItem(place_of(self._project, path), path)
        for code, name in _ENCODINGS.items():
            self.encoding.addItem(name, code)
        for box in (self.sheets, self.row_kind):
            box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.header_row = QSpinBox(self, maximum=10_000)
        self.header_row.setSpecialValueText("none")
        self.header_row.setKeyboardTracking(False)
        self.target.activated.connect(lambda: self._read_again(None))
        self.sheets.activated.connect(lambda: self._read_again(None))
        self.row_kind.activated.connect(self._choose_row_kind)
        self.encoding.activated.connect(
            lambda: self._read(partial(self._open, self.encoding.currentData()), [self.path])
        )
        self.header_row.valueChanged.connect(self._read_again)
        top, self._labels = QHBoxLayout(), {}
        for text, widget in (
            ("&Into", self.target),
            ("Each &row is", self.row_kind),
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
        return top

    def _make_choices(self) -> QHBoxLayout:
        self.answers = ChoiceButtons(self)
        self.answers.chosen.connect(self._answer)
        self._change_answers = QPushButton("Change my answers", self, autoDefault=False)
        self._change_answers.clicked.connect(self._forget_answers)
        self.assumptions = QPushButton("Change an &assumption", self, autoDefault=False)
        self.assumptions.setMenu(QMenu(self.assumptions))
        self.assumptions.hide()
        self.fill_down = QCheckBox("Fill every blank &label from above", self)
        self.skip_bad = QCheckBox("Leave out rows with &bad cells", self)
        choices = QHBoxLayout()
        choices.addWidget(self.answers)
        choices.addWidget(self._change_answers)
        choices.addWidget(self.assumptions)
        choices.addStretch()
        for box in (self.fill_down, self.skip_bad):
            box.toggled.connect(self._check)
            choices.addWidget(box)
        return choices

    def _make_widgets(self) -> None:
        column = QVBoxLayout(self)
        column.addLayout(self._make_top())
        self._hint, self.preview, self.problem = Text(self, "muted"), ImportPreview(self), Text(self, "caution")
        self.preview.plan_changed.connect(self._check)
        self.preview.holding_chosen.connect(self._choose_holding)
        column.addWidget(self._hint)
        column.addWidget(self.preview, 1)
        column.addWidget(self.problem)
        column.addLayout(self._make_choices())
        self.reading = ImportReading(self)
        self.reading.typed.connect(self._type)
        column.addWidget(self.reading)
        self.progress = QProgressBar(self, textVisible=False)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel, self)
        self.import_button = buttons.addButton("Import", QDialogButtonBox.ButtonRole.AcceptRole)
        self.import_button.setDefault(True)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        foot = QHBoxLayout()
        foot.addWidget(self.progress, 1)
        foot.addWidget(buttons)
        column.addLayout(foot)

    def _submit(self, work: Callable[[], Iterator[object]]) -> None:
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
        paths: list[str],
        *,
        sheet_name: str = "",
        header_row: int | None = None,
    ) -> None:
        self.preview.empty()
        self._answers, self._settings, self._holds = {}, {}, {}
        self._put_off = set()
        self._header_row, self._chosen_roles = header_row, {}
        self._submit(
            partial(import_steps.find, open_source, paths, sheet_name=sheet_name, header_row=header_row)
        )

    def _read_again(self, header_row: int | None) -> None:
        if found := self._found:
            self._read(
                lambda: found.source, [self.path], sheet_name=self.sheets.currentText(), header_row=header_row
            )

    def _guess_again(self, found: Found, *, row_kind: str, given: Mapping[int, str]) -> None:
        guess = partial(import_steps.guess_again, found, dict(self._holds))
        self._submit(partial(guess, row_kind=row_kind, given=given, kept=self._plan(found)))

    def _choose_row_kind(self) -> None:
        if self._found:
            self._chosen_roles = {}
            self._guess_again(self._found, row_kind=self.row_kind.currentData(), given={})

    def _choose_holding(self, index: int, holding: str) -> None:
        if found := self._found:
            self._holds = {place: held for place, held in (self._holds | {index: holding}).items() if held}
            roles, guessed = self.preview.roles, found.plan.roles
            chosen = {
                place: roles.get(place, "")
                for place in {*roles, *guessed}
                if roles.get(place) != guessed.get(place)
            }
            self._chosen_roles |= chosen
            self._guess_again(found, row_kind=found.plan.row_kind, given=dict(self._chosen_roles))

    def _plan(self, found: Found) -> Plan:
        return replace(
            found.plan,
            roles=self.preview.roles,
            filters=dict(self.preview.filters),
            conditions=tuple(self.preview.conditions),
            answers={**found.plan.answers, **self._answers},
            fill_down=self.fill_down.isChecked(),
            skip_bad_rows=self.skip_bad.isChecked(),
        )

    def _check(self) -> None:
        if self._found and self.preview.role_boxes:
            found = replace(self._found, plan=self._plan(self._found))
            check = partial(import_steps.check, self._project, found)
            self._submit(partial(check, holds=dict(self._holds), settings=dict(self._settings)))

    def _receive(self, result: Found | Checked) -> None:
        if isinstance(result, Checked):
            self._show_checked(result)
        else:
            self._show_found(result)

    def _as_earlier(self, found: Found) -> Found:
        earlier, self._earlier = self._earlier, None
        if not earlier or earlier.headers != found.sheet.headers:
            return found
        self._holds = dict(earlier.holds)
        self._answers = dict(earlier.answers)
        self._settings = dict(earlier.settings)
        self.fill_down.setChecked(earlier.plan.fill_down)
        self.skip_bad.setChecked(earlier.plan.skip_bad_rows)
        return replace(found, plan=replace(earlier.plan, answers=found.plan.answers))

    def _choices(self, found: Found) -> Choices:
        return Choices(
            open_source=self._open,
            encoding=self.encoding.currentData(),
            sheet_name=found.sheet_name,
            header_row=self._header_row,
            headers=found.sheet.headers,
            plan=self._plan(found),
            holds=self._holds,
            answers=self._answers,
            settings=self._settings,
        )

    def _show_found(self, found: Found) -> None:
        self._found = found = self._as_earlier(found)
        reader = reader_for(found.path)
        self.setWindowTitle(f"Import {found.source.name}")
        self.target.setCurrentIndex(self.target.findData(found.path))
        self.sheets.clear()
        self.sheets.addItems(list(found.source.sheets))
        self.sheets.setCurrentText(found.sheet_name)
        self.row_kind.clear()
        for kind, label in reader.row_kinds.items():
            self.row_kind.addItem(label, kind)
        self.row_kind.setCurrentIndex(self.row_kind.findData(found.plan.row_kind))
        for widget, wanted in (
            (self.row_kind, bool(reader.row_kinds)),
            (self.sheets, len(found.source.sheets) > 1),
            (
                self.encoding,
                bool(self.encoding.currentData() or (found.sheet.delimiter and found.source.grid().notes)),
            ),
        ):
            widget.setVisible(wanted)
            self._labels[widget].setVisible(wanted)
        with QSignalBlocker(self.header_row):
            self.header_row.setValue(found.sheet.header_row)
        self._hint.show_text(
            f"{reader.spec.help} Check the role above each column. To take one stock or one temperature, "
            "use Keep rows."
        )
        self.preview.show_sheet(found.sheet, reader, found.plan, self._holds)
        self._check()

    def _show_problem(self, text: str, offered: Mapping[str, Callable[[], None]] | None = None) -> None:
        """`offered` holds what each button does."""
        self.progress.hide()
        self.problem.show_text(text)
        self._offered = list((offered or {}).values())
        self.answers.offer(list(offered or {}))
        self._change_answers.setVisible(bool(self._answers or self._settings) and not offered)

    def _answers_to(self, doubt: InputError) -> dict[str, Callable[[], None]]:
        """A question can be put off, as the true answer may be to correct a cell after the import."""
        offered: dict[str, Callable[[], None]] = {
            remedy.label: partial(self._settings.update, {remedy.field.partition(".")[2]: remedy.value})
            for remedy in doubt.remedies
        }
        if offered and doubt.reason not in self._put_off:
            offered[_LATER] = partial(self._put_off.add, doubt.reason)
        return offered

    def _show_checked(self, checked: Checked) -> None:
        imported, doubt, analysis = checked.imported, checked.doubt, self.path.partition(".")[0]
        offered = {}
        if bad := imported.bad_cells:
            self._show_problem(
                f"{counted(len(bad), 'cell')} cannot be used. They will be imported as they are and marked for "
                "you to correct, unless you leave out their rows."
            )
        elif doubt:
            offered = self._answers_to(doubt)
            self._show_problem(self._in_the_file(doubt, imported), offered)
        else:
            self._show_problem("")
        self.reading.show_reading(
            checked.told, checked.figure, [*imported.account(), *map(imported.describe, bad[:_MOST_BAD_SHOWN])]
        )
        self.reading.show_settings(
            checked.project, [f"{analysis}.{name}" for name in reader_for(self.path).settings], checked.told
        )
        self._after = checked.project
        self.preview.mark(imported)
        self._offer_assumptions(imported)
        self.imported = imported
        self.import_button.setEnabled(_LATER not in offered)

    def _offer_assumptions(self, imported: Imported) -> None:
        menu = self.assumptions.menu()
        menu.clear()
        for question in imported.assumptions:
            menu.addSeparator()
            current = self._answers.get(question.key, next(iter(question.answers)))
            for answer, label in question.answers.items():
                action = menu.addAction(unshortcut(label), partial(self._assume, question.key, answer))
                action.setCheckable(True)
                action.setChecked(answer == current)
        self.assumptions.setVisible(bool(imported.assumptions))

    def _assume(self, key: str, answer: str) -> None:
        self._answers[key] = answer
        self._check()

    def _in_the_file(self, doubt: InputError, imported: Imported) -> str:
        if doubt.field != self.path or doubt.row is None:
            return str(doubt)
        return imported.describe(
            BadCell(imported.row_numbers[doubt.row], imported.table.header(doubt.column), doubt.reason)
        )

    def _refuse(self, error: Exception) -> None:
        self.reading.show_reading(None, None, [])
        if not isinstance(error, InputError):
            self._show_problem("The file met an unexpected error.")
            raise error
        advice = " Choose it above the column that holds it." if error.column else ""
        offered = {}
        if isinstance(error, Ambiguous):
            key, answers = error.question.key, error.question.answers
            offered = {label: partial(self._answers.update, {key: answer}) for answer, label in answers.items()}
        self._show_problem(str(error).partition(" Its columns are")[0] + advice, offered)

    def _answer(self, index: int) -> None:
        self._offered[index]()
        self._check()

    def _type(self, texts: dict[str, str]) -> None:
        for path, text in texts.items():
            param, shown = declaration_at(self._project, path), self._after.shown_units(path)
            try:
                self._settings[path.partition(".")[2]] = typed_value(text, param, shown)
            except ValueError:
                self._show_problem(f"{param.label}: {cell_fault(text, param, shown)}")
                return
        self._check()

    def _forget_answers(self) -> None:
        self._answers, self._settings = {}, {}
        self._check()

    def done(self, result: int) -> None:
        self.job.stop()
        if result and self.imported and self._found:
            remember(self.path, self.imported, self._choices(self._found))
        super().done(result)
