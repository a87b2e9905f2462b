"""Moving cargo by air or sea: each route is loading, travel and unloading, on vehicles it keeps."""

from collections.abc import Iterable, Sequence
from copy import copy
from math import ceil
from typing import Any

import attrs

from ozone import Activity, Conflict, Connective, Plan, Resource, Task, UsageError
from ozone.repair import Outage

__all__ = ["Cargo", "Fleet", "Port", "PortClosure", "Route", "add_cargo", "check_deployment"]


class Port(Resource):
    """Its capacity is the number of vehicles that it can load or unload at once."""


@attrs.define
class Fleet(Resource):
    """Its capacity is its number of vehicles, each of which carries `payload` tons."""

    payload: int = attrs.field(kw_only=True, validator=attrs.validators.gt(0))


@attrs.frozen(kw_only=True)
class Route:
    name: str
    fleet: Fleet
    origin: Port
    destination: Port
    load: int
    travel: int
    unload: int
    cost: int = 0  # for each vehicle


@attrs.define
class Cargo(Task):
    """It is ready at `release`, and is to be delivered from `finish_after` to `deadline`."""

    tons: int = attrs.field(validator=attrs.validators.gt(0))
    routes: Sequence[Route]
    connective = Connective.OR


def add_cargo(plan: Plan, cargo: Cargo) -> Cargo:
    """With an alternative for each of its routes. Their ports and fleets join the plan."""
    if not cargo.routes:
        raise UsageError("it has no route", repr(cargo))
    with plan.transaction():
        plan.add(cargo)
        for route in cargo.routes:
            _add_shipment(plan, cargo, route)
    return cargo


def _add_shipment(plan: Plan, cargo: Cargo, route: Route) -> None:
    name, vehicles = f"{cargo.name} by {route.name}", ceil(cargo.tons / route.fleet.payload)
    shipment = Task(
        name,
        connective=Connective.AND,
        uses={route.fleet: vehicles},
        fixed_cost=route.cost * vehicles,
    )
    plan.add(shipment, cargo)
    load, travel, unload = (
        plan.add(Task(f"{name}: {leg}", duration=duration, uses=uses), shipment)
        for leg, duration, uses in (
            ("load", route.load, {route.origin: vehicles}),
            ("travel", route.travel, {}),
            ("unload", route.unload, {route.destination: vehicles}),
        )
    )
    load.link(travel, upper=0)  # a loaded vehicle leaves at once, but may wait for a berth
    travel.link(unload)


class PortClosure(Outage):
    def __str__(self) -> str:
        until = "for good" if self.end is None else f"until {self.end}"
        return (
            f"{getattr(self.resource, 'name', self.resource)} is closed from {self.start} {until}"
        )


def check_deployment(cargoes: Iterable[Cargo], time_limit: float | None = None) -> list[Conflict]:
    """Conflicts that have no cargo in common. Without all their cargoes, the rest can be moved.

    It works on copies. Raises `LimitReached` if a search ends with no answer.
    """
    plan, conflicts = Plan(), []
    twins: dict[Resource, Any] = {}
    for cargo in cargoes:
        try:
            add_cargo(plan, _twin(cargo, twins))
        except Conflict as conflict:
            conflicts.append(conflict)
    while True:
        try:
            plan.schedule(time_limit, callback=lambda _: True)
        except Conflict as conflict:
            conflicts.append(conflict)
            for cargo in _cargoes_in(conflict):
                plan.remove(cargo)
        else:
            return conflicts


def _twin(cargo: Cargo, twins: dict[Resource, Any]) -> Cargo:
    def same(resource: Resource) -> Any:
        return twins.setdefault(resource, copy(resource))

    twin = copy(cargo)
    twin.routes = [
        attrs.evolve(
            way, fleet=same(way.fleet), origin=same(way.origin), destination=same(way.destination)
        )
        for way in cargo.routes
    ]
    return twin


def _cargoes_in(conflict: Conflict) -> list[Cargo]:
    subjects = (getattr(each.subject, "source", each.subject) for each in conflict.culprits)
    nodes = (
        node
        for each in subjects
        if isinstance(each, Activity)
        for node in (each, *each.ancestors())
    )
    return [node for node in dict.fromkeys(nodes) if isinstance(node, Cargo)]
