"""Dose and response in a trial: a curve for each stock, their comparison, and the LC50 against time."""

import math
from collections.abc import Mapping
from dataclasses import field

import numpy as np

from core.base.errors import InputError, NoData, Remedy
from core.base.estimate import Estimate
from core.base.fields import refuse, validate
from core.base.frozen import frozen
from core.base.progress import steps
from core.base.rows import Array, Factor
from core.base.wording import counted, listed
from core.bioassay.counting import tally_for
from core.bioassay.dose.cautions import series_cautions
from core.bioassay.dose.lethal import Lethal, remembered_lethal_dose
from core.bioassay.dose.potency import Parallelism, Potency, parallelism, potency
from core.bioassay.dose.series import DoseSeries
from core.bioassay.inputs import BioassayInputs
from core.bioassay.reference import chosen_in
from core.trial.clock import Clock
from core.trial.doses import Doses
from core.trial.factors import dose_series
from core.trial.record import Trial, read_trial
from core.trial.settings import may_have_doses
from core.trial.tallies import Tallies, Tally

MAX_CURVES = 60
_MOST_TIMES = 12


@frozen(eq=True)
class Threshold:
    """LC50 = lc50 + rate/time, by least squares. Checks share their fish, so it has no valid limits."""

    lc50: float
    rate: float


@frozen(kw_only=True)
class DoseGroup:
    """One stock under one treatment. Doses are in the trial's unit, and gas in percent of saturation."""

    lc50: Estimate
    lc: Mapping[float, Estimate]  # by percentage killed
    lethal: Lethal  # the fit, on the dose that acts
    over_time: Mapping[float, Estimate] = field(default_factory=dict)  # the LC50 by each check
    threshold: Threshold | None = None

    @property
    def method(self) -> str:
        return self.lethal.method


@frozen(kw_only=True)
class DoseResponseResult:
    groups: Mapping[str, DoseGroup]
    doses: Doses
    time: float  # of exposure; NaN in a trial with no times
    clock: Clock | None
    reference: str | None  # None unless two groups have an LC50
    potency: Mapping[str, Potency]
    parallelism: Parallelism | None  # of all the fitted curves
    cautions: tuple[str, ...]

    @property
    def unit(self) -> str:
        return self.doses.unit


class _Tanks:
    """Each tank's dose and curve, which hold at every check."""

    def __init__(self, trial: Trial, doses: Doses, *, use_controls: bool) -> None:
        self.tallies = Tallies(trial)
        row, role = self.tallies.row, "dose" if trial.rows.has("dose") else "nominal_dose"
        trial.rows.forbid(np.isnan(doses.level), role, "This tank needs its dose. Give controls 0.")
        dose, measured = doses.in_tanks(self.tallies.tank_of_row, row)
        self._dose = np.where(doses.is_control[row], 0, np.maximum(dose - doses.origin, 0))
        self._level, self._use_controls = doses.level[row], use_controls
        self.unmeasured = int(np.sum(~measured & (self._dose > 0))) if measured.any() else 0
        self.members = _members(dose_series(trial)[row], is_control=self._dose == 0)
        if len(self.members) > MAX_CURVES:
            raise trial.rows.error(f"It has {len(self.members):,} dose series, and the limit is {MAX_CURVES}.")

    def series(self, tally: Tally) -> dict[str, DoseSeries]:
        every = DoseSeries(dose=self._dose, level=self._level, fish=tally.fish, dead=tally.dead)
        used = ~np.isnan(tally.dead) & (self._use_controls | (self._dose > 0))
        return {name: every[member & used] for name, member in self.members.items()}


def _members(group: Factor, *, is_control: Array) -> dict[str, Array]:
    """Which tanks each curve has. A group of nothing but controls serves the groups that have none."""
    own = {name: group.codes == code for code, name in enumerate(group.names)}
    dosed = {name: member for name, member in own.items() if not is_control[member].all()}
    lacking = [name for name, member in dosed.items() if not is_control[member].any()]
    if not lacking:
        return own
    shared = ~np.any(list(dosed.values()), axis=0)
    return {name: member | shared if name in lacking else member for name, member in dosed.items()}


def _doses(inputs: BioassayInputs) -> tuple[Trial, Doses]:
    trial = read_trial(inputs) if len(inputs.data) else None
    if trial and not trial.doses and may_have_doses(inputs):
        raise InputError(
            "No column is a dose, but the labels are numbers. Are they doses?",
            "trial.labels_are_doses",
            remedies=(Remedy("They are doses", "trial.labels_are_doses", "yes"),),
        )
    if not trial or not trial.doses or not trial.has_fates:
        raise NoData("An LC50 needs a dose or concentration for each tank, and its fish and deaths.", "data")
    return trial, trial.doses


