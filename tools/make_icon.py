"""Draw resources/icon.png and icon.ico: python -m tools.make_icon"""

import struct

from PySide6.QtCore import QBuffer, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPainterPath, QPen

from gui.application import headless_application
from resources import ROOT

_SIZES = (16, 24, 32, 48, 64, 256)


def _png(size: int) -> bytes:
    """A smolt above a rising line."""
    image = QImage(size, size, QImage.Format.Format_ARGB32)
    image.fill(Qt.GlobalColor.transparent)
    fish = QPainterPath(QPointF(88, 38))
    fish.cubicTo(72, 18, 46, 22, 28, 35)
    for corner in ((12, 24), (17, 38), (12, 52), (28, 41)):
        fish.lineTo(*corner)
    fish.cubicTo(46, 54, 72, 58, 88, 38)
    fish.addEllipse(QPointF(74, 36), 2.5, 2.5)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.scale(size / 100, size / 100)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor("#0b5c8f"))
        painter.drawRoundedRect(QRectF(2, 2, 96, 96), 18, 18)
        painter.fillPath(fish, QColor("white"))
        painter.setPen(QPen(QColor("#f5a83a"), 7, c=Qt.PenCapStyle.RoundCap, j=Qt.PenJoinStyle.RoundJoin))
        painter.drawPolyline([QPointF(15, 83), QPointF(38, 72), QPointF(56, 79), QPointF(85, 63)])
    buffer = QBuffer()
    image.save(buffer, "PNG")  # type: ignore[call-overload]
    return bytes(buffer.data().data())


def main() -> None:
    headless_application()
    images = [_png(size) for size in _SIZES]
    directory, offset = struct.pack("<3H", 0, 1, len(images)), 6 + 16 * len(images)
    for size, data in zip(_SIZES, images, strict=True):  # Qt writes only one size to an icon file
        directory += struct.pack("<4B2H2I", size % 256, size % 256, 0, 0, 1, 32, len(data), offset)
        offset += len(data)
    (ROOT / "icon.ico").write_bytes(directory + b"".join(images))
    (ROOT / "icon.png").write_bytes(images[-1])


if __name__ == "__main__":
    main()
