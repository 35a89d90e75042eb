"""Text to numbers, the way people type them: 2%, 300k, $2,500/month, 0,5."""

import math
import re
import unicodedata
from decimal import Decimal

from debtrec.errors import InputError
from debtrec.scenario.units import Unit
from debtrec.text import quoted

_LONGEST = 80
DASHES = dict.fromkeys(map(ord, "−–—‐‑"), "-") | {ord("’"): "'"}
_CURRENCY = r"(?:[a-z]{0,3}\$|[€£¥₹]|aud|nzd|usd|cad|eur|gbp|chf)"
_VALUE = re.compile(
    rf"(?P<sign>[+-]?) ?(?P<before>{_CURRENCY})? ?(?P<late_sign>-?)"
    r"(?P<digits>[.,]?[0-9](?:[0-9.,_' ]*[0-9])?\.?)(?:e(?P<exponent>[+-]?[0-9]{1,3}))?"
    r" ?(?P<scale>%|percent|per cent|k|thousand|million|m(?!o|th|nth))?"
    rf" ?(?P<after>{_CURRENCY})?"
    r"(?P<suffix> ?/.+| ?\(?[a-z][a-z.,/() -]*|(?: accelerated)?(?: per| every| each) .+)?"
)
_POWERS = {"%": -2, "percent": -2, "per cent": -2, "k": 3, "thousand": 3, "m": 6, "million": 6}
_PERIODS_PER_YEAR = {
    "week": 52,
    "fortnight": 26,
    "half-month": 24,
    "month": 12,
    "quarter": 4,
    "half-year": 2,
    "year": 1,
}
# The period that each spelling names, once its spaces, dots and hyphens are removed.
_PERIODS = {
    spelling: period
    for period, spellings in {
        "week": "week weekly wk wkly w",
        "fortnight": "fortnight fortnightly fn f biweek biweekly 2weeks 2wks twoweeks otherweek",
        "half-month": "halfmonth semimonthly twicemonthly twiceamonth",
        "month": "month monthly calendarmonth mnth mth mthly mon mo cm m",
        "quarter": "quarter quarterly qtr qtrly q",
        "half-year": "halfyear halfyearly semiannual semiannually twiceayear 6months",
        "year": "year yearly annum annual annually yr y a",
    }.items()
    for spelling in spellings.split()
}
_PER = re.compile(r" ?(?:/|p/|per |a |each |every )")
# Canadian lenders' word for half a monthly payment each fortnight, or a quarter each week. It says
# how the sum was chosen, and changes neither it nor how often it is paid.
_ACCELERATED = re.compile(r"\b(?:accelerated|accel|acc|rapid)\b[.,-]? ?|[()]")
_DURATIONS_PER_YEAR = {"y": 1, "yr": 1, "year": 1, "quarter": 4, "mth": 12, "month": 12}
# Groups of three, or the Indian 3,00,000.
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,' ])\d{3}(\1\d{3})*|[1-9]\d?(,\d\d)+,\d{3}")


def read_number(text: str, unit: Unit) -> float:
    """Return the number that the text spells, converted to the unit's period."""
    match = _VALUE.fullmatch(_normalised(text)) if len(text) <= _LONGEST else None
    if not match or (match["sign"] and match["late_sign"]):
        raise InputError(f"{quoted(text)} is not a finite number. Write it like {_example(unit)}.")
    power = _POWERS.get(match["scale"], 0)
    has_wrong_unit = (
        (power < 0 and not (unit.is_fraction or unit is Unit.PLAIN))
        or (power > 0 and not (unit.is_money or unit in (Unit.COUNT, Unit.PLAIN)))
        or ((match["before"] or match["after"]) and not unit.is_money)
    )
    if has_wrong_unit:
        raise InputError(f"{quoted(text)} has the wrong unit. Write it like {_example(unit)}.")

    digits = match["digits"]
    if not match["exponent"] and (unit.is_money or unit is Unit.COUNT):
        _refuse_ambiguous(digits, power)
    sign = match["sign"] or match["late_sign"]
    number = Decimal(f"{sign}{_plain_digits(digits)}e{int(match['exponent'] or 0) + power}")
    if not (suffix := match["suffix"]):
        is_count = unit is Unit.COUNT and number == number.to_integral_value()
        return int(number) if is_count else float(number)
    if unit is Unit.YEARS and (duration := suffix.strip(" .s")) in _DURATIONS_PER_YEAR:
        return float(number) / _DURATIONS_PER_YEAR[duration]
    if not (period := _period(match)):
        raise InputError(f"{quoted(text)} has the wrong unit. Write it like {_example(unit)}.")
    if unit is Unit.GROWTH and power == 0 and abs(number) >= 1:
        raise InputError(f"{quoted(text)} is ambiguous. Did you mean {number:g}%/{period}?")
    return _convert_period(float(number), period, unit)


def period_in(text: str) -> str:
    """Return what a number or a range's end is per, as "week" for 900pw; or else ""."""
    match = _VALUE.fullmatch(_normalised(text.rpartition("..")[2])[:_LONGEST])
    return (match and _period(match)) or ""


def names_per_cent(text: str) -> bool:
    return bool(re.search("[%％]|cent", text.lower()))


def read_range(text: str, unit: Unit) -> tuple[float, float]:
    """Return the two ends of FROM..TO. A period on the second end, as in /month, holds for both."""
    first, dots, second = (part.strip() for part in _normalised(text).partition(".."))
    if not (first and dots and second):
        raise InputError(f"{quoted(text)} is not a range. Write it as FROM..TO.")
    start, end = _VALUE.fullmatch(first[:_LONGEST]), _VALUE.fullmatch(second[:_LONGEST])
    if start and end:
        if unit is not Unit.YEARS and _period(end) and not _period(start):
            first += f"/{_period(end)}"
        if _POWERS.get(end["scale"], 0) > 0 and not start["scale"]:
            bare_start, bare_end = (float(_plain_digits(one["digits"])) for one in (start, end))
            if 1 < bare_start < bare_end and not start["exponent"]:
                raise InputError(
                    f"{quoted(text)} is ambiguous. Did you mean {first}{end['scale']}..{second}?"
                )
    return read_number(first, unit), read_number(second, unit)


