"""The right shift: each leaf, in the order of the old starts, at the first time that fits.

Only the leaves that something disturbs are looked at; the others would stay where they are.
"""

from collections.abc import Iterator
from heapq import heappop, heappush
from itertools import takewhile
from math import inf
from typing import Any

from ozone.activities.activity import Activity, Connective
from ozone.activities.bounds import Direction
from ozone.network.arcs import checked_separations
from ozone.network.supply import Limit, nearest_fit
from ozone.repair.disturbance import Disturbance
from ozone.repair.events import Event
from ozone.repair.facts import Facts
from ozone.repair.rooms import Rooms, Turn
from ozone.repair.timing import Span
from ozone.repair.work import Work, scaled_demands
from ozone.scheduling.checker import broken_settings
from relations import Point, Relation
from relations.temporal import is_plain
from relations.values import LARGEST, Time

MOST_ROUNDS = 10_000  # of resources and hooks passing one leaf back and forth


class RightShift:
    """`timing.changes` is the result, valid or not. `direct` is what the events themselves hit."""

    def __init__(self, world: Disturbance) -> None:
        self.world = world
        self.timing = world.timing.with_changes({})
        self.facts = Facts(world, self.timing)
        self.rooms = Rooms(world)
        self.cause: dict[Any, Event | None] = {}
        self._pusher: dict[Any, Event | None] = {}  # for a leaf that an event also touched itself
        self.direct: dict[Any, None] = {}
        self.made_choices = False
        self.is_stuck = False  # some leaf found no time at all
        self._turns: list[Turn] = []
        self._pending: set[Any] = set()
        self._facts_pending = 0
        self._begin()

    def _begin(self) -> None:
        world = self.world
        for node, event in world.touched.items():
            for leaf in world.timing.leaves(node):
                self._disturb(leaf, event, True)
        for root in world.loose:
            for leaf in self._first_way(root):
                self._disturb(leaf, world.cause(leaf), True)
        # Work that has begun comes early in the order, so it must know beforehand that it waits.
        waiting = [leaf for leaf in world.supply.paused() if leaf in world.timing.spans]
        for leaf in waiting:
            if not world.has_finished(leaf):
                self._disturb(leaf, None, False)
        todo = list(self._pending)
        while todo:
            leaf = todo.pop()
            for other in self._successors(leaf):
                if world.has_started(other) and self._disturb(other, self.cause[leaf], False):
                    todo += [] if world.has_finished(other) else [other]

    def _first_way(self, node: Any) -> Iterator[Any]:
        todo = [node]
        while todo:
            node = todo.pop()
            if not node.children:
                yield node
            elif node.connective is Connective.AND:
                todo += node.children
            else:
                self.made_choices = True
                shortest = min(node.children, key=lambda way: self.world.supply.length(way)[0])
                todo.append(getattr(node, "chosen", None) or shortest)

    def _disturb(self, leaf: Any, event: Event | None, is_direct: bool) -> bool:
        """Whether it is the first time."""
        if is_direct:
            self.direct[leaf] = None
        if leaf in self.cause:
            self.cause[leaf] = self.cause[leaf] or event
            return False
        self.cause[leaf] = event
        self._pending.add(leaf)
        self._facts_pending += self.world.has_started(leaf)
        span = self.world.timing.spans.get(leaf)
        heappush(self._turns, (span[0] if span else inf, leaf._serial, leaf))
        return True

    @property
    def is_complete(self) -> bool:
        return not self._pending

    def run(self, most: float = inf) -> None:
        """Go on until the end, or until more than `most` leaves changed and the facts are in."""
        while self._turns and (self._facts_pending or len(self.timing.changes) <= most):
            turn = heappop(self._turns)
            # A stack of leaves, each waiting for its predecessors; a loop is cut where it closes.
            path = [(turn[2], self._predecessors(turn[2]))] if turn[2] in self._pending else []
            on_path = {turn[2]}
            while path:
                leaf, earlier = path[-1]
                other = next((each for each in earlier if each not in on_path), None)
                if other is None:
                    self._place(path.pop()[0], turn)
                else:
                    on_path.add(other)
                    path.append((other, self._predecessors(other)))
                    self._disturb(other, self.cause[leaf], False)

    def _links(self, leaf: Activity) -> Iterator[tuple[Any, Relation]]:
        relations_of = self.world.contents.relations_of
        for node in (leaf, *leaf.ancestors()):
            for relation in relations_of.get(node, ()):
                yield node, relation

    def _predecessors(self, leaf: Activity) -> Iterator[Any]:
        """Those that are still to be placed, or that might yet be disturbed."""
        spans = self.world.timing.spans
        own = spans[leaf][0] if leaf in spans else inf
        for node, relation in self._links(leaf):
            if relation.target is node and _orders(relation):
                for other in (
                    relation.source.walk() if relation.source.connective else [relation.source]
                ):
                    is_later = other in spans and other not in self.cause and spans[other][0] >= own
                    if other in self._pending or is_later:
                        yield other

    def _successors(self, leaf: Activity) -> Iterator[Any]:
        for node, relation in self._links(leaf):
            if relation.is_disjunctive:
                others = (end for end in relation.ends if end is not node)
                yield from (other for end in others for other in self.world.timing.leaves(end))
            elif relation.source is node:
                yield from self.world.timing.leaves(relation.target)
            elif relation.upper is not None or relation.ranges:
                yield from self.world.timing.leaves(relation.source)

    def _place(self, leaf: Any, turn: Turn) -> None:
        world, old = self.world, self.world.timing.spans.get(leaf)
        limits = self.rooms.limits(leaf, turn, self._pending)
        self._pending.remove(leaf)
        is_fact = world.has_started(leaf)
        if is_fact:
            self._facts_pending -= 1
            pieces = world.supply.pieces(leaf)
            span = self.facts.record(leaf, limits)
            has_changed = pieces != world.supply.pieces(leaf) or leaf in world.actuals
            pieces = world.supply.pieces(leaf)
        else:
            work = Work(leaf)
            amount = work.clamped(work.amount(old) if old else 0)
            if old and leaf.pinned:
                span = old if amount == work.amount(old) else (old[0], work.finish(old[0], amount))
            else:
                span = self._earliest(work, amount, limits)
            has_changed, pieces = (
                span != old or leaf in world.touched,
                [span] if span[0] < span[1] else [],
            )
        self.rooms.book(leaf, pieces)
        if span != old:
            self.timing.set(leaf, span)
            if (
                old
                and leaf in world.touched
                and not is_fact
                and {*broken_settings(leaf, *old)} <= {"duration"}
            ):
                self.cause[leaf] = self._pusher.get(leaf) or self.cause[leaf]
        if has_changed or span != old:
            for other in (*self._successors(leaf), *self.rooms.crowded_out(leaf, span)):
                self._pusher.setdefault(other, self.cause[leaf])
                self._disturb(other, self.cause[leaf], is_fact and other not in self.cause)

    def _earliest(self, work: Work, amount: int, limits: list[Limit]) -> Span:
        leaf, old = work.leaf, self.world.timing.spans.get(work.leaf)
        wanted = [max(self.world.now, old[0] if old else 0), 0]
        for point, time in self._waits(leaf):
            wanted[point] = int(min(2 * LARGEST, max(wanted[point], time)))
        span = wanted[0], wanted[1]
        for _ in range(MOST_ROUNDS):
            before, span = span, work.fitted(*span, amount)
            if self.world.home.editor.network.has_ranges:
                span = self._past_gaps(leaf, span)
            if span[1] > LARGEST:
                break
            if span != before:
                continue
            times = [nearest_fit(limits, span[0], span[1] - span[0], Direction.FORWARD), span[1]]
            if times[0] != inf and hasattr(leaf, "compute_start"):
                hooks = leaf.compute_start, leaf.compute_finish
                times = [
                    hook(time, Direction.FORWARD) for hook, time in zip(hooks, times, strict=True)
                ]
            span = int(min(times[0], 2 * LARGEST)), int(min(times[1], 2 * LARGEST))
            if span == before and not self.rooms.book_pinned(leaf, span):
                return span
        self.is_stuck = True
        start = min(wanted[0], LARGEST - amount)
        return start, start + amount

    def _past_gaps(self, leaf: Any, span: Span) -> Span:
        from ozone.repair.ranges import past_gaps

        nodes = [leaf, *takewhile(lambda each: each.connective is Connective.OR, leaf.ancestors())]
        old, relations = self.world.timing, []
        turn = old.spans.get(leaf, (inf,))[0], leaf._serial
        for node, relation in self._links(leaf):
            other = relation.source if relation.target is node else relation.target
            if relation.ranges and node in nodes and other is not node and self.timing.span(other):
                # Of the two ends, the one whose turn is later steps over the gap.
                is_later = turn > ((old.span(other) or (inf,))[0], other._serial)
                if relation.target is node if _orders(relation) else is_later:
                    relations.append(relation)
        return past_gaps(span, nodes, relations, self.timing)

    def _waits(self, leaf: Any) -> Iterator[tuple[Point, Time]]:
        """The earliest times that its dates and relations allow."""
        ends_with = {leaf}
        for node in (leaf, *leaf.ancestors()):
            if node.connective is Connective.OR and not ends_with.isdisjoint(node.children):
                ends_with.add(node)
            progress = getattr(node, "progress", None)
            if not (progress and "release" in progress.excused):
                yield Point.START, getattr(node, "release", None) or 0
            if node in ends_with:
                yield Point.FINISH, getattr(node, "finish_after", None) or 0
        for node, relation in self._links(leaf):
            for point, time in self._demands(node, relation):
                if point is Point.START or node in ends_with:
                    yield point, time

    def _demands(self, node: Activity, relation: Relation) -> Iterator[tuple[Point, Time]]:
        if relation.is_disjunctive:
            from ozone.repair.disjunctions import demands

            yield from demands(relation, node, self.world, self.timing)
            return
        is_target = relation.target is node
        other: Span | None = self.timing.span(relation.source if is_target else relation.target)
        if other is None or relation.source is relation.target:
            return
        is_simple = is_plain(type(relation))
        for source_point, target_point, lower, upper in (
            relation.separations() if is_simple else checked_separations(relation)
        ):
            if is_target and lower is not None:
                yield target_point, other[source_point] + lower
            elif not is_target and upper is not None and not relation.excuse:
                yield source_point, other[target_point] - upper
        if is_target and not is_simple:
            yield relation.target_point, relation.compute_earliest(other[relation.source_point])
        if relation.unit and not relation.excuse:
            yield from scaled_demands(relation, node, other)


def _orders(relation: Relation) -> bool:
    return not relation.is_disjunctive and relation.lower is not None and relation.lower >= 0
