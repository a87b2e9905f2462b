"""The situation language. Its grammar is in `situation.lark`."""

from functools import cache
from itertools import combinations, product
from math import prod
from typing import Any

from lark import Lark, Token, Tree, UnexpectedCharacters, UnexpectedInput

from conflicts import FileError, UsageError
from conflicts.wording import quoted, suggestion
from ozone.activities.task import Task
from ozone.files.calculi import read_calculus
from ozone.files.grammars import acceptable, expectation
from ozone.files.source import MOST_ITEMS, Source
from ozone.plans.plan import Plan
from ozone.qualitative.options import Options
from relations.calculi import ALLEN, BUILT_IN, POINT, calculus_of
from relations.qualitative import SameLength
from relations.temporal import BY_KIND
from relations.values import check_order, whole

TERMINALS = {
    "WORD": "a name",
    "QUOTED": "a name",
    "NUMBER": "a number",
    "RELATION": "a relation",
    "_NEWLINE": "the end of the line",
    "$END": "the end of the line",
}
OPENINGS = (
    "calculus",
    "option",
    "interval",
    "intervals",
    "point",
    "points",
    "reference",
    "each",
    "if",
)
SETTINGS = {
    "starts": ("release", "start_by", "start_windows"),
    "ends": ("finish_after", "deadline", "finish_windows"),
}
LAGS = {(each.source_point, each.target_point): each for each in BY_KIND.values()}


@cache
def _parser() -> Lark:
    return Lark.open("situation.lark", rel_to=__file__, parser="lalr", propagate_positions=True)


def read_situation(source: Source, plan: Plan) -> None:
    try:
        tree = _parser().parse(source.text + "\n")
    except UnexpectedInput as error:
        source.place = f"line {error.line}, column {error.column}"
        before = source.text.split("\n")[error.line - 1][: error.column - 1]
        raise source.error(_surprise(error, before.split())) from None
    reader = SituationReader(source, plan)
    for statement in tree.children:
        reader.read(statement)
    is_of_points = reader.known is ALLEN and reader.kinds == {True}
    plan._home.journal.assign(plan._home, "calculus", POINT if is_of_points else reader.known)


def _surprise(error: Any, before: list[str]) -> str:
    found = error.char if isinstance(error, UnexpectedCharacters) else str(error.token)
    what = "the end of the line" if found == "\n" else quoted(found)
    hint = ""
    if "QUOTED" in acceptable(error) and before and found != "\n":
        hint = '; a name that is a keyword or not a plain word goes between two "'
    elif len(before) == 1 and before[0] not in OPENINGS:
        hint = suggestion(before[0], OPENINGS, cutoff=0.75)
    return f"{expectation(error, _parser(), TERMINALS)}, not {what}{hint}"


