"""Bids and money. Forecasts are uniform between 0 and 10 MW, so each value has a closed form."""

import csv
from datetime import UTC, datetime, timedelta

import openpyxl
import pytest

START = datetime(2025, 6, 10, tzinfo=UTC)
LEVELS = (0.05, 0.25, 0.5, 0.75, 0.95)
HEADER = "site,variable,method,issue_time,valid_time,mean," + ",".join(f"q{q}" for q in LEVELS)
PRICES = "time,day_ahead,surplus,shortfall"
DAY = range(1, 25)
FARM = "{id: farm, kind: wind, capacity_mw: 10, horizon: 48h, measurements: meter.csv}"


def stamp(hour, form="%Y-%m-%dT%H:%M:%SZ"):
    return (START + timedelta(hours=hour)).strftime(form)


def write(name, header, rows):
    with open(name, "w") as file:
        file.write("\n".join([header, *(",".join(map(str, row)) for row in rows)]) + "\n")


def uniform(site, issue, hour, low=0, high=10):
    quantiles = (low + (high - low) * level for level in LEVELS)
    return site, "power", "auto", stamp(issue), stamp(hour), (low + high) / 2, *quantiles


def rows_of(name):
    with open(name, newline="") as table:
        return list(csv.DictReader(table))


def powers(done):
    return [float(row["power_mw"]) for row in csv.DictReader(done.stdout.splitlines())]


@pytest.fixture(autouse=True)
def inputs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write("forecasts.csv", HEADER, (uniform("farm", 0, hour) for hour in DAY))
    write("prices.csv", PRICES, ((stamp(hour), 50, 30, 110) for hour in DAY))
    write("meter.csv", "time,power", ((stamp(h), 3 if h % 2 else 8) for h in range(-240, 800)))
    (tmp_path / "pampero.yaml").write_text(f"sites: [{FARM}]")


@pytest.fixture
def export(pampero):
    return lambda *options, **keys: pampero("export", "forecasts.csv", *options, **keys)


def test_a_schedule_holds_the_mean_a_level_or_the_bid_that_loses_least(export):
    assert powers(export()) == [5] * 24
    assert powers(export("--quantile", 0.4)) == [4] * 24
    bid = export("--prices", "prices.csv", "--day", "2025-06-10")
    assert powers(bid) == [2.5] * 24
    assert bid.stdout.splitlines()[1].endswith(",2.5,2.5,0.25")
    assert not bid.stderr


def test_entsoes_two_downloads_are_read_together_in_their_own_zone(export):
    def period(hour, length):
        form = "%d.%m.%Y %H:%M"
        return f'"{stamp(hour + 2, form)} - {stamp(hour + 2 + length, form)}"'

    write(
        "day-ahead.csv",
        '"MTU (CET/CEST)","Day-ahead Price [EUR/MWh]","Currency","BZN|ES"',
        ((period(hour, 1), '"-99"' if hour == 0 else '"50"', '"EUR"') for hour in range(24)),
    )
    quarters = [(period(n / 4, 0.25), 20 + 20 * (n % 2), 110, 12, "Final") for n in range(96)]
    quarters[:4] = [(when, -159, -79, 12, "Final") for when, *_ in quarters[:4]]
    quarters[95] = (quarters[95][0], "n/e", "N/A", "-", "")
    write(
        "imbalance.csv",
        '"Imbalance settlement period (CET/CEST)","+ Imbalance Price [EUR/MWh] - SCA|ES",'
        '"- Imbalance Price [EUR/MWh] - SCA|ES","Total Imbalance [MWh] - SCA|ES","Status"',
        quarters,
    )
    done = export("--prices", "day-ahead.csv", "--prices", "imbalance.csv")
    assert powers(done) == [7.5, *[2.5] * 22, 5]
    assert "1 of the 24 periods have no price, and get the mean" in done.stderr


def test_one_price_for_both_directions_is_a_bet_and_says_so(export):
    rows = ((stamp(hour), 50, (50, 40, 60)[hour % 3]) for hour in DAY)
    write("prices.csv", "time,day_ahead,imbalance", rows)
    done = export("--prices", "prices.csv")
    assert powers(done)[:3] == [10, 0, 5]
    assert "16 of the 24 periods get the least or the most" in done.stderr


