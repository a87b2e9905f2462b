"""The commands and their options."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click

from ozone.activities.propagated import MonotonicTBPMixin
from ozone.cli.answers import bounds_answer, schedule_answer
from ozone.cli.output import Answer
from ozone.files.formats import fill, load, save, writer_for
from ozone.kernel import COMPILED
from ozone.plans.plan import Plan
from relations.values import whole

F = TypeVar("F", bound=Callable[..., Any])

UNCOMPILED = "Ozone was installed without a C compiler, so it runs many times slower."


def _show_version(context: click.Context, _: click.Parameter, wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        kernel = "compiled" if COMPILED else "uncompiled"
        click.echo(f"ozone {version('ozone-scheduling')} ({kernel} kernel)")
        context.exit()


@click.group(context_settings={"help_option_names": ["-h", "--help"]})
@click.option(
    "--version",
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_show_version,
    help="Show the version, and whether the kernel is compiled.",
)
def commands() -> None:
    """Time bounds, schedules, and conflicts that explain themselves.

    The exit code is 0 for an answer, 1 for a proof that the plan is impossible, 2 for bad input,
    and 3 if a limit was reached with no answer.
    """
    if not COMPILED:
        click.echo(f"warning: {UNCOMPILED}", err=True)


def reads_a_file(command: F) -> F:
    options = (
        click.option("--json", is_flag=True, expose_value=False, help="Print one JSON object."),
        click.option("--format", metavar="NAME", help="The format, if not the ending of FILE."),
        click.argument("file", type=click.Path(path_type=Path, readable=False)),
    )
    for option in options:
        command = option(command)
    return command


def _deadline(_: click.Context, __: click.Parameter, value: str | None) -> int | str | None:
    if value is None or value == "earliest":
        return value
    try:
        number = int(value)
    except ValueError:
        raise click.BadParameter(f"{value!r} is neither a whole number nor 'earliest'.") from None
    return whole(number, "--deadline")


@commands.command()
@reads_a_file
@click.option("--deadline", metavar="T|earliest", callback=_deadline, help="Bound every finish.")
@click.option("--no-resources", is_flag=True, help="Leave resources out altogether.")
def bounds(
    file: Path, format: str | None, deadline: int | str | None, no_resources: bool
) -> Answer:
    """Show each activity's earliest and latest times."""
    plan = load(file, format, into=Plan(check_resources=not no_resources))
    if deadline is not None:
        end = deadline if isinstance(deadline, int) else plan.earliest_finish
        with plan.transaction():
            for activity in plan.top_level:
                if isinstance(activity, MonotonicTBPMixin):
                    own = activity.deadline
                    activity.deadline = end if own is None else min(own, end)
    return bounds_answer(plan)


@commands.command()
@reads_a_file
@click.option("--time-limit", type=float, metavar="S", help="Seconds to search.")
@click.option("--seed", type=int, default=0, metavar="N", help="Another seed, another search.")
def schedule(file: Path, format: str | None, time_limit: float | None, seed: int) -> Answer:
    """Find times that keep every constraint."""
    return schedule_answer(load(file, format).schedule(time_limit, seed=seed))


@commands.command()
@reads_a_file
@click.argument("out", type=click.Path(path_type=Path, readable=False))
def convert(file: Path, format: str | None, out: Path) -> Answer:
    """Write FILE as a plan file: JSON or TOML, by the ending of OUT.

    A plan with a conflict is written too, so that you can mend it there.
    """
    writer_for(out)
    plan = Plan()
    with plan.transaction():
        fill(plan, file, format)
        save(plan, out)
    return Answer("consistent", {"written": str(out)}, lambda: [f"Wrote {out}."])
