"""What `forecast` makes of simulated scans: its pictures, and every kind of bad input."""

import re
import shutil
import struct
import subprocess
from datetime import datetime, timedelta

import netCDF4
import numpy as np
import pandas as pd
import pytest

PLANTS = 12


class Scene:
    """A folder of simulated scans of Uruguay at 1 km, with its configuration."""

    def __init__(self, folder, build, pampero):
        self.folder, self.build, self.pampero = folder, build, pampero
        self.config, self.images, self.out = (folder / n for n in ("pampero.yaml", "images", "out"))

    def simulate(self, start, scans, *options, size=500, band=1):
        command = [self.build / "pampero-simulate", "--out", self.folder, "--scans", scans]
        command += ["--start", f"2025-11-15T{start}Z", "--size", size, "--band", band, *options]
        subprocess.run(list(map(str, command)), check=True, capture_output=True)
        return self

    def scan(self, slot):
        return next(self.images.glob(f"*_s2025319{slot.replace(':', '')}*"))

    def edit(self, old, new):
        self.config.write_text(self.config.read_text().replace(old, new))

    def forecast(self, *options, maps=False):
        """The power rows, once every row is seen to be a number."""
        options += () if maps else ("--no-maps",)
        self.log = self.pampero("forecast", self.config, "--out", self.out, *options).stderr
        rows = pd.read_csv(self.out / "forecasts.csv", dtype={"fallback": str})
        assert np.isfinite(rows["mean"]).all()
        assert not re.search(r",-?(nan|inf)\b", (self.out / "forecasts.csv").read_text())
        self.ghi = rows[rows.variable == "ghi"]
        power = rows[rows.variable == "power"].reset_index(drop=True)
        assert power.site.nunique() >= PLANTS
        return power


@pytest.fixture
def scene(tmp_path, build, pampero):
    return Scene(tmp_path, build, pampero)


def first_steps(rows):
    return rows[rows.valid_time == rows.valid_time.min()]


def issued(rows):
    (time,) = rows.issue_time.unique()
    return time[11:16]


def assert_flagged(rows, words):
    assert rows.fallback.fillna("").str.contains(words).all(), rows.fallback.unique()


def assert_moving(rows):
    assert not rows.fallback.fillna("").str.contains("not moved|climatology").any()


def test_the_maps_are_cf_and_agree_with_the_plants_forecasts(scene):
    scene.simulate("14:00", 4).forecast(maps=True)
    png = (scene.out / "simulated-scan.png").read_bytes()
    assert png[1:4] == b"PNG" and max(struct.unpack(">II", png[16:24])) > 1000

    with netCDF4.Dataset(scene.out / "simulated-ghi.nc") as maps:
        ghi = maps["ghi"]
        assert ghi.standard_name == "surface_downwelling_shortwave_flux_in_air"
        assert maps[ghi.grid_mapping].grid_mapping_name == "geostationary"
        times = netCDF4.num2date(maps["time"][:], maps["time"].units)
        assert list(times) == [
            datetime(2025, 11, 15, 14, 30) + timedelta(minutes=10 * i) for i in range(25)
        ]
        distance = np.hypot(maps["latitude"][:] + 32.3871, maps["longitude"][:] + 58.1328)
        row, column = np.unravel_index(distance.argmin(), distance.shape)
        mapped = ghi[1:7, row, column].mean()
    assert mapped == pytest.approx(
        scene.ghi[scene.ghi.site == "Raditon"]["mean"][:6].mean(), rel=0.15
    )


def test_a_regions_id_cannot_take_its_picture_out_of_the_folder(scene):
    scene.simulate("14:00", 2).edit(": simulated\n", ": ../up\n")
    scene.forecast()
    assert [p.parent for p in scene.folder.rglob("*.png")] == [scene.out]


def test_bad_files_are_named_and_change_nothing(scene):
    clean = scene.simulate("14:00", 3).forecast()
    scene.simulate("14:30", 1).simulate("14:40", 1, band=13)
    cut = scene.scan("14:30")
    cut.write_bytes(cut.read_bytes()[:100_000])
    (scene.images / "index.html").write_text("<html>")
    with netCDF4.Dataset(scene.images / "absurd.nc", "w") as absurd:
        sides = [absurd.createDimension(name, 10**9) for name in "yx"]
        image = absurd.createVariable("red", "i2", sides, chunksizes=(10, 10))
        image.setncatts({"standard_name": "toa_bidirectional_reflectance", "units": "%"})
        image.start_time = "2025-11-15 14:50:00"

    pd.testing.assert_frame_equal(scene.forecast(), clean)
    for warning in (
        f"{cut.name}: truncated to 100000 of",
        f"{scene.scan('14:40').name}: ABI band 13 is infrared",
        "index.html: not a NetCDF-4 file",
        'absurd.nc: "red" declares 1000000000 x 1000000000 pixels',
    ):
        assert warning in scene.log


def test_a_newest_scan_that_is_damaged_inside_gives_way_to_the_one_before(scene):
    damaged = scene.simulate("14:00", 4).scan("14:30")
    whole = damaged.read_bytes()
    damaged.write_bytes(whole[:-90_000] + bytes(500) + whole[-89_500:])
    assert issued(scene.forecast()) == "14:20"
    assert f"{damaged.name}: " in scene.log


def test_a_folder_with_no_usable_scan_is_an_error(scene, pampero):
    scene.simulate("14:00", 1, band=13)
    assert (
        "no usable scan" in pampero("forecast", scene.config, "--out", scene.out, status=2).stderr
    )


