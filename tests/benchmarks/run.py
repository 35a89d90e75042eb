"""Speed, as ratios to baselines measured in the same run. See docs/performance.md.

Name some of the parts at the end of this file to run only those.
"""

import math
import os
import platform
import re
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import date, timedelta
from functools import partial
from pathlib import Path

import discrete_dp
import numba
import numpy as np
from baselines import (
    cooling_off,
    numpy_paths,
    over_rows,
    plain_assets,
    plain_collateral,
    plain_paths,
    plain_recycling,
    plain_rule,
    plain_worth,
    stepped_means,
    stress_test,
    tightening,
)
from page import measure_page
from release import HOUSEHOLD, KERNEL_CALLS, ROOT, Answerer, released_tree

import debtrec
from debtrec.kernels import ledger, passage
from debtrec.model import optimal
from debtrec.model.ledger import tally as ledger_tally
from debtrec.model.paths import endings
from debtrec.model.rules import tally as rules_tally
from debtrec.model.tiles import Workers, cells_of, cores
from debtrec.scenario.keys import PARAMETERS
from debtrec.scenario.scenario import Inputs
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
    print(f"{what:<46}{value:>9,.2f}  {target:<8}{detail}", flush=True)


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


def floor():
    run(sys.executable, Path(__file__).with_name("floor.py"))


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


def sweep():
    """A million households with eight keys drawn at random, against a grid of as many cells."""
    paper = {"p": (0, 1), "s": (-0.04, 0.04), "ltv": (0, 1), "mu": (0, 1), "q": (0, 0.1)}
    paper |= {"equity": (1e4, 1e5), "mortgage": (1e5, 9e5), "payment": (1e3, 9e3)}
    home = {"asset_return": (0, 0.12), "mortgage_rate": (0.02, 0.1), "tax_rate": (0.15, 0.47)}
    home |= {"house_value": (8e5, 15e5), "mortgage": (2e5, 7e5)}
    home |= {"savings": (0, 9e3), "lump_sum": (0, 1e5)}
    generator = np.random.default_rng(0)
    for what, name, ranges, target in (
        ("sweep: pace a cell / the grid's", "reference", paper, ">= 0.5"),
        ("  on the ledger", "australia", home | {"term_years": (10, 30)}, ">= 0.25"),
        ("  where some never repay", "australia", home | {"payment": (6e3, 2e4)}, ">= 0.25"),
    ):
        scenario = debtrec.load(name, points=1000)
        values = {key: generator.uniform(*ends, 10**6) for key, ends in ranges.items()}
        jobs = partial(debtrec.phase, scenario), partial(debtrec.sweep, scenario, **values)
        ratio(what, *fastest(15, *jobs), target)


def paths():
    scenario = CASE.replace(risk_paths=1_024)
    risk_map = debtrec.risk(scenario)
    rows = scenario, risk_map.x, risk_map.y, THREADS, scenario.phi, scenario.risk_paths

    def baseline(row):
        assert np.abs(over_rows(row, *rows) - risk_map.probability["default"]).mean() < 0.01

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
    varied = {"mu": risk_map.x / 5, "s": risk_map.y[:, None]}
    every_cell = partial(endings, scenario, varied, scenario.risk_paths, Workers())
    steps = every_cell().live_steps
    report("  live path-steps per second, billions", steps / fastest(5, every_cell)[0] / 1e9)

    vector_multiplies(passage._follow_each)


def vector_multiplies(kernel):
    # A cached kernel keeps no assembly, so this compiles it afresh.
    fresh = numba.njit(error_model="numpy")(kernel.py_func)
    fresh.compile(kernel.signatures[0])
    assembly = "".join(fresh.inspect_asm().values())
    vector = re.findall(r"\b(?:v?mul|vfmadd\d+)pd\b.*|\bf(?:mul|mla)\S*\s+v\d.*", assembly)
    report("  vector multiplies in the path loop", len(vector), ">= 1", "".join(vector[:1]))


