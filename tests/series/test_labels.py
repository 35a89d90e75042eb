"""Files with several series: how each is named, and which one a name picks."""

import csv
import io
import itertools

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from debtrec.errors import InputError
from series.test_samples import ENDS, FIRST, LEVELS, PRICES, lines, offered, read, xlsx

OTHER = [price + 500 for price in PRICES]
KINDS = [("NG", "Nigeria", "N", "Nominal"), ("NG", "Nigeria", "R", "Real")]
KINDS += [("NE", "Niger", "N", "Nominal"), ("NE", "Niger", "R", "Real")]
NAMES = ["Nigeria + Nominal", "Nigeria + Real", "Niger + Nominal", "Niger + Real"]


def stack(header, pattern):
    """Four series, of which the third has the PRICES. A flag changes within each."""
    text = header + "\n"
    for i, (code, area, kind, measure) in enumerate(KINDS):
        labelled = pattern.replace("CODE", code).replace("AREA", area).replace("KIND", kind)
        labelled = labelled.replace("MEASURE", measure).replace("NUMBER", str(i + 1))
        rows = lines(labelled, PRICES if i == 2 else OTHER)
        text += rows.replace("FLAG", "", 5 + i % 2).replace("FLAG", "p")
    return text


def across(corner, pattern, separator=","):
    text = separator.join([corner, *(f"{day:%Y}-Q{day.month // 3}" for day in ENDS)])
    for i, kind in enumerate(KINDS):
        values = map(str, PRICES if i == 2 else OTHER)
        text += "\n" + separator.join([pattern.format(*kind), *values])
    return text


STACKS = {
    "plain": stack("date,code,area,measure,price", "{day},CODE,AREA,MEASURE,{price}"),
    "no header": stack("", "AREA,MEASURE,{day},{price},CODE"),
    "codes beside names": stack(
        "STRUCTURE,REF_AREA,Reference area,MEASURE,Measure,TIME_PERIOD,Time period,OBS_VALUE,"
        "Observation value,OBS_STATUS,DECIMALS,BASE_PER",
        "DATAFLOW,CODE,AREA,KIND,MEASURE,{day:%Y}-Q{q},,{price},,FLAG,{q},201NUMBER-Q1",
    ),
    "numbers that describe": stack(
        '"REF_DATE","GEO","DGUID","Prices","UOM","UOM_ID","VECTOR","COORDINATE","VALUE","SYMBOL"',
        '"{day:%Y-%m}","AREA","CODE","MEASURE","Index, 2003=100","347",'
        '"vNUMBER","1.NUMBER","{price}","FLAG"',
    ),
    "flag first, and a date of update": stack(
        "flag,LAST UPDATE,geo,name,kind,TIME_PERIOD,OBS_VALUE",
        "FLAG,0NUMBER/02/05 23:00:00,CODE,AREA,MEASURE,{day:%Y}-Q{q},{price}",
    ),
    "dates in parts": stack(
        "place,type,id,yr,period,row,index,code",
        "AREA,MEASURE,NUMBER,{day:%Y},{q},rNUMBER{n},{price},CODE",
    ),
    "dates as digits": stack("month;area;type;value;code", "{day:%Y%m};AREA;MEASURE;{euros};CODE"),
    "dates across": across(
        "FREQ,Frequency,REF_AREA,Area,VALUE,Value,UNIT,Series",
        "Q,Quarterly,{0},{1},{2},{3},628,Q:{0}:{2}",
    ),
}


@pytest.mark.parametrize("layout", STACKS)
def test_labels_name_and_pick_a_series(layout):
    text = STACKS[layout]
    assert offered(text) == NAMES
    assert offered(text, column="Niger") == NAMES[2:]
    assert offered(text, column="nige + nom") == NAMES[::2]
    for column in ("Niger + Nominal", "nominal+niger", "NE + Nominal", "Niger Nominal"):
        series = read(text, column=column)
        assert (series.levels, series.column) == (LEVELS, "Niger + Nominal")


@pytest.mark.parametrize(
    "text",
    [
        stack(
            "REF_AREA:Area,VALUE:Value,TIME_PERIOD:Time,OBS_VALUE:Value",
            "CODE: AREA,KIND: MEASURE,{day},{price}",
        ),
        across("freq,unit,geo\\TIME_PERIOD", "Q,{2},{0}", " \t").replace("234.5", "234.5 bp"),
    ],
    ids=["code and name", "packed codes"],
)
def test_several_labels_in_one_cell(text):
    assert read(text, column="NE + N").levels == LEVELS


def test_a_whole_label_never_falls_back_on_a_longer_one():
    text = "".join(line for line in STACKS["plain"].splitlines(True) if "Niger,Real" not in line)
    with pytest.raises(InputError, match="no series matches"):
        read(text, column="Niger + Real")


def test_stacks_in_a_workbook_with_numbers_for_labels():
    rows = [
        (day, code, price + code)
        for day, price in zip(ENDS, PRICES, strict=True)
        for code in (0, 7)
    ]
    book = xlsx({"Data": [("Date", "Postcode", "Price"), *rows]})
    assert read(book, column="0").levels == LEVELS


