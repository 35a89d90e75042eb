"""Chances that come from random paths, as text that never makes the unlikely look impossible."""

from collections.abc import Iterable
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal
from typing import NamedTuple

from debtrec.model.chances import wilson_interval
from debtrec.report.words import counted, listed

_RARE = 0.001  # below this, a chance is counted in millions
_DIGITS = 2  # of a rare chance, and of the ends of its interval


class Chance(NamedTuple):
    """The `share` of so many `paths` that end in some way. Intervals are of 95%."""

    share: float
    paths: int

    def phrase(self, places: int = 0) -> str:
        """For a sentence: "29%", "30 in a million (10 to 89)", or "under 39 in a million"."""
        if not self.is_rare:
            return self.cell(places)
        if not self._tail:
            return self.interval()
        but = "all but " if self.share > 0.5 else ""
        return f"{but}{_in_a_million(self._tail)} ({self._tails_interval()})"

    def cell(self, places: int = 0) -> str:
        """For a narrow column: "29%", "0.3%", "30 in 1m", "99.997%", "none" or "all"."""
        if not self._tail:
            return "all" if self.share else "none"
        if not self.is_rare:
            return f"{self.share:.{max(places, int(self._tail < 0.01))}%}"
        return _all_but(self._tail) if self.share > 0.5 else f"{_millionths(self._tail)} in 1m"

    def wide_cell(self) -> str:
        """For a column beside that of the `interval`."""
        return _in_a_million(self.share) if 0 < self.share < _RARE else self.cell(1)

    def interval(self) -> str:
        """In the unit of the `cell`. It is rounded outward, so it never shrinks to a certainty."""
        low, high = wilson_interval(self._tail, self.paths)
        if not self._tail and self.share:
            return f"over {_all_but(high, ROUND_CEILING)}"
        if not self._tail and high < _RARE:
            return f"under {_in_a_million(high, ROUND_CEILING)}"
        if not self._tail:
            return f"under {_rounded(high, ROUND_CEILING).scaleb(2).normalize():f}%"
        if self.is_rare and self.share > 0.5:
            return f"{_all_but(high, ROUND_CEILING)} to {_all_but(low, ROUND_FLOOR)}"
        if self.is_rare:
            return self._tails_interval()
        low, high = wilson_interval(self.share, self.paths)
        return f"{_percent(low, ROUND_FLOOR)} to {_percent(high, ROUND_CEILING)}"

    def of_paths(self) -> str:
        """What the sample itself did: "29% of paths", "3 of 100,000 paths" or "all paths"."""
        if not self._tail:
            return "all paths" if self.share else "no path"
        if self.is_rare:
            return f"{round(self.share * self.paths):,} of {counted(self.paths, 'path')}"
        return f"{self.cell()} of paths"

    @property
    def _tail(self) -> float:
        """The chance of the rarer side."""
        return round(min(self.share, 1 - self.share), 12)

    @property
    def is_rare(self) -> bool:
        """Whether it is too near 0 or 1 to be read as a plain percentage."""
        return self._tail < _RARE

    def _tails_interval(self) -> str:
        low, high = wilson_interval(self._tail, self.paths)
        return f"{_millionths(low, ROUND_FLOOR)} to {_millionths(high, ROUND_CEILING)}"


def intervals_note(chances: Iterable[Chance]) -> list[str]:
    """Return a sentence with the intervals of any of a table's chances that are near 0 or 1."""
    meanings = [
        f'"{one.cell()}" is {one.interval()}' + " in a million" * (0 < one.share < _RARE)
        for one in sorted(set(chances))
        if one.is_rare
    ]
    return [f"With 95% confidence, {listed(meanings)}."] if meanings else []


def _rounded(value: float, rounding: str) -> Decimal:
    return Context(_DIGITS, rounding).create_decimal(repr(float(value)))


def _millionths(share: float, rounding: str = ROUND_HALF_EVEN) -> str:
    return f"{_rounded(share, rounding).scaleb(6).normalize():,f}"


def _in_a_million(share: float, rounding: str = ROUND_HALF_EVEN) -> str:
    return f"{_millionths(share, rounding)} in a million"


def _all_but(tail: float, rounding: str = ROUND_HALF_EVEN) -> str:
    return f"{(1 - _rounded(tail, rounding)).scaleb(2).normalize():f}%"


def _percent(share: float, rounding: str) -> str:
    return f"{Decimal(repr(float(share))).scaleb(2).quantize(Decimal('0.01'), rounding)}%"
