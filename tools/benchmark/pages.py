"""Every page, from an edit to its painted answer, beside the redraw of a bare window."""

from collections.abc import Iterator
from statistics import median

from tools.benchmark.bare import BareWindow
from tools.benchmark.cases import cases
from tools.benchmark.driver import Driver
from tools.benchmark.timing import Result

_EDITS_OF_FIRST_PAGES, _EDITS = 30, 9


def measure(page: str = "") -> Iterator[Result]:
    """The two windows take turns, so that a busy moment slows them alike."""
    driver, bare = Driver(), BareWindow()
    bare.show()
    all_bare_ms = []
    for case in cases(page):
        driver.show(case)
        bare_ms, timings = [], []
        for _ in range(_EDITS_OF_FIRST_PAGES if case.is_first else _EDITS):
            bare_ms.append(driver.timed(bare.edit).final_ms)
            timings.append(driver.edit(case))
        all_bare_ms += bare_ms
        first_ms = median(timing.first_ms for timing in timings)
        final = case.final_note(median(timing.final_ms for timing in timings))
        if case.is_first:
            redraw_ms = median(timing.redraw_ms for timing in timings)
            measured = f"Redraw of the first page {case.name}, in {redraw_ms:.1f} ms"
            yield Result(measured, redraw_ms / median(bare_ms), "times the bare redraw", at_most=4)
        yield Result(f"Answer of {case.name}{final}", first_ms, "ms", at_most=100)
    yield Result("Redraw of a bare window", median(all_bare_ms), "ms")
    bare.close()
    driver.close()
