"""Random edits of a plan that mixes every formalism, against enumeration."""

from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, rule
from support import mixed
from support.checks import bounds_of

from ozone import Conflict, CyclicActivityGraph, load, save
from ozone.repair import Edit
from ozone.scheduling.search import Search

RANDOM = st.randoms(use_true_random=True)


def times_of(schedule):
    return {activity.name: span for activity, span in schedule.items()}


def has_solution(model, only, horizons):
    """None if there are too many rows to tell."""
    with suppress(mixed.TooMany):
        return any(len(model.enumerated(only, each)) for each in horizons)


def check_conflict(conflict, model):
    culprits = {(each.kind, each.name) for each in conflict.culprits}
    assert not len(model.solutions), "the conflict is false"
    assert culprits <= model.constraints().keys()
    assert not has_solution(model, culprits, [mixed.END, 20]), "these are not the culprits"
    # With a shortfall of more than a tick, a culprit may only add to it.
    has_units = any(getattr(each.subject, "unit", None) for each in conflict.culprits)
    is_tight = conflict.shortfall is None or (conflict.shortfall == 1 and not has_units)
    if is_tight and not isinstance(conflict, CyclicActivityGraph):
        for culprit in culprits if len(culprits) > 1 else ():
            rest = culprits - {culprit}
            assert has_solution(model, rest, [4, 8, 12, 20, mixed.FAR]) is not False, culprit


class MixedPlans(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.model = mixed.first_model()
        self.plan = self.model.build()

    @rule(random=RANDOM)
    def edit(self, random):
        for _ in range(5):
            key, value = mixed.random_edit(random, self.model)
            model, before = self.model.after(key, value), bounds_of(self.plan)
            try:
                with self.plan.transaction():
                    mixed.state(self.plan, key, value)
                    self.check_bounds(model)
                    if not len(model.solutions):
                        random.choice([self.plan.solve, self.plan.schedule])()
                        pytest.fail("it has no solution")
            except Conflict as conflict:
                check_conflict(conflict, model)
                assert bounds_of(self.plan) == before
            else:
                self.model = model

    def check_bounds(self, model):
        truth, found = model.solutions, bounds_of(self.plan)
        assert found == bounds_of(model.build()), "history shows"
        for name, (est, lst, eft, lft) in found.items():
            start, finish = (each[truth.takes_place(name)] for each in truth.span(name))
            assert ((est <= start) & (start <= lst) & (eft <= finish) & (finish <= lft)).all(), name

    @rule(method=st.sampled_from(["auto", "search", "tiu", "lpc"]))
    def solve(self, method):
        assert self.model.accepts(times_of(self.plan.solve(method=method)))

    @rule()
    def schedule(self):
        self.check_best(self.plan.schedule(30, workers=1))

    @rule()
    def exact(self):
        with patch.object(Search, "run"):
            self.check_best(self.plan.schedule(exact=True, workers=1))

    def check_best(self, schedule):
        assert self.model.accepts(times_of(schedule))
        assert schedule.makespan == self.model.solutions.least_makespan()
        assert schedule.optimal

    @rule(name=st.sampled_from([*mixed.COLUMNS]))
    def when(self, name):
        found = {time for low, high in self.plan.when(name) for time in range(low, high + 1)}
        truth = self.model.solutions
        assert found == set(truth.start(name)[truth.takes_place(name)])

    @rule(random=RANDOM)
    def repair(self, random):
        key, value = mixed.random_edit(random, self.model)
        if key[0] in ("scheduled", "chosen"):
            return
        free = {k: v for k, v in self.model.items() if k[0] not in ("scheduled", "chosen")}
        plan, model = mixed.Mixed(free).build(), mixed.Mixed(free).after(key, value)
        plan.solve().apply()
        try:
            repair = plan.repair(Edit(lambda plan: mixed.state(plan, key, value)), workers=1)
        except Conflict:
            assert not len(model.solutions)
        else:
            assert model.accepts(times := times_of(repair.schedule()))
            repair.apply()
            assert all(plan[name].scheduled == times.get(name) for name in mixed.LEAVES)

    @rule(ending=st.sampled_from(["json", "toml"]))
    def save_and_reopen(self, ending):
        with TemporaryDirectory() as folder:
            save(self.plan, path := Path(folder, f"plan.{ending}"))
            save(self.plan, Path(folder, "chart.svg"))
            reopened = load(path)
        assert bounds_of(reopened) == bounds_of(self.plan)
        assert bounds_of(self.plan.copy()) == bounds_of(self.plan)


TestMixedPlans = MixedPlans.TestCase
TestMixedPlans.settings = settings(
    max_examples=settings.default.max_examples // 10, stateful_step_count=30
)
