"""The sun, transposition, tracking and cell temperature beside pvlib, all over the globe."""

import io
import subprocess

import numpy as np
import pandas as pd
import pvlib
import pytest

COUNT = 3000
ANSWERS = [
    "zenith",
    "azimuth",
    "orbital",
    "air_mass",
    "ghi",
    "gti",
    "rotation",
    "tracked",
    "cell",
    "glass",
]


@pytest.fixture(scope="module")
def cases(build):
    random = np.random.default_rng(1)
    ranges = {
        "latitude": (-89, 89),
        "longitude": (-180, 180),
        "tilt": (0, 90),
        "facing": (0, 360),
        "axis": (0, 360),
        "max_angle": (30, 90),
        "coverage": (0.2, 0.8),
    }
    given = pd.DataFrame({"seconds": random.integers(-631_152_000, 4_102_444_800, COUNT)})
    for name, (low, high) in ranges.items():
        given[name] = random.uniform(low, high, COUNT)
    given["backtracking"] = random.integers(0, 2, COUNT)
    for name, low, high in (("air", -20, 45), ("wind", 0, 15), ("kt", 0.05, 0.85), ("fd", 0.1, 1)):
        given[name] = random.uniform(low, high, COUNT)
    text = given.to_csv(sep=" ", header=False, index=False)
    done = subprocess.run(
        build / "pvlib-probe", input=text, capture_output=True, text=True, check=True
    )
    answers = pd.read_csv(io.StringIO(done.stdout), sep=" ", names=ANSWERS)
    assert len(answers) == COUNT
    return given.join(answers)


@pytest.fixture(scope="module")
def day(cases):
    return cases[cases.zenith < 89]


def test_the_sun_is_within_two_hundredths_of_a_degree_from_1950_to_2100(cases):
    times = pd.DatetimeIndex(pd.to_datetime(cases.seconds, unit="s", utc=True))
    spa = pvlib.solarposition.spa_python(
        times, cases.latitude.values, cases.longitude.values, delta_t=None
    )
    apart = pvlib.irradiance.aoi(
        spa.zenith.values, spa.azimuth.values, cases.zenith.values, cases.azimuth.values
    )
    assert apart.max() < 0.02
    distance = pvlib.solarposition.nrel_earthsun_distance(times)
    np.testing.assert_allclose(cases.orbital, distance**-2, rtol=3e-4)


def test_air_mass(day):
    expected = pvlib.atmosphere.get_relative_airmass(day.zenith, "kastenyoung1989")
    np.testing.assert_allclose(day.air_mass, expected, rtol=1e-6)


def test_hdkr_is_reindl(day):
    dhi = day.fd * day.ghi
    dni = (day.ghi - dhi) / np.cos(np.radians(day.zenith))
    expected = pvlib.irradiance.get_total_irradiance(
        *(day.tilt, day.facing, day.zenith, day.azimuth, dni, day.ghi, dhi),
        dni_extra=1367 * day.orbital,
        albedo=0.2,
        model="reindl",
    )
    np.testing.assert_allclose(day.gti, expected.poa_global, rtol=1e-6)


def test_trackers_turn_and_backtrack(day):
    for case in day.head(400).itertuples():
        expected = pvlib.tracking.singleaxis(
            case.zenith,
            case.azimuth,
            axis_azimuth=case.axis,
            max_angle=case.max_angle,
            backtrack=bool(case.backtracking),
            gcr=case.coverage,
        )
        assert case.rotation == pytest.approx(expected["tracker_theta"][0], abs=1e-6)
        assert case.tracked == pytest.approx(np.cos(np.radians(expected["aoi"][0])), abs=1e-6)


def test_cell_temperature_is_faimans(day):
    np.testing.assert_allclose(day.cell, pvlib.temperature.faiman(day.gti, day.air, day.wind))


def test_the_glass_is_martin_and_ruizs(day):
    incidence = pvlib.irradiance.aoi(day.tilt, day.facing, day.zenith, day.azimuth)
    np.testing.assert_allclose(day.glass, pvlib.iam.martin_ruiz(incidence), atol=1e-9)
