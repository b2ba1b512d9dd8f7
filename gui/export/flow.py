"""Text, tables and figures, flowed down numbered pages."""

import html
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
from core.base.result_table import ResultTable
from gui.export.figures import painting
from gui.plot.style import INK, Style

_MARGIN = 72
_FEWEST_ROWS = 4
Draw = Callable[[QPainter, QRectF], None]


def escaped(text: str) -> str:
    return html.escape(text).replace("\n", "<br>")


@dataclass(frozen=True)
class _Block:
    height: float
    gap: float
    draw: Draw


def _table_html(table: ResultTable, first: int, last: int) -> str:
    columns = range(len(table.headers))
    sides = [
        "right" if any(type(table.value(row, c)) in (int, float) for row in range(len(table))) else "left"
        for c in columns
    ]

    def cells(tag: str, texts: list[str]) -> str:
        return "".join(
            f'<{tag} align="{side}" style="padding-left:7px">'
            f"{escaped(text).replace('    ', '&nbsp;' * 4)}</{tag}>"
            for side, text in zip(sides, texts, strict=True)
        )

    rows = "".join(
        f'<tr bgcolor="{"#f4f4f4" if row % 2 else "#ffffff"}">'
        f"{cells('td', [table.text(row, c) for c in columns])}</tr>"
        for row in range(first, last)
    )
    note = (
        f'<p style="color:#555555; margin-top:3px">{escaped(table.note)}</p>'
        if table.note and last == len(table)
        else ""
    )
    return (
        f'<p style="margin-bottom:3px"><b>{escaped(table.name)}{" (continued)" * bool(first)}</b></p>'
        '<table width="100%" cellspacing="0" cellpadding="3"><tr bgcolor="#dde6ee">'
        f"{cells('th', list(table.headers))}</tr>{rows}</table>{note}"
    )


class Flow:
    """Lays everything out first, so that each page can say how many there are."""

    def __init__(self, writer: QPdfWriter) -> None:
        self._writer = writer
        self.area = QRectF(0, 0, writer.width(), writer.height()).adjusted(_MARGIN, _MARGIN, -_MARGIN, -_MARGIN)
        self._pages: list[list[tuple[QRectF, Draw]]] = [[]]
        self._y = self.area.top()
        self._held: list[_Block] = []  # headings, which must stay with what follows
        self.holding = False  # while true, text stays with what follows too

    def _text_block(self, markup: str, size_pt: float, gap: float) -> _Block:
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
        checkpoint()
        if block.height + block.gap > self._room():
            self.new_page()
        for part in (*self._held, block):
            self._y += part.gap if self._pages[-1] else 0
            self._pages[-1].append(
                (QRectF(self.area.left(), self._y, self.area.width(), part.height), part.draw)
            )
            self._y += part.height
        self._held = []

    def heading(self, text: str, size_pt: float) -> None:
        self._held.append(
            self._text_block(f'<b style="color:#12466b">{escaped(text)}</b>', size_pt, 1.4 * size_pt)
        )

    def markup(self, markup: str, size_pt: float = 10, gap: float = 6) -> None:
        block = self._text_block(markup, size_pt, gap)
        if self.holding and sum(held.height for held in (*self._held, block)) < 0.25 * self.area.height():
            self._held.append(block)
        else:
            self._place(block)

    def paragraph(self, text: str) -> None:
        words = text.split(" ")
        for start in range(0, len(words), 400):  # no block may be taller than a page
            self.markup(escaped(" ".join(words[start : start + 400])), gap=0 if start else 6)

    def drawing(self, height: float, draw: Draw) -> None:
        self._place(_Block(height, 8, draw))

    def table(self, table: ResultTable) -> None:
        first = 0
        while first < len(table):

            def block(last: int, first: int = first) -> _Block:
                return self._text_block(_table_html(table, first, last), 8.5, 12)

            left = len(table) - first
            fitting = (
                left
                if block(len(table)).height + 12 <= self._room()
                else bisect_right(
                    range(1, left), self._room() - 12, key=lambda rows: block(first + rows).height
                )
            )
            if fitting < left and (fitting < _FEWEST_ROWS or len(table) <= 12) and self._pages[-1]:
                self.new_page()
                continue
            last = first + max(1, fitting if fitting == left else min(fitting, left - 2))
            self._place(block(last))
            first = last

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
                painter.setPen(QColor("#666666"))
                painter.drawText(
                    foot,
                    Qt.AlignmentFlag.AlignLeft,
                    QFontMetricsF(font).elidedText(footer, Qt.TextElideMode.ElideRight, foot.width() - 110),
                )
                painter.drawText(foot, Qt.AlignmentFlag.AlignRight, f"Page {number} of {len(self._pages)}")
