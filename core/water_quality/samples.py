"""Laboratory results, gathered into samples and brought to the units of the quality curves."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from core.base.fields import validate
from core.base.parameters import detection_limit
from core.base.rows import Array, Rows, combined, first_of_each, read_rows
from core.base.wording import counted, listed, quoted
from core.water_quality.inputs import Sampling, WaterQualityInputs
from core.water_quality.naming import (
    analyte_of,
    is_percent,
    mg_per_litre,
    plain,
    split_unit,
    stated_as,
    temperature_scale,
)

_NH3_PER_N, _N_PER_NO3, _PO4_PER_P = 17.031 / 14.007, 14.007 / 62.004, 94.971 / 30.974
_POSSIBLE = {"ph": (0, 14), "temperature": (-5, 60), "departure": (-60, 60)}


@dataclass(frozen=True, eq=False)
class Measured:
    """The results of one parameter in one unit."""

    name: str
    unit: str
    analyte: str | None
    rows: Rows
    sample: Array
    value: Array  # a non-detect counts as a share of its limit
    detected: Array

    def is_named(self, name: str) -> bool:
        return plain(split_unit(name)[0]) == plain(self.name) or (
            self.analyte is not None and analyte_of(name) == self.analyte
        )

    def wrong_unit(self, wanted: str) -> Exception:
        return self.rows.error(
            f"{quoted(self.name)} is in {quoted(self.unit)}, which cannot be converted to {wanted}.", 0, "unit"
        )

    def in_unit(self, unit: str) -> Array:
        """Where either unit is not stated, they are taken to be the same."""
        own, other = mg_per_litre(self.unit), mg_per_litre(unit)
        if own and other:
            nitrate = self.analyte == "nitrate"
            as_n = [
                _N_PER_NO3 if nitrate and stated_as(text, "no3") else 1
                for text in (f"{self.name} {self.unit}", unit)
            ]
            return self.value * own / other * as_n[0] / as_n[1]
        if self.unit and unit and plain(self.unit) != plain(unit):
            raise self.wrong_unit(unit)
        return self.value


@dataclass(frozen=True, eq=False)
class Samples:
    dates: Array
    site: Array
    site_names: tuple[str, ...]
    measured: tuple[Measured, ...]
    cautions: tuple[str, ...]

    def mean_of(self, parts: list[tuple[Measured, Array]]) -> Array:
        """One value for each sample; NaN where there is none."""
        total, count = np.zeros((2, len(self.dates)))
        for measured, value in parts:
            known = np.isfinite(value)
            total += np.bincount(measured.sample[known], value[known], len(total))
            count += np.bincount(measured.sample[known], minlength=len(total))
        return np.where(count > 0, total / np.maximum(count, 1), np.nan)


def read_samples(inputs: WaterQualityInputs) -> Samples:
    validate(inputs, "sampling")
    rows, chosen = read_rows(inputs, "samples"), inputs.sampling
    if chosen.site and rows.has("site"):
        rows = rows.named("site", chosen.site, "sampling.site")
    year = rows["date"].astype("datetime64[Y]").astype(int) + 1970
    rows = rows.where((year >= (chosen.first_year or 0)) & (year <= (chosen.last_year or 9_999)))
    blank = int((~rows.filled("value")).sum())
    rows = rows.where(rows.filled("value"))
    if not len(rows):
        raise rows.error("There are no results for that site and those years.")
    cells = rows["value"]
    written = (
        np.array([isinstance(cell, str) for cell in cells])
        if cells.dtype == object
        else np.zeros(len(rows), dtype=bool)
    )
    value = np.array([detection_limit(cell) if isinstance(cell, str) else cell for cell in cells], dtype=float)
    limit = np.where(written & (value > 0), value, np.nan_to_num(rows["detection_limit"]))
    detected = ~written & ~((value < limit) & (limit > 0))
    value = np.where(detected, value, limit * chosen.non_detect_share)
    days, sites, names, units = (
        rows["date"].astype("datetime64[D]"),
        rows.labels("site"),
        rows.labels("parameter"),
        rows.labels("unit"),
    )
    sample = combined(np.unique(days, return_inverse=True)[1], sites.codes)
    kind = combined(names.codes, units.codes)
    if kind.max() >= 1_000:
        raise rows.error("It has more than 1,000 different parameters and units, which is the limit.")
    measured = []
    for code, first in enumerate(first_of_each(kind)):
        name, unit = split_unit(names.names[names.codes[first]])
        own = kind == code
        measured.append(
            Measured(
                name,
                (*units.names, unit)[units.codes[first]],
                analyte_of(name),
                rows.where(own),
                sample[own],
                value[own],
                detected[own],
            )
        )
    first = first_of_each(sample)
    cautions = (f"Left out {counted(blank, 'result')} with no value.",) if blank else ()
    return Samples(days[first], sites.codes[first], sites.names, tuple(measured), cautions)


def oxygen_at_saturation_mg_l(temperature_c: Array, elevation_m: float) -> Array:
    """Benson and Krause's (1984) equation for fresh water, scaled by the standard atmosphere."""
    inverse = 1 / (temperature_c + 273.15)
    at_sea_level = np.exp(np.polyval([-8.621949e11, 1.2438e10, -6.642308e7, 1.575701e5, -139.34411], inverse))
    return at_sea_level * (1 - 2.25577e-5 * elevation_m) ** 5.25588


def unionised_share(temperature_c: Array, ph: Array) -> Array:
    return 1 / (1 + 10 ** (0.0901821 + 2729.92 / (temperature_c + 273.15) - ph))


