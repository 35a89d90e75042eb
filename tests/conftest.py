"""Settings and fixtures that the tests share."""

import gc
import os

import pytest
from hypothesis import HealthCheck, settings
from serving import Server

# Nothing here gains from BLAS's threads, which would spin beside the other workers.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

gc.set_threshold(50_000)

# The same run each time, unless HYPOTHESIS_PROFILE=long asks for a fresh search.
settings.register_profile(
    "ci",
    max_examples=200,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.register_profile("quick", settings.get_profile("ci"), max_examples=66)
settings.register_profile(
    "long", settings.get_profile("ci"), max_examples=10_000, derandomize=False
)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "ci"))


@pytest.hookimpl(tryfirst=True)  # before -m selects
def pytest_collection_modifyitems(items):
    """Of a `mostly_slow` test's cases, mark all but the first quick one as slow."""
    sampled = set()
    for item in items:
        if item.get_closest_marker("mostly_slow") and not item.get_closest_marker("slow"):
            if item.function in sampled:
                item.add_marker(pytest.mark.slow)
            sampled.add(item.function)


def pytest_collection_finish():
    # numba, matplotlib and the tests are many lasting objects, which the collector would rescan.
    gc.freeze()


@pytest.fixture(autouse=True)
def plain_terminal(monkeypatch):
    """Give every test 80 columns and no colour, whatever terminal started it."""
    monkeypatch.setenv("COLUMNS", "80")
    for name in ("NO_COLOR", "FORCE_COLOR", "TTY_COMPATIBLE", "TTY_INTERACTIVE"):
        monkeypatch.delenv(name, raising=False)


@pytest.fixture(scope="session")
def server():
    """One `debtrec explore` for all the tests of the page."""
    with Server() as shared:
        yield shared


@pytest.fixture
def small_samples(monkeypatch):
    """Shrink the default grids and samples, for tests that look at no cell and no chance."""
    from debtrec.scenario.scenario import _DEFAULT_STATE

    sizes = {"points": 101, "risk_points": 21, "paths": 2_048, "risk_paths": 128}
    for key, size in sizes.items():
        monkeypatch.setitem(_DEFAULT_STATE.values, key, size)


@pytest.fixture
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
