"""The --data file."""

import zipfile
from collections.abc import Mapping, Sequence
from pathlib import Path

from debtrec.cli.writing import require_file, whole_file
from debtrec.errors import InputError
from debtrec.report.data import Columns, write_csv, write_npz
from debtrec.text import printable


def require_data_file(path: Path, columns: Sequence[str], force: bool) -> None:
    """Only an earlier run's file, known by its columns, is replaced without --force."""
    if path.suffix.lower() not in (".csv", ".npz"):
        raise InputError(f"--data: {printable(path)} must end in .csv or .npz.")
    require_file(path, "--data", force or _columns_of(path) - {"scenario"} == set(columns))


def write_tables(path: Path, names: Sequence[str], tables: Mapping[str, Columns]) -> None:
    with whole_file(path) as file:
        (write_csv if path.suffix.lower() == ".csv" else write_npz)(file, names, tables)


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
