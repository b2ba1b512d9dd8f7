"""How many times more of the dose one stock takes than another, and whether their curves are parallel."""

import math
from collections.abc import Sequence

import numpy as np

from core.base.estimate import Estimate
from core.base.frozen import frozen
from core.base.special import chdtrc, fdtrc, stdtrit
from core.bioassay.binomial import BinomialFit
from core.bioassay.dose.curve import DoseCurve, Heterogeneity, fieller, fit_together, from_log
from core.bioassay.dose.lethal import Lethal

_WIDEST = 3.0  # log10 of the most that a limit may differ from its ratio and still mean something
_NORMAL_DF = 1e9


@frozen(eq=True)
class Parallelism:
    deviance: float  # gained by a slope for each curve
    df: int
    p: float


@frozen(eq=True)
class Potency:
    ratio: Estimate  # of the LC50 to the reference's. Above 1 is more tolerant
    parallelism: Parallelism | None  # None unless both have a fitted curve
    has_one_slope: bool  # then the ratio holds at every level of mortality


def _tested(curves: Sequence[DoseCurve], parallel: BinomialFit) -> Parallelism:
    """The change in deviance over h: as chi-square, or as F where tanks are heterogeneous."""
    scatter = Heterogeneity(*np.sum([(c.heterogeneity.chi2, c.heterogeneity.df) for c in curves], axis=0))
    gain, df = max(parallel.deviance - sum(curve.deviance for curve in curves), 0.0), len(curves) - 1
    p = fdtrc(df, scatter.df, gain / df / scatter.factor) if scatter.is_allowed_for else chdtrc(df, gain)
    return Parallelism(gain, df, float(p))


def parallelism(fitted: Sequence[Lethal]) -> Parallelism:
    """Of two or more series with fitted curves."""
    curves = [own.curve for own in fitted if own.curve]
    return _tested(curves, fit_together([own.series for own in fitted], curves[0].link, one_slope=True))


def _separately(own: Lethal, reference: Lethal) -> Estimate:
    """The difference of the two log LC50s, with their variances added, on Satterthwaite's df."""
    pair = (own, reference)
    difference = math.log10(own.lc50.estimate / reference.lc50.estimate)
    variances = np.array([(one.lc50.se / one.lc50.estimate / math.log(10)) ** 2 for one in pair])
    scatters = [one.curve.heterogeneity if one.curve else None for one in pair]
    dfs = [scatter.df if scatter and scatter.is_allowed_for else _NORMAL_DF for scatter in scatters]
    se = math.sqrt(variances.sum())
    margin = float(stdtrit(se**4 / np.sum(variances**2 / dfs), 0.975)) * se
    return Estimate(difference, difference - margin, difference + margin, se)


def _shown(log: Estimate) -> Estimate:
    is_bounded = max(log.upper - log.estimate, log.estimate - log.lower) <= _WIDEST
    return from_log(log if is_bounded else Estimate(log.estimate))


def potency(own: Lethal, reference: Lethal) -> Potency:
    """With one slope b and a shift δ in the intercept, the ratio is 10^(-δ/b), with Fieller's limits.

    If the slopes differ, or either has no curve, the two LC50s are compared as they stand.
    """
    if not (own.curve and reference.curve):
        return Potency(_shown(_separately(own, reference)), None, has_one_slope=False)
    fit = fit_together([reference.series, own.series], own.curve.link, one_slope=True)
    test = _tested([reference.curve, own.curve], fit)
    if test.p < 0.05:
        return Potency(_shown(_separately(own, reference)), test, has_one_slope=False)
    scatter, shift_and_slope = Heterogeneity(fit.pearson, fit.df), np.array([[-1, 1, 0], [0, 0, 1]])
    shift, slope = shift_and_slope @ fit.coefficients[:3]
    covariance = shift_and_slope @ fit.covariance[:3, :3] @ shift_and_slope.T * scatter.factor
    return Potency(_shown(fieller(shift, slope, covariance, scatter.t)), test, has_one_slope=True)
