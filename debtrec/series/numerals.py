"""Numbers as they are written, with the decimal mark decided from a whole column."""

import math
import re
from itertools import pairwise
from typing import NamedTuple

from debtrec.series.grid import Cell, Row, Sheet, as_text, sample
from debtrec.text import quoted

_MISSING = re.compile(
    r"[-.:?*_\u2010-\u2015\u2212\u2026 ]*|null|none|nil|nan|nat|missing|[xf]|\[[a-z]\]|<na>|\\n"
    r"|#?n[./ ]?[acdpv]\.?(?: n/a)?|#(?:value!|div/0!|ref!|num!|null!|name\?)"
    r"|: ?[a-z]{0,3}(?: ?@[a-z])?"
    r"|no (?:data|value)(?: available)?|not (?:available|applicable|published)",
    re.IGNORECASE,
)
_CURRENCY = (
    r"(?:[A-Z]{0,3}[$\xa3\xa5\u20a0-\u20bf]|AUD|CAD|CHF|CNY|DKK|EUR|GBP|HKD|INR|JPY|NOK|NZD|PLN"
    r"|SEK|SGD|USD|ZAR|kr\.?|Fr\.|Rs\.?|z\u0142|K\u010d)"
)
# Marks of quality, or of provisional or revised figures. K, M and T would be multiples.
_FLAG = r" ?[*†‡ᴬᴮᴰᴱᵉᵖʳ]+| ?[A-EPRepr]| [bcdefnprsuz]{1,3}| ?[\[(][A-Za-z]{1,2}[\])]"
_NUMBER = re.compile(
    rf"(?P<before>[-+(]? ?{_CURRENCY}? ?[-+(]?)"
    r"(?P<digits>[.,]?[0-9](?:[0-9.,' ]*[0-9])?\.?)(?P<power>[eE][-+]?[0-9]{1,3})?"
    rf" ?(?P<percent>%)?{_CURRENCY}?(?P<closed>\))?"
    rf"(?P<flag>{_FLAG})?"
)
_SIMPLE = re.compile(r"-?[0-9]+\.(?:[0-9]{1,2}|[0-9]{4,})")
_TYPOGRAPHY = str.maketrans("\u2212\u2013\u2019\xa0\u202f\u2009", "--'   ") | {
    full_width: full_width - 0xFEE0 for full_width in range(0xFF01, 0xFF5F)
}
# Groups of two before the last are Indian lakhs and crores.
_WELL_FORMED = {
    mark: re.compile(
        rf"(?:\d*|[1-9]\d{{0,2}}(?:[{group}' ]\d{{3}})+|[1-9]\d?(?:,\d\d)+,\d{{3}})(?:[{mark}]\d*)?"
    )
    for mark, group in (".,", ",.")
}


class Numeral(NamedTuple):
    """A cell's value under each decimal mark, or None where it cannot be read that way."""

    point: float | None
    comma: float | None
    percent: bool = False
    flag: str = ""


def is_missing(cell: Cell) -> bool:
    return isinstance(cell, str) and _MISSING.fullmatch(cell) is not None


def parse_number(cell: Cell) -> Numeral | None:
    if not isinstance(cell, str):
        return Numeral(cell, cell) if math.isfinite(cell) else None
    if len(cell) > 60:
        return None
    if _SIMPLE.fullmatch(cell):
        return Numeral(float(cell), None)
    match = _NUMBER.fullmatch(cell.translate(_TYPOGRAPHY))
    if not match or ("(" in match["before"]) != bool(match["closed"]):
        return None
    sign = -1 if match["closed"] or "-" in match["before"] else 1
    point, comma = (_value(match["digits"], match["power"] or "", mark, sign) for mark in ".,")
    if point is None and comma is None:
        return None
    return Numeral(point, comma, bool(match["percent"]), (match["flag"] or "").strip())


def _value(digits: str, power: str, mark: str, sign: int) -> float | None:
    if not _WELL_FORMED[mark].fullmatch(digits):
        return None
    whole, _, fraction = digits.partition(mark)
    if "," in fraction or "." in fraction:
        return None
    value = float(f"0{''.join(filter(str.isdigit, whole))}.{fraction}{power}")
    return sign * value if math.isfinite(value) else None


