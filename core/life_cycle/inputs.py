"""What the life-cycle model takes. The defaults are the Chilko sockeye of Brox (1976), reconstructed."""

from typing import Annotated

from core.base.parameters import Column, Group, Inputs, Param, TableSpec
from core.base.table import Table

BROX = "Brox (1976)"
_STOCK = "Chilko sockeye"
_COUNT = "an invented count"
CHILKO = "Chilko sockeye, from Brox (1976)"
ESCAPEMENT = "escapement"
MAX_STAGES = 12


def _band_columns(label: str, source: str) -> tuple[Column, ...]:
    return (
        Column(
            label,
            f"The number {source}.",
            low=0,
            high=1e13,
            kind="count",
            role="input",
            required=True,
            aliases=("input", "returning adults", "run"),
        ),
        Column(
            "Lower",
            "The least that this number can give.",
            low=0,
            high=1e13,
            kind="count",
            role="lower",
            required=True,
            aliases=("low", "min"),
        ),
        Column(
            "Middle",
            "What this number usually gives: the median.",
            low=0,
            high=1e13,
            kind="count",
            role="middle",
            required=True,
            aliases=("median", "mid"),
        ),
        Column(
            "Upper",
            "The most that this number can give.",
            low=0,
            high=1e13,
            kind="count",
            role="upper",
            required=True,
            aliases=("high", "max"),
        ),
    )


def stage_names(inputs: "LifeCycleInputs") -> list[str]:
    return inputs.stages.names("name")


STAGES = TableSpec(
    "Stages",
    "The stages of life in order, from the spawners to the returning adults, each named for what it produces.",
    columns=(
        Column(
            "Stage",
            "What the stage produces. Its band follows when it is renamed.",
            kind="label",
            role="name",
            required=True,
            aliases=("name",),
        ),
        Column("Polluted", "Whether pollution mortality acts on this stage.", kind="flag", role="polluted"),
        Column(
            "Multiplier",
            "Scales what the stage produces: 1.2 for enhancement by a fifth, 0.9 for a tenth lost.",
            low=0,
            high=100,
            role="multiplier",
        ),
    ),
    max_rows=MAX_STAGES,
)

BANDS = TableSpec(
    "Bands",
    "For a number entering each stage, the least, the usual and the most that it produces. A band runs "
    "straight between these points, and level beyond the last.",
    columns=(
        Column(
            "Stage",
            "The stage that this point belongs to.",
            kind="label",
            role="stage",
            required=True,
            aliases=("to",),
            suggestions=stage_names,
        ),
        *_band_columns("Entering", "that enters the stage"),
    ),
    max_rows=1_000,
)

POLICY = TableSpec(
    "Escapement policy",
    "For a number of returning adults, the least, the usual and the most that the fishery lets through.",
    columns=_band_columns("Returning", "of returning adults"),
    borrowed=_STOCK,
    max_rows=100,
)

BROODS = TableSpec(
    "Brood table",
    "A row a brood year: its spawners, and the adults that they produced. Leave those recruits blank until "
    "all ages have returned.",
    columns=(
        Column(
            "Stock",
            "Needed only if the table holds several.",
            kind="label",
            role="stock",
            aliases=(
                "stock name",
                "production stock name",
                "population",
                "river",
                "stream",
                "system",
                "species",
            ),
        ),
        Column(
            "Brood year",
            "The year of spawning.",
            low=1,
            high=9_999,
            kind="whole",
            role="year",
            aliases=("broodyr", "year", "by", "byr"),
        ),
        Column(
            "Spawners",
            "The escapement.",
            low=0,
            high=1e10,
            kind="count",
            role="spawners",
            aliases=("escapement", "total spawners", "spawn", "esc", "s"),
        ),
        Column(
            "Females",
            "Female or effective female spawners.",
            low=0,
            high=1e10,
            kind="count",
            role="females",
            aliases=("efs", "effective females", "female spawners"),
        ),
        Column("Eggs", "Eggs laid.", low=0, high=1e13, kind="count", role="eggs"),
        Column(
            "Fry", "Fry from this brood.", low=0, high=1e13, kind="count", role="fry", aliases=("fry estimate",)
        ),
        Column("Smolts", "Smolts from this brood.", low=0, high=1e13, kind="count", role="smolts", sums=True),
        Column(
            "Recruits",
            "All adults from this brood, before fishing. Columns by age are added up.",
            low=0,
            high=1e10,
            kind="count",
            role="recruits",
            sums=True,
            aliases=("total recruits", "returns", "recruits age", "rec", "r"),
        ),
    ),
    layouts={
        "Spawners and recruits": ("year", "spawners", "recruits"),
        "All stages": ("stock", "year", "spawners", "females", "eggs", "fry", "smolts", "recruits"),
    },
    needs_one_of=("recruits",),
    max_rows=20_000,
)

