"""One figure, drawn the same way on screen and in every export."""

import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter, QResizeEvent
from PySide6.QtWidgets import QGraphicsScene, QWidget

from core.base.figure import Figure
from core.project.presentation import FigureOptions
from gui.plot.frame import Frame
from gui.plot.layer import Layer
from gui.plot.letters import letters_headroom, write_letters
from gui.plot.marks import Marks
from gui.plot.ranges import Ranges, natural_ranges
from gui.plot.style import Style


class Canvas(pg.GraphicsView):
    def __init__(self, parent: QWidget | None = None, *, exporting: bool = False) -> None:
        self.figure: Figure | None = None  # pyqtgraph resizes the view while making it
        super().__init__(parent, background="w")
        self.options = FigureOptions()
        self.zoom: Ranges | None = None
        self._drawn: tuple[Figure, FigureOptions, Ranges | None] | None = None
        self._exporting = exporting
        self.view = pg.ViewBox(enableMenu=False, defaultPadding=0)
        self.view.disableAutoRange()
        self.view.setZValue(0)
        self.marks = Marks(self.view)
        # Qt's SVG writer never lifts the plot's clipping, so whatever lies outside the plot is drawn before it.
        self._words = Layer(z=-20)
        self._overlay = Layer(z=10)
        for item in (self.view, self._words, self._overlay):
            self.scene().addItem(item)
        # Each redraw moves everything, so Qt need not keep track of what lies where.
        self.scene().setItemIndexMethod(QGraphicsScene.ItemIndexMethod.NoIndex)
        self.setViewportUpdateMode(self.ViewportUpdateMode.FullViewportUpdate)
        self.setCacheMode(self.CacheModeFlag.CacheNone)
        self.setRenderHint(QPainter.RenderHint.Antialiasing)

    def show_figure(self, figure: Figure, options: FigureOptions, zoom: Ranges | None = None) -> None:
        self.figure, self.options, self.zoom = figure, options, zoom
        if self._drawn != (figure, options, zoom):
            self.redraw()

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        self.redraw()

    def redraw(self, bounds: QRectF | None = None) -> None:
        if (figure := self.figure) is None:
            return
        self._drawn = figure, self.options, self.zoom
        bounds = bounds or QRectF(self.rect())
        style = Style.of(figure, self.options)
        lettered = self.options.show_letters and any(series.letters for series in figure.series)
        headroom = letters_headroom(figure, style, bounds) if lettered else 0
        ranges = self.zoom or natural_ranges(figure, self.options, headroom=headroom)
        self._words.clear(bounds)
        self._overlay.clear(bounds)
        frame = Frame(self._words, figure, options=self.options, style=style, ranges=ranges)
        plot = frame.lay_out()
        self.view.invertY(figure.side.inverted)
        self.view.setGeometry(plot)
        self.view.setRange(xRange=ranges[0], yRange=ranges[1], padding=0)
        self.view.updateMatrix()
        self.marks.draw(figure, style, exporting=self._exporting)
        frame.finish(plot, self._overlay)
        if lettered:
            write_letters(self._overlay, figure, style=style, marks=self.marks, plot=plot)

    def render_to(self, painter: QPainter, target: QRectF) -> None:
        """Draw at 1:1 into `target`, in pixels of 1/96 inch."""
        source = QRectF(0, 0, target.width(), target.height())
        self.redraw(source)
        painter.save()
        painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.TextAntialiasing)
        painter.fillRect(target, Qt.GlobalColor.white)
        self.scene().render(painter, target, source)
        painter.restore()
