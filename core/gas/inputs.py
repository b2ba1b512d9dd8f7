"""What the gas analyses take. Values are stored in feet, miles, mm, mmHg and °C, whatever units are shown."""

from typing import Annotated, Any

from msgspec.structs import replace

from core.base.errors import InputError
from core.base.parameters import Group, Inputs, Param, Relevance
from core.base.table import Table
from core.base.units import ShownUnits, Unit, unit_of
from core.base.wording import folded, listed, quoted
from core.gas import tables
from core.gas.tables import BAROMETER_RANGE_MMHG, CRISP, RIVER
from core.tables.zones import OFFERED_ZONES

_INVENTED_POOL = "an invented pool"
_METRIC = {"depth": "m", "per_depth": "points/m", "distance": "km", "speed": "km/day"}
_US = {"fish_length": "in", "temperature": "°F", "warming": "°F"}


def _like(role: str) -> Param:
    """A coefficient of the chosen fish, declared as the presets' column is."""
    column = tables.SPECIES.column(role)
    return Param(
        column.label,
        column.help,
        low=column.low,
        high=column.high,
        unit=column.unit,
        quantity=column.quantity,
        source=CRISP,
    )


class Display(Inputs, frozen=True, kw_only=True):
    system: Annotated[
        str,
        Param(
            "Units",
            "How values are typed and shown. Switching changes no value.",
            choices={"crisp": "Feet, miles, mm, °C", "metric": "Metric", "us": "US"},
        ),
    ] = "crisp"
    pressure: Annotated[
        str,
        Param(
            "Pressure in",
            "The unit of your meter.",
            choices={name: name for name in ("mmHg", "kPa", "mbar", "inHg")},
        ),
    ] = "mmHg"


class Fish(Inputs, frozen=True, kw_only=True):
    species: Annotated[
        str,
        Param(
            "Species",
            "Choosing one fills in its swimming depths and its death rates.",
            assumed=True,
            kind="label",
            suggestions=lambda i: i.species.names("name"),
        ),
    ] = "Fall chinook"
    length_mm: Annotated[
        float | None,
        Param(
            "Fish length",
            "Larger fish die faster: the death rate is in proportion to length.",
            low=5,
            high=1_500,
            quantity="fish_length",
            blank="usual for the species",
        ),
    ] = None
    mode_depth_ft: Annotated[float, _like("mode_depth_ft")] = 12.0
    bottom_depth_ft: Annotated[float, _like("bottom_depth_ft")] = 36.0
    a: Annotated[float, _like("a")] = 1.785e-5
    b: Annotated[float, _like("b")] = 0.00517
    nc: Annotated[float, _like("nc")] = 10.9
    mc: Annotated[float, _like("mc")] = 2.96
    reference_length_mm: Annotated[float, _like("reference_length_mm")] = 112.0


class Pool(Inputs, frozen=True, kw_only=True):
    tdg: Annotated[
        float,
        Param(
            "TDG at the head",
            "Total dissolved gas where the fish enter the pool, in percent of saturation.",
            low=50,
            high=200,
            unit="%",
            assumed=True,
            borrowed=_INVENTED_POOL,
            slider=lambda _: (100, 150),
        ),
    ] = 125.0
    length_miles: Annotated[
        float,
        Param(
            "Length",
            "Along the river.",
            high=2_000,
            above=0,
            quantity="distance",
            assumed=True,
            borrowed=_INVENTED_POOL,
        ),
    ] = 40.0
    depth_ft: Annotated[
        float,
        Param(
            "Depth",
            "Mean depth of the water.",
            low=0.1,
            high=1_000,
            quantity="depth",
            assumed=True,
            borrowed=_INVENTED_POOL,
        ),
    ] = 50.0
    speed_miles_per_day: Annotated[
        float,
        Param(
            "Travel speed",
            "Of the fish, which move with the water.",
            low=0.01,
            high=500,
            quantity="speed",
            assumed=True,
            borrowed=_INVENTED_POOL,
        ),
    ] = 20.0
    dissipation_per_day: Annotated[
        float | None,
        Param(
            "Rate of gas loss",
            "How fast the excess gas escapes to the air. At 0.7, half of it is gone in a day. 0 is no loss.",
            low=0,
            high=100,
            unit="/day",
            blank="from depth and speed",
        ),
    ] = None
    tdg_error: Annotated[
        float,
        Param(
            "Gas is known to ±",
            "In percentage points. It sets the range shown with each survival.",
            low=0,
            high=20,
            unit="points",
            assumed=True,
        ),
    ] = 2.0


