"""A qualitative calculus as data. A *label* is a set of its relations, as a bit vector."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property, partial
from itertools import product
from typing import Any

from conflicts import UsageError
from conflicts.wording import listed, quoted, suggestion
from relations.comparisons import Condition
from relations.geometry import INTERVALS, INTERVALS_WITH_LENGTHS, POINTS, Geometry, Span, bits_of
from relations.laws import check_laws
from relations.values import flag, text

MOST_RELATIONS = 28  # a label is looked up in four parts of seven bits
SEPARATORS = str.maketrans(dict.fromkeys(",|(){}", " "))

Names = str | Iterable[str]


class Calculus:
    """Relations of which exactly one holds between any two intervals, or `points`.

    `rules` tie each relation to times: `{"before": "x.finish <= y.start", ...}`. The tables follow
    from them, and any that are given too must agree. With no rules, give `converses`,
    `composition[first][second]` and the `identity`; they must keep the laws of a relation algebra.
    `aliases` maps other spellings to relations.
    """

    def __init__(
        self,
        name: str,
        relations: Names,
        *,
        rules: Mapping[str, str] | None = None,
        converses: Mapping[str, str] | None = None,
        composition: Mapping[str, Mapping[str, Names]] | None = None,
        identity: str | None = None,
        points: bool = False,
        aliases: Mapping[str, str] | None = None,
    ) -> None:
        self.name, self.points = text(name, "name"), flag(points, "points")
        self.relations = _new_names(relations)
        self.universal = (1 << len(self.relations)) - 1
        self._numbers = {each: at for at, each in enumerate(self.relations)}
        self.aliases = dict(_mapping({} if aliases is None else aliases, "aliases"))
        if self.aliases:
            _new_names([*self.relations, *self.aliases], most=1000)
        with _inside("aliases"):
            self._numbers |= {alias: self.number(each) for alias, each in self.aliases.items()}
        self.rules = None if rules is None else self._for_each(rules, "rules", _checked_rule)
        self.geometry: Geometry | None = None
        with _inside("identity"):
            own = None if identity is None else self.number(identity)
        stated = {
            "identity": own,
            "converses": None if converses is None else self._read_converses(converses),
            "composition": None if composition is None else self._read_table(composition),
        }
        tables = stated if self.rules is None else self._derive(self.rules)
        if missing := [key for key, table in tables.items() if table is None]:
            raise UsageError(f"a calculus with no rules needs its {listed(missing)}")
        self.identity: int = tables["identity"]  # type: ignore[assignment]
        self.converses: list[int] = tables["converses"]  # type: ignore[assignment]
        self.table: list[list[int]] = tables["composition"]  # type: ignore[assignment]
        check_laws(self, stated)

    def number(self, name: Any) -> int:
        if not isinstance(name, str) or name not in self._numbers:
            hint = suggestion(name, self._numbers) or f"; it has {' '.join(self.relations)}"
            raise UsageError(f"{self.name} has no relation {quoted(name)}{hint}")
        return self._numbers[name]

    def label(self, names: Names) -> int:
        """Of a list of names, or of one string: `"b m"`."""
        label = 0
        for name in split_names(names):
            label |= 1 << self.number(name)
        return label

    def names(self, label: int) -> tuple[str, ...]:
        return tuple(self.relations[at] for at in bits_of(label))

    def spelt(self, label: int) -> str:
        return "{" + ", ".join(self.names(label)) + "}"

    def converse(self, label: int) -> int:
        return sum(1 << self.converses[at] for at in bits_of(label))

    def compose(self, first: int, second: int) -> int:
        label = 0
        for one, other in product(bits_of(first), bits_of(second)):
            label |= self.table[one][other]
        return label

    def holds(self, relation: str, x: Span, y: Span) -> bool:
        """By its rule. Intervals must last at least a tick."""
        is_proper = self.points or (x[0] < x[1] and y[0] < y[1])
        return is_proper and self._conditions[self.number(relation)].holds(x, y)

    def between(self, x: Span, y: Span) -> int:
        """The number of the relation that holds, by the signs of the measures."""
        return self._by_signs[self.timed().signs(x, y)]

    def timed(self) -> Geometry:
        if self.geometry is None:
            raise UsageError(f"{self.name} has no rules that tie its relations to times")
        return self.geometry

    @property
    def is_of_end_points(self) -> bool:
        """Whether each relation is a label of Allen's."""
        return self.geometry is INTERVALS

    @cached_property
    def is_convex(self) -> bool:
        """Whether each relation is one order of end points, so that a closed scenario has times."""
        geometry = self.geometry
        if geometry is None or geometry is INTERVALS_WITH_LENGTHS:
            return False
        return len(self.relations) == len(geometry.examples)

    def atoms(self, label: int) -> int:
        return sum(self._atoms[at] for at in bits_of(label))

    def covering(self, other: "Calculus", label: int) -> int:
        """Our relations that can hold when one in a label of the other's does."""
        if other is self:
            return label
        finer = max(self.timed().examples, other.timed().examples, key=len)
        return sum(
            {1 << self.between(*each) for each in finer if label >> other.between(*each) & 1}
        )

    def definition(self) -> dict[str, Any]:
        """The arguments that make it again."""
        names = self.relations
        found: dict[str, Any] = {"name": self.name, "relations": list(names), "rules": self.rules}
        if self.rules is None:
            found["identity"] = names[self.identity]
            found["converses"] = {names[at]: names[each] for at, each in enumerate(self.converses)}
            found["composition"] = {
                first: {names[at]: list(self.names(label)) for at, label in enumerate(row)}
                for first, row in zip(names, self.table, strict=True)
            }
        found |= {"points": self.points, "aliases": self.aliases}
        return {key: value for key, value in found.items() if value}

    def _for_each(self, given: Any, what: str, read: Callable[[Any], Any]) -> dict[str, Any]:
        """A mapping with an entry for each relation, in their order."""
        entries = {}
        for name, value in _mapping(given, what).items():
            with _inside(f"{what}.{name}"):
                entries[self.number(name)] = read(value)
        if len(entries) < len(given):
            raise UsageError(f"{what} has one relation under two spellings")
        if missing := [name for at, name in enumerate(self.relations) if at not in entries]:
            raise UsageError(f"{what} has no entry for {listed(missing)}")
        return {name: entries[at] for at, name in enumerate(self.relations)}

    def _read_converses(self, converses: Any) -> list[int]:
        return [*self._for_each(converses, "converses", self.number).values()]

    def _read_table(self, composition: Any) -> list[list[int]]:
        return [
            [*self._for_each(row, f"composition.{first}", self.label).values()]
            for first, row in self._for_each(composition, "composition", lambda row: row).items()
        ]

    def _derive(self, rules: dict[str, str]) -> dict[str, Any]:
        """The tables, from every order that the end points of three spans can have."""
        self._conditions = [Condition(rule) for rule in rules.values()]
        parts = {part for each in self._conditions for part in each.parts}
        if self.points and parts != {"start"}:
            raise UsageError("the rules for points compare only x.start with y.start")
        geometry = INTERVALS_WITH_LENGTHS if "duration" in parts else INTERVALS
        geometry = self.geometry = POINTS if self.points else geometry
        self._atoms, self._by_signs = [0] * len(rules), {}
        for atom, (x, y) in enumerate(geometry.examples):
            holding = [at for at, each in enumerate(self._conditions) if each.holds(x, y)]
            if len(holding) != 1:
                names = listed([self.relations[at] for at in holding]) or "none"
                raise UsageError(f"just one rule must hold for x = {x} and y = {y}, not {names}")
            self._by_signs[geometry.signs(x, y)] = holding[0]
            self._atoms[holding[0]] |= 1 << atom
        if 0 in self._atoms:
            raise UsageError(f"the rule of {self.relations[self._atoms.index(0)]} never holds")
        rows = [[self.between(x, y) for y in geometry.spans] for x in geometry.spans]
        table, converses = [[0] * len(rules) for _ in rules], [0] * len(rules)
        for one, other in product(range(len(rows)), repeat=2):
            converses[first := rows[one][other]] = rows[other][one]
            for second, result in zip(rows[other], rows[one], strict=True):
                table[first][second] |= 1 << result
        for x, y in geometry.examples:
            if converses[own := self.between(x, y)] != self.between(y, x):
                raise UsageError(f"the converse of {self.relations[own]} is not one relation")
        return {"identity": rows[0][0], "converses": converses, "composition": table}

    def __eq__(self, other: object) -> bool:
        is_calculus = isinstance(other, Calculus)
        return self is other or (is_calculus and self.definition() == other.definition())  # type: ignore[attr-defined]

    def __hash__(self) -> int:
        return hash((self.name, self.relations))

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(Calculus, **self.definition()), ()

    def __deepcopy__(self, _: object) -> "Calculus":
        return self

    def __repr__(self) -> str:
        return f"<Calculus {self.name}: {' '.join(self.relations)}>"


