import subprocess

import pytest
import yaml
from chart import CHART
from local_cluster import SERVICES

RULES = CHART / "files/alerts.yaml"
DAY = {'pampero_region_daylight{region="uy"}': "1x600"}
NIGHT = {'pampero_region_daylight{region="uy"}': "0x600"}
NO_SCANS = {'pampero_scan_age_seconds{region="uy"}': "0+60x600"}
LAG = 'pampero_consumer_lag_messages{service="pv"}'
UNREACHED = 'pampero_failures_total{service="gateway",cause="unavailable"}'


def falling_back(service, in_ten):
    return {
        f'pampero_forecasts_total{{service="{service}"}}': "0+10x600",
        f'pampero_fallbacks_total{{service="{service}"}}': f"0+{in_ten}x600",
    }


def alive(**changes):
    series = dict.fromkeys(SERVICES, "0x600") | changes
    return {f'pampero_dead_letters_total{{service="{name}"}}': s for name, s in series.items()}


def redis(used, limit):
    return {"pampero_redis_used_bytes": f"{used}x600", "pampero_redis_limit_bytes": f"{limit}x600"}


def archiving(waiting, taken):
    return {
        'pampero_consumer_lag_messages{service="gateway"}': waiting,
        'pampero_messages_total{service="gateway"}': taken,
    }


# The alert, the minute at which it is asked, the series by the minute, and whether it fires.
CASES = [
    ("StaleScans", 60, NO_SCANS | DAY, True),
    ("StaleScans", 40, NO_SCANS | DAY, False),
    ("StaleScans", 60, NO_SCANS | NIGHT, False),
    ("StaleWeather", 60, {"pampero_weather_age_seconds": "115200+60x600"}, True),
    ("StaleWeather", 60, {"pampero_weather_age_seconds": "86400+60x600"}, False),
    ("ConsumerLag", 40, {LAG: "500+10x600"}, True),
    ("ConsumerLag", 40, {LAG: "3000 900 0x7 " * 10}, False),
    ("DeadLetters", 15, {'pampero_dead_letters_total{service="pv"}': "0x10 1x600"}, True),
    ("DeadLetters", 60, {'pampero_dead_letters_total{service="pv"}': "0x10 1x600"}, False),
    ("LastingFallback", 130, falling_back("pv", 9) | DAY, True),
    ("LastingFallback", 130, falling_back("pv", 9), True),
    ("LastingFallback", 130, falling_back("pv", 1) | DAY, False),
    ("LastingFallback", 130, falling_back("pv", 9) | NIGHT, False),
    ("LastingFallback", 130, falling_back("wind", 9) | NIGHT, True),
    ("PlantInTrouble", 100, {'pampero_notices_total{service="wind"}': "0x30 1x59 2x600"}, True),
    ("PlantInTrouble", 300, {'pampero_notices_total{service="wind"}': "0x30 1x59 2x600"}, False),
    ("SkillBelowReference", 400, {'pampero_skill_ratio{variable="power"}': "-0.1+0x600"}, True),
    ("SkillBelowReference", 400, {'pampero_skill_ratio{variable="power"}': "0.2x600"}, False),
    ("NotReady", 20, {'pampero_ready{instance="a"}': "0x600"}, True),
    ("NotReady", 20, {'pampero_ready{instance="a"}': "0x5 1x600"}, False),
    *[("ServiceGone", 20, alive(**{name: "0x5 stale"}), True) for name in SERVICES],
    ("ServiceGone", 20, alive(pv="0x15 stale _ 0x600"), False),
    ("RedisMemory", 20, redis(900, 1000), True),
    ("RedisMemory", 20, redis(700, 1000), False),
    ("RedisMemory", 20, redis(900, 0), False),
    ("ArchiveDown", 20, {"pampero_archive_up": "1x10 0x600"}, True),
    ("ArchiveDown", 20, {"pampero_archive_up": "1x10 0x2 1x600"}, False),
    ("ArchiveStalled", 30, archiving("0x10 50x600", "0+5x10 50x600"), True),
    ("ArchiveStalled", 30, archiving("50x600", "0+5x600"), False),
    ("ArchiveStalled", 30, archiving("0x600", "50x600"), False),
    ("GatewayCutOff", 40, {UNREACHED: "0x10 1+2x600"}, True),
    ("GatewayCutOff", 30, {UNREACHED: "0x10 1+2x3 7x600"}, False),
]


def unit_test(alert, minute, series, fires):
    firing = f'count(ALERTS{{alertname="Pampero{alert}", alertstate="firing"}})'
    samples = [{"labels": "{}", "value": 1}] if fires else []
    return {
        "name": f"{alert} {series}",
        "interval": "1m",
        "input_series": [{"series": name, "values": text.strip()} for name, text in series.items()],
        "promql_expr_test": [{"expr": firing, "eval_time": f"{minute}m", "exp_samples": samples}],
    }


def test_promtool_passes_the_rules_unit_tests(need, tmp_path):
    tests = {"rule_files": [str(RULES)], "tests": [unit_test(*case) for case in CASES]}
    (tmp_path / "tests.yaml").write_text(yaml.safe_dump(tests))
    subprocess.run([need("promtool"), "test", "rules", tmp_path / "tests.yaml"], check=True)


@pytest.mark.parametrize(
    "rule", yaml.safe_load(RULES.read_text())["groups"][0]["rules"], ids=lambda rule: rule["alert"]
)
def test_each_rule_has_a_runbook_and_is_tested_both_ways(rule):
    assert rule["annotations"]["runbook"]
    assert {fires for alert, _, _, fires in CASES if f"Pampero{alert}" == rule["alert"]} == {
        True,
        False,
    }
