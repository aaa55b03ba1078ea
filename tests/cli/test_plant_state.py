"""Plants that are down, growing, shaded or held back. All are simulated."""

import math
from datetime import UTC, datetime

import pytest
from simulated_sites import CURVE, DAY, HOUR, Farm, Plant, hours, write_table

FIRST = datetime(2024, 9, 1, tzinfo=UTC)
NOW = FIRST + 40 * DAY
INPUTS = {"id": "site", "measurements": "meter.csv", "weather": "weather.csv"}


def build(project, kind, reads, **keys):
    site = kind(FIRST, NOW + 8 * DAY)
    site.write_runs(project.folder / "weather.csv")
    project.configure(kind.keys | INPUTS | keys, portfolios=[{"id": "all", "sites": ["site"]}])
    return site, site.write_meter(project.folder / "meter.csv", reads)


def over(rows, truth, column="mean"):
    return sum(float(row[column]) for row in rows) / sum(truth[row["valid"]] for row in rows)


def issued(rows, first, last, site="site"):
    return [row for row in rows if first <= row["issued"] < last and row["site"] == site]


@pytest.mark.parametrize("kind, share", [(Plant, 0), (Plant, 0.4), (Farm, 0), (Farm, 0.5)])
def test_an_outage_is_found_and_so_is_its_end(project, kind, share):
    down, up = NOW + DAY, NOW + 5 * DAY
    site, made = build(project, kind, lambda t, p: p * (share if down < t <= up else 1))
    rows = project.backtest(NOW, NOW + 8 * DAY)
    assert not any(row["notice"] for row in issued(rows, NOW, down))
    assert not any(row["notice"] for row in issued(rows, up + DAY, NOW + 8 * DAY))

    during = [row for row in issued(rows, down + 2 * DAY, up - DAY) if row["lead"] <= 12 * HOUR]
    assert all(("partial" in row["notice"]) == (share > 0) for row in during)
    assert all("outage since 2024-10-1" in row["notice"] for row in during)
    assert over(during, site.power) == pytest.approx(share, abs=0.1)
    assert over(during, site.power, "potential") == pytest.approx(1, abs=0.1)
    total = [r for r in issued(rows, down + 2 * DAY, up - DAY, "all") if r["lead"] <= 12 * HOUR]
    assert over(total, site.power, "potential") == pytest.approx(1, abs=0.1)
    later = [r for r in issued(rows, up + DAY, NOW + 8 * DAY, "all") if r["mean"] > 1]
    held = [float(r["q0.1"]) <= made[r["valid"]] <= float(r["q0.9"]) for r in later]
    assert sum(held) > 0.6 * len(held)
    assert {row["notice"] for row in total} == {"1 of 1 members with a notice (site)"}
    assert over(issued(rows, up + DAY, NOW + 8 * DAY), made) == pytest.approx(1, abs=0.07)


def test_a_farm_that_falls_short_in_frost_is_said_to_have_ice(project):
    farm, made = build(project, Farm, lambda t, p: p * (0.3 if t > NOW - 2 * DAY else 1))
    rows = ((time, power, -4 if time > NOW - 3 * DAY else 5) for time, power in made.items())
    write_table(project.folder / "meter.csv", "time,power,temperature", rows)
    project.fit(NOW - 3 * DAY)
    project.forecast(NOW)
    assert "ice on the blades" in project.said.stderr


def test_a_second_half_that_came_on_line_is_learned(project):
    _, made = build(project, Plant, lambda t, p: p * (0.5 if t < NOW - 9 * DAY else 1))
    rows = issued(project.backtest(NOW, NOW + 2 * DAY), NOW, NOW + 2 * DAY)
    assert over([row for row in rows if row["lead"] > 12 * HOUR], made) == pytest.approx(1, 0.05)
    assert not any(row["notice"] for row in rows)


def test_a_limit_that_no_setpoint_shows_teaches_nothing(project):
    def held(time, power):
        is_held = time < NOW - 3 * DAY and time.toordinal() % 3 == 0
        return min(power, 8 + 0.01 * (time.hour % 5)) if is_held else power

    _, made = build(project, Farm, held)
    rows = issued(project.backtest(NOW, NOW + 5 * DAY), NOW, NOW + 5 * DAY)
    windy = [row for row in rows if row["lead"] > 12 * HOUR and made[row["valid"]] > 15]
    assert over(windy, made) > 0.92


