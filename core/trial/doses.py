"""The dose that each row's fish had, from a column of doses or from labels such as "10 mg/L"."""

import numpy as np

from core.base.frozen import frozen
from core.base.rows import Array, Factor, Rows, first_of_each
from core.base.wording import number
from core.tables.cells import header_words
from core.trial.dose_words import (
    Written,
    dose_unit_in,
    has_dose_unit,
    is_control,
    is_dose,
    log_base,
    names_a_dose,
    names_gas,
    read_doses,
    unit_ratio,
    unlogged,
)
from core.trial.rows import dose_levels, header_of
from core.trial.settings import TrialSettings

SATURATION = 100.0  # percent
_GAS_RANGE = (90.0, 200.0)
_LABEL_ROLES = ("treatment", "group")
_LEVEL_WORDS = {"treatment", "trt", "treat", "group", "level", "exposure"}
_KIND_WORDS = {"stock", "strain", "line", "population", "family"}  # which may be numbered in any way
_SAME_DOSE = 1.5  # the most by which replicates of one dose are taken to measure apart


@frozen(kw_only=True)
class Doses:
    measured: Array  # for each row; NaN where there is no measurement, or the nominal dose is wanted
    level: Array  # what was aimed at, which replicate tanks share
    is_control: Array
    unit: str
    is_gas: bool  # then values are total dissolved gas, in percent of saturation
    named_by: str = ""  # the role whose labels are only the names of these doses

    @property
    def origin(self) -> float:
        """What is taken off a dose to give the part that acts."""
        return SATURATION if self.is_gas else 0.0

    def text(self, dose: float, digits: int = 4) -> str:
        return f"{number(dose, digits)}{'' if self.unit.startswith('%') else ' '}{self.unit}".strip()

    def in_tanks(self, tank: Array, row: Array) -> tuple[Array, Array]:
        """Each tank's mean measured dose or else its level, and whether it was measured.

        `tank` has a code for every row of the trial, and `row` is one row of each tank that is wanted.
        """
        known = ~np.isnan(self.measured)
        count = np.bincount(tank, known)[tank[row]]
        total = np.bincount(tank, np.where(known, self.measured, 0))[tank[row]]
        mean = np.array([float(f"{value:.12g}") for value in total / np.maximum(count, 1)])
        return np.where(count > 0, mean, self.level[row]), count > 0

    def labels(self) -> Factor:
        """A label for each level, from the lowest."""
        levels, codes = np.unique(self.level, return_inverse=True)
        names = ("No dose given" if np.isnan(level) else self.text(level, 9) for level in levels)
        return Factor(codes, tuple(names))


def _labelled_doses(rows: Rows, role: str, settings: TrialSettings) -> Written | None:
    """Bare numbers may be lines or tanks. They are doses under such a header, or beside a control."""
    names, header = rows.labels(role).names, header_of(rows, role)
    if len(names) < 2 or settings.labels_are_doses == "no" or not all(map(is_dose, names)):
        return None
    try:
        written = read_doses(names, dose_unit_in(header))
    except ValueError as reason:
        raise rows.error(str(reason), role=role) from None
    if base := log_base(header):
        plain = {
            name: 0 if is_control(name) else unlogged(value, base) for name, value in written.values.items()
        }
        written = Written(plain, written.unit)
    values = sorted(set(written.values.values()))
    is_series = len(values) > 3 and values[0] == 0 and values != list(range(len(values)))
    is_series &= not _KIND_WORDS & set(header_words(header))
    is_evident = names_a_dose(header) or written.unit or any(map(has_dose_unit, names)) or is_series
    is_whole = len(written.values) == len(names) and len(values) > 1
    return written if is_whole and (is_evident or settings.labels_are_doses == "yes") else None


