import os
import subprocess

import local_cluster
from cluster_fixtures import POSTGRES_PASSWORD


def run_contract(program, suite, **environment):
    command = [program, f"--gtest_filter=*{suite}*"]
    done = subprocess.run(command, env=os.environ | environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_kafka_keeps_the_contract_of_a_bus(build, broker):
    assert "/Kafka" in run_contract(
        build / "tests/bus", "BusContract", PAMPERO_TEST_KAFKA=broker.address
    )


def test_redis_keeps_the_contract_of_a_store(build, backing):
    assert "/Redis" in run_contract(
        build / "tests/store", "StoreContract", PAMPERO_TEST_REDIS=backing.redis.address
    )


def test_postgres_keeps_the_contract_of_a_store(build, database):
    login = {"PAMPERO_TEST_POSTGRES": database.url, "PGPASSWORD": POSTGRES_PASSWORD}
    assert "/Postgres" in run_contract(build / "tests/store", "StoreContract", **login)


def test_postgres_and_redis_keep_the_contract_of_an_archive(build, backing, database):
    servers = {
        "PAMPERO_TEST_REDIS": f"{backing.redis.address}/1",
        "PAMPERO_TEST_POSTGRES": database.url,
        "PGPASSWORD": POSTGRES_PASSWORD,
    }
    report = run_contract(build / "tests/archive", "ArchiveContract", **servers)
    assert all(f"/{kind}" in report for kind in ("Sqlite", "Redis", "Postgres"))
    assert "/Postgres" in run_contract(build / "tests/archive", "InPostgres", **servers)


def test_a_newer_layout_of_redis_is_refused(pampero, backing, day):
    backing.redis_cli("-n", "2", "set", "pampero:v2:value:live/generation", "x")
    environment = os.environ | {"PAMPERO_REDIS": f"{backing.redis.address}/2"}
    refused = pampero(
        "serve",
        day.config,
        "--metrics-listen",
        "127.0.0.1:0",
        status=2,
        env=backing.environment | environment,
    )
    assert "layout 2, and this release reads up to 1" in refused.stderr


def test_a_failed_login_to_postgres_names_the_cause_and_no_password(pampero, database, day):
    def complaint(url):
        environment = {"PAMPERO_POSTGRES": url, "PAMPERO_POSTGRES_PASSWORD": "not-the-secret"}
        said = pampero("fit", day.config, env=os.environ | environment, status=1).stderr
        (day.folder / "pampero.db").unlink()
        assert f"PostgreSQL at {database.server.address}" in said
        assert "not-the-secret" not in said
        return said

    assert "password authentication failed" in complaint(database.url)
    assert "no encryption" in complaint(f"{database.server.url}?sslmode=disable")


def test_fit_stores_its_models_in_the_redis_that_the_environment_names(pampero, backing, day):
    day.step()
    pampero("fit", day.config, env=os.environ | {"PAMPERO_REDIS": backing.redis.address})
    assert "farm" in backing.redis_cli("keys", "pampero:*model*")
    assert not list(day.folder.glob("*.db"))


def test_services_that_start_together_on_new_topics_miss_none(backing, day):
    for attempt in range(3):
        environment = backing.environment | {"PAMPERO_KAFKA_PREFIX": f"{backing.prefix}{attempt}."}
        folder, port = backing.folder / str(attempt), local_cluster.free_port()
        services = local_cluster.services(folder, day.arguments, environment, port).values()
        with local_cluster.running(*services):
            assert not [one.name for one in services if "topic not available" in one.output()]
