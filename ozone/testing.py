"""Checks for your own hooks and relation classes. Each raises `AssertionError` with a case.

The plan trusts such code. If it breaks its contract, bounds may cut off solutions, and conflicts
may be false.
"""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import partial
from itertools import pairwise, product
from math import inf
from typing import Any

from conflicts import ResourceUnavailability, UsageError
from conflicts.wording import quoted
from ozone.activities.bounds import Direction
from ozone.activities.propagated import MonotonicTBPMixin
from ozone.activities.user import ResourceUserMixin
from ozone.explain.case import network_for
from ozone.kernel.layout import FINISH, ORIGIN
from ozone.network.constraints import Kind, constraint_of, overrides
from ozone.network.network import Network
from relations import Relation
from relations.values import Time, natural

__all__ = ["check_hooks", "check_relation"]

Span = tuple[int, int]
Hook = Callable[[Time, Direction], Time]


def check_hooks(activity: Any, until: int = 200, durations: Iterable[int] = (1, 2, 5)) -> None:
    """Each hook that its class overrides must answer the nearest time of one fixed set.

    It is asked about every time up to `until`; `find_available_time`, for each of the `durations`.
    """
    ask, times = _network_of(activity).callbacks.call, range(natural(until, "until") + 1)
    names = [
        name
        for name in ("compute_start", "compute_finish")
        if overrides(type(activity), MonotonicTBPMixin, name)
    ]
    for name in names:
        _allowed_by(partial(ask, getattr(activity, name)), name, times)
    if overrides(type(activity), ResourceUserMixin, "find_available_time"):
        _check_room(partial(ask, activity.find_available_time), times, sorted(durations))
    elif not names:
        raise UsageError("its class overrides no hook that limits times", repr(activity))


def check_relation(
    relation: Relation,
    holds: Callable[[Span, Span], object],
    until: int = 24,
    durations: Iterable[int] = (0, 1, 3),
) -> None:
    """It must allow just the times for which `holds(source, target)` is true.

    Each is a `(start, finish)`: every start up to `until` is tried, with each of the `durations`.
    """
    live, times = _network_of(relation), range(natural(until, "until") + 1)
    for hook in (relation.compute_earliest, relation.compute_latest):
        answers = [live.callbacks.call(hook, time) for time in range(2 * until + 2)]
        for time, (first, second) in enumerate(pairwise(answers)):
            _demand(
                first <= second,
                f"{hook.__name__} falls from {first} at {time} to {second} at {time + 1}",
            )
    stated = constraint_of(Kind.RELATION, relation)
    network = network_for([stated], live)
    network.post(stated)
    spans = [(start, start + length) for start, length in product(times, durations)]
    for pair in product(spans, repeat=2):
        with network.trial():
            is_allowed = all(
                _settles_with(network, *each)
                for each in zip((relation.source, relation.target), pair, strict=True)
            )
        if is_allowed != bool(holds(*pair)):
            does, truth = ("allows", "does not hold") if is_allowed else ("refuses", "holds")
            case = f"the source at {pair[0]} and the target at {pair[1]}"
            raise AssertionError(f"{relation.name} {does} {case}, where it {truth}")


def _network_of(element: Any) -> Network:
    if (home := getattr(element, "_home", None)) is None:
        raise UsageError(f"{quoted(element)} is in no plan; call plan.add on it first")
    network: Network = home.settled()
    return network


def _demand(condition: bool, message: str) -> None:
    if not condition:
        raise AssertionError(message)


def _settles_with(network: Network, activity: Any, span: Span) -> bool:
    for offset, time in zip((0, FINISH), span, strict=True):
        network.require(ORIGIN, network.interval[activity] + offset, time)
        network.require(network.interval[activity] + offset, ORIGIN, -time)
    return network.settle()


def _allowed_by(hook: Hook, name: str, times: range) -> list[int]:
    """The times that it leaves alone going forward. Every other answer must agree with them."""
    allowed = [time for time in times if hook(time, Direction.FORWARD) == time]
    for time, direction in product([*times, inf], Direction):
        if time == inf and direction is Direction.FORWARD:
            continue
        answer, sign = hook(time, direction), direction.value
        said = f"{name} goes {direction.name} from {time} to {answer}"
        _demand(answer == hook(time, direction), f"{said}, but not when it is asked again")
        _demand(sign * answer >= sign * time, f"{said}, which is the wrong way")
        passed = [each for each in allowed if sign * time <= sign * each < sign * answer]
        if passed:
            raise AssertionError(f"{said}, past {passed[::sign][0]}, which it allows going FORWARD")
        if 0 <= answer < inf:
            for other in Direction:
                _demand(
                    hook(answer, other) == answer,
                    f"{said}, which it does not allow going {other.name}",
                )
    return allowed


def _check_room(find: Callable[..., Time], times: range, durations: Sequence[int]) -> None:
    def nearest(duration: int, time: Time, direction: Direction) -> Time:
        with suppress(ResourceUnavailability):
            return find(time, duration, direction)
        return inf * direction.value

    allowed = {
        each: _allowed_by(partial(nearest, each), f"find_available_time for {each}", times)
        for each in durations
    }
    for short, long in pairwise(durations):
        for start, offset in product(allowed[long], range(long - short + 1)):
            _demand(
                nearest(short, start + offset, Direction.FORWARD) == start + offset,
                f"find_available_time has room for {long} at {start}, "
                f"but not for {short} at {start + offset}",
            )
