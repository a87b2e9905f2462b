"""Bottom-up evaluation: each round joins only the facts that the last one found."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

from conflicts import LimitReached
from ozone.datalog.claims import Claim, Difference
from ozone.datalog.elements import EQUAL
from ozone.datalog.pipeline import NAMED_POINTS, Context, Pipeline
from ozone.datalog.rules import UNIVERSES, Lookup, Rule
from ozone.datalog.sorts import POINT
from ozone.datalog.strata import TIMES, Dependencies, made_by
from ozone.datalog.syntax import Atom, Clause, Fact, Pin, Variable
from ozone.datalog.tables import Row, Table
from ozone.datalog.terms import Undefined
from ozone.datalog.timeline import Timeline
from ozone.datalog.tokens import Tokens
from ozone.datalog.values import Moment, Stretch

MOST_FACTS = 5_000_000
MOST_MADE = 100_000  # by rules that may be endless


class Firing:
    """A rule, ready to run from the start or from the new facts of one lookup."""

    def __init__(self, context: Context, rule: Rule, first: Lookup | None = None) -> None:
        self.rule = rule
        self.pipeline = pipeline = Pipeline(context, rule.body, first=first)
        atoms = [each for each in rule.heads if type(each) is Atom]
        self.atoms = [(each.name, _maker(pipeline, each)) for each in atoms]
        self.claims = [pipeline.terms.claim(each) for each in rule.heads if type(each) is not Atom]


class Derivation(NamedTuple):
    """`known` is the number of claims that had been made before."""

    firing: Firing
    row: Row
    known: int

    def value(self, variable: Variable) -> Any:
        return self.row[self.firing.pipeline.terms.slots[variable]]

    @property
    def source(self) -> Clause:
        return self.firing.rule.clause

    @property
    def title(self) -> str:
        return f"line {self.source.place.line}"


def _maker(pipeline: Pipeline, atom: Atom) -> Callable[[Row], Row]:
    key = pipeline.key(atom.args)
    return (lambda row: (key(row),)) if len(atom.args) == 1 else key


class Evaluation:
    """Rules that may be endless fire for `depth` rounds; `cut` are the predicates left unfinished.

    `withholds` picks the claims that go to `withheld`, and not to the timeline.
    """

    def __init__(
        self,
        dependencies: Dependencies,
        timeline: Timeline,
        depth: int,
        withholds: Callable[[Claim, Any], bool],
    ) -> None:
        self.dependencies, self.timeline, self.depth = dependencies, timeline, depth
        self.tables: dict[str, Table] = defaultdict(Table)
        self.tokens = Tokens(dependencies.sorts, timeline)
        self.context = Context(self.tables, self.tokens, self.is_sure)
        self.cut: set[str] = set()
        self.withholds, self.withheld = withholds, list[tuple[Claim, Any]]()
        self.is_shallow = False  # whether such a rule was stopped
        self.is_crowded = False  # by the number of its facts, so that more depth would not help
        self._claimed: set[Claim] = set()
        self._firings: dict[tuple[Rule, Lookup | None], Firing] = {}
        self._endless = set(filter(dependencies.may_be_endless, dependencies.rules))
        self._size = self._made = self._listed = 0
        self._stated: list[Claim] = []  # by anything but axioms

    def is_sure(self, body: Iterable[Any]) -> bool:
        return not self.cut or self.cut.isdisjoint(self.dependencies.behind(body))

    def run(self, facts: Iterable[Fact | Pin], axioms: Sequence[Rule]) -> None:
        if axioms:
            self.tokens.on_meeting = lambda token: self._apply(axioms, token)
        self._load(facts)
        for stratum in self.dependencies.strata():
            self._saturate(stratum)

    def solve(self, rule: Rule) -> list[Derivation]:
        """Of a body, once `run` has ended."""
        firing = Firing(self.context, rule)
        self._list_tokens([rule])
        rows = list(firing.pipeline.run([()]))
        return [Derivation(firing, row, len(self.timeline.claims)) for row in rows]

    def _load(self, statements: Iterable[Fact | Pin]) -> None:
        facts: dict[str, dict[Row, Any]] = defaultdict(dict)
        for each in statements:
            if isinstance(each, Fact):
                facts[each.name].setdefault(each.args, each)
            else:
                self._post(
                    Difference(each.time, self.tokens.moment(each.token, each.side), EQUAL), each
                )
        for name, origins in facts.items():
            self.tables[name].add(origins)
        points = (
            each
            for each, kind in self.tokens.sorts.kinds.items()
            if kind == POINT and type(each) is str
        )
        self.tables[NAMED_POINTS].add({(each,): None for each in points})

    def _post(self, claim: Claim, origin: Any, is_stated: bool = True) -> None:
        if claim not in self._claimed:
            self._claimed.add(claim)
            if self.withholds(claim, origin):
                self.withheld.append((claim, origin))
                return
            self.timeline.post(claim, origin)
            self._stated += [claim] if is_stated else []

    def _apply(self, axioms: Sequence[Rule], token: Any) -> None:
        for rule in axioms:
            firing = self._firing(rule, rule.body[0])
            for row in firing.pipeline.run([(token,)]):
                for claim in firing.claims:
                    self._post(claim(row), Derivation(firing, row, 0), False)

    def _firing(self, rule: Rule, first: Lookup | None) -> Firing:
        if (rule, first) not in self._firings:
            self._firings[rule, first] = Firing(self.context, rule, first)
        return self._firings[rule, first]

    def _saturate(self, rules: list[Rule]) -> None:
        """A rule that met a constraint which was not yet entailed runs again after new claims."""
        readers: dict[str, list[tuple[Rule, Lookup]]] = defaultdict(list)
        for rule in rules:
            for lookup in (each for each in rule.body if type(each) is Lookup):
                readers[lookup.name].append((rule, lookup))
        doubts, waiting = self.timeline.doubts, dict[Rule, int]()
        work: list[tuple[Rule, Lookup | None, Iterable[Row]]] = [
            (each, None, [()]) for each in rules if not each.body
        ]
        later, rounds = [(each, None, [()]) for each in rules if each.body], 0
        self._list_tokens(rules)
        while work or later:
            found: dict[str, dict[Row, Any]] = defaultdict(dict)
            known, made = len(self.timeline.claims), self._made
            claims: list[tuple[Claim, Derivation]] = []
            for rule, first, rows in work:
                maybes = self.timeline.maybes
                self._fire(self._firing(rule, first), rows, found, claims, rounds >= self.depth)
                if maybes != self.timeline.maybes:
                    waiting.setdefault(rule, known)
            rounds += self._made > made
            for claim, origin in claims:
                self._post(claim, origin)
            for name, origins in found.items():
                self.tables[name].add(origins)
            found |= self._list_tokens(rules)
            work = [
                (*reader, facts)
                for name, facts in found.items()
                if facts
                for reader in readers[name]
            ]
            if later:
                work, later = [*later], []
            elif not work:
                work = [
                    (rule, None, [()])
                    for rule, seen in waiting.items()
                    if seen < len(self.timeline.claims)
                ]
                waiting = {
                    rule: seen
                    for rule, seen in waiting.items()
                    if seen == len(self.timeline.claims)
                }
        if doubts != self.timeline.doubts:
            self.cut.update(
                *(made_by(each) for each in rules if TIMES in self.dependencies.reads[each])
            )

    def _fire(
        self,
        firing: Firing,
        rows: Iterable[Row],
        found: dict[str, dict[Row, Any]],
        claims: list[tuple[Claim, Derivation]],
        is_late: bool,
    ) -> None:
        is_endless, count = firing.rule in self._endless, 0
        heads: list[tuple[Callable[[Row], Any], Any, dict[Row, Any] | None]] = [
            *((make, self.tables[name].origins, found[name]) for name, make in firing.atoms),
            *((make, self._claimed, None) for make in firing.claims),
        ]
        posted = self.timeline.claims
        for row in firing.pipeline.run(rows):
            new = []
            for make, old, fresh in heads:
                try:
                    if (made := make(row)) not in old and (fresh is None or made not in fresh):
                        new.append((fresh, made))
                except Undefined:
                    continue  # the other heads still hold
            if not new:
                continue
            if is_endless and (is_late or self._made + count >= MOST_MADE):
                self.is_shallow = True
                self.is_crowded |= not is_late
                self.cut |= made_by(firing.rule)
                break
            origin = Derivation(firing, row, len(posted))
            for fresh, each in new:
                if fresh is None:
                    claims.append((each, origin))
                else:
                    fresh[each] = origin
            count += 1
            if self._size + count > MOST_FACTS:
                raise LimitReached(f"the rules derive more than the limit of {MOST_FACTS:,} facts")
        self._size += count
        self._made += count if is_endless else 0

    def _list_tokens(self, rules: Sequence[Rule]) -> dict[str, dict[Row, Any]]:
        """The tokens that are new in the constraints, if some rule ranges over those."""
        if not any(
            type(each) is Lookup and each.name in UNIVERSES.values()
            for rule in rules
            for each in rule.body
        ):
            return {}
        fresh, self._listed = self._stated[self._listed :], len(self._stated)
        named = [each.token for claim in fresh for each in claim.times if isinstance(each, Moment)]
        if not any(self.tables[each].facts for each in UNIVERSES.values()):
            named += [
                *self.timeline.activities,
                *(each for each in self.tokens.sorts.kinds if type(each) is str),
            ]
        found: dict[str, dict[Row, Any]] = {}
        for kind, name in UNIVERSES.items():
            old = self.tables[name].origins
            found[name] = {
                (each,): None
                for each in named
                if type(each) is not Stretch
                and (each,) not in old
                and self.tokens.suits(each, kind)
            }
            self.tables[name].add(found[name])
        return found
