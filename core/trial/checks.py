"""Fates from counts at each check: new deaths, running totals or survivors, as numbers or as shares."""

from dataclasses import replace

import numpy as np

from core.base.errors import InputError
from core.base.frozen import frozen
from core.base.rows import Array, Rows, combined, first_of_each
from core.base.wording import counted, number, quoted
from core.trial.clock import Clock, ends
from core.trial.columns import DEATH_COUNTS, LABELS
from core.trial.fates import Fates
from core.trial.rows import asking, lots, needs_stocking, repeated, stocked
from core.trial.settings import TrialSettings

_MEANINGS = {
    "new_dead": "counts are new deaths",
    "cumulative_dead": "counts are all deaths so far",
    "survivors": "counts are survivors",
    "new_share": "shares are new deaths",
    "dead_share": "shares are all deaths so far",
    "surviving_share": "shares are survivors",
}
_TINY = 1e-9
_ROUNDING = 0.02  # rounded percentages can add up past 100


@frozen()
class _Checks:
    """The rows in the order of lot and time."""

    rows: Rows
    row: Array  # each one's place among the trial's rows
    lot: Array
    time: Array

    def __getitem__(self, chosen: Array) -> "_Checks":
        lot = np.unique(self.lot[chosen], return_inverse=True)[1]
        return _Checks(self.rows.where(chosen), self.row[chosen], lot, self.time[chosen])

    @property
    def first(self) -> Array:
        return np.append(True, np.diff(self.lot) > 0)

    @property
    def last(self) -> Array:
        return np.append(np.diff(self.lot) > 0, True)


def fates_at_checks(rows: Rows, role: str, clock: Clock, settings: TrialSettings) -> Fates:
    rows.forbid(
        rows.filled(role) & np.isnan(clock.time), clock.role, "This cell is empty, and the row needs it."
    )
    lot = lots(rows, "fish_id")
    checks = _Checks(rows, np.arange(len(rows)), lot, clock.time)[np.lexsort((clock.time, lot))]
    checks = checks[~np.isnan(checks.time)]
    at_first = _counted_down(checks, role)
    meaning, assumed = _meaning(checks, role if at_first is None else "new_dead", settings)
    total = (_totals(checks, role, meaning, settings) if at_first is None else at_first)[checks.lot]
    assumed += () if at_first is None else ("the number of fish is those left at each check",)
    withdrawn = np.nan_to_num(checks.rows["withdrawn"])
    if withdrawn.any() and meaning.endswith("share"):
        raise rows.error("Fish removed alive need counts of deaths or survivors, not shares.", role="withdrawn")
    fates = _deaths_and_survivors(
        checks, role, meaning, clock, settings=settings, total=total, withdrawn=withdrawn
    )
    if withdrawn.any():
        some = withdrawn > 0
        fates = fates.with_survivors(checks.row[some], checks.time[some], withdrawn[some])
        assumed += (f"{withdrawn.sum():,.0f} were removed alive",)
    return replace(fates, assumed=(*assumed, *fates.assumed)).saying(cautions=_strays(checks, role, fates))


def _strays(checks: _Checks, role: str, fates: Fates) -> tuple[str, ...]:
    """A mistyped label makes a tank of one row, whose fish are counted twice. A log of deaths has real ones."""
    rows_in_lot = np.bincount(checks.lot)
    lone = (rows_in_lot == 1)[checks.lot] & np.isin(checks.row, fates.row[~fates.died])
    lists_every_check = role not in ("dead", "new_dead") or (checks.rows[role][checks.time > 0] == 0).any()
    if np.median(rows_in_lot) < 3 or not lists_every_check or not lone.any():
        return ()
    labels = [checks.rows.labels(own)[[int(np.argmax(lone))]].texts()[0] for own in LABELS]
    return (
        f"{counted(lone.sum(), 'tank has', 'tanks have')} only one check, such as "
        f"{quoted(', '.join(filter(None, labels)))}. If a label is mistyped, its fish are counted twice.",
    )


