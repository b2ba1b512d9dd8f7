"""Stocks under treatments: each combination, their interaction, and relative percent survival."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from core.base.errors import NoData
from core.base.estimate import Z_95, Estimate
from core.base.fields import validate
from core.base.frozen import frozen
from core.base.rows import Array, Factor, first_of_each
from core.base.special import expit, logit, stdtrit
from core.base.wording import listed
from core.bioassay.counting import tally_for
from core.bioassay.final_results import measured_tanks
from core.bioassay.inputs import BioassayInputs
from core.bioassay.reference import chosen_in, control_among
from core.bioassay.two_factors import Dispersion, TankValues, Term, dispersion_of, tested_terms
from core.trial.columns import MEASUREMENTS
from core.trial.factors import stock_and_treatment
from core.trial.record import Trial, read_trial
from core.trial.rows import first_held
from core.trial.tallies import Tallies

MAX_CELLS = 200
_ALLOWED_FOR = (
    "Compare stocks and Mortality curves allow for fish that left early, so their shares dead differ."
)


@frozen(kw_only=True)
class Cell:
    """One stock under one treatment."""

    tanks: Array  # each one's percentage dead, or its measurement
    mean: Estimate
    fish: float = math.nan
    deaths: float = math.nan
    rps: Estimate | None = None  # in percent; None for the control, or if there is none
    rps_remark: str = ""  # why it has no value or no limits


@frozen(kw_only=True)
class TreatmentResult:
    measure: str
    unit: str
    is_share: bool
    stocks: tuple[str, ...]
    treatments: tuple[str, ...]
    cells: Mapping[tuple[str, str], Cell]  # by stock and treatment
    terms: Mapping[str, Term]  # "stock", "treatment" and "interaction", where the design has them
    dispersion: Dispersion
    control: str | None
    has_blocks: bool
    cautions: tuple[str, ...]


def cell_name(key: tuple[str, str]) -> str:
    stock, treatment = key
    return f"{stock} with {treatment}" if stock else treatment


def _allowance(dispersion: Dispersion) -> tuple[float, float]:
    """The multiple of the binomial variance, and t. With nothing known of tanks, the fish are independent."""
    if dispersion.value > 0:
        return dispersion.value, float(stdtrit(dispersion.df, 0.975))
    return 1.0, Z_95


def _share_cell(dead: Array, fish: Array, dispersion: Dispersion) -> Cell:
    """logit p ± t √(φ/(n p (1 - p))). With none dead, or all, the exact binomial limit on n/φ fish."""
    (factor, t), count = _allowance(dispersion), float(fish.sum())
    share = float(dead.sum()) / count
    if share in (0, 1):
        edge = 0.025 ** (max(factor, 1) / count)
        limits = [edge, 1.0] if share else [0.0, 1 - edge]
    else:
        limits = expit(
            logit(share) + np.array([-t, t]) * math.sqrt(factor / (count * share * (1 - share)))
        ).tolist()
    mean = Estimate(share, limits[0], limits[1], math.sqrt(factor * share * (1 - share) / count)).scaled(100)
    return Cell(tanks=100 * dead / fish, mean=mean, fish=count, deaths=float(dead.sum()))


def _measured_cell(values: Array, dispersion: Dispersion) -> Cell:
    mean = float(values.mean())
    if not dispersion.value > 0:
        return Cell(tanks=values, mean=Estimate(mean))
    se, t = math.sqrt(dispersion.value / len(values)), _allowance(dispersion)[1]
    return Cell(tanks=values, mean=Estimate(mean, mean - t * se, mean + t * se, se))


def _protected(cell: Cell, control: Cell, dispersion: Dispersion) -> Cell:
    """RPS = 100 (1 - R), where R is the treated share dead over the control's.

    Its limits are a quasi-binomial model's with a log link: var log R = φ Σ (1 - p)/deaths over the two groups.
    """
    if not control.deaths:
        return replace(cell, rps=Estimate(math.nan), rps_remark="no control fish died")
    if not cell.deaths:
        return replace(cell, rps=Estimate(100.0), rps_remark="no treated fish died, so there are no limits")
    (factor, t), ratio = _allowance(dispersion), cell.mean.estimate / control.mean.estimate
    se = math.sqrt(factor * sum(1 / own.deaths - 1 / own.fish for own in (cell, control)))
    if not se:
        return replace(cell, rps=Estimate(0.0), rps_remark="every fish died, so there are no limits")
    estimate, lower, upper = (100 * (1 - ratio * math.exp(shift * se)) for shift in (0, t, -t))
    if lower < -1_000 and upper > 0:
        return replace(cell, rps=Estimate(estimate), rps_remark="too few fish died for useful limits")
    return replace(cell, rps=Estimate(estimate, lower, upper, 100 * ratio * se))


@frozen(kw_only=True)
class _Outcome:
    """What each tank gives."""

    row: Array
    value: Array
    fish: Array | None
    measure: str
    unit: str
    cautions: tuple[str, ...]


def _outcome(inputs: BioassayInputs, trial: Trial) -> _Outcome:
    role = first_held(trial.rows, MEASUREMENTS)
    if role and (not trial.has_fates or inputs.treatments.measure == "value"):
        row, tanks, cautions = measured_tanks(trial, role)
        return _Outcome(
            row=row, value=tanks.value, fish=None, measure=tanks.measure, unit=tanks.unit, cautions=cautions
        )
    if not trial.has_fates:
        raise NoData("Comparing treatments needs deaths, survivors or a measurement.", "data")
    tallies = Tallies(trial)
    tally = tally_for(inputs, tallies)
    known = ~np.isnan(tally.dead)
    has_left = (~trial.fates.died & (trial.fates.time < tally.time)).any() if trial.clock else False
    return _Outcome(
        row=tallies.row[known],
        value=tally.dead[known],
        fish=tally.fish[known],
        measure="share dead" + (f" at {trial.clock.text(tally.time)}" if trial.clock else ""),
        unit="%",
        cautions=(*trial.fates.cautions, *tally.cautions, *([_ALLOWED_FOR] if has_left else [])),
    )


def _cells(
    tanks: TankValues, stock: Factor, treatment: Factor, *, dispersion: Dispersion, control: str | None
) -> dict[tuple[str, str], Cell]:
    cells, code = {}, tanks.cell
    for first in first_of_each(code):
        own = code == code[first]
        cells[stock.names[stock.codes[first]], treatment.names[treatment.codes[first]]] = (
            _measured_cell(tanks.value[own], dispersion)
            if tanks.fish is None
            else _share_cell(tanks.value[own], tanks.fish[own], dispersion)
        )
    return {
        key: _protected(cell, cells[key[0], control], dispersion)
        if control and key[1] != control and (key[0], control) in cells and tanks.fish is not None
        else cell
        for key, cell in cells.items()
    }


def _cautions(result: TreatmentResult) -> list[str]:
    cautions, dispersion, cells = [], result.dispersion, result.cells
    fallback = " The limits treat the fish as independent, and are too narrow if tanks differ."
    if not dispersion.value > 0:
        cautions.append(
            (
                "With one tank a group, a treatment's effect cannot be told from its tank's, "
                "so nothing is tested."
                if not dispersion.df and not any(len(cell.tanks) > 1 for cell in cells.values())
                else "Replicate tanks agree exactly, so there is no error to test against."
            )
            + (fallback if result.is_share else "")
        )
    elif result.is_share and dispersion.value < 0.5:
        cautions.append(
            "Tanks agree more closely than chance alone would have it, so the limits may be too narrow."
        )
    extreme = [cell_name(key) for key, cell in cells.items() if cell.deaths in (0, cell.fish)]
    if extreme and dispersion.value > 0:
        cautions.append(f"No fish died, or all did, in {listed(extreme, 3)}, so the tests are approximate.")
    if len(cells) < len(result.stocks) * len(result.treatments):
        cautions.append("Some stocks did not have every treatment.")
    return cautions


def compare_treatments(inputs: BioassayInputs) -> TreatmentResult:
    """Stock, treatment and their interaction, tested against tanks, with relative percent survival."""
    trial = read_trial(inputs)
    validate(inputs, "treatments")
    stock, treatment = stock_and_treatment(trial)
    outcome = _outcome(inputs, trial)
    stock, treatment, block = (own[outcome.row] for own in (stock, treatment, trial.rows.labels("block")))
    if len(treatment.names) < 2:
        raise NoData("Comparing treatments needs two or more of them, in a Treatment column.", "data")
    tanks = TankValues(
        value=outcome.value, fish=outcome.fish, stock=stock.codes, treatment=treatment.codes, block=block.codes
    )
    if (count := int(tanks.cell.max()) + 1 + len(block.names)) > MAX_CELLS:
        raise trial.rows.error(f"It has {count:,} groups and blocks, and this page takes {MAX_CELLS}.")
    control = chosen_in(inputs, "treatments.control", treatment.names) or control_among(treatment.names)
    dispersion = dispersion_of(tanks)
    result = TreatmentResult(
        measure=outcome.measure,
        unit=outcome.unit,
        is_share=outcome.fish is not None,
        stocks=stock.names,
        treatments=treatment.names,
        cells=_cells(tanks, stock, treatment, dispersion=dispersion, control=control),
        terms=tested_terms(tanks, dispersion),
        dispersion=dispersion,
        control=control,
        has_blocks=len(block.names) > 1,
        cautions=(),
    )
    pooled = trial.pooling("dose") if trial.rows.has("treatment") else trial.pooling()
    return replace(result, cautions=(*pooled, *outcome.cautions, *_cautions(result)))
