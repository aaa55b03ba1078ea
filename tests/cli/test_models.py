"""What is fitted, when, and what each command makes of it. All inputs are simulated."""

import csv
import math
from datetime import UTC, datetime

import pytest
from simulated_sites import CURVE, DAY, HOUR, Farm, Plant, hours, stamp, write_table

FIRST = datetime(2024, 9, 1, tzinfo=UTC)
INPUTS = {"measurements": "meter.csv", "weather": "weather.csv"}


def means(rows, site=None):
    return {row["valid"]: row["mean"] for row in rows if site in (None, row["site"])}


def rmse(rows, made):
    return math.sqrt(sum((row["mean"] - made[row["valid"]]) ** 2 for row in rows) / len(rows))


def test_the_quantiles_that_are_asked_for_move_nothing_else(project):
    Plant(FIRST, FIRST).write_runs(project.folder / "weather.csv")
    answers = []
    for levels in [0.5], [0.1, 0.5, 0.9], 99:
        site = Plant.keys | {"id": "p", "weather": "weather.csv", "dc_ac_ratio": 1.6}
        project.configure(site, quantiles=levels)
        answers.append([(r["mean"], r["upper"], r["q0.5"]) for r in project.forecast(FIRST)])
    assert answers[0] == answers[1] == answers[2]


def test_forecast_gives_what_a_backtest_from_the_fit_does(project):
    fitted, now = FIRST + 15 * DAY, FIRST + 22 * DAY + 9 * HOUR
    plant = Plant(FIRST, now)
    plant.write_runs(project.folder / "weather.csv")
    plant.write_meter(project.folder / "meter.csv", lambda t, p: p * (0.6 if t > fitted else 1))
    project.configure(Plant.keys | INPUTS | {"id": "p"}, portfolios=[{"id": "a", "sites": ["p"]}])
    project.fit(fitted)
    replayed = [row for row in project.backtest(fitted, now + HOUR) if row["issued"] == now]
    assert len(replayed) > 48
    in_order = {"key": lambda row: (row["site"], row["valid"])}
    assert sorted(project.forecast(now), **in_order) == sorted(replayed, **in_order)


def test_an_added_site_leaves_the_others_as_they_were(project):
    now, sites = FIRST + 11 * DAY + 9 * HOUR, []
    for seed, name in enumerate("abc"):
        Plant(FIRST, now, seed).write_meter(project.folder / f"{name}.csv")
        sites.append(Plant.keys | {"id": name, "measurements": f"{name}.csv"})
    project.configure(*sites[1:])
    project.fit(now)
    before = means(project.forecast(now), "c")
    project.configure(*sites)
    rows = project.forecast(now)
    assert means(rows, "c") == before
    assert not any(row["fallback"] for row in rows)


@pytest.fixture
def farm(project):
    farm = Farm(FIRST, FIRST + 20 * DAY)
    farm.write_runs(project.folder / "weather.csv")
    farm.write_meter(project.folder / "meter.csv")
    farm.site = Farm.keys | INPUTS | {"id": "farm", "method": "power-curve"}
    return farm


def test_a_farm_that_cannot_be_fitted_is_named_and_the_others_are_stored(project, farm):
    last_day = [(time, farm.power[time]) for time in hours(farm.last - DAY, farm.last)]
    write_table(project.folder / "new.csv", "time,power", last_day)
    newcomer = farm.site | {"id": "newcomer", "measurements": "new.csv"}
    project.configure(newcomer, farm.site)
    assert '"newcomer" has too little history' in project.fit(farm.last).stderr
    write_table(project.folder / "meter.csv", "time,power", last_day)
    assert {(row["site"], row["fallback"]) for row in project.forecast(farm.last)} == {("farm", "")}

    project.configure(newcomer)
    assert "needs 7 days" in project.pampero("fit", project.config, status=2).stderr


