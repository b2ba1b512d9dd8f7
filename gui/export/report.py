"""A study's report, as a Word file or a PDF."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QLocale
from PySide6.QtGui import QPageSize

from core.report.blocks import Block
from core.report.contents import report_contents
from core.report.study import Study
from gui.export.figures import figure_bytes
from gui.export.pdf import save_pdf

_LETTER_COUNTRIES = (QLocale.Country.UnitedStates, QLocale.Country.Canada)


def _paper() -> QPageSize:
    is_letter = QLocale().territory() in _LETTER_COUNTRIES
    return QPageSize(QPageSize.PageSizeId.Letter if is_letter else QPageSize.PageSizeId.A4)


def is_word(path: Path) -> bool:
    return path.suffix.lower() == ".docx"


def save_report(study: Study, path: Path) -> None:
    """The suffix of `path` says which."""
    save_blocks(report_contents(study), path, title=study.title)


def save_blocks(blocks: Sequence[Block], path: Path, *, title: str) -> None:
    """A worker may write a Word file. A PDF is all drawing, and its fonts must stay with one thread."""
    paper = _paper()
    if not is_word(path):
        save_pdf(blocks, path, title=title, paper=paper)
        return
    from core.report.word import save_word  # slow to import

    size = paper.size(QPageSize.Unit.Millimeter)
    save_word(
        blocks,
        path,
        title=title,
        paper_mm=(size.width(), size.height()),
        png_of=lambda picture: figure_bytes(picture.figure, picture.options, suffix=".png"),
    )
