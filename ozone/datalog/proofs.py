"""Proofs that a person can read: numbered steps, each from earlier ones."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any, NamedTuple

import attrs

from conflicts import LimitReached
from conflicts.wording import listed
from ozone.datalog import syntax
from ozone.datalog.claims import Claim
from ozone.datalog.evaluation import Derivation, Evaluation
from ozone.datalog.rules import COVER, MATCH, Lookup, Unless
from ozone.datalog.support import Support
from ozone.datalog.syntax import Label, Within
from ozone.datalog.values import Term, Value, spelt
from ozone.explain.chains import abridged

LONGEST = 200  # letters of a statement


@attrs.frozen
class Step:
    """`uses` are the numbers of earlier steps, from 1. `line` is that of its fact or rule."""

    statement: str
    reason: str
    uses: tuple[int, ...] = ()
    line: int | None = None

    def __str__(self) -> str:
        uses = f", from {listed([*map(str, self.uses)], most=20)}" if self.uses else ""
        return f"{self.statement}: {self.reason}{uses}"


@attrs.frozen
class Proof:
    """The last step is the conclusion. `str` leaves out the middle of a very long one."""

    steps: tuple[Step, ...]

    def __str__(self) -> str:
        def line(at: int) -> str:
            return f"{at + 1}. {self.steps[at]}"

        count = len(self.steps)
        return "\n".join(map(line, range(count)) if count <= 200 else abridged(count, line))


class Node(NamedTuple):
    """A step before it has a number. `source` is the statement that it rests on."""

    words: Callable[[], str]
    reason: str
    premises: list[Any]
    source: Any = None


class Prover:
    """A premise is the name of one of the methods below, and its arguments."""

    def __init__(self, evaluation: Evaluation) -> None:
        self.evaluation, self.timeline = evaluation, evaluation.timeline

    @cached_property
    def support(self) -> Support:
        return Support(self.timeline)

    def proof(self, conclusion: str, reason: str, *origins: Any) -> Proof:
        numbers: dict[Any, int] = {}
        steps = []
        last, *more = (self._from(lambda: conclusion, each, reason) for each in origins)
        last.premises.extend(premise for each in more for premise in each.premises)
        for key, node in self._in_order(last):
            numbers[key] = len(numbers) + 1
            uses = tuple(sorted({numbers[each] for each in node.premises if each in numbers}))
            words = node.words()
            words = (
                words
                if len(words) <= LONGEST
                else f"{words[: LONGEST // 2]} ... {words[-LONGEST // 4 :]}"
            )
            steps.append(
                Step(words, node.reason, uses, (node.source and node.source.place.line) or None)
            )
        return Proof(tuple(steps))

    def sources(self, origins: Sequence[Any]) -> list[Any]:
        """The statements on which these rest."""
        nodes = (node for each in origins for _, node in self._in_order(self._from(str, each)))
        return list({node.source: None for node in nodes if node.source})

    def _in_order(self, last: Node) -> Iterator[tuple[Any, Node]]:
        path, seen = [(None, last, iter(last.premises))], set()
        while path:
            key, node, premises = path[-1]
            if (premise := next((each for each in premises if each not in seen), None)) is None:
                path.pop()
                yield key, node
            else:
                seen.add(premise)
                below = getattr(self, premise[0])(*premise[1:])
                path.append((premise, below, iter(below.premises)))

    def _from(self, words: Callable[[], str], origin: Any, reason: str = "") -> Node:
        is_derived = isinstance(origin, Derivation)
        source = origin.source if is_derived else origin
        if not source.place.line:
            reason = "given by the plan"
        elif not reason:
            is_rule = is_derived and origin.firing.rule.body
            reason = f"{'by the rule' if is_rule else 'stated'} at line {source.place.line}"
        return Node(
            words,
            reason,
            [*self._premises(origin)] if is_derived else [],
            source if source.place.file != "the goal" else None,
        )

    def _premises(self, derivation: Derivation) -> Iterator[Any]:
        pipeline, row, known = derivation.firing.pipeline, derivation.row, derivation.known
        terms = pipeline.terms
        for each in pipeline.body:
            if type(each) is Lookup and not each.name.startswith("$"):
                fact = row[pipeline.places[each] :][: len(each.args)]
                if each.role == MATCH:
                    yield "fact", each.name, fact
                    continue
                chain = fact[each.at] if each.role == COVER else (fact[each.at],)
                fact = _with(fact, each.at, token := terms.value(each.args[each.at])(row))
                yield (
                    ("fact", each.name, fact)
                    if chain == (token,)
                    else ("part", each.name, fact, each.at, chain, known)
                )
            elif type(each) in (Within, Label):
                claim = terms.claim(each)(row)
                if all(isinstance(time, int) for time in claim.times):
                    yield (
                        "worked",
                        _written(each.written or each, row, terms.slots),
                        "by arithmetic",
                    )
                    continue
                reasons = self._reasons([claim], known)
                is_stated = len(reasons) == 1 and self.timeline.claims[reasons[0][1]][0] == claim
                yield reasons[0] if is_stated else ("entailed", claim, tuple(reasons))
            elif type(each) is Unless:
                parts = (_written(part, row, terms.slots) for part in each.written.literals)
                yield "worked", ", ".join(parts), "does not follow"

    def _reasons(self, claims: Sequence[Claim], known: int) -> list[Any]:
        if not self.timeline.host:
            with suppress(LimitReached):
                return [("claim", number) for number in self.support.reasons(claims, known)]
        return []

    def fact(self, name: str, args: tuple[Value, ...]) -> Node:
        return self._from(lambda: _atom(name, args), self.evaluation.tables[name].origins[args])

    def part(
        self, name: str, args: tuple[Value, ...], at: int, chain: tuple[Value, ...], known: int
    ) -> Node:
        facts = [("fact", name, _with(args, at, each)) for each in chain]
        reasons = self._reasons([*self.evaluation.tokens.reasons_for(chain, args[at])], known)
        around = listed([*map(spelt, chain)])
        return Node(lambda: _atom(name, args), f"it lies within {around}", [*facts, *reasons])

    def claim(self, number: int) -> Node:
        claim, origin = self.timeline.claims[number]
        return self._from(claim.__str__, origin)

    def entailed(self, claim: Claim, reasons: tuple[Any, ...]) -> Node:
        return Node(
            claim.__str__, "entailed by the plan" if self.timeline.host else "entailed", [*reasons]
        )

    def worked(self, words: str, reason: str) -> Node:
        return Node(lambda: words, reason, [])


def _written(literal: Any, row: tuple[Any, ...], slots: dict[Any, int]) -> str:
    return syntax.written(literal, {each: row[slot] for each, slot in slots.items()})


def _with(fact: tuple[Value, ...], at: int, token: Value) -> tuple[Value, ...]:
    return (*fact[:at], token, *fact[at + 1 :])


def _atom(name: str, args: tuple[Value, ...]) -> str:
    return spelt(Term(name, args)) if args else name