def test_a_model_is_not_used_once_its_meters_time_zone_is_put_right(project, farm):
    rows = ((f"{time - 5 * HOUR:%Y-%m-%d %H:%M}", power) for time, power in farm.power.items())
    write_table(project.folder / "meter.csv", "time,power", rows)
    project.configure(farm.site | {"time_zone": "UTC-5"})
    right = means(project.forecast(farm.last))
    project.configure(farm.site | {"time_zone": "UTC"})
    project.fit(farm.last)
    project.configure(farm.site | {"time_zone": "UTC-5"})
    assert means(project.forecast(farm.last)) == right


def test_a_standing_limit_takes_only_the_hours_in_which_it_binds(project, farm):
    made = {time: min(power, 18) for time, power in farm.power.items()}
    write_table(
        project.folder / "meter.csv", "time,power,setpoint", [(*r, 18) for r in made.items()]
    )
    project.configure(farm.site)
    assert rmse(project.backtest(farm.last - 3 * DAY, farm.last), made) < 2


def test_a_farm_is_forecast_at_each_step_and_at_a_delayed_runs_own_time(project, farm):
    weather = {"path": "weather.csv", "delay": "5h"}
    project.configure(farm.site | {"weather": weather, "method": "auto", "horizon": "12h"})
    first = farm.last - 3 * DAY
    rows = project.backtest(first, farm.last)
    assert len(rows) == 72 * 12
    assert not any(row["fallback"] for row in rows)
    known = {row["issued"]: row["known_time"] for row in rows}
    assert known[first + DAY] == stamp(first + DAY + 5 * HOUR)
    assert known[first + DAY + HOUR] == stamp(first + DAY + HOUR)
    by_lead = {n: rmse([r for r in rows if r["lead"] == n * HOUR], farm.power) for n in (1, 12)}
    assert by_lead[1] < 0.85 * by_lead[12]


def test_two_weather_models_beat_the_better_and_the_loss_of_either_leaves_no_gap(project):
    farm = Farm(FIRST, FIRST + 45 * DAY)
    farm.write_meter(project.folder / "meter.csv")
    project.configure(Farm.keys | INPUTS | {"id": "farm", "horizon": "24h", "refit_every": 0})
    errors, fitted = {"good": 1.2, "fair": 1.5}, FIRST + 25 * DAY

    def write(until):
        runs = [(*row, m) for m in until for row in farm.runs(errors[m], m) if row[0] <= until[m]]
        write_table(project.folder / "weather.csv", "issue_time,time,wind_speed,model", runs)

    def error_with(*models):
        write(dict.fromkeys(models, farm.last))
        rows = project.backtest(fitted, farm.last)
        assert not any(row["fallback"] for row in rows)
        return rmse([row for row in rows if row["lead"] > 6 * HOUR], farm.power)

    assert error_with("good") > 1.1 * error_with("good", "fair")
    project.fit(fitted)
    for lost in errors:
        write(dict.fromkeys(errors, farm.last) | {lost: fitted})
        rows = project.forecast(fitted + 2 * DAY + 3 * HOUR)
        assert len(rows) == 24
        assert all(f"the {lost} weather run" in row["fallback"] for row in rows)


def test_a_plant_learns_from_any_variable_and_says_when_a_run_lacks_it(project):
    plant, now = Plant(FIRST, FIRST + 32 * DAY), FIRST + 30 * DAY
    dust = {time: time.toordinal() * 7 % 10 / 10 for time in plant.times}
    made = plant.write_meter(project.folder / "meter.csv", lambda t, p: p * (1 - 0.3 * dust[t]))
    rows = (
        (run, time, plant.ghi[time], dust[time] if run <= now else "")
        for run in plant.issues()
        for time in hours(run, run + 2 * DAY)
    )
    write_table(project.folder / "weather.csv", "issue_time,time,ghi,dust", rows)
    project.configure(Plant.keys | INPUTS | {"id": "p"})
    rows = project.backtest(now, now + DAY + HOUR)
    assert rmse([row for row in rows if row["issued"] == now], made) < 0.2
    lacking = [row for row in rows if row["issued"] == now + DAY]
    assert len(lacking) == 48
    assert all("lacks dust" in row["fallback"] for row in lacking)


