"""The series that a file offers, and the choice of one: that asked for, or the obvious one."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import filterfalse

import numpy as np
from numpy.typing import NDArray

from debtrec.errors import InputError
from debtrec.series.bars import closing_column
from debtrec.series.languages import fold, folded_words
from debtrec.series.numerals import parse_number
from debtrec.series.resample import YEARLY_DATA
from debtrec.series.sheet import Row
from debtrec.series.tables import DatedTable
from debtrec.text import printable, quoted

_CLOSE = folded_words(
    "close closing last schluss schlusskurs zuletzt clôture dernier cierre último fechamento "
    "chiusura slot laatste zamknięcie закрытие 終値 收盘 收盘价 收盤 收盤價 收市 종가"
)
_OPEN = folded_words(
    "open eröffnung ouverture apertura abertura otwarcie открытие "
    "始値 开盘 开盘价 開盤 開盤價 開市 시가"
)
_ADJUSTED = folded_words("adj adjusted adjclose ajusté ajustado aggiustata 調整後終値 수정종가")
_PREVIOUS = folded_words("prev previous vortag précédente anterior vorige 전일")
_NOT_CLOSE = _PREVIOUS | {"change", "open", "high", "low", "volume", "factor", "seasonally"}
_TRADING = _OPEN | {"high", "low", "volume", "vol", "hoch", "tief"}
_PRICE = {"price", "prices", "priceusd", "nav", "kurs", "prix", "precio"}
_MARKET_SIZE = re.compile(r"m(?:arket)?.?cap|volume|turnover|supply|outstanding|trades|net assets")
_SENTENCE = re.compile(r"\b(?:is|are|was|were|has|have|will|[Ss]ee)\b|^\*|^\w+:|\.$")
_MAX_LISTED = 48


@dataclass(frozen=True, eq=False, slots=True)
class Candidate:
    """A column of a table, or some rows of one, before its dates and values are read."""

    table: DatedTable
    index: int  # of its column
    heading: str
    short_name: str  # its heading, or the labels that set it apart, joined by +
    series_id: str
    above: tuple[str, ...]  # everything written over it
    remarks: tuple[str, ...]  # the long texts among these that are no part of its name
    labels: tuple[str, ...]  # everything written beside its values, each complete in itself
    units: tuple[str, ...]
    sample: list[str]  # some of its cells that are not missing
    numeric: bool  # mostly numbers, and not a count of rows or a part of the date
    stack_rows: NDArray[np.int32] | None = None  # its rows, if the table stacks several series
    total_name: str = ""  # if a blank label makes it a total, its name as that

    @property
    def position(self) -> str:
        return f"column {self.index + 1}"

    @property
    def name(self) -> str:
        sheet = self.table.sheet.name
        details = ", ".join(filter(None, (self.series_id, sheet and f"sheet {sheet}")))
        name = self.total_name or self.short_name or self.position
        return printable(name + (f" ({details})" if details else ""))

    @property
    def quoted_name(self) -> str:
        return quoted(self.name, 160)

    @property
    def date_heading(self) -> str:
        """What stands over its dates, passing over undated rows of values such as "Current"."""
        rows = [row for row in self.table.header if not parse_number(row.at(self.index))]
        return "".join(map(self.table.date_text, (rows or self.table.header)[-1:]))

    def quoted_cell(self, row: Row) -> str:
        return quoted(row.text(self.index))

    def error(self, message: str, row: Row | None = None) -> InputError:
        return self.table.sheet.error(message, row)


def choose_candidate(
    file: str, candidates: list[Candidate], wanted: str | None, option: str, is_rate: bool
) -> Candidate:
    """Return the one candidate that fits, or raise an InputError that lists the choices."""
    numeric = [series for series in candidates if series.numeric]
    if wanted is None:
        # A lone column is taken even if it is not numeric: reading it names the cell at fault.
        matches = candidates if len(candidates) == 1 else _obvious(numeric, is_rate)
    else:
        matches = _matches(candidates, wanted)
    if len(matches) == 1:
        return matches[0]
    if not (numeric or matches):
        raise InputError(f"{file}: found dates, but no column of numbers beside them.")
    if all(table.is_yearly for table in {series.table for series in candidates}):
        raise InputError(f"{file}: {YEARLY_DATA}")  # no choice would help
    if wanted is None:
        raise InputError(
            f"{file}: it holds {len(numeric)} series. Choose one with {option}, by its name, its "
            f"ID or a part of either:{_listing(numeric)}"
        )
    request = f"{option} {quoted(wanted)}"
    raise InputError(
        f"{file}: {request} fits {len(matches)} series. Name one of them:{_listing(matches)}"
        if matches
        else f"{file}: no series matches {request}. The file has:{_listing(numeric)}"
    )


def _squeeze(text: str) -> str:
    return "".join(fold(text).split())


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", fold(text))


def _matches(candidates: list[Candidate], wanted: str) -> list[Candidate]:
    """Return the candidates with this whole name, ID or label, or else all that have its parts."""
    text, words = _squeeze(wanted), _words(wanted)
    if not text:
        return []
    # A column with cells that cannot be read must not leave the field to another.
    usable = [one for one in candidates if one.numeric or _has_figures(one.sample)]
    for whole_matches in (
        (one for one in usable if wanted == one.short_name),
        (
            one
            for one in candidates
            if text in map(_squeeze, (one.name, one.short_name, one.series_id))
        ),
        (one for one in candidates if text == _squeeze(one.position)),
        (one for one in candidates if text == _squeeze(f"{one.table.sheet.name}:{one.position}")),
        (one for one in usable if words and words == _words(one.short_name)),
        (one for one in usable if words and sorted(words) == sorted(_words(one.total_name))),
    ):
        if matches := list(whole_matches):
            return matches
    if matches := _with_label(usable, wanted):
        return matches
    parts = filter(str.strip, wanted.split(" + " if " + " in wanted else "+"))
    fits = [set(_with_label(usable, part) or _containing(usable, part)) for part in parts]
    return [series for series in usable if fits and all(series in fit for fit in fits)]


def _has_figures(texts: list[str]) -> bool:
    return 2 * sum(text[0].isdigit() for text in texts) > len(texts)


def _with_label(candidates: list[Candidate], wanted: str) -> list[Candidate]:
    """Return those with this whole label, so that Niger is not also Nigeria."""

    def spellings(label: str) -> list[str]:
        """A cell may hold a code and its meaning, "AU: Australia", or several codes, "Q,I15,AT"."""
        if coded := re.fullmatch(r"([A-Z0-9_]+): ?([^:]+)", label):
            return [label, *coded.groups()]
        return [label] if " " in label else [label, *re.split("[,:]", label)]

    text, labels = _squeeze(wanted), {label for series in candidates for label in series.labels}
    equal = {label for label in labels if text in map(_squeeze, spellings(label))}
    return [series for series in candidates if not equal.isdisjoint(series.labels)]


def _containing(candidates: list[Candidate], wanted: str) -> list[Candidate]:
    """Return those whose name, labels or header has this text, or has all its words."""
    text, words = _squeeze(wanted), set(_words(wanted))

    def fits(series: Candidate, with_remarks: bool = False) -> bool:
        # What seemed a remark may be a long heading, but a sentence may be about any column.
        phrases = filterfalse(_SENTENCE.search, series.remarks if with_remarks else ())
        names = *phrases, series.name, series.short_name, *series.labels
        above = (cell for cell in series.above if cell not in series.remarks)
        has_text = any(text in _squeeze(name) for name in (*names, *above))
        return has_text or (bool(words) and words <= set(_words(" ".join(names))))

    return list(filter(fits, candidates)) or [series for series in candidates if fits(series, True)]


def _obvious(candidates: list[Candidate], is_rate: bool) -> list[Candidate]:
    """Narrow the candidates to the value, the close or the price, where the rest describe it."""
    if any(series.stack_rows is not None for series in candidates):
        return candidates
    # In long format, codes such as the number of decimals stand beside the one value.
    varying = [series for series in candidates if len(set(series.sample)) != 1]
    if len(varying) == 1 and _words(varying[0].heading)[-1:] == ["value"]:
        return varying
    if len({series.table for series in candidates}) != 1:
        return candidates
    words = {series: set(_words(series.heading)) for series in candidates}

    def headed(wanted: set[str]) -> list[Candidate]:
        return [one for one in candidates if words[one] & wanted and not words[one] & _NOT_CLOSE]

    closes, adjusted = headed(_CLOSE), headed(_ADJUSTED)
    trading_count = sum(bool(words[series] & _TRADING) for series in candidates)
    others = [series for series in candidates if not _MARKET_SIZE.search(fold(series.heading))]
    if not is_rate and len(others) == 1 and others == headed(_PRICE | _CLOSE):
        return others
    if not closes and trading_count >= 3:
        closes = [series for series in candidates if words[series] == {"price"}]
    only_closes = not is_rate and all(words[series] & (_CLOSE | _ADJUSTED) for series in candidates)
    if (closes or adjusted) and (trading_count >= (2 if is_rate else 1) or only_closes):
        unadjusted = [series for series in closes if series not in adjusted]
        # Several closes are several markets, even if only one of them is adjusted.
        return unadjusted if len(unadjusted) > 1 else adjusted or closes
    close = closing_column(candidates[0].table, [one.index for one in candidates])
    return [series for series in candidates if series.index == close] or candidates


def _listing(candidates: list[Candidate]) -> str:
    name_counts = Counter(series.name for series in candidates)
    # Where a full list would be too long, a spread shows what kinds of series there are.
    shown = candidates if len(candidates) <= _MAX_LISTED else candidates[:: len(candidates) // 15]
    lines = []
    for series in shown:
        # Long headings tend to differ at their end, where the ID is too.
        name = re.sub(r"^(.{60}).{11,}(.{100})$", r"\1...\2", series.name)
        lines.append(f"{series.position}: {name}" if name_counts[series.name] > 1 else name)
    if rest := len(candidates) - len(shown):
        lines.append(f"and {rest} more; a word from a name lists those that have it")
    return "".join(f"\n  {line}" for line in lines)
