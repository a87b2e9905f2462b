"""Goal-directed resolution with tabling, as rules that derive the subgoals (magic sets).

A fact of a *demand* predicate is a tabled call, and the facts that it lets through are its answers.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import attrs

from ozone.datalog import syntax
from ozone.datalog.rules import COVER, Lookup, Part, Rule, Same, bound_by
from ozone.datalog.strata import TIMES, Dependencies, denials_in, made_by
from ozone.datalog.syntax import Apply, Atom, Comparison, Variable, Within, fresh, variables


class Demand:
    """`rules` answer the goals as all of the program would.

    They pass down only values that are parts of the goals and facts, and no tokens, since another
    token at the same time may serve. So they end if the program does. With `eager` they pass
    everything and match tokens by name, which may find a deep proof, but can miss one.
    """

    def __init__(
        self, dependencies: Dependencies, goals: Sequence[Rule], eager: bool = False
    ) -> None:
        self.sorts, self.eager = dependencies.sorts, eager
        self._defining: dict[str, list[tuple[Rule, Atom]]] = defaultdict(list)
        needed = dependencies.behind(
            each for goal in goals for each in goal.body
        ) | dependencies.closure([TIMES])
        relevant = [each for each in dependencies.rules if made_by(each) & needed]
        denials = [each for rule in (*relevant, *goals) for each in denials_in(rule)]
        self._whole = dependencies.behind(denials) | (
            set() if eager else dependencies.closure([TIMES])
        )
        self.rules: list[Rule] = []
        for rule in relevant:
            lazy = [
                each for each in rule.heads if type(each) is Atom and each.name not in self._whole
            ]
            if heads := tuple(each for each in rule.heads if each not in lazy):
                self.rules.append(attrs.evolve(rule, heads=heads))
            for atom in lazy:
                self._defining[atom.name].append((rule, atom))
        self._calls: list[tuple[str, tuple[int, ...]]] = []
        for goal in goals:
            self._call_from(goal, [], set())
        for name, columns in self._calls:
            for rule, atom in self._defining[name]:
                self._guard(rule, atom, columns)

    def _guard(self, rule: Rule, head: Atom, columns: tuple[int, ...]) -> None:
        asked = tuple(fresh(head.place) for _ in columns)
        ties = [Same(each, head.args[at]) for each, at in zip(asked, columns, strict=True)]
        guard = [Lookup(_demand(head.name, columns), asked), *ties]
        body = [
            each
            if not self.eager or type(each) is not Lookup or each.role == COVER
            else Lookup(each.name, each.args)
            for each in rule.body
        ]
        guarded = Rule(
            (head,),
            (*guard, *(each for each in body if not self.eager or type(each) is not Part)),
            rule.clause,
        )
        self.rules.append(guarded)
        self._call_from(attrs.evolve(guarded, body=guarded.body[1:]), guard[:1], set(asked))

    def _call_from(self, rule: Rule, before: list[Any], bound: set[Variable]) -> None:
        """Each atom is called with what the guard and the atoms before it have bound."""
        todo = [each for each in rule.body if type(each) in (Lookup, Same, Comparison, Within)]
        while lookups := [each for each in todo if type(each) is Lookup]:
            before = [*before, *self._ready(todo, bound)]
            lookup = max(lookups, key=lambda each: len(self._columns(each, bound)))
            todo.remove(lookup)
            if self._defining.get(lookup.name):
                columns = self._columns(lookup, bound)
                call = Atom(
                    _demand(lookup.name, columns),
                    tuple(lookup.args[at] for at in columns),
                    rule.clause.place,
                )
                self.rules.append(Rule((call,), tuple(before), rule.clause))
                if (lookup.name, columns) not in self._calls:
                    self._calls.append((lookup.name, columns))
            args = [
                each if self._passes(lookup, at) else fresh(rule.clause.place)
                for at, each in enumerate(lookup.args)
            ]
            before.append(Lookup(lookup.name, tuple(args)))
            bound |= variables(*args).keys()

    def _ready(self, todo: list[Any], bound: set[Variable]) -> Iterator[Any]:
        size = -1
        while size != (size := len(todo)):
            for each in [each for each in todo if type(each) is not Lookup]:
                if (gained := self._gained(each, bound)) is not None:
                    todo.remove(each)
                    bound |= gained
                    yield each

    def _gained(self, literal: Any, bound: set[Variable]) -> set[Variable] | None:
        """The variables that it binds, or None if it cannot run yet."""
        terms = [literal.term] if type(literal) is Same else [literal]
        nodes = list(syntax.walk(*terms))
        missing = variables(*terms).keys() - bound
        if type(literal) is not Same:
            return None if missing or any(map(self.sorts.is_token, nodes)) else set()
        if not self.eager and not all(
            type(each) in (Variable, Apply) or syntax.is_value(each) for each in nodes
        ):
            return None
        if literal.variable in bound:
            return missing if missing <= bound_by(literal.term, bound) else None
        return (
            {literal.variable}
            if not missing and (self.eager or type(literal.term) is not Apply)
            else None
        )

    def _passes(self, lookup: Lookup, at: int) -> bool:
        return self.eager or not self.sorts.is_token((lookup.name, at))

    def _columns(self, lookup: Lookup, bound: set[Variable]) -> tuple[int, ...]:
        known = (
            at for at, each in enumerate(lookup.args) if type(each) is not Variable or each in bound
        )
        return tuple(at for at in known if self._passes(lookup, at))


def _demand(name: str, columns: Iterable[int]) -> str:
    return f"${name}{list(columns)}"