def _limit_names(inputs: "GasInputs") -> list[str]:
    return inputs.criteria.names("name")


def _meter_has(*roles: str) -> Relevance:
    return lambda inputs: any(cell is not None for role in roles for cell in inputs.meter.cells(role))


def _has_river(inputs: "GasInputs") -> bool:
    return RIVER in inputs.meter.cells("kind")


_HAS_OXYGEN = _meter_has("oxygen_mg_l", "oxygen_percent")
_BC_OXYGEN = "British Columbia's guideline for aquatic life"


class Checks(Inputs, frozen=True, kw_only=True):
    criterion: Annotated[
        str,
        Param(
            "General limit",
            "For a monitoring record, and for meter readings in a river or lake.",
            kind="label",
            suggestions=_limit_names,
            source="the US EPA's criterion",
        ),
    ] = "General, US EPA"
    warming_c: Annotated[
        float,
        Param(
            "Heat the water by",
            "The table of readings shows the gas after this much heating without degassing.",
            low=0,
            high=30,
            quantity="warming",
            assumed=True,
            when=_meter_has("temperature_c"),
        ),
    ] = 5.0
    hatchery_criterion: Annotated[
        str | None,
        Param(
            "Limit in a hatchery",
            "For raceways, tanks, ponds, incubators and their water supply.",
            kind="label",
            blank="the strictest",
            suggestions=_limit_names,
        ),
    ] = None
    shallows_criterion: Annotated[
        str | None,
        Param(
            "Limit in shallows",
            "For a river or lake that is too shallow for fish to dive from the gas.",
            kind="label",
            blank="the one for shallows",
            suggestions=_limit_names,
            when=_has_river,
        ),
    ] = None
    shallow_ft: Annotated[
        float,
        Param(
            "Shallow is under",
            "The depth below which a river is held to the limit for shallows.",
            low=0,
            high=100,
            quantity="depth",
            assumed=True,
            when=_has_river,
        ),
    ] = 2.0
    dangerous_oxygen_mg_l: Annotated[
        float,
        Param(
            "Oxygen is dangerous under",
            "The least that fish should meet at any moment.",
            low=0,
            high=20,
            unit="mg/L",
            source=_BC_OXYGEN,
            when=_HAS_OXYGEN,
        ),
    ] = 5.0
    low_oxygen_mg_l: Annotated[
        float,
        Param(
            "Oxygen is low under",
            "The least that fish should live in for weeks.",
            low=0,
            high=20,
            unit="mg/L",
            source=_BC_OXYGEN,
            when=_HAS_OXYGEN,
        ),
    ] = 8.0
    highest_oxygen_percent: Annotated[
        float,
        Param(
            "Oxygen is too high over",
            "Young Atlantic salmon first had bubbles under the skin at 160%.",
            low=100,
            high=500,
            unit="%",
            source="the next level down in the test of Espmark and others (2010)",
            when=_HAS_OXYGEN,
        ),
    ] = 140.0


