import pytest

from core import InputError
from core.project.analyses import reader_for
from core.project.proposing import proposed_tables
from core.tables.choosing import find_data
from core.tables.source import text_source


def sheet(header, row, count=12):
    return "\n".join([header, *(row(n) for n in range(count))])


SHEETS = {
    "gas.record": [
        sheet("Date,Site,TDG %", lambda n: f"2022-06-{n // 2 + 1:02},{'AB'[n % 2]},{112 + n % 5}"),
        sheet("Date,TDG %,Water temp", lambda n: f"2022-06-{n + 1:02},{112 + n % 5},11"),
        sheet("Timestamp,Baro (mmHg),TGP (mmHg)", lambda n: f"2022-06-01 {n:02}:00,752,{850 + n}"),
    ],
    "gas.meter": [
        sheet("Date,Time,Location,BP (mmHg),Delta P", lambda n: f"2022-06-01,8:{n:02},Pond {n},752,{n}"),
        sheet("Place,Date,TDG (%),Depth (ft)", lambda n: f"Raceway {n},2022-06-01,10{n % 4},3"),
    ],
    "water_quality.samples": [
        sheet("Date,Site,pH,Dissolved oxygen (mg/L)", lambda n: f"2022-{n + 1:02}-03,Intake,7.{n},9.{n}"),
        sheet("Date,DO (mg/L),pH,Nitrate (mg/L)", lambda n: f"2024-05-{n + 1:02},{2 + n},7,{0.5 + n}"),
        sheet("Date,Tank 1 DO,Tank 2 DO,Tank 1 Temp,Tank 2 Temp", lambda n: f"2024-05-{n + 1:02},{n},8,9,9.5"),
    ],
    "bioassay.data": [
        sheet("TDG (%),Tank,Fish,Dead", lambda n: f"{110 + 5 * (n // 2)},{n},20,{n + 1}"),
        sheet("TDG %,Hours,Died", lambda n: f"{115 + 5 * (n % 3)},{10 + 3 * n},{'yes' if n % 4 else 'no'}"),
        sheet("Date,Cedar 1,Nass 1,Temp,DO", lambda n: f"2024-05-{n + 1:02},{n % 2},{n % 3},9.{n},10.5"),
        sheet("Year,Stock,Tank,Fish,Dead", lambda n: f"{2024 + n // 6},S{n % 3},{n % 6},30,{n + 3}"),
        sheet("Strain,Tank,Stocked,Morts", lambda n: f"S{n % 3},T{n},50,{n + 3}"),
        sheet("PIT tag,Stock,Tank,Days to death", lambda n: f"3D9.{n},S{n % 3},T{n % 6},{n + 3}"),
    ],
    "heritability.data": [sheet("Sire,Dam,Days to death", lambda n: f"M{n // 4},F{n // 2},{5 + n % 7}")],
    "heritability.pedigree": [sheet("Animal,Sire,Dam", lambda n: f"K{n},M{n // 4},F{n // 2}")],
    "hatchery_wild.records": [
        sheet("Year,NOB,HOB,NOS,HOS", lambda n: f"{2005 + n},{30 + n},{150 - n},{700 + n},{300 + n}"),
        sheet("Year,Escapement,Clipped,Unclipped", lambda n: f"{2005 + n},{1200 + n},{80 + n},{130 - n}"),
        sheet(
            "Return year,Total escapement,Marked carcasses,Unmarked carcasses",
            lambda n: f"{2005 + n},{1200 + n},{80 + n},{130 - n}",
        ),
    ],
    "hatchery.observed": [
        sheet("Year,Escapement,Age 3 (%),Age 4 (%),Age 5 (%)", lambda n: f"{2001 + n},{4000 + n},20,65,15"),
        sheet("Run year,Brood year,Age,Spawners", lambda n: f"{2004 + n},{2001 + n},3,{600 + n}"),
        sheet("Return year,Total escapement,Males,Females", lambda n: f"{2001 + n},{900 + n},400,{500 + n}"),
        sheet("Return year,Age 3,Age 4,Age 5", lambda n: f"{2001 + n},{90 + n},{400 + n},{70 + n}"),
    ],
    "life_cycle.broods": [
        sheet("Year,Spawners,Recruits", lambda n: f"{1990 + n},{8000 + 70 * n},{19000 + 31 * n}"),
        sheet("Brood year,Escapement,R3,R4,R5", lambda n: f"{1990 + n},{8000 + 70 * n},900,{7000 + n},400"),
    ],
}