def record_of(scenario):
    numbers = {name: value for name in PARAMETERS if (value := getattr(scenario, name)) is not None}
    return np.array([tuple(numbers.values())], [(name, float) for name in numbers])[0]


def worth():
    scenario = debtrec.load("australia")
    result = debtrec.worth(scenario)
    record, markets = record_of(scenario), Inputs(scenario, asset_return=result.x)

    def row(rate, paths=scenario.risk_paths):
        payment = scenario.replace(mortgage_rate=rate).payment
        return plain_worth(markets.p, markets.mu, payment, rate, 80, record, paths)

    def baseline():
        with ThreadPoolExecutor(THREADS) as pool:
            assert np.abs(np.array(list(pool.map(row, result.y))) - result.behind).mean() < 0.02

    row(0.06, 1)
    plain, five = fastest(3, baseline, lambda: [debtrec.worth(scenario) for _ in range(5)])
    ratio("worth map: plain numba loop / ours", plain, five / 5, ">= 6")
    vector_multiplies(ledger.follow_paths)


def recycling():
    scenario = debtrec.load("australia", risk_paths=512, asset_shocks="two-point")
    risk_map = debtrec.risk(scenario)
    record, markets = record_of(scenario), Inputs(scenario, asset_return=risk_map.x)

    def row(rate, paths=scenario.risk_paths):
        scenario_at_rate = scenario.replace(mortgage_rate=rate)
        before = math.ceil(debtrec.first_hit(scenario_at_rate).quarters_without_recycling)
        return plain_recycling(
            markets.p, markets.mu, scenario_at_rate.payment, rate, before, record, paths
        )

    def baseline():
        with ThreadPoolExecutor(THREADS) as pool:
            sooner = np.array(list(pool.map(row, risk_map.y)))
        assert np.abs(sooner - risk_map.probability["strong_success"]).mean() < 0.03

    row(0.06, 1)
    plain, ten = fastest(2, baseline, lambda: [debtrec.risk(scenario) for _ in range(10)])
    ratio("recycle risk map: plain numba loop / ours", plain, ten / 10, ">= 12")
    varied = {risk_map.x_name: risk_map.x, risk_map.y_name: risk_map.y[:, None]}
    steps = endings(scenario, varied, scenario.risk_paths, Workers()).live_steps
    report("  live path-steps per second, billions", steps / (ten / 10) / 1e9)
    vector_multiplies(ledger.find_path_walls)


def rules():
    for rule, target in ((cooling_off, ">= 6"), (stress_test, ">= 6"), (tightening, ">= 2")):
        scenario = debtrec.load(f"policy-{rule.__name__.replace('_', '-')}", risk_paths=256)
        ratio(
            f"{scenario.title}: plain numba loop / ours",
            *against_plain_rule(scenario, rule),
            target,
        )

    capped, ps, ss = (
        CASE.replace(max_lvr=0.95),
        np.linspace(0, 1, 101),
        np.linspace(-0.04, 0.04, 101),
    )
    cells = capped, cells_of({"p": ps, "s": ss[:, None]}, slice(None)), 101**2, range(128)
    jobs = partial(ledger_tally, *cells), partial(rules_tally, *cells)
    assert np.array_equal(*(job().counts for job in jobs))
    ratio("a lending cap: the ledger / the rules' kernel", *fastest(3, *jobs), ">= 1")

    command = partial(run, *DEBTREC, "risk", "policy-cooling-off")
    peak = command(), command()
    ratio("risk policy-cooling-off, warm / floor", *fastest(4, command, floor), "<= 10")
    report("  peak memory, MB", peak[1], "< 400")
    (cold,) = fastest(1, lambda: command(NUMBA_CACHE_DIR=tempfile.mkdtemp(dir=".")))
    ratio("  compiling / floor", cold, *fastest(4, floor))
    report("  peak memory when compiling, MB", command(NUMBA_CACHE_DIR=tempfile.mkdtemp(dir=".")))


