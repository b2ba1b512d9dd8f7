"""Axes with ticks that a reader expects: thousands separators, whole years, dates and names."""

import math

import numpy as np
from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QFontMetricsF, QPainter

from core.base.figure import Axis
from core.base.wording import number
from core.report.text import legible
from gui.plot.layer import Layer
from gui.plot.style import GRID, INK, Style

Ticks = list[tuple[float, str]]
_DAY = 86_400
_TIME_STEPS = (  # numpy's unit, the seconds in it, the multiples to try, and the format
    ("h", 3_600, (1, 3, 6, 12), "%d %b %H:%M"),
    ("D", _DAY, (1, 2, 7, 14), "%d %b %Y"),
    ("M", 30.4 * _DAY, (1, 2, 3, 6), "%b %Y"),
    ("Y", 365 * _DAY, (1, 2, 5, 10, 20, 50, 100), "%Y"),
)
_TIME_LIMITS = (-5e9, 1.6e10)
_LABEL_GAP_PX = 5
_UNDER = int(Qt.AlignmentFlag.AlignHCenter) | int(Qt.TextFlag.TextDontClip)
_BESIDE = int(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter) | int(Qt.TextFlag.TextDontClip)
LOG_LIMIT = 300  # powers of ten; a float holds little more


def _number_ticks(low: float, high: float, most: int, *, whole: bool) -> Ticks:
    rough = (high - low) / most
    power = 10.0 ** math.floor(math.log10(rough))
    step = max(whole, next(power * multiple for multiple in (1, 2, 5, 10) if power * multiple >= rough))
    values = (np.arange(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1) * step + 0.0).tolist()
    if step >= 500_000:
        return [(value, f"{value / 1e6:,.10g} million" if value else "0") for value in values]
    return [
        (
            value,
            f"{value:.0f}"
            if whole and high < 10_000
            else f"{value:,.{max(0, -math.floor(math.log10(step) + 1e-9))}f}",
        )
        for value in values
    ]


def _log_ticks(low: float, high: float, most: int) -> Ticks:
    """`low` and `high` are logarithms, as are the ticks' places."""
    low, high = np.clip([low, high], -LOG_LIMIT, LOG_LIMIT).tolist()
    powers = range(math.floor(low), math.ceil(high) + 1)

    def within(values: list[float]) -> list[float]:
        return [value for value in values if value > 0 and low - 1e-9 <= math.log10(value) <= high + 1e-9]

    values = within([multiple * 10.0**power for power in powers for multiple in (1, 2, 5)])
    if len(values) < 3 and high > low:  # too short a stretch for round multiples
        even = _number_ticks(10**low, 10**high, most, whole=False)
        return [(math.log10(value), text) for value, text in even if value > 0]
    if len(values) > most or high - low > 2.5:
        stride = max(1, math.ceil((high - low) / most))
        decades = within([10.0**power for power in powers if power % stride == 0])
        values = decades if len(decades) > 1 else values[:: math.ceil(len(values) / most) or 1]
    return [(math.log10(value), number(value) if 1e-5 <= value < 1e7 else f"{value:.0e}") for value in values]


def _time_ticks(low: float, high: float, most: int) -> Ticks:
    low, high = np.clip([low, high], *_TIME_LIMITS)
    options = [
        (unit, multiple, form, size * multiple)
        for unit, size, multiples, form in _TIME_STEPS
        for multiple in multiples
    ]
    unit, multiple, form, _ = next(
        (option for option in options if (high - low) / option[3] <= most), options[-1]
    )
    first, last = np.array([low, high]).astype("datetime64[s]").astype(f"datetime64[{unit}]").astype(np.int64)
    moments = (
        np.arange(first - first % multiple, last + 1, multiple)
        .astype(f"datetime64[{unit}]")
        .astype("datetime64[s]")
    )
    return [
        (float(moment.astype(float)), moment.item().strftime(form).lstrip("0"))
        for moment in moments
        if moment.astype(float) >= low
    ]


def names_in_view(axis: Axis, span: tuple[float, float], *, length_px: float, pitch_px: float) -> Ticks:
    """Every name, or every second or third, so that they stand at least `pitch_px` apart."""
    low, high = span
    shown = range(max(0, math.ceil(low)), min(len(axis.categories) - 1, math.floor(high)) + 1)
    stride = math.ceil(pitch_px * (high - low) / length_px)
    return [(i, legible(axis.categories[i])) for i in shown[::stride]]


def ticks(
    axis: Axis, span: tuple[float, float], *, length_px: float, metrics: QFontMetricsF, upright: bool
) -> Ticks:
    """As many labelled ticks as fit along the axis. Names here are those down the side."""
    low, high = span
    if axis.categories:
        names = names_in_view(axis, span, length_px=length_px, pitch_px=metrics.height())
        return [
            (i, metrics.elidedText(name, Qt.TextElideMode.ElideRight, 16 * metrics.height()))
            for i, name in names
        ]
    found: Ticks = []
    for most in range(max(2, min(10, int(length_px / (1.9 * metrics.height())))), 0, -1):
        if axis.scale == "time":
            found = _time_ticks(low, high, most)
        elif axis.scale == "log":
            found = _log_ticks(low, high, most)
        else:
            found = _number_ticks(low, high, most, whole=axis.scale == "whole")
        if (
            upright
            or len(found) * max((metrics.horizontalAdvance(text) + 14 for _, text in found), default=0)
            <= length_px
        ):
            break
    return found


def draw_axes(layer: Layer, plot: QRectF, style: Style, *, bottom: Ticks, side: Ticks, side_grid: bool) -> None:
    """The two axis lines, with a label and a grid line for each tick. Here ticks are placed in pixels."""
    font, grid_pen, axis_pen = style.font(), style.pen(GRID), style.pen(INK)
    line_px = QFontMetricsF(font).height()
    grid = [QLineF(x, plot.top(), x, plot.bottom()) for x, _ in bottom]
    grid += [QLineF(plot.left(), y, plot.right(), y) for y, _ in side if side_grid]

    def draw(painter: QPainter) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        painter.setPen(grid_pen)
        painter.drawLines(grid)
        painter.setPen(axis_pen)
        painter.drawPolyline([plot.topLeft(), plot.bottomLeft(), plot.bottomRight()])
        painter.setFont(font)
        for x, text in bottom:
            painter.drawText(QRectF(x, plot.bottom() + _LABEL_GAP_PX, 0, line_px), _UNDER, text)
        for y, text in side:
            painter.drawText(QRectF(plot.left() - _LABEL_GAP_PX, y, 0, 0), _BESIDE, text)

    layer.add(draw)
