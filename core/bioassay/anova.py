"""Randomized-block and one-way ANOVA by least squares, so that missing tanks are handled correctly.

Stocks and blocks are each adjusted for the other, and stock means are least-squares means.
"""

import math

import numpy as np

from core.base.errors import InputError
from core.base.estimate import Estimate
from core.base.frozen import frozen
from core.base.rows import Array, Factor
from core.base.special import fdtrc, stdtrit
from core.bioassay.tukey import critical_range, range_p


@frozen(eq=True)
class Source:
    """One line of an ANOVA table."""

    ss: float
    df: int
    f: float = math.nan
    p: float = math.nan

    @property
    def mean_square(self) -> float:
        return self.ss / self.df if self.df else math.nan


@frozen()
class Pairs:
    first: Array
    second: Array
    difference: Array
    lsd: Array  # two-sided, at 5%
    tukey_margin: Array
    tukey_p: Array


@frozen()
class Anova:
    stocks: tuple[str, ...]
    tanks: Array  # for each stock
    means: Array
    unit_covariance: Array  # of the means, for an error variance of 1
    block_ss: tuple[float, int] | None
    error: Source

    def _tested(self, ss: float, df: int) -> Source:
        if not df or not self.error.df or not self.error.ss:
            return Source(ss, df)
        f = ss / df / self.error.mean_square
        return Source(ss, df, f, float(fdtrc(df, self.error.df, f)))

    @property
    def group(self) -> Source:
        return self.jointly(np.diff(np.eye(len(self.means)), axis=0))

    @property
    def block(self) -> Source | None:
        return self._tested(*self.block_ss) if self.block_ss else None

    def jointly(self, contrasts: Array) -> Source:
        """The test that every one of these contrasts, a row each, is zero."""
        values = contrasts @ self.means
        solved, _, rank, _ = np.linalg.lstsq(
            contrasts @ self.unit_covariance @ contrasts.T, values, rcond=1e-10
        )
        are_equal = np.abs(values).max() <= 1e-10 * np.abs(self.means).max()  # but for rounding
        return self._tested(0.0 if are_equal else float(values @ solved), int(rank))

    def remainder(self, contrasts: Array) -> Source:
        whole, part = self.group, self.jointly(contrasts)
        return self._tested(
            whole.ss - part.ss if whole.ss - part.ss > 1e-12 * whole.ss else 0.0, whole.df - part.df
        )

    def combination(self, weights: Array) -> Estimate:
        value, se = (
            float(weights @ self.means),
            math.sqrt(weights @ self.unit_covariance @ weights * self.error.mean_square),
        )
        margin = float(stdtrit(self.error.df, 0.975)) * se
        return Estimate(value, value - margin, value + margin, se)

    def pairs(self) -> Pairs:
        first, second = np.triu_indices(len(self.means), 1)
        variance = np.diag(self.unit_covariance)
        se = np.sqrt(
            (variance[first] + variance[second] - 2 * self.unit_covariance[first, second])
            * self.error.mean_square
        )
        difference, count, df = self.means[first] - self.means[second], len(self.means), self.error.df
        return Pairs(
            first=first,
            second=second,
            difference=np.where(np.abs(difference) > 1e-10 * np.abs(self.means).max(), difference, 0.0),
            lsd=stdtrit(df, 0.975) * se,
            tukey_margin=critical_range(count, df) * se / math.sqrt(2),
            tukey_p=range_p(math.sqrt(2) * np.abs(difference) / se, count, df),
        )


def analyse(value: Array, group: Factor, block: Factor) -> Anova:
    """value = stock + block + error, with a value for each tank, as in the gas bubble thesis."""
    stocks, blocks = len(group.names), max(1, len(block.names))
    block_code = np.maximum(block.codes, 0)
    counts = np.zeros((stocks, blocks))
    np.add.at(counts, (group.codes, block_code), 1)
    tanks, block_tanks = counts.sum(axis=1), counts.sum(axis=0)
    # The normal equations, with block effects that sum to zero so that stock effects are the adjusted means.
    coding = np.vstack([np.eye(blocks - 1), -np.ones((1, blocks - 1))])
    normal = np.block(
        [[np.diag(tanks), counts @ coding], [(counts @ coding).T, coding.T @ (block_tanks[:, None] * coding)]]
    )
    if np.linalg.matrix_rank(normal, hermitian=True) < len(normal):
        raise InputError(
            "Stocks cannot be told apart from blocks, because some stocks share no block with the others. "
            "If the labels name replicate tanks, give that column the role of Tank.",
            "data",
        )
    inverse, centre = np.linalg.inv(normal), value.mean()
    totals = np.bincount(group.codes, value - centre)
    effects = inverse @ np.append(totals, coding.T @ np.bincount(block_code, value - centre))
    residual = value - centre - effects[group.codes] - (coding @ effects[stocks:])[block_code]
    error_ss = float(residual @ residual) if np.abs(residual).max() > 1e-10 * np.abs(value).max() else 0.0
    within_stocks = float(np.sum((value - centre - (totals / tanks)[group.codes]) ** 2))
    block_ss = within_stocks - error_ss
    return Anova(
        stocks=group.names,
        tanks=tanks.astype(int),
        means=effects[:stocks] + centre,
        unit_covariance=inverse[:stocks, :stocks],
        block_ss=(block_ss if block_ss > 1e-12 * within_stocks else 0.0, blocks - 1) if blocks > 1 else None,
        error=Source(error_ss, len(value) - len(normal)),
    )
