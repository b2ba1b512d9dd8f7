"""The limits on dissolved gas, and which of them applies to a kind of place."""

from functools import cached_property

from core.base.fields import refuse, value_at
from core.base.frozen import frozen
from core.base.rows import read_rows
from core.base.wording import folded, quoted
from core.gas.inputs import GasInputs
from core.gas.tables import RIVER

_RIVER_LIMIT = 110.0


@frozen(eq=True)
class Criterion:
    name: str
    limit: float
    twelve_hour: bool

    @property
    def text(self) -> str:
        return f"{self.limit:g}% ({self.name})"


def read_criteria(inputs: GasInputs) -> list[Criterion]:
    rows = read_rows(inputs, "criteria")
    return [
        Criterion(name, float(limit), basis == "12h")
        for name, limit, basis in zip(rows.labels("name").texts(), rows["limit"], rows["basis"], strict=True)
    ]


def chosen_criterion(inputs: GasInputs, path: str = "checks.criterion") -> Criterion:
    name = value_at(inputs, path)
    for criterion in read_criteria(inputs):
        if folded(criterion.name) == folded(name):
            return criterion
    raise refuse(inputs, path, f"{quoted(name)} is not in the table of limits. Choose from the list.")


def _protective(inputs: GasInputs) -> list[Criterion]:
    """The limits that are stricter than a river's, the strictest first; the presets, if the user has none."""
    own = [one for one in read_criteria(inputs) if one.limit < _RIVER_LIMIT and not one.twelve_hour]
    return sorted(own, key=lambda one: one.limit) or _protective(GasInputs())


@frozen(eq=True)
class Limits:
    """The limit for each kind of place."""

    inputs: GasInputs

    @cached_property
    def river(self) -> Criterion:
        return chosen_criterion(self.inputs)

    @cached_property
    def hatchery(self) -> Criterion:
        if self.inputs.checks.hatchery_criterion:
            return chosen_criterion(self.inputs, "checks.hatchery_criterion")
        return _protective(self.inputs)[0]

    @cached_property
    def shallows(self) -> Criterion:
        if self.inputs.checks.shallows_criterion:
            return chosen_criterion(self.inputs, "checks.shallows_criterion")
        protective = _protective(self.inputs)
        preset = next((one for one in protective if "shallow" in folded(one.name)), protective[-1])
        return min(preset, self.river, key=lambda one: one.limit)

    @cached_property
    def unknown(self) -> Criterion:
        """A place of no stated kind may be a hatchery, so it never passes on a river's limit."""
        is_protective = self.hatchery.limit < _RIVER_LIMIT
        return min(
            self.hatchery if is_protective else _protective(self.inputs)[0],
            self.river,
            key=lambda one: one.limit,
        )

    def at(self, kind: str, depth_ft: float) -> Criterion:
        """`kind` is a key of `tables.KINDS`, or empty. The depth may be NaN."""
        if kind == RIVER:
            return self.shallows if depth_ft < self.inputs.checks.shallow_ft else self.river
        return self.hatchery if kind else self.unknown
