"""Redraw the manual's screenshots: python -m tools.make_screenshots"""

import os
import tempfile
import time
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QApplication, QWidget

from core import Table
from core.project.editing import with_imported
from core.tables.source import text_source
from gui.application import headless_application
from gui.jobs import LatestJob
from resources import MANUAL

if TYPE_CHECKING:
    from gui.window import MainWindow


def tutorial_sheet() -> str:
    """The table in the tutorial, as Excel would put it on the clipboard."""
    lines = (MANUAL / "tutorial.md").read_text(encoding="utf-8").splitlines()
    rows = (line.split("|")[1:-1] for line in lines if line.startswith("|") and "---" not in line)
    return "\n".join("\t".join(map(str.strip, row)) for row in rows)


def _save(widget: QWidget, name: str) -> None:
    for _ in range(10):
        QApplication.processEvents()
        time.sleep(0.02)
        while any(job.busy for job in widget.findChildren(LatestJob)):
            QApplication.processEvents()
    widget.grab().save(str(MANUAL / "images" / f"{name}.png"))


def _tutorial(window: "MainWindow") -> None:
    from gui.dialogs.importing import ImportDialog

    _save(window, "start")
    path, document = "bioassay.data", window.document
    dialog = ImportDialog(
        window, document.project, [path], lambda _: text_source("morts.txt", tutorial_sheet())
    )
    dialog.resize(1200, 600)
    dialog.show()
    _save(dialog, "import")
    document.apply("import", with_imported, path, dialog.imported)
    dialog.reject()
    window.show_page("bioassay.stocks")
    _save(window, "stocks")
    reading = Table.of(name=["Raceway 4"], kind=["raceway"], tdg=[105.1], depth_ft=[1.5])
    document.set_values("type", {"gas.meter": reading})
    window.show_page("gas.meter")
    _save(window, "raceway")
    document.undo_stack.setClean()


def _linked_study(window: "MainWindow") -> None:
    window.files.open_example("gas-study")
    window.show_page("hatchery.projection")
    _save(window, "study")
    window.scenarios.compare()
    assert window.scenarios.comparison
    _save(window.scenarios.comparison, "scenarios")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(XDG_CONFIG_HOME=folder, XDG_DATA_HOME=folder)
        headless_application()
        from gui.window import MainWindow  # pyqtgraph needs the application first

        Path(MANUAL / "images").mkdir(exist_ok=True)
        window = MainWindow()
        window.begin()
        window.resize(1280, 700)
        window.show()
        _tutorial(window)
        _linked_study(window)
        window.close()


if __name__ == "__main__":
    main()
