"""Small studies of two traits, whose best fits lie on the bounds."""

import numpy as np
import pytest
from pytest import approx
from scipy.linalg import block_diag
from scipy.optimize import minimize

from core import Table
from core.heritability import HeritabilityInputs, estimate_correlation, estimate_heritability
from core.heritability.pedigree.fit import NOT_SETTLED
from tools.simulate_pedigree import programme


def small_study(seed):
    generator = np.random.default_rng(seed)
    h2, correlation = tuple(generator.uniform(0, 0.6, 2)), generator.uniform(-1, 1)
    fish = programme(seed, generations=2, sires=4, dams=8, offspring=5, h2=h2, correlation=correlation)
    columns = {"fish_id": fish.tags, "value": fish.value[:, 0], "second_value": fish.value[:, 1]}
    cells = {role: own[fish.is_tested].tolist() for role, own in (columns | {"random": fish.family}).items()}
    return fish, HeritabilityInputs(data=Table.of(**cells), pedigree=fish.pedigree())


def dense_covariances(dense, fish):
    """The additive, family and residual matrices by REML. Written as L L', they have no bounds to stick at."""
    tested = np.flatnonzero(fish.is_tested)
    family, y = fish.family[tested], fish.value[tested].T.ravel()
    kernels = [dense.relationships(fish.sire, fish.dam)[np.ix_(tested, tested)], family[:, None] == family]
    kernels, fixed = [*kernels, np.eye(len(tested))], block_diag(*[np.ones((len(tested), 1))] * 2)

    def objective(entries):
        roots = entries.reshape(3, 2, 2)
        covariance = sum(np.kron(root @ root.T, kernel) for root, kernel in zip(roots, kernels, strict=True))
        p = dense.projection(covariance, fixed)
        along = (p - np.outer(p @ y, p @ y)).reshape(2, len(tested), 2, -1)
        slopes = [np.einsum("aibj,ij->ab", along, kernel) for kernel in kernels]
        return dense.deviance(covariance, fixed, y), (2 * np.array(slopes) @ roots).ravel()

    roots = minimize(objective, np.tile([0.5, 0, 0, 0.5], 3), jac=True).x.reshape(3, 2, 2)
    return roots @ roots.transpose(0, 2, 1)


@pytest.mark.parametrize("seed", [66, 71, 87, 115, 122, 124, 136, 141])
def test_an_effect_that_vanishes_on_the_way_does_not_stop_the_search(dense, seed):
    fish, inputs = small_study(seed)
    found, expected = estimate_correlation(inputs, intervals=False), dense_covariances(dense, fish)
    assert NOT_SETTLED not in found.cautions
    for trait, summary in enumerate((found.first, found.second)):
        assert list(summary.variance.values()) == approx(expected[:, trait, trait], abs=3e-3)


@pytest.mark.parametrize("seed", [8, 27, 48])
def test_a_heritability_near_zero_is_no_surer_for_having_a_second_trait(seed):
    inputs = small_study(seed)[1]
    joint, alone = estimate_correlation(inputs, intervals=False).first.h2, estimate_heritability(inputs).h2
    assert joint.estimate < 0.02
    assert joint.se > 0.6 * alone.se
