"""The words round a plot: title, axis labels, names of reference lines, and a legend clear of the data."""

from collections.abc import Callable

import pyqtgraph as pg
from pyqtgraph.graphicsItems.ScatterPlotItem import Symbols
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter

from core.base.figure import Figure, Series
from core.base.wording import number
from gui.plot.style import INK, Style

_PAD, _SWATCH, _MOST_ENTRIES = 8, 26, 16
_ALIGN = Qt.AlignmentFlag
_CENTRED = int(_ALIGN.AlignCenter) | int(Qt.TextFlag.TextWordWrap)
_LEFT = int(_ALIGN.AlignLeft | _ALIGN.AlignVCenter) | int(Qt.TextFlag.TextWordWrap)


def _wrapped(font: QFont, text: str, width: float) -> QRectF:
    """The room that a text needs, up to three lines."""
    metrics = QFontMetricsF(font)
    rect = metrics.boundingRect(QRectF(0, 0, width, 1e4), _LEFT, text) if text else QRectF()
    return QRectF(0, 0, min(width, rect.width() + 2), min(rect.height(), 3.2 * metrics.height()))


class Frame(pg.GraphicsObject):
    """All of it is drawn as plain text, so markup in a name stays text."""

    def __init__(self) -> None:
        super().__init__()
        self._bounds = QRectF()
        self._drawing: list[Callable[[QPainter], None]] = []
        self._style = Style()
        self.setZValue(-20)  # Qt's SVG writer never lifts the plot's clipping, so this is drawn before it
        self.setAcceptedMouseButtons(Qt.MouseButton.NoButton)

    def boundingRect(self) -> QRectF:
        return self._bounds

    def paint(self, painter: QPainter, *_: object) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for draw in self._drawing:
            painter.save()
            draw(painter)
            painter.restore()

    def _write(
        self, rect: QRectF, text: str, font: QFont, flags: int = _CENTRED, *, upright: bool = False
    ) -> None:
        def draw(painter: QPainter) -> None:
            painter.setFont(font)
            painter.setPen(QColor(INK))
            if upright:
                painter.translate(rect.bottomLeft())
                painter.rotate(-90)
            painter.drawText(QRectF(0, 0, rect.height(), rect.width()) if upright else rect, flags, text)

        self._drawing.append(draw)

    def lay_out(
        self,
        bounds: QRectF,
        figure: Figure,
        style: Style,
        title: str,
        labels: tuple[str, str],
        tick_width: Callable[[float], float],
        tick_height: float,
    ) -> QRectF:
        """Place the words, and return what is left for the data.

        `tick_width` takes the height of the left axis.
        """
        self.prepareGeometryChange()
        self._bounds, self._style, self._drawing = bounds, style, []
        font, bold, area = style.font(), style.font(1.1, bold=True), bounds.adjusted(_PAD, _PAD, -_PAD, -_PAD)
        line = QFontMetricsF(font).height()
        title_height = _wrapped(bold, title, area.width()).height()
        self._write(QRectF(area.left(), area.top(), area.width(), title_height), title, bold)
        across = [rule.name for rule in figure.rules if rule.name and (rule.axis == "y") != figure.horizontal]
        has_upright = any(rule.name and (rule.axis == "x") != figure.horizontal for rule in figure.rules)
        area.setTop(area.top() + title_height + (1.3 if has_upright else 0.6) * line)
        area.setBottom(self._legend(figure, area) - 4)
        bottom_height = _wrapped(font, labels[0], 0.8 * area.width()).height()
        area.setBottom(area.bottom() - bottom_height - tick_height - 8)
        left_width = _wrapped(font, labels[1], area.height() + 2 * line).height()
        self._write(
            QRectF(area.left(), area.top() - line, left_width, area.height() + 2 * line),
            labels[1],
            font,
            upright=True,
        )
        area.setLeft(area.left() + left_width + tick_width(max(20.0, area.height())) + 12)
        area.setRight(
            area.right()
            - max([1.6 * line, *(_wrapped(style.font(0.9), name, 5 * line).width() + 4 for name in across)])
        )
        self._write(
            QRectF(
                area.center().x() - 0.42 * bounds.width(),
                area.bottom() + tick_height + 8,
                0.84 * bounds.width(),
                bottom_height,
            ),
            labels[0],
            font,
        )
        self.update()
        return QRectF(area.left(), area.top(), max(20.0, area.width()), max(20.0, area.height()))

    def slant_names(self, names: list[tuple[float, str]], view: pg.ViewBox, plot: QRectF) -> None:
        font = self._style.font()
        metrics = QFontMetricsF(font)
        ends = [(view.mapViewToScene(QPointF(place, 0)).x(), name) for place, name in names]

        def draw(painter: QPainter) -> None:
            painter.setFont(font)
            painter.setPen(QColor(INK))
            for x, name in ends:
                painter.save()
                painter.translate(x, plot.bottom() + 6)
                painter.rotate(-45)
                painter.drawText(QPointF(-metrics.horizontalAdvance(name), 0.4 * metrics.ascent()), name)
                painter.restore()

        self._drawing.append(draw)

    def name_rules(self, figure: Figure, view: pg.ViewBox, plot: QRectF) -> None:
        font, taken = self._style.font(0.9), list[QRectF]()
        line = QFontMetricsF(font).height()
        for rule in (rule for rule in figure.rules if rule.name):
            at = view.mapViewToScene(QPointF(rule.value, rule.value))
            if (rule.axis == "y") != figure.horizontal:
                rect, visible = (
                    _wrapped(font, rule.name, 5.6 * line),
                    plot.top() - 1 <= at.y() <= plot.bottom() + 1,
                )
                rect.moveTo(plot.right() + 4, at.y() - rect.height() / 2)
            else:
                rect, visible = (
                    _wrapped(font, rule.name, plot.width()),
                    plot.left() - 1 <= at.x() <= plot.right() + 1,
                )
                rect.moveTo(
                    min(at.x() - rect.width() / 2, self._bounds.right() - rect.width()),
                    plot.top() - rect.height() - 1,
                )
            if visible and not any(rect.adjusted(0, 2, 0, -2).intersects(other) for other in taken):
                taken.append(rect)
                self._write(rect, rule.name, font, _LEFT)

    def _legend(self, figure: Figure, area: QRectF) -> float:
        """Flow the entries along the foot of `area`, and return their top."""
        font, rows = self._style.font(), [list[tuple[Series | None, str, float]]()]
        metrics = QFontMetricsF(font)
        entries: list[tuple[Series | None, str]] = [
            (series, series.name) for series in figure.series if series.in_legend
        ]
        if len(entries) > _MOST_ENTRIES:
            entries = []  # too many to tell apart; the hover readout names them
        if figure.heatmap:
            entries.insert(
                0,
                (
                    None,
                    f"{figure.heatmap.label}: 0 to "
                    f"{number(figure.heatmap.top, 2)}{' or more' * bool(figure.heatmap.darkest)}",
                ),
            )
        for series, name in entries:
            swatch = _SWATCH if series else 3 * _SWATCH
            text = metrics.elidedText(name, Qt.TextElideMode.ElideRight, area.width() - swatch - 22)
            width = swatch + 20 + metrics.horizontalAdvance(text)
            if rows[-1] and sum(entry[2] for entry in rows[-1]) + width > area.width():
                rows.append([])
            rows[-1].append((series, text, width))
        line = metrics.height() + 2
        top = area.bottom() - line * len(rows) * bool(entries)
        for index, row in enumerate(rows):
            left = area.center().x() - sum(entry[2] for entry in row) / 2 + 7
            for series, text, width in row:
                box = QRectF(left, top + index * line, _SWATCH if series else 3 * _SWATCH, line)
                self._drawing.append(lambda painter, series=series, box=box: self._swatch(painter, series, box))  # type: ignore[misc]
                self._write(QRectF(box.right() + 5, box.top(), width, line), text, font, _LEFT)
                left += width
        return top

    def _swatch(self, painter: QPainter, series: Series | None, box: QRectF) -> None:
        style, block = self._style, box.adjusted(0, 3, 0, -3)
        if series is None:
            for index, colour in enumerate(style.colour_map().getLookupTable(nPts=12, mode="qcolor")):
                painter.fillRect(
                    QRectF(
                        block.left() + block.width() * index / 12,
                        block.top(),
                        block.width() / 12 + 0.5,
                        block.height(),
                    ),
                    colour,
                )
            painter.setPen(style.pen("#999999"))
            painter.drawRect(block)
        elif series.style == "bars":
            painter.fillRect(block.adjusted(5, 0, -5, 0), style.colour(series))
        elif series.style == "points":
            painter.translate(box.center())
            painter.scale(8, 8)
            painter.fillPath(Symbols[style.symbol(series)], style.colour(series))
        else:
            if series.lower is not None:
                painter.fillRect(block, style.band_colour(series))
            painter.setPen(style.line_pen(series))
            painter.drawLine(QPointF(box.left(), box.center().y()), QPointF(box.right(), box.center().y()))
