"""Records of hatchery and wild fish in the brood and the river, and how they were counted."""

from typing import Annotated

from core.base.parameters import Column, Inputs, Param, TableSpec


def _count_column(role: str, label: str, help: str) -> Column:
    return Column(label, help, low=0, high=1e9, kind="count", role=role)


def _share_column(role: str, label: str, help: str) -> Column:
    return Column(label, help, low=0, high=1, kind="share", role=role)


RECORDS = TableSpec(
    "Origins by year",
    "Natural- and hatchery-origin fish in the hatchery's brood and on the spawning grounds, a row a year.",
    columns=(
        Column("Year", "The year of spawning.", low=1, high=9_999, kind="whole", role="year", required=True),
        Column("Stock", "If the table holds several.", kind="label", role="stock"),
        _count_column("nob", "Natural brood", "Natural-origin, or unmarked, fish in the brood (NOB)."),
        _count_column("hob", "Hatchery brood", "Hatchery-origin, or marked, fish in the brood (HOB)."),
        _count_column("nos", "Natural spawners", "Natural-origin, or unmarked, fish in the river (NOS)."),
        _count_column("hos", "Hatchery spawners", "Hatchery-origin, or marked, fish in the river (HOS)."),
        _count_column("brood_total", "All brood", "The whole brood, if only some were examined."),
        _count_column(
            "spawner_total", "All spawners", "All spawners in the river, if only some were examined."
        ),
        _count_column("brood_sampled", "Brood examined", "The brood fish whose origin was looked at."),
        _count_column("spawners_sampled", "Spawners examined", "The spawners whose origin was looked at."),
        _share_column("pnob", "pNOB", "The natural-origin share of the brood, where there are no counts."),
        _share_column("phos", "pHOS", "The hatchery-origin share of spawners, where there are no counts."),
        Column(
            "Mark rate",
            "The share of this year's hatchery fish that carry a mark.",
            above=0,
            high=1,
            kind="share",
            role="mark_rate",
        ),
    ),
    layouts={
        "Counts": ("year", "nob", "hob", "nos", "hos"),
        "Carcass samples": ("year", "nob", "hob", "nos", "hos", "spawner_total"),
        "Shares": ("year", "pnob", "phos"),
    },
    needs_one_of=("nob", "hob", "nos", "hos", "pnob", "phos"),
    max_rows=10_000,
)
_ALL_OR_SAMPLE = {"all": "A full count", "sample": "A sample"}


class Counting(Inputs, frozen=True, kw_only=True):
    stock: Annotated[
        str | None,
        Param(
            "Stock",
            "The one to analyse.",
            kind="label",
            blank="not chosen",
            suggestions=lambda i: i.records.names("stock"),
            when=lambda i: "stock" in i.records.roles,
        ),
    ] = None
    spawners_are: Annotated[
        str,
        Param(
            "Spawners with no total are",
            "A sample gets a sampling interval. Counts beside a larger total are always a sample.",
            choices=_ALL_OR_SAMPLE,
        ),
    ] = "all"
    brood_are: Annotated[
        str, Param("Brood with no total are", "A sample gets a sampling interval.", choices=_ALL_OR_SAMPLE)
    ] = "all"
    mark_rate: Annotated[
        float,
        Param(
            "Hatchery fish marked",
            "Below 1, the counts are taken as marked and unmarked fish, and some of the unmarked as "
            "hatchery fish. A year's own mark rate comes first.",
            low=0.001,
            high=1,
            kind="share",
        ),
    ] = 1.0
    marks_in: Annotated[
        str,
        Param(
            "The mark rate applies to",
            "Leave out counts that are already by true origin.",
            choices={"both": "Brood and spawners", "spawners": "Spawners", "brood": "Brood"},
            when=lambda i: i.counting.mark_rate < 1 or "mark_rate" in i.records.roles,
        ),
    ] = "both"
    blank: Annotated[
        str,
        Param(
            "A blank beside a count is",
            "For a year that gives fish of only one origin, and no total.",
            choices={"unknown": "Not known", "none": "No fish"},
        ),
    ] = "unknown"
    programme: Annotated[
        str,
        Param(
            "Judge the programme as",
            "By its brood, a programme is segregated if under 5% of the brood is of natural origin.",
            choices={"found": "Its brood shows", "integrated": "Integrated", "segregated": "Segregated"},
        ),
    ] = "found"
    window_years: Annotated[
        int, Param("Running mean over", "About one generation.", low=1, high=50, unit="years")
    ] = 5
