"""Which variances a pedigree and its records can tell apart, and what else may be counted as inherited."""

import numpy as np

from core.base.errors import InputError
from core.base.frozen import frozen
from core.base.rows import Array, Factor, combined, first_of_each
from core.base.wording import listed, quoted
from core.heritability.matings import UPPER_BOUND
from core.heritability.pedigree.likelihood import Information
from core.heritability.pedigree.lineage import UNKNOWN, Pedigree
from core.heritability.pedigree.search import RESIDUAL
from core.heritability.pedigree.terms import ADDITIVE, Terms

SIBS_ALIKE = (
    "Full sibs are also alike through their mother's eggs and early rearing, which this model counts as "
    'inherited, so h² may be too high. To test that, fit "Shared early life".'
)
_NOTHING_LEFT = 1e-6  # of a variance's information, after the others
_ENTANGLED = 0.9  # a correlation between two estimates
_LARGE_FAMILY = 5
_MANY_ALONE = 0.05


@frozen(eq=True)
class Inseparable:
    name: str
    caution: str
    from_genes: bool


def _share_left(curvature: Array, index: int, others: list[int]) -> float:
    shared = curvature[others, index]
    return float(
        1 - shared @ np.linalg.solve(curvature[np.ix_(others, others)], shared) / curvature[index, index]
    )


def first_inseparable(probe: Information, terms: Terms) -> Inseparable | None:
    """The first random effect that the additive, the residual and earlier ones leave no information on.

    The average information is singular exactly when one covariance matrix is a mix of the others.
    """
    names = [own.component for own in probe.parameters]
    curvature, additive, residual = probe.curvature, names.index(ADDITIVE), names.index(RESIDUAL)
    is_absorbed = curvature.diagonal() < 1e-10 * curvature[residual, residual]
    if is_absorbed[additive] or _share_left(curvature, additive, [residual]) < _NOTHING_LEFT:
        fixed = (
            f" that {listed(map(quoted, terms.factors), last='or')} does not explain" if terms.factors else ""
        )
        raise InputError(
            "The genes cannot be separated from chance: "
            f"the fish with records have no differences in kinship{fixed}. "
            "Heritability needs relatives, in several families.",
            "data",
        )
    kept = [residual, additive]
    for name in terms.random:
        index, named = names.index(name), quoted(name)
        if is_absorbed[index]:
            return Inseparable(
                name, f"{named} cannot be separated from the fixed effects, so it is left out.", False
            )
        if _share_left(curvature, index, kept) >= _NOTHING_LEFT:
            kept.append(index)
        elif _share_left(curvature, index, [residual]) < _NOTHING_LEFT:
            return Inseparable(name, f"{named} differs for every fish, so it is left out.", False)
        elif _share_left(curvature, index, [own for own in kept if own != additive]) < _NOTHING_LEFT:
            return Inseparable(
                name, f"{named} groups the fish as another random effect does, and is left out.", False
            )
        else:
            caution = (
                f"{named} cannot be separated from the genes: its groups are the families, "
                "which have no relatives "
                "elsewhere. It is left out, so its effect counts as inherited and h² may be far too high."
            )
            return Inseparable(name, caution, True)
    return None


def entangled(probe: Information) -> tuple[str, ...]:
    """Cautions for the random effects that can only just be told from the additive one."""
    covariance, names = np.linalg.inv(probe.curvature), [own.component for own in probe.parameters]
    errors, additive = np.sqrt(covariance.diagonal()), names.index(ADDITIVE)
    return tuple(
        f"{quoted(name)} can hardly be separated from the genes, "
        "as few relatives lie in different groups of it. "
        "Go by the interval of h², not by its estimate."
        for index, name in enumerate(names)
        if name not in (ADDITIVE, RESIDUAL)
        and covariance[index, additive] < -_ENTANGLED * errors[index] * errors[additive]
    )


def _share_in_one_family(factor: Factor, family: Array) -> float:
    """Of the factor's levels, the share that hold a single family."""
    return float(np.mean(np.bincount(factor.codes[first_of_each(combined(factor.codes, family))]) == 1))


def _keeps_sibs_together(factor: Factor, family: Array) -> bool:
    """Whether it is like a family, a mother or a rearing tank: about one level a family, and many levels."""
    families = len(np.unique(family))
    return combined(factor.codes, family).max() < 3 * families and len(factor.names) >= families / 3


def _are_unrelated_pairs(pedigree: Pedigree, animal: Array) -> bool:
    members = pedigree.one_of_each_family[np.unique(pedigree.family[animal])]
    parents = np.concatenate([pedigree.sire[members], pedigree.dam[members]])
    is_alone = (pedigree.generation[parents] == 0) & ~np.isin(parents, animal)
    return bool(is_alone.all()) and len(np.unique(parents)) == len(parents)


def design_cautions(terms: Terms, pedigree: Pedigree) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """Those that say h2 is likely too high, and the others."""
    animal = terms.trait.animal
    has_family = pedigree.family[animal] != UNKNOWN
    if not has_family.any():
        if (pedigree.dam[animal] != UNKNOWN).any():
            return ("No sire is known, so all that a mother gives besides her genes counts as inherited.",), ()
        return (
            "With no dam known, each sire's offspring are half sibs. If many share a mother, h² is too high.",
        ), ()
    family = pedigree.family[animal][has_family]
    cautions = [
        f"The fixed factor {quoted(name)} cannot be separated from the genes, "
        "as most of its levels hold one family. "
        "It takes away the differences among families. Make it a random effect."
        for name, factor in terms.factors.items()
        if has_family.mean() > 0.5 and _share_in_one_family(factor[has_family], family) > 0.5
    ]
    if _are_unrelated_pairs(pedigree, animal[has_family]) and has_family.mean() > 0.9:
        return (UPPER_BOUND,), tuple(cautions)
    is_allowed_for = any(_keeps_sibs_together(factor[has_family], family) for factor in terms.random.values())
    if np.median(np.bincount(family)[family]) >= _LARGE_FAMILY and not is_allowed_for:
        return (SIBS_ALIKE,), tuple(cautions)
    return (), tuple(cautions)


def without_relatives(terms: Terms, pedigree: Pedigree) -> tuple[str, ...]:
    animal = terms.trait.animal
    alone = int(np.sum((pedigree.generation[animal] == 0) & ~pedigree.is_parent[animal]))
    if alone < _MANY_ALONE * len(animal):
        return ()
    return (
        f"{alone:,} of the {len(animal):,} fish with records have no known relative, "
        "and are taken to have none.",
    )
