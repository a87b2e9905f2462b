"""The inside of a plan: each edit, made to its contents and its network in step."""

from collections.abc import Callable
from functools import cached_property
from itertools import permutations
from operator import call
from typing import TYPE_CHECKING, Any

from conflicts import UsageError
from conflicts.wording import quoted
from ozone.activities.activity import Activity, Connective
from ozone.activities.owner import RelationOwnerMixin
from ozone.kernel.layout import EFT, EST, FINISH, ORIGIN
from ozone.network.constraints import (
    FIELD_OF,
    HOOKS,
    SETTINGS,
    Constraint,
    Kind,
    constraint_of,
    constraints_on,
    hooks_of,
    is_excused,
)
from ozone.network.journal import Journal
from ozone.network.network import Network
from ozone.network.supply import Supply
from ozone.plans import retiming
from ozone.plans.contents import Contents, find, serial_of
from ozone.plans.editor import Editor
from ozone.plans.watchers import is_watcher
from ozone.resources.resource import Resource
from relations import Relation
from relations.dated import Role, in_ticks
from relations.element import Element
from relations.ranges import Ranges
from relations.values import Time

if TYPE_CHECKING:
    from ozone.datalog import Enforcement
    from ozone.plans.plan import Plan
    from ozone.plans.relaxation import Relaxation

