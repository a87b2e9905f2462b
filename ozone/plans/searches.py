"""What a plan answers by a search, which may take long. None of it changes the plan."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

from conflicts import UsageError
from ozone.activities.activity import Activity
from ozone.plans.collector import collector_paused
from ozone.plans.questions import Questions
from relations import Before, Point, Relation
from relations.dated import When
from relations.values import flag

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from ozone.disjunctive.questions import Inquiry, Verdict
    from ozone.qualitative import TIU
    from ozone.repair import Event, Repair, Strategy, Weights
    from ozone.risk import Risk
    from ozone.scheduling.objective import Objective
    from ozone.scheduling.schedule import Schedule
    from relations.ranges import Ranges


class Searches(Questions):
    """The searches are imported on first use, to keep `import ozone` quick."""

    def schedule(
        self,
        time_limit: float | None = None,
        *,
        objective: "Objective | None" = None,
        priority: Callable[[Any], Any] | None = None,
        exact: bool = False,
        seed: int = 0,
        workers: int | None = None,
        iterations: int | None = None,
        callback: "Callable[[Schedule], object] | None" = None,
        progress: bool = False,
        executor: "Executor | None" = None,
    ) -> "Schedule":
        """The best times found that keep every constraint. The plan is unchanged until `apply`.

        It searches for a second unless given a limit, on every core. Ctrl-C returns the best so
        far. Raises a `Conflict` on a proof that there are no such times, and `LimitReached` if
        it has neither times nor a proof.

        - `priority`: a sort key for leaves; among equally good schedules, the least go first.
        - `exact`: hand over to CP-SAT, by default for up to a minute.
        - `iterations`: steps for each worker. With one worker, the result is repeatable.
        - `callback`: gets each better schedule, and stops the search by returning true.
        - `progress`: keep a line on standard error up to date.
        - `executor`: run `workers` searches there, with seeds from `seed` on, and take the best.
        """
        from ozone.scheduling.scheduler import Scheduler
        from ozone.search.limits import EXACT_SECONDS, Limits

        if flag(exact, "exact") and time_limit is None:
            time_limit = EXACT_SECONDS
        limits = Limits(time_limit, iterations, workers, seed)
        self._network()
        if executor is not None:
            from ozone.scheduling.spreading import schedule_on

            if callback:
                raise UsageError("searches on an executor cannot call back")
            terms = {
                "time_limit": time_limit,
                "objective": objective,
                "priority": priority,
                "exact": exact,
                "iterations": iterations,
            }
            return schedule_on(executor, self._home.plan, limits.workers, limits.seed, terms)
        with collector_paused():
            scheduler = Scheduler(self._home, limits, objective, priority, callback)
        return scheduler.run(exact, progress)

    def risk(
        self,
        runs: int = 1000,
        *,
        seed: int = 0,
        spread: tuple[float, float] | None = None,
        policy: str = "shift",
        workers: int | None = None,
        executor: "Executor | None" = None,
    ) -> "Risk":
        """Sample durations and breakdowns, and play each run out. The plan is unchanged.

        A seed gives the same figures on any `executor`, or number of local `workers`.

        - `spread`: two factors, which give each fixed duration a least and a most.
        - `policy`: "shift" moves work right in its order, and "repair" moves as little as it can.
        """
        from ozone.risk.assessing import assess
        from ozone.search.limits import Limits

        self._network()
        return assess(
            self._home.plan, runs, Limits(workers=workers, seed=seed), policy, spread, executor
        )

    def solve(
        self, time_limit: float | None = None, *, method: "str | TIU" = "auto", seed: int = 0
    ) -> "Schedule":
        """The first times found that keep every constraint, by default within 30 s.

        It raises as `schedule` does. `method` settles the qualitative relations: "search", "tsat",
        "tiu" or a `TIU`; "auto" for the first two in turns; or "closure" for no search at all.
        The name of a propagator, such as "lpc", settles ranges by plain backtracking with that.
        """
        from ozone.scheduling.solving import solve
        from ozone.search.limits import Limits

        limits = Limits(time_limit, seed=seed)
        self._network()
        return solve(self._home, limits, method)

    def can(self, relation: Relation, time_limit: float | None = None) -> "Verdict":
        """Whether some solution in which its ends take place keeps a relation.

        This and the next three search as `solve` does, and raise as it does.
        """
        return self._inquiry(time_limit).can(relation)

    def must(self, relation: Relation, time_limit: float | None = None) -> "Verdict":
        """Whether every solution in which its ends take place keeps it."""
        return self._inquiry(time_limit).must(relation)

    def when(
        self,
        activity: Activity | str,
        point: Point = Point.START,
        *,
        given: Mapping[Any, When] | None = None,
        until: When | None = None,
        time_limit: float | None = None,
    ) -> "Ranges":
        """Just the times that the point has in some solution, up to `until`.

        `given` fixes the starts of some activities; for a finish, its key is `(activity, point)`.
        """
        inquiry = self._inquiry(time_limit)
        return inquiry.when(inquiry.end(activity, point), {} if given is None else given, until)

    def minimal(
        self,
        *activities: Activity | str,
        kind: type[Relation] = Before,
        time_limit: float | None = None,
    ) -> "dict[tuple[str, str], Ranges]":
        """From each of these to each later one, just the lags of that kind that some solution has.

        By default they are the activities that choices of ranges touch.
        """
        return self._inquiry(time_limit).minimal(activities, kind)

    def _inquiry(self, time_limit: float | None) -> "Inquiry":
        from ozone.disjunctive.questions import Inquiry

        self._network()
        return Inquiry(self._home, time_limit)

    def repair(
        self,
        events: "Event | Iterable[Event]" = (),
        now: When | None = None,
        time_limit: float | None = None,
        *,
        schedule: Mapping[Any, Any] | None = None,
        strategies: "Iterable[Strategy] | None" = None,
        weights: "Weights | None" = None,
        seed: int = 0,
        workers: int | None = None,
        iterations: int | None = None,
    ) -> "Repair":
        """A schedule that suits the events and changes little. The plan is unchanged until `apply`.

        It starts from the scheduled times, or from `schedule`. A leaf that started before `now`
        keeps its start, and no other starts before it; `now` is by default the last repair's.
        Raises a `Conflict` on a proof that there is no repair. The limits are as for `schedule`.
        See `ozone.repair` for events, strategies and weights.
        """
        from ozone.repair import STRATEGIES
        from ozone.repair.repairer import Repairer
        from ozone.search.limits import Limits

        self._network()
        now = self._home.now if now is None else self._home.as_now(now)
        chosen = STRATEGIES if strategies is None else tuple(strategies)
        limits = partial(Limits, time_limit, iterations, workers, seed)
        repairer = Repairer(self._home, now, schedule, chosen, weights, limits)
        with collector_paused():
            return repairer.run(list(events) if isinstance(events, Iterable) else [events])
