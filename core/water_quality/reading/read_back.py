"""The table of samples in the user's terms, with a plot of its chief parameter."""

from functools import partial

import numpy as np

from core.base.figure import Axis, Figure, Series, seconds
from core.base.rows import Array
from core.base.view import ReadBack
from core.base.wording import counted, listed, number, quoted, sentence_case
from core.water_quality.inputs import WaterQualityInputs
from core.water_quality.measures import conversion, is_percent
from core.water_quality.naming import ANALYTES, listed_names, plain
from core.water_quality.samples import Measured, Samples, read_samples

_MOST_POINTS = 2_000


def _day(date: np.datetime64) -> str:
    return f"{date.item():%d %B %Y}".lstrip("0")


def _extent(samples: Samples) -> str:
    results = counted(sum(len(own.rows) for own in samples.measured), "result")
    sites = f" from {counted(len(samples.site_names), 'site')}" if samples.site_names else ""
    first, last = samples.dates.min(), samples.dates.max()
    days = counted(len(np.unique(samples.dates)), "day")
    when = _day(first) if first == last else f"{days}, {_day(first)} to {_day(last)}"
    non_detects = sum(int(np.isfinite(own.limit).sum()) for own in samples.measured)
    return f"{results}{sites} on {when}{f'; {non_detects:,} not detected' if non_detects else ''}."


def _span(measured: list[Measured]) -> str:
    """The range of what was detected, in the first one's unit, as far as the others can be put in it."""
    chief, values = measured[0], []
    for own in measured:
        change = conversion(own.analyte, own.unit, chief.unit, form=own.form, wanted_form=chief.form)
        if change:
            values.append(own.readings.where(np.isnan(own.limit)).scaled(*change).value)
    detected = np.concatenate(values or [chief.value[np.isnan(chief.limit)]])
    if not len(detected):
        return "not detected"
    span = " to ".join(dict.fromkeys(number(value) for value in (detected.min(), detected.max())))
    return span if chief.analyte == "ph" else f"{span} {chief.unit}".strip()


def _described(meaning: str, measured: list[Measured]) -> str:
    """As 'oxygen ("ODO") 3.1 to 8.2 mg/L'. A name is given unless it says the same."""
    names = dict.fromkeys(quoted(own.name) for own in measured if plain(meaning) not in plain(own.name))
    return f"{meaning}{f' ({listed(names, 2)})' if names else ''} {_span(measured)}"


def _extremes(times: Array, values: Array) -> Array:
    """The places of a long record's lows and highs, so that thinning it hides no crash."""
    if len(values) <= _MOST_POINTS:
        return np.arange(len(values))
    stretches = np.array_split(np.argsort(times, kind="stable"), _MOST_POINTS // 2)
    return np.unique([own[pick(values[own])] for own in stretches for pick in (np.argmin, np.argmax)])


def _figure(own: Measured) -> Figure:
    times = seconds(own.rows["date"])
    shown = _extremes(times, own.value)
    return Figure(
        key="samples_read",
        name="Samples",
        title=own.name,
        x=Axis("Date", scale="time"),
        y=Axis(own.title),
        series=(Series(own.name, times[shown], own.value[shown], style="points", in_legend=False),),
    )


def read_back(inputs: WaterQualityInputs) -> ReadBack:
    samples = read_samples(inputs)
    chief_first = sorted(samples.measured, key=lambda own: (is_percent(own.unit), -len(own.rows)))
    known = {
        meaning: group
        for key, meaning in ANALYTES.items()
        if (group := [own for own in chief_first if own.analyte == key])
    }
    sentences = [_extent(samples)]
    if ranges := "; ".join(_described(meaning, group) for meaning, group in known.items()):
        sentences.append(f"{ranges if ranges.startswith('pH') else sentence_case(ranges)}.")
    if others := dict.fromkeys(own.name for own in samples.measured if not own.analyte):
        sentences.append(f"Used only if a guideline or toxicant names them: {listed_names(others, 5)}.")
    return ReadBack(" ".join(sentences), partial(_figure, next(iter(known.values()), chief_first)[0]))
