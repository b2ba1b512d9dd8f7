"""Which pages are taken, for new studies, examples and format 1 files."""

from dataclasses import replace as replace_page

import pytest
from msgspec.structs import replace

from core import InputError, Table
from core.project import Project, edited, load_example, load_project, save_project
from core.project.defaults import new_study, with_example
from core.project.editing import with_import
from core.project.pages import PAGES
from core.project.presentation import Report
from core.report import selection
from core.report.selection import Selection
from core.report.study import compute_study

READING = Table.of(name=["Raceway 3"], kind=["raceway"], tdg=[105.1])


def keys(pages):
    return {page.key for page in pages}


def with_reading(project):
    return with_import(project, "gas.meter", READING)


def ticking(project, *chosen):
    return replace(project, report=Selection(project).report_of(chosen))


def test_an_empty_study_has_nothing_to_report():
    assert Selection(new_study()).is_empty
    with pytest.raises(InputError, match="nothing to report"):
        compute_study(new_study())


def test_only_the_users_pages_are_taken_and_a_mix_counts(example):
    for start in (new_study(), example):
        project = with_reading(start)
        assert keys(Selection(project).pages()) == {"gas.meter"}
        mixed = edited(project, {"gas.pool.tdg": 121.0})
        assert keys(Selection(mixed).pages()) == {"gas.meter", "gas.pool"}


def test_a_calculator_that_the_user_fills_in_a_new_study_is_taken():
    project = edited(new_study(), {"life_cycle.mark_recapture.tagged": 410})
    assert keys(Selection(project).pages()) == {"life_cycle.petersen"}


def test_an_opened_example_is_reported_until_the_user_brings_data(example):
    taken = keys(Selection(example).pages())
    assert {
        "heritability.estimate",
        "life_cycle.returns",
        "gas.pool",
    } <= taken and "gas.calibration" not in taken
    assert not Selection(example).own_pages()
    assert compute_study(example).title == example.report.title
    later = with_reading(ticking(example, *taken))
    assert keys(Selection(later).pages()) == {"gas.meter"}
    assert compute_study(later).title == "Smoltline report"


def test_ticks_are_saved_and_pages_filled_later_still_join(tmp_path):
    project = with_example(with_reading(new_study()), PAGES["life_cycle.returns"])
    assert keys(Selection(project).pages()) == {"gas.meter"}
    save_project(ticking(project, "life_cycle.returns"), tmp_path / "study.smoltline")
    chosen = Selection(edited(load_project(tmp_path / "study.smoltline"), {"gas.pool.tdg": 121.0}))
    assert keys(chosen.pages()) == keys(chosen.command_pages()) == {"life_cycle.returns", "gas.pool"}
    assert keys(chosen.own_pages()) == {"gas.pool"}


def test_the_command_keeps_the_examples_of_a_project_whose_pages_were_never_chosen():
    chosen = Selection(with_reading(Project()))
    assert {"gas.meter", "gas.pool", "life_cycle.returns"} <= keys(chosen.command_pages())
    assert not keys(chosen.command_pages()) & {*Report().left_out, "hatchery_wild.projection"}
    assert keys(chosen.pages()) == keys(chosen.own_pages()) == {"gas.meter"}


def test_a_format_1_choice_still_means_all_the_rest():
    project = with_reading(load_example("gas-study"))
    chosen = Selection(project)
    assert {"hatchery.projection", "hatchery.risk", "gas.route"} <= keys(chosen.pages())
    assert not keys(chosen.pages()) & set(project.report.left_out)
    assert chosen.pages() == chosen.command_pages()
    untouched = load_example("gas-study")
    first = keys(Selection(untouched).pages())
    assert not any(key.startswith("hatchery_wild") for key in first)
    assert keys(Selection(ticking(untouched, *first)).pages()) == first
    assert Selection(ticking(project, *keys(chosen.pages()))).pages() == chosen.pages()


@pytest.mark.parametrize(("left_out", "joins"), [("gas.pool", True), ("gas.meter", False)])
def test_a_later_page_joins_a_format_1_choice_unless_its_data_were_kept_out(monkeypatch, left_out, joins):
    later = {
        "gas.later": replace_page(PAGES["gas.meter"], key="gas.later"),
        "life_cycle.later": replace_page(PAGES["life_cycle.returns"], key="life_cycle.later"),
    }
    monkeypatch.setattr(selection, "PAGES", PAGES | later)
    chosen = Selection(with_reading(Project(report=Report(left_out=(left_out,)))))
    assert keys(chosen.command_pages()) & set(later) == ({"gas.later"} if joins else set())


RETURNS = Table.of(year=range(2011, 2023), age=[3] * 12, spawners=[5000 + 310 * (n % 5) for n in range(12)])
TANKS = Table.of(group="AABB", tank="1234", total=[20] * 4, dead=[3, 5, 8, 9])


