"""Writes small GRIB 2 messages from WMO's templates, without ecCodes."""

import math
import struct
from datetime import timedelta

NCEP, DWD, ECMWF = 7, 78, 98
GFS, HRRR, NBM, IFS, ICON_EU = (NCEP, 96), (NCEP, 83), (NCEP, 104), (ECMWF, 158), (DWD, 2)
SURFACE, ATMOSPHERE, LOW_CLOUD = (1, 0), (10, 0), (214, 0)
SURFACE_TO_TOP = (1, 0, 8)
MEAN, SUM, MAXIMUM = 0, 1, 2
SPHERE = b"\x06" + b"\xff" * 15
SIDE = 5


def height(metres):
    return 103, metres


def section(number, body):
    return struct.pack(">IB", len(body) + 5, number) + body


def signed(value, size):
    return (abs(value) | (value < 0) << (8 * size - 1)).to_bytes(size, "big")


def angles(*degrees):
    return b"".join(signed(round(angle * 1e6), 4) for angle in degrees)


def grid(template, body):
    return section(3, struct.pack(">BIBBH", 0, SIDE * SIDE, 0, 0, template) + body)


def latitude_longitude(north, east, alternate_rows=False):
    """5 by 5 points around a place, 0.25° apart, from the north-west."""
    body = SPHERE + struct.pack(">IIIi", SIDE, SIDE, 0, -1)
    body += angles(north + 0.5, (east - 0.5) % 360) + b"\x30"
    body += angles(north - 0.5, (east + 0.5) % 360, 0.25, 0.25)
    return grid(0, body + bytes([16 * alternate_rows]))


def lambert(north, east, alternate_rows=False):
    """5 by 5 points, 25 km apart, from the south-west, with the winds along the grid."""
    body = SPHERE + struct.pack(">II", SIDE, SIDE)
    body += angles(north - 0.45, (east - 0.45 / math.cos(math.radians(north))) % 360) + b"\x08"
    body += angles(north, east % 360) + struct.pack(">II", 25_000_000, 25_000_000)
    return grid(30, body + bytes([0, 64 + 16 * alternate_rows]) + angles(north, north, -90, 0))


def icosahedral():
    return grid(101, b"\x06\x00\x00\x1a\x01" + bytes(range(16)))


def stamp(time):
    return struct.pack(">H5B", *time.timetuple()[:6])


def message(model, run, on_grid, code, level, values, end, start=None, process=MEAN, spread=False):
    """A field at `end` hours, or over the hours from `start`. `values` are one, or all 25."""
    centre, generator = model
    begin = end if start is None else start
    unit, per_hour = (1, 1) if begin % 1 == end % 1 == 0 else (0, 60)
    template = 8 if start is not None else 2 if spread else 0
    product = struct.pack(">HH5BHB", 0, template, *code, 2, 0, generator, 0, 0)
    product += struct.pack(">BIBBI", unit, round(begin * per_hour), level[0], 0, level[1])
    product += bytes([*level[2:], 255, 255, 255, 255, 255, 255][:6])
    if spread:
        product += b"\x02\x1e"
    if start is not None:
        length = round((end - start) * per_hour)
        product += stamp(run + timedelta(hours=end))
        product += struct.pack(">BI3BIBI", 1, 0, process, 2, unit, length, 255, 0)

    values = values if isinstance(values, list) else [values] * SIDE**2
    least = struct.unpack(">f", struct.pack(">f", min(values)))[0]
    scale = math.ceil(math.log2(max(max(values) - least, 1e-3) / 65_000))
    packed = [max(round((value - least) / 2**scale), 0) for value in values]
    body = section(1, struct.pack(">HH3B", centre, 0, 27, 1, 1) + stamp(run) + b"\x00\x01")
    body += on_grid + section(4, product)
    body += section(
        5, struct.pack(">IHf", len(values), 0, least) + signed(scale, 2) + b"\0\0\x10\0"
    )
    body += section(6, b"\xff") + section(7, struct.pack(f">{len(values)}H", *packed)) + b"7777"
    return b"GRIB\0\0\0\x02" + struct.pack(">Q", len(body) + 16) + body
