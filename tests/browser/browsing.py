"""Reading and working a page."""

from selenium.webdriver.common.by import By
from selenium.webdriver.support.select import Select

SCRIPT = "<script>window.hit=1</script><img src=x onerror=window.hit=1>"
FORMULA = "=1+2"


def element(browser, selector):
    return browser.find_element(By.CSS_SELECTOR, selector)


def text_of(browser, selector):
    return browser.execute_script("return document.querySelector(arguments[0]).innerText", selector)


def choose(browser, selector, value):
    Select(element(browser, selector)).select_by_value(value)


def charts(browser):
    """The y values of each chart's series, by the chart's label and the series'."""
    return browser.execute_script("""
      const series = (chart) => chart.data.datasets.map((d) => [d.label, d.data.map((p) => p.y)]);
      return Object.fromEntries(Object.values(Chart.instances).map((chart) =>
        [chart.canvas.ariaLabel, Object.fromEntries(series(chart))]));""")


def fits_a_phone(browser):
    metrics = {"width": 375, "height": 700, "deviceScaleFactor": 1, "mobile": False}
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)
    try:
        return browser.execute_async_script("""
          const done = arguments[0];
          setTimeout(() => done(document.documentElement.scrollWidth <= innerWidth), 300);""")
    finally:
        browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})
