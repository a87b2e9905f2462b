"""The kinds of conflict."""

from collections.abc import Iterable
from typing import Any

from conflicts.culprits import Culprit, Fix
from conflicts.errors import OzoneError


class Conflict(OzoneError):
    """Constraints that cannot all hold.

    `culprits` have no solution together, and without any one of them the rest have one, or fall
    short by less. `minimal` is false if a limit of work cut the search for idle culprits short.
    `shortfall` is by how much they miss, or None where no one number says it.
    """

    def __init__(
        self,
        message: str = "",
        culprits: Iterable[Culprit] = (),
        shortfall: int | None = None,
        fixes: Iterable[Fix] = (),
        minimal: bool = True,
    ) -> None:
        super().__init__(message)
        self.message = message
        self.culprits = list(culprits)
        self.shortfall = shortfall
        self.fixes = list(fixes)
        self.minimal = minimal

    def as_dict(self) -> dict[str, Any]:
        """The conflict as the command line prints it in JSON."""
        return {
            "kind": type(self).__name__,
            "message": self.message,
            "culprits": [{"kind": each.kind, "name": each.name} for each in self.culprits],
            "shortfall": self.shortfall,
            "fixes": [
                {"kind": fix.kind, "name": fix.name, "value": fix.value, "message": fix.message}
                for fix in self.fixes
            ],
            "minimal": self.minimal,
        }


class TimeConflict(Conflict):
    """There are no times that keep the culprits."""


class QualitativeConflict(TimeConflict):
    """Qualitative relations contradict each other, whatever the dates and durations."""


class RuleConflict(TimeConflict):
    """The facts and rules of a program contradict each other."""


class TBPConflict(TimeConflict):
    """A conflict among time bounds and resources: the time bound propagator's subject."""


class TimeBoundViolation(TBPConflict):
    """An earliest time would pass a latest time."""


class ResourceUnavailability(TBPConflict):
    """Resources have no room for some activity within its window."""


class SolutionStructureConflict(Conflict):
    """The shape of the plan is at fault, whatever its dates."""


class CyclicActivityGraph(SolutionStructureConflict):
    """Minimum lags and least durations form a loop. `cycle` names its activities in order."""

    cycle: tuple[str, ...] = ()


class DisconnectedSubgraphs(SolutionStructureConflict):
    """A notice, which may be ignored: `subgraphs` name parts that no relation joins."""

    subgraphs: tuple[tuple[str, ...], ...] = ()
