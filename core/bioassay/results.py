"""What a stock bioassay finds."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from core.base.estimate import Estimate
from core.base.frozen import frozen
from core.base.rows import Array, Factor
from core.bioassay.anova import Anova, Source
from core.bioassay.kaplan_meier import Curve, LogRank
from core.bioassay.parametric import FittedCurve
from core.trial.clock import Clock


@frozen(kw_only=True)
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


@frozen(kw_only=True)
class Tanks:
    """The value that is compared, for each tank."""

    measure: str
    unit: str = ""  # of the values as they are shown
    is_share: bool = False  # then `value` is in arcsine degrees
    value: Array
    group: Factor
    block: Factor

    def shown(self, value: Any) -> Any:
        """In the units of the data: arcsine degrees back to percent, and no time or length below zero."""
        if self.is_share:
            return np.round(100 * np.sin(np.radians(np.clip(value, 0, 90))) ** 2, 10)
        return np.maximum(value, 0) if self.value.min() > 0 else value

    def shown_difference(self, middle: Any, difference: Any) -> Any:
        """A difference between two means that lie either side of `middle`, in the units of the data.

        Limits converted in this way exclude zero exactly when the test on the transformed scale does.
        """
        if not self.is_share:
            return difference
        half = np.clip(difference / 2, -45, 45)
        centre = np.clip(middle, np.abs(half), 90 - np.abs(half))
        return self.shown(centre + half) - self.shown(centre - half)


@frozen(eq=True)
class Contrast:
    name: str
    difference: Estimate  # on the scale of the ANOVA
    test: Source
    shown: Estimate  # in the units of the data


@dataclass(frozen=True, eq=False, kw_only=True)
class BioassayResult:
    """`anova` is None without replicate tanks of two stocks. `groups` is empty without mortality records."""

    compared: Tanks
    anova: Anova | None = None
    contrasts: tuple[Contrast, ...] = ()
    remainder: Source | None = None
    groups: Mapping[str, Mortality] = field(default_factory=dict)
    tanks: Mapping[tuple[str, str], Mortality] = field(default_factory=dict)  # by stock and tank
    counts: Mapping[str, tuple[float, float]] = field(default_factory=dict)  # fish and deaths, by stock
    times: tuple[float, ...] = ()
    clock: Clock | None = None
    log_rank: LogRank | None = None
    cautions: tuple[str, ...] = ()
