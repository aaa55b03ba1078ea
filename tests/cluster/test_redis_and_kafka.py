import os
import subprocess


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
