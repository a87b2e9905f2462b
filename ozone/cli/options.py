"""The options that several commands share."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click

from conflicts.wording import listed
from relations.dated import is_dated
from relations.values import whole

F = TypeVar("F", bound=Callable[..., Any])

FILE = click.Path(path_type=Path, readable=False)
JSON = click.option("--json", is_flag=True, expose_value=False, help="Print one JSON object.")
PATIENCE = click.option("--time-limit", type=float, metavar="S", help="Seconds; by default 30.")


def together(*options: Callable[[Any], Any]) -> Callable[[F], F]:
    def decorate(command: F) -> F:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


reads_a_file = together(
    click.argument("file", type=FILE),
    click.option("--format", metavar="NAME", help="The format, if not the ending of FILE."),
    JSON,
)
searches = together(
    click.option("--time-limit", type=float, metavar="S", help="Seconds to search; by default 1."),
    click.option("--seed", type=int, default=0, metavar="N", help="Another seed, another search."),
    click.option("--workers", type=int, metavar="N", help="Threads; by default one a core."),
    click.option("--iterations", type=int, metavar="N", help="Steps for each worker to take."),
)


def time_or(*words: str) -> Callable[..., int | str | None]:
    """A callback that reads a tick, a date, or one of those words."""

    def convert(_: click.Context, option: click.Parameter, value: str | None) -> int | str | None:
        if value is None or value in words or is_dated(value):
            return value
        try:
            number = int(value)
        except ValueError:
            known = listed(["whole number", "date", *map(repr, words)], "or")
            raise click.BadParameter(f"{value!r} is no {known}.") from None
        return whole(number, option.opts[0])

    return convert
