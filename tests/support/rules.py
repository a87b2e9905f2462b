"""Random programs, and their meaning worked out on explicit ticks, with nothing from Ozone.

A token is its `(begin, end)` in each solution, and a point has them equal. All times are 0 to LAST.
"""

from itertools import combinations, product
from typing import NamedTuple

from hypothesis import strategies as st

LAST = 5
DATA = ("a", "b")
PREDICATES = ("p", "q", "r", "s")
KINDS = {"i": "interval", "j": "interval", "k": "interval", "t": "point", "u": "point"}
ALLEN = {
    "b": lambda a, b, c, d: b < c,
    "m": lambda a, b, c, d: b == c,
    "o": lambda a, b, c, d: a < c < b < d,
    "s": lambda a, b, c, d: a == c and b < d,
    "d": lambda a, b, c, d: c < a and b < d,
    "f": lambda a, b, c, d: c < a and b == d,
    "eq": lambda a, b, c, d: a == c and b == d,
}
ALLEN |= {
    f"{name}i": lambda a, b, c, d, own=own: own(c, d, a, b)
    for name, own in ALLEN.items()
    if name != "eq"
}
BESIDE = {
    "b": lambda t, _, c, d: t < c,
    "s": lambda t, _, c, d: t == c,
    "d": lambda t, _, c, d: c < t < d,
    "f": lambda t, _, c, d: t == d,
    "a": lambda t, _, c, d: d < t,
}


class Atom(NamedTuple):
    """`link` has two tokens, and so is exact. The others have a datum and a token."""

    name: str
    first: object
    token: object

    def __str__(self):
        return f"{self.name}({self.first}, {_spelt(self.token)})"


class Lag(NamedTuple):
    head: tuple
    tail: tuple | None
    ranges: tuple

    def __str__(self):
        sides = " - ".join(f"{side}({token})" for side, token in filter(None, self[:2]))
        return f"{sides} in {' or '.join(map(_spelt, self.ranges))}"

    def tokens(self):
        return [token for _, token in filter(None, self[:2])]

    def holds(self, spans):
        head, tail = (spans[each[1]][each[0] == "end"] if each else 0 for each in self[:2])
        return any(low <= head - tail <= high for low, high in self.ranges)


class Label(NamedTuple):
    side: str
    one: str
    names: tuple
    other: str

    def __str__(self):
        return f"{self.side}({self.one}) {{{', '.join(self.names)}}} interval({self.other})"

    def tokens(self):
        return [self.one, self.other]

    def holds(self, spans):
        tests = ALLEN if self.side == "interval" else BESIDE
        return any(tests[name](*spans[self.one], *spans[self.other]) for name in self.names)


class Rule(NamedTuple):
    heads: list
    atoms: list
    tests: list
    denied: list
    kinds: dict

    def __str__(self):
        body = [*self.atoms, *self.tests, *(f"not {each}" for each in self.denied)]
        return ", ".join(map(str, self.heads)) + (
            f" :- {', '.join(map(str, body))}." if body else "."
        )


class Model(NamedTuple):
    windows: dict  # for each token, the spans that it may have
    stated: list
    facts: list
    rules: list

    def __str__(self):
        probes = [f"probe({_spelt(each)})." for each in probes_for(self.windows)]
        return "\n".join(
            [
                *(f"{each}." for each in (*self.stated, *self.facts)),
                *map(str, self.rules),
                "#exact probe.",
                " ".join(probes),
            ]
        )


def _spelt(token):
    return f"[{token[0]}, {token[1]}]" if isinstance(token, tuple) else str(token)


def probes_for(tokens):
    return [*tokens, *range(LAST + 1), *combinations(range(LAST + 1), 2)]


@st.composite
def constraints(draw, kinds):
    def end():
        token = draw(st.sampled_from(sorted(kinds)))
        return "time" if kinds[token] == "point" else draw(st.sampled_from(["begin", "end"])), token

    intervals = sorted(each for each in kinds if kinds[each] == "interval")
    if intervals and draw(st.integers(0, 2)) == 0:
        one = draw(st.sampled_from(sorted(kinds)))
        known = sorted(ALLEN if one in intervals else BESIDE)
        left_out = draw(st.sets(st.sampled_from(known), max_size=len(known) - 1))
        names = tuple(each for each in known if each not in left_out)
        return Label(
            "interval" if one in intervals else "time", one, names, draw(st.sampled_from(intervals))
        )
    tail = end() if draw(st.booleans()) else None
    low = draw(st.integers(-LAST if tail else 0, 3))
    ranges = [(low, low + draw(st.integers(0, 7)))]
    if draw(st.integers(0, 3)) == 0:
        ranges.append((ranges[0][1] + 2, 9 + ranges[0][1]))
    return Lag(end(), tail, tuple(ranges))


