"""Series in Excel workbooks, sound and damaged."""

import io
import zipfile

import openpyxl
import pytest
from test_series_samples import ENDS, FIRST, LEVELS, ROWS, read, xls, xlsx

from debtrec.errors import InputError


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
