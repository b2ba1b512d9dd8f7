"""The Heritability tab."""

from gui.panels.layout import PageLayout, TabLayout

TAB = TabLayout(
    "Heritability",
    (
        PageLayout("heritability.estimate", ("model", "data", "mean_squares")),
        PageLayout("heritability.families", ("model", "data")),
        PageLayout("heritability.cutoff", ("model", "data")),
        PageLayout("heritability.response", ("response",)),
        PageLayout("heritability.planner", ("planner",)),
    ),
)