class Reading(Inputs, frozen=True, kw_only=True):
    station: Annotated[
        str | None,
        Param(
            "Station",
            "Which station of the record to use.",
            kind="label",
            blank="not chosen",
            suggestions=lambda i: i.record.names("station"),
            when=lambda i: "station" in i.record.roles,
        ),
    ] = None
    twelve_hour: Annotated[
        str,
        Param(
            "12-hour figure",
            "Spill limits apply to this daily average: of the day's 12 highest hours, or of its highest 12 "
            "hours in a row. Your permit says which.",
            choices={"highest": "12 highest hours", "consecutive": "12 consecutive hours"},
        ),
    ] = "highest"
    lowest_tdg: Annotated[
        float,
        Param(
            "Ignore readings under",
            "Lower readings are taken as sensor faults. They are listed, and left out.",
            low=0,
            high=100,
            unit="%",
            assumed=True,
        ),
    ] = 50.0
    highest_tdg: Annotated[
        float,
        Param(
            "Ignore readings over",
            "Higher readings are taken as sensor faults. They are listed, and left out.",
            low=110,
            high=300,
            unit="%",
            assumed=True,
        ),
    ] = 200.0
    first_day: Annotated[
        str | None, Param("From", "The first day to count.", kind="time", blank="the first day")
    ] = None
    last_day: Annotated[
        str | None, Param("To", "The last day to count.", kind="time", blank="the last day")
    ] = None
    barometric_mmhg: Annotated[
        float | None,
        Param(
            "Barometer",
            "The usual air pressure at the station, for rows that have none. Not a sea-level weather figure.",
            low=BAROMETER_RANGE_MMHG[0],
            high=BAROMETER_RANGE_MMHG[1],
            quantity="pressure",
            blank="the record's own",
            when=lambda i: "total_mmhg" in i.record.roles or "delta_p_mmhg" in i.record.roles,
        ),
    ] = None
    time_zone: Annotated[
        str | None,
        Param(
            "Station's time zone",
            "Days are counted in this zone. Pacific or America/Vancouver follows daylight saving; "
            "PST or UTC-8 does not.",
            kind="label",
            blank="as written",
            suggestions=lambda _: list(OFFERED_ZONES),
        ),
    ] = None
    clock_zone: Annotated[
        str | None,
        Param(
            "Logger's time zone",
            "The zone that the logger's clock was set to, for times that name none.",
            kind="label",
            blank="the station's",
            suggestions=lambda _: list(OFFERED_ZONES),
            when=lambda i: "utc_offset" not in i.record.roles or None in i.record.cells("utc_offset"),
        ),
    ] = None


class Exposure(Inputs, frozen=True, kw_only=True):
    mode: Annotated[
        str,
        Param(
            "The fish are",
            "Passing fish cross the pool below the station. Held fish stay in its water.",
            choices={"passing": "Passing through", "held": "Held in place"},
        ),
    ] = "passing"
    start: Annotated[
        str | None,
        Param("Release date", "The release that is shown in detail.", kind="time", blank="the worst date"),
    ] = None
    held_days: Annotated[
        float,
        Param(
            "Held for",
            "How long the fish stay in this water.",
            low=0.05,
            high=366,
            unit="days",
            assumed=True,
            when=lambda i: i.exposure.mode == "held",
        ),
    ] = 7.0
    held_depth_ft: Annotated[
        float,
        Param(
            "Water depth",
            "Of the pen or raceway.",
            low=0.1,
            high=1_000,
            quantity="depth",
            assumed=True,
            when=lambda i: i.exposure.mode == "held",
        ),
    ] = 4.0
    least_coverage: Annotated[
        float,
        Param(
            "Readings needed",
            "The share of a release's hours that must have a reading for its survival to be given.",
            low=0.05,
            high=1,
            kind="share",
            assumed=True,
        ),
    ] = 0.75


class Calibration(Inputs, frozen=True, kw_only=True):
    group: Annotated[
        str | None,
        Param(
            "Fish to fit",
            "Which species or stock in the table of tests.",
            kind="label",
            blank="the first",
            suggestions=lambda i: (i.curves if len(i.curves) else i.rates).names("group"),
        ),
    ] = None
    break_tdg: Annotated[
        float | None,
        Param(
            "Deaths climb from",
            "The gas level in the test tank above which the death rate climbs steeply.",
            low=100.5,
            high=160,
            unit="%",
            blank="the best fit",
            source=CRISP,
        ),
    ] = 120.0
    depth_allowance: Annotated[
        float,
        Param(
            "Tank depth offset",
            "Percentage points of gas that the test tank's depth made up for: about 10 for each metre at "
            "which the fish swam, and 0 for a shallow tank.",
            low=0,
            high=40,
            unit="points",
            source=CRISP,
        ),
    ] = 10.0
    preset_name: Annotated[
        str, Param("Save it as", "What the fit is called in the list of species.", kind="label")
    ] = "My calibration"


