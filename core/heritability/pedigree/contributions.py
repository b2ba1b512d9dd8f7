"""Which candidates to spawn, trading their merit against their kinship.

Parents with contributions c, which sum to 1, have a mean merit c'm and a mean kinship c'Kc. For each of a range
of penalties, c'm - penalty x c'Kc is raised by exchanging one parent at a time until no exchange helps.
"""

import numpy as np

from core.base.frozen import frozen
from core.base.progress import checkpoint, steps
from core.base.rows import Array

_PENALTIES = np.geomspace(0.5, 5_000, 21)  # in standard deviations of merit, for a kinship of 1
_MOST_SWEEPS, _REFINEMENTS = 20, 6


@frozen(kw_only=True)
class Choice:
    parents: Array  # the candidate in each place
    merit: float
    kinship: float
    penalty: float


@frozen(kw_only=True)
class Pool:
    """The candidates, and the places for parents that they compete for."""

    merit: Array
    kinships: Array
    sex: Array
    place_sex: Array
    place_share: Array  # falling within each sex

    def _choice(self, parents: Array, penalty: float) -> Choice:
        share = self.place_share
        kinship = float(share @ self.kinships[np.ix_(parents, parents)] @ share)
        return Choice(
            parents=parents, merit=float(share @ self.merit[parents]), kinship=kinship, penalty=penalty
        )

    def best_by_merit(self) -> Choice:
        parents, ranked = np.empty(len(self.place_sex), dtype=int), np.argsort(-self.merit, kind="stable")
        for sex in np.unique(self.place_sex):
            places = self.place_sex == sex
            parents[places] = ranked[self.sex[ranked] == sex][: places.sum()]
        return self._choice(parents, 0.0)

    def improved(self, start: Choice, penalty: float) -> Choice:
        parents, own_kinship = start.parents.copy(), self.kinships.diagonal()
        to_parents = self.place_share @ self.kinships[parents]
        is_open = {sex: self.sex == sex for sex in np.unique(self.place_sex).tolist()}
        is_free = np.ones(len(self.merit), dtype=bool)
        is_free[parents] = False
        for _ in range(_MOST_SWEEPS):
            checkpoint()
            before = parents.copy()
            for place, (sex, share) in enumerate(zip(self.place_sex.tolist(), self.place_share, strict=True)):
                held = parents[place]
                to_others = to_parents - share * self.kinships[held]
                worth = self.merit - penalty * (2 * to_others + share * own_kinship)
                rival = int(np.argmax(np.where(is_open[sex] & is_free, worth, -np.inf)))
                if is_open[sex][rival] and is_free[rival] and worth[rival] > worth[held] + 1e-9 * penalty:
                    parents[place], to_parents = rival, to_others + share * self.kinships[rival]
                    is_free[[held, rival]] = True, False
            if (before == parents).all():
                break
        return self._choice(parents, penalty)


def frontier(pool: Pool, most_kinship: float) -> list[Choice]:
    """Choices that no other beats on both counts, from the least kinship up, and dense at `most_kinship`."""
    unit, found = float(pool.merit.std()) or 1.0, [pool.best_by_merit()]
    for penalty in steps(_PENALTIES.tolist()):
        found.append(pool.improved(found[-1], unit * penalty))
    within = next((index for index, choice in enumerate(found) if choice.kinship <= most_kinship), 0)
    if within:
        over, under = found[within - 1], found[within]
        for _ in range(_REFINEMENTS):
            found.append(middle := pool.improved(over, (over.penalty + under.penalty) / 2))
            over, under = (over, middle) if middle.kinship <= most_kinship else (middle, under)
    kept: list[Choice] = []
    for choice in sorted(found, key=lambda choice: (round(choice.kinship, 12), -choice.merit)):
        if not kept or choice.merit > kept[-1].merit + 1e-9 * unit:
            kept.append(choice)
    return kept
