import os
import subprocess

import local_cluster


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
