"""Mortality records of any layout, as the interval in which each fish died."""

from dataclasses import dataclass

import numpy as np

from core.base.errors import InputError, Remedy
from core.base.fields import refuse
from core.base.rows import Array, Factor, Rows, combined, first_of_each
from core.base.wording import counted, number
from core.bioassay.inputs import COUNT_ROLES, MAX_TANKS, BioassayInputs


@dataclass(frozen=True, eq=False)
class Deaths:
    """`fish` died after `since` and by `time` or, where `died` is false, were last seen alive at `time`."""

    since: Array
    time: Array
    died: Array
    fish: Array

    def __getitem__(self, chosen: Array) -> "Deaths":
        return Deaths(self.since[chosen], self.time[chosen], self.died[chosen], self.fish[chosen])


@dataclass(frozen=True, eq=False)
class Records:
    deaths: Deaths
    tank: Array  # for each entry of `deaths`
    group: Factor  # for each tank, as are `block` and `label`
    block: Factor
    label: Factor
    counts_known: bool  # false for percentages of an unknown number of fish
    cautions: tuple[str, ...]


def read_records(inputs: BioassayInputs, rows: Rows) -> Records:
    role = next((role for role in (*COUNT_ROLES, "dead") if rows.has(role)), None)
    given = rows.filled(role or "time")
    cautions = (
        ()
        if given.all()
        else (f"Left out {counted((~given).sum(), 'row')} with no {'count' if role else 'time'}.",)
    )
    if not role:
        rows.forbid(
            ~given & (rows["event"] == 0), "time", "A survivor needs the time at which it was last seen alive."
        )
    rows = rows.where(given)
    rows.require("time")
    group, block, label = (rows.labels(name) for name in ("group", "block", "tank"))
    tank = combined(group.codes, block.codes, label.codes)
    first = first_of_each(tank)
    if len(first) > MAX_TANKS:
        raise rows.error(f"It has {len(first):,} tanks, and the limit is {MAX_TANKS:,}.")
    if role:
        deaths, tank, known = _from_counts(inputs, rows, role, tank)
    else:
        if not rows.has("event"):
            raise rows.error(
                'Times need a column that says what happened: "Died" for a row a fish, '
                "or a count of deaths or survivors."
            )
        rows.require("event")
        time, step = rows["time"], inputs.settings.check_interval or 0
        deaths, known = Deaths(np.maximum(time - step, 0), time, rows["event"] == 1, np.ones(len(rows))), True
    return Records(deaths, tank, group[first], block[first], label[first], known, cautions)


def _from_counts(inputs: BioassayInputs, rows: Rows, role: str, tank: Array) -> tuple[Deaths, Array, bool]:
    meaning = inputs.settings.dead_means if role == "dead" else role
    if meaning == "ask":
        raise InputError(
            "Is the Dead column the new deaths at each check, or all the deaths so far?",
            "settings.dead_means",
            remedies=(
                Remedy("New deaths", "settings.dead_means", "new_dead"),
                Remedy("All deaths so far", "settings.dead_means", "cumulative_dead"),
            ),
        )
    rows.forbid_repeats(
        combined(tank, np.unique(rows["time"], return_inverse=True)[1]),
        "time",
        "This stock already has a check at this time. If these are different tanks, add a Tank column.",
    )
    order = np.lexsort((rows["time"], tank))
    rows, tank = rows.where(order), tank[order]
    time, count = rows["time"], rows[role]
    starts = np.append(True, np.diff(tank) > 0)
    total, known = _totals(inputs, rows, meaning, tank, starts, count)
    count = count * total if meaning.endswith("share") else count
    if meaning.startswith("new"):
        running = np.cumsum(count)
        dead = running - (running - count)[starts][tank]
    else:
        dead = total - count if meaning.startswith("surviv") else count
    slack = 1e-9 * total + 0.02 * total * (meaning == "new_share")  # rounded percentages add up past 100
    rows.forbid(
        (dead > total + slack) | (dead < -slack),
        role,
        "This comes to more fish than the tank held at the start.",
    )
    dead = np.minimum(dead, total)
    new = np.where(starts, dead, np.diff(dead, prepend=0))
    if (backwards := new < -1e-9 * total).any():
        at = int(np.argmax(backwards))
        change = "rise" if meaning.startswith("surviv") else "fall"
        raise rows.error(
            f"The counts go backwards: they {change} from {number(rows[role][at - 1])} at time "
            f"{number(time[at - 1])} to {number(rows[role][at])} at "
            f"time {number(time[at])}. Correct the count or, if these are new deaths at each check, "
            "give the column that role.",
            at,
            role,
        )
    ends = np.append(starts[1:], True)
    deaths = Deaths(
        np.append(np.where(starts, 0, np.roll(time, 1)), time[ends]),
        np.append(time, time[ends]),
        np.arange(len(time) + ends.sum()) < len(time),
        np.append(new, (total - dead)[ends]),
    )
    some = deaths.fish > 1e-9 * np.append(total, total[ends])
    return deaths[some], np.append(tank, tank[ends])[some], known


def _totals(
    inputs: BioassayInputs, rows: Rows, meaning: str, tank: Array, starts: Array, count: Array
) -> tuple[Array, bool]:
    """Each row's tank's fish at the start, and whether that is really known."""
    stated = np.full(int(starts.sum()), np.nan)
    np.fmax.at(stated, tank, rows["total"])
    rows.forbid(
        rows.filled("total") & (rows["total"] != stated[tank]),
        "total",
        "The fish at the start must be the same in every row of one tank.",
    )
    if rows.has("survivors"):
        dead = np.where(rows["time"] == 0, 0, np.nan) if meaning == "survivors" else count
        stated = np.where(np.isnan(stated), (rows["survivors"] + dead)[starts], stated)
    if "total" not in rows.table.roles and inputs.settings.fish_per_tank:
        stated = np.where(np.isnan(stated), inputs.settings.fish_per_tank, stated)
    if not np.isnan(stated).any():
        rows.forbid(stated[tank] == 0, "survivors", "This tank starts with no fish.")
        return stated[tank], True
    if meaning.endswith("share"):
        return np.ones(len(tank)), False
    if "total" in rows.table.roles:
        rows.forbid(np.isnan(stated)[tank], "total", "This tank needs its number of fish at the start.")
    raise refuse(
        inputs,
        "settings.fish_per_tank",
        'Counts need the number of fish at the start. Enter it, or add a "Fish" column.',
    )
