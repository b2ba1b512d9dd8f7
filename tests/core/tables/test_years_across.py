"""A yearly table reads the same with its years down the side or along the top."""

import pytest

from core.project import Project, import_table
from core.project.proposing import proposed_tables
from core.tables.source import text_source

YEARS = range(2011, 2019)
SHEETS = [
    ("life_cycle.broods", "Brood year", {"Spawners": 700, "Recruits": 2_000}),
    ("life_cycle.broods", "Brood year", {"Escapement": 700, "Age 3": 400, "Age 4": 1_500}),
    ("hatchery.observed", "", {"Males": 400, "Females": 380, "Jacks": 40}),
    ("hatchery.observed", "Return year", {"Smolts released": 250_000, "Adults": 800, "Jacks": 40}),
    ("hatchery.observed", "Year", {"Returns": 900}),
]


def text(rows):
    return "\n".join(",".join(map(str, row)) for row in rows)


@pytest.mark.parametrize(("path", "corner", "sizes"), SHEETS)
@pytest.mark.parametrize("years", [YEARS, YEARS[::-1]])
def test_the_same_table_either_way(tmp_path, path, corner, sizes, years):
    rows = [[name, *(size + year * size % 97 for year in years)] for name, size in sizes.items()]
    across = f"A title\n\n{text([[corner, *years], *rows])}"
    (tmp_path / "across.csv").write_text(across)
    (tmp_path / "down.csv").write_text(text(zip([corner or "Year", *years], *rows, strict=True)))
    (turned, account), (plain, _) = (
        import_table(Project(), path, tmp_path / n) for n in ("across.csv", "down.csv")
    )
    for tables in zip(
        *((p.life_cycle.broods, p.hatchery.observed, p.hatchery.releases) for p in (turned, plain)), strict=True
    ):
        assert tables[0].columns == tables[1].columns
    assert "The years run across" in " ".join(account)
    assert proposed_tables(text_source("across.csv", across))[0] == path


def test_rows_of_origins_stay_with_their_own_table():
    rows = [["", *YEARS], ["Hatchery spawners", *[80] * 8], ["Wild spawners", *[50] * 8], ["Total", *[130] * 8]]
    assert proposed_tables(text_source("origins.csv", text(rows)))[0] == "hatchery_wild.records"


def test_a_block_of_numbers_with_no_header_is_no_pedigree():
    rows = [[row * 7 + column for column in range(1, 7)] for row in range(9)]
    assert proposed_tables(text_source("block.csv", text(rows)))[0] != "heritability.pedigree"
