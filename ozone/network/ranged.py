"""Choices of ranges on a network: striking out those that cannot fit, and posting the rest's hull.

A range goes if the bounds of its two points leave no room for it. While that is cheap, the outer
ranges are also *probed*: propagated on trial, which sees through chains that have no deadline.
"""

from collections.abc import Iterator
from contextlib import suppress
from typing import TYPE_CHECKING, Any, NamedTuple

from conflicts import LimitReached
from ozone.kernel.layout import GUARDED, NEVER, ORIGIN, WATCHED
from ozone.network.constraints import Constraint, Key
from ozone.network.sides import Side, ends_of, first_beyond, first_within, point_at, sides_of
from relations.ranges import Ranges, as_limits

if TYPE_CHECKING:
    from ozone.network.network import Network

MOST_TO_PROBE = 10_000  # activities times constraints with a choice of ranges


class Verdict(NamedTuple):
    """The ranges from `first` up to `end` are left. `grounds` are what its probes rested on."""

    first: int
    end: int
    chain: int = 0
    grounds: tuple[Key, ...] | None = None


class Ranged:
    """`open` are the lags and durations with gaps. Windows are filters, and need no verdict."""

    def __init__(self, network: "Network") -> None:
        self.network, self.journal, self.kernel = network, network.journal, network.kernel
        self.open: dict[Key, Constraint] = {}
        self.verdicts: dict[Key, Verdict] = {}
        self._at: dict[Any, dict[Key, None]] = {}
        self._stale: dict[Key, None] = {}
        self._probed: dict[Key, None] = {}  # those whose verdict has `grounds`
        self._in_alternatives: dict[Key, None] = {}
        self.since = 0  # on the kernel's trail: the moves before it have been seen
        self._seen = self.kernel.verdicts()
        self._wants_probing = False

    def announce(self, key: Key, version: Constraint | None) -> None:
        """Any constraint has come or gone."""
        journal, network = self.journal, self.network
        if version is None:
            self.loosen()
        if version is None and (old := journal.drop(self.open, key)):
            self._withdraw(key)
            journal.drop(self._in_alternatives, key)
            for activity in dict.fromkeys(old.activities()):
                journal.drop(self._at[activity], key)
                if not self._at[activity]:
                    journal.drop(self._at, activity)
        elif version and version.has_gaps and ends_of(version)[0]:
            journal.put(self.open, key, version)
            journal.put(self._stale, key, None)
            for activity in version.activities():
                if activity not in self._at:
                    journal.put(self._at, activity, {})
                    self.kernel.watch(network.interval[activity])
                journal.put(self._at[activity], key, None)
                if self.kernel.scope[network.interval[activity]] != ORIGIN:
                    journal.put(self._in_alternatives, key, None)

    def loosen(self) -> None:
        """Something has gone on which any probe may have rested."""
        for key in list(self._probed):
            self._withdraw(key)

    def flush(self) -> bool:
        """Before a run: forget what rested on bounds that were reset, and tell if there was any."""
        if not self._can_probe():
            self.loosen()
        if self.since != self.kernel.trail_size and not self._wants_probing:
            self.journal.assign(self, "_wants_probing", True)
        keys = self._moved()
        for key in keys:
            self._withdraw(key)
        return bool(keys)

    def rule_out(self) -> bool:
        """After a run: post new verdicts, and tell whether there were any."""
        stale = self._stale | self._moved()
        if self._stale:
            self.journal.assign(self, "_stale", {})
        return sum(self._by_bounds(key) for key in stale if key in self.open) > 0

    def probe(self) -> bool:
        """The same by probes, once the bounds strike out no more."""
        if not (self._wants_probing and self._can_probe()):
            return False
        struck = [found for key in self.open if (found := self._by_probes(key))]
        for key, first, end, grounds in struck:
            self._post(key, first, end, grounds)
        self.journal.assign(self, "_wants_probing", bool(struck))
        return bool(struck)

    def left(self, key: Key) -> Ranges:
        """The ranges that have not been struck out."""
        first, end, *_ = self._verdict(key)
        return Ranges.merging((self.open[key].ranges or ())[first:end])

    def fitting(self, key: Key) -> Ranges:
        """Those of them that pass a probe, in a network of any size."""
        ranges = self.left(key) if self._is_possible(key) else ()
        return Ranges.merging(each for each in ranges if self._probe(key, each) is None)

    def is_verdict(self, key: Key, half: int) -> bool:
        arc = self.verdicts[key].chain if key in self.verdicts else 0
        while arc and arc != half & ~1:
            arc = self.kernel.chained[arc >> 1]
        return bool(arc)

    def grounds(self, key: Key) -> tuple[tuple[Key, ...], list[int]]:
        """The constraints and the bounds that a verdict may rest on."""
        points = (point_at(self.network, end) for end in ends_of(self.open[key]))
        return self.verdicts[key].grounds or (), [at + side for at in points for side in (0, 1)]

    def _can_probe(self) -> bool:
        return len(self.open) * len(self.network.interval) <= MOST_TO_PROBE

    def _is_possible(self, key: Key) -> bool:
        return all(map(self.network.is_possible, self.open[key].activities()))

    def _verdict(self, key: Key) -> Verdict:
        return self.verdicts.get(key) or Verdict(0, len(self.open[key].ranges or ()))

    def _moved(self) -> dict[Key, None]:
        kernel, at = self.kernel, self._at
        moved = kernel.moved(self.since, WATCHED) if at else []
        activities = dict.fromkeys(map(self.network.activity_at, moved))
        keys = {key: None for each in activities for key in at.get(each, ())}
        if self._seen != kernel.verdicts():
            self.journal.assign(self, "_seen", kernel.verdicts())
            keys |= self._in_alternatives
        self.journal.assign(self, "since", kernel.mark()[0])
        return keys

    def _withdraw(self, key: Key) -> None:
        self.journal.put(self._stale, key, None)
        self.journal.drop(self._probed, key)
        if verdict := self.journal.drop(self.verdicts, key):
            self.kernel.remove_chain(verdict.chain)

    def _by_bounds(self, key: Key) -> bool:
        def fits(side: Side) -> bool:
            return side.fits(self.network)

        if not self._is_possible(key):
            return False
        constraint = self.open[key]
        return self._post(key, first_within(constraint, fits), first_beyond(constraint, fits))

    def _by_probes(self, key: Key) -> tuple[Key, int, int, tuple[Key, ...]] | None:
        first, end, *_ = before = self._verdict(key)
        ranges, grounds = self.open[key].ranges or (), dict[Key, None]()
        if not self._is_possible(key):
            return None
        while first < end and (found := self._probe(key, ranges[first])) is not None:
            first, grounds = first + 1, grounds | found
        while first < end - 1 and (found := self._probe(key, ranges[end - 1])) is not None:
            end, grounds = end - 1, grounds | found
        return None if (first, end) == before[:2] else (key, first, end, tuple(grounds))

    def _probe(self, key: Key, range_: tuple[Any, Any]) -> dict[Key, None] | None:
        """What keeps a range from fitting, if anything is found to."""
        from ozone.explain.blame import suspects

        network, constraint, work = self.network, self.open[key], self.kernel.work
        try:
            with suppress(LimitReached), network.trial():
                for activity in constraint.activities() if network.groups else ():
                    network.exclude_rivals(activity)
                for side in sides_of(constraint, *as_limits(range_)):
                    side.post(network)
                if not network.run():
                    return {each.key: None for each in suspects(network)}
            return None
        finally:
            self.kernel.work += work + 100

    def _post(self, key: Key, first: int, end: int, grounds: tuple[Key, ...] | None = None) -> bool:
        old = self._verdict(key)
        first, end = max(first, old.first), min(end, old.end)
        if (first, end) == old[:2] or old.first >= old.end:
            return False
        chain = old.chain
        for side in self._sides(self.open[key], old, first, end):
            # As a guarded arc, it keeps the earlier supports of a bound, on which it may rest.
            chain = side.post(self.network, GUARDED, chain)
        self.kernel.label(chain, *key)
        if grounds is not None:
            self.journal.put(self._probed, key, None)
        grounds = old.grounds if grounds is None else (*(old.grounds or ()), *grounds)
        self.journal.put(self.verdicts, key, Verdict(first, end, chain, grounds))
        return True

    def _sides(self, constraint: Constraint, old: Verdict, first: int, end: int) -> Iterator[Side]:
        ranges: Any = constraint.ranges
        if first >= end:
            tail, head = ends_of(constraint)
            yield from (Side(tail, head, NEVER), Side(head, tail, NEVER))
            return
        low, high = ranges[first][0], ranges[end - 1][1]
        yield from sides_of(
            constraint, low if first > old.first else None, high if end < old.end else None
        )
