"""What the titled sections of inputs have in common."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QToolButton, QVBoxLayout, QWidget

from core.base.errors import InputError, NoData
from core.project.outcome import Outcome
from gui.document import Document
from gui.theme import Text, tooltip


def tool_button(
    parent: QWidget, text: str, tip: str, action: Callable[[], object] | None = None
) -> QToolButton:
    button = QToolButton(parent)
    button.setText(text)
    button.setToolTip(tooltip(tip))
    button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    if action:
        button.clicked.connect(lambda: action())
    return button


class Section(QWidget):
    """Shows the document's values. It keeps nothing but the last outcome, for its error and linked values."""

    def __init__(self, parent: QWidget, document: Document, title: str) -> None:
        super().__init__(parent)
        self.document, self.title, self.outcome = document, title, Outcome()
        self.column, self.heading = QVBoxLayout(self), QHBoxLayout()
        self.column.setContentsMargins(0, 0, 0, 0)
        self.column.setSpacing(3)
        self.heading.setSpacing(2)
        self.heading.addWidget(Text(self, "heading", title), 1)
        self.column.addLayout(self.heading)
        self.fault = Text(self, "fault")

    def error_at(self, path: str) -> InputError | None:
        """What is only missing is no fault, and is not marked as one."""
        error = self.outcome.error
        return error if error and error.field == path and not isinstance(error, NoData) else None

    def show_if(self, has_effect: bool) -> bool:
        """Returns whether it can now be seen. One that is folded away is brought up to date on unfolding."""
        self.setVisible(has_effect)
        return has_effect and not self.parentWidget().isHidden()  # type: ignore[union-attr]

    def refresh(self) -> None:
        raise NotImplementedError
