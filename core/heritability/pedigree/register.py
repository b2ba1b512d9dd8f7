"""Giving each fish a place, by its tag."""

from collections.abc import Sequence

import numpy as np

from core.base.rows import Array, Factor
from core.base.wording import all_folded
from core.heritability.parents import means_unknown
from core.heritability.pedigree.lineage import UNKNOWN


def without_unknown(labels: Factor, *, zero_is_animal: bool) -> Factor:
    """With 0, ?, NA and the like made blank."""
    is_unknown = np.array(
        [*(means_unknown(name, zero_is_animal=zero_is_animal) for name in labels.names), True]
    )
    if not is_unknown[:-1].any():
        return labels
    return Factor(np.where(is_unknown[labels.codes], UNKNOWN, labels.codes), labels.names)[:]


class Register:
    def __init__(self) -> None:
        self.names: list[str] = []
        self._places: dict[str, int] = {}

    def __len__(self) -> int:
        return len(self.names)

    def copy(self) -> "Register":
        other = Register()
        other.names, other._places = self.names.copy(), self._places.copy()
        return other

    def find(self, labels: Factor) -> Array:
        """Each row's fish; UNKNOWN for a blank, or a tag that has no place."""
        places = [self._places.get(key, UNKNOWN) for key in all_folded(labels.names)]
        return np.array([*places, UNKNOWN])[labels.codes]

    def enter(self, labels: Factor) -> Array:
        """Each row's fish, which is given a place if it has none."""
        places = []
        for name, key in zip(labels.names, all_folded(labels.names), strict=True):
            places.append(self._places.setdefault(key, len(self.names)))
            if places[-1] == len(self.names):
                self.names.append(name)
        return np.array([*places, UNKNOWN])[labels.codes]

    def add(self, names: Sequence[str]) -> Array:
        """New fish, which no tag will find."""
        self.names += names
        return np.arange(len(self.names) - len(names), len(self.names))

    def add_apart(self, labels: Factor) -> Array:
        """Each row's fish, where the labels are a numbering of their own."""
        return np.append(self.add(labels.names), UNKNOWN)[labels.codes]
