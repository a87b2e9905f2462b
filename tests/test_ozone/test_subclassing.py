import pickle
from itertools import permutations
from math import inf

import attrs
import pytest
from support.checks import snapshot
from support.plans import blamed, chain, refusal

from ozone import (
    Activity,
    Before,
    Direction,
    EarliestLatestMixin,
    LimitReached,
    MonotonicTBPMixin,
    Plan,
    Point,
    Relation,
    ResourceUnavailability,
    ResourceUserMixin,
    Separation,
    Task,
    UsageError,
)


@pytest.mark.parametrize("bases", [*permutations([MonotonicTBPMixin, ResourceUserMixin, Activity])])
@pytest.mark.parametrize("decorate", [lambda cls: cls, attrs.define, attrs.define(slots=False)])
def test_mixins_compose_in_any_order_with_or_without_attrs(bases, decorate):
    cls = decorate(type("Step", bases, {}))
    one, twin = cls("x", duration=2, uses={}), cls("x", duration=2, uses={})
    assert len({one, twin}) == 2
    assert Plan().add(one).eft == 2


@attrs.define
class Pour(Task):
    volume: int

    def __attrs_post_init__(self):
        self.duration = self.volume // 10


def test_fields_of_a_subclass_survive_a_pickle():
    plan = Plan()
    plan.add(Pour("slab", 40))
    slab = pickle.loads(pickle.dumps(plan))["slab"]
    assert (slab.volume, slab.eft) == (40, 4)


def test_a_setting_in_the_class_body_is_a_default():
    class Cure(Task):
        duration = 5

    cure = Plan().add(Cure("cure"))
    assert cure.eft == 5
    cure.duration = 7
    assert cure.eft == 7


def test_mistakes_in_a_subclass_are_named():
    class Forgetful(Task):
        def __init__(self):
            pass

    with pytest.raises(TypeError, match="did you mean 'duration'"):
        Task("x", duraton=3)
    with pytest.raises(UsageError, match="must call super"):
        Plan().add(Forgetful())
    with pytest.raises(TypeError, match="cannot be computed"):
        type("Computed", (Task,), {"duration": property(lambda self: 1)})


def test_bounds_can_be_stored_with_no_propagator():
    class Stored(EarliestLatestMixin, Activity):
        pass

    step = Stored("x")
    step.initialize_time_bounds(start=3, lft=9)
    step.eft = 5
    assert step.bounds == (3, 3, 5, 9)


class OnTheHour(Task):
    def compute_start(self, time, direction):
        if time == inf:
            return time
        return time + -time % 60 if direction is Direction.FORWARD else time - time % 60


@pytest.mark.kernel
def test_a_hook_moves_both_bounds_and_is_blamed():
    _, first, second = chain(10, 10, cls=OnTheHour)
    second.deadline = 150
    assert (second.est, second.lst, first.lst) == (60, 120, 60)
    assert "hook of a1" in blamed(refusal(setattr, second, "deadline", 69))


@pytest.mark.kernel
@pytest.mark.parametrize("error", [ZeroDivisionError, OverflowError, KeyboardInterrupt])
def test_an_exception_from_a_hook_undoes_the_edit(error):
    class Fragile(Task):
        def compute_finish(self, time, direction):
            if 50 < time < inf:
                raise error
            return time

    plan, first, _ = chain(1, 1, cls=Fragile)
    before = snapshot(plan)
    with pytest.raises(error):
        first.release = 49
    assert snapshot(plan) == before


@pytest.mark.parametrize(
    ("hook", "cause"),
    [
        (lambda self, time, direction: time - 1, "it answered -1"),
        (lambda self, time, direction: None, "no whole time"),
        (lambda self, time, direction: self.update(release=1), "cannot edit"),
    ],
)
def test_a_hook_that_breaks_its_contract_is_named(hook, cause):
    plan = Plan()
    with pytest.raises(UsageError, match=cause):
        plan.add(type("Odd", (Task,), {"compute_start": hook})("x"))
    assert not len(plan)


def test_find_available_time_takes_part_unless_resources_are_off():
    class AfterTen(Task):
        def find_available_time(self, time, duration, direction=Direction.FORWARD):
            if direction is Direction.BACKWARD and time < 10:
                raise ResourceUnavailability
            return max(time, 10)

    plan, step = chain(2, cls=AfterTen)
    assert step.est == 10
    refusal(setattr, step, "deadline", 11, kind=ResourceUnavailability)
    plan.check_resources = False
    assert step.est == 0


def test_watchers_hear_once_of_each_edit_that_moves_them():
    heard = []

    class Watching(Task):
        def on_bounds_changed(self, before):
            heard.append((self.name, before.est, self.est))

    plan, first, second = chain(1, 1, cls=Watching)
    with plan.transaction():
        second.release = 3
        second.release = 4
    first.due = 9
    assert heard == [("a1", 1, 4)]


def test_reversible_deadlines_move_by_the_least_amount():
    class Flexible(Task):
        reversible = True

    plan, first, second = chain(2, 3, cls=Flexible)
    first.deadline, second.deadline = 20, 6
    first.release = 4
    assert [str(each) for each in plan.relaxations] == ["The deadline of a1 moved from 6 to 9."]
    assert (first.deadline, second.deadline) == (20, 9)


def test_a_relation_class_may_limit_several_pairs_of_points():
    class Contains(Relation):
        def separations(self):
            return [Separation(Point.START, Point.START), Separation(1, 1, None, 0)]

    plan = Plan()
    outer = plan.add(Task("outer", duration=9, release=2, deadline=11))
    inner = plan.add(Task("inner", duration=3))
    outer.link(inner, Contains)
    assert inner.bounds == (2, 8, 5, 11)


@pytest.mark.kernel
def test_a_relation_class_may_compute_its_lag():
    class NextFerry(Before):
        def compute_earliest(self, time):
            return time + -time % 10 + 4

    plan = Plan()
    load, unload = plan.add(Task("load", duration=3)), plan.add(Task("unload", duration=1))
    load.link(unload, NextFerry)
    unload.deadline = 30
    assert (unload.est, load.lft) == (14, 20)


def test_a_computed_lag_that_creeps_for_ever_reaches_a_limit_and_no_verdict():
    class Later(Before):
        def compute_earliest(self, time):
            return time + 1

    plan, first, second = chain(0, 0)
    before = snapshot(plan)
    with pytest.raises(LimitReached):
        second.link(first, Later)
    assert snapshot(plan) == before
