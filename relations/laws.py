"""What the tables of a calculus must keep, so that no conclusion from them is false."""

from collections.abc import Iterator
from itertools import product
from typing import TYPE_CHECKING, Any

from conflicts import UsageError

if TYPE_CHECKING:
    from relations.calculus import Calculus


def check_laws(calculus: "Calculus", stated: dict[str, Any]) -> None:
    faults = _against_rules(calculus, stated) if calculus.rules else _against_algebra(calculus)
    if fault := next(faults, None):
        raise UsageError(fault)


def _against_rules(calculus: "Calculus", stated: dict[str, Any]) -> Iterator[str]:
    names, spelt = calculus.relations, calculus.spelt
    if stated["identity"] not in (None, calculus.identity):
        yield f"by the rules, the identity is {names[calculus.identity]}"
    for at, converse in enumerate(stated["converses"] or ()):
        if converse != calculus.converses[at]:
            yield f"by the rules, the converse of {names[at]} is {names[calculus.converses[at]]}"
    for first, row in enumerate(stated["composition"] or ()):
        for second, label in enumerate(row):
            if label != (true := calculus.table[first][second]):
                both = f"{names[first]} then {names[second]}"
                yield f"by the rules, {both} gives {spelt(true)}, not {spelt(label)}"


def _against_algebra(calculus: "Calculus") -> Iterator[str]:
    names, table, converse = calculus.relations, calculus.table, calculus.converses
    numbers, identity = range(len(names)), calculus.identity
    for a in numbers:
        if converse[converse[a]] != a:
            yield f"the converse of the converse of {names[a]} must be {names[a]}"
        if not table[a][identity] == table[identity][a] == 1 << a:
            yield f"{names[a]} composed with the identity must be {names[a]}, either way round"
    for a, b in product(numbers, repeat=2):
        both = f"{names[a]} then {names[b]}"
        if not table[a][b]:
            yield f"{both} must give some relation"
        if calculus.converse(table[a][b]) != table[converse[b]][converse[a]]:
            yield f"{both} must give the converse of {names[converse[b]]} then {names[converse[a]]}"
        for c in numbers:
            if table[a][b] >> c & 1 and not table[converse[a]][c] >> b & 1:
                turned = f"{names[converse[a]]} then {names[c]}"
                yield f"{both} can give {names[c]}, so {turned} must be able to give {names[b]}"
    for a, b, c in product(numbers, repeat=3):
        if calculus.compose(table[a][b], 1 << c) != calculus.compose(1 << a, table[b][c]):
            yield f"the composition of {names[a]}, {names[b]} and {names[c]} is not associative"
