"""The kernel's calls into Python: users' hooks, resources, and the limits of work and time."""

from collections.abc import Callable
from math import inf, isinf
from time import monotonic
from typing import TYPE_CHECKING, Any

from conflicts import LimitReached, ResourceUnavailability, UsageError
from conflicts.wording import quoted
from ozone.activities.bounds import Direction
from ozone.kernel.layout import FINISH, HORIZON, MINIMUM, NEVER, UNBOUNDED
from ozone.network.bisection import FURTHEST, least_passing
from ozone.network.constraints import WINDOWS, Kind
from relations.values import Time, as_integer

if TYPE_CHECKING:
    from ozone.network.network import Network

# In visits to a bound, of which a call into Python counts as 50.
WORK_LIMIT = 20_000_000
WORK_PER_BOUND = 400
MOST_ROUNDS = 100_000  # of hooks and resources passing one time back and forth


class Callbacks:
    def __init__(self, network: "Network") -> None:
        self.network = network
        self.work_limit = WORK_LIMIT
        self.stop_at = inf  # on the monotonic clock
        self.raised: BaseException | None = None

    def poll(self) -> None:
        kernel = self.network.kernel
        if kernel.work > self.work_limit + WORK_PER_BOUND * kernel.bound_count:
            raise LimitReached(
                "propagation reached its limit of work: hooks or calendars keep a loop moving"
            )
        if monotonic() > self.stop_at:
            raise LimitReached("the time limit was reached")

    def destinations(self, moving: list[int]) -> list[tuple[int, int]]:
        from ozone.network.orbits import destinations

        found = list(destinations(self.network, moving))
        self.poll()
        return found

    def filter(self, bound: int, value: int) -> int:
        network = self.network
        activity = network.activity_at(bound)
        direction = Direction.BACKWARD if bound & 1 else Direction.FORWARD
        time = inf if value == UNBOUNDED else -value if bound & 1 else value
        at_finish = bool(bound & FINISH)
        is_hooked, kind = activity in network.chains[Kind.HOOK], WINDOWS[at_finish]
        windows = (
            network.posted(kind, activity).ranges if activity in network.chains[kind] else None
        )
        if not (is_hooked or windows):
            return _value(self._available(activity, time, at_finish, direction), bound)
        hook = activity.compute_finish if at_finish else activity.compute_start
        for _ in range(MOST_ROUNDS + len(windows or ())):
            before = time
            if is_hooked:
                time = self.moved(hook, time, direction, time, direction)
            if windows and not _is_never(time, direction):
                time = windows.at_most(time) if bound & 1 else windows.at_least(time)
            if not _is_never(time, direction):
                time = self._available(activity, time, at_finish, direction)
            if time == before or _is_never(time, direction):
                return _value(time, bound)
        raise LimitReached(f"the hooks and resources of {activity.name} agree on no time in reach")

    def _available(self, activity: Any, time: Time, at_finish: bool, direction: Direction) -> Time:
        supply = self.network.supply
        overridden = activity in self.network.chains[Kind.AVAILABILITY]
        if not overridden and activity not in supply.demands:
            return time
        length, fixed = supply.length(activity)
        if not at_finish:
            return self.available_start(activity, time, length, direction)
        if fixed:
            return time  # the finish follows from the start
        return self.available_start(activity, max(0, time - length), length, direction) + length

    def available_start(self, activity: Any, time: Time, length: int, direction: Direction) -> Time:
        if activity not in self.network.chains[Kind.AVAILABILITY]:
            return self.network.supply.nearest_start(activity, time, length, direction)
        try:
            return self.moved(
                activity.find_available_time, time, direction, time, length, direction
            )
        except ResourceUnavailability:
            return inf * direction.value

    def follow(self, half: int, value: int, known: int) -> int:
        """Apply a relation's `compute_earliest` or `compute_latest`, or its inverse."""
        kernel = self.network.kernel
        if rule := kernel.rule[half >> 1]:
            return self.network.rules.follow(rule, half & 1, value)
        relation: Any = kernel.owner[half >> 1]
        bound = kernel.target[half]
        is_minimum = kernel.kind[half] & MINIMUM
        hook = relation.compute_earliest if is_minimum else relation.compute_latest
        if is_minimum and not half & 1:
            return _value(self.call(hook, value), bound)
        if half & 1 and not is_minimum:
            return _value(self.call(hook, -value), bound)
        if not is_minimum:
            first = least_passing(lambda time: self.call(hook, time) >= value, known)
            return NEVER if first is None else first
        if known == UNBOUNDED:
            too_late = least_passing(lambda time: self.call(hook, time) > -value, 0)
            return UNBOUNDED if too_late is None else 1 - too_late
        last = least_passing(lambda back: self.call(hook, -back) <= -value, known, 0)
        return NEVER if last is None else last

    def moved(self, hook: Any, time: Time, direction: Direction, *args: Any) -> Time:
        answer = self.call(hook, *args)
        if answer < time if direction is Direction.FORWARD else answer > time:
            raise UsageError(
                f"asked to go {direction.name} from {time}, it answered {answer}", _place(hook)
            )
        return answer

    def call(self, hook: Any, *args: Any) -> Time:
        """A time from a user's hook, which sees this network and cannot edit the plan."""
        editor = hook.__self__._home.editor
        outer, editor.consulting = editor.consulting, self.network
        try:
            answer = hook(*args)
        except OverflowError as error:
            self.raised = error
            raise
        finally:
            editor.consulting = outer
        if type(answer) is int or (isinstance(answer, float) and isinf(answer)):
            return answer
        if (time := as_integer(answer)) is None:
            raise UsageError(f"it answered {quoted(answer)}, which is no whole time", _place(hook))
        return time


def _place(hook: Callable[..., Any]) -> str:
    return f"{hook.__name__} of {getattr(hook, '__self__', None)!r}"


def _is_never(time: Time, direction: Direction) -> bool:
    return time == inf if direction is Direction.FORWARD else time < 0


def _value(time: Time, bound: int) -> int:
    """A time as the kernel stores it in that bound."""
    value = -time if bound & 1 else time
    if value == inf or (bound & 1 and time < 0):
        return NEVER
    if value < -FURTHEST:
        return UNBOUNDED
    if value > HORIZON:
        raise OverflowError
    return int(value)
