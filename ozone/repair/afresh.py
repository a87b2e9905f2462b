"""Any schedule at all for what is left of a plan, or the proof that there is none."""

from typing import Any

from ozone.repair.contest import Contest
from ozone.repair.region import Region
from ozone.repair.timing import Changes
from ozone.scheduling.objective import Objective
from ozone.scheduling.search import Search
from ozone.search.limits import Limits


class Afresh:
    """`changes` is None if none was found; `is_impossible` then tells whether that is proved."""

    def __init__(self, contest: Contest, limits: Limits, relaxed: bool) -> None:
        self.region = region = Region(contest.world, contest.timing, None, True, relaxed)
        self.changes: Changes | None = None
        self.suspects: list[Any] = []
        self.refuted: Any = None  # a cluster of qualitative relations
        network = region.network()
        self.is_impossible = not network.settle()
        if self.is_impossible:
            return
        search = Search(network, region.network, Objective(makespan=1), limits)
        search.run(lambda: None, share=0)
        if search.is_solved:
            self.changes = region.changes_to(search.best())
        elif search.is_impossible:
            self.is_impossible, self.suspects = True, search.suspects()
            self.refuted = search.ordering.refuted
