"""Work off the GUI thread."""

import threading
import time
from collections.abc import Callable, Iterable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import suppress
from functools import cache
from typing import Any, TypeVar

from PySide6.QtCore import QAbstractEventDispatcher, QEventLoop, QObject, Qt, QThreadPool, QTimer, Signal
from PySide6.QtWidgets import QApplication, QProgressDialog, QWidget

from core.base.progress import Cancelled, checkpoint, watched

T = TypeVar("T")
Work = Callable[[], Iterable[Any]]  # each item that it yields is delivered as a result
_GRACE_S = 0.08  # a superseded job this young may finish, so that dragging shows frames
_PAINT_S, _OPENING_S = 0.03, 0.15
_UNTIL_PAINTING_MS = 2  # Qt takes a few turns of its loop to begin
_UNNOTICED_S = 0.04


@cache
def _gui_idle() -> threading.Event:
    """Python runs one thread at a time, so workers pause while the GUI thread has something to do."""
    idle, dispatcher = threading.Event(), QAbstractEventDispatcher.instance()
    idle.set()
    dispatcher.awake.connect(idle.clear)
    dispatcher.aboutToBlock.connect(idle.set)
    return idle


def after_painting(work: Work) -> Work:
    """For the work of a page that has just been opened, which would otherwise hold up its own inputs."""
    idle = _gui_idle()

    def waiting() -> Iterable[Any]:
        idle.wait(_OPENING_S)
        return work()

    return waiting


class LatestJob(QObject):
    """Runs one piece of work at a time.

    Newer work replaces any that is waiting, and cancels what is running.
    """

    result = Signal(object)
    failed = Signal(object)
    progressed = Signal(float)
    idle = Signal()
    _delivered = Signal(int, object)
    _ended = Signal(object)

    def __init__(self, parent: QObject, pool: QThreadPool | None = None) -> None:
        """Jobs that take turns should share a `pool`, as each thread keeps the memory that it has freed."""
        super().__init__(parent)
        self._pool = pool or QThreadPool(self)
        self._running = threading.Lock()
        self._gui_idle = _gui_idle()
        self._painted = threading.Event()  # the GUI thread has painted the last result
        self._waiting: Work | None = None
        self._era = 0  # results from before a cancel are dropped
        self.busy = False
        self._delivered.connect(self._deliver, Qt.ConnectionType.QueuedConnection)
        self._ended.connect(self._end, Qt.ConnectionType.QueuedConnection)

    @property
    def superseded(self) -> bool:
        """Whether newer work is waiting, so that a result arriving now is already out of date."""
        return self._waiting is not None

    def submit(self, work: Work) -> None:
        self._waiting = work
        if not self.busy:
            self._start()

    def cancel(self) -> None:
        self._waiting = None
        self._era += 1

    def stop(self) -> None:
        self.cancel()
        with self._running:  # until the worker has reached its next checkpoint
            pass

    def _start(self) -> None:
        work, era, self._waiting, self.busy = self._waiting, self._era, None, True
        self._running.acquire()

        def run() -> None:
            try:
                self._run(work, era)
            finally:
                self._running.release()

        self._pool.start(run)

    def _run(self, work: Any, era: int) -> None:
        started = reported = paused = time.monotonic()
        is_showing = False

        def watch(done: float | None) -> None:
            nonlocal reported, paused, is_showing
            if is_showing:  # an early result is painted first, and only then refined
                is_showing = False
                self._painted.wait(_PAINT_S)
            now = time.monotonic()
            if era != self._era or (self._waiting and now - started > _GRACE_S):
                raise Cancelled
            if now - started > _GRACE_S and now - paused > 0.01:
                self._gui_idle.wait(0.02)
                paused = time.monotonic()
            if done is not None and now - reported > 0.1:
                reported = now
                self.progressed.emit(done)

        error = None
        try:
            with watched(watch):
                for item in work():
                    self._painted.clear()
                    self._delivered.emit(era, item)
                    is_showing = True
        except Cancelled:
            pass
        except Exception as caught:  # handed to the GUI thread, which shows it
            error = caught
        self._ended.emit((era, error))

    def _deliver(self, era: int, item: Any) -> None:
        if era == self._era:
            self.result.emit(item)
        QTimer.singleShot(_UNTIL_PAINTING_MS, self, self._painted.set)

    def _end(self, ending: tuple[int, Exception | None]) -> None:
        era, error = ending
        if self._waiting:
            self._start()
            return
        self.busy = False
        if error and era == self._era:
            self.failed.emit(error)
        self.idle.emit()


class Progress(QProgressDialog):
    """A modal progress window. Its methods raise `Cancelled` if the user cancels."""

    def __init__(self, parent: QWidget, label: str) -> None:
        super().__init__(label, "Cancel", 0, 100, parent)
        self.setWindowTitle("Smoltline")
        self.setWindowModality(Qt.WindowModality.WindowModal)
        self.setAutoReset(False)
        self.setAutoClose(False)
        self.show()

    def __enter__(self) -> "Progress":
        return self

    def __exit__(self, *_: object) -> None:
        self.hide()
        self.deleteLater()

    def _show_done(self, done: float) -> None:
        self.setValue(round(100 * done))

    def in_background(self, work: Callable[[], T]) -> T:
        job, loop = LatestJob(self), QEventLoop(self)
        results: list[T] = []
        errors: list[Exception] = []
        job.result.connect(results.append)
        job.failed.connect(errors.append)
        job.progressed.connect(self._show_done)
        job.idle.connect(loop.quit)
        self.canceled.connect(job.cancel)
        job.submit(lambda: [work()])
        loop.exec()
        if not results:
            raise errors[0] if errors else Cancelled
        return results[0]

    def in_foreground(self, work: Callable[[], T]) -> T:
        """For work that is all drawing, which only the GUI thread may do. It must check in often."""

        def watch(done: float | None) -> None:
            if done is not None:
                self._show_done(done)
            QApplication.processEvents()
            if self.wasCanceled():
                raise Cancelled

        with watched(watch):
            return work()


class _Errands(QObject):
    wanted = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.moveToThread(QApplication.instance().thread())  # type: ignore[union-attr]
        self.wanted.connect(self._run, Qt.ConnectionType.QueuedConnection)

    def _run(self, errand: Callable[[], None]) -> None:
        errand()


_errands = cache(_Errands)


def on_gui_thread(draw: Callable[[], T]) -> T:
    """Lets a worker have something drawn, which only the GUI thread may do."""
    if threading.current_thread() is threading.main_thread():
        return draw()
    future: Future[T] = Future()

    def errand() -> None:
        if future.set_running_or_notify_cancel():
            try:
                future.set_result(draw())
            except Exception as error:  # raised again in the worker
                future.set_exception(error)

    _errands().wanted.emit(errand)
    try:
        while wait([future], _PAINT_S).not_done:
            checkpoint()  # the GUI thread may itself be waiting for this worker to stop
    finally:
        future.cancel()
    return future.result()


def awaited(parent: QWidget, label: str, work: Callable[[], T]) -> T:
    """For work that is instant unless a table is very long. If it lasts, the window says so and stays alive."""
    with ThreadPoolExecutor(1) as pool:
        future = pool.submit(work)
        if wait([future], _UNNOTICED_S).not_done:
            with suppress(Cancelled), Progress(parent, label) as progress:
                progress.setCancelButton(None)
                progress.setRange(0, 0)
                progress.in_background(future.exception)
        return future.result()
