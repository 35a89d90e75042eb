"""Reading what a request carries, within bounds."""

import json

from starlette.exceptions import HTTPException
from starlette.requests import Request

from debtrec.web.limits import MOST_BYTES

_TOO_LARGE = f"That is larger than the page's limit of {MOST_BYTES // 1_000} kB."
_MOST_ENTRIES = 100


async def read_body(request: Request) -> bytes:
    if int(request.headers.get("content-length", 0)) > MOST_BYTES:
        raise HTTPException(413, _TOO_LARGE)
    body = b""
    async for chunk in request.stream():
        body += chunk
        if len(body) > MOST_BYTES:
            raise HTTPException(413, _TOO_LARGE)
    return body


async def read_query(request: Request) -> dict[str, str]:
    """The page's query string, which it sends as a JSON object."""
    try:
        query = json.loads(await read_body(request))
    except (ValueError, RecursionError):
        query = None
    if not isinstance(query, dict) or not all(isinstance(text, str) for text in query.values()):
        raise HTTPException(400, "The request must be a JSON object of text values.")
    if len(query) > _MOST_ENTRIES:
        raise HTTPException(413, f"The request has more than {_MOST_ENTRIES} values.")
    return query
