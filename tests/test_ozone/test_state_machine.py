"""Random edits, transactions and rollbacks on a live plan, against the oracle."""

from contextlib import suppress

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule
from support import oracle, randoms
from support.checks import bounds_of, check_bounds, check_conflict, snapshot
from support.model import Model

from ozone import Conflict, Plan

pytestmark = pytest.mark.kernel

RANDOM = st.randoms(use_true_random=True)


class Abandoned(Exception):
    pass


class FlatPlans(RuleBasedStateMachine):
    features = randoms.FLAT

    def __init__(self):
        super().__init__()
        self.plan, self.model = Plan(), Model()
        self.edits = randoms.Edits(self.features)
        self.what_ifs = []

    def attempt(self, change, model, edited=None):
        before = snapshot(self.plan)
        try:
            change(self.plan)
        except Conflict as conflict:
            refused = conflict
        else:
            self.model = model
            return
        assert snapshot(self.plan) == before
        check_conflict(refused, model)
        if edited and edited[0] != "scheduled" and not self.features and refused.shortfall:
            assert oracle.is_solvable(model.eased(*edited, refused.shortfall))
            assert not oracle.is_solvable(model.eased(*edited, refused.shortfall - 1))
        for fix in refused.fixes:
            with self.plan.what_if():
                self.try_fix(fix, model.with_fix(fix))

    def try_fix(self, fix, fixed):
        try:
            fix.apply()
        except Conflict:
            assert not oracle.is_solvable(fixed)
        else:
            assert bounds_of(self.plan) == bounds_of(fixed.build())

    @rule(random=RANDOM)
    def edit(self, random):
        for _ in range(3):
            model = self.model.copy()
            change, edited = self.edits.pick(random, model)
            self.attempt(change, model, edited)
            self.bounds_are_true()

    @rule(random=RANDOM, count=st.integers(2, 6))
    def transaction(self, random, count):
        model = self.model.copy()
        changes = [self.edits.pick(random, model)[0] for _ in range(count)]

        def change(plan):
            with plan.transaction():
                for each in changes:
                    each(plan)
                    if random.random() < 0.2:
                        with suppress(Conflict):
                            _ = plan.earliest_finish

        self.attempt(change, model)

    @rule(random=RANDOM)
    def abandoned_transaction(self, random):
        before, model = snapshot(self.plan), self.model.copy()
        with suppress(Abandoned, Conflict), self.plan.transaction():
            for _ in range(2):
                self.edits.pick(random, model)[0](self.plan)
                with self.plan.transaction():
                    self.edits.pick(random, model)[0](self.plan)
            raise Abandoned
        assert snapshot(self.plan) == before

    @precondition(lambda self: len(self.what_ifs) < 2)
    @rule()
    def begin_what_if(self):
        context = self.plan.what_if()
        self.what_ifs.append((context, self.model, snapshot(self.plan)))
        context.__enter__()

    @precondition(lambda self: self.what_ifs)
    @rule()
    def end_what_if(self):
        context, self.model, before = self.what_ifs.pop()
        context.__exit__(None, None, None)
        assert snapshot(self.plan) == before

    @invariant()
    def bounds_are_true(self):
        check_bounds(self.plan, self.model, exact=not self.features)
        assert bounds_of(self.plan) == bounds_of(self.model.build()), "history shows"

    def teardown(self):
        while self.what_ifs:
            self.what_ifs.pop()[0].__exit__(None, None, None)


class Trees(FlatPlans):
    features = randoms.TREES


class Everything(FlatPlans):
    features = randoms.ALL


SIZE = settings(max_examples=settings.default.max_examples // 5, stateful_step_count=25)
TestFlatPlans, TestTrees, TestEverything = FlatPlans.TestCase, Trees.TestCase, Everything.TestCase
TestFlatPlans.settings = TestTrees.settings = TestEverything.settings = SIZE
