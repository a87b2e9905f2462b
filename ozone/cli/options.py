"""The options that several commands share."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click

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


def _for_the_reader(flag: str, name: str, **terms: Any) -> Any:
    def keep(context: click.Context, _: click.Parameter, value: Any) -> None:
        if terms.get("multiple"):
            if not all("=" in each for each in value):
                raise click.BadParameter(f"give it as {terms['metavar']}.")
            value = dict(each.rsplit("=", 1) for each in value)
        if value:
            context.obj.options[name] = value

    terms["help"] = f"Task lists: {terms['help']}"
    return click.option(flag, expose_value=False, callback=keep, **terms)


of_the_format = together(
    click.option("--format", metavar="NAME", help="The format, if not the file's ending."),
    _for_the_reader("--start", "start", metavar="DATE", help="the first day. For Project XML too."),
    _for_the_reader(
        "--dates", "dates", metavar="dmy|mdy|ymd", help="the order in a date such as 3/1/16."
    ),
    _for_the_reader(
        "--column", "columns", metavar="HEADER=FIELD", multiple=True, help="what a column holds."
    ),
    _for_the_reader(
        "--capacity", "capacities", metavar="NAME=N", multiple=True, help="that of a resource."
    ),
    _for_the_reader(
        "--hours", "hours", metavar="HOURS", help="such as 'mon-fri 8-12, 13-17; sat 8-12'."
    ),
    _for_the_reader(
        "--holidays", "holidays", metavar="PLACE|FILE.ics", help="days off, such as DE-BY."
    ),
    _for_the_reader("--encoding", "encoding", metavar="NAME", help="such as cp1250."),
    _for_the_reader("--sheet", "sheet", metavar="NAME", help="the one that has the tasks."),
)
GANTT = click.option("--gantt", metavar="OUT.html", type=FILE, help="Draw a chart; or OUT.svg.")
reads_a_file = together(
    click.argument("file", type=FILE),
    of_the_format,
    JSON,
)
searches = together(
    click.option("--time-limit", type=float, metavar="S", help="Seconds to search; by default 1."),
    click.option("--seed", type=int, default=0, metavar="N", help="Another seed, another search."),
    click.option("--workers", type=int, metavar="N", help="Threads; by default one a core."),
    click.option("--iterations", type=int, metavar="N", help="Steps for each worker to take."),
)


CLUSTER = click.option("--cluster", metavar="ADDRESS", help="Run on the Dask scheduler there.")
