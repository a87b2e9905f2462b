"""An anytime search on one network, by the engines and, where they cannot, on the propagator."""

from collections.abc import Callable, Mapping
from functools import partial
from itertools import islice

from ozone.activities.activity import Activity
from ozone.engines._arrays import column, zeros
from ozone.engines._evolution import Evolution
from ozone.engines.board import Board
from ozone.engines.bounds import least_makespan
from ozone.engines.encoding import fits_solver, new_solver
from ozone.engines.layout import FAR
from ozone.engines.methods import Method, drive, evolve
from ozone.engines.portfolio import in_turns, portfolio, run
from ozone.network.network import Network
from ozone.scheduling.construction import attempts
from ozone.scheduling.objective import Objective, add_objective
from ozone.search.cuts import Cuts
from ozone.search.decision import Times
from ozone.search.limits import Limits
from ozone.search.ordering import Ordering
from ozone.search.translation import Translation

SLOW_PATH_AFTER = 100  # steps of the engines that found nothing
TIE_BREAK_STEPS = 40


class Search:
    """`ranks` order the activities by a user's priority rule."""

    def __init__(
        self,
        network: Network,
        new_network: Callable[[], Network],
        objective: Objective,
        limits: Limits,
        ranks: Mapping[Activity, int] | None = None,
    ) -> None:
        self.objective, self.limits, self.ranks = objective, limits, ranks
        self.ordering = Ordering(network, "auto", limits.seed)
        self._attempts = partial(attempts, new_network, limits, ranks, self.ordering.post)
        self.attempts = self._attempts()
        self.translation = Translation(network)
        self.sure_score = add_objective(objective, self.translation)
        self.cuts = Cuts(self.translation)
        self.constructed: Times | None = None
        self.refuted = False
        if self.cuts.limits:
            self._construct()
        # Hooks may hold work back beyond any date in the problem.
        last = max(span[1] for span in self.constructed.values()) if self.constructed else 0
        if self.constructed and objective.makespan:
            last = max(last, objective.score(self.constructed) // objective.makespan + 1)
        problem = self.translation.problem
        self.fits_engines = self.translation.close(last)
        is_sure = self.translation.is_horizon_sure and not self.cuts.limits
        provable = FAR if is_sure else objective.makespan * problem.horizon
        self.board = Board(problem, self.cuts if self.cuts.limits else None, provable)
        if self.fits_engines:
            self._bound_makespan()

    def _bound_makespan(self) -> None:
        problem, tables = self.board.problem, self.board.tables
        problem.low[problem.makespan] = tables.low[problem.makespan] = least_makespan(tables)
        self.board.prove(problem.score(problem.low))

    @property
    def is_solved(self) -> bool:
        return self.constructed is not None or self.board.is_solved

    @property
    def is_impossible(self) -> bool:
        return self.refuted or (self.fits_engines and self.board.bound == FAR)

    @property
    def score_bound(self) -> int:
        return self.sure_score + self.board.bound

    @property
    def makespan_bound(self) -> int:
        if self.objective == Objective(makespan=1):
            return self.score_bound
        return self.board.problem.low[self.board.problem.makespan]

    def suspects(self) -> list[Activity]:
        """Where to begin looking for the culprits, if it is impossible."""
        return self.translation.activities_at(self.board.suspects)

    def best(self) -> Times:
        if self.board.is_solved or self.constructed is None:
            return self.translation.times_of(self.board.best[0])
        return self.constructed

    def run(self, watch: Callable[[], None], share: float = 1) -> None:
        """`share` is that of the time limit."""
        board, limits = self.board, self.limits
        if not self.fits_engines:
            methods = [in_turns([(self._order(), 1), (self._slow_path(0), 1)])]
        else:
            if self.constructed is not None:
                board.offer(self.translation.values_of(self.constructed))
            elif self.ranks and not board.vet:
                self._follow_rule(self.ranks)
            elif not board.vet:
                next(evolve(board, limits.seed))  # a first schedule, before any other preparation
            watch()
            if (
                limits.stopped
                or board.is_closed
                or (self.is_solved and limits.are_reached(0, True, share))
            ):
                return
            methods = portfolio(board, limits.workers, limits.seed)
            slow = self._slow_path(
                SLOW_PATH_AFTER if board.provable == FAR else 0 if board.vet else 5
            )
            methods[0] = in_turns([(self._order(), 8), (methods[0], 1), (slow, 1)])

        def is_done(steps: int) -> bool:
            is_closed = self.refuted or (self.fits_engines and board.is_closed)
            return is_closed or limits.are_reached(steps, self.is_solved, share)

        run(methods, is_done, watch)

    def _construct(self) -> None:
        found = next(self.attempts, StopIteration)
        if found is StopIteration:
            self.refuted = True
        elif isinstance(found, dict):
            self.constructed = found

    def _order(self) -> Method:
        """A scenario of the qualitative relations to build on, or the proof that there is none."""
        for _ in self.ordering.steps():
            if self.is_solved:
                return
            yield
        self.refuted = self.refuted or self.ordering.refuted is not None
        if self.ordering.ways and not (self.is_solved or self.refuted):
            self.attempts = self._attempts()
            self._construct_and_offer()

    def _construct_and_offer(self) -> None:
        self._construct()
        if self.constructed is not None and self.fits_engines:
            self.board.offer(self.translation.values_of(self.constructed))

    def _slow_path(self, wait: int) -> Method:
        """An attempt takes far longer than an engine's step, so ever more of those go between."""
        while not (self.is_solved or self.refuted):
            for _ in range(wait):
                yield
                if self.is_solved:
                    return
            self._construct_and_offer()
            wait = 2 * wait + 1 if self.fits_engines else 0
            yield

    def _starts_by_rank(self, ranks: Mapping[Activity, int]) -> list[int]:
        ranked = sorted(self.translation.activities, key=ranks.__getitem__)
        translation = self.translation
        leaves = (each for each in ranked if each not in translation.children)
        return [*dict.fromkeys(translation.start(each)[0] for each in leaves)]

    def _follow_rule(self, ranks: Mapping[Activity, int]) -> None:
        keys = zeros(len(self.board.problem.low))
        for place, variable in enumerate(self._starts_by_rank(ranks)):
            keys[variable] = place
        engine = Evolution(self.board.tables, 0)
        engine.construct(keys)
        if engine.score < FAR:
            self.board.offer(engine.values)

    def break_ties(self) -> None:
        """Of the schedules that score as well, seek the one that the priority rule prefers."""
        board, problem = self.board, self.board.problem
        if not (self.ranks and board.is_solved and fits_solver(problem, True)):
            return
        solver = new_solver(problem, 0, board.score)
        solver.take_in_turn(column(self._starts_by_rank(self.ranks)))
        preferred = Board(problem, board.vet)
        for _ in islice(drive(solver, preferred), TIE_BREAK_STEPS):
            if preferred.is_solved:
                board.best = preferred.best
                return