def _deaths_and_survivors(
    checks: _Checks,
    role: str,
    meaning: str,
    clock: Clock,
    *,
    settings: TrialSettings,
    total: Array,
    withdrawn: Array,
) -> Fates:
    is_new = meaning.startswith("new")
    blank_is_none = settings.blank_count == "no_deaths" or (settings.blank_count == "auto" and is_new)
    counts_known = not np.isnan(total).any()
    total = total - _so_far(checks, withdrawn) if counts_known else np.ones(len(total))
    stayed = total[checks.last][checks.lot]  # the fish that were never removed alive
    blank, assumed, cautions = ~checks.rows.filled(role), tuple[str, ...](), tuple[str, ...]()
    if blank.any():
        assumed += ("a blank is no deaths" if blank_is_none else "a blank is a check not made",)
    if not blank_is_none:
        if unseen := int(checks.lot.max()) + 1 - len(np.unique(checks.lot[~blank])):
            cautions = (f"Left out {counted(unseen, 'tank')} with no count at any check.",)
        checks, total, stayed = checks[~blank], total[~blank], stayed[~blank]
    _forbid_repeats(checks, clock, may_add=is_new, settings=settings)
    dead = _dead_so_far(checks, role, meaning, total)
    new = np.where(checks.first, dead, np.diff(dead, prepend=0))
    _forbid_going_back(checks, role, meaning, clock, backwards=new < -_TINY * total)
    last = checks.last
    watched = ends(clock)[checks.row[last]] if blank_is_none else checks.time[last]
    if (watched > checks.time[last])[(stayed - dead)[last] > 0].any():
        assumed += ("a day with no row is no deaths",)
    fates = Fates(
        row=checks.row,
        since=_previous_checks(
            checks, lists_only_deaths=is_new and blank_is_none and bool((new[checks.time > 0] > 0).all())
        ),
        time=checks.time,
        died=np.ones(len(new), dtype=bool),
        fish=new,
        counts_known=counts_known,
        assumed=assumed,
        cautions=cautions,
    ).with_survivors(checks.row[last], watched, (stayed - dead)[last])
    return fates[fates.fish > _TINY * np.append(total, total[last])]


def _so_far(checks: _Checks, counts: Array) -> Array:
    """The running total in each lot."""
    running = np.cumsum(counts)
    return np.asarray(running - (running - counts)[checks.first][checks.lot])


def _counted_down(checks: _Checks, role: str) -> Array | None:
    """The fish at the start, if their column falls by each check's losses, before the check or after it."""
    fish, later = checks.rows["total"], ~checks.first
    fall = -np.diff(fish, prepend=0)[later]
    if role not in ("dead", "new_dead") or not fall.any():
        return None
    lost = np.nan_to_num(checks.rows[role]) + np.nan_to_num(checks.rows["withdrawn"])
    if np.array_equal(fall, np.roll(lost, 1)[later]):
        return np.asarray(fish[checks.first])
    return (fish + lost)[checks.first] if np.array_equal(fall, lost[later]) else None


def _meaning(checks: _Checks, role: str, settings: TrialSettings) -> tuple[str, tuple[str, ...]]:
    """Whether a column of dead is new deaths or a running total, with the phrase that says so."""
    meaning = settings.dead_means if role in DEATH_COUNTS and settings.dead_means in DEATH_COUNTS else role
    if meaning == "dead":
        meaning = _evident_meaning(checks, settings)
    if not meaning:
        raise asking(
            InputError(
                "Are the counts the new deaths at each check, or all the deaths so far?", "trial.dead_means"
            ),
            "dead_means",
            {"New deaths": "new_dead", "All deaths so far": "cumulative_dead"},
        )
    return meaning, (_MEANINGS[meaning],)


def _evident_meaning(checks: _Checks, settings: TrialSettings) -> str:
    """Empty unless the counts leave no doubt. One fall may be a slip, and a few rises may be chance."""
    has_blanks = (~checks.rows.filled("dead")).mean() >= 0.15
    checks = checks[checks.rows.filled("dead")]
    dead, later = checks.rows["dead"], ~checks.first
    steps = np.diff(dead, prepend=0)[later]
    rises, falls = int((steps > 0).sum()), int((steps < 0).sum())
    too_many = (np.bincount(checks.lot, dead) > stocked(checks.rows, settings, checks.lot)).any()
    if not falls and (too_many or not later.any() or (rises >= 6 and later.mean() >= 0.8)):
        return "cumulative_dead"
    if not too_many and falls >= max(1 if has_blanks else 2, 0.1 * (rises + falls)):
        return "new_dead"
    return ""


