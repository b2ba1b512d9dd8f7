"""The probit or logit curve on log dose, with Fieller's limits."""

import math
from collections.abc import Sequence

import numpy as np

from core.base.estimate import Z_95, Estimate
from core.base.frozen import frozen
from core.base.rows import Array
from core.base.special import chdtrc, expit, stdtrit
from core.bioassay.binomial import BinomialFit, BinomialModel, fit_binomial, linear_of, share_of
from core.bioassay.dose.series import DoseSeries

HETEROGENEITY_P = 0.15  # the rule of the R package ecotox


@frozen(eq=True)
class Heterogeneity:
    """Whether tanks scatter round the curve by more than the chance of which fish die."""

    chi2: float
    df: int

    @property
    def p(self) -> float:
        return float(chdtrc(self.df, self.chi2)) if self.df > 0 else math.nan

    @property
    def is_allowed_for(self) -> bool:
        return self.p < HETEROGENEITY_P

    @property
    def factor(self) -> float:
        """h, which multiplies every variance."""
        return self.chi2 / self.df if self.is_allowed_for else 1.0

    @property
    def t(self) -> float:
        return float(stdtrit(self.df, 0.975)) if self.is_allowed_for else Z_95


def fieller(top: float, bottom: float, covariance: Array, t: float) -> Estimate:
    """m = -top/bottom, with Fieller's limits and the delta method's standard error.

    With S = Vaa + 2m Vab + m² Vbb and g = t² Vbb/b², the limits are
    [m + g Vab/Vbb ± (t/|b|) √(S - g (Vaa - Vab²/Vbb))] / (1 - g). There are none if g ≥ 1.
    """
    v_top, v_both, v_bottom = covariance[0, 0], covariance[0, 1], covariance[1, 1]
    m = -top / bottom
    spread = max(v_top + 2 * m * v_both + m**2 * v_bottom, 0)
    se, g = math.sqrt(spread) / abs(bottom), t**2 * v_bottom / bottom**2
    if g >= 1:
        return Estimate(m, se=se)
    centre = m + g * v_both / v_bottom
    margin = t / abs(bottom) * math.sqrt(max(spread - g * (v_top - v_both**2 / v_bottom), 0))
    return Estimate(m, float((centre - margin) / (1 - g)), float((centre + margin) / (1 - g)), se)


def from_log(log: Estimate) -> Estimate:
    """From base-10 logarithms. The standard error is the delta method's."""
    estimate, lower, upper = (10 ** float(np.clip(m, -300, 300)) for m in (log.estimate, log.lower, log.upper))
    return Estimate(estimate, lower, upper, estimate * math.log(10) * log.se)


def fit_together(series: Sequence[DoseSeries], link: str, *, one_slope: bool) -> BinomialFit:
    """The coefficients are an intercept for each series, and then the slope or slopes.

    A series' controls take part only if some of them died, and then it has a natural mortality of its own.
    """
    has_losses = np.array([own.controls.share > 0 for own in series])
    used = [own if lost else own.exposed for own, lost in zip(series, has_losses, strict=True)]
    member = np.repeat(np.eye(len(used)), [len(own.dose) for own in used], axis=0)
    dose = np.concatenate([own.dose for own in used])
    log_dose = np.log10(np.where(dose > 0, dose, 1))[:, None]
    model = BinomialModel(
        design=np.hstack([member, log_dose if one_slope else member * log_dose]),
        dead=np.concatenate([own.dead for own in used]),
        fish=np.concatenate([own.fish for own in used]),
        link=link,
        natural=member[:, has_losses] if has_losses.any() else None,
        exposed=dose > 0,
    )
    return fit_binomial(model)


@frozen(kw_only=True)
class DoseCurve:
    """Share dead = c + (1 - c) G(intercept + slope × log10 dose), as R's glm fits it."""

    link: str
    intercept: float
    slope: Estimate
    control_mortality: float  # c
    covariance: Array  # of the intercept and the slope, with any allowance for heterogeneity
    heterogeneity: Heterogeneity
    deviance: float

    def log_lethal(self, share: float) -> Estimate:
        """log10 of the dose that kills this share of the fish that would otherwise live."""
        top = self.intercept - float(linear_of(share, self.link))
        return fieller(top, self.slope.estimate, self.covariance, self.heterogeneity.t)

    def band(self, dose: Array) -> tuple[Array, Array, Array]:
        """The share dead, and its 95% limits. They cross any share at Fieller's limits for it."""
        design = np.column_stack([np.ones(len(dose)), np.log10(dose)])
        linear = design @ [self.intercept, self.slope.estimate]
        margin = self.heterogeneity.t * np.sqrt(np.sum(design @ self.covariance * design, axis=1))
        c = self.control_mortality
        middle, lower, upper = (
            c + (1 - c) * share_of(linear + shift, self.link) for shift in (0, -margin, margin)
        )
        return middle, lower, upper


def fit_dose_curve(series: DoseSeries, link: str) -> DoseCurve:
    fit = fit_together([series], link, one_slope=True)
    heterogeneity = Heterogeneity(fit.pearson, fit.df)
    covariance = fit.covariance[:2, :2] * heterogeneity.factor
    slope, se = float(fit.coefficients[1]), math.sqrt(covariance[1, 1])
    return DoseCurve(
        link=link,
        intercept=float(fit.coefficients[0]),
        slope=Estimate(slope, slope - heterogeneity.t * se, slope + heterogeneity.t * se, se),
        control_mortality=float(expit(fit.coefficients[2])) if len(fit.coefficients) > 2 else 0.0,
        covariance=covariance,
        heterogeneity=heterogeneity,
        deviance=fit.deviance,
    )
