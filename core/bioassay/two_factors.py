"""Stock by treatment: the model of the tanks, and its tests."""

import math

import numpy as np

from core.base.frozen import frozen
from core.base.rows import Array, combined
from core.base.special import fdtrc
from core.bioassay.binomial import BinomialModel, fit_binomial


@frozen(eq=True)
class Term:
    """F = the change in deviance ÷ (df × dispersion). For a measurement, the deviance is a sum of squares."""

    deviance: float
    df: int
    f: float = math.nan
    p: float = math.nan


@frozen(kw_only=True)
class TankValues:
    """An entry for each tank: its deaths among `fish` or, with no fish, its measurement."""

    value: Array
    fish: Array | None
    stock: Array
    treatment: Array
    block: Array

    @property
    def cell(self) -> Array:
        return combined(self.stock, self.treatment)


@frozen(eq=True)
class Dispersion:
    """Among replicate tanks: Pearson's chi-square over its df, or the error mean square. NaN with no df."""

    value: float
    df: int


def _design(*factors: Array) -> Array:
    """Orthonormal columns that span these factors, however they overlap."""
    marks = np.hstack([codes[:, None] == np.unique(codes) for codes in factors]).astype(float)
    vectors, sizes, _ = np.linalg.svd(marks, full_matrices=False)
    return np.asarray(vectors[:, sizes > 1e-8])


def _fitted(tanks: TankValues, *factors: Array) -> tuple[float, float, int]:
    """The deviance, Pearson's chi-square and the residual df, with blocks and these factors."""
    design = _design(tanks.block, *factors)
    if tanks.fish is None:
        residual = tanks.value - design @ (design.T @ tanks.value)
        squares = (
            float(residual @ residual) if np.abs(residual).max() > 1e-10 * np.abs(tanks.value).max() else 0.0
        )
        return squares, squares, len(design) - design.shape[1]
    fit = fit_binomial(BinomialModel(design=design, dead=tanks.value, fish=tanks.fish, link="logit"))
    return fit.deviance, fit.pearson, fit.df


def dispersion_of(tanks: TankValues) -> Dispersion:
    """Tanks of a group in which no fish died, or all, cannot vary, and so give no df."""
    if tanks.fish is not None:
        share = (np.bincount(tanks.cell, tanks.value) / np.bincount(tanks.cell, tanks.fish))[tanks.cell]
        if not (free := (share > 0) & (share < 1)).any():
            return Dispersion(math.nan, 0)
        tanks = TankValues(**{name: values[free] for name, values in vars(tanks).items()})
    _, pearson, df = _fitted(tanks, tanks.cell)
    return Dispersion(round(pearson / df, 10) if df else math.nan, df)


def tested_terms(tanks: TankValues, dispersion: Dispersion) -> dict[str, Term]:
    """Stock and treatment, each adjusted for the other, then their interaction (R's quasibinomial)."""
    additive = _fitted(tanks, tanks.stock, tanks.treatment)
    pairs = {
        "stock": (_fitted(tanks, tanks.treatment), additive),
        "treatment": (_fitted(tanks, tanks.stock), additive),
        "interaction": (additive, _fitted(tanks, tanks.cell)),
    }
    terms = {}
    for name, (without, within) in pairs.items():
        gain, df = without[0] - within[0], without[2] - within[2]
        gain = gain if gain > 1e-9 * max(without[0], 1 if tanks.fish is not None else 0) else 0.0
        if df and dispersion.value > 0:
            f = gain / df / dispersion.value
            terms[name] = Term(gain, df, f, float(fdtrc(df, dispersion.df, f)))
        elif df:
            terms[name] = Term(gain, df)
    return terms
