"""Reaching a Dask cluster, and saying plainly when that fails."""

import logging
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from functools import partial
from types import SimpleNamespace
from typing import cast

from debtrec.errors import InputError, RunError
from debtrec.text import printable, quoted
from debtrec.version import __version__

# Seconds.
_CONNECT_WITHIN, _WORKERS_WITHIN = 3, 10


@contextmanager
def cluster(address: str | None) -> Iterator[Executor | None]:
    """An executor on the scheduler at the address, or None if there is no address."""
    if address is None:
        yield None
        return
    where = f"--cluster {quoted(address, 80)}"
    if not address.rpartition(":")[2].isdigit():
        raise InputError(f"{where} is not an address. Write it like tcp://HOST:8786.")
    try:
        from distributed import Client
    except ImportError:
        raise RunError(
            "--cluster needs Dask, which comes with the extra 'cluster'. "
            "In debtrec's folder, run: pip install '.[cluster]'"
        ) from None

    # They log tracebacks of what is reported here in a line.
    for name in ("distributed", "distributed.client", "tornado"):
        logging.getLogger(name).setLevel(logging.CRITICAL)
    try:
        client = Client(address, timeout=_CONNECT_WITHIN, set_as_default=False)
    except (ValueError, OverflowError) as error:
        raise InputError(f"{where} is not an address: {printable(error)}.") from None
    except (OSError, RuntimeError, TypeError):
        raise RunError(
            f"{where}: cannot reach a scheduler there. Start one with 'dask scheduler'."
        ) from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_WORKERS_WITHIN)
        except TimeoutError:
            raise RunError(
                f"{where}: the scheduler has no workers. Start some with 'dask worker ADDRESS'."
            ) from None
        try:
            # Another version could draw other paths, and spoil the map unseen.
            if others := set(client.run(_version).values()) - {__version__}:
                raise RunError(f"a worker has debtrec {others.pop()}")
            # Not client.get_executor(), whose futures can wait for ever if the scheduler dies.
            yield cast(Executor, SimpleNamespace(submit=partial(client.submit, pure=False)))
        except InputError:
            raise
        except Exception as error:
            raise RunError(
                f"{where}: the cluster failed. Check that it is running, with debtrec "
                f"{__version__} on every machine. Cause: {quoted(repr(error), 200)}"
            ) from None


def _version() -> str:
    return __version__
