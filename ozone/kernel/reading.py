"""Reading the graph from Python: neighbours, and what a bound rests on."""

from collections.abc import Iterable, Iterator

from ozone.kernel._store import Store
from ozone.kernel.layout import (
    BY_HULL,
    FILTERED,
    GUARDED,
    HELD,
    HULL,
    HULLED,
    MEMBER,
    NEVER,
    ORIGIN,
    SHARED,
)


def source_of(store: Store, half: int) -> int:
    return store.target[half ^ 1] ^ 1


def leaving(store: Store, bound: int) -> Iterator[int]:
    half = store.first[bound]
    while half:
        yield half
        half = store.next[half]


def entering(store: Store, bound: int, kind: int) -> list[int]:
    return [half ^ 1 for half in leaving(store, bound ^ 1) if store.kind[half ^ 1] & kind]


def hull_members(store: Store, bound: int) -> list[int]:
    return entering(store, bound, HULL)


def crossing(store: Store, bound: int) -> list[int]:
    """The bounds that make `bound`'s point impossible."""
    return [bound] if store.value[bound] == NEVER else [bound, bound ^ 1]


def reasons_against(store: Store, scope: int) -> list[int]:
    """The bounds that rule an alternative out; none while it lives."""
    return crossing(store, store.support[scope]) if store.value[scope] else []


class Ancestry:
    """Everything that some bounds rest on. That is enough to derive them, and may be more."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self.seen: set[int] = set()
        self._choices: set[int] = set()

    def extend(self, bounds: Iterable[int]) -> tuple[list[int], list[int]]:
        """The halves and the filtered bounds that these bounds add."""
        store = self._store
        scope, support, flags = store.scope, store.support, store.flags
        target, kind = store.target, store.kind
        halves, filtered = [], []
        todo = list(bounds)
        while todo:
            bound = todo.pop()
            if bound in self.seen:
                continue
            self.seen.add(bound)
            if flags[bound] & FILTERED:
                filtered.append(bound)
            supports = entering(store, bound, HELD) if flags[bound] & SHARED else []
            if support[bound] > BY_HULL:
                supports.append(support[bound])
            for half in supports:
                halves.append(half)
                todo.append(target[half ^ 1] ^ 1)
                if kind[half] & GUARDED:
                    todo += self._rivals(scope[todo[-1]])
            for half in hull_members(store, bound) if flags[bound] & HULLED else ():
                member = source_of(store, half)
                todo.append(member)
                if scope[member] != scope[bound]:
                    todo += reasons_against(store, scope[member])
        return halves, filtered

    def _rivals(self, scope: int) -> Iterator[int]:
        """What ruled out the rivals of an alternative, and those of the alternatives around it."""
        store = self._store
        while scope != ORIGIN and store.scope[scope] not in self._choices:
            choice = store.scope[scope]
            self._choices.add(choice)
            for half in leaving(store, choice):
                if store.kind[half] & MEMBER:
                    yield from reasons_against(store, store.target[half])
            scope = store.scope[choice]
