"""Inside a worker process."""

import json
import os
import signal
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from multiprocessing import parent_process
from typing import Any, NamedTuple, Self

from ozone.answers.answer import Answer, answer_of, plain_answer

NICENESS = 5  # so that the server itself is never short of time
CODES = {"error": 400, "fault": 500}


class Reply(NamedTuple):
    code: int
    body: bytes
    is_last: bool = True

    @classmethod
    def of(cls, fields: dict[str, Any], is_last: bool = True) -> Self:
        return cls(CODES.get(fields["status"], 200), json.dumps(fields).encode(), is_last)

    @classmethod
    def saying(cls, status: str, message: str) -> Self:
        return cls.of(plain_answer(status, message).as_dict())


class Call(NamedTuple):
    """What a job is given. It may `tell` its progress."""

    body: bytes
    notes: list[str]
    tell: Callable[[dict[str, Any]], None]


Job = Callable[..., Answer]


def work(pipe: Any, memory: int) -> None:
    import ozone.web.jobs  # noqa: F401 (before the first request comes)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_the_server, daemon=True).start()
    with suppress(ImportError, OSError, ValueError):  # Windows has neither
        import resource

        resource.setrlimit(resource.RLIMIT_DATA, (memory, memory))
        os.nice(NICENESS)
    with suppress(EOFError, OSError):
        while True:
            pipe.send(_run(pipe, *pipe.recv()))


def _end_with_the_server() -> None:
    if server := parent_process():
        server.join()
        os._exit(1)


def _run(pipe: Any, job: Job, body: bytes, terms: dict[str, Any]) -> Reply:
    call = Call(
        body, [], lambda fields: pipe.send(Reply.of({"status": "searching", **fields}, False))
    )
    try:
        return Reply.of(answer_of(lambda: job(call, **terms)).as_dict(call.notes))
    except Exception:
        traceback.print_exc()
        return Reply.saying("fault", "this is a fault in Ozone; the server's log has more")
