import pytest
from pytest import approx

from core import Table
from core.project import edited, load_example, outcome
from core.project.outcome import compute_page, data_figures, successive_outcomes
from core.project.pages import PAGES
from core.project.scenarios import delete_scenario, scenario_names


def curves(found):
    return {series.name: series for series in found.view.items[0].series}


@pytest.fixture
def study():
    return load_example("gas-study")


def test_a_slow_page_shows_its_own_scenario_first_as_it_will_stay(study, monkeypatch):
    monkeypatch.setattr(outcome, "_WORTH_WAITING_S", -1)
    page, scenario = PAGES["hatchery.projection"], scenario_names(study)[-1]
    first, last = successive_outcomes(page, study, scenario)
    assert first.view.finding == last.view.finding == compute_page(page, study, scenario).view.finding
    assert set(curves(first)) < set(curves(last))
    for name, series in curves(first).items():
        assert series.colour == curves(last)[name].colour
        assert series.y == approx(curves(last)[name].y, nan_ok=True)


def test_a_quick_page_is_drawn_once(study, monkeypatch):
    monkeypatch.setattr(outcome, "_WORTH_WAITING_S", float("inf"))
    assert len(list(successive_outcomes(PAGES["hatchery.projection"], study, "Baseline"))) == 1


def test_a_quick_page_redraws_its_own_scenario_beside_the_others_and_then_those(study, monkeypatch):
    monkeypatch.setattr(outcome, "_WORTH_WAITING_S", float("inf"))
    page, after = PAGES["hatchery.projection"], edited(study, {"hatchery.smolts.other_mortality": 4.5})
    before, whole = compute_page(page, study), compute_page(page, after)
    first, last = successive_outcomes(page, after, "Baseline", before)
    assert (first.is_early, last.is_early) == (True, False)
    assert first.view.finding == last.view.finding == whole.view.finding != before.view.finding
    own, *others = (name for name, series in curves(whole).items() if series.compared)
    assert curves(first)[own].y == approx(curves(whole)[own].y)
    for name in others:
        assert curves(first)[name].y == approx(curves(before)[name].y)
        assert curves(last)[name].y == approx(curves(whole)[name].y)
        assert curves(last)[name].y != approx(curves(before)[name].y)


def test_a_deleted_scenario_is_not_drawn_even_for_a_moment(study, monkeypatch):
    monkeypatch.setattr(outcome, "_WORTH_WAITING_S", float("inf"))
    page, gone = PAGES["hatchery.projection"], scenario_names(study)[-1]
    shown = successive_outcomes(page, delete_scenario(study, gone), "Baseline", compute_page(page, study))
    assert [gone in curves(found) for found in shown] == [False]


def test_an_anova_is_drawn_once_and_with_its_interval(example):
    page = PAGES["heritability.estimate"]
    (only,) = successive_outcomes(page, example, "Baseline")
    assert only.view.finding == compute_page(page, example).view.finding and "95% interval" in only.view.finding
    assert not list(data_figures(page, example, "Baseline"))


@pytest.mark.parametrize("name", ["challenge", "pedigree", "tour"])
def test_the_figure_that_comes_before_a_fit_is_the_one_that_stays(name):
    page, project = PAGES["heritability.estimate"], load_example(name)
    (early,), final = data_figures(page, project, "Baseline"), compute_page(page, project).view.items[0]
    assert (early.title, early.x, early.y) == (final.title, final.x, final.y)
    assert [own.fingerprint() for own in early.series] == [own.fingerprint() for own in final.series]


def test_means_that_the_fit_corrects_wait_for_it():
    page, project = PAGES["heritability.estimate"], load_example("pedigree")
    data = project.heritability.data
    weights = Table.of(
        value=data.cells("second_value"), **{role: data.cells(role) for role in ("fish_id", "fixed")}
    )
    project = edited(project, {"heritability.data": weights})
    assert "corrected" in compute_page(page, project).view.items[0].title
    assert not list(data_figures(page, project, "Baseline"))


def test_the_quality_forecasts_preview_has_its_final_numbers(example):
    first, last = successive_outcomes(PAGES["water_quality.forecast"], example, "Baseline")
    ((name, series),) = curves(first).items()
    assert (first.view.finding, len(curves(last))) == (last.view.finding, 3)
    assert series.y == approx(curves(last)[name].y)


def test_the_cutoff_pages_first_points_are_the_chosen_ones_on_the_curves_own_axis():
    first, last = successive_outcomes(PAGES["heritability.cutoff"], load_example("tour"), "Baseline")
    for points, curve in zip(curves(first).values(), curves(last).values(), strict=True):
        assert "more to come" in points.name
        assert list(points.x) == [last.view.items[0].rules[0].value]
        assert max(first.view.items[0].x.includes) == curve.x[-1]
    assert first.view.items[0].x == last.view.items[0].x
    assert f"{first.view.items[0].series[0].y[0]:.2f}" in last.view.finding
