"""Job shops: each job visits machines in its own order, and a machine does one at a time."""

import attrs

from ozone import (
    Activity,
    Connective,
    MonotonicTBPMixin,
    Plan,
    Resource,
    ResourceUserMixin,
    Source,
)

__all__ = ["Machine", "Operation", "read_flexible_jobshop", "read_jobshop"]


class Machine(Resource):
    """A resource of capacity 1."""


@attrs.define
class Operation(ResourceUserMixin, MonotonicTBPMixin, Activity):
    """One step of a job. If it has a choice of machines, its children are that step on each."""

    job: int
    step: int

    @property
    def machine(self) -> Resource | None:
        return next(iter(self.uses), None)


def read_jobshop(source: Source, plan: Plan) -> None:
    """The OR-Library layout: a line for each job, of machines (from 0) and durations."""
    jobs, machine_count = _read_sizes(source)
    machines: dict[int, Machine] = {}
    for job in range(1, jobs + 1):
        source.next_line(f"job {job}")
        previous = None
        for step in range(1, machine_count + 1):
            name = f"{job}.{step}"
            number, duration = _read_pair(source, name, 0, machine_count - 1)
            uses = {_machine(machines, number): 1}
            previous = _add_after(
                plan, previous, Operation(name, job, step, duration=duration, uses=uses)
            )
    source.end()


def read_flexible_jobshop(source: Source, plan: Plan) -> None:
    """`.fjs`: for each step of a job, the machines (from 1) that can do it, with durations."""
    jobs, machine_count = _read_sizes(source)
    if source.fields_left:
        mean = source.field("the mean number of machines for a step")
        if not mean.replace(".", "", 1).replace(",", "", 1).isdigit():
            raise source.error(f"the third field must be a number, not {mean[:40]!r}")
    machines: dict[int, Machine] = {}
    for job in range(1, jobs + 1):
        source.next_line(f"job {job}")
        previous = None
        for step in range(1, source.count(f"steps of job {job}") + 1):
            name = f"{job}.{step}"
            previous = _add_after(
                plan, previous, Operation(name, job, step, connective=Connective.OR)
            )
            for option in range(1, source.count(f"machines for {name}", 1) + 1):
                number, duration = _read_pair(source, name, 1, machine_count)
                uses = {_machine(machines, number): 1}
                plan.add(
                    Operation(f"{name}/{option}", job, step, duration=duration, uses=uses), previous
                )
    source.end()


def _read_sizes(source: Source) -> tuple[int, int]:
    source.next_line("the numbers of jobs and machines")
    return source.count("jobs", 1), source.count("machines", 1)


def _read_pair(source: Source, name: str, first: int, last: int) -> tuple[int, int]:
    machine = source.number(f"the machine of {name}", first, last)
    return machine, source.number(f"the duration of {name}")


def _machine(machines: dict[int, Machine], number: int) -> Machine:
    if number not in machines:
        machines[number] = Machine(f"machine {number}")
    return machines[number]


def _add_after(plan: Plan, previous: Operation | None, operation: Operation) -> Operation:
    plan.add(operation)
    if previous:
        previous.link(operation)
    return operation
