"""Backups, restores and lost servers, by the manual's own commands.

One installation starts on Redis, moves to PostgreSQL, and goes on from test to test.
"""

import os
import shutil
import signal
import subprocess
import uuid
from dataclasses import replace
from datetime import UTC, datetime

import local_cluster
import pytest
from clients import Topics, schema
from cluster_fixtures import POSTGRES_PASSWORD, eventually
from day import FARM, START, STEP, Day
from local_cluster import HOST, http_get
from trial import POWER, Trial

POSTGRES, REDIS, SQLITE = range(3)  # The order of the manual's commands.
COPIES = "pampero.dump", "pampero.rdb", "copy.db"


class Installation(Trial):
    """All the services in one process, which starts quickly."""

    def __init__(self, day, backing, *options):
        super().__init__(day, backing)
        self.environment, self.options, self.process = backing.environment, options, None

    def start(self):
        arguments = [*self.day.arguments, *self.options, "--listen", f"{HOST}:{self.gateway.port}"]
        self.process = local_cluster.pampero(
            self.backing.folder, "all", arguments, self.environment
        )
        return self.process.start()

    def stop(self):
        assert self.process.stop() == 0

    def __enter__(self):
        self.lone_process.start()
        try:
            self.start().wait_until_ready()
            self.connect()
            self.advance()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        if hasattr(self, "expected"):
            self.close()
        for server in filter(None, (self.lone_process, self.process)):
            server.stop(signal.SIGKILL)

    def advance(self, steps=1):
        times = []
        for _ in range(steps):
            times.append(self.step())
            self.check(times[-1])
        return times

    def why_not_ready(self):
        return http_get(self.process.port, "/readyz")[1]

    def stored(self):
        """The scores, and what the archive has of each plant, the farm and a portfolio."""
        period = {"start_time": START - STEP, "end_time": START + 40 * STEP, "lead": STEP}
        sites = [*self.day.plants, FARM, "east"]
        series = [self.gateway.GetLeadSeries(site=site, **period) for site in sites]
        return self.gateway.scores(), series

    def restore_after_later_readings(self, follow, store, put_back):
        follow("Backup", store)
        later = self.advance(2)
        before, published = self.stored(), sum(map(len, self.topics.read().all()))
        self.stop()
        put_back(lambda: follow("Restore", store))
        self.start().wait_until_ready()

        eventually(lambda: self.stored() == before, every=0.2)
        assert "recovering from the topics" in self.process.output()
        self.advance(2)
        assert sum(map(len, self.topics.read().all())) == published + 2 * len(self.day.runs_due())
        for time in later:
            first, *again = self.stream.of(FARM, "power", time)
            assert again in ([], [first])


@pytest.fixture
def follow(manual, need, backing, database):
    """follow(HEADING, STORE) runs that block of docs/operations.md."""
    need("sqlite3")
    variables = {
        "PAMPERO_POSTGRES": database.url,
        "PGPASSWORD": POSTGRES_PASSWORD,
        "PAMPERO_REDIS": backing.environment["PAMPERO_REDIS"],
        "REDIS_DIR": backing.folder,
    }
    exports = "".join(f"export {name}='{value}'\n" for name, value in variables.items())
    return lambda heading, store, **outcome: manual.run(
        exports + manual.blocks("docs/operations.md", heading)[store], **outcome
    )


@pytest.fixture
def refuse_bad_copies(follow, manual):
    """Restores from a copy that is cut short, from an empty one and from none."""

    def attempt(store):
        copy = manual.folder / COPIES[store]
        whole = copy.read_bytes()
        for size in len(whole) // 2, 0:
            copy.write_bytes(whole[:size])
            follow("Restore", store, succeeds=False)
        copy.unlink()
        follow("Restore", store, succeeds=False)
        copy.write_bytes(whole)

    return attempt


@pytest.fixture(scope="module")
def on_redis(day, backing):
    with Installation(day, backing) as installation:
        yield installation


def test_sqlite_is_restored_and_later_readings_come_back(
    build, messages, backing, follow, refuse_bad_copies, tmp_path
):
    own = replace(backing, folder=tmp_path, prefix=f"{uuid.uuid4().hex[:8]}.")
    day = Day(build, tmp_path / "day", steps=5)
    installation = Installation(day, own, "--store", tmp_path / "pampero.db")
    del installation.environment["PAMPERO_REDIS"]

    def put_back(restore):
        before = (tmp_path / "pampero.db").read_bytes()
        refuse_bad_copies(SQLITE)
        assert (tmp_path / "pampero.db").read_bytes() == before
        restore()

    with installation:
        installation.restore_after_later_readings(follow, SQLITE, put_back)


def test_redis_is_restored_and_later_readings_come_back(on_redis, follow, refuse_bad_copies):
    redis = on_redis.backing.redis
    on_redis.backing.redis_cli("config", "set", "repl-diskless-sync-delay", "0")

    def put_back(restore):
        redis.stop()
        refuse_bad_copies(REDIS)
        assert (on_redis.backing.folder / "appendonlydir").is_dir()
        restore()
        redis.start().wait_until_ready()

    on_redis.restore_after_later_readings(follow, REDIS, put_back)