class GasInputs(Inputs, frozen=True, kw_only=True):
    pool: Annotated[Pool, Group("Pool")] = Pool()
    fish: Annotated[Fish, Group("Fish")] = Fish()
    display: Annotated[Display, Group("Units")] = Display()
    route: Annotated[Table, tables.ROUTE] = Table.of_rows(
        ("name", "length_miles", "depth_ft", "speed", "tdg"),
        [("Upper pool", 40, 50, 20, 125), ("Middle pool", 30, 40, 15, None), ("Lower pool", 60, 35, 15, 130)],
        origin="assumed",
        source="invented pools",
    )
    checks: Annotated[Checks, Group("Limits")] = Checks()
    meter: Annotated[Table, tables.METER] = Table()
    criteria: Annotated[Table, tables.CRITERIA] = tables.USUAL_CRITERIA
    reading: Annotated[Reading, Group("Reading the record")] = Reading()
    record: Annotated[Table, tables.RECORD] = Table()
    exposure: Annotated[Exposure, Group("Release")] = Exposure()
    calibration: Annotated[Calibration, Group("Fitting your tests")] = Calibration()
    curves: Annotated[Table, tables.CURVES] = Table()
    rates: Annotated[Table, tables.RATES] = tables.DAWLEY_RATES
    lengths: Annotated[Table, tables.LENGTHS] = tables.DAWLEY_LENGTHS
    species: Annotated[Table, tables.SPECIES] = tables.CRISP_SPECIES

    def shown_units(self) -> ShownUnits:
        return {"pressure": self.display.pressure} | {"metric": _METRIC, "us": _US}.get(self.display.system, {})

    def unit(self, quantity: str) -> Unit:
        """The unit in which the user sees a quantity."""
        return unit_of(quantity, self.shown_units())


def preset(inputs: GasInputs, name: str) -> dict[str, Any] | None:
    """The fields of `Fish` that a complete preset of this name sets."""
    for row, own in enumerate(inputs.species.cells("name")):
        values = {role: inputs.species.cells(role)[row] for role in tables.SPECIES.roles[1:]}
        if folded(str(own).replace("-", " ")) == folded(name.replace("-", " ")) and all(
            isinstance(value, float) for value in values.values()
        ):
            return {"species": own, **values}
    return None


def with_species(inputs: GasInputs, name: str) -> GasInputs:
    """The inputs with the fish's coefficients and depths taken from a preset."""
    if (values := preset(inputs, name)) is None:
        raise InputError(
            f"There is no species {quoted(name)}. The presets are {listed(inputs.species.names('name'))}.",
            "fish.species",
        )
    return replace(inputs, fish=replace(inputs.fish, **values))


def after_edit(old: GasInputs, new: GasInputs) -> GasInputs:
    chosen = old.fish.species != new.fish.species and old.fish == replace(new.fish, species=old.fish.species)
    preset_edited = old.species is not new.species and preset(old, new.fish.species) != preset(
        new, new.fish.species
    )
    return (
        with_species(new, new.fish.species)
        if (chosen or preset_edited) and preset(new, new.fish.species)
        else new
    )


def after_import(inputs: GasInputs, path: str) -> GasInputs:
    if path == "record":
        # The barometer and the time zone describe the place, and are read back with the new record.
        reading = replace(inputs.reading, station=None, first_day=None, last_day=None, clock_zone=None)
        return replace(inputs, reading=reading, exposure=replace(inputs.exposure, start=None))
    if path in ("curves", "rates"):  # the example's break and allowance belong to Dawley's deep tank
        return replace(
            inputs, calibration=replace(inputs.calibration, group=None, break_tdg=None, depth_allowance=0.0)
        )
    return inputs
