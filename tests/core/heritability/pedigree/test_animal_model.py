import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.linalg import block_diag
from scipy.optimize import minimize
from scipy.stats import chi2

from core import InputError, Table
from core.base.fields import with_values
from core.base.progress import Cancelled, watched
from core.base.selection import liability_factor, selection_intensity
from core.heritability import (
    HeritabilityInputs,
    estimate_correlation,
    estimate_heritability,
    predict_breeding_values,
)
from core.heritability.inputs import Model
from core.heritability.matings import UPPER_BOUND
from core.heritability.pedigree.separation import SIBS_ALIKE
from core.project import edited, load_example, resolved
from tools import simulate
from tools.simulate_pedigree import programme

ANIMAL = Model(relatives="pedigree")


def records_of(fish, **more):
    tested = fish.is_tested
    columns = {"fish_id": fish.tags, "value": fish.value[:, 0]} | more
    data = Table.of(**{role: cells[tested].tolist() for role, cells in columns.items() if cells is not None})
    return HeritabilityInputs(data=data, pedigree=fish.pedigree())


def random_study(dense, seed, size):
    generator = np.random.default_rng(seed)
    table, tags, a = dense.pedigree(seed, size)
    fish = np.flatnonzero(generator.random(size) < 0.8)
    sex, tray = generator.permutation(len(fish)) % 2, generator.permutation(len(fish)) % 7
    weight, genes = generator.normal(size=len(fish)), np.linalg.cholesky(a) @ generator.normal(size=size)
    y = genes[fish] + generator.normal(0, 0.5, 7)[tray] + sex + weight + generator.normal(size=len(fish))
    data = Table.of(fish_id=tags[fish], value=y, fixed=sex, covariate=weight, random=tray)
    kernels = np.array([a[np.ix_(fish, fish)], tray[:, None] == tray, np.eye(len(fish))])
    fixed = np.column_stack([np.ones(len(fish)), sex, weight])
    return HeritabilityInputs(data=data, pedigree=table), (kernels, fixed, y), (tags, a, fish)


@given(st.integers(0, 10_000), st.integers(30, 110))
def test_it_agrees_with_dense_reml_on_random_pedigrees(dense, seed, size):
    inputs, (kernels, fixed, y), (tags, a, fish) = random_study(dense, seed, size)
    result, best = estimate_heritability(inputs, intervals=False), dense.reml(kernels, fixed, y)
    variances = np.array(list(result.variance.values()))
    covariance = np.tensordot(np.maximum(variances, [0, 0, 1e-4]), kernels, 1)
    assert dense.deviance(covariance, fixed, y) == approx(best.fun, abs=2e-3)
    assert variances == approx(best.x, abs=0.01)
    assert "did not settle" not in " ".join(result.cautions)

    values, p = predict_breeding_values(inputs), dense.projection(covariance, fixed)
    place, shared = [values.names.index(tag) for tag in tags], variances[0] * a[:, fish]
    errors = variances[0] * a.diagonal() - np.sum(shared @ p * shared, axis=1)
    np.testing.assert_allclose(values.inbreeding[place], a.diagonal() - 1, atol=1e-12)
    np.testing.assert_allclose(values.value[place], shared @ p @ y, atol=2e-3)
    np.testing.assert_allclose(values.se[place] ** 2, errors, atol=2e-3)
    if variances[0]:
        reliability = 1 - errors / (variances[0] * a.diagonal())
        np.testing.assert_allclose(values.accuracy[place] ** 2, reliability, atol=2e-3)
    errors = np.linalg.inv(fixed.T @ np.linalg.solve(covariance, fixed))
    effects = [own for effect in result.fixed for own in effect.estimates.values()]
    assert [own.estimate for own in effects] == approx(
        (errors @ fixed.T @ np.linalg.solve(covariance, y))[1:], abs=2e-3
    )
    assert [own.se for own in effects] == approx(np.sqrt(errors.diagonal())[1:], abs=2e-3)


