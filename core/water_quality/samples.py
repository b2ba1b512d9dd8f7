"""The table of results, gathered by parameter, with what cannot be a measurement left out."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from core.base.fields import validate
from core.base.frozen import frozen
from core.base.parameters import detection_limit
from core.base.rows import Array, Rows, combined, first_of_each, read_rows
from core.base.wording import counted, listed, number, quoted
from core.tables.zones import station_times, zone_named
from core.water_quality.deployment import is_conductance, out_of_water
from core.water_quality.inputs import Sampling, WaterQualityInputs
from core.water_quality.measures import Conversion, conversion, is_percent, stated_form
from core.water_quality.naming import (
    FIELD_READINGS,
    analyte_of,
    fraction_of,
    is_bare_nh3,
    split_unit,
    substance_of,
)
from core.water_quality.readings import Readings

_MOST_PARAMETERS = 1_000
_MOST_LOGGERS = 50
_NO_UNIT = ("none", "-", "--", "–", "na", "n/a", "unitless")
_WITHOUT_A_ZERO = ("ph", "temperature", "departure")
_MOST_OXYGEN_MG_L = 25  # that is usual. Above it, oxygen with no unit is likely to be in percent
_WARMEST_C = 35  # that is usual. Above it, a temperature is likely to be in °F


@frozen(eq=True)
class _Possible:
    """What can be measured, in `unit`. A sensor that reads from `low` up to `zero` is reading zero."""

    unit: str
    low: float = 0
    high: float = np.inf
    zero: float = -np.inf


_POSSIBLE = {
    "ph": _Possible("", high=14),
    "temperature": _Possible("°C", low=-5, high=60),
    "departure": _Possible("°C", low=-60, high=60),
    "turbidity": _Possible("NTU", low=-5, zero=0),
    "oxygen": _Possible("mg/L", low=-0.5, high=60, zero=0),
}
_POSSIBLE_SATURATION = _Possible("%", low=-5, high=600, zero=0)


@frozen()
class Measured:
    """The results of one parameter in one unit. Each array has an entry for each result."""

    name: str
    unit: str
    analyte: str | None
    rows: Rows
    sample: Array  # its site and day
    moment: Array  # its site and time
    value: Array  # a non-detect counts as a share of its limit
    limit: Array  # of a non-detect, or 0 if that is not known; NaN for a result that was detected

    @property
    def form(self) -> str:
        return stated_form(self.analyte, self.name, self.unit)

    @property
    def title(self) -> str:
        return f"{self.name} ({self.unit})" if self.unit else self.name

    @property
    def readings(self) -> Readings:
        return Readings(
            row=self.rows.index, sample=self.sample, moment=self.moment, value=self.value, limit=self.limit
        )

    def is_named(self, name: str, analyte: str | None) -> bool:
        """Whether a guideline or toxicant applies. "Copper" covers "Copper, dissolved" and "Total copper"."""
        fractions = {fraction_of(name), fraction_of(self.name)} - {""}
        if analyte != self.analyte or (analyte in (None, "phosphorus") and len(fractions) > 1):
            return False
        return analyte is not None or substance_of(name) == substance_of(self.name)

    def where(self, keep: Array) -> "Measured":
        return replace(
            self,
            rows=self.rows.where(keep),
            sample=self.sample[keep],
            moment=self.moment[keep],
            value=self.value[keep],
            limit=self.limit[keep],
        )


@frozen()
class Samples:
    """A sample is the results of one site and day. `dates` and `site` have an entry for each."""

    dates: Array
    site: Array
    site_names: tuple[str, ...]
    moments: int
    measured: tuple[Measured, ...]
    cautions: tuple[str, ...]
    notes: tuple[str, ...]


def years_of(times: Array) -> Array:
    return times.astype("datetime64[Y]").astype(int) + 1970


def table_rows(rows: Rows) -> str:
    """Where results are, for a caution."""
    numbers = [f"{index + 1:,}" for index in rows.index[:3]]
    more = [f"{len(rows) - 3:,} more"] if len(rows) > 3 else []
    return f"the table's row{'s' if len(rows) > 1 else ''} {listed([*numbers, *more])}"


def _site_times(rows: Rows, sampling: Sampling) -> Array:
    if not sampling.time_zone or not rows.has("utc_offset"):
        return rows["date"]
    return station_times(rows["date"], rows["utc_offset"], zone_named(sampling.time_zone, "sampling.time_zone"))


def _moments(rows: Rows, times: Array, sites: Array) -> Array:
    """The hour that a clock repeats in autumn is two moments, which its offset tells apart."""
    offsets = np.unique(np.nan_to_num(rows["utc_offset"]), return_inverse=True)[1]
    return combined((times - times.min()).astype(np.int64), sites, offsets)


def _table_cautions(rows: Rows, sampling: Sampling) -> list[str]:
    cautions = []
    if blank := int((~rows.filled("value")).sum()):
        cautions.append(f"Left out {counted(blank, 'result')} with no value.")
    if not sampling.time_zone and (rows["utc_offset"] == 0).any():
        cautions.append(
            "Times are in UTC, so a day ends at midnight UTC. Enter the site's time zone to count its own days."
        )
    return cautions


def _chosen_rows(inputs: WaterQualityInputs) -> Rows:
    validate(inputs, "sampling")
    rows, chosen = read_rows(inputs, "samples"), inputs.sampling
    if chosen.site and rows.has("site"):
        rows = rows.named("site", chosen.site, "sampling.site")
    if chosen.first_year or chosen.last_year:
        year = years_of(_site_times(rows, chosen))
        rows = rows.where((year >= (chosen.first_year or 0)) & (year <= (chosen.last_year or 9_999)))
    if not rows.has("value"):
        raise rows.error("There are no results for that site and those years.")
    return rows


def _written(rows: Rows) -> tuple[Array, Array]:
    """Each result's number, and whether it was written after a "<"."""
    cells = rows["value"]
    if cells.dtype != object:
        return cells, np.zeros(len(cells), dtype=bool)
    less_than = np.array([isinstance(cell, str) for cell in cells], dtype=bool)
    cells[less_than] = [detection_limit(cell) for cell in cells[less_than]]
    return cells.astype(float), less_than


