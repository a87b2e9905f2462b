"""Small plans that several tests start from."""

from itertools import pairwise
from random import Random

import pytest

from ozone import Conflict, Connective, Plan, Resource, Task


def chain(*durations, cls=Task, plan=None, parent=None):
    """A plan of `a0`, `a1` and so on, one after the other, and then those activities."""
    plan = plan or Plan()
    with plan.transaction():
        steps = [plan.add(cls(f"a{at}", duration=n), parent) for at, n in enumerate(durations)]
        for first, second in pairwise(steps):
            first.link(second)
    return plan, *steps


def choice(plan, name, parent=None, **durations):
    """An OR node, and then its alternatives."""
    node = plan.add(Task(name, connective=Connective.OR), parent)
    return node, *(plan.add(Task(each, duration=n), node) for each, n in durations.items())


def refusal(edit, *args, kind=Conflict, **keywords):
    with pytest.raises(kind) as caught:
        edit(*args, **keywords)
    return caught.value


def blamed(conflict):
    return [str(culprit) for culprit in conflict.culprits]


def job_shop(jobs, machines):
    plan, random = Plan(), Random(jobs)
    with plan.transaction():
        shop = [plan.add(Resource(f"m{number}")) for number in range(machines)]
        for job in range(jobs):
            steps = [
                plan.add(Task(f"{job}.{step}", duration=random.randint(1, 99), uses={machine: 1}))
                for step, machine in enumerate(random.sample(shop, machines))
            ]
            for first, second in pairwise(steps):
                first.link(second)
    return plan
