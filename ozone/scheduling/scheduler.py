"""`Plan.schedule`: from a search to a checked schedule, a conflict, or no answer."""

from collections.abc import Callable
from copy import copy
from functools import partial
from typing import Any

from conflicts import Conflict, LimitReached, UsageError
from conflicts.wording import quoted
from ozone.activities.activity import Activity
from ozone.explain.diagnosis import Diagnosis, diagnose, diagnose_by_search
from ozone.explain.report import conflict_for
from ozone.extras import require
from ozone.network.constraints import Kind, constraint_of
from ozone.network.network import Network
from ozone.plans.collector import collector_paused
from ozone.plans.home import Home
from ozone.scheduling.objective import Objective
from ozone.scheduling.progress import ProgressLine
from ozone.scheduling.schedule import Schedule
from ozone.scheduling.search import Search
from ozone.search.limits import Limits

WARM_START = 0.2  # of the time limit, before the exact solver takes over
TIE_BREAK = 0.1  # of the time limit, kept for a priority rule


class Scheduler:
    def __init__(
        self,
        home: Home,
        limits: Limits,
        objective: Objective | None,
        priority: Callable[[Any], Any] | None,
        callback: Callable[[Schedule], object] | None,
    ) -> None:
        if not isinstance(objective, Objective | None):
            raise UsageError(f"the objective must be an Objective, not {quoted(objective)}")
        for name, function in (("priority", priority), ("callback", callback)):
            if function is not None and not callable(function):
                raise UsageError(f"{name} must be a function, not {quoted(function)}")
        self.home, self.limits, self.callback = home, limits, callback
        ranks = _ranks(home, priority) if priority else None
        objective = objective or Objective(makespan=1)
        self.network = network_from_now(home)
        self.search = Search(self.network, partial(_new_network, home), objective, limits, ranks)
        self.told: int | None = None
        self.checked: tuple[object, Schedule] | None = None  # the last one made, and from what

    def run(self, exact: bool, progress: bool) -> Schedule:
        search = self.search
        if exact:
            require("exact", "the exact solver")
            from ozone.scheduling.exact import check_expressible, close_gap

            check_expressible(search)
        with ProgressLine(progress) as line:
            try:
                if exact:
                    patience = self.limits.patience
                    self.limits.patience = min(1, WARM_START * patience)
                    search.run(partial(self._watch, line), min(WARM_START, 1 / self.limits.seconds))
                    self.limits.patience = patience
                    close_gap(search, partial(self._watch, line))
                else:
                    search.run(partial(self._watch, line), 1 - TIE_BREAK * bool(search.ranks))
                self._watch(line)
                if not self.limits.stopped:
                    search.break_ties()
            except KeyboardInterrupt:
                if not search.is_solved:
                    raise
        if search.is_solved:
            return self._schedule()
        if search.is_impossible:
            found = diagnose_by_search(self.network, search.suspects(), search.ordering.refuted)
            raise conflict_in(self.home, found)
        raise LimitReached(
            f"found neither a schedule nor a proof of none in {self.limits.elapsed:.1f} s"
        )

    def _watch(self, line: ProgressLine) -> None:
        search = self.search
        if search.is_solved:
            if search.board.is_solved:
                line.show(
                    self.limits.elapsed, search.sure_score + search.board.score, search.score_bound
                )
            if self.callback and not self.limits.stopped and search.board.score != self.told:
                self.told = search.board.score
                self.limits.stopped = bool(self.callback(self._schedule()))

    def _schedule(self) -> Schedule:
        search = self.search
        best = search.board.best
        if self.checked is None or self.checked[0] is not best:
            with collector_paused():
                self.checked = best, Schedule(self.home.plan, search.best(), search.objective)
        schedule = copy(self.checked[1])
        schedule.lower_bound, schedule.score_bound = search.makespan_bound, search.score_bound
        return schedule


def network_from_now(home: Home) -> Network:
    """Settled. The live bounds leave `now` out, since it would move them all at each repair."""
    network = _new_network(home) if home.now else home.settled()
    if home.now and not network.try_settle():
        raise conflict_in(home, diagnose(network, None))
    return network


def _new_network(home: Home) -> Network:
    network = home.new_network()
    for activity in list(network.interval) if home.now else ():
        if not (activity.children or activity in network.supply.held):
            network.post(constraint_of(Kind.NOW, activity))
    return network


def conflict_in(home: Home, diagnosis: Diagnosis) -> Conflict:
    apply = partial(home.editor.apply_fix, [])
    return conflict_for(diagnosis, apply, lambda culprit: culprit.kind is Kind.NOW)


def _ranks(home: Home, priority: Callable[[Any], Any]) -> dict[Activity, int]:
    """A node ranks with the first of the leaves under it."""
    contents = home.contents
    keys = {each: priority(each) for each in contents.walk() if each not in contents.children}
    try:
        leaves = sorted(keys, key=keys.__getitem__)
    except TypeError as error:
        raise UsageError(
            f"priority must give every leaf a key that can be sorted: {error}"
        ) from None
    ranks: dict[Activity, int] = {}
    for rank, leaf in enumerate(leaves):
        for node in (leaf, *leaf.ancestors()):
            ranks.setdefault(node, rank)
    return ranks
