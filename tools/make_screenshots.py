"""Redraw the manual's screenshots: python -m tools.make_screenshots"""

import os
import tempfile
import time
from pathlib import Path

from PySide6.QtWidgets import QApplication, QWidget

from core.tables.source import text_source
from gui.application import headless_application
from gui.jobs import LatestJob
from resources import MANUAL

_HOURS = [min(48, 14 + n * 23 % 41) for n in range(48)]
_WORKBOOK = "Spring challenge, tank room 2\n\nFather\tMother\tVat\tHours\tStatus\tNotes\n" + "".join(
    f"M{1 + n // 8}\tF{1 + n // 4}\t{'AB'[n % 2]}\t{hours}\t{'alive' if hours == 48 else 'dead'}\t\n"
    for n, hours in enumerate(_HOURS)
)


def _save(widget: QWidget, name: str) -> None:
    for _ in range(10):
        QApplication.processEvents()
        time.sleep(0.02)
        while any(job.busy for job in widget.findChildren(LatestJob)):
            QApplication.processEvents()
    widget.grab().save(str(MANUAL / "images" / f"{name}.png"))


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(XDG_CONFIG_HOME=folder, XDG_DATA_HOME=folder)
        headless_application()
        from gui.dialogs.importing import ImportDialog
        from gui.window import MainWindow

        Path(MANUAL / "images").mkdir(exist_ok=True)
        window = MainWindow()
        window.resize(1280, 700)
        window.show()
        for page, name in (
            ("heritability.estimate", "heritability"),
            ("life_cycle.pollution", "pollution"),
            ("gas.release", "release"),
        ):
            window.show_page(page)
            _save(window, name)
        dialog = ImportDialog(
            window,
            window.document.project,
            ["heritability.data"],
            lambda _: text_source("challenge.txt", _WORKBOOK),
        )
        dialog.resize(900, 520)
        dialog.show()
        _save(dialog, "import")
        dialog.reject()
        window.files.open_example("gas-study")
        window.show_page("hatchery.projection")
        _save(window, "study")
        window.scenarios.compare()
        assert window.scenarios.comparison
        _save(window.scenarios.comparison, "scenarios")
        window.close()


if __name__ == "__main__":
    main()
