"""From text to statements. The grammar is in `program.lark`."""

import re
from contextvars import ContextVar
from functools import cache
from math import inf
from typing import Any, NamedTuple

from lark import Lark, Token, Transformer, UnexpectedCharacters, UnexpectedInput, v_args

from conflicts.wording import quoted, suggestion
from ozone.activities.assertion import LARGEST_NUMBER, is_plain_name
from ozone.datalog import syntax
from ozone.datalog.syntax import Apply, Atom, Clause, Place, Side, Statement, Sum, Variable
from ozone.datalog.values import INTERVAL, SIDES, Stretch, Term
from ozone.files.grammars import expectation
from relations.calculi import ALLEN

MOST_LEVELS = 50  # of terms that hold variables
MOST_PARTS = 200  # literals in a body, and operands in a sum

DIRECTIVES = ("#exact", "#fluent")
WORDS = {"a": "bi", "ends": "f", "e": "eq"}
TERMINALS = {
    **dict.fromkeys(("WORD", "QUOTED", "FACT", "PIN", "CHECK", "NOT"), "a name"),
    **dict.fromkeys(("NUMBER", "DATE"), "a number"),
    "PLUS": "a sign",
    "SIGN": "a comparison",
    "LABEL": "relations in braces",
    "DIRECTIVE": "a directive",
    "IN": "'in'",
    "$END": "the end",
}
_ARGUMENT = re.compile(r"\[(\d+), ?(\d+)\]|(-?\d+)|(\w+)")
_PIN = re.compile(r"(\w+)\((\w+)\) ?= ?(-?\d+)")


class Reading(NamedTuple):
    file: str
    text: str
    scope: list[object]  # of the variables in the statement that is being read


class Placed(NamedTuple):
    """A term or a literal, with the token at which it begins."""

    it: Any
    token: Any
    depth: int = 0


# The parser is built once, with its callbacks, and may serve several threads.
_reading: ContextVar[Reading] = ContextVar("reading")


def parse_program(text: str, file: str) -> list[Statement]:
    return _parse(text, file, "program")  # type: ignore[no-any-return]


def parse_goal(text: str) -> Clause:
    return _parse(text, "the goal", "goal")  # type: ignore[no-any-return]


@cache
def _parser() -> Lark:
    starts = ["program", "goal"]
    return Lark.open(
        "program.lark", rel_to=__file__, parser="lalr", start=starts, transformer=Builder()
    )


def _parse(text: str, file: str, start: str) -> Any:
    outer = _reading.set(Reading(file, text, [object()]))
    try:
        return _parser().parse(text, start)
    except UnexpectedInput as error:
        raise _surprise(error, file) from None
    finally:
        _reading.reset(outer)


def _surprise(error: Any, file: str) -> Exception:
    place = Place(file, error.line or 1, error.column or 1)
    if isinstance(error, UnexpectedCharacters):
        found = quoted(error.char) + (", which is never closed" if error.char in "\"'{" else "")
    elif (token := error.token).type == "$END":
        place, found = Place(file, token.end_line or 1, token.end_column or 1), "the end"
    else:
        found = quoted(str(token))
    return place.error(f"{expectation(error, _parser(), TERMINALS)}, not {found}")


def _place(token: Any) -> Place:
    return Place(_reading.get().file, token.line, token.column)


def _nested(term: Any, token: Token, parts: Any) -> Placed:
    depth = 0 if syntax.is_value(term) else 1 + max(each.depth for each in parts)
    if depth > MOST_LEVELS:
        raise _place(token).error(f"this nests deeper than the limit of {MOST_LEVELS} levels")
    return Placed(term, token, depth)


def _check_count(parts: Any, token: Token) -> None:
    if len(parts) > MOST_PARTS:
        raise _place(token).error(f"this has {len(parts):,} parts, past the limit of {MOST_PARTS}")


