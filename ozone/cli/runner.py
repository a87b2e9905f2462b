"""Running a command, and turning however it ends into one answer and an exit code."""

import atexit
import gc
import io
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

import click

from conflicts import Conflict, LimitReached, OzoneError
from ozone.cli.commands import commands
from ozone.cli.opening import Run
from ozone.cli.output import Answer, conflict_answer, plain_answer

YOUNG_OBJECTS = 1_000_000


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    if arguments is None:
        # A command's objects mostly live until it ends, so looking for dead ones seldom pays.
        gc.set_threshold(YOUNG_OBJECTS)
        atexit.register(gc.freeze)
    arguments = list(sys.argv[1:] if arguments is None else arguments) or ["--help"]
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    run = Run()
    try:
        answer = _answer(arguments, run)
    except (click.Abort, KeyboardInterrupt):
        answer = plain_answer("unknown", "interrupted")
    if not isinstance(answer, Answer):
        sys.exit(answer)  # after --help or --version
    try:
        answer.show("--json" in arguments, [*dict.fromkeys(run.notes)])
    except BrokenPipeError:
        # The reader has seen enough. Python would fail again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    sys.exit(answer.exit_code)


def _answer(arguments: list[str], run: Run) -> Answer | int:
    try:
        answer: Answer | int = commands.main(arguments, "ozone", standalone_mode=False, obj=run)
    except click.ClickException as error:
        return plain_answer("error", error.format_message())
    except Conflict as conflict:
        return conflict_answer(conflict)
    except LimitReached as limit:
        return plain_answer("unknown", str(limit))
    except MemoryError:
        return plain_answer("unknown", "there is not enough memory")
    except OzoneError as error:
        return plain_answer("error", str(error))
    return answer