def test_a_new_plant_is_never_worse_than_its_physics(project):
    plant = Plant(FIRST, FIRST + 15 * DAY)
    plant.write_runs(project.folder / "weather.csv")
    made = plant.write_meter(project.folder / "meter.csv", lambda t, p: 0.85 * p)
    project.configure(
        Plant.keys | INPUTS | {"id": "metered"},
        Plant.keys | {"id": "physics", "weather": "weather.csv"},
    )
    rows = [row for row in project.backtest(FIRST, plant.last) if row["issued"].hour == 0]

    def error(site, first):
        days = [r for r in rows if r["site"] == site and 0 <= (r["issued"] - first).days < 3]
        return rmse([row for row in days if row["lead"] > 12 * HOUR], made)

    ratios = [error("metered", day) / error("physics", day) for day in plant.issues()[:-1:3]]
    assert max(ratios) < 1.02
    assert ratios[-1] < 0.4


@pytest.mark.parametrize("keys", [INPUTS, {"weather": "weather.csv"}])
def test_a_plant_whose_runs_have_stopped_goes_on_from_the_last_and_says_so(project, keys):
    plant, now = Plant(FIRST, FIRST), FIRST + 30 * HOUR
    plant.write_runs(project.folder / "weather.csv")
    plant.write_meter(project.folder / "meter.csv")
    project.configure(Plant.keys | keys | {"id": "p"})
    ahead = [row for row in project.forecast(now) if row["valid"] > now]
    assert len(ahead) >= 18
    assert all("weather run of 2024-09-02T00:00:00Z has not come" in r["fallback"] for r in ahead)


def test_an_impossible_reading_is_left_out_of_the_portfolios_score_too(project):
    plant = Plant(FIRST, FIRST + 3 * DAY)
    plant.write_runs(project.folder / "weather.csv")
    project.configure(Plant.keys | INPUTS | {"id": "p"}, portfolios=[{"id": "a", "sites": ["p"]}])

    def scores(reading):
        spike = FIRST + 36 * HOUR
        plant.write_meter(project.folder / "meter.csv", lambda t, p: reading if t == spike else p)
        project.backtest(FIRST + DAY, plant.last)
        with open(project.out / "scores.csv") as file:
            rows = [row for row in csv.DictReader(file) if row["variable"] == "power"]
        return {row["site"]: row["rmse"] for row in rows if row["lead_minutes"] == "all"}

    without = scores("")
    assert without.keys() == {"p", "a"}
    assert scores(500) == without


def test_a_portfolio_takes_a_plant_whose_hours_end_at_half_past(project):
    plant = Plant(FIRST + HOUR / 2, FIRST + 2 * DAY + HOUR / 2)
    plant.write_meter(project.folder / "meter.csv")
    site = Plant.keys | {"id": "p", "measurements": "meter.csv", "horizon": "24h"}
    project.configure(site, portfolios=[{"id": "a", "sites": ["p"]}])
    rows = project.forecast(plant.last)
    assert {time.minute for time in means(rows, "a")} == {0}
    assert sum(means(rows, "a").values()) == pytest.approx(sum(means(rows, "p").values()), 1e-4)


def test_forecast_says_when_its_inputs_are_old_or_lie_in_the_future(project):
    today = datetime.now(UTC).replace(hour=0, minute=0, second=0, microsecond=0)
    project.configure(Farm.keys | {"id": "f", "weather": "weather.csv", "power_curve": CURVE})
    Farm(today - 2 * DAY, today + 3 * DAY).write_runs(project.folder / "weather.csv")
    assert (
        "in the future" in project.pampero("forecast", project.config, "--out", project.out).stderr
    )

    Plant(FIRST, FIRST).write_meter(project.folder / "meter.csv")
    project.configure(Plant.keys | {"id": "p", "measurements": "meter.csv"})
    project.forecast(FIRST + 2 * DAY + 5 * HOUR)
    assert "5.0 hours old" in project.said.stderr