@contextmanager
def _inside(key: str) -> Iterator[None]:
    try:
        yield
    except UsageError as error:
        raise UsageError(f"{key}: {error.cause}") from None


def _checked_rule(rule: Any) -> Any:
    Condition(rule)
    return rule


def split_names(names: Any) -> list[Any]:
    if isinstance(names, str):
        return names.translate(SEPARATORS).split()
    if not isinstance(names, Iterable) or isinstance(names, Mapping | bytes):
        raise UsageError(f"relations are given as a list of names, not {quoted(names)}")
    return list(names)


def _new_names(given: Any, most: int = MOST_RELATIONS) -> tuple[str, ...]:
    names = tuple(text(each, "the name of a relation") for each in split_names(given))
    if not 1 <= len(names) <= most:
        raise UsageError(f"a calculus has 1 to {most} relations, not {len(names)}")
    for at, name in enumerate(names):
        if name in names[:at] or split_names(name) != [name]:
            cause = "is there twice" if name in names[:at] else "holds a space, comma or bracket"
            raise UsageError(f"the name {quoted(name)} {cause}")
    return names


def _mapping(value: Any, what: str) -> Mapping[str, Any]:
    if not isinstance(value, Mapping):
        raise UsageError(f"{what} must be a table by name, not {quoted(value)}")
    return value
