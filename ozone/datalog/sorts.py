"""Which arguments are tokens, and which tokens are points: inferred from how they are used."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from typing import Any

from conflicts.wording import counted
from ozone.datalog import syntax
from ozone.datalog.syntax import (
    Apply,
    Atom,
    Clause,
    Comparison,
    Fact,
    Label,
    Place,
    Side,
    Span,
    Sum,
    Variable,
    Within,
)
from ozone.datalog.values import INTERVAL, TIME, Stretch, Term, spelt
from relations.dated import is_dated

POINT = "point"
A = {POINT: "a point", INTERVAL: "an interval"}

Node = Any  # a variable, an argument `(name, index)`, or a function's result or argument


class Sorts:
    """Arguments that share a variable are of one *class*.

    `attributes` are the predicates that a plan gives, each with an activity as its last argument.
    """

    def __init__(self, statements: Iterable[Any], attributes: Collection[str] = ()) -> None:
        self.arity: dict[str, tuple[int, Place]] = {}
        self.kinds: dict[Any, str] = {}  # of variables and constants, where the text says
        self.functions: dict[str, set[str]] = defaultdict(set)  # the kinds of their results
        self._places: dict[Any, Place] = {}
        self._parent: dict[Node, Node] = {}
        self._functors: set[str] = set()
        self._marked: set[Node] = set()
        self._standing: dict[Node, set[Any]] = defaultdict(set)  # values, in any atom
        self._stated: dict[Node, set[Any]] = defaultdict(set)  # and terms, in facts and heads
        self._reckoned: dict[Variable, Place] = {}  # those that are added or compared as times
        self._ordered: list[Comparison] = []
        self._read(statements)
        self._marked |= {(name, self.arity[name][0] - 1) for name in attributes}
        self._attributes = {self._root((name, self.arity[name][0] - 1)) for name in attributes}
        self._infer()

    def is_token(self, term: Any) -> bool:
        if type(term) is Variable or type(term) is tuple:
            return self._root(term) in self._tokens
        if type(term) in (Apply, Term):
            return self._root((term.name, None, None)) in self._tokens
        return term in self.kinds if type(term) is str else type(term) in (Side, Span, Stretch)

    def token_positions(self, name: str) -> list[int]:
        return [at for at in range(self.arity[name][0]) if self.is_token((name, at))]

    def held(self, node: Node) -> set[str]:
        """The kinds of token that its class can hold. None are known for a plan's activities."""
        return self._held.get(self._root(node), set())

    def kind_of(self, term: Any) -> str | None:
        """As far as the text says."""
        if type(term) in (Span, Stretch) or (type(term) is Side and term.side == INTERVAL):
            return INTERVAL
        if type(term) in (Apply, Term):
            kinds = self.functions.get(term.name, ())
            return next(iter(kinds)) if len(kinds) == 1 else None
        if type(term) is Variable and term not in self.kinds:
            return POINT if self.held(term) == {POINT} else None
        return self.kinds.get(term) if type(term) in (str, Variable) else POINT

    def _read(self, statements: Iterable[Any]) -> None:
        rows: dict[str, list[Any]] = defaultdict(list)
        for each in statements:
            if type(each) is Fact:
                self._count(each)
                rows[each.name].append(each.args)
            elif type(each) is syntax.Pin:
                self._use(each.token, POINT if each.side == TIME else INTERVAL, each.place)
            elif type(each) is Clause:
                self._clause(each)
        for name, facts in rows.items():
            for at, column in enumerate(zip(*facts, strict=True)):
                self._values(set(column), (name, at), True)

    def _count(self, atom: Atom | Fact) -> None:
        count, first = self.arity.get(atom.name) or self.arity.setdefault(
            atom.name, (len(atom.args), atom.place)
        )
        if count != len(atom.args):
            where = f"at line {first.line}" if first.line else f"from {first.file}"
            where += "" if first.line or atom.place.line else "; a class's own name is a fact too"
            here = counted(len(atom.args), "argument")
            raise atom.place.error(f"{atom.name} has {here} here, and {count} {where}")

    def _clause(self, clause: Clause) -> None:
        atoms = (each for each in syntax.walk(*clause.body) if type(each) is Atom)
        given = {arg for atom in atoms for arg in atom.args if type(arg) is Variable}
        for head in clause.heads:
            self._literal(head, not clause.only_checks, given)
        for literal in clause.body:
            self._literal(literal, False, given)

    def _literal(self, literal: Any, is_stated: bool, given: set[Variable]) -> None:
        place = literal.place
        match literal:
            case Atom(name, args):
                self._count(literal)
                for at, arg in enumerate(args):
                    self._term(arg, (name, at), is_stated)
                    if type(arg) is Span and not is_stated:
                        self._marked |= {
                            each for each in (arg.begin, arg.end) if type(each) is Variable
                        } - given
            case syntax.Not(literals):
                for each in literals:
                    self._literal(each, False, given)
            case Within(total):
                self._reckon(total, place)
            case Label(left, _, right):
                for term in (left, right):
                    self._term(term, node := object(), False)
                    self._marked.add(node)
            case Comparison(left, sign, right):
                for one, other in ((left, right), (right, left)):
                    if sign == "=" and type(one) is Variable and one not in given:
                        self._term(other, one, True)
                        return
                if INTERVAL in (self._written_kind(left), self._written_kind(right)):
                    self._literal(Label(left, (), right, place), False, given)
                elif is_stated or {type(left), type(right)} & {Side, Sum}:
                    self._reckon(syntax.sum_of([left], [right], place), place)
                else:
                    self._ordered += [literal] if sign not in ("=", "!=") else []
                    self._term(left, node := object(), False)
                    self._term(right, node if sign == "=" else object(), False)

    def _written_kind(self, term: Any) -> str | None:
        return self.kind_of(term) if type(term) in (Side, Span, Stretch) else None

    def _term(self, term: Any, node: Node, is_stated: bool) -> None:
        if syntax.is_value(term):
            self._values({term}, node, is_stated)
            return
        if is_stated:
            self._stated[node].add(term)
        match term:
            case Variable():
                self._join(term, node)
            case Apply(name, args):
                self._functors.add(name)
                self._join((name, None, None), node)
                for at, arg in enumerate(args):
                    self._term(arg, (name, None, at), is_stated)
            case Side(side, token, place):
                self._marked.add(node)
                self._term(token, own := node if side == INTERVAL else object(), False)
                self._marked.add(own)
                self._use(token, POINT if side == TIME else INTERVAL, place)
            case Span(begin, end, place):
                self._marked.add(node)
                for each in (begin, end):
                    self._reckon(syntax.sum_of([each], [], place), place)
            case Sum(plus, minus, _, place):
                self._reckon(term, place)
                times = [each for each in plus if type(each) is not Variable]
                if len(times) > sum(type(each) is not Variable for each in minus):
                    self._marked.add(node)
                elif len(plus) == 1 and not minus:
                    self._join(plus[0], node)

    def _values(self, values: set[Any], node: Node, is_stated: bool) -> None:
        todo, seen = [(values, node)], set()
        for values, node in todo:
            self._standing[node] |= values
            self._stated[node] |= values if is_stated else set()
            for term in (each for each in values if type(each) is Term and each not in seen):
                seen.add(term)
                self._functors.add(term.name)
                self._join((term.name, None, None), node)
                todo += [({arg}, (term.name, None, at)) for at, arg in enumerate(term.args)]

    def _reckon(self, total: Sum, place: Place) -> None:
        for terms in (total.plus, total.minus):
            if sum(type(each) is not Variable for each in terms) > 1:
                raise place.error("a constraint limits one time, or the difference of two")
            for term in terms:
                if self._written_kind(term) == INTERVAL:
                    raise place.error("an interval is used as a point; take its begin or its end")
                if type(term) is str and term[:1].isdigit() and is_dated(term):
                    raise place.error(f"{spelt(term)} is a date or a length, and {syntax.IN_TICKS}")
                if type(term) is Variable:
                    self._reckoned.setdefault(term, term.place)
                else:
                    self._term(
                        term if type(term) is Side else Side(TIME, term, place), object(), False
                    )

    def _use(self, token: Any, kind: str, place: Place) -> None:
        if type(token) in (Apply, Term):
            self.functions[token.name].add(kind)
        elif (known := self.kinds.setdefault(token, kind)) != kind:
            name = token.name if type(token) is Variable else spelt(token)
            line = self._places[token].line
            raise place.error(f"{name} is used as {A[kind]} here, and as {A[known]} at line {line}")
        else:
            self._places.setdefault(token, place)

    def _join(self, one: Node, other: Node) -> None:
        if (one := self._root(one)) != (other := self._root(other)):
            self._parent[one] = other

    def _root(self, node: Node) -> Node:
        while (parent := self._parent.get(node, node)) != node:
            self._parent[node] = node = self._parent.get(parent, parent)
        return node

    def _by_class(self, sets: dict[Node, set[Any]]) -> dict[Node, set[Any]]:
        merged: dict[Node, set[Any]] = defaultdict(set)
        for node, members in sets.items():
            merged[self._root(node)] |= members
        return merged

    def _infer(self) -> None:
        """Putting tokens in order makes points of both sides, and so may make more tokens."""
        self._find_tokens()
        while timed := [
            each for each in self._ordered if self.is_token(each.left) or self.is_token(each.right)
        ]:
            for each in timed:
                self._ordered.remove(each)
                self._reckon(syntax.sum_of([each.left], [each.right], each.place), each.place)
            self._find_tokens()
        for variable, place in self._reckoned.items():
            if self.is_token(variable):
                self._use(variable, POINT, place)
        self._assign_kinds(self._by_class(self._standing), self._by_class(self._stated))

    def _find_tokens(self) -> None:
        self._tokens = tokens = set(map(self._root, self._marked))
        reckoned = set(map(self._root, self._reckoned))
        for node, values in self._standing.items():
            if Stretch in map(type, values) or not self.kinds.keys().isdisjoint(values):
                tokens.add(self._root(node))
        for node, terms in self._stated.items():
            if self._root(node) in reckoned and not {str, Term, Apply}.isdisjoint(map(type, terms)):
                tokens.add(self._root(node))
        size = -1
        while size != (size := len(tokens)):
            successors = (name for name in self._functors if self.is_token((name, None, 0)))
            tokens |= {self._root((name, None, None)) for name in successors}

    def _assign_kinds(self, standing: dict[Node, set[Any]], stated: dict[Node, set[Any]]) -> None:
        """A constant of which nothing is said is a point only among points."""
        self._held: dict[Node, set[str]] = {}
        used: dict[Node, set[str]] = defaultdict(set)
        for each, kind in self.kinds.items():
            if type(each) is Variable:
                used[self._root(each)].add(kind)
        unsaid: dict[str, str] = {}
        for root in self._tokens:
            values = standing.get(root, set())
            if names := [each for each in values if type(each) is str and each not in self.kinds]:
                kinds = used[root] | set(map(self.kind_of, values))
                is_point = kinds - {None} == {POINT}
                unsaid |= {
                    each: POINT if is_point else INTERVAL
                    for each in names
                    if unsaid.get(each) != INTERVAL
                }
        self.kinds |= unsaid
        for root in self._tokens - self._attributes:
            terms = (each for each in stated.get(root, ()) if type(each) is not Variable)
            kinds = set(map(self.kind_of, terms))
            self._held[root] = {POINT, INTERVAL} if None in kinds else kinds  # type: ignore[assignment]