def test_records_do_not_bring_an_examples_model_into_the_report():
    project = with_import(new_study(), "hatchery.observed", RETURNS)
    assert Selection(project).kinds["hatchery.projection"] == "empty"
    project = with_example(project, PAGES["hatchery.projection"])
    chosen = Selection(project)
    assert chosen.kinds["hatchery.projection"] == "mixed"
    assert "hatchery.forecast" in keys(chosen.pages())
    assert not any(result.basis.borrowed for result in compute_study(project).results)
    asked = Selection(ticking(project, "hatchery.projection"))
    assert keys(asked.pages()) == keys(asked.own_pages()) == {"hatchery.projection"}
    begun = edited(project, {"hatchery.culture.egg_survival": 0.5})
    assert "hatchery.projection" in keys(Selection(begun).pages())
    assert compute_study(begun).results[0].page.key == "hatchery.forecast"


def test_a_page_that_the_data_cannot_fill_is_not_offered_and_joins_once_they_can():
    project = with_import(new_study(), "bioassay.data", TANKS)
    chosen = Selection(project, tried=True)
    assert chosen.kinds["bioassay.dose"] == chosen.kinds["bioassay.curves"] == "empty"
    project = replace(project, report=chosen.report_of(keys(chosen.pages())))
    timed = Table.of(group="AABB", time=[3, 4, 5, 6], event=[True] * 4)
    assert "bioassay.curves" in keys(Selection(with_import(project, "bioassay.data", timed)).pages())


def test_a_page_that_is_not_called_for_waits_for_a_tick(monkeypatch):
    idle = replace_page(PAGES["bioassay.stocks"], called_for=lambda inputs: False)
    monkeypatch.setattr(selection, "PAGES", PAGES | {idle.key: idle})
    project = with_import(with_reading(new_study()), "bioassay.data", TANKS)
    assert idle not in Selection(project).pages()
    assert Selection(ticking(project, idle.key)).pages() == (idle,)


def reported(path, table):
    return [result.page.key for result in compute_study(with_import(new_study(), path, table)).results]


def test_a_trial_is_reported_on_the_pages_that_suit_its_design():
    assert reported("bioassay.data", TANKS) == ["bioassay.stocks"]
    vaccine = Table.of(group=["Control"] * 2 + ["Vaccine"] * 2, total=[20] * 4, dead=[13, 15, 4, 2])
    assert reported("bioassay.data", vaccine) == ["bioassay.stocks", "bioassay.treatments"]
    doses = Table.of(group="AAAABBBB", dose=[1, 3, 9, 27] * 2, total=[20] * 8, dead=[1, 6, 14, 19, 0, 3, 9, 17])
    assert reported("bioassay.data", doses) == ["bioassay.dose"]
    one_dose_each = Table.of(group="AABB", dose=[1, 1, 3, 3], total=[20] * 4, dead=[3, 5, 8, 9])
    assert reported("bioassay.data", one_dose_each) == ["bioassay.stocks"]


def test_one_year_class_in_a_pedigree_has_no_trend_and_no_failed_page():
    tags = [str(100 + n) for n in range(60)]
    sires, dams = [f"S{n % 6}" for n in range(60)], [f"D{n % 12}" for n in range(60)]
    weights = [None, *(20 + n % 6 + 0.9 * (n * 7 % 11) for n in range(1, 60))]
    project = with_import(new_study(), "heritability.data", Table.of(fish_id=tags, dam=dams, value=weights))
    project = with_import(project, "heritability.pedigree", Table.of(animal=tags, sire=sires, dam=dams))
    study = compute_study(project)
    values = next(result.view for result in study.results if result.page.key == "heritability.values")
    assert not study.failed
    assert "candidates, fish 1" in values.finding and "trend" not in values.finding
    assert "outlived" not in " ".join(values.cautions)


def test_a_page_is_tried_beyond_a_preview_that_only_holds_its_place():
    fish = {"animal": ["A", "B", "C", "D"], "sire": [None, None, "A", "A"], "dam": [None, None, "B", "B"]}
    unsexed = with_import(new_study(), "heritability.pedigree", Table.of(**fish))
    sexed = with_import(new_study(), "heritability.pedigree", Table.of(**fish, sex=["M", "F", "M", "F"]))
    assert Selection(unsexed, tried=True).kinds["heritability.matings"] == "empty"
    assert Selection(sexed, tried=True).kinds["heritability.matings"] == "own"


def test_pages_whose_pedigree_is_in_the_records_can_be_ticked_but_are_not_taken_unasked():
    records = replace(load_example("tour").heritability.data, origin="user", source="mine.xlsx")
    project, keys = (
        with_import(new_study(), "heritability.data", records),
        ["heritability.pedigree", "heritability.matings"],
    )
    offered = Selection(project, tried=True)
    assert "empty" not in {offered.kinds[key] for key in keys}
    assert not {page.key for page in offered.pages()} & set(keys)
    study = compute_study(replace(project, report=offered.report_of(keys)))
    assert [result.page.key for result in study.results] == keys
