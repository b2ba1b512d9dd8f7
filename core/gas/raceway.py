"""The raceway check: each reading of a gas meter against the limit for its kind of place."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from core.base.fields import validate
from core.base.frozen import frozen
from core.base.rows import Array, Rows
from core.base.units import METRES_PER_FOOT
from core.base.wording import counted, listed, number
from core.gas.criteria import Criterion, Limits, read_criteria
from core.gas.inputs import Checks, GasInputs
from core.gas.meter import MeterReadings, meter_rows, read_meter
from core.gas.tables import KINDS, RIVER

METER_ERROR_MMHG = 2.0
NITROGEN, OXYGEN, AIR = "nitrogen", "oxygen", "air"
DANGEROUSLY_LOW, LOW, TOO_HIGH = "dangerously low", "low", "too high"
# Oxygen makes 21% of the excess when air is forced into water. These bounds on either side are our own.
_AIR_LIKE_SHARES = (0.1, 0.5)
_SATURATED_AT_15_C_MG_L = 10.1  # stands in where oxygen is a percentage that cannot be put in mg/L
_LETHAL_TDG = 113.5  # the lowest lethal threshold of Nebeker and Brett (1976)
_DEEP_FOR_A_HATCHERY_FT = 15
_ONE_VISIT = np.timedelta64(1, "h")
_NO_TIME = np.timedelta64(0, "s")
_UNNAMED = "The water"
_MOST_NAMED = 4


@frozen()
class Verdict:
    """One reading. NaN, NaT or "" is what the row did not give."""

    row: int  # in the arrays of `MeterReadings`
    place: str
    kind: str
    time: np.datetime64
    tdg: float
    tdg_error: float
    criterion: Criterion
    depth_ft: float
    compensation_depth_ft: float
    tdg_at_bottom: float
    excess_gas: str
    oxygen_state: str
    is_latest: bool  # it is from the last visit to its place

    @property
    def margin(self) -> float:
        """Percentage points over its limit."""
        return self.tdg - self.criterion.limit

    @property
    def is_over(self) -> bool:
        return self.margin > 0

    @property
    def is_deep_enough(self) -> bool | None:
        """Whether fish can get below the compensation depth. None with no depth."""
        return None if np.isnan(self.depth_ft) else self.depth_ft >= self.compensation_depth_ft


@frozen()
class RacewayCheck:
    readings: MeterReadings
    verdicts: tuple[Verdict, ...]
    cautions: tuple[str, ...] = ()

    @property
    def latest(self) -> list[Verdict]:
        """How each place stands now, the furthest over its limit first: the worst reading of its last visit."""
        worst: dict[str, Verdict] = {}
        for verdict in sorted(self.verdicts, key=lambda one: -one.margin):
            if verdict.is_latest:
                worst.setdefault(verdict.place, verdict)
        return list(worst.values())


def _shared_by_place(places: Sequence[str], values: Sequence[Any], blank: Any) -> list[Any]:
    """A blank takes its place's value, if the place's other rows agree on one."""
    given: dict[str, set[Any]] = {}
    for place, value in zip(places, values, strict=True):
        if place and value != blank:
            given.setdefault(place, set()).add(value)
    agreed = {place: own.pop() for place, own in given.items() if len(own) == 1}
    return [
        agreed.get(place, blank) if value == blank else value
        for place, value in zip(places, values, strict=True)
    ]


def _kinds_and_depths(rows: Rows) -> tuple[list[str], Array]:
    names = rows.labels("name").texts()
    kinds = [kind if isinstance(kind, str) else "" for kind in rows["kind"]]
    depths = np.array(_shared_by_place(names, np.nan_to_num(rows["depth_ft"]).tolist(), 0.0))
    return _shared_by_place(names, kinds, ""), np.where(depths > 0, depths, np.nan)


def _times(rows: Rows) -> Array:
    return rows["time"] if rows.has("time") else np.full(len(rows), "NaT", dtype="datetime64[s]")


def _places(rows: Rows, kinds: Sequence[str]) -> list[str]:
    """Unnamed rows of one kind are one place if they are dated, and otherwise a place each."""
    places = []
    for name, kind, dated, row in zip(
        rows.labels("name").texts(), kinds, rows.filled("time"), rows.index, strict=True
    ):
        alone = dated or len(rows) == 1
        places.append(name or (KINDS.get(kind, _UNNAMED) if alone else f"Row {row + 1}"))
    return places


def _is_latest(places: Sequence[str], times: Array) -> list[bool]:
    """Which readings belong to their place's last visit. An undated one may be the newest, so it counts."""
    codes = np.unique(places, return_inverse=True)[1]
    last = np.full(codes.max() + 1, "NaT", dtype=times.dtype)
    np.fmax.at(last, codes, times)
    # Midnight is a date with no time of day, unless a logger goes on from it within the hour.
    since_midnight = times - last[codes].astype("datetime64[D]")
    is_logged = np.bincount(codes, (since_midnight > _NO_TIME) & (since_midnight <= _ONE_VISIT)) > 0
    is_last_date = (since_midnight == _NO_TIME) & ~is_logged[codes]
    return list((np.isnat(times) | is_last_date | (times >= last[codes] - _ONE_VISIT)).tolist())


