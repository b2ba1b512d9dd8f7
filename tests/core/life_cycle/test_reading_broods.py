import numpy as np
import pytest
from pytest import approx

from core import InputError
from core.project import Project, edited, import_table
from core.project.outcome import read_back


@pytest.fixture
def load(tmp_path):
    def load(rows, **options):
        lines = rows.split("|") if isinstance(rows, str) else (",".join(map(str, row)) for row in rows)
        (file := tmp_path / "broods.csv").write_text("\n".join(lines) + "\n", encoding="utf-8")
        project, account = import_table(Project(), "life_cycle.broods", file, **options)
        load.account = " ".join(account)
        return project

    return load


def recruits(project):
    return project.life_cycle.broods.cells("recruits")


@pytest.mark.parametrize("seed", range(4))
def test_one_brood_table_comes_back_from_every_layout(load, seed):
    random, years, ages = np.random.default_rng(seed), range(1990, 2004), (3, 4, 5)
    spawners = {year: int(random.integers(500, 9_000)) for year in years}
    fish = {(year, age): int(random.integers(200, 9_000)) for year in range(1985, 2004) for age in ages}
    run = {year: [fish[year - age, age] for age in ages] for year in years}
    # Only the broods whose oldest fish were back by the last year are complete.
    brood = {b: [fish[b, age] if b + age in years else "" for age in ages] for b in years}
    summed = {b: sum(filter(None, counts)) for b, counts in brood.items()}
    layouts = [
        [("Brood year", "Escapement", "0.2", "0.3", "0.4"), *((b, spawners[b], *brood[b]) for b in years)],
        [
            ("BY", "Spawners", "r3", "r4", "r5", "Total"),
            *((b, spawners[b], *brood[b], summed[b] or "") for b in years),
        ],
        [
            ("Year", "Spawners", "Age", "Recruits"),
            *((b, spawners[b], age, n) for b in years for age, n in zip(ages, brood[b], strict=True)),
        ],
        [("Return year", "Spawners", "Age 3", "Age 4", "Age 5"), *((y, spawners[y], *run[y]) for y in years)],
        [
            ("Run year", "Escapement", "Total run", "% age 3", "% age 4", "% age 5"),
            *((y, spawners[y], sum(run[y]), *(f"{100 * n / sum(run[y]):.8f}" for n in run[y])) for y in years),
        ],
    ]
    for rows in layouts:
        table = load(rows).life_cycle.broods
        assert (table.cells("year"), table.cells("spawners")) == (tuple(years), tuple(spawners.values()))
        assert table.cells("recruits") == approx([summed[b] if b + 5 in years else None for b in years]), rows[
            0
        ]


def test_a_total_that_is_not_the_sum_of_its_ages_is_named(load):
    project = load("Brood year,Spawners,Age 3,Age 4,Recruits|2001,50,20,90,110|2002,70,30,95,215")
    assert recruits(project) == (110, 215)
    assert "2002 (125 against 215)" in load.account


def test_a_total_named_among_its_ages_is_not_counted_twice(load):
    sheet = "year,spawners,r3,r4,recruits|2001,50,20,90,110|2002,70,30,95,125"
    assert recruits(load(sheet, columns={"spawners": "spawners", "recruits": "r*"})) == (110, 125)


def test_each_stock_has_its_own_ages_and_the_read_back_asks_for_one(load):
    project = load(
        "River,Brood year,Spawners,Age 3,Age "
        "4|Alder,2001,50,20,90|Alder,2002,150,30,|Birch,2001,40,170,|Birch,2002,60,130,"
    )
    assert recruits(project) == (110, None, 170, 130)
    assert "2 stocks (Alder and Birch)" in read_back(project, "life_cycle.broods").text
    assert read_back(edited(project, {"life_cycle.fitting.stock": "Birch"}), "life_cycle.broods").text == (
        "2 broods of Birch, 2001 to 2002; 2 with both spawners and recruits. "
        "40 to 60 spawners gave 130 to 170 recruits, 3 a spawner."
    )


@pytest.mark.parametrize(
    ("sheet", "message"),
    [
        ("Brood year,Released,Age 3,Age 4|2001,5000,20,90", 'no column was found for "Spawners"'),
        ("Year,Spawners,Recruits per spawner|2001,50,2.1|2002,60,0.7", 'no column was found for "Recruits"'),
        ("Return year,Spawners,Returns|2001,50,90|2002,60,170", "is a year of return"),
        ("Brood year,Spawners,Age 3,Age 4|2001,9,20,80|2002,8,31,69|2003,7,45,55", "shares or percentages"),
        ("Year,Spawners,Total,Age 3 %,Age 4 %|2001,9,500,20,80", "each brood, or of each year's run"),
        ("Area,Year,Spawners,Age 3,Age 4|N,2001,9,20,90|S,2001,8,31,170", "several stocks"),
        ("Brood year,Spawners,Age 3,Age 4|2001,9,20,90|2002,8,lost,170", 'row 3.*"lost"'),
    ],
)
def test_refusals(load, sheet, message):
    with pytest.raises(InputError, match=message):
        load(sheet)


@pytest.mark.parametrize("headers", ["system,broodYr,spawn,rec,rps", "River,byr,S,R,R/S"])
def test_an_analysts_short_headers_are_known(load, headers):
    broods = load(f"{headers}|Alder,2001,100,400,4|Alder,2002,200,500,2.5").life_cycle.broods
    assert [broods.cell(1, role) for role in ("stock", "year", "spawners", "recruits")] == [
        "Alder",
        2002,
        200,
        500,
    ]


@pytest.mark.parametrize(
    "header",
    [
        "Brood year,Spawners,Adults produced",
        "Brood,Parents,Adult progeny",
        "BY,Escapement,Total return",
        "Brood year,Adults spawned,Returning adults",
        "Year,Stock,Recruitment",
        "Année de ponte,Géniteurs,Recrues",
    ],
)
def test_spawners_and_recruits_in_other_words(load, header):
    project = load(f"{header}|2001,900,2500|2002,700,1900|2003,1300,2700")
    assert project.life_cycle.broods.cells("spawners") == (900, 700, 1300)
    assert recruits(project) == (2500, 1900, 2700)


@pytest.mark.parametrize("header", ["Year,Escapement,Total return", "Brood year,Spawners,Smolts produced"])
def test_a_years_run_and_young_fish_are_not_recruits(load, header):
    with pytest.raises(InputError, match='no column was found for "Recruits"'):
        load(f"{header}|2001,900,2500|2002,700,1900|2003,1300,2700")


def test_ocean_ages_by_year_of_return_go_back_to_their_brood(load):
    rows = [
        ("Return year", "Spawners", "1-salt", "2-salt"),
        *((2000 + n, 500, 10 + n, 100 * n) for n in range(6)),
    ]
    assert recruits(load(rows, answers={"smolt-age": "1"}))[:3] == (13 + 400, 14 + 500, None)
