"""The numbers behind a result, as CSV or NumPy's npz."""

import csv
import io
import math
import zipfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import ArrayLike

from debtrec.cli.writing import require_file, whole_file
from debtrec.errors import InputError
from debtrec.text import printable

# One array for each column; they broadcast against each other.
Table = Sequence[ArrayLike]

_CHUNK_ROWS = 65_536


def require_data_file(path: Path, columns: Sequence[str], force: bool) -> None:
    """Only an earlier run's file, known by its columns, is replaced without --force."""
    if path.suffix.lower() not in (".csv", ".npz"):
        raise InputError(f"--data: {printable(path)} must end in .csv or .npz.")
    require_file(path, "--data", force or _columns_of(path) - {"scenario"} == set(columns))


def write_tables(path: Path, columns: Sequence[str], tables: dict[str, Table]) -> None:
    """Write the table of each scenario, by name. Names show only if there are several."""
    with whole_file(path) as file:
        (_write_csv if path.suffix.lower() == ".csv" else _write_npz)(file, columns, tables)


def _columns_of(path: Path) -> set[str]:
    try:
        if not path.is_file():
            return set()
        if path.suffix.lower() == ".npz":
            with zipfile.ZipFile(path) as archive:
                return {Path(name).stem for name in archive.namelist()}
        with path.open("rb") as file:
            return set(file.readline(1_000).decode("latin-1").strip().split(","))
    except (OSError, zipfile.BadZipFile):
        return set()


def _write_npz(file: BinaryIO, columns: Sequence[str], tables: dict[str, Table]) -> None:
    arrays: dict[str, Any] = {}
    for name, table in tables.items():
        prefix = f"{printable(name)}/" * (len(tables) > 1)
        for column, values in zip(columns, map(np.squeeze, table), strict=True):
            # As text, so that loading needs no pickle.
            arrays[prefix + column] = values.astype(str) if values.dtype == object else values
    np.savez_compressed(file, **arrays)


def _write_csv(file: BinaryIO, columns: Sequence[str], tables: dict[str, Table]) -> None:
    several = len(tables) > 1
    with io.TextIOWrapper(file, "utf-8", newline="") as text:
        writer = csv.writer(text, lineterminator="\n")
        writer.writerow(["scenario"] * several + list(columns))
        for name, table in tables.items():
            writer.writerows(_rows([np.array(printable(name), object)] * several + list(table)))


def _rows(table: Table) -> Iterator[tuple[str, ...]]:
    arrays = np.broadcast_arrays(*table)
    for start in range(0, arrays[0].size, _CHUNK_ROWS):
        chunks = [array.flat[start : start + _CHUNK_ROWS].tolist() for array in arrays]
        # A grid repeats most of its values, so each is spelt once.
        cells = [{value: _cell(value) for value in set(chunk)} for chunk in chunks]
        yield from zip(*map(map, (own.__getitem__ for own in cells), chunks), strict=True)


def _cell(value: object) -> str:
    if isinstance(value, str):
        # A spreadsheet would run such text as a formula.
        return f"'{value}" if value.startswith(("=", "+", "-", "@")) else str(value)
    if isinstance(value, bool):
        return str(value).lower()
    return "" if value == math.inf else repr(value).removesuffix(".0")
