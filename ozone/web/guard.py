"""Who may ask, and how much they may send."""

import re
from hmac import compare_digest
from typing import Any

from fastapi import HTTPException
from fastapi.responses import JSONResponse

PAGE = re.compile(r"/|/static/.*")  # which holds no data, and asks for the token itself
HEADERS = [
    (
        b"content-security-policy",
        b"default-src 'self'; style-src 'self' 'unsafe-inline'; "
        b"img-src 'self' data:; frame-ancestors 'none'",
    ),
    (b"x-content-type-options", b"nosniff"),
    (b"cache-control", b"no-store"),
]


def refusal(code: int, message: str, headers: Any = None) -> JSONResponse:
    return JSONResponse({"status": "error", "message": message}, code, headers)


class Guard:
    """Without a token, the Host must name this machine: a site could point its own name at it."""

    def __init__(self, app: Any, host: str, token: str | None, most_bytes: int) -> None:
        self.app, self.token, self.most_bytes = app, token, most_bytes
        self.hosts = {"localhost", "127.0.0.1", "[::1]", host}
        self.too_large = f"the body is past the limit of {most_bytes >> 20} MiB"

    async def __call__(self, scope: Any, receive: Any, send: Any) -> None:
        if scope["type"] != "http":
            await self.app(scope, receive, send)
            return
        size = 0

        async def counting() -> Any:
            nonlocal size
            message = await receive()
            if (size := size + len(message.get("body", b""))) > self.most_bytes:
                raise HTTPException(413, self.too_large)
            return message

        async def marking(message: Any) -> None:
            if message["type"] == "http.response.start":
                message["headers"] = [*message.get("headers", ()), *HEADERS]
            await send(message)

        await (self._refusal(scope) or self.app)(scope, counting, marking)

    def _refusal(self, scope: Any) -> JSONResponse | None:
        headers = {name: value.decode("latin-1") for name, value in scope["headers"]}
        host = headers.get(b"host", "").lower()
        if not self.token and re.sub(r":[0-9]+$", "", host) not in self.hosts:
            return refusal(403, "the Host must be this machine, such as 127.0.0.1")
        if b"origin" in headers and headers[b"origin"].lower() not in (
            f"http://{host}",
            f"https://{host}",
        ):
            return refusal(403, "pages of another origin may not call the service")
        given = headers.get(b"authorization", "").encode()
        if self.token and not (
            PAGE.fullmatch(scope["path"]) or compare_digest(given, f"Bearer {self.token}".encode())
        ):
            return refusal(
                401,
                "it needs the header Authorization: Bearer TOKEN",
                {"www-authenticate": "Bearer"},
            )
        if int(headers.get(b"content-length", 0)) > self.most_bytes:
            return refusal(413, self.too_large)
        return None
