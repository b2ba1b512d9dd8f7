import random
import re

import numpy as np
import openpyxl
import pytest
from pytest import approx

from core import InputError, Table
from core.base.fields import declaration_at, leaves, value_at
from core.base.figure import Figure
from core.base.parameters import NUMERIC_KINDS, Param
from core.gas import pass_pool
from core.hatchery import project_returns
from core.heritability import estimate_heritability
from core.life_cycle import run_outlook
from core.project import Project, edited, load_example, resolved
from core.project.comparison import compare_scenarios
from core.project.defaults import with_default_table
from core.project.editing import all_paths, with_import, with_typed
from core.project.pages import PAGES, compute_page
from core.project.scenarios import add_scenario, delete_scenario, rename_scenario, under
from core.project.study import compute_study, save_study_workbook
from core.tables.cells import read_typed
from core.water_quality import fish_wildlife_index


def test_h2_follows_on_the_scale_that_the_model_needs(example):
    project = edited(example, {"links.heritability_to_hatchery": True, "heritability.model.trait": "survival"})
    found, linear = estimate_heritability(project.heritability), resolved(project, "hatchery").selection
    assert (linear.heritability, linear.heritability_se) == (found.h2.estimate, found.h2.se)
    threshold = resolved(edited(project, {"hatchery.selection.model": "threshold"}), "hatchery").selection
    assert threshold.liability_heritability == found.h2_on("liability").estimate > 2 * found.h2.estimate


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"links.heritability_to_hatchery": True}, "not an h² of survival"),
        ({"links.gas_to_hatchery": True, "gas.pool.tdg": 900.0}, "follows Gas exposure.*TDG at the head"),
    ],
)
def test_a_link_explains_a_source_that_does_not_fit(example, values, message):
    error = compute_page(PAGES["hatchery.projection"], edited(example, values)).error
    assert re.search(message, str(error))
    assert error.field.startswith("hatchery.")
    assert compute_page(
        PAGES["hatchery.projection"], edited(example, values | {error.remedies[0].field: False})
    ).view


@pytest.mark.parametrize("total", [None, 0.012])
def test_linking_gas_survival_leaves_other_smolt_mortality(example, total):
    typed = edited(example, {"hatchery.smolts.total_survival": total})
    before, after = (
        project_returns(resolved(case, "hatchery"))
        for case in (typed, edited(typed, {"links.gas_to_hatchery": True}))
    )
    assert after.recruits[0] / before.recruits[0] == approx(pass_pool(example.gas).survival / 0.7)


def test_gas_and_water_quality_reach_the_life_cycle(example):
    project = edited(
        example, {"links.gas_to_life_cycle": True, "links.water_to_life_cycle": True, "gas.pool.tdg": 160.0}
    )
    mortality, survival = (
        0.5 * (1 - fish_wildlife_index(example.water_quality).index / 90),
        pass_pool(project.gas).survival,
    )
    by_hand = edited(
        example,
        {
            "life_cycle.run.mortality": mortality,
            "life_cycle.stages": example.life_cycle.stages.with_cells(3, {"multiplier": [survival]}),
        },
    )
    assert run_outlook(resolved(project, "life_cycle")).expected_return == approx(
        run_outlook(by_hand.life_cycle).expected_return
    )


def test_a_scenario_holds_only_its_differences():
    project = edited(
        add_scenario(Project(), "Low"), {"gas.pool.tdg": 110.0, "gas.display.system": "metric"}, "Low"
    )
    project = edited(project, {"gas.pool.depth_ft": 30.0, "gas.pool.tdg": 130.0})
    assert project.scenarios[0].changes == {"gas.pool.tdg": 110.0}
    assert (under(project, "Low").gas.pool.depth_ft, project.gas.display.system) == (30, "metric")
    assert edited(project, {"gas.pool.tdg": 130.0}, "Low").scenarios[0].changes == {}
    project = delete_scenario(rename_scenario(add_scenario(project, "Copy", "Low"), "Copy", "Kept"), "Low")
    assert [(s.name, s.changes) for s in project.scenarios] == [("Kept", {"gas.pool.tdg": 110.0})]
    with pytest.raises(InputError, match="already a scenario"):
        add_scenario(project, "baseline")


