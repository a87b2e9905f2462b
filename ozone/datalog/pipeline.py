"""A body as a sequence of steps, in an order that binds variables early and filters soon."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from ozone.datalog import steps, syntax
from ozone.datalog.rules import COVER, SHARE, Lookup, Part, Same, Unless, bound_by
from ozone.datalog.sorts import POINT
from ozone.datalog.syntax import Apply, Comparison, Label, Variable, Within, fresh, variables
from ozone.datalog.tables import Row, Table, picker
from ozone.datalog.terms import Getter, Terms
from ozone.datalog.tokens import Tokens

NAMED_POINTS = "$named"


class Context(NamedTuple):
    """`is_sure` tells whether all that a body can find has been derived."""

    tables: Mapping[str, Table]
    tokens: Tokens
    is_sure: Callable[[Iterable[Any]], bool]


class Pipeline:
    """Rows begin as the values of `given`, or as new facts of the lookup `first`.

    A row holds each matched fact whole, at `places`, which is all that a proof needs.
    """

    def __init__(
        self,
        context: Context,
        body: Sequence[Any],
        given: Sequence[Variable] = (),
        first: Lookup | None = None,
    ) -> None:
        self.context, self.tokens, self.body = context, context.tokens, body
        self.terms = Terms(self.tokens)
        self.places: dict[Lookup, int] = {}
        self.steps: list[steps.Step] = []
        self._slots, self._width = self.terms.slots, len(given)
        self._slots.update((each, at) for at, each in enumerate(given))
        self._todo = list(body)
        self._partial: dict[Variable, int] = {}  # shared tokens that are not final yet
        self._shared = {
            each.args[each.at] for each in body if type(each) is Lookup and each.role == SHARE
        }
        for each in given:
            self._check_kind(each)
        if first is not None:
            self._begin_with(first)
        self._filter()
        while self._todo or self._partial:
            self._generate()
            self._filter()

    def run(self, rows: Iterable[Row]) -> Iterable[Row]:
        return steps.run(self.steps, rows)

    def _begin_with(self, lookup: Lookup) -> None:
        self._width = len(lookup.args)
        self._take(lookup, 0, ())
        if lookup.role != COVER:  # whose new fact only names a group, which is then tested in full
            self._todo.remove(lookup)
            self._finish(lookup)

    def _filter(self) -> None:
        """Add every step that gives no more rows than it takes."""
        while ready := next((each for each in self._todo if self._is_ready(each)), None):
            self._todo.remove(ready)
            if type(ready) is Unless:
                self.steps.append(steps.keep(self._absence(ready)))
            elif type(ready) is not Same:
                self.steps.append(steps.keep(self.terms.test(ready)))
            elif ready.variable in self._slots:
                self._unify(self._slots[ready.variable], ready.term)
            else:
                self._bind(ready.variable, self._append(self.terms.value(ready.term)))

    def _is_ready(self, literal: Any) -> bool:
        known = self._slots.keys()
        if type(literal) is Unless:
            return known >= set(literal.needs)
        if type(literal) is Same:
            missing = variables(literal.term).keys() - known
            if literal.variable not in known:
                return not missing and literal.variable not in self._shared
            return missing <= bound_by(literal.term, known) - self._shared
        return type(literal) in (Comparison, Within, Label) and known >= variables(literal).keys()

    def _generate(self) -> None:
        lookups = [each for each in self._todo if type(each) is Lookup]
        usable = [
            each for each in lookups if each.role != COVER or self._is_known(each.args[each.at])
        ]
        sharing = {each.args[each.at] for each in lookups if each.role == SHARE}
        points = [each for each in self._partial if each not in sharing]
        if narrow := [each for each in points if self._windows(each) or not usable]:
            self._expand(narrow[0])
        elif usable:
            self._join(max(usable, key=self._promise))
        else:
            self._break_circle(lookups)

    def _break_circle(self, lookups: list[Lookup]) -> None:
        """The parts of `f(X, X + 1)` wait for each other, as do those of `p(f(X), X)`."""
        for same in (each for each in self._todo if type(each) is Same):
            if type(same.term) is Apply and same.variable in self._slots:
                self._todo.remove(same)
                return self._unify(self._slots[same.variable], same.term)
        data = ((each, [*each.args[: each.at], *each.args[each.at + 1 :]]) for each in lookups)
        lookup, args = next(each for each in data if not all(map(self._is_known, each[1])))
        args.insert(lookup.at, fresh(next(iter(variables(*args))).place))
        self._todo.append(Lookup(lookup.name, tuple(args)))

    def _promise(self, lookup: Lookup) -> tuple[Any, ...]:
        known = sum(map(self._is_known, lookup.args))
        is_linked = any(
            each in self._slots or each in self._partial for each in variables(*lookup.args)
        )
        is_narrow = is_linked or self._timed_column(lookup) is not None
        return (
            known == len(lookup.args),
            is_narrow,
            known,
            -len(self.context.tables[lookup.name].facts),
        )

    def _is_known(self, arg: Any) -> bool:
        return type(arg) is not Variable or arg in self._slots

    def _windows(self, variable: Variable) -> list[Getter]:
        constraints = (each for each in self._todo if type(each) in (Within, Label))
        windows = [found for each in constraints if (found := self.terms.window(each, variable))]
        if (slot := self._partial.get(variable)) is not None and self._has_more(variable):
            windows.append(lambda row: self.tokens.hull(row[slot]))
        return windows

    def _has_more(self, variable: Variable) -> bool:
        return any(
            type(each) is Lookup and each.role == SHARE and each.args[each.at] == variable
            for each in self._todo
        )

    def _timed_column(self, lookup: Lookup) -> tuple[int, Getter] | None:
        if lookup.role == COVER:
            token = self.terms.value(lookup.args[lookup.at])
            return lookup.at, lambda row: self.tokens.hull(token(row))
        for at, arg in enumerate(lookup.args):
            if not self._is_known(arg) and (windows := self._windows(arg)):
                return at, steps.common(windows)
        return None

    def _join(self, lookup: Lookup) -> None:
        table, budget = self.context.tables[lookup.name], self.tokens.timeline.budget
        columns = tuple(
            at for at, each in enumerate(lookup.args) if at != lookup.at and self._is_known(each)
        )
        key = self.key([lookup.args[at] for at in columns])
        if timed := self._timed_column(lookup):
            finder = steps.by_time(table, columns, key, *timed, self.tokens)
        else:
            finder = steps.by_value(table, columns, key)
        if lookup.role == COVER:
            token = self.terms.value(lookup.args[lookup.at])
            finder = steps.covering(finder, lookup.at, len(lookup.args), token, self.tokens)
        self.steps.append(steps.join(finder, budget))
        self._todo.remove(lookup)
        self._width += len(lookup.args)
        self._take(lookup, self._width - len(lookup.args), columns)
        self._finish(lookup)

    def key(self, terms: Sequence[Any]) -> Getter:
        """As `picker` would give them."""
        if all(type(each) is Variable for each in terms):
            return picker([self._slots[each] for each in terms])
        parts = [*map(self.terms.value, terms)]
        return parts[0] if len(parts) == 1 else lambda row: tuple([each(row) for each in parts])

    def _take(self, lookup: Lookup, place: int, matched: Sequence[int]) -> None:
        self.places[lookup] = place
        for at, arg in enumerate(lookup.args):
            if at != lookup.at and at not in matched:
                self._unify(place + at, arg)

    def _finish(self, lookup: Lookup) -> None:
        if lookup.role != SHARE:
            return
        variable, slot = lookup.args[lookup.at], self.places[lookup] + lookup.at
        if (earlier := self._partial.pop(variable, None)) is not None:
            slot = self._append(lambda row, own=slot: self.tokens.fuse(row[earlier], row[own]))  # type: ignore[misc]
        sorts = self.tokens.sorts
        if self._has_more(variable) or (
            sorts.kinds.get(variable) == POINT and sorts.held(variable) != {POINT}
        ):
            self._partial[variable] = slot
            return
        for part in [
            each for each in self._todo if type(each) is Part and each.variable == variable
        ]:
            self._todo.remove(part)
            slot = self._append(steps.part_of(slot, part.stretch, self.tokens))
        self._bind(variable, slot)

    def _expand(self, variable: Variable) -> None:
        window, slot = steps.common(self._windows(variable)), self._partial.pop(variable)
        near = steps.common([window, lambda row: self.tokens.hull(row[slot])])
        named = steps.by_time(
            self.context.tables[NAMED_POINTS], (), picker(()), 0, near, self.tokens
        )
        self.steps.append(
            steps.join(
                steps.points_in(slot, window, named, self.tokens), self.tokens.timeline.budget
            )
        )
        self._slots[variable] = self._width
        self._width += 1

    def _append(self, value: Getter) -> int:
        self.steps.append(steps.append(value))
        self._width += 1
        return self._width - 1

    def _bind(self, variable: Variable, slot: int) -> None:
        self._slots[variable] = slot
        self._check_kind(variable)

    def _check_kind(self, variable: Variable) -> None:
        sorts, slot, suits = self.tokens.sorts, self._slots[variable], self.tokens.suits
        if (kind := sorts.kinds.get(variable)) and sorts.held(variable) != {kind}:
            self.steps.append(steps.keep(lambda row: suits(row[slot], kind)))

    def _unify(self, slot: int, term: Any) -> None:
        missing = [each for each in variables(term) if each not in self._slots]
        if not missing:
            value = self.terms.value(term)
            self.steps.append(steps.keep(lambda row: row[slot] == value(row)))
        elif type(term) is Variable and term not in self._shared:
            self._bind(term, slot)
        elif type(term) is Apply:
            self.steps.append(steps.unpack(slot, term.name, len(term.args)))
            self._width += len(term.args)
            for at, arg in enumerate(term.args, self._width - len(term.args)):
                self._unify(at, arg)
        else:
            self._slots[whole := fresh(missing[0].place)] = slot
            if type(term) is Variable or not bound_by(term, self._slots) - self._shared:
                self._todo.append(Same(whole, term))
                return
            rest = syntax.sum_of(
                [whole, *term.minus],
                [term.number, *(each for each in term.plus if each != missing[0])],
                term.place,
            )
            self.steps.append(steps.keep(lambda row: not self.tokens.is_interval(row[slot])))
            self._bind(missing[0], self._append(self.terms.value(rest)))

    def _absence(self, denial: Unless) -> Callable[[Row], bool]:
        """What could not be settled is not taken to be false."""
        inner, timeline = Pipeline(self.context, denial.body, denial.needs), self.tokens.timeline
        slots, is_sure = (
            [self._slots[each] for each in denial.needs],
            self.context.is_sure(denial.body),
        )

        def is_absent(row: Row) -> bool:
            doubts = timeline.doubts
            found = any(True for _ in inner.run([tuple([row[each] for each in slots])]))
            return not found and is_sure and doubts == timeline.doubts

        return is_absent
