"""Interruptions, full disks, company, and other trouble that is not the input's fault."""

import contextlib
import shutil
import signal
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import pytest
from PIL import Image
from running import PROGRAM, ROOT, answer, files_here, finish, program, python, start
from running import debtrec as command

import debtrec
from debtrec.plots.files import render

pytestmark = [
    pytest.mark.usefixtures("empty_folder"),
    pytest.mark.skipif(sys.platform == "win32", reason="needs signals, limits and fork"),
]


def signalled_while_writing(number, **options):
    answer("phase --points 2 --data numbers.csv")
    line = "phase", "--points=701", "--format=none", "--data=numbers.csv"
    process = start(*PROGRAM, *line, **options)
    while process.poll() is None and not has_a_draft():
        time.sleep(0.005)
    process.send_signal(number)
    return finish(process)


def has_a_draft():
    with contextlib.suppress(FileNotFoundError):
        return any(path.stat().st_size for path in Path().glob(".debtrec*"))
    return False


@pytest.mark.parametrize(("name", "code"), [("SIGINT", 130), ("SIGHUP", 129)])
@pytest.mark.slow
def test_a_signal_while_writing_keeps_the_old_file(name, code):
    heed = partial(signal.signal, signal.SIGHUP, signal.SIG_DFL)  # even if we run under nohup
    done = signalled_while_writing(getattr(signal, name), preexec_fn=heed)
    assert done.code == code and "Traceback" not in done.err
    assert files_here() == ["numbers.csv"]
    assert len(Path("numbers.csv").read_text().splitlines()) == 5


@pytest.mark.slow
def test_a_hangup_under_nohup_is_ignored():
    ignore = partial(signal.signal, signal.SIGHUP, signal.SIG_IGN)
    assert signalled_while_writing(signal.SIGHUP, preexec_fn=ignore).code == 0


@pytest.mark.slow
def test_a_full_disk_keeps_the_old_file():
    """The kernel's cache cannot be written either, and that must not stop the work."""
    import resource

    def fill():
        resource.setrlimit(resource.RLIMIT_FSIZE, (4_000, 4_000))

    (path := Path("outputs/case2a_phase.png")).parent.mkdir()
    path.write_text("old")
    cache = Path("..").resolve() / f"{Path.cwd().name}-cache"
    done = program("phase case2a", preexec_fn=fill, env={"NUMBA_CACHE_DIR": str(cache)})
    assert done.code == 1 and done.err.count("Compiling") == 1
    assert done.err.splitlines()[-1] == f"Error: cannot write {path}: File too large."
    assert files_here() == [str(path)] and path.read_text() == "old"


@pytest.mark.slow
def test_two_first_runs_at_once_both_finish():
    line = "phase", "case2a", "--points=50", "--dpi=50", "--data=numbers.csv"
    runs = [start(*PROGRAM, *line, env={"NUMBA_CACHE_DIR": "cache"}) for _ in range(2)]
    assert [finish(process).code for process in runs] == [0, 0]
    Image.open("outputs/case2a_phase_points50.png").load()
    assert len(Path("numbers.csv").read_text().splitlines()) == 2_501
    assert not [name for name in files_here() if "tmp" in name]


@pytest.mark.slow
def test_runs_with_nowhere_to_cache():
    # Files stand where the folders would go, since permissions do not bind root.
    skip = shutil.ignore_patterns("__pycache__")
    for folder in ("debtrec", "configs"):
        shutil.copytree(ROOT / folder, folder, ignore=skip)
    for blocker in ("debtrec/kernels/__pycache__", "home"):
        Path(blocker).touch()
    nowhere = dict.fromkeys(("HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"), f"{Path.cwd()}/home/x")
    done = program("slice --vary s --p 0.4 --format none", env=nowhere)
    assert done.code == 0 and "-1.28771%" in done.out
    assert "Compiling" in done.err and not list(Path().rglob("*.nbi"))
    assert "set NUMBA_CACHE_DIR" in done.err and "reuse" not in done.err
    heeded = nowhere | {"NUMBA_CACHE_DIR": "cache"}
    first, second = (program("slice --vary s --p 0.4 --format none", env=heeded) for _ in range(2))
    assert "Later runs reuse it" in first.err and "Compiling" not in second.err


