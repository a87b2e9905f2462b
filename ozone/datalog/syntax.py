"""A program as it was written. A term is one of the classes here, or else a value."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

import attrs

from conflicts import FileError, UsageError
from ozone.datalog.values import Value, spelt

IN_TICKS = "rules count in ticks; plan.clock.ticks converts"


class Place(NamedTuple):
    """What a plan gives has no line."""

    file: str
    line: int
    column: int

    def error(self, cause: str) -> UsageError:
        if not self.line:
            return UsageError(cause, self.file)
        return FileError(cause, f"line {self.line}, column {self.column}", self.file)


@attrs.frozen(cache_hash=True)
class Variable:
    """`scope` tells apart those of one name in different clauses."""

    name: str
    scope: object
    place: Place = attrs.field(eq=False)

    @property
    def is_shown(self) -> bool:
        return not self.name.startswith("_")


@attrs.frozen
class Apply:
    name: str
    args: tuple[Any, ...]
    place: Place = attrs.field(eq=False)


@attrs.frozen
class Side:
    """`time`, `begin`, `end` or `interval` of a token."""

    side: str
    token: Any
    place: Place = attrs.field(eq=False)


@attrs.frozen
class Sum:
    plus: tuple[Any, ...]
    minus: tuple[Any, ...]
    number: int
    place: Place = attrs.field(eq=False)


@attrs.frozen
class Span:
    begin: Any
    end: Any
    place: Place = attrs.field(eq=False)


@attrs.frozen(eq=False)
class Atom:
    name: str
    args: tuple[Any, ...]
    place: Place


@attrs.frozen(eq=False)
class Comparison:
    left: Any
    sign: str
    right: Any
    place: Place


@attrs.frozen(eq=False)
class Within:
    """A limit of a range is a term, or infinity."""

    sum: Sum
    ranges: tuple[tuple[Any, Any], ...]
    place: Place
    written: Any = None  # if it was in another form


@attrs.frozen(eq=False)
class Label:
    """`names` are Allen's, or "disjoint", even where one of the two is a point."""

    left: Any
    names: tuple[str, ...]
    right: Any
    place: Place
    written: Any = None


@attrs.frozen(eq=False)
class Not:
    literals: tuple[Any, ...]
    place: Place


class Fact(NamedTuple):
    name: str
    args: tuple[Value, ...]
    place: Place
    text: str


class Pin(NamedTuple):
    """`side(token) = time.`"""

    side: str
    token: str
    time: int
    place: Place
    text: str

    @property
    def source(self) -> "Pin":
        return self

    @property
    def title(self) -> str:
        return f"line {self.place.line}"


class Directive(NamedTuple):
    word: str
    name: str
    place: Place
    text: str


@attrs.frozen(eq=False)
class Clause:
    """Any other statement, or a goal."""

    heads: tuple[Any, ...]
    body: tuple[Any, ...]
    place: Place
    text: str
    only_checks: bool = False


Statement = Fact | Pin | Directive | Clause


def children(node: Any) -> Iterable[Any]:
    match node:
        case Apply() | Atom():
            return node.args
        case Side():
            return (node.token,)
        case Sum():
            return node.plus + node.minus
        case Span():
            return node.begin, node.end
        case Comparison() | Label():
            return node.left, node.right
        case Within():
            return node.sum, *(limit for pair in node.ranges for limit in pair)
        case Not():
            return node.literals
    return ()


def walk(*nodes: Any) -> Iterator[Any]:
    for node in nodes:
        yield node
        yield from walk(*children(node))


def variables(*nodes: Any) -> dict[Variable, None]:
    """In the order of their first use."""
    return {each: None for each in walk(*nodes) if type(each) is Variable}


def fresh(place: Place) -> Variable:
    return Variable("_", object(), place)


def is_value(term: Any) -> bool:
    return type(term) not in (Variable, Apply, Side, Sum, Span)


def written(node: Any, values: Mapping[Variable, Value]) -> str:
    """As in a program, with those values in place of their variables."""
    parts = [written(each, values) for each in children(node)]
    match node:
        case Variable(name):
            return spelt(values[node]) if node in values else name
        case Atom(name) | Apply(name) | Side(name):
            return f"{name}({', '.join(parts)})" if parts else name
        case Sum(plus, _, number):
            signed = [f"{'+' if at < len(plus) else '-'} {each}" for at, each in enumerate(parts)]
            signed += [f"{'+' if number > 0 else '-'} {abs(number)}"] if number else []
            return " ".join(signed).removeprefix("+ ") or "0"
        case Span():
            return f"[{parts[0]}, {parts[1]}]"
        case Comparison(_, sign):
            return f" {sign} ".join(parts)
        case Label(_, names):
            return f" {{{', '.join(names)}}} ".join(parts)
        case Within():
            pairs = zip(parts[1::2], parts[2::2], strict=True)
            return f"{parts[0]} in {' or '.join(f'[{low}, {high}]' for low, high in pairs)}"
        case Not():
            return f"not ({', '.join(parts)})"
    return str(node) if type(node) is float else spelt(node)


def sum_of(plus: Iterable[Any], minus: Iterable[Any], place: Place) -> Sum:
    signed: tuple[list[Any], list[Any]] = [], []
    number = 0
    for is_minus, terms in enumerate((plus, minus)):
        for term in terms:
            if type(term) is Sum:
                signed[is_minus].extend(term.plus)
                signed[not is_minus].extend(term.minus)
                term = term.number
            if type(term) is int:
                number += -term if is_minus else term
            else:
                signed[is_minus].append(term)
    return Sum(tuple(signed[0]), tuple(signed[1]), number, place)
