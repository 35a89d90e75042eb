"""Downloads from other countries: their encodings, their dates, and their words for the close."""

from datetime import date, timedelta

import numpy as np
import pytest
from babel.dates import format_date
from running import HOUSES, python

from debtrec.errors import InputError
from debtrec.series.dates import parse_date
from debtrec.series.languages import LANGUAGES
from series.test_samples import ENDS, LEVELS, PLAIN, lines, offered, read
from series.test_shapes import MONTHLY

HEADINGS = [
    ("cp932", "日付,始値,終値"),
    ("cp932", "年月,住宅地,戸建住宅"),
    ("cp932", "日付,インデックス,マンション"),
    ("gbk", "日期,开盘,收盘"),
    ("big5", "日期,開盤指數,收盤指數"),
    ("cp949", "일자,시가,종가"),
    ("cp1251", "Дата,Открытие,Цена"),
    ("cp1250", "Období,Počet,Průměrná cena bytů"),
    ("cp1253", "Ημερομηνία,Άνοιγμα,Κλείσιμο"),
    ("cp1254", "Tarih,Açılış,Kapanış"),
    ("cp1252", "Dato,Åbning,Sjælland"),
    ("cp1252", "Date,Index,Price £"),
    ("cp1252", "Date,Index,Price ¥"),
    ("cp1252", "Date,Index,€/m²"),
    ("cp1252", "Data,Unità,Città"),
    ("cp1252", "Päivä,Määrä,Päätös"),
]


@pytest.mark.parametrize(("encoding", "header"), HEADINGS)
def test_headings_in_a_code_page(encoding, header):
    content = (f"{header}\n" + lines("{day},5{n},{price}")).encode(encoding)
    series = read(content, column=(name := header.split(",")[-1]))
    assert (series.column, series.levels) == (name, LEVELS)


@pytest.mark.parametrize("cell", ["£{price}", "¥{price}", "{price} €", "{price}\xa0", "{price}†"])
def test_a_western_sign_is_not_taken_for_a_foreign_letter(cell):
    assert read(lines("{day}," + cell).encode("cp1252")).levels == LEVELS


def test_a_stray_line_does_not_change_the_encoding_of_the_rest():
    content = ("Дата,Цена\n" + lines("{day},{price}")).encode() + "Źródło".encode("cp1250")
    assert read(content).column == "Цена"


@pytest.mark.parametrize(
    "names",
    [
        "Jan Févr Mar Avr Mai Juin Juill Août Sept Oct Nov Déc",
        "Jän Feb Mrz Apr Mai Jun Jul Aug Sep Okt Nov Dez",
        "ene. febr. marzo abr. mayo jun. jul. agos. septi. oct. novi. dic.",
        "sty lut mar kwi maj cze lip sie wrz paź lis gru",
        "OCAK ŞUBAT MART NİSAN MAYIS HAZİRAN TEMMUZ AĞUSTOS EYLÜL EKİM KASIM ARALIK",
        "янв. февр. март апр. май июнь июль авг. сент. окт. нояб. дек.",
    ],
)
def test_months_as_sites_abbreviate_them(names):
    months = [f"{name} {year}" for year in (2003, 2004) for name in names.split()]
    rows = [f'"{month}","{price}"\n' for month, price in zip(months, MONTHLY, strict=True)]
    series = read("".join(reversed(rows)))
    assert (series.levels, series.notes) == (LEVELS, ())


@pytest.mark.parametrize("language", LANGUAGES)
def test_no_language_has_its_months_read_as_anothers(language):
    for pattern in ("d MMMM y", "d MMM y", "LLLL y", "LLL y"):
        days = [date(2003, month, 1) for month in range(1, 13)]
        stamps = [parse_date(format_date(day, pattern, language)) for day in days]
        assert [stamp.to_date(month_first=False) for stamp in stamps] == days


def test_an_abbreviation_that_fits_two_months_is_refused():
    with pytest.raises(InputError, match="cannot read the date 'Jui 2003'"):
        read(PLAIN.replace("2003-06-30", "Jui 2003"))


