"""A puzzle in clusters: closing each, and putting their answers together."""

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property, reduce
from itertools import pairwise
from typing import Any

from ozone.network.journal import Unrecorded
from ozone.qualitative._closure import Closure
from ozone.qualitative.algebras import algebra_of
from ozone.qualitative.forest import Block, Forest
from ozone.qualitative.methods import Spans, decide
from ozone.qualitative.puzzle import Literal, Puzzle, Steps, closes, finish, numbered, spans_for
from ozone.qualitative.tiu.chip import TIU
from ozone.qualitative.tiu.driver import Driver
from ozone.search.budget import Budget
from relations.calculus import Calculus
from relations.geometry import Span


def through(calculus: Calculus, labels: Iterable[int]) -> int:
    """The composition along a path of references."""
    return reduce(algebra_of(calculus).compose, list(labels) or [1 << calculus.identity])


class Clustering:
    def __init__(self, puzzle: Puzzle) -> None:
        self.puzzle = puzzle
        self.forest = Forest(Unrecorded(), Block)
        self.is_refuted = False  # by a claim that nothing can keep
        self.refuted: tuple[dict[int, int], Puzzle] = {}, puzzle  # the part that does not close
        last = Block(None, None)  # in a dense net, most claims fall into one block
        for at, claim in enumerate(puzzle.claims):
            literals = claim.literals
            if (
                len(literals) == 1
                and literals[0][0] in last.members
                and literals[0][1] in last.members
            ):
                last.links[at] = None
            elif literals:
                ends = {end: None for each in literals for end in each[:2]}
                last = self.forest.link(list(ends), at)
            else:
                self.is_refuted, self.refuted = True, ({}, Puzzle(puzzle.calculus, 0, [claim]))
        self.engines: dict[Block, Closure] = {}

    @cached_property
    def parts(self) -> dict[Block, tuple[dict[int, int], Puzzle]]:
        """Each cluster with its own numbers."""
        return {block: self.part([block]) for block in self.forest.blocks}

    def all_parts(self) -> list[tuple[dict[int, int], Puzzle]]:
        return [self.refuted] if self.is_refuted else list(self.parts.values())

    def part(self, blocks: list[Block]) -> tuple[dict[int, int], Puzzle]:
        numbers = numbered(member for block in blocks for member in block.members)
        if len(numbers) == self.puzzle.size and len(blocks) == 1 and not self.is_refuted:
            return numbers, self.puzzle
        places = sorted(at for block in blocks for at in block.links)
        return numbers, self.puzzle.among(numbers, map(self.puzzle.claims.__getitem__, places))

    def close(self, budget: Budget, chip: TIU | None, whole_labels: bool) -> bool:
        for block, (_, part) in self.parts.items():
            engine = self.engines[block] = part.engine(Closure, whole_labels)
            if chip is None:
                is_closed = part.state(engine) and closes(engine, budget)
            elif is_closed := finish((driver := Driver(chip, part)).close(), budget):
                driver.copy_to(engine)
            if not is_closed:
                self.refuted = self.parts[block]
                return False
        return not self.is_refuted

    def label(self, one: int, other: int) -> int:
        """After `close`."""
        path = self.forest.path(one, other)
        if path is None:
            return self.puzzle.calculus.universal
        labels = (
            self.engines[block].label(self.parts[block][0][a], self.parts[block][0][b])
            for a, block, b in path
        )
        return through(self.puzzle.calculus, labels)

    def labels(self) -> Iterator[int]:
        """Of each pair in a cluster."""
        for engine in self.engines.values():
            labels, size = memoryview(engine.labels), engine.size
            for one in range(size):
                yield from labels[one * size + one + 1 : (one + 1) * size]

    def decide(self, method: Any, seed: int) -> Steps[Spans]:
        """For Allen's calculus."""
        if self.is_refuted:
            return None
        orders = []
        for numbers, part in self.parts.values():
            if (spans := (yield from decide(part, method, seed))) is None:
                return None
            orders.append(dict(zip(numbers, spans, strict=True)))
        calculus = self.puzzle.calculus
        return spans_for(calculus, self.puzzle.size, _keeping(orders, calculus.between))


def _keeping(orders: list[dict[int, Span]], between: Callable[..., int]) -> Iterator[Literal]:
    """Enough relations to keep the order of the end points in each cluster."""
    for spans in orders:
        points = sorted((time, each) for each, span in spans.items() for time in span)
        for (_, one), (_, other) in pairwise(points):
            yield one, other, 1 << between(spans[one], spans[other])
