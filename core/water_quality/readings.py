"""Single readings of one thing in one unit, and the ways in which they are matched and summarised."""

from collections.abc import Iterable
from dataclasses import field, fields, replace
from functools import partial

import numpy as np

from core.base.frozen import frozen
from core.base.rows import Array

_NO_CODES, _NO_VALUES = partial(np.zeros, 0, dtype=np.int64), partial(np.zeros, 0)


@frozen(kw_only=True)
class Readings:
    """Each array has an entry for each reading."""

    row: Array = field(default_factory=_NO_CODES)  # its place in the table
    sample: Array = field(default_factory=_NO_CODES)  # its site and day
    moment: Array = field(default_factory=_NO_CODES)  # its site and time
    value: Array = field(default_factory=_NO_VALUES)
    limit: Array = field(default_factory=_NO_VALUES)  # of a non-detect; NaN for a reading that was detected

    @classmethod
    def joined(cls, parts: Iterable["Readings"]) -> "Readings":
        every = (cls(), *parts)
        return cls(
            **{
                own.name: np.concatenate([getattr(part, own.name) for part in every])
                for own in fields(every[0])
            }
        )

    def __len__(self) -> int:
        return len(self.row)

    @property
    def detected(self) -> Array:
        return np.isnan(self.limit)

    def where(self, keep: Array) -> "Readings":
        return Readings(**{own.name: getattr(self, own.name)[keep] for own in fields(self)})

    def known(self) -> "Readings":
        return self.where(np.isfinite(self.value))

    def scaled(self, scale: Array | float, offset: Array | float = 0.0) -> "Readings":
        return replace(self, value=self.value * scale + offset, limit=self.limit * scale + offset)

    def above(self, maximum: Array | float) -> Array:
        """A non-detect is not known to be above any maximum."""
        return self.detected & exceeds(self.value, maximum)

    def below(self, minimum: Array | float) -> Array:
        return exceeds(minimum, self.value)

    def mean_by_sample(self, samples: int) -> Array:
        return mean_by(self.sample, self.value, samples)

    def beside(self, other: "Readings", *, samples: int, moments: int) -> Array:
        """The value of `other` that goes with each reading, or NaN.

        It is the one taken at the same site and time. If there are several, they pair off in the table's
        order where their numbers agree, and are averaged where not. If there is none, it is the day's mean.
        """
        at_moment = mean_by(other.moment, other.value, moments)[self.moment]
        value = np.where(np.isnan(at_moment), other.mean_by_sample(samples)[self.sample], at_moment)
        own_count, other_count = (np.bincount(part.moment, minlength=moments) for part in (self, other))
        pairs = (own_count == other_count) & (own_count > 1)
        own, others = (np.lexsort((part.row, part.moment)) for part in (self, other))
        value[own[pairs[self.moment[own]]]] = other.value[others[pairs[other.moment[others]]]]
        return value


def exceeds(value: Array | float, limit: Array | float) -> Array:
    """A result that is exactly at a limit stays so after a change of unit has rounded it."""
    return np.greater(value, limit + 1e-12 * np.abs(limit))


def mean_by(group: Array, value: Array, groups: int) -> Array:
    """NaN for a group with no values, as in the two functions below."""
    count = np.bincount(group, minlength=groups)
    return np.where(count > 0, np.bincount(group, value, groups) / np.maximum(count, 1), np.nan)


def lowest_by(group: Array, value: Array, groups: int) -> Array:
    lowest = np.full(groups, np.inf)
    np.minimum.at(lowest, group, value)
    return np.where(np.isinf(lowest), np.nan, lowest)


def highest_by(group: Array, value: Array, groups: int) -> Array:
    return -lowest_by(group, -value, groups)
