"""Clauses in the form in which they run: each literal with its role, and every variable bound."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from math import inf
from typing import Any

import attrs

from ozone.datalog import syntax
from ozone.datalog.sorts import POINT, A, Sorts
from ozone.datalog.syntax import (
    Apply,
    Atom,
    Clause,
    Comparison,
    Label,
    Place,
    Side,
    Span,
    Sum,
    Variable,
    Within,
    fresh,
    variables,
)
from ozone.datalog.values import BEGIN, END, INTERVAL, Stretch
from relations.calculi import ALLEN

UNIVERSES = {POINT: "$point", INTERVAL: "$interval"}  # the tokens that constraints mention
SIGNS: dict[str, Any] = {
    "<": [(-inf, -1)],
    "<=": [(-inf, 0)],
    "=": [(0, 0)],
    ">=": [(0, inf)],
    ">": [(1, inf)],
}
SIGNS["!="] = SIGNS["<"] + SIGNS[">"]
# From Allen's names to those that suit the two, by which of them are points.
MEANINGS: dict[tuple[bool, bool], dict[str, list[str]]] = {
    (False, False): {
        **{name: [name] for name in ALLEN.relations},
        "disjoint": ["b", "m", "mi", "bi"],
    },
    (True, False): {
        "b": ["b"],
        "s": ["s"],
        "d": ["d"],
        "f": ["f"],
        "bi": ["a"],
        "disjoint": [*"bsfa"],
    },
    (False, True): {
        "bi": ["b"],
        "si": ["s"],
        "di": ["d"],
        "fi": ["f"],
        "b": ["a"],
        "disjoint": [*"bsfa"],
    },
    (True, True): {"b": ["<"], "eq": ["="], "bi": [">"], "disjoint": ["<", ">"]},
}

MATCH = "match"  # by identity
SHARE = "share"  # the atom's token is the common part of this and other atoms' tokens
COVER = "cover"  # the atom's token is bound elsewhere, and must lie within its facts


@attrs.frozen(eq=False)
class Lookup:
    """An atom whose arguments are variables or values. `at` is where its token stands."""

    name: str
    args: tuple[Any, ...]
    role: str = MATCH
    at: int = -1


@attrs.frozen(eq=False)
class Same:
    """Either side gives the other its value."""

    variable: Variable
    term: Any


@attrs.frozen(eq=False)
class Unless:
    """`needs` are the variables that it shares with the body around it."""

    body: tuple[Any, ...]
    needs: tuple[Variable, ...]
    written: syntax.Not


@attrs.frozen(eq=False)
class Part:
    """The body gives both ends of a shared token, so it may be a part of a longer one."""

    variable: Variable
    stretch: Stretch


@attrs.frozen(eq=False)
class Rule:
    """A body holds those four classes, and constraints; a head, atoms and constraints."""

    heads: tuple[Any, ...]
    body: tuple[Any, ...]
    clause: Clause


class Preparer:
    """`homogeneous` maps such predicates to the position of their token."""

    def __init__(self, sorts: Sorts, homogeneous: Mapping[str, int]) -> None:
        self.sorts, self.homogeneous = sorts, homogeneous

    def rule(self, clause: Clause) -> Rule:
        literals = list(clause.body)
        if clause.only_checks and clause.heads:
            literals.append(syntax.Not(clause.heads, clause.place))
        heads = () if clause.only_checks else tuple(self._head(each) for each in clause.heads)
        body, bound = self._body(literals, set())
        _check_bound(variables(*heads), bound)
        self._check_kinds([each for each in heads if type(each) is not Atom], ())
        return Rule(heads, body, clause)

    def axioms(self, clause: Clause) -> Iterator[Rule]:
        """For a constraint with variables and no body: a rule for each token that sets it off."""
        heads, wanted = tuple(map(self._head, clause.heads)), variables(*clause.heads)
        tokens = {each.token: None for each in syntax.walk(*heads) if type(each) is Side}
        whole = [each for each in tokens if wanted.keys() <= bound_by(each, ())]
        if not whole:
            _check_bound(wanted, ())
        for token in whole:
            if _depth(token) == max(map(_depth, whole)):
                met = fresh(clause.place)
                yield Rule(heads, (Lookup("$met", (met,)), Same(met, token)), clause)

    def _head(self, literal: Any) -> Any:
        return literal if type(literal) is Atom else self._constraint(literal)

    def _constraint(self, literal: Any) -> Within | Label:
        if type(literal) is Within:
            return literal
        left, right, place = literal.left, literal.right, literal.place
        kinds = [self.sorts.kind_of(left), self.sorts.kind_of(right)]
        if type(literal) is Comparison:
            if INTERVAL not in kinds:
                return Within(
                    syntax.sum_of([left], [right], place),
                    tuple(SIGNS[literal.sign]),
                    place,
                    literal,
                )
            if literal.sign not in ("=", "!=") or POINT in kinds:
                raise place.error("an interval is used as a point; take its begin or its end")
            names = tuple(
                each for each in ALLEN.relations if (each == "eq") == (literal.sign == "=")
            )
        else:
            names = literal.names
        points = kinds[0] == POINT, kinds[1] == POINT
        for name in names:
            if name not in MEANINGS[points]:
                which = "two points" if all(points) else "a point and an interval"
                raise place.error(
                    f"a point is used as an interval: {name} is no relation of {which}"
                )
        meant = tuple({each: None for name in names for each in MEANINGS[points][name]})
        if all(points):
            ranges = tuple(each for sign in meant for each in SIGNS[sign])
            return Within(syntax.sum_of([left], [right], place), ranges, place, literal)
        one, other = (right, left) if points[1] else (left, right)
        one = syntax.sum_of([one], [], place) if any(points) else _as_interval(one, place)
        return Label(one, meant, _as_interval(other, place), place, literal)

    def _body(
        self, literals: list[Any], outer: set[Variable]
    ) -> tuple[tuple[Any, ...], set[Variable]]:
        denials = [each for each in literals if type(each) is syntax.Not]
        literals = [each for each in literals if type(each) is not syntax.Not]
        atoms = [each for each in literals if type(each) is Atom]
        given = outer | {arg for atom in atoms for arg in atom.args if type(arg) is Variable}
        stand_ins: dict[Any, Variable] = {}
        body = [part for each in atoms for part in self._lookup(each, given, stand_ins)]
        exact = outer | {arg for each in body if type(each) is Lookup for arg in _exact_args(each)}
        body += [self._test(each, given, exact) for each in literals if type(each) is not Atom]
        body = _with_roles(
            body, outer, {each for each in stand_ins.values() if each not in self.sorts.kinds}
        )
        bound = bound_in(body, outer)
        for variable in variables(*(each for each in syntax.walk(*literals) if type(each) is Side)):
            if variable not in bound and variable in self.sorts.kinds:
                body.append(Lookup(UNIVERSES[self.sorts.kinds[variable]], (variable,)))
                bound = bound_in(body, outer)
        _check_bound(variables(*literals), bound)
        self._check_kinds(literals, shared := shared_in(body))
        body += [Part(each, stretch) for each in shared if (stretch := _given_ends(body, each))]
        local: set[Variable] = set()
        for denial in denials:
            _check_bound([each for each in variables(denial) if each in local], ())
            local |= variables(denial).keys() - bound
            needs = tuple(each for each in variables(denial) if each in bound)
            body.append(Unless(self._body([*denial.literals], set(needs))[0], needs, denial))
        return tuple(body), bound

    def _lookup(
        self, atom: Atom, given: set[Variable], stand_ins: dict[Any, Variable]
    ) -> list[Any]:
        """With a variable in place of each term that is neither a variable nor a value."""
        ties: list[Any] = []
        for term in atom.args:
            if type(term) is Variable or syntax.is_value(term) or term in stand_ins:
                continue
            stand_ins[term] = variable = fresh(term.place)
            if type(term) is not Span or variables(term).keys() <= given:
                ties.append(Same(variable, term))
                continue
            self.sorts.kinds[variable] = INTERVAL
            for side, end in ((BEGIN, term.begin), (END, term.end)):
                equation = Comparison(end, "=", Side(side, variable, term.place), term.place)
                ties.append(self._test(equation, given, given))
        args = tuple(stand_ins.get(each, each) for each in atom.args)
        at = self.homogeneous.get(atom.name, -1)
        return [Lookup(atom.name, args, MATCH if at < 0 else COVER, at), *ties]

    def _test(self, literal: Any, given: set[Variable], exact: set[Variable]) -> Any:
        if type(literal) is not Comparison:
            return self._constraint(literal)
        sides = literal.left, literal.right
        ways = [
            each
            for each in (sides, sides[::-1])
            if type(each[0]) is Variable and literal.sign == "="
        ]
        for variable, term in ways:
            if variable not in given or (variable not in exact and syntax.is_value(term)):
                given.add(variable)
                return Same(variable, term)
        is_timed = any(map(self.sorts.is_token, sides)) and (
            literal.sign not in ("=", "!=") or int in map(type, sides)
        )
        if is_timed or {*map(type, sides)} & {Side, Sum, Span, Stretch}:
            return self._constraint(literal)
        return Same(*ways[0]) if ways else literal

    def _check_kinds(self, literals: list[Any], shared: Collection[Variable]) -> None:
        """The kinds must agree, but for a point inside a shared interval."""
        for variable in variables(*literals):
            kind, held = self.sorts.kinds.get(variable), self.sorts.held(variable)
            if kind and held and kind not in held and not (kind == POINT and variable in shared):
                sides = (
                    each
                    for each in syntax.walk(*literals)
                    if type(each) is Side and each.token == variable
                )
                place = next(sides, variable).place
                raise place.error(
                    f"{variable.name} is used as {A[kind]}, but can only be {A[min(held)]}"
                )


def shared_in(body: Iterable[Any]) -> dict[Variable, None]:
    return {
        each.args[each.at]: None for each in body if type(each) is Lookup and each.role == SHARE
    }


def bound_by(term: Any, bound: Collection[Variable]) -> set[Variable]:
    """The variables that get their values when the term's is known."""
    if type(term) is Variable:
        return {term}
    if type(term) is Apply:
        return set().union(*(bound_by(each, bound) for each in term.args))
    if (
        type(term) is Sum
        and len(
            unknown := [
                each for each in syntax.walk(term) if type(each) is Variable and each not in bound
            ]
        )
        == 1
    ):
        return {unknown[0]} if unknown[0] in term.plus else set()
    return set()


