"""What has happened is never a conflict: recording it, and excusing what it broke."""

from collections.abc import Iterator
from itertools import takewhile
from typing import Any

from ozone.activities.activity import Activity, Connective
from ozone.activities.progress import EXCUSABLE, Progress
from ozone.network.bisection import least_passing
from ozone.network.supply import Limit
from ozone.repair.disturbance import Disturbance
from ozone.repair.rooms import fits, in_pieces
from ozone.repair.timing import Span, Timing, binds_its_ends, check_reach
from ozone.repair.work import Work, scaled_demands
from ozone.scheduling.checker import broken_settings, is_kept
from relations import Point, Relation
from relations.temporal import Excuse, is_plain

OF_THE_START = {"starts_in", "start_windows", "release", "start_by", "hook"}


class Facts:
    """It writes to the draft of the plan. `timing` is the right shift's, so far."""

    def __init__(self, world: Disturbance, timing: Timing) -> None:
        self.world, self.timing = world, timing
        self.recorded: list[Any] = []

    def record(self, leaf: Any, limits: list[Limit]) -> Span:
        """Work that has begun goes on in the first ticks that have room, and pauses between."""
        now = self.world.now
        planned = self._planned(leaf)
        start = planned[0][0]
        is_over = self.world.has_finished(leaf) and leaf not in self.world.resized
        segments = (
            planned
            if is_over and leaf in self.world.actuals
            else self._replanned(leaf, planned, limits)
        )
        span = start, segments[-1][1]
        check_reach(leaf, span)
        progress = leaf.progress
        if (
            len(segments) > 1
            or progress
            or not fits(limits, (start, max(start, min(now, span[1]))))
        ):
            pauses = segments if len(segments) > 1 else ()
            progress = Progress(now, pauses, progress.excused if progress else ())
        if (span, progress) != (leaf.scheduled, leaf.progress):
            leaf.update(scheduled=span, progress=progress)
        self.recorded.append(leaf)
        return span

    def _planned(self, leaf: Any) -> list[Span]:
        """Its segments so far, cut or drawn out to a new duration."""
        segments = list((leaf.progress and leaf.progress.segments) or [leaf.scheduled])
        actual = self.world.actuals.get(leaf)
        if leaf not in self.world.resized or (actual and actual.finish is not None):
            return segments
        work = Work(leaf)
        left = work.clamped(sum(map(work.amount, segments)))
        for at, span in enumerate(segments):
            if work.amount(span) >= left or at == len(segments) - 1:
                return [*segments[:at], (span[0], work.finish(span[0], left))]
            left -= work.amount(span)
        return segments

    def _replanned(self, leaf: Any, planned: list[Span], limits: list[Limit]) -> list[Span]:
        edge = max(self.world.now, planned[0][0])
        segments = [(start, min(finish, edge)) for start, finish in planned if start <= edge]
        time = max([edge, *map(self._wait_for, self._broken_into(leaf))])
        time = max(time, self._held_back(leaf, planned, edge))
        for start, finish in planned:
            if finish > edge:
                work = Work(leaf)
                pieces = in_pieces(
                    limits, max(time, start), work.amount((max(start, edge), finish)), work
                )
                if pieces is None:
                    return planned  # which the search for a repair will explain
                for piece in pieces:
                    is_next = segments[-1][1] == piece[0]
                    segments.append((segments.pop()[0] if is_next else piece[0], piece[1]))
                time = segments[-1][1]
        return segments

    def _held_back(self, leaf: Any, planned: list[Span], edge: int) -> int:
        """When the rest must resume to finish no sooner than it may, if it cannot be drawn out."""
        ends = [leaf.finish_after or 0]
        for node in (
            leaf,
            *takewhile(lambda each: each.connective is Connective.OR, leaf.ancestors()),
        ):
            into = (
                each
                for each in getattr(node, "relations", ())
                if each.target is node is not each.source
            )
            ends += [
                self._wait_for(each)
                for each in into
                if each.target_point and each.lower is not None and not each.excuse
            ]
        work, end = Work(leaf), max(ends)
        stretched = work.amount((planned[0][0], end))
        if end <= planned[-1][1] or (
            len(planned) == 1 and not leaf.progress and work.clamped(stretched) == stretched
        ):
            return edge
        left = sum(
            work.amount((max(start, edge), finish)) for start, finish in planned if finish > edge
        )
        return least_passing(lambda time: work.finish(time, left) >= end, edge) or edge

    def _broken_into(self, leaf: Activity) -> Iterator[Relation]:
        for node in (leaf, *leaf.ancestors()):
            for relation in getattr(node, "relations", ()):
                is_ordering = relation.target_point is Point.START and relation.lower is not None
                is_ordering = is_ordering and not relation.is_disjunctive
                if relation.target is node and is_ordering and self.is_broken(relation):
                    yield relation

    def _wait_for(self, relation: Relation) -> int:
        span = self.timing.span(relation.source)
        if span and relation.unit:
            return (
                max(time for _, time in scaled_demands(relation, relation.target, span))
                if relation.lower is not None
                else 0
            )
        return span[relation.source_point] + (relation.lower or 0) if span else 0

    def is_broken(self, relation: Relation) -> bool:
        """Whether its target has gone ahead, so that nothing to come can keep it."""
        source, target = relation.source, relation.target
        if relation.excuse:
            return True
        if relation.is_disjunctive:
            from ozone.repair.disjunctions import is_past_keeping

            return is_past_keeping(relation, self._is_fact, self.timing, self.world.now)
        if not self._is_fact(target, relation.target_point):
            return False
        first, second = self.timing.span(source), self.timing.span(target)
        if first is None or second is None:
            return False
        is_known = all(map(self.world.has_started, self.timing.leaves(source)))
        # A negative lag is a maximum in disguise, which work that is yet to come can still keep.
        is_order = is_plain(type(relation)) and relation.lower is not None and relation.lower >= 0
        if is_known or is_order or self._is_fact(source, relation.source_point):
            return not is_kept(relation, {source: first, target: second})
        return False

    def _is_fact(self, node: Activity, point: Point) -> bool:
        leaves = list(self.timing.leaves(node))
        if point is Point.START:
            return any(map(self.world.has_started, leaves))
        is_whole = not any(node in each.ancestors() for each in self.world.loose)
        return bool(leaves) and is_whole and all(map(self.world.has_finished, leaves))

    def excuse(self) -> None:
        """Call this once all the work that has begun is recorded."""
        nodes: dict[Any, None] = {}
        for leaf in self.recorded:
            start, finish = leaf.scheduled
            for node in (leaf, *leaf.ancestors()):
                release, deadline = getattr(node, "release", None), getattr(node, "deadline", None)
                is_outside = start < (release or 0) or (deadline is not None and finish > deadline)
                if node is leaf or is_outside or binds_its_ends(node):
                    nodes[node] = None
        for node in nodes:
            if hasattr(node, "progress"):
                self._excuse_settings(node)
        for relation in dict.fromkeys(
            each for node in nodes for each in getattr(node, "relations", ())
        ):
            if (
                self.is_broken(relation)
                and (excuse := self._excuse_for(relation)) != relation.excuse
            ):
                relation.excuse = excuse

    def _excuse_settings(self, node: Any) -> None:
        span = self.timing.span(node)
        if span is None:
            return
        is_over = self._is_fact(node, Point.FINISH)
        allowed = set(EXCUSABLE) if is_over else OF_THE_START
        if not node.children:
            allowed = allowed | {"duration", "availability"}
        old = node.progress or Progress(span[0])
        excused = old.excused | (allowed & set(broken_settings(node, *span)))
        if node.children and is_over and node.scheduled:
            node.update(scheduled=span, progress=Progress(self.world.now, (), excused))
        elif excused != old.excused:
            node.progress = Progress(old.as_of, old.segments, excused)

    def _excuse_for(self, relation: Relation) -> Excuse:
        if relation.is_disjunctive:
            return Excuse()
        now, resumptions = self.world.now, []
        for leaf in (
            self.timing.leaves(relation.target) if relation.target_point is Point.START else ()
        ):
            if not self.world.has_finished(leaf):
                spans = (getattr(leaf, "progress", None) and leaf.progress.segments) or [
                    self.timing.span(leaf)
                ]
                resumptions += [
                    max(start, now)
                    for start, finish in spans
                    if finish > max(now, start) or start > now
                ]
        return Excuse(min(resumptions, default=None))
