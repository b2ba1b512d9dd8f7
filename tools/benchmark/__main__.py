"""Each part runs in a process of its own, so that memory figures are its own."""

import argparse
import importlib
import inspect
import os
import subprocess
import sys
import tempfile
from pathlib import Path

# A part is a function that yields `Result`s. It is given what it names: a scratch `folder`, or an option.
PARTS = {
    "starts": "starts.measure",
    "pages": "pages.measure",
    "buttons": "window.buttons",
    "endurance": "window.endurance",
    "large": "window.large",
    "exports": "exports.measure",
    "reading": "reading.measure",
    "against_r": "analyses.against_r",
    "growth": "analyses.growth",
    "models": "analyses.models",
    "forecast": "forecast.measure",
    "pedigree": "pedigree.measure",
}
ON_REQUEST = {
    "computing": "computing.measure",
    "coverage": "analyses.coverage",
    "dose_coverage": "dose.coverage",
    "pedigree_coverage": "pedigree.coverage",
    "pedigree_limits": "pedigree.limits",
}


def _options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description="Print a table of speed and memory against their targets.")
    parser.add_argument(
        "part",
        nargs="?",
        choices=(*PARTS, *ON_REQUEST),
        help=f"only this part. These run only when named: {', '.join(ON_REQUEST)}",
    )
    parser.add_argument("--page", default="", help="only pages whose key starts so, such as gas or gas.pool")
    parser.add_argument(
        "--challenge",
        type=Path,
        help="a CSV of sire, dam, tank, hours_to_death, alive_at_36h to time against R (default: simulated)",
    )
    parser.add_argument(
        "--pedigree",
        dest="given",
        type=Path,
        metavar="FOLDER",
        help="a folder with a pedigree.csv and a pedigree_records.csv to time as well",
    )
    return parser.parse_args()


def _run(options: argparse.Namespace, folder: Path) -> None:
    os.environ.update(OPENBLAS_NUM_THREADS="1", XDG_CONFIG_HOME=str(folder), XDG_DATA_HOME=str(folder))
    # With this set, each start would compile our source afresh, which pip did once for the peers' libraries.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    if sys.platform == "linux" and not os.environ.get("DISPLAY"):
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    module, _, name = (PARTS | ON_REQUEST)[options.part].partition(".")
    part = getattr(importlib.import_module(f"tools.benchmark.{module}"), name)
    named = inspect.signature(part).parameters
    offered = vars(options) | {"folder": folder}
    for result in part(**{key: value for key, value in offered.items() if key in named}):
        print(result.line(), flush=True)


def main() -> None:
    options = _options()
    if options.part:
        with tempfile.TemporaryDirectory() as folder:
            _run(options, Path(folder))
        return
    print("| Measure | Reached | Target |\n| --- | --- | --- |", flush=True)
    for part in PARTS:
        subprocess.run([sys.executable, "-m", "tools.benchmark", part, *sys.argv[1:]], check=True)


main()
