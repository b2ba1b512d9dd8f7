"""Mortality of fish held in, or passing through, the water of a monitoring record."""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from core.base.fields import refuse, validate
from core.base.frozen import frozen
from core.base.progress import checkpoint
from core.base.rows import Array
from core.base.wording import counted
from core.gas.inputs import GasInputs
from core.gas.mortality import checked_fish, mean_rate
from core.gas.pool import dissipated, travel_days
from core.gas.record import GasRecord, analysed
from core.gas.safety import model_cautions

MAX_DAYS = 366
_CHUNK = 500_000

# The record gives the gas, so the pool below the station gives only these.
POOL_BELOW = ("length_miles", "depth_ft", "speed_miles_per_day", "dissipation_per_day", "tdg_error")


@frozen()
class Releases:
    """A release at the start of each day.

    Hours with no reading take the mean rate of the window's other hours.
    """

    record: GasRecord
    days: float
    water_depth_ft: float
    survival: Array  # [as read | TDG higher | TDG lower, day]; NaN with too little data
    coverage: Array
    chosen: int
    tdg: Array  # hour by hour for the chosen release, as is `dead`
    dead: Array
    cautions: tuple[str, ...]


@frozen()
class _Stay:
    """One release's time in the water."""

    inputs: GasInputs
    days: float
    depth_ft: float

    @property
    def weights(self) -> Array:
        """The days that each hour adds. The last hour may be a part of one."""
        return np.minimum(1, 24 * self.days - np.arange(max(1, math.ceil(24 * self.days)))) / 24

    def gas_met(self, tdg_at_station: Array) -> Array:
        if self.inputs.exposure.mode == "held":
            return tdg_at_station
        weights = self.weights
        return dissipated(tdg_at_station, self.inputs.pool, np.arange(len(weights)) / 24 + weights / 2)

    def rates(self, tdg: Array) -> Array:
        """Per day, and 0 for an hour with no reading."""
        return mean_rate(self.inputs.fish, np.nan_to_num(tdg), self.depth_ft)


def _stay(inputs: GasInputs) -> _Stay:
    if inputs.exposure.mode == "held":
        return _Stay(inputs, inputs.exposure.held_days, inputs.exposure.held_depth_ft)
    days = travel_days(inputs.pool)
    if days > MAX_DAYS:
        reason = f"The fish would take {days:,.0f} days to cross the pool, and the limit is {MAX_DAYS}."
        raise refuse(inputs, "pool.speed_miles_per_day", reason)
    if days * 86_400 < 1:
        raise refuse(inputs, "pool.length_miles", "The fish would cross this pool in under a second.")
    return _Stay(inputs, days, inputs.pool.depth_ft)


def _every_hour(record: GasRecord) -> Array:
    """A reading stands until the next is due, and a daily reading stands for its day."""
    if record.step_hours == 24:
        return np.repeat(np.fmax.reduce(record.hourly, axis=1), 24)
    hourly = record.hourly.ravel()
    hours = np.arange(len(hourly))
    last_read = np.maximum.accumulate(np.where(np.isfinite(hourly), hours, 0))
    return np.where(hours - last_read < record.step_hours, hourly[last_read], np.nan)


def _windows(record: GasRecord, hours: int) -> Array:
    """[release day, hour since release]."""
    hourly = _every_hour(record)
    return sliding_window_view(np.append(hourly, np.full(hours, np.nan)), hours)[: len(hourly) : 24]


def _hazard_and_coverage(windows: Array, stay: _Stay) -> tuple[Array, Array]:
    """Σ M Δt over the hours that have a reading, and their share of the stay."""
    error, weights = stay.inputs.pool.tdg_error, stay.weights
    hazard, coverage = np.zeros((3, len(windows))), np.zeros(len(windows))
    size = max(1, _CHUNK // len(weights))
    for start in range(0, len(windows), size):
        checkpoint(start / len(windows))
        part = slice(start, start + size)
        coverage[part] = np.isfinite(windows[part]) @ weights / stay.days
        for case, change in enumerate((0, error, -error)):
            hazard[case, part] = stay.rates(stay.gas_met(windows[part] + change)) @ weights
    return hazard, coverage


def _chosen_day(inputs: GasInputs, record: GasRecord, survival: Array, coverage: Array) -> int:
    if inputs.exposure.start is None:
        return int(np.nanargmin(survival))
    chosen = int((np.datetime64(inputs.exposure.start[:10]) - record.days[0]).astype(int))
    if not 0 <= chosen < len(record.days):
        raise refuse(inputs, "exposure.start", f"The record runs from {record.days[0]} to {record.days[-1]}.")
    if np.isnan(survival[chosen]):
        reason = f"Only {coverage[chosen]:.0%} of the hours after this date have readings. Choose another date."
        raise refuse(inputs, "exposure.start", reason)
    return chosen


def _coverage_cautions(record: GasRecord, enough: Array, coverage: Array) -> tuple[str, ...]:
    cautions = []
    if short := int(np.sum(~enough)):
        cautions.append(
            f"{counted(short, 'release date has', 'release dates have')} too few readings to give a survival."
        )
    if partial := int(np.sum(enough & (coverage < 1 - 1e-9))):
        cautions.append(
            f"For {counted(partial, 'release date')}, hours without a reading take the mean death rate of "
            f"the other hours."
        )
    if record.step_hours > 1:
        cautions.append(
            f"Each reading stands for {record.step_hours} hours. Means hide the peaks, so mortality is "
            f"underrated."
        )
    return tuple(cautions)


def release_survival(inputs: GasInputs) -> Releases:
    """Survival = exp(-Σ M Δt / coverage), with M the CRiSP 1.5 rate at the gas met in each hour."""
    validate(inputs, "exposure", *(f"pool.{name}" for name in POOL_BELOW))
    record = analysed(inputs)
    checked_fish(inputs)
    stay = _stay(inputs)
    windows = _windows(record, len(stay.weights))
    hazard, coverage = _hazard_and_coverage(windows, stay)
    enough = coverage >= inputs.exposure.least_coverage - 1e-9
    if not enough.any():
        raise refuse(
            inputs,
            "exposure.least_coverage",
            f"No release date has readings for this share of its {stay.days:.3g} days. Lower it, "
            "shorten the stay, or use a longer record.",
        )
    survival = np.where(enough, np.exp(-hazard / np.maximum(coverage, 1e-9)), np.nan)
    chosen = _chosen_day(inputs, record, survival[0], coverage)
    tdg = stay.gas_met(windows[chosen])
    rate = np.where(np.isnan(tdg), hazard[0, chosen] / coverage[chosen] / stay.days, stay.rates(tdg))
    return Releases(
        record=record,
        days=stay.days,
        water_depth_ft=stay.depth_ft,
        survival=survival,
        coverage=np.minimum(coverage, 1),
        chosen=chosen,
        tdg=tdg,
        dead=-np.expm1(-np.cumsum(rate * stay.weights)),
        cautions=(
            *model_cautions(inputs, record.max_tdg, stay.depth_ft),
            *record.basis_cautions,
            *_coverage_cautions(record, enough, coverage),
        ),
    )
