"""Workbooks that openpyxl and LibreOffice wrote, and ones made to exhaust the reader."""

import resource
import subprocess
import zipfile
from datetime import date, datetime, time

import openpyxl
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

PLAIN = "time,power\n2025-10-01T01:00:00Z,1.125\n2025-10-01T02:00:00Z,2.5\n"
HEADER = ["Time (UTC)", "Power (kW)"]
ROWS = [[datetime(2025, 10, 1, 1), 1125], [datetime(2025, 10, 1, 2), 2500]]


def book_of(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


def saved(book, path):
    book.save(path)
    return path


@pytest.mark.parametrize("from_1904", [False, True])
def test_the_sheet_with_the_data_is_found_in_either_date_system(pampero, tmp_path, from_1904):
    book = book_of(About=[["Plant", "Roof"], ["Owner", "Acme"]], Data=[HEADER, *ROWS])
    if from_1904:
        book.epoch = CALENDAR_MAC_1904
    assert pampero("convert", saved(book, tmp_path / "a.xlsx")).stdout == PLAIN


def test_two_sheets_of_data_need_a_name(pampero, tmp_path):
    file = saved(book_of(Old=[HEADER, ROWS[0]], New=[HEADER, *ROWS]), tmp_path / "a.xlsx")
    assert '"Old", "New"; name one in sheet' in pampero("convert", file, status=2).stderr
    assert '"Old", "New"' in pampero("convert", file, "--sheet", "x", status=2).stderr
    assert pampero("convert", file, "--sheet", "new").stdout == PLAIN


def report():
    """A title, a header of two rows, a date merged downwards, and a formula."""
    book = book_of(
        Informe=[
            ["Informe de producción"],
            ["Fecha", "Hora UTC", "Potencia", None],
            [None, None, "Reactiva (kvar)", "Activa (kW)"],
            [date(2025, 10, 1), time(1), 7, 1125],
            [None, time(2), 8, "=D4*2+250"],
            ["Total", None, None, "=SUM(D4:D5)"],
        ]
    )
    for cells in "A1:D1", "A2:A3", "B2:B3", "C2:D2", "A4:A5":
        book.active.merge_cells(cells)
    return book


def test_a_formula_needs_the_value_that_libreoffice_stores(pampero, need, tmp_path):
    file = saved(report(), tmp_path / "report.xlsx")
    assert "report.xlsx:5: the formula" in pampero("convert", file, status=2).stderr
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    for ending in "xlsx", "ods", "xls":
        convert = ["--headless", "--convert-to", ending, "--outdir", tmp_path / "saved", file]
        subprocess.run([need("soffice"), profile, *convert], check=True, capture_output=True)
    assert pampero("convert", tmp_path / "saved/report.xlsx").stdout == PLAIN
    for ending in "ods", "xls":
        said = pampero("convert", tmp_path / f"saved/report.{ending}", status=2).stderr
        assert f"(.{ending})" in said and "as .xlsx or CSV" in said


def test_parquet_is_refused_by_name(pampero, tmp_path):
    (tmp_path / "a.parquet").write_bytes(b"PAR1\x15\x04\x00")
    assert "Parquet file" in pampero("convert", tmp_path / "a.parquet", status=2).stderr


def test_one_workbook_holds_the_sites_and_their_meter(pampero, tmp_path):
    sites = [
        ["ID", "Kind", "Capacity (MW)", "Measurements", "Sheet", "Method", "Owner"],
        ["farm", "wind", 3.125, "all.xlsx", "Meter", "persistence", "Acme"],
    ]
    saved(book_of(Meter=[HEADER, *ROWS], Sites=sites), tmp_path / "all.xlsx")
    (tmp_path / "pampero.yaml").write_text("sites: {path: all.xlsx, sheet: Sites}\n")
    done = pampero("forecast", tmp_path / "pampero.yaml", "--out", tmp_path / "out")
    assert '"owner" in 1 row' in done.stderr
    assert "farm,power" in (tmp_path / "out/forecasts.csv").read_text()


LAUGHS = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))
LONG_TEXT = '<row><c t="inlineStr"><is><t>' + "x" * 2_000_000 + "</t></is></c></row>"


@pytest.mark.parametrize(
    ("xml", "cause"),
    [
        (lambda: "<a>" + "<row/>" * 10_000_000 + "</a>", "100 times its size"),
        (lambda: f'<!DOCTYPE a [<!ENTITY e0 "ha">{LAUGHS}]><a>&e9;</a>', "entities"),
        (lambda: "<a>" * 100_000, "nested past the limit"),
        (lambda: f"<a>{LONG_TEXT}</a>", "limit of 1 MiB"),
        (lambda: '<a><row><c r="XFD1"><v>1</v></c></row></a>', "limit of 10000 columns"),
    ],
)
def test_what_would_exhaust_the_reader_is_refused_quickly(pampero, tmp_path, xml, cause):
    sound = zipfile.ZipFile(saved(book_of(Data=[HEADER, *ROWS]), tmp_path / "sound.xlsx"))
    with zipfile.ZipFile(tmp_path / "a.xlsx", "w", zipfile.ZIP_DEFLATED) as book:
        for name in sound.namelist():
            book.writestr(name, xml() if name.endswith("sheet1.xml") else sound.read(name))

    def cap():
        resource.setrlimit(resource.RLIMIT_DATA, (500 << 20, 500 << 20))
        resource.setrlimit(resource.RLIMIT_CPU, (5, 5))

    assert cause in pampero("convert", tmp_path / "a.xlsx", status=2, preexec_fn=cap).stderr
