"""A trial in its keeper's terms, with a plot of the deaths in each tank."""

from functools import lru_cache, partial

import numpy as np

from core.base.figure import FROM_ZERO, PERCENT_RANGE, Axis, Figure, Series
from core.base.rows import Array, Factor, combined, first_of_each
from core.base.spreading import side_by_side
from core.base.view import ReadBack
from core.base.wording import counted, listed, number, percent, sentence_case
from core.trial.clock import Clock, day_text
from core.trial.columns import COUNTS, DOSES, FATES, GROUPINGS, LABELS, MEASUREMENTS
from core.trial.doses import Doses
from core.trial.fates import Fates
from core.trial.nouns import noun_of
from core.trial.record import Trial
from core.trial.rows import dose_levels, first_held, labelled

_MOST_DRAWN, _MOST_NAMED = 60, 6
_PLURALS = {
    "sire": ("sire", "sires"),
    "dam": ("dam", "dams"),
    "family": ("family", "families"),
    "treatment": ("treatment", "treatments"),
    "block": ("block", "blocks"),
}


def tank_count(trial: Trial) -> int:
    """Tank labels that recur under several stocks are different tanks. Families share theirs."""
    rows = trial.rows
    if not rows.has("tank"):
        one_each = trial.clock is None and first_held(rows, COUNTS) and first_held(rows, ("group", *DOSES))
        return len(rows) if one_each else 0
    tanks = combined(labelled(rows, "group", "block", "tank"), *trial.conditions)
    return len(np.unique(tanks[rows.filled("tank")]))


def summary(trial: Trial) -> dict[str, object]:
    """The read-back's numbers, for the command line."""
    fates = trial.fates if trial.has_fates else None
    counts = fates if fates and fates.counts_known else None
    clock = trial.clock
    return {
        "tanks": tank_count(trial) or None,
        "fish": counts.total if counts else _measured_fish(trial),
        "deaths": counts.deaths if counts else None,
        "start": str(clock.starts[0]).replace("T", " ").removesuffix(" 00:00:00")
        if clock and clock.starts
        else None,
        "end": _end(trial.fates, clock) if clock else None,
        "time_unit": (clock.unit or None) if clock else None,
    }


def _measured_fish(trial: Trial) -> float | None:
    rows = trial.rows
    if rows.has("total"):
        return float(np.nansum(rows["total"]))
    return len(trial.measured("value")[0]) if rows.has("value") else None


def _end(fates: Fates, clock: Clock) -> float:
    return float(np.nanmax(np.append(clock.end, fates.time)))


@lru_cache(maxsize=4)
def read_back(trial: Trial) -> ReadBack:
    rows = trial.rows
    doses, nouns = trial.doses, {"group": noun_of(rows, "group"), **_PLURALS}
    held = [role for role in nouns if rows.has(role) and not (doses and role == doses.named_by)]
    counts = [counted(len(rows.labels(role).names), *nouns[role]) for role in held]
    counts += [_doses_text(doses)] if doses else []
    counts += [counted(tanks, "tank")] if (tanks := tank_count(trial)) else []
    if not trial.has_fates:
        return _of_measurements(trial, counts)
    fates, clock = trial.fates, trial.clock
    if fates.counts_known:
        counts += [counted(fates.total, "fish", "fish"), f"{fates.deaths:,.0f} died"]
    else:
        counts.append(f"{percent(fates.deaths / fates.total)} died on average")
    parts = [
        ", ".join(counts),
        _span(fates, clock) if clock else "one check, at the end",
        *fates.assumed,
        *_remarks(trial),
    ]
    return ReadBack(
        sentence_case("; ".join(parts)) + ".",
        partial(_deaths_over_time, trial, clock) if clock else partial(_deaths_at_the_end, trial),
        found=(_found(fates, clock) if clock else {})
        | ({"trial.dose_unit": doses.unit} if doses and doses.unit else {}),
    )


