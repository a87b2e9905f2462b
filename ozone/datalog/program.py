"""A program of temporal rules, as users see it."""

from os import PathLike
from pathlib import Path
from typing import Any, Self

from conflicts import UsageError
from conflicts.wording import listed, quoted
from ozone.datalog.answers import Answers
from ozone.datalog.assertions import Assertions
from ozone.datalog.doubts import doubts_about
from ozone.datalog.logic import Logic, predicates_in
from ozone.datalog.parser import parse_goal, parse_program
from ozone.datalog.reasoner import Reasoner
from ozone.files.text import read_text
from ozone.plans.collector import collector_paused
from ozone.plans.plan import Plan
from ozone.search.limits import Limits
from relations.values import flag, natural
from relations.values import text as checked_text

METHODS = ("resolution", "bottom-up")
DEPTH = 5000


class Program:
    """Facts and rules, read from text. `name` stands for it in errors and in relations' names."""

    def __init__(self, text: str, name: str = "the rules") -> None:
        if not isinstance(text, str):
            raise UsageError(f"a program is text, not {quoted(text)}; Program.load reads a file")
        self._text, self._name = text, checked_text(name, "the name")
        with collector_paused():
            self._statements = parse_program(text, name)
            self._alone = Logic(self._statements)
        self._predicates = predicates_in(self._statements)

    @classmethod
    def load(cls, path: str | PathLike[str]) -> Self:
        return cls(read_text(Path(path)), str(path))

    @property
    def text(self) -> str:
        return self._text

    @property
    def name(self) -> str:
        return self._name

    def query(
        self,
        goal: str,
        plan: Plan | None = None,
        *,
        method: str = "resolution",
        simple: bool = False,
        depth: int = DEPTH,
        time_limit: float | None = None,
    ) -> Answers:
        """Each `Answer` to a goal, which is the body of a rule. A `plan` is read, and not changed.

        Raises a `Conflict` if the constraints have no solution, and `LimitReached` if it has
        neither an answer nor a proof of none, or if the answers seem to have no end.

        - `method`: "resolution" derives only what the goal needs, and "bottom-up" everything.
        - `simple`: judge constraints by path consistency, with no search.
        - `depth`: how often in a row rules may make new tokens or numbers from their own.
        - `time_limit`: in seconds; by default 30.
        """
        if method not in METHODS:
            raise UsageError(
                f"the method is {listed([*map(repr, METHODS)], 'or')}, not {quoted(method)}"
            )
        with collector_paused():
            asked = parse_goal(checked_text(goal, "the goal"))
            reasoner, notes = self._reasoner(asked, plan, simple, depth, time_limit)
            found = reasoner.query(method == "resolution")
        found.notes = notes
        return found

    def check(
        self,
        plan: Plan | None = None,
        *,
        simple: bool = False,
        depth: int = DEPTH,
        time_limit: float | None = None,
    ) -> Answers:
        """Each `Violation` of a check. With a plan, of a constraint on its activities too.

        A constraint counts as kept only if the plan, with its scheduled times, entails it.
        """
        with collector_paused():
            reasoner, notes = self._reasoner(None, plan, simple, depth, time_limit)
            found = reasoner.check()
        found.notes = notes
        return found

    def _reasoner(
        self, goal: Any, plan: Plan | None, simple: bool, depth: int, time_limit: float | None
    ) -> tuple[Reasoner, list[str]]:
        if not natural(depth, "the depth"):
            raise UsageError("the depth must be at least 1")
        options = Limits(time_limit).budget(), flag(simple, "simple"), depth
        if plan is None:
            logic = Logic(self._statements, goal) if goal else self._alone
            return Reasoner(logic, *options), doubts_about(self._statements, goal, None)
        if not isinstance(plan, Plan):
            raise UsageError(f"{quoted(plan)} is no plan")
        network = plan._network()
        said = Assertions(
            filter(network.is_possible, plan), self._predicates | predicates_in([goal])
        )
        logic = Logic(self._statements, goal, said.facts, said.offered)
        notes = doubts_about(self._statements, goal, said)
        return Reasoner(logic, *options, plan._home, said.activities), notes

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._text, self._name)

    def __deepcopy__(self, _: object) -> Self:
        return self

    def __repr__(self) -> str:
        return f"<Program {self._name!r}>"
