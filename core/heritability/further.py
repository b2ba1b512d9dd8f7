"""A sire-dam model with its further effects: which of them it can separate, and what they do."""

from collections.abc import Mapping

import numpy as np

from core.base.frozen import frozen
from core.base.rows import Array, Factor
from core.base.wording import quoted
from core.heritability.cells import Cells
from core.heritability.design import Design, determines, levels, same_groups
from core.heritability.effects import free_name
from core.heritability.matings import component_names
from core.heritability.mixed.fixed import FixedPart
from core.heritability.mixed.layout import Layout
from core.heritability.mixed.likelihood import Optimum, p_of_term
from core.heritability.mixed.solution import Solution
from core.heritability.results import FixedEffect, RandomEffect

_PARENTS = ("sire", "dam")


@frozen(kw_only=True)
class Arranged:
    layout: Layout
    cell: Array  # of each of the layout's rows
    random: Mapping[str, Factor]  # the further random effects that are fitted
    cautions: tuple[str, ...] = ()
    overstated: tuple[str, ...] = ()


def _among_the_genes(name: str) -> str:
    return (
        f"{quoted(name)} cannot be separated from the genes, as it divides the fish by their parents. It is "
        "left out, so any effect that it has counts as inherited."
    )


def _why_not_random(name: str, codes: Array, fish: Array, rivals: Mapping[str, bool]) -> str:
    """`rivals` says, of each effect that is fitted, whether it leaves this one nothing to explain."""
    if levels(codes) == 1:
        return f"{quoted(name)} is the same for every fish, so it is left out."
    if np.bincount(codes, fish).max() <= 1:
        return (
            f"{quoted(name)} differs for every fish, so it is left out. A measurement belongs as a covariate."
        )
    if rival := next((rival for rival, is_alike in rivals.items() if is_alike), ""):
        return f"{quoted(name)} cannot be separated from {rival}, which already allows for it."
    return ""


def arrange(cells: Cells, design: Design, *, tanks_are_random: bool) -> Arranged:
    groups, names = cells.groups, component_names(design.name)
    terms = {term: codes[groups.cell] for term, codes in design.terms.items()}
    tank, cautions, overstated, factors = design.tank[groups.cell], [], [], {}
    for name, factor in groups.effects.fixed.items():
        if any(determines(factor.codes, terms[parent]) for parent in _PARENTS if parent in terms):
            overstated.append(_among_the_genes(name))
        else:
            factors[name] = factor
    wanted, random = dict(groups.effects.random), {}
    if tanks_are_random and cells.tank.names:
        wanted[free_name("Tank", wanted)], tank = cells.tank[groups.cell], np.zeros_like(tank)
    for name, factor in wanted.items():
        rivals = {"the effect of tanks": determines(tank, factor.codes)}
        rivals |= {quoted(own): determines(fixed.codes, factor.codes) for own, fixed in factors.items()}
        rivals |= {
            f"the variance for {names[term].lower()}" if term in names else quoted(term): True
            for term, codes in terms.items()
            if same_groups(codes, factor.codes)
        }
        if same_groups(factor.codes, terms["sire"]):
            overstated.append(_among_the_genes(name))
        elif reason := _why_not_random(name, factor.codes, groups.fish, rivals):
            cautions.append(reason)
        else:
            terms[name], random[name] = factor.codes, factor
    fixed = FixedPart(tank, factors, groups.effects.covariates)
    layout = Layout(
        fish=groups.fish,
        mean=groups.mean,
        within_squares=groups.within_squares,
        terms=terms,
        fixed=fixed,
        is_split=cells.split is not None,
    )
    return Arranged(
        layout=layout,
        cell=groups.cell,
        random=random,
        cautions=(*overstated, *cautions, *fixed.cautions),
        overstated=tuple(overstated),
    )


def further_effects(
    arranged: Arranged, best: Optimum, *, tested: bool
) -> tuple[tuple[FixedEffect, ...], tuple[RandomEffect, ...]]:
    """`tested` adds the slower likelihood ratio test of each random effect."""
    if not arranged.random and not arranged.layout.fixed.has_further:
        return (), ()
    solution, random = Solution(best), []
    for name, factor in arranged.random.items():
        value, se = solution.levels_of(name)
        p = p_of_term(best, name) if tested else np.nan
        random.append(RandomEffect(name=name, levels=factor.names, value=value, se=se, p=p))
    return solution.fixed_effects(), tuple(random)
