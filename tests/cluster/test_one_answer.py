"""A backtest, `serve` in one process and the services on Kafka give the same forecasts."""

import shutil
import subprocess
from datetime import UTC, datetime, timedelta

import local_cluster
import pytest
import yaml
from clients import Gateway, Topics
from cluster_fixtures import eventually, running
from simulated_sites import DAY, HOUR, Farm, Plant, read_rows, stamp, write_table

START = datetime(2025, 11, 15, 12, tzinfo=UTC)
END = START + 3 * HOUR
FIRST = START - 16 * DAY
SCANS = 19


class Fleet:
    """Three plants, one with no scans; three farms, one with no weather; and two portfolios."""

    def __init__(self, build, folder):
        self.folder, self.config = folder, folder / "pampero.yaml"
        options = ["--plants", 2, "--size", 128, "--scans", SCANS, "--start", stamp(START)]
        command = [build / "pampero-simulate", "--out", folder, *options]
        subprocess.run(list(map(str, command)), check=True, capture_output=True)
        config = yaml.safe_load(self.config.read_text())
        for index, site in enumerate(config["sites"]):
            times = [START + timedelta(minutes=10 * i) for i in range(-6, SCANS)]
            shares = [
                (t, site["capacity_mw"] * (0.3 + (i + index) % 7 / 20)) for i, t in enumerate(times)
            ]
            write_table(folder / f"plant{index}.csv", "time,power", shares)
            site |= {"measurements": f"plant{index}.csv", "horizon": "2h"}

        plant = Plant(FIRST, START)
        plant.write_runs(folder / "sun.csv")
        plant.write_meter(folder / "unseen.csv")
        inputs = {"measurements": "unseen.csv", "weather": "sun.csv", "horizon": "6h"}
        config["sites"].append(Plant.keys | inputs | {"id": "unseen"})
        plants = [site["id"] for site in config["sites"]]

        for seed, delay in enumerate(("0s", "90m", None)):
            farm = Farm(FIRST + HOUR, START + HOUR, seed)
            farm.write_meter(folder / f"farm{seed}.csv")
            farm.write_runs(folder / f"wind{seed}.csv")
            meter = {"path": f"farm{seed}.csv", "delay": "10m"}
            site = Farm.keys | {"id": f"farm{seed}", "measurements": meter, "horizon": "6h"}
            weather = {"weather": {"path": f"wind{seed}.csv", "delay": delay}} if delay else {}
            config["sites"].append(site | weather)
        config["portfolios"] = [
            {"id": "sun", "sites": plants},
            {"id": "all", "sites": [site["id"] for site in config["sites"]]},
        ]
        config["serve"] = {"poll_interval": "1s"}
        self.config.write_text(yaml.safe_dump(config))

        clock = ["--replay-from", stamp(START), "--replay-speed", 900]
        self.arguments = [self.config, *clock, "--replay-until", stamp(END + 2 * HOUR)]


def same(numbers, cells):
    """To the rounding of the file."""
    return [float(cell) for cell in cells if cell != ""] == pytest.approx(numbers, 1e-5, 1e-9)


def agrees(forecast, rows):
    return len(forecast.steps) == len(rows) and all(
        step.valid_time.ToDatetime(UTC) == row["valid"]
        and (forecast.fallback_reason, forecast.notice) == (row["fallback"], row["notice"])
        and same([step.mean, *step.quantiles], [row["mean"], *row["quantiles"]])
        for step, row in zip(forecast.steps, rows, strict=True)
    )


@pytest.fixture(scope="module")
def fleet(build, pampero, messages, tmp_path_factory):
    fleet = Fleet(build, tmp_path_factory.mktemp("fleet"))
    period = ["--from", stamp(START), "--to", stamp(END)]
    pampero("backtest", fleet.config, *period, "--out", fleet.folder / "out")
    fleet.wanted = {}
    for row in read_rows(fleet.folder / "out/forecasts.csv", None):
        row["quantiles"] = [cell for name, cell in row.items() if name.startswith("q0")]
        fleet.wanted.setdefault((row["site"], row["variable"], row["issued"]), []).append(row)
    assert len({site for site, _, _ in fleet.wanted}) == 8
    return fleet


def await_agreement(wanted, forecast_of):
    """A forecast may be made again, so it is the last of each that must agree."""
    differing = set(wanted)

    def all_agree():
        found = {key: forecast_of(*key) for key in wanted}
        differing.clear()
        differing.update(k for k, got in found.items() if not got or not agrees(got, wanted[k]))
        return not differing

    try:
        eventually(all_agree, every=0.5)
    except AssertionError:
        pytest.fail(f"{len(differing)} of {len(wanted)} differ: {sorted(differing)}")


def test_the_services_on_kafka_give_the_backtests_forecasts(fleet, backing, pampero):
    redis = {"PAMPERO_REDIS": backing.environment["PAMPERO_REDIS"], "PATH": ""}
    pampero("fit", fleet.config, "--until", stamp(START), env=redis)
    port = local_cluster.free_port()
    services = local_cluster.services(backing.folder, fleet.arguments, backing.environment, port)
    del services["gateway"], services["verification"]
    with running(*services.values()):
        topics = Topics(backing)

        def last_of(*key):
            if key == next(iter(fleet.wanted)):
                topics.read()
            return (topics.of(*key) or [None])[-1]

        await_agreement(fleet.wanted, last_of)
        assert not topics.dead_letters
        topics.close()


def test_one_process_gives_them_too(fleet, pampero):
    pampero("fit", fleet.config, "--until", stamp(START))
    store = shutil.copy(fleet.folder / "pampero.db", fleet.folder / "state.db")
    port = local_cluster.free_port()
    arguments = [*fleet.arguments, "--store", store, "--listen", f"127.0.0.1:{port}"]
    with running(local_cluster.pampero(fleet.folder, "serve", arguments, {})):
        gateway = Gateway(port)
        power = {key: rows for key, rows in fleet.wanted.items() if key[1] == "power"}

        def archived(site, _, issued):
            lead = power[site, "power", issued][0]["lead"]
            period = {"start_time": issued + lead, "end_time": issued + lead + timedelta(seconds=1)}
            return gateway.GetLeadSeries(site=site, lead=lead, **period).points

        def first_steps_agree():
            return all(
                (points := archived(*key)) and same([points[0].step.mean], [rows[0]["mean"]])
                for key, rows in power.items()
            )

        eventually(first_steps_agree, every=0.5)
