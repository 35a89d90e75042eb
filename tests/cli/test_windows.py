"""Writing files under Windows' rules, which these tests impose on any system."""

import os
from pathlib import Path

import pytest
from running import answer, files_here, python

from debtrec.cli import writing

pytestmark = pytest.mark.usefixtures("empty_folder")


def test_an_unwritable_folder_is_tried_once(monkeypatch):
    tries = []

    def refuse(path, *_):
        tries.append(path)
        raise PermissionError(13, "Access is denied")

    with monkeypatch.context() as patch:
        patch.setattr(Path, "open", refuse)
        with pytest.raises(ValueError, match="--out: cannot write to outputs: Access is denied"):
            writing.require_folder(Path("outputs"), "--out")
    assert len(tries) == 1


def test_a_draft_is_closed_before_it_is_deleted():
    done = python("""
import os, pathlib
from debtrec.cli import writing

def unlink_if_closed(path):
    try:
        os.fstat(descriptor)
    except OSError:
        os.unlink(path)

pathlib.Path.unlink = unlink_if_closed
with writing.whole_file(pathlib.Path("numbers.csv")) as file:
    descriptor = file.fileno()
    writing.discard_unfinished()
    os._exit(7)
""")
    assert done.code == 7 and files_here() == []


@pytest.mark.slow
def test_names_are_shortened_only_on_windows_and_only_to_fit(monkeypatch):
    folder = Path("f" * (200 - len(str(Path().resolve()))))
    line = f"phase --points 2 --format png,svg --dpi 30 --out {folder}"
    long = f"{line} --equity 31000 --mortgage 310000 --payment 3100 --mortgage-rate 0.01 --mu"
    monkeypatch.setattr(writing, "_WINDOWS", False)
    assert Path(answer(f"{long} 0.3")["files"][0]).stem.endswith("rate0.01_points2")

    monkeypatch.setattr(writing, "_WINDOWS", True)
    assert Path(answer(line)["files"][0]).name == "reference_phase_points2.png"
    paths = [
        Path(name) for rate in (1, 2) for name in answer(f"{long} 0.3 --tax-rate {rate}%")["files"]
    ]
    assert {len(os.path.realpath(path)) for path in paths} == {259}
    assert len({path.stem for path in paths}) == 2 and all(path.is_file() for path in paths)


def test_a_character_beyond_16_bits_counts_twice(monkeypatch):
    monkeypatch.setattr(writing, "_WINDOWS", True)
    path = writing.path_within_limit(Path().resolve(), "🏠" * 130, ".png")
    assert len(str(path).encode("utf-16-le")) // 2 in (258, 259)
