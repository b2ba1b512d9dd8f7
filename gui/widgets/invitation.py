"""What an empty page shows in place of results: what it is for, and the ways to start it."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QApplication, QVBoxLayout, QWidget

from core.base.errors import InputError, Remedy
from core.base.page import Action, Page
from core.project.defaults import with_example
from core.project.editing import with_action
from core.project.invitation import Invitation, invitation_to
from gui.document import Document
from gui.theme import Text
from gui.widgets.choice_buttons import ChoiceButtons
from gui.widgets.table_section import save_empty_template

_OR_PRESET = "Or start from:"
_OR_EXAMPLE = "Or start from an example. Its values are labelled until you replace them, and Undo takes it out."


class _Way(NamedTuple):
    label: str
    tip: str
    take: Callable[[], object]


class InvitationPane(QWidget):
    import_wanted = Signal(str, str)  # the table's path, and pasted text if there is any

    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent)
        self._document = document
        self.title, self.purpose, self.need = Text(self, "title"), Text(self, "finding"), Text(self)
        self.own = ChoiceButtons(self)
        self._or_preset, self.presets = Text(self), ChoiceButtons(self)
        self._or_example, self.example = Text(self), ChoiceButtons(self)
        self.rows = (self.own, self.presets, self.example)
        self._ways: dict[ChoiceButtons, list[_Way]] = {}
        column = QVBoxLayout(self)
        column.setContentsMargins(28, 14, 28, 8)
        column.setSpacing(8)
        for text in (self.title, self.purpose, self.need, self._or_preset, self._or_example):
            text.setContentsMargins(0, 0 if text is self.purpose else 14, 0, 0)
        column.addWidget(self.title)
        column.addWidget(self.purpose)
        for text, row in zip((self.need, self._or_preset, self._or_example), self.rows, strict=True):
            row.chosen.connect(partial(self._take, row))
            column.addWidget(text)
            column.addWidget(row)
        column.addStretch()

    def invite(self, page: Page, lack: InputError) -> None:
        found = invitation_to(page, self._document.current, lack)
        self.title.show_text(page.title)
        self.purpose.show_text(page.purpose)
        self.need.show_text(found.need)
        is_the_only_way = not (found.table or found.example or lack.remedies)
        self._or_preset.show_text(_OR_PRESET if found.presets and not is_the_only_way else "")
        self._or_example.show_text(_OR_EXAMPLE if found.example else "")
        self._ways = {
            self.own: [*map(self._remedy_way, lack.remedies), *self._own_ways(found)],
            self.presets: [self._preset_way(page, preset) for preset in found.presets],
            self.example: [self._example_way(page, found.example)] if found.example else [],
        }
        for row, ways in self._ways.items():
            row.offer([way.label for way in ways], [way.tip for way in ways])

    def _remedy_way(self, remedy: Remedy) -> _Way:
        label = f"change {self._document.current.label(remedy.field)}"
        return _Way(remedy.label, "", partial(self._document.set_values, label, {remedy.field: remedy.value}))

    def _own_ways(self, found: Invitation) -> list[_Way]:
        if not (path := found.table):
            return []
        return [
            _Way("Import…", "From a workbook or a text file.", lambda: self.import_wanted.emit(path, "")),
            _Way("Paste", "Cells that you have copied, with their headings.", partial(self._paste, path)),
            _Way(
                "Save a template…",
                "An empty workbook with the right headings, to fill in and import.",
                partial(save_empty_template, self, self._document, path),
            ),
        ]

    def _preset_way(self, page: Page, preset: Action) -> _Way:
        label = f"start from {preset.label}"
        take = partial(self._document.apply_later, label, with_action, page.analysis, preset)
        return _Way(preset.label, preset.help, take)

    def _example_way(self, page: Page, label: str) -> _Way:
        take = partial(self._document.apply_later, f"use an example in {page.title}", with_example, page)
        return _Way(label, "Nothing that you have entered is replaced.", take)

    def _paste(self, path: str) -> None:
        if (text := QApplication.clipboard().text()).strip():
            self.import_wanted.emit(path, text)
        else:
            self._document.announced.emit("There is nothing to paste. Copy the cells in Excel first.")

    def _take(self, row: ChoiceButtons, index: int) -> None:
        self._ways[row][index].take()
