"""The Gas exposure tab."""

from core.gas.calibration import with_calibrated_species
from gui.panels.layout import Action, PageLayout, Picked, TabLayout

_ERROR = Picked("Uncertainty", ("gas.pool.tdg_error",))
_CRITERION = Picked("Checks", ("gas.checks.criterion",))
_POOL = Picked(
    "Pool below the station",
    tuple(
        f"gas.pool.{name}"
        for name in ("length_miles", "depth_ft", "speed_miles_per_day", "dissipation_per_day", "tdg_error")
    ),
)
_SAVE = Action(
    "Save as a species preset",
    "Adds this fit to the project's species, and chooses it for the other pages.",
    with_calibrated_species,
)

TAB = TabLayout(
    "Gas exposure",
    (
        PageLayout("gas.pool", ("pool", "fish", "display", "species")),
        PageLayout("gas.route", ("route", "fish", _ERROR, "display")),
        PageLayout("gas.meter", ("meter", "checks", "display", "criteria")),
        PageLayout("gas.record", ("record", _CRITERION, "reading", "criteria")),
        PageLayout("gas.release", ("exposure", "record", _POOL, "fish", "reading", "display")),
        PageLayout(
            "gas.calibration", ("calibration", _SAVE, "curves", "rates", "lengths", "species", "display")
        ),
    ),
)