@pytest.mark.parametrize(
    "spelling",
    [
        *("{day:%Y}KW0{q}", "{day:%YMM%m}", "{day:%Y} {q}e kwartaal", "{q}º trimestre {day:%Y}"),
        *("{q}. kvartal {day:%Y}", "{q}-й квартал {day:%Y}", "{day:%Y年%m月%d日}", "{day} г."),
    ],
)
def test_periods(spelling):
    assert read("Date,Price\n" + lines(spelling + ",{price}")).levels == LEVELS


@pytest.mark.parametrize(
    "codes", [("{}MM{:02}", "{}KW{:02}", "{}JJ00"), ("{}-M{:02}", "{}-Q{}", "{}-A1")]
)
def test_months_among_averages_of_quarters_and_years(codes):
    rows = []
    for number, price in enumerate(MONTHLY):
        year, month = 2003 + number // 12, number % 12 + 1
        rows.append((codes[0].format(year, month), price))
        rows += [(codes[1].format(year, month // 3), price - 1)] * (month % 3 == 0)
        rows += [(codes[2].format(year), price - 9)] * (month == 12)
    text = "".join(f'"{n}";"{code}";"{price:9}";"7{n}"\n' for n, (code, price) in enumerate(rows))
    series = read('"ID";"Perioden";"Prijs";"Aantal"\n' + text, column="Prijs")
    assert series.levels == LEVELS
    assert series.notes == ("Rows for periods of another length were skipped: 10.",)


@pytest.mark.parametrize(
    "header",
    [
        "Fecha,Último,Apertura,Máximo,Mínimo,Vol.",
        "Data,Último,Abertura,Máxima,Mínima,Vol.",
        "날짜,종가,시가,고가,저가,거래량",
        "日期,收盘,开盘,高,低,交易量",
        "日期,收市,開市,高,低,成交量",
        "日付,終値,始値,高値,安値,出来高",
    ],
)
def test_the_close_is_known_by_its_heading(header):
    series = read(f"{header}\n" + lines("{day},{price},99{n},200{n},90{n},1.{n}M"))
    assert (series.column, series.levels) == (header.split(",")[1], LEVELS)


def test_the_previous_close_is_not_the_close():
    header = "Fecha,Cierre anterior,Apertura,Precio"
    assert offered(f"{header}\n" + lines("{day},5{n},6{n},{price}")) == header.split(",")[1:]


def table(columns, newest_first=False):
    days = (ENDS[0] + timedelta(weeks=n) for n in range(1_000))
    rows = [
        ";".join([f"{day:%d.%m.%Y}", *(f"{value:.2f}".replace(".", ",") for value in values)])
        for day, values in zip(days, zip(*columns.values(), strict=True), strict=False)
    ]
    return "\n".join([";".join(["Päivä", *columns]), *rows[:: -1 if newest_first else 1]])


@pytest.mark.parametrize("newest_first", [False, True])
@pytest.mark.parametrize("order", ["OHLC", "COHLV", "OCHL", "VHLOC"])
def test_under_other_headings_the_close_is_known_by_its_numbers(order, newest_first):
    random = np.random.default_rng(1)
    weeks = 100 * np.exp(random.normal(0, 0.004, 60 * 30).cumsum()).reshape(60, 30)
    bars = {"O": weeks[:, 0], "H": weeks.max(1), "L": weeks.min(1), "C": weeks[:, -1]}
    bars["V"] = random.uniform(1_000, 9_000, 60)
    assert read(table({name: bars[name] for name in order}, newest_first)).column == "C"


@pytest.mark.parametrize("noise", [0, 0.01])
def test_four_towns_are_no_open_high_low_and_close(noise):
    """Without noise, one of the middle two is each week where the other was the week before."""
    random = np.random.default_rng(2)
    starts = {"A": 100, "B": 200, "C": 101, "D": 50}
    towns = {
        name: start * 1.01 ** np.arange(60) * np.exp(random.normal(0, noise, 60).cumsum())
        for name, start in starts.items()
    }
    assert offered(table(towns)) == list(towns)


def test_the_libraries_load_only_when_needed():
    done = python(f"""
import sys
from debtrec.series.reader import read_series
print("babel" in sys.modules, bool(read_series({str(HOUSES)!r})), "chardet" in sys.modules)
""")
    assert done.out == "False True False\n", done.err