def test_duplicates_and_the_order_of_names_change_nothing(scene):
    clean = scene.simulate("14:00", 3).forecast()
    shutil.copy(scene.scan("14:20"), scene.images / "copy.nc")
    scene.scan("14:00").rename(scene.images / "z.nc")
    scene.scan("14:10").rename(scene.images / "a.nc")
    pd.testing.assert_frame_equal(scene.forecast(), clean)


@pytest.mark.parametrize("method", ["auto", "farneback-blend"])
def test_a_missing_scan_stretches_the_interval(scene, method):
    scene.simulate("14:00", 2, "--every", "20m", "--east-kmh", -60, "--north-kmh", 0)
    scene.edit("horizon: 4h", "horizon: 20m")
    assert_moving(scene.forecast("--method", method, maps=True))
    with netCDF4.Dataset(scene.out / "simulated-ghi.nc") as maps:
        now, later = (maps["ghi"][step].astype(float) for step in (0, 2))
    shift = min(range(-45, 46), key=lambda n: (np.roll(now, n, axis=1) - later)[:, 50:-50].std())
    assert shift == pytest.approx(-20 / 1.11, abs=3)  # 20 km westward, in pixels of 1.11 km.


def test_a_gap_past_the_limit_falls_back_and_says_so(scene):
    power = scene.simulate("14:00", 2, "--every", "1h").forecast()
    assert_flagged(power, "not moved")
    assert (first_steps(power)["mean"] > 0).all()
    assert "fallback" in scene.log


def test_scans_that_stop_give_a_flagged_forecast(scene):
    power = scene.simulate("14:00", 3).forecast("--at", "2025-11-15T17:00Z")
    assert issued(power) == "17:00"
    assert_flagged(power, "no scan has come")
    assert (first_steps(power)["mean"] > 0).all()


def test_motion_is_not_taken_across_a_change_of_grid_and_resumes_after_it(scene):
    scene.simulate("14:00", 2).simulate("14:20", 2, size=560)
    assert_flagged(scene.forecast("--at", "2025-11-15T14:20Z"), "not moved")
    assert_moving(scene.forecast())


def test_motion_is_not_taken_between_satellites_at_two_longitudes(scene):
    scene.simulate("14:00", 2).simulate("14:20", 1, "--satellite", 18)
    assert_flagged(scene.forecast(), "not moved|climatology")


def test_a_hand_over_on_the_same_grid_keeps_forecasting(scene):
    scene.simulate("14:00", 2, "--satellite", 16).simulate("14:20", 2)
    power = scene.forecast()
    assert issued(power) == "14:30"
    assert_moving(power)


@pytest.mark.parametrize("method", ["auto", "farneback-blend", "block-matching", "persistence"])
def test_a_cloudless_scene_stays_clear(scene, method):
    scene.simulate("14:00", 4, "--cover", 0).forecast("--method", method)
    assert first_steps(scene.ghi)["mean"].between(900, 1150).all()
    assert scene.ghi["mean"].min() > 650


def test_an_overcast_scene_is_dim_but_not_dark(scene):
    scene.simulate("14:00", 3, "--cover", 1).forecast()
    assert first_steps(scene.ghi)["mean"].between(20, 300).all()


def test_night_is_zero_and_the_morning_after_is_flagged_climatology(scene):
    power = scene.simulate("07:00", 3).forecast(maps=True)
    assert_flagged(power, "climatology")
    assert (power[power.valid_time < "2025-11-15T08:30"]["mean"] == 0).all()
    assert (power[power.valid_time > "2025-11-15T10:30"]["mean"] > 0).all()
    assert sorted(p.name for p in scene.out.iterdir()) == ["forecasts.csv", "simulated-scan.png"]


@pytest.mark.parametrize("start", ["08:50", "09:10", "09:40"])
def test_a_clear_dawn_is_not_taken_for_cloud(scene, start):
    scene.simulate(start, 3, "--cover", 0).forecast()
    at_noon_utc = scene.ghi[scene.ghi.valid_time == "2025-11-15T12:00:00Z"]
    assert at_noon_utc["mean"].between(330, 750).all()


def test_an_overcast_dawn_is_not_taken_for_a_clear_one(scene):
    power = scene.simulate("08:50", 3, "--cover", 1).forecast()
    unflagged = scene.ghi[scene.ghi.fallback.isna()]
    assert (unflagged[unflagged.valid_time == "2025-11-15T11:00:00Z"]["mean"] < 250).all()
    assert (power[power.valid_time > "2025-11-15T10:30"]["mean"] > 0).all()


def test_dusk_fades_to_zero(scene):
    power = scene.simulate("21:20", 3).forecast()
    assert (first_steps(scene.ghi)["mean"] > 0).all()
    assert (power[power.valid_time > "2025-11-15T23:00"]["mean"] == 0).all()


@pytest.mark.parametrize("longitude", [-45, 20], ids=["beside it", "behind the limb"])
def test_a_plant_outside_the_image_is_flagged(scene, longitude):
    site = f"- {{id: far, kind: pv, region: simulated, latitude: -20, longitude: {longitude}"
    scene.simulate("14:00", 3).edit("sites:\n", f"sites:\n{site}, capacity_mw: 10}}\n")
    power = scene.forecast()
    far = power[power.site == "far"]
    assert_flagged(far, "outside")
    assert far["mean"].iloc[0] > 0
    assert_moving(power[power.site != "far"])
