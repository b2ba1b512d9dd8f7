"""The CRiSP manual's three steps: rates from mortality curves, the length correction, and the two-line fit."""

import math
from contextlib import suppress

import numpy as np
from msgspec.structs import replace

from core.base.errors import InputError
from core.base.estimate import Estimate
from core.base.fields import refuse, validate
from core.base.frozen import frozen
from core.base.rows import Array, Rows, combined, first_of_each, read_rows
from core.base.special import stdtrit
from core.base.wording import folded, quoted
from core.gas.inputs import GasInputs, preset, with_species

_MOST_GROUPS = 20
_NO_LENGTH = (
    "The test fish have no length, so they are taken to be {:g} mm and the rates are not scaled. "
    "Enter the Test length before you use the fit for fish of another size."
)


def fit_rate(day: Array, dead: Array) -> float:
    """M, per day, in share dead = 1 - exp(-M t), by least squares (CRiSP 1.5 manual, section II.6.2)."""
    from scipy.optimize import minimize_scalar  # slow to import

    def squares(log_rate: Array) -> Array:
        return np.sum((dead + np.expm1(-np.multiply.outer(np.exp(log_rate), day))) ** 2, axis=-1)

    if not dead[day > 0].any():
        return 0.0
    grid = np.linspace(-16, 4.5, 83)
    best = grid[np.argmin(squares(grid))]
    return math.exp(
        minimize_scalar(squares, bounds=(best - 0.25, best + 0.25), method="bounded", options={"xatol": 1e-9}).x
    )


def through_origin(x: Array, y: Array) -> Estimate:
    """The slope Σxy / Σx², with its 95% interval on n - 1 degrees of freedom."""
    slope, df = float(x @ y / (x @ x)), len(x) - 1
    se = math.sqrt(np.sum((y - slope * x) ** 2) / df / (x @ x)) if df else math.nan
    margin = float(stdtrit(df, 0.975)) * se if df else math.nan
    return Estimate(slope, slope - margin, slope + margin, se)


@frozen()
class TwoLines:
    """Slopes in percent per day for each point of TDG. `upper` is the whole slope above the break."""

    break_tdg: float
    lower: Estimate
    upper: Estimate

    def rate(self, tdg: Array) -> Array:
        return self.lower.estimate * (
            np.clip(tdg, 100, self.break_tdg) - 100
        ) + self.upper.estimate * np.maximum(0, tdg - self.break_tdg)


def _squared_errors(tdg: Array, rate: Array, breaks: Array) -> Array:
    """Of the two lines, for each break."""
    below, above = np.clip(tdg, 100, breaks[:, None]) - 100, np.maximum(0, tdg - breaks[:, None])
    low = below * (above == 0)
    left = rate - (low @ rate / (low**2).sum(axis=1))[:, None] * below
    upper = (above * left).sum(axis=1) / (above**2).sum(axis=1)
    return ((left - upper[:, None] * above) ** 2).sum(axis=1)


def fit_two_lines(tdg: Array, rate: Array, break_tdg: float | None) -> TwoLines:
    """The lower line through the origin, then the upper line joined to it at the break.

    rate = lower (min(TDG, break) - 100) + upper max(0, TDG - break), as in the CRiSP 1.5 manual.
    With no break given, it is the one with the least squared error.
    """

    def at(candidate: float) -> TwoLines:
        low = (tdg > 100) & (tdg <= candidate)
        lower = through_origin(tdg[low] - 100, rate[low])
        return TwoLines(
            candidate,
            lower,
            through_origin(
                tdg[tdg > candidate] - candidate, rate[tdg > candidate] - lower.estimate * (candidate - 100)
            ),
        )

    levels = np.unique(tdg[tdg > 100])
    if len(levels) < (2 if break_tdg else 3):
        raise InputError(
            "The fit needs rates at three or more gas levels above 100%, or two if you say where deaths "
            "climb from.",
            "calibration.group",
        )
    if break_tdg is not None:
        if not levels[0] <= break_tdg < levels[-1]:
            raise InputError(
                f"Deaths must climb from a level with a test on each side. Set it from {levels[0]:g} to under "
                f"{levels[-1]:g}, or leave it blank.",
                "calibration.break_tdg",
            )
        return at(break_tdg)
    # A break past the last level but one would leave the upper line free to pass through any single point.
    candidates = np.union1d(
        np.linspace(levels[0], levels[-2], 200).round(2).clip(levels[0], levels[-2]), levels[:-1]
    )
    return at(float(candidates[np.argmin(_squared_errors(tdg, rate, candidates))]))


@frozen()
class Calibrated:
    """Rates are in percent per day, with an entry for each test."""

    group: str
    tdg: Array
    test_length_mm: Array
    length_mm: float
    rate: Array
    corrected_rate: Array
    curves: tuple[Rows, ...]  # each test's checks, if rates were fitted from them
    lines: TwoLines
    cautions: tuple[str, ...]


