"""A release as a baseline: each tree answers in a process of its own, when asked."""

import compileall
import io
import os
import subprocess
import sys
import tarfile
from functools import cache
from pathlib import Path

ROOT = Path(__file__).parents[2]
COMMITS = {"1.1.0": "b433008", "1.2.0": "424c041"}
HOUSEHOLD = ROOT / "tests" / "released" / "1.1.0" / "australia.yaml"

# A call for each kernel, which the last release has too.
KERNEL_CALLS = {
    "the solver": "phase(load('reference', points=1000))",
    "the paper's risk map": "risk(load('reference', risk_paths=2048))",
    "the paper's paths": "simulate(load('reference', p=0.6, s=0, paths=200_000))",
    "the best rule": "optimise(load('reference', p=0.55, s=0), years=20)",
    "the ledger's phase map": "phase(household)",
    "the ledger's risk map": "risk(household)",
    "the ledger's paths": "simulate(household)",
    "compare": "compare(household)",
    "worth": "worth(household)",
}

_ANSWERER = """
import sys
from debtrec import *
household = load(sys.argv[1], risk_paths=256)
for call in sys.stdin:
    eval(call)
    print(flush=True)
"""


@cache
def released_tree(version):
    """Unpack the release in the working folder. Returns None outside a clone that has it."""
    archive = subprocess.run(
        ["git", "-C", ROOT, "archive", COMMITS[version]], capture_output=True, check=False
    )
    if archive.returncode:
        return None
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(version, filter="data")
    compileall.compile_dir(f"{version}/debtrec", quiet=1)  # as an installer would
    return Path(version).resolve()


class Answerer:
    """Runs a call such as `risk(household)` with the debtrec in this tree."""

    def __init__(self, tree):
        self.process = subprocess.Popen(
            [sys.executable, "-c", _ANSWERER, HOUSEHOLD],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
            env=os.environ | {"PYTHONPATH": str(tree)},
        )

    def __call__(self, call):
        print(call, file=self.process.stdin, flush=True)
        assert self.process.stdout.readline()
