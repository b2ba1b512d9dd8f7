"""The fish and the deaths in each tank, by one time."""

import math

import numpy as np

from core.base.frozen import frozen
from core.base.rows import Array, first_of_each
from core.base.wording import counted
from core.trial.columns import COUNTS
from core.trial.record import Trial
from core.trial.rows import first_held, needs_stocking

_MOST_TANKS = 3_000


@frozen(kw_only=True)
class Tally:
    """An entry for each tank. `dead` is NaN where the tank's record had stopped with fish still alive."""

    time: float  # NaN in a trial with one check and no times
    fish: Array
    dead: Array
    cautions: tuple[str, ...] = ()


class Tallies:
    def __init__(self, trial: Trial, *, needs_counts: bool = True) -> None:
        self._fates = fates = trial.fates
        self._clock, rows = trial.clock, trial.rows
        if needs_counts and not fates.counts_known:
            raise needs_stocking(rows, ~rows.filled("total"))
        self._of_counts = bool(first_held(rows, COUNTS))
        self.tank_of_row = trial.tanks(row_is_a_tank=self._of_counts and not trial.is_timed)
        self._tank = np.unique(self.tank_of_row[fates.row], return_inverse=True)[1]
        self.row = fates.row[first_of_each(self._tank)]  # one of each tank's rows
        if len(self.row) > _MOST_TANKS:
            raise rows.error(f"It has {len(self.row):,} tanks, and the limit is {_MOST_TANKS:,}.")
        self._fish = np.bincount(self._tank, fates.fish).round(6)
        self._last = np.zeros(len(self.row))
        np.fmax.at(self._last, self._tank, fates.time)
        self._last[np.bincount(self._tank, ~fates.died) == 0] = np.inf  # an empty tank stays empty

    def checks(self) -> Array:
        """The times after the start at which any tank was looked at."""
        if self._clock is None:
            return np.array([])
        times = np.union1d(self._clock.time, self._fates.time)
        return times[(times > 0) & (times <= self._fates.time.max())]

    def last_common_time(self) -> float:
        """The last time at which every tank that still had fish was in the test."""
        return float(min(self._last.min(), self._fates.time.max())) if self._clock else math.nan

    def at(self, time: float) -> Tally:
        fates, tank = self._fates, self._tank
        if self._clock is None:
            return Tally(
                time=math.nan, fish=self._fish, dead=np.bincount(tank, fates.fish * fates.died).round(6)
            )
        dead = np.bincount(tank, fates.fish * (fates.died & (fates.time <= time))).round(6)
        stopped, when, cautions = self._last < time, self._clock.text(time), []
        if stopped.any():
            cautions.append(f"Left out {counted(stopped.sum(), 'tank')} whose record stops before {when}.")
        if gone := fates.fish[~fates.died & (fates.time < time) & ~stopped[tank]].sum():
            cautions.append(
                f"{counted(gone, 'fish', 'fish')} sampled or lost before {when} count as survivors, "
                "so the share dead may be too low."
            )
        if unseen := len(np.unique(tank[fates.died & (fates.since < time) & (time < fates.time)])):
            cautions.append(
                f"{counted(unseen, 'tank has', 'tanks have')} no check at {when}. "
                "Fish found dead at the next count as alive."
            )
        return Tally(time=time, fish=self._fish, dead=np.where(stopped, np.nan, dead), cautions=tuple(cautions))