@pytest.mark.parametrize(("path", "text"), [(path, text) for path in SHEETS for text in SHEETS[path]])
def test_a_sheet_is_proposed_for_its_own_table(path, text):
    proposed = proposed_tables(text_source("ours.csv", text))
    assert proposed[0] == path
    assert set(SHEETS) <= set(proposed)


def test_a_dams_flow_and_spill_are_a_gas_record_that_lacks_its_gas():
    def download(*series):
        header = ",".join(["Date Time", *(f"JDA.{name}.1Hour.1Hour.CBT-REV [{unit}]" for name, unit in series)])
        return text_source("jda.csv", sheet(header, lambda n: f"01-Mar-2022 {n:02}:00,1{n}.5,12.{n}"))

    flow, spill, temperature = ("Flow-Out.Ave", "kcfs"), ("Flow-Spill.Ave", "kcfs"), ("Temp-Water.Inst", "C")
    source = download(flow, spill)
    found = find_data(source, {path: reader_for(path) for path in proposed_tables(source)})
    with pytest.raises(InputError, match="total dissolved gas"):
        reader_for(found.path).take(found.sheet, found.plan, {})
    assert proposed_tables(download(flow, temperature))[0] == "water_quality.samples"


@pytest.mark.parametrize(
    ("on_show", "kind", "expected"),
    [
        ("hatchery.observed", "hatchery_wild.records", "hatchery_wild.records"),
        ("bioassay.data", "gas.record", "gas.record"),
        ("bioassay.data", "life_cycle.broods", "life_cycle.broods"),
        ("bioassay.data", "heritability.data", "bioassay.data"),
        ("gas.meter", "bioassay.data", "bioassay.data"),
    ],
)
def test_the_page_on_show_keeps_a_file_only_if_it_is_of_a_kindred_kind(on_show, kind, expected):
    offered = list(dict.fromkeys([on_show, *SHEETS, "bioassay.contrasts"]))
    for text in SHEETS[kind]:
        proposed = proposed_tables(text_source("ours.csv", text), offered)
        assert proposed[0] == expected and set(proposed) == set(offered)


def test_a_trial_that_fits_nothing_and_names_no_parents_is_taken_for_one_of_stocks():
    text = sheet("Pond,Stock,Fish/lb,Length (in)", lambda n: f"{n},S{n % 2},{18 + n / 7},5.{n}")
    assert proposed_tables(text_source("sizes.csv", text))[0] == "bioassay.data"


@pytest.mark.parametrize(
    ("header", "expected"),
    [
        ("brood.year,spawners,recruits", "life_cycle.broods"),
        ("Brood year,Spawners,Recruits,Released", "hatchery.observed"),
        ("Brood year,Spawners,Age 3,Age 4", "hatchery.observed"),
    ],
)
def test_a_hatchery_page_keeps_a_brood_table_only_if_it_has_ages_or_releases(header, expected):
    counts = header.count(",")
    text = sheet(
        header, lambda n: ",".join(map(str, [1990 + n, *(500 * c + n * n for c in range(1, counts + 1))]))
    )
    offered = ["hatchery.observed", "life_cycle.broods"]
    assert proposed_tables(text_source("broods.csv", text), offered)[0] == expected


@pytest.mark.parametrize(
    ("text", "path"),
    [
        ("Collected,NO3 uM,PO4 uM,Temp.F\n2025-03-03,14,0.4,39\n2025-04-03,20,0.5,44", "water_quality.samples"),
        ("Year,Spawners UM,Spawners AD\n2020,140,40\n2021,200,55", "hatchery_wild.records"),
    ],
)
def test_um_is_micromolar_among_water_results_and_unmarked_among_fish(text, path):
    assert proposed_tables(text_source("sheet.csv", text))[0] == path