def _measured(rows: Rows, sample: Array, moment: Array, non_detect_share: float) -> Measured:
    """From the rows of one parameter and unit. "nd" for a field reading gets a value of NaN."""
    first = rows.where(np.arange(1))
    label, given = first.labels("parameter").texts()[0], first.labels("unit").texts()[0]
    name, unit = split_unit(label)
    if given and given.lower() not in _NO_UNIT:
        form = stated_form(analyte_of(label), "", unit)
        unit = f"{given} as {form}" if form and not stated_form(analyte_of(label), "", given) else given
    analyte = analyte_of(f"{name} ({unit})" if name.lower() == "t" else label)
    if analyte == "oxygen" and not unit and is_percent(name):
        unit = "% saturation"
    value, less_than = _written(rows)
    limit = np.full(len(rows), np.nan)
    if analyte not in _WITHOUT_A_ZERO:
        stated = np.where(less_than & (value > 0), value, np.nan_to_num(rows["detection_limit"]))
        limit = np.where(less_than | ((value < stated) & (stated > 0)), stated, np.nan)
    no_data = less_than & (value == 0) & (analyte in FIELD_READINGS)
    value = np.where(no_data, np.nan, np.where(np.isnan(limit), value, limit * non_detect_share))
    return Measured(name, unit, analyte, rows, sample=sample, moment=moment, value=value, limit=limit)


def _with_field_unit(measured: Measured, cautions: list[str]) -> Measured:
    """Oxygen and temperature are each kept in two units, which their size tells apart."""
    usual, name = float(np.median(measured.value)), quoted(measured.name)
    if measured.analyte == "oxygen" and not measured.unit and measured.value.max() > _MOST_OXYGEN_MG_L:
        raise measured.rows.error(f"{name} needs a unit: mg/L, or % saturation.", 0, "unit")
    if measured.analyte in ("oxygen", "temperature", "departure") and not measured.unit:
        unit = "mg/L" if measured.analyte == "oxygen" else "°F" if usual > _WARMEST_C else "°C"
        cautions.append(f"{name} has no unit, and is taken to be in {unit}.")
        return replace(measured, unit=unit)
    if measured.analyte == "oxygen" and is_percent(measured.unit):
        doubt = "mg/L" if measured.value.max() < 20 else ""
    elif measured.analyte == "oxygen":
        doubt = "% saturation" if usual > _MOST_OXYGEN_MG_L and _is_in(measured, "mg/L") else ""
    else:
        doubt = (
            "°F" if measured.analyte == "temperature" and usual > _WARMEST_C and _is_in(measured, "°C") else ""
        )
    if doubt:
        cautions.append(
            f"{name} is said to be in {measured.unit}, but at about {number(usual)} looks like {doubt}."
        )
    return measured


def _is_in(measured: Measured, unit: str) -> bool:
    return conversion(measured.analyte, measured.unit, unit) == Conversion()


def _possible_only(measured: Measured, cautions: list[str]) -> Measured:
    if measured.analyte is None:
        return measured
    saturation = measured.analyte == "oxygen" and is_percent(measured.unit)
    possible = _POSSIBLE_SATURATION if saturation else _POSSIBLE.get(measured.analyte, _Possible("mg/L"))
    change = conversion(measured.analyte, measured.unit or possible.unit, possible.unit)
    if change is None:
        return measured
    value = measured.value * change.scale + change.offset
    wrong = (value < possible.low) | (value > possible.high)
    if wrong.any():
        cautions.append(
            f"Left out {counted(wrong.sum(), 'impossible value')} of {quoted(measured.title)}, such as "
            f"{measured.value[wrong][0]:g} ({table_rows(measured.rows.where(wrong))})."
        )
    if (drifted := ~wrong & (value < possible.zero)).any():
        count = counted(drifted.sum(), "reading")
        cautions.append(f"{quoted(measured.title)} is just below zero in {count}, and is taken as zero there.")
    return replace(measured, value=np.where(drifted, 0, measured.value)).where(~wrong)