def _doses_text(doses: Doses) -> str:
    levels = np.unique(doses.level[~doses.is_control & ~np.isnan(doses.level)])
    if not len(levels):
        return "only controls"
    lowest = f"from {number(levels[0], 4)} to " if len(levels) > 1 else "of "
    controls = " and controls" if doses.is_control.any() else ""
    return f"{counted(len(levels), 'dose')} {lowest}{doses.text(levels[-1])}{controls}"


def _of_measurements(trial: Trial, counts: list[str]) -> ReadBack:
    rows = trial.rows
    if not (role := first_held(rows, MEASUREMENTS)):
        return ReadBack(sentence_case(", ".join([*counts, "nothing measured yet."])))
    row = trial.measured(role)[0]
    values, name = rows[role][row], rows.title(role).replace("_", " ")
    counts.append(
        f"{counted(len(row), 'value')} of {name}, from {number(values.min())} to {number(values.max())}"
    )
    draw = partial(_by_stock, trial, row, total=values, fish=np.ones(len(row)), y=Axis(sentence_case(name)))
    return ReadBack(sentence_case("; ".join([", ".join(counts), *_remarks(trial)])) + ".", draw)


def _remarks(trial: Trial) -> list[str]:
    rows = trial.rows
    remarks = []
    if rows.has("group") and not rows.has("block") and tank_count(trial) > len(rows.labels("tank").names) > 0:
        under = "dose" if trial.doses and trial.doses.named_by == "group" else noun_of(rows, "group").one
        remarks.append(f"a tank label under another {under} is another tank")
    if (
        rows.has("dose")
        and trial.is_timed
        and combined(dose_levels(rows), labelled(rows, *LABELS)).max()
        < (combined(np.unique(rows["dose"], return_inverse=True)[1], labelled(rows, *LABELS)).max())
    ):
        remarks.append("a tank's dose is the mean of its measurements")
    return remarks + ([f"pooled over {trial.settings.pooled}"] if trial.settings.pooled else [])


def _span(fates: Fates, clock: Clock) -> str:
    end, removals = _end(fates, clock), fates.take_down()
    length = clock.text(end) if clock.unit else f"to time {number(end, 4)}"
    if (last := clock.date_at(end)) is not None:
        length = f"{day_text(clock.starts[0])} to {day_text(last)}, {length}"
    elif clock.starts:
        length = f"{length}, from {listed(map(day_text, clock.starts), 3)}"
    if len(removals) > 1:
        return (
            f"{length}; survivors last seen from {number(removals[0], 4)} to "
            f"{clock.text(removals[-1]).removeprefix('time ')}"
        )
    return length


def _found(fates: Fates, clock: Clock) -> dict[str, str]:
    end = _end(fates, clock)
    found = {"trial.end_time": clock.text(end).removeprefix("time "), "trial.end_date": clock.text(end)}
    if (last := clock.date_at(end)) is not None:
        found |= {"trial.start_date": day_text(clock.starts[0]), "trial.end_date": day_text(last)}
    return found


def _stocks(trial: Trial) -> Factor:
    role = first_held(trial.rows, (*GROUPINGS, "treatment"))
    if not role and trial.doses:
        return trial.doses.labels()
    return (
        trial.rows.labels(role)
        if role and trial.rows.filled(role).all()
        else Factor(np.zeros(len(trial.rows), dtype=int), ("All fish",))
    )


def _units(trial: Trial, stock: Factor, *, row_is_a_tank: bool) -> Array:
    rows = trial.rows
    if row_is_a_tank and not rows.has("tank"):
        return np.arange(len(rows))
    return combined(stock.codes, *trial.conditions, labelled(rows, "block", "tank"))


