"""Best linear unbiased predictions (Henderson 1975), and how far each cell lies from its prediction."""

from dataclasses import dataclass

import numpy as np

from core.base.rows import Array, combined, first_of_each
from core.heritability.blocks import diagonal, tank_information, times
from core.heritability.estimate import Prepared
from core.heritability.likelihood import Optimum

ODD_CELL_Z = 3.0


@dataclass(frozen=True, eq=False)
class Ranking:
    """Deviations from the mean of all fish, highest first."""

    names: tuple[str, ...]
    value: Array
    se: Array
    fish: Array


@dataclass(frozen=True, eq=False)
class Predictions:
    sires: Ranking  # breeding values: twice the sire's effect on his offspring
    families: Ranking | None  # the sire's and the dam's effects together
    expected: Array  # for each cell, from all the other cells
    z: Array  # its observed value less that, in standard errors


def predict(prepared: Prepared, best: Optimum) -> Predictions:
    cells, stacks, ratios = prepared.cells, best.model.stacks, best.ratios
    response, weight, residual_variance = best.model.linearised(best.parameters)
    inverses = [np.linalg.inv(s.covariance(ratios) + diagonal(1 / s.gather(weight, 1))) for s in stacks]
    weighted = [inverse @ stack.fixed for stack, inverse in zip(stacks, inverses, strict=True)]
    tank_covariance = np.linalg.inv(tank_information(stacks, weighted))
    tanks = tank_covariance @ sum(
        np.tensordot(s.gather(response), w, 2) for s, w in zip(stacks, weighted, strict=True)
    )
    masks = [np.isin(best.terms, members) for members in (["sire"], ["sire", "dam"])]
    # Per cell: two effects with their error variances, then Py and diag(P).
    found = np.zeros((6, len(response)))
    for stack, inverse, w in zip(stacks, inverses, weighted, strict=True):
        projection = inverse - w @ tank_covariance @ w.transpose(0, 2, 1)
        solved = times(inverse, stack.gather(response) - stack.fixed @ tanks)
        parts = []
        for mask in masks:
            shared = stack.covariance(ratios * mask)
            parts += [times(shared, solved), np.einsum("bii->bi", shared - shared @ projection @ shared)]
        found[:, stack.cell[stack.cell >= 0]] = np.array([*parts, solved, np.einsum("bii->bi", projection)])[
            :, stack.cell >= 0
        ]

    def ranking(codes: Array, names: list[str], effect: Array, error: Array, multiple: float) -> Ranking:
        first = first_of_each(codes)
        order = np.argsort(-effect[first], kind="stable")
        se = multiple * np.sqrt(np.maximum(error[first], 0) * residual_variance)
        return Ranking(
            tuple(names[i] for i in first[order]),
            multiple * effect[first][order],
            se[order],
            np.bincount(codes, cells.fish)[order],
        )

    crosses = [f"{sire} × {dam}" for sire, dam in zip(cells.sire.texts(), cells.dam.texts(), strict=True)]
    precision = np.maximum(found[5], 1e-12)
    return Predictions(
        ranking(cells.sire.codes, cells.sire.texts(), found[0], found[1], 2),
        ranking(combined(cells.sire.codes, cells.dam.codes), crosses, found[2], found[3], 1)
        if "dam" in best.terms
        else None,
        response - found[4] / precision,
        found[4] / np.sqrt(precision * residual_variance),
    )
