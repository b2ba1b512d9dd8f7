"""Text, tables and figures, flowed down numbered pages."""

from bisect import bisect_right
from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import (
    QAbstractTextDocumentLayout,
    QColor,
    QFontMetricsF,
    QPainter,
    QPalette,
    QPdfWriter,
    QTextDocument,
)

from core.base.progress import checkpoint, steps
from core.report.blocks import SMALL_INK
from gui.export.figures import painting
from gui.plot.style import INK, Style

_MARGIN = 72
_FEWEST_ROWS = 4
_MOST_ROWS_UNBROKEN = 12
_MOST_ROWS_ON_A_PAGE = 64
_TABLE_GAP = 12
Draw = Callable[[QPainter, QRectF], None]


@dataclass(frozen=True)
class _Block:
    height: float
    gap: float
    draw: Draw


class Flow:
    """Lays everything out first, so that each page can say how many there are."""

    def __init__(self, writer: QPdfWriter) -> None:
        self._writer = writer
        self.area = QRectF(0, 0, writer.width(), writer.height()).adjusted(_MARGIN, _MARGIN, -_MARGIN, -_MARGIN)
        self._pages: list[list[tuple[QRectF, Draw]]] = [[]]
        self._y = self.area.top()
        self._held: list[_Block] = []  # headings and the like, which must stay with what follows

    def _text_block(self, markup: str, size_pt: float, gap: float) -> _Block:
        checkpoint()  # fitting a table to a page sets it several times
        document = QTextDocument()
        document.setDefaultFont(Style(size_pt).font())
        document.setUseDesignMetrics(True)
        document.setDocumentMargin(0)
        document.setHtml(markup)
        document.setTextWidth(self.area.width())

        def draw(painter: QPainter, rect: QRectF) -> None:
            context = QAbstractTextDocumentLayout.PaintContext()
            context.palette.setColor(QPalette.ColorRole.Text, QColor(INK))
            painter.translate(rect.topLeft())
            document.documentLayout().draw(painter, context)

        return _Block(document.size().height(), gap, draw)

    def _room(self) -> float:
        return self.area.bottom() - self._y - sum(block.height + block.gap for block in self._held)

    def new_page(self) -> None:
        if self._pages[-1]:
            self._pages.append([])
            self._y = self.area.top()

    def _place(self, block: _Block) -> None:
        if block.height + block.gap > self._room():
            self.new_page()
        for part in (*self._held, block):
            self._y += part.gap if self._pages[-1] else 0
            self._pages[-1].append(
                (QRectF(self.area.left(), self._y, self.area.width(), part.height), part.draw)
            )
            self._y += part.height
        self._held = []

    def text(self, markup: str, *, size_pt: float, gap: float, keep_with_next: bool = False) -> None:
        block = self._text_block(markup, size_pt, gap)
        if keep_with_next and sum(held.height for held in (*self._held, block)) < 0.25 * self.area.height():
            self._held.append(block)
        else:
            self._place(block)

    def drawing(self, height: float, draw: Draw) -> None:
        """It stays with what follows, which is its caption."""
        self._held.append(_Block(height, 8, draw))

    def table(self, rows: int, markup: Callable[[int, int], str]) -> None:
        """`markup` gives the rows from one index up to another, under their header."""
        first = 0
        while first < rows:

            def block(count: int, first: int = first) -> _Block:
                return self._text_block(markup(first, first + count), 8.5, _TABLE_GAP)

            left, room = rows - first, self._room() - _TABLE_GAP
            if left <= _MOST_ROWS_ON_A_PAGE and (whole := block(left)).height <= room:
                self._place(whole)
                return
            fitting = bisect_right(
                range(1, min(left, _MOST_ROWS_ON_A_PAGE)), room, key=lambda count: block(count).height
            )
            if (fitting < _FEWEST_ROWS or rows <= _MOST_ROWS_UNBROKEN) and self._pages[-1]:
                self.new_page()
                continue
            count = max(1, min(fitting, left - 2))
            self._place(block(count))
            first += count

    def write(self, footer: str) -> None:
        font, foot = Style(8).font(), QRectF(self.area.left(), self.area.bottom() + 20, self.area.width(), 20)
        with painting(self._writer) as painter:
            for number, page in enumerate(steps(self._pages), 1):
                if number > 1:
                    self._writer.newPage()
                for rect, draw in page:
                    painter.save()
                    draw(painter, rect)
                    painter.restore()
                painter.setFont(font)
                painter.setPen(QColor(SMALL_INK))
                painter.drawText(
                    foot,
                    Qt.AlignmentFlag.AlignLeft,
                    QFontMetricsF(font).elidedText(footer, Qt.TextElideMode.ElideRight, foot.width() - 110),
                )
                painter.drawText(foot, Qt.AlignmentFlag.AlignRight, f"Page {number} of {len(self._pages)}")
