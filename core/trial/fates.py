"""What became of the fish."""

from dataclasses import replace
from typing import Any

import numpy as np

from core.base.frozen import frozen
from core.base.rows import Array

_ARRAYS = ("row", "since", "time", "died", "fish")
_EARLY_SHARE = 0.75  # of the survivors' median time. A fish that left before it was lost or sampled


@frozen(kw_only=True)
class Fates:
    """An entry for each fish, or count of like fish.

    `fish` were alive at `since` and found dead at `time` or, where `died` is false, were last seen alive at
    `time`. A trial with one check and no times has NaN for both.
    """

    row: Array  # which of the trial's rows gives the entry its stock, family and tank
    since: Array
    time: Array
    died: Array
    fish: Array
    counts_known: bool = True  # false for shares of an unknown number of fish, when a tank counts as 1
    end_known: bool = True  # false if survivors are only known to have outlived the last death
    assumed: tuple[str, ...] = ()  # phrases such as "a blank is no deaths"
    cautions: tuple[str, ...] = ()

    def __getitem__(self, chosen: Array) -> "Fates":
        parts: dict[str, Any] = {name: getattr(self, name)[chosen] for name in _ARRAYS}
        return replace(self, **parts)

    @property
    def deaths(self) -> float:
        return round(float(self.fish @ self.died), 6)

    @property
    def total(self) -> float:
        return round(float(self.fish.sum()), 6)

    def with_survivors(self, row: Array, time: Array, fish: Array) -> "Fates":
        more = {"row": row, "since": time, "time": time, "died": np.zeros(len(row), dtype=bool), "fish": fish}
        parts: dict[str, Any] = {name: np.append(getattr(self, name), more[name]) for name in _ARRAYS}
        return replace(self, **parts)

    def saying(self, *, assumed: tuple[str, ...] = (), cautions: tuple[str, ...] = ()) -> "Fates":
        return replace(self, assumed=(*self.assumed, *assumed), cautions=(*self.cautions, *cautions))

    def take_down(self) -> Array:
        """The times at which the survivors were removed at the end, in order."""
        times, fish = self.time[~self.died], self.fish[~self.died]
        if not len(times):
            return times
        order = np.argsort(times)
        median = times[order][np.searchsorted(np.cumsum(fish[order]), fish.sum() / 2)]
        return np.unique(times[times >= _EARLY_SHARE * median])
