"""The plot on screen: a hover readout, zooming, and points that can be dragged."""

import math

import numpy as np
from PySide6.QtCore import QEvent, QPointF, Qt, Signal
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QWidget

from core.base.figure import Series
from core.base.result_table import cell_text
from core.base.rows import Array
from gui.plot.canvas import Canvas
from gui.plot.ranges import Ranges, can_show

_GRAB_PX, _HOVER_PX = 10, 60


class LivePlot(Canvas):
    hovered = Signal(str)
    zoomed = Signal()
    drag_started = Signal()
    dragged = Signal(object, int, float, float)  # the handles, the point, and where it is now

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self._held: tuple[Series, int, Ranges | None] | None = None
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.view.sigRangeChangedManually.connect(self._follow_zoom)

    def _ranges(self) -> Ranges:
        (left, right), (bottom, top) = self.view.viewRange()
        return (left, right), (bottom, top)

    def _follow_zoom(self) -> None:
        ranges = self._ranges()
        axes = (self.figure.bottom, self.figure.side) if self.figure else ()
        if all(can_show(axis, span) for axis, span in zip(axes, ranges, strict=False)):
            self.zoom = ranges
        self.redraw()
        self.zoomed.emit()

    def reset_zoom(self) -> None:
        self.zoom = None
        self.redraw()
        self.zoomed.emit()

    def pixels(self, x: Array, y: Array) -> tuple[Array, Array]:
        """Where points of the figure are on the widget."""
        across, down = self.marks.placed(x, y)
        return across + self.view.x(), down + self.view.y()

    def _nearest(self, at: QPointF, reach: float, *, draggable: bool = False) -> tuple[Series, int] | None:
        best = None
        for series in self.figure.series if self.figure else ():
            if len(series.x) and (series.handles or not draggable):
                across, up = self.pixels(np.asarray(series.x, dtype=float), np.asarray(series.y, dtype=float))
                distance = np.nan_to_num(np.hypot(across - at.x(), up - at.y()), nan=math.inf)
                if distance.min() < reach:
                    best, reach = (series, int(np.argmin(distance))), float(distance.min())
        return best

    def _readout(self, at: QPointF) -> str:
        figure = self.figure
        if figure is None or not self.view.geometry().contains(at):
            return ""
        if grid := figure.heatmap:
            point = self.view.mapSceneToView(at)
            i, j = np.argmin(np.abs(grid.x - point.x())), np.argmin(np.abs(grid.y - point.y()))
            return (
                f"{grid.label}: {cell_text(float(grid.values[i, j]))} at {cell_text(float(grid.x[i]))}, "
                f"{cell_text(float(grid.y[j]))}"
            )
        if not (found := self._nearest(at, _HOVER_PX)):
            return ""
        series, index = found
        value, limits = float(series.y[index]), ""
        if series.upper is not None:
            limits = f" ({cell_text(float(series.lower[index]))} to {cell_text(float(series.upper[index]))})"
        elif series.lower is not None:
            value -= float(series.lower[index])
        name = (series.point_names[index] if series.point_names else "") or series.name.partition(", with")[0]
        return f"{name}: {cell_text(value)}{limits} at {cell_text(figure.x_values([series.x[index]])[0])}"

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and (
            found := self._nearest(event.position(), _GRAB_PX, draggable=True)
        ):
            # The axes must not move under the pointer.
            self._held = (*found, self.zoom)
            self.zoom = self._ranges()
            self.drag_started.emit()
        elif event.button() != Qt.MouseButton.RightButton:
            super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._held and self.figure:
            point = self.view.mapSceneToView(event.position())
            x, y = self.figure.x.value_at(point.x()), self.figure.y.value_at(point.y())
            self.dragged.emit(self._held[0].handles, self._held[1], x, y)
            return
        super().mouseMoveEvent(event)
        self.hovered.emit(self._readout(event.position()))
        self.setCursor(
            Qt.CursorShape.SizeAllCursor
            if self._nearest(event.position(), _GRAB_PX, draggable=True)
            else Qt.CursorShape.CrossCursor
        )

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._held:
            self.zoom, self._held = self._held[2], None
            self.redraw()
        else:
            super().mouseReleaseEvent(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.reset_zoom()

    def leaveEvent(self, event: QEvent) -> None:
        self.hovered.emit("")
        super().leaveEvent(event)
