"""A figure as PNG, SVG or PDF, or on the clipboard."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache, partial
from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QRectF, QSize, QSizeF
from PySide6.QtGui import QImage, QPageSize, QPaintDevice, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator

from core.base.errors import InputError
from core.base.figure import Figure
from core.base.files import replacing
from core.base.progress import checkpoint, steps
from core.project.model import FigureOptions
from core.report.study import Study, options_for
from core.report.text import legible
from gui.jobs import on_gui_thread
from gui.messages import file_name
from gui.plot.canvas import Canvas
from gui.plot.ranges import Ranges

DPI = 96  # of the units that figures are laid out in
FILTERS = ("PNG image (*.png)", "SVG drawing (*.svg)", "PDF (*.pdf)")


def size_px(options: FigureOptions) -> QRectF:
    return QRectF(0, 0, options.width_cm / 2.54 * DPI, options.height_cm / 2.54 * DPI)


@cache
def _canvas() -> Canvas:
    return Canvas(exporting=True)


def draw_figure(
    painter: QPainter, target: QRectF, *, figure: Figure, options: FigureOptions, zoom: Ranges | None = None
) -> None:
    canvas = _canvas()
    canvas.figure, canvas.options, canvas.zoom = figure, options, zoom
    canvas.render_to(painter, target)
    canvas.figure = None


@contextmanager
def painting(device: QPaintDevice) -> Iterator[QPainter]:
    painter = QPainter(device)
    try:
        yield painter
    finally:
        painter.end()


def open_buffer() -> QBuffer:
    """Qt's writers do not report a full disk, so they write to memory and Python writes the file."""
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    return buffer


def pdf_writer(buffer: QBuffer, size: QPageSize, title: str) -> QPdfWriter:
    writer = QPdfWriter(buffer)
    writer.setResolution(DPI)
    writer.setPageSize(size)
    writer.setPageMargins(QMarginsF())
    writer.setTitle(legible(title))
    writer.setCreator("Smoltline")
    return writer


def figure_image(figure: Figure, options: FigureOptions, zoom: Ranges | None = None) -> QImage:
    ratio, target = options.dpi / DPI, size_px(options)
    image = QImage(round(target.width() * ratio), round(target.height() * ratio), QImage.Format.Format_RGB32)
    image.fill("white")
    image.setDevicePixelRatio(ratio)
    with painting(image) as painter:
        draw_figure(painter, target, figure=figure, options=options, zoom=zoom)
    image.setDevicePixelRatio(1)
    image.setDotsPerMeterX(round(options.dpi / 0.0254))
    image.setDotsPerMeterY(round(options.dpi / 0.0254))
    return image


def _svg_writer(buffer: QBuffer, target: QRectF) -> QSvgGenerator:
    writer = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)  # the default version has no clipping
    writer.setOutputDevice(buffer)
    writer.setResolution(DPI)
    writer.setSize(QSize(round(target.width()), round(target.height())))
    writer.setViewBox(target)
    writer.setTitle("Smoltline figure")
    return writer


def _paper_of(options: FigureOptions) -> QPageSize:
    size_mm = QSizeF(10 * options.width_cm, 10 * options.height_cm)
    return QPageSize(size_mm, QPageSize.Unit.Millimeter, "", QPageSize.SizeMatchPolicy.ExactMatch)


def _vector_bytes(figure: Figure, options: FigureOptions, *, suffix: str, zoom: Ranges | None) -> bytes:
    buffer, target = open_buffer(), size_px(options)
    title = options.title or figure.title
    device = _svg_writer(buffer, target) if suffix == ".svg" else pdf_writer(buffer, _paper_of(options), title)
    with painting(device) as painter:
        draw_figure(painter, target, figure=figure, options=options, zoom=zoom)
    return bytes(buffer.data().data())


def figure_bytes(figure: Figure, options: FigureOptions, *, suffix: str, zoom: Ranges | None = None) -> bytes:
    """A worker may call this. The GUI thread then only draws, which is quicker than packing a PNG."""
    if suffix != ".png":
        return on_gui_thread(partial(_vector_bytes, figure, options, suffix=suffix, zoom=zoom))
    buffer = open_buffer()
    on_gui_thread(partial(figure_image, figure, options, zoom)).save(buffer, "PNG")  # type: ignore[call-overload]
    return bytes(buffer.data().data())


def save_figure(figure: Figure, options: FigureOptions, path: Path, zoom: Ranges | None = None) -> None:
    if (suffix := path.suffix.lower()) not in (".png", ".svg", ".pdf"):
        raise InputError(f"{path.name}: a figure can be saved as .png, .svg or .pdf.")
    drawn = figure_bytes(figure, options, suffix=suffix, zoom=zoom)
    with replacing(path) as temporary:
        temporary.write_bytes(drawn)


def figure_paths(study: Study, folder: Path, suffix: str) -> list[Path]:
    names = (
        f"{number:02d} {study.project.label(page.analysis)} - {page.title} - {figure.name}"
        for number, (page, figure) in enumerate(study.figures(), 1)
    )
    return [folder / (file_name(name) + suffix) for name in names]


def save_all_figures(study: Study, paths: list[Path]) -> None:
    """All are drawn before any takes its place, so that cancelling leaves the folder as it was."""
    with ExitStack() as files:
        for (page, figure), path in zip(steps(study.figures()), paths, strict=True):
            drawn = figure_bytes(figure, options_for(study.project, page, figure), suffix=path.suffix)
            files.enter_context(replacing(path)).write_bytes(drawn)
        checkpoint()
