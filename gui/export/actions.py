"""The File menu's exports of a whole study."""

import shutil
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from PySide6.QtWidgets import QWidget

from core.base.files import replacing
from core.base.progress import Cancelled
from core.base.wording import counted
from core.report.contents import report_contents
from core.report.selection import Selection
from core.report.study import Study, compute_study
from core.report.workbook import save_study_workbook
from gui import messages
from gui.dialogs.report import Asks, choose_contents, prefers_pdf
from gui.document import Document
from gui.export.figures import figure_paths, save_all_figures
from gui.export.report import is_word, save_blocks
from gui.jobs import Progress, awaited
from gui.widgets.grid import finish_editing

_REPORT_FILTERS = ("Word document (*.docx)", "PDF (*.pdf)")


def _choose_contents(window: QWidget, document: Document, title: str, *, asks: Asks) -> Selection | None:
    finish_editing()
    return choose_contents(window, document, title=title, asks=asks)


def _export(
    window: QWidget, document: Document, tried: Selection, write: Callable[[Progress, Study], str]
) -> None:
    project, outcome = document.project, "The export was cancelled."
    with suppress(Cancelled), Progress(window, "Computing and exporting…") as progress:
        outcome = write(progress, progress.in_background(partial(compute_study, project, tried=tried)))
    document.announced.emit(outcome)


def _put_in_place(made: list[Path], paths: list[Path]) -> None:
    with ExitStack() as files:
        for source, path in zip(made, paths, strict=True):
            shutil.copyfile(source, files.enter_context(replacing(path)))


@contextmanager
def _made_aside(progress: Progress, paths: list[Path]) -> Iterator[list[Path]]:
    """A worker may finish just after a cancel, so it writes elsewhere, and its files are then put in place."""
    with TemporaryDirectory() as folder:
        made = [Path(folder, path.name) for path in paths]
        yield made
        awaited(progress, "Saving…", partial(_put_in_place, made, paths))


def export_report(window: QWidget, document: Document) -> None:
    if not (tried := _choose_contents(window, document, "Export Report", asks="report")):
        return
    filters = _REPORT_FILTERS[::-1] if prefers_pdf() else _REPORT_FILTERS
    if not (path := messages.choose_to_save(window, "Export the report", document.name, *filters)):
        return

    def write(progress: Progress, study: Study) -> str:
        blocks = progress.in_background(partial(report_contents, study))
        run = progress.in_background if is_word(path) else progress.in_foreground
        with _made_aside(progress, [path]) as (made,):
            run(partial(save_blocks, blocks, made, title=study.title))
        return f"Saved {path.name}."

    _export(window, document, tried, write)


def export_workbook(window: QWidget, document: Document) -> None:
    if not (tried := _choose_contents(window, document, "Export Workbook", asks="workbook")):
        return
    path = messages.choose_to_save(window, "Export the workbook", document.name, "Excel workbook (*.xlsx)")
    if not path:
        return

    def write(progress: Progress, study: Study) -> str:
        with _made_aside(progress, [path]) as (made,):
            progress.in_background(partial(save_study_workbook, study, made))
        return f"Saved {path.name}."

    _export(window, document, tried, write)


def export_figures(window: QWidget, document: Document) -> None:
    if not (tried := _choose_contents(window, document, "Export All Figures", asks="pages")):
        return
    kind = messages.ask(window, "In which format?", ["PNG", "SVG", "PDF"])
    if not kind or not (folder := messages.choose_folder(window, "Export the figures to")):
        return

    def write(progress: Progress, study: Study) -> str:
        paths = figure_paths(study, folder, f".{kind.lower()}")
        if any(path.exists() for path in paths) and not messages.ask(
            progress, f"{folder.name} already holds figures with these names.", ["Replace them"]
        ):
            raise Cancelled
        with _made_aside(progress, paths) as made:
            progress.in_background(partial(save_all_figures, study, made))
        return f"Saved {counted(len(paths), 'figure')} in {folder}."

    _export(window, document, tried, write)
