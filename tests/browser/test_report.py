import csv

import pytest
from browsing import FORMULA, SCRIPT, charts, choose, fits_a_phone, text_of

PERIOD = ["--from", "2025-11-15T12:00Z", "--to", "2025-11-15T15:30Z"]


@pytest.fixture(scope="module")
def backtest(pampero, scene, tmp_path_factory):
    out = tmp_path_factory.mktemp("backtest")
    pampero("backtest", scene / "pampero.yaml", *PERIOD, "--out", out)
    return out


def rmse_by_lead(out, site):
    with open(out / "scores.csv", newline="") as table:
        rows = [row for row in csv.DictReader(table) if row["lead_minutes"] != "all"]
    return [float(row["rmse"]) for row in rows if (row["site"], row["variable"]) == (site, "power")]


def test_the_report_draws_the_chosen_sites_scores(browser, backtest):
    browser.get((backtest / "report.html").as_uri())
    assert "typically missed by" in text_of(browser, "#summary")
    for site in ("wind-farm-1", "plant-3"):
        choose(browser, "#site", site)
        assert charts(browser)["Error by lead"]["auto"] == pytest.approx(
            rmse_by_lead(backtest, site), rel=1e-5
        )
    assert set(charts(browser)) >= {
        "Skill by lead",
        "Coverage by lead",
        "Reliability",
        "Forecast against measured",
        "Size of the errors",
        "Error by the sun's height",
        "Error by clearness",
    }
    assert fits_a_phone(browser)


def test_names_stay_text_in_the_report_and_the_tables(browser, backtest):
    browser.get((backtest / "report.html").as_uri())
    for name in (SCRIPT, FORMULA):
        choose(browser, "#site", name)
        choose(browser, "#subject", name)
        assert name in text_of(browser, "#summary")
    assert browser.execute_script("return window.hit") is None
    for table in ("scores.csv", "forecasts.csv"):
        with open(backtest / table, newline="") as file:
            sites = {row["site"] for row in csv.DictReader(file)}
        assert {SCRIPT, "'" + FORMULA} <= sites and FORMULA not in sites


def test_the_report_of_verify_lays_two_methods_over_each_other(
    browser, pampero, scene, backtest, tmp_path
):
    config = scene / "pampero.yaml"
    pampero("backtest", config, *PERIOD, "--method", "farneback-blend", "--out", tmp_path)
    prices = tmp_path / "prices.csv"
    rows = (f"2025-11-15T{hour:02}:00Z,50,30,110\n" for hour in range(1, 24))
    prices.write_text("time,day_ahead,surplus,shortfall\n" + "".join(rows))
    files = tmp_path / "forecasts.csv", backtest / "forecasts.csv"
    pampero("verify", config, *files, "--prices", prices, "--out", tmp_path)
    browser.get((tmp_path / "report.html").as_uri())
    assert "RMSE on common pairs" in text_of(browser, "#summary")
    with open(tmp_path / "comparison.csv", newline="") as table:
        baselines = {row["baseline"] for row in csv.DictReader(table) if row["site"] == "plant-3"}
    assert baselines == {"farneback-blend"}
    assert "Imbalance cost per MWh made" in text_of(browser, "#summary")
    choose(browser, "#site", FORMULA)
    assert set(charts(browser)["Cost by lead"]) == {"auto", "farneback-blend"}
    methods = set(charts(browser)["Error by lead"])
    assert methods == {"auto", "farneback-blend", "persistence (reference)"}


def test_the_report_of_fit_draws_the_power_curve_over_its_data(browser, pampero, scene, tmp_path):
    pampero("fit", scene / "pampero.yaml", "--until", "2025-11-15T13:00Z", "--out", tmp_path)
    browser.get((tmp_path / "report.html").as_uri())
    choose(browser, "#subject", "wind-farm-1")
    assert "quality control left out" in text_of(browser, "#models")
    curve = next(iter(charts(browser).values()))
    assert len(curve["measured"]) > 100
    assert max(curve["fitted"]) == pytest.approx(max(curve["measured"]), rel=0.2)
