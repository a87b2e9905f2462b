"""The commands that run temporal rules."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import click

from conflicts import UsageError
from conflicts.wording import counted
from ozone.cli.opening import load
from ozone.cli.options import FILE, JSON, PATIENCE, of_the_format, together
from ozone.cli.output import Answer, table

INCOMPLETE = "A limit was reached, so there may be more."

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


def _strings(answer: Any) -> dict[str, str]:
    return {name: str(value) for name, value in sorted(answer.items())}


def _with_proofs(found: list[Any]) -> Iterator[str]:
    for each in found:
        yield from (str(each), *(f"  {line}" for line in str(each.proof).split("\n")))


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
    found = rules.query(goal, host, **options)
    by_text = sorted({tuple(_strings(each).items()): each for each in found}.items())
    fields = {"answers": [dict(key) for key, _ in by_text], "complete": found.complete}
    if why:
        fields["proofs"] = [str(each.proof) for _, each in by_text]

    def lines() -> Iterator[str]:
        if why and found:
            yield from _with_proofs(found)
        elif found and found[0]:
            yield from table([*found[0]], ([*each.values()] for each in found), range(0))
        else:
            yield "Yes." if found else "No: nothing that follows answers it."
        yield from () if found.complete else [INCOMPLETE]

    return Answer("consistent", fields, lines)


@click.command()
@click.argument("program", type=FILE)
@runs_rules
def check(
    program: Path, plan: Path | None, format: str | None, why: bool, **options: Any
) -> Answer:
    """List the violations of the checks in PROGRAM, and of what its rules ask of a plan."""
    rules, host = _opened(program, plan, format)
    found = rules.check(host, **options)
    entries = [
        {"line": each.line, "rule": each.rule, "values": _strings(each)}
        | ({"proof": str(each.proof)} if why else {})
        for each in found
    ]

    def lines() -> Iterator[str]:
        yield f"{counted(len(found), 'violation')}:" if found else "No violations."
        yield from _with_proofs(found) if why else map(str, found)
        yield from () if found.complete else [INCOMPLETE]

    return Answer("consistent", {"violations": entries, "complete": found.complete}, lines)


RULES = (query, check)
