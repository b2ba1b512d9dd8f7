"""What a page shows: the answer in a sentence, its cautions, then figures and tables."""

from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, field

from core.base.action import Action
from core.base.figure import Figure
from core.base.result_table import ResultTable
from core.base.table import Table


@dataclass(frozen=True, eq=False)
class View:
    finding: str
    _: KW_ONLY
    cautions: tuple[str, ...] = ()
    offers: tuple[Action, ...] = ()  # buttons under the cautions, each of which would settle one
    items: tuple[Figure | ResultTable, ...] = ()
    notes: tuple[str, ...] = ()  # how the answer was reached, and from what
    is_final: bool = False  # said by a preview that leaves nothing to follow


def provenance(what: str, table: Table) -> tuple[str, ...]:
    """A note that labels values which are not the user's own."""
    return (f"{what}. {table.provenance()}.",) if table.origin != "user" and len(table) else ()


@dataclass(frozen=True, eq=False)
class ReadBack:
    """How a table is understood, in the user's terms: "3 stocks, 9 tanks, 447 fish, 199 died"."""

    text: str
    draw: Callable[[], Figure | None] | None = None  # put off, as only an import shows the figure
    found: Mapping[str, str] = field(
        default_factory=dict
    )  # what blank settings came to, by path in the analysis

    @property
    def figure(self) -> Figure | None:
        return self.draw() if self.draw else None
