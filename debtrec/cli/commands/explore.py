"""`debtrec explore`."""

import threading
import webbrowser
from importlib.util import find_spec
from typing import Annotated

from debtrec.cli import terminal
from debtrec.cli.options import SWITCH, Source, option
from debtrec.errors import InputError, RunError
from debtrec.web import sources
from debtrec.web.listener import HOST, USUAL_PORT, listen

_EXTRA = "starlette", "uvicorn", "plotly"
_PORT_HELP = f"0 takes any free port. Unless given, {USUAL_PORT} if that is free."


def explore(
    source: Source = "australia",
    port: Annotated[int | None, option("--port", "N", _PORT_HELP)] = None,
    no_browser: Annotated[bool, option("--no-browser", SWITCH, "Only print the address.")] = False,
) -> None:
    """Move a number and watch the answer, in your browser.

    The page is served to this computer alone, and sends nothing anywhere.
    """
    if port is not None and not 0 <= port <= 65_535:
        raise InputError(f"--port: {port} is out of range: it must be 0 to 65535.")
    if missing := [name for name in _EXTRA if not find_spec(name)]:
        raise RunError(
            f"the page needs {', '.join(missing)}. "
            "In debtrec's folder, run: pip install '.[explore]'"
        )
    opened = sources.Source.read(source)
    with listen(port) as listener:
        address = f"http://{HOST}:{listener.getsockname()[1]}/"
        print(address, flush=True)
        terminal.console(stderr=True).print("The page is at that address. Ctrl-C stops it.")
        terminal.show_notices()
        if not no_browser:
            # A browser that runs in the terminal would otherwise wait for the server.
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
        from debtrec.web.server import serve

        serve(listener, opened)