def test_a_full_redis_drops_old_forecasts_and_goes_on(on_redis):
    redis_cli = on_redis.backing.redis_cli
    on_redis.stop()
    old_runs = "for t = 1, 30 do redis.call('zadd', KEYS[1], t, t .. ':' .. ('x'):rep(1e6)) end"
    redis_cli("eval", old_runs, "1", "pampero:v1:series:archive/east/power")
    used = int(redis_cli("info", "memory").split("used_memory:")[1].split()[0])
    redis_cli("config", "set", "maxmemory", str(used - 10_000_000))
    try:
        assert redis_cli("set", "probe", "1").startswith("OOM")
        on_redis.start().wait_until_ready()
        on_redis.advance()
    finally:
        redis_cli("config", "set", "maxmemory", "0")


@pytest.fixture(scope="module")
def installation(on_redis, database):
    """It has moved to PostgreSQL, and was killed on the way."""
    on_redis.before_move = on_redis.stored()
    on_redis.stop()
    on_redis.environment |= database.environment
    mover = on_redis.start()
    eventually(lambda: "to PostgreSQL" in mover.output(), every=0.002)
    mover.stop(signal.SIGKILL)
    on_redis.start().wait_until_ready()
    return on_redis


def test_adding_postgres_moves_everything_there(installation, pampero):
    assert installation.stored() == installation.before_move
    installation.advance()
    environment = os.environ | installation.backing.environment
    refused = pampero("fit", installation.day.config, env=environment, status=2)
    assert "have moved to PostgreSQL" in refused.stderr
    assert POSTGRES_PASSWORD not in installation.process.log.read_text()


def test_redis_holds_nothing_but_pixels_that_expire(installation):
    redis_cli = installation.backing.redis_cli
    installation.advance()
    keys = redis_cli("keys", "*").split("\n")
    lasting = {key.split(":", 3)[3] for key in keys if redis_cli("ttl", key) == "-1"}
    assert lasting == {"live/moved", "frame/simulated"}
    assert not [key for key in keys if "/simulated" not in key and "live/moved" not in key]


def test_the_views_hold_what_the_api_gives(installation, database):
    (time,) = installation.advance()
    (forecast,) = installation.stream.of(FARM, "power", time)
    (plant,) = installation.stream.of(installation.day.plants[0], "power", time)
    for run in forecast, plant:
        where = f"site = '{run.site}' AND variable = 'power' AND issue_time = '{time}'"
        rows = database.rows(f"SELECT * FROM pampero.forecasts WHERE {where} ORDER BY valid_time")
        for step, row in zip(run.steps, rows, strict=True):
            assert datetime.fromisoformat(row["valid_time"]) == step.valid_time.ToDatetime(UTC)
            cells = [row["mean"], *(row[f"q{level:g}"] for level in run.quantile_levels)]
            assert [*map(float, cells)] == pytest.approx([step.mean, *step.quantiles], 1e-6, 1e-30)
    assert plant.quantile_levels

    readings = database.rows(f"SELECT * FROM pampero.readings WHERE site = '{FARM}' ORDER BY time")
    assert len(readings) == 1500 + installation.day.steps_taken
    assert float(readings[0]["power"]) == float(
        installation.day.farm_table.read_text().split("\n")[1].split(",")[1]
    )
    assert readings[0]["ghi"] == ""


def test_the_manuals_queries_run(installation, database, manual):
    day_ahead, errors, scores = (
        query.replace("'north-farm'", f"'{FARM}'").replace("now()", f"'{START}'::timestamptz")
        for query in manual.blocks("docs/archive.md", "Three queries")
    )
    latest = installation.gateway.latest(FARM)
    means = [float(row["mean"]) for row in database.rows(day_ahead)]
    assert means == pytest.approx([step.mean for step in latest.steps], 1e-6)

    pairs, rmse = installation.gateway.scores()[FARM, POWER]
    by_lead = database.rows(errors)
    assert sum(int(row["pairs"]) for row in by_lead) == pairs
    squares = sum(int(row["pairs"]) * float(row["rmse"]) ** 2 for row in by_lead)
    assert (squares / pairs) ** 0.5 == pytest.approx(rmse, 1e-5)
    (month,) = (row for row in database.rows(scores) if row["site"] == FARM)
    assert (int(month["pairs"]), float(month["rmse"])) == (pairs, pytest.approx(rmse))


