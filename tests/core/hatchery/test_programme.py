import math

import numpy as np
import pytest
from pytest import approx
from scipy.special import ndtr

from core import InputError, Table
from core.base.errors import NoData
from core.base.fields import with_values
from core.hatchery import (
    HatcheryInputs,
    fit_to_records,
    forecast_returns,
    project_returns,
    set_up_programme,
    simulate_risk,
)
from core.hatchery.coverage import broodstock_coverage, egg_take
from core.hatchery.marine import survival_outlook
from core.hatchery.pages.sections import USE_MY_RECORDS
from core.hatchery.programme import programme_size
from core.hatchery.projection import mean_spawners, projected
from core.hatchery.species import SPECIES
from core.project import Project, edited, load_example, load_project, resolved, save_project
from core.project.basis import basis_of
from core.project.defaults import new_study, with_example
from core.project.editing import with_action, with_import
from core.project.outcome import compute_page
from core.project.pages import PAGES
from core.project.scenarios import add_scenario
from resources import ROOT
from tests.core.hatchery.records import as_in_r, inputs_of, simulated
from tools.examples.coho import example as coho_example

FORM = {"programme.release_goal": 500_000.0, "programme.smolt_to_adult": 0.012, "span.next_year": 2030}
MODEL_PAGES = [f"hatchery.{name}" for name in ("projection", "egg_take", "risk", "goal")]


def by_form(species="coho", **values):
    changes = {name.replace("__", "."): value for name, value in values.items()}
    return with_values(set_up_programme(HatcheryInputs(), species), FORM | changes)


def fitted(seed=1, **values):
    changes = {name.replace("__", "."): value for name, value in values.items()}
    return with_values(fit_to_records(inputs_of(*simulated(seed))), changes)


def in_project(inputs):
    project = with_import(new_study(), "hatchery.observed", inputs.observed)
    return edited(project, {"hatchery.releases": inputs.releases})


def test_the_egg_take_is_rounded_up_at_each_step():
    stages = {"spawning__green_to_eyed": 0.8, "spawning__eyed_to_fry": 1, "spawning__fry_to_release": 1}
    take = egg_take(by_form(programme__release_goal=100_000, spawning__fecundity=5000, **stages))
    assert (take.eggs, take.females, take.adults, take.broodstock) == (125_000, 28, 56, 56)


def test_a_life_tables_egg_take_is_its_own_goal():
    take = egg_take(HatcheryInputs())
    assert (take.eggs, take.females, take.adults) == (5e6, math.ceil(5e6 / 4800), math.ceil(1042 / 0.55))


@pytest.mark.parametrize("species", [key for key, own in SPECIES.items() if own.age_shares])
def test_a_programme_returns_its_release_times_its_survival(species):
    run = project_returns(by_form(species))
    coming = run.years >= 2030
    assert (run.spawners + run.jacks)[coming] == approx(6000)
    assert not (run.ocean_catch + run.river_catch)[coming].any()
    assert (run.gas_survival == 1).all() and not run.cautions


@pytest.mark.parametrize("start", [new_study(), Project(), load_example()])
def test_the_form_and_the_fit_leave_nothing_of_the_example(start):
    form = edited(start, {"hatchery.programme.species": "coho"})
    form = edited(form, {f"hatchery.{path}": value for path, value in FORM.items()})
    records = with_import(start, "hatchery.observed", as_in_r().observed)
    records = edited(records, {"hatchery.releases": as_in_r().releases})
    assert USE_MY_RECORDS.offered(records)
    for project in (form, with_action(records, "hatchery", USE_MY_RECORDS)):
        for key in MODEL_PAGES:
            assert compute_page(PAGES[key], project).view
            assert basis_of(PAGES[key], project).kind == "own"


def test_a_preset_is_assumed_and_not_borrowed():
    page = PAGES["hatchery.projection"]
    project = with_action(new_study(), "hatchery", page.presets[0])
    assert isinstance(compute_page(page, project).error, NoData)
    project = edited(project, {f"hatchery.{path}": value for path, value in FORM.items()})
    basis = basis_of(page, project)
    assert basis.kind == "own" and "the table Age at return" in basis.assumed


