"""The precision to expect from a balanced nested test, from its expected mean squares."""

import math

from core.heritability.inputs import Planner


def expected_se(plan: Planner, sires: int) -> float:
    """The standard error of the sire estimate of h2, by the delta method on the mean squares."""
    f, r, n = plan.dams_per_sire, plan.tanks, plan.fish_per_cell
    sire = plan.heritability / 4
    dam, family_tank = sire + plan.maternal_share, plan.tank_share
    within = 1 - sire - dam - family_tank
    cell = family_tank + within / n
    # Each line: a mean square's expectation, its df, and its weights in the sire variance and in the total.
    squares = [
        (cell + r * dam + r * f * sire, sires - 1, 1 / (r * f), 1 / (r * f)),
        (cell + r * dam, sires * (f - 1), -1 / (r * f), (f - 1) / (r * f)),
        (cell, (sires - 1) * (r - 1), -1 / (r * f), (r - 1) / (r * f)),
        (cell, sires * (f - 1) * (r - 1), 1 / (r * f), (r - 1) * (f - 1) / (r * f)),
        (within, sires * f * r * (n - 1), 0.0, 1 - 1 / n),
    ]
    return 4 * math.sqrt(
        sum(2 * (square * (own - sire * total)) ** 2 / df for square, df, own, total in squares if df)
    )