@pytest.mark.slow
def test_a_damaged_cache_is_compiled_again_and_mended():
    Path("small.py").write_text(
        "from debtrec.kernels.jit import kernel\n@kernel\ndef double(x): return 2 * x\n"
    )
    code = """
import importlib, pathlib, small
small.double(1)
for pattern in ("*.nbi", "*.nbc"):
    for share in (0, 0.5):
        (file,) = pathlib.Path("cache").rglob(pattern)
        file.write_bytes(file.read_bytes()[: int(share * file.stat().st_size)])
        for _ in range(2):
            double = importlib.reload(small).double
            print(double(2), len(double.stats.cache_hits))
"""
    done = python(code, env={"NUMBA_CACHE_DIR": "cache"})
    assert done.out == "4 0\n4 1\n" * 4, done.err


@pytest.mark.parametrize("allowed", [0, 1])
@pytest.mark.slow
def test_with_too_few_threads_the_work_is_still_done(allowed, monkeypatch):
    line = "risk --points 5 --paths 9000 --threads 4 --format png --dpi 30 --data numbers.csv"
    expected = [Path(name).read_bytes() for name in answer(line)["files"]]
    start_thread, most = threading.Thread.start, threading.active_count() + allowed

    def start_if_allowed(thread):
        if threading.active_count() >= most:
            raise RuntimeError("can't start new thread")
        start_thread(thread)

    monkeypatch.setattr(threading.Thread, "start", start_if_allowed)
    assert [Path(name).read_bytes() for name in answer(line)["files"]] == expected


@pytest.mark.parametrize(
    ("error", "words"),
    [
        (MemoryError("Unable to allocate 191. MiB"), "Out of memory. Use fewer --points"),
        (ImportError("a.so: failed to map segment from shared object"), "Out of memory."),
        (RuntimeError("can't start new thread"), "Cannot start a thread."),
    ],
)
def test_a_shortage_is_named_even_behind_another_error(error, words, monkeypatch):
    def fail(*_, **__):
        raise SystemError("a library's own account") from error

    monkeypatch.setattr("debtrec.analysis.phase.phase", fail)
    code, _, err = command("phase")
    assert code == 1 and err.startswith(f"Error: {words}")


@pytest.mark.slow
def test_runs_after_a_fork():
    done = python("""
import os, debtrec
case = debtrec.Scenario(risk_points=5, risk_paths=500)
before = debtrec.risk(case).probability["default"]
if os.fork() == 0:
    os._exit(7 if (debtrec.risk(case).probability["default"] == before).all() else 1)
print(os.waitstatus_to_exitcode(os.wait()[1]))
""")
    assert done.out == "7\n"


@pytest.mark.slow
def test_runs_and_draws_from_several_threads():
    def work(ltv):
        case = debtrec.Scenario(ltv=ltv, points=41, paths=500)
        picture = render(debtrec.plot(debtrec.phase(case)), ["png", "pdf"], 50, [case])
        return picture, debtrec.simulate(case).probability

    shares = 0.2, 0.5, 0.8
    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(work, shares)) == list(map(work, shares))


def test_a_linked_file_is_written_through():
    answer("phase --points 2 --data real.csv")
    Path("link.csv").symlink_to("real.csv")
    answer("phase --points 3 --data link.csv")
    assert Path("link.csv").is_symlink() and len(Path("real.csv").read_text().splitlines()) == 10


def test_a_change_to_the_shared_formulas_renews_a_kernels_cache():
    shutil.copytree(ROOT / "debtrec", "debtrec", ignore=shutil.ignore_patterns("__pycache__"))
    Path("small.py").write_text(
        "from debtrec.kernels import formulas, jit\n"
        "luck = jit.helper(formulas.luck)\n"
        "@jit.kernel\ndef mixed(): return luck(1.0, 1.0, 5.0, 2.0)\n"
    )
    code, formulas = "import small; print(small.mixed())", Path("debtrec/kernels/formulas.py")
    before = python(code).out
    formulas.write_text(formulas.read_text().replace("house_shock + ", "house_shock - "))
    assert (before, python(code).out) == ("7.0\n", "3.0\n")
