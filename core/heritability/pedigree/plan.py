"""A mating plan: the parents to use, and who to pair with whom."""

import numpy as np

from core.base.errors import NoData
from core.base.estimate import Estimate
from core.base.fields import refuse, validate
from core.base.frozen import frozen
from core.base.rows import Array
from core.base.wording import counted, percent
from core.heritability.inputs import HeritabilityInputs, has_only_a_pedigree
from core.heritability.pedigree.candidates import Candidates, candidates_in
from core.heritability.pedigree.contributions import Choice, Pool, frontier
from core.heritability.pedigree.inputs import USUAL_DAMS, USUAL_SIRES
from core.heritability.pedigree.lineage import FEMALE, MALE, UNKNOWN, Pedigree
from core.heritability.pedigree.pairing import least_kinship_pairs, reserve_sires
from core.heritability.pedigree.table import read_pedigree
from core.heritability.pedigree.values import BreedingValues, predict_breeding_values

_SHORTLIST = 1_000  # of each sex
_COUSINS = 0.0625  # their kinship


@frozen(kw_only=True)
class MatingPlan:
    """An entry for each mating. `kinship` is the pair's, and so its offspring's inbreeding."""

    sires: tuple[str, ...]
    dams: tuple[str, ...]
    reserves: tuple[str, ...]  # a male to use if the planned one is not ripe
    kinship: Array
    reserve_kinship: Array
    gain: Estimate | None  # of the offspring over the average candidate
    inbreeding_rate: float  # the rise in mean kinship, as a share of what is left to lose
    random_kinship: float  # of the same parents, paired at random
    frontier_rates: Array  # of other choices of parents
    frontier_gains: Array
    pedigree: Pedigree
    parents: Array  # their places in the pedigree, males first
    matings: Array  # of each
    values: BreedingValues | None  # None if there are no records
    candidates: Candidates
    cautions: tuple[str, ...]


def _by_sex(pedigree: Pedigree, candidates: Candidates) -> tuple[Array, Array]:
    males, females = (candidates.animals[pedigree.sex[candidates.animals] == sex] for sex in (MALE, FEMALE))
    if not len(males) or not len(females):
        raise NoData(
            "A mating plan needs tagged candidates of both sexes, "
            f"and there are {counted(len(males), 'male')} and "
            f"{counted(len(females), 'female')} among {len(candidates.animals):,}. "
            "Give the pedigree a Sex column, "
            "with M and F. If it is in your records, import them again with that column as a "
            f"Fixed factor. {candidates.rule}",
            "pedigree",
        )
    return males, females


def _number_wanted(inputs: HeritabilityInputs, name: str, *, available: int, usual: int) -> int:
    wanted: int | None = getattr(inputs.spawning, name)
    if wanted and wanted > available:
        raise refuse(
            inputs,
            f"spawning.{name}",
            f"Only {counted(available, 'candidate is', 'candidates are')} of this sex.",
        )
    return wanted or (available if available <= 2 * usual else usual)


def _matings(inputs: HeritabilityInputs, males: int, females: int) -> tuple[Array, Array]:
    """For each male's place and each female's, shared out as evenly as they can be."""
    sires = _number_wanted(inputs, "sires", available=males, usual=USUAL_SIRES)
    dams = _number_wanted(inputs, "dams", available=females, usual=USUAL_DAMS)
    if (mates := inputs.spawning.mates) > min(sires, dams):
        raise refuse(
            inputs, "spawning.mates", f"The scarcer sex has only {counted(min(sires, dams), 'parent')}."
        )
    total = mates * max(sires, dams)
    return total // sires + (np.arange(sires) < total % sires), total // dams + (np.arange(dams) < total % dams)


