import random
import re
from itertools import islice

import numpy as np
import pytest

from core import InputError
from core.base.fields import declaration_at, value_at, with_values
from core.base.figure import Figure
from core.base.parameters import NUMERIC_KINDS, Param
from core.project import edited, load_example
from core.project.basis import basis_of
from core.project.editing import with_typed
from core.project.model import all_paths, page_paths
from core.project.outcome import compute_page
from core.project.pages import PAGES
from core.project.storage import EXAMPLES
from core.tables.cells import read_typed


class Undeclared:
    """Stands in for an input, and fails at any use but as part of a cache's key."""

    def __init__(self, path):
        self.path = path

    def _fail(self, *_):
        raise AssertionError(f"the page reads {self.path}, which it does not declare")

    __getattr__ = __bool__ = __len__ = __iter__ = __float__ = __index__ = __str__ = __format__ = _fail
    __lt__ = __gt__ = __le__ = __ge__ = __abs__ = __add__ = __radd__ = __mul__ = __rmul__ = _fail


def contents(view):
    tables = (item.numbers() if isinstance(item, Figure) else item for item in view.items)
    return (
        view.finding,
        view.cautions,
        view.notes,
        [(t.name, t.headers, t.note, list(islice(t.rows(), 50))) for t in tables],
    )


@pytest.mark.parametrize("key", PAGES)
def test_a_page_reads_only_the_inputs_that_it_declares(key):
    page, seen = PAGES[key], 0
    for name in EXAMPLES:
        project = load_example(name)
        hidden = with_values(
            project, {path: Undeclared(path) for path in all_paths() if path not in page_paths(page)}
        )
        whole, narrow = (
            (case if page.of_project else getattr(case, page.analysis)) for case in (project, hidden)
        )
        try:
            expected = contents(page.view(whole))
        except InputError:
            continue
        assert contents(page.view(narrow)) == expected
        seen += 1
    assert seen, "no example fills this page"


def test_every_input_is_on_some_page():
    assert {path for page in PAGES.values() for path in page_paths(page)} == set(all_paths())


def test_a_typo_stops_only_the_pages_that_read_it(example):
    project = edited(example, {"heritability.model.trait": "survival", "links.heritability_to_hatchery": True})
    project = with_typed(project, "heritability.planner.sires", "twenty")
    assert "twenty" in str(compute_page(PAGES["heritability.planner"], project).error)
    assert compute_page(PAGES["heritability.estimate"], project).view
    assert compute_page(PAGES["hatchery.projection"], project).view
    project = with_typed(project, "heritability.model.fish_per_cell", "many")
    assert "many" in str(compute_page(PAGES["hatchery.projection"], project).error)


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
    paths = [path for path in page_paths(page) if not path.endswith(("classes", "risk.runs"))]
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
    assert compute_page(PAGES["bioassay.stocks"], project).view.items[0].y.label == "ET50 (hours)"


def test_one_example_fills_every_page():
    tour = load_example("tour")
    assert [key for key, page in PAGES.items() if not compute_page(page, tour).view] == []
    assert [key for key, page in PAGES.items() if basis_of(page, tour).kind == "empty"] == []
