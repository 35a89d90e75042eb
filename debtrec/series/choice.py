"""Choosing one column: the one that is asked for, or the one that is obvious."""

import re
from collections import Counter

from debtrec.errors import InputError
from debtrec.series.column import Column
from debtrec.series.dates import fold
from debtrec.text import printable, quoted

_CLOSE = {"close", "closing", "last"} | {
    *("schluss", "schlusskurs", "zuletzt", "cloture", "dernier", "cierre", "ultimo", "zamkniecie")
}
_ADJUSTED = {"adj", "adjusted", "adjclose"}
_NOT_CLOSE = {"prev", "previous", "change", "open", "high", "low", "volume", "factor", "seasonally"}
_TRADING = {"open", "high", "low", "volume", "vol", "hoch", "tief", "otwarcie", "ouverture"}
_MAX_LISTED = 48


def choose_column(
    file: str, columns: list[Column], wanted: str | None, option: str, *, price: bool
) -> Column:
    numeric = [column for column in columns if column.numeric]
    if wanted is not None and (matches := _matches(columns, wanted)):
        if len(matches) == 1:
            return matches[0]
        raise InputError(
            f"{file}: {option} {quoted(wanted)} fits {len(matches)} series. "
            f"Name one of them:{_listing(matches)}"
        )
    if not numeric:
        # Reading a lone column names the cell that is at fault.
        if len(columns) == 1 and wanted is None:
            return columns[0]
        raise InputError(f"{file}: found dates, but no column of numbers beside them.")
    if wanted is not None:
        raise InputError(
            f"{file}: no series matches {option} {quoted(wanted)}. The file has:{_listing(numeric)}"
        )
    if len(obvious := _obvious(numeric, price)) == 1:
        return obvious[0]
    raise InputError(
        f"{file}: it holds {len(numeric)} series. Choose one with {option}, by its name, its "
        f"ID or a part of either:{_listing(numeric)}"
    )


def _squeezed(text: str) -> str:
    return "".join(fold(text).split())


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", fold(text))


def _matches(columns: list[Column], wanted: str) -> list[Column]:
    """The series whose whole name or ID this is, or else all that it fits."""
    text, words = _squeezed(wanted), _words(wanted)
    if not text:
        return []
    # A column with cells that cannot be read must not leave the field to another.
    series = [column for column in columns if column.numeric or _has_figures(column)]
    whole = (
        (c for c in series if wanted == c.title),
        (c for c in columns if text in map(_squeezed, (c.name, c.title, c.series_id))),
        (c for c in columns if text == _squeezed(c.position)),
        (c for c in columns if text == _squeezed(f"{c.table.sheet.name}:{c.position}")),
        (c for c in series if words and words == _words(c.title)),
    )
    for kind in whole:
        if found := list(kind):
            return found
    if found := _labelled(series, wanted):
        return found
    parts = filter(str.strip, wanted.split(" + " if " + " in wanted else "+"))
    fits = [set(_labelled(series, part) or _containing(series, part)) for part in parts]
    return [column for column in series if fits and all(column in own for own in fits)]


def _has_figures(column: Column) -> bool:
    return 2 * sum(cell[0].isdigit() for cell in column.cells) > len(column.cells)


def _labelled(columns: list[Column], wanted: str) -> list[Column]:
    """Those with this whole label, so that Niger is not also Nigeria."""
    text = _squeezed(wanted)
    labels = {label for column in columns for label in column.labels}
    same = {label for label in labels if text in map(_squeezed, _spellings(label))}
    return [column for column in columns if not same.isdisjoint(column.labels)]


def _spellings(label: str) -> list[str]:
    """One cell may hold a code with its meaning, "AU: Australia", or several codes, "Q,I15,AT"."""
    if coded := re.fullmatch(r"([A-Z0-9_]+): ?([^:]+)", label):
        return [label, *coded.groups()]
    return [label] if " " in label else [label, *re.split("[,:]", label)]


def _containing(columns: list[Column], wanted: str) -> list[Column]:
    text, words = _squeezed(wanted), set(_words(wanted))

    def fits(column: Column) -> bool:
        names = column.name, *column.labels
        if any(text in _squeezed(name) for name in (*names, *column.above)):
            return True
        return bool(words) and words <= set(_words(" ".join(names)))

    return list(filter(fits, columns))


def _obvious(columns: list[Column], price: bool) -> list[Column]:
    if any(column.rows is not None for column in columns):
        return columns
    # In long format, codes such as the number of decimals stand beside the one value.
    varying = [column for column in columns if not column.constant]
    if len(varying) == 1 and _words(varying[0].heading)[-1:] == ["value"]:
        return varying
    named = [(column, set(_words(column.heading))) for column in columns]
    plain = [(column, words) for column, words in named if not words & _NOT_CLOSE]
    closes = [column for column, words in plain if words & _CLOSE]
    adjusted = [column for column, words in plain if words & _ADJUSTED]
    trading = sum(bool(words & _TRADING) for _, words in named)
    if not closes and trading >= 3:
        closes = [column for column, words in plain if words == {"price"}]
    only_closes = price and all(words & (_CLOSE | _ADJUSTED) for _, words in named)
    one_table = all(column.table is columns[0].table for column in columns)
    if one_table and (closes or adjusted) and (trading >= (1 if price else 2) or only_closes):
        unadjusted = [column for column in closes if not set(_words(column.heading)) & _ADJUSTED]
        # Several closes are several markets, even if only one of them is adjusted.
        return unadjusted if len(unadjusted) > 1 else adjusted or closes
    return columns


def _listing(columns: list[Column]) -> str:
    names = Counter(column.name for column in columns)
    # Where a full list would be too long, a spread shows what kinds of series there are.
    shown = columns if len(columns) <= _MAX_LISTED else columns[:: len(columns) // 15]
    lines = []
    for column in shown:
        name = column.name if len(column.name) <= 170 else _shortened(column.name)
        lines.append(f"{column.position}: {name}" if names[column.name] > 1 else name)
    if rest := len(columns) - len(shown):
        lines.append(f"and {rest} more; a word from a name lists those that have it")
    return "".join(f"\n  {printable(line)}" for line in lines)


def _shortened(name: str) -> str:
    """Long headings tend to differ at their end, where the ID is too."""
    return f"{name[:60]}...{name[-100:]}"
