"""Work that is shared with worker processes: the same results, and nothing left behind."""

import os
import signal
import sys
import time
from functools import partial
from pathlib import Path

import psutil
import pytest
from running import PROGRAM, debtrec, files_here, finish, start

from debtrec.cli.processes import run_jobs
from debtrec.plots.paper import FIGURES, batches, render_figures

pytestmark = pytest.mark.usefixtures("empty_folder")


def wait_until(condition):
    for _ in range(12_000):
        if condition():
            return
        time.sleep(0.01)
    raise TimeoutError


def in_a_worker(job, test_pid):
    """Do the job elsewhere. The first call in the test's process waits until that is so."""
    if os.getpid() != test_pid:
        Path("taken").touch()
    elif not Path("taken").exists():
        wait_until(Path("taken").exists)
        return None
    return os.getpid() != test_pid, job()


def shared(job):
    """Whether the job was done by a worker, and its result."""
    jobs = [partial(in_a_worker, job, os.getpid())] * 2
    return max(filter(None, run_jobs(jobs, workers=1)), key=lambda result: result[0])


def noisy():
    print("not a pickle", flush=True)
    return 7


def fatal_elsewhere(test_pid):
    if os.getpid() != test_pid:
        os._exit(1)
    return 7


@pytest.mark.slow
def test_a_worker_draws_the_same_bytes():
    job = partial(render_figures, ["fig09_slice_reference"], ["png", "pdf", "svg"], 40, 1)
    assert shared(job) == (True, job())


@pytest.mark.slow
def test_what_a_worker_prints_does_no_harm(monkeypatch):
    Path("site").mkdir()
    Path("site/sitecustomize.py").write_text("print('Welcome', end='', flush=True)")
    monkeypatch.syspath_prepend(Path("site").resolve())
    assert shared(noisy) == (True, 7)


@pytest.mark.slow
def test_the_job_of_a_worker_that_dies_is_done_here():
    assert shared(partial(fatal_elsewhere, os.getpid())) == (False, 7)


def test_with_no_worker_to_be_had_all_is_done_here(monkeypatch):
    monkeypatch.setattr(sys, "executable", "no-such-python")
    assert list(run_jobs([partial(abs, -1), partial(abs, -2)], workers=2)) == [1, 2]


def test_figures_of_one_result_are_drawn_together():
    groups = batches(FIGURES)
    assert sorted(name for group in groups for name in group) == sorted(FIGURES)
    assert ["fig03_reference_phase", "fig04_reference_strength"] in groups
    assert "policies" in groups[0]  # the slowest must not start last


@pytest.mark.skipif(sys.platform == "win32", reason="needs signals")
@pytest.mark.parametrize("name", ["SIGINT", "SIGKILL"])
@pytest.mark.slow
def test_stopping_the_figures_leaves_no_worker_and_no_draft(name):
    two_cores = "import debtrec.model.tiles as t; t.cores = lambda: 2; import debtrec.__main__"
    process = start(PROGRAM[0], "-c", two_cores, "figures", start_new_session=True)
    wait_until(psutil.Process(process.pid).children)
    (worker,) = psutil.Process(process.pid).children()
    if name == "SIGINT":  # a terminal sends it to the whole group
        os.killpg(process.pid, signal.SIGINT)
    else:
        process.kill()
    done = finish(process)

    def gone():
        try:
            return worker.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    wait_until(gone)
    assert done.code == (130 if name == "SIGINT" else -9) and "Traceback" not in done.err
    assert not [file for file in files_here() if "tmp" in file]


def test_the_papers_figures_are_written_before_ours(monkeypatch):
    written = []
    monkeypatch.setattr(
        "debtrec.plots.paper.render_figures", lambda names, *_: dict.fromkeys(names)
    )
    monkeypatch.setattr(
        "debtrec.cli.commands.figures.save_figure", lambda *given: written.append(given[2]) or []
    )
    assert debtrec("figures --threads 1").code == 0 and sorted(written) == sorted(FIGURES)
    is_papers = [name.startswith(("fig", "table", "case")) for name in written]
    assert is_papers == sorted(is_papers, reverse=True)