def test_a_hill_and_a_low_yield_are_learned_from_the_meter(project):
    def shaded(time, power):
        east, up = Plant.sun(time - HOUR / 2)
        return 0.6 * power * (0.2 if east < 0 and up < 0.5 else 1)

    _, made = build(project, Plant, shaded)
    rows = [row for row in issued(project.forecast(NOW), NOW, NOW + HOUR) if row["lead"] > DAY]
    assert math.dist([row["mean"] for row in rows], [made[row["valid"]] for row in rows]) < 0.8


def test_zeros_before_commissioning_are_not_the_plants_yield(project):
    _, made = build(project, Plant, lambda t, p: p * (t > NOW - 8 * DAY))
    rows = [row for row in issued(project.forecast(NOW), NOW, NOW + HOUR) if row["lead"] > DAY]
    assert over(rows, made) == pytest.approx(1, 0.05)


def test_a_first_fit_does_not_learn_a_fresh_outage(project):
    plant, _ = build(project, Plant, lambda t, p: p * (0.5 if t > NOW - 3 * DAY else 1))
    rows = issued(project.forecast(NOW), NOW, NOW + HOUR)
    assert all("partial outage" in row["notice"] for row in rows)
    assert over(rows, plant.power, "potential") == pytest.approx(1, 0.1)


def test_a_stop_that_begins_before_its_plan_ends_with_it(project):
    down, up = NOW + DAY, NOW + 4 * DAY
    _, made = build(
        project, Farm, lambda t, p: p * (not down - 20 * HOUR < t <= up), availability="plan.csv"
    )
    write_table(project.folder / "plan.csv", "time,available_mw", [(down, 0), (up, 20)])
    rows = project.backtest(NOW, up)
    assert all("outage" in row["notice"] for row in issued(rows, down - HOUR, down))
    after = [row for row in issued(rows, up - DAY, up) if row["valid"] > up]
    assert over(after, made) == pytest.approx(1, 0.1)


def test_a_storm_that_was_forecast_is_no_outage(project):
    farm = Farm(FIRST, NOW + 3 * DAY)
    for time in hours(NOW + 6 * HOUR, NOW + DAY):
        farm.speed[time], farm.power[time] = 29, 0
    farm.write_runs(project.folder / "weather.csv")
    farm.write_meter(project.folder / "meter.csv")
    project.configure(Farm.keys | INPUTS)
    assert {row["notice"] for row in project.backtest(NOW, farm.last)} == {""}


def test_a_metered_plant_keeps_the_snow_of_earlier_runs(project):
    plant, _ = build(project, Plant, lambda t, p: p if t <= NOW else "")
    rows = (
        (run, time, plant.ghi[time], -20, 4 if time in hours(NOW, NOW + 4 * HOUR) else 0, depth)
        for run in plant.issues()
        for time in hours(run, run + 2 * DAY)
        for depth in [0.11 if time > NOW else 0]
    )
    header = "issue_time,time,ghi,temperature,snowfall,snow_depth"
    write_table(project.folder / "weather.csv", header, rows)
    rows = issued(project.backtest(NOW, NOW + 2 * DAY), NOW + DAY, NOW + DAY + HOUR)
    assert over(rows, plant.power, "potential") < 0.3


@pytest.fixture
def planned(project):
    """A farm with no history, and a function that gives it a plan."""
    Farm(NOW, NOW + DAY).write_runs(project.folder / "weather.csv")
    keys = {"weather": "weather.csv", "power_curve": CURVE, "availability": "plan.csv"}
    project.configure(Farm.keys | keys | {"id": "site"})
    return lambda header, *rows: write_table(project.folder / "plan.csv", header, rows)


def test_a_plan_counts_from_when_it_was_known(project, planned):
    down, up = NOW + 30 * HOUR, NOW + 40 * HOUR
    planned("time,available_mw,issue_time", (down, 5, NOW + HOUR), (up, "", NOW + HOUR))
    for row in project.backtest(NOW, NOW + 2 * DAY):
        share = 0.25 if row["issued"] > NOW and row["valid"] in hours(down, up) else 1
        assert row["mean"] == pytest.approx(share * float(row["potential"]), 1e-4)
        assert float(row["upper"]) <= 20 * share


@pytest.mark.parametrize("available", [-1, 20.5])
def test_availability_beyond_the_capacity_is_refused_with_its_line(project, planned, available):
    planned("time,available_mw", (NOW, 20), (NOW + HOUR, available))
    said = project.pampero("forecast", project.config, "--out", project.out, status=2).stderr
    assert f"plan.csv:3: available_mw is {available}" in said
