"""The CCME water quality index (2001): the scope, frequency and amplitude of failed guidelines."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from core.base.errors import InputError
from core.base.rows import Array, read_rows
from core.base.wording import counted, listed
from core.water_quality.converting import Converter
from core.water_quality.inputs import WaterQualityInputs
from core.water_quality.naming import FIELD_READINGS, analyte_of, listed_names
from core.water_quality.readings import Readings, exceeds
from core.water_quality.samples import Measured, read_samples, years_of

# What a sonde logs besides chemistry. None of these is a misspelt nutrient or toxicant.
_SONDE_CHANNEL = re.compile(
    r"chlorophyll|cond|turbid|depth|pressure|position|seconds|battery|\b(?:tds|tss|pres|rfu|volt|mv|pwr)\b",
    re.IGNORECASE,
)

_RATINGS = ((95, "excellent"), (80, "good"), (65, "fair"), (45, "marginal"), (-math.inf, "poor"))
_LARGEST_EXCURSION = 1e6  # a result of zero against a minimum
_FEWEST = 4  # variables, and samples
_LOPSIDED = 10  # times as many tests of one variable as of another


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
    untested: tuple[str, ...] = ()  # guidelines that no result could be tested against
    unused: tuple[str, ...] = ()  # parameters that no guideline used
    own_limits: bool = False  # the limits came from the samples' own rows
    notes: tuple[str, ...] = ()
    has_enough: bool = True  # variables and samples, for its rating to mean anything


class _Tests(NamedTuple):
    """The readings of one variable, with the limits of each. A limit of NaN is none."""

    name: str
    readings: Readings
    lower: Array | float
    upper: Array | float


class _Factors(NamedTuple):
    value: float
    scope: float
    frequency: float
    amplitude: float


def _excursions(tests: _Tests) -> Array:
    """value/maximum - 1 or minimum/value - 1, and 0 for a pass. A non-detect never fails a maximum."""
    value = tests.readings.value
    with np.errstate(divide="ignore", invalid="ignore"):
        over = np.where(tests.readings.above(tests.upper), value / tests.upper - 1, 0)
        under = np.where(tests.readings.below(tests.lower), tests.lower / np.maximum(value, 0) - 1, 0)
    return np.minimum(np.abs(np.nan_to_num(over + under)), _LARGEST_EXCURSION)


def _limited(measured: Measured) -> Measured:
    return measured.where(measured.rows.filled("lower_limit") | measured.rows.filled("upper_limit"))


def _by_own_limits(converter: Converter) -> Iterator[_Tests]:
    for measured in converter.samples.measured:
        if len((own := _limited(measured)).rows):
            converter.asked_for.add(measured)
            yield _Tests(own.name, own.readings, own.rows["lower_limit"], own.rows["upper_limit"])
            if unlimited := len(measured.rows) - len(own.rows):
                converter.cautions.append(
                    f"Not tested: {counted(unlimited, 'result')} of {own.name} with no limit in the row."
                )
    if unused := converter.unused():
        converter.cautions.append(
            "The samples bring limits of their own, so those with none are untested: "
            f"{listed_names(unused, 20)}."
        )


def _by_guidelines(inputs: WaterQualityInputs, converter: Converter) -> Iterator[_Tests]:
    rows = read_rows(inputs, "guidelines")
    rows.forbid(
        ~rows.filled("lower") & ~rows.filled("upper"), "upper", "A guideline needs a minimum or a maximum."
    )
    rows.forbid(rows["lower"] > rows["upper"], "upper", "The maximum is below the minimum.")
    for name, unit, lower, upper in zip(
        rows.labels("name").texts(), rows.labels("unit").texts(), rows["lower"], rows["upper"], strict=True
    ):
        yield _Tests(name, converter.for_limit(name, unit), lower, upper)


def _factors(variable: Array, excursion: Array) -> _Factors:
    failed, nse = excursion > 0, float(excursion.mean())
    scope = 100 * len(np.unique(variable[failed])) / len(np.unique(variable))
    frequency, amplitude = 100 * float(failed.mean()), 100 * nse / (nse + 1)
    return _Factors(
        max(0.0, 100 - math.hypot(scope, frequency, amplitude) / 1.732), scope, frequency, amplitude
    )


def _might_be(untested: Sequence[str], names: Sequence[str]) -> list[str]:
    """Those of the names that could be an untested guideline's results, under another spelling."""
    is_channel_wanted = any(map(_SONDE_CHANNEL.search, untested))
    others = {*FIELD_READINGS, "solids"} - set(map(analyte_of, untested))
    names = [name for name in names if analyte_of(name) not in others]
    return [name for name in names if is_channel_wanted or not _SONDE_CHANNEL.search(name)]


