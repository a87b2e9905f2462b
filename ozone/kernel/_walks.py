"""Depth-first walks over the graph: topological orders, and loops."""

from array import array

from ozone.kernel._stack import Stack, widened
from ozone.kernel._store import Store
from ozone.kernel.layout import (
    ALONG_MINIMUMS,
    ALONG_PRECEDENCE,
    ALONG_TIGHT,
    BY_HULL,
    HORIZON,
    INERT,
    MINIMUM,
    UNBOUNDED,
)


class Walker:
    def __init__(self, store: Store) -> None:
        self.store = store
        self.visited = array("q", bytes(128))
        self.walk = 0
        self.path = Stack()
        self.finished = Stack()

    def order(self, roots: Stack, along: int, mask: int) -> None:
        """Fill `finished` with what `roots` reach, last bound first.

        Only bounds that have all the flags in `mask` are entered.
        """
        self._begin()
        self.finished.clear()
        for at in range(roots.size - 1, -1, -1):
            self._descend(roots.items[at], along, mask)

    def positive_loop(self, bounds: Stack) -> int:
        """A bound among `bounds` whose supports lead back to it and add up to more than 0; or 0."""
        store = self.store
        self._begin()
        unseen = self.walk
        for at in range(bounds.size):
            if not store.value[store.scope[bounds.items[at]]]:
                self.visited[bounds.items[at]] = unseen
        for at in range(bounds.size):
            self.walk += 1
            bound = bounds.items[at]
            while self.visited[bound] == unseen and store.support[bound] > BY_HULL:
                self.visited[bound] = self.walk
                bound = store.target[store.support[bound] ^ 1] ^ 1
            if self.visited[bound] == self.walk and self._gains(bound):
                return bound
        return 0

    def precedence_loops(self) -> list[int]:
        """The arcs of each knot of minimums, all 0 or more, in which some are more than 0."""
        store = self.store
        self._begin()
        self.finished.clear()
        for point in range(4, store.bound_count, 2):
            self._descend(point, ALONG_PRECEDENCE, 0)
        forward = self.finished
        self.finished = Stack()
        found: list[int] = []
        # Kosaraju's second pass: the latest bounds are the same graph, reversed.
        while forward.size:
            self.finished.size = 0
            self._descend(forward.pop() + 1, ALONG_PRECEDENCE, 0)
            if not self.finished.size:
                continue
            if self.finished.size > 1 or self._meets_itself(self.finished.items[0]):
                found += self._knot()
        return found

    def _meets_itself(self, bound: int) -> bool:
        half = self.store.first[bound]
        while half and self.store.target[half] != bound:
            half = self.store.next[half]
        return half != 0

    def _knot(self) -> list[int]:
        store = self.store
        inside = {self.finished.items[at] for at in range(self.finished.size)}
        arcs = []
        for bound in inside:
            half = store.first[bound]
            while half:
                if self._follows(half, ALONG_PRECEDENCE) and store.target[half] in inside:
                    arcs.append(half & ~1)
                half = store.next[half]
        for arc in arcs:
            if store.weight[arc >> 1] > 0:
                return arcs
        return []

    def _gains(self, start: int) -> bool:
        total = 0
        bound = start
        while -HORIZON < total < 4 * HORIZON:
            half = self.store.support[bound]
            total += self.store.weight[half >> 1]
            bound = self.store.target[half ^ 1] ^ 1
            if bound == start:
                return total > 0
        return False

    def _begin(self) -> None:
        self.walk += 1
        if len(self.visited) < self.store.bound_count:
            self.visited = widened(self.visited, len(self.store.value))

    def _descend(self, root: int, along: int, mask: int) -> None:
        store = self.store
        if self.visited[root] == self.walk:
            return
        self.visited[root] = self.walk
        self.path.size = 0
        bound = root
        half = store.first[root]
        while True:
            if half:
                target = store.target[half]
                if (
                    self._follows(half, along)
                    and self.visited[target] != self.walk
                    and store.flags[target] & mask == mask
                ):
                    self.visited[target] = self.walk
                    self.path.push(half)
                    bound = target
                    half = store.first[target]
                else:
                    half = store.next[half]
                continue
            self.finished.push(bound)
            if not self.path.size:
                return
            half = self.path.pop()
            bound = store.target[half ^ 1] ^ 1
            half = store.next[half]

    def _follows(self, half: int, along: int) -> bool:
        kind = self.store.kind[half]
        if kind & INERT:
            return False
        weight = self.store.weight[half >> 1]
        if along == ALONG_TIGHT:
            value = self.store.value[self.store.target[half ^ 1] ^ 1]
            reached = self.store.value[self.store.target[half]]
            return value != UNBOUNDED and value + weight >= reached
        if along == ALONG_MINIMUMS:
            return kind & MINIMUM != 0 or weight > 0
        return kind & MINIMUM != 0 and weight >= 0