def test_stacks_with_several_columns_of_values():
    text = (
        "Date,Ticker,Open,Close\n" + lines("{day},AB,5{n},{price}") + lines("{day},ABC,6{n},7{n}")
    )
    assert offered(text) == ["AB + Open", "AB + Close", "ABC + Open", "ABC + Close"]
    assert read(text, column="close + AB").levels == LEVELS


def test_labels_written_once():
    down = "Town,Date,Price\nOld" + lines(",{day},5{n}") + "New" + lines(",{day},{price}")
    assert read(down, column="new").levels == LEVELS
    sideways = across("Area,Type", "{1},{3}").replace("Nigeria,R", ",R").replace("Niger,R", ",R")
    assert offered(sideways) == NAMES


def test_a_blank_label_and_one_with_a_plus():
    text = "Date,Age,Price\n" + lines("{day},65+,{price}\n{day},,5{n}\n{day},65,6{n}")
    assert offered(text) == ["65+", "(blank)", "65"]
    assert read(text, column="65+").levels == LEVELS


@pytest.mark.parametrize("place", range(3))
def test_a_row_with_no_region_is_the_whole_nation(place):
    regions = [lines(f"Nacional;{name};{{day:%Y}}T{{q}};5{{n}}") for name in ("01 Norte", "02 Sur")]
    regions.insert(place, lines("Nacional;;{day:%Y}T{q};{euros}"))
    text = "Total;Región;Periodo;Valor\n" + "".join(regions)
    assert sorted(offered(text)) == ["01 Norte", "02 Sur", "Nacional"]
    for column in ("Nacional", "nacional", "(blank)"):
        assert read(text, column=column).levels == LEVELS


def test_each_level_of_places_has_its_total():
    places = ["Isla;;", "Isla;Norte;", "Isla;Norte;Puerto", "Isla;Sur;", "Isla;Sur;Faro"]
    text = "País;Región;Ciudad;Tipo;Periodo;Valor\n" + "".join(
        lines(f"{place};{kind};{{day}};{{price}}", [price + number + extra for price in PRICES])
        for number, place in enumerate(places)
        for kind, extra in (("Nueva", 0), ("Usada", 100))
    )
    names = "nueva + isla", "Norte + Nueva", "Puerto + Nueva", "Usada + Sur"
    assert [read(text, column=name).levels[FIRST] - PRICES[0] for name in names] == [0, 1, 2, 103]
    assert len(offered(text, column="Nueva")) == len(places)


def test_a_total_with_dates_across():
    text = f"País,Región,{','.join(map(str, ENDS))}\nNacional,,{','.join(map(str, PRICES))}\n"
    text += f"Nacional,Norte{',55' * 8}\nNacional,Sur{',66' * 8}\n"
    assert read(text, column="Nacional").levels == LEVELS


def test_a_lone_series_answers_to_its_labels():
    text = "GEO,Kind,REF_DATE,VALUE,SYMBOL\n" + lines("Canada,House only,{day},{price},p")
    text = text.replace(",p\n", ",r\n", 2)
    assert read(text).levels == read(text, column="Canada + House only").levels == LEVELS


def test_a_change_of_unit_or_frequency_starts_another_series():
    text = (
        "area,freq,unit,date,value\n" + lines("A,Q,old,{day},{price}") + lines("B,Q,old,{day},5{n}")
    )
    text += lines("A,Q,new,{day},7{n}").replace(",200", ",201") + lines("B,A,old,199{n},8{n}")
    assert len(offered(text)) == 4
    assert read(text, column="A + old + Q").levels == LEVELS


def test_dates_across_with_labels_last_flags_between_or_a_spilt_number():
    dates, values = list(map(str, ENDS)), list(map(str, PRICES))
    last = f"{','.join(dates)},Area\n{','.join(values)},Old\n{'55,' * 8}New\n"
    flags = f"Area,{',,'.join(dates)}\nOld,{',p,'.join(values)}\nNew{',55,' * 8}\n"
    assert read(last, column="Old").levels == read(flags, column="Old").levels == LEVELS
    with pytest.raises(InputError, match="line 2: the row has 10 cells under 9"):
        read(f"Area,{','.join(dates)}\nOld,{','.join(values)}".replace("1002", "1,002"))


@pytest.mark.parametrize("spelling", ["{day:%Y%m}", "{day:%Y}.{q}", "{day:%Y},{q}"])
def test_many_series_under_each_date(spelling):
    header = "year,quarter" if "," in spelling else "period"
    rows = (spelling + f",Z{zone},{{price}}" for zone in range(200))
    assert read(f"{header},zone,price\n" + lines("\n".join(rows)), column="Z7").levels == LEVELS


