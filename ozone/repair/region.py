"""A network for the part of a plan that a repair sets free, with its neighbours fixed."""

from collections.abc import Collection, Iterable, Mapping
from typing import Any

from ozone.activities.activity import Activity, Connective
from ozone.network.constraints import Constraint, Kind, constraint_of, constraints_on
from ozone.network.network import Network
from ozone.network.stock import with_ancestors
from ozone.plans.contents import serial_of
from ozone.repair.disturbance import Disturbance
from ozone.repair.timing import Changes, Span, Timing, binds_its_ends
from relations import Relation
from relations.temporal import is_plain

OF_THE_START = (Kind.RELEASE, Kind.START_BY, Kind.STARTS_IN, Kind.START_WINDOWS)


class Region:
    """The `active` nodes keep their constraints: the given leaves and their ancestors.

    Other members only stand still, so that relations and AND nodes have something to hold on to.
    """

    def __init__(
        self,
        world: Disturbance,
        timing: Timing,
        leaves: Iterable[Activity] | None,
        alternatives: bool,
        relaxed: bool,
    ) -> None:
        """With no `leaves` it is the whole plan. `relaxed` leaves reversible deadlines out."""
        self.world, self.timing, self.relaxed = world, timing, relaxed
        self.is_whole = leaves is None
        if leaves is None:
            self.active: list[Any] = sorted(world.contents.activities.values(), key=serial_of)
        else:
            self.active = self._opened(leaves, alternatives)
        self.is_active = set(self.active)

    def _opened(self, leaves: Iterable[Activity], alternatives: bool) -> list[Any]:
        roots = [*leaves, *self.world.loose]
        nodes = {
            each for root in roots for each in (root.walk() if root in self.world.loose else [root])
        }
        nodes.update(each for root in roots for each in self.timing.leaves(root))
        for node in with_ancestors(nodes):
            if (
                node.connective is Connective.OR
                and node.children
                and self._is_open(node, alternatives)
            ):
                nodes.update(node.walk())
        return with_ancestors(nodes)

    def _is_open(self, node: Any, alternatives: bool) -> bool:
        chosen = getattr(node, "chosen", None)
        wanted = alternatives or (chosen and not self.timing.takes_place(chosen))
        return bool(wanted) and not any(map(self.world.is_fixed, self.timing.leaves(node)))

    def network(self, resources: bool = True) -> Network:
        """Not yet settled."""
        network, contents = Network(), self.world.contents
        relations = {
            relation: None
            for node in self.active
            for relation in contents.relations_of.get(node, ())
            if all(map(self._may_take_place, relation.ends)) and not self._is_history(relation)
        }
        ends = {end for each in relations for end in each.ends}
        standing = self._standing(ends | {*filter(binds_its_ends, self.active)})
        for node in with_ancestors([*self.active, *standing]):
            network.add(node)
            if node not in self.is_active:
                network.supply.withdraw(node)
        network.post_all(constraint_of(Kind.SCHEDULED, leaf) for leaf in standing)
        for node in self.active:
            network.post_all(self._constraints_on(node))
        network.post_all(constraint_of(Kind.RELATION, each) for each in relations)
        if resources:
            self.post_resources(network)
        return network

    def changes_to(self, times: Mapping[Activity, Span]) -> Changes:
        leaves = (each for each in self.active if each not in self.world.contents.children)
        return {
            leaf: times.get(leaf) for leaf in leaves if times.get(leaf) != self.timing.span(leaf)
        }

    def post_resources(self, network: Network) -> None:
        if self.world.home.check_resources:
            network.post_all(
                constraint_of(Kind.RESOURCE, each) for each in [*network.supply.ledgers]
            )

    def _is_history(self, relation: Relation) -> bool:
        """Between two facts, it was kept or is excused, and can be neither culprit nor fix."""
        ends = (relation.source, relation.source_point), (relation.target, relation.target_point)
        is_fact = self.world.has_started, self.world.has_finished
        return (
            is_plain(type(relation))
            and all(is_fact[point](end) for end, point in ends)
            and not relation.excuse
        )

    def _may_take_place(self, node: Activity) -> bool:
        return node in self.is_active or self.timing.takes_place(node)

    def _standing(self, nodes: Collection[Activity]) -> list[Activity]:
        """For each node, the first and the last of its leaves that are not active."""
        found = set()
        for node in () if self.is_whole else nodes:
            leaves = [leaf for leaf in self.timing.leaves(node) if leaf not in self.is_active]
            if leaves:
                found.add(min(leaves, key=lambda leaf: leaf.scheduled[0]))
                found.add(max(leaves, key=lambda leaf: leaf.scheduled[1]))
        return sorted(found, key=serial_of)

    def _constraints_on(self, node: Any) -> Iterable[Constraint]:
        hold = self._hold_on(node)
        if hold in (Kind.NOW, Kind.STARTED):
            yield constraint_of(hold, node)
        for constraint in constraints_on(node):
            kind = constraint.kind
            if kind is Kind.SCHEDULED and hold is not Kind.SCHEDULED:
                continue
            if (
                kind is not Kind.SCHEDULED
                and self.world.has_started(node)
                and (kind in OF_THE_START or self.world.has_finished(node))
            ):
                continue
            if kind is Kind.AVAILABILITY and not self.world.home.check_resources:
                continue
            if not (kind is Kind.DEADLINE and self.relaxed and node.is_reversible()):
                yield constraint

    def _hold_on(self, node: Any) -> Kind | None:
        world = self.world
        if getattr(node, "pinned", False) and node.scheduled and not world.has_started(node):
            return Kind.SCHEDULED
        if node in world.contents.children:
            progress = getattr(node, "progress", None)
            is_over = progress and node.scheduled and node.scheduled[1] <= progress.as_of
            return Kind.SCHEDULED if is_over else None
        if not world.has_started(node):
            return Kind.NOW
        # Work that simply runs may still stretch, and its duration can take the blame.
        return Kind.SCHEDULED if node.progress or world.has_finished(node) else Kind.STARTED
