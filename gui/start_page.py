"""The start page: what Smoltline can answer, a place to drop a file, recent studies and the examples."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QKeyEvent, QShowEvent
from PySide6.QtWidgets import (
    QFrame,
    QHBoxLayout,
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from core.project.storage import EXAMPLES
from gui.project_files import recent_studies
from gui.theme import Text, tooltip

_WIDEST = 1240
_MOST_RECENT_SHOWN = 5


class Task(NamedTuple):
    question: str
    needs: str
    page: str


TASKS = (
    Task(
        "Check the gas in a raceway",
        "Type one meter reading. See whether the water is safe, and what to do if it is not.",
        "gas.meter",
    ),
    Task(
        "Do my stocks or treatments differ?",
        "From a tank trial: deaths, times to death or a measurement, for each group.",
        "bioassay.stocks",
    ),
    Task(
        "Can I breed for resistance?",
        "From a challenge test of families: how heritable survival is, and which parents did best.",
        "heritability.estimate",
    ),
    Task(
        "How many fish will return to my hatchery?",
        "From past returns by age: the coming runs, and the chance of missing the egg take.",
        "hatchery.forecast",
    ),
    Task(
        "What does pollution do to a wild run?",
        "From a brood table, or survival at each stage: the returns, and the risk of a low run.",
        "life_cycle.returns",
    ),
    Task(
        "What does gas in the river do to smolts?",
        "From a monitoring record of the gas below a dam: survival, and the best time to release.",
        "gas.release",
    ),
    Task(
        "How good is my water quality?",
        "From lab results or a logger: an index, and which guidelines were broken.",
        "water_quality.index",
    ),
)


class _TaskButton(QPushButton):
    """A question in large letters, over what it takes to answer it."""

    def __init__(self, parent: QWidget, task: Task) -> None:
        super().__init__(parent, autoDefault=True)  # so that Enter presses it
        self.setAccessibleName(task.question)
        self.setAccessibleDescription(task.needs)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(16, 11, 16, 11)
        self._column.setSpacing(2)
        for text in (Text(self, "finding", task.question), Text(self, "muted", task.needs)):
            text.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
            text.setWordWrap(False)
            self._column.addWidget(text)

    def sizeHint(self) -> QSize:
        return self._column.sizeHint()

    def minimumSizeHint(self) -> QSize:
        return self._column.sizeHint()


class _Links(QListWidget):
    """A short list, each line of which opens something at a click, or at Enter."""

    def __init__(self, parent: QWidget, name: str, open_line: Callable[[str], None]) -> None:
        super().__init__(parent)
        self._open = open_line
        self.setAccessibleName(name)
        self.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.setSpacing(2)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
        self.itemClicked.connect(self._open_item)

    def show_lines(self, lines: dict[str, str]) -> None:
        """`lines` are the texts, by what each opens."""
        self.clear()
        for target, text in lines.items():
            item = QListWidgetItem(text, self)
            item.setData(Qt.ItemDataRole.UserRole, target)
            item.setToolTip(tooltip(text))
        line_height = self.sizeHintForRow(0) + 2 * self.spacing()
        self.setFixedHeight(len(lines) * line_height + 2 * (self.frameWidth() + self.spacing()))
        self.setVisible(bool(lines))

    def _open_item(self, item: QListWidgetItem) -> None:
        self._open(item.data(Qt.ItemDataRole.UserRole))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Space) and self.count():
            self._open_item(self.item(max(0, self.currentRow())))
        else:
            super().keyPressEvent(event)


class StartPage(QScrollArea):
    page_wanted = Signal(str)
    import_wanted = Signal()
    open_wanted = Signal(object)  # a path, or None to choose one
    example_wanted = Signal(str)
    tutorial_wanted = Signal()

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setAlignment(Qt.AlignmentFlag.AlignHCenter)
        body = QWidget(self)
        body.setMaximumWidth(_WIDEST)
        self.notice = Text(body, "caution")
        columns, whole = QHBoxLayout(), QVBoxLayout(body)
        columns.setSpacing(36)
        columns.addLayout(self._make_tasks(body), 3)
        columns.addLayout(self._make_files(body), 2)
        whole.setContentsMargins(28, 18, 28, 8)
        whole.addWidget(self.notice)
        whole.addLayout(columns)
        self.setWidget(body)

    def _make_tasks(self, body: QWidget) -> QVBoxLayout:
        column = QVBoxLayout()
        column.setSpacing(8)
        column.addWidget(Text(body, "title", "What do you want to find out?"))
        self.tasks = [_TaskButton(body, task) for task in TASKS]
        for button, task in zip(self.tasks, TASKS, strict=True):
            button.clicked.connect(partial(self._choose, task.page))
            column.addWidget(button)
        column.addStretch(1)
        return column

    def _make_drop_zone(self, body: QWidget) -> QFrame:
        zone = QFrame(body, frameShape=QFrame.Shape.StyledPanel)
        self.import_button = QPushButton("Choose a file…", zone, autoDefault=True)
        self.import_button.clicked.connect(self.import_wanted)
        column = QVBoxLayout(zone)
        column.setContentsMargins(14, 12, 14, 12)
        column.addWidget(Text(zone, "finding", "Or drop your data here"))
        hint = "An Excel workbook, a CSV file or a logger's export, as it is. Smoltline proposes where it goes."
        column.addWidget(Text(zone, "muted", hint))
        column.addWidget(self.import_button, 0, Qt.AlignmentFlag.AlignLeft)
        return zone

    def _make_files(self, body: QWidget) -> QVBoxLayout:
        column, left = QVBoxLayout(), Qt.AlignmentFlag.AlignLeft
        column.setSpacing(6)
        column.addWidget(self._make_drop_zone(body))
        column.addSpacing(10)
        column.addWidget(Text(body, "heading", "Recent studies"))
        self.recent = _Links(body, "Recent studies", lambda path: self.open_wanted.emit(Path(path)))
        self._no_recent = Text(body, "muted", "Studies that you save will be listed here.")
        self.open_button = QPushButton("Open a study…", body, autoDefault=True)
        self.open_button.clicked.connect(lambda: self.open_wanted.emit(None))
        column.addWidget(self.recent)
        column.addWidget(self._no_recent)
        column.addWidget(self.open_button, 0, left)
        column.addSpacing(10)
        column.addWidget(Text(body, "heading", "Examples"))
        self.examples = _Links(body, "Examples", self.example_wanted.emit)
        self.examples.show_lines(EXAMPLES)
        self.tutorial_button = QPushButton("Ten-minute tutorial", body, autoDefault=True)
        self.tutorial_button.clicked.connect(self.tutorial_wanted)
        column.addWidget(self.examples)
        column.addWidget(self.tutorial_button, 0, left)
        column.addStretch(1)
        return column

    def _choose(self, page: str, _: bool = False) -> None:
        self.page_wanted.emit(page)

    def showEvent(self, event: QShowEvent) -> None:
        if not event.spontaneous():
            # Whether a file is still there is not asked: a network drive that is down would stall the start.
            paths = recent_studies()[:_MOST_RECENT_SHOWN]
            self.recent.show_lines({str(path): f"{path.stem}   ({path.parent})" for path in paths})
            self._no_recent.setVisible(not paths)
            self.tasks[0].setFocus()
