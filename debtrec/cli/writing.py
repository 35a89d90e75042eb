"""Writing files whole or not at all."""

import os
import secrets
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from debtrec.errors import InputError, RunError
from debtrec.text import printable

_unfinished: set[Path] = set()


def require_folder(folder: Path, where: str) -> None:
    """Refuse a folder that files could not be written to. It need not exist yet."""
    try:
        existing = next(p for p in (folder, *folder.absolute().parents) if _exists(p))
        if not existing.is_dir():
            raise InputError(f"{where}: {printable(existing)} is not a folder.")
        tempfile.TemporaryFile(dir=existing).close()
    except OSError as error:
        raise InputError(
            f"{where}: cannot write to {printable(folder)}: {error.strerror}. Choose another."
        ) from None


def require_file(path: Path, where: str, may_replace: bool) -> None:
    """Refuse a file that could not be written, or whose content would be lost."""
    require_folder(path.parent, where)
    try:
        exists = _exists(path)
    except OSError as error:
        raise InputError(f"{where}: {printable(path)}: {error.strerror}.") from None
    if exists and not path.is_file():
        raise InputError(f"{where}: {printable(path)} is not an ordinary file. Name a file.")
    if exists and not may_replace:
        raise InputError(
            f"{where}: {printable(path)} already exists. Choose another name, or add --force."
        )


@contextmanager
def whole_file(path: Path) -> Iterator[BinaryIO]:
    """A file that takes the path's place only once it is complete."""
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".debtrec-{secrets.token_hex(8)}.tmp")
    _unfinished.add(draft)
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with draft.open("xb") as file:
            yield file
        with suppress(OSError):
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise RunError(f"cannot write {printable(path)}: {error.strerror or error}.") from None
    finally:
        discard_unfinished()


def discard_unfinished() -> None:
    for draft in tuple(_unfinished):
        with suppress(OSError):
            draft.unlink()
        _unfinished.discard(draft)


def _exists(path: Path) -> bool:
    try:
        path.lstat()
    except (FileNotFoundError, NotADirectoryError):
        return False
    return True
