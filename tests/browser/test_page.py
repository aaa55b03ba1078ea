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
from selenium.webdriver import ActionChains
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


def open_view(browser, port, **link):
    browser.get(f"http://127.0.0.1:{port}/#{urlencode(link)}")


def open_page(browser, port, site):
    open_view(browser, port, view="site", site=site)
    chosen = "return document.querySelector('.chosen')?.textContent"
    eventually(lambda: browser.execute_script(chosen) == site and text_of(browser, "#map-time"))


def count(browser, selector):
    return browser.execute_script("return document.querySelectorAll(arguments[0]).length", selector)


def listed(browser):
    return browser.execute_script(
        "return [...document.querySelectorAll('#sites a')].map(a => a.text)"
    )


def download(browser, downloads):
    element(browser, "button[value=csv]").click()
    (file,) = eventually(lambda: list(downloads.glob("*.csv")))
    rows = list(csv.DictReader(eventually(file.read_text).splitlines()))
    file.unlink()
    return rows


def map_pixels(browser):
    return browser.execute_script("return document.querySelector('#map canvas').toDataURL()")


def test_the_fan_and_the_scores_follow_the_choice_of_site(browser, live):
    _, port = live
    for site in ("wind-farm-1", "all", "plant-3"):
        open_view(browser, port, view="site", site=site, span="run")

        def shows_the_gateways_numbers(site=site):
            steps = json.loads(fetch(port, "fan", site=site)[1])["latest"]["steps"]
            return charts(browser)[FAN].get("Latest forecast") == [step["mean"] for step in steps]

        eventually(shows_the_gateways_numbers, every=0.3)
        assert charts(browser)[FAN]["Measured"]
        assert charts(browser)[FAN]["95% interval"]
    eventually(lambda: "10 min" in text_of(browser, "#scores"))
    assert fits_a_phone(browser)


def test_the_credit_shows_in_each_view_and_the_scores_fit(browser, live):
    # The scene's weather is not fetched, so it has no credit of its own.
    shows_credit = """
      const credits = document.querySelector('#credits');
      credits.textContent = 'CC BY 4.0';
      return document.querySelector('main').dataset.view === arguments[0] &&
             credits.getBoundingClientRect().height > 0;"""
    for view in ("fleet", "map", "site"):
        open_view(browser, live[1], view=view, site="all")
        eventually(lambda view=view: browser.execute_script(shows_credit, view))
    eventually(lambda: "In 95%" in text_of(browser, "#scores"))
    assert element(browser, "button[value=entsoe]").is_displayed()
    metrics = {"width": 1200, "height": 800, "deviceScaleFactor": 1, "mobile": False}
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)
    try:
        box = element(browser, ".scroll")
        assert box.get_property("scrollWidth") <= box.get_property("clientWidth")
    finally:
        browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})


def test_the_slider_moves_the_clouds_and_the_zone_moves_the_clock(browser, live):
    open_page(browser, live[1], "plant-3")
    assert count(browser, "#map .arrow") > 20
    assert " since the run of 15 Nov 12:" in text_of(browser, ".day")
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
        assert text_of(browser, "#site") == name
        assert {row["site"] for row in download(browser, downloads)} == {cell}
        element(browser, "#to-fleet").click()
        eventually(lambda name=name: name in listed(browser))
        assert browser.execute_script("return window.hit") is None
    status, document = fetch(live[1], "export", site="all", format="entsoe")
    assert status == 200 and "B16" in document and "B19" in document and "<script" not in document


def test_the_keyboard_goes_from_the_fleet_to_a_site_and_back(browser, live):
    open_view(browser, live[1])
    eventually(lambda: len(listed(browser)) == 6)
    assert fits_a_phone(browser)
    ActionChains(browser).send_keys("/", "FARM").perform()
    eventually(lambda: listed(browser) == ["wind-farm-1"])
    ActionChains(browser).send_keys(Keys.ENTER).perform()
    eventually(lambda: text_of(browser, "#site") == "wind-farm-1")
    ActionChains(browser).send_keys(Keys.TAB * 3, Keys.ENTER).perform()
    eventually(lambda: text_of(browser, "#spans [aria-current]") == "Tomorrow")
    assert browser.switch_to.active_element.text == "Tomorrow"
    browser.back()
    browser.back()
    eventually(lambda: element(browser, "#sites").is_displayed())
    assert element(browser, "#search").get_attribute("value") == "FARM"


def test_tomorrows_energy_is_that_of_its_schedule_at_any_level(browser, live, downloads, tmp_path):
    browser.get(f"http://127.0.0.1:{live[1]}/#wind-farm-1")
    eventually(lambda: "Tomorrow, 16 Nov" in text_of(browser, "#days"))
    tomorrow = text_of(browser, ".day + .day")
    assert "95% interval" in tomorrow
    means = [row for row in download(browser, downloads) if row["energy_mwh"]]
    assert means[0]["start"] == "2025-11-16T00:00:00-03:00"
    shown = float(text_of(browser, ".day + .day .energy").split()[0].replace(",", ""))
    assert sum(float(row["energy_mwh"]) for row in means) == pytest.approx(shown, rel=0.01)

    choose(browser, "[name=day]", "date")
    browser.execute_script("arguments[0].value = '2025-11-16'", element(browser, "[name=date]"))
    assert download(browser, downloads) == means

    choose(browser, "[name=level]", "quantile")
    element(browser, "[name=percent]").clear()
    element(browser, "[name=percent]").send_keys("25")
    quartiles = download(browser, downloads)
    assert float(quartiles[0]["power_mw"]) < float(means[0]["power_mw"])

    prices = tmp_path / "prices.csv"
    rows = (f"{row['end']},50,30,110\n" for row in means[:-1])
    prices.write_text("time,day_ahead,surplus,shortfall\n" + "".join(rows))
    choose(browser, "[name=level]", "prices")
    element(browser, "[name=prices]").send_keys(str(prices))
    assert download(browser, downloads)[0] == quartiles[0]
    assert "1 of the 24 periods have no price" in text_of(browser, "#export-notes")


def test_the_map_has_coasts_and_farms_with_scans_or_without(browser, live):
    for region, is_plain in (("", True), ("simulated", False)):
        open_view(browser, live[1], view="map", region=region)
        eventually(lambda is_plain=is_plain: count(browser, "#map.plain .site.wind") == is_plain)
        eventually(lambda: count(browser, "#map .site.pv") == 3)
        assert count(browser, "#map .site.wind") == 1
        assert len(element(browser, "#map .border").get_attribute("d")) > 100
        assert fits_a_phone(browser)
    element(browser, "#map .site.wind").click()
    eventually(lambda: text_of(browser, "#site") == "wind-farm-1")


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
        for path in ("fan", "scores", "sky", "export"):
            assert fetch(port, path, allowed, site="wind-farm-1")[0] == 403

        browser.get(f"http://127.0.0.1:{port}/")
        eventually(lambda: element(browser, "#token").is_displayed())
        assert ["401" in entry["message"] for entry in browser.get_log("browser")] == [True]
        element(browser, "#token").send_keys(TOKEN, Keys.ENTER)
        eventually(lambda: "Fallback 2" in text_of(browser, "#states"))
        assert sorted(listed(browser)) == ["mine", "plant-3"]
        for region in ("simulated", ""):
            sky = json.loads(fetch(port, "sky", allowed, region=region)[1])
            assert [site["name"] for site in sky["sites"]] == ["plant-3"]
        browser.get("about:blank")
