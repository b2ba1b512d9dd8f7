"""The Stock bioassay tab."""

from gui.panels.layout import PageLayout, TabLayout

TAB = TabLayout(
    "Stock bioassay",
    (
        PageLayout("bioassay.stocks", ("settings", "data", "contrasts", "times")),
        PageLayout("bioassay.curves", ("settings", "data", "times")),
    ),
)
