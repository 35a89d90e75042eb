"""Series in Excel workbooks, sound and damaged."""

import io
import os
import re
import struct
import sys
import zipfile

import openpyxl
import pytest
from serving import Reply, local_site

from debtrec.errors import InputError, RunError
from debtrec.series.reader import read_series
from series.test_samples import ENDS, FIRST, LEVELS, PRICES, ROWS, offered, read, xls, xlsx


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


def with_password(kind):
    """Make a workbook that has the marks of a password, though nothing in it is encrypted."""
    book = bytearray(xls(ROWS))
    if kind == "xlsx":  # it is kept in an old workbook's container, under this name
        entry = book.index("Workbook".encode("utf-16-le"))
        name = "EncryptedPackage\0".encode("utf-16-le")
        book[entry : entry + 66] = struct.pack("<64sH", name, len(name))
    else:  # the second record becomes FILEPASS
        record = book.index(struct.pack("<3H", 0xE1, 2, 1200))
        book[record : record + 6] = struct.pack("<3H", 0x2F, 2, 1)
    return bytes(book)


@pytest.mark.parametrize("kind", ["xlsx", "xls"])
def test_a_password_is_not_taken_for_damage(kind):
    with pytest.raises(InputError, match=r"password-protected.*save a copy without"):
        read(with_password(kind))


@pytest.mark.skipif(sys.platform == "win32", reason="no /dev/fd")
def test_a_password_is_seen_through_a_pipe():
    reading_end, writing_end = os.pipe()
    with os.fdopen(writing_end, "wb") as pipe:
        pipe.write(with_password("xlsx"))
    with os.fdopen(reading_end, "rb"), pytest.raises(InputError, match="password-protected"):
        read_series(f"/dev/fd/{reading_end}")


def xml_cell(value, attributes=""):
    cell_type = {str: "String", float: "Number", int: "Number"}.get(type(value), "DateTime")
    text = f"{value}T00:00:00.000" if cell_type == "DateTime" else value
    return f'<Cell {attributes}><Data ss:Type="{cell_type}">{text}</Data></Cell>'


def xml_rows(rows):
    return "".join(f"<Row>{''.join(map(xml_cell, row))}</Row>\n" for row in rows)


def xml_workbook(sheets, styles="", doctype=""):
    """Write Excel 2003 XML from each sheet's rows. A sheet named Hidden is hidden."""
    space = "urn:schemas-microsoft-com:office:spreadsheet"
    hide = '<WorksheetOptions xmlns="urn:x"><Visible>SheetHidden</Visible></WorksheetOptions>'
    worksheets = "".join(
        f'<Worksheet ss:Name="{name}"><Table>{rows}</Table>{hide * (name == "Hidden")}</Worksheet>'
        for name, rows in sheets.items()
    )
    return (
        f'<?xml version="1.0" encoding="UTF-8"?>\n{doctype}<?mso-application progid="Excel.Sheet"?>'
        f'<Workbook xmlns="{space}" xmlns:ss="{space}">{styles}{worksheets}</Workbook>'
    )


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_xml_workbook_as_a_fund_publishes_it(encoding):
    rows = [(f"{day:%b %d, %Y}", price, "--") for day, price in ROWS[:0:-1]]
    sheets = {
        "Terms & fees": xml_rows([("Fees < 1%&nbsp;& no\x0b more",)]),
        "Hidden": xml_rows(ROWS),
        "S&P": xml_rows([("As of", "P&amp;L <![CDATA[& <b>]]> &#163;", "Paid"), *rows]),
    }
    text = re.sub(
        r"(</?)(Workbook|Worksheet|Table|Row|Cell|Data)\b", r"\1ss:\2", xml_workbook(sheets)
    )
    series = read(f"\ufeff{text}".encode(encoding))
    assert (series.levels, series.column) == (LEVELS, "P&L & <b> £ (sheet S&P)")


def test_xml_cells_keep_their_columns_past_gaps_and_merges():
    groups = xml_cell("North", 'ss:Index="2" ss:MergeAcross="1"') + xml_cell("South")
    rows = f'<Row ss:Index="3">{groups}</Row>' + xml_rows([("Date", *["Flats", "Houses"] * 2)])
    comment = "<Comment><Data>7</Data></Comment>"
    for number, (day, price) in enumerate(ROWS[1:]):
        skipping = xml_cell(50 + number) + xml_cell(price, 'ss:Index="4"')
        merged = xml_cell(50 + number, 'ss:MergeAcross="1"') + xml_cell(price)
        cells = (skipping if number % 2 else merged).replace("<Data", f"{comment}<Data")
        rows += f"<Row>{xml_cell(day)}{cells}{xml_cell(60 + number)}</Row>"
    book = xml_workbook({"Data": rows})
    names = ["North Flats", "South Flats", "South Houses"]
    assert offered(book) == [f"{name} (sheet Data)" for name in names]
    assert read(book, column="South Flats").levels == LEVELS
    with pytest.raises(InputError, match="row 6: 'oops' is neither"):
        read(book.replace(str(PRICES[1]), "oops"), column="South Flats")


