"""From launch to a painted window, beside a bare one."""

import os
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from core.project import load_example, save_project
from tools.benchmark.timing import Result

_ROUNDS = 11
_FROZEN = Path("dist/smoltline") / ("smoltline.exe" if os.name == "nt" else "smoltline")


class _Start(NamedTuple):
    usable_ms: float  # until the start page, or a study's inputs, are painted
    ready_ms: float  # until a study's first result is too


def _start(command: list[str], settings: Path) -> _Start:
    """`settings` is the folder in which the window remembers its last study."""
    ready = settings.with_suffix(".ready")
    environment = os.environ | {"SMOLTLINE_READY_FILE": str(ready), "XDG_CONFIG_HOME": str(settings)}
    started = time.time()
    subprocess.run(command, env=environment, check=True, timeout=60)
    return _Start(*(1000 * (file.stat().st_mtime - started) for file in (ready.with_suffix(".usable"), ready)))


def _beside_bare(name: str, taken_ms: list[float], bare_ms: list[float], *, at_most: float | None) -> Result:
    ratio = statistics.median(own / bare for own, bare in zip(taken_ms, bare_ms, strict=True))
    measured = f"{name} ({statistics.median(taken_ms):,.0f} ms)"
    return Result(measured, ratio, "times the bare start", at_most=at_most)


def measure(folder: Path) -> Iterator[Result]:
    """The starts take turns, so that a busy moment slows them alike. The first round fills the disk cache."""
    study, new, used = folder / "study.smoltline", folder / "new", folder / "used"
    save_project(load_example(), study)
    forms = {"from source": [sys.executable, "main.py"]} | (
        {"frozen": [str(_FROZEN)]} if _FROZEN.exists() else {}
    )
    _start([*forms["from source"], str(study)], used)
    commands = {("bare", new): [sys.executable, "-m", "tools.benchmark.bare"]}
    commands |= {(form, settings): command for form, command in forms.items() for settings in (new, used)}
    rounds = [{key: _start(command, key[1]) for key, command in commands.items()} for _ in range(1 + _ROUNDS)][
        1:
    ]
    bare_ms = [starts["bare", new].ready_ms for starts in rounds]
    yield Result("Start of a bare window", statistics.median(bare_ms), "ms")
    for form in forms:
        for name, taken_ms, at_most in (
            ("the start page", [starts[form, new].usable_ms for starts in rounds], 1.3),
            ("a reopened study's inputs", [starts[form, used].usable_ms for starts in rounds], 1.3),
            ("its first result", [starts[form, used].ready_ms for starts in rounds], None),
        ):
            yield _beside_bare(f"Start to {name}, {form}", taken_ms, bare_ms, at_most=at_most)
