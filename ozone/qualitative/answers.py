"""What a net answers with."""

import json
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import combinations
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

import attrs

from conflicts import UnknownName
from conflicts.wording import quoted, suggestion
from relations.calculus import Calculus
from relations.geometry import Span


def number_of(interval: Any, numbers: Mapping[str, int], noun: str = "interval") -> int:
    """By name, or by the activity; a number is the name of its digits."""
    name = str(getattr(interval, "name", interval))
    if name not in numbers:
        raise UnknownName(f"the net has no {noun} {quoted(name)}{suggestion(name, numbers)}")
    return numbers[name]


@attrs.frozen(eq=False, repr=False)
class Scenario:
    """One relation for each pair of intervals.

    `times` are spans by name in which those hold, if there are known to be such. `worth` is the sum
    of the weights of its relations. From `Net.closest`, `broken` names the constraints that it
    breaks, and `loss` is the sum of their priorities.
    """

    calculus: Calculus
    _numbers: Mapping[str, int]
    _label: Callable[[int, int], int]
    times: dict[str, Span] | None
    worth: int = 0
    broken: Sequence[str] = ()
    loss: int = 0

    def relation(self, one: Any, other: Any) -> str:
        label = self._label(number_of(one, self._numbers), number_of(other, self._numbers))
        return self.calculus.names(label)[0]

    def __iter__(self) -> Iterator[tuple[str, str, str]]:
        return ((a, self.relation(a, b), b) for a, b in combinations(self._numbers, 2))

    def activities(self) -> list[dict[str, Any]]:
        """Its times, as the command line prints them."""
        spans = (self.times or {}).items()
        return [{"name": name, "start": start, "finish": finish} for name, (start, finish) in spans]

    def as_dict(self) -> dict[str, Any]:
        relations = [list(each) for each in self]
        return {"relations": relations, "activities": self.activities(), "worth": self.worth}

    def __str__(self) -> str:
        return ", ".join(" ".join(each) for each in self)

    def __repr__(self) -> str:
        return f"<Scenario of {len(self._numbers):,} intervals>"


def write_scenarios(scenarios: Iterable[Scenario], path: str | PathLike[str]) -> int:
    """As a JSON object on each line, all at once or not at all. Returns how many there were."""
    from ozone.files.text import write_text

    lines = [json.dumps(each.as_dict(), ensure_ascii=False) + "\n" for each in scenarios]
    write_text(Path(path), "".join(lines))
    return len(lines)


class Step(NamedTuple):
    """The search tried `decision` at that `depth`. The first step, at depth 0, is the closure.

    The outcome is "closed", "dead end" or "scenario".
    """

    depth: int
    decision: tuple[str, str, str] | None
    outcome: str
    scenario: Scenario | None = None

    def __str__(self) -> str:
        return f"{'  ' * self.depth}{' '.join(self.decision or ['closure'])}: {self.outcome}"


class Count(NamedTuple):
    """The scenarios of the qualitative relations alone (L), and those of them with times (N)."""

    qualitative: int
    quantitative: int


class Statistics(NamedTuple):
    """`edges` are the pairs whose closed label is not universal, and `connectivity` is how many an
    interval has on average. `space` is the logarithm, to base 2, of the product of the sizes of the
    labels in each cluster. `seconds` is the time of all closures and searches so far.
    """

    nodes: int
    constraints: int
    edges: int
    clusters: int
    largest_cluster: int
    connectivity: float
    space: float
    seconds: float