def _cautions(tests_above_break: int, curves: tuple[Rows, ...], *, break_fitted: bool) -> tuple[str, ...]:
    cautions = []
    if tests_above_break == 1:
        cautions.append("The steep part of the fit rests on one test, so it has no interval.")
    elif tests_above_break == 2:
        cautions.append("The steep part of the fit rests on two tests, so it is poorly known.")
    if any((curve["dead"][curve["day"] > 0] == 1).all() for curve in curves):
        cautions.append(
            "In one test all fish were dead at the first check, so its rate is only a guess. Leave it out, "
            "or check more often."
        )
    if break_fitted:
        cautions.append(
            "The gas level from which deaths climb was fitted too. The intervals leave out its error, so "
            "they are too narrow."
        )
    return tuple(cautions)


def _length_to_model(rows: Rows) -> float:
    """As given; or else that of the test fish; or else, for a trial that measured none, the usual fish's."""
    targets = rows["target_length_mm"][rows.filled("target_length_mm")]
    usual = GasInputs().fish.reference_length_mm
    if rows.has("test_length_mm"):
        rows.require("test_length_mm")
        usual = float(rows["test_length_mm"].mean())
    length = float(targets[0]) if len(targets) else usual
    rows.forbid(
        rows.filled("target_length_mm") & (rows["target_length_mm"] != length),
        "target_length_mm",
        f"All rows of {rows.labels('group').names[0]} must have the same length to model.",
    )
    return length


def calibrate(inputs: GasInputs, group: str | None = None) -> Calibrated:
    """Rates from the curves if there are any, each scaled by river length / test length, then the two lines."""
    validate(inputs, "calibration")
    rows = read_rows(inputs, "curves" if len(inputs.curves) else "rates")
    rows = rows.named(
        "group", group or inputs.calibration.group or rows.labels("group").names[0], "calibration.group"
    )
    name, length = rows.labels("group").names[0], _length_to_model(rows)
    curves: tuple[Rows, ...] = ()
    rate = rows["rate"]
    if len(inputs.curves):
        rows = rows.where(rows.filled("dead"))
        if not (rows["day"] > 0).any():
            raise rows.error(f"{name} has no share dead after day 0.")
        test = combined(*(np.unique(rows[role], return_inverse=True)[1] for role in ("tdg", "test_length_mm")))
        curves = tuple(rows.where(test == code) for code in range(test.max() + 1))
        rate = np.array([100 * fit_rate(curve["day"], curve["dead"]) for curve in curves])
        rows = rows.where(first_of_each(test))
    tested = np.nan_to_num(rows["test_length_mm"], nan=length)
    corrected = rate * length / tested
    unscaled = () if rows.has("test_length_mm") else (_NO_LENGTH.format(length),)
    given_break = inputs.calibration.break_tdg
    lines = fit_two_lines(rows["tdg"], corrected, given_break)
    return Calibrated(
        group=name,
        tdg=rows["tdg"],
        test_length_mm=tested,
        length_mm=length,
        rate=rate,
        corrected_rate=corrected,
        curves=curves,
        lines=lines,
        cautions=unscaled
        + _cautions(int(np.sum(rows["tdg"] > lines.break_tdg)), curves, break_fitted=given_break is None),
    )


def calibrate_all(inputs: GasInputs) -> list[Calibrated]:
    """Each fish of the table that can be fitted."""
    fits = []
    for name in (inputs.curves if len(inputs.curves) else inputs.rates).names("group")[:_MOST_GROUPS]:
        with suppress(InputError):  # choosing it shows why
            fits.append(calibrate(inputs, name))
    return fits


def with_calibrated_species(inputs: GasInputs) -> GasInputs:
    """The inputs with the fit saved as a preset, and chosen. Depths and mc come from the fish now in use."""
    found, given = calibrate(inputs), inputs.calibration
    lines, name = found.lines, given.preset_name
    if preset(GasInputs(), name):
        raise refuse(
            inputs, "calibration.preset_name", f"{quoted(name)} is a published preset. Choose another name."
        )
    if lines.upper.estimate < lines.lower.estimate:
        raise InputError(
            "Deaths do not climb faster above this gas level, so the model cannot take this fit. "
            "Try another level.",
            "calibration.break_tdg",
        )
    if given.depth_allowance > lines.break_tdg - 100:
        raise refuse(
            inputs, "calibration.depth_allowance", "Deaths would climb from below 100% gas. Make it smaller."
        )
    values = {
        "a": lines.lower.estimate / 100,
        "b": (lines.upper.estimate - lines.lower.estimate) / 100,
        "nc": lines.break_tdg - 100 - given.depth_allowance,
        "mc": inputs.fish.mc,
        "mode_depth_ft": inputs.fish.mode_depth_ft,
        "bottom_depth_ft": inputs.fish.bottom_depth_ft,
        "reference_length_mm": found.length_mm,
    }
    names = [folded(str(own)) for own in inputs.species.cells("name")]
    row = names.index(folded(name)) if folded(name) in names else len(names)
    species = inputs.species.with_cells(
        row, {role: [float(value)] for role, value in values.items()}
    ).with_cells(row, {"name": [name]})
    return with_species(replace(inputs, species=species), name)