def _stretch(begin: int, end: int, token: Token) -> Stretch:
    if begin >= end:
        raise _place(token).error(f"the interval [{begin}, {end}] must begin before it ends")
    return Stretch((begin,), (end,))


@v_args(inline=True)
class Builder(Transformer[Token, Any]):
    """A method for each rule of the grammar."""

    def program(self, *parts: Any) -> list[Statement]:
        return [each for part in parts for each in (part if type(part) is list else [part])]

    def goal(self, body: Placed) -> Clause:
        return Clause((), body.it, _place(body.token), _reading.get().text.strip())

    def FACT(self, token: Token) -> Statement:
        name, _, rest = token.partition("(")
        args = [
            word or (int(number) if number else _stretch(int(begin), int(end), token))
            for begin, end, number, word in _ARGUMENT.findall(rest)
        ]
        return syntax.Fact(name, tuple(args), _place(token), token[:-1])

    def PIN(self, token: Token) -> Statement:
        side, name, time = _PIN.findall(token)[0]
        return syntax.Pin(side, name, int(time), _place(token), token[:-1])

    def rule(self, heads: Placed, body: Placed | None, dot: Token) -> Statement:
        clause = self._clause(heads.token, heads, body, dot)
        atom, *more = clause.heads
        match atom if not (body or more) else None:
            case Atom(name, args) if all(map(syntax.is_value, args)):
                return syntax.Fact(name, args, clause.place, clause.text)
            case syntax.Comparison(Side(side, str(token)), "=", int(time)) if side != INTERVAL:
                return syntax.Pin(side, token, time, clause.place, clause.text)
        return clause

    def check(self, word: Token, heads: Placed, body: Placed | None, dot: Token) -> Clause:
        return self._clause(word, heads, body, dot, True)

    def denial(self, sign: Token, body: Placed, dot: Token) -> Clause:
        return self._clause(sign, None, body, dot, True)

    def _clause(
        self, first: Any, heads: Any, body: Any, dot: Token, only_checks: bool = False
    ) -> Clause:
        reading = _reading.get()
        reading.scope[0] = object()
        written = reading.text[first.start_pos : dot.start_pos]
        text = " ".join(re.sub(r"""("[^"\n]*"|'[^'\n]*')|%.*""", r"\1", written).split())
        for head in heads.it if heads and not only_checks else ():
            if type(head) is syntax.Not:
                raise head.place.error(
                    "a head cannot be negated, unless the rule begins with check"
                )
        return Clause(
            heads.it if heads else (), body.it if body else (), _place(first), text, only_checks
        )

    def directive(self, word: Token, *names: Token) -> list[Statement]:
        if word not in DIRECTIVES:
            hint = suggestion(word, DIRECTIVES) or "; a comment begins with %"
            raise _place(word).error(f"there is no directive {quoted(str(word))}{hint}")
        return [
            syntax.Directive(word[1:], str(each), _place(each), f"{word} {each}")
            for each in names[:-1]
        ]

    def literals(self, *literals: Placed) -> Placed:
        _check_count(literals, literals[0].token)
        return Placed(
            tuple(each.it for each in literals),
            literals[0].token,
            max(each.depth for each in literals),
        )

    def atom(self, written: Placed) -> Placed:
        term, place = written.it, _place(written.token)
        if type(term) in (Apply, Term):
            return written._replace(it=Atom(term.name, term.args, place))
        if type(term) is str and written.token.type == "WORD":
            return written._replace(it=Atom(term, (), place))
        hint = f"; {term.side} is no predicate" if type(term) is Side else ""
        raise place.error(f"expected an atom such as p(X), or a constraint such as X < 5{hint}")

    def comparison(self, left: Placed, sign: Token, right: Placed) -> Placed:
        return left._replace(it=syntax.Comparison(left.it, str(sign), right.it, _place(left.token)))

    def label(self, left: Placed, braces: Token, right: Placed) -> Placed:
        names = []
        for word in braces[1:-1].replace(",", " ").replace("-", "_").split():
            try:
                names.append(
                    word
                    if word == "disjoint"
                    else ALLEN.relations[ALLEN.number(WORDS.get(word, word))]
                )
            except ValueError as error:
                raise _place(braces).error(str(error)) from None
        if not names:
            raise _place(braces).error("the braces must hold at least one relation")
        return left._replace(it=syntax.Label(left.it, tuple(names), right.it, _place(left.token)))

    def within(self, left: Placed, _: Token, *ranges: Any) -> Placed:
        place = _place(left.token)
        return left._replace(it=syntax.Within(syntax.sum_of([left.it], [], place), ranges, place))

    def negation(self, word: Token, denied: Placed) -> Placed:
        literals = denied.it if type(denied.it) is tuple else (denied.it,)
        return _nested(Apply("", (), _place(word)), word, [denied])._replace(
            it=syntax.Not(literals, _place(word))
        )

    def range(self, bracket: Token, *limits: Placed) -> tuple[Any, Any]:
        place = _place(bracket)
        infinities = {
            "inf": inf,
            Sum(("inf",), (), 0, place): inf,
            Sum((), ("inf",), 0, place): -inf,
        }
        low, high = (infinities.get(each.it, each.it) for each in limits)
        if low == inf or high == -inf or (type(low) is type(high) is int and low > high):
            raise place.error("this range is the wrong way round")
        for limit in (low, high):
            if syntax.is_value(limit) and type(limit) not in (int, float):
                raise place.error("the limits of a range are numbers, variables, -inf or inf")
        return low, high

    def sum(self, sign: Token | None, *parts: Any) -> Placed:
        if sign is None and len(parts) == 1:
            return parts[0]  # type: ignore[no-any-return]
        first, signs, operands = sign or parts[0].token, [sign or "+", *parts[1::2]], parts[::2]
        _check_count(operands, first)
        signed = [*zip(signs, operands, strict=True)]
        plus, minus = ([each.it for own, each in signed if own == way] for way in "+-")
        total = syntax.sum_of(plus, minus, _place(first))
        return _nested(total if total.plus or total.minus else total.number, first, operands)

    def word(self, token: Token) -> Placed:
        if not (token[0].isupper() or token[0] == "_"):
            return Placed(str(token), token)
        scope = object() if token == "_" else _reading.get().scope[0]
        return Placed(Variable(str(token), scope, _place(token)), token)

    def quoted(self, token: Token) -> Placed:
        return Placed(token[1:-1], token)

    def date(self, token: Token) -> Placed:
        raise _place(token).error(f"{token} is a date, and {syntax.IN_TICKS}")

    def number(self, token: Token) -> Placed:
        if not (token.isascii() and token.isdigit()):
            hint = (
                "count in smaller ticks"
                if "." in token
                else "a name that begins with a digit goes in quotes"
            )
            raise _place(token).error(f"{quoted(str(token))} is no whole number; {hint}")
        if len(token) > 30 or int(token) > LARGEST_NUMBER:
            raise _place(token).error("this number is past the limit of 10^13")
        return Placed(int(token), token)

    def call(self, name: Token, *parts: Placed) -> Placed:
        args, place = tuple(each.it for each in parts), _place(name)
        if not is_plain_name(name[0]):
            raise place.error(f"{name} is a variable; a predicate or function begins in lower case")
        if name in SIDES:
            if len(args) > 1 or type(args[0]) not in (str, Term, Variable, Apply):
                raise place.error(f"{name} takes one token")
            return _nested(Side(str(name), args[0], place), name, parts)
        is_ground = all(map(syntax.is_value, args))
        return _nested(
            Term(str(name), args) if is_ground else Apply(str(name), args, place), name, parts
        )

    def span(self, bracket: Token, begin: Placed, end: Placed) -> Placed:
        if type(begin.it) is type(end.it) is int:
            return Placed(_stretch(begin.it, end.it, bracket), bracket)
        return _nested(syntax.Span(begin.it, end.it, _place(bracket)), bracket, (begin, end))
