from itertools import count
from math import inf

import pytest

from ozone import (
    Direction,
    Plan,
    Point,
    Relation,
    ResourceUnavailability,
    Separation,
    Task,
    UsageError,
)
from ozone.testing import check_hooks, check_relation


def weekly(time, direction):
    return time if time == inf else time + direction.value * (-direction.value * time % 7)


def hooked(**hooks):
    cls = type("Hooked", (Task,), {})
    activity = Plan().add(cls("a", duration=1))
    for name, hook in hooks.items():  # only now, for the plan itself would refuse some of them
        setattr(cls, name, lambda self, *args, hook=hook: hook(*args))
    return activity


def mornings(time, duration, direction):
    if duration > 4:
        raise ResourceUnavailability("too long")
    while time != inf and time % 8 + duration > 4:
        time += direction.value
    return time


def test_sound_hooks_pass():
    assert check_hooks(hooked(compute_finish=weekly, find_available_time=mornings)) is None


def forward_only(time, direction):
    return weekly(time, direction) if direction is Direction.FORWARD else time


def overshooting(time, direction):
    return weekly(time, direction) + (7 * direction.value if time % 7 == 3 else 0)


def drifting(time, direction, calls=count()):  # noqa: B008
    return time + direction.value * next(calls)


@pytest.mark.parametrize(
    ("hook", "message"),
    [
        (forward_only, "BACKWARD from 1 to 1, which it does not allow going FORWARD"),
        (overshooting, "FORWARD from 3 to 14, past 7"),
        (lambda time, _: weekly(time, Direction.FORWARD), "from 1 to 7, which is the wrong way"),
        (lambda time, direction: time + direction.value, "from 0 to 1, which it does not allow"),
        (lambda time, way: 70 if time == inf else weekly(time, way), "from inf to 70, past 196"),
        (drifting, "not when it is asked again"),
    ],
)
def test_an_unsound_hook_is_shown_a_case(hook, message):
    with pytest.raises(AssertionError, match=message):
        check_hooks(hooked(compute_start=hook))


def test_room_for_a_span_must_be_room_for_its_parts():
    with pytest.raises(AssertionError, match="room for 2 at 0, but not for 1 at 1"):
        check_hooks(hooked(find_available_time=lambda time, _, direction: weekly(time, direction)))


def test_there_must_be_something_to_check():
    with pytest.raises(UsageError, match="overrides no hook"):
        check_hooks(Plan().add(Task("plain")))
    with pytest.raises(UsageError, match="in no plan"):
        check_hooks(Task("outside"))


class Contains(Relation):
    def separations(self):
        yield Separation(Point.START, Point.START, 0, None)
        yield Separation(Point.FINISH, Point.FINISH, None, 0)


class NextShift(Relation):
    def compute_earliest(self, time):
        return time - time % 8 + 8


class Sawtooth(Relation):
    def compute_earliest(self, time):
        return time + (5 if time % 8 == 4 else 0)


def linked(cls):
    plan = Plan()
    return plan.add(Task("a", duration=2)).link(plan.add(Task("b")), cls, name="mine")


def test_sound_relations_pass():
    assert check_relation(linked(Contains), lambda a, b: a[0] <= b[0] and b[1] <= a[1], 8) is None
    assert check_relation(linked(NextShift), lambda a, b: a[1] // 8 < b[0] // 8) is None


@pytest.mark.parametrize(
    ("cls", "holds", "message"),
    [
        (Contains, lambda a, b: a[0] < b[0] and b[1] < a[1], r"allows the source at \(0, 0\) and"),
        (NextShift, lambda a, b: a[1] <= b[0], "mine refuses .* where it holds"),
        (Sawtooth, lambda a, b: True, "compute_earliest falls from 9 at 4 to 5 at 5"),
    ],
)
def test_an_unsound_relation_is_shown_a_case(cls, holds, message):
    with pytest.raises(AssertionError, match=message):
        check_relation(linked(cls), holds)