KIND_OF_SETTING = {kind.word: kind for kind in SETTINGS}
SET_BY_REPAIRS = {"excuse", "scheduled", "progress"}
SEEN_BY_RULES = {"facts", "name", "uses", "chosen", "duration"}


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
            self._post_own(network, activity)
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
        self.editor.run(self._add, element, parent)

    def remove(self, element: Element) -> None:
        self._check_is_users(element)
        self.editor.run(self._remove, element)

    def change(self, element: Element, values: dict[str, Any]) -> None:
        if self.derived and not values.keys() <= SET_BY_REPAIRS:
            self._check_is_users(element)
        self.editor.run(self.make_change, element, values)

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
        self.editor.run(self._switch_resources, on)

    def set_time(self, name: str, value: Any) -> None:
        """The plan's clock or its calendar."""
        self.editor.run(self._set_time, name, value)

    def _set_time(self, name: str, value: Any) -> None:
        self.is_granular = True
        self.journal.assign(self, name, value)
        if name == "calendar":
            retiming.calendars_changed(self, self.contents.activities.values())

    def ticks(self, time: Any, what: str, role: Role = Role.START) -> Any:
        return in_ticks(time, role, self.clock, what)

    def check_member(self, element: Any, cls: type = Element, noun: str = "part of a plan") -> None:
        if not isinstance(element, cls):
            raise UsageError(f"{quoted(element)} is no {noun}")
        home = getattr(element, "_home", None)
        if home is not self:
            where = "another plan" if home else "no plan; call plan.add on it first"
            raise UsageError(f"it is in {where}", repr(element))

    def _add(self, element: Any, parent: Activity | None) -> Constraint | None:
        if not isinstance(element, Relation | Activity | Resource):
            raise UsageError(f"{quoted(element)} is no activity, relation or resource")
        if not hasattr(element, "_home"):
            raise UsageError(f"{type(element).__name__}.__init__ must call super().__init__")
        if element._home is not None:
            where = "this" if element._home is self else "another"
            raise UsageError(f"it is already in {where} plan", repr(element))
        if isinstance(element, Activity):
            self._add_activity(element, parent)
            return None
        if parent is not None:
            raise UsageError("only an activity has a parent", repr(element))
        if isinstance(element, Relation):
            self.check_ends(element)
        self._admit(element, None)
        return self.post(Kind.RELATION if isinstance(element, Relation) else Kind.RESOURCE, element)

    def _admit(self, element: Any, parent: Activity | None) -> None:
        self.contents.admit(self.journal, self, element, parent)
        if getattr(element, "_calendar", None):
            self.is_granular = True
        if dated := element._dated:
            self.journal.assign(element, "_dated", None)
            for name, value in element._checked(dated).items():
                self.journal.assign(element, f"_{name}", value)

    def check_ends(self, relation: Relation) -> None:
        for end in relation.ends:
            self.check_member(end, RelationOwnerMixin, "activity with RelationOwnerMixin")
        for node, other in permutations(relation.ends, 2) if self.contents.parent else ():
            if node in self.contents.children and node in other.ancestors():
                cause = f"a relation cannot join {quoted(other.name)} to its own ancestor"
                raise UsageError(f"{cause} {quoted(node.name)}", repr(relation))

    def _add_activity(self, activity: Activity, parent: Activity | None) -> None:
        network = self.editor.network
        if parent is not None:
            self.check_member(parent, Activity, "activity")
            if parent.connective is None:
                raise UsageError("to have children it needs a connective, AND or OR", repr(parent))
        self._admit(activity, parent)
        self.facts_changed()
        self._resolve_uses(activity)
        network.add(activity, self.editor.watchers.join(activity))
        self._post_own(network, activity)
        network.post_all(self._picks_among(parent))
        if self.is_granular and parent is not None:
            retiming.children_changed(self, parent)

    def _post_own(self, network: Network, activity: Activity) -> None:
        for constraint in constraints_on(activity):
            if self.check_resources or constraint.kind is not Kind.AVAILABILITY:
                network.post(constraint)

    def _picks_among(self, node: Activity | None) -> list[Constraint]:
        """The constraints that rule out alternatives of `node`, and so must know them all."""
        chains = self.editor.network.chains
        if node is None or node.connective is not Connective.OR:
            return []
        keys = [(Kind.CHOSEN, node)]
        if chains[Kind.SCHEDULED]:
            keys += [(Kind.SCHEDULED, each) for each in node.walk() if each is not node]
        return [constraint_of(kind, each) for kind, each in keys if each in chains[kind]]

    def _resolve_uses(self, activity: Any) -> None:
        if not getattr(activity, "_uses", None):
            return
        uses: dict[Resource, int] = {}
        for resource, amount in activity._uses.items():
            try:
                if isinstance(resource, str):
                    resource = find(self.contents.resources, resource, "resource")
                elif resource._home is not self:
                    self._add(resource, None)
                if resource in uses:
                    raise UsageError(f"it uses {quoted(resource.name)} twice")
            except UsageError as error:
                cause = error.cause
                if isinstance(resource, Resource) and resource._home not in (None, self):
                    cause = f"it uses {resource!r}, which is in another plan"
                raise type(error)(cause, repr(activity)) from None
            uses[resource] = amount
        self.journal.assign(activity, "_uses", uses)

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

    def _remove(self, element: Any) -> None:
        self.check_member(element)
        network = self.editor.network
        if isinstance(element, Activity):
            self._remove_activity(element)
            return
        if isinstance(element, Resource):
            for user in self.contents.activities.values():
                if element in (uses := getattr(user, "_uses", None) or ()):
                    others = {each: uses[each] for each in uses if each is not element}
                    self.make_change(user, {"uses": others})
            network.retract(Kind.RESOURCE, element)
            self.journal.drop(network.supply.ledgers, element)
        else:
            network.retract(Kind.RELATION, element)
        self.contents.expel(self.journal, element)

    def _remove_activity(self, activity: Activity) -> None:
        network, parent = self.editor.network, activity.parent
        nodes = list(activity.walk())
        self.facts_changed()
        if getattr(parent, "chosen", None) is activity:
            self.make_change(parent, {"chosen": None})
        picks = self._picks_among(parent)
        for pick in picks:
            network.retract(*pick.key)
        for node in nodes:
            for relation in self.contents.relations_of.get(node, [])[::-1]:
                self._remove(relation)
            for kind in (*SETTINGS, *HOOKS):
                network.retract(kind, node)
            if getattr(node, "chosen", None):
                self.journal.assign(node, "_chosen", None)
        for node in reversed(nodes):
            network.remove(node)
            self.editor.watchers.leave(node)
            self.contents.expel(self.journal, node)
        if parent is not None and parent not in self.contents.children:
            network.dissolve(parent)
        network.post_all(pick for pick in picks if pick.subject._home is self)
        if self.is_granular and parent is not None:
            retiming.children_changed(self, parent)

    def make_change(self, element: Any, values: dict[str, Any]) -> Constraint | None:
        """With no values, ask the element's hooks again. Returns the one constraint changed."""
        self.check_member(element)
        element._validate(values)
        network = self.editor.network
        has_children = element in self.contents.children
        if has_children and values.get("connective", element.connective) != element.connective:
            raise UsageError("its connective cannot change while it has children", repr(element))
        if self.enforcements and not SEEN_BY_RULES.isdisjoint(values):
            self.facts_changed()
        if "name" in values:
            self.contents.rename(self.journal, element, values["name"])
        for name, value in values.items():
            self.journal.assign(element, f"_{name}", value)
        self.is_granular = self.is_granular or bool(values.get("calendar"))
        if isinstance(element, Resource) and "calendar" in values:
            retiming.calendars_changed(self, network.supply.ledger(element).users)
        if isinstance(element, Relation | Resource):
            return self.post(
                Kind.RELATION if isinstance(element, Relation) else Kind.RESOURCE, element
            )
        if "uses" in values or "setup_family" in values:
            network.supply.withdraw(element)
            self._resolve_uses(element)
            network.supply.enrol(element)
        if not values:
            network.supply.refilter(element)
        if self.is_granular:
            retiming.after_change(self, element, values)
        if "progress" in values:
            for kind in (*SETTINGS, *hooks_of(type(element))):
                self.post(kind, element)
            return None
        posted = [
            self.post(KIND_OF_SETTING[name], element) for name in values if name in KIND_OF_SETTING
        ]
        return posted[0] if len(posted) == len(values) == 1 else None

    def _switch_resources(self, on: bool) -> None:
        self.journal.assign(self, "check_resources", on)
        if self.is_granular:
            retiming.calendars_changed(self, self.editor.network.supply.demands)
        for resource in self.contents.resources.values():
            self.post(Kind.RESOURCE, resource)
        for activity in self.contents.activities.values():
            for constraint in constraints_on(activity):
                if constraint.kind is Kind.AVAILABILITY and on:
                    self.editor.network.post(constraint)
                elif constraint.kind is Kind.AVAILABILITY:
                    self.editor.network.retract(*constraint.key)
