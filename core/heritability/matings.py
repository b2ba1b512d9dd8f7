"""Recognising how the parents were mated, which decides what likeness among relatives says about h2.

Half sibs share a quarter of the additive variance. Full sibs share half of it, and also a quarter of the
dominance variance and all that comes of one mother, so their h2 is an upper bound.
"""

import numpy as np

from core.base.errors import InputError, Remedy
from core.base.frozen import frozen
from core.base.rows import Array, Factor, combined, first_of_each
from core.base.wording import counted, listed, quoted
from core.heritability.cells import Cells
from core.heritability.parents import no_labels, within

ANIMAL = "animal"
FULL_SIB = "full-sib"
SIRES_WITHIN_DAMS = "sires-within-dams"
DESCRIPTIONS = {
    "nested": "Each sire was mated to dams of his own (a nested mating)",
    "factorial": "The same dams were crossed with several sires (a factorial mating)",
    SIRES_WITHIN_DAMS: "Each dam was mated to sires of her own (sires within dams)",
    FULL_SIB: "Each family is from one pair of parents (full sibs)",
    "sire-only": "Only the sires are known (half sibs)",
}
COMPONENTS = {
    "sire": "Sires",
    "dam": "Dams",
    "sire_dam": "Sires × dams",
    "sire_tank": "Sires × tanks",
    "dam_tank": "Dams × tanks",
    "residual": "Within families",
}

# Each kind of h2 is a multiple of some components' sum, over the total variance.
H2Rule = tuple[int, tuple[str, ...]]
H2_KINDS: dict[str, H2Rule] = {"sire": (4, ("sire",)), "dam": (4, ("dam",)), "combined": (2, ("sire", "dam"))}

UPPER_BOUND = (
    "These are full-sib families, so this h² is an upper bound. Brothers and sisters are also alike through "
    "their mother's eggs, early rearing and gene combinations that are not passed on (dominance), and all of "
    "that is counted as inherited. Mating each sire to two or more dams would separate them."
)
_HALF_SIBS_ASSUMED = (
    "With no dam column, each sire's offspring are taken as half sibs. If many share a mother, h² is too "
    "high. If each sire had one mate, set Matings to full-sib families."
)
_ENOUGH_CONTRASTS = 10
_FEW_SHARE = 0.2
_MOST_AFRESH_LABELS = 3  # so few labels for the sires' only mates could be each sire's "dam 1" or "dam 2"


@frozen()
class Mating:
    """The parents of each cell, with one level for each animal. Among full sibs, `sire` is the pair."""

    name: str
    sire: Factor
    dam: Factor  # no names where dams have no effect of their own
    cautions: tuple[str, ...] = ()
    overstated: tuple[str, ...] = ()  # cautions that h2 is likely too high


def h2_rules(mating: str) -> dict[str, H2Rule]:
    return {"sire": (2, ("sire",))} if mating == FULL_SIB else H2_KINDS


def component_names(mating: str) -> dict[str, str]:
    if mating == ANIMAL:
        return {"additive": "Genes (additive)", "residual": "Residual"}
    return COMPONENTS | ({"sire": "Families", "sire_tank": "Families × tanks"} if mating == FULL_SIB else {})


def compared(mating: str) -> tuple[str, str]:
    """What h2 compares, in the singular and the plural."""
    return ("family", "families") if mating == FULL_SIB else ("sire", "sires")


def are_few(extra: int, among: int) -> bool:
    """Whether so many extra groups are exceptions, too rare to estimate a variance from."""
    return extra < _ENOUGH_CONTRASTS and extra <= _FEW_SHARE * among


def crosses(sire: Factor, dam: Factor) -> Factor:
    codes = combined(sire.codes, dam.codes)
    first = first_of_each(codes)
    pairs = zip(sire[first].texts(), dam[first].texts(), strict=True)
    return Factor(codes, tuple(f"{one} × {other}" for one, other in pairs))


class _Crosses:
    """Who was mated to whom, if every label is one animal."""

    def __init__(self, sire: Factor, dam: Factor) -> None:
        self.sire, self.dam = sire, dam
        self.family = crosses(sire, dam)
        self.count = len(self.family.names)
        self.second_dams = self.count - len(sire.names)  # matings beyond each sire's first
        self.second_sires = self.count - len(dam.names)

    def mates(self, parent: Factor) -> Array:
        return np.bincount(parent.codes[first_of_each(self.family.codes)])

    def most_mated(self, parent: Factor, mate: Factor) -> tuple[str, str]:
        """That parent's label, and its mates' labels."""
        code = int(np.argmax(self.mates(parent)))
        return quoted(parent.names[code]), listed(map(quoted, mate[parent.codes == code].names), 4)

    @property
    def nearly_pairs(self) -> bool:
        return are_few(self.second_dams, self.count) and are_few(self.second_sires, self.count)


def _full_sibs(found: _Crosses, *, chosen: bool = False) -> Mating:
    shared = [
        counted(count, who)
        for who, parent in (("sire", found.sire), ("dam", found.dam))
        if (count := int(np.sum(found.mates(parent) > 1)))
    ]
    why = "As you chose" if chosen else "That is too few to tell the sires' part from the dams', so"
    caution = (
        f"By the labels, {listed(shared)} had more than one mate. {why} the {found.count} families are taken "
        "as unrelated pairs."
    )
    no_dams = no_labels(len(found.sire.codes))
    return Mating(
        FULL_SIB, found.family, no_dams, cautions=(caution,) if shared else (), overstated=(UPPER_BOUND,)
    )


