"""Writing a proposed repair into the plan, and checking all that it comes near."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from ozone.activities.activity import Activity, Connective
from ozone.network.stock import with_ancestors
from ozone.plans.relaxation import Relaxation
from ozone.repair.disturbance import Disturbance
from ozone.repair.timing import Span, Timing, binds_its_ends, hull
from ozone.resources.resource import Resource
from ozone.scheduling.checker import violations_of
from relations.values import LARGEST


class Proposal:
    """`concerned` is what the events or the changes touch, with all above it."""

    def __init__(self, world: Disturbance, timing: Timing, disturbed: list[Any]) -> None:
        self.world, self.timing = world, timing
        self.concerned = with_ancestors([*timing.changes, *disturbed, *world.touched, *world.loose])
        self.times: dict[Any, Span] = {}
        below: dict[Activity | None, list[Span]] = defaultdict(list)
        for node in reversed(self.concerned):
            # Where its own ends do not matter, what is concerned stands for all under a node.
            is_frame = node.children and not binds_its_ends(node)
            if span := hull(below[node]) if is_frame else timing.span(node):
                self.times[node] = span
                below[node.parent].append(span)

    def overdue(self) -> list[Relaxation]:
        """The reversible deadlines that would have to move."""
        found = []
        for node, (_, finish) in self.times.items():
            deadline = getattr(node, "deadline", None)
            progress = getattr(node, "progress", None)
            is_excused = progress and "deadline" in progress.excused
            if (
                deadline is not None
                and finish > deadline
                and not is_excused
                and node.is_reversible()
            ):
                found.append(Relaxation(node, deadline, finish))
        return found[::-1]

    def write(self, relaxations: list[Relaxation]) -> None:
        nodes: list[Any] = [each for each in self.concerned if hasattr(each, "scheduled")]
        for node in nodes:
            span = self.times.get(node)
            keeps_times = not node.children or node.scheduled or getattr(node, "uses", None)
            if keeps_times and span != node.scheduled:
                # New times drop the record of the old, but a node under way still needs it.
                kept = (
                    {"progress": node.progress} if node.progress and node.children and span else {}
                )
                node.update(scheduled=span, **kept)
        for each in relaxations:
            each.activity.update(deadline=each.new)

    def refusals(self) -> Iterator[str]:
        """What no repair may do. Ask before `write`."""
        world = self.world
        for leaf, span in self.timing.changes.items():
            old = getattr(leaf, "scheduled", None)
            if span and not 0 <= span[0] <= span[1] <= LARGEST:
                yield f"{leaf.name} would run from {span[0]} to {span[1]}"
            elif span == old:
                continue
            elif world.is_fixed(leaf):
                may_stretch = world.has_started(leaf) and not (
                    leaf.progress or world.has_finished(leaf)
                )
                if not (span and span[0] == old[0] and may_stretch and span[1] >= world.now):  # type: ignore[index]
                    yield f"{leaf.name} has begun or is pinned"
            elif span and span[0] < world.home.not_before(leaf):
                yield f"{leaf.name} would start in the past"
        for node, span in self.times.items():
            if span[0] < world.now and not node.children and not world.has_started(node):
                yield f"{node.name} would start in the past"
            if (
                node.children
                and getattr(node, "pinned", False)
                and node.scheduled not in (None, span)
            ):
                yield f"{node.name} is pinned"
        yield from self._wrong_selection()

    def _wrong_selection(self) -> Iterator[str]:
        world, timing = self.world, self.timing
        switched = [
            each for each, span in timing.changes.items() if bool(span) != (each in timing.spans)
        ]
        choices = [each for each in world.touched if getattr(each, "chosen", None)]
        for node in with_ancestors([*switched, *world.loose, *choices]):
            parent, takes_place = node.parent, timing.takes_place(node)
            if not takes_place and (
                parent is None
                or (parent.connective is Connective.AND and timing.takes_place(parent))
            ):
                yield f"{node.name} is missing"
            elif takes_place and node.connective is Connective.OR and node.children:
                ways = list(filter(timing.takes_place, node.children))
                if len(ways) > 1 or getattr(node, "chosen", None) not in (None, *ways):
                    yield f"{node.name} takes the wrong alternatives"
            elif (
                takes_place
                and node not in timing.taken
                and not all(map(timing.takes_place, node.children))
            ):
                yield f"a part of {node.name} is missing"

    def violations(self) -> list[str]:
        """By the independent checker. Ask after `write`."""
        supply, times = self.world.supply, dict(self.times)
        windows: dict[Resource, list[Span]] = defaultdict(list)
        for node, span in self.times.items():
            for relation in getattr(node, "relations", ()):
                for end in relation.ends:
                    if end not in times and (other := self.timing.span(end)):
                        times[end] = other
            for resource in supply.demands.get(node, ()):
                windows[resource].append(span)
        for resource, spans in windows.items():
            ledger, (opens, closes) = supply.ledgers[resource], hull(spans) or (0, 0)
            reach = ledger.changeovers.longest if ledger.changeovers else 0
            users = (
                ledger.users
                if resource.consumable
                else supply.held_during(ledger, opens - reach, closes + reach)
            )
            times.update(
                {
                    each: supply.held[each]
                    for each in users
                    if each in supply.held and each not in times
                }
            )
        return violations_of(self.world.home.plan, times, self.times)
