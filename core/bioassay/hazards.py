"""How many times faster each group died than a reference group, allowing for tanks."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from core.base.errors import NoData
from core.base.estimate import Z_95, Estimate
from core.base.fields import refuse, validate
from core.base.frozen import frozen
from core.base.rows import Array, Factor, combined
from core.base.special import stdtrit
from core.base.wording import listed, p_value
from core.bioassay.cox import Proportionality, RiskSets, comparable_with, fit_cox, risk_sets
from core.bioassay.inputs import BioassayInputs
from core.bioassay.kaplan_meier import Curve, kaplan_meier
from core.bioassay.pairwise import PairTest, pairwise_log_rank
from core.bioassay.reference import chosen_in, control_among
from core.trial.clock import Clock
from core.trial.factors import compared_factor, varied_factors
from core.trial.fates import Fates
from core.trial.record import Trial, read_trial
from core.trial.rows import needs_stocking
from core.trial.settings import is_timed

MAX_GROUPS = 100
_MOST_RISK_SETS = 2_000_000  # times of death, multiplied by groups


@frozen(kw_only=True)
class HazardGroup:
    fish: float
    deaths: float
    tanks: int
    curve: Curve
    why_no_ratio: str = ""


@frozen(kw_only=True)
class HazardResult:
    reference: str
    groups: Mapping[str, HazardGroup]
    ratios: Mapping[str, Estimate]  # NaN where the group says why. `se` is of the ratio's natural logarithm
    df: int = 0  # among tanks. With none, the limits treat the fish as independent
    proportionality: Proportionality | None = None
    pairs: tuple[PairTest, ...] = ()
    within: tuple[str, ...] = ()  # what the groups are compared within: blocks, treatments, doses or stocks
    clock: Clock
    cautions: tuple[str, ...] = ()


def _design(inputs: BioassayInputs, trial: Trial) -> tuple[Factor, dict[str, Array]]:
    """The groups, and whatever else they share levels of, which is held constant."""
    wanted = inputs.hazards.of
    compared, group = compared_factor(trial, wanted)
    if not compared and wanted == "auto":
        raise NoData("Hazard ratios need two or more stocks, treatments or doses to compare.", "data")
    if not compared:
        raise refuse(inputs, "hazards.of", f"The trial does not have two or more {wanted}.")
    others = varied_factors(trial) | {"blocks": trial.rows.labels("block")}
    within = {
        name: factor.codes
        for name, factor in others.items()
        if len(factor.names) > 1 and combined(factor.codes, group.codes).max() >= len(factor.names)
    }
    return group, within


def _reference(
    inputs: BioassayInputs, group: Factor, deaths: Array, dose: Array | None
) -> tuple[int, list[str]]:
    """The one chosen; or else the control, the lowest dose or the first, if it had any deaths."""
    if chosen := chosen_in(inputs, "hazards.reference", group.names):
        return group.names.index(chosen), []
    first = 0 if dose is None else int(group.codes[np.argmin(dose)])
    usual = group.names.index(control_among(group.names) or group.names[first])
    if deaths[usual] or not deaths.any():
        return usual, []
    other = int(np.argmax(deaths > 0))
    return other, [f"No fish of {group.names[usual]} died, so {group.names[other]} is the reference."]


def _why_none(sets: RiskSets, reference: int, names: tuple[str, ...]) -> list[str]:
    """For each group, why its ratio is zero or infinite, if it is."""
    above_zero, below_infinity = comparable_with(sets, reference)
    deaths, other, reasons = sets.dead.sum(axis=0), names[reference], []
    for code in range(len(names)):
        if above_zero[code] and below_infinity[code]:
            reasons.append("")
        elif not deaths[code]:
            reasons.append("none of its fish died")
        elif not deaths[reference]:
            reasons.append(f"no fish of {other} died")
        elif above_zero[code]:
            reasons.append(f"all its fish were gone before {other} lost one")
        elif below_infinity[code]:
            reasons.append(f"it lost no fish until those of {other} were gone")
        else:
            reasons.append(f"it was never tested alongside {other}")
    return reasons


def _group(fates: Fates, tank: Array, why_no_ratio: str) -> HazardGroup:
    return HazardGroup(
        fish=fates.total,
        deaths=fates.deaths,
        tanks=len(np.unique(tank)),
        curve=kaplan_meier(fates),
        why_no_ratio=why_no_ratio,
    )


def _with_ratios(
    result: HazardResult, fates: Fates, group: Factor, *, tank: Array, stratum: Array
) -> HazardResult:
    """With k tanks, the clustered variance is multiplied by k/(k - 1), and t has the df left among tanks."""
    tank = np.unique(tank, return_inverse=True)[1]
    tanks, reference = int(tank.max()) + 1, group.names.index(result.reference)
    fit = fit_cox(fates, group.codes, reference=reference, tank=tank, stratum=stratum)
    df = max(tanks - len(group.names) - (len(np.unique(stratum)) - 1), 0)
    ratios, unreplicated = dict(result.ratios), []
    for code, name in enumerate(group.names):
        has_replicates = df and min(result.groups[own].tanks for own in (name, result.reference)) > 1
        se, t = fit.clustered_se[code] * math.sqrt(tanks / (tanks - 1)), float(stdtrit(max(df, 1), 0.975))
        if not has_replicates or se < 1e-6:
            se, t = fit.naive_se[code], Z_95
            unreplicated += [name] if code != reference else []
        if code != reference:
            estimate, lower, upper = np.exp(fit.log_ratio[code] + np.array([0, -t, t]) * se).tolist()
            ratios[name] = Estimate(estimate, lower, upper, float(se))
    cautions = list(result.cautions)
    if unreplicated:
        cautions.append(
            "With one tank a group, or tanks that agree exactly, "
            f"the limits for {listed(unreplicated, 4)} treat "
            "the fish as independent. A difference between groups cannot be told from one between tanks."
        )
    if fit.proportionality and fit.proportionality.p < 0.05:
        cautions.append(
            f"The hazards are not proportional ({p_value(fit.proportionality.p)}), so each ratio is only an "
            "average over the trial. Look at the curves. Differences between tanks can also cause this."
        )
    df = 0 if len(unreplicated) == len(group.names) - 1 else df
    return replace(result, ratios=ratios, df=df, proportionality=fit.proportionality, cautions=tuple(cautions))


def hazard_ratios(inputs: BioassayInputs) -> HazardResult:
    """Cox's hazard ratios against a reference group, with tanks as clusters, and pairwise log-rank tests."""
    if not is_timed(inputs):
        raise NoData("Hazard ratios need a time or date for each fish, or counts at each check.", "data")
    validate(inputs, "hazards")
    trial = read_trial(inputs)
    fates, clock = trial.fates, trial.clock
    assert clock is not None
    if not fates.counts_known:
        raise needs_stocking(trial.rows, ~trial.rows.filled("total"))
    tank = trial.tanks(row_is_a_tank=False)[fates.row]
    factor, within = _design(inputs, trial)
    group = factor[fates.row]
    if len(group.names) > MAX_GROUPS:
        raise trial.rows.error(f"It has {len(group.names):,} groups, and hazard ratios take {MAX_GROUPS}.")
    stratum = combined(np.zeros(len(trial.rows), dtype=int), *within.values())[fates.row]
    if (times := len(np.unique(fates.time[fates.died]))) * len(group.names) > _MOST_RISK_SETS:
        raise trial.rows.error(f"Its {times:,} times of death are too many for so many groups. Round them.")
    deaths, doses = np.bincount(group.codes, fates.fish * fates.died), trial.doses
    dose = doses.level[fates.row] if doses and "doses" not in within else None
    reference, cautions = _reference(inputs, group, deaths, dose)
    sets = risk_sets(fates, group.codes, stratum)
    reasons = _why_none(sets, reference, group.names)
    groups = {
        name: _group(fates[group.codes == code], tank[group.codes == code], reasons[code])
        for code, name in enumerate(group.names)
    }
    result = HazardResult(
        reference=group.names[reference],
        groups=groups,
        ratios={name: Estimate(math.nan) for code, name in enumerate(group.names) if code != reference},
        pairs=pairwise_log_rank(sets, group.names),
        within=tuple(within),
        clock=clock,
        cautions=(*trial.pooling(), *fates.cautions, *cautions),
    )
    if sum(not reason for reason in reasons) < 2:
        return result
    kept = np.array([not reason for reason in reasons])[group.codes]
    return _with_ratios(result, fates[kept], group[kept], tank=tank[kept], stratum=stratum[kept])
