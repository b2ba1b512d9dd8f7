"""A yearly table reads the same with its years down the side or along the top."""

import pytest

from core.hatchery.returns import read_returns
from core.project import Project, import_table
from core.project.proposing import proposed_tables
from core.tables.source import text_source
from core.tables.years_across import turned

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
    (swapped, account), (plain, _) = (
        import_table(Project(), path, tmp_path / n) for n in ("across.csv", "down.csv")
    )
    for tables in zip(
        *((p.life_cycle.broods, p.hatchery.observed, p.hatchery.releases) for p in (swapped, plain)),
        strict=True,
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


def matrix(label):
    rows = [["Brood year", 2013, 2014, 2015], [label.format(10), 30, 40, ""], [label.format(11), "", 31, 41]]
    return text(rows)


@pytest.mark.parametrize("label", ["20{}", "BY 20{}", "BY{}"])
def test_broods_down_the_side_and_years_of_return_across_are_not_turned(label):
    assert turned(text_source("matrix.csv", matrix(label)).grid()) is None


def test_such_a_matrix_gives_each_count_its_age(tmp_path):
    (tmp_path / "matrix.csv").write_text(matrix("20{}"))
    returns = read_returns(import_table(Project(), "hatchery.observed", tmp_path / "matrix.csv")[0].hatchery)
    assert (list(returns.years), list(returns.ages)) == ([2013, 2014, 2015], [3, 4])
    assert list(returns.counts[1]) == [31, 40]