def test_xml_numbers_are_typed_and_may_show_as_per_cent():
    sheets = {"Data": xml_rows([("Date", "Rate (%)"), *((day, 0.125) for day in ENDS)])}
    styles = '<Styles><Style ss:ID="s1"><NumberFormat ss:Format="Percent"/></Style></Styles>'
    assert read(xml_workbook(sheets, styles), kind="rate").levels[FIRST] == 0.125
    assert read(xml_workbook(sheets), kind="rate").levels[FIRST] == 0.00125


def zipped(parts):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name, text in parts.items():
            archive.writestr(name, text)
    return buffer.getvalue()


def parts_of(book):
    with zipfile.ZipFile(io.BytesIO(book)) as archive:
        return {name: archive.read(name).decode() for name in archive.namelist()}


def ods(rows):
    """Write an OpenDocument workbook, as LibreOffice does, with one sheet named Data."""

    def cell(value):
        if isinstance(value, str):
            kind = '"string"'
        elif isinstance(value, float):
            kind = f'"float" office:value="{value}"'
        else:
            kind = f'"date" office:date-value="{value}"'
        return (
            f'<table:table-cell table:number-columns-repeated="1" office:value-type={kind}>'
            f"<text:p>{value}</text:p></table:table-cell>"
        )

    def spaces(*names):
        return " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in names)

    start = '<table:table-row table:number-rows-repeated="1">'
    table = "".join(f"{start}{''.join(map(cell, row))}</table:table-row>" for row in rows)
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": f"<manifest:manifest {spaces('manifest')}/>",
            "content.xml": f"<office:document-content {spaces('office', 'table', 'text')}>"
            f'<office:body><office:spreadsheet><table:table table:name="Data">{table}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        }
    )


def with_doctype(kind, doctype, heading):
    """Make a workbook whose prices have this heading, with the DOCTYPE in each XML document."""
    if kind == "xml":
        return xml_workbook({"Data": xml_rows(ROWS)}, doctype=doctype).replace("Price", heading)
    parts = parts_of(ods(ROWS) if kind == "ods" else xlsx({"Data": ROWS}))
    for name, text in parts.items():
        # It goes before the first tag, after any <?xml ...?>.
        parts[name] = re.sub(r"(?=<\w)", doctype, text.replace("Price", heading), count=1)
    return zipped(parts)


@pytest.mark.parametrize("kind", ["xml", "xlsx", "ods"])
@pytest.mark.slow
def test_xml_entities_are_never_expanded_or_fetched(kind, tmp_path):
    (secret := tmp_path / "secret.txt").write_text("Secret")
    (dtd := tmp_path / "secret.dtd").write_text('<!ENTITY e "Secret">')
    requests = []

    def respond(path, body, headers):
        requests.append(path)
        return Reply(200, {}, (dtd if path.endswith("dtd") else secret).read_bytes())

    with local_site(respond) as port:
        site = f"http://127.0.0.1:{port}"
        # The nesting is shallow, so that no parser's own limit can be what stops it.
        for declarations in (
            '[<!ENTITY a "Secret"><!ENTITY b "&a;&a;"><!ENTITY e "&b;&b;">]',
            f'[<!ENTITY e SYSTEM "{secret.as_uri()}">]',
            f'[<!ENTITY e SYSTEM "{site}/secret.txt">]',
            f'SYSTEM "{dtd.as_uri()}"',
            f'SYSTEM "{site}/secret.dtd" [<!ENTITY % more SYSTEM "{site}/more.dtd">%more;]',
        ):
            book = with_doctype(kind, f"<!DOCTYPE root {declarations}>", "&e;")
            if kind == "xml":
                series = read(book)
                assert (series.levels, series.column) == (LEVELS, "&e; (sheet Data)")
            else:
                with pytest.raises(InputError, match="damaged"):
                    read(book)
        # It is the use of the entity that is refused, and not its declaration.
        assert read(with_doctype(kind, f"<!DOCTYPE root {declarations}>", "Price")).levels == LEVELS
    assert not requests


def far_cell(column):
    return f'<Row><Cell ss:Index="{column}"><Data>1</Data></Cell></Row>'


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("</Table></Worksheet></Workbook>", "", "damaged"),
        ("<Row>", '<Row ss:Index="-4">', "damaged"),
        pytest.param("<Table>", "<Table>" + far_cell(16_384) * 1_300, "too large", id="wide"),
        ("<Table>", "<Table>" + far_cell(999_999_999_999), "damaged"),
        # A cell that steps back would take the place of another, or fall off the row.
        ("<Cell >", '<Cell ss:Index="-999999999999">', "damaged"),
        ("<Cell >", '<Cell ss:Index="1">', "damaged"),
        ("<Cell >", '<Cell ss:MergeAcross="-1">', "damaged"),
    ],
)
def test_unsound_xml_workbooks(old, new, message):
    with pytest.raises(InputError, match=message):
        read(xml_workbook({"Data": xml_rows(ROWS)}).replace(old, new))
