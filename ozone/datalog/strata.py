"""What each predicate depends on, and the order in which negation lets the rules run."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from ozone.datalog import syntax
from ozone.datalog.rules import COVER, SHARE, UNIVERSES, Lookup, Part, Rule, Same, Unless
from ozone.datalog.sorts import POINT, Sorts
from ozone.datalog.syntax import Apply, Atom, Label, Side, Span, Sum, Within

TIMES = "$times"  # stands for all the constraints, as if they were one predicate


def made_by(rule: Rule) -> set[str]:
    return {each.name if type(each) is Atom else TIMES for each in rule.heads}


def read_by(body: Iterable[Any], sorts: Sorts) -> set[str]:
    body, names = list(body), set()
    shared = [each.args[each.at] for each in body if type(each) is Lookup and each.role == SHARE]
    if len(set(shared)) < len(shared) or any(sorts.kinds.get(each) == POINT for each in shared):
        names.add(TIMES)
    for each in body:
        if type(each) is Lookup:
            names.add(TIMES if each.name in UNIVERSES.values() else each.name)
        elif type(each) is Unless:
            names |= read_by(each.body, sorts)
        if _is_timed(each, sorts):
            names.add(TIMES)
    return names


def _is_timed(literal: Any, sorts: Sorts) -> bool:
    if type(literal) is Same:
        return Side in map(type, syntax.walk(literal.term))
    if type(literal) is Within:
        return any(map(sorts.is_token, syntax.walk(literal)))
    return type(literal) in (Label, Part) or (type(literal) is Lookup and literal.role == COVER)


def denials_in(rule: Rule) -> Iterator[Unless]:
    return (each for each in rule.body if type(each) is Unless)


class Dependencies:
    def __init__(self, rules: Sequence[Rule], sorts: Sorts) -> None:
        self.rules, self.sorts = rules, sorts
        self.reads = {rule: read_by(rule.body, sorts) for rule in rules}
        self._needs: dict[str, set[str]] = defaultdict(set)
        for rule in rules:
            for name in made_by(rule):
                self._needs[name] |= self.reads[rule]

    def closure(self, names: Iterable[str]) -> set[str]:
        """These, and all that they depend on."""
        todo = list(found := set(names))
        for name in todo:
            todo += (new := self._needs[name] - found)
            found |= new
        return found

    def behind(self, body: Iterable[Any]) -> set[str]:
        return self.closure(read_by(body, self.sorts))

    def may_be_endless(self, rule: Rule) -> bool:
        """Whether it makes new values, which can come back to it."""
        computed = [each.term for each in rule.body if type(each) is Same]
        terms = syntax.walk(
            *computed, *(arg for each in rule.heads if type(each) is Atom for arg in each.args)
        )
        tokens = (each.token for each in syntax.walk(*rule.heads) if type(each) is Side)
        lookups = {each.name for each in rule.body if type(each) is Lookup}
        makes_tokens = Apply in map(type, tokens) and not lookups.isdisjoint(UNIVERSES.values())
        if not (makes_tokens or {*map(type, terms)} & {Apply, Sum, Span}):
            return False
        return not made_by(rule).isdisjoint(self.closure(self.reads[rule]))

    def strata(self) -> list[list[Rule]]:
        """What a rule negates is complete in an earlier stratum."""
        denied = {rule: read_by(denials_in(rule), self.sorts) for rule in self.rules}
        for rule in (each for each in self.rules if denied[each]):
            for denial in denials_in(rule):
                if circle := made_by(rule) & self.behind(denial.body):
                    raise denial.written.place.error(_circular(circle))
        levels: dict[str, int] = defaultdict(int)

        def level(rule: Rule) -> int:
            return max(
                (levels[name] + (name in denied[rule]) for name in self.reads[rule]), default=0
            )

        is_rising = any(denied.values())
        while is_rising:
            low = [
                (name, level(rule))
                for rule in self.rules
                for name in made_by(rule)
                if levels[name] < level(rule)
            ]
            levels.update(sorted(low))
            is_rising = bool(low)
        strata: dict[int, list[Rule]] = defaultdict(list)
        for rule in self.rules:
            strata[level(rule)].append(rule)
        return [strata[at] for at in sorted(strata)]


def _circular(names: set[str]) -> str:
    if names != {TIMES}:
        return f"{min(names - {TIMES})} would depend on its own negation"
    return (
        "this rule limits times, and what it negates depends on them; "
        "if the negated atom is about its own token alone, declare its predicate #exact"
    )
