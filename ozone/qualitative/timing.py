"""A walk over scenarios, followed on the plan's propagator, which cuts off those with no times."""

from collections.abc import Sequence
from typing import Any

from ozone.network.disjunctions import arcs_for
from ozone.network.network import Network
from ozone.qualitative.puzzle import Literal
from relations.calculus import Calculus
from relations.disjunction import Way


class Timing:
    """It leaves arcs on the network, so use it inside a trial."""

    def __init__(self, network: Network, members: Sequence[Any], calculus: Calculus) -> None:
        self.network, self.members, self.calculus = network, members, calculus
        self.marks: list[tuple[int, int, int]] = []
        self.arcs: dict[Literal, list[tuple[int, ...]]] = {}

    def __call__(self, level: int, settled: list[Literal]) -> bool:
        kernel, marks = self.network.kernel, self.marks
        if level < len(marks):
            kernel.undo(*marks[level])
            del marks[level:]
        marks.append(kernel.mark())
        for literal in settled:
            for arc in self.arcs.get(literal) or self._arcs(literal):
                kernel.add_arc(*arc)
        return self.network.run()

    def _arcs(self, literal: Literal) -> list[tuple[int, ...]]:
        one, other, label = literal
        case = self.calculus.timed().hull(self.calculus.atoms(label))
        arcs = arcs_for(self.network, Way(self.members[one], self.members[other], case))
        return self.arcs.setdefault(literal, [(*arc, 0, 0, 0) for arc in arcs])
