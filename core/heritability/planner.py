"""The precision to expect from a balanced test, from its expected mean squares."""

import math
from typing import NamedTuple

from msgspec.structs import replace

from core.base.frozen import frozen
from core.heritability.inputs import Planner
from core.heritability.matings import UPPER_BOUND

_DETECTABLE_IN_SE = 2.8  # 1.96 + 0.84: found four times in five by a two-sided 5% test


@frozen(eq=True)
class Precision:
    fish: int
    se: float
    cautions: tuple[str, ...]


class _Square(NamedTuple):
    """A mean square, and its weights in the variance that gives h2 and in the total variance."""

    expected: float
    df: float
    in_own: float
    in_total: float


def expected_se(plan: Planner, sires: int) -> float:
    """The standard error of the sire estimate of h2, by the delta method.

    A mean square MS has variance 2 MS^2 / df. With the total variance 1, the sire variance s = sum(a MS) and
    the total sum(b MS), SE = 4 sqrt(sum(2 MS^2 (a - s b)^2 / df)).
    """
    if plan.dams_per_sire == 1:
        return _se_of_pairs(plan, sires)
    f, r, n = plan.dams_per_sire, plan.tanks, plan.fish_per_cell
    sire = plan.heritability / 4
    dam = sire + plan.maternal_share
    within = 1 - sire - dam - plan.tank_share
    cell = plan.tank_share + within / n
    unit = 1 / (r * f)
    squares = (
        _Square(cell + r * dam + r * f * sire, df=sires - 1, in_own=unit, in_total=unit),
        _Square(cell + r * dam, df=sires * (f - 1), in_own=-unit, in_total=(f - 1) * unit),
        _Square(cell, df=(sires - 1) * (r - 1), in_own=-unit, in_total=(r - 1) * unit),
        _Square(cell, df=sires * (f - 1) * (r - 1), in_own=unit, in_total=(r - 1) * (f - 1) * unit),
        _Square(within, df=sires * f * r * (n - 1), in_own=0, in_total=1 - 1 / n),
    )
    return 4 * _se_of_share(sire, squares)


def _se_of_pairs(plan: Planner, families: int) -> float:
    """The same for full sibs, whose h2 is twice the families' share."""
    r, n = plan.tanks, plan.fish_per_cell
    family = plan.heritability / 2 + plan.maternal_share
    within = 1 - family - plan.tank_share
    cell = plan.tank_share + within / n
    # In one tank, families are tested against their own fish, and take in the family x tank variance.
    squares = (
        _Square(cell + r * family, df=families - 1, in_own=1 / r, in_total=1 / r),
        _Square(cell, df=(families - 1) * (r - 1), in_own=-1 / r, in_total=(r - 1) / r),
        _Square(within, df=families * r * (n - 1), in_own=-1 / n if r == 1 else 0, in_total=1 - 1 / n),
    )
    return 2 * _se_of_share(family + plan.tank_share if r == 1 else family, squares)


def _se_of_share(share: float, squares: tuple[_Square, ...]) -> float:
    return math.sqrt(
        sum(2 * (s.expected * (s.in_own - share * s.in_total)) ** 2 / s.df for s in squares if s.df)
    )


def precision(plan: Planner) -> Precision:
    se = expected_se(plan, plan.sires)
    cautions = [UPPER_BOUND] if plan.dams_per_sire == 1 else []
    if plan.heritability < _DETECTABLE_IN_SE * se:
        cautions.append("This test is too small to be sure of detecting an h² as low as the one you expect.")
    return Precision(plan.sires * plan.dams_per_sire * plan.tanks * plan.fish_per_cell, se, tuple(cautions))


def doublings(plan: Planner) -> dict[str, Planner]:
    """The four ways to test twice as many fish, by what is doubled."""
    return {
        "sires": replace(plan, sires=2 * plan.sires),
        "dams": replace(plan, dams_per_sire=2 * plan.dams_per_sire),
        "tanks": replace(plan, tanks=2 * plan.tanks),
        "fish per family": replace(plan, fish_per_cell=2 * plan.fish_per_cell),
    }
