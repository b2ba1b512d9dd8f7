"""What the benchmarks share."""

import statistics
import time
from collections.abc import Callable
from typing import NamedTuple

from core.base import rows
from core.heritability.cells import read_cells


class Result(NamedTuple):
    measure: str
    value: float
    unit: str
    at_most: float | None = None
    at_least: float | None = None

    def line(self) -> str:
        limits = {"at least": self.at_least, "at most": self.at_most}
        target = ", ".join(f"{words} {limit:,.6g}" for words, limit in limits.items() if limit is not None)
        missed = self.value > (self.at_most or float("inf")) or self.value < (self.at_least or 0)
        digits = 0 if self.value >= 20 and self.unit != "%" else 1 if self.value >= 2 else 2
        return f"| {self.measure} | {self.value:,.{digits}f} {self.unit} | {target}{' (missed)' * missed} |"


def median_ms(work: Callable[[], object], repeats: int = 5) -> float:
    """After one run to load libraries.

    Remembered tables are forgotten, so each run starts from the loaded table.
    """
    times = []
    for _ in range(repeats + 1):
        read_cells.cache_clear()
        rows._typed.cache_clear()
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return 1000 * statistics.median(times[1:])


def memory_mb(field: str = "VmRSS") -> float:
    """Resident memory, or its peak (VmHWM). NaN except on Linux."""
    try:
        with open("/proc/self/status", encoding="ascii") as status:
            return next(int(line.split()[1]) for line in status if line.startswith(field)) / 1024
    except OSError:
        return float("nan")
