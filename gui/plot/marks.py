"""The pyqtgraph items that draw series. They are made once and reused, as making them is slow and leaks.

Items are placed in pixels, not in the data's units. Pens of a fixed width over scaled data would need SVG's
non-scaling stroke, which many programs ignore, and would come out too thin in a dense image. It also puts
every kind of mark on a log axis, where pyqtgraph's own log mode moves only curves.
"""

from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any, Literal

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainterPath, QPen

from core.base.figure import Axis, Figure, Heatmap, Rule, Series
from core.base.rows import Array
from gui.plot.layer import Layer
from gui.plot.style import INK, RULE, Style

MOST_POINTS = 3_000
_BAR_WIDTH = 0.76
_FAR_PX = 1e6  # Qt overflows on points much farther off
_BANDS, _RULES, _LINES = 0, 1, 2  # from the back
_NO_PEN = pg.mkPen(None)


@lru_cache(maxsize=256)
def _brush(rgba: int) -> QBrush:
    """pyqtgraph keeps the picture of a symbol only for the very pen and brush that drew it."""
    return QBrush(QColor.fromRgba(rgba))


def _envelope(
    x: Array, low: Array, high: Array, *, visible: tuple[float, float], buckets: int
) -> tuple[Array, Array, Array]:
    """A long series as its extremes in each bucket.

    pyqtgraph's own thinning drops any bucket with a gap, peaks and all.
    """
    first, last = np.searchsorted(x, visible)
    part = slice(max(0, first - 1), last + 1)
    x, low, high = x[part], low[part], high[part]
    if len(x) <= 2 * buckets:
        return x, low, high
    starts = np.arange(0, len(x), len(x) // buckets)
    return x[starts], np.fmin.reduceat(low, starts), np.fmax.reduceat(high, starts)


def _stepped(x: Array, y: Array) -> tuple[Array, Array]:
    return np.repeat(x, 2)[1:], np.repeat(y, 2)[:-1]


def bar_edges(figure: Figure, series: Series) -> tuple[Array, Array]:
    """Bars that stand on the axis share the room at each x; stacked ones take all of it."""
    standing = [other for other in figure.series if other.style == "bars" and other.lower is None]
    beside = standing if series in standing else [series]
    width = _BAR_WIDTH / len(beside)
    left = np.asarray(series.x, dtype=float) - _BAR_WIDTH / 2 + width * beside.index(series)
    return left, left + width


class Marks:
    def __init__(self, view: pg.ViewBox) -> None:
        self._view = view
        self._items: dict[Callable[[], Any], list[Any]] = {}
        self._used: dict[Callable[[], Any], int] = {}
        self._x_axis = self._y_axis = Axis("")
        self._horizontal = self._exporting = False
        self._style = Style()
        self._layers = {z: Layer(z=z) for z in (_BANDS, _RULES, _LINES)}  # quicker than an item for each path
        for layer in self._layers.values():
            layer.setParentItem(view)

    def _next(self, kind: Callable[[], Any], z: float) -> Any:
        items, index = self._items.setdefault(kind, []), self._used.get(kind, 0)
        if index == len(items):
            items.append(kind())
            items[-1].setParentItem(self._view)
        self._used[kind] = index + 1
        items[index].setZValue(z)
        items[index].show()
        return items[index]

    def placed(self, x: Any, y: Any) -> tuple[Array, Array]:
        """Points of the figure, as pixels from the plot's top left corner."""
        x, y = self._x_axis.positions(x), self._y_axis.positions(y)
        across, up = (y, x) if self._horizontal else (x, y)
        (left, right), (low, high) = self._view.viewRange()
        size = self._view.size()
        down = (up - low) / (high - low)
        pixels = (
            (across - left) / (right - left) * size.width(),
            (down if self._view.yInverted() else 1 - down) * size.height(),
        )
        return np.clip(pixels[0], -_FAR_PX, _FAR_PX), np.clip(pixels[1], -_FAR_PX, _FAR_PX)

    def draw(self, figure: Figure, style: Style, *, exporting: bool) -> None:
        self._used = {}
        self._x_axis, self._y_axis = figure.x, figure.y
        self._horizontal = figure.horizontal
        self._style = style
        self._exporting = exporting
        for layer in self._layers.values():
            layer.clear(self._view.rect())
        if figure.heatmap:
            self._heatmap(figure.heatmap)
        for series in figure.series:
            x, y = np.asarray(series.x, dtype=float), np.asarray(series.y, dtype=float)
            if series.style == "bars":
                self._bars(series, *bar_edges(figure, series))
                continue
            # What a log axis cannot show is a gap, not a plunge to the edge.
            y = np.where(np.isfinite(figure.x.positions(x)) & np.isfinite(figure.y.positions(y)), y, np.nan)
            if series.style == "points":
                self._points(series, x, y)
            else:
                self._line(series, x, y, width=1.2 if len(figure.series) > 12 else 2.0)
        for rule in figure.rules:
            self._rule(rule)
        for kind, items in self._items.items():
            for item in items[self._used.get(kind, 0) :]:
                item.hide()

    def _visible(self, axis: Literal["x", "y"]) -> tuple[float, float]:
        low, high = self._view.viewRange()[(axis == "y") != self._horizontal]
        scale = self._x_axis if axis == "x" else self._y_axis
        return scale.value_at(low), scale.value_at(high)

    def _rule(self, rule: Rule) -> None:
        level = np.full(2, rule.value)
        pen = self._style.pen(RULE, dashes=(2, 3))
        if rule.axis == "x":
            self._curve(level, np.array(self._visible("y")), pen, z=_RULES)
        else:
            self._curve(np.array(self._visible("x")), level, pen, z=_RULES)

    def _curve(self, x: Array, y: Array, pen: QPen, *, connect: str = "finite", z: int = _LINES) -> None:
        path = pg.arrayToQPath(*self.placed(x, y), connect=connect)
        self._layers[z].add(lambda painter: painter.strokePath(path, pen))

    def _line(self, series: Series, x: Array, y: Array, *, width: float) -> None:
        style = self._style
        thinned = partial(_envelope, visible=self._visible("x"), buckets=1_400 if self._exporting else 700)
        if series.lower is not None:
            band = x, np.asarray(series.lower, dtype=float), np.asarray(series.upper, dtype=float)
            self._band(series, *(thinned(*band) if len(x) > MOST_POINTS else band))
        if len(x) > MOST_POINTS:
            x, low, high = thinned(x, y, y)
            x, y = (
                (x, low)
                if np.array_equal(low, high, equal_nan=True)
                else (np.repeat(x, 2), np.column_stack([low, high]).ravel())
            )
        elif series.style == "step":
            x, y = _stepped(x, y)
        # Qt is slow to smooth a long line that is more than a pixel wide.
        self._curve(x, y, style.line_pen(series, 1.0 if len(series.x) > 800 else width))
        known = np.isfinite(y)
        alone = known & ~np.append(False, known[:-1]) & ~np.append(known[1:], False)
        if alone.any():  # a value between two gaps has no line to show it
            self._next(pg.ScatterPlotItem, 3).setData(
                *self.placed(x[alone], y[alone]),
                size=3,
                symbol="o",
                pen=_NO_PEN,
                brush=_brush(style.colour(series).rgba()),
            )

    def _band(self, series: Series, x: Array, lower: Array, upper: Array) -> None:
        path = QPainterPath()
        known = np.flatnonzero(np.isfinite(self._x_axis.positions(x)) & np.isfinite(lower) & np.isfinite(upper))
        for run in np.split(known, np.flatnonzero(np.diff(known) > 1) + 1):
            if len(run) > 1:
                (xs, low), (_, high) = (
                    _stepped(x[run], edge[run]) if series.style == "step" else (x[run], edge[run])
                    for edge in (lower, upper)
                )
                path.addPath(pg.arrayToQPath(*self.placed(np.append(xs, xs[::-1]), np.append(low, high[::-1]))))
        colour = self._style.band_colour(series)
        self._layers[_BANDS].add(lambda painter: painter.fillPath(path, colour))

    def _points(self, series: Series, x: Array, y: Array) -> None:
        style, exporting = self._style, self._exporting
        if series.lower is not None:
            ends = np.column_stack([series.lower, series.upper]).astype(float)
            ends = np.where(np.isnan(ends), y[:, None], ends)  # an unknown limit has no whisker
            whole = ~np.isnan(ends).any(axis=1)
            pen = style.pen(style.colour(series), 1.4)
            self._curve(np.repeat(x[whole], 2), ends[whole].ravel(), pen, connect="pairs")
        known = np.flatnonzero(np.isfinite(y))
        item = self._next(pg.ScatterPlotItem, 4 if series.handles else 3)
        across, down = self.placed(x[known], y[known])
        seen = (
            (np.minimum(across, down) > -6)
            & (across < self._view.width() + 6)
            & (down < self._view.height() + 6)
        )
        across, down = across[seen], down[seen]
        if len(across) > MOST_POINTS:  # points that overlap are drawn once
            kept = np.unique(np.round(across / 2) * 1e5 + np.round(down / 2), return_index=True)[1]
            across, down = across[kept], down[kept]
        item.opts["useCache"] = not exporting  # the cache holds pixels, which would blur
        size = 11 if series.handles and not exporting else 8 if len(x) <= 40 else 6 if len(x) <= 600 else 4
        item.setData(
            across,
            down,
            size=size,
            symbol=style.symbol(series),
            pen=_NO_PEN,
            brush=_brush(style.colour(series, 230).rgba()),
            antialias=True,
        )

    def _bars(self, series: Series, left: Array, right: Array) -> None:
        foot = np.zeros(len(left)) if series.lower is None else series.lower
        x0, y0 = self.placed(left, foot)
        x1, y1 = self.placed(right, series.y)
        pen = self._style.pen(INK, 0.6) if self._style.greyscale else QPen(Qt.PenStyle.NoPen)
        self._next(_bar_item, 0.5).setOpts(
            x0=x0,
            x1=x1,
            y0=np.minimum(y0, y1),
            y1=np.maximum(y0, y1),
            pen=pen,
            brush=self._style.colour(series),
        )

    def _heatmap(self, heatmap: Heatmap) -> None:
        item = self._next(pg.ImageItem, -1)
        item.setImage(
            heatmap.values,
            levels=(0, heatmap.top),
            lut=self._style.colour_map().getLookupTable(nPts=256),
            axisOrder="col-major",
        )
        half_x, half_y = (heatmap.x[1] - heatmap.x[0]) / 2, (heatmap.y[1] - heatmap.y[0]) / 2
        across, down = self.placed(
            heatmap.x[[0, -1]] + np.array([-half_x, half_x]), heatmap.y[[0, -1]] + np.array([-half_y, half_y])
        )
        item.setRect(QRectF(across[0], down[0], across[1] - across[0], down[1] - down[0]))


def _bar_item() -> pg.BarGraphItem:
    return pg.BarGraphItem(x0=[0], x1=[0], y0=[0], y1=[0])
