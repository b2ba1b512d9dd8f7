"""The chance of a low run, the mortality that makes it too high, and the stages that matter most."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from core.base.fields import validate, with_values
from core.base.frozen import frozen
from core.base.progress import checkpoint, steps
from core.base.rows import Array
from core.life_cycle.chain import Chain, assemble, read_chain
from core.life_cycle.inputs import LifeCycleInputs, Risk
from core.life_cycle.outlook import mean_run

IMPROVEMENT = 0.1
_SWEPT = np.linspace(0, 0.5, 21).tolist()


def _tidied(chances: Array) -> Array:
    """Without the rounding of a long sum."""
    return np.where(chances < 1e-12, 0, np.minimum(chances, 1))


def runs_through(chain: Chain, mortalities: Sequence[float], low_run: float) -> tuple[Array, Array]:
    """With a mortality for each cycle: the run as [cycle, class], and the chance of a low run so far."""
    stays = 1 - chain.returns.part_below(low_run)
    # The second of each pair is the distribution of the run, less the futures that have had a low one.
    kept = np.array([np.ones_like(stays), stays])
    pairs = [chain.with_mortality(mortalities[0]).first_run * kept]
    for mortality in mortalities[1:]:
        checkpoint()
        pairs.append(chain.next_cycle_at(mortality, pairs[-1]) * kept)
    runs, never_low = np.swapaxes(pairs, 0, 1)
    return runs, _tidied(1 - never_low.sum(axis=1))


def low_run_chance(chain: Chain, risk: Risk) -> float:
    stays = 1 - chain.returns.part_below(risk.low_run)
    never_low = chain.first_run * stays
    for _ in range(risk.within_cycles - 1):
        checkpoint()
        never_low = chain.next_cycle(never_low) * stays
    return float(_tidied(1 - never_low.sum()))


def critical_mortality(chain: Chain, risk: Risk) -> float:
    """Where the chance of a low run passes the accepted risk: 0 if it already has, NaN if it never does."""

    def too_risky(mortality: float) -> bool:
        return low_run_chance(chain.with_mortality(mortality), risk) > risk.accepted_risk

    if too_risky(0):
        return 0.0
    if not too_risky(1):
        return math.nan
    low, high = 0.0, 1.0
    while high - low > 0.001:
        middle = (low + high) / 2
        low, high = (low, middle) if too_risky(middle) else (middle, high)
    return (low + high) / 2


@frozen(kw_only=True)
class MortalitySweep:
    mortalities: Array
    runs: Array  # the equilibrium run, as [mortality, class]
    chances: Array  # of a low run
    critical: float

    @property
    def is_full(self) -> bool:
        return len(self.mortalities) == len(_SWEPT)


class _Sweeper:
    """Keeps each mortality that it has tried, so that a coarse sweep is the start of the full one."""

    def __init__(self, inputs: LifeCycleInputs) -> None:
        self._chain, self._risk = read_chain(inputs), inputs.risk
        self._critical = critical_mortality(self._chain, self._risk)
        self._tried: dict[float, tuple[Array, float]] = {}

    def sweep(self, wanted: Sequence[float]) -> MortalitySweep:
        for mortality in steps([mortality for mortality in wanted if mortality not in self._tried]):
            chain = self._chain.with_mortality(mortality)
            self._tried[mortality] = chain.cycles(self._risk.cycles)[-1], low_run_chance(chain, self._risk)
        mortalities = sorted(self._tried)
        runs, chances = zip(*map(self._tried.__getitem__, mortalities), strict=True)
        return MortalitySweep(
            mortalities=np.array(mortalities),
            runs=np.array(runs),
            chances=np.array(chances),
            critical=self._critical,
        )


_sweeper = lru_cache(maxsize=8)(_Sweeper)


def mortality_sweep(inputs: LifeCycleInputs, *, coarse: bool = False) -> MortalitySweep:
    """From 0 to 50% mortality, in steps of 2.5%, or of at most 10% if `coarse`.

    The chosen mortality plays no part, so changing it reuses the sweep.
    """
    validate(inputs, "risk.low_run", "risk.within_cycles", "risk.accepted_risk", "risk.cycles")
    return _sweeper(with_values(inputs, {"run.mortality": 0.0})).sweep(_SWEPT[::4] if coarse else _SWEPT)


@frozen(eq=True)
class Influence:
    stage: str
    on_return: float  # relative gain from a tenth more output
    on_equilibrium: float
    on_spread: float  # the share of the return's variance that goes if the stage is certain


def stage_influence(chain: Chain, inputs: LifeCycleInputs) -> list[Influence]:
    """The model again for each stage: once with a tenth more output, and once with its band of no width."""
    bands, multiples = [stage.band for stage in chain.stages], [stage.multiple for stage in chain.stages]
    polluted = [stage.polluted for stage in chain.stages]

    def variance(other: Chain) -> float:
        run = other.first_run
        return float(run @ (other.returns.values - run @ other.returns.values) ** 2)

    def relative(new: float, old: float) -> float:
        return float(new / old - 1) if old > 0 else 0.0

    base, found = mean_run(chain, chain.cycles(inputs.risk.cycles)), []
    for index, band in enumerate(steps(bands)):
        improved = [m * (1 + IMPROVEMENT) if i == index else m for i, m in enumerate(multiples)]
        better = assemble(bands, inputs, multiples=improved, polluted=polluted, policy=chain.policy.band)
        certain = replace(chain.stages[index], band=replace(band, curves=np.tile(band.curves[1], (3, 1))))
        means = mean_run(better, better.cycles(inputs.risk.cycles))
        spread = variance(replace(chain, stages=(*chain.stages[:index], certain, *chain.stages[index + 1 :])))
        found.append(
            Influence(
                band.name,
                relative(means[0], base[0]),
                relative(means[-1], base[-1]),
                max(0.0, -relative(spread, variance(chain))),
            )
        )
    return found
