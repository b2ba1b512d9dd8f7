"""A number with its interval."""

import math
from dataclasses import dataclass

from core.base.wording import number

Z_95 = 1.959963984540054


@dataclass(frozen=True)
class Estimate:
    """A value with 95% limits and a standard error. NaN marks a part that the data do not give."""

    estimate: float
    lower: float = math.nan
    upper: float = math.nan
    se: float = math.nan

    def scaled(self, factor: float) -> "Estimate":
        return Estimate(self.estimate * factor, self.lower * factor, self.upper * factor, self.se * factor)

    def text(self, digits: int = 3, unit: str = "") -> str:
        value = f"{number(self.estimate, digits)} {unit}".strip()
        if math.isnan(self.lower):
            return value
        if math.isnan(self.upper):
            return f"{value} (95% interval from {number(self.lower, digits)}, upper limit not reached)"
        return f"{value} (95% interval {number(self.lower, digits)} to {number(self.upper, digits)})"
