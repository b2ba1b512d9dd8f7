"""The tanks behind one dose-response curve."""

from functools import cached_property

import numpy as np

from core.base.frozen import frozen
from core.base.rows import Array


@frozen(kw_only=True)
class DoseSeries:
    """An entry for each tank. `dose` is what acts: for gas, the excess over saturation. Controls have 0."""

    dose: Array
    level: Array  # shared by replicate tanks, whose measured doses may differ
    fish: Array
    dead: Array

    def __getitem__(self, chosen: Array) -> "DoseSeries":
        return DoseSeries(
            dose=self.dose[chosen], level=self.level[chosen], fish=self.fish[chosen], dead=self.dead[chosen]
        )

    @cached_property
    def exposed(self) -> "DoseSeries":
        return self[self.dose > 0]

    @cached_property
    def controls(self) -> "DoseSeries":
        return self[self.dose == 0]

    @property
    def share(self) -> float:
        """Of all its fish, dead; 0 with none."""
        return float(self.dead.sum() / self.fish.sum()) if len(self.fish) else 0.0

    @cached_property
    def pooled(self) -> "DoseSeries":
        """An entry for each level of the exposed tanks, from the lowest, at their geometric mean dose."""
        tanks = self.exposed
        levels, code = np.unique(tanks.level, return_inverse=True)
        dose = np.exp(np.bincount(code, np.log(tanks.dose)) / np.bincount(code))
        pooled = DoseSeries(
            dose=dose, level=levels, fish=np.bincount(code, tanks.fish), dead=np.bincount(code, tanks.dead)
        )
        return pooled[np.argsort(dose)]

    @property
    def partial_kills(self) -> int:
        """How many doses killed some fish beyond the controls' losses, but not all."""
        share = self.pooled.dead / self.pooled.fish
        return int(np.sum((share > self.controls.share) & (share < 1)))
