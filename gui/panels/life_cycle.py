"""The Life cycle tab, with its water quality pages."""

from core.life_cycle.broods import with_fitted_bands
from gui.panels.layout import Action, PageLayout, Picked, TabLayout

_LINKS = Picked(
    "Links to other tabs", ("links.water_to_life_cycle", "links.gas_to_life_cycle", "links.gas_source")
)
_USE_FIT = Action(
    "Use the fitted bands",
    "Replaces the stages, bands and policy with those of this stock. You can undo it.",
    with_fitted_bands,
)
_RUN = Picked(
    "The run",
    (
        "life_cycle.run.escapement",
        "life_cycle.risk.low_run",
        "life_cycle.risk.accepted_risk",
        "life_cycle.risk.years_per_cycle",
    ),
)

TAB = TabLayout(
    "Life cycle",
    (
        PageLayout("life_cycle.returns", ("run", _LINKS, "stages", "grid")),
        PageLayout("life_cycle.pollution", ("run", "risk", _LINKS, "stages")),
        PageLayout("life_cycle.bands", ("bands", "policy", "stages", "grid")),
        PageLayout("life_cycle.stages", ("stages", "run")),
        PageLayout("life_cycle.matrices", ("grid", "run")),
        PageLayout("life_cycle.broods", ("broods", "fitting", _USE_FIT)),
        PageLayout("life_cycle.petersen", ("mark_recapture",)),
        PageLayout("water_quality.index", ("samples", "sampling", "weights", "toxicants", "guidelines")),
        PageLayout("water_quality.curves", ("curves", "weights")),
        PageLayout("water_quality.forecast", ("impact", "forecast", _RUN, "mortality")),
    ),
)