def against_plain_rule(scenario, rule):
    """The times of a plain loop with the rule written in, and of our risk map."""
    risk_map, loop = debtrec.risk(scenario), plain_rule(rule)
    keys = ("equity", "mortgage", "payment", "q", "ltv", "mu", "knob", "phi")

    def row(s, paths=scenario.risk_paths):
        return loop(risk_map.x, s, *(getattr(scenario, key) for key in keys), paths)

    def baseline():
        with ThreadPoolExecutor(THREADS) as pool:
            defaults = np.array(list(pool.map(row, risk_map.y)))
        assert np.abs(defaults - risk_map.probability["default"]).mean() < 0.01

    row(0.0, 1)
    plain, five = fastest(2, baseline, lambda: [debtrec.risk(scenario) for _ in range(5)])
    return plain, five / 5


def assets():
    ten, hundred = (CASE.replace(assets=count, risk_paths=256) for count in (10, 100))
    risk_map = debtrec.risk(ten)
    rows = plain_assets, ten, risk_map.x, risk_map.y, THREADS, ten.phi

    def baseline():
        defaults = over_rows(*rows, ten.risk_paths, ten.assets)
        assert np.abs(defaults - risk_map.probability["default"]).mean() < 0.01

    over_rows(*rows, 1, ten.assets)
    plain, five = fastest(2, baseline, lambda: [debtrec.risk(ten) for _ in range(5)])
    ratio("ten assets: plain numba loop / ours", plain, five / 5, ">= 10")
    for what, changes in (("a hundred", {}), ("  correlated", {"asset_correlation": 0.3})):
        jobs = (partial(debtrec.risk, one.replace(**changes)) for one in (hundred, ten))
        ratio(f"{what} assets: time / ten's", *fastest(5, *jobs), "<= 3")


def collateral():
    for x, y in (("p", "s"), ("ltv", "phi=5%..60%")):
        scenario = debtrec.load("crypto", x=x, y=y)
        times = against_plain_collateral(scenario)
        ratio(f"crypto, {x} by {y}: plain numba loop / ours", *times, ">= 5")


def against_plain_collateral(scenario):
    risk_map, record = debtrec.risk(scenario), record_of(scenario)

    def row(y, paths=scenario.risk_paths):
        cells = Inputs(scenario, **{risk_map.x_name: risk_map.x, risk_map.y_name: y})
        ps, ltvs = (np.full(risk_map.x.shape, values) for values in (cells.p, cells.ltv))
        return plain_collateral(ps, ltvs, cells.s, cells.phi, record, paths)

    def baseline():
        with ThreadPoolExecutor(THREADS) as pool:
            sales = np.array(list(pool.map(row, risk_map.y)))
        assert np.abs(sales - risk_map.probability["default"]).mean() < 0.02

    row(risk_map.y[0], 1)
    plain, three = fastest(2, baseline, lambda: [debtrec.risk(scenario) for _ in range(3)])
    return plain, three / 3


def keys():
    """What the loan's keys and dated changes cost a household that uses none of them, and all."""
    analyses = "risk", "phase", "compare", "simulate"
    if tree := released_tree("1.1.0"):
        then, now = Answerer(tree), Answerer(ROOT)
        for name in analyses:
            call = f"{name}(household)"
            released, ours = fastest(10, partial(then, call), partial(now, call))
            ratio(f"{name}, none of them: speed / 1.1.0's", released, ours, ">= 0.9")
    plain = debtrec.load(HOUSEHOLD, risk_paths=256)
    full = plain.replace(
        **{"invested_share": 0.8, "loan_rate": 0.058, "loan_term_years": 15, "extra_loan": 5e4},
        **{"loan_payments": "extra", "holdings": 5e4, "investment_loan": 4e4},
        asset_shocks="normal",
        changes="2:mortgage_rate=4.5%; 4:savings=0; 6:savings=4500; lump_sum=50k; "
        "8:extra_loan=50k; 9:tax_rate=30%; 12:invested_share=0",
    )
    for name in analyses:
        jobs = [partial(getattr(debtrec, name), household) for household in (plain, full)]
        ratio(f"{name}, all of them: speed / with none", *fastest(6, *jobs), ">= 0.5")


