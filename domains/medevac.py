"""Medical evacuation: patients fly on missions, and wait between them in staging beds."""

from collections.abc import Iterator, Mapping
from itertools import pairwise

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
    missions: tuple[Mission, ...]
    connective = Connective.AND


def add_patient(plan: Plan, patient: Patient, beds: Mapping[str, Resource]) -> Patient:
    """With an itinerary for each way over the plan's missions that stops only where `beds` are.

    Those that the timetable does not allow are ruled out, and come back if a delay makes them fit.
    """
    missions = [each for each in plan.top_level if isinstance(each, Mission)]
    ways = list(_ways(missions, beds, patient.destination, [patient.origin]))
    if not ways:
        raise UsageError(
            f"no missions lead from {patient.origin} to {patient.destination}", repr(patient)
        )
    with plan.transaction():
        plan.add(patient)
        for way in ways:
            _add_itinerary(plan, patient, way, beds)
    return patient


def _ways(
    missions: list[Mission], beds: Mapping[str, Resource], goal: str, stops: list[str]
) -> Iterator[tuple[Mission, ...]]:
    for mission in missions:
        if mission.origin != stops[-1] or mission.destination in stops:
            continue
        if mission.destination == goal:
            yield (mission,)
        elif mission.destination in beds and len(stops) < MOST_LEGS:
            onward = _ways(missions, beds, goal, [*stops, mission.destination])
            yield from ((mission, *rest) for rest in onward)


def _add_itinerary(
    plan: Plan, patient: Patient, way: tuple[Mission, ...], beds: Mapping[str, Resource]
) -> None:
    name = f"{patient.name} via {'+'.join(mission.name for mission in way)}"
    itinerary = plan.add(Itinerary(name, way), patient)
    steps: list[Task] = []
    for mission in way:
        if steps:
            stay = Task(f"{name}: stay at {mission.origin}", duration=(0, patient.longest_wait))
            stay.use(beds[mission.origin])
            steps.append(plan.add(stay, itinerary))
        leg = Task(f"{name}: on {mission.name}", duration=mission.duration, uses={mission.cabin: 1})
        steps.append(plan.add(leg, itinerary))
        mission.link(leg, SameStart, upper=0)
    for step, following in pairwise(steps):
        step.link(following, upper=0)


@attrs.frozen
class MissionDelayed(Event):
    mission: Mission
    departs: int

    def apply(self, plan: Plan, now: int) -> None:
        self.mission.update(release=self.departs, start_by=self.departs)

    def __str__(self) -> str:
        return f"{self.mission.name} now leaves at {self.departs}"


@attrs.frozen
class MissionCancelled(Event):
    mission: Mission

    def apply(self, plan: Plan, now: int) -> None:
        for each in plan.activities:
            if isinstance(each, Itinerary) and self.mission in each.missions:
                Cancel(each).apply(plan, now)
        plan.remove(self.mission)

    def __str__(self) -> str:
        return f"{self.mission.name} is cancelled"
