"""Which value stands for a quarter, and how rates and missing values are read."""

import re
from datetime import date, timedelta

import pytest

from debtrec.errors import InputError
from debtrec.series.quarters import parse_quarter, quarter_name
from series.test_samples import FIRST, LEVELS, PLAIN, PRICES, lines, read


def market(first, last, *, weekdays=range(5), closed=lambda day: False, spelling="%Y-%m-%d"):
    """A file whose price is its own date, such as 20230331."""
    start, end = date.fromisoformat(first), date.fromisoformat(last)
    days = (start + timedelta(n) for n in range((end - start).days + 1))
    return "Date,Close\n" + "".join(
        f"{day:{spelling}},{day:%Y%m%d}\n"
        for day in days
        if day.weekday() in weekdays and not closed(day)
    )


def months(count):
    return "".join(f"{2003 + n // 12}-{n % 12 + 1:02},{101 + n}\n" for n in range(count))


@pytest.mark.parametrize(
    ("last", "level"),
    [
        ("2023-09-29", 20230929),  # a Friday, and the quarter ends on Saturday
        ("2023-09-28", 20230630),
        ("2023-10-02", 20230929),
        ("2024-03-28", 20240328),  # the day before Good Friday
        ("2024-12-30", 20240930),
    ],
)
def test_daily_last_quarter(last, level):
    series = read(market("2023-01-02", last))
    assert (series.frequency, max(series.levels.values())) == ("daily", level)
    assert any("unfinished" in note for note in series.notes) == (
        level != int(last.replace("-", ""))
    )


def test_holidays_and_weekends_are_learnt_from_the_file():
    shut = market("2020-01-02", "2024-12-30", closed=lambda day: (day.month, day.day) == (12, 31))
    assert max(read(shut).levels.values()) == 20241230
    always_open = market("2023-01-01", "2023-09-29", weekdays=range(7))
    assert max(read(always_open).levels.values()) == 20230630


@pytest.mark.parametrize(
    "text",
    [
        market("2021-01-01", "2022-03-31", closed=lambda day: day.month == 12 and day.day > 17),
        market("2021-01-01", "2022-03-31", weekdays=[4]).replace(
            "2021-12-24,20211224\n2021-12-31,20211231\n", ""
        ),
        re.sub(r",202112(2.|3.)", ",null", market("2021-01-01", "2022-03-31")),
        "2021-09-30,5\n2021-10-29,6\n2021-11-30,7\n2021-12-17,20211217\n2022-01-31,8\n",
    ],
    ids=["daily", "weekly", "blank days", "month ends"],
)
def test_the_last_close_before_a_long_holiday_ends_its_quarter(text):
    series = read(text)
    assert series.levels[parse_quarter("2021Q4")] == 20211217
    assert list(series.levels) == sorted(series.levels)
    assert any("1, such as 2021Q4 on 2021-12-17" in note for note in series.notes)


def test_weekly():
    series = read(market("2023-01-01", "2023-12-22", weekdays=[4]))
    assert series.frequency == "weekly"
    assert list(series.levels.values()) == [20230331, 20230630, 20230929]


def test_monthly_needs_the_third_month():
    series = read(months(11))
    assert series.frequency == "monthly"
    assert series.between(FIRST, FIRST + 2).tolist() == [103, 106, 109]
    with pytest.raises(InputError, match=r"2003Q4.*runs from 2003Q1 to 2003Q3"):
        series.between(FIRST, FIRST + 3)


def test_month_ends_that_stop_in_mid_month():
    text = market("2023-01-01", "2023-11-30", closed=lambda day: day.day < 28, weekdays=range(7))
    ends = {line[:7]: line for line in text.split()}
    series = read("\n".join([*ends.values(), "2023-12-12,20231212"]))
    assert quarter_name(max(series.levels)) == "2023Q3"


@pytest.mark.parametrize(
    "text",
    [
        months(12).replace("2003-06,106\n", ""),
        months(12).replace("106", "n/a"),
        market("2003-01-01", "2003-12-31", closed=lambda day: day.month == 6 and day.day > 13),
        market("2003-01-01", "2003-12-31", weekdays=[4]).replace("20030627", ""),
    ],
    ids=["no June", "June missing", "daily", "weekly"],
)
def test_a_stale_level_is_not_used(text):
    series = read(text)
    assert list(series.levels) == [FIRST, FIRST + 2, FIRST + 3]
    with pytest.raises(InputError, match=r"data\.csv: .* no level for the end of 2003Q2"):
        series.between(FIRST, FIRST + 3)