def test_a_workbook_of_prices_is_read_in_the_markets_zone(export, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Start", "Spot price (EUR/MWh)", "Long price", "Short price"])
    for hour in range(24):
        book.active.append([datetime(2025, 6, 10, 2) + timedelta(hours=hour), 50, 30, 70 + hour])
    book.save("prices.xlsx")
    (tmp_path / "pampero.yaml").write_text(f"sites: [{FARM}]\nmarket: {{time_zone: Europe/Madrid}}")
    done = export("--prices", "prices.xlsx", "--config", "pampero.yaml")
    assert powers(done) == pytest.approx([10 * 20 / (40 + hour) for hour in range(24)])


def test_a_header_gives_the_unit_of_its_prices(export):
    header = "time,day_ahead (EUR/kWh),surplus (ct/kWh),shortfall"
    write("prices.csv", header, ((stamp(hour), 0.05, 3, 110) for hour in DAY))
    assert powers(export("--prices", "prices.csv")) == [2.5] * 24


@pytest.mark.parametrize(
    ("header", "row", "status", "message"),
    [
        (PRICES, lambda h: (stamp(h), 0.05, 0.03, 0.11), 0, "if they are per kWh"),
        (PRICES, lambda h: (stamp(h), 0.05, 30, 110), 2, "day_ahead stays within 0.05"),
        (PRICES, lambda h: (stamp(h + 48), 50, 30, 110), 2, "they are for other days"),
        (PRICES, lambda h: (stamp(h + 2), 50, 30, 110), 0, "They lie 2h later: check their time"),
        (PRICES, lambda h: (stamp(h - 1), 50, 30, 110), 0, "name that column `start`"),
        (PRICES, lambda h: (stamp(h)[:-1], 50, 30, 110), 2, "--time-zone"),
        (PRICES, lambda h: (stamp(h), 50, 110, 30), 2, "are the two columns swapped"),
        ("time,day_ahead", lambda h: (stamp(h), 50), 2, "there is no surplus or shortfall price"),
    ],
)
def test_a_doubtful_price_table_is_named(export, header, row, status, message):
    write("prices.csv", header, map(row, DAY))
    assert message in export("--prices", "prices.csv", status=status).stderr


def test_a_portfolios_bid_is_never_a_sum_of_quantiles(export, tmp_path):
    sites = [("farm", 0, 10), ("other", 0, 10), ("both", 4, 16)]
    write("forecasts.csv", HEADER, (uniform(s, 0, h, *ends) for s, *ends in sites for h in DAY))
    config = f"sites: [{FARM}, {FARM.replace('farm', 'other')}]\n"
    config += "market: {sender: 10X-SENDER-----A, receiver: 10X-RECEIVER---B, "
    config += "bidding_zone: 10Y-ZONE-------C}\n"
    options = ["--config", "pampero.yaml", "--format", "a69", "--prices", "prices.csv"]
    (tmp_path / "pampero.yaml").write_text(config)
    refused = export(*options, "--site", "farm", "--site", "other", status=2)
    assert "quantiles do not add up" in refused.stderr
    (tmp_path / "pampero.yaml").write_text(
        config + "portfolios: [{id: both, sites: [farm, other]}]"
    )
    assert export(*options).stdout.count("<quantity>7</quantity>") == 24


def test_a_days_quantile_follows_the_paths_beside_the_file(export):
    options = ["--day", "2025-06-10", "--resolution", "1d", "--quantile", 0.1]
    assert powers(export(*options)) == [1]
    # Each hour undoes the error of the one before, so the day's energy is certain.
    paths = [list(range(20)), list(range(19, -1, -1))]
    header = "site,method,issue_time,valid_time," + ",".join(f"path{n}" for n in range(1, 21))
    write("paths.csv", header, (("farm", "auto", stamp(0), stamp(h), *paths[h % 2]) for h in DAY))
    assert powers(export(*options)) == [5]


def test_each_day_is_exported_as_it_was_known_at_its_own_gate(export):
    runs = {-14: 1, -10: 2, 9: 3, 11: 4}
    rows = (uniform("farm", t, t + n, mw, mw) for t, mw in runs.items() for n in range(1, 49))
    write("forecasts.csv", HEADER, rows)
    gate = ["--issued-by", "12:00", "--time-zone", "Europe/Madrid"]
    assert powers(export(*gate, "--day", "2025-06-10")) == [1] * 24
    assert powers(export(*gate, "--day", "2025-06-11")) == [3] * 24
    assert "neither a time of day" in export("--issued-by", "noon", status=2).stderr


def total_of(out, method="auto"):
    (row,) = [r for r in rows_of(out) if (r["method"], r["lead_minutes"]) == (method, "all")]
    return row


def test_hours_of_3_and_8_mw_against_5_lose_180_on_11_mwh(pampero):
    done = pampero(
        "verify", "pampero.yaml", "forecasts.csv", "--prices", "prices.csv", "--out", "o"
    )
    cost = float(total_of("o/scores.csv")["imbalance_cost_per_mwh"])
    assert cost == pytest.approx(180 / 11, rel=1e-5)
    # Persistence schedules 8 MW, and falls 5 MWh short in every other hour.
    (saving,) = rows_of("o/savings.csv")
    assert saving["baseline"] == "persistence (reference)"
    assert float(saving["saving_per_mwh"]) == pytest.approx((300 - 180) / 11, rel=1e-5)
    assert "16.36" in done.stdout
    pampero("verify", "pampero.yaml", "forecasts.csv", "--out", "o")
    assert "imbalance_cost_per_mwh" not in total_of("o/scores.csv")


def test_a_vendor_that_issues_at_other_times_is_compared_at_the_gate(pampero):
    def runs(hour_issued, error):
        for issue in range(hour_issued, 24 * 30, 24):
            for hour in range(issue + 1, issue + 49):
                yield (
                    "farm",
                    "power",
                    stamp(issue),
                    stamp(hour),
                    (3 if hour % 2 else 8) + error(hour),
                )

    header = "site,variable,issue_time,valid_time,mean"
    write("vendor.csv", header, runs(9, lambda hour: 2 * (hour > 24 * 16)))
    # The afternoon's runs are perfect, and too late.
    write("ours.csv", header, [*runs(6, lambda _: -1), *runs(13, lambda _: 0)])
    write("prices.csv", PRICES, ((stamp(hour), 50, 30, 110) for hour in range(1, 24 * 31 + 1)))
    options = ["--prices", "prices.csv", "--issued-by", "12:00", "--out", "o"]
    done = pampero("verify", "pampero.yaml", "vendor.csv", "ours.csv", *options)
    (row,) = [row for row in rows_of("o/savings.csv") if row["baseline"] == "vendor"]
    assert float(row["baseline_cost_per_mwh"]) == pytest.approx(60 / 5.5, rel=1e-5)
    assert float(row["imbalance_cost_per_mwh"]) == pytest.approx(20 / 5.5, rel=1e-5)
    assert 0 < float(row["lower95"]) < float(row["saving_per_mwh"]) < float(row["upper95"]) < 15
    assert "better" in done.stdout


def test_a_backtest_scores_each_hour_once_under_a_gate(pampero):
    period = ["--from", stamp(-24), "--to", stamp(0), "--method", "persistence"]
    terms = ["--prices", "prices.csv", "--issued-by", "11:30"]
    done = pampero("backtest", "pampero.yaml", *period, *terms, "--out", "o")
    # The run of 11:00 holds 3 MW for the next day, and 5 MWh are over in every other hour.
    total = total_of("o/scores.csv", "persistence")
    assert float(total["imbalance_cost_per_mwh"]) == pytest.approx(100 / 11, rel=1e-5)
    assert "23 of the 47 pairs of power have no price" in done.stderr
    later = ["--from", stamp(240), "--to", stamp(264), *terms, "--out", "o"]
    assert "for other days" in pampero("backtest", "pampero.yaml", *later, status=2).stderr
