"""Clusters: the parts of a net that share at most one interval, their reference.

Nothing that holds in one cluster restricts another, so each has a matrix of its own. They are the
blocks of the graph of relations, kept as a forest while relations come and go.
"""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any, Generic, Self, TypeVar

from ozone.network.journal import Journal


class Block:
    """`head` is the member by which it hangs from the rest of its tree."""

    def __init__(self, head: Any, other: Any) -> None:
        self.head = head
        self.members: dict[Any, None] = {head: None, other: None}
        self.links: dict[Any, None] = {}

    def absorb(self, journal: Journal, other: Self) -> None:
        for own, more in ((self.members, other.members), (self.links, other.links)):
            for each in more:
                journal.put(own, each, None)


B = TypeVar("B", bound=Block)


class Forest(Generic[B]):
    def __init__(self, journal: Journal, new_block: Callable[[Any, Any], B]) -> None:
        self.journal, self.new_block = journal, new_block
        self.blocks: dict[B, None] = {}
        self._above: dict[Any, B] = {}  # of each member but a head
        self._seen: dict[Any, None] = {}

    def shared(self, one: Any, other: Any) -> B | None:
        for own, partner in ((one, other), (other, one)):
            if (block := self._above.get(own)) and partner in block.members:
                return block
        return None

    def link(self, ends: Sequence[Any], link: Any) -> B:
        """Put two or more different ends into one block."""
        for one, other in pairwise([*ends, ends[0]] if len(ends) > 2 else ends):
            block = self.shared(one, other) or self._join(one, other)
        self.journal.put(block.links, link, None)
        return block

    def dissolve(self, block: B) -> None:
        """Its links must be made again."""
        self.journal.drop(self.blocks, block)
        for member in block.members:
            if member != block.head:
                self.journal.drop(self._above, member)

    def forget(self, member: Any) -> None:
        """One that is in no block."""
        self.journal.drop(self._seen, member)

    def path(self, one: Any, other: Any) -> list[tuple[Any, B, Any]] | None:
        """The blocks between two members, each with the members by which it is entered and left."""
        up, down = self._line(one), self._line(other)
        if up[-1] != down[-1]:
            return None
        while len(up) > 1 < len(down) and up[-2] == down[-2]:
            up.pop()
            down.pop()
        line = up + down[-2::-1]
        return list(zip(line[::2], line[1::2], line[2::2], strict=False))

    def _line(self, member: Any) -> list[Any]:
        """Members and blocks in turn, up to the root."""
        line = [member]
        while block := self._above.get(line[-1]):
            line += block, block.head
        return line

    def _join(self, one: Any, other: Any) -> B:
        if one not in self._seen:
            one, other = other, one
        if other in self._seen:
            if path := self.path(one, other):
                return self._merge([block for _, block, _ in path])
            if len(self._line(one)) < len(self._line(other)):
                one, other = other, one
            self._make_root(other)
        block = self.new_block(one, other)
        self.journal.put(self._above, other, block)
        self.journal.put(self.blocks, block, None)
        self.journal.put(self._seen, one, None)
        self.journal.put(self._seen, other, None)
        return block

    def _make_root(self, member: Any) -> None:
        line = self._line(member)
        self.journal.drop(self._above, member)
        for below, block, head in zip(line[::2], line[1::2], line[2::2], strict=False):
            self.journal.assign(block, "head", below)
            self.journal.put(self._above, head, block)

    def _merge(self, blocks: list[B]) -> B:
        merged = set(blocks)
        head = next(each.head for each in blocks if self._above.get(each.head) not in merged)
        largest = max(blocks, key=lambda block: len(block.members))
        for block in blocks:
            if block is not largest:
                self.journal.drop(self.blocks, block)
                largest.absorb(self.journal, block)
                for member in block.members.keys() - {head}:
                    self.journal.put(self._above, member, largest)
        self.journal.assign(largest, "head", head)
        return largest