_RECONSTRUCTED = "Chilko sockeye of 1949–73, from the text of Brox (1976)"
CHILKO_STAGES = Table.of_rows(
    ("name", "polluted", "multiplier"),
    [
        ("female spawners", True, 1),
        ("eggs", False, 1),
        ("fry", False, 1),
        ("smolts", False, 1),
        ("returning adults", True, 1),
    ],
    origin="example",
    source=BROX,
)
CHILKO_BANDS = Table.of_rows(
    ("stage", "input", "lower", "middle", "upper"),
    [
        ("female spawners", 0, 0, 0, 0),
        ("female spawners", 240e3, 88_200, 98_100, 108_000),
        ("female spawners", 420e3, 162_175, 183_160, 204_145),
        ("female spawners", 640e3, 252_600, 287_100, 321_600),
        ("eggs", 0, 0, 0, 0),
        ("eggs", 340e3, 918e6, 1_020e6, 1_122e6),
        ("fry", 0, 0, 0, 0),
        ("fry", 400e6, 16e6, 36e6, 56e6),
        ("fry", 1_200e6, 48e6, 68e6, 88e6),
        ("smolts", 0, 0, 0, 0),
        ("smolts", 100e6, 32e6, 52.5e6, 73e6),
        ("returning adults", 0, 0, 0, 0),
        ("returning adults", 10e6, 0.1e6, 1.15e6, 2.2e6),
        ("returning adults", 70e6, 0.7e6, 4.2e6, 7.7e6),
    ],
    origin="reconstructed",
    source=_RECONSTRUCTED,
)
CHILKO_POLICY = Table.of_rows(
    ("input", "lower", "middle", "upper"),
    [
        (0, 0, 0, 0),
        (0.5e6, 200e3, 225e3, 250e3),
        (1.5e6, 380e3, 420e3, 460e3),
        (4e6, 540e3, 590e3, 640e3),
        (8e6, 540e3, 590e3, 640e3),
    ],
    origin="assumed",
    source="the fishery takes 55% of even the smallest run",
)


class Run(Inputs, frozen=True, kw_only=True):
    escapement: Annotated[
        float,
        Param(
            "Escapement",
            "The spawners that the first generation starts from.",
            low=0,
            high=1e10,
            unit="fish",
            kind="count",
            source=CHILKO,
            borrowed=_STOCK,
        ),
    ] = 420_000
    mortality: Annotated[
        float,
        Param(
            "Pollution mortality",
            "The share of fish that pollution kills at each stage marked as polluted.",
            low=0,
            high=1,
            kind="share",
            slider=lambda _: (0, 0.5),
        ),
    ] = 0.0
    gas_survival: Annotated[
        float,
        Param(
            "Gas survival",
            "The share that survive dissolved gas, on top of all other losses. 1 means no loss.",
            low=0,
            high=1,
            kind="share",
        ),
    ] = 1.0
    gas_stage: Annotated[
        str, Param("Stage that meets the gas", "Usually the smolts.", kind="label", suggestions=stage_names)
    ] = "smolts"