def _thinly_nested(extra: int, parents: int, who: str) -> tuple[str, ...]:
    if extra >= min(_ENOUGH_CONTRASTS, parents / 2):
        return ()
    return (
        f"Most {who} had one mate, so telling the sires' part from the dams' rests on a few families, and h² "
        "is poorly known. Setting Matings to full-sib families gives a steadier upper bound.",
    )


def _dams_within_sires(found: _Crosses) -> Mating:
    dam = within(found.sire, found.dam)
    if not found.second_dams:
        return _full_sibs(_Crosses(found.sire, dam))
    return Mating("nested", found.sire, dam, _thinly_nested(found.second_dams, len(found.sire.names), "sires"))


def _sires_within_dams(found: _Crosses) -> Mating:
    sire = found.sire
    if found.second_dams:  # a label under two dams is two males
        first = first_of_each(found.family.codes)
        pairs = zip(sire[first].texts(), found.dam[first].texts(), strict=True)
        sire = Factor(found.family.codes, tuple(f"{own} (dam {mate})" for own, mate in pairs))
    if not found.second_sires:
        return _full_sibs(_Crosses(within(found.dam, found.sire), found.dam))
    if len(found.dam.names) == 1:
        caution = "All the fish have one mother. With no differences among dams, h² is a little too high."
        return Mating(SIRES_WITHIN_DAMS, sire, no_labels(len(sire.codes)), overstated=(caution,))
    caution = (
        "Each sire had one dam, so the sires' variance includes gene combinations that are not passed on "
        "(dominance), and any effect of rearing each family apart. Either would make h² too high."
    )
    thin = _thinly_nested(found.second_sires, len(found.dam.names), "dams")
    return Mating(SIRES_WITHIN_DAMS, sire, found.dam, cautions=thin, overstated=(caution,))


def _question(found: _Crosses) -> InputError:
    """Labels that recur may be one animal or several, and nothing in the table says which."""
    nested = Remedy("Different females: nested", "model.design", "nested")
    factorial = Remedy("The same females: factorial", "model.design", "factorial")
    by_dam = Remedy("Different males: sires within dams", "model.design", SIRES_WITHIN_DAMS)
    dam, sires = found.most_mated(found.dam, found.sire)
    remedies: tuple[Remedy, ...] = (nested, factorial)
    if not found.second_dams:
        text = (
            f"Each sire has one dam, and dam {dam} appears under sires {sires}. Is it the same female each "
            "time, or are the dams numbered afresh under each sire?"
        )
        remedies = (nested, Remedy("The same females: sires within dams", "model.design", SIRES_WITHIN_DAMS))
    elif are_few(found.second_sires, found.count):
        text = (
            f"Dam {dam} appears under sires {sires}, though nearly every other dam has one sire. Is it the "
            "same female (a partly factorial mating), or one label for different females (a nested mating)?"
        )
    elif are_few(found.second_dams, found.count):
        sire, dams = found.most_mated(found.sire, found.dam)
        text = (
            f"Sire {sire} appears with dams {dams}, though nearly every other sire has one dam. Is it the same "
            "male (a partly factorial mating), or one label for different males (sires within dams)?"
        )
        remedies = (by_dam, Remedy("The same male: factorial", "model.design", "factorial"))
    else:
        text = (
            f"Dam {dam} appears under several sires. Is it the same female each time (a factorial mating), or "
            "are the dams numbered afresh under each sire (a nested mating), or the sires under each dam?"
        )
        remedies = (nested, factorial, by_dam)
    return InputError(f"{text} The answer changes h².", "model.design", remedies=remedies)


def _without_dams(cells: Cells, asked: str) -> Mating:
    if cells.by_family or asked == FULL_SIB:
        unrelated = "The families are taken as unrelated. If some share a parent, add Sire and Dam columns."
        cautions = (unrelated,) if cells.by_family else ()
        return Mating(FULL_SIB, cells.sire, cells.dam, cautions=cautions, overstated=(UPPER_BOUND,))
    return Mating("sire-only", cells.sire, cells.dam, overstated=(_HALF_SIBS_ASSUMED,))


def recognise(cells: Cells, asked: str) -> Mating:
    """The mating that the labels show. `asked` is the user's word on it, or "auto"."""
    if not cells.dam.names:
        return _without_dams(cells, asked)
    found = _Crosses(cells.sire, cells.dam)
    if asked == FULL_SIB or (asked == "auto" and found.nearly_pairs):
        return _full_sibs(found, chosen=asked == FULL_SIB)
    if asked == SIRES_WITHIN_DAMS:
        return _sires_within_dams(found)
    if not found.second_sires:
        return _dams_within_sires(found)
    if not found.second_dams:
        # Sires within dams are nested too, so that answer means different females only where it could.
        could_be_afresh = len(found.dam.names) <= _MOST_AFRESH_LABELS or found.nearly_pairs
        if asked == "factorial" or not could_be_afresh:
            return _sires_within_dams(found)
    if asked == "auto":
        raise _question(found)
    return _dams_within_sires(found) if asked == "nested" else Mating("factorial", found.sire, found.dam)
