import csv
import itertools

import numpy as np
import pytest
from pytest import approx

from core import InputError, Table
from core.hatchery import HatcheryInputs, forecast_returns, project_returns
from core.hatchery.returns import read_releases, read_returns
from core.project import Project, edited, import_table
from core.project.outcome import read_back

NAN = float("nan")


@pytest.fixture
def load(tmp_path):
    def load(rows, project=None, delimiter=",", **options):
        file = tmp_path / "returns.csv"
        if isinstance(rows, str):
            file.write_text(rows.replace("|", "\n") + "\n", encoding="utf-8")
        else:
            with file.open("w", newline="", encoding="utf-8") as stream:
                csv.writer(stream, delimiter=delimiter).writerows(rows)
        project, account = import_table(project or Project(), "hatchery.observed", file, **options)
        load.account = " ".join(account)
        return project

    return load


def counts(project):
    """The known cells of the record, as {(year, age): fish}."""
    found = read_returns(project.hatchery)
    cells = itertools.product(found.years.tolist(), found.ages.tolist())
    return {cell: fish for cell, fish in zip(cells, found.counts.ravel(), strict=True) if fish == fish}


def totals(project):
    found = read_returns(project.hatchery)
    return dict(zip(found.years.tolist(), found.totals.tolist(), strict=True))


