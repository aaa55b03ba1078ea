import os
import subprocess

import pytest
import yaml
from browsing import FORMULA, SCRIPT
from selenium import webdriver


@pytest.fixture(scope="session")
def scene(build, tmp_path_factory):
    """Three simulated hours of three plants and a wind farm, two of them with awkward names."""
    folder = tmp_path_factory.mktemp("scene")
    options = "--start 2025-11-15T13:00Z --scans 19 --size 256 --plants 3 --meters --wind-farms 1"
    command = [build / "pampero-simulate", "--out", folder, *options.split()]
    subprocess.run(command, check=True, capture_output=True)
    config = yaml.safe_load((folder / "pampero.yaml").read_text())
    names = {"plant-1": SCRIPT, "plant-2": FORMULA}
    for site in config["sites"]:
        site["id"] = names.get(site["id"], site["id"])
    config["portfolios"] = [
        {"id": "all", "sites": [site["id"] for site in config["sites"]]},
        {"id": "mine", "sites": ["plant-3"]},
    ]
    codes = {"sender": "10X-SENDER-----A", "receiver": "10X-RECEIVER---B"}
    config["market"] = codes | {"bidding_zone": "10Y-ZONE-------C"}
    (folder / "pampero.yaml").write_text(yaml.safe_dump(config))
    return folder


@pytest.fixture(scope="session")
def downloads(tmp_path_factory):
    return tmp_path_factory.mktemp("downloads")


@pytest.fixture(scope="session")
def chromium(need, downloads):
    options = webdriver.ChromeOptions()
    options.binary_location = need("chromium")
    quiet = "disable-background-networking disable-component-update disable-sync disable-quic"
    for flag in ["headless", "disable-gpu", "no-first-run", *quiet.split()]:
        options.add_argument(f"--{flag}")
    options.add_argument("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")
    if os.geteuid() == 0:
        options.add_argument("--no-sandbox")
    options.add_experimental_option("prefs", {"download.default_directory": str(downloads)})
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    driver = webdriver.Chrome(options, webdriver.ChromeService(need("chromedriver")))
    driver.execute_cdp_cmd("Emulation.setTimezoneOverride", {"timezoneId": "America/Montevideo"})
    yield driver
    driver.quit()


@pytest.fixture
def browser(chromium):
    """A test fails if it leaves an error in the console."""
    chromium.set_window_size(1300, 1000)
    yield chromium
    errors = [entry for entry in chromium.get_log("browser") if entry["level"] == "SEVERE"]
    chromium.get("about:blank")
    assert not errors