def test_another_species_replaces_assumed_ages_and_keeps_the_users():
    project = edited(
        edited(Project(), {"hatchery.programme.species": "coho"}), {"hatchery.programme.species": "pink"}
    )
    assert project.hatchery.return_ages.cells("age") == (2,)
    mine = Table.of(age=[4], share=[1])
    project = edited(edited(project, {"hatchery.return_ages": mine}), {"hatchery.programme.species": "chum"})
    assert project.hatchery.return_ages == mine


def test_a_users_own_life_table_keeps_its_gas_catch_and_eggs():
    own = {"schedule": Table(columns=HatcheryInputs().schedule.columns), "smolts.gas_survival": 0.9}
    before = with_values(HatcheryInputs(), own)
    after = with_values(set_up_programme(before, "chinook"), FORM)
    assert (after.smolts.gas_survival, after.spawning.fecundity, after.spawning.female_share) == (
        0.9,
        4800,
        0.55,
    )
    assert programme_size(after).harvest_rate == approx(programme_size(before).harvest_rate, abs=0.001)


def test_one_broodstock_serves_every_page():
    inputs = by_form(programme__broodstock=4321.0, risk__runs=50_000, span__years_ahead=10)
    for key in ("egg_take", "risk", "goal"):
        assert "4,321" in PAGES[f"hatchery.{key}"].view(inputs).finding
    enough = ndtr((math.log(5400 / 4321) - 0.5**2 / 2) / 0.5)
    risk = simulate_risk(inputs)
    assert broodstock_coverage(inputs).chance == approx(enough, abs=0.01)
    assert 1 - risk.misses_egg_goal[risk.years == 2030] == approx(broodstock_coverage(inputs).chance)
    assert f"{100 * 4321 / 0.9 / 500_000:.2f}%" in PAGES["hatchery.goal"].view(inputs).finding


def test_a_percentage_typed_without_its_sign_is_questioned():
    assert "If you meant 0.3%" in project_returns(by_form(programme__smolt_to_adult=0.3)).cautions[0]


def test_too_few_adults_make_too_few_smolts():
    run = project_returns(by_form(programme__broodstock=10_800.0))
    assert run.smolts[run.years == 2030] == approx(250_000)
    assert run.spawners[run.years == 2033] == approx(2700)


def test_the_fit_finds_what_made_the_records():
    fits = [fit_to_records(inputs_of(*simulated(seed, 60, noise=0.05))) for seed in range(25)]
    assert np.mean([fit.programme.smolt_to_adult for fit in fits]) == approx(0.01, rel=0.05)
    assert np.mean([fit.risk.marine_sd for fit in fits]) == approx(0.5, abs=0.03)
    assert np.mean([fit.risk.autocorrelation for fit in fits]) == approx(0.37, abs=0.07)
    assert fits[0].return_ages.cells("share") == approx((0.2, 0.5, 0.3), abs=0.01)


@pytest.mark.parametrize("seed", range(4))
def test_the_fitted_model_has_the_observed_mean_and_starts_from_the_forecast(seed):
    inputs = fitted(seed)
    means, run, forecast = mean_spawners(*projected(inputs)), project_returns(inputs), forecast_returns(inputs)
    assert means.modelled == approx(means.observed, rel=0.05)
    assert run.spawners[run.years == forecast.year] == approx(forecast.adults.forecast)
    assert run.smolts[run.years == 2015] == simulated(seed)[2][2015]
    short = simulate_risk(with_values(inputs, {"programme.broodstock": forecast.adults.lower}))
    assert short.misses_egg_goal[run.years == forecast.year] == approx(0.1, abs=0.02)


def test_the_fit_counts_an_incomplete_brood_as_far_as_it_is_back():
    fit = fit_to_records(
        inputs_of([[10, np.nan], [20, 90], [50, 180]], [2, 3], {1988: 1e3, 1989: 4e3, 1990: 2e3})
    )
    assert fit.programme.smolt_to_adult == approx(350 / (1000 + 4000 + 0.1 * 2000), rel=1e-3)


def test_a_broods_early_returns_inform_its_later_ones():
    counts, ages, releases = simulated(1, noise=0.05)
    fit, later = fit_to_records(inputs_of(counts, ages, releases)), []
    for multiple in (1, 2):
        counts[-1, 0] *= multiple
        run = project_returns(with_values(fit, {"observed": inputs_of(counts, ages).observed}))
        later.append(run.spawners_by_age[run.years == 2021, -1])
    assert later[1] / later[0] == approx(2, rel=0.05)


