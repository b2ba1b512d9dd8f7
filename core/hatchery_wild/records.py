"""pNOB, pHOS and PNI from records of the origin of brood fish and spawners."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from core.base.errors import NoData
from core.base.fields import validate
from core.base.frozen import frozen
from core.base.rows import Array, Rows, read_rows
from core.base.wording import listed, number
from core.hatchery_wild.benchmark import Limits, read_limits
from core.hatchery_wild.inputs import HatcheryWildInputs
from core.hatchery_wild.intervals import Shares, pni_of, running_mean, sampled_share
from core.hatchery_wild.record_inputs import RECORDS, Counting

_SEGREGATED_BELOW = 0.05  # pNOB: a few unmarked fish reach most segregated broods
_ROUNDING_FISH = 1.0  # estimates that were rounded one by one may pass their total by this
_SMALL_SAMPLE = 20


class Place(NamedTuple):
    """The roles of the columns that describe the brood, or the spawners."""

    name: str
    natural: str
    hatchery: str
    total: str
    sampled: str
    share: str


BROOD = Place("brood", "nob", "hob", total="brood_total", sampled="brood_sampled", share="pnob")
SPAWNERS = Place("spawners", "nos", "hos", total="spawner_total", sampled="spawners_sampled", share="phos")


@frozen(kw_only=True)
class Origins:
    """The fish of one place, by year. NaN is not known."""

    natural: Array  # as they were counted, before any mark rate
    hatchery: Array
    examined: Array  # NaN unless the year is a sample
    hatchery_share: Shares
    is_by_mark: bool
    cautions: tuple[str, ...]


@dataclass(frozen=True, eq=False, kw_only=True)
class OriginRecord:
    """Each measure has an `estimate`, `lower` and `upper`, by year. `phos` is of the benchmark's kind."""

    years: Array
    brood: Origins
    spawners: Origins
    pnob: Shares
    phos: Shares
    pni: Shares
    phos_effective: Shares
    pni_effective: Shares
    mean_pnob: Shares
    mean_phos: Shares
    mean_pni: Shares  # from the means of pNOB and pHOS
    latest: int  # the place in `years` of the running mean that is judged
    first_year_judged: int
    segregated: bool
    limits: Limits
    meets_benchmark: bool | None  # None if the records cannot tell
    within_sampling_error: bool  # the other verdict lies inside the 95% intervals
    cautions: tuple[str, ...]


def _years_named(rows: Rows, which: Array) -> str:
    return listed(rows["year"][which].astype(int))


def _counts(rows: Rows, place: Place, counting: Counting) -> tuple[Array, Array]:
    """Natural and hatchery fish. One of them may be the rest of those examined, or else of the total."""
    natural, hatchery = rows[place.natural], rows[place.hatchery]
    whole = np.where(rows.filled(place.sampled), rows[place.sampled], rows[place.total])
    for role, own, other in ((place.natural, natural, hatchery), (place.hatchery, hatchery, natural)):
        rows.forbid(np.isnan(other) & (own > whole), role, "This is more than the fish that it is a part of.")
    rest = np.where(np.isnan(whole) & (counting.blank == "none"), 0, whole - np.fmax(natural, hatchery))
    rest = np.where(np.isnan(natural) & np.isnan(hatchery), np.nan, rest)
    natural, hatchery = (np.where(np.isnan(own), rest, own) for own in (natural, hatchery))
    total = rows[place.total]
    rows.forbid(natural + hatchery > total + _ROUNDING_FISH, place.total, "This is fewer than were counted.")
    rows.forbid(rows[place.sampled] > total + _ROUNDING_FISH, place.total, "This is fewer than were examined.")
    return natural, hatchery


def _examined(rows: Rows, place: Place, counted: Array, *, are_samples: bool) -> Array:
    is_part = counted + _ROUNDING_FISH < rows[place.total]
    own = np.where(is_part | are_samples, counted, np.nan)
    # Counts larger than the number examined are estimates that were expanded from it.
    examined = np.where(rows.filled(place.sampled), np.fmin(rows[place.sampled], counted), own)
    return np.where((examined > 0) & ~(examined >= rows[place.total]), examined, np.nan)


def _origins(rows: Rows, place: Place, counting: Counting) -> Origins:
    natural, hatchery = _counts(rows, place, counting)
    counted = natural + hatchery
    is_counted = counted > 0
    typed = 1 - rows[place.share] if place is BROOD else rows[place.share]
    share = np.where(is_counted, hatchery / np.where(is_counted, counted, 1), typed)
    are_samples = (counting.brood_are if place is BROOD else counting.spawners_are) == "sample"
    examined = _examined(rows, place, counted, are_samples=are_samples)
    rate = np.where(rows.filled("mark_rate"), rows["mark_rate"], counting.mark_rate)
    rate = np.where(is_counted & (counting.marks_in in ("both", place.name)), rate, 1)
    doubts = {
        "only one origin is given, so no share is worked out. If there were none of the other, enter 0": (
            np.isnan(share) & (rows.filled(place.natural) != rows.filled(place.hatchery)) & np.isnan(counted)
        ),
        "the share that is given differs from that of the counts, which are used": (
            is_counted & (np.abs(typed - share) > 0.011) & (np.abs(typed - share / rate) > 0.011)
        ),
        "more are marked than the mark rate allows, so all are taken as hatchery fish": share > rate,
        f"fewer than {_SMALL_SAMPLE} fish were examined": examined < _SMALL_SAMPLE,
    }
    marked = sampled_share(share, examined, rows[place.total])
    return Origins(
        natural=natural,
        hatchery=hatchery,
        examined=examined,
        hatchery_share=Shares(*(np.minimum(values / rate, 1) for values in marked)),
        is_by_mark=bool((rate < 1).any()),
        cautions=tuple(
            f"For the {place.name} of {_years_named(rows, which)}, {doubt}."
            for doubt, which in doubts.items()
            if which.any()
        ),
    )


