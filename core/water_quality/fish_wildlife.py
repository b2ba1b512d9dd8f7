"""O'Connor's fish and wildlife index (in Brox 1976): a weighted sum of nine qualities, with zero rules."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from core.base.errors import InputError
from core.base.frozen import frozen
from core.base.rows import Array, Rows, read_rows
from core.base.wording import counted, listed, number, percent
from core.water_quality.converting import Converter
from core.water_quality.inputs import PARAMETERS, WaterQualityInputs
from core.water_quality.naming import listed_names
from core.water_quality.readings import Readings, highest_by, lowest_by
from core.water_quality.samples import read_samples

_POOR_QUALITY = 50


@dataclass(frozen=True, eq=False)
class FishWildlifeIndex:
    """`index` is the mean of `by_sample`. The other arrays also have an entry for each sample."""

    index: float
    dates: Array
    sites: tuple[str, ...]
    by_sample: Array
    weight_measured: Array  # the share of the nine weights that the sample has
    points_lost: Mapping[str, Array]  # by parameter: how far it pulls the index below 100
    zeroed_by: tuple[str, ...]
    total_toxicity: Array  # NaN where no toxicant was measured
    cautions: tuple[str, ...]
    notes: tuple[str, ...]


@frozen(kw_only=True)
class _Scored:
    """One parameter. Each array has an entry for each sample, with NaN where it was not measured."""

    weight: float
    value: Array
    quality: Array
    lethal: Array
    beyond_curve: int  # samples


def read_curve(curves: Rows, parameter: str) -> Rows:
    points = curves.where(curves["parameter"] == parameter)
    points = points.where(np.argsort(points["value"], kind="stable"))
    points.forbid_repeats(points["value"], "value", "This curve already has a point at this value.")
    if len(points) < 2:
        raise curves.error(f"The curve for {PARAMETERS[parameter]} needs at least two points.")
    return points


def _day_values(converter: Converter, parameter: str, readings: Readings) -> Array:
    """A day's mean, but for oxygen its lowest: fish that suffocate at dawn gain nothing from the afternoon."""
    samples = len(converter.samples.dates)
    if parameter != "oxygen":
        return readings.mean_by_sample(samples)
    if len(np.unique(readings.sample)) < len(readings):
        converter.notes.append(
            "A day with several readings is scored by its lowest oxygen, and by the mean of each "
            "other parameter."
        )
    return lowest_by(readings.sample, readings.value, samples)


def _scores(inputs: WaterQualityInputs, converter: Converter) -> dict[str, _Scored]:
    weights, curves = read_rows(inputs, "weights"), read_rows(inputs, "curves")
    weights.forbid_repeats(weights["parameter"], "parameter", "This parameter already has a weight.")
    scores = {}
    for row, parameter in enumerate(weights["parameter"]):
        readings, curve = converter.for_curve(parameter), read_curve(curves, parameter)
        value = _day_values(converter, parameter, readings)
        quality = np.interp(value, curve["value"], curve["quality"])
        lethal = (
            (readings.detected & (np.interp(readings.value, curve["value"], curve["quality"]) == 0))
            | readings.below(weights["lethal_below"][row])
            | readings.above(weights["lethal_above"][row])
        )
        scores[parameter] = _Scored(
            weight=weights["weight"][row],
            value=value,
            quality=quality,
            lethal=(quality == 0) | np.isin(np.arange(len(value)), readings.sample[lethal]),
            beyond_curve=int(np.sum((value < curve["value"][0]) | (value > curve["value"][-1]))),
        )
    return scores


def _toxicity(inputs: WaterQualityInputs, converter: Converter) -> tuple[Array, dict[str, Array]]:
    """Each sample's total toxicity, and by toxicant the samples in which it was detected above its limit.

    Total toxicity is the sum of weight x concentration / permissible level, at the day's highest of each.
    """
    rows, samples = read_rows(inputs, "toxicants", may_be_empty=True), len(converter.samples.dates)
    total = np.full(samples, np.nan)
    above: dict[str, Array] = {}
    for name, unit, limit, weight in zip(
        rows.labels("name").texts(), rows.labels("unit").texts(), rows["limit"], rows["weight"], strict=True
    ):
        readings = converter.for_limit(name, unit)
        if not len(readings):
            converter.cautions.append(f"No sample has a result named {name}, so its limit has no effect.")
        share = (
            highest_by(readings.sample, readings.value, samples) / limit * (1 if np.isnan(weight) else weight)
        )
        total = np.where(np.isnan(total), share, total + np.nan_to_num(share))
        over = readings.sample[readings.above(limit)]
        above[name] = np.union1d(above.get(name, over), over)
    return total, above


