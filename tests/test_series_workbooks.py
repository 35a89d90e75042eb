"""Series in Excel workbooks, sound and damaged."""

import io
import struct
import sys
import zipfile

import openpyxl
import pytest
from test_series_samples import ENDS, FIRST, LEVELS, ROWS, read, xls, xlsx

from debtrec.errors import InputError, RunError


def test_workbook_with_a_contents_page():
    contents = [("Series", "Start", "Obs"), *[(f"S{n}", ENDS[0], 8) for n in range(9)]]
    series = read(xlsx({"Index": contents, "Data": ROWS, "Empty": []}))
    assert (series.levels, series.column) == (LEVELS, "Price (sheet Data)")


def test_same_heading_on_two_sheets():
    book = xlsx({"Units": [ROWS[0], *((day, 5) for day in ENDS)], "Houses": ROWS})
    assert read(book, column="houses").levels == LEVELS
    with pytest.raises(InputError, match="fits 2 series"):
        read(book, column="price")


def test_old_workbook():
    assert read(xls(ROWS)).levels == LEVELS


def test_old_workbook_whose_directory_is_out_of_order():
    book = bytearray(xls(ROWS))
    entry = book.index("Workbook".encode("utf-16-le"))
    # A longer name belongs to the right of "Workbook", and some programs put it to the left.
    name = "SummaryInformation\0".encode("utf-16-le")
    book[entry + 128 : entry + 196] = struct.pack("<64sHBB", name, len(name), 2, 1)
    book[entry + 68 : entry + 72] = struct.pack("<i", 2)
    assert read(bytes(book)).levels == LEVELS


@pytest.fixture
def at_start_up(tmp_path, monkeypatch):
    """Code for the process that reads workbooks to run first."""
    monkeypatch.syspath_prepend(tmp_path)
    return (tmp_path / "sitecustomize.py").write_text


def test_what_the_reading_process_prints_is_ignored(at_start_up):
    at_start_up(
        "import atexit, os; print('hello', end=''); os.write(1, b'\\xff['); os.write(2, b'\\xff');"
        "atexit.register(print, 'goodbye')"
    )
    assert read(xlsx({"Data": ROWS})).levels == LEVELS


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("import sys; sys.modules['python_calamine'] = None", "failed .*python_calamine"),
        ("import os; os._exit(3)", "exit code 3"),
        ("import json; json.dumps = lambda _: bytes(2**60)", "ran out of memory"),
        pytest.param(
            *("import os; os.kill(os.getpid(), 9)", "stopped by signal 9"),
            marks=pytest.mark.skipif(sys.platform == "win32", reason="no signals"),
        ),
    ],
)
def test_a_failure_of_the_reading_process_is_not_the_files(at_start_up, code, message):
    at_start_up(code)
    with pytest.raises(RunError, match=message):
        read(xlsx({"Data": ROWS}))


def test_a_reading_process_that_cannot_start(monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "executable", str(tmp_path / "absent"))
    with pytest.raises(RunError, match="could not start"):
        read(xls(ROWS))


def test_rates_formatted_as_per_cent():
    rows = [("Date", "Rate (%)"), *((day, 0.06) for day in ENDS)]
    assert read(xlsx({"Data": rows}, "0.00%"), kind="rate").levels[FIRST] == 0.06
    assert read(xlsx({"Data": rows}), kind="rate").levels[FIRST] == pytest.approx(0.0006)


def test_damaged_workbooks(capfd):
    for book in (xlsx({"Data": ROWS})[:-300], xls(ROWS)[:1500]):
        with pytest.raises(InputError, match="damaged"):
            read(book)
    assert capfd.readouterr().err == ""


def test_workbook_too_wide_for_memory():
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(buffer := io.BytesIO())
    with pytest.raises(InputError, match="workbook"):
        read(buffer.getvalue())


@pytest.mark.parametrize(
    ("part", "message"), [("xl/workbook.xml", "too large"), ("data.csv", "zip archive")]
)
def test_archives(part, message):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        archive.writestr(part, "")
        archive.getinfo(part).file_size = 10**9
    with pytest.raises(InputError, match=message):
        read(buffer.getvalue())
