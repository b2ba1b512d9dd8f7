import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from core import InputError
from core.heritability.mixed import elimination
from core.heritability.mixed.elimination import Factored, Pattern


def sparse_matrix(seed, size, links):
    generator = np.random.default_rng(seed)
    design = np.zeros((size, size))
    design[np.arange(size)[:, None], generator.integers(0, size, (size, links))] = generator.normal(
        size=(size, links)
    )
    design[:, -2:] = generator.normal(size=(size, 2))
    matrix = design.T @ design + np.eye(size)
    row, column = np.nonzero(np.triu(matrix))
    pattern = Pattern(size, column, row, dense=2)
    return matrix, pattern, np.bincount(pattern.place, matrix[row, column], pattern.count), (row, column)


@given(st.integers(0, 10_000), st.integers(2, 300), st.integers(1, 3))
def test_it_agrees_with_dense_algebra(seed, size, links):
    matrix, pattern, values, entries = sparse_matrix(seed, size, links)
    factored, inverse, right = Factored(pattern, values), np.linalg.inv(matrix), np.cos(np.arange(size))
    assert pattern.rounds or size < 150
    assert factored.log_determinant == approx(np.linalg.slogdet(matrix)[1])
    np.testing.assert_allclose(factored.solve(right), inverse @ right, atol=1e-9)
    rows = np.array([right, np.ones(size)])
    np.testing.assert_allclose(factored.inverse_form(rows), rows @ inverse @ rows.T, atol=1e-9)
    np.testing.assert_allclose(factored.inverse[pattern.find(*entries)], inverse[entries], atol=1e-9)
    np.testing.assert_allclose(factored.dense_inverse(), inverse[-2:, -2:], atol=1e-9)
    root = factored.dense_root()
    np.testing.assert_allclose(root @ root[-2:].T, inverse[:, -2:], atol=1e-9)


def test_equations_too_tangled_are_refused_before_any_is_solved(monkeypatch):
    monkeypatch.setattr(elimination, "MAX_DENSE", 50)
    with pytest.raises(InputError, match="too many parents"):
        sparse_matrix(1, 200, 12)


@pytest.mark.parametrize("few", [0, 10_000])
def test_a_round_taken_in_lots_gives_the_same(monkeypatch, few):
    monkeypatch.setattr(elimination, "_FEW", few)
    monkeypatch.setattr(elimination, "_LOT", 1)
    generator, size = np.random.default_rng(1), 400
    matrix = np.eye(size) * 50
    matrix[:-6, -6:] = generator.normal(size=(size - 6, 6)) * (generator.random((size - 6, 6)) < 0.4)
    row, column = np.nonzero(matrix)
    pattern, whole = Pattern(size, row, column, dense=6), np.triu(matrix, 1).T + matrix
    assert len(pattern.rounds[0]._lots) > 10
    factored = Factored(pattern, np.bincount(pattern.place, matrix[row, column], pattern.count))
    np.testing.assert_allclose(factored.inverse[pattern.place], np.linalg.inv(whole)[row, column], atol=1e-12)
    np.testing.assert_allclose(whole @ factored.solve(whole[0]), whole[0], atol=1e-12)
