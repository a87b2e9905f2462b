"""Granularities and calendars as tables, and the arcs that count in them.

A *scale* is sorted runs of ticks, each in one granule. In a *dense* scale every tick that is
covered is a granule, which makes its index the working time before it.

A *rule* says `index(tail + tail_offset) + count <= index(head + head_offset)`. A tick in a gap
counts with the next granule at the tail, and with the last at the head.
"""

from array import array

from ozone.kernel._stack import widened
from ozone.kernel.layout import HORIZON, MISSING, NEVER, UNBOUNDED

# The fields of a scale: where its runs are, how far they are known, and how they repeat.
FIRST, LAST, KNOWN, KNOWN_INDEX, DENSE, SETTLED, PERIOD, SETTLED_INDEX, GAIN, NEAR = range(10)
FIELDS = 10
NEARBY = 4  # runs


class Scales:
    """What lies beyond a table is MISSING: the caller loads a longer one, and asks again."""

    def __init__(self) -> None:
        self.starts, self.ends, self.indexes = (array("q", [0]) for _ in range(3))
        self.size = 0
        self.fields = array("q", [0] * FIELDS)
        self.rules = array("q", [0] * 4)  # scale, count and two offsets; rules count from 1
        self.rule_count = 1

    def load(self, scale: int, runs: "list[array[int]]", fields: list[int]) -> None:
        """`runs` are starts, ends and indexes, closed by a run that starts at NEVER."""
        first, last = self.size, self.size + len(runs[0])
        if len(self.indexes) <= last:
            room = last + 1 + first // 2
            self.starts, self.ends = widened(self.starts, room), widened(self.ends, room)
            self.indexes = widened(self.indexes, room)
        for column, values in zip((self.starts, self.ends, self.indexes), runs, strict=True):
            memoryview(column)[first:last] = memoryview(values)
        self.size = last
        if len(self.fields) < (scale + 1) * FIELDS:
            self.fields = widened(self.fields, 2 * (scale + 1) * FIELDS)
        for at, value in enumerate([first, last - 1, *fields, first]):
            self.fields[scale * FIELDS + at] = value

    def add_rule(self, scale: int, count: int, tail_offset: int, head_offset: int) -> int:
        if len(self.rules) == 4 * self.rule_count:
            self.rules = widened(self.rules, 8 * self.rule_count)
        for at, value in enumerate((scale, count, tail_offset, head_offset)):
            self.rules[4 * self.rule_count + at] = value
        self.rule_count += 1
        return self.rule_count - 1

    def follow(self, rule: int, backward: int, value: int) -> int:
        """The least head for that tail; or backward, the same for their negations."""
        scale, count = self.rules[4 * rule], self.rules[4 * rule + 1]
        tail_offset, head_offset = self.rules[4 * rule + 2], self.rules[4 * rule + 3]
        if backward:
            index = self.index_before(scale, head_offset - value)
            tick = index if index == MISSING else self.last_tick(scale, index - count)
            if tick == MISSING or tick >= HORIZON:
                return MISSING if tick == MISSING else UNBOUNDED
            return NEVER if tick <= -HORIZON else tail_offset - tick
        index = self.index_after(scale, value + tail_offset)
        tick = index if index == MISSING else self.first_tick(scale, index + count)
        if tick == MISSING or tick <= -HORIZON:
            return MISSING if tick == MISSING else UNBOUNDED
        return NEVER if tick >= HORIZON else tick - head_offset

    def index_after(self, scale: int, tick: int) -> int:
        """That of the first tick from this one on that is covered; past the last, one more."""
        at = scale * FIELDS
        periods = self._periods(tick, self.fields[at + SETTLED], self.fields[at + PERIOD])
        tick -= periods * self.fields[at + PERIOD]
        if tick >= self.fields[at + KNOWN]:
            return MISSING
        run = self._search(at, self.ends, tick + 1)
        inside = max(0, tick - self.starts[run]) if self.fields[at + DENSE] else 0
        return self.indexes[run] + inside + periods * self.fields[at + GAIN]

    def index_before(self, scale: int, tick: int) -> int:
        """That of the last tick up to this one that is covered, or -1."""
        at = scale * FIELDS
        periods = self._periods(tick, self.fields[at + SETTLED], self.fields[at + PERIOD])
        tick -= periods * self.fields[at + PERIOD]
        if tick >= self.fields[at + KNOWN]:
            return MISSING
        run = self._search(at, self.ends, tick + 1)
        if tick < self.starts[run]:
            if run == self.fields[at + FIRST]:
                return -1
            run -= 1
        inside = min(tick, self.ends[run] - 1) - self.starts[run] if self.fields[at + DENSE] else 0
        return self.indexes[run] + inside + periods * self.fields[at + GAIN]

    def first_tick(self, scale: int, index: int) -> int:
        """Of a granule; minus NEVER before the first of them, and NEVER after the last."""
        return self._edge(scale * FIELDS, index, 0)

    def last_tick(self, scale: int, index: int) -> int:
        return self._edge(scale * FIELDS, index, 1)

    def _periods(self, value: int, settled: int, period: int) -> int:
        return (value - settled) // period if period and value >= settled + period else 0

    def _search(self, at: int, column: "array[int]", least: int) -> int:
        """The first run with at least that in a column. It is often near the last one found."""
        first, last, near = self.fields[at + FIRST], self.fields[at + LAST], self.fields[at + NEAR]
        if near - NEARBY >= first and column[near - NEARBY] < least:
            if near + NEARBY <= last and column[near + NEARBY] >= least:
                first, last = near - NEARBY + 1, near + NEARBY
        count = last - first + 1
        while count > 1:
            half = count >> 1
            first += half if column[first + half - 1] < least else 0
            count -= half
        self.fields[at + NEAR] = first
        return first

    def _edge(self, at: int, index: int, is_last: int) -> int:
        if index < 0:
            return -NEVER
        period = self.fields[at + PERIOD]
        periods = self._periods(index, self.fields[at + SETTLED_INDEX], self.fields[at + GAIN])
        if periods and periods > HORIZON // period:
            return NEVER
        index -= periods * self.fields[at + GAIN]
        if index >= self.fields[at + KNOWN_INDEX]:
            return NEVER if self.fields[at + KNOWN] > NEVER else MISSING
        # The last run with a lesser index; or for a last tick, with no greater one.
        dense = self.fields[at + DENSE]
        limit = index + (1 if dense or is_last else 0)
        run = self._search(at, self.indexes, limit) - 1
        if dense:
            return self.starts[run] + index - self.indexes[run] + periods * period
        return (self.ends[run] - 1 if is_last else self.starts[run + 1]) + periods * period
