"""The next return, the catch that it allows, and where the run settles."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from core.base.fields import validate
from core.base.rows import Array
from core.base.wording import fish, percent
from core.life_cycle.chain import Chain, read_chain
from core.life_cycle.inputs import LifeCycleInputs

_NOTICEABLE = 0.01
STILL_RISING = (
    "The catch is still rising at the largest escapement that the bands cover, so the best may be larger."
)


@dataclass(frozen=True, eq=False)
class RunOutlook:
    """In fish. `p05` and `p95` are the 5th and 95th percentiles."""

    expected_return: float
    return_p05: float
    return_p95: float
    below_replacement: float  # the chance that fewer return than spawned
    allowable_catch: float
    maximum_catch: float
    best_escapement: float
    catch_still_rising: bool  # at the end of the first band, so the true best escapement may be higher
    equilibrium_mean: float
    equilibrium_p05: float
    equilibrium_p95: float
    still_falling: bool
    cautions: tuple[str, ...]


def mean_run(chain: Chain, chances: Array) -> Array:
    """Under half a fish is none."""
    mean = chances @ chain.returns.values
    return np.where(mean < 0.5, 0.0, mean)


def escapement_range(chain: Chain) -> Array:
    """From zero to the end of the first band.

    Its own points are included, as the best catch often lies at one.
    """
    points = chain.stages[0].band.input
    return np.union1d(np.linspace(0, max(points[-1], chain.escapement), 81), points)


def _grid_cautions(chain: Chain) -> list[str]:
    cautions = []
    steps = (*chain.stages, chain.policy)
    outputs = chain.stage_outputs(np.array([chain.escapement]))
    sources = [
        (np.array([chain.escapement]), np.ones(1)),
        *((stage.classes.values, output[0]) for stage, output in zip(chain.stages, outputs, strict=True)),
    ]
    for stage, (values, chances) in zip(steps, sources, strict=True):
        beyond = float(chances @ (values > 1.01 * stage.band.input[-1]))
        if beyond > _NOTICEABLE and stage is not chain.policy:
            cautions.append(
                f"There is a {percent(beyond, 2)} chance that more than {fish(stage.band.input[-1])} enter the "
                f"stage of {stage.band.name}. That is beyond its band's last point, "
                "so the extra ones add nothing."
            )
        about_the_top = stage.band.spread(stage.classes.edges[-1:], values, stage.factor(chain.mortality))
        spilled = float(chances @ about_the_top.chances[:, 1])
        if spilled > 1e-4:
            cautions.append(
                f"There is a {percent(spilled, 2)} chance of more {stage.band.name} than the top class holds, "
                "so their number is slightly too low."
            )
    if not chain.returns.fine:
        cautions.append(
            "With classes that are all as wide, a stock can never quite die out. "
            "To judge risk, make them narrow near zero."
        )
    elif len(chain.returns.values) < 100:
        cautions.append("With fewer than 100 classes the results are coarse.")
    if (chain.policy.band.curves[1] > chain.policy.band.input).any():
        cautions.append("The escapement policy lets more fish spawn than return, which adds fish from nowhere.")
    if chain.mortality and not any(stage.polluted for stage in chain.stages):
        cautions.append("No stage is marked as polluted, so pollution mortality has no effect.")
    return cautions


def outlook_of(chain: Chain, cycles: int) -> RunOutlook:
    """Allowable catch = expected return - escapement (Brox 1976). The equilibrium is the last cycle's run."""
    runs, classes, escapements = chain.cycles(cycles), chain.returns, escapement_range(chain)
    means, low, high = mean_run(chain, runs), classes.quantile(runs, 0.05), classes.quantile(runs, 0.95)
    catch = mean_run(chain, chain.returns_from(escapements)) - escapements
    cautions = _grid_cautions(chain)
    earlier = max(0, len(means) - 6)
    falling = bool(0 < means[-1] < 0.99 * means[earlier])
    if falling:
        cautions.append(
            f"The run is still falling after {cycles} generations, so its long-term size is lower than shown."
        )
    return RunOutlook(
        expected_return=float(means[0]),
        return_p05=float(low[0]),
        return_p95=float(high[0]),
        below_replacement=float(classes.share_below(runs[0], chain.escapement)),
        allowable_catch=max(0.0, float(means[0]) - chain.escapement),
        maximum_catch=max(0.0, float(catch.max())),
        best_escapement=float(escapements[np.argmax(catch)]),
        catch_still_rising=bool(np.argmax(catch) == len(catch) - 1),
        equilibrium_mean=float(means[-1]),
        equilibrium_p05=float(low[-1]),
        equilibrium_p95=float(high[-1]),
        still_falling=falling,
        cautions=tuple(cautions),
    )


def unused_broods(inputs: LifeCycleInputs) -> tuple[str, ...]:
    """A caution if the user has a brood table, but the bands are still the example's."""
    if len(inputs.broods) and inputs.broods.origin == "user" and inputs.bands.origin == "reconstructed":
        return (
            'These are still the Chilko bands. To use your own broods, press "Use the fitted bands" on the '
            "Brood table page.",
        )
    return ()


def run_outlook(inputs: LifeCycleInputs) -> RunOutlook:
    """The return from the chosen escapement, and the run after many cycles under the escapement policy."""
    validate(inputs, "risk")
    outlook = outlook_of(read_chain(inputs), inputs.risk.cycles)
    return replace(outlook, cautions=(*outlook.cautions, *unused_broods(inputs)))


@lru_cache(maxsize=6)
def modelled(inputs: LifeCycleInputs) -> tuple[Chain, RunOutlook]:
    validate(inputs, "risk.cycles")
    chain = read_chain(inputs)
    return chain, outlook_of(chain, inputs.risk.cycles)
