"""Made-up files in the layouts that publishers use, and as spreadsheets save them again."""

from datetime import date, timedelta

import pytest
from test_series_samples import ENDS, LEVELS, PLAIN, PRICES, lines, read

from debtrec.errors import InputError
from debtrec.series.quarters import parse_quarter, quarter_name


@pytest.mark.parametrize(
    "spelling",
    [
        *("{d}", "{d}T00:00:00Z", "{d} 00:00:00+10:00", "{d:%Y/%m/%d}", "{d:%Y-%m}-01"),
        *("{d:%d/%m/%Y}", "{d.month}/{d.day}/{d:%y}", "{d:%d.%m.%Y}", "{d:%m/%d/%Y} 4:00 PM"),
        *("01/{d:%m/%Y}", "{d:%m}/01/{d:%Y}", "{d:%b-%Y}", "{d:%b-%y}", "{d:%y-%b}"),
        *("{d:%d %b %Y}", '"{d:%b %d, %Y}"', "{d:%d-%b-%y}", '"{d:%A, %d %B %Y}"', "{d:%d%b%Y}"),
        *("{d:%Y}Q{q}", "{d:%Y}-Q{q}", "Q{q} {d:%Y}", "{d:%Y} Q{q}", "{q}Q{d:%y}", "Q{q}-{d:%y}"),
        *("{d:%YM%m}", "{d:%Y-%m}", "{d:%m/%Y}", "{d:%Y %b}", "{d:%B} quarter {d:%Y}"),
        *("{d:%Y%m%d}", "{d:%Y%m}", "{d:%Y.%m}", "{serial}", "{serial}.0", "{d:%Y}Q{q} (p)"),
    ],
)
def test_date_spellings(spelling):
    series = read("Date,Price\n" + lines(spelling + ",{v}"))
    assert (series.levels, series.frequency, series.column) == (LEVELS, "quarterly", "Price")