def test_an_exact_sighting_fades_as_an_autoregression_does():
    sightings = np.array([0.6, np.nan, np.nan])
    outlook = survival_outlook(sightings, np.zeros(3), spread=0.5, autocorrelation=0.4)
    fading = 0.4 ** np.arange(3)
    assert outlook.mean == approx(-0.125 + 0.725 * fading)
    assert np.diag(outlook.covariance) == approx(0.25 * (1 - fading**2))
    assert outlook.draws(np.random.default_rng(0).standard_normal((len(outlook.mean), 50_000))).mean(
        axis=1
    ) == approx(outlook.expected, rel=0.01)


def test_losses_that_the_records_hold_are_not_counted_again():
    plain = project_returns(fitted())
    lossy = project_returns(
        fitted(smolts__gas_survival=0.6, losses__ocean_harvest=0.5, losses__river_harvest=0.2)
    )
    assert lossy.predicted_spawners == approx(plain.predicted_spawners, nan_ok=True)
    assert (lossy.ocean_catch[-1], lossy.river_catch[-1]) == approx(plain.spawners[-1] * np.array([1.25, 0.25]))
    assert "not counted again" in lossy.cautions[0]


def test_less_gas_raises_only_the_broods_that_have_yet_to_meet_it():
    plain = project_returns(fitted())
    run = project_returns(fitted(smolts__gas_survival=0.9, losses__past_gas_survival=0.6))
    gain = run.predicted_spawners / plain.predicted_spawners
    assert gain[(run.years >= 1990) & (run.years < 2022)] == approx(1)
    assert gain[run.years >= 2024] == approx(1.5)


def test_a_linked_gas_survival_is_not_counted_again():
    project = edited(
        with_values(Project(), {"hatchery": fitted()}),
        {"gas.pool.tdg": 140, "gas.pool.length_miles": 150, "links.gas_to_hatchery": True},
    )
    linked = resolved(project, "hatchery")
    assert linked.smolts.gas_survival < 0.95
    assert project_returns(linked).spawners == approx(project_returns(fitted()).spawners, nan_ok=True)
    (offer,) = compute_page(PAGES["hatchery.projection"], project).view.offers
    lowered = resolved(edited(with_action(project, "hatchery", offer), {"gas.pool.tdg": 110}), "hatchery")
    gain = project_returns(lowered).spawners[-1] / project_returns(linked).spawners[-1]
    assert gain == approx(lowered.smolts.gas_survival / linked.smolts.gas_survival)


@pytest.mark.parametrize("is_linked", [False, True])
def test_a_scenario_with_less_gas_gains_on_the_baseline(is_linked):
    now, less = {"hatchery.smolts.gas_survival": 0.8}, {"hatchery.smolts.gas_survival": 0.96}
    if is_linked:
        now = {"gas.pool.tdg": 140, "gas.pool.length_miles": 150, "links.gas_to_hatchery": True}
        less = {"gas.pool.tdg": 110}
    project = edited(
        add_scenario(edited(with_values(Project(), {"hatchery": fitted()}), now), "Less"), less, "Less"
    )
    before, after = (resolved(project, "hatchery", name).smolts.gas_survival for name in ("Baseline", "Less"))
    curves = compute_page(PAGES["hatchery.projection"], project).view.items[0].series
    assert curves[0].y[-1] == approx(project_returns(fitted()).spawners[-1])
    assert curves[1].y[-1] / curves[0].y[-1] == approx(after / before) and after > 1.05 * before


def test_selection_starts_from_the_present():
    run = project_returns(fitted(smolts__gas_survival=0.6, selection__liability_heritability=0.3))
    assert run.gas_survival[run.years < 2020] == approx(0.6)
    assert 0.6 < run.gas_survival[run.years == 2020] < run.gas_survival[-1]


def test_changes_to_the_fishery_and_the_release_act_from_their_year():
    changes = Table.of(year=[2020, 2025], river=[0, None], rearing_capacity=[None, 100_000])
    before, after = (project_returns(fitted(losses__river_harvest=0.5, changes=c)) for c in (Table(), changes))
    assert (after.spawners / before.spawners)[np.isin(after.years, [2019, 2020, 2021])] == approx([1, 2, 2])
    assert after.smolts[after.years >= 2025] == approx(100_000)