@st.composite
def rules(draw, tokens, may_deny):
    def atom(names, data, variables):
        name = draw(st.sampled_from(names))
        token = draw(st.sampled_from([*variables * 5, draw(st.sampled_from(probes_for(tokens)))]))
        if name == "link":
            return Atom(name, *(draw(st.sampled_from(variables)) for _ in "12"))
        return Atom(name, draw(st.sampled_from(data)), token)

    level = draw(st.integers(1, 3))
    names = PREDICATES[: level + 1] if may_deny else PREDICATES
    atoms = [
        atom([*names * 2, "link"], ["X", "X", "Y", *DATA], ["K", "K", "L"])
        for _ in range(draw(st.integers(1, 3)))
    ]
    used = {each for one in atoms for each in one[1:]}
    data, variables = [*DATA, *sorted(used & {"X", "Y"})], sorted(used & {"K", "L"})
    kinds = {
        each: draw(st.sampled_from(["interval", "interval", "point"])) for each in variables
    } or tokens
    tests = draw(st.lists(constraints(kinds), max_size=1))
    variables = variables or sorted(tokens)
    heads = [atom(PREDICATES[level:][: 1 if may_deny else None], data, variables)]
    if not may_deny and draw(st.integers(0, 3)) == 0:
        heads = [draw(constraints(kinds)), *heads][: draw(st.integers(1, 2))]
    denied = [atom(PREDICATES[:level], data, variables)] if may_deny and draw(st.booleans()) else []
    typed = {
        token for each in (*tests, *heads) if not isinstance(each, Atom) for token in each.tokens()
    }
    return Rule(heads, atoms, tests, denied, {each: kinds[each] for each in typed & {"K", "L"}})


@st.composite
def models(draw, dated):
    windows, stated = {}, []
    for token, kind in KINDS.items():
        begin = draw(st.integers(0, LAST - (kind == "interval")))
        ends = (
            {"time": begin}
            if kind == "point"
            else {"begin": begin, "end": draw(st.integers(begin + 1, LAST))}
        )
        ranges = []
        for side, time in ends.items():
            early, late = (
                (0, 0) if dated else draw(st.sampled_from([(0, 0), (0, 0), (1, 0), (0, 1), (1, 1)]))
            )
            ranges.append(range(max(0, time - early), min(LAST, time + late) + 1))
            stated.append(Lag((side, token), None, ((ranges[-1][0], ranges[-1][-1]),)))
        windows[token] = [
            (each[0], each[-1]) for each in product(*ranges) if kind == "point" or each[0] < each[1]
        ]
    stated += [] if dated else draw(st.lists(constraints(KINDS), max_size=1))
    tokens = st.sampled_from([*KINDS] * 6 + probes_for([]))
    facts = draw(
        st.lists(
            st.builds(Atom, st.sampled_from("ppqqr"), st.sampled_from(DATA), tokens),
            min_size=3,
            max_size=7,
        )
    )
    facts += draw(
        st.lists(
            st.builds(Atom, st.just("link"), st.sampled_from([*KINDS]), st.sampled_from([*KINDS])),
            max_size=2,
        )
    )
    # Each predicate has a token of each kind, though with a datum that no rule names.
    facts += [
        Atom(name, "c", each)
        for name in PREDICATES
        for each in "it"
        if draw(st.integers(0, 5)) or each == "i"
    ]
    facts += [Atom("link", "i", "t")]
    return Model(
        windows,
        stated,
        facts,
        draw(st.lists(rules(KINDS, dated and draw(st.booleans())), min_size=1, max_size=4)),
    )


