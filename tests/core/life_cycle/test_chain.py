import numpy as np
import pytest
from pytest import approx
from scipy.stats import truncnorm

from core.base.fields import with_values
from core.life_cycle import LifeCycleInputs
from core.life_cycle.band import spread_over
from core.life_cycle.chain import read_chain
from core.life_cycle.pages.pollution import PAGE
from core.life_cycle.risk import runs_through


def by_scipy(edge, lower, middle, upper, bound_sd):
    reach = upper - middle if edge > middle else middle - lower
    if not reach:
        return float(edge > middle)
    return truncnorm.cdf(bound_sd * (edge - middle) / reach, -bound_sd, bound_sd)


def test_a_band_is_two_halves_of_truncated_normals():
    """Whole numbers make halves of no width, and bounds that fall on edges or beyond them all."""
    bands, edges = np.sort(np.random.default_rng(1).integers(0, 9, (60, 3))).astype(float), np.arange(2.0, 7)
    expected = [[by_scipy(edge, *band, 1.5) for edge in edges] for band in bands]
    chances, widths = spread_over(edges, *bands.T, 1.5)
    assert chances.cumsum(axis=1) == approx(np.column_stack([expected, np.ones(60)]), abs=1e-12)
    assert widths.tolist() == np.count_nonzero(chances, axis=1).tolist()


@pytest.mark.parametrize("polluted", [(1, 0, 0, 0, 1), (0, 0, 0, 0, 0), (0, 1, 1, 0, 0), (1, 1, 1, 1, 1)])
@pytest.mark.parametrize("mortality", [0.0, 0.3])
def test_cycles_are_the_plain_product_of_every_matrix(polluted, mortality):
    stages = LifeCycleInputs().stages.with_cells(0, {"polluted": [bool(flag) for flag in polluted]})
    values = {"stages": stages, "run.mortality": mortality, "grid.classes": 50}
    chain = read_chain(with_values(LifeCycleInputs(), values))
    cycle = np.linalg.multi_dot([chain.matrices[-1], *chain.matrices[:-1]])
    expected = [chain.first_run @ np.linalg.matrix_power(cycle, power) for power in range(60)]
    assert chain.cycles(60) == approx(np.array(expected), abs=1e-12)


@pytest.mark.parametrize("spacing", ["fine", "even"])
def test_changing_mortalities_are_the_plain_product_of_their_matrices(spacing):
    chain = read_chain(with_values(LifeCycleInputs(), {"grid.classes": 50, "grid.spacing": spacing}))
    mortalities, stays = [0.1, 0.0, 0.45, 0.45, 0.7, 1.0, 0.2], 1 - chain.returns.part_below(300_000)
    expected = [chain.with_mortality(0.1).first_run]
    never_low = [expected[0] * stays]
    for mortality in mortalities[1:]:
        *stages, policy = chain.with_mortality(mortality).matrices
        cycle = np.linalg.multi_dot([policy, *stages])
        expected.append(expected[-1] @ cycle)
        never_low.append(never_low[-1] @ cycle * stays)
    runs, risks = runs_through(chain, mortalities, 300_000)
    assert runs == approx(np.array(expected), abs=1e-12)
    assert risks == approx(1 - np.sum(never_low, axis=1), abs=1e-12)


def test_the_first_answer_on_pollution_lacks_only_points_of_its_curves():
    inputs = with_values(LifeCycleInputs(), {"grid.classes": 47, "run.escapement": 123_456.0})
    first, last = PAGE.preview(inputs), PAGE.view(inputs)
    assert (first.finding, first.is_final) == (last.finding, False)
    coarse, full = (view.items[0].series[0] for view in (first, last))
    assert coarse.x == approx([0, 10, 20, 30, 40, 50])
    assert (len(full.x), list(coarse.y)) == (21, approx(full.y[::4]))
    moved = PAGE.preview(with_values(inputs, {"run.mortality": 0.2}))
    assert (len(moved.items[0].series[0].x), moved.is_final) == (21, True)