def _shown(dose: Estimate, doses: Doses) -> Estimate:
    return Estimate(dose.estimate + doses.origin, dose.lower + doses.origin, dose.upper + doses.origin, dose.se)


def _threshold(over_time: Mapping[float, Estimate], doses: Doses) -> Threshold | None:
    known = {time: lc50.estimate for time, lc50 in over_time.items() if not math.isnan(lc50.estimate)}
    if len(known) < 3:
        return None
    rate, lc50 = np.polyfit(1 / np.array(list(known)), list(known.values()), 1)
    return Threshold(float(lc50), float(rate)) if rate > 1e-9 * lc50 and lc50 > doses.origin else None


def _times(tallies: Tallies, time: float) -> list[float]:
    """The checks, or a dozen spread evenly among them."""
    checks = tallies.checks()
    if len(checks) < 2:
        return []
    wanted = np.linspace(0, checks[-1], _MOST_TIMES + 1)[1:] if len(checks) > _MOST_TIMES else checks
    return np.union1d(checks[np.maximum(np.searchsorted(checks, wanted, "right") - 1, 0)], [time]).tolist()


def _group(fit: Lethal, by_time: Mapping[float, Lethal], doses: Doses, *, percents: list[float]) -> DoseGroup:
    over_time = {time: _shown(own.lc50, doses) for time, own in by_time.items()}
    return DoseGroup(
        lc50=_shown(fit.lc50, doses),
        lc={percent: _shown(fit.lc(percent), doses) for percent in percents},
        lethal=fit,
        over_time=over_time,
        threshold=_threshold(over_time, doses),
    )


def _compared(
    inputs: BioassayInputs, fits: Mapping[str, Lethal]
) -> tuple[str | None, dict[str, Potency], Parallelism | None]:
    known = {name: fit for name, fit in fits.items() if not math.isnan(fit.lc50.estimate)}
    chosen = chosen_in(inputs, "dose.reference", list(fits))
    if chosen and chosen not in known:
        raise refuse(inputs, "dose.reference", f"{chosen} has no LC50, as {fits[chosen].why}. Choose another.")
    if len(known) < 2:
        return None, {}, None
    reference = chosen or next((name for name, fit in known.items() if fit.curve), next(iter(known)))
    ratios = {name: potency(fit, known[reference]) for name, fit in known.items() if name != reference}
    fitted = [fit for fit in known.values() if fit.curve]
    return reference, ratios, parallelism(fitted) if len(fitted) > 1 else None


def fit_dose_response(inputs: BioassayInputs) -> DoseResponseResult:
    """The LC50 and other lethal doses of each stock, with potency ratios and the LC50 at each check."""
    trial, doses = _doses(inputs)
    validate(inputs, "dose")
    settings, tanks = inputs.dose, _Tanks(trial, doses, use_controls=inputs.dose.use_controls)

    def fitted(tally: Tally) -> dict[str, Lethal]:
        return {
            name: remembered_lethal_dose(series, settings.link, assume_a_curve=settings.method == "auto")
            for name, series in tanks.series(tally).items()
        }

    tally = tally_for(inputs, tanks.tallies)
    fits, percents = fitted(tally), sorted({10.0, 50.0, 90.0, float(settings.percent)})
    earlier = {
        time: fits if time == tally.time else fitted(tanks.tallies.at(time))
        for time in steps(_times(tanks.tallies, tally.time))
    }
    groups = {
        name: _group(fit, {time: found[name] for time, found in earlier.items()}, doses, percents=percents)
        for name, fit in fits.items()
    }
    reference, ratios, parallel = _compared(inputs, fits)
    cautions = [*trial.pooling(), *trial.fates.cautions, *tally.cautions]
    if tanks.unmeasured:
        cautions.append(
            f"The nominal dose stands in for {counted(tanks.unmeasured, 'tank')} with no measurement."
        )
    cautions += series_cautions(fits, settings.percent)
    if unequal := [name for name, own in ratios.items() if own.parallelism and not own.has_one_slope]:
        cautions.append(
            f"The slope of {listed(unequal, 3)} differs from that of {reference}, "
            "so the ratio holds only at the LC50."
        )
    return DoseResponseResult(
        groups=groups,
        doses=doses,
        time=tally.time,
        clock=trial.clock,
        reference=reference,
        potency=ratios,
        parallelism=parallel,
        cautions=tuple(cautions),
    )
