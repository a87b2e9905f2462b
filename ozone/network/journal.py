"""The undo log for Python objects. The kernel keeps its own, for its arrays."""

from collections.abc import Callable
from operator import setitem
from typing import Any, TypeVar

K = TypeVar("K")
V = TypeVar("V")


class Journal:
    """Each change is recorded before it is made, so that Ctrl-C in between loses nothing."""

    def __init__(self) -> None:
        self.entries: list[tuple[Any, ...]] = []

    def record(self, undo: Callable[..., object], *args: Any) -> None:
        self.entries.append((undo, *args))

    def assign(self, owner: object, name: str, value: object) -> None:
        self.entries.append((setattr, owner, name, getattr(owner, name)))
        setattr(owner, name, value)

    def put(self, mapping: dict[K, V], key: K, value: V) -> None:
        if key in mapping:
            self.entries.append((dict.__setitem__, mapping, key, mapping[key]))
        else:
            self.entries.append((dict.pop, mapping, key, None))
        mapping[key] = value

    def drop(self, mapping: dict[K, V], key: K) -> V | None:
        if key not in mapping:
            return None
        self.entries.append((dict.__setitem__, mapping, key, mapping[key]))
        return mapping.pop(key)

    def undo(self, size: int) -> None:
        entries = self.entries
        while len(entries) > size:
            undo, *args = entries[-1]
            undo(*args)
            entries.pop()


class Unrecorded(Journal):
    """For changes that will never be undone."""

    def record(self, undo: Callable[..., object], *args: Any) -> None:
        pass

    assign = staticmethod(setattr)  # type: ignore[assignment]
    put = staticmethod(setitem)  # type: ignore[assignment]
