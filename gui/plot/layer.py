"""Words, swatches and paths, under or over the plot. It draws plain text, so markup in a name stays text."""

from collections.abc import Callable

import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter

from core.report.text import legible
from gui.plot.style import INK

_ALIGN = Qt.AlignmentFlag
CENTRED = int(_ALIGN.AlignCenter) | int(Qt.TextFlag.TextWordWrap)
LEFT = int(_ALIGN.AlignLeft | _ALIGN.AlignVCenter) | int(Qt.TextFlag.TextWordWrap)


def wrapped(font: QFont, text: str, width: float) -> QRectF:
    """The room that a text needs, up to three lines."""
    metrics = QFontMetricsF(font)
    rect = metrics.boundingRect(QRectF(0, 0, width, 1e4), LEFT, text) if text else QRectF()
    return QRectF(0, 0, min(width, rect.width() + 2), min(rect.height(), 3.2 * metrics.height()))


def elided(font: QFont, text: str, width: float) -> str:
    return QFontMetricsF(font).elidedText(text, Qt.TextElideMode.ElideRight, width)


class Layer(pg.GraphicsObject):
    def __init__(self, *, z: float) -> None:
        super().__init__()
        self._bounds = QRectF()
        self._drawing: list[Callable[[QPainter], None]] = []
        self.setZValue(z)
        self.setAcceptedMouseButtons(Qt.MouseButton.NoButton)

    def boundingRect(self) -> QRectF:
        return self._bounds

    def paint(self, painter: QPainter, *_: object) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for draw in self._drawing:
            painter.save()
            draw(painter)
            painter.restore()

    def clear(self, bounds: QRectF) -> None:
        self.prepareGeometryChange()
        self._bounds = bounds
        self._drawing = []
        self.update()

    def add(self, draw: Callable[[QPainter], None]) -> None:
        self._drawing.append(draw)

    def write(
        self,
        rect: QRectF,
        text: str,
        *,
        font: QFont,
        align: int = CENTRED,
        colour: QColor | str = INK,
        upright: bool = False,
    ) -> None:
        def draw(painter: QPainter) -> None:
            painter.setFont(font)
            painter.setPen(QColor(colour))
            if upright:
                painter.translate(rect.bottomLeft())
                painter.rotate(-90)
            painter.drawText(
                QRectF(0, 0, rect.height(), rect.width()) if upright else rect, align, legible(text)
            )

        self.add(draw)