class World:
    """`generous`: a token is covered if it is in each solution; or else only by a single fact."""

    def __init__(self, model, generous):
        self.generous, self.model = generous, model
        everything = (
            dict(zip(model.windows, each, strict=True)) for each in product(*model.windows.values())
        )
        self.solutions = [
            each for each in everything if all(lag.holds(each) for lag in model.stated)
        ]
        size = -1
        while self.solutions and size != (size := len(self.solutions)):
            self.facts = {
                Atom(name, *map(self._value, args))
                if name == "link"
                else Atom(name, args[0], self._value(args[1]))
                for name, *args in model.facts
            }
            self.kept = set(range(size))
            self._saturate()
            if len(self.kept) < size:
                self.solutions = [self.solutions[at] for at in sorted(self.kept)]

    def _value(self, token):
        if isinstance(token, str):
            return token
        return ((token if isinstance(token, tuple) else (token, token)),) * len(self.solutions)

    def spans(self, value):
        return tuple(each[value] for each in self.solutions) if isinstance(value, str) else value

    def _saturate(self):
        has_denials = any(each.denied for each in self.model.rules)
        for name in PREDICATES if has_denials else [None]:
            size = -1
            while size != (size := len(self.facts)):
                for rule in self.model.rules:
                    for values in (
                        list(self.bindings(rule)) if name in (None, rule.heads[0][0]) else ()
                    ):
                        for head in rule.heads:
                            self._conclude(head, values)

    def _conclude(self, head, values):
        if isinstance(head, Atom):
            self.facts.add(
                Atom(head.name, values.get(head.first, head.first), self._token(head.token, values))
            )
        else:
            self.kept &= {at for at, holds in enumerate(self._truths(head, values)) if holds}

    def _token(self, token, values):
        return values[token] if token in values else self._value(token)

    def _truths(self, constraint, values):
        spans = {each: self.spans(self._token(each, values)) for each in constraint.tokens()}
        return [
            constraint.holds({each: spans[each][at] for each in spans})
            for at in range(len(self.solutions))
        ]

    def bindings(self, rule):
        links = [each for each in rule.atoms if each.name == "link"]
        others = [each for each in rule.atoms if each.name != "link"]
        for x, y, *chosen in product(
            [*DATA, "c"],
            [*DATA, "c"],
            *([each for each in self.facts if each.name == "link"] for _ in links),
        ):
            pairs = {
                pair
                for atom, fact in zip(links, chosen, strict=True)
                for pair in zip(atom[1:], fact[1:], strict=True)
            }
            exact = dict(pairs)
            if len(exact) < len(pairs):
                continue
            data = {"X": x, "Y": y}
            shared = sorted({each.token for each in others} & {"K", "L"} - exact.keys())
            choices = [
                self._common(
                    [each for each in others if each.token == name], data, rule.kinds.get(name)
                )
                for name in shared
            ]
            for tokens in product(*choices):
                values = data | exact | dict(zip(shared, tokens, strict=True))
                if (
                    all(
                        self._is_point(values[name]) == (kind == "point")
                        for name, kind in rule.kinds.items()
                    )
                    and all(
                        self.covers(each, values) for each in others if each.token not in shared
                    )
                    and all(all(self._truths(each, values)) for each in rule.tests)
                    and not any(self.covers(each, values) for each in rule.denied)
                ):
                    yield values

    def _is_point(self, value):
        begin, end = self.spans(value)[0]
        return begin == end

    def _tokens_of(self, atom, values):
        return [
            each.token
            for each in self.facts
            if each[:2] == (atom.name, values.get(atom.first, atom.first))
        ]

    def _common(self, atoms, values, kind):
        found = set()
        for tokens in product(*(self._tokens_of(each, values) for each in atoms)):
            points = [each for each in tokens if self._is_point(each)]
            if len(set(tokens)) == 1:
                found.add(tokens[0])
            elif points:
                if all(self._lies_in(points[0], [each]) for each in tokens):
                    found.add(min(points, key=lambda each: (not isinstance(each, str), str(each))))
            else:
                columns = zip(*map(self.spans, tokens), strict=True)
                common = tuple(
                    (max(a for a, _ in each), min(b for _, b in each)) for each in columns
                )
                found |= {common} if all(a < b for a, b in common) else set()
        if kind == "point":
            points = [*"tu", *map(self._value, range(LAST + 1))]
            found |= {
                each
                for each in points
                for outer in found
                if not self._is_point(outer) and self._lies_in(each, [outer])
            }
        return found

    def covers(self, atom, values):
        token, tokens = self._token(atom.token, values), self._tokens_of(atom, values)
        return (
            self._lies_in(token, tokens)
            if self.generous
            else any(self._lies_in(token, [each]) for each in tokens)
        )

    def _lies_in(self, token, tokens):
        spans = [*map(self.spans, tokens)]
        return all(
            _halves(own) <= set().union(*(_halves(each[at]) for each in spans))
            for at, own in enumerate(self.spans(token))
        )

    def answers(self, name):
        """To the goal `probe(I), name(X, I)`."""
        pairs = product([*DATA, "c"], probes_for(self.model.windows))
        return {(x, _spelt(each)) for x, each in pairs if self.covers(Atom(name, x, each), {})}


def _halves(span):
    """Ticks count twice, so that the open stretch between two is an odd number."""
    begin, end = span
    return {2 * begin} if begin == end else set(range(2 * begin + 1, 2 * end))
