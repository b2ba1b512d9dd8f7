"""What a heritability study finds."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from core.base.estimate import Estimate
from core.base.frozen import frozen
from core.base.rows import Array
from core.base.selection import liability_factor


@frozen(eq=True)
class AnovaLine:
    source: str
    df: float
    mean_square: float
    f: float = math.nan
    p: float = math.nan
    tested_against: str = ""


@frozen(kw_only=True)
class FixedEffect:
    """A factor's levels, each less its `reference` level; or a covariate's slope, under the key ""."""

    name: str
    reference: str
    estimates: Mapping[str, Estimate]
    p: float  # of no effect, by Wald's test


@frozen(kw_only=True)
class RandomEffect:
    """Each level's predicted effect. The variance is in the result's `variance`, under `name`."""

    name: str
    levels: tuple[str, ...]
    value: Array
    se: Array
    p: float  # of no variance, by the likelihood ratio


@frozen(kw_only=True)
class Fit:
    """What any one method gives."""

    variance: dict[str, float]
    h2: dict[str, Estimate]  # by kind: sire, dam, combined, or the thesis's second
    interval: str  # how it was found
    lines: tuple[AnovaLine, ...] = ()
    cautions: tuple[str, ...] = ()
    fixed: tuple[FixedEffect, ...] = ()
    random: tuple[RandomEffect, ...] = ()


@dataclass(frozen=True, eq=False)
class HeritabilityResult:
    """Variance components and heritability.

    `h2` is the sire estimate, on `scale`: "measured", "observed" (survival as 0 or 1, or as arcsine degrees)
    or "liability". `variance` holds only the components that the design can separate.

    `design` is "nested", "factorial", "sires-within-dams", "sire-only" or "full-sib". Among full sibs a sire
    cannot be told from his mate: "sire" is then the variance among families, and `h2` is twice its share.
    In the animal model `design` is "animal", and `h2` is the share of the "additive" variance.
    A further random effect's variance is under its column's name.
    """

    method: str
    why: str
    design: str
    trait: str  # as analysed, after any transform
    measure: str  # as recorded
    scale: str
    survival: float | None  # the share of all fish that survived, for a survival trait
    variance: Mapping[str, float]
    h2: Estimate
    h2_dam: Estimate | None
    h2_combined: Estimate | None
    h2_second: Estimate | None  # the thesis's second estimate for proportions
    interval: str
    anova: tuple[AnovaLine, ...]
    cautions: tuple[str, ...]
    overstated: tuple[str, ...] = ()  # those of the cautions that say the design makes h2 too high
    fixed: tuple[FixedEffect, ...] = ()
    random: tuple[RandomEffect, ...] = ()
    variance_se: Mapping[str, float] = field(default_factory=dict)  # in the animal model

    def h2_on(self, scale: str, which: Estimate | None = None) -> Estimate | None:
        """A survival h2 on the "observed" or "liability" scale; None where it cannot be converted.

        Liability h2 = observed h2 x p(1 - p) / z^2, where p survive and z is the normal density at that
        share (Dempster and Lerner 1950).
        """
        h2 = which or self.h2
        if scale == self.scale:
            return h2
        if self.survival is None:
            return None
        factor = liability_factor(self.survival)
        return h2.scaled(factor if scale == "liability" else 1 / factor)
