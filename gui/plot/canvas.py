"""One figure, drawn the same way on screen and in every export."""

from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QFontMetricsF, QPainter, QResizeEvent
from PySide6.QtWidgets import QWidget

from core.base.figure import Axis, Figure
from core.project.model import FigureOptions
from gui.plot.axes import PlainAxis, slant_height, ticks
from gui.plot.frame import Frame
from gui.plot.marks import Marks
from gui.plot.style import Style

Span = tuple[float, float]
Ranges = tuple[Span, Span]  # along the bottom, and up the side


def _span(axis: Axis, parts: list[Any], *, padded: bool) -> Span:
    if axis.categories:
        return -0.6, len(axis.categories) - 0.4
    values = np.concatenate(
        [np.asarray(part, dtype=float).ravel() for part in (*parts, axis.includes) if part is not None]
    )
    values = values[np.isfinite(values)]
    low, high = (float(values.min()), float(values.max())) if len(values) else (0.0, 1.0)
    if high - low <= 1e-9 * abs(high):
        reach = 86_400 if axis.scale == "time" else 0.01 * abs(high) or 1
        low, high = low - reach * (low != 0), high + reach
    pad = 0.03 * (high - low) * padded
    return low - pad, high + pad


def natural_ranges(figure: Figure, options: FigureOptions) -> Ranges:
    xs: list[Any] = [[rule.value for rule in figure.rules if rule.axis == "x"]]
    ys: list[Any] = [[rule.value for rule in figure.rules if rule.axis == "y"]]
    for series in figure.series:
        xs += [np.add(series.x, -0.4), np.add(series.x, 0.4)] if series.style == "bars" else [series.x]
        ys += [series.y, series.lower, series.upper, [0] * (series.style == "bars")]
    if figure.heatmap:
        xs, ys = [figure.heatmap.x], [figure.heatmap.y]
    x, y = _span(figure.x, xs, padded=not figure.heatmap), _span(figure.y, ys, padded=not figure.heatmap)
    x_limits: tuple[Any, ...] = (options.x_min, options.x_max)
    if figure.x.scale == "time":
        x_limits = tuple(
            date and float(np.datetime64(date, "s").astype(float))
            for date in (options.first_date, options.last_date)
        )

    def limited(span: Span, low: float | None, high: float | None) -> Span:
        chosen = (span[0] if low is None else low, span[1] if high is None else high)
        return chosen if chosen[1] - chosen[0] > 1e-9 * max(abs(chosen[1]), 1e-9) else span

    bottom, side = (y, x) if figure.horizontal else (x, y)
    return limited(bottom, *x_limits), limited(side, options.y_min, options.y_max)


class Canvas(pg.GraphicsView):
    def __init__(self, parent: QWidget | None = None, *, exporting: bool = False) -> None:
        self.figure: Figure | None = None  # pyqtgraph resizes the view while making it
        super().__init__(parent, background="w")
        self.options = FigureOptions()
        self.zoom: Ranges | None = None
        self._exporting = exporting
        self.view = pg.ViewBox(enableMenu=False, defaultPadding=0)
        self.view.disableAutoRange()
        self.view.setZValue(0)
        self._bottom, self._side = PlainAxis("bottom", self.view), PlainAxis("left", self.view)
        self._frame, self.marks = Frame(), Marks(self.view)
        for item in (self.view, self._bottom, self._side, self._frame):
            self.scene().addItem(item)
        self.setRenderHint(QPainter.RenderHint.Antialiasing)

    def show_figure(self, figure: Figure, options: FigureOptions, zoom: Ranges | None = None) -> None:
        self.figure, self.options, self.zoom = figure, options, zoom
        self.redraw()

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        self.redraw()

    def redraw(self, bounds: QRectF | None = None) -> None:
        if (figure := self.figure) is None:
            return
        options = self.options
        style = Style(options.font_pt, options.greyscale)
        metrics, ranges = QFontMetricsF(style.font()), self.zoom or natural_ranges(figure, options)
        bottom, side = (figure.y, figure.x) if figure.horizontal else (figure.x, figure.y)

        def tick_width(height: float) -> float:
            return max(
                (
                    metrics.horizontalAdvance(text)
                    for _, text in ticks(side, *ranges[1], height, metrics, upright=True)
                ),
                default=0,
            )

        bounds = bounds or QRectF(self.rect())
        slant = slant_height(bottom, ranges[0], 0.8 * bounds.width(), metrics, 0.25 * bounds.height())
        title = (options.title or figure.title) if options.show_title else ""
        plot = self._frame.lay_out(
            bounds,
            figure,
            style,
            title,
            (options.x_label or bottom.label, options.y_label or side.label),
            tick_width,
            slant or metrics.height(),
        )
        self.view.invertY(side.inverted)
        self.view.setGeometry(plot)
        self.view.setRange(xRange=ranges[0], yRange=ranges[1], padding=0)
        self.view.updateMatrix()
        along = ticks(bottom, *ranges[0], plot.width(), metrics, upright=False, slant=slant)
        self._bottom.dress(style, [] if slant else along, grid=not bottom.categories)
        if slant:
            self._frame.slant_names(along, self.view, plot)
        self._side.dress(
            style, ticks(side, *ranges[1], plot.height(), metrics, upright=True), grid=not side.categories
        )
        self._bottom.setHeight(metrics.height() + 8)
        self._side.setWidth(plot.left())
        self._bottom.setGeometry(QRectF(plot.left(), plot.bottom(), plot.width(), metrics.height() + 8))
        self._side.setGeometry(QRectF(0, plot.top(), plot.left(), plot.height()))
        self._frame.name_rules(figure, self.view, plot)
        self.marks.draw(figure, style, exporting=self._exporting)

    def render_to(self, painter: QPainter, target: QRectF) -> None:
        """Draw at 1:1 into `target`, in pixels of 1/96 inch."""
        source = QRectF(0, 0, target.width(), target.height())
        self.redraw(source)
        painter.save()
        painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.TextAntialiasing)
        painter.fillRect(target, Qt.GlobalColor.white)
        self.scene().render(painter, target, source)
        painter.restore()