def optimise():
    scenario, quarters = CASE.replace(p=0.55, s=0), 80
    process = optimal.process_of(scenario)
    states = discrete_dp.still_grid(process, quarters, mortgages=401, houses=21, bets=21)
    ours = partial(optimal.best_rule, process, states, 1.0, Workers())
    build = partial(discrete_dp.build, process, states, 1.0)
    solve = partial(discrete_dp.solve, *build(), quarters)
    # At quarter 0 we know the price, so compare the mortgages that are well below it.
    theirs = solve().reshape(21, 401)[states.middle, :260]
    assert np.abs(theirs - ours().first_values[:260]).max() < 1e-6 < theirs.std()
    building, solving, ten = fastest(7, build, solve, lambda: [ours() for _ in range(10)])
    ratio("best rule: DiscreteDP, built and solved / ours", building + solving, ten / 10, ">= 15")
    ratio("  its solve alone / ours", solving, ten / 10)

    command = partial(run, *DEBTREC, "optimise", "--p", "0.55", "--s", "0", "--years")
    command("20")
    base, twenty, fifty = fastest(5, floor, partial(command, "20"), partial(command, "50"))
    ratio("optimise over 20 years, warm / floor", twenty, base, "<= 4")
    report("  peak memory, MB", command("20"), "< 400")
    ratio("  over 50 years, the most", fifty, base)
    report("  peak memory, MB", command("50"), "< 400")


def commands():
    phase = partial(run, *DEBTREC, "phase", "configs/case2a.yaml", "--quiet")
    risk = partial(run, *DEBTREC, "risk", "--quiet")
    for warm_up in (floor, phase):
        warm_up()
    base, warm = fastest(20, floor, phase)
    cold, mapped = fastest(4, lambda: phase(NUMBA_CACHE_DIR=tempfile.mkdtemp(dir=".")), risk)
    ratio("phase, warm / floor", warm, base, "<= 1.6")
    ratio("phase, compiling / floor", cold, base, "<= 5")
    report("  peak memory, MB", phase(), "< 400")
    report("  PDF, MB", Path("outputs/case2a_phase.pdf").stat().st_size / 1e6, "< 1")
    ratio("risk, warm / floor", mapped, base, "<= 4")


def diagrams():
    phase = partial(run, *DEBTREC, "phase", "configs/case2a.yaml")
    film = partial(phase, "--vary", "ltv=0.05..1", "--format", "png,gif")
    ratio("a range of 25 values with its GIF / floor", *fastest(5, film, floor), "<= 10")
    report("  peak memory, MB", film())


def release():
    """Each kernel, and the owner's commands, against the last release."""
    if not (tree := released_tree("1.2.0")):
        return
    then, now = Answerer(tree), Answerer(ROOT)
    for what, call in KERNEL_CALLS.items():
        times = fastest(20, partial(now, call), partial(then, call))
        ratio(f"{what}: time / 1.2.0's", *times, "<= 1.1")

    phase = partial(run, *DEBTREC, "phase", "configs/case2a.yaml")
    times = fastest(20, phase, partial(phase, PYTHONPATH=str(tree)))
    ratio("phase, warm: time / 1.2.0's", *times, "<= 1.15")

    figures = partial(run, *DEBTREC, "figures", "--quiet")
    listing = *DEBTREC, "figures", "--list"
    released_names = subprocess.check_output(listing, env=os.environ | {"PYTHONPATH": str(tree)})
    released, every, same, papers, base = fastest(
        2,
        partial(figures, PYTHONPATH=str(tree)),
        figures,
        partial(figures, *released_names.split()),
        partial(figures, "fig", "table", "case"),
        floor,
    )
    ratio("figures: time / 1.2.0's", every, released, "<= 1")
    ratio("  those that it has too", same, released)
    ratio("  until the paper's are written", papers, released)
    ratio("  all of them / floor", every, base)