def test_the_interval_the_errors_and_the_test_agree_with_dense_algebra(dense):
    inputs, (kernels, fixed, y), _ = random_study(dense, 4, 160)
    result, best = estimate_heritability(inputs), dense.reml(kernels, fixed, y)
    assert 0 < result.h2.lower < result.h2.upper < 1
    for h2 in (result.h2.lower, result.h2.upper):
        tied = kernels[1:] + h2 / (1 - h2) * kernels[0]
        assert dense.reml(tied, fixed, y).fun - best.fun == approx(3.841, abs=0.02)
    p = dense.projection(np.tensordot(best.x, kernels, 1), fixed)
    variates = kernels @ p @ y
    errors = np.sqrt(np.linalg.inv(variates @ p @ variates.T / 2).diagonal())
    assert list(result.variance_se.values()) == approx(errors, rel=1e-3)

    rise = dense.reml(kernels[[0, 2]], fixed, y).fun - best.fun
    assert result.random[0].p == approx(chi2.sf(rise, 1) / 2, rel=0.01)


def test_half_sibs_give_lmers_sire_model(data, r):
    frame = pd.read_csv(data / "r" / "nested.csv")
    result = estimate_heritability(
        HeritabilityInputs(data=Table.of(sire=frame.sire, value=frame.value), model=ANIMAL)
    )
    sire, within = r["sire_only"]
    assert list(result.variance.values()) == approx([4 * sire, within - 3 * sire], rel=1e-3)
    assert [result.h2.lower, result.h2.upper] == approx(r["sire_only_interval"], abs=2e-3)


def test_a_nested_trial_with_a_family_effect_gives_the_sire_dam_model():
    fish = simulate.challenge(1, 25, 3, 1, 10, (0.08, 0.2, 0, 0, 1))
    inputs = HeritabilityInputs(data=Table.of(**fish), model=Model(method="reml"))
    by_sires = estimate_heritability(inputs).h2
    by_pedigree = estimate_heritability(
        with_values(inputs, {"model.relatives": "pedigree", "animal.shared": "family"})
    ).h2
    assert [by_pedigree.estimate, by_pedigree.lower] == approx([by_sires.estimate, by_sires.lower], abs=1e-3)


def test_intervals_cover_the_truth():
    found = [
        estimate_heritability(records_of(programme(seed, generations=2, offspring=6))).h2 for seed in range(60)
    ]
    assert 0.87 <= np.mean([h2.lower <= 0.3 <= h2.upper for h2 in found]) <= 0.99
    assert np.mean([h2.estimate for h2 in found]) == approx(0.3, abs=0.04)


def test_untested_sibs_have_the_accuracy_that_is_claimed():
    fish = programme(1, generations=1, sires=400, dams=800, offspring=12, kept_back=2)
    values, untested = predict_breeding_values(records_of(fish)), ~fish.is_tested & (fish.family >= 0)
    predicted, true = values.value[untested], fish.breeding_value[untested, 0]
    assert np.std((predicted - true) / values.se[untested]) == approx(1, abs=0.08)
    assert np.corrcoef(predicted, true)[0, 1] == approx(values.accuracy[untested].mean(), abs=0.05)
    sibs = values.untested()
    family = values.fit.pedigree.family[untested]
    for name in ("value", "se", "accuracy"):
        assert getattr(sibs, name)[family] == approx(getattr(values, name)[untested])


def test_the_trend_follows_the_true_gain():
    fish = programme(1, generations=5, selected=True, offspring=12)
    trend = predict_breeding_values(records_of(fish)).trend()
    true = np.bincount(fish.generation, fish.breeding_value[:, 0]) / np.bincount(fish.generation)
    assert 0 < trend.slope.lower < np.polyfit(np.arange(6), true, 1)[0] < trend.slope.upper


