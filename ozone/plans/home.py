"""The inside of a plan: what it holds, and the way to its network and its editor."""

from collections.abc import Callable
from functools import cached_property
from operator import call
from typing import TYPE_CHECKING, Any

from conflicts import UsageError
from conflicts.wording import quoted
from ozone.activities.activity import Activity
from ozone.kernel.layout import EFT, EST, FINISH, ORIGIN
from ozone.network.constraints import (
    FIELD_OF,
    Constraint,
    Kind,
    constraint_of,
    is_excused,
)
from ozone.network.journal import Journal
from ozone.network.network import Network
from ozone.network.supply import Supply
from ozone.plans import edits
from ozone.plans.contents import Contents, serial_of
from ozone.plans.editor import Editor
from ozone.plans.watchers import is_watcher
from relations import Relation
from relations.dated import Role, in_ticks, is_dated
from relations.element import Element
from relations.ranges import Ranges
from relations.values import Time, natural

if TYPE_CHECKING:
    from ozone.datalog import Enforcement
    from ozone.plans.plan import Plan
    from ozone.plans.relaxation import Relaxation

SET_BY_REPAIRS = {"excuse", "scheduled", "progress"}


class Home:
    """Activities, relations and resources hold this, and call it when they are changed."""

    def __init__(self, plan: "Plan", check_resources: bool) -> None:
        self.plan = plan
        self.contents = Contents()
        self.check_resources = check_resources
        self.relaxations: list[Relaxation] = []
        self.clock: Any = None
        self.calendar: Any = None
        self.definitions: list[Any] = []  # the calendars and granularities that its file named
        self.is_granular = False  # whether it has ever had a clock or a calendar
        self.search: dict[str, Any] = {}  # the options for scenarios that its file gave
        self.calculus: Any = "allen"  # of its net, while no relation has one
        self.notes: list[str] = []
        self.document: Any = None
        self.now = 0  # as of the last repair
        self.enforcements: list[Enforcement] = []
        self.derived: dict[Element, Enforcement] = {}  # what those have added
        self.zero: Any = None  # the milestone from which they count dates

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "editor"}

    @cached_property
    def editor(self) -> Editor:
        """Built on first use, because unpickling may finish the plan before its activities."""
        return Editor(self, self.new_network(watched=True))

    def new_network(self, watched: bool = False) -> Network:
        """Everything in the plan, not yet settled."""
        network = Network()
        activities = sorted(self.contents.activities.values(), key=serial_of)
        for activity in activities:
            network.add(activity, watched and is_watcher(activity))
        for activity in activities:
            edits.post_own(self, network, activity)
        network.post_all(constraint_of(Kind.RELATION, each) for each in self.contents.relations)
        if self.check_resources:
            resources = sorted(self.contents.resources.values(), key=serial_of)
            network.post_all(constraint_of(Kind.RESOURCE, each) for each in resources)
        network.journal.entries.clear()
        return network

    @property
    def is_zoneless(self) -> bool:
        """Whether its file has only wall-clock times."""
        return self.document is not None and self.document.is_zoneless

    @property
    def journal(self) -> Journal:
        return self.editor.journal

    def settled(self) -> Network:
        editor = self.editor
        if editor.unsettled and editor.consulting is None:
            editor.settle()
        return editor.network

    def time(self, activity: Activity, offset: int) -> Time:
        network = self.settled()
        return network.kernel.time(network.interval[activity] + offset)

    def supply(self) -> Supply:
        """That of the network which is asking a hook, if one is."""
        return (self.editor.consulting or self.editor.network).supply

    def label_between(self, one: Activity, other: Activity, calculus: Any) -> int:
        from ozone.qualitative.labels import label_between

        network = self.plan._network(one, other)
        return label_between(network, one, other, calculus, self.editor.labels)

    def possible_ranges(self, element: Any) -> Ranges:
        """Of a relation's lags, or an activity's duration."""
        key = Kind.RELATION if isinstance(element, Relation) else Kind.DURATION, element
        network, stated = self.plan._network(), constraint_of(*key)
        if key in network.open_ranges:
            return network.ranged.fitting(key)
        return Ranges([stated[2:4]] if all(map(network.is_possible, stated.activities())) else [])

    def name_of(self, relation: Relation) -> str:
        return self.contents.name_relation(self.journal, relation)

    def not_before(self, leaf: Activity) -> int:
        """When work that has not begun may: now, or when the rest of a node above it resumes."""
        nodes = leaf.ancestors() if self.contents.parent else ()
        into = (
            each
            for node in nodes
            for each in self.contents.relations_of.get(node, ())
            if each.target is node
        )
        return max([self.now, *(each.excuse.resumes or 0 for each in into if each.excuse)])

    def note_relaxations(self, relaxations: "list[Relaxation]") -> None:
        self.journal.record(self.relaxations.__delitem__, slice(len(self.relaxations), None))
        self.relaxations += relaxations

    def earliest_span(
        self, activity: Any, start: int | None, finish: int | None
    ) -> tuple[int, int]:
        """The earliest times for an activity, given those of them that are not None."""
        self.editor.check_not_consulting()
        network = self.editor.network
        at = network.interval[activity]
        with network.trial():
            network.retract(Kind.SCHEDULED, activity)
            network.exclude_rivals(activity)
            for point, time in ((at, start), (at + FINISH, finish)):
                if time is not None:
                    network.require(ORIGIN, point, time)
                    network.require(point, ORIGIN, -time)
            if network.settle():
                return network.kernel.value[at + EST], network.kernel.value[at + EFT]
        # There are none, and scheduling at these will say why.
        if finish is not None:
            return finish - activity.min_duration, finish
        return start or 0, (start or 0) + network.supply.length(activity)[0]

    def add(self, element: Element, parent: Activity | None = None) -> None:
        self.editor.run(edits.add, self, element, parent)

    def remove(self, element: Element) -> None:
        self._check_is_users(element)
        self.editor.run(edits.remove, self, element)

    def change(self, element: Element, values: dict[str, Any]) -> None:
        if self.derived and not values.keys() <= SET_BY_REPAIRS:
            self._check_is_users(element)
        self.editor.run(edits.change, self, element, values)

    def _check_is_users(self, element: Any) -> None:
        if isinstance(element, Element) and element in self.derived:
            cause = f"it comes from {self.derived[element].program.name}"
            raise UsageError(f"{cause}; change its premises, or withdraw those", repr(element))

    def enforce(self, enforcement: "Enforcement") -> None:
        self.journal.assign(self, "enforcements", [*self.enforcements, enforcement])

    def facts_changed(self) -> None:
        for each in self.enforcements:
            self.journal.assign(each, "_is_stale", True)

    def follow_rules(self, make: Callable[..., object] = call) -> None:
        """Bring derived relations up to date. `make` takes each edit's action and arguments."""
        for each in self.enforcements:
            each._refresh(make)

    def switch_resources(self, on: bool) -> None:
        self.editor.run(edits.switch_resources, self, on)

    def post(self, kind: Kind, subject: Any) -> Constraint | None:
        """Bring the network in line with what a subject now states."""
        stated = kind not in FIELD_OF or getattr(subject, FIELD_OF[kind], None) is not None
        is_off = kind in (Kind.RESOURCE, Kind.AVAILABILITY) and not self.check_resources
        if not stated or is_off or is_excused(kind, subject):
            self.editor.network.retract(kind, subject)
            return None
        constraint = constraint_of(kind, subject)
        self.editor.network.post(constraint)
        return constraint

    def set_time(self, name: str, value: Any) -> None:
        """The plan's clock or its calendar."""
        self.editor.run(edits.set_time, self, name, value)

    def ticks(self, time: Any, what: str, role: Role = Role.START) -> Any:
        return in_ticks(time, role, self.clock, what)

    def as_now(self, time: Any) -> int:
        """A date before the clock's origin is before anything has begun."""
        ticks = self.ticks(time, "now")
        return natural(max(0, ticks) if is_dated(time) and type(ticks) is int else ticks, "now")

    def check_member(self, element: Any, cls: type = Element, noun: str = "part of a plan") -> None:
        if not isinstance(element, cls):
            is_name = isinstance(element, str) and element in self.contents.activities
            hint = f"; give plan[{quoted(element)}], not its name" if is_name else ""
            raise UsageError(f"{quoted(element)} is no {noun}{hint}")
        home = getattr(element, "_home", None)
        if home is not self:
            where = "another plan" if home else "no plan; call plan.add on it first"
            raise UsageError(f"it is in {where}", repr(element))
