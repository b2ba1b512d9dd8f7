"""Which fish could be spawned."""

import numpy as np

from core.base.frozen import frozen
from core.base.rows import Array
from core.base.wording import counted
from core.heritability.pedigree.lineage import Pedigree


@frozen()
class Candidates:
    animals: Array
    rule: str  # a sentence on how they were chosen
    cautions: tuple[str, ...] = ()


def candidates_in(pedigree: Pedigree, is_dead: Array) -> Candidates:
    """Those that the pedigree marks or, if it marks none, the youngest. None that died in the trial."""
    if pedigree.marked is not None:
        dead = int(np.sum(pedigree.marked & is_dead))
        caution = f"Left out {counted(dead, 'candidate')} that died in the trial."
        rule = "The candidates are the fish that the pedigree marks."
        return Candidates(np.flatnonzero(pedigree.marked & ~is_dead), rule, (caution,) if dead else ())
    chosen, who = pedigree.is_named & ~pedigree.is_parent, "the tagged fish with no offspring"
    if (years := pedigree.year[chosen & ~np.isnan(pedigree.year)]).size:
        chosen, who = (
            chosen & (pedigree.year == years.max()),
            f"the fish of {years.max():.0f} with no offspring",
        )
    but = ", less those that died in the trial" if (chosen & is_dead).any() else ""
    rule = f"The candidates are {who}{but}. To choose others, give the pedigree a Candidate column."
    return Candidates(np.flatnonzero(chosen & ~is_dead), rule)
