"""Answering goals and checks: the choice of rules, deeper and deeper runs, and conflicts."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import cache, partial
from typing import Any

from conflicts import Conflict, LimitReached
from ozone.datalog.answers import Answer, Answers, Found, Violation, distinct, public, shown_in
from ozone.datalog.claims import Claim
from ozone.datalog.contradiction import conflict_of
from ozone.datalog.demand import Demand
from ozone.datalog.evaluation import Derivation, Evaluation
from ozone.datalog.logic import Logic
from ozone.datalog.proofs import Proof, Prover, Step
from ozone.datalog.rules import Rule
from ozone.datalog.strata import Dependencies
from ozone.datalog.syntax import Fact, Pin
from ozone.datalog.timeline import Contradiction, Timeline
from ozone.datalog.values import Moment, Stretch, in_order
from ozone.explain.diagnosis import diagnose, diagnose_by_search
from ozone.explain.report import conflict_for
from ozone.plans.home import Home
from ozone.search.budget import Budget


class Reasoner:
    """With a `home`, each run is a trial on its network, and `activities` are tokens."""

    def __init__(
        self,
        logic: Logic,
        budget: Budget,
        simple: bool,
        depth: int,
        home: Home | None = None,
        activities: dict[str, Any] | None = None,
    ) -> None:
        self.logic, self.budget, self.simple, self.depth = logic, budget, simple, depth
        self.home, self.activities = home, activities or {}
        self.host: Callable[[], Home] | None = (lambda: home) if home else None
        self.withholds: Callable[[Claim, Any], bool] = lambda *_: False

    def query(self, by_demand: bool) -> Answers:
        goal: Any = self.logic.goal

        def rules(eager: bool) -> list[Rule]:
            return (
                Demand(self.logic.dependencies, [goal], eager).rules
                if by_demand
                else self.logic.rules
            )

        def read(evaluation: Evaluation) -> Answers:
            return self._answers(evaluation, goal, Answer)

        answers = self._deepen(rules(False), read, patience=0.7 if by_demand else 1)
        if not (answers or answers.complete) and by_demand:
            answers = self._deepen(rules(True), read)
            answers.complete = False
        if not (answers or answers.complete):
            raise LimitReached(f"found neither an answer nor a proof of none {self._limits()}")
        answers.complete |= answers == [{}]
        return answers

    def check(self) -> Answers:
        if self.home:
            self.withholds = partial(
                self._is_about_the_plan,
                {each.token for each in self.logic.facts if type(each) is Pin},
            )

        def read(evaluation: Evaluation) -> Answers:
            found = [self._answers(evaluation, each, Violation) for each in self.logic.checks]
            found.append(self._unkept(evaluation))
            violations = Answers(
                sorted((each for part in found for each in part), key=lambda each: each.line)
            )
            violations.complete = all(each.complete for each in found)
            return violations

        violations = self._deepen(self.logic.rules, read)
        if not (violations or violations.complete):
            raise LimitReached(f"found neither a violation nor a proof of none {self._limits()}")
        return violations

    def _limits(self) -> str:
        return (
            "by path consistency alone"
            if self.simple
            else f"within the time limit and a depth of {self.depth:,}"
        )

    def _is_about_the_plan(self, dated: set[Any], claim: Claim, origin: Any) -> bool:
        """The other claims say what the program's own tokens are."""
        if type(origin) is Pin:
            return origin.token in self.activities
        tokens = (each.token for each in claim.times if isinstance(each, Moment))
        return all(
            each in self.activities or each in dated or type(each) is Stretch for each in tokens
        )

    def _deepen(
        self, rules: list[Rule], read: Callable[[Evaluation], Answers], patience: float = 1
    ) -> Answers:
        """If time runs out, a shallower run's answers stand."""
        dependencies, budget = Dependencies(rules, self.logic.sorts), self.budget.share(patience)
        runs: list[Answers] = []
        for depth in sorted({max(1, self.depth // 100), max(1, self.depth // 10), self.depth}):
            try:
                with self.running(dependencies, depth, budget) as evaluation:
                    evaluation.timeline.check()
                    runs.append(read(evaluation))
            except LimitReached:
                if not runs:
                    raise
                runs[-1].complete = False
                break
            if evaluation.is_crowded or not evaluation.is_shallow:
                break
        sizes = [0, *map(len, runs)]
        if len(runs) > 1 and not runs[-1].complete and sizes[-3] < sizes[-2] < sizes[-1]:
            raise LimitReached(
                f"the answers seem to have no end: there are {sizes[-1]:,} {self._limits()}"
            )
        return runs[-1]

    def _trial(self) -> AbstractContextManager[None]:
        return self.home.editor.network.trial() if self.home else nullcontext()

    def _evaluation(self, dependencies: Dependencies, depth: int, budget: Budget) -> Evaluation:
        return Evaluation(
            dependencies,
            Timeline(budget, self.simple, self.host, self.activities),
            depth,
            self.withholds,
        )

    @contextmanager
    def running(
        self, dependencies: Dependencies, depth: int, budget: Budget, lenient: bool = False
    ) -> Iterator[Evaluation]:
        """If `lenient`, a run that contradicts the plan only stops there."""
        evaluation = self._evaluation(dependencies, depth, budget)
        with self._trial():
            try:
                try:
                    evaluation.run(self.logic.facts, self.logic.axioms)
                except Contradiction as contradiction:
                    if not (lenient and contradiction.on_network):
                        raise
                yield evaluation
                return
            except Contradiction as contradiction:
                if self.home and contradiction.on_network:
                    raise self._conflict_with_plan(self.home, evaluation) from None
        statements = [
            *self.logic.facts,
            *{each.clause: 0 for each in (*self.logic.rules, *self.logic.axioms)},
        ]
        raise conflict_of(evaluation, statements, partial(self._failure, depth))

    def _failure(self, depth: int, statements: Sequence[Any]) -> Evaluation | None:
        logic, chosen = self.logic, set(statements)
        rules, axioms = (
            [each for each in some if each.clause in chosen] for some in (logic.rules, logic.axioms)
        )
        evaluation = self._evaluation(Dependencies(rules, logic.sorts), depth, self.budget)
        with self._trial():
            try:
                evaluation.run(
                    [each for each in statements if isinstance(each, Fact | Pin)], axioms
                )
                evaluation.timeline.check()
            except Contradiction:
                return evaluation
        return None

    def _conflict_with_plan(self, home: Home, evaluation: Evaluation) -> Conflict:
        network, first = home.editor.network, evaluation.timeline.scratch.first_serial
        diagnosis = diagnose_by_search(network) if network.try_settle() else diagnose(network, None)
        return conflict_for(
            diagnosis,
            partial(home.editor.apply_fix, []),
            lambda each: each.subject._serial >= first,
        )

    def _answers(self, evaluation: Evaluation, rule: Rule, cls: type[Answer]) -> Answers:
        doubts = evaluation.timeline.doubts
        derivations = evaluation.solve(rule)
        is_complete = evaluation.is_sure(rule.body) and doubts == evaluation.timeline.doubts
        answers = self._presented(evaluation, distinct(derivations, evaluation.tokens), cls)
        answers.complete = is_complete
        return answers

    def _unkept(self, evaluation: Evaluation) -> Answers:
        timeline, violations = evaluation.timeline, Answers()
        for claim, origin in evaluation.withheld:
            doubts = timeline.doubts
            if timeline.entails(claim):
                continue
            if doubts != timeline.doubts:
                violations.complete = False
                continue
            shown = shown_in(origin) if isinstance(origin, Derivation) else []
            values = {each.name: public(origin.value(each)) for each in shown}
            steps = Prover(evaluation).proof(str(claim), "", origin).steps
            steps += (Step(str(claim), "the plan does not ensure it"),)
            violations.append(_violation(Violation(values, partial(Proof, steps)), origin.source))
        violations.complete &= not evaluation.cut
        return violations

    def _presented(self, evaluation: Evaluation, found: list[Found], cls: type[Answer]) -> Answers:
        prover, answers = cache(partial(Prover, evaluation)), Answers()
        names = [each.name for each in shown_in(found[0].derivations[0])] if found else []
        rows = [([*map(public, each.values)], each.derivations) for each in found]
        for values, derivations in sorted(rows, key=lambda each: [*map(in_order, each[0])]):
            named = dict(zip(names, values, strict=True))
            if not answers or named != answers[-1]._values:
                answer = cls(named, partial(_proof, prover, named, derivations))
                answers.append(
                    _violation(answer, derivations[0].source) if cls is Violation else answer
                )
                if self.home:
                    answer.proof  # noqa: B018 (now, while the trial lasts)
        return answers


def _violation(violation: Any, source: Any) -> Any:
    violation.line, violation.rule = source.place.line, source.text
    return violation


def _proof(
    prover: Callable[[], Prover], values: dict[str, Any], derivations: list[Derivation]
) -> Proof:
    clause = derivations[0].source
    reason = (
        f"breaks the check at line {clause.place.line}"
        if clause.only_checks
        else "answers the goal"
    )
    return prover().proof(str(Answer(values, Proof)), reason, *derivations)  # type: ignore[arg-type]
