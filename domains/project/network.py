"""A project's entries and links in ticks, in an order in which their dates can be computed."""

from datetime import date, datetime, time, timedelta
from functools import cache
from typing import Any, NamedTuple, Protocol

import attrs

from domains.project.model import Entry, Link, Project, some
from ozone import Clock, UsageError
from ozone.calendars import Calendar, WorkingTime

WORDS = {"FS": "before", "SS": "same start", "FF": "same end", "SF": "start to end"}


class Time(Protocol):
    def before(self, tick: int) -> int: ...

    def start_of(self, number: int) -> int: ...


class Elapsed:
    """Every tick counts."""

    def before(self, tick: int) -> int:
        return tick

    def start_of(self, number: int) -> int:
        return number


ELAPSED = Elapsed()


class Remembered:
    """Most dates of a project are asked about again and again."""

    def __init__(self, time: Time) -> None:
        self.before, self.start_of = cache(time.before), cache(time.start_of)


def later(time: Time, tick: int, amount: int) -> int:
    """At the end of a working period, if it falls between two."""
    return time.start_of(time.before(tick) + amount - 1) + 1 if amount else tick


def earlier(time: Time, tick: int, amount: int) -> int:
    """At the beginning of one."""
    return time.start_of(time.before(tick) - amount) if amount else tick


class Crew(NamedTuple):
    """Resources that share calendars. Those with other calendars do their parts independently."""

    calendars: tuple[Calendar, ...]
    time: Time
    length: int


@attrs.define(eq=False)
class Node:
    """`time` counts its lags and slack, and the `crews` the work that is left."""

    entry: Entry
    parent: "Node | None"
    time: Time
    crews: list[Crew] = attrs.field(factory=list)
    children: "list[Node]" = attrs.field(factory=list)
    into: "list[Tie]" = attrs.field(factory=list)
    out: "list[Tie]" = attrs.field(factory=list)
    est: int = 0
    eft: int = 0
    lst: int = 0
    lft: int = 0
    resumes: int = 0  # when what is left of it begins
    resumes_by: int = 0
    cause: Any = None  # of its earliest start, or of when it resumes: a tie, a node or a `Cause`
    late_cause: Any = None
    floor: Any = None  # what a summary asks of the starts under it: a tick and a cause
    ceiling: Any = None

    def start_from(self, tick: int) -> int:
        crews = self.crews
        if len(crews) == 1:
            _, time, length = crews[0]
            return time.start_of(time.before(tick)) if length else tick
        return min(each.time.start_of(each.time.before(tick)) for each in crews)

    def finish_from(self, start: int) -> int:
        if len(self.crews) == 1:
            return later(self.crews[0].time, start, self.crews[0].length)
        return max(later(time, start, length) for _, time, length in self.crews)

    def start_for(self, finish: int) -> int:
        if len(self.crews) == 1:
            return earlier(self.crews[0].time, finish, self.crews[0].length)
        return min(earlier(time, finish, length) for _, time, length in self.crews)

    def leaves(self) -> "list[Node]":
        todo, leaves = [self], []
        while todo:
            node = todo.pop()
            todo += reversed(node.children)
            leaves += [] if node.children else [node]
        return leaves

    def line(self) -> "list[Node]":
        """Itself, and the summaries above it."""
        line = [self]
        while line[-1].parent:
            line.append(line[-1].parent)
        return line


@attrs.define(eq=False)
class Tie:
    link: Link
    source: Node
    target: Node
    owner: Node  # a link into a summary's finish is a tie to each of its leaves
    time: Time
    from_finish: bool
    to_finish: bool
    lag: int

    @property
    def name(self) -> str:
        return f"{self.source.entry.id} {WORDS[self.link.kind]} {self.target.entry.id}"

    def earliest(self) -> int:
        source = self.source
        return later(self.time, source.eft if self.from_finish else source.est, self.lag)


class Loop(UsageError):
    pass


