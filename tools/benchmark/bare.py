"""The yardstick: a PySide6 and pyqtgraph window with one curve. Run as a script, it reports its start."""

import os
from pathlib import Path

import numpy as np
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QMainWindow

SIZE = (1366, 700)
_X = np.linspace(0, 10, 200)


class BareWindow(QMainWindow):
    def __init__(self) -> None:
        import pyqtgraph  # needs the application first

        super().__init__()
        plot = pyqtgraph.PlotWidget(self)
        self._curve, self._edits = plot.plot(_X, np.sin(_X)), 0
        self.setCentralWidget(plot)
        self.resize(*SIZE)

    def edit(self) -> None:
        """A new curve, which moves the axis as an edit does."""
        self._edits += 1
        self._curve.setData(_X, (1 + self._edits % 50 / 100) * np.sin(_X + self._edits / 10))


def main() -> None:
    app = QApplication([])
    window = BareWindow()
    window.show()

    def report_ready() -> None:
        window.repaint()
        for suffix in (".usable", ".ready"):
            Path(os.environ["SMOLTLINE_READY_FILE"]).with_suffix(suffix).touch()
        window.close()

    QTimer.singleShot(0, report_ready)
    app.exec()


if __name__ == "__main__":
    main()