def _shortlist(animals: Array, merit: Array, family: Array) -> Array:
    """The best of all, and then each family's best, its second best, and so on."""
    ranked = animals[np.argsort(-merit[animals], kind="stable")]
    if len(ranked) <= _SHORTLIST:
        return ranked
    order = np.argsort(family[ranked], kind="stable")
    turn = np.empty(len(ranked), dtype=int)
    turn[order] = np.arange(len(ranked)) - np.searchsorted(family[ranked][order], family[ranked][order])
    turn[(family[ranked] == UNKNOWN) | (np.arange(len(ranked)) < _SHORTLIST // 2)] = 0
    return ranked[np.sort(np.argsort(turn, kind="stable")[:_SHORTLIST])]


@frozen(kw_only=True)
class _Selected:
    sires: Array
    dams: Array
    sire_matings: Array
    dam_matings: Array
    kinships: Array  # [sire, dam]
    rate: float
    rates: Array  # along the frontier
    merits: Array


def _select(
    inputs: HeritabilityInputs, pedigree: Pedigree, sexes: tuple[Array, Array], merit: Array
) -> _Selected:
    matings = _matings(inputs, *map(len, sexes))
    listed = np.concatenate([_shortlist(animals, merit, pedigree.family) for animals in sexes])
    pool = Pool(
        merit=merit[listed],
        kinships=pedigree.kinships(listed),
        sex=pedigree.sex[listed],
        place_sex=np.repeat([MALE, FEMALE], [len(own) for own in matings]),
        place_share=np.concatenate(matings) / (2 * matings[0].sum()),
    )
    present = pedigree.mean_kinship(np.concatenate(sexes))
    most = present + inputs.spawning.most_inbreeding * (1 - present)
    choices = frontier(pool, most)
    chosen: Choice = next(
        (choice for choice in reversed(choices) if choice.kinship <= most + 1e-12), choices[0]
    )
    sires, dams = np.split(chosen.parents, [len(matings[0])])
    return _Selected(
        sires=listed[sires],
        dams=listed[dams],
        sire_matings=matings[0],
        dam_matings=matings[1],
        kinships=pool.kinships[np.ix_(sires, dams)],
        rate=(chosen.kinship - present) / (1 - present),
        rates=(np.array([choice.kinship for choice in choices]) - present) / (1 - present),
        merits=np.array([choice.merit for choice in choices]),
    )


def _cautions(selected: _Selected, kinship: Array, *, limit: float, unsexed: int) -> list[str]:
    cautions = [f"Left out {counted(unsexed, 'candidate')} of unknown sex."] if unsexed else []
    if selected.rate > limit + 1e-9:
        cautions.append(
            "No choice of so few parents was found that keeps the rise in inbreeding within "
            f"{percent(limit)}. This "
            f"is the lowest, {percent(selected.rate, 2)}. Spawn more fish, from more families."
        )
    if close := int(np.sum(kinship >= _COUSINS)):
        cautions.append(
            f"{counted(close, 'pair is', 'pairs are')} as closely related as first cousins, or more. "
            "No pairing of "
            "these parents has less kinship in all."
        )
    return cautions


def _evaluated(inputs: HeritabilityInputs) -> tuple[Pedigree, Candidates, BreedingValues | None]:
    if has_only_a_pedigree(inputs):
        pedigree = read_pedigree(inputs).pedigree
        return pedigree, candidates_in(pedigree, np.zeros(len(pedigree), dtype=bool)), None
    values = predict_breeding_values(inputs)
    return values.fit.pedigree, values.candidates, values


def plan_matings(inputs: HeritabilityInputs) -> MatingPlan:
    """The candidates of the best breeding values within a limit on inbreeding, paired for the least kinship.

    The rate of inbreeding is (c'Kc - k) / (1 - k), where c holds the parents' contributions, K their kinships,
    and k is the mean kinship between two candidates. With no records, the plan goes by kinship alone.
    """
    validate(inputs, "selection.goal", "spawning")
    pedigree, candidates, values = _evaluated(inputs)
    sexes, sign = _by_sex(pedigree, candidates), inputs.selection.sign
    selected = _select(inputs, pedigree, sexes, sign * values.value if values else np.zeros(len(pedigree)))
    rows, columns = least_kinship_pairs(selected.kinships, selected.sire_matings, selected.dam_matings)
    order = np.lexsort((selected.sires[rows], selected.dams[columns]))  # the females, in the pedigree's order
    rows, columns = rows[order], columns[order]
    sires, dams, kinship = selected.sires[rows], selected.dams[columns], selected.kinships[rows, columns]
    reserve = reserve_sires(selected.kinships, rows, columns)
    used = np.bincount(np.concatenate([sires, dams]), minlength=len(pedigree)) / (2 * len(sires))
    average = sum(np.bincount(animals, minlength=len(pedigree)) / (2 * len(animals)) for animals in sexes)
    unsexed = len(candidates.animals) - sum(map(len, sexes))
    own = _cautions(selected, kinship, limit=inputs.spawning.most_inbreeding, unsexed=unsexed)
    return MatingPlan(
        sires=tuple(pedigree.names_of(sires)),
        dams=tuple(pedigree.names_of(dams)),
        reserves=tuple(pedigree.names_of(np.append(selected.sires, UNKNOWN)[reserve])),
        kinship=kinship,
        reserve_kinship=np.where(reserve < 0, np.nan, selected.kinships[reserve, columns]),
        gain=values.contrast(used - average) if values else None,
        inbreeding_rate=selected.rate,
        random_kinship=float(selected.sire_matings @ selected.kinships @ selected.dam_matings)
        / len(sires) ** 2,
        frontier_rates=selected.rates,
        frontier_gains=sign * selected.merits - (float(np.dot(average, values.value)) if values else 0),
        pedigree=pedigree,
        parents=np.concatenate([selected.sires, selected.dams]),
        matings=np.concatenate([selected.sire_matings, selected.dam_matings]),
        values=values,
        candidates=candidates,
        cautions=(*own, *(values.cautions if values else pedigree.cautions)),
    )
