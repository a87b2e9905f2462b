"""A plan's answers against the oracle's."""

from math import inf

from hypothesis import settings
from support import oracle


def check_bounds(plan, model, exact):
    truth = oracle.true_bounds(model)
    assert truth is not None or not exact, "a conflict was missed"
    for name, (est, lst, eft, lft) in (truth or {}).items():
        found = plan[name].bounds
        if exact:
            assert found == (est, lst, eft, lft), name
        assert found.est <= est, name
        assert found.eft <= eft, name
        assert found.lst >= lst, name
        assert found.lft >= lft, name


def check_conflict(conflict, model):
    """It is real, nobody is idle, the shortfall is right, and each fix works."""
    culprits = [(each.kind, each.name) for each in conflict.culprits]
    assert len(set(culprits)) == len(culprits)
    assert conflict.minimal
    blamed = model.only(culprits)
    assert not oracle.is_solvable(blamed), "the conflict is false"
    shortfall = conflict.shortfall
    if shortfall is not None:
        assert any(_easing(blamed, culprit, shortfall) == shortfall for culprit in culprits)
    for culprit in culprits:
        rest = [each for each in culprits if each != culprit]
        without = model.only(rest)
        if not oracle.is_solvable(without):
            # A loop that is only part of the trouble has no shortfall, yet each part adds to it.
            assert any(_easing(without, each, 80) < _easing(blamed, each, 80) for each in rest), (
                f"{culprit} is idle"
            )
    for fix in conflict.fixes:
        assert (fix.kind, fix.name) in culprits
        assert oracle.is_solvable(blamed.with_fix(fix)), fix
    assert conflict.message


def _easing(model, culprit, most):
    if not oracle.is_solvable(model.eased(*culprit, most)):
        return inf
    return next(n for n in range(most + 1) if oracle.is_solvable(model.eased(*culprit, n)))


def bounds_of(plan):
    return {each.name: each.bounds for each in plan}


def snapshot(plan):
    """All that a user can see of a plan."""
    return (
        [
            (
                each.name,
                each.parent and each.parent.name,
                each.bounds,
                (each.duration, each.release, each.deadline, each.start_by, each.finish_after),
                (each.scheduled, each.chosen and each.chosen.name, each.progress, each.pinned),
                {resource.name: amount for resource, amount in each.uses.items()},
                [relation.name for relation in each.relations],
            )
            for each in plan
        ],
        [(each.name, each.lower, each.upper, each.excuse) for each in plan.relations],
        [(each.name, each.capacity, each.unavailable, each.profile()) for each in plan.resources],
    )


def one_in(number):
    """Hypothesis settings for a slow test: that share of the usual examples."""
    return settings(max_examples=settings.default.max_examples // number)
