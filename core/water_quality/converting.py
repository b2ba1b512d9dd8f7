"""Results in the unit of a curve, a guideline or a toxicant's limit, with each measurement counted once."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from core.base.errors import InputError
from core.base.rows import Array, combined
from core.base.wording import counted, listed, number, quoted
from core.water_quality.chemistry import oxygen_at_saturation_mg_l, unionised_share
from core.water_quality.inputs import Sampling
from core.water_quality.measures import FORMS, Conversion, conversion, is_percent, stated_form, usual_form
from core.water_quality.naming import ANALYTES, analyte_of, fraction_of, includes_nitrite, plain, split_unit
from core.water_quality.readings import Readings, highest_by, lowest_by
from core.water_quality.samples import Measured, Samples, table_rows

_ROUNDING = 0.1  # the share by which one result may differ from itself in another form
# The two forms of one oxygen reading differ more, as the meter knew the barometer and the salinity.
_OXYGEN_SHARE, _OXYGEN_MG_L, _OXYGEN_PERCENT = 0.3, 1.0, 10.0
_BRACKISH = 1.0  # parts per thousand
_FEWEST_FOR_AMBIENT = 3  # samples in a month
_CURVE_UNITS = {"ph": "", "phenols": "µg/L", "turbidity": "NTU", "solids": "mg/L", "nitrate": "mg/L"}


def _is_stand_in(measured: Measured) -> bool:
    """Whether a result is used only for want of a better one."""
    if measured.analyte == "nitrate":
        return includes_nitrite(measured.name)
    return measured.analyte in (None, "phosphorus") and fraction_of(measured.name) == "dissolved"


def group_medians(values: Array, group: Array, *, fewest: int) -> Array:
    """For each entry, the median of its group's known values; NaN if those are too few. Groups count from 0."""
    ordered = values[np.lexsort((values, group))]  # NaN comes last in each group
    sizes = np.bincount(group)
    starts, known = np.cumsum(sizes) - sizes, np.bincount(group[~np.isnan(values)], minlength=len(sizes))
    medians = (ordered[starts + (known - 1) // 2] + ordered[starts + known // 2]) / 2
    return np.where(known >= fewest, medians, np.nan)[group]


class Converter:
    """Gathers `cautions` and `notes` about the results that it is asked for, and only about those."""

    def __init__(self, samples: Samples, sampling: Sampling, *, index_name: str) -> None:
        self._index_name = index_name
        self.samples, self._sampling = samples, sampling
        self.cautions, self.notes = list(samples.cautions), list(samples.notes)
        self.asked_for: set[Measured] = set()
        self._lacking: dict[str, int] = {}  # results left out, by what they need
        self.unconvertible: list[InputError] = []

    def for_curve(self, parameter: str) -> Readings:
        """One of the fish and wildlife index's nine parameters."""
        match parameter:
            case "oxygen":
                return self._oxygen("% saturation")
            case "temperature":
                return self._departure()
            case "ammonia":
                return self._free_ammonia("mg/L", "NH3")
            case "phosphate":
                phosphate, phosphorus = (self._of(key, "mg/L", "PO4") for key in ("phosphate", "phosphorus"))
                return Readings.joined(
                    [phosphate, phosphorus.where(~np.isin(phosphorus.sample, phosphate.sample))]
                )
        return self._of(parameter, _CURVE_UNITS[parameter])

    def for_limit(self, label: str, unit: str) -> Readings:
        """The results that a guideline or a toxicant's limit applies to, in its unit."""
        name, unit_in_name = split_unit(label)
        unit = unit or unit_in_name
        namesakes = (own.analyte for own in self.samples.measured if plain(own.name) == plain(name))
        analyte = next(namesakes, analyte_of(label))
        form = stated_form(analyte, name, unit)
        if analyte == "oxygen":
            return self._oxygen(unit or ("%" if is_percent(name) else "mg/L"))
        if analyte == "free_ammonia":
            return self._free_ammonia(unit or "mg/L", form)
        matching = [own for own in self.samples.measured if own.is_named(name, analyte)]
        if not unit and analyte != "ph" and (unit := next((own.unit for own in matching if own.unit), "")):
            self.cautions.append(f"The limit for {name} has no unit, and is taken to be in {unit}.")
        if matching and not form and analyte in ("ammonia", "phosphate"):
            form = matching[0].form or usual_form(analyte)
            self.cautions.append(f"The limit for {name} is taken to be as {form}, like the results.")
        if fraction_of(name) == "dissolved" or includes_nitrite(name):
            wanted = [own for own in matching if _is_stand_in(own)]
            return self._once_each(wanted or matching, unit, form)
        return self._gathered(matching, unit, form)

    def unused(self) -> list[str]:
        """The names of the results that were never asked for."""
        return list(dict.fromkeys(own.name for own in self.samples.measured if own not in self.asked_for))

    def left_out(self) -> list[str]:
        """One caution for all the results that lack a second measurement, if any do."""
        reasons = "; ".join(f"{counted(count, 'result')}, as {need}" for need, count in self._lacking.items())
        return [f"The {self._index_name} leaves out {reasons}."] if reasons else []

    def _all(self, analyte: str) -> list[Measured]:
        return [own for own in self.samples.measured if own.analyte == analyte]

    def _of(self, analyte: str, unit: str, form: str = "") -> Readings:
        return self._gathered(self._all(analyte), unit, form)

    def _beside(self, readings: Readings, other: Readings) -> Array:
        return readings.beside(other, samples=len(self.samples.dates), moments=self.samples.moments)

    def _gathered(self, measured: Sequence[Measured], unit: str, form: str = "") -> Readings:
        proper = self._once_each([own for own in measured if not _is_stand_in(own)], unit, form)
        stand_ins = [own for own in measured if _is_stand_in(own)]
        others = self._once_each(stand_ins, unit, form)
        needed = others.where(~np.isin(others.moment, proper.moment))
        if len(others):
            better = "nitrate alone" if stand_ins[0].analyte == "nitrate" else "the total"
            self.notes.append(
                f"{quoted(stand_ins[0].name)} is used only where there is no result for {better}: "
                f"{len(needed):,} of its {counted(len(others), 'result')}."
            )
        return Readings.joined([proper, needed])

    def _once_each(self, measured: Sequence[Measured], unit: str, form: str) -> Readings:
        """A result is dropped if it only gives another, from the same moment, in a second unit or form."""
        by_change: dict[Conversion, list[Measured]] = {Conversion(): []}
        for own in measured:
            if change := self._conversion(own, unit, form):
                by_change.setdefault(change, []).append(own)
        kept = Readings()
        for change, group in by_change.items():
            new = Readings.joined(own.readings for own in group).scaled(*change)
            if len(kept) and len(new):
                low, high = (
                    by(kept.moment, kept.value, self.samples.moments) for by in (lowest_by, highest_by)
                )
                slack = _ROUNDING * np.abs(new.value)
                repeats = (new.value >= low[new.moment] - slack) & (new.value <= high[new.moment] + slack)
                new = self._without(repeats, new, group[0])
            kept = Readings.joined([kept, new])
        return kept

    def _without(self, repeats: Array, readings: Readings, measured: Measured) -> Readings:
        if repeats.any():
            name = ANALYTES.get(measured.analyte or "", measured.name)
            self.notes.append(
                f"Where one result for {name} is given in two units or forms, it is counted once."
            )
        return readings.where(~repeats)

    def _conversion(self, own: Measured, unit: str, form: str) -> Conversion | None:
        self.asked_for.add(own)
        if not own.unit and not unit:
            return Conversion()
        change = conversion(own.analyte, own.unit or unit, unit, form=own.form, wanted_form=form)
        if change is None:
            reason = f"{quoted(own.name)} is in {quoted(own.unit)}, which cannot be converted to {unit or 'pH'}"
            self.unconvertible.append(own.rows.error(f"{reason}.", 0, "unit"))
            self.cautions.append(
                f"{reason}: left out {counted(len(own.rows), 'result')} ({table_rows(own.rows)})."
            )
            return None
        if not own.unit and own.analyte not in ("ph", "turbidity", "salinity"):
            self.cautions.append(f"{quoted(own.name)} has no unit, and is taken to be in {unit}.")
        if not own.form and len(forms := list(FORMS.get(own.analyte or "", ()))) > 1:
            # Nitrate's two forms differ most, and laboratories report both.
            told = self.cautions if own.analyte == "nitrate" else self.notes
            told.append(
                f"{quoted(own.name)} is taken to be as {forms[0]}, not as {listed(forms[1:], last='or')}."
            )
        return change

    def _derived(self, readings: Readings, need: str) -> Readings:
        if missing := int(np.isnan(readings.value).sum()):
            self._lacking[need] = missing
        return readings.known()

    @cached_property
    def _temperature(self) -> Readings:
        return self._of("temperature", "°C")

    @cached_property
    def _salinity(self) -> Readings:
        salinity = self._of("salinity", "ppt")
        if len(salinity) and (usual := float(np.median(salinity.value))) > _BRACKISH:
            self.cautions.append(
                f"The water is salty (salinity about {number(usual, 2)} parts per thousand). The curves, the "
                "usual guidelines and the equation for ammonia are for fresh water."
            )
        return salinity

    def _oxygen(self, unit: str) -> Readings:
        """Readings in the other kind of unit are converted, unless they repeat one in this kind."""
        wants_percent, measured, salinity = is_percent(unit), self._all("oxygen"), self._salinity
        change = Conversion() if wants_percent else conversion("oxygen", "mg/L", unit)
        alike = [own for own in measured if is_percent(own.unit) == wants_percent]
        unlike = [own for own in measured if own not in alike]
        if change is None or not unlike:
            return self._gathered(measured, unit)
        direct, other = self._gathered(alike, unit), self._gathered(unlike, "mg/L" if wants_percent else "%")
        mg_l_per_percent = 0.01 * oxygen_at_saturation_mg_l(
            self._beside(other, self._temperature),
            self._sampling.elevation_m,
            np.nan_to_num(self._beside(other, salinity)),
        )
        other = other.scaled(1 / mg_l_per_percent if wants_percent else mg_l_per_percent * change.scale)
        lowest = lowest_by(direct.moment, direct.value, self.samples.moments)[other.moment]
        slack = np.maximum(
            _OXYGEN_SHARE * lowest, _OXYGEN_PERCENT if wants_percent else _OXYGEN_MG_L * change.scale
        )
        is_lower = other.value < lowest - slack
        if is_lower.any():
            self.cautions.append(
                f"Oxygen in mg/L and in % saturation disagree {counted(is_lower.sum(), 'time')}, and both are "
                "counted. Check the units and the elevation."
            )
        other = self._without(np.isfinite(lowest) & ~is_lower, other, unlike[0])
        if np.isfinite(other.value).any():
            elevation = number(self._sampling.elevation_m, 4)
            self.notes.append(f"Oxygen at saturation is worked out for an elevation of {elevation} m.")
        need = f"oxygen in {'mg/L' if wants_percent else '% saturation'} needs the sample's temperature"
        return Readings.joined([direct, self._derived(other, need)])

    def _free_ammonia(self, unit: str, form: str) -> Readings:
        """As measured, or else from total ammonia with the pH and temperature beside it."""
        free, total = self._of("free_ammonia", unit, form), self._of("ammonia", unit, form or "NH3")
        total = total.where(~np.isin(total.moment, free.moment))
        if not len(total):
            return free
        self.notes.append(
            "Ammonia is taken as total ammonia, as N unless stated, and made un-ionised with each sample's "
            "pH and temperature."
        )
        share = unionised_share(self._beside(total, self._temperature), self._beside(total, self._of("ph", "")))
        need = "total ammonia needs the sample's pH and temperature"
        return Readings.joined([free, self._derived(total.scaled(share), need)])

    def _departure(self) -> Readings:
        given, temperature = self._of("departure", "°C"), self._temperature
        ambient = self._ambient_c()[temperature.sample] if len(temperature) else 0.0
        derived = temperature.scaled(1, -ambient).where(~np.isin(temperature.sample, given.sample))
        need = "temperature needs an ambient temperature, or three samples in its month"
        return Readings.joined([given, self._derived(derived, need)])

    def _ambient_c(self) -> Array:
        """For each sample: the user's figure, or the median of its site's daily means in that month."""
        samples = self.samples
        if self._sampling.ambient_c is not None:
            return np.full(len(samples.dates), self._sampling.ambient_c)
        self.notes.append(
            "Ambient temperature is the site's median for the month, given three samples; "
            "it cannot show steady warming."
        )
        month = samples.dates.astype("datetime64[M]").astype(int) % 12
        means = self._temperature.mean_by_sample(len(month))
        return group_medians(means, combined(samples.site, month), fewest=_FEWEST_FOR_AMBIENT)
