"""Medical evacuation: patients fly on missions, and wait between them in staging beds."""

from collections.abc import Mapping
from typing import Any

import attrs

from ozone import Connective, Plan, Resource, SameStart, Task, UsageError
from ozone.repair import Cancel, Event

__all__ = ["Itinerary", "Mission", "MissionCancelled", "MissionDelayed", "Patient", "add_patient"]

MOST_LEGS = 3


@attrs.define
class Mission(Task):
    """A flight with a `duration`. It leaves at its `release`, neither sooner nor later."""

    origin: str
    destination: str
    litters: int = attrs.field(kw_only=True)
    cabin: Resource = attrs.field(init=False)

    def __attrs_post_init__(self) -> None:
        if self.release is None:
            raise UsageError("a mission needs a release, the time at which it leaves")
        self.start_by = self.release
        self.cabin = Resource(f"litters on {self.name}", self.litters)


@attrs.define
class Patient(Task):
    """Ready at `release`, and due in care by `deadline`. No stopover may exceed `longest_wait`."""

    origin: str
    destination: str
    longest_wait: int = attrs.field(kw_only=True)
    connective = Connective.OR


@attrs.define
class Itinerary(Task):
    """A flight on `mission`; then, unless that is the last, a stay and a choice of ways onward.

    So a patient who is under way can still be rerouted from where they are.
    """

    mission: Mission
    connective = Connective.AND


def add_patient(plan: Plan, patient: Patient, beds: Mapping[str, Resource]) -> Patient:
    """With an itinerary for each way over the plan's missions that stops only where `beds` are.

    Those that the timetable does not allow are ruled out, and come back if a delay makes them fit.
    """
    missions = [each for each in plan.top_level if isinstance(each, Mission)]

    def onward(stops: list[str]) -> list[Mission]:
        return [
            each
            for each in missions
            if each.origin == stops[-1] and each.destination not in stops and leads_on(each, stops)
        ]

    def leads_on(mission: Mission, stops: list[str]) -> bool:
        can_stop = mission.destination in beds and len(stops) < MOST_LEGS
        return mission.destination == patient.destination or (
            can_stop and bool(onward([*stops, mission.destination]))
        )

    def add_ways(choice: Task, prefix: str, stops: list[str]) -> None:
        for mission in onward(stops):
            name, place = f"{prefix}{mission.name}", mission.destination
            way = plan.add(Itinerary(name, mission), choice)
            leg = plan.add(
                Task(f"{name}: flight", duration=mission.duration, uses={mission.cabin: 1}), way
            )
            mission.link(leg, SameStart, upper=0)
            if place != patient.destination:
                stay = Task(
                    f"{name}: stay at {place}",
                    duration=(0, patient.longest_wait),
                    uses={beds[place]: 1},
                )
                rest = Task(f"{name}: onward", connective=Connective.OR)
                leg.link(plan.add(stay, way), upper=0)
                stay.link(plan.add(rest, way), upper=0)
                add_ways(rest, f"{name}+", [*stops, place])

    if not onward([patient.origin]):
        raise UsageError(
            f"no missions lead from {patient.origin} to {patient.destination}", repr(patient)
        )
    with plan.transaction():
        add_ways(plan.add(patient), f"{patient.name} via ", [patient.origin])
    return patient


def _has_begun(node: Any, now: int) -> bool:
    return any(each.scheduled and each.scheduled[0] < now for each in node.walk())


def _yet_to_leave(plan: Plan, name: str, now: int) -> Mission:
    mission: Mission = plan[name]
    if _has_begun(mission, now):
        raise UsageError(
            f"{name} counts as gone at {mission.release}; give a `now` no later than that"
        )
    return mission


@attrs.frozen
class MissionDelayed(Event):
    mission: str
    departs: int

    def apply(self, plan: Plan, now: int) -> None:
        _yet_to_leave(plan, self.mission, now).update(release=self.departs, start_by=self.departs)

    def __str__(self) -> str:
        return f"{self.mission} now leaves at {self.departs}"


@attrs.frozen
class MissionCancelled(Event):
    mission: str

    def apply(self, plan: Plan, now: int) -> None:
        mission = _yet_to_leave(plan, self.mission, now)
        for each in plan.activities:
            if isinstance(each, Itinerary) and each.mission is mission:
                way: Any = each
                # With no other way onward, the flight before is of no use either.
                while (
                    len(way.parent.children) == 1
                    and isinstance(way.parent.parent, Itinerary)
                    and not _has_begun(way.parent.parent, now)
                ):
                    way = way.parent.parent
                Cancel(way).apply(plan, now)
        plan.remove(mission)

    def __str__(self) -> str:
        return f"{self.mission} is cancelled"
