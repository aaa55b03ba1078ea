import csv
import math
import random
from datetime import UTC, datetime, timedelta

import pytest

START = datetime(2024, 3, 1, tzinfo=UTC)
HOURS = 24 * 40
PERIOD = ["--from", "2024-03-11", "--to", "2024-04-05"]
SITE = "sites: [{id: farm, kind: wind, capacity_mw: 50, horizon: 3h, measurements: %s}]"


def stamp(hour):
    return (START + timedelta(hours=hour)).strftime("%Y-%m-%dT%H:%M:%SZ")


def rows_of(path):
    with open(path, newline="") as table:
        return list(csv.DictReader(table))


@pytest.fixture
def power(tmp_path):
    """A simulated farm's meter, and its configuration."""
    noise = random.Random(1)
    values = [
        round(25 + 15 * math.sin(hour / 9) + noise.uniform(-4, 4), 3) for hour in range(HOURS)
    ]
    rows = (f"{stamp(hour)},{value}\n" for hour, value in enumerate(values))
    (tmp_path / "farm.csv").write_text("time,power\n" + "".join(rows))
    (tmp_path / "pampero.yaml").write_text(SITE % "farm.csv")
    return values


def write_vendor(path, power, error, hours=range(300, 900)):
    rows = (f"farm,power,{stamp(h)},{stamp(h + 1)},{power[h + 1] + error(h)}\n" for h in hours)
    path.write_text("site,variable,issue_time,valid_time,mean\n" + "".join(rows))
    return path


def test_backtest_and_verify_give_the_closed_form_for_persistence(pampero, power, tmp_path):
    config = tmp_path / "pampero.yaml"
    pampero("backtest", config, *PERIOD, "--method", "persistence", "--out", tmp_path / "a")
    pampero("verify", config, tmp_path / "a/forecasts.csv", "--out", tmp_path / "b")
    errors = [power[hour] - power[hour + 2] for hour in range(240, 840)]
    for out in "ab":
        (row,) = [
            row for row in rows_of(tmp_path / out / "scores.csv") if row["lead_minutes"] == "120"
        ]
        assert int(row["pairs"]) == 600
        assert float(row["rmse"]) == pytest.approx(
            math.sqrt(sum(e * e for e in errors) / 600), 1e-5
        )
        assert float(row["nbias_measured_less_forecast_pct"]) == pytest.approx(
            -2 * sum(errors) / 600, 1e-4
        )
    assert float(row["skill_pct"]) == pytest.approx(0, abs=1e-3)
    assert {file.name for file in tmp_path.iterdir()} == {"a", "b", "farm.csv", "pampero.yaml"}


def test_vendors_are_compared_on_their_common_pairs(pampero, power, tmp_path):
    noise = random.Random(2)
    good = write_vendor(tmp_path / "good.csv", power, lambda h: noise.gauss(0, 1 if h < 800 else 9))
    poor = write_vendor(tmp_path / "poor.csv", power, lambda h: noise.gauss(0, 2), range(400, 800))
    done = pampero("verify", tmp_path / "pampero.yaml", good, poor, "--out", tmp_path)
    (row,) = rows_of(tmp_path / "comparison.csv")
    assert (row["baseline"], row["method"], row["pairs"]) == ("good", "poor", "400")
    assert 0.7 < float(row["lower95"]) < float(row["difference"]) < float(row["upper95"]) < 1.3
    assert "worse" in done.stdout


def test_a_delayed_meter_is_not_seen_before_it_arrives(pampero, power, tmp_path):
    runs = "".join(
        f"{stamp(h)},{stamp(h + lead)},8\n" for h in range(0, HOURS, 6) for lead in (1, 2, 3)
    )
    (tmp_path / "runs.csv").write_text("issue_time,time,wind_speed\n" + runs)
    config = tmp_path / "pampero.yaml"
    config.write_text(SITE % "{path: farm.csv, delay: 90m}, weather: runs.csv")
    pampero("backtest", config, *PERIOD, "--method", "persistence", "--out", tmp_path)
    first = rows_of(tmp_path / "forecasts.csv")[0]
    assert (first["issue_time"], float(first["mean"])) == (stamp(240), power[238])


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("farm,power", "farm,wind", 'v.csv:2: the variable "wind" is not'),
        ("farm,", "other,", 'such as "other", are not in'),
        (
            "issue_time,valid_time",
            "valid_time,issue_time",
            "v.csv:2: valid_time is before issue_time",
        ),
        (":00Z", ":00", "time-zone"),
        (",mean", ",value", "mean"),
    ],
)
def test_a_faulty_vendors_file_is_explained(pampero, power, tmp_path, old, new, message):
    vendor = write_vendor(tmp_path / "v.csv", power, lambda h: 1)
    vendor.write_text(vendor.read_text().replace(old, new))
    assert (
        message
        in pampero("verify", tmp_path / "pampero.yaml", vendor, "--out", tmp_path, status=2).stderr
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--from", "2030-01-01", "--to", "2030-02-01"], "the inputs arrive from 2024-03-01"),
        (["--from", "2024-04-01", "--to", "2024-03-01"], "is not after --from"),
        (["--from", "2024-03-11T12:00", "--to", "2024-04-01"], "a time with its zone"),
        ([*PERIOD, "--method", "lstm"], "allow only auto, climatology"),
        (["--to", "2024-04-01"], "--from is required"),
    ],
)
def test_a_wrong_call_exits_with_2_and_leaves_no_result(pampero, power, tmp_path, options, message):
    done = pampero(
        "backtest", tmp_path / "pampero.yaml", *options, "--out", tmp_path / "out", status=2
    )
    assert message in done.stderr
    assert not list(tmp_path.glob("out/*"))
