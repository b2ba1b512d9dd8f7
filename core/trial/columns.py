"""The columns of a trial. Both tabs' tables have them all, so that either can take the other's trial."""

from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from typing import Any

from msgspec.structs import replace as with_fields

from core.base.parameters import Column, TableSpec
from core.base.table import Table

LABELS = ("group", "sire", "dam", "family", "treatment", "block", "tank")
DOSES = ("dose", "nominal_dose")
GROUPINGS = ("group", "family", "sire")
TIMES = ("time", "date")
STARTS = ("start_time", "start_date")
FATES = ("event", "survived")
COUNTS = ("new_dead", "cumulative_dead", "survivors", "new_share", "dead_share", "surviving_share", "dead")
DEATH_COUNTS = ("dead", "new_dead", "cumulative_dead")
MEASUREMENTS = ("value", "mean")
OUTCOMES = (*MEASUREMENTS, *FATES, *COUNTS, *TIMES)

# Scripts and saved files know four of the Heritability table's columns by other names.
HERITABILITY_NAMES = {"event": "died", "total": "fish", "survivors": "alive", "surviving_share": "proportion"}
_SHARED_NAMES = {own: shared for shared, own in HERITABILITY_NAMES.items()}

DEAD_WORDS = ("dead", "died", "death", "mort", "mortality", "deceased", "moribund")
ALIVE_WORDS = ("alive", "live", "living", "survived", "survive", "survivor", "surviving", "censored")
_DIED = dict.fromkeys(DEAD_WORDS, True) | dict.fromkeys(ALIVE_WORDS, False)


def _label(label: str, help_text: str, role: str, aliases: tuple[str, ...]) -> Column:
    return Column(label, help_text, kind="label", role=role, aliases=aliases)


def _count(label: str, help_text: str, role: str, aliases: tuple[str, ...] = ()) -> Column:
    return Column(label, help_text, low=0, kind="whole", role=role, aliases=aliases)


def _share(label: str, help_text: str, role: str, aliases: tuple[str, ...]) -> Column:
    return Column(label, help_text, low=0, high=1, kind="share", role=role, aliases=aliases)


