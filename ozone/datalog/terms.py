"""Terms and constraints as functions of a row, in which each variable has a slot."""

import operator
from collections.abc import Callable
from math import inf
from typing import Any

from conflicts import LimitReached
from conflicts.wording import quoted
from ozone.activities.assertion import LARGEST_NUMBER
from ozone.datalog import syntax
from ozone.datalog.claims import Claim, Difference, Placement
from ozone.datalog.sorts import POINT, A
from ozone.datalog.syntax import Apply, Comparison, Label, Place, Side, Span, Sum, Variable, Within
from ozone.datalog.tables import Row
from ozone.datalog.tokens import Tokens
from ozone.datalog.values import (
    BEGIN,
    END,
    INTERVAL,
    TIME,
    Moment,
    Stretch,
    Term,
    Time,
    Value,
    in_order,
    later,
    spelt,
)
from relations.ranges import Ranges

Getter = Callable[[Row], Any]

ORDERS = {"<": operator.lt, "<=": operator.le, ">=": operator.ge, ">": operator.gt}


class Undefined(Exception):
    """A term has no value in this row, which is then dropped."""


class Terms:
    """Each function keeps the slots as they were when it was made."""

    def __init__(self, tokens: Tokens) -> None:
        self.tokens, self.timeline = tokens, tokens.timeline
        self.slots: dict[Variable, int] = {}

    def value(self, term: Any) -> Getter:
        match term:
            case Variable():
                return operator.itemgetter(self.slots[term])
            case Apply(name, args):
                parts = [*map(self.value, args)]
                return lambda row: Term(name, tuple([each(row) for each in parts]))
            case Side(side, token):
                return self.value(token) if side == INTERVAL else self._time_value(term)
            case Span():
                return self._stretch(term)
            case Sum():
                return self._time_value(term)
        return lambda _: term

    def _time_value(self, term: Side | Sum) -> Getter:
        ends, timeline = self.ends(syntax.sum_of([term], [], term.place), False), self.timeline

        def get(row: Row) -> Value:
            tail, head = ends(row)
            if isinstance(tail, Moment):
                return self._lag(tail, head)
            time = later(head, -tail)
            if abs(time.offset if isinstance(time, Moment) else time) > LARGEST_NUMBER:
                raise LimitReached(f"the sum at line {term.place.line} passes the limit of 10^13")
            if isinstance(time, int):
                return time
            timeline.maybes += 1
            return time.token if time[1:] == (TIME, 0) else time

        return get

    def _lag(self, tail: Moment, head: Time) -> int:
        if (lag := self.timeline.lag(tail, head)) is None:
            raise Undefined
        return lag

    def _stretch(self, span: Span) -> Getter:
        begin, end = (self.time(each, span.place, False) for each in (span.begin, span.end))

        def get(row: Row) -> Stretch:
            if not self.timeline.precedes(first := begin(row), last := end(row)):
                raise Undefined
            return Stretch((first,), (last,))

        return get

    def time(self, term: Any, place: Place, by_name: bool) -> Getter:
        """Unless `by_name`, a time that is known is a number."""
        side, token = (term.side, term.token) if type(term) is Side else (TIME, term)
        value, find = (
            self._token(token, POINT if side == TIME else INTERVAL, place),
            self.tokens.moment if by_name else self.tokens.time,
        )
        return lambda row: find(value(row), side)

    def _token(self, term: Any, kind: str, place: Place) -> Getter:
        value, suits = self.value(term), self.tokens.suits
        if type(term) is Variable and self.tokens.sorts.kinds.get(term) == kind:
            return value  # it was checked when it was bound

        def checked(row: Row) -> Value:
            if not suits(token := value(row), kind):
                other = A[POINT if kind == INTERVAL else INTERVAL]
                raise place.error(f"{quoted(spelt(token))} is {other}, and is used as {A[kind]}")
            return token

        return checked

    def ends(self, total: Sum, by_name: bool) -> Callable[[Row], tuple[Time, Time]]:
        """The sum as one time, `head`, less another, `tail`."""
        number, place = total.number, total.place
        plus, minus = (
            [self.time(each, place, by_name) for each in terms]
            for terms in (total.plus, total.minus)
        )

        def added(times: list[Getter], row: Row, time: Time) -> Time:
            for get in times:
                if type(each := get(row)) is int:
                    time = later(time, each)
                elif isinstance(time := self.timeline.fixed(time), int):
                    time = later(each, time)
                elif isinstance(each := self.timeline.fixed(each), int):
                    time = later(time, each)
                else:
                    raise place.error("a constraint limits one time, or the difference of two")
            return time

        if len(plus) == 1 and not number and len(minus) < 2:
            head, tail = plus[0], minus[0] if minus else lambda _: 0
            return lambda row: (tail(row), head(row))
        return lambda row: (added(minus, row, 0), added(plus, row, number))

    def ranges(self, within: Within) -> Callable[[Row], Ranges]:
        if not syntax.variables(*(each for pair in within.ranges for each in pair)) and all(
            syntax.is_value(each) for pair in within.ranges for each in pair
        ):
            constant = Ranges.merging(within.ranges)
            return lambda _: constant
        limits = [
            (self._number(low, within.place), self._number(high, within.place))
            for low, high in within.ranges
        ]
        return lambda row: Ranges.merging(
            pair for low, high in limits if operator.le(*(pair := (low(row), high(row))))
        )

    def _number(self, term: Any, place: Place) -> Getter:
        value = self.value(term)

        def get(row: Row) -> Any:
            if type(number := value(row)) not in (int, float):
                raise place.error(
                    f"the limit of a range must be a number, not {quoted(spelt(number))}"
                )
            return number

        return get

    def claim(self, constraint: Within | Label, by_name: bool = True) -> Callable[[Row], Claim]:
        if isinstance(constraint, Within):
            ends, ranges = self.ends(constraint.sum, by_name), self.ranges(constraint)
            return lambda row: Difference(*ends(row), ranges(row))
        names, place, moment = constraint.names, constraint.place, self.tokens.moment
        other = self._token(_bare(constraint.right), INTERVAL, place)
        if type(constraint.left) is Sum:
            point = self.ends(constraint.left, True)

            def of_a_point(row: Row) -> Placement:
                (tail, head), around = point(row), other(row)
                if not isinstance(tail := self.timeline.fixed(tail), int):
                    raise place.error("a difference of two times is no point")
                time = later(head, -tail)
                return Placement(
                    time, names, around, (time, time, moment(around, BEGIN), moment(around, END))
                )

            return of_a_point
        one = self._token(_bare(constraint.left), INTERVAL, place)

        def of_intervals(row: Row) -> Placement:
            pair = one(row), other(row)
            return Placement(
                pair[0],
                names,
                pair[1],
                tuple([moment(each, side) for each in pair for side in (BEGIN, END)]),
            )

        return of_intervals

    def test(self, literal: Comparison | Within | Label) -> Callable[[Row], bool]:
        entails = self.timeline.entails
        if isinstance(literal, Comparison):
            left, right, sign = self.value(literal.left), self.value(literal.right), literal.sign
            if sign not in ORDERS:
                return lambda row: (left(row) == right(row)) == (sign == "=")
            return lambda row: ORDERS[sign](in_order(left(row)), in_order(right(row)))
        if isinstance(literal, Label):
            claim = self.claim(literal)
            return lambda row: entails(claim(row))
        ends, ranges = self.ends(literal.sum, False), self.ranges(literal)

        def holds(row: Row) -> bool:
            tail, head = ends(row)
            if type(tail) is int and type(head) is int:
                return any(low <= head - tail <= high for low, high in ranges(row))
            return entails(Difference(tail, head, ranges(row)))

        return holds

    def window(self, literal: Any, variable: Variable) -> Getter | None:
        """A range of times that the variable's token must reach, for the constraint to hold."""
        if not syntax.variables(literal).keys() - {variable} <= self.slots.keys():
            return None
        if type(literal) is Label:
            return self._beside(literal, variable)
        uses = [each for each in syntax.walk(literal) if each == variable]
        if type(literal) is not Within or len(uses) != 1:
            return None
        total = literal.sum
        plus, minus = (
            [each for each in terms if _bare(each) != variable]
            for terms in (total.plus, total.minus)
        )
        if len(plus) + len(minus) == len(total.plus) + len(total.minus):
            return None
        sign = 1 if len(plus) < len(total.plus) else -1
        ends, ranges = (
            self.ends(Sum(tuple(plus), tuple(minus), total.number, total.place), False),
            self.ranges(literal),
        )
        bounds = self.timeline.bounds

        def get(row: Row) -> tuple[Any, Any]:
            (tail, head), allowed = ends(row), ranges(row) or ((inf, -inf),)
            if type(tail) is int and type(head) is int:
                low, high = allowed[0][0] + tail - head, allowed[-1][1] + tail - head
            else:
                (first, last), (least, most) = bounds(tail), bounds(head)
                low, high = allowed[0][0] + first - most, allowed[-1][1] + last - least
            return (low, high) if sign > 0 else (-high, -low)

        return get

    def _beside(self, label: Label, variable: Variable) -> Getter | None:
        sides = [
            _bare(
                each.plus[0]
                if type(each) is Sum and len(each.plus) == 1 and not (each.minus or each.number)
                else each
            )
            for each in (label.left, label.right)
        ]
        if variable not in sides or not {"a", "b", "bi"}.isdisjoint(label.names):
            return None
        other = sides[sides[0] == variable]
        if variable in syntax.variables(other):
            return None
        value, hull = self.value(other), self.tokens.hull
        return lambda row: hull(value(row))


def _bare(term: Any) -> Any:
    return term.token if type(term) is Side else term