class Network:
    """In `order` a summary comes twice: when its links are known, and when all under it is."""

    def __init__(self, project: Project, clock: Clock) -> None:
        self.project, self.clock = project, clock
        self.origin = clock.origin.replace(tzinfo=None)
        self.step = timedelta(seconds=clock.seconds)
        self.working: Any = cache(lambda *calendars: Remembered(WorkingTime(clock, *calendars)))
        self.tick = cache(self._tick)
        self._shared = cache(self._calendars_for)
        self.unheeded: list[Entry] = []  # whose resources never work when they do
        self.nodes: dict[str, Node] = {}
        for entry in project.entries:
            parent = None if entry.parent is None else self.nodes[entry.parent]
            node = Node(entry, parent, self.working(entry.calendar or project.calendar))
            self.nodes[entry.id] = node
            if parent:
                parent.children.append(node)
        for node in self.nodes.values():
            if not node.children:
                node.crews = self._crews(node.entry)
            for link in node.entry.links:
                self._tie(link, node)
        self.order = self._sorted()

    def ticks(self, seconds: float) -> int:
        return round(seconds / self.clock.seconds)

    def _tick(self, moment: date) -> int:
        if not isinstance(moment, datetime):
            moment = datetime.combine(moment, time())
        return round((moment - self.origin) / self.step)

    def at(self, tick: int) -> datetime:
        return self.origin + tick * self.step

    def _crews(self, entry: Entry) -> list[Crew]:
        left = entry.remaining if entry.actual_start else entry.duration.amount
        length, own = self.ticks(left + entry.idle), entry.calendar or self.project.calendar
        if entry.duration.is_elapsed:
            return [Crew((), ELAPSED, length)]
        lengths: dict[tuple[Calendar, ...], int] = {}
        for each in entry.assignments if entry.heeds_resources else ():
            if not (calendars := self._shared(entry.calendar, each.resource)):
                self.unheeded.append(entry)
                calendars = (own,)
            part = length if each.seconds is None else self.ticks(each.delay + each.seconds)
            lengths[calendars] = max(part, lengths.get(calendars, 0))
        if len(lengths) < 2 or not length or not any(lengths.values()):
            lengths = {next(iter(lengths), (own,)): length}
        return [
            Crew(calendars, self.working(*calendars), part)
            for calendars, part in lengths.items()
            if part or not length
        ]

    def _calendars_for(self, own: Calendar | None, resource: str) -> tuple[Calendar, ...]:
        """None at all if they never work together."""
        calendar = self.project.resources[resource].calendar
        both = (own, _plainest(calendar)) if calendar else (own or self.project.calendar,)
        calendars = tuple(dict.fromkeys(filter(None, both)))
        try:
            self.working(*calendars).start_of(0)
        except IndexError:
            return ()
        return calendars

    def _tie(self, link: Link, node: Node) -> None:
        source, to_finish = self.nodes[link.source], link.kind[1] == "F"
        for target in node.leaves() if to_finish else (node,):
            time = ELAPSED if link.lag.is_elapsed else target.time
            lag = 0 if link.lag.is_percent else self.ticks(link.lag.amount)
            tie = Tie(link, source, target, node, time, link.kind[0] == "F", to_finish, lag)
            source.out.append(tie)
            target.into.append(tie)

    def _sorted(self) -> list[tuple[Node, bool]]:
        """With each node, whether its dates are known after that step."""
        waiting = {each: len(each.into) + bool(each.parent) for each in self.nodes.values()}
        unfinished = {each: len(each.children) for each in self.nodes.values() if each.children}
        order = [(each, not each.children) for each, count in waiting.items() if not count]
        for node, is_done in order:
            for other in [each.target for each in node.out] if is_done else node.children:
                waiting[other] -= 1
                if not waiting[other]:
                    order.append((other, not other.children))
            if is_done and (parent := node.parent):
                unfinished[parent] -= 1
                if not unfinished[parent]:
                    order.append((parent, True))
        if len(order) < len(waiting) + len(unfinished):
            raise Loop(f"the links form a loop through {some(self._loop(set(order)), 12)}")
        return order

    def _loop(self, reached: set[tuple[Node, bool]]) -> list[Entry]:
        step = next((each, True) for each in self.nodes.values() if (each, True) not in reached)
        path: dict[tuple[Node, bool], None] = {}
        while step not in path:
            path[step], (node, is_done) = None, step
            needs = [(each.source, True) for each in node.into]
            needs += [(node.parent, False)] if node.parent else []
            needs = [(each, True) for each in node.children] if is_done and node.children else needs
            step = next(each for each in needs if each not in reached)
        steps = list(path)
        return [
            each.entry
            for each in dict.fromkeys(node for node, _ in steps[steps.index(step) :][::-1])
        ]


def _plainest(calendar: Calendar) -> Calendar:
    """Most resources have a calendar of their own that only repeats its base."""
    while calendar.base and not (calendar.hours or calendar.exceptions or calendar.holidays):
        calendar = calendar.base
    return calendar