def split_list(text: str, unit: Unit | None) -> list[str]:
    """Return the items of A,B,C. A period on the last, as /month, holds for any that has none."""
    separator = next((mark for mark in (";", ", ") if mark in text), ",")
    items = [item.strip() for item in text.split(separator) if item.strip()]
    if unit is None or not items:
        return items
    grouped = re.search(r"(?<![\d.])[1-9]\d?,\d{3}(?![\dkKmM.])|\d,0\d\d", text)
    if separator == "," and grouped and (unit.is_money or unit in (Unit.COUNT, Unit.PLAIN)):
        raise InputError(
            f"{quoted(text)} is ambiguous: a comma may group thousands. "
            "Write them without, as 50k,100k, or put ; between the values."
        )
    matches = [_VALUE.fullmatch(_normalised(item)[:_LONGEST]) for item in items]
    if unit is Unit.YEARS or not matches[-1] or not (period := _period(matches[-1])):
        return items
    return [
        f"{item}/{period}" if match and not _period(match) else item
        for item, match in zip(items, matches, strict=True)
    ]


def split_formulas(text: str) -> list[str]:
    """Return the formulas of A,B,C, in which a comma inside brackets parts none."""
    items, depth = [""], 0
    for character in text:
        depth += (character == "(") - (character == ")")
        if character == ";" or (character == "," and depth <= 0):
            items.append("")
        else:
            items[-1] += character
    split_list(re.sub(r"\(.*\)", "", text), Unit.PLAIN)  # refuses 3,500
    return [item.strip() for item in items if item.strip()]


def _period(match: re.Match[str]) -> str | None:
    """Return the period that follows a number. After "/" or "per", it may be an unknown one."""
    suffix = _ACCELERATED.sub("", match["suffix"] or "")
    per = _PER.match(suffix)
    word = re.sub(r"[ .,-]", "", suffix[per.end() if per else 0 :])
    if per:
        return _PERIODS.get(word) or _PERIODS.get(word.removesuffix("s")) or word or None
    if word.startswith("p") and word[1:] in _PERIODS:  # pw, pcm, p.a.
        return _PERIODS[word[1:]]
    # A lone letter says too little: 5m is five million.
    return _PERIODS.get(word) if len(word) > 1 else None


def _normalised(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).translate(DASHES).lower().split())


def _refuse_ambiguous(digits: str, power: int) -> None:
    """Refuse 300.000 and 1,500m, where the mark may be a decimal point or may group thousands."""
    whole, mark, rest = digits[:-4], digits[-4:-3], digits[-3:]
    if not (whole.isdigit() and _GROUPED.fullmatch(digits)):
        return
    if mark == "." and power == 0:
        raise InputError(
            f"{digits} is ambiguous. Did you mean {whole},{rest}? For the decimal, write {digits}0."
        )
    if mark == "," and power == 6:
        raise InputError(f"{digits}m is ambiguous. Did you mean {whole}.{rest}m?")


def _plain_digits(digits: str) -> str:
    """Return the digits with no grouping, and a point as the decimal mark."""
    text = digits.replace("_", "")
    if _GROUPED.fullmatch(text) and text.count(".") != 1:
        return re.sub(r"\D", "", text)
    cut = max(text.rfind("."), text.rfind(","))
    whole, fraction = (text[:cut], text[cut + 1 :]) if cut >= 0 else (text, "")
    if _GROUPED.fullmatch(whole) and text[cut] not in whole:
        whole = re.sub(r"\D", "", whole)
    if not (whole + fraction).isdigit():
        raise InputError(f"the separators in {quoted(digits)} do not group the digits in threes.")
    return f"{whole}.{fraction}"


def _convert_period(value: float, period: str, unit: Unit) -> float:
    """Convert a value per `period` to one per quarter or per year, whichever the unit is."""
    if period not in _PERIODS_PER_YEAR:
        raise InputError(
            f"{quoted(period)} is not a period. Use week, fortnight, month, quarter or year."
        )
    periods_per_quarter = _PERIODS_PER_YEAR[period] / 4
    if unit is Unit.PAYMENT:
        return value * periods_per_quarter
    if unit is Unit.FEE:
        return value * _PERIODS_PER_YEAR[period]
    if unit is Unit.VOLATILITY:
        return value * math.sqrt(periods_per_quarter)
    if unit is Unit.GROWTH:
        # Absurd rates pass through unchanged, for the range check to refuse.
        compounds = periods_per_quarter != 1 and -1 < value < 1e6
        return (1 + value) ** periods_per_quarter - 1 if compounds else value
    if unit is Unit.INTEREST and _PERIODS_PER_YEAR[period] == 1:
        return value
    raise InputError(f"it cannot be given per {period}. Write it like {_example(unit)}.")


def _example(unit: Unit) -> str:
    return {
        Unit.MONEY: "300,000 or 300k",
        Unit.PAYMENT: "7,500 or 2500/month",
        Unit.FEE: "395 or 30/month",
        Unit.GROWTH: "1.5% or 6%/year",
        Unit.VOLATILITY: "2% or 0.02",
        Unit.INTEREST: "6% or 0.06",
        Unit.YEARS: "10 or 7.5",
        Unit.COUNT: "1000",
        Unit.PLAIN: "0.2, 20% or 50k",
    }.get(unit, "0.5 or 50%")
