"""The age-structured hatchery model, with selection on gas survival. Many runs go through it side by side."""

import math
from typing import Any

import numpy as np

from core.base.progress import checkpoint
from core.base.rows import Array
from core.base.selection import selection_intensity
from core.base.special import ndtr, ndtri
from core.hatchery.fates import fates
from core.hatchery.stock import Stock


def smolts_from(stock: Stock, eggs: Any, year: int) -> Any:
    """Fry up to the rearing capacity all become smolts, and a small share of the rest do."""
    fry = eggs * stock.egg_survival
    reared = np.minimum(fry, stock.rearing_capacity[year])
    return reared + stock.surplus_survival * (fry - reared)


def _select(stock: Stock, unselected: Any, gain: Array, h2: Any) -> tuple[Array, Array]:
    """A brood's gas survival, and the gain over unselected fish that it passes on.

    Survivors of a share g are selected with intensity i = z / g (Falconer 1960). The linear model, which is the
    gas bubble thesis's, adds h² σ i to g. The threshold model adds h² i to the normal quantile of g.
    """
    if stock.threshold_model:
        survival = ndtr(ndtri(unselected) + gain)
        return survival, gain + h2 * selection_intensity(survival)
    survival = np.minimum(1, unselected + gain)
    return survival, gain + np.minimum(1 - survival, h2 * stock.trait_sd * selection_intensity(survival))


class Broods:
    """The model's state as [year, run], filled in a year at a time. NaN depends on broods before the first."""

    def __init__(self, stock: Stock, runs: int, *, by_age: bool, forecast_multiple: Any) -> None:
        shape = (len(stock.years), runs)
        self.stock = stock
        self.fates = fates(stock)
        self.forecast_multiple = forecast_multiple
        state = np.zeros((6, *shape))  # one block, which the allocator keeps ready for the next edit
        self.spawners, self.eggs, self.smolts, self.recruits = state[:4]
        self.gas_survival = np.add(state[4], 1, out=state[4])
        self.passed_on = state[5]  # the gain in gas survival that the brood's offspring inherit
        # As [year, age, run], if asked for: the model's own fish, before observed ones replace them.
        self.predicted = np.zeros((len(stock.years), len(stock.ages), runs if by_age else 0))
        self._ages = [
            (index, age) for index, age in enumerate(stock.ages.tolist()) if by_age or stock.is_spawned[index]
        ]

    def _returning(self, year: int, index: int, brood: int) -> Any:
        """The model's fish of one age. Next year's are the forecast's, where there is one."""
        stock = self.stock
        if brood < 0:
            return np.nan
        if stock.past and year == stock.past.next_year and np.isfinite(forecast := stock.past.forecast[index]):
            uncaught = np.exp(
                stock.ocean[index] * (1 - stock.ocean_multiple[year])
                + stock.river[index] * (1 - stock.river_multiple[year])
            )
            return forecast * uncaught * self.forecast_multiple
        return self.recruits[brood] * self.fates.returning[brood, index]

    def spawn(self, year: int, from_earlier: Array) -> Any:
        """Count the year's spawners and eggs, and return the sum of the gains that the spawners pass on."""
        stock = self.stock
        spawners = eggs = inherited = 0.0
        for index, age in self._ages:
            brood = year - age
            count = self._returning(year, index, brood)
            if self.predicted.size:
                self.predicted[year, index] = count
            if stock.is_spawned[index]:
                count = count if math.isnan(given := stock.given[year, index]) else given
                spawners = spawners + count
                eggs = eggs + count * stock.eggs_per_spawner[index]
                inherited = inherited + count * (self.passed_on[brood] if brood >= 0 else from_earlier)
        self.spawners[year] = spawners
        # Under one fish is none.
        np.minimum(eggs, stock.egg_capacity[year], out=self.eggs[year], where=self.spawners[year] >= 1)
        return inherited

    def _catch(self, shares: Array) -> Array:
        """catch(y) = Σ recruits(y - a) × share(y - a, a), over ages a."""
        total = np.zeros(self.recruits.shape)
        for index, age in enumerate(self.stock.ages):
            if shares[:, index].any():
                total[age:] += self.recruits[:-age] * shares[:-age, index, None]
                total[:age] = np.nan
        return total

    @property
    def ocean_catch(self) -> Array:
        return self._catch(self.fates.ocean_catch)

    @property
    def river_catch(self) -> Array:
        return self._catch(self.fates.river_catch)

    @property
    def settled_spawners(self) -> Array:
        """By run: the mean over the last generation, which evens out strong and weak broods."""
        return np.asarray(self.spawners[-self.stock.ages[-1] :].mean(axis=0))


def steady_multiples(stock: Stock) -> Any:
    """Of survival, as [year, 1]: average, but for what a programme's returns so far say of its broods."""
    return stock.past.survival.expected[:, None] if stock.past else 1.0


def run_model(
    stock: Stock,
    runs: int = 1,
    *,
    h2: Any = None,
    gas_survival: Any = None,
    survival_multiple: Any = None,
    forecast_multiple: Any = 1.0,
    by_age: bool = False,
) -> Broods:
    """The model of the gas bubble thesis (Tables 8 to 11). For brood year y and ages a:

        spawners(y) = Σ recruits(y - a) × share returning at a, unless they were observed
        recruits(y) = smolts(y) × gas survival(y) × other smolt survival

    A brood's gain in gas survival is the mean of what its parents pass on. `h2` may vary by run, and
    `gas_survival` and `survival_multiple` by [year, run].

    A programme's broods are as large as they were recorded to be, and gain nothing from selection before the
    present, since their smolt-to-adult return already holds any such gain.
    """
    broods, past = Broods(stock, runs, by_age=by_age, forecast_multiple=forecast_multiple), stock.past
    survival_multiple = steady_multiples(stock) if survival_multiple is None else survival_multiple
    h2 = stock.heritability if h2 is None else h2
    unselected = stock.gas_survival[:, None] if gas_survival is None else gas_survival
    other_survival = np.broadcast_to(np.minimum(1, stock.other_survival * survival_multiple), broods.eggs.shape)
    gain, has_gas_loss = np.zeros(runs), bool((unselected < 1).any())
    from_earlier = _select(stock, unselected[0], gain, h2)[1]
    for year in range(len(stock.years)):
        checkpoint()
        inherited = broods.spawn(year, from_earlier)
        if year >= (past.next_year if past else 1):
            gain = np.divide(inherited, broods.spawners[year], out=gain, where=broods.spawners[year] > 0)
        if has_gas_loss:
            broods.gas_survival[year], broods.passed_on[year] = _select(stock, unselected[year], gain, h2)
        released = past.released[year] if past else np.nan
        broods.smolts[year] = smolts_from(stock, broods.eggs[year], year) if np.isnan(released) else released
        broods.recruits[year] = broods.smolts[year] * broods.gas_survival[year] * other_survival[year]
    return broods
