from collections import Counter
from itertools import combinations, permutations, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from core import InputError, Table
from core.base.fields import with_values
from core.heritability import HeritabilityInputs, plan_matings, predict_breeding_values
from core.heritability.pedigree.contributions import Pool, frontier
from core.heritability.pedigree.inputs import Spawning
from core.heritability.pedigree.pairing import least_kinship_pairs
from core.project import load_example
from tools.simulate_pedigree import programme


@given(st.integers(0, 10_000))
def test_no_other_pairing_has_less_kinship(seed):
    kinships, matings = np.random.default_rng(seed).random((3, 5)), np.array([2, 2, 1])
    pairs = least_kinship_pairs(kinships, matings, np.ones(5, dtype=int))
    assert kinships[pairs].sum() == approx(
        min(kinships[sires, range(5)].sum() for sires in permutations([0, 0, 1, 1, 2]))
    )
    # With two mates for each female, what is chosen is the male that each does without.
    pairs = least_kinship_pairs(kinships, 5 - matings, np.full(5, 2))
    most = max(kinships[sires, range(5)].sum() for sires in permutations([0, 0, 1, 1, 2]))
    assert len(set(zip(*pairs, strict=True))) == 10 and kinships[pairs].sum() == approx(kinships.sum() - most)


def test_the_frontier_is_close_to_the_best_of_every_choice(dense):
    shortfalls = []
    for seed in range(15):
        kinships, merit = (
            dense.pedigree(seed, 50)[2][-14:, -14:] / 2,
            np.random.default_rng(seed).normal(size=14),
        )
        pool = Pool(
            merit=merit,
            kinships=kinships,
            sex=np.arange(14) // 7,
            place_sex=np.repeat([0, 1], 3),
            place_share=np.full(6, 1 / 6),
        )
        every = np.array(
            [[*one, *other] for one, other in product(combinations(range(7), 3), combinations(range(7, 14), 3))]
        )
        kinship, gain = (
            kinships[every[:, :, None], every[:, None, :]].mean(axis=(1, 2)),
            merit[every].mean(axis=1),
        )
        found = frontier(pool, np.median(kinship))
        assert found[-1].merit == approx(gain.max())
        shortfalls += [gain[kinship <= choice.kinship + 1e-12].max() - choice.merit for choice in found]
    assert np.mean(shortfalls) < 0.01


@pytest.fixture(scope="module")
def fish():
    return programme(1, sires=12, dams=24, offspring=12, kept_back=4, selected=True)


@pytest.fixture(scope="module")
def study(fish):
    return HeritabilityInputs(
        data=Table.of(fish_id=fish.tags[fish.is_tested], value=fish.value[fish.is_tested, 0]),
        pedigree=fish.pedigree(candidate=((fish.generation == 3) & ~fish.is_tested).tolist()),
        spawning=Spawning(sires=9, dams=20, most_inbreeding=0.025),
    )


def test_the_plans_figures_agree_with_the_tabular_method(dense, fish, study):
    plan, kinships = plan_matings(study), dense.relationships(fish.sire, fish.dam) / 2
    sires, dams, reserves = (
        [int(tag[1:]) - 1 for tag in tags] for tags in (plan.sires, plan.dams, plan.reserves)
    )
    assert (
        fish.is_male[sires + reserves].all()
        and not fish.is_male[dams].any()
        and not fish.is_tested[sires + dams].any()
    )
    assert sorted(Counter(sires).values()) == [2] * 7 + [3] * 2 and len(set(dams)) == 20
    assert plan.kinship == approx(kinships[sires, dams]) and plan.reserve_kinship == approx(
        kinships[reserves, dams]
    )
    assert plan.kinship.mean() < plan.random_kinship == approx(kinships[np.ix_(sires, dams)].mean())
    candidates = plan.candidates.animals
    present = kinships[np.ix_(candidates, candidates)][~np.eye(len(candidates), dtype=bool)].mean()
    rate = (kinships[np.ix_(sires + dams, sires + dams)].mean() - present) / (1 - present)
    assert 0.015 < plan.inbreeding_rate == approx(rate) and rate <= 0.025
    assert plan.gain.estimate == approx(
        plan.values.value[sires + dams].mean() - plan.values.value[candidates].mean()
    )


def test_a_looser_limit_buys_gain_and_the_goal_sets_its_direction(study):
    strict, loose = (
        plan_matings(with_values(study, {"spawning.most_inbreeding": most})) for most in (0.0, 1.0)
    )
    assert strict.gain.estimate < plan_matings(study).gain.estimate < loose.gain.estimate
    assert "Spawn more fish" in strict.cautions[0]
    assert plan_matings(with_values(study, {"selection.goal": "lower"})).gain.upper < 0


def test_with_no_records_the_chosen_fish_are_all_paired_by_kinship():
    rows = [(f"{family}{sex}", f"s{family}", f"d{family}", sex) for family in "ABC" for sex in "MF"]
    inputs = HeritabilityInputs(
        pedigree=Table.of_rows(("animal", "sire", "dam", "sex"), rows), spawning=Spawning(mates=2)
    )
    plan = plan_matings(inputs)
    assert {sire[0] + dam[0] for sire, dam in zip(plan.sires, plan.dams, strict=True)} == set(
        map("".join, permutations("ABC", 2))
    )
    assert plan.gain is None and not plan.kinship.any()


def test_a_fish_that_died_in_the_challenge_is_never_spawned(fish):
    survived = fish.value[:, 0] > 0
    inputs = HeritabilityInputs(
        data=Table.of(fish_id=fish.tags[fish.is_tested], survived=survived[fish.is_tested].tolist()),
        pedigree=fish.pedigree(candidate=(fish.generation == 3).tolist()),
    )
    plan = plan_matings(with_values(inputs, {"selection.goal": "lower"}))
    assert (survived | ~fish.is_tested)[plan.parents].all()
    assert "that died in the trial" in " ".join(plan.cautions)


def test_what_the_candidates_cannot_supply_is_refused(study):
    for change, words in (
        ({"spawning.sires": 400}, "Only 48 candidates"),
        ({"spawning.mates": 10}, "only 9 parents"),
        ({"pedigree": study.pedigree.with_roles(["animal", "sire", "dam", "candidate"])}, "Sex column"),
    ):
        with pytest.raises(InputError, match=words):
            plan_matings(with_values(study, change))


def test_rounding_does_not_rank_sibs_with_the_same_record():
    value = predict_breeding_values(load_example("tour").heritability).value
    steps = np.diff(np.sort(value))
    assert (steps == 0).sum() > 500
    assert steps[steps > 0].min() > 1e-12 * value.std()
