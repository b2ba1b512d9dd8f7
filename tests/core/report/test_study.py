import openpyxl
import pytest
from msgspec.structs import replace

from core.hatchery import project_returns
from core.project import edited, load_example, resolved
from core.project.analyses import ANALYSES
from core.project.defaults import new_study
from core.project.model import Report
from core.project.outcome import compute_page
from core.project.pages import PAGES
from core.report.comparison import compare_scenarios
from core.report.selection import Selection
from core.report.study import compute_study
from core.report.workbook import save_study_workbook


def test_scenarios_are_overlaid_and_compared():
    project = load_example("gas-study")
    figure = compute_page(PAGES["hatchery.projection"], project).view.items[0]
    line = next(series for series in figure.series if series.name == "Gas at 120%")
    assert line.y[-1] == project_returns(resolved(project, "hatchery", "Gas at 120%")).spawners[-1]
    comparison = compare_scenarios(project)
    assert ["Gas exposure, Route, First pool, TDG (%)", "142", "142", "130", "120"] in list(
        comparison.inputs.rows()
    )
    assert f"Gas at 120% gives {round(line.y[-5:].mean(), -1):,.0f}" in comparison.finding


def test_the_workbook_holds_numbers_as_numbers(tmp_path):
    project = load_example("gas-study")
    save_study_workbook(compute_study(project), tmp_path / "study.xlsx")
    book = openpyxl.load_workbook(tmp_path / "study.xlsx")
    by_year = next(sheet for sheet in book if sheet.title.endswith("By year"))
    assert [cell.value for cell in by_year[32]][:2] == [
        1995,
        round(project_returns(resolved(project, "hatchery")).spawners[-1]),
    ]
    assert next(sheet for sheet in book if sheet.title.endswith("Challenge test")).max_row == 241


def test_a_report_of_one_page_lists_the_settings_that_it_borrows_from_another_analysis(example):
    (chapter,) = compute_study(example, [PAGES["water_quality.forecast"]]).chapters
    assert any(setting.group.startswith("Life cycle, The run") for setting in chapter.settings)
    assert "Bands" in [table.name for table in chapter.tables]


def test_every_page_has_a_method_and_every_method_a_page():
    for key, analysis in ANALYSES.items():
        names = {page.key.partition(".")[2] for page in PAGES.values() if page.analysis == key}
        assert {name for method in analysis.methods for name in method.pages or names} == names


def test_the_workbook_names_borrowed_values_and_has_no_empty_sheet(tmp_path):
    project = edited(new_study(), {"gas.pool.tdg": 121.0})
    project = replace(project, report=Report(title="=1+1 \ufffe\x07"))
    save_study_workbook(compute_study(project), tmp_path / "study.xlsx")
    book = openpyxl.load_workbook(tmp_path / "study.xlsx")
    lines = {kind: text for _, _, kind, text in book["Findings"].values}
    assert "an invented pool" in lines["Borrowed"] and lines["Title"].strip() == "=1+1"
    assert min(sheet.max_row for sheet in book) > 1


@pytest.mark.parametrize("key", ["gas.pool", "life_cycle.matrices"])
def test_a_heat_map_is_a_grid_in_the_workbook(example, tmp_path, key):
    study = compute_study(edited(example, {"life_cycle.grid.classes": 50}), [PAGES[key]])
    figure = next(figure for _, figure in study.figures() if figure.heatmap)
    save_study_workbook(study, tmp_path / "study.xlsx")
    book = openpyxl.load_workbook(tmp_path / "study.xlsx")
    header, across, *rows = next(sheet for sheet in book if sheet.title.endswith(figure.name)).values
    blank = 0 if header[0].endswith("A blank is 0") else None
    assert across[1:] == pytest.approx(figure.heatmap.x)
    assert [row[0] for row in rows] == pytest.approx(figure.heatmap.y)
    assert [blank if row[4] is None else row[4] for row in rows] == pytest.approx(figure.heatmap.values[3])


def test_a_study_of_pages_already_tried_is_the_same():
    def shown(study):
        figures = [[series.fingerprint() for series in figure.series] for _, figure in study.figures()]
        return [(result.view.finding, result.view.cautions) for result in study.results], figures

    project = edited(load_example("gas-study"), {"life_cycle.grid.classes": 41})
    assert shown(compute_study(project, tried=Selection(project, tried=True))) == shown(compute_study(project))
