"""The file that a command reads, with the options for its format and the chart to draw of it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import attrs
import click

from conflicts import Conflict, FileError, LimitReached
from ozone.files.formats import Opened
from ozone.files.source import Source
from ozone.plans.plan import Plan
from ozone.reports import Report


@attrs.define
class Run:
    """What one command gathers on its way."""

    options: dict[str, Any] = attrs.field(factory=dict)
    notes: list[str] = attrs.field(factory=list)


def this_run() -> Run:
    run: Run = click.get_current_context().obj
    return run


def opened(file: Path, format: str | None) -> Opened:
    return Opened(Source.open(file, this_run().notes), format, this_run().options)


def load(file: Path, format: str | None) -> Plan:
    return opened(file, format).load()


@contextmanager
def charting(file: Opened, out: Path | None) -> Iterator[Callable[[Callable[[], Report]], None]]:
    """Gives a function that draws a report, if a chart is wanted. A conflict is drawn too."""

    def draw(report: Callable[[], Report]) -> None:
        if out:
            attrs.evolve(report(), title=Path(file.source.name).stem).save(out)

    if out and out.suffix.lower() not in (".html", ".htm", ".svg"):
        raise FileError("the name of a chart ends in .html or .svg", file=str(out))
    try:
        yield draw
    except Conflict as conflict:
        if out:
            from ozone.reports.reasons import report_with

            try:
                draw(partial(report_with, conflict, file.fill))
            except (Conflict, LimitReached):
                this_run().notes.append("No chart could be drawn of this conflict.")
        raise
