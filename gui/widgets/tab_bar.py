"""A row of tabs whose current one stands out in a dark theme too."""

from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QTabBar, QWidget


class TabBar(QTabBar):
    def __init__(self, parent: QWidget, name: str) -> None:
        super().__init__(parent, expanding=False, usesScrollButtons=True)
        self.setAccessibleName(name)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        tab = self.tabRect(self.currentIndex())
        with QPainter(self) as painter:
            painter.fillRect(tab.left() + 1, tab.top(), tab.width() - 2, 3, self.palette().highlight())
