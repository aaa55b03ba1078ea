"""The sun, transposition, tracking, cell temperature, bifacial rows and snow beside pvlib."""

import io
import subprocess

import numpy as np
import pandas as pd
import pvlib
import pytest
from pvlib.bifacial import infinite_sheds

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
    "rear",
    "tracked_rear",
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


@pytest.mark.parametrize("height", [0.6, 1.5])
@pytest.mark.parametrize("answer", ["rear", "tracked_rear"])
def test_the_backs_light_is_that_of_infinite_sheds(day, answer, height):
    for case in day[day.zenith < 80].head(300).itertuples():
        tilt, facing = case.tilt, case.facing
        if answer == "tracked_rear":
            tilt, facing = abs(case.rotation), case.axis + np.copysign(90, case.rotation)
        back = (180 - tilt, facing + 180, case.zenith, case.azimuth)
        dhi = case.fd * case.ghi
        light = infinite_sheds.get_irradiance_poa(
            *back,
            *(case.coverage, height, 1 / case.coverage),
            *(case.ghi, dhi, (case.ghi - dhi) / np.cos(np.radians(case.zenith))),
            albedo=0.3,
            model="haydavies",
            dni_extra=1367 * case.orbital,
            iam=pvlib.iam.martin_ruiz(pvlib.irradiance.aoi(*back)),
        )
        expected = 0.7 * 0.98 * (light["poa_direct"] + 0.96 * light["poa_diffuse"]).item()
        # pvlib sums its view factors over a few rows only.
        assert getattr(case, answer) == pytest.approx(expected, rel=0.02)


@pytest.mark.parametrize(("tilt", "minutes"), [(5, 60), (20, 15), (35, 60), (60, 30)])
def test_snow_covers_and_slides_as_marions(build, tilt, minutes):
    random = np.random.default_rng(tilt)
    times = pd.date_range("2025-01-01", periods=COUNT, freq=f"{minutes}min")
    hours = minutes / 60
    falls = (random.random(COUNT) < 0.02) * random.uniform(1.05, 4, COUNT)
    snowfall_cm = pd.Series(falls * hours, times)
    depth_cm = pd.Series(np.repeat(random.choice([0.5, 5, 20, 40], COUNT // 50), 50), times)
    air = pd.Series(random.uniform(-15, 4, COUNT), times)
    gti = pd.Series(random.uniform(-600, 900, COUNT).clip(0), times)
    # Light falls are left out, since they add up here and do not in pvlib. So are falls on bare
    # ground, which count here once the ground is white.
    snowfall_cm[depth_cm < 1] = 0
    given = pd.DataFrame(
        {
            "hours": hours,
            "water": snowfall_cm / 0.7,
            "depth": depth_cm / 100,
            "air": air,
            "gti": gti,
            "cos_tilt": np.cos(np.radians(tilt)),
        }
    )
    done = subprocess.run(
        [build / "pvlib-probe", "snow"],
        input=given.to_csv(sep=" ", header=False, index=False),
        capture_output=True,
        text=True,
        check=True,
    )
    coverage, loss = np.loadtxt(io.StringIO(done.stdout), unpack=True)
    expected = pvlib.snow.coverage_nrel(snowfall_cm, gti, air, tilt, snow_depth=depth_cm)
    assert expected.between(0.01, 0.99).mean() > 0.1
    np.testing.assert_allclose(coverage, expected, atol=1e-9)
    np.testing.assert_allclose(loss, pvlib.snow.dc_loss_nrel(expected, 3))
