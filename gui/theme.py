"""The font, and the few colours that carry meaning, for light and dark themes."""

import html
from functools import cache
from typing import Literal

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QColor, QFontDatabase, QPalette
from PySide6.QtWidgets import QApplication, QLabel, QWidget

from resources import ROOT

Tone = Literal["fault", "caution", "linked", "changed", "borrowed"]
_MOST_HEIGHTS = 8
_FILLS = {
    "fault": ("#fde0dd", "#5e2622"),
    "caution": ("#fff4d1", "#4a3e15"),
    "linked": ("#dcebfa", "#1f3d5c"),
    "changed": ("#e6f4df", "#28472a"),
    "borrowed": ("#ece4f7", "#3f3357"),
}


@cache
def font_family() -> str:
    """The bundled font, so that layouts and exports are the same on every computer."""
    ids = [QFontDatabase.addApplicationFont(str(path)) for path in sorted((ROOT / "fonts").glob("*.ttf"))]
    return next((family for font in ids for family in QFontDatabase.applicationFontFamilies(font)), "Arial")


def is_dark() -> bool:
    return QApplication.palette().color(QPalette.ColorRole.Window).lightness() < 128


def fill(tone: Tone) -> QColor:
    return QColor(_FILLS[tone][is_dark()])


def muted() -> QColor:
    return QColor("#b4b4b4" if is_dark() else "#595959")


def tooltip(text: str) -> str:
    """Qt guesses whether a tooltip is markup, so it is always given as escaped markup."""
    return f"<qt>{html.escape(text).replace(chr(10), '<br>')}</qt>" if text else ""


def resize_within_screen(window: QWidget, width: int, height: int) -> None:
    room = window.screen().availableGeometry()
    window.resize(min(width, room.width() - 16), min(height, room.height() - 48))  # leaves room for the frame


def unshortcut(text: str) -> str:
    return text.replace("&", "&&")


class Text(QLabel):
    """Wrapped plain text that hides when it is empty, and follows the theme."""

    def __init__(
        self,
        parent: QWidget,
        look: Tone | Literal["plain", "muted", "heading", "finding", "title"] = "plain",
        text: str = "",
    ) -> None:
        super().__init__(parent)
        self._look = look
        self._heights: dict[tuple[int, str, int], int] = {}
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(True)
        self.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setMinimumWidth(40)
        font = self.font()
        font.setBold(look in ("heading", "title"))
        font.setPointSizeF(font.pointSizeF() * {"title": 1.6, "finding": 1.2, "muted": 0.94}.get(look, 1))
        self.setFont(font)
        if look in _FILLS:
            self.setAutoFillBackground(True)
            self.setMargin(5)
        self._dark: bool | None = None
        self._recolour()
        self.show_text(text)

    def show_text(self, text: str) -> None:
        self.setText(text)
        self.setVisible(bool(text))

    def heightForWidth(self, width: int) -> int:
        """Remembered, as a layout asks whenever a neighbour changes, and measuring has it painted again."""
        if (asked := (width, self.text(), self.fontMetrics().height())) not in self._heights:
            if len(self._heights) > _MOST_HEIGHTS:
                self._heights.clear()
            self._heights[asked] = super().heightForWidth(width)
        return self._heights[asked]

    def _recolour(self) -> None:
        if self._dark != is_dark():
            self._dark, palette = is_dark(), QPalette()
            if self._look == "muted":
                palette.setColor(QPalette.ColorRole.WindowText, muted())
            elif self._look in _FILLS:
                palette.setColor(QPalette.ColorRole.Window, QColor(_FILLS[self._look][self._dark]))
            self.setPalette(palette)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._recolour()
        super().changeEvent(event)
