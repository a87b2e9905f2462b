"""One network of time points, and the constraints that are posted on it."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property
from typing import TYPE_CHECKING, Any

from conflicts import LimitReached
from ozone.activities.activity import Activity, Connective
from ozone.activities.bounds import Bounds
from ozone.kernel import Propagator
from ozone.kernel.layout import FINISH, HULL, INERT, MINIMUM, NEVER, ORIGIN, START
from ozone.network.arcs import post_arcs
from ozone.network.callbacks import Callbacks
from ozone.network.constraints import HOOKS, WINDOWS, Constraint, Key, Kind, constraint_of
from ozone.network.journal import Journal
from ozone.network.roots import ChildRoots
from ozone.network.stock import Stock
from ozone.network.supply import Supply

if TYPE_CHECKING:
    from ozone.network.disjunctions import Disjunctions
    from ozone.network.ranged import Ranged
    from ozone.network.rules import Rules

Savepoint = tuple[int, tuple[int, int, int]]


class Network:
    """Holds some or all of a plan's activities, and any of the constraints on them.

    A plan has one for its live bounds. Explanations and searches make their own over the same
    activities. Adding, posting and retracting only take note; `settle` propagates.
    """

    def __init__(self, journal: Journal | None = None) -> None:
        self.journal = journal or Journal()
        self.callbacks = Callbacks(self)
        self.kernel = Propagator(self.callbacks)
        self.interval: dict[Activity, int] = {}
        self.groups: dict[Activity, int] = {}  # of OR nodes; 0 for AND nodes
        self.chains: list[dict[Any, int]] = [{} for _ in Kind]
        self.supply = Supply(self)
        self.stock = Stock(self)
        self.roots = ChildRoots(self)
        self.has_disjunctions = self.has_ranges = False  # now or ever
        self._at: list[Any] = []
        self._altered: dict[Key, Constraint] = {}

    @cached_property
    def rules(self) -> "Rules":
        from ozone.network.rules import Rules

        return Rules(self)

    @cached_property
    def disjunctions(self) -> "Disjunctions":
        from ozone.network.disjunctions import Disjunctions

        self.has_disjunctions = True
        return Disjunctions(self)

    @cached_property
    def ranged(self) -> "Ranged":
        from ozone.network.ranged import Ranged

        self.has_ranges = True
        return Ranged(self)

    @property
    def open_ranges(self) -> Mapping[Key, Constraint]:
        """The lags and durations that have gaps."""
        return self.ranged.open if self.has_ranges else {}

    @property
    def open_relations(self) -> Collection[Any]:
        """Those whose arcs do not say all that they mean."""
        return self.disjunctions.open if self.has_disjunctions else ()

    @property
    def has_rules(self) -> bool:
        """Whether calendars or units are posted, or ever were."""
        return self.kernel.scales.rule_count > 1

    def add(self, activity: Activity, watched: bool = False) -> None:
        """Give an activity its points, after its parent's. Its constraints are posted apart."""
        kernel, parent = self.kernel, activity.parent
        scope = ORIGIN if parent is None else self._scope_under(parent)
        interval = kernel.add_interval(scope, watched)
        self.journal.put(self.interval, activity, interval)
        self._at += [None] * (interval // 4 + 1 - len(self._at))
        self._at[interval // 4] = activity
        if parent is not None:
            self._tie(parent, interval)
            self.stock.forget()
            self.roots.join(activity)
            self.supply.lengths_changed(parent)
        self.supply.enrol(activity)
        self._loosen()

    def remove(self, activity: Activity) -> None:
        """Take out an activity that has no children, relations or constraints left."""
        kernel, parent = self.kernel, activity.parent
        self._loosen()
        self.stock.forget()
        self.roots.leave(activity)
        self.supply.withdraw(activity)
        interval = self.interval[activity]
        scope = kernel.scope[interval]
        kernel.remove_member(interval)
        self.dissolve(activity)
        if parent is not None:
            self.supply.lengths_changed(parent)
            if self.groups[parent]:
                kernel.remove_member(scope)
        self.journal.drop(self.interval, activity)
        self.journal.record(self._at.__setitem__, interval // 4, activity)
        self._at[interval // 4] = None

    def _loosen(self) -> None:
        if self.has_ranges:
            self.ranged.loosen()

    def dissolve(self, node: Activity) -> None:
        """Forget that a node, which now has no children, had any."""
        self.journal.drop(self.roots.edges, node)
        if group := self.journal.drop(self.groups, node):
            self.kernel.remove_member(group)

    def _scope_under(self, parent: Activity) -> int:
        scope = self.kernel.scope[self.interval[parent]]
        if parent not in self.groups:
            is_choice = parent.connective is Connective.OR
            self.journal.put(self.groups, parent, self.kernel.add_group(scope) if is_choice else 0)
        return self.kernel.add_group(self.groups[parent]) if self.groups[parent] else scope

    def _tie(self, parent: Activity, child: int) -> None:
        add_arc, node = self.kernel.add_arc, self.interval[parent]
        if self.groups[parent]:
            for point in (START, FINISH):
                down, up = (MINIMUM, 0) if point == START else (0, MINIMUM)
                add_arc(node + point, child + point, 0, down, down | HULL, 0)
                add_arc(child + point, node + point, 0, up | HULL, up, 0)
        else:
            add_arc(node, child, 0, MINIMUM, MINIMUM, 0)
            add_arc(child + FINISH, node + FINISH, 0, MINIMUM, MINIMUM, 0)
            add_arc(child, node, 0, HULL, INERT, 0)
            add_arc(node + FINISH, child + FINISH, 0, INERT, HULL, 0)

    def post(self, constraint: Constraint) -> None:
        """Make a constraint hold, in place of any other version of it."""
        kind, subject = constraint.kind, constraint.subject
        if subject in self.chains[kind]:
            self.retract(kind, subject)
        chain = post_arcs(self, constraint)
        self.kernel.label(chain, kind, subject)
        self.journal.put(self.chains[kind], subject, chain)
        if constraint.altered:
            self.journal.put(self._altered, (kind, subject), constraint)
        self._announce(kind, subject, constraint)

    def post_all(self, constraints: Iterable[Constraint]) -> None:
        for constraint in constraints:
            self.post(constraint)

    def retract(self, kind: Kind, subject: Any) -> None:
        chain = self.journal.drop(self.chains[kind], subject)
        if chain is not None:
            self.kernel.remove_chain(chain)
            self.journal.drop(self._altered, (kind, subject))
            self._announce(kind, subject, None)

    def _announce(self, kind: Kind, subject: Any, version: Constraint | None) -> None:
        """Tell the parts that do not work by arcs."""
        if self.has_disjunctions or (kind is Kind.RELATION and subject.is_disjunctive):
            self.disjunctions.announce(kind, subject, version is not None)
        if self.has_ranges or (version and version.ranges):
            self.ranged.announce((kind, subject), version)
        if kind is Kind.RELATION:
            if self.groups:
                self.roots.relate(subject, version)
        elif kind is Kind.DURATION:
            self.supply.lengths_changed(subject)
        elif kind is Kind.SCHEDULED:
            self.supply.hold(subject, version is not None and not version.altered)
        elif kind is Kind.RESOURCE:
            self.supply.offer(subject, None if version is None else version.high)
        elif kind in HOOKS or kind in WINDOWS:
            self.supply.refilter(subject)

    def posted(self, kind: Kind, subject: Any) -> Constraint:
        return self._altered.get((kind, subject)) or constraint_of(kind, subject)

    def constraints(self, kinds: Iterable[Kind] = Kind) -> list[Constraint]:
        return [self.posted(kind, subject) for kind in kinds for subject in self.chains[kind]]

    def require(self, tail: int, head: int, weight: int) -> None:
        """A decision, `head >= tail + weight`, which only a rollback takes back."""
        self.kernel.add_arc(tail, head, weight, 0, 0, 0)

    def exclude(self, activity: Activity, chain: int = 0) -> int:
        """Say that an activity does not take place."""
        return self.kernel.add_arc(ORIGIN, self.interval[activity], NEVER, 0, 0, chain)

    def exclude_rivals(self, activity: Activity, chain: int = 0) -> int:
        """Say that an activity takes place."""
        for node in (activity, *activity.ancestors()):
            for rival in self.rivals(node):
                chain = self.exclude(rival, chain)
        return chain

    def rivals(self, node: Activity) -> list[Activity]:
        parent = node.parent
        if parent is None or not self.groups[parent]:
            return []
        return [child for child in self.children(parent) if child is not node]

    def imply(self, given: Iterable[Activity], others: Iterable[Activity]) -> bool:
        """Whether the others take place whenever those do, however the choices go."""
        if not self.groups:
            return True
        line = {node for each in given for node in (each, *each.ancestors())}
        nodes = (node for each in others for node in (each, *each.ancestors()))
        return all(node in line or not self.groups.get(node.parent) for node in nodes)  # type: ignore[arg-type]

    def children(self, node: Activity) -> list[Activity]:
        return [child for child in node.children if child in self.interval]

    def activity_at(self, bound: int) -> Any:
        return self._at[bound // 4]

    def bounds(self, activity: Activity) -> Bounds:
        time, at = self.kernel.time, self.interval[activity]
        return Bounds(time(at), time(at + 1), time(at + 2), time(at + 3))

    def is_possible(self, activity: Activity) -> bool:
        return self.kernel.is_possible(self.interval[activity])

    def is_certain(self, activity: Activity) -> bool:
        return self.kernel.is_certain(self.interval[activity])

    def settle(self, probing: bool = True) -> bool:
        """Propagate. After False or an exception, roll back to a savepoint made before.

        A search has no need of `probing` ranges.
        """
        self.roots.flush()
        if self.supply.flush():
            self._loosen()
        self.stock.flush()
        judges: list[Any] = [self.disjunctions] if self.has_disjunctions else []
        if self.has_ranges:
            judges.append(self.ranged)
        while judges and sum([each.flush() for each in judges]):
            self.stock.flush()
        while self.run():
            if self.stock.rule_out() or (judges and any(each.rule_out() for each in judges)):
                continue
            if not (probing and self.has_ranges and self.ranged.probe()):
                return True
        return False

    def run(self) -> bool:
        """The arcs and filters alone."""
        try:
            return self.kernel.run()
        except OverflowError as error:
            if self.callbacks.raised is error:
                raise
            raise LimitReached("a time in the plan would pass the limit of 2^60") from None

    def try_settle(self) -> bool:
        """Propagate, or else leave everything as it was."""
        savepoint = self.savepoint()
        settled = False
        try:
            settled = self.settle()
        finally:
            if not settled:
                self.rollback(savepoint)
        return settled

    def savepoint(self) -> Savepoint:
        return len(self.journal.entries), self.kernel.mark()

    def rollback(self, savepoint: Savepoint) -> None:
        self.journal.undo(savepoint[0])
        self.kernel.undo(*savepoint[1])

    def commit(self) -> None:
        """Make every savepoint void. Call it only when settled."""
        self.journal.entries.clear()
        self.kernel.commit()
        if self.has_disjunctions:
            self.disjunctions.since = 0
        if self.has_ranges:
            self.ranged.since = 0

    @contextmanager
    def trial(self) -> Iterator[None]:
        savepoint = self.savepoint()
        try:
            yield
        finally:
            self.rollback(savepoint)

    def allows(self, constraint: Constraint) -> bool:
        with self.trial():
            self.post(constraint)
            return self.settle()
