import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.integrate import quad

from core import InputError, Table
from core.base.fields import with_values
from core.gas import GasInputs, analyse_record, pass_pool, pass_route, read_meter, with_species
from core.gas.calibration import calibrate, fit_rate, fit_two_lines, through_origin, with_calibrated_species
from core.gas.exposure import release_survival
from core.gas.inputs import Fish
from core.gas.mortality import mean_rate
from core.gas.pages import PAGES, pool, release, route
from core.gas.tables import DAWLEY_LENGTHS
from tools import simulate


def gas(**values):
    return with_values(GasInputs(), {name.replace("__", "."): value for name, value in values.items()})


def record(values, start="2024-05-01", step="h"):
    return Table.of(time=pd.date_range(start, periods=len(values), freq=step), tdg=values)


@pytest.mark.parametrize(("tdg", "percent_a_day"), [(120, 0.0700), (130, 0.3708), (140, 1.1934), (95, 0)])
def test_fall_chinook_in_deep_water(tdg, percent_a_day):
    assert 100 * pass_pool(gas(pool__tdg=tdg, pool__dissipation_per_day=0.0)).mortality_per_day == approx(
        percent_a_day, abs=1e-4
    )


def test_a_shallow_pool_with_dissipation():
    result = pass_pool(
        with_species(
            gas(pool__tdg=135, pool__depth_ft=20, pool__length_miles=60, pool__speed_miles_per_day=40),
            "spring-chinook",
        )
    )
    assert (result.mortality_per_day, result.survival) == approx((0.006652, 0.990072), abs=2e-6)


@given(st.floats(100, 180), st.floats(0.5, 60), st.floats(0.01, 0.99), st.floats(2, 50))
def test_the_closed_form_is_the_integral_over_depth(tdg, water, mode_share, bottom):
    fish, top = (
        Fish(mode_depth_ft=mode_share * bottom, bottom_depth_ft=bottom, length_mm=56.0),
        min(water, bottom),
    )
    kinks = [z for z in (fish.mode_depth_ft, (tdg - 110.9) / 2.96) if 1e-6 < z < top - 1e-6] or None

    def density(z):
        return min(z / fish.mode_depth_ft, (bottom - z) / (bottom - fish.mode_depth_ft))

    total = quad(
        lambda z: density(z) * (fish.a * (tdg - 100) + fish.b * max(0, tdg - 110.9 - 2.96 * z)),
        0,
        top,
        points=kinks,
    )[0]
    assert mean_rate(fish, tdg, water) == approx(
        0.5 * total / quad(density, 0, top, points=kinks)[0], rel=1e-6, abs=1e-12
    )


def test_a_pool_cut_in_two_gives_the_same_survival():
    halves = pass_route(
        gas(route=Table.of(length_miles=[15, 25], depth_ft=[50, 50], speed=[20, 20], tdg=[125, None]))
    )
    assert halves[0].survival * halves[1].survival == approx(pass_pool(gas()).survival, rel=1e-8)


def test_shallow_water_leads_with_the_criteria_and_the_bioassays():
    for view in (
        pool.PAGE.view(gas(pool__depth_ft=3.0)),
        route.PAGE.view(gas(route=Table.of(length_miles=[1], depth_ft=[3], speed=[9], tdg=[120]))),
        release.PAGE.view(gas(record=record([120] * 400), exposure__mode="held")),
    ):
        assert view.finding.startswith("Shallow water")
        assert "over the 103%, 105% and 110% limits" in view.finding
        assert view.items[0].name == "Published bioassays"


def meter(delta_p, temperature, oxygen):
    return read_meter(
        gas(
            meter=Table.of(
                barometric_mmhg=[760], delta_p_mmhg=[delta_p], temperature_c=[temperature], oxygen_mg_l=[oxygen]
            )
        )
    )


def test_meter_readings():
    reading, saturated = meter(76, 10, 11.29), meter(0, 10, 11.29)
    assert (reading.tdg[0], reading.nitrogen_argon[0], reading.compensation_depth_m[0]) == approx(
        (110, 112.84, 1.034), abs=0.01
    )
    assert (saturated.nitrogen_argon[0], saturated.oxygen[0]) == approx((100, 100), abs=0.2)
    assert [meter(0, 5, oxygen).tdg_heated(5)[0] for oxygen in (12.77, None)] == approx(
        [112.1, 112.1], abs=0.05
    )


def test_daily_figures_agree_with_pandas():
    table = simulate.gas_record(1)
    table = table.without_rows(np.random.default_rng(0).choice(len(table), 600, replace=False).tolist())
    hourly = pd.Series(table.cells("tdg"), pd.to_datetime(table.cells("time"))).asfreq("h")
    found = analyse_record(gas(record=table))
    highest = hourly.resample("D").apply(lambda day: day.nlargest(12).mean() if day.count() >= 12 else np.nan)
    assert found.highest_12 == approx(highest.to_numpy(), nan_ok=True)
    assert found.consecutive_12 == approx(hourly.rolling(12).mean().resample("D").max().to_numpy(), nan_ok=True)
    assert (found.days_over(120), found.hours_over(120)) == ((highest > 120).sum(), (hourly > 120).sum())


def test_over_means_strictly_greater_and_subhourly_readings_are_averaged():
    assert analyse_record(gas(record=record([110.1] * 24))).days_over(110.1) == 0
    found = analyse_record(gas(record=record([108, 108, 108, 114] * 24, step="15min")))
    assert (found.days_over(110), found.hours_over(110), found.days_any_over(110), found.highest_12[0]) == (
        0,
        0,
        1,
        109.5,
    )