def bound_in(body: Iterable[Any], outer: Iterable[Variable]) -> set[Variable]:
    body, bound = list(body), set(outer)
    for each in body:
        if type(each) is Lookup:
            bound.update(_exact_args(each) if each.role == COVER else variables(*each.args))
    size = -1
    while size != (size := len(bound)):
        for each in (each for each in body if type(each) is Same):
            if variables(each.term).keys() <= bound:
                bound.add(each.variable)
            elif each.variable in bound:
                bound |= bound_by(each.term, bound)
    return bound


def _exact_args(lookup: Lookup) -> dict[Variable, None]:
    return variables(*(each for at, each in enumerate(lookup.args) if at != lookup.at))


def _with_roles(body: list[Any], outer: set[Variable], stand_ins: set[Variable]) -> list[Any]:
    """A token that nothing else binds is shared; or matched, if it has to fit a pattern."""

    def is_open(each: Any, bound: set[Variable]) -> bool:
        return (
            type(each) is Lookup
            and each.role == COVER
            and not variables(each.args[each.at]).keys() <= bound
        )

    bound = bound_in(body, outer)
    body = [
        attrs.evolve(each, role=SHARE)
        if is_open(each, bound) and each.args[each.at] not in stand_ins
        else each
        for each in body
    ]
    for at, each in enumerate(body):
        if is_open(each, bound_in(body, outer)):
            body[at] = Lookup(each.name, each.args)
    return body


