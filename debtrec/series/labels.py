"""Which labels tell things apart: the one rule behind stacked rows and the names of series."""

import re
from collections.abc import Iterable, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

# A number for each label, such that sums over columns are equal only where all the labels are.
# That makes millions of rows cheap to compare. A blank is 0.
Hashes = NDArray[np.int64]

_WORD = re.compile(r"[^\W\d_]{3}")


def hashed(labels: Iterable[object], column: int) -> Hashes:
    hashes = np.fromiter(map(hash, map(str, labels)), np.int64) - hash("")
    return hashes * (hash(f"column {column}") | 1)


def count_distinct(hashes: Hashes) -> int:
    ordered = np.sort(hashes)
    return int(np.count_nonzero(ordered[1:] != ordered[:-1])) + min(len(hashes), 1)


def combined(base: Hashes, columns: Iterable[Hashes]) -> Hashes:
    return sum(columns, base)


def needed(base: Hashes, columns: Mapping[int, Hashes], slack: int = 0) -> list[int]:
    """The columns that are left once each in turn is dropped if the rest can do without it.

    With `base`, they tell as many items apart as all the columns do, less at most `slack`.
    """
    total = combined(base, columns.values())
    enough = count_distinct(total) - slack
    kept = []
    for index, hashes in columns.items():
        if count_distinct(without := total - hashes) >= enough:
            total = without
        else:
            kept.append(index)
    return sorted(kept)


def telling(kinds: Sequence[Sequence[str]], known: Sequence[str]) -> list[tuple[str, ...]]:
    """For each series, the fewest labels that tell it from others of which the same is `known`.

    Each of the `kinds` has a label for every series. Words beat codes, and early beats late.
    """
    order = sorted(range(len(kinds)), key=lambda i: (_is_wordy(kinds[i]), -i))
    kept = needed(hashed(known, -1), {i: hashed(kinds[i], i) for i in order})
    return [tuple(kinds[i][series] for i in kept) for series in range(len(known))]


def _is_wordy(labels: Sequence[str]) -> bool:
    distinct = set(labels) - {""}
    words = sum(bool(_WORD.search(label)) and not label.isupper() for label in distinct)
    return 2 * words > len(distinct)