class Record:
    """A random record, and each way of writing it down."""

    def __init__(self, seed):
        self.random = np.random.default_rng(seed)
        first, youngest = int(self.random.integers(1950, 2010)), int(self.random.integers(2, 6))
        self.years = list(range(first, first + int(self.random.integers(6, 20))))
        self.ages = list(range(youngest, youngest + int(self.random.integers(2, 6))))
        self.fish = {(y, a): int(self.random.integers(200, 90_000)) for y in self.years for a in self.ages}
        self.broods = sorted({y - a for y, a in self.fish})
        self.released = {b: int(self.random.integers(10**5, 10**7)) for b in self.broods}

    def total(self, year):
        return sum(self.fish[year, age] for age in self.ages)

    def split(self, cell, parts):
        return self.random.multinomial(self.fish[cell], self.random.dirichlet(np.full(parts, 5.0))).tolist()

    def long(self, name):
        return [("Return Yr", "Age", "Number"), *((y, name(a), n) for (y, a), n in self.fish.items())]

    def wide(self, name):
        rows = ((y, *(self.fish[y, a] for a in self.ages), self.total(y)) for y in self.years)
        return [("Run year", *map(name, self.ages), "Total"), *rows]

    def shares(self, whole, name):
        rows = (
            (y, self.total(y), *(f"{whole * self.fish[y, a] / self.total(y):.9f}" for a in self.ages))
            for y in self.years
        )
        return [("Year", "Escapement", *map(name, self.ages)), *rows]

    def by_week(self):
        rows = [("Year", "Stat week", *(f"Age {a}" for a in self.ages))]
        for year in self.years:
            weeks = zip(*(self.split((year, age), 3) for age in self.ages), strict=True)
            rows += [(year, 40 + week, *fish) for week, fish in enumerate(weeks)]
        return rows

    def layouts(self):
        fish, ages, years = self.fish, self.ages, self.years
        for name in (str, "Age-{}".format, "{} yr".format, lambda a: f"0.{a - 1}", "{}₁".format):
            yield self.long(name)
            yield self.wide(name)
        yield self.shares(100, "% age {}".format)
        yield self.shares(1, "age_{}".format)
        yield self.by_week()
        yield [("Age", *years), *((a, *(fish[y, a] for y in years)) for a in ages)]
        yield [("BY", "Return year", "Fish"), *((y - a, y, n) for (y, a), n in fish.items())]
        yield [("Year", "Age", "Males", "Females"), *((*cell, *self.split(cell, 2)) for cell in fish)]
        yield [
            ("Sex", "Count", "Age class", "Year"),
            *((s, n, a, y) for y, a in fish for s, n in zip("FM", self.split((y, a), 2), strict=True)),
        ]
        yield [
            ("Year", "Total run", "Age", "Proportion"),
            *((y, self.total(y), a, f"{n / self.total(y):.11f}") for (y, a), n in fish.items()),
        ]

    def layouts_with_releases(self):
        fish, released = self.fish, self.released
        yield [
            ("Brood Year", "Smolts released", *(f"r{a}" for a in self.ages)),
            *((b, released[b], *(fish.get((b + a, a), "") for a in self.ages)) for b in self.broods),
        ]
        yield [
            ("Year", "Age", "Returns", "Releases"),
            *((y, a, n, released[y - a]) for (y, a), n in fish.items()),
        ]
        signature = ("Stock_Name", "Stock_Abundance", "Forecasting_Year", "Run_Year", "Brood_Year", "Age_Class")
        first = iter([("Alder", "Terminal Run", self.years[-1] + 1)])
        yield [
            (*signature, "Average_Escapement", "Average_Terminal_Run", "Pred_Hat_Releases"),
            *(
                (*next(first, ("", "", "NA")), y, y - a, a, n // 2, n, released[y - a])
                for (y, a), n in fish.items()
            ),
        ]


@pytest.mark.parametrize("seed", range(6))
def test_one_record_comes_back_from_every_layout(load, seed):
    record = Record(seed)
    for rows in record.layouts():
        assert counts(load(rows, delimiter=",\t"[seed % 2])) == approx(record.fish, abs=1e-3), rows[:2]
    for rows in record.layouts_with_releases():
        project = load(rows)
        assert counts(project) == record.fish, rows[:2]
        assert read_releases(project.hatchery) == record.released
    broods, table = read_returns(project.hatchery).by_brood()
    expected = [[record.fish.get((b + a, a), NAN) for a in record.ages] for b in record.broods]
    assert broods.tolist() == record.broods
    assert table == approx(np.array(expected), nan_ok=True)


@pytest.mark.parametrize(
    ("sheet", "expected"),
    [
        ("Year,1.1,1.2,1.3,2.2|2001,5,70,200,31", {3: 5, 4: 70, 5: 231}),
        ("Year,Age,Fish|2001,1,40|2001,1.1,900", {2: 40, 3: 900}),
        ("Year;Age;Fish|2001;0,2;40|2001;0,3;900", {3: 40, 4: 900}),
        ("Year,GR age,Fish|2001,42,40|2001,52,900|2001,53,7", {4: 40, 5: 907}),
        ("Year,Three-year-olds,Four-year-olds|2001,40,900", {3: 40, 4: 900}),
        ("Year,Jacks,Males,Females,Total|2001,40,400,500,940", {2: 40, 3: 900}),
        ("Year,Adult males,Adult females,Total adults,Jacks|2001,400,500,900,40", {2: 40, 3: 900}),
        ("Year,Jacks (age 3),Adults|2001,40,900", {3: 40, 4: 900}),
        ("Year,Jacks,Age 4,Age 5,Adults|2001,40,600,300,900", {3: 40, 4: 600, 5: 300}),
        ("Year,Jacks,Total|2001,40,940", {2: 40, 3: 900}),
        ("Year,Type,Count|2001,Jack,40|2001,Adult,900", {2: 40, 3: 900}),
        ("Year,Age 3,Age 4,Age 3 %,Age 4 %,Mean age|2001,50,150,25,75,3.75", {3: 50, 4: 150}),
        ("Year,Age 3 M,Age 3 F,Age 4 M,Age 4 F|2001,50,10,70,80", {3: 60, 4: 150}),
        ("Year,Age 3,Age 4,Unknown|2001,50,150,40", {3: 60, 4: 180}),
        ("Year,Total,Age 3,Age 4,Age 5|2001,2000,25%,75%,", {3: 500, 4: 1500}),
        ("Year,Age,Count|2001,3,50|2001,4,150|2001,Total,200", {3: 50, 4: 150}),
        ("Year,Sex,Age,Count|2001,F,3,50|2001,M,3,70|2001,Both,3,120", {3: 120}),
        ("Date,Jacks,Adults|2001-11-20,30,400|2001-12-18,9,350|2002-01-08,1,150", {2: 40, 3: 900}),
        ("Season,Age 3,Age 9|2001-02,50,3", {3: 50, 9: 3}),
    ],
)
def test_sheets_as_people_type_them(load, sheet, expected):
    assert counts(load(sheet)) == approx({(2001, age): fish for age, fish in expected.items()})


@pytest.mark.parametrize(
    ("sheet", "message"),
    [
        ("Year,Age 3 (%),Age 4 (%)|2001,20,80", "no column was found for the total"),
        ("Year,Age 3,Age 4|2001,20,80|2002,31,69|2003,45,55", "as shares do"),
        ("Year,Total,Age 3 (%),Age 4 (%)|2001,500,20,80|2002,600,20,60", "row 3: the shares .* add up to 80"),
        (
            "Year,Age 3,Age 4,Total|2001,20,90,110|2002,30,90,210",
            'row 3 the fish add up to 120, but "Total" is 210',
        ),
        ("Year,Age,Fish|2001,3,20|2001,4,90|2001,3,25", "row 4: row 2 has the same year and age"),
        ("Year,Gear,Age,Fish|2001,weir,3,20|2001,net,3,90", 'differ in "Gear"'),
        ("River,Year,Age,Fish|Alder,2001,3,20|Birch,2002,3,90", "holds Alder and Birch"),
        ("Year,Age,Fish|2001,42,20|2001,52,90", "Gilbert-Rich or in European"),
        ("Year,Age,Fish|2001,3,20|2001,44,90|2001,5,9", 'row 3, column "Age": "44" is not an age'),
        ("Year,Age,Fish|2001,1SW,20|2001,2SW,90", "How old were the fish as smolts"),
        ("Year,Age 3,Age 4|2001,20,90|2002,lost,70", 'row 3, column "Age 3"'),
        ("Year,Sex,Age,Fish|2001,F,3,20|2001,M,3,lost", 'row 3: column "Fish"'),
        ("Year,Brood year,Age,Fish|2004,2001,3,9|2005,2001,4,20|2006,2001,4,5", "row 4: .* cannot be age 4"),
        ("Year,Age 3,Age 4,Age 5|2001,7,95,8|2002,9,150,6|2003,5,120,|2004,12,,", "as in a brood table"),
        ("Year,Adults|2001,700|2002,900|203,650", "row 4: the year 203 is far from the others"),
        ("Year,Stock,Adults|2001,1,700|2002,1,900|2003,2,650|2004,2,80", "holds 1 and 2"),
        ("Brood year,Escapement|2001,700|2002,900", "Which years are these"),
    ],
)
def test_what_cannot_be_read_one_way_is_asked_or_refused(load, sheet, message):
    with pytest.raises(InputError, match=message):
        load(sheet)


def test_answers_settle_the_questions(load):
    sample = "Year,Escapement,Age 3,Age 4|2001,4000,50,150"
    assert counts(load(sample, answers={"ages-hold": "shares"})) == {(2001, 3): 1000, (2001, 4): 3000}
    assert counts(load(sample, answers={"ages-hold": "fish"})) == {(2001, 3): 50, (2001, 4): 150}
    assert counts(load("Year,Age 3,Age 4|2001,7,95", answers={"years-are": "brood"})) == {
        (2004, 3): 7,
        (2005, 4): 95,
    }
    coded = "Year,Age,Fish|2001,32,20|2001,42,90"
    assert counts(load(coded, answers={"notation": "gilbert-rich"})) == {(2001, 3): 20, (2001, 4): 90}
    assert counts(load(coded, answers={"notation": "european"})) == {(2001, 6): 20, (2001, 7): 90}
    two = "River,Year,Age,Fish|Alder,2001,3,20|Birch,2001,3,90"
    assert counts(load(two, where={"River": "Birch"})) == {(2001, 3): 90}
    assert counts(load(two, columns={"part": "River"})) == {(2001, 3): 110}


def test_weekly_counts_that_never_fall_may_be_running_totals(load):
    sheet = "Year,Week,Jacks,Adults|2001,40,3,20|2001,41,9,150|2001,42,13,410|2001,43,,450"
    with pytest.raises(InputError, match="running totals"):
        load(sheet)
    assert counts(load(sheet, answers={"counts-are": "running"})) == {(2001, 2): 13, (2001, 3): 450}
    assert counts(load(sheet, answers={"counts-are": "new"})) == {(2001, 2): 25, (2001, 3): 1030}


def test_a_blank_is_not_a_zero_unless_the_user_says_so(load):
    project = load("Return year,Age 3,Age 4|2001,10,95|2002,0,70|2003,,80|2005,20,60")
    assert totals(project) == approx({2001: 105, 2002: 70, 2003: NAN, 2004: NAN, 2005: 80}, nan_ok=True)
    told = read_back(project, "hatchery.observed").text
    assert "Some ages are not known in 2003. There is no count for 2004." in told
    zeroed = totals(edited(project, {"hatchery.counting.blank": "none"}))
    assert [zeroed[2003], zeroed[2004]] == approx([80, NAN], nan_ok=True)


def test_the_ages_of_jacks_and_adults_are_labelled_as_assumed_until_they_are_given(load):
    project = load("Brood year,Jacks,Adults|2001,40,900|2002,55,700")
    assert counts(project) == {(2003, 2): 40, (2004, 2): 55, (2004, 3): 900, (2005, 3): 700}
    assert "assumed that jacks are age 2 and adults are age 3" in " ".join(
        project_returns(project.hatchery).cautions
    )
    project = edited(project, {"hatchery.counting.jack_age": 3, "hatchery.counting.adult_age": 4})
    run = project_returns(project.hatchery)
    assert (run.years[0], run.spawners[0]) == (2005, 900)
    assert "assumed that jacks" not in " ".join(run.cautions)


def test_returns_with_no_ages(load):
    project = load("Year,Adults|2001,900|2002,700")
    assert totals(project) == {2001: 900, 2002: 700}
    run = project_returns(project.hatchery)
    assert run.spawners[:2] == approx([900, 700], rel=0.1)  # less the schedule's jacks
    assert "have no ages" in " ".join(run.cautions)
    project = load("Brood year,Released,Total returns|2001,50000,900|2002,60000,700")
    assert read_returns(project.hatchery).brood_totals == {2001: 900, 2002: 700}
    with pytest.raises(InputError, match="known only by their brood"):
        project_returns(project.hatchery)


def test_a_year_that_was_not_aged_keeps_its_total(load):
    project = load("Year,Escapement,Age 3 (%),Age 4 (%)|2001,1000,20,80|2002,3000,,|2003,1000,40,60")
    assert totals(project) == {2001: 1000, 2002: 3000, 2003: 1000}
    assert (2002, 3) not in counts(project)
    assert project_returns(project.hatchery).spawners_by_age[1, 1:3] == approx([900, 2100])


def test_releases_beside_a_years_returns_say_which_brood_they_are_and_leave_with_their_file(load):
    rack = "Return year,Jacks,Adults,Smolts released|2011,75,600,50000|2012,80,1100,62000"
    assert read_releases(load(rack, answers={"release-lag": "2"}).hatchery) == {2009: 50_000, 2010: 62_000}
    project = load(rack)
    assert read_releases(project.hatchery) == {2011: 50_000, 2012: 62_000}
    assert "taken as the release of brood year 2011" in load.account
    assert read_releases(load("Year,Adults|2001,900|2002,700", project).hatchery) == {}


def test_the_projection_starts_after_a_year_of_only_jacks_and_counts_old_fish(load):
    run = project_returns(load("Year,Age 2,Age 4,Age 8|2000,30,,|2001,20,500,7|2002,25,600,0").hatchery)
    assert (run.years[0], *run.spawners[:2]) == (2001, 507, 600)
    assert "brings no fish back at age 8" in " ".join(run.cautions)


def test_a_typed_table_is_checked():
    with pytest.raises(InputError, match=r"row 2, Year: This cell is empty"):
        read_returns(HatcheryInputs(observed=Table.of(year=[2001, None], age=[3, 4], spawners=[5, 6])))
    with pytest.raises(InputError, match="do not add up to the year"):
        read_returns(HatcheryInputs(observed=Table.of(year=[2001], brood_year=[1999], age=[3], spawners=[5])))


@pytest.mark.parametrize(
    "header",
    [
        "NO3_ugL",
        "Nitrat-N [mg/l]",
        "Total N",
        "Total phosphorus (mg/L)",
        "NH3 N",
        "Total hardness",
        "site_no",
        "Tank number",
    ],
)
def test_a_water_reading_is_not_taken_for_a_count_of_fish(load, header):
    with pytest.raises(InputError, match="no column"):
        load(f"Date,{header},pH|2023-05-10,500,7|2024-05-11,400,7")


def test_the_rows_own_numbers_are_not_fish(load):
    with pytest.raises(InputError, match="no column"):
        load("No.,Date,Temp|1,2023-05-10,7|2,2023-05-11,8|3,2023-05-12,9")


@pytest.mark.parametrize("header", ["N", "No.", "No. of fish", "N fish", "No. coho"])
def test_a_short_word_for_a_count_still_is_one(load, header):
    assert totals(load(f"Year,{header}|2023,500|2024,400")) == {2023: 500, 2024: 400}


@pytest.mark.parametrize(
    "rows",
    [
        "Return year,1-salt,2-salt|2020,10,70|2021,20,80",
        "Run year,Ocean age 1,Ocean age 2,Total|2020,10,70,80|2021,20,80,100",
        "Return year,One-ocean,Two-ocean|2020,10,70|2021,20,80",
        "Return year,Grilse,MSW|2020,10,70|2021,20,80",
        "Return year,Jacks,2SW|2020,10,70|2021,20,80",
        "Return year,Ocean age,Count|2020,1,10|2020,2,70|2021,1,20|2021,2,80",
        "Return year,Age,Count|2020,1-salt,10|2020,2-salt,70|2021,1-salt,20|2021,2-salt,80",
    ],
)
@pytest.mark.parametrize("smolt_age", [0, 1])
def test_ocean_ages_count_from_the_smolts_age(load, rows, smolt_age):
    young, old = smolt_age + 2, smolt_age + 3  # as European 0.1 is total age 2
    found = counts(load(rows, answers={"smolt-age": str(smolt_age)}))
    assert found == {(2020, young): 10, (2020, old): 70, (2021, young): 20, (2021, old): 80}


def test_ocean_ages_are_never_taken_for_total_ages(load):
    with pytest.raises(InputError, match="How old were the fish as smolts"):
        load("Return year,1-salt,2-salt|2020,10,70|2021,20,80")
    both = load("Return year,1-salt,2-salt,Age 3,Age 4|2020,10,70,9,71|2021,20,80,19,81")
    assert counts(both) == {(2020, 3): 9, (2020, 4): 71, (2021, 3): 19, (2021, 4): 81}


def test_a_script_that_read_the_total_beside_ocean_ages_still_does(load):
    project = load("Year,Spawners,1-salt,2-salt|2020,80,10,70|2021,100,20,80")
    assert project.hatchery.observed.cells("spawners") == (80, 100)
    assert '"1-salt" and "2-salt"' in load.account


@pytest.mark.parametrize(
    "rows",
    ["Année,Âge 3,Âge 4|2020,10,70", "Año,Edad 3,Edad 4|2020,10,70", "Année,Âge,Nombre|2020,3,10|2020,4,70"],
)
def test_ages_in_other_languages(load, rows):
    assert counts(load(rows)) == {(2020, 3): 10, (2020, 4): 70}


@pytest.mark.parametrize(
    ("header", "has_catch"),
    [("Terminal_Run", True), ("Run size", True), ("Recruits", True), ("Returns", False), ("Escapement", False)],
)
def test_a_forecast_of_a_whole_run_says_that_it_includes_the_catch(load, header, has_catch):
    project = load([("Year", header), *((2005 + n, 900 + 37 * (n * 7 % 11)) for n in range(14))])
    cautions = forecast_returns(project.hatchery).cautions
    assert any("include the catch" in caution for caution in cautions) == has_catch


@pytest.mark.parametrize(
    ("other", "is_named"), [("return", True), ("Total run", True), ("harvest", False), ("Return rate", False)]
)
def test_the_account_says_which_of_two_counts_is_forecast(load, other, is_named):
    project = load([("year", other, "escapement"), *((2005 + n, 3000 + n, 900 + n * n) for n in range(9))])
    assert totals(project)[2007] == 904
    assert (f'those under "escapement", not "{other}"' in load.account) == is_named


def test_a_rack_sheet_headed_by_initials(load):
    project = load("Year,M,F,J,Total|2015,410,388,52,850|2016,522,497,80,1099")
    assert counts(project) == {(2015, 2): 52, (2015, 3): 798, (2016, 2): 80, (2016, 3): 1019}


def test_brood_years_of_two_digits(load):
    project = load("BY,Age 3,Age 4|BY99,10,20|BY00,30,40")
    assert counts(project) == {(2002, 3): 10, (2003, 4): 20, (2003, 3): 30, (2004, 4): 40}
