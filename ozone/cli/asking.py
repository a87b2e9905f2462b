"""The commands that ask what can and must hold."""

from pathlib import Path
from typing import Any

import click

from ozone.answers.answer import Answer
from ozone.answers.jobs import time_in
from ozone.cli.opening import load
from ozone.cli.options import PATIENCE, reads_a_file, together
from relations import Point
from relations.temporal import BY_KIND

# Ranges may begin with a minus.
NUMBERS = {"ignore_unknown_options": True}

about_a_relation = together(
    reads_a_file,
    click.argument("source", metavar="FROM"),
    click.argument("target", metavar="TO"),
    click.argument("terms", metavar="RANGES"),
    click.option(
        "--kind",
        type=click.Choice([*BY_KIND, "allen", "point_interval"]),
        default="before",
        help="As in a plan file. For the last two, RANGES are relations such as 'b m'.",
    ),
    click.option("--unit", metavar="NAME", help="What the ranges count, if not ticks."),
    PATIENCE,
)


def _verdict(
    question: str, file: Path, format: str | None, time_limit: float | None, **terms: Any
) -> Answer:
    from ozone.answers.questions import relation_asked, verdict_answer

    plan = load(file, format)
    return verdict_answer(plan, question, relation_asked(plan, **terms), time_limit)


@click.command(context_settings=NUMBERS)
@about_a_relation
def can(**options: Any) -> Answer:
    """Tell whether the lag from FROM to TO can be in RANGES, such as '5..10, 20..'."""
    return _verdict("can", **options)


@click.command(context_settings=NUMBERS)
@about_a_relation
def must(**options: Any) -> Answer:
    """Tell whether the lag from FROM to TO must be in RANGES, or show times where it is not."""
    return _verdict("must", **options)


@click.command()
@reads_a_file
@click.argument("activity")
@click.option("--finish", is_flag=True, help="Of its finish, and not its start.")
@click.option("--given", multiple=True, metavar="NAME=T", help="That activity starts then.")
@click.option("--given-finish", multiple=True, metavar="NAME=T", help="That one finishes then.")
@click.option("--until", metavar="T", help="Look no further.")
@PATIENCE
def when(file: Path, format: str | None, given: Any, given_finish: Any, **options: Any) -> Answer:
    """Show just the times at which ACTIVITY starts in some solution."""
    from ozone.answers.questions import when_answer

    options["until"] = options["until"] and time_in(options["until"], "--until")
    return when_answer(
        load(file, format), given={Point.START: given, Point.FINISH: given_finish}, **options
    )


@click.command()
@reads_a_file
@click.argument("activities", nargs=-1)
@click.option("--kind", type=click.Choice([*BY_KIND]), default="before", help="Of the lags.")
@PATIENCE
def minimal(file: Path, format: str | None, **options: Any) -> Answer:
    """Show just the lags that some solution has, between ACTIVITIES or all that have ranges."""
    from ozone.answers.questions import minimal_answer

    return minimal_answer(load(file, format), **options)


@click.command()
@reads_a_file
@click.option("--unit", "units", multiple=True, metavar="NAME", help="A granularity, or tick.")
@click.option("--kind", type=click.Choice([*BY_KIND]), default="before", help="Of the lags.")
@click.option(
    "--complete/--incomplete", default=True, help="Whether to refine them from the bounds."
)
@PATIENCE
def tighten(file: Path, format: str | None, **options: Any) -> Answer:
    """Show the range that follows for every two activities, in each granularity."""
    from ozone.answers.networks import tightened_answer

    return tightened_answer(load(file, format), **options)


QUESTIONS = (can, must, when, minimal, tighten)