def read_origins(inputs: HatcheryWildInputs) -> tuple[Array, Origins, Origins]:
    """The years in order, with their brood and their spawners."""
    validate(inputs, "counting")
    rows = read_rows(inputs, "records").only_one("stock", inputs.counting.stock, "counting.stock")
    rows.forbid_repeats(rows["year"], "year", "Another row has this year. Add the two together.")
    rows = rows.where(np.argsort(rows["year"]))
    brood, spawners = (_origins(rows, place, inputs.counting) for place in (BROOD, SPAWNERS))
    return rows["year"].astype(int), brood, spawners


def _effective(phos: Shares, success: float) -> Shares:
    """s c / (1 - c + s c), for a counted share c and a relative success s."""
    with np.errstate(invalid="ignore"):
        return Shares(*(np.where(c < 1, success * c / (1 - c + success * c), c) for c in phos))


def _verdict(limits: Limits, pni: float, phos: float, *, segregated: bool) -> bool | None:
    most_phos = limits.of(segregated=segregated)[1]
    margin = limits.margin(pni, phos, segregated=segregated)
    if np.isnan(margin):  # one limit that is missed settles it
        return False if most_phos is not None and phos > most_phos else None
    return bool(margin >= 0)


def _window_cautions(years: Array, known: Array, latest: int, window: int) -> list[str]:
    held = int(np.sum(known & (years > years[latest] - window) & (years <= years[latest])))
    return [f"The running mean has only {held} of its {window} years."] if held < window else []


def _programme_cautions(counting: Counting, limits: Limits, pnob: float, *, segregated: bool) -> list[str]:
    if segregated and limits.most_phos_segregated is None:
        return [
            "This benchmark has no limit for a segregated programme, whose PNI is always near 0. Enter one."
        ]
    if np.isnan(pnob) and counting.programme == "found":
        return [
            "With no record of the brood, the programme is taken to be integrated. Say if it is segregated."
        ]
    if segregated and counting.programme == "found" and pnob > 0:
        return [f"With a pNOB of only {number(pnob, 2)}, the programme is judged as segregated."]
    return []


def analyse_origins(inputs: HatcheryWildInputs) -> OriginRecord:
    """pNOB, pHOS and PNI = pNOB / (pNOB + pHOS), by year and as running means, against the benchmark."""
    (years, brood, spawners), limits, counting = read_origins(inputs), read_limits(inputs), inputs.counting
    validate(inputs, "fitness.hatchery_success")
    effective = _effective(spawners.hatchery_share, inputs.fitness.hatchery_success)
    pnob, phos = brood.hatchery_share.complement(), effective if limits.effective else spawners.hatchery_share
    known = np.isfinite(phos.estimate if np.isfinite(phos.estimate).any() else pnob.estimate)
    if not known.any():
        reason = "No year has fish of both origins, or a share. If a blank means no fish, enter 0."
        raise NoData(reason, "records", place=RECORDS.label)
    mean_pnob, mean_phos = (running_mean(shares, years, counting.window_years) for shares in (pnob, phos))
    mean_pni, latest = pni_of(mean_pnob, mean_phos), int(np.flatnonzero(known)[-1])
    by_brood = counting.programme == "found" and mean_pnob.estimate[latest] < _SEGREGATED_BELOW
    segregated = counting.programme == "segregated" or bool(by_brood)
    verdict, at_worst, at_best = (
        _verdict(limits, pni[latest], share[latest], segregated=segregated)
        for pni, share in zip(mean_pni, (mean_phos.estimate, mean_phos.upper, mean_phos.lower), strict=True)
    )
    return OriginRecord(
        years=years,
        brood=brood,
        spawners=spawners,
        pnob=pnob,
        phos=phos,
        pni=pni_of(pnob, phos),
        phos_effective=effective,
        pni_effective=pni_of(pnob, effective),
        mean_pnob=mean_pnob,
        mean_phos=mean_phos,
        mean_pni=mean_pni,
        latest=latest,
        first_year_judged=int(years[years > years[latest] - counting.window_years][0]),
        segregated=segregated,
        limits=limits,
        meets_benchmark=verdict,
        within_sampling_error=at_worst != at_best,
        cautions=(
            *brood.cautions,
            *spawners.cautions,
            *_window_cautions(years, known, latest, counting.window_years),
            *_programme_cautions(counting, limits, mean_pnob.estimate[latest], segregated=segregated),
        ),
    )
