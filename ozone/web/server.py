"""Listening on a socket."""

import socket
import sys
from contextlib import suppress
from ipaddress import ip_address

import uvicorn

from conflicts import UsageError
from conflicts.wording import quoted
from ozone.search.limits import Limits
from ozone.web.app import application
from ozone.web.guard import Guard
from ozone.web.pool import Pool

SHORTEST_TOKEN = 16


def serve(
    host: str,
    port: int,
    token: str | None,
    workers: int | None,
    queue: int,
    seconds: float,
    memory: int,
    body: int,
) -> None:
    if token is not None and not (
        len(token) >= SHORTEST_TOKEN
        and token.isascii()
        and token.isprintable()
        and " " not in token
    ):
        raise UsageError(f"a token is at least {SHORTEST_TOKEN} letters, digits or signs of ASCII")
    try:
        address = ip_address("127.0.0.1" if host == "localhost" else host)
    except ValueError:
        raise UsageError(f"the host must be an IP address, not {quoted(host)}") from None
    if not (token or address.is_loopback):
        raise UsageError(f"to listen on {host} it needs a token; set OZONE_TOKEN")
    try:
        listener = socket.create_server(
            (str(address), port), family=socket.AF_INET6 if address.version == 6 else socket.AF_INET
        )
    except OSError as error:
        raise UsageError(f"cannot listen on port {port} of {host}: {error.strerror}") from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    pool = Pool(workers or Limits().workers + 2, queue, seconds, memory << 20)
    name = f"[{address}]" if address.version == 6 else str(address)
    guarded = Guard(application(pool), name, token, body << 20)
    print(
        f"The workbench is at http://{name}:{listener.getsockname()[1]}/",
        file=sys.stderr,
        flush=True,
    )
    config = uvicorn.Config(
        guarded, log_level="warning", proxy_headers=False, timeout_graceful_shutdown=1
    )
    with suppress(KeyboardInterrupt):
        uvicorn.Server(config).run([listener])
