"""The analyses alone, and beside R."""

import shutil
import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from core import Table
from core.base.fields import with_values
from core.gas import GasInputs, analyse_record
from core.hatchery import HatcheryInputs, simulate_risk
from core.heritability import HeritabilityInputs, estimate_heritability
from core.heritability.estimate import estimate_with
from core.life_cycle import LifeCycleInputs, run_outlook
from core.project import Project, import_table
from tools import simulate
from tools.benchmark.timing import Result, median_ms, memory_mb

_EFFECTS = "tank + (1|sire) + (1|dam) + (1|sire:tank) + (1|dam:tank)"
_LMER, _GLMER = (
    f"lmer(sqrt(hours_to_death) ~ {_EFFECTS}, d)",
    f'glmer(alive_at_36h ~ {_EFFECTS}, d, binomial("probit"))',
)


def challenge_file(path: Path, sires: int) -> Path:
    fish = simulate.challenge(1, sires)
    hours = (fish.pop("value") ** 2).round(1)
    pd.DataFrame(fish | {"hours_to_death": hours, "alive_at_36h": (hours > 36).astype(int)}).to_csv(
        path, index=False
    )
    return path


def _fits(file: Path) -> dict[str, HeritabilityInputs]:
    def loaded(**trait: str) -> HeritabilityInputs:
        return import_table(
            Project(), "heritability.data", file, columns={"dam": "dam", "tank": "tank", **trait}
        )[0].heritability

    return {
        "REML": with_values(loaded(value="hours_to_death"), {"model.transform": "sqrt"}),
        "Threshold": loaded(survived="alive_at_36h"),
    }


def _rscript(file: Path, code: str) -> str:
    prelude = f'suppressMessages(library(lme4)); d <- read.csv("{file.as_posix()}"); '
    return subprocess.run(["Rscript", "-e", prelude + code], capture_output=True, text=True, check=True).stdout


def against_r(folder: Path, challenge: Path | None) -> Iterator[Result]:
    file = challenge or challenge_file(folder / "challenge.csv", 20)
    has_r = (
        shutil.which("Rscript")
        and not subprocess.run(["Rscript", "-e", "library(lme4)"], capture_output=True, check=False).returncode
    )
    for (name, inputs), call, target in zip(_fits(file).items(), (_LMER, _GLMER), (10, 3), strict=True):
        ours = median_ms(partial(estimate_heritability, inputs, intervals=False))
        yield Result(f"{name} fit, from the loaded table", ours, "ms")
        yield Result(
            f"{name} fit with its three profile intervals",
            median_ms(partial(estimate_heritability, inputs)),
            "ms",
        )
        if has_r:
            theirs = 1000 * float(_rscript(file, f"cat(median(replicate(3, system.time({call})[3])))"))
            yield Result(
                f"{name} fit against {call.partition('(')[0]} ({theirs:,.0f} ms)",
                theirs / ours,
                "times as fast",
                at_least=target,
            )
    command = [
        sys.executable,
        "main.py",
        "heritability",
        str(file),
        "--dam",
        "dam",
        "--tank",
        "tank",
        "--value",
        "hours_to_death",
        "--transform",
        "sqrt",
    ]
    limit = median_ms(lambda: _rscript(file, f"print(VarCorr({_LMER}))"), 3) if has_r else None
    yield Result(
        "Command line, file to answer (the target is Rscript's time)",
        median_ms(lambda: subprocess.run(command, capture_output=True, check=True), 3),
        "ms",
        limit and round(limit),
    )


def growth(folder: Path) -> Iterator[Result]:
    small, large = (_fits(challenge_file(folder / f"{sires}.csv", sires)) for sires in (20, 200))
    for name in small:
        times = [
            median_ms(partial(estimate_heritability, case[name], intervals=False)) for case in (small, large)
        ]
        yield Result(f"{name} fit with ten times the sires", times[1] / times[0], "times the time", 12)
    yield Result("Peak memory with ten times the sires", memory_mb("VmHWM"), "MB", 500)


def models(folder: Path) -> Iterator[Result]:
    hatchery = with_values(HatcheryInputs(), {"risk.runs": 10_000, "span.years": 50})
    yield Result("Hatchery, 10,000 runs of 50 years", median_ms(partial(simulate_risk, hatchery)), "ms", 250)
    yield Result(
        "Life cycle at the default grid, equilibrium included",
        median_ms(partial(run_outlook, LifeCycleInputs())),
        "ms",
        30,
    )
    record = GasInputs(record=simulate.gas_record(1, "2010-01-01", 3653))
    yield Result("Ten years of hourly gas readings", median_ms(partial(analyse_record, record)), "ms", 1000)
    fish, readings = challenge_file(folder / "large.csv", 320), folder / "readings.csv"
    times = pd.date_range("2000-01-01", periods=100_000, freq="h").strftime("%m/%d/%Y %H:%M")
    pd.DataFrame(
        {"Datetime": times, "TDG": np.random.default_rng(1).normal(110, 5, len(times)).round(2)}
    ).to_csv(readings, index=False)
    for what, path, file in (("fish", "heritability.data", fish), ("dated readings", "gas.record", readings)):
        yield Result(
            f"Import of 100,000 rows of {what}",
            median_ms(partial(import_table, Project(), path, file), 3),
            "ms",
            2000,
        )


def coverage(replicates: int = 1_000) -> Iterator[Result]:
    """How often 95% intervals hold the truth, on 20 sires x 4 dams x 3 tanks of about 27 fish."""
    for h2 in (0.05, 0.3):
        variances = (h2 / 4, h2 / 4 + 0.01, 0.005, 0.005, 1 - h2 / 2 - 0.02)
        for name in ("REML", "Threshold"):
            covered = 0
            for seed in range(replicates):
                fish = simulate.challenge(seed, variances=variances)
                fish |= {"survived": (fish.pop("value") > 6).astype(int)} if name == "Threshold" else {}
                found = estimate_with(
                    HeritabilityInputs(data=Table.of(**{role: cells.tolist() for role, cells in fish.items()})),
                    ("sire",),
                ).h2
                covered += found.lower <= h2 <= found.upper
            yield Result(
                f"{name} intervals that cover an h² of {h2}, in {replicates:,} tests",
                round(100 * covered / replicates, 1),
                "%",
                98,
                93,
            )
