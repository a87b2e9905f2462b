"""Running a command, and turning however it ends into one answer and an exit code."""

import atexit
import gc
import io
import json
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

import click

from ozone.answers.answer import Answer, answer_of, harmless, plain_answer
from ozone.cli.commands import commands
from ozone.cli.opening import Run

EXIT_CODES = {"conflict": 1, "error": 2, "unknown": 3}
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
        _show(answer, "--json" in arguments, run.notes)
    except BrokenPipeError:
        # The reader has seen enough. Python would fail again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    sys.exit(EXIT_CODES.get(answer.status, 0))


def _answer(arguments: list[str], run: Run) -> Answer | int:
    try:
        return answer_of(lambda: commands.main(arguments, "ozone", standalone_mode=False, obj=run))
    except click.ClickException as error:
        return plain_answer("error", error.format_message())


def _show(answer: Answer, as_json: bool, notes: list[str]) -> None:
    if as_json:
        click.echo(json.dumps(answer.as_dict(notes)))
    if not as_json or answer.status == "error":
        remarks = [f"Note: {each}" for each in answer.all_notes(notes)]
        lines = [*answer.lines(), *[""] * bool(remarks), *remarks]
        click.echo("\n".join(map(harmless, lines)), err=answer.status == "error")
