"""The record of a trial: for each fish, or count of like fish, its lot, any measurement, and its fate."""

from dataclasses import replace
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from core.base.fields import validate
from core.base.frozen import frozen
from core.base.rows import Array, Factor, Rows, combined, read_rows
from core.base.wording import counted, quoted
from core.trial.checks import fates_at_checks
from core.trial.clock import Clock, read_clock
from core.trial.columns import COUNTS, DOSES, FATES, GROUPINGS, TIMES
from core.trial.doses import Doses, read_doses_of
from core.trial.doubts import doubts
from core.trial.fates import Fates
from core.trial.final_count import fates_at_end
from core.trial.fish import fates_of_fish
from core.trial.flag_counts import as_counts
from core.trial.rows import TrialRows, dose_levels, first_held, lots, repeated
from core.trial.scores import fates_of_scores, is_scored
from core.trial.settings import TrialSettings

_AT_END = (
    "dead",
    "cumulative_dead",
    "new_dead",
    "survivors",
    "survived",
    "event",
    "dead_share",
    "new_share",
    "surviving_share",
)


@frozen()
class Trial:
    """Each part is worked out when wanted, so a doubt about times does not stop a study of length."""

    rows: Rows
    settings: TrialSettings

    @property
    def is_timed(self) -> bool:
        return bool(first_held(self.rows, TIMES))

    @cached_property
    def clock(self) -> Clock | None:
        return read_clock(self.rows, self.settings) if self.is_timed else None

    @property
    def final_column(self) -> str:
        """The column that gives the fates, in a trial with no times."""
        return first_held(self.rows, _AT_END)

    @cached_property
    def doses(self) -> Doses | None:
        return read_doses_of(self.rows, self.settings)

    @property
    def cautions(self) -> tuple[str, ...]:
        """For an analysis that takes no account of doses or treatments."""
        return self.pooling("treatment", "dose")

    def pooling(self, *ignored: str) -> tuple[str, ...]:
        """A caution for each condition that varies, of those not imported and those that are `ignored`."""
        rows, cautions = self.rows, []
        if self.settings.pooled:
            cautions.append(
                f"The file's rows differ in {self.settings.pooled}, and are pooled. To take one condition, "
                "import it again and keep only those rows."
            )
        role = first_held(rows, (*GROUPINGS, "treatment"))
        stock = rows.labels(role).codes
        if "treatment" in ignored and role and _varies_within(stock, rows.labels("treatment").codes):
            cautions.append(
                f"Tanks that differ in {quoted(rows.title('treatment'))} are pooled here, which can hide a "
                "difference or make one. The page Treatments takes them apart."
            )
        doses = self.doses if "dose" in ignored and role and first_held(rows, DOSES) else None
        if doses and doses.named_by != role and len((levels := doses.labels()).names) > 1:
            cautions.append(
                "Tanks with different doses are pooled here, which can hide a difference or make one. "
                "The page Dose and response takes them apart."
                if _varies_within(stock, levels.codes)
                else "The groups had different doses, so a difference between them may be due to the dose."
            )
        return tuple(cautions)

    @property
    def has_fates(self) -> bool:
        return self.is_timed or bool(self.final_column)

    @cached_property
    def fates(self) -> Fates:
        """Over time where the trial has times, and otherwise at its one check."""
        rows, clock = self.rows, self.clock
        if clock is None:
            return self.fates_in(self.final_column)
        if count := first_held(rows, COUNTS):
            fates = fates_at_checks(rows, count, clock, self.settings)
        elif is_scored(rows) and (flag := first_held(rows, FATES)):
            fates = fates_of_scores(rows, flag, clock, self.settings)
        else:
            fates = fates_of_fish(rows, clock, self.settings)
        if not len(fates.row):
            raise rows.error("No fish has both a time and a fate.")
        fates = fates.saying(cautions=doubts(rows, fates, self.settings, is_timed=True))
        return _cut_at_the_end(_with_start_checked(fates, clock), clock)

    def fates_in(self, role: str) -> Fates:
        """As one column has them, with no regard to time."""
        if role in FATES and is_scored(self.rows):
            self.rows.forbid(
                repeated(lots(self.rows, "fish_id")),
                "fish_id",
                "This fish already has a row. If it was scored at several checks, add the time of each.",
            )
        fates = fates_at_end(self.rows, role, self.settings)
        is_plain = role == self.final_column and not self.is_timed
        return fates.saying(
            cautions=doubts(self.rows, fates, self.settings, is_timed=False) if is_plain else ()
        )

    def measured(self, role: str) -> tuple[Array, tuple[str, ...]]:
        """Which rows give a measurement, once for each fish, and a caution for those that have none."""
        rows = self.rows
        row = np.flatnonzero(rows.filled(role))
        missing = len(rows) - len(row)
        if role == "value" and rows.has("fish_id") and rows.filled("fish_id").all():
            fish = lots(rows, "fish_id")
            distinct = ~repeated(combined(fish[row], np.unique(rows[role][row], return_inverse=True)[1]))
            row = row[distinct]
            rows.where(row).forbid(
                repeated(fish[row]),
                role,
                "This fish already has another value. Keep the rows of one occasion, or correct the tag.",
            )
            missing = int(fish.max()) + 1 - len(row)
        caution = f"Left out {counted(missing, 'row')} with no {quoted(rows.title(role))}."
        return row, (caution,) if missing else ()

    @cached_property
    def stock(self) -> Factor:
        """What is compared: the stock or, in a trial with none, the family, the treatment or the dose."""
        rows = self.rows
        if role := first_held(rows, (*GROUPINGS, "treatment")):
            rows.require(role)
            return rows.labels(role)
        if self.doses:
            return self.doses.labels()
        raise rows.error('It needs a "Stock" column, to say which fish are compared with which.')

    def tanks(self, *, row_is_a_tank: bool) -> Array:
        """A code for each row's experimental unit: one stock's fish in one tank, whatever their families."""
        rows = self.rows
        rows.require(*(role for role in ("treatment", "block", "tank") if rows.has(role)))
        if row_is_a_tank and not rows.has("tank"):
            return np.arange(len(rows))
        return combined(
            self.stock.codes, *self.conditions, rows.labels("block").codes, rows.labels("tank").codes
        )

    @cached_property
    def conditions(self) -> tuple[Array, ...]:
        """Codes for each row's treatment and dose, where it has them. A tank has only one of each."""
        rows = self.rows
        treatments = [rows.labels("treatment").codes] if rows.has("treatment") else []
        return (*treatments, *([dose_levels(rows)] if first_held(rows, DOSES) else []))

    def tank_names(self, row: Array) -> list[str]:
        """What tells the tanks of these rows from the others of their stock."""
        rows = self.rows
        role = first_held(rows, (*GROUPINGS, "treatment"))
        parts = [rows.labels(own) for own in ("treatment", "block", "tank") if own != role]
        if role and first_held(rows, DOSES) and self.doses:
            parts.insert(0, self.doses.labels())
        return [
            ", ".join(filter(None, own)) for own in zip(*(part[row].texts() for part in parts), strict=True)
        ]


