"""Schedules against pandas' calendar, and A69 documents against entsoe-py's parser."""

import csv
import io
import xml.etree.ElementTree as ET

import numpy as np
import pandas as pd
import pytest
from entsoe.parsers import parse_generation

pytestmark = pytest.mark.filterwarnings("ignore:::entsoe.*")

ZONE = "Europe/Madrid"
SITES = {"<script>&": "pv", "=1+1": "pv", 'a,"b"': "wind", "sea": "wind"}
CONFIG = """
sites:
- {id: "<script>&", kind: pv, latitude: 40, longitude: -3, capacity_mw: 50, step: 10m,
   measurements: live}
- {id: "=1+1", kind: pv, latitude: 40, longitude: -3, capacity_mw: 50, step: 10m,
   measurements: live}
- {id: 'a,"b"', kind: wind, capacity_mw: 50, step: 10m, measurements: live}
- {id: sea, kind: wind, capacity_mw: 50, step: 10m, measurements: live}
portfolios:
- {id: all, sites: ["<script>&", sea]}
market:
  time_zone: Europe/Madrid
  sender: 10X1001A1001A450
  receiver: 10XES-REE------E
  bidding_zone: 10YES-REE------0
  offshore: [sea]
"""


def simulate(folder, day, without=()):
    """Writes three days of random 10-minute power, and returns it by the start of each step."""
    issued = pd.Timestamp(day, tz="UTC") - pd.Timedelta(days=1)
    starts = pd.date_range(issued, periods=432, freq="10min")
    draws = np.random.default_rng(1).uniform(0, 50, (len(starts), len(SITES))).round(3)
    power = pd.DataFrame(draws, starts, list(SITES))
    power["all"] = power["<script>&"] + power["sea"]
    with open(folder / "forecasts.csv", "w", newline="") as file:
        rows = csv.writer(file)
        rows.writerow(["site", "variable", "method", "issue_time", "valid_time", "mean"])
        for (start, site), mean in power.drop(list(without)).stack().items():
            end = start + pd.Timedelta(minutes=10)
            rows.writerow([site, "power", "auto", issued.isoformat(), end.isoformat(), mean])
    (folder / "pampero.yaml").write_text(CONFIG)
    return power


def export(pampero, folder, *options, **checks):
    config = ["--config", folder / "pampero.yaml"]
    return pampero("export", folder / "forecasts.csv", *config, *options, **checks)


@pytest.mark.parametrize("minutes", [15, 30, 60])
@pytest.mark.parametrize(("day", "hours"), [("2026-03-29", 23), ("2026-10-25", 25)])
def test_both_forms_hold_the_days_energy(pampero, tmp_path, day, hours, minutes):
    power = simulate(tmp_path, day)
    by_minute = power.resample("1min").ffill().tz_convert(ZONE).loc[day]
    expected = by_minute.resample(f"{minutes}min").mean()
    assert len(expected) == hours * 60 // minutes
    options = ["--day", day, "--resolution", f"{minutes}m"]

    table = pd.read_csv(io.StringIO(export(pampero, tmp_path, *options).stdout))
    assert set(table.site) == {"<script>&", "'=1+1", 'a,"b"', "sea", "all"}
    sea = table[table.site == "sea"]
    assert list(sea.period) == list(range(1, len(expected) + 1))
    assert list(sea.start) == [start.isoformat() for start in expected.index]
    assert sea.energy_mwh.sum() == pytest.approx(by_minute["sea"].sum() / 60)

    parsed = parse_generation(
        export(pampero, tmp_path, *options, "--format", "a69").stdout, nett=True
    )
    assert list(parsed.index) == list(expected.index)
    assert list(parsed["Solar"]) == pytest.approx(list(expected["<script>&"] + expected["=1+1"]))
    assert list(parsed["Wind Onshore"]) == pytest.approx(list(expected['a,"b"']))
    assert list(parsed["Wind Offshore"]) == list(sea.power_mw)


def test_a_gap_is_absent_from_the_document_and_is_reported(pampero, tmp_path):
    noon = pd.Timestamp("2026-06-01T12:00Z")
    simulate(tmp_path, "2026-06-01", without=[noon])
    done = export(pampero, tmp_path, "--day", "2026-06-01", "--format", "a69", "--site", "all")
    parsed = parse_generation(done.stdout, nett=True)
    assert list(parsed.columns) == ["Solar", "Wind Offshore"]
    assert len(parsed) == 23 and noon not in parsed.index
    assert "1 of the 24 periods" in done.stderr


def test_the_header_is_in_the_standards_order(pampero, tmp_path):
    simulate(tmp_path, "2026-06-01")
    options = ["--day", "2026-06-01", "--format", "a69", "--process", "intraday", "--site", "sea"]
    root = ET.fromstring(export(pampero, tmp_path, *options).stdout)
    namespace = "{urn:iec62325.351:tc57wg16:451-6:generationloaddocument:3:0}"
    assert root.tag == namespace + "GL_MarketDocument"
    assert [child.tag.removeprefix(namespace) for child in root] == [
        "mRID",
        "revisionNumber",
        "type",
        "process.processType",
        "sender_MarketParticipant.mRID",
        "sender_MarketParticipant.marketRole.type",
        "receiver_MarketParticipant.mRID",
        "receiver_MarketParticipant.marketRole.type",
        "createdDateTime",
        "time_Period.timeInterval",
        "TimeSeries",
    ]
    assert len(root[0].text) <= 35 and root[3].text == "A40"
    assert [time.text for time in root[9]] == ["2026-05-31T22:00Z", "2026-06-01T22:00Z"]


def test_a_sum_that_might_count_a_plant_twice_is_refused(pampero, tmp_path):
    simulate(tmp_path, "2026-06-01")
    done = pampero("export", tmp_path / "forecasts.csv", "--format", "a69", status=2)
    assert "portfolios" in done.stderr
