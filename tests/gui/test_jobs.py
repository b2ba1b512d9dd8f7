"""Work that passes between a worker and the GUI thread."""

import threading

import pytest
from PySide6.QtCore import QObject

from gui.jobs import LatestJob, Progress, on_gui_thread


def test_a_worker_has_its_drawing_done_on_the_gui_thread(user):
    def work():
        return threading.current_thread(), on_gui_thread(threading.current_thread)

    with Progress(user.window, "Working…") as progress:
        worker, drawer = progress.in_background(work)
    assert drawer is threading.main_thread() is not worker


def test_a_fault_in_the_drawing_reaches_the_worker(user):
    with pytest.raises(ZeroDivisionError), Progress(user.window, "Working…") as progress:
        progress.in_background(lambda: on_gui_thread(lambda: 1 / 0))


def test_stopping_a_worker_that_waits_for_a_drawing_neither_hangs_nor_draws(qtbot):
    job, asked, drawn = LatestJob(parent := QObject()), threading.Event(), []
    job.submit(lambda: [asked.set(), on_gui_thread(lambda: drawn.append(True))])
    assert asked.wait(10)
    job.stop()
    qtbot.waitUntil(lambda: not job.busy)
    assert not drawn and job.parent() is parent
