"""Every analysis, in the order of the tabs."""

from typing import TYPE_CHECKING

from core.base.fields import declaration_at
from core.bioassay.analysis import ANALYSIS as BIOASSAY
from core.gas.analysis import ANALYSIS as GAS
from core.hatchery.analysis import ANALYSIS as HATCHERY
from core.hatchery_wild.analysis import ANALYSIS as HATCHERY_WILD
from core.heritability.analysis import ANALYSIS as HERITABILITY
from core.life_cycle.analysis import ANALYSIS as LIFE_CYCLE
from core.project.model import Project
from core.water_quality.analysis import ANALYSIS as WATER_QUALITY

if TYPE_CHECKING:
    from core.tables.reader import TableReader

ANALYSES = {
    analysis.key: analysis
    for analysis in (HERITABILITY, BIOASSAY, HATCHERY, HATCHERY_WILD, LIFE_CYCLE, WATER_QUALITY, GAS)
}


def reader_for(path: str) -> "TableReader":
    """The reader of the table at this path of a project."""
    from core.tables.reader import TableReader

    analysis, _, table = path.partition(".")
    return ANALYSES[analysis].readers().get(table, TableReader)(declaration_at(Project(), path))
