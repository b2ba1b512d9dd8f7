"""What a stock bioassay finds."""

from collections.abc import Mapping
from dataclasses import dataclass

from core.base.estimate import Estimate
from core.base.rows import Array, Factor
from core.bioassay.anova import Anova, Source
from core.bioassay.kaplan_meier import Curve, LogRank
from core.bioassay.parametric import FittedCurve


@dataclass(frozen=True, eq=False)
class Mortality:
    """Of one stock or one tank. A time that was not reached is NaN."""

    fish: float
    deaths: float
    et50: Estimate
    effective_time: Estimate  # to the chosen percentile
    fitted_et50: Estimate
    fitted_time: Estimate
    curve: Curve
    fitted: FittedCurve | None


@dataclass(frozen=True, eq=False)
class Tanks:
    """The value that is compared, for each tank."""

    measure: str
    is_share: bool  # then `value` is in arcsine degrees
    value: Array
    group: Factor
    block: Factor


@dataclass(frozen=True)
class Contrast:
    name: str
    difference: Estimate
    test: Source


@dataclass(frozen=True, eq=False)
class BioassayResult:
    """`anova` is None without replicate tanks of two stocks. `groups` is empty without mortality records."""

    compared: Tanks
    anova: Anova | None
    contrasts: tuple[Contrast, ...]
    remainder: Source | None
    groups: Mapping[str, Mortality]
    tanks: Mapping[tuple[str, str], Mortality]  # by stock and tank
    times: tuple[float, ...]
    log_rank: LogRank | None
    cautions: tuple[str, ...]
