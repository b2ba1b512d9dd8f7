"""A trial's rows, and the tanks that they belong to."""

import numpy as np

from core.base.errors import InputError, Remedy
from core.base.frozen import frozen
from core.base.rows import Array, Rows, combined, first_of_each
from core.trial.columns import COUNTS, DOSES, LABELS, TIMES, own_name
from core.trial.settings import TrialSettings


@frozen()
class TrialRows(Rows):
    """Either tab's table, addressed by the shared names of its columns."""

    def __getitem__(self, role: str) -> Array:
        return super().__getitem__(own_name(self.spec, role))

    def filled(self, role: str) -> Array:
        return super().filled(own_name(self.spec, role))

    def title(self, role: str) -> str:
        return super().title(own_name(self.spec, role))

    def error(self, reason: str, row: int | None = None, role: str = "") -> InputError:
        return super().error(reason, row, own_name(self.spec, role))


def header_of(rows: Rows, role: str) -> str:
    return rows.table.header(own_name(rows.spec, role))


def first_held(rows: Rows, roles: tuple[str, ...]) -> str:
    return next((role for role in roles if rows.has(role)), "")


def labelled(rows: Rows, *roles: str) -> Array:
    """A code for each combination of these labels."""
    held = [rows.labels(role).codes for role in roles if rows.has(role)]
    return combined(*held) if held else np.zeros(len(rows), dtype=np.int64)


def _codes(values: Array) -> Array:
    return np.unique(values, return_inverse=True)[1]


def dose_levels(rows: Rows) -> Array:
    """A code for the dose of each row, since tank A at two doses is two tanks.

    Where the labels alone tell the tanks apart at every check, a dose that varies was measured again.
    """
    if rows.has("nominal_dose") or not rows.has("dose"):
        return _codes(rows["nominal_dose"])
    dose, time = _codes(rows["dose"]), first_held(rows, TIMES)
    if not time or not first_held(rows, COUNTS):
        return dose
    tank = labelled(rows, *LABELS, "fish_id")
    is_remeasured = tank.max() > 0 and combined(tank, dose).max() > tank.max()
    return tank if is_remeasured and not repeated(combined(tank, _codes(rows[time]))).any() else dose


def lots(rows: Rows, *further: str) -> Array:
    """A code for each lot: the fish of one stock or family in one tank."""
    lot = labelled(rows, *LABELS, *further)
    return combined(lot, dose_levels(rows)) if first_held(rows, DOSES) else lot


def repeated(codes: Array) -> Array:
    """Whether each row repeats the code of an earlier one."""
    again = np.ones(len(codes), dtype=bool)
    again[first_of_each(codes)] = False
    return again


def asking(error: InputError, setting: str, answers: dict[str, object]) -> InputError:
    """The error as a question, with a button for each answer."""
    error.remedies = tuple(Remedy(label, f"trial.{setting}", value) for label, value in answers.items())
    return error


def stocked(rows: Rows, settings: TrialSettings, lot: Array) -> Array:
    """The fish at the start in each lot, or NaN. One row of a lot is enough to give it."""
    stated = np.full(int(lot.max()) + 1, np.nan)
    np.fmax.at(stated, lot, rows["total"])
    rows.forbid(
        rows.filled("total") & (rows["total"] != stated[lot]),
        "total",
        "The fish at the start must be the same in every row of one tank. If these are different tanks, "
        "add a Tank column.",
    )
    if settings.fish_per_tank and not rows.has("total"):
        stated[:] = settings.fish_per_tank
    return stated


def needs_stocking(rows: Rows, unknown: Array) -> InputError:
    if rows.has("total"):
        return rows.error("This tank needs its number of fish at the start.", int(np.argmax(unknown)), "total")
    return InputError(
        'Counts need the number of fish at the start. Enter it, or add a "Fish" column.',
        "trial.fish_per_tank",
        place="Trial, Fish per tank",
    )