def _only_names_doses(rows: Rows, role: str, dose: Array) -> bool:
    """As Low, Medium and High do under Treatment, with each tank's measured dose beside them."""
    labels, header = rows.labels(role), header_of(rows, role)
    if len(labels.names) < 3 or not (names_a_dose(header) or _LEVEL_WORDS & set(header_words(header))):
        return False
    low, high = np.full(len(labels.names) + 1, np.inf), np.zeros(len(labels.names) + 1)
    np.fmin.at(low, labels.codes, dose)
    np.fmax.at(high, labels.codes, dose)
    dosed = [code for code, name in enumerate(labels.names) if not is_control(name) and low[code] > 0]
    is_apart = len(dosed) > 1 and low[dosed].max() > high[dosed].min()
    return is_apart and len(dosed) >= len(labels.names) - 2 and all(high[dosed] <= _SAME_DOSE * low[dosed])


def _by_row(labels: Factor, values: list[float]) -> Array:
    return np.array([*values, np.nan])[labels.codes]


def _labelled_controls(rows: Rows, role: str) -> Array:
    labels = rows.labels(role)
    return _by_row(labels, [is_control(name) for name in labels.names]) == 1


def _nominal(rows: Rows, settings: TrialSettings) -> tuple[Array, str, str]:
    """Each row's nominal dose or NaN, its unit, and the role of the labels that stand for it."""
    for role in _LABEL_ROLES if not rows.has("nominal_dose") else ():
        if written := _labelled_doses(rows, role, settings):
            labels = rows.labels(role)
            return _by_row(labels, [written.values[name] for name in labels.names]), written.unit, role
    nominal = rows["nominal_dose"]
    either = np.where(np.isnan(nominal), rows["dose"], nominal)
    role = next((role for role in _LABEL_ROLES if _only_names_doses(rows, role, either)), "")
    return nominal, dose_unit_in(header_of(rows, "nominal_dose")), role


def _levels(rows: Rows, nominal: Array, named_by: str) -> Array:
    """With no nominal dose, the mean of what was measured under one name, or day by day in one tank."""
    measured = rows["dose"]
    codes = np.unique(rows.labels(named_by).codes if named_by else dose_levels(rows), return_inverse=True)[1]
    known = ~np.isnan(measured)
    with np.errstate(invalid="ignore"):
        means = np.bincount(codes, np.where(known, measured, 0)) / np.bincount(codes, known)
    first = measured[first_of_each(codes)]
    means = np.where(np.isclose(means, first, rtol=1e-9, atol=0), first, means)
    return np.where(np.isnan(nominal), means[codes], nominal)


def _is_gas(settings: TrialSettings, level: Array, words: str, unit: str) -> bool:
    if settings.dose_is != "auto":
        return settings.dose_is == "gas"
    dosed = level[level > 0]
    in_range = len(dosed) and _GAS_RANGE[0] <= dosed.min() and SATURATION < dosed.max() <= _GAS_RANGE[1]
    return bool(in_range) and (unit.startswith("%") or (names_gas(words) and not unit))


def read_doses_of(rows: Rows, settings: TrialSettings) -> Doses | None:
    """None for a trial without doses."""
    nominal, nominal_unit, named_by = _nominal(rows, settings)
    if np.isnan(nominal).all() and not rows.has("dose"):
        return None
    unit = dose_unit_in(header_of(rows, "dose")) or nominal_unit
    try:
        nominal = nominal * unit_ratio(nominal_unit or unit, unit)
    except ValueError as reason:
        raise rows.error(str(reason), role="dose") from None
    level, measured = _levels(rows, nominal, named_by), rows["dose"]
    is_measured = rows.has("dose") and (settings.dose_used == "measured" or np.isnan(nominal).all())
    unit = settings.dose_unit or unit
    headers = " ".join(header_of(rows, role) for role in ("dose", "nominal_dose", named_by))
    is_gas = _is_gas(settings, level, headers, unit)
    controls = level <= (SATURATION if is_gas else 0)
    if named_by:
        controls |= _labelled_controls(rows, named_by)
    for role in _LABEL_ROLES:
        controls |= np.isnan(level) & _labelled_controls(rows, role)
    level = np.where(np.isnan(level) & controls, 0.0, level)
    is_known = is_measured & (measured > (SATURATION if is_gas else 0))
    return Doses(
        measured=np.where(is_known, measured, np.nan),
        level=level,
        is_control=controls,
        unit="% TDG" if is_gas else unit,
        is_gas=is_gas,
        named_by=named_by,
    )
