"""The covariance of cell means, in independent blocks.

Cells that share no parent are independent, so a nested design has a small block for each sire. Blocks of like
size are padded and stacked, which leaves the loops to numpy. While they are small, that is quicker than the
sparse equations, which every other design uses.
"""

from functools import reduce

import numpy as np

from core.base.frozen import frozen
from core.base.rows import Array
from core.heritability.mixed.layout import Layout

_MOST_CELLS, _MOST_TANKS = 24, 12


@frozen()
class Stack:
    cell: Array  # [block, place]: the cell's index, or -1 for padding
    shares: Array  # [term, block, place, place]: 1 where two cells share that term's level
    fixed: Array  # [block, place, tank]

    def gather(self, per_cell: Array, padding: float = 0.0) -> Array:
        return np.where(self.cell >= 0, per_cell[self.cell], padding)

    def covariance(self, variances: Array) -> Array:
        return (variances @ self.shares.reshape(len(variances), -1)).reshape(self.shares.shape[1:])

    def along_terms(self, matrices: Array) -> Array:
        """For each term, the sum over blocks of trace(shares x matrix)."""
        return self.shares.reshape(len(self.shares), -1) @ matrices.ravel()


def times(matrices: Array, vectors: Array) -> Array:
    return (matrices @ vectors[..., None])[..., 0]


def diagonal(vectors: Array) -> Array:
    return vectors[..., None] * np.eye(vectors.shape[-1])


def by_tank(per_cell: Array, per_cell_and_tank: Array) -> Array:
    """The sum of their product over every block and place."""
    return per_cell.ravel() @ per_cell_and_tank.reshape(per_cell.size, -1)


def tank_information(stacks: list[Stack], weighted: list[Array]) -> Array:
    """X' inv(V) X, given inv(V) X for each stack."""
    parts = (
        stack.fixed.reshape(stack.cell.size, -1).T @ own.reshape(stack.cell.size, -1)
        for stack, own in zip(stacks, weighted, strict=True)
    )
    return reduce(np.add, parts)


def log_determinant(covariances: Array) -> float:
    return 2 * float(np.log(np.linalg.cholesky(covariances).diagonal(axis1=-2, axis2=-1)).sum())


def ratio_scales(stacks: list[Stack], ratios: Array, weight: Array) -> Array:
    information = np.zeros(len(ratios))
    for stack in stacks:
        product = np.linalg.inv(stack.covariance(ratios) + diagonal(1 / stack.gather(weight, 1))) @ stack.shares
        information += np.einsum("kbij,kbji->k", product, product)
    return 1 / np.sqrt(information)


def has_small_blocks(layout: Layout) -> bool:
    """Whether each level of every random effect lies within one sire, who has few cells."""
    sire = layout.terms["sire"]
    if layout.is_split or layout.fixed.slots.size > _MOST_TANKS or np.bincount(sire).max() > _MOST_CELLS:
        return False
    for codes in layout.terms.values():
        sire_of = np.empty(len(codes), dtype=sire.dtype)
        sire_of[codes] = sire
        if (sire_of[codes] != sire).any():
            return False
    return True


def stack_blocks(layout: Layout) -> list[Stack]:
    block, tank, tanks = layout.terms["sire"], layout.fixed.slots.column[0], layout.fixed.slots.size
    sizes = np.bincount(block)
    order = np.argsort(block, kind="stable")
    starts = np.cumsum(sizes) - sizes
    size_class = np.ceil(np.log(np.maximum(sizes, 16)) / np.log(1.3))
    stacks = []
    for members in (np.flatnonzero(size_class == chosen) for chosen in np.unique(size_class)):
        place = np.arange(sizes[members].max())
        real = place < sizes[members, None]
        cell = np.where(real, order[np.minimum(starts[members, None] + place, len(order) - 1)], -1)
        both = real[:, :, None] & real[:, None, :]
        shares = [
            (codes[cell][:, :, None] == codes[cell][:, None, :]) & both for codes in layout.terms.values()
        ]
        stacks.append(Stack(cell, np.array(shares, dtype=float), np.eye(tanks)[tank[cell]] * real[..., None]))
    return stacks
