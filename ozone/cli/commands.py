"""The commands and their options."""

import sys
from functools import partial
from pathlib import Path
from typing import Any

import click

from conflicts import FileError, UsageError
from ozone.answers import jobs
from ozone.answers.answer import Answer
from ozone.answers.times import (
    repair_answer,
    schedule_answer,
)
from ozone.cli.asking import QUESTIONS
from ozone.cli.opening import charting, opened, this_run
from ozone.cli.options import (
    CLUSTER,
    FILE,
    GANTT,
    JSON,
    PATIENCE,
    of_the_format,
    reads_a_file,
    searches,
)
from ozone.cli.rules import RULES
from ozone.extras import require
from ozone.files.formats import save, writer_for
from ozone.files.source import Source
from ozone.files.text import write_text
from ozone.kernel import COMPILED
from ozone.reports import report_of
from ozone.search.propagators import PROPAGATORS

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
@click.option("--deadline", metavar="T|earliest", help="Bound every finish.")
@click.option("--no-resources", is_flag=True, help="Leave resources out altogether.")
@GANTT
def bounds(
    file: Path, format: str | None, deadline: Any, no_resources: bool, gantt: Path | None
) -> Answer:
    """Show each activity's earliest and latest times."""
    with charting(source := opened(file, format), gantt) as draw:
        return jobs.bounds(source, deadline, not no_resources, draw)


@commands.command()
@reads_a_file
@click.argument("activity")
def why(file: Path, format: str | None, activity: str) -> Answer:
    """Tell why ACTIVITY cannot start earlier, and what would change that."""
    return jobs.why(opened(file, format), activity)


@commands.command()
@click.argument("old", type=FILE)
@click.argument("new", type=FILE)
@of_the_format
@JSON
def diff(old: Path, new: Path, format: str | None) -> Answer:
    """Compare two schedules: what a command printed with --json, or any files with plans."""
    from ozone.answers.comparing import diff_answer, times_in

    run = this_run()
    return diff_answer(
        *(times_in(Source.open(each, run.notes), format, run.options) for each in (old, new))
    )


@commands.command()
@reads_a_file
@searches
@click.option(
    "--objective",
    metavar="NAME[=W],...",
    help="What to minimise: makespan (the default), tardiness, cost.",
)
@click.option("--exact", is_flag=True, help="Hand over to CP-SAT, by default for a minute.")
@GANTT
@click.option("--save", "out", metavar="OUT", type=FILE, help="Write the plan with these times.")
@CLUSTER
def schedule(
    file: Path,
    format: str | None,
    gantt: Path | None,
    out: Path | None,
    cluster: str | None,
    **options: Any,
) -> Answer:
    """Find the best times that keep every constraint. Ctrl-C takes the best so far."""
    from ozone.scheduling.spreading import cluster_at

    if out:
        writer_for(out)
    options["objective"] = jobs.objective_in(options["objective"])
    with charting(source := opened(file, format), gantt) as draw, cluster_at(cluster) as executor:
        found = source.load().schedule(progress=sys.stderr.isatty(), executor=executor, **options)
        draw(lambda: report_of(found))
    if out:
        this_run().notes += save(found.plan, out, found)
    return schedule_answer(found, options["objective"] is not None)


@commands.command()
@reads_a_file
@click.option(
    "--schedule",
    "old",
    metavar="S.json",
    type=FILE,
    help="What schedule or repair printed with --json; by default the times in FILE.",
)
@click.option("--events", required=True, metavar="E.json", type=FILE, help="What has happened.")
@searches
@click.option(
    "--save", "out", metavar="OUT", type=FILE, help="Write the repaired plan, events and all."
)
@GANTT
def repair(
    file: Path,
    format: str | None,
    old: Path | None,
    events: Path,
    gantt: Path | None,
    out: Path | None,
    **options: Any,
) -> Answer:
    """Mend a schedule after events, with as few moves as can be found."""
    if out:
        writer_for(out)
    with charting(source := opened(file, format), gantt) as draw:
        times = Source.open(old, this_run().notes) if old else None
        happenings, plan = Source.open(events), source.load()
        if not (old or any(getattr(each, "scheduled", None) for each in plan)):
            raise FileError("nothing in it is scheduled; give --schedule", file=str(file))
        found = jobs.repaired(plan, times, happenings, **options)
        draw(lambda: report_of(found))
    if out:
        this_run().notes += save(found.plan, out, found.schedule())
    return repair_answer(found)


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
    from ozone.answers.nets import solve_answer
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
    from ozone.answers.nets import scenarios_answer

    return scenarios_answer(opened(file, format), **options)


@commands.command()
@reads_a_file
@click.argument("out", type=FILE)
def convert(file: Path, format: str | None, out: Path) -> Answer:
    """Write FILE as .json, .toml, .csv, .xlsx, .xml, .ics, .html or .svg, by the ending of OUT.

    A plan with a conflict is written too, so that you can mend it there.
    """
    writer_for(out)
    jobs.convert(opened(file, format), out, partial(write_text, out))
    return Answer("consistent", {"written": str(out)}, lambda: [f"Wrote {out}."])


@commands.command()
@reads_a_file
@click.option("--runs", type=int, default=1000, metavar="N", help="By default 1,000.")
@click.option("--seed", type=int, default=0, metavar="N", help="Another seed, other samples.")
@click.option("--workers", type=int, metavar="N", help="Processes; by default one a core.")
@click.option("--spread", metavar="LOW,HIGH", help="Factors for fixed durations, such as 0.9,1.5.")
@click.option(
    "--policy", type=click.Choice(["shift", "repair"]), default="shift", help="How a run is mended."
)
@click.option(
    "--chart", metavar="OUT.svg", type=FILE, help="Draw the finishes, and what is critical."
)
@CLUSTER
def risk(
    file: Path, format: str | None, chart: Path | None, cluster: str | None, **options: Any
) -> Answer:
    """Sample durations and breakdowns, and tell how late the plan may finish."""
    from ozone.answers.risks import risk_answer, spread_in
    from ozone.scheduling.spreading import cluster_at

    if chart and chart.suffix.lower() != ".svg":
        raise FileError("the name of this chart ends in .svg", file=str(chart))
    plan, spread = opened(file, format).load(), spread_in(options.pop("spread"))
    with cluster_at(cluster) as executor:
        found = plan.risk(spread=spread, executor=executor, **options)
    if chart:
        write_text(chart, found.svg())
    return risk_answer(plan, found)


@commands.command()
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=8000,
    metavar="N",
    help="By default 8000; 0 is any.",
)
@click.option("--host", default="127.0.0.1", metavar="ADDRESS", help="Any other needs a token.")
@click.option("--token", envvar="OZONE_TOKEN", metavar="TEXT", help="Better given as OZONE_TOKEN.")
@click.option(
    "--workers",
    type=click.IntRange(2, 256),
    metavar="N",
    help="Processes; by default two more than cores.",
)
@click.option(
    "--queue", type=click.IntRange(0), default=64, metavar="N", help="Requests that may wait."
)
@click.option(
    "--seconds",
    type=click.FloatRange(0.1, 10**6),
    default=300,
    metavar="S",
    help="The most for one request.",
)
@click.option(
    "--memory", type=click.IntRange(128), default=4096, metavar="MiB", help="For each worker."
)
@click.option(
    "--body", type=click.IntRange(1, 256), default=32, metavar="MiB", help="Of a request."
)
def serve(**settings: Any) -> int:
    """Run the web service and the workbench."""
    require("web", "the service")
    from ozone.web.server import serve

    serve(**settings)
    return 0