def _went_unused(parameters: list[str], columns: Sequence[str]) -> list[str]:
    """The sentences that let a user spot results under a name that was not recognised."""
    return [
        *([f"Results that no guideline used: {listed_names(parameters, 20)}."] if parameters else []),
        *([f"Columns that were not imported: {listed_names(columns, 8)}."] if columns else []),
    ]


def _has_enough(tested: list[_Tests]) -> bool:
    samples = np.unique(np.concatenate([tests.readings.sample for tests in tested]))
    return min(len({tests.name for tests in tested}), len(samples)) >= _FEWEST


def _shortfall(
    converter: Converter, tested: list[_Tests], untested: Sequence[str], columns: Sequence[str]
) -> str:
    """All that the index lacks, as one caution. `columns` are those that were not imported."""
    sentences = []
    if not _has_enough(tested):
        sentences.append("The CCME index needs at least four variables and four samples to be meaningful.")
    sentences += converter.left_out()
    if untested:
        sentences.append(f"Untested, for want of matching results: {listed(untested, 20)}.")
        sentences += _went_unused(_might_be(untested, converter.unused()), _might_be(untested, columns))
    return " ".join(sentences)


def _doubts(tested: list[_Tests], counts: Mapping[str, tuple[int, int]]) -> Iterator[str]:
    for tests in tested:
        if blind := int(np.sum(exceeds(tests.readings.limit, tests.upper))):
            yield (
                f"{tests.name}: the detection limit is above the guideline in {counted(blind, 'non-detect')}. "
                "A non-detect passes, but cannot show that the guideline was met."
            )
        if zeros := int(np.sum((tests.readings.value <= 0) & (tests.lower > 0))):
            yield (
                f"{tests.name} is zero in {counted(zeros, 'result')}. That is infinitely far below a minimum, "
                "so it sets the CCME amplitude near its greatest. Check that it was a real reading."
            )
    most, fewest = (pick(counts, key=lambda name: counts[name][0]) for pick in (max, min))
    if counts[most][0] > _LOPSIDED * counts[fewest][0]:
        yield (
            f"{most} has {counts[most][0]:,} tests and {fewest} has {counts[fewest][0]:,}. Each test counts "
            f"alike in the CCME index, so a failure of {fewest} moves it little."
        )


def ccme_index(inputs: WaterQualityInputs) -> CcmeIndex:
    """The index of the Canadian Council of Ministers of the Environment (2001). Each reading is a test.

    F1 is the percentage of variables that ever fail, and F2 that of tests that fail. With nse the sum of
    the excursions over the number of tests, F3 = 100 nse / (nse + 1). Then

        index = 100 - sqrt(F1² + F2² + F3²) / 1.732.
    """
    samples = read_samples(inputs)
    converter = Converter(samples, inputs.sampling, index_name="CCME index")
    own_limits = any(len(_limited(measured).rows) for measured in samples.measured)
    every = list(_by_own_limits(converter) if own_limits else _by_guidelines(inputs, converter))
    tested = [tests for tests in every if len(tests.readings)]
    names = tuple(dict.fromkeys(tests.name for tests in tested))
    untested = tuple(dict.fromkeys(tests.name for tests in every if tests.name not in names))
    if not tested:
        unused = _went_unused(converter.unused(), inputs.samples.unused)
        reason = "No result has a CCME guideline. Add guidelines under the names that the samples use."
        told = (*dict.fromkeys(converter.cautions), *converter.left_out(), *unused)
        raise InputError(" ".join([reason, *told]), "guidelines")
    variable = np.concatenate([np.full(len(tests.readings), names.index(tests.name)) for tests in tested])
    excursion = np.concatenate([_excursions(tests) for tests in tested])
    year = years_of(samples.dates)[np.concatenate([tests.readings.sample for tests in tested])]
    counts = {
        name: (int(np.sum(variable == code)), int(np.sum(excursion[variable == code] > 0)))
        for code, name in enumerate(names)
    }
    shortfall = _shortfall(converter, tested, untested, inputs.samples.unused)
    factors = _factors(variable, excursion)
    return CcmeIndex(
        index=factors.value,
        scope=factors.scope,
        frequency=factors.frequency,
        amplitude=factors.amplitude,
        rating=next(word for least, word in _RATINGS if round(factors.value) >= least),
        tests=counts,
        by_year={
            int(own): _factors(variable[year == own], excursion[year == own]).value for own in np.unique(year)
        },
        cautions=tuple(dict.fromkeys(filter(None, (shortfall, *converter.cautions, *_doubts(tested, counts))))),
        untested=untested,
        unused=tuple(converter.unused()),
        own_limits=own_limits,
        has_enough=_has_enough(tested),
        notes=tuple(
            dict.fromkeys([*converter.notes, *([] if untested else _went_unused(converter.unused(), ()))])
        ),
    )