@pytest.mark.parametrize("mark", ["", "null", ".", "NA", "n/a", "#N/A", "-", "..", "NaN", "[x]"])
def test_missing_marks(mark):
    series = read(PLAIN.replace("991.25", mark))
    assert series.levels == {q: price for q, price in LEVELS.items() if q != FIRST + 1}
    assert "missing value" in series.notes[0]


def test_zeros_that_pad_a_column():
    series = read(lines("{day},{price}", [0, 0, *PRICES[2:6], 0, 0]))
    assert list(series.levels.values()) == PRICES[2:6]
    assert sum("zeros" in note for note in series.notes) == 2


def test_date_order_settles_an_ambiguous_file():
    text = "".join(f"01/{month:02}/2003,{100 + month}\n" for month in range(1, 13))
    with pytest.raises(InputError, match="--date-order"):
        read(text)
    assert list(read(text, date_order="day-first").levels.values()) == [103, 106, 109, 112]


@pytest.mark.parametrize("order", ["01/{month:02}/{year}", "{month}/1/{year}"])
@pytest.mark.parametrize("step", [1, 3])
def test_first_days_are_read_by_their_calendar(order, step):
    text = "".join(
        f"{order.format(month=month, year=year)},{year}\n"
        for year in (1970, 1971)
        for month in range(1, 13, step)
    )
    assert list(read(text).levels) == list(range(parse_quarter("1970Q1"), 1972 * 4))


@pytest.mark.parametrize(
    ("heading", "cells", "rates"),
    [
        ("Rate", ["6.25", "0", "-0.5"], [0.0625, 0, -0.005]),
        ("Rate", ["0.25%", "0.1 %", "0%"], [0.0025, 0.001, 0]),
        ("Rate", ["0.0625", "0.05", "0"], [0.0625, 0.05, 0]),
        ("Rate (per cent)", ["0.25", "0.1", "0.1"], [0.0025, 0.001, 0.001]),
        ("Zins", ["3,125", "3,250", "3,375"], [0.03125, 0.0325, 0.03375]),
    ],
)
def test_rates(heading, cells, rates):
    text = f"Date\t{heading}\n" + "".join(f"2003Q{q}\t{c}\n" for q, c in enumerate(cells, 1))
    series = read(text, kind="rate")
    assert list(series.levels.values()) == rates
    assert any("fractions" in note for note in series.notes) == (cells[0] == "0.0625")


@pytest.mark.parametrize(
    "heading", ["Total Return Index", "Growth Fund", "Exchange price", "Top 50 10% Capped"]
)
def test_headings_that_only_sound_like_changes(heading):
    assert read(f"Date,{heading}\n" + lines("{day},{price}")).levels == LEVELS


@pytest.mark.parametrize("repeats", [1, 5, 8])
def test_rows_that_repeat_a_date_and_agree_are_used_once(repeats):
    again = lines("{day} 00:00:00,{price:.3f},9{n}").splitlines(keepends=True)[:repeats]
    text = "date,close,volume\n" + lines("{day},{price},7{n}") + "".join(again)
    series = read(text)
    assert series.levels == LEVELS
    assert series.notes == (
        f"Rows that repeat a date with the same value were skipped: {repeats}.",
    )
    with pytest.raises(InputError, match="is repeated from line 2, with another value"):
        read(text, column="volume")


@pytest.mark.parametrize(
    ("first", "last", "note"),
    [
        ("Current,7.25\n", "", "1, such as 'Current 7.25' (line 2)"),
        ("16:00,7.25\n", "", "1, such as '16:00 7.25' (line 2)"),
        ("", "10:45:07 AM ET,7\n", "1, such as '10:45:07 AM ET 7' (line 4)"),
        (",7.25\n", "", "1, such as '7.25' (line 2)"),
        ("", "Now,7\nNext,8\n", "2, such as 'Now 7' (line 4)"),
    ],
)
def test_undated_values_at_either_end_are_noted(first, last, note):
    series = read(f"Date changed,Rate\n{first}2003-12-01,6\n2003-03-01,5\n{last}", kind="rate")
    assert list(series.levels.values()) == [0.05, 0.05, 0.05, 0.06]
    assert series.notes[0] == f"Rows with no date were left out: {note}."


def test_a_number_that_heads_a_column_is_no_value_left_out():
    assert read("Postcode,3000,3001\n" + lines("{day},{price},5{n}"), column="3000").notes == ()
