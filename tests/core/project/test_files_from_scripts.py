"""Tables as R, pandas and survival programs write them, dropped on the start page."""

import pytest

from core.project import Project, import_table
from core.project.analyses import reader_for
from core.project.proposing import proposed_tables
from core.tables.choosing import find_data
from core.tables.questions import Ambiguous
from core.tables.source import text_source
from core.trial.record import read_trial


def sheet(header, row, count=12):
    return "\n".join([header, *(row(n) for n in range(count))])


def dropped(text):
    """The table proposed, and the roles by header."""
    source = text_source("sheet.csv", text)
    path = proposed_tables(source)[0]
    found = find_data(source, {path: reader_for(path)})
    return path, {found.sheet.headers[place]: role for place, role in found.plan.roles.items()}


def deaths(tmp_path, text, **options):
    (file := tmp_path / "fish.csv").write_text(text)
    return read_trial(import_table(Project(), "bioassay.data", file, **options)[0].bioassay).fates.deaths


@pytest.mark.parametrize(
    ("first", "number"), [('""', lambda n: n + 1), ('""', lambda n: 3 * n + 2), ("No", lambda n: n)]
)
def test_row_numbers_are_no_trait(first, number):
    def row(n):
        return f"{number(n)},K{n},{'K0' if n > 1 else 0},{'K1' if n > 1 else 0},{'MF'[n % 2]}"

    path, roles = dropped(sheet(f"{first},id,father,mother,sex", row))
    assert path == "heritability.pedigree"
    assert roles == {"id": "animal", "father": "sire", "mother": "dam", "sex": "sex"}


def test_the_one_trait_is_found_beside_row_numbers():
    assert dropped(sheet('"",sire,y', lambda n: f"{n + 1},S{n % 3},{n * 7 % 5}.5"))[1]["y"] == "value"


@pytest.mark.parametrize(("sire", "dam"), [("fid", "mid"), ("Père", "Mère"), ("far", "mor")])
def test_short_names_for_parents_count_in_pairs(sire, dam):
    pedigree = dropped(sheet(f"id,{sire},{dam}", lambda n: f"K{n},M{n // 4},F{n // 2}"))
    records = dropped(sheet(f"id,{sire},{dam},weight", lambda n: f"K{n},M{n // 4},F{n // 2},{n % 5}.5"))
    assert (pedigree[0], records[0]) == ("heritability.pedigree", "heritability.data")
    assert [(roles[sire], roles[dam]) for _, roles in (pedigree, records)] == [("sire", "dam")] * 2


def test_the_family_of_a_plink_file_is_not_the_father():
    roles = dropped(sheet("FID,IID,PID,MID", lambda n: f"A,K{n},M{n // 4},F{n // 2}"))[1]
    assert roles == {"IID": "animal", "PID": "sire", "MID": "dam"}


def fish(header):
    """Nine of the twelve have a 1."""
    return sheet(header, lambda n: f"{5 + n},{int(n % 4 > 0)},{'AB'[n % 2]}")


def test_cens_is_asked_about(tmp_path):
    with pytest.raises(Ambiguous, match="which of"):
        deaths(tmp_path, fish("time,cens,group"))
    assert deaths(tmp_path, fish("time,cens,group"), answers={"died-when": "1"}) == 9


def test_censor_can_be_reversed_in_the_dialog(tmp_path):
    reader = reader_for("bioassay.data")
    found = find_data(text_source("fish.csv", fish("time,censor,group")), {"bioassay.data": reader})
    (assumed,) = reader.take(found.sheet, found.plan, {}).assumptions
    counts = [deaths(tmp_path, fish("time,censor,group"), answers={assumed.key: a}) for a in assumed.answers]
    assert counts == [deaths(tmp_path, fish("time,censor,group")), 9] == [3, 9]


@pytest.mark.parametrize("header", ["T,E,group", "duration,observed,group", "futime,fustat,group"])
def test_short_names_for_time_and_event(tmp_path, header):
    assert deaths(tmp_path, fish(header)) == 9


def test_times_to_death_are_not_the_dates_of_water_samples():
    text = sheet("time,poison,treat", lambda n: f"0.{31 + n},{n % 3 + 1},{'AB'[n % 2]}")
    assert dropped(text) == ("bioassay.data", {"time": "time", "treat": "group"})


def test_of_two_dates_the_samples_take_the_first():
    text = sheet(
        "Date.On,Date.Off,Week,NH4.mg.per.L", lambda n: f"2020-01-{n + 10},2020-02-{n + 10},{n},0.{n}1"
    )
    assert dropped(text) == ("water_quality.samples", {"Date.On": "date", "NH4.mg.per.L": "wide:0"})


def test_a_file_that_fits_nowhere_goes_to_the_table_that_knows_most_of_it():
    text = sheet("Stock,Tank,x,y", lambda n: f"S{n % 3},T{n},{n % 5},{n % 7}")
    assert dropped(text)[0] == "bioassay.data"


@pytest.mark.parametrize(("name", "trait"), [("pedigree", ""), ("data", "weight")])
def test_a_parent_written_with_a_point_is_the_fish_with_that_tag(tmp_path, name, trait):
    rows = ("1,,", "2,,", "3,1.0,2.0", "4,1.0,2.0", "5,3.0,4.0", "6,3.0,4.0")
    text = sheet(f"id,sire,dam,{trait}", lambda n: f"{rows[n]},{f'{n * 7 % 5}.5' if trait else ''}", 6)
    (file := tmp_path / "fish.csv").write_text(text)
    project, account = import_table(Project(), f"heritability.{name}", file)
    assert getattr(project.heritability, name).cells("sire")[2:] == ("1", "1", "3", "3")
    assert 'In "sire", 1.0 is the fish tagged 1, and so on.' in account
