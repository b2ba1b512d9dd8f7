"""The probit threshold model, by Laplace's approximation.

A fish survives if its liability, tank + random effects + a residual of variance 1, is above zero. As in lme4,
the determinant uses the expected information. The mode and the gradient follow Rasmussen and Williams (2006,
ch. 3 and 5), which need no inverse of the covariance, so a variance may be exactly zero.
"""

import numpy as np
from scipy.special import log_ndtr, ndtri

from core.base.rows import Array
from core.heritability.blocks import Stack, diagonal, stack_blocks, tank_information, times
from core.heritability.cells import Cells
from core.heritability.design import Design
from core.heritability.likelihood import Optimum, ratio_scales


class _Binomial:
    """The counts' log likelihood for each block, and its derivatives in the liability."""

    def __init__(self, liability: Array, alive: Array, dead: Array) -> None:
        liability = np.clip(liability, -1e3, 1e3)  # a trial step can overshoot far enough to overflow
        log_up, log_down = log_ndtr(liability), log_ndtr(-liability)
        log_density = -0.5 * liability**2 - 0.5 * np.log(2 * np.pi)
        up, down = np.exp(log_density - log_up), np.exp(log_density - log_down)
        self.liability = liability
        self.log_likelihood = np.sum(alive * log_up + dead * log_down, axis=-1)
        self.score = alive * up - dead * down
        self.curvature = alive * up * (up + liability) + dead * down * (down - liability)
        self.weight = (alive + dead) * up * down
        self.weight_slope = self.weight * (down - up - 2 * liability)


class Threshold:
    largest_ratio = 100.0  # by then every family lives or dies whole

    def __init__(self, cells: Cells, design: Design) -> None:
        self.stacks = stack_blocks(design)
        self._terms, self._size = len(design.terms), len(cells.fish)
        alive = cells.fish * cells.mean
        self._counts = [(stack.gather(alive), stack.gather(cells.fish - alive)) for stack in self.stacks]
        self._solved = [np.zeros(stack.cell.shape) for stack in self.stacks]  # the last mode, as a warm start
        tanks = ndtri((np.bincount(design.tank, alive) + 0.5) / (np.bincount(design.tank, cells.fish) + 1))
        weight = _Binomial(tanks[design.tank], alive, cells.fish - alive).weight
        spread = np.var(ndtri((alive + 0.5) / (cells.fish + 1)) - tanks[design.tank]) - np.mean(1 / weight)
        ratios = np.full(self._terms, max(spread, 0.03) / self._terms)
        tank_scale = 1 / np.sqrt(np.bincount(design.tank, 1 / (1 / weight + 2 * ratios.sum())))
        self.start = np.concatenate([ratios, tanks])
        self.scale = np.concatenate([ratio_scales(self.stacks, ratios, weight), tank_scale])

    def _mode(self, index: int, covariance: Array, mean: Array) -> tuple[Array, _Binomial, float]:
        """Newton's method for a, where the random effects are covariance x a."""

        def at(solved: Array) -> tuple[_Binomial, Array]:
            effects = times(covariance, solved)
            fit = _Binomial(mean + effects, *self._counts[index])
            return fit, 0.5 * np.sum(solved * effects, axis=-1) - fit.log_likelihood

        solved, identity = self._solved[index], np.eye(mean.shape[1])
        fit, cost = at(solved)
        for _ in range(100):
            step = np.linalg.solve(
                identity + fit.curvature[..., None] * covariance, (fit.score - solved)[..., None]
            )[..., 0]
            for _ in range(30):
                fit, new_cost = at(solved + step)
                worse = new_cost > cost + 1e-9 * (1 + np.abs(cost))
                if not worse.any():
                    break
                step[worse] /= 2
            solved, cost = solved + step, new_cost
            if np.abs(fit.score - solved).max() < 1e-10 * (1 + np.abs(solved).max()):
                break
        self._solved[index] = solved
        return solved, fit, float(cost.sum())

    def _parts(self, index: int, stack: Stack, parameters: Array) -> tuple[Array, Array, _Binomial, float]:
        covariance = stack.covariance(parameters[: self._terms])
        return covariance, *self._mode(index, covariance, stack.fixed @ parameters[self._terms :])

    def deviance(self, parameters: Array) -> tuple[float, Array]:
        total, gradient = 0.0, np.zeros(len(parameters))
        for index, stack in enumerate(self.stacks):
            covariance, solved, fit, cost = self._parts(index, stack, parameters)
            identity = np.eye(covariance.shape[1])
            spread = identity + fit.weight[..., None] * covariance
            total += 2 * cost + np.linalg.slogdet(spread)[1].sum()
            inverse = np.linalg.inv(spread)
            # The determinant also moves with the mode: `drift` carries that to each parameter.
            direct = np.einsum("bij,bji->bi", covariance, inverse) * fit.weight_slope
            drift = np.linalg.solve(identity + fit.curvature[..., None] * covariance, direct[..., None])[..., 0]
            gradient[: self._terms] += stack.along_terms(
                inverse @ diagonal(fit.weight) + (drift - solved)[:, :, None] * solved[:, None, :]
            )
            gradient[self._terms :] += np.tensordot(drift - 2 * solved, stack.fixed, 2)
        return float(total), gradient

    def linearised(self, parameters: Array) -> tuple[Array, Array, float]:
        response, weight = np.zeros(self._size), np.zeros(self._size)
        for index, stack in enumerate(self.stacks):
            fit, real = self._parts(index, stack, parameters)[2], stack.cell >= 0
            weight[stack.cell[real]] = np.maximum(fit.weight[real], 1e-9)
            response[stack.cell[real]] = fit.liability[real] + fit.score[real] / weight[stack.cell[real]]
        return response, weight, 1.0


class RestrictedThreshold:
    """The threshold likelihood with REML's allowance for estimating the tank effects (Cox and Reid 1987).

    Plain likelihood underrates the variance among a few sires, so its intervals fall short too often at the
    top. The allowance uses the cells' weights at the plain estimate.
    """

    def __init__(self, best: Optimum) -> None:
        self._plain, self._terms, self.largest_ratio = best.model, len(best.terms), best.model.largest_ratio
        self.stacks, self.start, self.scale = best.model.stacks, best.parameters, best.model.scale
        weight = best.model.linearised(best.parameters)[1]
        self._noise = [diagonal(1 / stack.gather(weight, 1)) for stack in self.stacks]

    def deviance(self, parameters: Array) -> tuple[float, Array]:
        value, gradient = self._plain.deviance(parameters)
        ratios = parameters[: self._terms]
        weighted = [
            np.linalg.solve(s.covariance(ratios) + noise, s.fixed)
            for s, noise in zip(self.stacks, self._noise, strict=True)
        ]
        information = tank_information(self.stacks, weighted)
        tank_covariance = np.linalg.inv(information)
        for stack, w in zip(self.stacks, weighted, strict=True):
            gradient[: self._terms] -= stack.along_terms(w @ tank_covariance @ w.transpose(0, 2, 1))
        return value + float(np.linalg.slogdet(information)[1]), gradient

    def linearised(self, parameters: Array) -> tuple[Array, Array, float]:
        return self._plain.linearised(parameters)
