"""What is assumed of each species until a hatchery gives its own figures.

These are round numbers for Pacific hatchery stocks, chosen by judgement. None was measured on a stock.
"""

from core.base.frozen import frozen
from core.base.table import Table

NO_SPECIES = "none"  # no programme is set up, and the projection runs on the stock's life table
OTHER = "other"


@frozen(eq=True, kw_only=True)
class Species:
    name: str
    age_shares: dict[int, float]  # of a brood's return to the hatchery, by total age
    youngest_adult: int
    fecundity: float
    has_one_adult_age: bool = False

    @property
    def adult_age(self) -> int | None:
        """The commonest."""
        return max(self.age_shares, key=self.age_shares.__getitem__, default=None)

    @property
    def jack_age(self) -> int | None:
        return next((age for age in self.age_shares if age < self.youngest_adult), None)

    @property
    def usual(self) -> str:
        return f"usual for {self.name.lower()}" if self.age_shares else "usual for salmon"

    def ages_table(self) -> Table:
        if not self.age_shares:
            return Table()
        return Table.of_rows(("age", "share"), list(self.age_shares.items()), "assumed", self.usual)


SPECIES = {
    "coho": Species(
        name="Coho", age_shares={2: 0.1, 3: 0.9}, youngest_adult=3, fecundity=2_800, has_one_adult_age=True
    ),
    "chinook": Species(
        name="Fall chinook", age_shares={2: 0.05, 3: 0.3, 4: 0.5, 5: 0.15}, youngest_adult=3, fecundity=4_500
    ),
    "spring-chinook": Species(
        name="Spring chinook", age_shares={3: 0.1, 4: 0.65, 5: 0.25}, youngest_adult=4, fecundity=4_000
    ),
    "chum": Species(name="Chum", age_shares={3: 0.25, 4: 0.6, 5: 0.15}, youngest_adult=3, fecundity=2_600),
    "pink": Species(name="Pink", age_shares={2: 1}, youngest_adult=2, fecundity=1_600, has_one_adult_age=True),
    "sockeye": Species(
        name="Sockeye", age_shares={3: 0.03, 4: 0.77, 5: 0.2}, youngest_adult=4, fecundity=3_000
    ),
    "steelhead": Species(
        name="Steelhead", age_shares={3: 0.55, 4: 0.4, 5: 0.05}, youngest_adult=3, fecundity=4_500
    ),
    OTHER: Species(name="Another, or not given", age_shares={}, youngest_adult=3, fecundity=3_500),
}
