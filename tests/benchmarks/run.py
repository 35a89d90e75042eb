"""Speed, as ratios to baselines measured in the same run. See docs/performance.md.

Name some of grid, paths, commands, page, scaling and series to run only those.
"""

import os
import platform
import re
import subprocess
import sys
import tempfile
import time
from datetime import date, timedelta
from functools import partial
from pathlib import Path

import numba
import numpy as np
from baselines import numpy_paths, over_rows, plain_paths, stepped_means
from page import measure_page

import debtrec
from debtrec.kernels import passage
from debtrec.model.paths import endings
from debtrec.model.tiles import Workers, cores
from debtrec.series.reader import read_series

THREADS = cores()
CASE = debtrec.load("reference")
DEBTREC = sys.executable, "-m", "debtrec"


def fastest(rounds, *jobs):
    """Each job's best time. They take turns, so that a busy spell falls on all of them."""
    best = [np.inf] * len(jobs)
    for _ in range(rounds):
        for index, job in enumerate(jobs):
            start = time.perf_counter()
            job()
            best[index] = min(best[index], time.perf_counter() - start)
    return best


def report(what, value, target="", detail=""):
    print(f"{what:<46}{value:>9,.2f}  {target:<7}{detail}", flush=True)


def ratio(what, first, second, target=""):
    report(what, first / second, target, f"{first:.3g} / {second:.3g}")


