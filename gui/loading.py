"""Loading what the first figure and the first import will need, while the user reads the window."""

from importlib import import_module

from PySide6.QtCore import QObject, QTimer

from core.project.analyses import ANALYSES
from gui.jobs import LatestJob

_PAUSE_MS = 200
# Each is also imported by name where it is used, which is how PyInstaller finds it.
_FOR_DRAWING = ("PySide6.QtSvg", "pyqtgraph", "gui.plot.live")


def _load_for_computing() -> tuple[()]:
    import_module("scipy.special")
    for analysis in ANALYSES.values():
        analysis.readers()
    return ()


def load_ahead(window: QObject, modules: tuple[str, ...] = _FOR_DRAWING) -> None:
    """Qt's modules must be loaded on the GUI thread, so they come one at a time, with pauses for the user."""

    def load_next() -> None:
        if modules:
            import_module(modules[0])
            load_ahead(window, modules[1:])
        else:
            LatestJob(window).submit(_load_for_computing)

    QTimer.singleShot(_PAUSE_MS, window, load_next)
