"""Choosing, adding and comparing scenarios."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from msgspec.structs import replace
from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QInputDialog, QLabel, QMenu, QToolButton, QWidget

from core.project import Project
from core.project.model import BASELINE
from core.project.scenarios import add_scenario, delete_scenario, rename_scenario, scenario_names
from gui.document import Document
from gui.theme import tooltip
from gui.widgets.grid import finish_editing
from gui.widgets.section import tool_button

if TYPE_CHECKING:
    from gui.dialogs.comparison import ComparisonDialog


class ScenarioBar(QWidget):
    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent)
        self._document = document
        self.comparison: ComparisonDialog | None = None
        self.menu = QMenu("&Scenarios", self)
        self.menu.addAction("&Add Scenario…", lambda: self._add(BASELINE))
        self._own = [
            self.menu.addAction("D&uplicate…", lambda: self._add(document.scenario)),
            self.menu.addAction("&Rename…", self._rename),
            self.menu.addAction("&Delete", self._delete),
        ]
        self.menu.addSeparator()
        self._overlay = self.menu.addAction("&Overlay on Plots", self._toggle_overlay)
        self._overlay.setCheckable(True)
        self.menu.addAction("&Compare…", self.compare)
        self.chooser = QComboBox(self, sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.chooser.setMaximumWidth(240)
        self.chooser.setToolTip(
            tooltip("Edits go to this scenario. Values that differ from the baseline are shaded green.")
        )
        self.chooser.textActivated.connect(document.choose_scenario)
        label, more = (
            QLabel("Scenari&o", self),
            tool_button(self, "Manage  ", "Add, duplicate, rename or delete a scenario."),
        )
        label.setBuddy(self.chooser)
        more.setMenu(self.menu)
        more.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self.compare_button = tool_button(
            self, "Compare…", "What differs in the scenarios' inputs and outcomes.", self.compare
        )
        line = QHBoxLayout(self)
        line.setContentsMargins(0, 0, 6, 2)
        for widget in (label, self.chooser, more, self.compare_button):
            line.addWidget(widget)
        document.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        names = scenario_names(self._document.project)
        with QSignalBlocker(self.chooser):
            if names != [self.chooser.itemText(index) for index in range(self.chooser.count())]:
                self.chooser.clear()
                self.chooser.addItems(names)
            self.chooser.setCurrentText(self._document.scenario)
        self._overlay.setChecked(self._document.project.overlay_scenarios)
        for action in self._own:
            action.setEnabled(self._document.scenario != BASELINE)

    def _named(self, title: str, suggestion: str, change: Callable[[str], Project]) -> None:
        finish_editing()
        name, accepted = QInputDialog.getText(self, title, "Name:", text=suggestion)
        if accepted:
            self._document.push(title.lower(), change(name), scenario=" ".join(name.split()))
            self._document.announced.emit(f"Edits now go to the scenario {self._document.scenario}.")

    def _add(self, copy_of: str) -> None:
        suggestion = (
            f"Scenario {len(self._document.project.scenarios) + 1}"
            if copy_of == BASELINE
            else f"{copy_of} copy"
        )
        self._named(
            "Add a scenario", suggestion, lambda name: add_scenario(self._document.project, name, copy_of)
        )

    def _rename(self) -> None:
        old = self._document.scenario
        self._named("Rename the scenario", old, lambda name: rename_scenario(self._document.project, old, name))

    def _delete(self) -> None:
        self._document.push(
            "delete the scenario",
            delete_scenario(self._document.project, self._document.scenario),
            scenario=BASELINE,
        )

    def _toggle_overlay(self) -> None:
        project = self._document.project
        self._document.push(
            "change the overlay", replace(project, overlay_scenarios=not project.overlay_scenarios)
        )

    def compare(self) -> None:
        from gui.dialogs.comparison import ComparisonDialog

        self.comparison = self.comparison or ComparisonDialog(self.window(), self._document)
        self.comparison.show()
        self.comparison.raise_()
        self.comparison.refresh()
