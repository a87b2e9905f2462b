"""Child roots: an AND node starts with its only first child, and finishes with its only last."""

from collections import defaultdict
from typing import TYPE_CHECKING

from ozone.activities.activity import Activity
from ozone.kernel.layout import FINISH
from ozone.network.constraints import Constraint, Kind
from relations import Point, Relation

if TYPE_CHECKING:
    from ozone.network.network import Network


class Edge:
    """The start or the finish of one AND node, and which children may be there."""

    def __init__(self, node: Activity, point: Point) -> None:
        self.node = node
        self.point = point
        self.roots: dict[Activity, None] = {}
        self.yields: dict[Activity, int] = {}  # the number of `links` that lead from a child
        self.links: dict[Relation, tuple[Activity, Activity]] = {}  # to a child nearer the edge
        self.backward = 0  # relations against the plan's order; without any there is no loop
        self.root: Activity | None = None
        self.arc = 0

    def only_root(self) -> Activity | None:
        if len(self.roots) != 1:
            return None
        (root,) = self.roots
        if not self.backward:
            return root
        behind = defaultdict(list)
        for further, nearer in self.links.values():
            behind[nearer].append(further)
        reached, todo = {root}, [root]
        while todo:
            for child in behind[todo.pop()]:
                if child not in reached:
                    reached.add(child)
                    todo.append(child)
        return root if len(reached) == len(self.yields) + 1 else None


class ChildRoots:
    def __init__(self, network: "Network") -> None:
        self.network = network
        self.journal = network.journal
        self.edges: dict[Activity, tuple[Edge, Edge]] = {}
        self._stale: dict[Edge, None] = {}

    def join(self, child: Activity) -> None:
        node = child.parent
        if node is None or self.network.groups[node]:
            return
        if node not in self.edges:
            self.journal.put(self.edges, node, (Edge(node, Point.START), Edge(node, Point.FINISH)))
        for edge in self.edges[node]:
            self.journal.put(edge.roots, child, None)
            self.journal.put(self._stale, edge, None)

    def leave(self, child: Activity) -> None:
        for edge in self.edges.get(child.parent, ()) if child.parent else ():
            self.journal.drop(edge.roots, child)
            self.journal.put(self._stale, edge, None)
            if edge.root is child:
                self._tie(edge, None)

    def relate(self, relation: Relation, version: Constraint | None) -> None:
        source, target = relation.source, relation.target
        if source is target or source.parent is not target.parent:
            return
        orders = version and version.is_numeric and version.low is not None and version.low >= 0
        orders = orders and not (relation.excuse or relation.counts_granules)
        for edge in self.edges.get(source.parent, ()):
            if version is None and relation in edge.links:
                self._count(edge, relation, -1)
                self.journal.drop(edge.links, relation)
            elif orders and edge.point is relation.target_point is Point.START:
                self.journal.put(edge.links, relation, (target, source))
                self._count(edge, relation, 1)
            elif orders and edge.point is relation.source_point is Point.FINISH:
                self.journal.put(edge.links, relation, (source, target))
                self._count(edge, relation, 1)

    def _count(self, edge: Edge, relation: Relation, change: int) -> None:
        journal, child = self.journal, edge.links[relation][0]
        if count := edge.yields.get(child, 0) + change:
            journal.put(edge.yields, child, count)
            journal.drop(edge.roots, child)
        else:
            journal.drop(edge.yields, child)
            journal.put(edge.roots, child, None)
        if relation.source._serial > relation.target._serial:
            journal.assign(edge, "backward", edge.backward + change)
        journal.put(self._stale, edge, None)

    def flush(self) -> None:
        if self._stale:
            for edge in self._stale:
                if (root := edge.only_root()) is not edge.root:
                    self._tie(edge, root)
            self.journal.assign(self, "_stale", {})

    def _tie(self, edge: Edge, root: Activity | None) -> None:
        kernel, interval = self.network.kernel, self.network.interval
        kernel.remove_chain(edge.arc)
        arc = 0
        if root is not None:
            node, child = interval[edge.node], interval[root]
            ends = (node + FINISH, child + FINISH) if edge.point else (child, node)
            arc = kernel.add_arc(*ends, 0, 0, 0, 0)
            kernel.label(arc, Kind.CHILD_ROOT, edge)
        self.journal.assign(edge, "root", root)
        self.journal.assign(edge, "arc", arc)