def _totals(checks: _Checks, role: str, meaning: str, settings: TrialSettings) -> Array:
    """The fish at the start in each lot. NaN is left only for shares."""
    rows = checks.rows
    stated = stocked(rows, settings, checks.lot)
    if np.isnan(stated).any() and meaning == "survivors" and rows.has("dead"):
        stated = np.where(np.isnan(stated), _alive_and_dead(checks), stated)
    if rows.has("survivors"):
        dead = np.where(checks.time == 0, 0, np.nan) if meaning == "survivors" else rows[role]
        counted_at_first = (
            rows["survivors"]
            + np.nan_to_num(rows["withdrawn"])
            + (np.nan if meaning.endswith("share") else dead)
        )[checks.first]
        stated = np.where(np.isnan(stated), counted_at_first, stated)
    if np.isnan(stated).any() and not meaning.endswith("share"):
        raise needs_stocking(rows, np.isnan(stated)[checks.lot])
    rows.forbid(stated[checks.lot] == 0, "survivors", "This tank starts with no fish.")
    return stated


def _alive_and_dead(checks: _Checks) -> Array:
    """Their sum in each lot, with any removed at its first check, if it never changes; otherwise NaN."""
    alive, dead = checks.rows["survivors"], np.nan_to_num(checks.rows["dead"])
    for sums in (alive + dead, alive + _so_far(checks, dead)):
        if np.array_equal(sums, sums[checks.first][checks.lot]):
            return np.asarray((sums + np.nan_to_num(checks.rows["withdrawn"]))[checks.first])
    return np.full(checks.first.sum(), np.nan)


def _forbid_repeats(checks: _Checks, clock: Clock, *, may_add: bool, settings: TrialSettings) -> None:
    again = repeated(combined(checks.lot, np.unique(checks.time, return_inverse=True)[1]))
    if not again.any() or (may_add and settings.repeats == "add"):
        return
    has_tanks = checks.rows.has("tank")
    error = checks.rows.error(
        "This tank already has a check at this time. Remove the row if it was entered twice."
        if has_tanks
        else "This stock already has a check at this time. If these are different tanks, add a Tank column.",
        int(np.argmax(again)),
        clock.role,
    )
    raise asking(
        error, "repeats", {"They are separate picks: add them up": "add"} if may_add and has_tanks else {}
    )


def _dead_so_far(checks: _Checks, role: str, meaning: str, total: Array) -> Array:
    count = checks.rows[role] * (total if meaning.endswith("share") else 1)
    if meaning.startswith("new"):
        dead = _so_far(checks, np.nan_to_num(count))
    else:
        dead = total - count if meaning.startswith("surviv") else count
        # A blank that is left here means no deaths, so it repeats the count above it.
        dead = np.where(np.isnan(dead) & checks.first, 0, dead)
        dead = dead[np.maximum.accumulate(np.where(np.isnan(dead), 0, np.arange(len(dead))))]
    slack = total * (_ROUNDING if meaning == "new_share" else _TINY)
    checks.rows.forbid(
        (dead > total + slack) | (dead < -slack),
        role,
        "This comes to more fish than the tank held at the start.",
    )
    return np.minimum(dead, total)


def _forbid_going_back(checks: _Checks, role: str, meaning: str, clock: Clock, *, backwards: Array) -> None:
    if not backwards.any():
        return
    at, counts = int(np.argmax(backwards)), checks.rows[role]
    before, after = (f"{number(counts[row])} at {clock.text(checks.time[row])}" for row in (at - 1, at))
    raise checks.rows.error(
        f"The counts go backwards: they {'rise' if meaning.startswith('surviv') else 'fall'} from {before} to "
        f"{after}. Correct the count or, if these are new deaths at each check, give the column that role.",
        at,
        role,
    )


def _previous_checks(checks: _Checks, *, lists_only_deaths: bool) -> Array:
    """When each row's dead were last seen alive. A log that skips quiet days shares its checks among tanks."""
    if lists_only_deaths:
        grid = np.union1d(checks.time, [0.0])
        return grid[np.maximum(np.searchsorted(grid, checks.time) - 1, 0)]
    previous = np.where(checks.first, 0, np.roll(checks.time, 1))
    check = combined(checks.lot, np.unique(checks.time, return_inverse=True)[1])
    return previous[first_of_each(check)][check]
