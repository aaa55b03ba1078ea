import pytest
from simulated_sites import configure, read_rows, stamp


class Project:
    """A folder with a configuration, and the commands that run on it."""

    def __init__(self, pampero, folder):
        self.pampero, self.folder = pampero, folder
        self.config, self.out = folder / "pampero.yaml", folder / "out"

    def configure(self, *sites, **rest):
        configure(self.folder, *sites, **rest)

    def fit(self, until):
        return self.pampero("fit", self.config, "--until", stamp(until))

    def forecast(self, time):
        self.said = self.pampero("forecast", self.config, "--at", stamp(time), "--out", self.out)
        return read_rows(self.out / "forecasts.csv")

    def backtest(self, first, last):
        period = ["--from", stamp(first), "--to", stamp(last)]
        self.said = self.pampero("backtest", self.config, *period, "--out", self.out)
        return read_rows(self.out / "forecasts.csv")


@pytest.fixture
def project(pampero, tmp_path):
    return Project(pampero, tmp_path)