COLUMNS = (
    _label(
        "Stock",
        "The stock, strain or treatment.",
        role="group",
        aliases=(
            "group",
            "treatment",
            "strain",
            "population",
            "line",
            "trt",
            "diet",
            "origin",
            "souche",
            "conc",
            "concentration",
        ),
    ),
    _label("Sire", "The father.", role="sire", aliases=("sire id", "male", "father", "males", "sires", "buck")),
    _label("Dam", "The mother.", role="dam", aliases=("dam id", "female", "mother", "females", "dams", "hen")),
    _label(
        "Family",
        "The full-sib family, where the parents are not named.",
        role="family",
        aliases=("family id", "fam", "full sib family", "cross", "families", "fam id", "cross id", "mating"),
    ),
    _label(
        "Treatment",
        "A second factor beside the stock, such as a vaccine, a diet or a temperature.",
        role="treatment",
        aliases=(
            "trt",
            "treat",
            "diet",
            "vaccine",
            "vaccination",
            "vaccinated",
            "feed",
            "exposure",
            "condition",
            "chemical",
        ),
    ),
    Column(
        "Dose", "The tank's dose or concentration, as measured if it was. Controls have 0.", low=0, role="dose"
    ),
    Column(
        "Nominal dose",
        "The dose that was aimed at, beside the measured one. It says which tanks are controls and replicates.",
        low=0,
        role="nominal_dose",
    ),
    _label("Block", "A set of tanks that holds every stock once.", role="block", aliases=("trial", "run")),
    _label(
        "Tank",
        "The replicate tank. The same label may recur under other stocks.",
        role="tank",
        aliases=(
            "tank id",
            "aquarium",
            "replicate",
            "rep",
            "repli",
            "cage",
            "raceway",
            "trough",
            "pen",
            "bucket",
            "beaker",
            "jar",
            "vessel",
            "chamber",
            "container",
            "tub",
            "bac",
            "bassin",
        ),
    ),
    _label(
        "Tag",
        "What tells one fish, or one bag of fish, from the others in its tank.",
        role="fish_id",
        aliases=(
            "fish id",
            "pit tag",
            "pit",
            "tag id",
            "tag no",
            "id",
            "fish no",
            "animal",
            "individual",
            "bag",
        ),
    ),
    Column(
        "Fish",
        "Fish in the tank at the start, or behind a mean.",
        low=1,
        kind="whole",
        role="total",
        aliases=(
            "total",
            "n",
            "number of fish",
            "stocked",
            "ponded",
            "initial",
            "tested",
            "exposed",
            "challenged",
            "start count",
            "fish per tank",
            "fish in tank",
            "number in tank",
            "no in tank",
            "n in tank",
            "starting number",
            "n0",
            "n total",
            "n tot",
            "n exposed",
            "n initial",
            "n fish",
            "poissons",
            "effectif",
        ),
    ),
    Column(
        "Measurement",
        "A trait measured on one fish, such as length.",
        role="value",
        aliases=("value", "trait", "weight", "length", "score", "phenotype"),
    ),
    Column(
        "Family mean",
        "The mean of one family's fish in one tank.",
        role="mean",
        aliases=(
            "mean",
            "average",
            "mean hours to death",
            "mean days to death",
            "mean time to death",
            "mean weight",
            "mean length",
        ),
    ),
    Column("Start time", "When this row's fish entered the trial, if not at 0.", low=0, role="start_time"),
    Column("Start date", "When this row's fish entered the trial.", kind="time", role="start_date"),
    Column(
        "Time",
        "The time of a check, or when one fish died or was last seen alive.",
        low=0,
        role="time",
        aliases=("hour", "hours", "day", "days", "time to death"),
    ),
    Column(
        "Date", "The date of a check, or when one fish died or was last seen alive.", kind="time", role="date"
    ),
    Column(
        "Died",
        "Yes if the fish was dead at that time, and no if it was alive.",
        kind="flag",
        role="event",
        aliases=("event", "status", "dead", "fate"),
        opposite=("censored",),
        words=_DIED,
    ),
    Column(
        "Survived",
        "Yes if the fish survived the trial.",
        kind="flag",
        role="survived",
        words={word: not died for word, died in _DIED.items()},
    ),
    _count("Fish like this", "How many fish the row stands for, if not one.", role="count"),
    _count(
        "Dead",
        "Fish dead in the tank, at the end or at this check.",
        role="dead",
        aliases=(
            "deaths",
            "morts",
            "number dead",
            "mortalities",
            "died",
            "mort",
            "mortality",
            "killed",
            "picks",
            "n dead",
        ),
    ),
    _count("Dead later", "Fish dead in the tank by a second, later time.", role="dead_later"),
    _count(
        "New deaths",
        "Deaths since the last check.",
        role="new_dead",
        aliases=(
            "new dead",
            "daily deaths",
            "daily morts",
            "daily mortality",
            "daily dead",
            "new morts",
            "removed",
        ),
    ),
    _count(
        "Cumulative deaths",
        "All deaths up to this check.",
        role="cumulative_dead",
        aliases=(
            "cumulative dead",
            "cum dead",
            "cum morts",
            "cumulative morts",
            "total dead",
            "cumulative",
            "response",
        ),
    ),
    _count(
        "Survivors",
        "Fish alive, at the end or at this check.",
        role="survivors",
        aliases=(
            "nsurv",
            "alive",
            "number alive",
            "survive",
            "survived",
            "surviving",
            "live",
            "remaining",
            "n alive",
            "n live",
            "vivants",
        ),
    ),
    _count(
        "Removed alive",
        "Fish sampled or lost since the last check. They were alive until then.",
        role="withdrawn",
        aliases=("sampled", "withdrawn", "escaped", "sacrificed"),
    ),
    _share(
        "New share dead",
        "Deaths since the last check, as a share of the fish at the start.",
        role="new_share",
        aliases=("daily percent mortality",),
    ),
    _share(
        "Cumulative share dead",
        "The share dead, at the end or up to this check.",
        role="dead_share",
        aliases=(
            "percent dead",
            "percent mortality",
            "mortality percent",
            "cumulative mortality",
            "proportion dead",
            "mortality rate",
            "cpm",
        ),
    ),
    _share(
        "Share surviving",
        "The share alive, at the end or at this check.",
        role="surviving_share",
        aliases=(
            "percent surviving",
            "percent survival",
            "percent alive",
            "share alive",
            "proportion alive",
            "survival",
            "cps",
            "proportion",
            "alive",
        ),
    ),
)


def trial_columns(
    changes: Mapping[str, Mapping[str, Any]], names: Mapping[str, str] | None = None
) -> tuple[Column, ...]:
    """The columns for one tab's table: with some attributes changed, by role, and under its own names."""
    return tuple(
        replace(column, role=(names or {}).get(column.role, column.role), **changes.get(column.role, {}))
        for column in COLUMNS
    )


def shared_name(role: str) -> str:
    return _SHARED_NAMES.get(role, role)


@lru_cache(maxsize=1_024)  # a reader makes specs of its own for each import
def own_name(spec: TableSpec, role: str) -> str:
    """What this table calls a role."""
    return next((own for own in spec.roles if shared_name(own) == shared_name(role)), role)


def holds(table: Table, *roles: str) -> bool:
    """Whether any of these columns has a filled cell."""
    return any(
        column.cells.count(None) < len(column.cells) if column.cells[:1] == (None,) else bool(column.cells)
        for column in table.columns
        if shared_name(column.role) in roles
    )


def under_names(table: Table, spec: TableSpec) -> Table:
    """Either tab's table, with the columns that this one has, under its names for them."""
    columns = (with_fields(column, role=own_name(spec, column.role)) for column in table.columns)
    return with_fields(table, columns=tuple(column for column in columns if column.role in spec.roles))
