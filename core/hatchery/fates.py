"""Where each recruit ends: caught, dead, or back at the hatchery (Baranov's catch equation)."""

import numpy as np

from core.base.frozen import frozen
from core.base.rows import Array
from core.hatchery.stock import Stock


@frozen()
class Fates:
    """Shares of a brood's recruits, as [brood, age]. Over all four and all ages they sum to 1."""

    ocean_catch: Array
    river_catch: Array
    natural_deaths: Array
    returning: Array


def _split(fish: Array, fishing: Array, natural: float) -> tuple[Array, Array, Array]:
    """Caught, dead of other causes, and surviving.

    With instantaneous rates F and M, N exp(-F - M) survive, and the catch is F / (F + M) of the rest.
    """
    total = fishing + natural
    lost = fish * -np.expm1(-total)
    caught = lost * fishing / np.maximum(total, 1e-300)
    return caught, lost - caught, fish - lost


def fates(stock: Stock) -> Fates:
    """At each age come the losses at sea, then maturing, then the losses in the river.

    A programme gives one harvest rate for a fish's life at sea, which is taken as it turns for home.
    """
    broods = np.arange(len(stock.years))
    at_sea, by_age = np.ones(len(broods)), []
    for index, age in enumerate(stock.ages):
        year = np.minimum(broods + age, broods[-1])
        fishing = stock.ocean[index] * stock.ocean_multiple[year]
        if stock.past:
            homing = at_sea * stock.maturing[index]
            ocean_catch, ocean_deaths, entering = _split(homing, fishing, 0)
            at_sea = at_sea - homing
        else:
            ocean_catch, ocean_deaths, at_sea = _split(at_sea, fishing, stock.natural[index])
            entering = at_sea * stock.maturing[index]
            at_sea = at_sea - entering
        river_catch, river_deaths, returning = _split(
            entering, stock.river[index] * stock.river_multiple[year], stock.river_mortality
        )
        by_age.append((ocean_catch, river_catch, ocean_deaths + river_deaths, returning))
    return Fates(*np.transpose(by_age, (1, 2, 0)))
