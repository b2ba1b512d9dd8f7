"""The record of returns, told back in the user's terms."""

from contextlib import suppress
from functools import partial

import numpy as np

from core.base.errors import InputError
from core.base.figure import FROM_ZERO, GREY, Axis, Figure, Series
from core.base.view import ReadBack
from core.base.wording import counted, fish, listed, percent
from core.hatchery.egg_take import plan_egg_take
from core.hatchery.inputs import HatcheryInputs
from core.hatchery.programme import programme_survival
from core.hatchery.programme_inputs import is_programme
from core.hatchery.returns import Returns, read_releases, read_returns


def _span(years: list[int]) -> str:
    return str(years[0]) if len(years) == 1 else f"{min(years)} to {max(years)}"


def _size(counts: list[float], each: str) -> str:
    if min(counts) == max(counts):
        return f"{counts[0]:,.0f} fish a {each}"
    return f"{min(counts):,.0f} to {max(counts):,.0f} fish a {each}, {fish(float(np.mean(counts)))} on average"


def _returns_sentence(returns: Returns) -> str:
    totals = returns.totals[np.isfinite(returns.totals)].tolist()
    size = f": {_size(totals, 'year')}" if totals else ""
    return f"Returns in {_span(returns.years.tolist())}{size}."


def _ages_sentence(returns: Returns) -> str:
    if not len(returns.ages):
        return "The fish have no ages."
    shares = (
        f"{percent(share, 2)} age {age}" for age, share in zip(returns.ages, returns.age_shares, strict=True)
    )
    return f"They are {listed(shares, 9)}."


def _gaps_sentences(returns: Returns) -> list[str]:
    unknown, some = np.isnan(returns.totals), np.isfinite(returns.counts).any(axis=1)
    sentences = []
    if (unknown & some).any():
        sentences.append(f"Some ages are not known in {listed(returns.years[unknown & some], 4)}.")
    if (unknown & ~some).any():
        sentences.append(f"There is no count for {listed(returns.years[unknown & ~some], 4)}.")
    return [*sentences, "A blank is not a zero."] if sentences else []


def _brood_sentences(returns: Returns, releases: dict[int, float]) -> list[str]:
    sentences = []
    if broods := returns.brood_totals:
        size = _size(list(broods.values()), "brood")
        sentences.append(f"Returns of brood years {_span(list(broods))}, with no ages: {size}.")
    if releases:
        size = _size(list(releases.values()), "brood")
        sentences.append(f"Releases of {counted(len(releases), 'brood')}, {_span(list(releases))}: {size}.")
    return sentences


def _bars(returns: Returns) -> list[Series]:
    counts = np.nan_to_num(returns.counts)
    tops = np.cumsum(counts, axis=1)
    bars = [
        Series(f"Age {age}", returns.years, tops[:, i], style="bars", colour=i, lower=tops[:, i] - counts[:, i])
        for i, age in enumerate(returns.ages)
    ]
    if (ageless := np.isfinite(returns.totals) & np.isnan(returns.counts).all(axis=1)).any():
        bars.append(
            Series("Not aged", returns.years[ageless], returns.totals[ageless], style="bars", colour=GREY)
        )
    return bars


def _figure(returns: Returns) -> Figure:
    broods = Series("Not aged", list(returns.brood_totals), list(returns.brood_totals.values()), style="bars")
    return Figure(
        key="read_returns",
        name="Returns",
        title="Returns as read",
        x=Axis("Year of return" if len(returns.years) else "Brood year", scale="whole"),
        y=Axis("Fish", includes=FROM_ZERO),
        series=tuple(_bars(returns)) if len(returns.years) else (broods,),
    )


def _found(inputs: HatcheryInputs) -> dict[str, str]:
    """What a programme's blank settings come to, as far as the records say."""
    found = {}
    if is_programme(inputs):
        with suppress(InputError):
            take = plan_egg_take(inputs)
            found["programme.release_goal"] = f"{take.release_goal:,.0f}, as lately"
            found["programme.broodstock"] = f"{take.adults:,}, worked out"
            found["spawning.fecundity"] = f"{take.fecundity:,.0f}, assumed"
        with suppress(InputError):
            found["programme.smolt_to_adult"] = f"{percent(programme_survival(inputs))}, by the records"
    return found


def read_back(inputs: HatcheryInputs) -> ReadBack:
    returns = read_returns(inputs)
    by_year = (
        [_returns_sentence(returns), _ages_sentence(returns), *_gaps_sentences(returns)]
        if len(returns.years)
        else []
    )
    sentences = (*by_year, *_brood_sentences(returns, read_releases(inputs)), *returns.cautions)
    return ReadBack(" ".join(sentences), partial(_figure, returns), _found(inputs))
