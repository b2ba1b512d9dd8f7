"""Best linear unbiased predictions (Henderson 1975), and how far each cell lies from its prediction."""

import numpy as np

from core.base.estimate import Z_95
from core.base.frozen import frozen
from core.base.rows import Array, Factor, first_of_each
from core.base.wording import listed
from core.heritability.cells import Cells
from core.heritability.estimate import Prepared
from core.heritability.matings import FULL_SIB, crosses
from core.heritability.mixed.likelihood import Optimum
from core.heritability.mixed.solution import Solution

ODD_CELL_Z = 3.0
_GROUPS_PER_ODD_ONE = 370  # 0.27% of a normal distribution lies beyond ODD_CELL_Z


@frozen(kw_only=True)
class Ranking:
    """Deviations from the mean of all fish, highest first."""

    who: str
    what: str
    names: tuple[str, ...]
    value: Array
    se: Array
    fish: Array

    @property
    def lower(self) -> Array:
        return self.value - Z_95 * self.se

    @property
    def upper(self) -> Array:
        return self.value + Z_95 * self.se


@frozen(kw_only=True)
class Predictions:
    sires: Ranking | None  # twice each sire's effect on his offspring; not known among full sibs
    families: Ranking | None  # the sire's and the dam's effects together
    expected: Array  # for each cell, from all the other cells
    z: Array  # its observed value less that, in standard errors
    cautions: tuple[str, ...]

    @property
    def rankings(self) -> tuple[Ranking, ...]:
        """The one to breed by comes first."""
        return tuple(ranking for ranking in (self.sires, self.families) if ranking)

    @property
    def odd(self) -> Array:
        return np.abs(self.z) > ODD_CELL_Z


def _ranking(group: Factor, value: Array, se: Array, *, fish: Array, who: str, what: str) -> Ranking:
    first = first_of_each(group.codes)
    order = np.argsort(-value[first], kind="stable")
    return Ranking(
        who=who,
        what=what,
        names=tuple(group.names[code] for code in order),
        value=value[first][order],
        se=se[first][order],
        fish=np.bincount(group.codes, fish)[order],
    )


def _odd_cautions(cells: Cells, z: Array) -> tuple[str, ...]:
    odd = np.array(cells.names())[np.abs(z) > ODD_CELL_Z]
    if not len(odd):
        return ()
    return (
        f"Check the records of {listed((f'({name})' for name in odd), 3)}: the result is far from what "
        f"relatives and other tanks suggest (over {ODD_CELL_Z:g} standard errors). That happens by chance to "
        f"about 1 group in {_GROUPS_PER_ODD_ONE}, and this test has {len(z):,}.",
    )


def predict(prepared: Prepared, best: Optimum) -> Predictions:
    cells = prepared.cells
    solved, cell = Solution(best), prepared.arranged.cell
    first = first_of_each(cell)
    effect, se = (part[first] for part in solved.effects("sire"))
    sires = families = None
    if prepared.design.name == FULL_SIB:  # offspring average their parents' breeding values
        families = _ranking(cells.sire, effect, se, fish=cells.fish, who="Family", what="Breeding value")
    else:
        sires = _ranking(cells.sire, 2 * effect, 2 * se, fish=cells.fish, who="Sire", what="Breeding value")
    if "dam" in best.terms:
        effect, se = (part[first] for part in solved.effects("sire", "dam"))
        family = crosses(cells.sire, cells.dam)
        families = _ranking(family, effect, se, fish=cells.fish, who="Family", what="Expected performance")
    expected, z = solved.left_out(cell, prepared.design.terms, prepared.design.tank)
    return Predictions(
        sires=sires,
        families=families,
        expected=expected,
        z=z,
        cautions=(*cells.cautions, *prepared.design.cautions, *_odd_cautions(cells, z)),
    )