def _excess_gases(readings: MeterReadings) -> list[str]:
    share, (least, most) = readings.oxygen_share_of_excess, _AIR_LIKE_SHARES
    return list(
        np.select([share < least, share > most, np.isfinite(share)], [NITROGEN, OXYGEN, AIR], "").tolist()
    )


def _oxygen_states(readings: MeterReadings, checks: Checks) -> list[str]:
    from_percent = readings.oxygen / 100 * _SATURATED_AT_15_C_MG_L
    mg_l = np.where(np.isnan(readings.oxygen_mg_l), from_percent, readings.oxygen_mg_l)
    percent = np.where(np.isnan(readings.oxygen), readings.least_oxygen_percent, readings.oxygen)
    states = {
        DANGEROUSLY_LOW: mg_l < checks.dangerous_oxygen_mg_l,
        TOO_HIGH: percent > checks.highest_oxygen_percent,
        LOW: mg_l < checks.low_oxygen_mg_l,
    }
    return list(np.select(list(states.values()), list(states), "").tolist())


def _verdicts(inputs: GasInputs, readings: MeterReadings, limits: Limits) -> tuple[Verdict, ...]:
    rows = meter_rows(inputs)
    kinds, depths_ft = _kinds_and_depths(rows)
    places, times = _places(rows, kinds), _times(rows)
    latest = _is_latest(places, times)
    errors = readings.tdg_error(METER_ERROR_MMHG)
    at_bottom = readings.tdg_at_depth(depths_ft * METRES_PER_FOOT)
    gases, oxygen = _excess_gases(readings), _oxygen_states(readings, inputs.checks)
    return tuple(
        Verdict(
            row=row,
            place=places[row],
            kind=kinds[row],
            time=times[row],
            tdg=float(readings.tdg[row]),
            tdg_error=float(errors[row]),
            criterion=limits.at(kinds[row], depths_ft[row]),
            depth_ft=float(depths_ft[row]),
            compensation_depth_ft=float(readings.compensation_depth_m[row]) / METRES_PER_FOOT,
            tdg_at_bottom=float(at_bottom[row]),
            excess_gas=gases[row],
            oxygen_state=oxygen[row],
            is_latest=latest[row],
        )
        for row in range(len(rows))
    )


def _named(verdicts: Sequence[Verdict]) -> str:
    return listed(dict.fromkeys(one.place for one in verdicts), _MOST_NAMED)


def _where(verdicts: Sequence[Verdict]) -> str:
    """The places in brackets, if they have names."""
    return "" if (named := _named(verdicts)) == _UNNAMED else f" ({named})"


