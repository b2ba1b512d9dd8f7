"""The effective number of breeders, and what a hatchery does to that of the whole stock."""

from typing import Any

import numpy as np

from core.base.fields import refuse, validate
from core.base.frozen import frozen
from core.base.wording import percent
from core.hatchery_wild.inputs import HatcheryWildInputs
from core.hatchery_wild.model import Generation


@frozen(eq=True, kw_only=True)
class EffectiveSize:
    """Effective numbers of the breeders of one season."""

    whole_stock: float
    hatchery: float
    river: float
    hatchery_share: float
    cautions: tuple[str, ...]

    @property
    def best_share(self) -> float:
        """The hatchery share at which the whole stock's number peaks. At twice this, it is the river's."""
        return self.hatchery / (self.hatchery + self.river)


def effective_breeders(males: float, females: float) -> float:
    """Ne = 4 m f / (m + f)."""
    return 4 * males * females / (males + females) if males + females else 0.0


def ryman_laikre(hatchery_share: Any, *, hatchery: float, river: float) -> Any:
    """1 / Ne = x² / Nh + (1 - x)² / Nw, where x is the hatchery parents' share of the next breeders.

    Ryman and Laikre (1991).
    """
    share = np.asarray(hatchery_share, dtype=float)
    with np.errstate(divide="ignore", invalid="ignore"):
        return 1 / (
            np.where(share > 0, share**2 / hatchery, 0) + np.where(share < 1, (1 - share) ** 2 / river, 0)
        )


def projected_breeders(fish: Generation) -> float:
    """For the whole stock, with even sexes and families, so that each place's number is its count."""
    brood, in_river = float(fish.nob + fish.hob), float(fish.nos + fish.hos)
    if not brood + in_river:
        return 0.0
    return float(ryman_laikre((fish.hob + fish.hos) / (brood + in_river), hatchery=brood, river=in_river))


def effective_size(inputs: HatcheryWildInputs) -> EffectiveSize:
    """The effective breeders of the hatchery and the river from their sex ratios, and of the two together."""
    validate(inputs, "breeders")
    given, share = inputs.breeders, inputs.breeders.hatchery_share
    hatchery = given.brood_ratio * effective_breeders(given.brood_males, given.brood_females)
    river = given.river_ratio * effective_breeders(given.river_males, given.river_females)
    for place, breeders, offspring in (("hatchery", hatchery, share), ("river", river, 1 - share)):
        if offspring and not breeders:
            reason = (
                f"The {place} has no pair of breeders, "
                f"so it cannot leave {percent(offspring)} of the offspring."
            )
            raise refuse(inputs, "breeders.hatchery_share", reason)
    upper_limits = (
        "With an effective share of 1, only the sex ratio is allowed for. Uneven families make real "
        "effective numbers smaller, so read these as upper limits."
    )
    return EffectiveSize(
        whole_stock=float(ryman_laikre(share, hatchery=hatchery, river=river)),
        hatchery=hatchery,
        river=river,
        hatchery_share=share,
        cautions=(upper_limits,) if 1 in (given.brood_ratio, given.river_ratio) else (),
    )
