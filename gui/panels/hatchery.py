"""The Hatchery projection tab."""

from gui.panels.layout import PageLayout, Picked, TabLayout

_LINKS = Picked(
    "Links to other tabs", ("links.heritability_to_hatchery", "links.gas_to_hatchery", "links.gas_source")
)

TAB = TabLayout(
    "Hatchery projection",
    (
        PageLayout(
            "hatchery.projection",
            ("smolts", "selection", _LINKS, "span", "observed", "schedule", "culture", "changes"),
        ),
        PageLayout("hatchery.risk", ("risk", "smolts", "selection", "changes")),
        PageLayout("hatchery.selection", ("selection", "smolts", _LINKS, "span")),
        PageLayout("hatchery.goal", ("goal", "smolts", "culture", "schedule")),
    ),
)