def test_the_api_reaches_back_for_years(installation):
    past = schema("forecast").Forecast()
    past.CopyFrom(installation.gateway.latest(FARM))
    past.id = "two years ago"
    for stamp in past.issue_time, past.created_time, *(step.valid_time for step in past.steps):
        stamp.seconds -= 730 * 86400
    installation.topics.publish("forecasts.reflectance", FARM, past.SerializeToString())
    known, first = past.created_time.ToDatetime(UTC), past.steps[0].valid_time.ToDatetime(UTC)
    gateway = installation.gateway
    eventually(lambda: gateway.code("GetForecastAt", site=FARM, known_time=known) == "OK")
    assert gateway.GetForecastAt(site=FARM, known_time=known).forecast == past
    series = gateway.GetLeadSeries(
        site=FARM, lead=STEP, start_time=first, end_time=first + 9 * STEP
    )
    assert [point.step for point in series.points] == list(past.steps)
    schedule = gateway.GetSchedule(site=FARM, day=f"{first:%F}", resolution=1.5 * STEP)
    assert any(period.HasField("power_mw") for period in schedule.periods)


@pytest.mark.parametrize("is_lost", [False, True], ids=["emptied", "lost"])
def test_an_emptied_or_lost_redis_changes_nothing(installation, is_lost):
    backing, before = installation.backing, installation.stored()
    if is_lost:
        backing.redis.stop(signal.SIGKILL)
        eventually(lambda: "Redis at" in installation.why_not_ready())
        shutil.rmtree(backing.folder / "appendonlydir")
        (backing.folder / "dump.rdb").unlink(missing_ok=True)
        backing.redis.start().wait_until_ready()
    else:
        backing.redis_cli("flushall")
    assert installation.stored() == before
    installation.advance()


def test_postgres_killed_and_down_for_some_steps_is_waited_out(installation, database):
    times = [installation.step()]
    database.server.stop(signal.SIGKILL)
    times += [installation.step(), installation.step()]
    eventually(lambda: "pampero.wind: PostgreSQL at" in installation.why_not_ready())
    assert http_get(installation.process.port, "/healthz")[0] == 200
    assert installation.gateway.code("GetLatestForecast", site=FARM) == "UNAVAILABLE"
    database.server.start().wait_until_ready()
    installation.catch_up(times)


def test_a_full_postgres_is_waited_out(installation, database):
    """The week's forecasts have outgrown the limit on the size of a file, as they would a disk."""

    def limit_files(size):
        for pid in local_cluster.family(database.server.process.pid):
            command = database.server.as_its_user("prlimit", f"--pid={pid}", f"--fsize={size}:")
            subprocess.run(command, capture_output=True)  # A session may just have ended.

    largest = "SELECT max(pg_relation_size(oid)) FROM pg_class WHERE relname ~ '^forecast_\\d+$'"
    while int(database.rows(largest)[0]["max"]) <= 1 << 20:
        installation.advance()
    limit_files(1 << 20)
    try:
        time = installation.step()
        eventually(lambda: "File too large" in installation.why_not_ready())
    finally:
        limit_files("unlimited")
        limit_files("unlimited")  # For the sessions that began meanwhile.
    installation.check(time)


def test_postgres_is_restored_and_later_readings_come_back(
    installation, database, follow, refuse_bad_copies
):
    database.rows("CREATE TABLE public.prices AS SELECT 42 AS price")  # An analyst's own.

    def put_back(restore):
        before = database.rows("SELECT count(*) FROM pampero.forecasts")
        refuse_bad_copies(POSTGRES)
        assert database.rows("SELECT count(*) FROM pampero.forecasts") == before
        restore()
        installation.backing.redis_cli("flushall")  # As when the pixels have long expired.

    installation.restore_after_later_readings(follow, POSTGRES, put_back)
    assert database.rows("SELECT price FROM public.prices") == [{"price": "42"}]


def test_a_failed_backup_leaves_the_one_before(installation, database, follow, manual):
    follow("Backup", POSTGRES)
    before = (manual.folder / COPIES[POSTGRES]).read_bytes()
    database.server.stop(signal.SIGKILL)
    follow("Backup", POSTGRES, succeeds=False)
    database.server.start().wait_until_ready()
    assert (manual.folder / COPIES[POSTGRES]).read_bytes() == before
    installation.advance()


def test_kafka_may_lose_all_its_data(installation):
    broker, before = installation.backing.broker, installation.stored()
    installation.stop()
    installation.topics.close()
    broker.stop(signal.SIGKILL)
    for path in (broker.log.parent / "kafka").iterdir():
        if path.is_dir():
            shutil.rmtree(path)
        elif path.name.endswith("-checkpoint"):
            path.unlink()
    broker.start().wait_until_ready()
    installation.start().wait_until_ready()
    installation.topics = Topics(installation.backing)

    assert installation.stored() == before
    installation.advance()
    assert sum(map(len, installation.topics.read().all())) == len(installation.day.runs_due())


def test_an_empty_database_in_place_of_the_archive_draws_a_warning(installation, database):
    warning = "this database holds nothing of it"
    assert warning not in installation.process.log.read_text()
    installation.stop()
    database.rows("DROP SCHEMA pampero, pampero_store CASCADE")
    process = installation.start()
    eventually(lambda: warning in process.output())