def _zeroed_by(scores: Mapping[str, _Scored], toxic: Mapping[str, Array], samples: int) -> Array:
    reasons = np.full(samples, "", dtype=object)
    for parameter, score in scores.items():
        reasons[score.lethal] = f"{PARAMETERS[parameter]} at a lethal level"
    for name, above in toxic.items():
        reasons[above] = f"{name} above its limit"
    return reasons


def _nothing_to_score(converter: Converter) -> InputError:
    if converter.unconvertible:
        return converter.unconvertible[0]
    found = listed_names(own.name for own in converter.samples.measured)
    reason = (
        f"None of the index's parameters can be scored. It takes {listed(PARAMETERS.values(), 9)}; "
        f"the samples have {found}."
    )
    return InputError(" ".join([reason, *dict.fromkeys(converter.cautions), *converter.left_out()]), "samples")


def _low_oxygen(oxygen: _Scored | None, dates: Array) -> Iterator[str]:
    """The index is a mean of days, in which a few bad ones would not show."""
    if oxygen is not None and (poor := (oxygen.quality < _POOR_QUALITY) & (oxygen.value < 100)).any():
        worst = int(np.nanargmin(oxygen.value))
        yield (
            f"Oxygen was poor in {counted(poor.sum(), 'sample')}, and fell to {number(oxygen.value[worst])}% "
            f"of saturation on {dates[worst]}."
        )


def _gaps(scores: Mapping[str, _Scored], weight_measured: Array, unscored: int) -> Iterator[str]:
    if weight_measured.min() < 1 - 1e-9:
        never = listed((PARAMETERS[key] for key, score in scores.items() if np.isnan(score.value).all()), 9)
        mean, least = percent(weight_measured.mean(), 2), percent(weight_measured.min(), 2)
        varying = "" if mean == least else f" on average (the least has {least})"
        yield (
            f"{f'In no sample: {never}. ' if never else ''}A sample has {mean} of the weight{varying}, "
            "and its fish and wildlife index is scaled to what it has."
        )
    if unscored:
        yield f"Left out {counted(unscored, 'sample')} with nothing to score."


def _beyond_curves(scores: Mapping[str, _Scored]) -> Iterator[str]:
    if beyond := [
        f"{PARAMETERS[key]} ({own.beyond_curve:,})" for key, own in scores.items() if own.beyond_curve
    ]:
        yield f"Samples beyond the end of a curve, where it is taken as level: {listed(beyond)}."


def fish_wildlife_index(inputs: WaterQualityInputs) -> FishWildlifeIndex:
    """O'Connor's index, as given by Brox (1976), for each site and day.

    With q the quality read from a parameter's curve and w its weight, index = sum(w q) / sum(w) over the
    parameters that the sample has. It is 0 if any one reading has a quality of 0, passes a lethal limit,
    or is a toxicant above its permissible level.
    """
    samples = read_samples(inputs)
    converter = Converter(samples, inputs.sampling, index_name="fish and wildlife index")
    scores = _scores(inputs, converter)
    toxicity, toxic = _toxicity(inputs, converter)
    zeroed = _zeroed_by(scores, toxic, len(samples.dates))
    present = np.sum([score.weight * np.isfinite(score.value) for score in scores.values()], axis=0)
    scored = (present > 0) | (zeroed != "")
    if not scored.any():
        raise _nothing_to_score(converter)
    lost = {
        key: (score.weight * (100 - score.quality) / np.maximum(present, 1e-300))[scored]
        for key, score in scores.items()
        if np.isfinite(score.value).any()
    }
    index = np.where(zeroed[scored] != "", 0, 100 - np.nansum(list(lost.values()), axis=0))
    share = present[scored] / max(sum(score.weight for score in scores.values()), 1e-300)
    cautions = [
        *_low_oxygen(scores.get("oxygen"), samples.dates),
        *converter.cautions,
        *converter.left_out(),
        *_gaps(scores, share, int((~scored).sum())),
    ]
    if over := int(np.sum(toxicity > 1)):
        cautions.append(f"Total toxicity is above 1, which is toxic, in {counted(over, 'sample')}.")
    unused = [f"Not part of this index: {listed_names(converter.unused())}."] if converter.unused() else []
    return FishWildlifeIndex(
        index=float(index.mean()),
        dates=samples.dates[scored],
        sites=tuple(np.array((*samples.site_names, ""), dtype=object)[samples.site[scored]]),
        by_sample=index,
        weight_measured=share,
        points_lost=lost,
        zeroed_by=tuple(zeroed[scored]),
        total_toxicity=toxicity[scored],
        cautions=tuple(dict.fromkeys(cautions)),
        notes=tuple(dict.fromkeys([*converter.notes, *_beyond_curves(scores), *unused])),
    )


indexed = lru_cache(maxsize=4)(fish_wildlife_index)
