"""Bad files get a message with the cause, and nothing else gets out of the reader."""

import contextlib
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from debtrec.errors import InputError
from debtrec.series.reader import read_series
from series.test_samples import PLAIN, lines, read

CHANGES = [1.2, 0.3, 2.5, 0.8, 3.1, 0.2, 1.9, 0.7]
REFUSALS = {
    "the file is empty": " \n",
    "web page": "\n<!DOCTYPE html><html><body>Sign in</body></html>",
    "PDF": b"%PDF-1.7\n\xe2\xe3",
    "JSON": '{"error": "no such series"}',
    "compressed": b"\x1f\x8b\x08\x00",
    "binary": bytes(range(256)),
    "more than 5,000,000 lines": "a\n" * 5_000_002,
    "no dated rows": "Name,Price\nhouse,1.5\nflat,2.5\n",
    "too little data": "Date,Price\n2003-03-31,1.5\n",
    "data is yearly": "Year,Price\n2001,5\n2002,6\n2003,7\n2004,8\n",
    "yearly. Download": "01/07/2001,5\n01/07/2002,6\n01/07/2003,7\n",
    "days apart": "2001-06,5\n2001-12,6\n2002-06,7\n2002-12,8\n",
    "line 10: the date '2003-06-30' is repeated from line 3": PLAIN + "2003-06-30,5\n",
    "2 series.*\n  AU\n  NZ": lines("AU,{day},{price}") + lines("NZ,{day},{price}"),
    "2 series.*\n  A\n  B": "Ticker,Date,Close\n"
    + lines("A,{day},{price}")
    + lines("B,{day},{price}").replace(",200", ",201"),
    "csv: the data is yearly": "Year,Country,Shares,Bonds\n"
    + "".join(f"{2001 + n // 2},{'AB'[n % 2]},0.1{n},0.0{n}\n" for n in range(10)),
    "is yearly. Download the": "Date,A,B\n2001-12-31,5,6\n2002-12-30,6,7\n2003-12-29,7,8\n",
    "line 3: the price '0' is not positive": PLAIN.replace("991.25", "0"),
    "line 9: the price '0' is not positive": PLAIN.replace("1234.5", "0"),
    "line 3: the price '-991.25'": PLAIN.replace("991", "-991"),
    "line 3: '99l.25' is neither a number nor": PLAIN.replace("991", "99l"),
    "line 3: cannot read the date '2003-06-31'": PLAIN.replace("03-06-30", "03-06-31"),
    "line 2: cannot read the date": PLAIN.replace("2003-03-31", "2003-33-31"),
    "line 9: cannot read the date": PLAIN.replace("2004-12-31", "2004-12-32"),
    "line 3: the date is missing": PLAIN.replace("2003-06-30", ""),
    "is not a day-first date, and": "31/03/2003,5\n06/30/2003,6\n30/09/2003,7\n",
    "out of order": "31/01/2003,5\n2003-12-02,6\n31/03/2003,7\n30/06/2003,8\n",
    "3 cells under 2 headings": "Date,Price\n" + lines("{day},{price:,}"),
    "decimal comma, but": "2003Q1;1.5\n2003Q2;1,6\n2003Q3;1,7\n",
    "'1,001' is ambiguous": "2003Q1\t1,001\n2003Q2\t1,002\n",
    "heading or unit says so": "Date,Quarterly change\n" + lines("{day},1.{n}"),
    "its heading or unit": ",Houses\nUnit,Percent\n" + lines("{day},1.{n}"),
    "title speaks of changes": "Houses, annual % change\nDate,Perth\n" + lines("{day},5.{n}"),
    "cannot read the date '2004-12-31 estimated'": PLAIN.replace("4-12-31", "4-12-31 estimated"),
    "cannot read the date 'Dek-04'": lines("{day:%b-%y},{price}").replace("Dec-04", "Dek-04"),
    "cells have % signs": lines("{day},1.{n}%"),
    "often negative": lines("{day},{price}", [value - 1 for value in CHANGES]),
    "jump about": lines("{day},{price}", CHANGES),
    "2 series. Choose one with --house-column.*\n  North\n  South": "Date,North,South\n"
    + lines("{day},{price},{price}"),
    r"Close \(A\)\n  Close \(B\)": "Price,Close,Close,Open\nTicker,A,B,A\n" + lines("{day},5,6,7"),
}


@pytest.mark.parametrize("message", REFUSALS)
def test_refusals(message):
    with pytest.raises(InputError, match=message) as refusal:
        read(REFUSALS[message], option="--house-column")
    assert "data.csv" in str(refusal.value)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (PLAIN, {"column": "rent"}, "no series matches --column 'rent'.*\n  Price"),
        (PLAIN, {"kind": "rate"}, "line 2: '980.5' cannot be a yearly loan rate"),
        ("2003Q1,6%\n2003Q2,0.06\n", {"kind": "rate"}, "a fraction or a percentage"),
        (lines("{day:%d/%m/%Y},{price}"), {"date_order": "month-first"}, "Check --date-order"),
    ],
)
def test_options_that_do_not_fit(text, options, message):
    with pytest.raises(InputError, match=message):
        read(text, **options)


def test_no_such_file(tmp_path):
    with pytest.raises(InputError, match="cannot read it"):
        read_series(tmp_path / "absent.csv")


SCRAPS = st.sampled_from(
    [*',;\t\n"% -/.0#Q²', "2003", "1e999", "Jan", "29/02/00", "sep=", "Year", "٣", "9999-12-31"]
)


@st.composite
def damaged_files(draw):
    pattern = draw(st.sampled_from(["{day}", "{day:%d/%m/%y}", "{day:%Y},{q}", "{serial}"]))
    text = draw(st.sampled_from(["", "Date,Price,Other\n"])) + lines(pattern + ",{price}")
    for _ in range(draw(st.integers(1, 6))):
        start = draw(st.integers(0, len(text)))
        text = text[:start] + draw(SCRAPS) + text[start + draw(st.integers(0, 6)) :]
    return text


@settings(max_examples=300, derandomize=True, deadline=None, database=None)
@given(
    st.binary(max_size=200) | st.lists(SCRAPS).map("".join) | damaged_files(),
    st.sampled_from(["price", "rate"]),
)
@pytest.mark.slow
def test_any_bytes_give_a_series_or_an_input_error(content, kind):
    with contextlib.suppress(InputError):
        levels = read(content, kind=kind).levels
        assert list(levels) == sorted(levels)
        assert all(
            math.isfinite(level) and (level > 0 or kind == "rate") for level in levels.values()
        )
