"""The answer to `Plan.repair`."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import Any

from conflicts import UsageError
from conflicts.wording import counted, titled
from ozone.explain.sentences import with_date
from ozone.kernel.layout import EFT
from ozone.plans.editor import Edit
from ozone.repair.contest import Candidate
from ozone.repair.region import Region
from ozone.repair.timing import hull
from ozone.scheduling.schedule import Schedule


class Repair:
    """The events, and a checked way to live with them. The plan has neither until `apply`.

    `moves` say what moved, by how much and why. `relaxations` are the deadlines that gave way,
    and `paused` the running work that now has segments. `strategy` names what found it, and
    `optimal` says whether it is proved that no repair changes less.
    """

    def __init__(self, best: Candidate, optimal: bool, edits: list[Edit], version: int) -> None:
        world, timing = best.proposal.world, best.proposal.timing
        self.plan = world.home.plan
        self.moves, self.relaxations = best.moves, best.relaxations
        self.strategy, self.optimal = best.finder, optimal
        self.makespan = timing.makespan()
        recorded = (leaf for leaf in timing.changes if getattr(leaf, "progress", None))
        self.paused = {leaf: leaf.progress.segments for leaf in recorded if leaf.progress.segments}
        self._world, self._timing, self._edits = world, timing, edits
        self._editor = world.home.editor
        self._before, self._after = version, -1  # the plan's versions
        self._undo: Callable[[], None] | None = None

    def apply(self) -> None:
        """Make the events and the moves, as one transaction."""
        self._check_unchanged()
        self._undo = self._editor.undoably(self._make)

    def undo(self) -> None:
        """Take back `apply`, events and all. The plan must not have been edited since."""
        if self._undo is None:
            raise UsageError("this repair is not applied")
        self._undo()
        self._undo = None

    @contextmanager
    def preview(self) -> Iterator[None]:
        """Inside it, the plan is as it would be after `apply`."""
        self._check_unchanged()
        with self.plan.what_if():
            with self.plan.transaction():
                self._make()
            yield

    def schedule(self) -> Schedule:
        """The whole repaired schedule, checked once more from end to end."""
        with self._made():
            return self._schedule()

    def _made(self) -> AbstractContextManager[None]:
        return nullcontext() if self._editor.version == self._after else self.preview()

    def _schedule(self) -> Schedule:
        times: dict[Any, Any] = {}
        for node in reversed(self.plan.activities):
            span = hull(map(times.get, node.children)) if node.children else self._timing.span(node)
            if span:
                times[node] = span
        network = Region(self._world, self._timing, None, True, False).network()
        network.settle()
        ends = (network.kernel.value[network.interval[each] + EFT] for each in self.plan.top_level)
        bound = max(ends, default=0)
        return Schedule(self.plan, times, bound=bound)

    def _check_unchanged(self) -> None:
        if self._editor.version != self._before:
            raise UsageError("the plan has changed since this repair was found; repair it again")

    def _make(self) -> None:
        home = self._world.home
        self._editor.replay(self._edits)
        home.journal.assign(home, "now", self._world.now)
        home.note_relaxations(self.relaxations)
        self._after = self._editor.version

    def __str__(self) -> str:
        moves = counted(len(self.moves), "move") if self.moves else "no moves"
        lines = [f"With {moves}, the plan finishes at {with_date(self.makespan, self.plan.clock)}."]
        for leaf, segments in self.paused.items():
            spans = " and ".join(
                f"from {with_date(start, self.plan.clock)} to {with_date(finish, self.plan.clock)}"
                for start, finish in segments
            )
            lines.append(f"  {titled(leaf)} pauses, and runs {spans}")
        lines += [f"  {each}" for each in (*self.moves, *self.relaxations)]
        return "\n".join(lines)

    def _repr_svg_(self) -> str:
        from ozone.reports import report_of

        return report_of(self).svg()

    def __repr__(self) -> str:
        return f"<Repair with {counted(len(self.moves), 'move')}>"
