"""Projects: jobs that share resources, some of which can be done in several modes."""

import attrs

from ozone import (
    Activity,
    Before,
    Connective,
    MonotonicTBPMixin,
    Plan,
    Resource,
    ResourceUserMixin,
    SameStart,
)
from ozone.files import Source

LONGEST_LAG = 2**53

Way = tuple[int, dict[Resource, int]]  # a duration, and the demands that go with it


@attrs.define
class Job(ResourceUserMixin, MonotonicTBPMixin, Activity):
    """A piece of work. If there are several ways to do it, its children are those modes."""


@attrs.define
class Mode(ResourceUserMixin, MonotonicTBPMixin, Activity):
    number: int


def add_job(plan: Plan, name: str, ways: list[Way]) -> Job:
    if len(ways) == 1:
        return plan.add(Job(name, duration=ways[0][0], uses=ways[0][1]))
    job = plan.add(Job(name, connective=Connective.OR))
    for number, (duration, uses) in enumerate(ways, 1):
        plan.add(Mode(f"{name}/{number}", number, duration=duration, uses=uses), job)
    return job


def read_psplib(source: Source, plan: Plan) -> None:
    """Single-mode (`.sm`) and multi-mode (`.mm`) files of PSPLIB."""
    if "PRECEDENCE" not in source.text.upper() and not source.text.lstrip().startswith("*"):
        raise source.error("this is not a PSPLIB file: it has no PRECEDENCE RELATIONS")
    source.skip_to("jobs")
    count = source.count("jobs", 1)
    kinds = []
    for kind in ("renewable", "nonrenewable", "doubly constrained"):
        source.skip_to(f"- {kind}")
        kinds.append(source.count(f"{kind} resources"))
    release = _release_date(source)

    _begin_table(source, "PRECEDENCE RELATIONS")
    modes, successors = [], []
    for job in range(1, count + 1):
        _begin_row(source, job)
        modes.append(source.count(f"modes of job {job}", 1))
        successors.append(_successors(source, job, 1, count))

    source.end_line()
    _begin_table(source, "REQUESTS/DURATIONS")
    source.next_line("the line of dashes")
    if source.line.strip("- \t"):
        raise source.error("a line of dashes should follow the heading")
    source.skip_line()
    requests = []
    for job, mode_count in enumerate(modes, 1):
        _begin_row(source, job)
        requests.append([_request(source, job, 1, kinds)])
        for mode in range(2, mode_count + 1):
            source.next_line(f"mode {mode} of job {job}")
            requests[-1].append(_request(source, job, mode, kinds))

    source.end_line()
    _begin_table(source, "RESOURCEAVAILABILITIES", has_heading=any(kinds))
    resources = _add_resources(source, plan, kinds)
    if source.text.rstrip(" \t").endswith(source.line) and source.line[-1].isdigit():
        raise source.error("the file ends without its closing line; is it cut off?")
    source.end(rule="*")

    jobs = _add_jobs(plan, requests, resources, 1)
    for each, following in zip(jobs, successors, strict=True):
        each.release = release or None
        for successor in following:
            each.link(jobs[successor - 1], Before)


def read_progen_max(source: Source, plan: Plan) -> None:
    """ProGen/max (`.sch`). Every lag is from start to start, and a negative one is a maximum."""
    source.next_line("the number of activities")
    last = source.count("activities") + 1
    kinds = [source.count("resources")]
    kinds += [source.count("further resources") if source.fields_left else 0 for _ in range(2)]
    lags = []
    for job in range(last + 1):
        _begin_row(source, job)
        source.number(f"the number of modes of job {job}", 1, 1)
        for successor in _successors(source, job, 0, last):
            what = f"the lag from {job} to {successor}"
            lags.append((job, successor, source.number(what, -LONGEST_LAG, brackets="[]")))
    requests = []
    for job in range(last + 1):
        _begin_row(source, job)
        requests.append([_request(source, job, 1, kinds)])
    resources = _add_resources(source, plan, kinds)
    source.end()

    jobs = _add_jobs(plan, requests, resources, 0)
    for job, successor, lag in lags:
        jobs[job].link(jobs[successor], SameStart, lower=lag)


def _release_date(source: Source) -> int:
    _begin_table(source, "PROJECT INFORMATION")
    source.next_line("the project's figures")
    source.number("the project's number")
    source.count("jobs")
    release = source.number("the release date")
    source.skip_line()
    return release


def _begin_table(source: Source, title: str, has_heading: bool = True) -> None:
    """Move past the lines of asterisks, the title and the heading."""
    source.skip_line()
    while not source.next_line(title).strip("* \t"):
        source.skip_line()
    if not "".join(source.line.upper().split()).startswith(title.replace(" ", "")):
        raise source.error(f"{title} should come next, not {source.line[:40]!r}")
    source.skip_line()
    if has_heading:
        source.next_line(f"the heading of {title}")
        source.skip_line()


def _begin_row(source: Source, job: int) -> None:
    source.next_line(f"job {job}")
    source.number("the job's number", job, job)


def _successors(source: Source, job: int, first: int, last: int) -> list[int]:
    count = source.count(f"successors of job {job}")
    return [source.number(f"a successor of job {job}", first, last) for _ in range(count)]


def _request(source: Source, job: int, mode: int, kinds: list[int]) -> list[int]:
    """A duration, then a demand on each resource."""
    source.number(f"the mode of job {job}", mode, mode)
    duration = source.number(f"the duration of job {job}")
    return [duration, *(source.number(f"a demand of job {job}") for _ in range(sum(kinds)))]


def _add_resources(source: Source, plan: Plan, kinds: list[int]) -> list[Resource]:
    renewable, consumable, doubly_constrained = kinds
    if doubly_constrained:
        raise source.error("doubly constrained resources are not supported")
    if any(kinds):
        source.next_line("the capacities")
    names = [f"R {n + 1}" for n in range(renewable)] + [f"N {n + 1}" for n in range(consumable)]
    return [
        plan.add(Resource(name, source.number(f"the capacity of {name}"), consumable="N" in name))
        for name in names
    ]


def _add_jobs(
    plan: Plan, requests: list[list[list[int]]], resources: list[Resource], first: int
) -> list[Job]:
    def way(duration: int, *demands: int) -> Way:
        return duration, {each: n for each, n in zip(resources, demands, strict=True) if n}

    return [
        add_job(plan, str(number), [way(*request) for request in modes])
        for number, modes in enumerate(requests, first)
    ]
