"""What an empty page asks for."""

import pytest

from core import Table
from core.base.page import Action
from core.project.basis import basis_of
from core.project.defaults import new_study, with_example
from core.project.editing import edited, with_action, with_import
from core.project.invitation import invitation_to
from core.project.outcome import compute_page
from core.project.pages import PAGES


def invited(page, project):
    return invitation_to(page, project, compute_page(page, project).error)


def test_records_that_are_in_are_not_asked_for_again():
    returns = Table.of(year=range(2011, 2023), age=[3] * 12, spawners=[5000 + 310 * n for n in range(12)])
    found = invited(PAGES["hatchery.egg_take"], with_import(new_study(), "hatchery.observed", returns))
    assert (found.table, found.example) == ("", "")
    assert "species" in found.need and "table" not in found.need
    assert "Coho" in [preset.label for preset in found.presets]


def test_a_model_invites_the_records_that_it_can_be_fitted_to():
    found = invited(PAGES["life_cycle.returns"], new_study())
    assert found.table == "life_cycle.broods" and "Brood table" in found.need

    spawners = [3000 + 900 * (7 * n % 15) for n in range(15)]
    recruits = [round(3 * fish * 0.9999**fish * (0.8 + 0.1 * (n % 5))) for n, fish in enumerate(spawners)]
    broods = Table.of(year=range(1990, 2005), spawners=spawners, recruits=recruits)
    project = with_import(new_study(), "life_cycle.broods", broods)
    found = invited(PAGES["life_cycle.pollution"], project)
    assert (found.table, found.example) == ("", "")
    assert "Type your own" not in found.need
    fitted = with_action(project, "life_cycle", found.presets[0])
    assert compute_page(PAGES["life_cycle.pollution"], fitted).basis.kind == "own"


def test_a_simulated_table_that_an_action_copies_is_shown_as_an_example():
    page, project = PAGES["gas.calibration"], with_example(new_study(), PAGES["bioassay.dose"])
    action = next(one for one in page.sections if isinstance(one, Action) and one.of_project)
    outcome = compute_page(page, with_action(project, "gas", action))
    assert outcome.view and outcome.basis.kind == "example"


def test_an_examples_pedigree_is_not_offered_for_the_users_records():
    records = Table.of(fish_id=["F1", "F2", "F3"], value=[3, 2.5, 4])
    found = invited(PAGES["heritability.estimate"], with_import(new_study(), "heritability.data", records))
    assert (found.table, found.example) == ("heritability.pedigree", "")


def with_returns_and_releases():
    returns = Table.of(year=range(2011, 2023), age=[3] * 12, spawners=[5000 + 310 * n for n in range(12)])
    releases = Table.of(brood_year=range(2008, 2022), released=[400_000] * 14)
    return with_import(with_import(new_study(), "hatchery.observed", returns), "hatchery.releases", releases)


@pytest.mark.parametrize("name", ["projection", "risk", "goal", "selection", "egg_take"])
def test_records_alone_do_not_run_the_examples_model(name):
    page, project = PAGES[f"hatchery.{name}"], with_returns_and_releases()
    assert compute_page(page, project).view is None
    ways = {preset.label: preset for preset in invited(page, project).presets}
    for label in ("Coho", "Use my records"):
        assert basis_of(page, with_action(project, "hatchery", ways[label])).kind == "own"


def test_a_value_assumed_on_another_tab_names_that_tab():
    project = edited(new_study(), {"links.gas_to_hatchery": True, "gas.pool.tdg": 120.0})
    assert "Gas exposure's Species (Fall chinook)" in basis_of(PAGES["hatchery.projection"], project).assumed
    assert "Species (Fall chinook)" in basis_of(PAGES["gas.pool"], project).assumed


def test_records_that_a_page_cannot_do_without_are_not_offered_as_an_alternative():
    assert invited(PAGES["gas.release"], new_study()).need.startswith(
        'Bring in the table "Monitoring record", and'
    )