class Risk(Inputs, frozen=True, kw_only=True):
    low_run: Annotated[
        float,
        Param(
            "Low run",
            "A run below this is a failure.",
            low=0,
            high=1e10,
            unit="fish",
            kind="count",
            source="assumed for Chilko sockeye",
            borrowed=_STOCK,
            assumed=True,
        ),
    ] = 100_000
    within_cycles: Annotated[
        int,
        Param(
            "Look ahead",
            "How far ahead to look for a low run.",
            low=1,
            high=200,
            unit="generations",
            assumed=True,
        ),
    ] = 10
    accepted_risk: Annotated[
        float,
        Param(
            "Accepted risk",
            "The chance of a low run that you would tolerate.",
            low=0.001,
            high=0.99,
            kind="share",
            source=BROX,
        ),
    ] = 0.05
    cycles: Annotated[
        int,
        Param(
            "Long term",
            "The long-term run is the run after this many generations.",
            low=2,
            high=500,
            unit="generations",
        ),
    ] = 60
    years_per_cycle: Annotated[
        int,
        Param(
            "Years in a generation", "The usual age at return.", low=1, high=10, source=CHILKO, borrowed=_STOCK
        ),
    ] = 4


class Grid(Inputs, frozen=True, kw_only=True):
    distribution: Annotated[
        str,
        Param(
            "Scatter within a band",
            "Lognormal suits bands that are much wider above the middle than below.",
            choices={"normal": "Normal", "lognormal": "Lognormal"},
        ),
    ] = "normal"
    bound_sd: Annotated[
        float,
        Param(
            "Edges of a band",
            "How many standard deviations the least and the most lie from the usual number.",
            low=0.5,
            high=6,
            unit="SD",
            source=BROX,
        ),
    ] = 2.0
    spacing: Annotated[
        str,
        Param(
            "Widths of classes",
            "The model cuts each stage's numbers into ranges, or classes. "
            "Narrow ones near zero can show a collapse.",
            choices={"fine": "Narrow near zero", "even": "All as wide"},
        ),
    ] = "fine"
    classes: Annotated[
        int, Param("Number of classes", "For each stage. More are slower and more exact.", low=5, high=600)
    ] = 200


class Fitting(Inputs, frozen=True, kw_only=True):
    stock: Annotated[
        str | None,
        Param(
            "Stock",
            "Which stock of the brood table to use.",
            kind="label",
            blank="not chosen",
            suggestions=lambda i: i.broods.names("stock"),
            when=lambda i: bool(i.broods.names("stock")),
        ),
    ] = None
    first_year: Annotated[
        int | None,
        Param("First brood year", "Leave out earlier broods.", low=1, high=9_999, blank="the earliest"),
    ] = None
    last_year: Annotated[
        int | None, Param("Last brood year", "Leave out later broods.", low=1, high=9_999, blank="the latest")
    ] = None


class MarkRecapture(Inputs, frozen=True, kw_only=True):
    tagged: Annotated[
        int,
        Param(
            "Fish tagged", "Tagged and released.", low=1, high=1e9, unit="fish", assumed=True, borrowed=_COUNT
        ),
    ] = 4_000
    examined: Annotated[
        int,
        Param(
            "Fish examined",
            "Examined later for tags.",
            low=1,
            high=1e9,
            unit="fish",
            assumed=True,
            borrowed=_COUNT,
        ),
    ] = 42_000
    recovered: Annotated[
        int,
        Param(
            "Tags recovered",
            "Tagged fish among those examined.",
            low=0,
            high=1e9,
            unit="fish",
            assumed=True,
            borrowed=_COUNT,
        ),
    ] = 400


class LifeCycleInputs(Inputs, frozen=True, kw_only=True):
    run: Annotated[Run, Group("The run")] = Run()
    risk: Annotated[Risk, Group("Risk")] = Risk()
    stages: Annotated[Table, STAGES] = CHILKO_STAGES
    bands: Annotated[Table, BANDS] = CHILKO_BANDS
    policy: Annotated[Table, POLICY] = CHILKO_POLICY
    grid: Annotated[Grid, Group("How the model is worked out")] = Grid()
    fitting: Annotated[Fitting, Group("Broods to use")] = Fitting()
    broods: Annotated[Table, BROODS] = Table()
    mark_recapture: Annotated[MarkRecapture, Group("Mark and recapture")] = MarkRecapture()
