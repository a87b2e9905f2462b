"""The commands that run temporal rules."""

from pathlib import Path
from typing import Any

import click

from conflicts import UsageError
from ozone.answers.answer import Answer
from ozone.answers.rules import check_answer, query_answer
from ozone.cli.opening import load
from ozone.cli.options import FILE, JSON, PATIENCE, of_the_format, together

runs_rules = together(
    click.option("--plan", type=FILE, metavar="FILE", help="Its activities are tokens."),
    of_the_format,
    click.option("--why", is_flag=True, help="Give a proof for each."),
    click.option("--simple", is_flag=True, help="Judge constraints by path consistency alone."),
    click.option(
        "--depth", type=int, default=5000, metavar="N", help="Steps into an endless program."
    ),
    PATIENCE,
    JSON,
)


def _opened(program: Path, plan: Path | None, format: str | None) -> tuple[Any, Any]:
    from ozone.datalog import Program

    if format and not plan:
        raise UsageError("--format needs --plan")
    return Program.load(program), plan and load(plan, format)


@click.command(context_settings={"ignore_unknown_options": True})
@click.argument("program", type=FILE)
@click.argument("goal")
@click.option(
    "--method",
    type=click.Choice(["resolution", "bottom-up"]),
    default="resolution",
    help="Derive what the goal needs, or everything.",
)
@runs_rules
def query(
    program: Path, goal: str, plan: Path | None, format: str | None, why: bool, **options: Any
) -> Answer:
    """Answer GOAL, such as 'located(P, arrowhead, K)', from the facts and rules in PROGRAM."""
    rules, host = _opened(program, plan, format)
    return query_answer(rules.query(goal, host, **options), why)


@click.command()
@click.argument("program", type=FILE)
@runs_rules
def check(
    program: Path, plan: Path | None, format: str | None, why: bool, **options: Any
) -> Answer:
    """List the violations of the checks in PROGRAM, and of what its rules ask of a plan."""
    rules, host = _opened(program, plan, format)
    return check_answer(rules.check(host, **options), why)


RULES = (query, check)
