"""A program, a goal and a plan's facts together: checked, and ready to run."""

from collections.abc import Collection, Sequence
from typing import Any

from conflicts.wording import quoted, suggestion
from ozone.datalog import syntax
from ozone.datalog.rules import Preparer, Rule
from ozone.datalog.sorts import Sorts
from ozone.datalog.strata import Dependencies
from ozone.datalog.syntax import Atom, Clause, Directive, Fact, Pin, Statement, variables


class Logic:
    """`given` are a plan's facts, and `offered` the names of all that it could give."""

    def __init__(
        self,
        statements: Sequence[Statement],
        goal: Clause | None = None,
        given: Sequence[Fact] = (),
        offered: Collection[str] = (),
    ) -> None:
        clauses = [each for each in statements if type(each) is Clause]
        attributes = {each.name for each in given}
        self.sorts = sorts = Sorts([*given, *statements, goal], attributes)
        self.facts: list[Any] = [
            *given,
            *(each for each in statements if type(each) in (Fact, Pin)),
        ]
        directives = [each for each in statements if type(each) is Directive]
        if goal:
            known = {*offered, *predicates_in(statements)}
            for each in (*directives, *syntax.walk(*goal.body)):
                if type(each) in (Directive, Atom) and each.name not in known:
                    hint = suggestion(each.name, known)
                    raise each.place.error(f"there is no predicate {quoted(each.name)}{hint}")
        preparer = Preparer(sorts, _homogeneous(sorts, clauses, directives, attributes))
        self.rules: list[Rule] = []
        self.axioms: list[Rule] = []
        self.checks: list[Rule] = []
        for clause in clauses:
            if clause.only_checks:
                self.checks.append(preparer.rule(clause))
            elif (
                not clause.body and variables(*clause.heads) and Atom not in map(type, clause.heads)
            ):
                self.axioms += preparer.axioms(clause)
            else:
                self.rules.append(preparer.rule(clause))
        self.goal = goal and preparer.rule(goal)
        self.dependencies = Dependencies(self.rules, sorts)
        self.dependencies.strata()


def predicates_in(statements: Sequence[Any]) -> set[str]:
    names = {each.name for each in statements if type(each) is Fact}
    clauses = (each for each in statements if type(each) is Clause)
    nodes = syntax.walk(*(literal for each in clauses for literal in (*each.heads, *each.body)))
    return names | {each.name for each in nodes if type(each) is Atom}


def _homogeneous(
    sorts: Sorts, clauses: list[Clause], directives: list[Directive], attributes: set[str]
) -> dict[str, int]:
    """What a rule says of a token that an exact predicate names is about that token alone, too."""
    words: dict[str, str] = {}
    for each in directives:
        if words.setdefault(each.name, each.word) != each.word:
            raise each.place.error(f"{each.name} cannot be both exact and a fluent")
    fluents = {name for name, word in words.items() if word == "fluent"}
    exact, size = (attributes | words.keys()) - fluents, -1
    while size != (size := len(exact)):
        for clause in (each for each in clauses if not each.only_checks):
            named = variables(
                *(each for each in clause.body if type(each) is Atom and each.name in exact)
            )
            heads = (
                each for each in clause.heads if type(each) is Atom and each.name not in fluents
            )
            exact |= {
                each.name
                for each in heads
                if any(arg in named and sorts.is_token(arg) for arg in each.args)
            }
    positions = {name: sorts.token_positions(name) for name in sorts.arity.keys() - exact}
    return {
        name: at[-1] for name, at in positions.items() if len(at) == 1 or (at and name in fluents)
    }
