"""The CCME water quality index (2001): the scope, frequency and amplitude of failed guidelines."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from core.base.errors import InputError
from core.base.rows import Array, read_rows
from core.water_quality.inputs import WaterQualityInputs
from core.water_quality.naming import analyte_of, is_percent, mg_per_litre
from core.water_quality.samples import Samples, convert, read_samples

_RATINGS = ((95, "excellent"), (80, "good"), (65, "fair"), (45, "marginal"), (-math.inf, "poor"))
_LARGEST_EXCURSION = 1e6  # a result of zero against a minimum


@dataclass(frozen=True, eq=False)
class CcmeIndex:
    index: float
    scope: float  # F1
    frequency: float  # F2
    amplitude: float  # F3
    rating: str
    tests: Mapping[str, tuple[int, int]]  # by variable: tests, and failures
    by_year: Mapping[int, float]
    cautions: tuple[str, ...]


def _excursion(value: Array, lower: Array | float, upper: Array | float) -> Array:
    with np.errstate(divide="ignore", invalid="ignore"):
        over = np.where(
            value > upper, value / upper - 1, np.where(value < lower, lower / np.maximum(value, 0) - 1, 0)
        )
    return np.minimum(np.abs(over), _LARGEST_EXCURSION)


def _tests(inputs: WaterQualityInputs, samples: Samples) -> Iterator[tuple[str, Array, Array]]:
    """A variable's name, with the sample and the excursion of each of its tests."""
    if any(m.rows.has("lower_limit") or m.rows.has("upper_limit") for m in samples.measured):
        for m in samples.measured:
            limited = m.rows.filled("lower_limit") | m.rows.filled("upper_limit")
            # A non-detect is not known to be above any maximum.
            yield (
                m.name,
                m.sample[limited],
                _excursion(m.value, m.rows["lower_limit"], np.where(m.detected, m.rows["upper_limit"], np.nan))[
                    limited
                ],
            )
        return
    rows, derived = read_rows(inputs, "guidelines"), convert(samples, inputs.sampling).values
    rows.forbid(
        ~rows.filled("lower") & ~rows.filled("upper"), "upper", "A guideline needs a minimum or a maximum."
    )
    rows.forbid(rows["lower"] > rows["upper"], "upper", "The maximum is below the minimum.")
    for name, unit, lower, upper in zip(
        rows.labels("name").texts(), rows.labels("unit").texts(), rows["lower"], rows["upper"], strict=True
    ):
        key = {
            "free_ammonia": "ammonia",
            "ph": "ph",
            "oxygen": "oxygen" if is_percent(unit) else "oxygen_mg_l",
        }.get(analyte_of(name) or "")
        if key:
            known = np.flatnonzero(np.isfinite(derived[key]))
            yield name, known, _excursion(derived[key][known] / (mg_per_litre(unit) or 1), lower, upper)
        else:
            yield from (
                (name, m.sample, _excursion(m.in_unit(unit), lower, np.where(m.detected, upper, np.nan)))
                for m in samples.measured
                if m.is_named(name)
            )


def _factors(variable: Array, excursion: Array) -> tuple[float, float, float, float]:
    failed, nse = excursion > 0, float(excursion.mean())
    scope, frequency, amplitude = (
        100 * len(np.unique(variable[failed])) / len(np.unique(variable)),
        100 * float(failed.mean()),
        100 * nse / (nse + 1),
    )
    return max(0.0, 100 - math.hypot(scope, frequency, amplitude) / 1.732), scope, frequency, amplitude


def ccme_index(inputs: WaterQualityInputs) -> CcmeIndex:
    samples = read_samples(inputs)
    tests = [test for test in _tests(inputs, samples) if len(test[1])]
    if not tests:
        raise InputError(
            "No result has a CCME guideline. Add guidelines under the names that the samples use.", "guidelines"
        )
    names = tuple(dict.fromkeys(name for name, _, _ in tests))
    variable = np.concatenate([np.full(len(sample), names.index(name)) for name, sample, _ in tests])
    sample, excursion = (np.concatenate([test[part] for test in tests]) for part in (1, 2))
    year = samples.dates[sample].astype("datetime64[Y]").astype(int) + 1970
    factors = _factors(variable, excursion)
    thin = len(names) < 4 or len(np.unique(sample)) < 4
    return CcmeIndex(
        *factors,
        next(word for least, word in _RATINGS if round(factors[0]) >= least),
        {
            name: (int(np.sum(variable == code)), int(np.sum(excursion[variable == code] > 0)))
            for code, name in enumerate(names)
        },
        {int(own): _factors(variable[year == own], excursion[year == own])[0] for own in np.unique(year)},
        (
            *samples.cautions,
            *(
                ["The CCME index needs at least four variables and four samples to be meaningful."]
                if thin
                else []
            ),
        ),
    )
