#!/usr/bin/env python3
"""Score pysteps' extrapolation beside Pampero's methods, on the same scans, sites and times.

    pip install pysteps opencv-python-headless pyproj netCDF4 pvlib
    tests/peers/compare_pysteps.py IMAGES SITES.csv --from 2020-04-01T12:30Z --to 2020-04-01T17:10Z

IMAGES holds satpy-style CF scans, 10 minutes apart, and SITES.csv is a table of sites. The truth is
the planetary reflectance of the later scans in each site's pixel, worked out here with pyproj and
pvlib. Times are CPU seconds for one run to 4 hours: for pysteps, motion and extrapolation of whole
images; for Pampero, the whole backtest, from reading the files to scoring the forecasts.
"""

import argparse
import json
import resource
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
import pandas as pd
import pvlib
import pyproj
import pysteps

STEP = pd.Timedelta(minutes=10)
STEPS = 24
LEADS = (1, 3, 6, 12, 18, 24)
METHODS = ("persistence", "block-matching", "farneback-blend", "auto")

Array = Any
# The forecast at each site, by issue time and steps ahead.
Forecasts = dict[tuple[pd.Timestamp, int], Array]


def reflectance_variable(scan: Any) -> Any:
    return scan.get_variables_by_attributes(standard_name="toa_bidirectional_reflectance")[0]


def navigate(file: Path, sites: Any) -> tuple[Array, tuple[Array, Array]]:
    """The upward unit vector at each pixel, and the rows and columns of the sites."""
    with netCDF4.Dataset(file) as scan:
        mapping = scan[reflectance_variable(scan).grid_mapping]
        project = pyproj.Proj(pyproj.CRS.from_cf(mapping.__dict__))
        x, y = np.asarray(scan["x"][:]), np.asarray(scan["y"][:])
    longitude, latitude = np.radians(project(*np.meshgrid(x, y), inverse=True))
    across = np.cos(latitude)
    up = np.stack([across * np.cos(longitude), across * np.sin(longitude), np.sin(latitude)], -1)
    site_x, site_y = project(sites.longitude.to_numpy(), sites.latitude.to_numpy())
    return up, (abs(y - site_y[:, None]).argmin(1), abs(x - site_x[:, None]).argmin(1))


def read_scan(file: Path, up: Array) -> tuple[pd.Timestamp, Array]:
    with netCDF4.Dataset(file) as scan:
        variable = reflectance_variable(scan)
        taken = pd.Timestamp(variable.start_time, tz="UTC")
        factor = variable[:].filled(np.nan) / 100
    # At 0° N 0° E, up, east and north are the Earth's own x, y and z.
    sun = pvlib.solarposition.get_solarposition(taken, 0, 0).iloc[0]
    zenith, azimuth = np.radians([sun.zenith, sun.azimuth])
    towards = [np.cos(zenith), np.sin(zenith) * np.sin(azimuth), np.sin(zenith) * np.cos(azimuth)]
    return taken.round(STEP), factor / np.maximum(up @ towards, 0.1)


def run_pysteps(
    scans: dict[pd.Timestamp, Array], pixels: tuple[Array, Array], issues: list[pd.Timestamp]
) -> tuple[Forecasts, float]:
    """Lucas-Kanade on the last three scans, then semi-Lagrangian extrapolation: its defaults."""
    forecasts: Forecasts = {}
    started = time.process_time()
    for issue in issues:
        recent = np.stack([scans[issue - back * STEP] for back in (2, 1, 0)])
        velocity = pysteps.motion.get_method("lucaskanade")(recent)
        images = pysteps.nowcasts.get_method("extrapolation")(recent[-1], velocity, STEPS)
        for lead in LEADS:
            moved = images[lead - 1][pixels]
            # pysteps leaves inflow missing; persistence stands in, so that the pairs are the same.
            forecasts[issue, lead] = np.where(np.isnan(moved), recent[-1][pixels], moved)
    return forecasts, (time.process_time() - started) / len(issues)


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def run_pampero(args: argparse.Namespace, method: str, sites: Any) -> tuple[Forecasts, float]:
    region = {"id": sites.region[0], "images": str(args.images.resolve()), "horizon": "4h"}
    with tempfile.TemporaryDirectory() as scratch:
        config = Path(scratch, "pampero.yaml")
        config.write_text(json.dumps({"regions": [region], "sites": str(args.sites.resolve())}))
        command = [args.pampero, "backtest", config, "--from", args.start, "--to", args.end]
        started = children_seconds()
        subprocess.run(
            [*command, "--method", method, "--out", scratch], check=True, stdout=subprocess.DEVNULL
        )
        seconds = children_seconds() - started
        columns = ["site", "variable", "issue_time", "valid_time", "mean"]
        rows = pd.read_csv(Path(scratch, "forecasts.csv"), usecols=columns)
    rows = rows[rows.variable == "reflectance"]
    forecasts: Forecasts = {}
    for (issued, valid), group in rows.groupby(["issue_time", "valid_time"]):
        issue = pd.Timestamp(issued)
        lead = (pd.Timestamp(valid) - issue) // STEP
        forecasts[issue, lead] = group.set_index("site")["mean"][sites.id].to_numpy()
    return forecasts, seconds / rows.issue_time.nunique()


def print_row(name: str, forecasts: Forecasts, truths: Forecasts, seconds: float) -> None:
    cells = []
    for lead in LEADS:
        errors = [forecasts[key] - truth for key, truth in truths.items() if key[1] == lead]
        cells.append(f"{np.sqrt(np.nanmean(np.square(errors))):.4f}" if errors else "")
    print(f"| {name} | {' | '.join(cells)} | {seconds:.2f} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("images", type=Path)
    parser.add_argument("sites", type=Path)
    parser.add_argument("--from", dest="start", required=True)
    parser.add_argument("--to", dest="end", required=True, help="no pair is valid at or after this")
    parser.add_argument("--every", type=int, default=1, help="score only every Nth issue time")
    parser.add_argument("--pampero", default="build/pampero")
    args = parser.parse_args()

    sites = pd.read_csv(args.sites, dtype={"id": str, "region": str})
    files = sorted(args.images.glob("*.nc"))
    up, pixels = navigate(files[0], sites)
    end = pd.Timestamp(args.end)
    scans = dict(read_scan(file, up) for file in files)
    issues = [
        issue
        for issue in pd.date_range(args.start, end - 2 * STEP, freq=STEP)
        if all(issue - back * STEP in scans for back in range(3))
    ][:: args.every]
    truths = {
        (issue, lead): scans[valid][pixels]
        for issue in issues
        for lead in LEADS
        if (valid := issue + lead * STEP) in scans and valid < end
    }

    print(f"| RMSE | {' | '.join(f'{10 * lead} min' for lead in LEADS)} | CPU s a run |")
    print("| --- " * (len(LEADS) + 2) + "|")
    forecasts, seconds = run_pysteps(scans, pixels, issues)
    print_row("pysteps extrapolation", forecasts, truths, seconds)
    for method in METHODS:
        forecasts, seconds = run_pampero(args, method, sites)
        print_row(f"`{method}`", forecasts, truths, seconds)


if __name__ == "__main__":
    main()
