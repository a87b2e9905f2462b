"""Disjunctive relations on a network: striking out ways, and posting what the rest have in common.

What is posted for a relation is its *verdict*. Verdicts belong to *groups*: a cluster, the lengths,
or one relation alone. A group's verdicts all go as soon as a bound that it has read is taken back.
"""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

from ozone.kernel.layout import FINISH, GUARDED, HORIZON, NEVER, ORIGIN, WATCHED
from ozone.network.constraints import Key, Kind
from ozone.network.lengths import Lengths
from ozone.qualitative.cluster import Cluster, Labels
from ozone.qualitative.forest import Forest
from ozone.qualitative.windows import flat, windows_of
from relations.calculi import ALLEN
from relations.disjunction import Disjunction, Way
from relations.geometry import INTERVALS, hull_of, limiting
from relations.qualitative import Qualitative, SameLength

if TYPE_CHECKING:
    from ozone.network.network import Network

Arc = tuple[int, int, int]  # tail, head, weight
Group = Cluster | Lengths | Disjunction


def arcs_for(network: "Network", way: Way) -> list[Arc]:
    """Without its limit on the lengths."""
    arcs = []
    for source_point, target_point, lower, upper in way.separations():
        tail = network.interval[way.source] + FINISH * source_point
        head = network.interval[way.target] + FINISH * target_point
        arcs += [(tail, head, lower)] if lower is not None else []
        arcs += [(head, tail, -upper)] if upper is not None else []
    return [(tail, head, min(weight, HORIZON)) for tail, head, weight in arcs if weight > -HORIZON]


