"""What the page may ask of the server. Only `/` is promised to anyone else."""

import asyncio
import json
from collections.abc import Awaitable, Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from threading import Event
from typing import TypeVar
from urllib.parse import quote

from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import FileResponse, Response
from starlette.routing import Route
from starlette.types import ASGIApp

from debtrec.errors import InputError
from debtrec.model.tiles import Progress
from debtrec.scenario.scenario import Scenario
from debtrec.web.answer import DOWNLOAD_TYPES, answer, download
from debtrec.web.form import form
from debtrec.web.guard import STATIC, Guard
from debtrec.web.question import Question, Refusal
from debtrec.web.sources import Source, bundled_groups, uploaded_source

Value = TypeVar("Value")
MOST_BYTES = 100_000  # of a request's body
_TOO_LARGE = f"That is larger than the page's limit of {MOST_BYTES // 1_000} kB."
_MOST_ENTRIES = 100
# Not left to the system, which on Windows can call a script plain text.
_STATIC_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
}


class _Abandoned(Exception):
    """The page no longer waits for this work."""


class _WorkQueue:
    """Threads that work off the event loop, and drop a job once nobody waits for it."""

    def __init__(self, threads: int) -> None:
        self._pool = ThreadPoolExecutor(threads)

    async def run(self, work: Callable[[Progress], Value], hang_up: Awaitable[object]) -> Value:
        """Return the work's result. After `hang_up` it is skipped, or stops at its next tile."""
        unwanted = Event()

        def progress(done: int, count: int) -> None:
            if unwanted.is_set():
                raise _Abandoned

        def start() -> Value:
            progress(0, 1)
            return work(progress)

        hung_up = asyncio.ensure_future(hang_up)
        hung_up.add_done_callback(lambda _: unwanted.set())
        try:
            return await asyncio.wrap_future(self._pool.submit(start))
        finally:
            hung_up.cancel()


def application(initial: Source, warm: Event) -> ASGIApp:
    """Return the app. It opens on `initial`, and `warm` is set once the kernels are compiled."""
    # Quick work has a queue to itself, so that it never waits for slow work.
    quick, slow = _WorkQueue(1), _WorkQueue(2)

    async def work_on(
        request: Request,
        queue: _WorkQueue,
        work: Callable[[Question, Scenario, Progress], Value],
        every_key: bool = False,
    ) -> Value:
        question = Question.read(await _read_query(request), initial, every_key)
        scenario = question.scenario()  # here, so that a refusal waits for no other work
        try:
            # The body has been read, so the next message can only say that the page hung up.
            return await queue.run(partial(work, question, scenario), request.receive())
        except InputError as error:
            raise question.refusal(error, of_answer=True) from None

    async def send_state(request: Request) -> Response:
        return _json({"warm": warm.is_set()})

    async def send_bundled(request: Request) -> Response:
        return _json(bundled_groups())

    async def send_form(request: Request) -> Response:
        return _json(form(Question.read(await _read_query(request), initial)))

    async def send_rough(request: Request) -> Response:
        return _json(await work_on(request, quick, partial(answer, rough=True)))

    async def send_exact(request: Request) -> Response:
        return _json(await work_on(request, slow, partial(answer, rough=False)))

    async def open_file(request: Request) -> Response:
        name = request.query_params.get("name", "")
        return _json(uploaded_source(name, await _read_body(request)).query)

    def download_route(kind: str) -> Route:
        async def send(request: Request) -> Response:
            is_scenario, work = kind == "yaml", partial(download, kind=kind)
            queue = quick if is_scenario else slow
            name, content, warning = await work_on(request, queue, work, every_key=is_scenario)
            headers = {
                "Content-Disposition": f"attachment; filename*=UTF-8''{quote(name)}",
                "Debtrec-Warning": quote(warning),
            }
            return Response(content, headers=headers, media_type=DOWNLOAD_TYPES[kind])

        return Route(f"/download/{kind}", send, methods=["POST"])

    posted = {"/form": send_form, "/rough": send_rough, "/exact": send_exact, "/open": open_file}
    routes = [
        *_static_routes(),
        Route("/state", send_state),
        Route("/bundled", send_bundled),
        *(Route(address, send, methods=["POST"]) for address, send in posted.items()),
        *map(download_route, DOWNLOAD_TYPES),
    ]
    expected = Refusal, InputError, HTTPException, _Abandoned, ClientDisconnect
    return Guard(Starlette(routes=routes, exception_handlers=dict.fromkeys(expected, _refuse)))


async def _refuse(request: Request, error: Exception) -> Response:
    """Reply to an expected error with its messages, by the field that each concerns."""
    if isinstance(error, HTTPException):
        return _json({"refusals": {"": error.detail}}, error.status_code)
    messages = error.messages if isinstance(error, Refusal) else {"": str(error)}
    return _json({"refusals": messages}, 422)


def _json(content: object, status: int = 200) -> Response:
    """Reply in ASCII, since a user's text may hold half of a surrogate pair."""
    text = json.dumps(content, allow_nan=False, separators=(",", ":"))
    return Response(text, status, media_type="application/json")


async def _read_body(request: Request) -> bytes:
    """Return the body, or refuse it as soon as it proves too large."""
    if int(request.headers.get("content-length", 0)) > MOST_BYTES:
        raise HTTPException(413, _TOO_LARGE)
    body = b""
    async for chunk in request.stream():
        body += chunk
        if len(body) > MOST_BYTES:
            raise HTTPException(413, _TOO_LARGE)
    return body


async def _read_query(request: Request) -> dict[str, str]:
    """Return the page's query string, which it sends as a JSON object."""
    try:
        query = json.loads(await _read_body(request))
    except (ValueError, RecursionError):
        query = None
    if not isinstance(query, dict) or not all(isinstance(text, str) for text in query.values()):
        raise HTTPException(400, "The request must be a JSON object of text values.")
    if len(query) > _MOST_ENTRIES:
        raise HTTPException(413, f"The request has more than {_MOST_ENTRIES} values.")
    return query


def _static_routes() -> list[Route]:
    """Return a route for each static file, so that a request can only pick from that list."""
    files = [path for path in STATIC.iterdir() if path.suffix in _STATIC_TYPES]
    return [
        _file_route("/", STATIC / "index.html"),
        *(_file_route(f"/static/{path.name}", path) for path in files),
        # It is large, and holds nothing of the user's.
        _file_route("/static/plotly.js", _plotly_script(), {"Cache-Control": "max-age=3600"}),
    ]


def _file_route(address: str, path: Path, headers: dict[str, str] | None = None) -> Route:
    async def send(request: Request) -> Response:
        return FileResponse(path, media_type=_STATIC_TYPES[path.suffix], headers=headers)

    return Route(address, send)


def _plotly_script() -> Path:
    """Find plotly's script without importing the package, of which we need nothing else."""
    spec = find_spec("plotly")
    assert spec and spec.origin
    return Path(spec.origin).with_name("package_data") / "plotly.min.js"