def _oxygen_cautions(check: RacewayCheck, checks: Checks) -> list[str]:
    def reading(one: Verdict) -> str:
        mg_l, percent = check.readings.oxygen_mg_l[one.row], check.readings.oxygen[one.row]
        in_percent = np.isnan(mg_l) or (one.oxygen_state == TOO_HIGH and np.isfinite(percent))
        return f"{one.place}, {number(percent)}%" if in_percent else f"{one.place}, {number(mg_l)} mg/L"

    advice = {
        DANGEROUSLY_LOW: f"Fish should never be in under {checks.dangerous_oxygen_mg_l:g} mg/L. "
        "This water needs aerating.",
        TOO_HIGH: f"Over {checks.highest_oxygen_percent:g}% of saturation, oxygen itself can cause bubbles.",
        LOW: f"Fish need {checks.low_oxygen_mg_l:g} mg/L or more over the long term.",
    }
    cautions = []
    for state, text in advice.items():
        if found := [reading(one) for one in check.verdicts if one.is_latest and one.oxygen_state == state]:
            more = f"; and {len(found) - _MOST_NAMED:,} more" if len(found) > _MOST_NAMED else ""
            cautions.append(f"Oxygen is {state} ({'; '.join(found[:_MOST_NAMED])}{more}). {text}")
    return cautions


def _limit_cautions(latest: Sequence[Verdict], limits: Limits) -> list[str]:
    """Where another limit could apply, and would change the verdict."""
    cautions = []
    if unknown := [one for one in latest if not one.kind]:
        caution = f"With no kind of place given{_where(unknown)}, the limit for a hatchery is used."
        if any(one.is_over and one.tdg <= limits.river.limit for one in unknown):
            caution += f" A river is allowed {limits.river.limit:g}%."
        cautions.append(caution)
    rivers = [one for one in latest if one.kind == RIVER and not one.is_over]
    if doubtful := [one for one in rivers if np.isnan(one.depth_ft) and one.tdg > limits.shallows.limit]:
        cautions.append(
            f"If it is shallow, {_named(doubtful)} is over {limits.shallows.text}. Enter the depth."
        )
    if any(one.criterion.twelve_hour for one in latest):
        cautions.append("The chosen limit is on a day's 12-hour figure, which single readings cannot give.")
    if not limits.inputs.checks.hatchery_criterion:
        for other in read_criteria(limits.inputs):
            passing = [one for one in latest if one.kind != RIVER and one.is_over and one.tdg <= other.limit]
            if passing and "hatcher" in other.name.lower():
                cautions.append(
                    f"A limit of {other.text} would pass {_named(passing)}. If it is your permit's, choose it "
                    "as the limit in a hatchery."
                )
    return cautions


def _cautions(check: RacewayCheck, limits: Limits) -> tuple[str, ...]:
    latest = check.latest
    cautions = _oxygen_cautions(check, limits.inputs.checks)
    if lethal := [one for one in latest if one.tdg >= _LETHAL_TDG]:
        cautions.append(
            f"Gas at this level kills fish in shallow water{_where(lethal)}. In 60 cm, half of the smolts "
            f"tested "
            "died within 30 days at 114 to 116%, and within 4 days at 116 to 121% (Nebeker and Brett 1976)."
        )
    cautions += _limit_cautions(latest, limits)
    if deep := [one for one in latest if one.kind != RIVER and one.depth_ft > _DEEP_FOR_A_HATCHERY_FT]:
        cautions.append(
            f"The water is very deep for a hatchery{_where(deep)}. Check that its depth is not in inches or "
            "centimetres."
        )
    if close := [one for one in latest if abs(one.margin) <= one.tdg_error]:
        cautions.append(f"The gas is within a meter's error of the limit{_where(close)}. Read it again.")
    if earlier := [one for one in check.verdicts if one.is_over and not one.is_latest]:
        over = sum(one.is_over for one in check.verdicts)
        cautions.append(
            f"{counted(len(earlier), 'earlier reading was', 'earlier readings were')} over the limit"
            f"{_where(earlier)}. With the latest visit, that is {over:,} of {len(check.verdicts):,}."
        )
    return tuple(cautions)


def check_raceways(inputs: GasInputs) -> RacewayCheck:
    """Over means strictly greater, before rounding."""
    validate(inputs, "checks")
    readings, limits = read_meter(inputs), Limits(inputs)
    check = RacewayCheck(readings, _verdicts(inputs, readings, limits))
    return replace(check, cautions=_cautions(check, limits))
