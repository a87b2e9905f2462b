"""The host's side of the TIU: closure, search and counting, by its commands alone."""

from collections import Counter
from collections.abc import Callable
from itertools import combinations, product
from math import isqrt

from conflicts import UsageError
from ozone.qualitative._closure import Closure
from ozone.qualitative.algebras import algebra_of
from ozone.qualitative.puzzle import WORK_PER_STEP, Literal, Puzzle, Steps, spans_for
from ozone.qualitative.tiu.chip import TIU, Command, Register
from relations.geometry import Span

WORK_PER_TRIANGLE = 5
TRIANGLES_PER_POLL = 200_000  # the same in every build, since a poll takes cycles on the bus


def address_of(one: int, other: int) -> int:
    return other * (other - 1) // 2 + one


def pair_at(address: int) -> tuple[int, int]:
    other = (1 + isqrt(8 * address + 1)) // 2
    return address - address_of(0, other), other


class Driver:
    """The chip knows only edges. The host applies the rules, and chooses how to branch."""

    def __init__(self, chip: TIU, puzzle: Puzzle) -> None:
        calculus = puzzle.calculus
        if len(calculus.relations) > chip.width:
            raise UsageError(f"{calculus.name} needs a TIU of width {len(calculus.relations)}")
        if puzzle.size > chip.intervals:
            raise UsageError(
                f"the net has {puzzle.size:,} intervals, and the TIU room for {chip.intervals:,}"
            )
        self.chip, self.send, self.puzzle, self.rules = chip, chip.send, puzzle, puzzle.rules
        self.algebra = algebra_of(calculus)
        self.blame: Counter[int] = Counter()  # how often an edge of each interval was emptied

    def label(self, one: int, other: int) -> int:
        return self.send(Command.READ_EDGE, address_of(one, other))

    def copy_to(self, engine: Closure) -> None:
        """The labels that a closure has left."""
        for pair in combinations(range(self.puzzle.size), 2):
            engine.narrow(*pair, self.label(*pair))
        engine.undo(engine.top)  # which only empties its queue

    def copied(self) -> Closure:
        self.copy_to(engine := self.puzzle.engine(Closure))
        return engine

    def close(self) -> Steps[bool]:
        """Load the puzzle and close it."""
        self._load_calculus()
        self.send(Command.FILL, address_of(0, self.puzzle.size), self.puzzle.calculus.universal)
        for claim in self.puzzle.claims:
            if not claim.literals:
                return False
            if len(claim.literals) == 1:
                self._narrow(*claim.literals[0])
        return (yield from self._sweep())

    def decide(self) -> Steps[list[Span] | None]:
        """For Allen's calculus, splitting on ORD-Horn labels."""
        if not (yield from self._branch(self._split, lambda: True)):
            return None
        labels = [(*pair, self.label(*pair)) for pair in self.puzzle.pairs()]
        return spans_for(self.puzzle.calculus, self.puzzle.size, labels)

    def scenarios(self, is_enough: Callable[[], bool]) -> Steps[bool]:
        """`is_enough` is called at each, while the edge memory holds it."""
        return self._branch(self._single, is_enough)

    def _load_calculus(self) -> None:
        calculus, width = self.puzzle.calculus, self.chip.width
        if self.chip.loaded != calculus:
            self.chip.loaded, size = None, len(calculus.relations)
            for first, second in product(range(width), repeat=2):
                label = calculus.table[first][second] if max(first, second) < size else 0
                self.send(Command.WRITE_TABLE, first * width + second, label)
            for relation, converse in enumerate(calculus.converses):
                self.send(Command.WRITE_CONVERSE, relation, 1 << converse)
            self.send(Command.ENLARGE)
            self.chip.loaded = calculus

    def _narrow(self, one: int, other: int, label: int) -> bool:
        """Whether that changed anything."""
        if (old := self.label(one, other)) & ~label:
            self.send(Command.WRITE_EDGE, address_of(one, other), old & label)
        return bool(old & ~label)

    def _sweep(self) -> Steps[bool]:
        is_changed = True
        while is_changed:
            self.send(Command.CLOSE)
            is_busy = True
            while is_busy:
                before = self.chip.triangles
                cycles = max(1, TRIANGLES_PER_POLL // self.chip.lanes)
                is_busy = bool(self.send(Command.WAIT, cycles))
                yield 5 + (self.chip.triangles - before) * WORK_PER_TRIANGLE // WORK_PER_STEP
            if self.send(Command.READ_REGISTER, Register.EMPTY):
                self.blame.update(pair_at(self.send(Command.READ_REGISTER, Register.EMPTY_EDGE)))
                return False
            is_changed = False
            for rule in self.rules:
                left = [each for each in rule.literals if self.label(*each[:2]) & each[2]]
                if not left:
                    return False
                is_changed |= len(left) == 1 and self._narrow(*left[0])
        return True

    def _branch(
        self, choose: Callable[[], Literal | None], is_enough: Callable[[], bool]
    ) -> Steps[bool]:
        """A part of a label, and on the way back the rest of it."""
        decisions: list[Literal] = []
        is_closed = yield from self.close()
        while True:
            if is_closed and (decision := choose()):
                decisions.append(decision)
                self.send(Command.SAVE)
                self._narrow(*decision)
            elif is_closed and is_enough():
                return True
            elif decisions:
                one, other, label = decisions.pop()
                self.send(Command.RESTORE)
                self._narrow(one, other, ~label)
            else:
                return False
            is_closed = yield from self._sweep()

    def _single(self) -> Literal | None:
        if not (found := self.send(Command.FIND)):
            return None
        label = self.send(Command.READ_EDGE, found - 1)
        return *pair_at(found - 1), label & -label

    def _split(self) -> Literal | None:
        """Of the claims that no ORD-Horn label keeps yet, the tightest among the most blamed."""
        algebra, unsettled = self.algebra, []
        hulls = memoryview(algebra.hulls)
        for claim in self.puzzle.claims:
            now = [(*each, self.label(*each[:2])) for each in claim.literals]
            if all(hulls[label] & ~given for _, _, given, label in now):
                unsettled += [each for each in now if each[2] & each[3]]
        if not unsettled:
            return None
        one, other, given, label = min(
            unsettled,
            key=lambda each: (
                algebra.weight(each[3]) / (2 + self.blame[each[0]] + self.blame[each[1]])
            ),
        )
        pieces = memoryview(algebra.tractable)[: algebra.tractable_count]
        inside = (piece for piece in pieces if not piece & ~given)
        return one, other, max(inside, key=lambda piece: algebra.weight(piece & label))
