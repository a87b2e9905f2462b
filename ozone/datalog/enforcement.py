"""A program that is attached to a plan, and keeps the relations that it derives in step."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from operator import call
from pathlib import PurePath
from typing import Any

from conflicts import LimitReached, UsageError
from conflicts.wording import listed, quoted
from ozone.activities.activity import Connective
from ozone.activities.task import Task
from ozone.datalog.assertions import Assertions
from ozone.datalog.claims import Claim, Difference, Placement
from ozone.datalog.elements import ZERO, as_plain, relation_for, unique
from ozone.datalog.evaluation import Evaluation
from ozone.datalog.logic import Logic
from ozone.datalog.program import DEPTH, Program
from ozone.datalog.proofs import Proof, Prover
from ozone.datalog.reasoner import Reasoner
from ozone.datalog.rules import Lookup
from ozone.datalog.strata import TIMES, denials_in, made_by
from ozone.datalog.syntax import Place
from ozone.datalog.values import END, Moment, Time, spelt
from ozone.network.constraints import Kind
from ozone.plans import edits
from ozone.plans.home import Home
from ozone.search.limits import Limits
from relations import Relation
from relations.temporal import Excuse

Maker = Callable[..., object]  # makes an edit: an action, and its arguments


class Enforcement:
    """What `Plan.enforce` returns."""

    def __init__(self, home: Home, program: Program, simple: bool) -> None:
        self.program, self.simple = program, simple
        self._home = home
        self._posted: dict[Claim, Relation] = {}
        self._excuses: dict[str, Excuse] = {}  # from a file, for relations that are yet to come
        self._is_stale = True
        self._reads_times = False  # whether any edit may change what it derives

    @property
    def relations(self) -> list[Relation]:
        """Those that it has put in the plan."""
        self._home.settled()
        return sorted(self._posted.values(), key=lambda each: each._serial)

    def why(self, relation: Relation) -> Proof:
        """How the rules give one of its relations."""
        if relation not in self.relations:
            raise UsageError(f"{quoted(relation)} does not come from {self.program.name}")
        with self._run() as (evaluation, claims):
            claim = next(claim for claim, own in self._posted.items() if own is relation)
            return Prover(evaluation).proof(str(claim), "", claims[claim])

    def withdraw(self) -> None:
        """Take the rules off the plan, with their relations."""
        self._home.editor.run(self._withdraw)

    def _withdraw(self) -> None:
        home = self._home
        if self not in home.enforcements:
            raise UsageError(f"{self.program.name} is not enforced")
        home.journal.assign(
            home, "enforcements", [each for each in home.enforcements if each is not self]
        )
        self._settle_on({}, call)

    def _refresh(self, make: Maker) -> None:
        if self._is_stale or self._reads_times:
            with self._run() as (evaluation, claims):
                reads_times = evaluation.timeline.is_on_network
            self._settle_on(claims, make)
            for name, value in (
                ("_is_stale", False),
                ("_reads_times", reads_times),
                ("_excuses", {}),
            ):
                self._home.journal.assign(self, name, value)

    @contextmanager
    def _run(self) -> Iterator[tuple[Evaluation, dict[Claim, Any]]]:
        home, program = self._home, self.program
        said = Assertions(
            (
                each
                for each in home.contents.walk()
                if each is not home.zero and not _is_passed_over(each)
            ),
            program._predicates,
        )
        logic = (
            Logic(program._statements, None, said.facts, said.offered)
            if said.facts
            else program._alone
        )
        budget = Limits().budget()
        reasoner = Reasoner(logic, budget, self.simple, DEPTH, home, said.activities)
        reasoner.host = self._without_schedule
        excused = self._excused()
        reasoner.withholds = lambda claim, _: bool(excused) and str(claim) in excused
        with reasoner.running(logic.dependencies, DEPTH, budget, lenient=True) as evaluation:
            if evaluation.is_shallow:
                raise LimitReached(f"{program.name} does not end within a depth of {DEPTH:,}")
            evaluation.timeline.read_pins()
            claims: dict[Claim, Any] = {}
            for claim, origin in (*evaluation.timeline.claims, *evaluation.withheld):
                for each in _on_activities(claim, origin, evaluation):
                    claims.setdefault(each, origin)
            _check_alternatives(claims, logic, said, evaluation, home)
            yield evaluation, claims

    def _excused(self) -> dict[str, Excuse]:
        return self._excuses | {
            str(claim): each.excuse for claim, each in self._posted.items() if each.excuse
        }

    def _without_schedule(self) -> Home:
        """A premise must not rest on times that a repair may move, or on its own conclusion."""
        home, network = self._home, self._home.editor.network
        for activity in [*network.chains[Kind.SCHEDULED]]:
            network.retract(Kind.SCHEDULED, activity)
        for enforcement in home.enforcements[home.enforcements.index(self) :]:
            for relation in enforcement._posted.values():
                network.retract(Kind.RELATION, relation)
        return home

    def _settle_on(self, claims: dict[Claim, Any], make: Maker) -> None:
        home = self._home

        def activity_of(token: Any) -> Any:
            if token == 0 and home.zero is None:
                name = unique(ZERO, home.contents.activities)
                make(
                    self._admit,
                    Task(name, duration=0, deadline=0, scheduled=(0, 0), pinned=True, elapsed=True),
                    None,
                )
            return home.zero if token == 0 else home.contents.activities[token]

        for claim, relation in [*self._posted.items()]:
            tokens = {each.token for each in claim.times if isinstance(each, Moment)}
            if (
                claim not in claims
                or relation._home is None
                or tokens != {each.name for each in relation.ends if each is not home.zero}
            ):
                make(self._drop, relation, claim)
        for claim, origin in claims.items():
            if claim not in self._posted:
                relation = relation_for(claim, activity_of)
                ends = listed(
                    [each.name for each in dict.fromkeys(relation.ends) if each is not home.zero]
                )
                name = f"{origin.title} of {PurePath(self.program.name).name}, for {ends}"
                relation.update(
                    name=unique(name, home.contents.named_relations),
                    excuse=self._excuses.get(str(claim)),
                )
                make(self._admit, relation, claim)
        if home.zero is not None and not home.zero.relations:
            make(self._drop, home.zero, None)

    def _admit(self, element: Any, claim: Claim | None) -> None:
        home = self._home
        edits.add(home, element, None)
        home.journal.put(home.derived, element, self)
        if claim is None:
            home.journal.assign(home, "zero", element)
        else:
            home.journal.put(self._posted, claim, element)

    def _drop(self, element: Any, claim: Claim | None) -> None:
        home = self._home
        home.journal.drop(home.derived, element)
        if element._home is home:
            edits.remove(home, element)
        if claim is None:
            home.journal.assign(home, "zero", None)
        else:
            home.journal.drop(self._posted, claim)

    def __repr__(self) -> str:
        return f"<Enforcement of {self.program.name!r}>"


def _on_activities(claim: Claim, origin: Any, evaluation: Evaluation) -> Iterator[Claim]:
    """The same, in claims that join activities to each other or to time 0."""
    timeline = evaluation.timeline

    def is_activity(time: Time) -> bool:
        return isinstance(time, Moment) and time.token in timeline.activities

    if isinstance(claim, Placement) and all(map(is_activity, claim.times)):
        point = claim.times[0]
        if isinstance(point, Moment) and not (point.offset or point.side == END):
            yield claim
            return
    for each in as_plain(claim):
        times = [time if is_activity(time) else timeline.pinned(time) for time in each.times]
        for time in times:
            if isinstance(time, Moment) and not is_activity(time):
                token = quoted(spelt(time.token))
                raise _refusal(origin, f"{token} is no activity of the plan, and has no date")
        if not any(map(is_activity, times)):
            continue
        if not isinstance(each, Difference):
            raise _refusal(origin, "a choice of relations must join two activities")
        yield Difference(times[0], times[1], each.ranges)


def _refusal(origin: Any, cause: str) -> UsageError:
    place: Place = origin.source.place
    return place.error(f"this cannot be enforced: {cause}")


def _choices_above(activity: Any) -> Iterator[Any]:
    """The alternatives that it is in, and that have rivals."""
    for node in (activity, *activity.ancestors()):
        if (
            node.parent
            and node.parent.connective is Connective.OR
            and len(node.parent.children) > 1
        ):
            yield node


def _is_passed_over(activity: Any) -> bool:
    return any(
        getattr(each.parent, "chosen", None) not in (None, each)
        for each in _choices_above(activity)
    )


def _check_alternatives(
    claims: dict[Claim, Any], logic: Logic, said: Assertions, evaluation: Evaluation, home: Home
) -> None:
    """A relation binds when its ends take place, so its premises must then hold."""
    if not home.contents.parent:
        return
    ways = {
        token: {
            each
            for each in _choices_above(activity)
            if getattr(each.parent, "chosen", None) is None
        }
        for token, activity in said.activities.items()
    }
    doubtful = {each.name: each.args[-1] for each in said.facts if ways[each.args[-1]]}
    if not doubtful:
        return
    cause = "this cannot be enforced until the plan chooses for or against the alternative {}"
    prover = Prover(evaluation)
    for claim, origin in claims.items():
        implied = set().union(
            *(ways[each.token] for each in claim.times if isinstance(each, Moment))
        )
        for fact in (each for each in prover.sources([origin]) if not each.place.line):
            if not ways[fact.args[-1]] <= implied:
                raise origin.source.place.error(cause.format(quoted(fact.args[-1])))
    relevant = logic.dependencies.closure([TIMES])
    for denial in (
        each for rule in logic.rules if made_by(rule) & relevant for each in denials_in(rule)
    ):
        own = (
            each
            for each in denial.body
            if type(each) is Lookup and each.name in said.offered and each.args[-1] in denial.needs
        )
        rest = {*denial.body} - {*own}
        for name in sorted(
            doubtful.keys()
            & logic.dependencies.closure(each.name for each in rest if type(each) is Lookup)
        ):
            raise denial.written.place.error(cause.format(quoted(doubtful[name])))
