import contextlib
import csv
import http.client
import json
import shutil
from urllib.parse import urlencode

import local_cluster
import pytest
from browsing import FORMULA, SCRIPT, charts, choose, element, fits_a_phone, text_of
from cluster_fixtures import eventually
from selenium.webdriver.common.keys import Keys

TOKEN = "a-token-for-one-portfolio"
FAN = "The forecast and the measurements"


@contextlib.contextmanager
def serving(folder, config, start, end, **environment):
    """Replay from `start` to `end`, and yield the page's port."""
    port = local_cluster.free_port()
    environment |= {"PAMPERO_WEB_LISTEN": f"127.0.0.1:{port}", "PAMPERO_POLL_INTERVAL": "1s"}
    clock = ["--replay-from", f"2025-11-15T{start}Z", "--replay-until", f"2025-11-15T{end}Z"]
    arguments = [config, "--listen", "127.0.0.1:0", *clock, "--replay-speed", 1200]
    with local_cluster.running(local_cluster.pampero(folder, "serve", arguments, environment)):
        yield port


def fetch(port, path, headers=None, **query):
    connection = http.client.HTTPConnection("127.0.0.1", port, timeout=60)
    with contextlib.closing(connection):
        connection.request("GET", f"/api/{path}?{urlencode(query)}", headers=headers or {})
        response = connection.getresponse()
        return response.status, response.read().decode(errors="replace")


@pytest.fixture(scope="module")
def live(scene, tmp_path_factory):
    """A replay that has reached 16:00, whose last scan is held back in its folder."""
    folder = tmp_path_factory.mktemp("live") / "scene"
    shutil.copytree(scene, folder)
    max((folder / "images").iterdir()).rename(folder / "held-back")
    with serving(folder, folder / "pampero.yaml", "14:00", "16:00") as port:
        eventually(
            lambda: '"slot":"2025-11-15T15:50' in fetch(port, "sky", region="simulated")[1],
            every=0.5,
        )
        latest = '"issueTime":"2025-11-15T15:50'
        eventually(lambda: latest in fetch(port, "fan", site="plant-3")[1], every=0.5)
        yield folder, port


def open_page(browser, port, site):
    browser.get(f"http://127.0.0.1:{port}/")
    eventually(lambda: text_of(browser, "#map-time"))
    choose(browser, "#site", site)
    eventually(
        lambda: (
            browser.execute_script("return document.querySelector('.chosen')?.textContent") == site
        )
    )


def map_pixels(browser):
    return browser.execute_script("return document.querySelector('#map canvas').toDataURL()")


def test_the_fan_and_the_scores_follow_the_choice_of_site(browser, live):
    _, port = live
    open_page(browser, port, "plant-3")
    for site in ("wind-farm-1", "all", "plant-3"):
        choose(browser, "#site", site)

        def shows_the_gateways_numbers(site=site):
            steps = json.loads(fetch(port, "fan", site=site)[1])["latest"]["steps"]
            return charts(browser)[FAN].get("Latest forecast") == [step["mean"] for step in steps]

        eventually(shows_the_gateways_numbers, every=0.3)
        assert charts(browser)[FAN]["Measured"]
        assert charts(browser)[FAN]["95% interval"]
    eventually(lambda: "10 min" in text_of(browser, "#scores"))
    assert fits_a_phone(browser)


def test_the_slider_moves_the_clouds_and_the_zone_moves_the_clock(browser, live):
    open_page(browser, live[1], "plant-3")
    assert browser.execute_script("return document.querySelectorAll('#map .arrow').length") > 20
    scan = map_pixels(browser)
    element(browser, "#lead").send_keys(Keys.ARROW_RIGHT * 3)
    assert "forecast +30 min" in text_of(browser, "#map-time")
    assert map_pixels(browser) != scan
    assert "13:00" in text_of(browser, "#clock")
    choose(browser, "#zone", "UTC")
    eventually(lambda: "16:00 UTC" in text_of(browser, "#clock"))


def test_names_stay_text_in_the_page_and_its_exports(browser, live, downloads):
    for name, cell in ((SCRIPT, SCRIPT), (FORMULA, "'" + FORMULA)):
        open_page(browser, live[1], name)
        assert name in text_of(browser, "#sites")
        element(browser, "button[value=csv]").click()
        (file,) = eventually(lambda: list(downloads.glob("*.csv")))
        assert {row["site"] for row in csv.DictReader(file.read_text().splitlines())} == {cell}
        file.unlink()
        assert browser.execute_script("return window.hit") is None
    status, document = fetch(live[1], "export", site="all", format="entsoe")
    assert status == 200 and "B16" in document and "B19" in document and "<script" not in document


def test_a_new_scan_appears_without_a_reload(browser, live, scene):
    folder, port = live
    open_page(browser, port, "plant-3")
    browser.execute_script("window.notReloaded = true")
    assert "scan of 15 Nov 12:50" in text_of(browser, "#basis")
    (folder / "held-back").rename(folder / "images" / max((scene / "images").iterdir()).name)
    eventually(lambda: "scan of 15 Nov 13:00" in text_of(browser, "#basis"))
    eventually(lambda: text_of(browser, "#map-time") == "13:00, the scan")
    assert browser.execute_script("return window.notReloaded")


def test_another_web_site_cannot_read_it_and_bad_queries_are_explained(live):
    port = live[1]
    assert fetch(port, "overview", {"Host": "attacker.example"})[0] == 403
    assert fetch(port, "fan", site="nobody")[0] == 404
    status, text = fetch(port, "export", site="all", timezone="UTC")
    assert status == 400 and 'the nearest known key is "time_zone"' in text


def test_a_token_opens_only_its_own_sites_and_missing_scans_are_shown(browser, scene, tmp_path):
    tokens = tmp_path / "tokens.yaml"
    tokens.write_text(f"tokens: [{{name: trader, token: {TOKEN}, read: [mine]}}]")
    with serving(
        tmp_path, scene / "pampero.yaml", "16:00", "17:30", PAMPERO_TOKENS_FILE=tokens
    ) as port:
        allowed = {"Authorization": f"Bearer {TOKEN}"}
        for path in ("pulse", "overview", "fan", "scores", "sky", "map", "export"):
            assert fetch(port, path, site="plant-3", region="simulated")[0] == 401
        for path in ("fan", "scores", "export"):
            assert fetch(port, path, allowed, site="wind-farm-1")[0] == 403

        browser.get(f"http://127.0.0.1:{port}/")
        eventually(lambda: element(browser, "#token").is_displayed())
        assert ["401" in entry["message"] for entry in browser.get_log("browser")] == [True]
        element(browser, "#token").send_keys(TOKEN, Keys.ENTER)
        eventually(lambda: "Fallback: mine, plant-3" in text_of(browser, "#notices"))
        assert text_of(browser, "#site").split() == ["mine", "plant-3"]
        sky = json.loads(fetch(port, "sky", allowed, region="simulated")[1])
        assert [site["name"] for site in sky["sites"]] == ["plant-3"]
        browser.get("about:blank")
