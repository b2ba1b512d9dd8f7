"""Exports of a study of every page through the window's menu: how long they take, and their stalls."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from unittest.mock import patch

from msgspec.structs import replace

from core.project import load_example
from core.project.pages import PAGES
from core.report.selection import Selection
from gui import messages
from gui.dialogs.report import ReportDialog
from gui.export import actions
from tools.benchmark.driver import Driver, Timing
from tools.benchmark.timing import Result


def _timed(driver: Driver, export: Callable[[], object], path: Path) -> Timing:
    """The dialogs are answered at once."""
    with (
        patch.object(ReportDialog, "exec", return_value=True),
        patch.object(messages, "ask", return_value="PNG"),
        patch.object(messages, "choose_to_save", return_value=path),
        patch.object(messages, "choose_folder", return_value=path.parent),
    ):
        return driver.timed(export)


def measure(folder: Path) -> Iterator[Result]:
    """Each time includes computing the pages, and loading the library that writes the file."""
    driver, project = Driver(), load_example("tour")
    window = driver.window
    report = replace(Selection(project).report_of(list(PAGES)), form="full")
    driver.timed(partial(window.document.open, replace(project, report=report), None, "Example"))
    for name, export, file, at_most_s in (
        ("Workbook", actions.export_workbook, "study.xlsx", 5),
        ("Full Word report", actions.export_report, "report.docx", None),
        ("Full PDF report", actions.export_report, "report.pdf", None),
        ("PNG figures", actions.export_figures, "figure.png", None),
    ):
        timing = _timed(driver, partial(export, window, window.document), folder / file)
        yield Result(f"{name} of all {len(PAGES)} pages", timing.final_ms / 1000, "s", at_most=at_most_s)
        yield Result("Its longest stall", timing.stall_ms, "ms", at_most=100)
    timing = _timed(driver, window.panel.results.export, folder / "figure.png")
    yield Result("Longest stall on exporting one figure", timing.stall_ms, "ms", at_most=100)
    driver.close()
