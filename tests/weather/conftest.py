import threading

import pytest
from providers import Providers
from weather_kit import iso, write_json


@pytest.fixture(autouse=True)
def plain_environment(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.delenv("PAMPERO_OPEN_METEO_KEY", raising=False)


@pytest.fixture
def providers():
    with Providers() as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture
def forecast(pampero, tmp_path):
    """forecast(TIME, SITE...) writes a configuration, and forecasts into tmp_path / "out"."""

    def run(time, *sites, **options):
        config = write_json(tmp_path / "pampero.yaml", {"sites": sites})
        return pampero("forecast", config, "--at", iso(time), "--out", tmp_path / "out", **options)

    return run


@pytest.fixture
def backtest(pampero, tmp_path):
    def run(start, end, *sites):
        config = write_json(tmp_path / "pampero.yaml", {"sites": sites})
        period = ["--from", iso(start), "--to", iso(end)]
        return pampero("backtest", config, *period, "--out", tmp_path / "out")

    return run