def _given_ends(body: list[Any], variable: Variable) -> Stretch | None:
    ends = {}
    for each in body:
        match each:
            case Label(Side(_, token), ("eq",), Stretch() as stretch) | Label(
                Stretch() as stretch, ("eq",), Side(_, token)
            ) if token == variable:
                return stretch
            case Within(Sum((Side(side, token),), (), number), ((int(low), int(high)),)) if (
                token == variable and low == high
            ):
                ends[side] = low - number
            case Within(Sum((), (Side(side, token),), number), ((int(low), int(high)),)) if (
                token == variable and low == high
            ):
                ends[side] = number - low
    return (
        Stretch((ends[BEGIN],), (ends[END],))
        if ends.get(BEGIN, inf) < ends.get(END, -inf)
        else None
    )


def _check_bound(wanted: Iterable[Variable], bound: Collection[Variable]) -> None:
    for variable in wanted:
        if variable not in bound:
            raise variable.place.error(
                f"this is unsafe: no atom of the body gives {variable.name} a value; "
                "a constant begins in lower case"
            )


def _as_interval(term: Any, place: Place) -> Any:
    return term if type(term) in (Side, Span, Stretch) else Side(INTERVAL, term, place)


def _depth(term: Any) -> int:
    return 1 + max(map(_depth, term.args)) if type(term) is Apply else 0
