"""Runs are checked against physics: what has one reading is put right, and the rest is named."""

import pytest
from weather_kit import (
    HOUR,
    PLACE,
    PLANT,
    RUN,
    forecast_of,
    hours_after,
    joules,
    light,
    rows_of,
    series,
    warnings_in,
    worst_error,
    write_table,
)

HOURS, NOON = hours_after(RUN, 48), RUN + 18 * HOUR


def since_sixth_hour(end):
    return RUN + (end - RUN - HOUR) // (6 * HOUR) * 6 * HOUR


def mean_light(start, end):
    return joules(start, end) / (end - start).total_seconds()


@pytest.fixture
def arrive(pampero, tmp_path):
    """What is left of a column, and the warnings."""

    def run(value, name="ghi", at=PLACE):
        rows = [(RUN, end, value(end)) for end in HOURS]
        table = write_table(tmp_path / "run.csv", f"issue_time,time,{name}", rows)
        done = pampero("convert", table, "--at", at)
        return series(rows_of(done.stdout), name), "\n".join(warnings_in(done))

    return run


@pytest.mark.parametrize("share", [0.05, 1, 1.3])
def test_a_dull_or_a_brilliant_day_passes_as_it_is(arrive, share):
    ghi, said = arrive(lambda end: share * light(end))
    assert not said and worst_error(ghi, lambda end: share * light(end)) < 1e-6


@pytest.mark.parametrize(
    ("written", "told"),
    [
        (lambda end: 3600 * light(end), "the energy of each row, in J/m²"),
        (lambda end: joules(RUN, end), "total in J/m² since the run's start"),
        (lambda end: joules(since_sixth_hour(end), end), "total in J/m² that starts anew every 6"),
        (lambda end: mean_light(RUN, end), "an average since the run's start"),
        (lambda end: mean_light(since_sixth_hour(end), end), "average that starts anew every 6"),
    ],
)
def test_light_with_one_reading_is_put_right(arrive, forecast, tmp_path, written, told):
    ghi, said = arrive(written)
    assert told in said and len(ghi) == 48 and worst_error(ghi, light) < 0.01
    forecast(RUN, PLANT | {"weather": "run.csv"})
    assert worst_error(forecast_of(tmp_path, "ghi"), light) < 20


@pytest.mark.parametrize(
    ("written", "at", "told"),
    [
        (lambda end: light(end + 6 * HOUR), PLACE, "local time, labelled UTC"),
        (light, "40,97.5", "longitude likely has the wrong sign"),
        (light, "-40,-97.5", "latitude"),
        (lambda end: 3.6 * light(end), PLACE, "kJ/m²"),
        (lambda end: light(end) / 1000, PLACE, "kW/m²"),
        (lambda end: 0, PLACE, "zeros"),
        (lambda end: 300, PLACE, "night"),
    ],
)
def test_light_that_cannot_be_put_right_is_named_and_not_used(arrive, written, at, told):
    ghi, said = arrive(written, at=at)
    assert told in said and not ghi


def test_a_clock_that_is_an_hour_out_is_named(arrive):
    ghi, said = arrive(lambda end: light(end + HOUR))
    assert "about 1 h before the sun" in said and len(ghi) == 48


def test_one_wild_value_is_left_out_and_never_becomes_zero(arrive):
    ghi, said = arrive(lambda end: 1900 if end == NOON else light(end))
    assert "1900 W/m²" in said and set(HOURS) - set(ghi) == {NOON}


def test_rain_that_is_added_up_becomes_each_hours_own(arrive):
    rain, said = arrive(lambda end: (end - RUN) / HOUR / 2, "precipitation")
    assert "running total" in said and worst_error(rain, lambda _: 0.5) < 1e-9


def test_an_impossible_temperature_is_left_out(arrive):
    heat, said = arrive(lambda end: 150 if end == NOON else 20, "temperature")
    assert "which no weather is" in said and set(HOURS) - set(heat) == {NOON}
