"""`debtrec explore`."""

import threading
import webbrowser
from importlib.util import find_spec
from typing import Annotated
from urllib.parse import urlencode

from debtrec.cli import terminal
from debtrec.cli.options import SWITCH, ScenarioArgument, option, require_in_range
from debtrec.errors import RunError
from debtrec.web.listener import HOST, USUAL_PORT, listen
from debtrec.web.sources import Source, view_for_extensions

_EXTRA = "starlette", "uvicorn", "plotly"
_PORT_HELP = f"0 takes any free port. Unless given, {USUAL_PORT} if that is free."


def explore(
    source: ScenarioArgument = "australia",
    port: Annotated[int | None, option("--port", "N", _PORT_HELP)] = None,
    no_browser: Annotated[bool, option("--no-browser", SWITCH, "Only print the address.")] = False,
) -> None:
    """Move a number and watch the answer, in your browser.

    The page is served to this computer alone, and sends nothing anywhere.
    """
    require_in_range("--port", port, 0, 65_535)
    if missing := [name for name in _EXTRA if not find_spec(name)]:
        raise RunError(
            f"the page needs {', '.join(missing)}. "
            "In debtrec's folder, run: pip install '.[explore]'"
        )
    initial = Source.read(source)
    with listen(port) as listener:
        address = f"http://{HOST}:{listener.getsockname()[1]}/"
        if view := view_for_extensions(initial.scenario):
            address += f"?{urlencode({'view': view, **initial.query})}"
        print(address, flush=True)
        terminal.console(stderr=True).print("The page is at that address. Ctrl-C stops it.")
        terminal.show_notices()
        if not no_browser:
            # A browser that runs in the terminal would otherwise wait for the server.
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
        from debtrec.web.server import serve

        serve(listener, initial)
