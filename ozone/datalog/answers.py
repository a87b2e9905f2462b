"""What a goal or a check gives back."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from ozone.datalog import syntax
from ozone.datalog.evaluation import Derivation
from ozone.datalog.proofs import Proof
from ozone.datalog.rules import Rule, shared_in
from ozone.datalog.syntax import Variable
from ozone.datalog.tokens import Tokens
from ozone.datalog.values import Moment, Stretch, Term, Value, in_order, spelt


class Answer(Mapping[str, str | int]):
    """Each variable's value: a number, or text such as `mary`, `next(k0)` or `[1980, 1986]`."""

    def __init__(self, values: dict[str, str | int], prove: Callable[[], Proof]) -> None:
        self._values, self._prove = values, prove

    @cached_property
    def proof(self) -> Proof:
        return self._prove()

    def __getitem__(self, variable: str) -> str | int:
        return self._values[variable]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __repr__(self) -> str:
        return repr(self._values)

    def __str__(self) -> str:
        return ", ".join(f"{name} = {value}" for name, value in self.items()) or "yes"


class Violation(Answer):
    """The values for which the `rule` at `line` is not sure to be kept."""

    line: int
    rule: str

    def __str__(self) -> str:
        return f"line {self.line} fails" + (f" for {super().__str__()}" if self else "")

    def __repr__(self) -> str:
        return f"<{self}>"


class Answers(list[Any]):
    """Distinct, and sorted. Unless `complete`, a limit was reached, and there may be more.

    `notes` point out names that look misspelt.
    """

    complete = True
    notes: Sequence[str] = ()


class Found(NamedTuple):
    values: tuple[Value, ...]
    derivations: list[Derivation]


def shown_in(derivation: Derivation) -> list[Variable]:
    bound, clause = derivation.firing.pipeline.terms.slots, derivation.source
    order = [*syntax.variables(*clause.body, *clause.heads)]
    return sorted((each for each in bound if each.is_shown), key=order.index)


def distinct(derivations: Sequence[Derivation], tokens: Tokens) -> list[Found]:
    """Of one body. A fused token comes once for each longest stretch."""
    if not derivations:
        return []
    firing, shown = derivations[0].firing, shown_in(derivations[0])
    slots = [firing.pipeline.terms.slots[each] for each in shown]
    timed = [at for at, each in enumerate(shown) if tokens.sorts.is_token(each)]
    found: dict[tuple[Value, ...], Found] = {}
    for each in derivations:
        values = [each.row[slot] for slot in slots]
        for at in timed:
            values[at] = settled(values[at], tokens)
        found.setdefault(key := tuple(values), Found(key, [each]))
    answers = list(found.values())
    for at, variable in enumerate(shown):
        if variable in shared_in(firing.rule.body):
            answers = _longest(answers, at, tokens, _is_free(variable, firing.rule))
    return answers


def settled(value: Value, tokens: Tokens) -> Value:
    """With a number for each moment that has only one."""
    if type(value) is Stretch:
        begins, ends = ([_number(each, tokens) for each in times] for times in value)
        return tokens.stretch(begins, ends)
    return _number(value, tokens) if type(value) is Moment else value


def public(value: Value) -> str | int:
    return value if type(value) in (str, int) else spelt(value)


def _number(time: Any, tokens: Tokens) -> Any:
    timeline = tokens.timeline
    if isinstance(time := timeline.fixed(time), int):
        return time
    most = timeline.extreme(time, 1)
    return most if most == timeline.extreme(time, -1) else time


def _is_free(variable: Variable, rule: Rule) -> bool:
    """Whether only atoms speak of it, so that it holds of a union as of its parts."""
    others = (
        each for each in rule.clause.body + rule.clause.heads if type(each) is not syntax.Atom
    )
    return variable not in syntax.variables(*others)


def _longest(answers: list[Found], at: int, tokens: Tokens, may_join: bool) -> list[Found]:
    if all(type(each.values[at]) in (str, Term) for each in answers):
        return answers
    groups: dict[tuple[Value, ...], list[Found]] = {}
    for each in answers:
        groups.setdefault(each.values[:at] + each.values[at + 1 :], []).append(each)
    return [
        each
        for group in groups.values()
        for near in _neighbours(group, at, tokens)
        for each in _merged(near, at, tokens, may_join)
    ]


def _neighbours(group: list[Found], at: int, tokens: Tokens) -> Iterator[list[Found]]:
    """In runs, so that no token meets one of another run."""
    run: list[Found] = []
    reach = 0
    for (first, last), _, each in sorted(
        (tokens.hull(each.values[at]), in_order(each.values[at]), each) for each in group
    ):
        if run and first > reach:
            yield run
            run = []
        reach = max(reach, last) if run else last
        run.append(each)
    yield run


def _merged(run: list[Found], at: int, tokens: Tokens, may_join: bool) -> list[Found]:
    """A named token stays, unless it is joined to a stretch that reaches beyond it."""
    named = [each for each in run if type(each.values[at]) in (str, Term)]
    loose = [
        each
        for each in run
        if each not in named
        and not any(tokens.includes(own.values[at], each.values[at]) for own in named)
    ]
    kept: list[Found] = []
    for each in (*loose, *named):
        is_named = type(each.values[at]) in (str, Term)
        for other in [other for other in kept if type(other.values[at]) not in (str, Term)]:
            if is_named and not (may_join and tokens.is_interval(each.values[at])):
                break
            if (union := _union(other.values[at], each.values[at], tokens, may_join)) is not None:
                kept.remove(other)
                parts = [part for part in (other, each) if part.values[at] == union][:1] or [
                    other,
                    each,
                ]
                each = Found(
                    (*each.values[:at], union, *each.values[at + 1 :]),
                    [proof for part in parts for proof in part.derivations],
                )
        kept.append(each)
    return kept


def _union(one: Value, other: Value, tokens: Tokens, may_join: bool) -> Value | None:
    for outer, inner in ((one, other), (other, one)):
        if tokens.includes(outer, inner):
            return outer
    if may_join and tokens.is_interval(one) and tokens.is_interval(other):
        for early, late in ((one, other), (other, one)):
            (begins, _), (_, ends) = tokens.ends(early), tokens.ends(late)
            union = Stretch(begins, ends)
            if (
                tokens.fuse(one, other) is not None
                and tokens.includes(union, early)
                and tokens.includes(union, late)
            ):
                return union
    return None