def run(*command, **environment):
    """Run a command to its end. Returns its peak memory in MB."""
    # Through a small parent, since a child's peak starts from that of its parent.
    probe = (
        "import resource, subprocess, sys;"
        "subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    parent = sys.executable, "-S", "-c", probe
    peak = int(subprocess.check_output([*parent, *command], env=os.environ | environment))
    return peak / (1e6 if sys.platform == "darwin" else 1e3)


def grid():
    scenario = CASE.replace(points=1000)
    exact = debtrec.phase(scenario)
    loop = partial(over_rows, stepped_means, scenario, exact.x, exact.y, THREADS)
    ended = (stepped := loop(True)) > 0
    assert np.mean(np.ceil(exact.quarters[ended]) == stepped[ended]) > 0.999
    ours, full, early = fastest(
        7, partial(debtrec.phase, scenario), partial(loop, False), partial(loop, True)
    )
    ratio("1000 x 1000 grid: 400-step loop / ours", full, ours, ">= 2.5")
    ratio("  loop that stops at a wall / ours", early, ours)


def paths():
    scenario = CASE.replace(risk_paths=1_024)
    odds = debtrec.risk(scenario)
    rows = scenario, odds.x, odds.y, THREADS, scenario.phi, scenario.risk_paths

    def baseline(row):
        assert np.abs(over_rows(row, *rows) - odds.probability["default"]).mean() < 0.01

    over_rows(plain_paths, *rows[:-1], 1)
    ours = partial(debtrec.risk, scenario)
    # Repeated, so that it meets as much of the machine's noise as the long baselines do.
    plain, twenty, vectorised = fastest(
        2,
        partial(baseline, plain_paths),
        lambda: [ours() for _ in range(20)],
        partial(baseline, numpy_paths),
    )
    best = twenty / 20
    ratio("risk map: plain numba loop / ours", plain, best, ">= 150")
    ratio("  vectorised NumPy / ours", vectorised, best)
    # Along mu, since along p most paths are not followed.
    varied = {"mu": odds.x / 5, "s": odds.y[:, None]}
    every_cell = partial(endings, scenario, varied, scenario.risk_paths, Workers())
    steps = every_cell().live_steps
    report("  live path-steps per second, billions", steps / fastest(5, every_cell)[0] / 1e9)

    # A cached kernel keeps no assembly, so this compiles it afresh.
    fresh = numba.njit(error_model="numpy")(passage._follow_each.py_func)
    fresh.compile(passage._follow_each.signatures[0])
    assembly = "".join(passage._advance_paths.inspect_asm().values())
    vector = re.findall(r"\b(?:v?mul|vfmadd\d+)pd\b.*|\bf(?:mul|mla)\S*\s+v\d.*", assembly)
    report("  vector multiplies in the path loop", len(vector), ">= 1", "".join(vector[:1]))


def commands():
    floor = partial(run, sys.executable, Path(__file__).with_name("floor.py"))
    phase = partial(run, *DEBTREC, "phase", "configs/case2a.yaml", "--quiet")
    risk = partial(run, *DEBTREC, "risk", "--quiet")
    figures = partial(run, *DEBTREC, "figures", "--quiet")
    for warm_up in (floor, phase, figures):
        warm_up()
    base, warm = fastest(20, floor, phase)
    cold, mapped = fastest(4, lambda: phase(NUMBA_CACHE_DIR=tempfile.mkdtemp(dir=".")), risk)
    ratio("phase, warm / floor", warm, base, "<= 1.6")
    ratio("phase, compiling / floor", cold, base, "<= 5")
    report("  peak memory, MB", phase(), "< 400")
    report("  PDF, MB", Path("outputs/case2a_phase.pdf").stat().st_size / 1e6, "< 1")
    ratio("risk, warm / floor", mapped, base, "<= 4")
    ratio("figures, warm / floor", *fastest(2, figures), base, "<= 11")


def page():
    floor = partial(run, sys.executable, Path(__file__).with_name("floor.py"))
    measure_page(*fastest(8, floor), ratio)


def tenfold(what, rounds, large, small, target):
    """The small job runs ten times over, or it alone could slip through a quiet moment."""
    once, ten_times = fastest(rounds, large, lambda: [small() for _ in range(10)])
    ratio(what, once, ten_times / 10, target)


def scaling():
    large, small = (partial(debtrec.risk, CASE.replace(risk_paths=n)) for n in (20_480, 2_048))
    small()
    tenfold("risk, 10 x paths: time", 3, large, small, "<= 11")
    for command, few in (("risk", 2_048), ("simulate", 100_000)):
        plain = *DEBTREC, command, "--format", "none", "--quiet", "--paths"
        peaks = [run(*plain, str(count)) for count in (few, 10 * few, few)]
        ratio(f"{command}, 10 x paths: memory", *peaks[1:], "<= 1.2")


def series():
    for rows in (30_000, 3_000):
        days = (date(1900, 1, 1) + timedelta(day) for day in range(rows))
        lines = (f"{day},{100 + index % 97 / 7:.4f}\n" for index, day in enumerate(days))
        Path(f"{rows}.csv").write_text("Date,Close\n" + "".join(lines))
    large, small = (partial(read_series, f"{rows}.csv") for rows in (30_000, 3_000))
    tenfold("price file, 10 x rows: time", 9, large, small, "~ 10")

    stacked("short", "R{n}")
    stacked("long", 'Q,Quarterly,R{n},"Region {n}, all areas",N,Nominal,628,"Index, 2010=100",A,,0')


def stacked(rows, labels):
    large, small = (stacked_reader(labels, megabytes) for megabytes in (100, 10))
    peaks = []
    times = fastest(1, lambda: peaks.append(large()), small)
    ratio(f"stacked file, {rows} rows, 100 / 10 MB: time", *times, "~ 10")
    report("  peak memory, MB", *peaks, "< 1000")


def stacked_reader(labels, megabytes):
    """A job that reads one series, in a process of its own, from a file of just under this size."""
    path = Path(f"stacked_{megabytes}.csv")
    quarters = [f"{year}-Q{quarter}" for year in range(1975, 2025) for quarter in (1, 2, 3, 4)]
    generator = np.random.default_rng(0)
    with path.open("w") as file:
        number = 0
        while file.tell() < megabytes * 1e6 - 50_000:
            own = labels.format(n=(number := number + 1))
            values = zip(quarters, generator.uniform(100, 200, len(quarters)), strict=True)
            file.write("".join(f"{own},{quarter},{value:.6f}\n" for quarter, value in values))
    code = f"from debtrec.series.reader import *; read_series({path.name!r}, column='R7')"
    return partial(run, sys.executable, "-c", code)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (grid, paths, commands, page, scaling, series)}
    print(f"{platform.machine()}, {THREADS} threads, Python {platform.python_version()}")
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for name in sys.argv[1:] or parts:
            parts[name]()