def test_settings_that_are_not_the_records_say_so_first_and_offer_the_fit():
    page, project = PAGES["hatchery.projection"], in_project(inputs_of(*simulated(1, shares={2: 0.1, 3: 0.9})))
    project = with_example(project, page)
    view = compute_page(page, project).view
    assert view.finding.startswith("These settings do not describe your returns")
    assert {"Observed", "Jacks observed"} <= {series.name for series in view.items[0].series}
    project = with_action(project, "hatchery", view.offers[0])
    view = compute_page(page, project).view
    assert view.finding.startswith("Expect") and "in 2020" in view.finding
    assert view.notes[0].startswith("Fitted to 29 complete broods, 1988 to 2016")
    assert not view.offers and not view.cautions
    older = edited(project, {"hatchery.return_ages": Table.of(age=[2, 3], share=[0.3, 0.7])})
    view = compute_page(page, older).view
    assert view.finding.startswith("These settings do not") and view.offers
    assert "% of the fish back at age" in " ".join(view.cautions)


def test_a_fit_without_releases_asks_for_them_or_assumes_the_goal():
    counts, ages, _ = simulated(1)
    inputs = inputs_of(counts, ages)
    with pytest.raises(NoData, match="Survival needs releases"):
        fit_to_records(inputs)
    fit = fit_to_records(with_values(set_up_programme(inputs, "chum"), {"programme.release_goal": 1e6}))
    means = mean_spawners(*projected(fit))
    assert means.modelled == approx(means.observed, rel=0.05)
    assert "assumed to have been 1,000,000" in project_returns(fit).cautions[0]


def test_returns_known_only_by_brood_can_be_fitted():
    broods = list(range(2000, 2010))
    tables = {
        "observed": Table.of(brood_year=broods, spawners=[900, 1100] * 5),
        "releases": Table.of(brood_year=broods, released=[1e5] * 10),
    }
    fit = fit_to_records(set_up_programme(with_values(HatcheryInputs(), tables), "coho"))
    assert fit.programme.smolt_to_adult == 0.01
    assert project_returns(fit).spawners[-1] == approx(900, rel=0.02)


def test_the_size_of_a_programme_comes_from_its_form_its_records_or_its_life_table():
    size = programme_size(by_form(programme__broodstock=400.0))
    assert (size.release_goal, size.broodstock, size.smolt_to_adult) == approx((500_000, 400, 0.0108))
    assert programme_size(inputs_of(*simulated(1, spread=0, noise=0))).smolt_to_adult == approx(0.01, rel=1e-3)
    steady = with_values(HatcheryInputs(), {"selection.heritability": 0, "culture.egg_capacity": 1e6})
    run = project_returns(steady)
    assert programme_size(steady).smolt_to_adult == approx(run.spawners[5] / run.smolts[0], rel=0.01)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"return_ages": Table.of(age=[2, 3], share=[0.5, 0.3])}, "add up to 80%"),
        ({"return_ages": Table.of(age=[3, 3], share=[0.5, 0.5])}, "already has a row"),
        ({"programme__smolt_to_adult": 1.2}, "is not allowed"),
        ({"counting__youngest_adult": 6}, "No fish are that old"),
        (
            {"losses__ocean_harvest": 0.99, "losses__river_harvest": 0.9},
            "more fish survived than were released",
        ),
        ({"smolts__gas_survival": 0}, "No smolts survive the gas"),
    ],
)
def test_refusals(values, message):
    with pytest.raises(InputError, match=message):
        project_returns(by_form(**values))


def test_the_coho_example_is_its_makers_and_survives_a_save(tmp_path):
    save_project(coho_example(), tmp_path / "coho.smoltline")
    made, shipped = (
        load_project(tmp_path / "coho.smoltline"),
        load_project(ROOT / "examples" / "coho.smoltline"),
    )
    assert made.hatchery == shipped.hatchery == coho_example().hatchery
    view = compute_page(PAGES["hatchery.projection"], load_example("coho")).view
    assert not view.cautions and not view.offers


def test_ranges_narrower_than_the_records_say_so_until_the_records_are_used():
    project = in_project(inputs_of(*simulated(1, shares={2: 0.1, 3: 0.9})))
    project = edited(project, {"hatchery.programme.species": "coho", "hatchery.risk.marine_sd": 0.1})
    for key in ("hatchery.projection", "hatchery.risk"):
        assert "but 0.1 is simulated" in " ".join(compute_page(PAGES[key], project).view.cautions)
        assert not compute_page(PAGES[key], with_action(project, "hatchery", USE_MY_RECORDS)).view.cautions
