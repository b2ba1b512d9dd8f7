"""The limits that a programme is judged by."""

import numpy as np

from core.base.fields import refuse, validate
from core.base.frozen import frozen
from core.base.rows import Array
from core.base.wording import listed, number
from core.hatchery_wild.inputs import HatcheryWildInputs
from core.hatchery_wild.model import Generation, Values
from core.hatchery_wild.standards import STANDARDS

_ROUNDING = 1e-12  # a value at its limit meets it


@frozen(eq=True, kw_only=True)
class Limits:
    """None is no limit."""

    name: str  # as it reads in a sentence
    least_pni: float | None
    most_phos: float | None
    most_phos_segregated: float | None
    effective: bool  # pHOS is discounted by the hatchery spawners' success

    @property
    def phos_name(self) -> str:
        return "effective pHOS" if self.effective else "pHOS"

    def of(self, *, segregated: bool) -> tuple[float | None, float | None]:
        """The least PNI and most pHOS. With no limit of its own, a segregated programme takes the others."""
        if segregated and self.most_phos_segregated is not None:
            return None, self.most_phos_segregated
        return self.least_pni, self.most_phos

    def text(self, *, segregated: bool) -> str:
        least_pni, most_phos = self.of(segregated=segregated)
        parts = []
        if least_pni is not None:
            parts.append(f"PNI at least {number(least_pni)}")
        if most_phos is not None:
            parts.append(f"{self.phos_name} at most {number(most_phos)}")
        return f"{self.name} ({listed(parts) or 'no limit for such a programme'})"

    def margin(self, pni: Values, phos: Values, *, segregated: bool) -> Array:
        """The distance inside the nearer limit: negative if it is missed, and NaN if it cannot be told."""
        least_pni, most_phos = self.of(segregated=segregated)
        margin = np.where(np.isnan(phos), np.nan, 1.0)
        if least_pni is not None:
            margin = np.minimum(margin, pni - least_pni)
        if most_phos is not None:
            margin = np.minimum(margin, most_phos - phos)
        return np.asarray(margin + _ROUNDING)

    def phos(self, fish: Generation) -> Values:
        return fish.phos_effective if self.effective else fish.phos

    def are_met(self, fish: Generation, pnob_goal: Values) -> Array:
        """A river with no spawners meets none. Without wild brood, natural influence stands in for PNI."""
        phos = self.phos(fish)
        margin = np.where(
            np.asarray(pnob_goal) == 0,
            self.margin(fish.natural_influence, phos, segregated=True),
            self.margin(fish.pni, phos, segregated=False),
        )
        return margin >= 0


def read_limits(inputs: HatcheryWildInputs) -> Limits:
    validate(inputs, "benchmark")
    given, standard = inputs.benchmark, STANDARDS[inputs.benchmark.standard]
    typed = {
        name: value
        for name in ("least_pni", "most_phos", "most_phos_segregated")
        if (value := getattr(given, name)) is not None
    }
    if given.standard == "own" and not typed:
        raise refuse(
            inputs, "benchmark.least_pni", "Enter at least one limit, or choose a published benchmark."
        )
    chosen = standard._replace(**typed)
    is_published = chosen == standard
    return Limits(
        name=f"the {standard.name} benchmark" if is_published else "your benchmark",
        least_pni=chosen.least_pni,
        most_phos=chosen.most_phos,
        most_phos_segregated=chosen.most_phos_segregated,
        effective=given.phos_kind == "effective",
    )