def test_a_daily_record_has_no_twelve_hour_figure():
    found = analyse_record(gas(record=record([105, 121, 122], step="D")))
    assert (found.days_over(120), found.hours_over(120), found.days_any_over(120)) == (None, None, 2)


def test_faults_are_reported():
    times = [
        f"2023-{day} {hour:02d}:00"
        for day, hours in (("03-12", (0, 1, 3, 4, 5, 5, 6)), ("11-05", (0, 1, 1, 2)))
        for hour in hours
    ]
    found = analyse_record(gas(record=Table.of(time=times, tdg=[110] * 6 + [999] + [110] * 4)))
    assert [(kind, time[5:]) for kind, time, _ in found.faults] == [
        ("Clock change", "03-12 02:00"),
        ("Duplicate time", "03-12 05:00"),
        ("Impossible reading", "03-12 06:00"),
        ("Gap", "03-12 06:00"),
        ("Clock change", "11-05 01:00"),
    ]
    assert found.readings == 10
    with pytest.raises(InputError, match="not a pressure"):
        analyse_record(gas(record=record([830, 829, 828])))


@pytest.mark.parametrize(("values", "step"), [([125] * 120, "h"), ([125] * 5, "D"), ([125] * 40, "3h")])
def test_a_steady_record_gives_the_pools_survival(values, step):
    found = release_survival(gas(record=record(values, step=step)))
    assert found.survival[0, :4] == approx(pass_pool(gas()).survival, rel=1e-7)
    assert found.coverage == approx([1, 1, 1, 1, 0.5])
    assert math.isnan(found.survival[0, 4])


def test_held_fish_accumulate_each_hours_rate():
    found = release_survival(
        gas(record=record([100] * 24 + [130] * 24), exposure__mode="held", exposure__held_days=2.0)
    )
    assert (found.dead[23], found.dead[-1]) == approx((0, 1 - math.exp(-mean_rate(Fish(), 130, 4))))


@pytest.mark.parametrize(
    ("group", "a", "b"),
    [("Fall chinook", 1.785e-3, 0.517), ("Spring chinook", 2.072e-3, 0.600), ("Steelhead", 59.425e-3, 0.541)],
)
def test_the_example_returns_table_33(group, a, b):
    lines = calibrate(gas(), group).lines
    assert (lines.lower.estimate, lines.upper.estimate) == approx((a, b), rel=0.002)


def test_table_31_through_the_origin():
    assert through_origin(
        *(np.array(DAWLEY_LENGTHS.cells(role)) for role in ("length_mm", "rate"))
    ).estimate == approx(0.0466, abs=5e-5)


def test_rates_and_the_best_break_are_recovered():
    days, tdg = np.arange(1.0, 20), np.array([104.0, 108, 112, 118, 124, 130])
    assert fit_rate(days, 1 - np.exp(-0.07 * days)) == approx(0.07)
    lines = fit_two_lines(tdg, 0.01 * (tdg - 100) + 0.5 * np.maximum(0, tdg - 115), None)
    assert (lines.break_tdg, lines.lower.estimate, lines.upper.estimate) == approx((115, 0.01, 0.51), rel=0.005)


def test_a_saved_preset_reproduces_its_own_fit():
    inputs = gas(calibration__depth_allowance=0.0)
    saved = with_calibrated_species(inputs)
    assert saved.species.names("name")[-1] == saved.fish.species == "My calibration"
    assert 100 * mean_rate(with_values(saved.fish, {"mc": 0.0}), 126, 5) == approx(
        calibrate(inputs).lines.rate(126)
    )


def test_two_stations_in_one_column_are_not_averaged():
    times = record([0] * 48).cells("time")
    with pytest.raises(InputError, match="mix stations"):
        analyse_record(gas(record=Table.of(time=times * 2, tdg=[108] * 48 + [124] * 48)))
    assert analyse_record(gas(record=Table.of(time=times * 2, tdg=[108] * 96))).days_over(105) == 2


@pytest.mark.parametrize("tiny", [5e-324, 1e-300, 1e-30])
@pytest.mark.parametrize(
    "path",
    [
        *("pool.length_miles", "pool.dissipation_per_day", "pool.tdg_error", "calibration.depth_allowance"),
        *("fish.a", "fish.b", "fish.nc", "fish.mc", "fish.mode_depth_ft", "checks.warming_c"),
    ],
)
def test_a_vanishing_value_gives_a_result_or_a_message(path, tiny):
    inputs = with_values(
        gas(
            record=record([125] * 72),
            route=Table.of(length_miles=[tiny], depth_ft=[50], speed=[20], tdg=[125], dissipation=[tiny]),
            meter=Table.of(
                barometric_mmhg=[760], delta_p_mmhg=[tiny], temperature_c=[tiny], oxygen_mg_l=[tiny]
            ),
        ),
        {path: tiny},
    )
    for page in PAGES:
        try:
            assert "–" not in page.view(inputs).finding
        except InputError as error:
            assert (page.key, error.field) == ("gas.release", "pool.length_miles")


@pytest.mark.parametrize("seed", range(5))
def test_no_given_break_fits_better_than_the_one_that_is_found(seed):
    generator = np.random.default_rng(seed)
    tdg = np.append(98, generator.integers(101, 130, 9)).astype(float)
    rate = 0.1 * (tdg - 100).clip(0) + 2 * (tdg - 112).clip(0) + generator.normal(size=10)

    def error(break_tdg):
        return np.sum((rate - fit_two_lines(tdg, rate, break_tdg).rate(tdg)) ** 2)

    levels = np.unique(tdg[1:])
    assert error(None) <= 1.001 * min(map(error, np.arange(levels[0], levels[-2] + 0.1, 0.5)))
