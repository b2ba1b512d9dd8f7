"""Each part runs in a process of its own, so that memory figures are its own."""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

PARTS = ("starts", "editing", "against_r", "growth", "models")


def main() -> None:
    parser = argparse.ArgumentParser(description="Print a table of speed and memory against their targets.")
    parser.add_argument(
        "part",
        nargs="?",
        choices=(*PARTS, "coverage"),
        help="only this part; coverage is not in the default run",
    )
    parser.add_argument(
        "--challenge",
        type=Path,
        help="a CSV of sire, dam, tank, hours_to_death, alive_at_36h to time against R (default: simulated)",
    )
    options = parser.parse_args()
    if not options.part:
        print("| Measure | Reached | Target |\n| --- | --- | --- |", flush=True)
        for part in PARTS:
            subprocess.run([sys.executable, "-m", "tools.benchmark", part, *sys.argv[1:]], check=True)
        return
    with tempfile.TemporaryDirectory() as name:
        os.environ.update(OPENBLAS_NUM_THREADS="1", XDG_CONFIG_HOME=name, XDG_DATA_HOME=name)
        if sys.platform == "linux" and not os.environ.get("DISPLAY"):
            os.environ["QT_QPA_PLATFORM"] = "offscreen"
        from tools.benchmark import analyses

        if options.part in ("starts", "editing"):
            from tools.benchmark import window

            results = getattr(window, options.part)(Path(name))
        elif options.part == "against_r":
            results = analyses.against_r(Path(name), options.challenge)
        else:
            results = (
                analyses.coverage()
                if options.part == "coverage"
                else getattr(analyses, options.part)(Path(name))
            )
        for result in results:
            print(result.line(), flush=True)


main()
