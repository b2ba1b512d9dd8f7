"""Setting up Qt, and what happens when something goes wrong."""

import gc
import logging
import os
import sys
import traceback
from contextlib import suppress
from functools import cache
from logging.handlers import RotatingFileHandler
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QTimer
from PySide6.QtGui import QFont, QIcon
from PySide6.QtWidgets import QApplication

from core import __version__
from core.base.errors import InputError
from gui import messages
from gui.autosave import data_folder
from gui.loading import load_ahead
from gui.theme import font_family
from resources import ROOT


def _collect_garbage() -> None:
    young, middle, old = gc.get_count()
    if young > 2_000:
        gc.collect(2 if old > 60 else 1 if middle > 2 else 0)  # little and often, as the window waits


@cache
def application() -> QApplication:
    app = QApplication.instance()
    app = app if isinstance(app, QApplication) else QApplication(["smoltline"])
    app.setOrganizationName("Smoltline")
    app.setApplicationName("Smoltline")
    app.setApplicationVersion(__version__)
    app.setDesktopFileName("smoltline")
    app.setStyle("Fusion")  # follows a dark system theme everywhere
    font = QFont(font_family())
    font.setPointSizeF(max(9.5, app.font().pointSizeF()))
    app.setFont(font)
    app.setWindowIcon(QIcon(str(ROOT / "icon.png")))
    # A collection that started in a worker would destroy Qt objects from the wrong thread, so only the GUI
    # thread collects.
    gc.disable()
    collector = QTimer(app, interval=500)
    collector.timeout.connect(_collect_garbage)
    collector.start()
    sys.setswitchinterval(0.0005)  # each of Qt's calls into Python waits this long for a busy worker
    return app


def headless_application() -> QApplication:
    if sys.platform == "linux":  # elsewhere the native platform needs no display, and has the fonts
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    return application()


class ErrorReporter:
    """Refused input gets its plain message. Anything else is logged and shown, and the window carries on."""

    def __init__(self) -> None:
        self.log_path = data_folder() / "smoltline.log"
        self._log, self._showing = logging.getLogger("gui"), False
        with suppress(OSError):  # without a log, errors are still shown
            self.log_path.parent.mkdir(parents=True, exist_ok=True)
            self.handler = RotatingFileHandler(
                self.log_path, maxBytes=1_000_000, backupCount=1, encoding="utf-8", delay=True
            )
            self.handler.setFormatter(logging.Formatter(f"%(asctime)s Smoltline {__version__} %(message)s"))
            self._log.addHandler(self.handler)

    def __call__(self, kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        text, details = str(error), ""
        if not isinstance(error, InputError):
            self._log.error("Unexpected error", exc_info=error)
            text = (
                "Smoltline met an unexpected error. Your work is still here, "
                f"and you can save it.\n\nThe details are in {self.log_path}."
            )
            details = "".join(traceback.format_exception(error))
        if not self._showing:  # an error while painting would otherwise stack boxes without end
            self._showing = True
            QTimer.singleShot(0, lambda: self._show(text, details))

    def _show(self, text: str, details: str) -> None:
        messages.tell(QApplication.activeWindow(), text, details)
        self._showing = False


def open_window(project_path: str = "") -> int:
    app = application()
    from gui.window import MainWindow  # the commands that only export do without it

    sys.excepthook = ErrorReporter()
    window = MainWindow()
    window.show()
    gc.freeze()  # the libraries' objects live for ever, and walking them would stall each full collection

    QTimer.singleShot(0, lambda: window.begin(project_path))
    load_ahead(window)
    if ready_file := os.environ.get("SMOLTLINE_READY_FILE"):  # how the benchmark times a start, frozen or not

        def report_ready() -> None:
            window.repaint()
            Path(ready_file).touch()
            window.close()

        def report_usable() -> None:
            window.repaint()
            Path(ready_file).with_suffix(".usable").touch()

        window.usable.connect(report_usable)
        window.ready.connect(report_ready)
    return app.exec()
