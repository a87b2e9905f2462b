"""The claims that a program has made, and what they entail.

Times that follow from dates by plain sums are kept as numbers. Only the rest reaches a plan's
network, and only when a question needs it.
"""

from collections.abc import Callable, Iterable
from functools import cached_property
from math import inf
from typing import Any

from ozone.datalog.claims import AFTER, NOT_BEFORE, Claim, Difference, Placement
from ozone.datalog.elements import EQUAL, Scratch, as_plain, split
from ozone.datalog.values import BEGIN, END, Moment, Stretch, Time, Value, later
from ozone.kernel.layout import FINISH, ORIGIN
from ozone.network.bisection import least_passing
from ozone.network.network import Network
from ozone.plans.home import Home
from ozone.plans.plan import Plan
from ozone.search.budget import Budget
from ozone.search.decision import Times, solution
from ozone.search.labelling import closes_paths

FAR_ZERO = 2**48  # a plan has no time before 0, so a program by itself counts from here
MOST_WITNESSES = 8


class Contradiction(Exception):
    """The claims have no solution."""

    def __init__(self, on_network: bool = False) -> None:
        self.on_network = on_network  # or else sums alone showed it


class Timeline:
    """`host` gives the plan that holds `activities`, by their tokens, in a trial of its network.

    With `simple`, nothing is searched, and `doubts` counts the questions that this leaves open.
    `maybes` counts the answers that more claims could change.
    """

    def __init__(
        self,
        budget: Budget,
        simple: bool = False,
        host: Callable[[], Home] | None = None,
        activities: dict[Value, Any] | None = None,
    ) -> None:
        self.budget, self.simple = budget, simple
        self.host, self.activities = host, activities or {}
        self.claims: list[tuple[Claim, Any]] = []  # each with its origin
        self.pins: dict[Any, int] = {}  # by anchor
        self.doubts = self.maybes = 0
        self._read = 0  # of the claims
        self._loose: list[tuple[Claim, Any]] = []  # those that the network has yet to get
        self._placed = set(self.activities)  # the tokens that it has, or will get
        self._is_settled = self._is_solved = False
        self._witnesses: list[Times] = []

    @cached_property
    def scratch(self) -> Scratch:
        home = self.host() if self.host else Plan()._home
        return Scratch(home, self.activities, 0 if self.host else FAR_ZERO)

    @property
    def is_on_network(self) -> bool:
        return "scratch" in vars(self)

    def post(self, claim: Claim, origin: Any) -> None:
        self.claims.append((claim, origin))

    def read_pins(self) -> None:
        fresh, self._read = self.claims[self._read :], len(self.claims)
        for _ in range(2):
            fresh = [each for each in fresh if not self._pin(each[0])]
        for claim, _ in fresh:
            self._placed.update(each.token for each in claim.times if isinstance(each, Moment))
        self._loose += fresh

    def check(self) -> None:
        """Raises `Contradiction`, as any question may."""
        self.read_pins()
        if self._loose or self.is_on_network:
            self._solve(self._settled())

    def pinned(self, time: Time) -> Time:
        """As a number, if sums alone give it."""
        if isinstance(time, int):
            return time
        pin = self.pins.get(time.anchor)
        return time if pin is None else pin + time.offset

    def fixed(self, time: Time) -> Time:
        """As a number, if propagation gives it."""
        if isinstance(time, int) or isinstance(pinned := self.pinned(time), int):
            return time if isinstance(time, int) else pinned
        low, high = self.bounds(time)
        return low if low == high else time

    def bounds(self, time: Time) -> tuple[Any, Any]:
        self.read_pins()
        if isinstance(time := self.pinned(time), int):
            return time, time
        point, offset = self._point(time)
        kernel = self._settled().kernel
        low, high = kernel.time(point) + offset, kernel.time(point + 1) + offset
        if low == high:
            self.pins[time.anchor] = int(low) - time.offset
        return -inf if low < -FAR_ZERO // 2 else low, high

    def extreme(self, time: Time, sign: int) -> Any:
        """The greatest that it can be; or with -1, the least."""
        near, far = self.bounds(time)[::sign]
        if near == far or self.simple or not _has_choices(self._settled()):
            return far
        self.check()
        start = self._value(time, self._witnesses[-1])
        if start is None:
            return far
        limit = -NOT_BEFORE if sign > 0 else NOT_BEFORE
        most = int(min(abs(far - start), FAR_ZERO // 4))
        found = least_passing(
            lambda n: self.entails(Difference(start + sign * n, time, limit)), 0, most
        )
        return far if found is None else start + sign * found

    def lag(self, tail: Time, head: Time) -> int | None:
        """`head - tail`, if it is the same in every solution."""
        self.check()
        times = self._witnesses[-1] if self._witnesses else {}
        first, last = (self._value(each, times) for each in (tail, head))
        if first is None or last is None:
            first, last = (
                self._settled().kernel.value[point] + offset
                for point, offset in map(self._point, (tail, head))
            )
        return (
            last - first
            if self.entails(Difference(tail, later(head, first - last), EQUAL))
            else None
        )

    def precedes(self, one: Time, other: Time, strictly: bool = True) -> bool:
        if type(one) is int and type(other) is int:
            return one + strictly <= other
        return self.entails(Difference(one, other, AFTER if strictly else NOT_BEFORE))

    def entails(self, claim: Claim) -> bool:
        if any(map(self._is_possible, claim.denials())):
            self.maybes += any(isinstance(self.pinned(each), Moment) for each in claim.times)
            return False
        return True

    def _pin(self, claim: Claim) -> bool:
        """Whether numbers say all of it."""
        if isinstance(claim, Placement):
            if all(isinstance(self.pinned(each), int) for each in claim.times):
                return self._is_kept(claim, self.entails(claim))
            plain = as_plain(claim)
            return plain != [claim] and all(map(self._pin, plain))
        tail, head, ranges = self.pinned(claim.tail), self.pinned(claim.head), claim.ranges
        if isinstance(tail, int) and isinstance(head, int):
            return self._is_kept(claim, ranges.covers(head - tail))
        self._require(bool(ranges))
        if len(ranges) > 1 or (lag := ranges[0][0]) != ranges[0][1]:
            return False
        if isinstance(tail, int) and isinstance(head, Moment):
            return self._set(head, tail + lag)
        return isinstance(head, int) and isinstance(tail, Moment) and self._set(tail, head - lag)

    def _is_kept(self, claim: Claim, holds: bool) -> bool:
        """One that fails on the network's own times is left for the network to explain."""
        tokens = (each.token for each in claim.times if isinstance(each, Moment))
        return holds if not self._placed.isdisjoint(tokens) else self._require(holds)

    def _set(self, moment: Moment, time: int) -> bool:
        token = moment.token
        if token in self._placed or isinstance(token, Stretch):
            return False
        self.pins[moment.anchor] = time - moment.offset
        return self._require(
            self.pins.get((token, BEGIN, 0), -inf) < self.pins.get((token, END, 0), inf)
        )

    def _require(self, holds: bool, on_network: bool = False) -> bool:
        if not holds:
            raise Contradiction(on_network)
        return True

    def _place(self, times: Iterable[Time]) -> None:
        """Give their tokens activities, which keep what numbers have said of them."""
        scratch = self.scratch
        for time in times:
            if isinstance(time, Moment) and (token := time.token) not in scratch.activities:
                self._place((*token.begins, *token.ends) if isinstance(token, Stretch) else ())
                scratch.activity(time)
                self._placed.add(token)
                self._is_settled = self._is_solved = False
                for side in {time.side} | ({BEGIN, END} if time.side in (BEGIN, END) else set()):
                    if (pin := self.pins.get((token, side, 0))) is not None:
                        scratch.post(Difference(pin, Moment(token, side), EQUAL))

    def _point(self, time: Time) -> tuple[int, int]:
        """A point of the network, and what to add to its time."""
        if isinstance(time, int):
            return ORIGIN, time
        self._place([time])
        scratch, (token, point, offset) = self.scratch, split(time)
        return scratch.home.editor.network.interval[
            scratch.activities[token]
        ] + FINISH * point, offset - scratch.zero

    def _settled(self) -> Network:
        self.read_pins()
        network = self.scratch.home.editor.network
        for claim, origin in self._loose:
            self.budget.spend(1)
            self._place(claim.times)
            if isinstance(claim, Placement):
                self._place(
                    Moment(each, BEGIN)
                    for each in (claim.one, claim.other)
                    if isinstance(each, Stretch)
                )
            self.scratch.post(claim, origin and origin.title)
            self._is_settled = self._is_solved = False
        self._loose.clear()
        if not self._is_settled:
            self._is_settled = self._require(network.try_settle(), True)
        return network

    def _solve(self, network: Network) -> None:
        if not self._is_solved and _has_choices(network):
            self._witnesses.clear()
            with network.trial():
                self._require(self._has_solution(network), True)
        self._is_solved = True

    def _has_solution(self, network: Network) -> bool:
        if not _has_choices(network):
            return network.settle()
        if self.simple:
            is_open = network.settle() and closes_paths(network, self.budget)
            self.doubts += is_open
            return is_open
        if (times := solution(network, self.budget, network.interval)) is not None:
            self._witnesses = [*self._witnesses[1 - MOST_WITNESSES :], times]
        return times is not None

    def _is_possible(self, way: list[Difference]) -> bool:
        """Whether some solution keeps all of these single ranges."""
        unsure = []
        for each in way:
            (least, most), (low, high) = self._gap(each), each.ranges[0]
            if most < low or high < least:
                return False
            unsure += [] if low <= least and most <= high else [each]
        if not unsure:
            return True
        self.budget.spend(1)
        self._solve(network := self._settled())
        if any(all(self._keeps(each, times) for each in unsure) for times in self._witnesses):
            return True
        with network.trial():
            for each in unsure:
                self._decide(network, each)
            return self._has_solution(network)

    def _gap(self, claim: Difference) -> tuple[Any, Any]:
        tail, head = claim.times
        if isinstance(tail, Moment) and isinstance(head, Moment) and tail[:2] == head[:2]:
            return head.offset - tail.offset, head.offset - tail.offset
        (first, last), (least, most) = self.bounds(tail), self.bounds(head)
        return least - last, most - first

    def _decide(self, network: Network, claim: Difference) -> None:
        times = [*map(self.pinned, claim.times)]
        (tail, before), (head, after) = map(self._point, times)
        low, high = (each + before - after for each in claim.ranges[0])
        for point in (each for each in (tail, head) if each and network.groups):
            network.exclude_rivals(network.activity_at(point))
        if low != -inf:
            network.require(tail, head, low)
        if high != inf:
            network.require(head, tail, -high)

    def _keeps(self, claim: Difference, times: Times) -> bool:
        tail, head = (self._value(each, times) for each in claim.times)
        return tail is not None and head is not None and claim.ranges.covers(head - tail)

    def _value(self, time: Time, times: Times) -> int | None:
        if isinstance(time := self.pinned(time), int):
            return time
        token, point, offset = split(time)
        span = times.get(self.scratch.activities[token])
        return span and span[point] + offset - self.scratch.zero


def _has_choices(network: Network) -> bool:
    return bool(
        network.groups or network.supply.demands or network.open_relations or network.open_ranges
    )
