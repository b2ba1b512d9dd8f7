"""Working the real window, and timing it."""

import gc
import time
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QEventLoop, Qt, QTimer

from core.project import load_example
from gui.application import application
from tools.benchmark.bare import SIZE
from tools.benchmark.cases import Case


class Timing(NamedTuple):
    redraw_ms: float  # until the figure is painted, which may come before its answer
    first_ms: float  # until an answer is
    final_ms: float  # until the last one is
    stall_ms: float  # the longest that the GUI thread was busy


class Driver:
    def __init__(self) -> None:
        self.app = application()
        from gui.window import MainWindow  # pyqtgraph needs the application first

        self.window = MainWindow(load_example(), "Example")
        self.window.resize(*SIZE)
        self.window.show()
        gc.freeze()
        self._loop, self._stall_ms = QEventLoop(), 0.0
        self._drawn: set[str] = set()
        self.window.document.work.idle.connect(self._loop.quit)
        for panel in self.window.panels:
            panel.job.idle.connect(self._loop.quit)
            panel.data_drawn.connect(partial(self._note_drawn, "figure"))
            panel.drawn.connect(partial(self._note_drawn, "figure", "answer"))
        self._beat = time.perf_counter()
        self._heart = QTimer(interval=4, timerType=Qt.TimerType.PreciseTimer)
        self._heart.timeout.connect(self._note_beat)
        self._heart.start()

    def _note_drawn(self, *parts: str) -> None:
        self._drawn.update(parts)
        self._loop.quit()

    def _note_beat(self) -> None:
        now = time.perf_counter()
        self._stall_ms = max(self._stall_ms, 1000 * (now - self._beat))
        self._beat = now

    def _paint(self) -> None:
        for _ in range(3):  # a scene asks its view to update, which asks its window
            self.app.processEvents()

    def timed(self, action: Callable[[], object]) -> Timing:
        self._drawn, self._stall_ms = set(), 0.0
        painted: dict[str, float] = {}
        self._beat = started = time.perf_counter()
        action()
        while self.window.panel.job.busy or self.window.document.work.busy:
            self._loop.exec()
            while new := self._drawn - set(painted):
                self._paint()
                painted |= dict.fromkeys(new, time.perf_counter())
        self._paint()
        self._note_beat()
        return Timing(
            redraw_ms=1000 * (painted.get("figure", self._beat) - started),
            first_ms=1000 * (painted.get("answer", self._beat) - started),
            final_ms=1000 * (self._beat - started),
            stall_ms=self._stall_ms,
        )

    def show(self, case: Case) -> None:
        self.window.document.open(case.project, None, "Example", page=case.page.key)
        self.timed(partial(self.window.show_page, case.page.key))

    def edit(self, case: Case) -> Timing:
        return self.timed(partial(self.window.document.set_values, "edit", case.new_values()))

    def close(self) -> None:
        self.window.document.undo_stack.setClean()
        self.window.close()