def read_numbers(
    sheet: Sheet, rows: list[Row], index: int, *, small: bool, notes: list[str]
) -> tuple[list[float], list[bool]]:
    """Each row's value and whether it has a % sign. `small` values cannot be thousands."""
    numerals = _numerals(sheet, rows, index, notes)
    points = [numeral.point for numeral in numerals if numeral.point is not None]
    commas = [numeral.comma for numeral in numerals if numeral.comma is not None]
    percents = [numeral.percent for numeral in numerals]
    if len(points) < len(rows) and len(commas) < len(rows):
        with_point = next(row for row, n in zip(rows, numerals, strict=True) if n.comma is None)
        with_comma = next(row for row, n in zip(rows, numerals, strict=True) if n.point is None)
        raise sheet.error(
            f"{quoted(with_comma.text(index))} has a decimal comma, but "
            f"{quoted(with_point.text(index))} ({sheet.place(with_point)}) has a decimal point. "
            "Write all the numbers the same way.",
            with_comma,
        )
    if len(points) != len(commas) or points == commas:
        return max(points, commas, key=len), percents

    row, numeral = next(
        pair for pair in zip(rows, numerals, strict=True) if pair[1].point != pair[1].comma
    )
    example = row.text(index)
    mark = _likely_mark(sheet, rows, example, points, commas, small)
    if mark is None:
        raise sheet.error(
            f"{quoted(example)} is ambiguous: it could mean {numeral.point:g} or "
            f"{numeral.comma:g}. Save the numbers without thousands separators, or with other "
            "than three decimals.",
            row,
        )
    if "," in example or mark == ",":
        value = numeral.point if mark == "." else numeral.comma
        notes.append(f"Numbers such as {quoted(example)} were read as {as_text(value or 0.0)}.")
    return points if mark == "." else commas, percents


def _numerals(sheet: Sheet, rows: list[Row], index: int, notes: list[str]) -> list[Numeral]:
    numerals = []
    for row in rows:
        if (numeral := parse_number(row.at(index))) is None:
            raise sheet.error(
                f"{quoted(row.text(index))} is neither a number nor a mark for a missing value. "
                "Correct the cell or empty it.",
                row,
            )
        numerals.append(numeral)
    if all(numeral.flag in ("bp", "bps") for numeral in numerals):
        raise sheet.error("the values are in basis points. Write them in per cent.", rows[0])
    if flagged := [row for row, numeral in zip(rows, numerals, strict=True) if numeral.flag]:
        notes.append(
            f"Values with a flag, such as {quoted(flagged[0].text(index))}, were used like the "
            f"rest: {len(flagged)}. The publisher says what it means."
        )
    return numerals


def _likely_mark(
    sheet: Sheet,
    rows: list[Row],
    example: str,
    points: list[float],
    commas: list[float],
    small: bool,
) -> str | None:
    """The decimal mark of a column such as 1,234, from all that lies around it."""
    written = "," if "," in example else "."
    if small:
        return written
    if _leaps(points) != _leaps(commas):
        return "," if _leaps(points) else "."
    others = [n for row in sample(rows) for cell in row.cells[:50] if (n := parse_number(cell))]
    proven = {"." if n.comma is None else "," for n in others if None in (n.point, n.comma)}
    if len(proven) == 1:
        return proven.pop()
    # Semicolons separate cells where the comma is the decimal mark.
    if sheet.separator == ";":
        return "," if written == "," else None
    return "." if sheet.separator == "," or written == "." else None


def _leaps(values: list[float]) -> bool:
    """Whether neighbours differ a hundredfold, as 998 and 1.002 do when misread."""
    return any(0 < 100 * min(pair) < max(pair) for pair in pairwise(values))


def check_spill(sheet: Sheet, row: Row, width: int) -> None:
    """An unquoted 1,234.5 spills into the next cell and shifts all those after it."""
    if sheet.separator not in ("", " ") and any(map(parse_number, row.cells[width:])):
        raise sheet.error(
            f"the row has {len(row.cells)} cells under {width} headings. Give every "
            "column a heading, and put quotes round any number that has a comma in it.",
            row,
        )