def test_survival_is_on_the_observed_scale_and_counts_are_single_fish():
    fish = pd.DataFrame(simulate.challenge(2, 20, 2, 2, 12, (0.2, 0.2, 0, 0, 1)))
    fish["survived"] = fish.pop("value") > 5.5
    counts = fish.groupby(["sire", "dam", "tank"]).survived.agg(alive="sum", fish="size").reset_index()
    numbers = fish.rename(columns={"survived": "value"}).astype({"value": float})
    one, many, plain = (
        estimate_heritability(
            HeritabilityInputs(data=Table.of(**frame.to_dict("list")), model=ANIMAL), intervals=False
        )
        for frame in (fish, counts, numbers)
    )
    assert (one.scale, one.survival, one.design) == ("observed", approx(fish.survived.mean()), "animal")
    assert one.variance == approx(many.variance) and one.variance == approx(plain.variance)
    assert one.h2_on("liability").estimate == approx(one.h2.estimate * liability_factor(one.survival))


def test_the_hatchery_follows_the_animal_model():
    project = edited(
        load_example("pedigree"),
        {"links.heritability_to_hatchery": True, "hatchery.selection.model": "threshold"},
    )
    h2, linked = (
        estimate_heritability(project.heritability).h2_on("liability"),
        resolved(project, "hatchery").selection,
    )
    assert (linked.liability_heritability, linked.liability_se) == approx((h2.estimate, h2.se))


def test_a_tank_for_each_unrelated_family_cannot_be_told_from_the_genes():
    fish = programme(3, generations=1, sires=30, dams=30)
    result = estimate_heritability(records_of(fish, tank=fish.family), intervals=False)
    assert '"Tank" cannot be separated from the genes' in result.overstated[0]
    assert list(result.variance) == ["additive", "residual"]
    assert estimate_heritability(records_of(fish), intervals=False).overstated == (UPPER_BOUND,)
    with pytest.raises(InputError, match=r'cannot be separated.*"Fixed factor"'):
        estimate_heritability(records_of(fish, fixed=fish.family))


def test_half_sibs_separate_a_familys_tank_from_its_genes():
    fish = programme(3, sires=30, dams=90, family_share=0.15)
    assert estimate_heritability(records_of(fish), intervals=False).overstated == (SIBS_ALIKE,)
    result = estimate_heritability(records_of(fish, tank=fish.family))
    assert not result.overstated and result.random[0].p < 0.001
    assert result.h2.lower < 0.3 < result.h2.upper


def test_no_likeness_among_relatives_is_a_zero_with_an_upper_limit():
    fish = programme(4, generations=1)
    inputs = records_of(fish, value=np.arange(len(fish.sire)) % 5)
    result = estimate_heritability(inputs)
    assert result.h2.estimate == result.h2.lower == 0 < result.h2.upper and result.h2.se > 0
    assert "could be as high as" in " ".join(result.cautions)
    assert not predict_breeding_values(inputs).accuracy.any()


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"model.method": "threshold"}, "fitted by REML"),
        ({"model.survival_transform": "arcsine"}, "no arcsine"),
    ],
)
def test_a_method_that_it_cannot_follow_is_refused(settings, words):
    with pytest.raises(InputError, match=words):
        estimate_heritability(with_values(load_example("pedigree").heritability, settings))


def test_a_fit_can_be_cancelled():
    calls = []

    def watcher(done):
        calls.append(done)
        if done:
            raise Cancelled

    with watched(watcher), pytest.raises(Cancelled):
        estimate_heritability(records_of(programme(77)))
    assert len(calls) > 10


