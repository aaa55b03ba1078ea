"""A short, seeded run of the fuzzer. For a long one: build/fuzz-tables FOLDER_OF_TABLES."""

import gzip
import subprocess

PLAIN = "time,ghi,power\n2020-04-01T12:00:00Z,1.500,-9999\n2020-04-01T11:00+01:00,n/a,2e1\n"
SEEDS = [
    PLAIN.encode(),
    PLAIN.encode("utf-16"),
    gzip.compress(PLAIN.encode(), mtime=0),
    "Título\nFecha;Hora;Energía (kWh)\n25/10/2020;2:00;1.234,5\n;2:00;7\n;24:00;\n".encode(
        "cp1252"
    ),
    b'# Time reference: UT\n# period\t"GHI"\n2020-03-29T01:00/2020-03-29T02:00\t"1,5"\r\n',
    b"Time Zone,-7\nYear,DOY,Hour,Minute,WS80,WD80\n,,,,m/s,deg\n2020,60,1,30,3,NE\n",
    b"init,lead,u10,v10\n1 Apr 2020 1:00 pm UTC,3,1,2\n1585742400,6h,1,2\n",
    b" S\n 36.62 -116.02 1007 m version 1\n 2024 48 2 17 18 0 18.0 50 315 0 6 0 1 1 3 0\n",
    b"time,id,E-Total,unit\n1700000000,a,9,kWh\n1700000000,b,1,MWh\n1700003600,a,12,kWh\n",
    b"von,bis,power\n2025-03-30T01:00Z,2025-03-30T02:00Z,5 kW\n2025-03-30T02:00Z,02:15,1 W\n",
    b"Date,Hour Ending,MW\n2024-10-27,2,1\n2024-10-27,25,2\n2024-10-27,3,3\n",
    b'<sheetData><row r="1"><c t="s"><v>0</v></c><c r="B1" t="inlineStr"><is><t>ghi</t></is></c>'
    b'</row><row><c s="1"><v>45931.5</v></c><c><f>1</f><v>7</v></c></row></sheetData>'
    b'<mergeCell ref="A2:A3"/>\f<si><t>time</t></si>\f<s><numFmt numFmtId="164" '
    b'formatCode="[h]:mm"/><cellXfs><xf/><xf numFmtId="164"/></cellXfs></s>',
]


def test_no_input_crashes_the_reader(build, need, tmp_path):
    fuzzer = need(build / "fuzz-tables")
    for number, seed in enumerate(SEEDS):
        (tmp_path / f"seed{number}").write_bytes(seed)
    limits = ["-seed=1", "-max_total_time=8", "-max_len=400", "-timeout=30", "-detect_leaks=0"]
    done = subprocess.run([fuzzer, *limits, "."], cwd=tmp_path, capture_output=True)
    assert done.returncode == 0, done.stderr[-4000:].decode(errors="replace")