def test_a_species_chosen_in_a_scenario_brings_its_coefficients():
    project = edited(add_scenario(Project(), "S"), {"gas.fish.species": "Steelhead"}, "S")
    assert (project.gas.fish.b, under(project, "S").gas.fish.b) == (0.00517, 0.00541)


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


def test_unreadable_text_is_kept_and_blocks_only_its_analysis(example):
    project = with_typed(example, "gas.pool.tdg", "12o")
    assert '"12o" is not allowed. Enter a number from 50 to 200' in str(
        compute_page(PAGES["gas.pool"], project).error
    )
    assert compute_page(PAGES["hatchery.projection"], project).view
    assert with_typed(project, "gas.pool.tdg", "125") == example


def test_an_import_clears_the_examples_settings_and_a_reset_restores_them(example):
    imported = with_import(example, "heritability.data", Table.of(sire="AB", value=[1, 2]))
    assert (imported.heritability.model.transform, imported.heritability.model.within_variance) == (
        "none",
        None,
    )
    assert with_default_table(imported, "heritability.data") == example


def test_every_input_is_reported_by_some_page():
    reported = {
        path
        for page in PAGES.values()
        for name in page.reads.split()
        for path in leaves(Project(), f"{page.analysis}.{name}")
    }
    assert {path for path in all_paths() if not path.startswith(("links.", "gas.display."))} == reported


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


def extreme(param, generator):
    if param.kind in NUMERIC_KINDS:
        limits = [
            limit
            for limit in (param.low, param.high, None if param.above is None else param.above + 1e-6)
            if limit is not None
        ]
        return repr(generator.choice([*limits, *limits, 0, 1, 2, 0.5, 1e6]))
    return generator.choice([*param.choices, "", "yes", "x", "2023-05-01"])


@pytest.mark.parametrize("key", PAGES)
def test_extreme_inputs_give_a_result_or_a_message(key, example):
    page, generator = PAGES[key], random.Random(key)
    start = example if compute_page(page, example).view else load_example("challenge")
    paths = [
        path
        for name in page.reads.split()
        for path in leaves(start, f"{page.analysis}.{name}")
        if not path.endswith(("classes", "risk.runs"))
    ]
    for _ in range(
        8 if key in ("water_quality.forecast", "heritability.cutoff", "life_cycle.pollution") else 25
    ):
        project = start
        for path in generator.choices(paths, k=generator.randint(1, 2)):
            declaration, table = declaration_at(project, path), value_at(project, path)
            if isinstance(declaration, Param):
                project = with_typed(project, path, extreme(declaration, generator))
            elif len(table) and generator.random() < 0.4:
                project = edited(
                    project, {path: table.without_rows(range(generator.choice([0, 1, 2, 5, 13]), len(table)))}
                )
            else:
                column = declaration.column(generator.choice(table.roles or declaration.roles))
                cells = [read_typed(extreme(column, generator), column, {})] * generator.choice(
                    [1, max(1, len(table))]
                )
                project = edited(project, {path: table.with_cells(0, {column.role: cells})})
        outcome = compute_page(page, project)
        assert outcome.error or not re.search(r"\bnan\b|\binf\b|–", outcome.view.finding)
        for figure in (
            item for item in (outcome.view.items if outcome.view else ()) if isinstance(item, Figure)
        ):
            assert len(figure.numbers()) or not figure.series
            assert not any(np.isinf(np.asarray(series.y, dtype=float)).any() for series in figure.series)


def test_the_forecast_passes_on_what_a_linked_gas_survival_says(example):
    project = edited(example, {"links.gas_to_life_cycle": True, "gas.pool.depth_ft": 3.0})
    view = compute_page(PAGES["water_quality.forecast"], project).view
    assert "shallow water" in " ".join(view.cautions)
    assert "Gas survival follows" in " ".join(view.notes)


def test_borrowed_lengths_are_labelled_and_an_et50_axis_has_its_unit():
    project = load_example("challenge")
    assert "Example: Table 31" in " ".join(compute_page(PAGES["gas.calibration"], project).view.notes)
    assert compute_page(PAGES["bioassay.stocks"], project).view.items[0].y.label == "ET50 (Hours)"
