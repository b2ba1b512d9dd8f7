"""What stands round a plot: title, axes, names of reference lines, and a legend clear of the data."""

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QFontMetricsF

from core.base.figure import Figure, Rule
from core.project.presentation import FigureOptions
from gui.plot.axes import Ticks, draw_axes, ticks
from gui.plot.bottom_names import BottomNames
from gui.plot.layer import LEFT, Layer, wrapped
from gui.plot.legend import Legend
from gui.plot.ranges import Ranges
from gui.plot.style import Style
from gui.plot.under_axis import UnderAxis

_PAD = 8
_FEWEST_TICKS = 3
_INSIDE = ("top_left", "top_right", "bottom_left", "bottom_right")


class Frame:
    """One layout of a figure. `lay_out` takes room from the edges, and `finish` draws what needs the plot."""

    def __init__(
        self, words: Layer, figure: Figure, *, options: FigureOptions, style: Style, ranges: Ranges
    ) -> None:
        self.figure = figure
        self.style = style
        self.metrics = QFontMetricsF(style.font())
        self._words = words
        self._options = options
        self._ranges = ranges
        self._line = self.metrics.height()
        self._bounds = bounds = words.boundingRect()
        self._under = UnderAxis(figure, style, bounds)
        self._under_area = QRectF()
        self._legend_place = options.legend
        self._names = BottomNames(
            figure.bottom,
            ranges[0],
            font=style.font(),
            length_px=(0.5 if options.legend == "right" else 0.75) * bounds.width(),
            most_px=0.35 * bounds.height(),
        )

    def _bottom_ticks(self, length_px: float) -> Ticks:
        axis, span = self.figure.bottom, self._ranges[0]
        if axis.categories:
            return []
        usual = ticks(axis, span, length_px=length_px, metrics=self.metrics, upright=False)
        columns = self._under.columns(span)
        return columns if _FEWEST_TICKS <= len(columns) <= len(usual) else usual

    def _side_ticks(self, length_px: float) -> Ticks:
        return ticks(self.figure.side, self._ranges[1], length_px=length_px, metrics=self.metrics, upright=True)

    def lay_out(self) -> QRectF:
        """Place the words, and return what is left for the data."""
        area = self._bounds.adjusted(_PAD, _PAD, -_PAD, -_PAD)
        self._title(area)
        self._outside_legend(area)
        named = [rule for rule in self.figure.rules if rule.name]
        has_upright = not all(map(self._is_level, named))
        area.setTop(area.top() + (1.3 if has_upright else 0.6) * self._line)
        area.setBottom(area.bottom() - self._under.height - 4)
        self._under_area = QRectF(area.left(), area.bottom() + 4, area.width(), self._under.height)
        small = self.style.font(0.9)
        names = [
            wrapped(small, rule.name, 5 * self._line).width() + 4 for rule in named if self._is_level(rule)
        ]
        area.setRight(area.right() - max([1.6 * self._line, *names]))
        self._axis_labels(area)
        return QRectF(area.left(), area.top(), max(20.0, area.width()), max(20.0, area.height()))

    def finish(self, plot: QRectF, overlay: Layer) -> None:
        draw_axes(
            self._words,
            plot,
            self.style,
            bottom=[(self._across(at, plot), text) for at, text in self._bottom_ticks(plot.width())],
            side=[(self._down(at, plot), text) for at, text in self._side_ticks(plot.height())],
            side_grid=not self.figure.side.categories,
        )
        self._names.draw(self._words, plot)
        self._rule_names(plot)
        self._under.draw(self._words, self._under_area, plot=plot, span=self._ranges[0])
        if (place := self._legend_place) in _INSIDE:
            legend = Legend(self.figure, self.style, width_px=plot.width() - 2 * _PAD, column=True)
            room = plot.adjusted(_PAD, _PAD, -_PAD - legend.size.width(), -_PAD - legend.size.height())
            corner = QPointF(
                room.left() if place.endswith("left") else room.right(),
                room.top() if place.startswith("top") else room.bottom(),
            )
            legend.draw(overlay, corner, boxed=True)

    def _is_level(self, rule: Rule) -> bool:
        return (rule.axis == "y") != self.figure.horizontal

    def _title(self, area: QRectF) -> None:
        if self._options.show_title:
            title = self._options.title or self.figure.title
            bold = self.style.font(1.1, bold=True)
            height = wrapped(bold, title, area.width()).height()
            self._words.write(QRectF(area.left(), area.top(), area.width(), height), title, font=bold)
            area.setTop(area.top() + height)

    def _outside_legend(self, area: QRectF) -> None:
        """A column too tall for its place goes below the plot, in rows."""
        if self._legend_place in ("right", *_INSIDE):
            column = Legend(self.figure, self.style, width_px=0.36 * area.width(), column=True)
            inside = self._legend_place in _INSIDE
            room = area.height() - (self._under.height + self._names.height + 4 * self._line if inside else 0)
            if column.size.height() > room:
                self._legend_place = "below"
            elif not inside:
                top = area.top() + min(self._line, room - column.size.height())
                column.draw(self._words, QPointF(area.right() - column.size.width(), top))
                area.setRight(area.right() - column.size.width())
        if self._legend_place in ("above", "below"):
            rows = Legend(self.figure, self.style, width_px=area.width())
            left = area.center().x() - rows.size.width() / 2
            if self._legend_place == "above":
                rows.draw(self._words, QPointF(left, area.top() + 2))
                area.setTop(area.top() + rows.size.height() + 2)
            else:
                area.setBottom(area.bottom() - rows.size.height())
                rows.draw(self._words, QPointF(left, area.bottom()))

    def _axis_labels(self, area: QRectF) -> None:
        font, line = self.style.font(), self._line
        bottom_label = self._options.x_label or self.figure.bottom.label
        side_label = self._options.y_label or self.figure.side.label
        bottom = wrapped(font, bottom_label, 0.85 * area.width())
        bottom.moveBottom(area.bottom())
        area.setBottom(bottom.top() - self._names.height - 8)
        length = area.height() + 2 * line
        side_px = wrapped(font, side_label, length).height()
        numbers = self._side_ticks(max(20.0, area.height()))
        ticks_px = max((self.metrics.horizontalAdvance(text) for _, text in numbers), default=0) + 12
        area.setLeft(area.left() + max(side_px + ticks_px, self._under.margin, self._names.overhang))
        side = QRectF(area.left() - ticks_px - side_px, area.top() - line, side_px, length)
        self._words.write(side, side_label, font=font, upright=True)
        bottom.moveLeft(min(area.center().x() - bottom.width() / 2, self._bounds.right() - bottom.width()))
        self._words.write(bottom, bottom_label, font=font)

    def _across(self, position: float, plot: QRectF) -> float:
        low, high = self._ranges[0]
        return plot.left() + (position - low) / (high - low) * plot.width()

    def _down(self, position: float, plot: QRectF) -> float:
        low, high = self._ranges[1]
        share = (position - low) / (high - low)
        return plot.top() + (share if self.figure.side.inverted else 1 - share) * plot.height()

    def _rule_names(self, plot: QRectF) -> None:
        font = self.style.font(0.9)
        taken: list[QRectF] = []
        for rule in (rule for rule in self.figure.rules if rule.name):
            if self._is_level(rule):
                down = self._down(float(self.figure.side.positions(rule.value)), plot)
                visible = plot.top() - 1 <= down <= plot.bottom() + 1
                rect = wrapped(font, rule.name, 5.6 * QFontMetricsF(font).height())
                rect.moveTo(plot.right() + 4, down - rect.height() / 2)
            else:
                across = self._across(float(self.figure.bottom.positions(rule.value)), plot)
                visible = plot.left() - 1 <= across <= plot.right() + 1
                rect = wrapped(font, rule.name, plot.width())
                left = min(across - rect.width() / 2, self._bounds.right() - rect.width())
                rect.moveTo(left, plot.top() - rect.height() - 1)
            if visible and not any(rect.adjusted(0, 2, 0, -2).intersects(other) for other in taken):
                taken.append(rect)
                self._words.write(rect, rule.name, font=font, align=LEFT)