def page():
    measure_page(*fastest(8, floor), ratio)


def households():
    most = {"phase": 1.8, "risk": 5, "compare": 2.5, "worth": 4}
    jobs = {name: partial(run, *DEBTREC, name, "australia") for name in most}
    peaks = {name: (job(), job())[1] for name, job in jobs.items()}
    base, *times = fastest(10, floor, *jobs.values())
    for name, seconds in zip(jobs, times, strict=True):
        ratio(f"{name} australia, warm / floor", seconds, base, f"<= {most[name]}")
        report("  peak memory, MB", peaks[name], "< 400")
    (cold,) = fastest(2, lambda: jobs["compare"](NUMBA_CACHE_DIR=tempfile.mkdtemp(dir=".")))
    ratio("compare australia, compiling / floor", cold, base)


def against():
    """What a second plan adds, to a whole command and to its analysis alone."""
    household = debtrec.load("australia", extra_loan=100_000, loan_payments="extra")
    # The second differs in its cash, so that has to be evened in every cell.
    for other in ("strategy=invest", "loan_term_years=15"):
        for name, target in (("compare", "<= 1.3"), ("worth", "<= 2")):
            flags = "--extra-loan", "100k", "--loan-payments", "extra"
            plain = partial(run, *DEBTREC, name, "australia", *flags, "--quiet")
            times = fastest(8, partial(plain, "--against", other), plain)
            ratio(f"{name} --against {other} / plain", *times, target)
            plain = partial(getattr(debtrec, name), household)
            ratio("  in Python", *fastest(8, partial(plain, against=other), plain))


def tenfold(what, rounds, large, small, target):
    """The small job runs ten times over, or it alone could slip through a quiet moment."""
    once, ten_times = fastest(rounds, large, lambda: [small() for _ in range(10)])
    ratio(what, once, ten_times / 10, target)


def scaling():
    large, small = (partial(debtrec.risk, CASE.replace(risk_paths=n)) for n in (20_480, 2_048))
    small()
    tenfold("risk, 10 x paths: time", 3, large, small, "<= 11")
    large, small = (
        partial(debtrec.compare, debtrec.load("australia", paths=n)) for n in (10**6, 10**5)
    )
    small()
    tenfold("compare, 10 x paths: time", 2, large, small, "<= 11")
    for line, few in {
        **{"risk": 2_048, "simulate": 100_000},
        **{"risk australia": 1_024, "simulate australia": 100_000, "compare australia": 100_000},
        "worth australia --points 11": 2_048,
        "worth australia --points 3": 100_000,
    }.items():
        plain = *DEBTREC, *line.split(), "--format", "none", "--quiet", "--paths"
        peaks = [run(*plain, str(count)) for count in (few, 10 * few, few)]
        ratio(f"{line}, 10 x paths: memory", *peaks[1:], "<= 1.2")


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
            label = labels.format(n=(number := number + 1))
            values = zip(quarters, generator.uniform(100, 200, len(quarters)), strict=True)
            file.write("".join(f"{label},{quarter},{value:.6f}\n" for quarter, value in values))
    code = f"from debtrec.series.reader import *; read_series({path.name!r}, column='R7')"
    return partial(run, sys.executable, "-c", code)


if __name__ == "__main__":
    parts = {
        part.__name__: part
        for part in (
            grid,
            sweep,
            paths,
            recycling,
            rules,
            assets,
            collateral,
            worth,
            keys,
            optimise,
            commands,
            diagrams,
            release,
            households,
            against,
            page,
            scaling,
            series,
        )
    }
    print(f"{platform.machine()}, {THREADS} threads, Python {platform.python_version()}")
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for name in sys.argv[1:] or parts:
            parts[name]()