def _share_dead(fates: Fates) -> tuple[Array, Array]:
    """At each time, by Kaplan and Meier's product, so that sampled fish do not count as survivors."""
    times, place = np.unique(np.append(0, fates.time), return_inverse=True)
    dying, leaving = (
        np.bincount(place[1:], fish, len(times)) for fish in (fates.fish * fates.died, fates.fish)
    )
    at_risk = np.cumsum(leaving[::-1])[::-1]
    return times, 1 - np.cumprod(1 - np.divide(dying, at_risk, out=np.zeros(len(times)), where=at_risk > 0))


def _deaths_over_time(trial: Trial, clock: Clock) -> Figure:
    fates, stock = trial.fates, _stocks(trial)
    tank = _units(trial, stock, row_is_a_tank=False)[fates.row]
    series, named = [], set[int]()
    for code in np.unique(tank)[:_MOST_DRAWN]:
        own = fates[tank == code]
        times, dead = _share_dead(own)
        colour = int(stock.codes[own.row[0]])
        in_legend = colour not in named and 1 < len(stock.names) <= _MOST_NAMED
        series.append(
            Series(stock.names[colour], times, 100 * dead, style="step", colour=colour, in_legend=in_legend)
        )
        named.add(colour)
    return Figure(
        key="read_back",
        name="Deaths by tank",
        title="Deaths in each tank",
        x=Axis(clock.axis_label(), includes=FROM_ZERO),
        y=Axis("Dead (%)", includes=PERCENT_RANGE),
        series=tuple(series),
    )


def _deaths_at_the_end(trial: Trial) -> Figure:
    fates = trial.fates
    if trial.doses and len(np.unique(trial.doses.level[~trial.doses.is_control])) > 2:
        return _deaths_by_dose(trial, trial.doses)
    return _by_stock(
        trial,
        fates.row,
        total=100 * fates.fish * fates.died,
        fish=fates.fish,
        y=Axis("Dead (%)", includes=PERCENT_RANGE),
    )


def _deaths_by_dose(trial: Trial, doses: Doses) -> Figure:
    fates, stock = trial.fates, _stocks(trial)
    units = _units(trial, stock, row_is_a_tank=not first_held(trial.rows, FATES))
    tank = np.unique(units[fates.row], return_inverse=True)[1]
    row = fates.row[first_of_each(tank)]
    dead = 100 * np.bincount(tank, fates.fish * fates.died) / np.bincount(tank, fates.fish)
    is_one_series = doses.named_by == "group" or not first_held(trial.rows, GROUPINGS)
    colour = np.zeros(len(row), dtype=int) if is_one_series else stock.codes[row]
    dose, known = doses.level[row], ~np.isnan(doses.level[row]) & (doses.level[row] > 0)
    return Figure(
        key="read_back",
        name="Tanks",
        title="Each tank",
        x=Axis(f"Dose ({doses.unit})" if doses.unit else "Dose", scale="log"),
        y=Axis("Dead (%)", includes=PERCENT_RANGE),
        series=tuple(
            Series(
                "Tanks" if is_one_series else stock.names[code],
                dose[own],
                dead[own],
                style="points",
                colour=code,
                in_legend=False,
            )
            for code in np.unique(colour[known])[:_MOST_DRAWN].tolist()
            for own in [known & (colour == code)]
        ),
    )


def _by_stock(trial: Trial, row: Array, *, total: Array, fish: Array, y: Axis) -> Figure:
    """Each tank's `total` over its `fish`."""
    stock = _stocks(trial)
    units = _units(trial, stock, row_is_a_tank=not first_held(trial.rows, FATES) and len(row) < 2_000)
    tank = np.unique(units[row], return_inverse=True)[1]
    means, codes = np.bincount(tank, total) / np.bincount(tank, fish), stock.codes[row][first_of_each(tank)]
    points = Series(
        "Tanks", codes + side_by_side(codes, means, step=0.07, most=0.6), means, style="points", in_legend=False
    )
    return Figure(
        key="read_back",
        name="Tanks",
        title="Each tank",
        x=Axis("", categories=stock.names),
        y=y,
        series=(points,),
    )