def two_traits(dense, seed, *, overlap):
    fish = programme(seed, generations=2, sires=6, dams=12, offspring=6, h2=(0.5, 0.5), correlation=0.5)
    turn = np.arange(len(fish.sire)) % 4
    has = [fish.is_tested & own for own in ((turn < 3, turn > 0) if overlap else (turn < 2, turn >= 2))]
    values = [np.where(own, fish.value[:, trait], np.nan) for trait, own in enumerate(has)]
    animal = np.concatenate([np.flatnonzero(own) for own in has])
    trait, a = np.repeat([0, 1], np.sum(has, axis=1)), dense.relationships(fish.sire, fish.dam)
    y, fixed = fish.value[animal, trait], block_diag(*(np.ones((own.sum(), 1)) for own in has))

    def deviance(first, second, genetic, first_residual, second_residual, residual):
        def spread(one, other, r):
            return (np.outer([one, other], [one, other]) * [[1, r], [r, 1]])[np.ix_(trait, trait)]

        genes = spread(first, second, genetic) * a[np.ix_(animal, animal)]
        return dense.deviance(
            genes + spread(first_residual, second_residual, residual) * (animal[:, None] == animal), fixed, y
        )

    return records_of(fish, value=values[0], second_value=values[1]), deviance


@pytest.mark.parametrize(("seed", "overlap"), [(1, True), (2, True), (3, False)])
def test_the_genetic_correlation_agrees_with_dense_reml(dense, seed, overlap):
    inputs, deviance = two_traits(dense, seed, overlap=overlap)
    found = estimate_correlation(inputs)
    limits = [(0, 3), (0, 3), (-1, 1), (0.02, 3), (0.02, 3), (-0.999, 0.999)]
    best = minimize(lambda x: deviance(*x), [0.7, 0.7, 0, 0.7, 0.7, 0], bounds=limits, method="SLSQP", tol=1e-9)
    assert found.genetic.estimate == approx(best.x[2], abs=5e-3)
    assert [found.first.variance["additive"], found.second.variance["residual"]] == approx(
        best.x[[0, 4]] ** 2, abs=5e-3
    )
    assert (found.residual is not None) == overlap
    limits[2] = (limit := min(found.genetic.lower, found.genetic.upper, key=abs),) * 2
    rise = minimize(lambda x: deviance(*x), best.x, bounds=limits, method="SLSQP", tol=1e-7).fun - best.fun
    assert rise == approx(3.841, abs=0.03) if abs(limit) < 1 else rise < 3.85


def test_a_correlation_at_its_boundary_says_so():
    fish = programme(1, correlation=-1.0, h2=(0.4, 0.4))
    found = estimate_correlation(records_of(fish, second_value=fish.value[:, 1]))
    assert (
        found.at_boundary and found.genetic.estimate == found.genetic.lower == -1 < found.genetic.upper < -0.7
    )
    assert np.isnan(found.genetic.se) and "at its boundary" in " ".join(found.cautions)


def test_the_correlated_response_is_what_selection_gives():
    fish = programme(5, generations=1, sires=400, dams=800, offspring=8, correlation=-0.6)
    found = estimate_correlation(records_of(fish, second_value=10 * fish.value[:, 1]), intervals=False)
    true = selection_intensity(0.2) * np.array([0.3, 10 * -0.6 * (0.3 * 0.4) ** 0.5])
    for response, expected in zip(found.responses(0.8), true, strict=True):
        assert abs(response.estimate - expected) < 3 * response.se < abs(expected) / 2
    assert found.responses(0.8, -1)[1].estimate == -found.responses(0.8)[1].estimate


def test_a_remembered_design_never_lends_its_records_or_its_covariate(dense):
    inputs, (kernels, fixed, y), _ = random_study(dense, 5, 120)
    for role, cells in (("value", y), ("value", y[::-1]), ("covariate", fixed[:, 2])):
        cells[:20] *= 2  # in place, so the dense model follows
        changed = inputs.data.with_cells(0, {"value": y.tolist(), "covariate": fixed[:, 2].tolist()})
        found = estimate_heritability(with_values(inputs, {"data": changed}), intervals=False)
        variances = dense.reml(kernels, fixed, y).x
        assert found.h2.estimate == approx(variances[0] / variances.sum(), abs=1e-3), role