LAYOUTS = {
    "no header": lines("{d},{v}"),
    "no header, serial numbers": lines("{serial},{v}"),
    "newest first": "Date,Price\n" + "\n".join(reversed(lines("{d},{v}").split())),
    "date last": "Price,Date\n" + lines("{v},{d}"),
    "row numbers": ",Date,Price\n" + lines("{n},{d},{v}"),
    "tabs": "Date\tPrice\n" + lines("{d}\t{eu}"),
    "bars": "Date|Price\n" + lines("{d} | {v}"),
    "aligned": "Title: House prices\n\nDATE        VALUE\n" + lines("{d}   {v}"),
    "declared separator": "sep=;\nDatum;Kurs\n" + lines("{d:%d.%m.%Y};{eu} €"),
    "quoted lines": '"Date,Price"\n' + lines('"{d},{v}"'),
    "dollars": "Date,Price\n" + lines('{d},"A${v:,.2f}"'),
    "spaced thousands": "Date;Prix\n" + lines("{d};{eu}").replace(".", "\u202f"),
    "apostrophes": "Date;Preis\n" + lines("{d};CHF {v:,.2f}").replace(",", "'"),
    "year and quarter": "Year,Quarter,Price\n" + lines("{d:%Y},{q},{v}"),
    "month and year": "Month,Year,Price\n" + lines("{d:%B},{d:%Y},{v}"),
    "year, month and day": "Year,Month,Day,Price\n" + lines("{d:%Y},{d.month},{d.day},{v}"),
    "year written once": "Year,,Price\n"
    + "".join(f"{'' if q % 4 else q // 4},Q{q % 4 + 1},{v}\n" for q, v in LEVELS.items()),
    "titles and footers": f'Prices, "all\n2005-01-07\n\n{PLAIN}\nTotal,8345.5\nAs at 7 Jan 2005\n',
    "dated metadata": f"Downloaded,2005-01-07\n2005-01-07,by me\n{PLAIN}Source: us,2005\n",
    "subtotals": PLAIN.replace("2004-03", "Average 2003,996\n\nDate,Price\n2004-03"),
    "years above quarters": '"Title","Index"\n"CDID","AB12"\n"Release date","14-02-2005"\n'
    '"2003","996"\n"2004","1090"\n' + lines('"{d:%Y} Q{q}","{v}"'),
    "flags": '"";K.1;K.1_FLAGS\nEinheit;2015=100;\n' + lines("{d:%Y-%m};{eu};vorläufig"),
    "two spellings": "DATE,TIME PERIOD,Prices\n" + lines("{d},{d:%Y}Q{q},{v}"),
    "long format": "AREA,TIME_PERIOD,OBS_VALUE,UNIT_MULT\n" + lines("AU,{d:%Y}-Q{q},{v},0"),
    "dates across": f"Country,{','.join(map(str, ENDS))}\nAU,{','.join(map(str, PRICES))}\n",
    "adjusted close": "Date,Open,Close,Adj Close,Volume\n" + lines("{d},7,8,{v},0"),
    "close or last": "Date,Close/Last,Volume,Open,High,Low\n" + lines("{d},${v},5,$7,$9,$6"),
    "price as close": "Date,Price,Open,High,Low,Vol.,Change %\n"
    + lines("{d},{v},7,9,6,1.2{n}M,1%"),
    "numbered quarters": "Quarter,Price\n" + lines("{d:%Y}:{q},{v}"),
    "times of day": "Time,Date,Close\n" + lines("10:0{q}:1{n},{d},{v}"),
    "remarks": "Price,Close,High,Note\nTicker,X,X,a\nDate,,,b\n" + lines("{d},{v},9,c"),
    "three header rows": "Price,Close,High\nTicker,^X,^X\nDate,,\n" + lines("{d},{v},9"),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(layout):
    assert read(LAYOUTS[layout]).levels == LEVELS


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_encodings(encoding):
    text = "Date;Coût;Other\r\n" + lines("{d};{eu};1\r")
    assert read(text.encode(encoding), column="COÛT").levels == LEVELS


@pytest.mark.parametrize(
    ("separator", "cells", "values"),
    [
        (",", ["1.001", "1.002"], [1.001, 1.002]),
        (",", ['"1,001"', '"1,002"'], [1001, 1002]),
        (";", ["1,001", "1,002"], [1.001, 1.002]),
        (";", ["998", "1.002"], [998, 1002]),
        (";", ["998", "1,002"], [998, 1002]),
        (";", ["1.001", "1.002,5"], [1001, 1002.5]),
        ("\t", ["1,001", "1,002,000"], [1001, 1002000]),
        (",", ["1.5E+03", "1600 p"], [1500, 1600]),
    ],
)
def test_decimal_mark_comes_from_the_whole_column(separator, cells, values):
    text = "".join(f"{day}{separator}{cell}\n" for day, cell in zip(ENDS, cells, strict=False))
    assert list(read(text).levels.values()) == values


AGENCY = (
    ",Index ;  Sydney ;,Index ;  Perth ;,Index percentage change ;  Perth ;\n"
    "Unit,Index Numbers,Index Numbers,Percent\n"
    "Series Start,Mar-2003,Mar-2003,Jun-2003\nNo. Obs,8,8,7\nSeries ID,A1X,A2Y,A3Z\n"
) + lines("{d:%b-%Y},5{n},{v},1.{n}")


@pytest.mark.parametrize("column", ["A2Y", "a2y", "index;perth;", "index perth", "column 3"])
def test_column_by_id_heading_or_part(column):
    series = read(AGENCY, column=column)
    assert (series.levels, series.column) == (LEVELS, "Index ; Perth ; (A2Y)")


def test_exact_heading_beats_a_part():
    assert read("Date,Real Price,Price\n" + lines("{d},7,{v}"), column="price").levels == LEVELS


def test_merged_headings():
    text = ",North,,South,\n,Price,Index,Price,Index\n" + lines("{d},1,2,3,{v}")
    assert read(text, column="south index").levels == LEVELS


def test_tables_side_by_side_keep_their_own_dates():
    text = "Date,Shares,Date,Houses\n" + lines("199{n}-01-31,5,{d},{v}")
    assert read(text, column="houses").levels == LEVELS


def test_two_digit_years_over_more_than_a_century():
    quarters = range(1880 * 4, 2010 * 4)
    text = "".join(f"Q{q % 4 + 1}-{q // 4 % 100:02},{q}\n" for q in quarters)
    assert read(text).levels == {q: q for q in quarters}


def test_text_dates_before_1900_and_serial_numbers_after():
    days = [date(year, month, 1) for year in range(1897, 1940) for month in (1, 4, 7, 10)]
    cells = [day if day.year < 1900 else (day - date(1899, 12, 30)).days for day in days]
    text = "Date,Price\n" + "".join(f"{cell},{100 + n}\n" for n, cell in enumerate(cells))
    assert read(text).levels == {1897 * 4 + n: 100 + n for n in range(len(days))}


def test_unix_times():
    seconds = [(day - date(1970, 1, 1)) // timedelta(seconds=1) for day in ENDS]
    text = "time,close\n" + "".join(f"{s},{v}\n" for s, v in zip(seconds, PRICES, strict=True))
    assert read(text).levels == LEVELS


@pytest.mark.parametrize(
    "text", ["1970Q2", "1970-q2", " Q2 1970", "Jun-1970", "1970-06-30", "30/06/1970", "19700401"]
)
def test_parse_quarter(text):
    assert quarter_name(parse_quarter(text)) == "1970Q2"


@pytest.mark.parametrize("text", ["", "1970", "1970Q5", "01/04/1970", "Jun-70", "soon"])
def test_parse_quarter_refuses(text):
    with pytest.raises(InputError, match="like 1970Q2"):
        parse_quarter(text)
