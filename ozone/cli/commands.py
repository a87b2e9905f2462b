"""The commands and their options."""

import re
import sys
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import attrs
import click

from conflicts import FileError, UsageError
from conflicts.wording import listed
from ozone.activities.propagated import MonotonicTBPMixin
from ozone.cli.answers import (
    bounds_answer,
    dates_answer,
    dates_of,
    reason_answer,
    repair_answer,
    schedule_answer,
)
from ozone.cli.asking import QUESTIONS
from ozone.cli.opening import charting, opened, this_run
from ozone.cli.options import (
    FILE,
    GANTT,
    JSON,
    PATIENCE,
    of_the_format,
    reads_a_file,
    searches,
    time_or,
)
from ozone.cli.output import Answer
from ozone.cli.rules import RULES
from ozone.files.formats import REPORTS, ending_of, save, writer_for
from ozone.kernel import COMPILED
from ozone.plans.collector import collector_paused
from ozone.plans.plan import Plan
from ozone.reports import report_of
from ozone.scheduling.objective import Objective
from ozone.search.propagators import PROPAGATORS
from relations.dated import Role

if TYPE_CHECKING:
    from ozone.repair import Repair

UNCOMPILED = "Ozone was installed without a C compiler, so it runs many times slower."


def _show_version(context: click.Context, _: click.Parameter, wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        kernel = "compiled" if COMPILED else "uncompiled"
        click.echo(f"ozone {version('ozone-scheduling')} ({kernel} kernel)")
        context.exit()


@click.group(
    commands=(*QUESTIONS, *RULES), context_settings={"help_option_names": ["-h", "--help"]}
)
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


@commands.command()
@reads_a_file
@click.option(
    "--deadline", metavar="T|earliest", callback=time_or("earliest"), help="Bound every finish."
)
@click.option("--no-resources", is_flag=True, help="Leave resources out altogether.")
@GANTT
def bounds(
    file: Path, format: str | None, deadline: Any, no_resources: bool, gantt: Path | None
) -> Answer:
    """Show each activity's earliest and latest times."""
    with charting(source := opened(file, format), gantt) as draw:
        if source.document:
            with collector_paused():
                report = source.document.report(None if deadline == "earliest" else deadline)
                draw(lambda: report)
                return dates_answer(report)
        plan = source.load(Plan(check_resources=not no_resources))
        if deadline is not None:
            _end_by(plan, plan.earliest_finish if deadline == "earliest" else deadline)
        draw(lambda: report_of(plan))
        return bounds_answer(plan)


def _end_by(plan: Plan, deadline: int | str) -> None:
    end = plan._home.ticks(deadline, "--deadline", Role.END)
    with plan.transaction():
        for activity in plan.top_level:
            if isinstance(activity, MonotonicTBPMixin):
                own = activity.deadline
                activity.deadline = end if own is None else min(own, end)


@commands.command()
@reads_a_file
@click.argument("activity")
def why(file: Path, format: str | None, activity: str) -> Answer:
    """Tell why ACTIVITY cannot start earlier, and what would change that."""
    from ozone.reports.reasons import reason_for

    source = opened(file, format)
    if source.document:
        return reason_answer(source.document.why(activity), source.document.report())
    plan = source.load()
    return reason_answer(reason_for(plan, activity), dates_of(plan))


@commands.command()
@click.argument("old", type=FILE)
@click.argument("new", type=FILE)
@of_the_format
@JSON
def diff(old: Path, new: Path, format: str | None) -> Answer:
    """Compare two schedules: what a command printed with --json, or any files with plans."""
    from ozone.cli.comparing import diff_answer, times_in

    return diff_answer(times_in(old, format), times_in(new, format))


def _weights(cls: type) -> Callable[..., Any]:
    """Reads `makespan=2,cost` into an instance."""

    def convert(_: click.Context, __: click.Parameter, value: str | None) -> Any:
        known = [field.name for field in attrs.fields(cls) if field.type is int]
        weights = {}
        for part in value.split(",") if value is not None else ():
            name, equals, number = (each.strip() for each in part.partition("="))
            if (
                name not in known
                or name in weights
                or (equals and not re.fullmatch("[0-9]{1,18}", number))
            ):
                raise click.BadParameter(
                    f"{part!r} is not NAME or NAME=WEIGHT, once each for {listed(known, 'or')}."
                )
            weights[name] = int(number or 1)
        return cls(**weights) if weights else None

    return convert


@commands.command()
@reads_a_file
@searches
@click.option(
    "--objective",
    metavar="NAME[=W],...",
    callback=_weights(Objective),
    help="What to minimise: makespan (the default), tardiness, cost.",
)
@click.option("--exact", is_flag=True, help="Hand over to CP-SAT, by default for a minute.")
@GANTT
@click.option("--save", "out", metavar="OUT", type=FILE, help="Write the plan with these times.")
def schedule(
    file: Path, format: str | None, gantt: Path | None, out: Path | None, **options: Any
) -> Answer:
    """Find the best times that keep every constraint. Ctrl-C takes the best so far."""
    if out:
        writer_for(out)
    with charting(source := opened(file, format), gantt) as draw:
        found = source.load().schedule(progress=sys.stderr.isatty(), **options)
        draw(lambda: report_of(found))
    if out:
        this_run().notes += save(found.plan, out, found)
    return schedule_answer(found, options["objective"] is not None)


@commands.command()
@reads_a_file
@click.option(
    "--schedule",
    "old",
    required=True,
    metavar="S.json",
    type=FILE,
    help="What schedule or repair printed with --json.",
)
@click.option("--events", required=True, metavar="E.json", type=FILE, help="What has happened.")
@searches
@click.option(
    "--save", "out", metavar="OUT", type=FILE, help="Write the repaired plan, events and all."
)
@GANTT
def repair(
    file: Path, format: str | None, gantt: Path | None, out: Path | None, **options: Any
) -> Answer:
    """Mend a schedule after events, with as few moves as can be found."""
    if out:
        writer_for(out)
    with charting(source := opened(file, format), gantt) as draw:
        found = _repaired(source.load(), **options)
        found.apply()
        draw(lambda: report_of(found))
    if out:
        this_run().notes += save(found.plan, out, found.schedule())
    return repair_answer(found)


def _repaired(plan: Plan, old: Path, events: Path, **options: Any) -> "Repair":
    from ozone.files.events_reader import read_events, read_schedule

    now, happenings = read_events(events, plan)
    times = read_schedule(old, plan, happenings)
    try:
        return plan.repair(happenings, now, schedule=times, **options)
    except UsageError as error:
        blamed = {"events": events, "now": events, "schedule": old}.get(error.place.split("[")[0])
        if isinstance(error, FileError) or blamed is None:
            raise
        raise FileError(error.cause, error.place, str(blamed)) from None


@commands.command()
@reads_a_file
@PATIENCE
@click.option(
    "--method",
    type=click.Choice(
        ["auto", "search", "closure", "tsat", "tiu", *PROPAGATORS], case_sensitive=False
    ),
    default="auto",
    help="The engine; closure only propagates, and from pc on they backtrack over ranges.",
)
@click.option("--count", is_flag=True, help="Count the scenarios too.")
@click.option("--seed", type=int, default=0, metavar="N", help="Another seed, another search.")
@click.option("--lanes", type=int, metavar="N", help="Triangles that the TIU revises in a cycle.")
@click.option("--width", type=int, metavar="N", help="Bits in the TIU's labels; by default 14.")
@click.option("--waveform", metavar="OUT.vcd", type=FILE, help="Write the TIU's signals.")
def solve(file: Path, format: str | None, method: str, **options: Any) -> Answer:
    """Settle qualitative relations and ranges, with times that keep every constraint."""
    from ozone.cli.nets import solve_answer
    from ozone.qualitative import TIU

    build = {key: n for key in ("lanes", "width") if (n := options.pop(key)) is not None}
    if method != "tiu" and (build or options["waveform"]):
        raise UsageError("--lanes, --width and --waveform need --method tiu")
    chip = TIU(**build) if method == "tiu" else None
    return solve_answer(opened(file, format), method, chip=chip, **options)


@commands.command()
@reads_a_file
@PATIENCE
@click.option("--fuel", type=int, metavar="N", help="The most to find; 10 unless they are written.")
@click.option("--best", is_flag=True, help="Only one, of the greatest weight.")
@click.option("--rule", metavar="NAME", help="shortest_first, due_date or first_in.")
@click.option("--timed/--untimed", default=None, help="Whether they must have times.")
@click.option(
    "--minimal", is_flag=True, help="For each pair, the relations that some scenario has."
)
@click.option("--trace", is_flag=True, help="Show each decision of the search.")
@click.option("--why", nargs=3, metavar="A RELATION B", help="Why closure strikes that out.")
@click.option("--write", metavar="OUT.jsonl", type=FILE, help="Write them there, one to a line.")
def scenarios(file: Path, format: str | None, **options: Any) -> Answer:
    """List the ways in which the qualitative relations can be settled."""
    from ozone.cli.nets import scenarios_answer

    return scenarios_answer(opened(file, format), **options)


@commands.command()
@reads_a_file
@click.argument("out", type=FILE)
def convert(file: Path, format: str | None, out: Path) -> Answer:
    """Write FILE as .json, .toml, .csv, .xlsx, .xml, .ics, .html or .svg, by the ending of OUT.

    A plan with a conflict is written too, so that you can mend it there.
    """
    writer_for(out)
    plan, source = Plan(), opened(file, format)
    if ending_of(out) in REPORTS:
        report = source.document.report() if source.document else report_of(source.load())
        attrs.evolve(report, title=file.stem).save(out)
    else:
        with plan.transaction():
            source.fill(plan)
            this_run().notes += save(plan, out)
    return Answer("consistent", {"written": str(out)}, lambda: [f"Wrote {out}."])
