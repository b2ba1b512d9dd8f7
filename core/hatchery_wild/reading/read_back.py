"""The records of origin in the user's terms, with a plot of their shares."""

import numpy as np

from core.base.figure import GREEN, RED, Axis, Figure, Series
from core.base.rows import Array
from core.base.view import ReadBack
from core.base.wording import counted, number
from core.hatchery_wild.inputs import HatcheryWildInputs
from core.hatchery_wild.records import Origins, read_origins


def _described(name: str, origins: Origins, *, share_name: str, shares: Array) -> str:
    known = np.isfinite(shares)
    if not known.any():
        is_given = np.isfinite([origins.natural, origins.hatchery]).any()
        return f"{name}: {'no year has both origins' if is_given else 'not given'}."
    is_counted = np.isfinite(origins.natural + origins.hatchery)
    natural, hatchery = ("unmarked", "marked") if origins.is_by_mark else ("natural-origin", "hatchery-origin")
    fish = (
        f"{origins.natural[is_counted].sum():,.0f} {natural} and "
        f"{origins.hatchery[is_counted].sum():,.0f} {hatchery}"
    )
    sampled = int(np.isfinite(origins.examined).sum())
    how = "" if not sampled else ", from samples" if sampled == known.sum() else f", {sampled} of them sampled"
    span = " to ".join(dict.fromkeys(number(value, 2) for value in (shares[known].min(), shares[known].max())))
    return (
        f"{name}: {fish if is_counted.any() else 'shares'} in {counted(known.sum(), 'year')}{how}; "
        f"{share_name} {span}."
    )


def read_back(inputs: HatcheryWildInputs) -> ReadBack:
    years, brood, spawners = read_origins(inputs)
    pnob, phos = 1 - brood.hatchery_share.estimate, spawners.hatchery_share.estimate
    stocks = inputs.records.names("stock")
    stock = f"{inputs.counting.stock or stocks[0]}, " if stocks else ""
    sentences = (
        f"{stock}{' to '.join(dict.fromkeys(map(str, years[[0, -1]])))}.",
        _described("Brood", brood, share_name="pNOB", shares=pnob),
        _described("Spawners", spawners, share_name="pHOS", shares=phos),
    )
    shown = {"pNOB": (pnob, GREEN), "pHOS": (phos, RED)}
    figure = Figure(
        key="origins_read",
        name="Origins",
        title="Origins by year",
        x=Axis("Year", scale="whole", includes=(years[0] - 1, years[-1] + 1)),
        y=Axis("Share", includes=(0, 1)),
        series=tuple(
            Series(name, years, shares, style="points", colour=colour)
            for name, (shares, colour) in shown.items()
            if np.isfinite(shares).any()
        ),
    )
    return ReadBack(" ".join(sentences), lambda: figure)
