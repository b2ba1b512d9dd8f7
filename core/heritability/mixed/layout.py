"""What a sire-dam model is fitted to."""

from functools import cached_property

from core.base.frozen import frozen
from core.base.rows import Array
from core.heritability.mixed.equations import Equations
from core.heritability.mixed.fixed import FixedPart


@frozen(kw_only=True)
class Layout:
    """A row for each group of fish that are alike in every effect."""

    fish: Array
    mean: Array
    within_squares: float  # of single fish about their row's mean
    terms: dict[str, Array]  # each random effect's level
    fixed: FixedPart
    is_split: bool  # by further effects, so that a row is less than a tank-family

    @cached_property
    def equations(self) -> Equations:
        return Equations(list(self.terms.values()), self.fixed.slots)

    @cached_property
    def random_equations(self) -> Equations:
        """With the fixed effects taken as known."""
        return Equations(list(self.terms.values()))