def _screened(measured: Measured, cautions: list[str]) -> Measured:
    if (no_data := np.isnan(measured.value)).any():
        cautions.append(
            f'For {quoted(measured.name)}, "nd" is taken as no data, not as none detected: left out '
            f"{counted(no_data.sum(), 'result')} ({table_rows(measured.rows.where(no_data))})."
        )
        measured = measured.where(~no_data)
    if not len(measured.rows):
        return measured
    measured = _possible_only(_with_field_unit(measured, cautions), cautions)
    timed = measured.rows["date"] != measured.rows["date"].astype("datetime64[D]")
    pairs = combined(measured.moment[timed], np.unique(measured.value[timed], return_inverse=True)[1])
    if repeats := len(pairs) - len(np.unique(pairs)):
        cautions.append(
            f"{quoted(measured.title)} has {counted(repeats, 'result')} with the same site, time and value as "
            "another. Each is counted; remove any that were entered twice."
        )
    return measured


def _with_nh3_settled(measured: list[Measured]) -> tuple[list[Measured], tuple[str, ...]]:
    """Beside total ammonia or ammonium under another name, "NH3" is the un-ionised part."""
    ammonia = [own for own in measured if own.analyte == "ammonia"]
    bare = [own for own in ammonia if is_bare_nh3(own.name)]
    if len(bare) in (0, len(ammonia)):
        return measured, ()
    other = next(own.name for own in ammonia if own not in bare)
    note = f"Beside {quoted(other)}, {quoted(bare[0].name)} is taken as un-ionised ammonia."
    return [replace(own, analyte="free_ammonia") if own in bare else own for own in measured], (note,)


def _deployment_cautions(measured: list[Measured]) -> list[str]:
    """For each site, from the first parameter that shows anything. Conductance is surer than temperature."""
    cautions: dict[str, list[str]] = {}
    for own in sorted(filter(_may_show_air, measured), key=lambda own: own.analyte == "temperature"):
        sites = own.rows.labels("site")
        for code, site in enumerate(sites.names[:_MOST_LOGGERS] or ("",)):
            here = sites.codes == code if site else np.ones(len(own.rows), dtype=bool)
            cautions[site] = cautions.get(site) or out_of_water(
                own.name, own.unit, analyte=own.analyte, times=own.rows["date"][here], values=own.value[here]
            )
    several = len(cautions) > 1
    return [f"{site}: {text}" if several else text for site, texts in cautions.items() for text in texts]


def _may_show_air(measured: Measured) -> bool:
    return measured.analyte == "temperature" or is_conductance(measured.name)


def read_samples(inputs: WaterQualityInputs) -> Samples:
    return _read_samples(WaterQualityInputs(samples=inputs.samples, sampling=inputs.sampling))


@lru_cache(maxsize=2)  # both indices and the read-back start here
def _read_samples(inputs: WaterQualityInputs) -> Samples:
    rows = _chosen_rows(inputs)
    cautions = _table_cautions(rows, inputs.sampling)
    rows = rows.where(rows.filled("value"))
    times, sites = _site_times(rows, inputs.sampling), rows.labels("site")
    days = times.astype("datetime64[D]")
    sample = combined((days - days.min()).astype(np.int64), sites.codes)
    moment = _moments(rows, times, sites.codes)
    kind = combined(rows.labels("parameter").codes, rows.labels("unit").codes)
    if kind.max() >= _MOST_PARAMETERS:
        raise rows.error(
            f"It has more than {_MOST_PARAMETERS:,} different parameters and units, which is the limit."
        )
    groups = np.split(np.argsort(kind, kind="stable"), np.cumsum(np.bincount(kind))[:-1])
    share = inputs.sampling.non_detect_share
    screened = (
        _screened(_measured(rows.where(own), sample[own], moment[own], share), cautions) for own in groups
    )
    measured, notes = _with_nh3_settled([own for own in screened if len(own.rows)])
    if not measured:
        raise rows.error(f"It has no usable results. {' '.join(cautions)}")
    cautions += _deployment_cautions(measured)
    first = first_of_each(sample)
    return Samples(
        dates=days[first],
        site=sites.codes[first],
        site_names=sites.names,
        moments=int(moment.max()) + 1,
        measured=tuple(measured),
        cautions=tuple(cautions),
        notes=notes,
    )