def test_a_series_across_keeps_its_own_frequency():
    months = [f"2003-{month:02}" for month in range(1, 13)]
    text = f"Area,{','.join(months)},2003-Q1,2003-Q2,2003-Q3\nA{',50' * 12}\nB{',' * 12},71,72,73\n"
    assert list(read(text, column="B").levels.values()) == [71, 72, 73]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("2003-06-30,NE,Niger,N", "2003-06-31,NE,Niger,N", "line 19: cannot read the date"),
        ("2003-06-30,NE,Niger,N", "2003-03-31,NE,Niger,N", "line 19: the date .* from line 18"),
        (",991.25", ",99l.25", "line 19: '99l.25' is neither"),
    ],
)
def test_a_fault_in_a_stack_is_placed_and_spares_the_others(old, new, message):
    text = STACKS["plain"].replace(old, new)
    with pytest.raises(InputError, match=message):
        read(text, column="Niger + Nominal")
    assert list(read(text, column="Niger + Real").levels.values()) == OTHER


def test_a_stack_of_changes_is_not_taken_for_prices():
    text = "unit,date,value\n" + lines(
        'Index,{day},{price}\n"Year-on-year changes, in per cent",{day},5.{n}'
    )
    assert read(text, column="index").levels == LEVELS
    with pytest.raises(InputError, match="percentage changes"):
        read(text, column="year")


def test_a_unit_that_most_stacks_share_is_not_put_on_the_rest():
    rows = [f"Z{zone},Percent,{{day}},1.{{n}}" for zone in range(100)]
    rows[25] = "Z25,Index,{day},{price}"
    assert read("zone,unit,date,value\n" + "".join(map(lines, rows)), column="Z25").levels == LEVELS


def test_rates_under_a_heading_that_could_name_series():
    text = "Date,Bank,Other\n" + lines("{day},5.{q},{price}")
    assert read(text, column="Other").levels == LEVELS


def test_repeats_that_no_label_explains_are_refused():
    with pytest.raises(InputError, match="is repeated from line 2"):
        read("Date,Note,Price\n" + lines("{day},q{q},{price}") + lines("{day},q{q},5{n}"))


def test_a_heading_broken_over_lines_is_one_name():
    text = (
        "Shares,,,Smoothed\nBy us,,,Total Return Price\n,,Real Total,to\n,Real,Return,Earnings\n"
        "Date,Price,Price,Ratio\n" + lines("{day},7{n},{price},2{n}")
    )
    both = ["Real Total Return Price", "Smoothed Total Return Price to Earnings Ratio"]
    assert offered(text, column="Total Return Price") == both
    assert read(text, column=both[0]).levels == LEVELS


def test_headings_in_groups_beside_a_remark():
    text = ",Our prices,,,\n,Flats,,Houses,\n2003 = 100,Index,Price,Index,Price\n,,£,,£\n"
    text += lines("Q{q} {day:%Y},5{n},6{n},{price},7{n}")
    assert offered(text) == ["Flats Index", "Flats Price £", "Houses Index", "Houses Price £"]
    assert offered(text, column="Houses") == ["Houses Index", "Houses Price £"]
    assert read(text, column="houses index").levels == LEVELS


def test_a_fact_above_the_header_is_no_part_of_a_heading():
    text = "Market,Sydney\nDate,Price,Real Price\n" + lines("{day},{price},5{n}")
    assert offered(text) == ["Price", "Real Price"]


def test_equal_headings_are_told_apart_by_other_rows():
    text = ",Prices,Prices\nUnit,Index,Index\nSeries Type,Original,Trend\n" + lines(
        "{day},{price},5{n}"
    )
    assert offered(text, column="Prices") == ["Prices + Original", "Prices + Trend"]
    assert read(text, column="original").levels == LEVELS


@pytest.mark.parametrize("cell", ["{price}E", "{price}zz"])
def test_odd_cells_do_not_hide_a_series(cell):
    text = "Date,House and land,Land only\n" + lines("{day},5{n}," + cell)
    assert offered(text, column="Land") == ["House and land", "Land only"]


LABELS = st.lists(
    st.sampled_from(["Niger", "Nigeria", "NA", "A, b", "x+y", "Côte", "Total", "9 to 5", 'a "b"']),
    min_size=1,
    max_size=3,
    unique=True,
)


@settings(max_examples=settings().max_examples // 8)
@given(LABELS, LABELS, st.permutations(range(5)), st.sampled_from(",;\t"), st.randoms())
def test_any_stack_offers_each_series_once(areas, kinds, order, separator, random):
    series = list(itertools.product(areas, kinds))
    rows = [
        (day, *labels, random.choice(["", "", "e", "p"]), price + number)
        for number, labels in enumerate(series)
        for day, price in zip(ENDS, PRICES, strict=True)
    ]
    random.shuffle(rows)
    rows.insert(0, ("date", "area", "kind", "status", "value"))
    csv.writer(file := io.StringIO(), delimiter=separator).writerows(
        [row[i] for i in order] for row in rows
    )
    names = offered(file.getvalue()) if len(series) > 1 else [None]
    levels_read = [read(file.getvalue(), column=name).levels for name in names]
    expected = [{q: price + number for q, price in LEVELS.items()} for number in range(len(series))]
    assert sorted(levels_read, key=lambda levels: levels[FIRST]) == expected