@dataclass(frozen=True, eq=False)
class Converted:
    """For each sample: the nine parameters in the curves' units, and "oxygen_mg_l"."""

    values: dict[str, Array]
    cautions: tuple[str, ...]
    notes: tuple[str, ...]


def convert(samples: Samples, sampling: Sampling) -> Converted:
    impossible: list[int] = []
    unstated: list[str] = []

    def gathered(analyte: str, to_unit: Callable[[Measured], Array]) -> Array:
        parts = []
        for measured in (m for m in samples.measured if m.analyte == analyte):
            value, (low, high) = to_unit(measured), _POSSIBLE.get(analyte, (0, np.inf))
            wrong = (value < low) | (value > high)
            impossible.extend(measured.rows.index[wrong] + 1)
            parts.append((measured, np.where(wrong, np.nan, value)))
        return samples.mean_of(parts)

    def concentration(unit: str) -> Callable[[Measured], Array]:
        def in_unit(measured: Measured) -> Array:
            if not measured.unit:
                unstated.append(f"{measured.name} as {unit}")
            return measured.in_unit(unit)

        return in_unit

    def celsius(measured: Measured, zero: float = 32) -> Array:
        if measured.unit and not temperature_scale(measured.unit):
            raise measured.wrong_unit("°C")
        scale = temperature_scale(measured.unit or measured.name.split()[-1])
        if not scale:
            unstated.append(f"{measured.name} as °C")
        return (measured.value - zero) / 1.8 if scale == "f" else measured.value

    def oxygen(measured: Measured) -> Array:
        if is_percent(f"{measured.unit} {measured.name}"):
            return measured.value
        if not measured.unit and measured.value.max() > 25:
            raise measured.rows.error(
                f"{quoted(measured.name)} needs a unit: mg/L, or % saturation.", 0, "unit"
            )
        return 100 * concentration("mg/L")(measured) / saturation[measured.sample]

    def expressed(form: str, factor: float, otherwise: float) -> Callable[[Measured], Array]:
        return lambda m: (
            concentration("mg/L")(m) * (factor if stated_as(f"{m.name} {m.unit}", form) else otherwise)
        )

    def either(first: Array, second: Array) -> Array:
        return np.where(np.isnan(first), second, first)

    temperature, ph = gathered("temperature", celsius), gathered("ph", lambda m: m.value)
    saturation = oxygen_at_saturation_mg_l(temperature, sampling.elevation_m)
    ambient = _usual_for_month(samples, temperature) if sampling.ambient_c is None else sampling.ambient_c
    total_ammonia = gathered("ammonia", expressed("nh3", 1, _NH3_PER_N))
    values = {
        "oxygen": gathered("oxygen", oxygen),
        "temperature": either(gathered("departure", lambda m: celsius(m, 0)), temperature - ambient),
        "ph": ph,
        "phenols": gathered("phenols", concentration("µg/L")),
        "turbidity": gathered("turbidity", lambda m: m.value),
        "ammonia": either(
            gathered("free_ammonia", expressed("n", _NH3_PER_N, 1)),
            total_ammonia * unionised_share(temperature, ph),
        ),
        "solids": gathered("solids", concentration("mg/L")),
        "nitrate": gathered("nitrate", concentration("mg N/L")),
        "phosphate": either(
            gathered("phosphate", expressed("p", _PO4_PER_P, 1)),
            gathered("phosphorus", expressed("po4", 1, _PO4_PER_P)),
        ),
    }
    in_mg_l = samples.mean_of(
        [
            (m, m.in_unit("mg/L"))
            for m in samples.measured
            if m.analyte == "oxygen" and not is_percent(f"{m.unit} {m.name}")
        ]
    )
    values["oxygen_mg_l"] = either(np.where(in_mg_l >= 0, in_mg_l, np.nan), values["oxygen"] * saturation / 100)
    cautions, notes = [], []
    if impossible:
        cautions.append(
            f"Left out {counted(len(impossible), 'impossible value')}, in the table's rows "
            f"{listed(sorted(impossible))}."
        )
    for parameter, given, need in (
        ("oxygen", in_mg_l, "oxygen in mg/L needs the sample's temperature"),
        ("ammonia", total_ammonia, "total ammonia needs the sample's pH and temperature"),
        ("temperature", temperature, "temperature needs an ambient temperature, or three samples in its month"),
    ):
        if count := int(np.sum(np.isfinite(given) & np.isnan(values[parameter]))):
            cautions.append(f"Not scored in {counted(count, 'sample')}: {need}.")
    if unstated:
        cautions.append(f"With no unit stated, these are assumed: {listed(dict.fromkeys(unstated))}.")
    if np.isfinite(total_ammonia).any():
        notes.append(
            "Ammonia is taken as total ammonia, as N unless stated, and made un-ionised with each sample's "
            "pH and temperature."
        )
    if sampling.ambient_c is None and np.isfinite(temperature).any():
        notes.append(
            "Ambient temperature is the site's median for the month, given three samples; "
            "it cannot show steady warming."
        )
    return Converted(values, tuple(cautions), tuple(notes))


def _usual_for_month(samples: Samples, temperature: Array) -> Array:
    import pandas as pd  # slow to import

    months = pd.Series(temperature).groupby(
        [samples.site, samples.dates.astype("datetime64[M]").astype(int) % 12]
    )
    return np.where(months.transform("count") >= 3, months.transform("median"), np.nan)
