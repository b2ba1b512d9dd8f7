"""The Heritability tab."""

from core.heritability.planning_views import with_own_estimate
from gui.panels.layout import Action, PageLayout, TabLayout

_USE_ESTIMATE = Action(
    "Use my estimate",
    "Takes h², its error and the standard deviation from the Estimate page, after any transform.",
    with_own_estimate,
)

TAB = TabLayout(
    "Heritability",
    (
        PageLayout("heritability.estimate", ("model", "data", "mean_squares")),
        PageLayout("heritability.families", ("model", "data")),
        PageLayout("heritability.cutoff", ("model", "data")),
        PageLayout("heritability.response", ("response", _USE_ESTIMATE)),
        PageLayout("heritability.planner", ("planner",)),
    ),
)
