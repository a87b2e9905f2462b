"""Job shops: each job visits machines in its own order, and a machine does one at a time."""

from collections.abc import Mapping, Sequence
from typing import Any

import attrs

from ozone import (
    Activity,
    Connective,
    MonotonicTBPMixin,
    Plan,
    Resource,
    ResourceUserMixin,
    UsageError,
)
from ozone.files import Source
from ozone.repair import Event, Outage

__all__ = [
    "Breakdown",
    "Machine",
    "Operation",
    "Order",
    "RushOrder",
    "add_order",
    "read_flexible_jobshop",
    "read_jobshop",
]


class Machine(Resource):
    """A resource of capacity 1. Its `setups` are between products."""


@attrs.define
class Operation(ResourceUserMixin, MonotonicTBPMixin, Activity):
    """One step of a job. If it has a choice of machines, its children are that step on each."""

    job: int | str
    step: int

    @property
    def machine(self) -> Resource | None:
        return next(iter(self.uses), None)


@attrs.define
class Order(MonotonicTBPMixin, Activity):
    """So much of one product, with a `due` date and a `late_cost`. Its children are its steps."""

    product: str
    connective = Connective.AND


Routing = Sequence[Mapping[Machine, int]]  # for each step, its duration on each machine for it


def add_order(plan: Plan, order: Order, routing: Routing) -> Order:
    if not routing or not all(routing):
        raise UsageError("a routing needs steps, and a machine for each", repr(order))
    with plan.transaction():
        plan.add(order)
        previous = None
        for step, machines in enumerate(routing, 1):
            operation = _add_step(plan, order, step, machines)
            if previous:
                previous.link(operation)
            previous = operation
    return order


def _add_step(plan: Plan, order: Order, step: int, machines: Mapping[Machine, int]) -> Operation:
    def operation(name: str, **settings: Any) -> Operation:
        return Operation(name, order.name, step, setup_family=order.product, **settings)

    name = f"{order.name}.{step}"
    if len(machines) == 1:
        ((machine, duration),) = machines.items()
        return plan.add(operation(name, duration=duration, uses={machine: 1}), order)
    node = plan.add(operation(name, connective=Connective.OR), order)
    for machine, duration in machines.items():
        plan.add(operation(f"{name} on {machine.name}", duration=duration, uses={machine: 1}), node)
    return node


class Breakdown(Outage):
    """What is on the machine at the time stays there, and goes on afterwards."""

    def __str__(self) -> str:
        until = "for good" if self.end is None else f"until {self.end}"
        return f"{getattr(self.resource, 'name', self.resource)} is down from {self.start} {until}"


@attrs.frozen
class RushOrder(Event):
    """Give the order a `deadline` if it may push others aside."""

    order: Order
    routing: Routing

    def apply(self, plan: Plan, now: int) -> None:
        add_order(plan, self.order, self.routing)

    def __str__(self) -> str:
        return f"{self.order.name} is a rush order"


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
