"""What a variable can stand for: a name, a number, a function's term, a moment or a stretch."""

from typing import Any, NamedTuple

from ozone.activities.assertion import is_plain_name

TIME, BEGIN, END, INTERVAL = SIDES = "time", "begin", "end", "interval"

Value = Any


class Term:
    """Such as `next(k0)`. It may be thousands deep, so nothing here recurses."""

    __slots__ = ("_hash", "args", "name")

    def __init__(self, name: str, args: tuple[Value, ...]) -> None:
        self.name, self.args, self._hash = name, args, hash((name, args))

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        pairs: list[tuple[Any, Any]] = [(self, other)]
        for one, two in pairs:
            if type(one) is not Term or type(two) is not Term:
                if type(one) is not type(two) or one != two:
                    return False
            elif one is not two:
                if (one._hash, one.name, len(one.args)) != (two._hash, two.name, len(two.args)):
                    return False
                pairs += zip(one.args, two.args, strict=True)
        return True

    def __reduce__(self) -> tuple[Any, ...]:
        return Term, (self.name, self.args)


class Moment(NamedTuple):
    """Some ticks after a point of a token. With no offset it is an *anchor*."""

    token: Value
    side: str
    offset: int = 0

    @property
    def anchor(self) -> "Moment":
        return Moment(self.token, self.side) if self.offset else self


Time = int | Moment


class Stretch(NamedTuple):
    """The open interval from the last of `begins` to the first of `ends`."""

    begins: tuple[Time, ...]
    ends: tuple[Time, ...]


def later(time: Time, ticks: int) -> Time:
    if isinstance(time, int):
        return time + ticks
    return Moment(time.token, time.side, time.offset + ticks) if ticks else time


def spelt(value: Value) -> str:
    """As a program would write it."""
    words: list[str] = []
    todo = [value]
    while todo:
        each = todo.pop()
        if type(each) is _Mark:
            words.append(each)
        elif type(each) is str:
            words.append(
                each if is_plain_name(each) else f"'{each}'" if '"' in each else f'"{each}"'
            )
        elif type(each) is int:
            words.append(str(each))
        else:
            todo += reversed(_parts(each))
    return "".join(words)


def in_order(value: Value) -> tuple[bool, Any]:
    """A sort key: numbers first, and then the rest by their text."""
    return (
        (False, value)
        if type(value) is int
        else (True, value if type(value) is str else spelt(value))
    )


class _Mark(str):
    """Punctuation among the parts of a value."""


def _parts(value: Term | Moment | Stretch) -> list[Value]:
    if isinstance(value, Term):
        return _call(value.name, value.args)
    if isinstance(value, Stretch):
        return [
            _Mark("["),
            *_extreme("max", value.begins),
            _Mark(", "),
            *_extreme("min", value.ends),
            _Mark("]"),
        ]
    shift = f" {'-' if value.offset < 0 else '+'} {abs(value.offset)}" if value.offset else ""
    return [*_call(value.side, (value.token,)), _Mark(shift)]


def _extreme(word: str, times: tuple[Time, ...]) -> list[Value]:
    return _call(word, times) if len(times) > 1 else [times[0]]


def _call(name: str, args: tuple[Value, ...]) -> list[Value]:
    listed = [part for each in args for part in (_Mark(", "), each)]
    return [_Mark(f"{name}("), *listed[1:], _Mark(")")]