def _varies_within(groups: Array, codes: Array) -> bool:
    return bool(combined(groups, codes).max() > combined(groups).max())


def _with_start_checked(fates: Fates, clock: Clock) -> Fates:
    if not clock.start_assumed:
        return fates
    fates = fates.saying(assumed=("time runs from the first date",))
    if (fates.died & (fates.time == 0)).any():
        return fates.saying(
            cautions=(
                "Time is counted from the first date, on which fish were already dead. If the challenge was "
                "earlier, enter the Start, or every time is too short.",
            )
        )
    return fates


def _cut_at_the_end(fates: Fates, clock: Clock) -> Fates:
    end = clock.end[fates.row]
    late = fates.time > end
    if not late.any():
        return fates
    time = np.where(late, end, fates.time)
    cut = replace(fates, time=time, since=np.where(late, end, fates.since), died=fates.died & ~late)
    if not (spared := fates.deaths - cut.deaths):
        return cut
    deaths = counted(spared, "fish", "fish") if fates.counts_known else "Fish"
    return cut.saying(cautions=(f"{deaths} found dead after the End count as survivors.",))


def read_trial(inputs: Any) -> Trial:
    """The record of an analysis's `data` table, under the settings that its `conventions()` gives."""
    _validated(type(inputs)(data=inputs.data, trial=inputs.trial))
    return _remembered(type(inputs)(data=inputs.data), inputs.conventions())


@lru_cache(maxsize=4)
def _validated(inputs: Any) -> None:
    validate(inputs, "trial")


@lru_cache(maxsize=4)
def _remembered(inputs: Any, settings: TrialSettings) -> Trial:
    if (settings.fish_per_tank or 1) > 1:
        inputs = type(inputs)(data=as_counts(inputs.data))
    return Trial(TrialRows(**vars(read_rows(inputs, "data"))), settings)
