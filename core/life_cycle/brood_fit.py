"""How well bands, and a Ricker curve, describe a brood table."""

from itertools import pairwise

import numpy as np

from core.base.frozen import frozen
from core.base.rows import Array
from core.life_cycle.broods import Broods, read_broods, role_of, with_fitted_bands
from core.life_cycle.chain import Chain
from core.life_cycle.inputs import LifeCycleInputs
from core.life_cycle.outlook import STILL_RISING, RunOutlook, modelled
from core.life_cycle.ricker import Ricker, fit_ricker


@frozen(kw_only=True)
class Observations:
    """The broods that were counted at both ends of one stage."""

    years: Array
    source: Array
    product: Array
    inside: int  # how many lie within the stage's band


@frozen(kw_only=True)
class BroodFit:
    broods: Broods
    chain: Chain  # of the fitted bands
    outlook: RunOutlook
    seen: dict[str, Observations]  # by stage
    inside: int  # broods whose recruits lie within the chain's 90% range
    ricker: Ricker
    cautions: tuple[str, ...]


def observations(inputs: LifeCycleInputs, chain: Chain) -> dict[str, Observations]:
    """For each stage that the brood table measures at both ends."""
    broods, found = read_broods(inputs), {}
    roles = ["spawners", *(role_of(stage.band.name) for stage in chain.stages[:-1]), "recruits"]
    for stage, (source, product) in zip(chain.stages, pairwise(roles), strict=True):
        if source and product and len(rows := broods.pairs(source, product)):
            lower, _, upper = stage.band.at(rows[source])
            found[stage.band.name] = Observations(
                years=rows["year"],
                source=rows[source],
                product=rows[product],
                inside=int(np.sum((lower <= rows[product]) & (rows[product] <= upper))),
            )
    return found


def _inside_range(chain: Chain, broods: Broods) -> int:
    runs, recruits = chain.returns_from(broods.complete["spawners"]), broods.complete["recruits"]
    low, high = chain.returns.quantile(runs, 0.05), chain.returns.quantile(runs, 0.95)
    return int(np.sum((low <= recruits) & (recruits <= high)))


def fit_broods(inputs: LifeCycleInputs) -> BroodFit:
    """No pollution or gas is added, as the records already hold their own losses."""
    broods = read_broods(inputs)
    fitted = with_fitted_bands(LifeCycleInputs(grid=inputs.grid, fitting=inputs.fitting, broods=inputs.broods))
    chain, outlook = modelled(fitted)
    ricker = fit_ricker(broods.complete["spawners"], broods.complete["recruits"])
    rising = (STILL_RISING,) if outlook.catch_still_rising else ()
    return BroodFit(
        broods=broods,
        chain=chain,
        outlook=outlook,
        seen=observations(fitted, chain),
        inside=_inside_range(chain, broods),
        ricker=ricker,
        cautions=(*broods.cautions, *rising, *ricker.cautions),
    )
