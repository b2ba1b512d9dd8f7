"""The cycle as a Markov chain (Brox 1976): quantities are cut into classes, and bands become matrices."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property, lru_cache, reduce
from itertools import groupby

import numpy as np

from core.base.fields import refuse, validate, with_values
from core.base.frozen import frozen
from core.base.rows import Array, read_rows
from core.base.wording import listed, quoted
from core.life_cycle.band import Band, read_band
from core.life_cycle.inputs import ESCAPEMENT, LifeCycleInputs, Risk

_SETTLED = 1e-15  # a chance that changes by less in a cycle is changing only by rounding


@frozen()
class Classes:
    edges: Array
    values: Array  # what each class stands for
    fine: bool

    def share_below(self, chances: Array, level: float | Array) -> Array:
        return self.part_below(level) @ chances

    def part_below(self, level: float | Array) -> Array:
        """Of each class. Several levels give [level, class]."""
        level = np.asarray(level)[..., None]
        part = np.clip((level - self.edges[:-1]) / np.diff(self.edges), 0, 1)
        return np.where(self.values == 0, level > 0, part)

    def quantile(self, chances: Array, share: float) -> Array:
        """For each distribution along the last axis."""
        cumulative = np.cumsum(chances, axis=-1)
        index = np.argmax(cumulative >= share - 1e-12, axis=-1)
        own, through = (np.take_along_axis(a, index[..., None], -1)[..., 0] for a in (chances, cumulative))
        value = self.edges[index + 1] - np.diff(self.edges)[index] * np.clip(
            (through - share) / np.maximum(own, 1e-300), 0, 1
        )
        return np.where(self.values[index] == 0, 0, value)


def _classes(top: float, count: int, *, fine: bool) -> Classes:
    top = max(top, 1.0)
    if fine:
        edges = top * 1.0001 * np.linspace(0, 1, count + 1) ** 3
    else:  # a width of two digits, as in the thesis's tables
        digit = 10 ** (math.floor(math.log10(top / count)) - 1)
        edges = math.ceil(0.99 * top / count / digit) * digit * np.arange(count + 1.0)
    values = (edges[:-1] + edges[1:]) / 2
    if fine:
        values[0] = 0  # a midpoint above zero would prop up a stock that has died out
    return Classes(edges, values, fine)


@frozen()
class Stage:
    band: Band
    multiple: float  # enhancement and gas
    polluted: bool
    classes: Classes  # of its output

    def factor(self, mortality: float) -> float:
        return self.multiple * (1 - mortality if self.polluted else 1)

    def transition(self, inputs: Array, mortality: float) -> Array:
        """The chance of each output class, for each input. Each row sums to 1.

        P(i, j) = F(upper edge of j | input i) - F(lower edge of j | input i), with F the band's distribution.
        """
        classes, factor = self.classes, self.factor(mortality)
        chances, widths = self.band.spread(classes.edges[1:-1], inputs, factor)
        if classes.fine:
            # A band narrower than a class would be rounded to its midpoint. Sharing it between neighbours keeps
            # its mean.
            narrow = np.flatnonzero(widths <= 3)
            if len(narrow):
                order = np.arange(len(classes.values))
                place = np.interp(self.band.mean(inputs[narrow]) * factor, classes.values, order)
                lower = np.minimum(place.astype(int), order[-2])
                chances[narrow] = 0
                chances[narrow, lower], chances[narrow, lower + 1] = lower + 1 - place, place - lower
        return chances


@lru_cache(maxsize=32)
def _matrix(stage: Stage, source: Classes, mortality: float) -> Array:
    return stage.transition(source.values, mortality)


@lru_cache(maxsize=8)
def _unpolluted(*steps: tuple[Stage, Classes]) -> Array:
    return reduce(np.matmul, (_matrix(stage, source, 0.0) for stage, source in steps))


@frozen()
class Chain:
    stages: tuple[Stage, ...]
    policy: Stage
    escapement: float
    mortality: float

    @property
    def returns(self) -> Classes:
        return self.stages[-1].classes

    def source_of(self, index: int) -> str:
        """The name of what enters a stage."""
        return self.stages[index - 1].band.name if index else ESCAPEMENT

    def with_mortality(self, mortality: float) -> "Chain":
        return replace(self, mortality=mortality)

    @cached_property
    def matrices(self) -> tuple[Array, ...]:
        """One for each stage, then the policy's."""
        return tuple(map(self._matrix_of, range(len(self.stages) + 1)))

    def _matrix_of(self, index: int) -> Array:
        steps = (*self.stages, self.policy)
        return _matrix(steps[index], steps[index - 1].classes, self.mortality * steps[index].polluted)

    def _legs(self) -> Iterator[Array | tuple[Stage, Classes]]:
        """From one run to the next. Unpolluted steps in a row are one matrix, which every mortality shares."""
        steps = (self.policy, *self.stages)
        pairs = zip(steps, (self.returns, *(stage.classes for stage in steps)), strict=False)
        for polluted, run in groupby(pairs, key=lambda pair: pair[0].polluted):
            if polluted:
                yield from run
            else:
                yield _unpolluted(*run)

    @cached_property
    def _cycle(self) -> tuple[Array, ...]:
        return tuple(_matrix(*leg, self.mortality) if isinstance(leg, tuple) else leg for leg in self._legs())

    def stage_outputs(self, inputs: Array) -> list[Array]:
        """Each stage's distribution of output, as [input, class], with the inputs taken exactly."""
        outputs: list[Array] = []
        exact = True
        for index, stage in enumerate(self.stages):
            outputs.append(
                stage.transition(inputs, self.mortality) if exact else outputs[-1] @ self._matrix_of(index)
            )
            lower, middle, upper = stage.band.at(inputs)
            exact = exact and stage.classes.fine and bool((lower == upper).all())
            inputs = middle * stage.factor(self.mortality)
        return outputs

    def returns_from(self, escapements: Array) -> Array:
        return self.stage_outputs(np.asarray(escapements, dtype=float))[-1]

    @cached_property
    def first_run(self) -> Array:
        return self.returns_from(np.array([self.escapement]))[0]

    def next_cycle(self, run: Array) -> Array:
        for matrix in self._cycle:
            run = run @ matrix
        return run

    def next_cycle_at(self, mortality: float, runs: Array) -> Array:
        """For a mortality that is met once, so only the classes that the runs reach are worked out.

        The runs are [distribution, class].
        """
        if mortality == self.mortality:
            return self.next_cycle(runs)
        for leg in self._legs():
            if isinstance(leg, tuple):
                (stage, source), reached = leg, runs.any(axis=0)
                runs = runs[:, reached] @ stage.transition(source.values[reached], mortality)
            else:
                runs = runs @ leg
        return runs

    def cycles(self, count: int) -> Array:
        """The distribution of the run, as [cycle, class]."""
        runs = [self.first_run]
        for _ in range(count - 1):
            runs.append(self.next_cycle(runs[-1]))
            if len(runs) % 4 == 0 and np.abs(runs[-1] - runs[-2]).max() < _SETTLED:
                break
        return np.array(runs + runs[-1:] * (count - len(runs)))


