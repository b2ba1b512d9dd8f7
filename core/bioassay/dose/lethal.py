"""The LC50 of one series of tanks, by the method that its deaths allow, or the reason that it has none."""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

from core.base.estimate import Estimate
from core.base.frozen import frozen
from core.bioassay.dose.curve import DoseCurve, fit_dose_curve, from_log
from core.bioassay.dose.series import DoseSeries
from core.bioassay.dose.spearman_karber import log_median, smallest_trim, smoothed_shares

UNKNOWN = Estimate(math.nan)
_FURTHEST_ESTIMATE, _FURTHEST_LIMIT = 10.0, 100.0  # times beyond the doses tested
_SEPARATED_SE = 1e3  # of the slope, when the likelihood has no maximum
_CLEARLY_FALLING = -1.645  # the trend's z
_MOST_TANKS_REMEMBERED = 500


@frozen(kw_only=True)
class Lethal:
    """What one series shows. Doses are in the unit of `series`, and what is not known is NaN."""

    series: DoseSeries
    method: str  # "probit", "logit", "spearman-karber", "bracket" or "none"
    why: str  # the reason for that method, or for having no estimate
    lc50: Estimate = UNKNOWN
    above: float = math.nan  # where there are no limits: a tested dose that the LC50 lies above
    below: float = math.nan
    curve: DoseCurve | None = None
    trim: float = math.nan

    def lc(self, percent: float) -> Estimate:
        """The dose that kills this percentage. Only a fitted curve gives any but the LC50."""
        if self.curve is None:
            return self.lc50 if percent == 50 else UNKNOWN
        return _within_reach(from_log(self.curve.log_lethal(percent / 100)), self.series)

    def is_extrapolated(self, percent: float) -> bool:
        dose, tested = self.lc(percent).estimate, self.series.exposed.dose
        return bool(len(tested) and (dose < tested.min() or dose > tested.max()))


def _within_reach(dose: Estimate, series: DoseSeries) -> Estimate:
    """A shallow curve can put an estimate or a limit anywhere, and such a number means nothing."""
    low, high = series.exposed.dose.min(), series.exposed.dose.max()
    has_limits = low / _FURTHEST_LIMIT <= dose.lower and dose.upper <= high * _FURTHEST_LIMIT
    reach = _FURTHEST_ESTIMATE if has_limits else 1.0
    if not low / reach <= dose.estimate <= high * reach:
        return UNKNOWN
    return dose if has_limits else Estimate(dose.estimate)


def _trend(doses: DoseSeries) -> float:
    """Cochran and Armitage's z for a rise in deaths with log dose."""
    centred = np.log(doses.dose) - np.average(np.log(doses.dose), weights=doses.fish)
    variance = doses.share * (1 - doses.share) * (doses.fish @ centred**2)
    return float(doses.dead @ centred / math.sqrt(variance)) if variance > 0 else 0.0


def _without_an_estimate(series: DoseSeries) -> Lethal | None:
    doses = series.pooled
    none = Lethal(series=series, method="none", why="")
    if not len(doses.dose):
        return replace(none, why="there are only controls")
    if series.controls.share == 1:
        return replace(none, why="every control fish died")
    if not doses.dead.any():
        return replace(none, why="no dosed fish died", above=float(doses.dose[-1]))
    if doses.share == 1:
        return replace(none, why="every dosed fish died", below=float(doses.dose[0]))
    if len(doses.dose) == 1:
        return replace(none, why="only one dose was tested")
    if _trend(doses) < _CLEARLY_FALLING:
        return replace(none, why="deaths fall as the dose rises; check that dead and alive are not swapped")
    return None


def _outside(series: DoseSeries, why: str) -> Lethal:
    """With no estimate, the doses can still show on which side it lies."""
    share, dose = smoothed_shares(series), series.pooled.dose
    none = Lethal(series=series, method="none", why=why)
    if share[-1] <= 0.5:
        return replace(none, why="no dose killed more than half the fish", above=float(dose[-1]))
    if share[0] >= 0.5:
        return replace(none, why="even the lowest dose killed half the fish", below=float(dose[0]))
    return none


def _by_spearman_karber(series: DoseSeries, why: str) -> Lethal:
    doses, share = series.pooled, smoothed_shares(series)
    if (trim := smallest_trim(share)) >= 0.5:
        return _outside(series, why)
    log = log_median(np.log10(doses.dose), share, doses.fish, trim=trim)
    if log.se > 0:
        return Lethal(series=series, method="spearman-karber", why=why, lc50=from_log(log), trim=trim)
    return Lethal(
        series=series,
        method="bracket",
        why="no dose killed only some of the fish",
        lc50=Estimate(from_log(log).estimate),
        above=float(doses.dose[share < 0.5][-1]),
        below=float(doses.dose[share > 0.5][0]),
    )


def lethal_dose(series: DoseSeries, link: str, *, assume_a_curve: bool = True) -> Lethal:
    """A fitted curve if two doses killed some but not all; else Spearman-Karber; else the doses either side."""
    if none := _without_an_estimate(series):
        return none
    if not assume_a_curve:
        return _by_spearman_karber(series, "you chose it")
    if series.partial_kills < 2:
        return _by_spearman_karber(
            series, "fewer than two doses killed only some of the fish, too few for a curve"
        )
    curve = fit_dose_curve(series, link)
    if curve.slope.se > _SEPARATED_SE:
        return _by_spearman_karber(series, "deaths jump too sharply between two doses for a curve")
    if curve.slope.estimate <= 0:
        return Lethal(series=series, method="none", why="deaths do not rise with the dose")
    lc50 = _within_reach(from_log(curve.log_lethal(0.5)), series)
    if math.isnan(lc50.estimate):
        return replace(_outside(series, "deaths rise too little with the dose"), curve=curve)
    why = "two or more doses killed only some of the fish"
    return Lethal(series=series, method=link, why=why, lc50=lc50, curve=curve)


@lru_cache(maxsize=256)
def _remembered(columns: tuple[tuple[float, ...], ...], link: str, assume_a_curve: bool) -> Lethal:
    dose, level, fish, dead = map(np.array, columns)
    series = DoseSeries(dose=dose, level=level, fish=fish, dead=dead)
    return lethal_dose(series, link, assume_a_curve=assume_a_curve)


def remembered_lethal_dose(series: DoseSeries, link: str, *, assume_a_curve: bool) -> Lethal:
    """A trial has a series for each stock at each check, and an edit changes few of them."""
    if not 0 < len(series.dose) <= _MOST_TANKS_REMEMBERED:
        return lethal_dose(series, link, assume_a_curve=assume_a_curve)
    columns = (series.dose, series.level, series.fish, series.dead)
    return _remembered(tuple(tuple(column.tolist()) for column in columns), link, assume_a_curve)