class Disjunctions:
    """`open` are the relations that a search must look at, for their arcs do not say all."""

    def __init__(self, network: "Network") -> None:
        self.network, self.journal, self.kernel = network, network.journal, network.kernel
        self.forest = Forest(self.journal, Cluster)
        self.lengths = Lengths(network)
        self.open: dict[Any, None] = {}
        self.at: dict[Any, dict[Any, None]] = {}  # the relations of each activity
        self.verdicts: dict[Any, tuple[frozenset[Arc], int]] = {}  # arcs, and their chain
        self._alone: dict[Any, None] = {}
        self._stale: dict[Group, dict[Any, None]] = {}  # with the members that have moved
        self._loose: dict[Any, None] = {}  # relations that wait for a cluster
        self.since = 0  # on the kernel's trail: the moves before it have been seen
        self._seen = self.kernel.verdicts()

    def announce(self, kind: Kind, subject: Any, is_posted: bool) -> None:
        """Any constraint has come or gone."""
        if kind is Kind.DURATION or kind is Kind.SCHEDULED:
            self.changed(subject)
        elif kind is not Kind.RELATION:
            pass
        elif not subject.is_disjunctive:
            if subject._source in self.at and subject._target in self.at:
                self.changed(subject._source)
        elif not is_posted:
            self._remove(subject)
        elif not subject.excuse:
            self._add(subject)

    def _add(self, relation: Disjunction) -> None:
        journal, network, ends = self.journal, self.network, relation.ends
        for end in ends:
            if end not in self.at:
                journal.put(self.at, end, {})
                self.kernel.watch(network.interval[end])
            journal.put(self.at[end], relation, None)
        is_sure = all(self.kernel.scope[network.interval[end]] == ORIGIN for end in ends)
        if not (is_sure and relation.is_convex):
            journal.put(self.open, relation, None)
        if is_sure and isinstance(relation, SameLength) and not relation.when:
            journal.put(self.lengths.links, relation, None)
            for end in ends:
                self.changed(end)
        elif is_sure and isinstance(relation, Qualitative) and len(relation.lasting) > 1:
            journal.put(self._loose, relation, None)
        else:
            journal.put(self._alone, relation, None)
            self._touch(relation)

    def _remove(self, relation: Disjunction) -> None:
        if relation not in self.at.get(relation.source, ()):
            return
        journal, group = self.journal, self.group_of(relation)
        if group is not None:
            self._forget(group)
        if isinstance(group, Cluster):
            self.forest.dissolve(group)
            for each in group.links:
                journal.put(self._loose, each, None)
        self._withdraw(relation)
        for index in (self.open, self._alone, self._loose, self.lengths.links):
            journal.drop(index, relation)
        for end in relation.ends:
            journal.drop(self.at[end], relation)
            if not self.at[end]:
                journal.drop(self.at, end)
                self.forest.forget(end)

    def changed(self, activity: Any) -> None:
        """Something other than a bound, on which the verdicts around an activity may rest."""
        for group in self._groups_at([activity]):
            self._forget(group)

    def group_of(self, relation: Any) -> Group | None:
        if relation in self._alone:
            return relation  # type: ignore[no-any-return]
        if relation in self.lengths.links:
            return self.lengths
        return None if relation in self._loose else self.forest.shared(*relation.ends[:2])

    def flush(self) -> bool:
        """Before a run: forget what rested on bounds that were reset, and tell if there was any."""
        if self._loose:
            for relation in self._loose:
                cluster = self.forest.link(relation.ends, relation)
                cluster.take(self.journal, relation)
                self._touch(cluster)
            self.journal.assign(self, "_loose", {})
        groups = self._moved()
        for group in groups:
            self._forget(group)
        return bool(groups)

    def rule_out(self) -> bool:
        """After a run: post new verdicts, and tell whether there were any."""
        for group, members in self._moved().items():
            self._touch(group, members)
        stale = self._stale
        if not stale:
            return False
        self.journal.assign(self, "_stale", {})
        verdicts: list[tuple[Any, list[Arc]]] = []
        if self.lengths in stale:
            verdicts += self._by_lengths()
        for group, moved in stale.items():
            if isinstance(group, Cluster) and group.choices and group in self.forest.blocks:
                verdicts += self._by_closure(group, moved)
            elif group in self._alone:
                verdicts.append((group, self._by_windows(group)))  # type: ignore[arg-type]
        return sum(self._post(*verdict) for verdict in verdicts) > 0

    def ways_left(self, relation: Disjunction) -> list[Way]:
        """Of a relation whose ends are all possible."""
        cluster, ends = self.group_of(relation), relation.ends
        windows = windows_of(self.network, ends, relation.lasting)
        ways = [
            way
            for way in relation.ways()
            if windows.fits(ends.index(way.source), ends.index(way.target), flat(way.case))
        ]
        if isinstance(cluster, Cluster) and (labels := cluster.labels):
            atoms = (ALLEN.atoms(labels.between(way.source, way.target)) for way in ways)
            return [
                way for way, n in zip(ways, atoms, strict=True) if n & INTERVALS.within(way.case)
            ]
        return ways

    def grounds(self, group: Group | None) -> tuple[list[Key], list[int]]:
        """The constraints and the bounds that a group's verdicts may rest on."""
        relations = [*self._links(group)]
        members = {end: None for each in relations for end in each.ends}
        bounds = [self.network.interval[each] + offset for each in members for offset in range(4)]
        if isinstance(group, Cluster) and group.labels:
            relations += [relation for relation, _ in group.labels.direct]
        if not self.lengths.ranges.keys().isdisjoint(members):
            relations += self.lengths.links
            members |= dict.fromkeys(self.lengths.ranges)
        keys = [(kind, each) for each in members for kind in (Kind.DURATION, Kind.SCHEDULED)]
        keys = [key for key in keys if key[1] in self.network.chains[key[0]]]
        return keys + [(Kind.RELATION, each) for each in relations], bounds

    def _links(self, group: Group | None) -> Iterable[Any]:
        return group.links if isinstance(group, Cluster | Lengths) else [group]

    def _groups_at(self, activities: Iterable[Any]) -> dict[Group, list[Any]]:
        groups: dict[Any, list[Any]] = {}
        for activity in activities:
            for group in {self.group_of(each): None for each in self.at.get(activity, ())}:
                groups.setdefault(group, []).append(activity)
        groups.pop(None, None)
        return groups

    def _moved(self) -> dict[Group, list[Any]]:
        kernel = self.kernel
        moved = kernel.moved(self.since, WATCHED) if self.at else []
        groups = self._groups_at(dict.fromkeys(map(self.network.activity_at, moved)))
        groups.pop(self.lengths, None)
        if self._seen != kernel.verdicts():
            self.journal.assign(self, "_seen", kernel.verdicts())
            groups |= {relation: [] for relation in self._alone}
        self.journal.assign(self, "since", kernel.mark()[0])
        return groups

    def _touch(self, group: Group, moved: Iterable[Any] = ()) -> None:
        if group not in self._stale:
            self.journal.put(self._stale, group, {})
        for member in moved:
            self.journal.put(self._stale[group], member, None)

    def _forget(self, group: Group) -> None:
        self._touch(group)
        if isinstance(group, Lengths):
            if not (members := group.ranges):
                return
            self.journal.assign(group, "ranges", {})
            for member in members:
                self.changed(member)
        elif isinstance(group, Cluster):
            if not group.has_verdicts:
                return
            self.journal.assign(group, "labels", None)
            self.journal.assign(group, "has_verdicts", False)
        for relation in self._links(group):
            self._withdraw(relation)

    def _withdraw(self, relation: Any) -> None:
        if verdict := self.journal.drop(self.verdicts, relation):
            self.kernel.remove_chain(verdict[1])

    def _post(self, relation: Any, arcs: list[Arc]) -> bool:
        posted, chain = self.verdicts.get(relation, (frozenset(), 0))
        if not (new := [arc for arc in arcs if arc not in posted]):
            return False
        for tail, head, weight in new:
            # As a guarded arc, it keeps the earlier supports of a bound, on which it may rest.
            chain = self.kernel.add_arc(tail, head, weight, GUARDED, GUARDED, chain)
        self.kernel.label(chain, Kind.RELATION, relation)
        self.journal.put(self.verdicts, relation, (posted.union(new), chain))
        return True

    def _never(self, relation: Disjunction) -> list[Arc]:
        one, other = self.network.interval[relation.source], self.network.interval[relation.target]
        return [(one, other + FINISH, NEVER), (other, one + FINISH, NEVER)]

    def _by_lengths(self) -> Iterator[tuple[Any, list[Arc]]]:
        lengths = self.lengths
        lengths.compute()
        for relation in lengths.links:
            ways = (Way(end, end, limiting(1, lengths.ranges[end])) for end in relation.ends)
            arcs = [arc for way in ways for arc in arcs_for(self.network, way)]
            yield relation, self._never(relation) if relation is lengths.failed else arcs

    def _by_closure(self, cluster: Cluster, moved: Any) -> Iterator[tuple[Any, list[Arc]]]:
        labels = cluster.labels
        if labels is None:
            labels, moved = Labels(self.network, cluster, self.journal), cluster.members
            self.journal.assign(cluster, "labels", labels)
            self.journal.assign(cluster, "has_verdicts", True)
        top, news = labels.engine.top, {claim.origin for claim in labels.unstated}
        if not labels.close(moved):
            yield (first := next(iter(cluster.choices))), self._never(first)
            return
        for one, other in labels.narrowed_since(top) if moved is not cluster.members else ():
            news |= self.at[one].keys() & self.at[other].keys()
        for relation in filter(news.__contains__, cluster.choices):
            yield relation, self._hull_arcs(relation, labels)

    def _hull_arcs(self, relation: Any, labels: Labels) -> list[Arc]:
        """For a rule, those between the source and the target of each of its parts."""
        own = set(arcs_for(self.network, relation.common()))
        pairs = [(relation.source, relation.target), *(each[::2] for each in relation.when)]
        hulls = (Way(a, b, INTERVALS.hull(ALLEN.atoms(labels.between(a, b)))) for a, b in pairs)
        arcs = (arc for way in hulls for arc in arcs_for(self.network, way))
        return [arc for arc in arcs if arc[0] != arc[1] and arc not in own]

    def _by_windows(self, relation: Disjunction) -> list[Arc]:
        if not all(map(self.network.is_possible, relation.ends)):
            return []
        ways = self.ways_left(relation)
        source, target, _ = ways[0] if ways else (relation.source, relation.target, None)
        if not self.network.imply((source, target), relation.ends):
            return []
        if not ways:
            return self._never(relation)
        if any(way[:2] != (source, target) for way in ways):
            return []
        return arcs_for(self.network, Way(source, target, hull_of(way.case for way in ways)))