class SituationReader:
    """A method for each kind of statement, which takes that statement's parts."""

    def __init__(self, source: Source, plan: Plan) -> None:
        self.source, self.plan = source, plan
        self.known = ALLEN
        self.place = ""  # of the statement
        self.kinds: set[bool] = set()  # whether each declaration was of points

    def read(self, statement: Any, **more: Any) -> None:
        self.place = f"line {statement.meta.line}, column {statement.meta.column}"
        self.source.place = self.place
        getattr(self, statement.data)(*statement.children, **more)

    def calculus(self, name: Token) -> None:
        if name.type == "QUOTED" and name[1:-1] not in BUILT_IN:
            try:
                if self.source.folder is None:
                    raise UsageError(
                        "here a situation cannot name a file; its calculus must be built in"
                    )
                self.known = read_calculus(self.source.folder / self._text(name))
            except FileError as error:
                raise self.source.error(str(error)) from None
        else:
            self.known = calculus_of(self._text(name))
        self.known.timed()

    def option(self, name: Token, value: Token) -> None:
        words: dict[str, Any] = {"true": True, "false": False}
        given = self._number(value) if value.type == "NUMBER" else words.get(value, str(value))
        home, change = self.plan._home, {self._text(name): given}
        Options().but(change)
        home.journal.assign(home, "search", home.search | change)

    def declaration(self, kind: Any, names: Any, limits: Any) -> None:
        is_point = kind.children[0].startswith("point")
        self.kinds.add(is_point)
        settings: dict[str, Any] = {}
        said = set()
        for word, ranges in (each.children for each in (limits.children if limits else ())):
            settings |= self._limit(word, ranges.children, is_point)
            if word in said:
                raise UsageError(f"{word} is there twice")
            said.add(word)
        if settings.get("duration") is None:
            settings["duration"] = 0 if is_point else (1, None)
        for name in names.children:
            self.plan.add(Task(self._text(name), **settings))

    def _limit(self, word: Token, written: list[Any], is_point: bool) -> dict[str, Any]:
        ranges = [*map(self._range, written)]
        (low, high), *more = ranges
        if self._text(word) == "due":
            if more or written[0].data != "exactly":
                raise UsageError("due takes one time, not a range")
            return {"due": low}
        if word != "lasts":
            least, most, windows = SETTINGS[word]
            return {windows: ranges} if more else {least: low, most: high}
        if is_point or any(n is not None and n < 1 for each in ranges for n in each):
            raise UsageError("an interval lasts at least 1, and a point no time")
        return {"duration": low if low == high and not more else [(a or 1, b) for a, b in ranges]}

    def reference(self, name: Token, members: Any) -> None:
        if self.known.points:
            raise UsageError("a calculus of points has no reference intervals")
        around = self.known.names(self.known.covering(ALLEN, ALLEN.label("di")))
        for member in members.children:
            self._task(name).relate(self._task(member), around, calculus=self.known)

    def relation(self, sources: Any, label: Any, targets: Any, extras: Any, when: Any = ()) -> None:
        sides = [[*map(self._task, each.children)] for each in (sources, targets)]
        self._relate(product(*sides), prod(map(len, sides)), label, extras, when)

    def each(self, names: Any, label: Any, extras: Any) -> None:
        tasks = [*map(self._task, names.children)]
        if len(set(tasks)) < max(2, len(tasks)):
            raise UsageError("each of takes two or more names, all different")
        self._relate(combinations(tasks, 2), len(tasks) * (len(tasks) - 1) // 2, label, extras, ())

    def length(
        self, one: Token, amount: Any, comparison: Any, other: Token, extras: Any, when: Any = ()
    ) -> None:
        ends = [self._task(other), self._task(one)][
            :: 1 if comparison.children[0] == "longer" else -1
        ]
        if when and self.known != ALLEN:
            when = [
                (a, ALLEN.names(ALLEN.covering(self.known, self.known.label(n))), b)
                for a, n, b in when
            ]
        ends[0].link(ends[1], SameLength, *self._range(amount), when=when, **self._named(extras))

    def lag(
        self, one: Token, point: Any, amount: Any, way: Any, other: Token, since: Any, extras: Any
    ) -> None:
        ends = [(self._task(other), since), (self._task(one), point)]
        (source, tail), (target, head) = ends if way.children[0] == "after" else ends[::-1]
        kind = LAGS[tail.children[0] == "ends", head.children[0] == "ends"]
        ranges = [*map(self._range, amount.children)]
        lags = (
            {"ranges": ranges}
            if len(ranges) > 1
            else dict(zip(("lower", "upper"), *ranges, strict=True))
        )
        source.link(target, kind, **lags, **self._named(extras))

    def rule(self, *parts: Any) -> None:
        *premises, consequence = parts
        when = []
        for one, label, other in (each.children for each in premises):
            names, weights = self._label(label)
            if weights:
                raise UsageError("the relations in a premise have no weights")
            when.append((self._task(one), names, self._task(other)))
        if consequence.data == "length" and not self.known.is_of_end_points:
            raise UsageError("a rule about lengths needs premises about the ends of intervals")
        self.read(consequence, when=when)

    def _relate(self, pairs: Any, count: int, label: Any, extras: Any, when: Any) -> None:
        names, weights = self._label(label)
        priority, name = extras.children
        more = {"calculus": self.known, "when": when, "weights": weights}
        more["priority"] = 1 if priority is None else self._number(priority)
        name, self.source.place = name and self._text(name), self.place
        if count > MOST_ITEMS:
            raise UsageError(f"its {count:,} relations are past the limit of {MOST_ITEMS:,}")
        for one, other in pairs:
            own = f"{name} ({one.name}, {other.name})" if name and count > 1 else name
            one.relate(other, names, name=own, **more)

    def _label(self, label: Any) -> tuple[list[str], dict[str, int]]:
        names, weights = [], {}
        for name, weight in (each.children for each in label.children):
            names.append(self.known.relations[self.known.number(self._text(name))])
            if weight is not None:
                if names[-1] in weights:
                    raise UsageError(f"{names[-1]} has two weights")
                weights[names[-1]] = self._number(weight)
        return names, weights

    def _named(self, extras: Any) -> dict[str, Any]:
        priority, name = extras.children
        if priority is not None:
            self._text(priority)
            raise UsageError("only a qualitative relation has a priority")
        named, self.source.place = {"name": name and self._text(name)}, self.place
        return named

    def _range(self, limit: Tree[Any]) -> tuple[int | None, int | None]:
        ends: Any = limit.children * 2 if limit.data == "exactly" else limit.children[::2]
        low, high = (None if each is None else self._number(each) for each in ends)
        check_order(low, high, "the range")
        return low, high

    def _number(self, token: Token) -> int:
        if len(self._text(token)) > 30:
            raise UsageError(f"a number of {len(token):,} digits is past the limit of 2^53")
        return whole(int(token), "the number")

    def _task(self, name: Token) -> Any:
        return self.plan[self._text(name)]

    def _text(self, token: Token) -> str:
        """Any error from here on is placed at this token."""
        self.source.place = f"line {token.line}, column {token.column}"
        return token[1:-1] if token.type == "QUOTED" else str(token)