def assemble(
    bands: list[Band], inputs: LifeCycleInputs, *, multiples: list[float], polluted: list[bool], policy: Band
) -> Chain:
    def stage(band: Band, multiple: float, is_polluted: bool) -> Stage:
        return Stage(
            band,
            multiple,
            is_polluted,
            _classes(
                float(band.curves.max()) * multiple, inputs.grid.classes, fine=inputs.grid.spacing == "fine"
            ),
        )

    return Chain(
        tuple(map(stage, bands, multiples, polluted)),
        stage(policy, 1.0, False),
        inputs.run.escapement,
        inputs.run.mortality,
    )


def read_chain(inputs: LifeCycleInputs) -> Chain:
    """An edit of the escapement, the mortality or the risk keeps the same stages, and so their matrices."""
    validate(inputs, "run", "grid")
    staged = with_values(inputs, {"run.escapement": 0.0, "run.mortality": 0.0, "risk": Risk()})
    return replace(_read_stages(staged), escapement=inputs.run.escapement, mortality=inputs.run.mortality)


@lru_cache(maxsize=8)
def _read_stages(inputs: LifeCycleInputs) -> Chain:
    stages, points = read_rows(inputs, "stages"), read_rows(inputs, "bands")
    names, owners = stages.labels("name"), points.labels("stage")
    stages.forbid_repeats(names.codes, "name", "Another stage already has this name.")
    lognormal, bound_sd = inputs.grid.distribution == "lognormal", inputs.grid.bound_sd
    bands = []
    for row, name in enumerate(names.names):
        if (code := owners.find(name)) is None:
            raise stages.error(
                f'This stage has no points in "Bands". Add rows there for {quoted(name)}.', row, "name"
            )
        bands.append(
            read_band(name, points.where(owners.codes == code), lognormal=lognormal, bound_sd=bound_sd)
        )
    strays = np.array([names.find(name) is None for name in owners.names])
    points.forbid(
        strays[owners.codes], "stage", f"There is no such stage. The stages are {listed(names.names, 12)}."
    )
    multiples = np.where(stages.filled("multiplier"), stages["multiplier"], 1.0)
    if inputs.run.gas_survival < 1:
        if (gassed := names.find(inputs.run.gas_stage)) is None:
            raise refuse(
                inputs,
                "run.gas_stage",
                f"{quoted(inputs.run.gas_stage)} is not one of {listed(names.names, 12, 'or')}.",
            )
        multiples[gassed] *= inputs.run.gas_survival
    policy = read_band(ESCAPEMENT, read_rows(inputs, "policy"), lognormal=lognormal, bound_sd=bound_sd)
    return assemble(
        bands, inputs, multiples=multiples.tolist(), polluted=(stages["polluted"] == 1).tolist(), policy=policy
    )
