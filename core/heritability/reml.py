"""Restricted maximum likelihood (Patterson and Thompson 1971) from cell means.

With g the variance ratios, the cell means have covariance s2 (sum of g_k Z_k Z_k' + diag(1/n)). The fish within
cells add their sum of squares. The residual variance s2 and the tank effects are profiled out.
"""

import numpy as np

from core.base.rows import Array
from core.heritability.blocks import diagonal, stack_blocks, tank_information, times
from core.heritability.cells import Cells
from core.heritability.design import Design, levels
from core.heritability.likelihood import ratio_scales


class Reml:
    largest_ratio = 1e7

    def __init__(self, cells: Cells, design: Design) -> None:
        self.stacks = stack_blocks(design)
        self._cells = cells
        centred = cells.mean - cells.overall_mean
        self._means = [stack.gather(centred) for stack in self.stacks]
        self._noise = [diagonal(1 / stack.gather(cells.fish, 1)) for stack in self.stacks]
        self._df = float(cells.fish.sum()) - levels(design.tank)
        between = (
            centred.var() / cells.within_variance - np.mean(1 / cells.fish) if cells.within_variance else 1.0
        )
        self.start = np.full(len(design.terms), max(between, 0.02) / len(design.terms))
        self.scale = ratio_scales(self.stacks, self.start, cells.fish)

    def deviance(self, parameters: Array) -> tuple[float, Array]:
        return self._evaluate(parameters)[:2]

    def linearised(self, parameters: Array) -> tuple[Array, Array, float]:
        return self._cells.mean, self._cells.fish, self._evaluate(parameters)[2]

    def _evaluate(self, ratios: Array) -> tuple[float, Array, float]:
        covariances = [
            stack.covariance(ratios) + noise for stack, noise in zip(self.stacks, self._noise, strict=True)
        ]
        inverses = [np.linalg.inv(covariance) for covariance in covariances]
        weighted = [inverse @ stack.fixed for stack, inverse in zip(self.stacks, inverses, strict=True)]
        information = tank_information(self.stacks, weighted)
        tank_covariance = np.linalg.inv(information)
        tanks = tank_covariance @ sum(np.tensordot(y, w, 2) for y, w in zip(self._means, weighted, strict=True))
        squares = self._cells.within_variance * self._cells.within_df + 1e-300
        log_det = np.linalg.slogdet(information)[1] + sum(np.linalg.slogdet(v)[1].sum() for v in covariances)
        trace, pull = np.zeros(len(ratios)), np.zeros(len(ratios))
        for stack, mean, inverse, w in zip(self.stacks, self._means, inverses, weighted, strict=True):
            residual = mean - stack.fixed @ tanks
            solved = times(inverse, residual)
            squares += float(np.sum(residual * solved))
            trace += stack.along_terms(inverse - w @ tank_covariance @ w.transpose(0, 2, 1))
            pull += stack.along_terms(solved[:, :, None] * solved[:, None, :])
        return (
            float(self._df * np.log(squares) + log_det),
            trace - self._df * pull / squares,
            squares / self._df,
        )
