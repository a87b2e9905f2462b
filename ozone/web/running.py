"""From a request to a worker's replies, for as long as the client stays."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import aclosing
from typing import Any

from fastapi import HTTPException, Request, Response
from fastapi.responses import StreamingResponse
from starlette.requests import ClientDisconnect

from conflicts.wording import quoted, suggestion
from ozone.web.pool import Overload
from ozone.web.worker import Job, Reply

GONE = 499
BUSY = "every worker is busy, and the queue is full; try again soon"


async def _replies(request: Request, job: Job, is_search: bool, terms: dict[str, Any]) -> Any:
    pool = request.app.state.pool
    _check_parameters(request)
    if (terms.get("time_limit") or 0) > pool.seconds:
        raise HTTPException(400, f"the time limit is past this server's, {pool.seconds:g} s")
    try:
        return pool.replies((job, await request.body(), terms), is_search)
    except ClientDisconnect:
        raise HTTPException(GONE) from None


def _check_parameters(request: Request) -> None:
    """A misspelt one would otherwise be ignored."""
    own = request.scope["route"].dependant
    known = [each.alias for part in (own, *own.dependencies) for each in part.query_params]
    for name in request.query_params.keys() - known:
        raise HTTPException(400, f"there is no parameter {quoted(name)}{suggestion(name, known)}")


async def _next(request: Request, replies: Any) -> Reply:
    asking, leaving = (
        asyncio.ensure_future(anext(replies)),
        asyncio.ensure_future(request.receive()),
    )
    try:
        await asyncio.wait((asking, leaving), return_when=asyncio.FIRST_COMPLETED)
        if not asking.done():
            raise HTTPException(GONE)
        reply: Reply = asking.result()
    except Overload:
        raise HTTPException(503, BUSY, {"retry-after": "1"}) from None
    finally:
        for each in (asking, leaving):
            each.cancel()
        await asyncio.wait((asking, leaving))
    return reply


async def answered(request: Request, job: Job, is_search: bool = True, **terms: Any) -> Response:
    async with aclosing(await _replies(request, job, is_search, terms)) as replies:
        while not (reply := await _next(request, replies)).is_last:
            pass
    return Response(reply.body, reply.code, media_type="application/json")


async def streamed(request: Request, job: Job, **terms: Any) -> Response:
    """A line of JSON for each step of its progress, and for the answer."""
    replies = await _replies(request, job, True, terms)
    first = await _next(request, replies)

    async def lines() -> AsyncIterator[bytes]:
        async with aclosing(replies):
            yield first.body + b"\n"
            async for each in replies:
                yield each.body + b"\n"

    return StreamingResponse(lines(), first.code, media_type="application/x-ndjson")
